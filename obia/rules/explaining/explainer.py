"""Why a region has its class, and why a feature exists.

The graph keeps which rule decided. That rule's conditions are put to the engine again for the one
node, each with the two sides of its comparison.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from graphstore import results
from graphstore.cypher import show, tree
from graphstore.errors import CypherError
from obia.cover import UNKNOWN
from obia.errors import InputError
from obia.project import Snapshot
from obia.rules.classes import schemes_of
from obia.rules.explaining.explanation import Check, Decision, Explanation, Neighbour
from obia.rules.explaining.probes import probe, with_property
from obia.rules.explaining.weighing import Term, changes, crossing, limit_of, terms
from obia.rules.language.query import Expression
from obia.rules.language.rule import ANY_CLASS, Rule, Test
from obia.rules.ruleset import RuleSet

Ask = Callable[[str, Mapping[str, Any]], pa.Table]
Node = dict[str, Any]

_MOST_MEMBERS = 20


class Explainer:
    def __init__(self, snapshot: Snapshot, ask: Ask) -> None:
        self._graph, self._ask = snapshot.graph, ask
        manifest = snapshot.manifest
        records = zip(RuleSet.of(snapshot).rules, manifest.rules, strict=True)
        ran = [(rule, record) for rule, record in records if not record.skipped]
        self._rules = {rule.name: rule for rule, _ in ran}
        self._dropped = {rule.name: record.dropped_tests for rule, record in ran}
        self._estimates = {"scene": snapshot.name, **manifest.estimates}

    def region(self, region_id: int) -> Explanation:
        node = self._node("Region", region_id)
        first = {"cover": 0, "material": 1}
        schemes = sorted(schemes_of(self._graph), key=lambda scheme: first.get(scheme, 2))
        decisions = [
            self._decision(node, scheme)
            for scheme in schemes
            if scheme == "cover" or node[scheme] != UNKNOWN
        ]
        deciding = [self._rules[d.rule] for d in decisions if d.rule in self._rules]
        return Explanation(
            "Region",
            region_id,
            node,
            decisions,
            self._neighbours("Region", node, deciding),
            features=self._features_of(region_id),
        )

    def feature(self, feature_id: int) -> Explanation:
        node = self._node("Feature", feature_id)
        rule = self._rules[node["rule"]]
        members = self._ask(
            f"MATCH (m:{rule.label} {{scene: $scene}})-[:PART_OF]->(f:Feature) WHERE f.id = $id "
            "RETURN m.id AS id, m.material AS material, m.area_m2 AS area_m2 "
            f"ORDER BY area_m2 DESC, id LIMIT {_MOST_MEMBERS}",
            {"id": feature_id},
        ).to_pylist()
        largest = self._node(rule.label, members[0]["id"])
        checks = list(self._checks(rule, largest))
        if least := rule.number(rule.min_area_m2, self._parameters(rule)):
            area = node["area_m2"]
            checks.append(Check("area of the whole >= min_area_m2", area >= least, area, least))
        decision = Decision("feature", node["kind"], rule.name, rule.purpose, checks=checks)
        members = [{"label": rule.label, **member} for member in members]
        neighbours = self._neighbours(rule.label, largest, [rule])
        return Explanation("Feature", feature_id, node, [decision], neighbours, members=members)

    def _node(self, label: str, node_id: int) -> Node:
        count = self._graph.count(label)
        if 1 <= node_id <= count:
            for batch in self._graph.batches(label):
                if found := batch.filter(pc.equal(batch["id"], node_id)).to_pylist():
                    return found[0]
        known = f"ids run from 1 to {count}" if count else "the project has none"
        raise InputError(f"There is no {label.lower()} {node_id}: {known}.")

    def _decision(self, node: Node, scheme: str) -> Decision:
        rule = self._rules.get(node[f"{scheme}_rule"])
        runner_up = node[f"{scheme}_runner_up"]
        rivals = [
            rival
            for rival in self._rules.values()
            if rival.scheme == scheme
            and rival.target in (runner_up, ANY_CLASS)
            and rival is not rule
        ]
        # Of the runner-up's rules, show the one that came nearest to holding.
        rival_checks = min(
            (list(self._checks(rival, node)) for rival in rivals if rival.target == runner_up),
            key=lambda checks: sum(check.held is False and not check.weighted for check in checks),
            default=[],
        )
        decision = Decision(
            scheme,
            node[scheme],
            node[f"{scheme}_rule"],
            rule.purpose if rule else "" if node[f"{scheme}_rule"] else "No rule matched.",
            score=node[f"{scheme}_score"],
            ambiguous=node[f"{scheme}_ambiguous"],
            checks=list(self._checks(rule, node)) if rule else [],
            inputs=self._inputs(rule, node) if rule else [],
            runner_up=None if runner_up == UNKNOWN else runner_up,
            runner_up_checks=rival_checks,
        )
        if rule and rule.weighs_odds:
            return self._weighed(decision, rule, rivals, node)
        cues = (made.checks for made in decision.inputs if made.result is True)
        plain = next(filter(None, map(crossing, (decision.checks, *cues))), [])
        return decision._replace(changes=plain)

    def _weighed(self, decision: Decision, rule: Rule, rivals: list[Rule], node: Node) -> Decision:
        """The decision of a rule whose method is odds, in terms of its tests and its rival's."""

        def read(one: Rule, names: Sequence[str]) -> Node:
            usable = {t.column for t in one.soft_tests if t.name not in self._dropped[one.name]}
            columns = {name: one.query.returned[name].node for name in names if name in usable}
            return next(iter(self._probe(one, node, one.query.final_return, columns)), {})

        def sum_of(found: list[Term]) -> float:
            return sum(float(term.check.part or 0) for term in found)

        tables = {r.target: r for r in self._rules.values() if r.kind == "value" and r.weighs_odds}
        same_round = (r for r in rivals if r.weighs_odds and r.order == rule.order)
        contested = (list(terms(r, tables, read, -1, r.target)) for r in same_round)
        against = min(
            (t for t in contested if any(x.check.value is not None for x in t)),
            key=sum_of,
            default=[],
        )
        found = [*terms(rule, tables, read, 1, rule.target), *against]
        found.sort(key=lambda term: -abs(float(term.check.part or 0)))
        return decision._replace(
            inputs=[],
            runner_up=decision.runner_up if against else None,
            runner_up_checks=[],
            evidence=[term.check for term in found],
            lead=sum_of(found),
            changes=changes(found, sum_of(found)),
        )

    def _inputs(self, rule: Rule, node: Node, *, deep: bool = True) -> list[Decision]:
        """The cues and values of other rules that this one read, and the sums behind those."""
        found = []
        for maker in self._makers(rule):
            for name in maker.targets:
                if name in rule.reads and name in node and (deep or _further_columns(maker)):
                    shown = node[name] if maker.kind == "cue" else _further_columns(maker)
                    checks = list(self._checks(maker, node)) if shown else []
                    inputs = self._inputs(maker, node, deep=False) if deep and shown else []
                    found.append(
                        Decision(
                            name,
                            node[name],
                            maker.name,
                            maker.purpose,
                            checks=checks,
                            inputs=inputs,
                        )
                    )
        return found

    def _makers(self, rule: Rule) -> list[Rule]:
        return [
            maker
            for maker in self._rules.values()
            if maker.kind in ("cue", "value") and rule.reads.intersection(maker.targets)
        ]

    def _checks(self, rule: Rule, node: Node) -> Iterator[Check]:
        for clause in rule.query.clauses:
            if (conditions := rule.query.conditions(clause)) and not getattr(
                clause, "optional", False
            ):
                yield from self._evaluate(rule, node, clause, conditions)
        returned, final = rule.query.returned, rule.query.final_return
        if further := _further_columns(rule):
            checks = self._evaluate(rule, node, final, list(further.values()))
            for name, check in zip(further, checks, strict=True):
                is_test = isinstance(check.held, bool | None)
                yield check if is_test else Check(name, part=check.held)
        tests = [test for test in rule.tests if test.column not in self._dropped[rule.name]]
        if tests:
            spans = [returned[test.column] for test in tests]
            for test, check in zip(tests, self._evaluate(rule, node, final, spans), strict=True):
                yield _weighted(check, test)
        for test in rule.tests:
            if test not in tests:
                yield _weighted(Check(returned[test.column].text, note="a band is missing"), test)

    def _evaluate(
        self, rule: Rule, node: Node, at: tree.Clause, spans: list[Expression]
    ) -> list[Check]:
        """Run the query as far as a clause, for one node, and evaluate conditions there."""
        columns: dict[str, tree.Expression] = {}
        for index, span in enumerate(spans):
            names = (f"{part}_{index}" for part in ("held", "left", "right"))
            columns.update(zip(names, (span.node, *span.sides()), strict=False))
        rows = self._probe(rule, node, at, columns)
        # A pattern may match several ways; the way that passes most is the one that counted.
        row = max(
            sorted(rows, key=str),
            key=lambda row: sum(row[f"held_{i}"] is True for i in range(len(spans))),
            default={},
        )
        checks = [
            Check(span.text, row.get(f"held_{i}"), row.get(f"left_{i}"), row.get(f"right_{i}"))
            for i, span in enumerate(spans)
        ]
        for i, span in enumerate(spans):
            if at is not rule.query.final_return and (limit := limit_of(span, rule)):
                remark = rule.remarks.get(limit[0], "")
                checks[i] = checks[i]._replace(setting=limit[0], is_most=limit[1], reason=remark)
        if at is not rule.query.final_return and node.get(f"{rule.scheme}_rule") == rule.name:
            note = "when the rule ran; what it read has changed since"
            return [c if c.held else Check(c.condition, True, note=note) for c in checks]
        return checks

    def _probe(
        self, rule: Rule, node: Node, at: tree.Clause, columns: Mapping[str, tree.Expression]
    ) -> list[Node]:
        query = probe(rule.query, at, node["id"], columns)
        if query is None:
            return []
        if node.get(f"{rule.scheme}_rule") == rule.name:
            # A context rule saw the class that it went on to override.
            subject = rule.query.subject or rule.query.first_variable or ""
            query = with_property(query, subject, rule.scheme, node[f"{rule.scheme}_runner_up"])
        # Taken alone, a condition may fail: it divides by a zero that the one before it ruled out.
        with suppress(CypherError):
            return results.rows(self._ask(show(query), self._parameters(rule)))
        return []

    def _parameters(self, rule: Rule) -> dict[str, Any]:
        return {**self._estimates, **rule.parameters}

    def _neighbours(self, label: str, node: Node, deciding: list[Rule]) -> list[Neighbour]:
        """Every neighbour, longest border first, with the rules that looked at it."""
        involved = [*deciding, *(maker for rule in deciding for maker in self._makers(rule))]
        sums = [rule for rule in involved if _further_columns(rule) and rule.kind == "value"]
        involved += [maker for rule in sums for maker in self._makers(rule)]
        spatial = [
            r for r in involved if "TOUCHES" in r.query.labels or r.method[:1] == ("nearby",)
        ]
        rows = self._ask(
            f"MATCH (a:{label} {{scene: $scene}})-[t:TOUCHES]-(n:{label}) WHERE a.id = $id "
            "RETURN n.id AS id, n.cover AS cover, n.material AS material, t.border_m AS border_m "
            "ORDER BY border_m DESC, id",
            {"id": node["id"]},
        ).to_pylist()
        return [
            Neighbour(
                **row,
                share=row["border_m"] / node["perimeter_m"],
                rules=sorted({r.name for r in spatial if _concerns(r, row, node)}),
            )
            for row in rows
        ]

    def _features_of(self, region_id: int) -> list[Node]:
        found = []
        for path in ("", "(:Patch)-[:PART_OF]->"):
            found += self._ask(
                f"MATCH (r:Region {{scene: $scene}})-[:PART_OF]->{path}(f:Feature) "
                "WHERE r.id = $id RETURN f.id AS id, f.kind AS kind",
                {"id": region_id},
            ).to_pylist()
        return sorted(found, key=lambda feature: feature["id"])


def _further_columns(rule: Rule) -> dict[str, Expression]:
    """What a rule returns only to be explained: a comparison, or a part of its sum."""
    used = {"id", "value", "score", "name", "group", *rule.targets}
    used.update(test.column for tests in (rule.tests, rule.soft_tests) for test in tests)
    return {name: column for name, column in rule.query.returned.items() if name not in used}


def _weighted(check: Check, test: Test) -> Check:
    return check._replace(
        name=test.column, support=test.support, oppose=test.oppose, reason=test.reason
    )


def _concerns(rule: Rule, neighbour: Node, node: Node) -> bool:
    """Whether a rule that reads neighbours names this one's class, or names none."""
    if rule.target == ANY_CLASS:
        return bool(neighbour.get(rule.scheme, node[rule.scheme]) == node[rule.scheme])
    named = rule.query.texts
    return not named or neighbour["cover"] in named or neighbour["material"] in named
