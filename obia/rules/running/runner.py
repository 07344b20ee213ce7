"""Running rules in an engine, and writing their results back to the graph."""

from collections import ChainMap
from collections.abc import Callable, Collection, Generator, Mapping, Sequence
from contextlib import closing
from typing import Any

import numpy as np
import pyarrow as pa

from graphstore.errors import CypherError
from obia.labels import LabelRaster
from obia.memory import release_freed
from obia.model.change import BEFORE
from obia.model.manifest import Manifest, RuleRecord
from obia.model.nodes import LATE
from obia.model.own_scene import picking_in
from obia.rules.checks import check_ids, check_names
from obia.rules.classes import FULL_SCORE
from obia.rules.earlier import asked_of_earlier
from obia.rules.features.finding import find_features
from obia.rules.features.tables import FeatureTables
from obia.rules.language.rule import Rule, Value, parameters_in
from obia.rules.matches import Floats, Matches
from obia.rules.methods import alteration, directions, estimates, extents, fields, odds
from obia.rules.methods.evidence import claims, without_tests_on
from obia.rules.running.needs import Absent
from obia.rules.running.order import Round
from obia.rules.running.workspace import Workspace
from obia.rules.running.writer import GraphWriter
from obia.tasks import Tasks

# A query over the borders of more takes a good part of a gigabyte.
_MANY_REGIONS = 1_000_000

#: A rule as this scene can run it, and where to note what becomes of it.
Ready = tuple[RuleRecord, Rule]


class RuleRun:
    """Runs rounds of ``rules`` over a graph from which their earlier results have been taken.

    Their records, their estimates and the names that they write are kept in ``manifest``.
    """

    def __init__(
        self,
        space: Workspace,
        labels: LabelRaster,
        tasks: Tasks,
        manifest: Manifest,
        rules: Sequence[Rule],
        fixed: Collection[str],
    ) -> None:
        self.space, self._graph, self._scene = space, space.graph, manifest.scene
        self._labels, self._fixed, self._is_shared = labels, fixed, manifest.store is not None
        self._lattice = fields.Lattice(self._graph, labels)
        self._layout = extents.Layout(self._graph, labels, tasks)
        self.writer = GraphWriter(space, manifest.written, rules)
        self._features: FeatureTables | None = None
        self._on_features = {n for rule in rules if rule.label == "Feature" for n in rule.writes}
        self._on_features.update(manifest.properties.get("Feature", ()))
        self._estimates = ChainMap[str, Any](manifest.estimates, {"scene": self._scene})
        of_earlier = (BEFORE + name for name in asked_of_earlier(rules, manifest))
        self._absent = Absent(space, self._estimates, of_earlier)
        self._records = dict(zip(rules, manifest.rules, strict=True))
        for rule, record in self._records.items():
            if record.skipped and record.lacking:
                self._absent.skipped(rule)
        #: The properties that rules have changed since patches were built.
        self.changed: set[str] = set()

    def run_wave(self, wave: Sequence[Round], *, early: bool) -> None:
        """Run rounds that do not affect each other. ``early`` ones come before any patch."""
        self.space.hidden = LATE if early else ()
        ready = {step: list(filter(None, map(self._prepare, step.rules))) for step in wave}
        passes = 0
        while ready := {s: r for s, r in ready.items() if any(x.repeat > passes for _, x in r)}:
            moving, passes = self._run_once(ready), passes + 1
            for step, rules in ready.items():
                for record, rule in rules:
                    record.settled = rule.repeat == 1 or step not in moving
            ready = {step: ready[step] for step in moving}
            self.changed.update(*(() if early else step.writes for step in ready))
        self.space.hidden = ()

    def clear_features(self) -> None:
        self._features = FeatureTables(self._layout, self._scene, self._on_features)

    def put_features(self) -> bool:
        """Bring the graph up to the features found so far; say whether it was behind."""
        if not (self._features and self._features.is_behind):
            return False
        self._features.put()
        self.writer.rebuilt("Feature")
        return True

    def rate_confidence(self) -> None:
        """Unless a rule has said better, confidence is the cover's score."""
        if not any("confidence" in r.writes and o.passes for r, o in self._records.items()):
            score = self._graph.column("Region", "cover_score").to_numpy()
            self.writer.write("Region", "confidence", pa.array(np.clip(score / FULL_SCORE, 0, 1)))

    def _run_once(self, ready: Mapping[Round, list[Ready]]) -> list[Round]:
        """One pass of steps that do not affect each other; returns those that changed anything."""
        if any(step.reads_classes for step in ready):
            self.writer.link_classes()
        # Those that follow borders take longest. The others' results are written meanwhile.
        ready = dict(sorted(ready.items(), key=lambda pair: _is_slow(pair[0])))
        if self._labels.count > _MANY_REGIONS and any("TOUCHES" in step.labels for step in ready):
            release_freed()
        asked = [pair for rules in ready.values() for pair in rules]
        for _, rule in asked:
            query = rule.query
            labels = None if query.matches_anything else {rule.label, *query.labels}
            self.space.sync(labels, None if query.reads_any_property else query.properties)
        with closing(self._answers(asked)) as tables:
            return [
                step
                for step, rules in ready.items()
                if self._apply(
                    [(o, Matches(r, next(tables), self.space.ids(r.label))) for o, r in rules]
                )
            ]

    def _answers(self, asked: list[Ready]) -> Generator[pa.Table, None, None]:
        queries = [(self._statement(rule), self._values(rule)) for _, rule in asked]
        slow = next((at for at, (_, r) in enumerate(asked) if "TOUCHES" in r.query.labels), 0)
        with closing(self.space.answers(queries, slow)) as answers:
            for record, rule in asked:
                try:
                    table, seconds = next(answers)
                except CypherError as error:
                    check_names(rule, self._graph, error)
                    raise rule.error(str(error), error.line) from None
                record.seconds += seconds
                record.passes += 1
                yield table

    def _statement(self, rule: Rule) -> str:
        """A server confines a query to its scene, unless the query asks about scenes."""
        if self._is_shared and rule.kind != "estimate" and rule.query.asks_about_scenes:
            return picking_in(self._scene, rule.statement, rule.layers)
        return rule.statement

    def _values(self, rule: Rule) -> dict[str, Value | None]:
        return {n: rule.parameters.get(n, self._estimates.get(n)) for n in rule.query.parameters}

    def _prepare(self, original: Rule) -> Ready | None:
        """The rule as this scene can run it, or None after noting why it cannot."""
        record = self._records[original]
        record.matches, record.skipped = 0, None
        if self._absent.superseded(original):
            record.skipped = f"stands in for {', '.join(original.without)}, which the scene has"
            return None
        if original.returns_ids:
            check_ids(original)
        record.lacking = self._absent.lacking(original)
        rule, record.dropped_tests = without_tests_on(original, self._absent)
        lacking = self._absent.lacking(rule)
        if rule.label in self._graph.labels:
            self._declare_properties(rule, running=not lacking)
        elif not lacking:
            raise rule.error(f"the graph has no {rule.label} nodes.")
        if lacking:
            record.skipped = f"needs {', '.join(lacking)}"
            self._absent.skipped(rule)
            if rule.default and not any(
                f"${n}" in self._absent for n in parameters_in(*rule.default)
            ):
                self._fall_back(rule)
            return None
        return record, rule

    def _fall_back(self, rule: Rule) -> None:
        """A skipped rule still gives its defaults, so that the rules which read it can run."""
        for target in rule.targets:
            if rule.kind == "estimate":
                self._estimates.setdefault(target, self._default(rule, target) or 0.0)
            elif rule.label in self._graph.labels:
                self._write_value(rule, target, np.full(self._graph.count(rule.label), np.nan))

    def _declare_properties(self, rule: Rule, *, running: bool) -> None:
        """Check the rule's property names. A cue or class exists even if its rule is skipped."""
        if rule.kind in ("estimate", "feature"):
            return
        fresh, nodes = self.writer.new_names(rule), self._graph.count(rule.label)
        if rule.kind == "class" and fresh:
            self.writer.decide(rule.label, rule.scheme)
        for name in fresh:
            if rule.kind == "cue":
                self.writer.write(rule.label, name, pa.array(np.zeros(nodes, bool)))
            elif rule.kind == "value" and running and name in rule.reads:
                self._write_value(rule, name, np.full(nodes, np.nan))

    def _apply(self, results: list[tuple[RuleRecord, Matches]]) -> bool:
        """Write one pass of a step back; say whether it changed anything."""
        record, matches = results[0]
        rule = matches.rule
        if rule.kind == "class":
            return self._decide(results)
        if rule.kind == "feature":
            self._match_features(results)
            return False
        if rule.kind == "estimate":
            record.matches = matches.table.num_rows
            self._estimate(matches)
            return False
        record.matches = int(matches.mask().sum())
        if rule.kind == "cue":
            mask = pa.array(matches.mask())
            return any([self.writer.write(rule.label, name, mask) for name in rule.targets])  # noqa: C419
        changes = [self._write_value(rule, n, self._spread(matches, n)) for n in rule.targets]
        return any(changes)

    def _decide(self, results: list[tuple[RuleRecord, Matches]]) -> bool:
        weighed = [
            (m, self._call(m.rule, odds.log_odds, m)) for _, m in results if m.rule.weighs_odds
        ]
        contested = iter(odds.contest(weighed) if weighed else ())
        made = []
        for record, matches in results:
            own = [next(contested)] if matches.rule.weighs_odds else claims(matches)
            record.matches = max(record.matches, sum(len(claim.rows) for claim in own))
            made += own
        rule = results[0][1].rule
        return self.writer.decide(rule.label, rule.scheme, made)

    def _spread(self, matches: Matches, target: str) -> Floats:
        rule = matches.rule
        if rule.weighs_odds:
            return self._call(rule, odds.log_odds, matches)
        if rule.method and rule.method[0] in extents.METHODS:
            return self._call(rule, extents.METHODS[rule.method[0]], self._layout, matches.mask())
        if rule.method[:1] == ("distance",):
            values = np.where(matches.mask(), 0.0, np.nan)
        else:
            values = matches.by_node(matches.value(target))
        if not rule.method:
            return values
        if rule.method[0] in alteration.METHODS:
            return self._call(rule, alteration.METHODS[rule.method[0]], self._graph, values)
        if rule.method[0] in directions.METHODS:
            return self._call(rule, directions.METHODS[rule.method[0]], self._layout, values)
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
                    self._estimates[name] = float(f"{value:.9g}")

    def _match_features(self, results: list[tuple[RuleRecord, Matches]]) -> None:
        rivals = [
            (m, m.rule.number(m.rule.min_area_m2, self._parameters(m.rule))) for _, m in results
        ]
        found = find_features(
            self._layout,
            rivals,
            lambda rule, member: self._call(rule, extents.connected, self._layout, member),
        )
        counts = {one.rule: one.size for one in found}
        for record, matches in results:
            record.matches = counts[matches.rule]
        assert self._features is not None
        self._features.add(found)

    def _call(self, rule: Rule, method: Callable[..., Any], *inputs: Any) -> Any:
        numbers = [rule.number(word, self._parameters(rule)) for word in rule.method[1:]]
        try:
            return method(*inputs, *numbers)
        except (TypeError, ValueError) as error:
            raise rule.error(f'the method "{" ".join(rule.method)}" failed: {error}') from error

    def _parameters(self, rule: Rule) -> dict[str, Value]:
        return {**self._estimates, **rule.parameters}

    def _default(self, rule: Rule, target: str) -> float | None:
        if not rule.default:
            return None
        word = rule.default[rule.targets.index(target) % len(rule.default)]
        return rule.number(word, self._parameters(rule))

    def _write_value(self, rule: Rule, name: str, values: Floats) -> bool:
        default = self._default(rule, name)
        if default is not None:
            values = np.where(np.isnan(values), default, values)
        return self.writer.write(rule.label, name, pa.array(values, mask=np.isnan(values)))


def _is_slow(step: Round) -> bool:
    """Features keep their places, since they are numbered in the order of their rules."""
    return "TOUCHES" in step.labels and step.first.kind != "feature"
