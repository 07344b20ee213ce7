"""The order in which rules run.

Rules with an ``order`` line run by it. Any other rule runs as soon as one needs what it writes,
or else at the end, and always after the rules that write what it reads.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from obia.model.nodes import LATE
from obia.model.style import feature_label
from obia.rules.language.rule import Rule

_CLASS_LABELS = frozenset({"Class", "IS_A", "KIND_OF"})


@dataclass(frozen=True, eq=False)
class Round:
    """Rules that are decided in one step: rival classes or features, or a single rule."""

    rules: tuple[Rule, ...]

    @cached_property
    def first(self) -> Rule:
        return self.rules[0]

    @cached_property
    def reads(self) -> frozenset[str]:
        return frozenset().union(*(rule.reads for rule in self.rules))

    @cached_property
    def labels(self) -> frozenset[str]:
        return frozenset().union(*({rule.label, *rule.query.labels} for rule in self.rules))

    @cached_property
    def writes(self) -> frozenset[str]:
        return frozenset().union(*(rule.writes for rule in self.rules))

    @cached_property
    def reads_classes(self) -> bool:
        """Whether a query may meet Class nodes."""
        anything = any(rule.query.matches_anything for rule in self.rules)
        return anything or bool(self.labels & _CLASS_LABELS)

    @cached_property
    def tables(self) -> frozenset[str]:
        """The labels that its queries name, or whose nodes they may meet."""
        return self.labels.union(*(rule.query.provenance.tables for rule in self.rules))

    @property
    def layers(self) -> list[str]:
        """The labels of the vector layers that it may meet, or asks for."""
        named = self.tables | self.touches | {name for rule in self.rules for name in rule.needs}
        anything = any(rule.query.matches_anything for rule in self.rules)
        return [label for label in self.first.layers if anything or label in named]

    @property
    def reads_features(self) -> bool:
        return "Feature" in self.tables

    @property
    def is_about_features(self) -> bool:
        """Whether it sets properties of features."""
        return self.first.label == "Feature" and self.first.kind not in ("feature", "estimate")

    @cached_property
    def reads_any_property(self) -> bool:
        return any(rule.query.reads_any_property for rule in self.rules)

    @cached_property
    def touches(self) -> frozenset[str]:
        """What it reads or writes, or stands in for."""
        return self.reads.union(self.writes, *(rule.without for rule in self.rules))

    def affects(self, other: "Round") -> bool:
        """Whether the other step could see, or overwrite, what this one writes."""
        if self.first.kind == "feature":
            return other.reads_classes or other.reads_features
        if self.first.kind == "class" and other.reads_classes:
            return True
        return self.supplies(other.touches) or bool(other.reads_any_property and self.writes)

    def is_seen_by(self, other: "Round") -> bool:
        """A patch's or a feature's property is not the regions' of the same name."""
        asked = {name for rule in other.rules for name in (*rule.needs, *rule.without)}
        return self.first.label in other.tables | {"Region"} or self.supplies(frozenset(asked))

    def supplies(self, names: frozenset[str]) -> bool:
        """Whether this step writes any of these properties or ``$estimates``."""
        if not self.writes.isdisjoint(names):
            return True
        if self.first.kind != "estimate" or not self.first.method:
            return False
        parts = tuple(f"{name}_" for name in self.writes)
        return any(name.startswith(parts) for name in names)


class Plan(NamedTuple):
    """The steps before patches and roads are built, and those after."""

    early: list[Round]
    late: list[Round]


def plan(rules: Sequence[Rule]) -> Plan:
    return _plan(tuple(rules))


@lru_cache(maxsize=4)
def _plan(rules: tuple[Rule, ...]) -> Plan:
    """The steps, the report and each explanation all ask for it."""
    steps = _rounds(rules)
    sources = {step: [s for s in steps if _feeds(s, step, steps)] for step in steps}
    stated = {step: step.first.order for step in steps if step.first.order is not None}
    order = stated | _overriding_rounds(steps, sources, stated)
    makers = [step for step in steps if step.first.kind == "feature" and step not in order]
    placed: list[Round] = []

    def place(step: Round, waiting: tuple[Round, ...]) -> None:
        if step not in placed and step not in waiting:
            for source in sources[step]:
                if source not in order:
                    place(source, (*waiting, step))
            # It may meet any feature, so it waits for all that are not built from its own results.
            for maker in makers if _builds_on_features(step) else ():
                if {*waiting, step}.isdisjoint(_upstream(maker, sources, order)):
                    place(maker, (*waiting, step))
            placed.append(step)

    for step in sorted(steps, key=lambda step: order.get(step, math.inf)):
        place(step, ())

    result = Plan([], [])
    for step in placed:
        unmet = step.reads.difference(*(s.writes for s in result.early))
        late = (
            step.first.kind == "feature"
            or step.labels & LATE
            or any(s.supplies(unmet) and s.is_seen_by(step) for s in result.late)
        )
        (result.late if late else result.early).append(step)
        if step.first.kind == "feature":
            # The nodes are made anew, so what rules have said of features is said again, of all.
            done = (s for s in placed[: placed.index(step)] if s.is_about_features)
            result.late.extend(Round(s.rules) for s in done)
    return result


def waves(steps: Sequence[Round]) -> list[list[Round]]:
    """Groups of steps that do not affect each other, in an order that gives the same result."""
    depth: dict[Round, int] = {}
    for step in steps:
        earlier = (d for one, d in depth.items() if one.affects(step) or step.affects(one))
        depth[step] = 1 + max(earlier, default=-1)
    return [[s for s in steps if depth[s] == d] for d in range(max(depth.values(), default=-1) + 1)]


def _rounds(rules: Sequence[Rule]) -> list[Round]:
    def group(rule: Rule) -> object:
        if rule.kind == "class":
            contextual = rule.order is None and rule.scheme in rule.reads
            late = bool(rule.query.labels & LATE)
            return rule.scheme, rule.label, rule.order, contextual, late
        return ("rivals", rule.rivals) if rule.rivals else rule

    groups: dict[object, list[Rule]] = {}
    for rule in rules:
        groups.setdefault(group(rule), []).append(rule)
    return [Round(tuple(members)) for members in groups.values()]


def _feeds(source: Round, step: Round, steps: list[Round]) -> bool:
    if source is step:
        return False
    if source.first.kind == "feature":
        if "Feature" not in step.labels:
            return False
        if _builds_on_features(step):
            return any(r.names_kind(maker.target) for r in step.rules for maker in source.rules)
        kinds = {rule.target for s in steps for rule in s.rules if rule.kind == "feature"}
        texts = frozenset().union(*(rule.query.texts for rule in step.rules))
        named = {kind for kind in kinds if kind in texts or feature_label(kind) in step.labels}
        return not named or any(rule.target in named for rule in source.rules)
    if source.writes & step.writes and source.first.label == step.first.label:
        # Of two writers the later one overrides, and one that reads the result comes last.
        def rank(s: Round) -> tuple[float, bool, int]:
            order = math.inf if s.first.order is None else s.first.order
            return order, bool(s.reads & s.writes), steps.index(s)

        return rank(source) < rank(step)
    return source.supplies(step.reads) and source.is_seen_by(step)


def _builds_on_features(step: Round) -> bool:
    return step.is_about_features or (step.first.kind == "feature" and step.reads_features)


def _upstream(
    step: Round, sources: dict[Round, list[Round]], stated: dict[Round, float]
) -> set[Round]:
    """The step and all that it is built from, as far back as the steps whose order is stated."""
    upstream, queue = {step}, [step]
    while queue:
        fresh = [source for source in sources[queue.pop()] if source not in upstream]
        upstream.update(fresh)
        queue += [source for source in fresh if source not in stated]
    return upstream


def _overriding_rounds(
    steps: list[Round], sources: dict[Round, list[Round]], stated: dict[Round, float]
) -> dict[Round, float]:
    """Put a class round with no ``order`` straight after the ordered rules that it builds on.

    A user's cover rule then comes before the material rules, which follow the new cover.
    """
    result = {}
    for step in steps:
        if step.first.kind != "class" or step in stated:
            continue
        if any(s.writes & step.writes for s in stated):
            last = max(stated[s] for s in _upstream(step, sources, stated) if s in stated)
            result[step] = last + 1e-6 * (1 + bool(step.reads & step.writes))
    return result
