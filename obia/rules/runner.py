"""Running rules in an engine, and writing their results back to the graph."""

from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from itertools import count
from typing import Any

import numpy as np
import pyarrow as pa

from graphstore.errors import CypherError
from obia.labels import LabelRaster
from obia.rules import estimates, extents, fields
from obia.rules.classes import FULL_SCORE
from obia.rules.evidence import claims, without_tests_on
from obia.rules.features import Found, find_features, put_features
from obia.rules.ledger import Ledger
from obia.rules.matches import Floats, Matches
from obia.rules.needs import Absent
from obia.rules.order import Step, plan, waves
from obia.rules.patches import add_patches
from obia.rules.rule import Rule, Value
from obia.rules.workspace import Workspace
from obia.tasks import Tasks

_PATCH_SCHEMES = frozenset({"cover", "material"})


@dataclass
class Outcome:
    """What became of one rule."""

    matches: int = 0
    #: Why it did not run, if it did not.
    skipped: str | None = None
    #: What the scene lacked for the rule, or for some of its tests.
    lacking: list[str] = field(default_factory=list)
    dropped_tests: list[str] = field(default_factory=list)
    passes: int = 0
    seconds: float = 0.0


#: A rule as this scene can run it, and where to note what becomes of it.
Ready = tuple[Outcome, Rule]


class RuleRun:
    """One run of a set of rules over a graph that holds nothing written by an earlier run."""

    def __init__(
        self,
        space: Workspace,
        labels: LabelRaster,
        tasks: Tasks,
        fixed: Mapping[str, float],
    ) -> None:
        self._space, self._graph, self._scene = space, space.graph, space.store.scene
        self._labels, self._tasks, self._fixed = labels, tasks, fixed
        self._lattice = fields.Lattice(self._graph, labels)
        self._layout = extents.Layout(self._graph, labels, tasks)
        self.ledger = Ledger(space)
        self._features: list[Found] = []
        self.estimates: dict[str, Value] = {
            "scene": self._scene,
            "pixel_m": labels.grid.resolution_m,
            **fixed,
        }
        self._absent = Absent(self._graph, self.estimates)
        self.outcomes: dict[Rule, Outcome] = {}

    def run(self, rules: Sequence[Rule], add_roads: Callable[[Mapping[str, Value]], None]) -> None:
        """Decide the regions, join them into patches, call ``add_roads``, and match features."""
        self.ledger.declare_classes(rules)
        early, late = plan(rules)
        for scheme in sorted(_PATCH_SCHEMES):
            self.ledger.decide("Region", scheme)
        self._run_steps(early, "Classifying regions")
        self._build(add_roads)
        changed = self._run_steps(late, "Matching features")
        if changed & _PATCH_SCHEMES:
            # A rule used patches to change what they are made of: all that follows is redone.
            last = max((i for i, step in enumerate(early) if "cover" in step.writes), default=-1)
            redo = [s for s in early[last + 1 :] if "cover" in changed and "cover" in s.reads]
            self._run_steps(redo, "Classifying regions")
            self._build(add_roads)
            self._run_steps([s for s in late if not s.writes & _PATCH_SCHEMES], "Matching features")
        self._rate_confidence()
        self.ledger.link_classes()

    def run_early(self, rules: Sequence[Rule]) -> None:
        """Run only rules that need no patches."""
        self._run_steps(plan(rules).early, "Classifying")

    def _build(self, add_roads: Callable[[Mapping[str, Value]], None]) -> None:
        self._rate_confidence()
        add_patches(self._graph, self._labels, self._tasks)
        add_roads(self.estimates)
        self._features = []
        put_features(self._graph, self._scene, self._labels.grid, [])
        self.ledger.rebuilt("Patch", "Road", "Junction", "Feature")

    def _run_steps(self, steps: Sequence[Step], stage: str) -> set[str]:
        """Returns the properties that changed."""
        changed: set[str] = set()
        groups = waves(steps)
        for done, wave in enumerate(groups, 1):
            ready = {step: list(filter(None, map(self._prepare, step.rules))) for step in wave}
            for passes in count(1):
                ready = {
                    step: rules
                    for step, rules in ready.items()
                    if any(rule.repeat >= passes for _, rule in rules)
                }
                if not ready:
                    break
                ready = {step: ready[step] for step in self._run_once(ready)}
                changed.update(*(step.writes for step in ready))
            self._tasks.progress(stage, done, len(groups))
        return changed

    def _run_once(self, ready: Mapping[Step, list[Ready]]) -> list[Step]:
        """One pass of steps that do not affect each other; returns those that changed anything."""
        if any(step.reads_classes for step in ready):
            self.ledger.link_classes()
        asked = [pair for rules in ready.values() for pair in rules]
        for _, rule in asked:
            query = rule.query
            labels = None if query.matches_anything else {rule.label, *query.labels}
            self._space.sync(labels, None if query.reads_any_property else query.properties)
        with closing(self._answers(asked)) as tables:
            return [
                step
                for step, rules in ready.items()
                if self._apply(
                    [(o, Matches(r, next(tables), self._space.ids(r.label))) for o, r in rules]
                )
            ]

    def _answers(self, asked: list[Ready]) -> Generator[pa.Table, None, None]:
        queries = [(rule.text, self._values(rule)) for _, rule in asked]
        with closing(self._space.answers(queries)) as answers:
            for outcome, rule in asked:
                try:
                    table, seconds = next(answers)
                except CypherError as error:
                    raise rule.error(str(error), error.line) from None
                outcome.seconds += seconds
                outcome.passes += 1
                yield table

    def _values(self, rule: Rule) -> dict[str, Value | None]:
        return {n: rule.parameters.get(n, self.estimates.get(n)) for n in rule.query.parameters}

    def _prepare(self, original: Rule) -> Ready | None:
        """The rule as this scene can run it, or None after noting why it cannot."""
        outcome = self.outcomes[original] = Outcome()
        if self._absent.superseded(original):
            outcome.skipped = f"stands in for {', '.join(original.without)}, which the scene has"
            return None
        outcome.lacking = self._absent.lacking(original)
        rule, outcome.dropped_tests = without_tests_on(original, self._absent)
        lacking = self._absent.lacking(rule)
        if rule.label in self._graph.labels:
            self._declare_properties(rule, running=not lacking)
        elif not lacking:
            raise rule.error(f"the graph has no {rule.label} nodes.")
        if lacking:
            outcome.skipped = f"needs {', '.join(lacking)}"
            self._absent.skipped(rule)
            if rule.default and not any(word in self._absent for word in rule.default):
                self._fall_back(rule)
            return None
        return outcome, rule

    def _fall_back(self, rule: Rule) -> None:
        """A skipped rule still gives its defaults, so that the rules which read it can run."""
        for target in rule.targets:
            if rule.kind == "estimate":
                self.estimates.setdefault(target, self._default(rule, target) or 0.0)
            elif rule.label in self._graph.labels:
                self._write_value(rule, target, np.full(self._graph.count(rule.label), np.nan))

    def _declare_properties(self, rule: Rule, *, running: bool) -> None:
        """Check the rule's property names. A cue or class exists even if its rule is skipped."""
        if rule.kind in ("estimate", "feature"):
            return
        fresh, nodes = self.ledger.new_names(rule), self._graph.count(rule.label)
        if rule.kind == "class" and fresh:
            self.ledger.decide(rule.label, rule.scheme)
        for name in fresh:
            if rule.kind == "cue":
                self.ledger.write(rule.label, name, pa.array(np.zeros(nodes, bool)))
            elif rule.kind == "value" and running and name in rule.reads:
                self._write_value(rule, name, np.full(nodes, np.nan))

    def _apply(self, results: list[tuple[Outcome, Matches]]) -> bool:
        """Write one pass of a step back; say whether it changed anything."""
        outcome, matches = results[0]
        rule = matches.rule
        if rule.kind == "class":
            return self._decide(results)
        if rule.kind == "feature":
            self._match_features(results)
            return False
        if rule.kind == "estimate":
            outcome.matches = matches.table.num_rows
            self._estimate(matches)
            return False
        outcome.matches = int(matches.mask().sum())
        if rule.kind == "cue":
            mask = pa.array(matches.mask())
            return any([self.ledger.write(rule.label, name, mask) for name in rule.targets])  # noqa: C419
        changes = [self._write_value(rule, n, self._spread(matches, n)) for n in rule.targets]
        return any(changes)

    def _decide(self, results: list[tuple[Outcome, Matches]]) -> bool:
        made = []
        for outcome, matches in results:
            own = claims(matches)
            outcome.matches = max(outcome.matches, sum(len(claim.rows) for claim in own))
            made += own
        rule = results[0][1].rule
        return self.ledger.decide(rule.label, rule.scheme, made)

    def _spread(self, matches: Matches, target: str) -> Floats:
        rule = matches.rule
        if rule.method and rule.method[0] in extents.METHODS:
            return self._call(rule, extents.METHODS[rule.method[0]], self._layout, matches.mask())
        if rule.method[:1] == ("distance",):
            values = np.where(matches.mask(), 0.0, np.nan)
        else:
            values = matches.by_node(matches.value(target))
        if not rule.method:
            return values
        return self._call(rule, fields.METHODS[rule.method[0]], self._lattice, values)

    def _estimate(self, matches: Matches) -> None:
        rule = matches.rule
        for target in rule.targets:
            values = matches.value(target)
            weights = matches.numbers("weight") if matches.has("weight") else np.ones(len(values))
            if rule.method:
                result = self._call(rule, estimates.estimate, rule.method[0], values, weights)
            elif len(values) > 1:
                raise rule.error('it returns several rows: add a "// method:" line, or aggregate.')
            else:
                result = estimates.estimate("mean", values, np.ones(len(values)))
            if result is None:
                result = self._default(rule, target)
            parts = result if isinstance(result, dict) else {"": result}
            for part, value in parts.items():
                name = f"{target}_{part}" if part else target
                if value is not None and name not in self._fixed:
                    # Nine digits, so that the order of an engine's sums leaves no trace.
                    self.estimates[name] = float(f"{value:.9g}")

    def _match_features(self, results: list[tuple[Outcome, Matches]]) -> None:
        rivals = [
            (m, m.rule.number(m.rule.min_area_m2, self._parameters(m.rule))) for _, m in results
        ]
        found = find_features(
            self._graph,
            rivals,
            lambda rule, member: self._call(rule, extents.connected, self._layout, member),
        )
        counts = {one.rule: int(one.feature.max(initial=-1)) + 1 for one in found}
        for outcome, matches in results:
            outcome.matches = counts[matches.rule]
        self._features += found
        put_features(self._graph, self._scene, self._labels.grid, self._features)
        self._space.replaced("Feature")

    def _call(self, rule: Rule, method: Callable[..., Any], *inputs: Any) -> Any:
        numbers = [rule.number(word, self._parameters(rule)) for word in rule.method[1:]]
        try:
            return method(*inputs, *numbers)
        except (TypeError, ValueError) as error:
            raise rule.error(f'the method "{" ".join(rule.method)}" failed: {error}') from error

    def _parameters(self, rule: Rule) -> dict[str, Value]:
        return {**self.estimates, **rule.parameters}

    def _default(self, rule: Rule, target: str) -> float | None:
        if not rule.default:
            return None
        word = rule.default[rule.targets.index(target) % len(rule.default)]
        return rule.number(word, self._parameters(rule))

    def _write_value(self, rule: Rule, name: str, values: Floats) -> bool:
        default = self._default(rule, name)
        if default is not None:
            values = np.where(np.isnan(values), default, values)
        return self.ledger.write(rule.label, name, pa.array(values, mask=np.isnan(values)))

    def _rate_confidence(self) -> None:
        """Unless a rule has said better, confidence is the cover's score."""
        if not any("confidence" in r.writes and not o.skipped for r, o in self.outcomes.items()):
            score = self.ledger.scores("Region", "cover")
            self.ledger.write("Region", "confidence", pa.array(np.clip(score / FULL_SCORE, 0, 1)))
