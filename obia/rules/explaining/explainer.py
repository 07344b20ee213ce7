"""Why a region has its class, and why a feature exists.

The graph keeps which rule decided. That rule's conditions are put to the engine again, each with
the two sides of its comparison.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from obia.cover import UNKNOWN
from obia.errors import InputError
from obia.model.change import CHANGE_KIND, COVER_BEFORE
from obia.model.membership import regions_in
from obia.model.nodes import CORRECTED, CORRECTION
from obia.model.provenance import labels_of
from obia.project import Snapshot
from obia.rules.classes import schemes_of
from obia.rules.explaining import subgraph
from obia.rules.explaining.checking import Ask, Checker, further_columns
from obia.rules.explaining.explanation import Check, Decision, Explanation, Neighbour
from obia.rules.explaining.subgraph import Node
from obia.rules.explaining.weighing import Term, changes, crossing, terms
from obia.rules.features.members import key_of
from obia.rules.language.rule import ANY_CLASS, Rule
from obia.rules.language.subjects import sources_in
from obia.rules.ruleset import RuleSet
from obia.rules.running.order import plan


class Explainer:
    def __init__(self, snapshot: Snapshot, ask: Ask, rules: Sequence[Rule] | None = None) -> None:
        """``rules`` are those of the snapshot's records, if they are already at hand."""
        self._graph, self._ask = snapshot.graph, ask
        manifest = snapshot.manifest
        self.rules = rules = RuleSet.of(snapshot).rules if rules is None else rules
        rounds = [step for part in plan(rules) for step in part]
        self._places = {rule.name: at for at, step in enumerate(rounds) for rule in step.rules}
        records = zip(rules, manifest.rules, strict=True)
        ran = [(rule, record) for rule, record in records if not record.skipped]
        self.ran = {rule.name: rule for rule, _ in ran}
        self._dropped = {rule.name: record.dropped_tests for rule, record in ran}
        #: The tables of evidence, by the value that each sums to.
        self.tables = {r.target: r for r, _ in ran if r.kind == "value" and r.weighs_odds}
        self._estimates = {"scene": snapshot.name, **manifest.estimates}

    def region(self, region_id: int) -> Explanation:
        node = self._node("Region", region_id)
        first = {CHANGE_KIND: -2, "cover": -1, COVER_BEFORE: 0, "material": 1}
        schemes = sorted(schemes_of(self._graph), key=lambda scheme: first.get(scheme, 2))
        decisions = [
            self._decision(node, scheme)
            for scheme in schemes
            if scheme == "cover" or node[scheme] != UNKNOWN
        ]
        deciding = [self.ran[d.rule] for d in decisions if d.rule in self.ran]
        return Explanation(
            "Region",
            region_id,
            node,
            decisions,
            self._neighbours(node, deciding),
            features=subgraph.wholes_of(self._graph, "Region", region_id),
        )

    def cover(self, region_id: int) -> Decision:
        return self._decision(self._node("Region", region_id), "cover")

    def feature(self, feature_id: int) -> Explanation:
        node = self._node("Feature", feature_id)
        rule = self.ran[node["rule"]]
        graph, checker = self._graph, self.checker(rule)
        members = self._members(node, rule, checker)
        keys = np.array([key_of(m["label"], m["id"], rule.layers) for m in members], np.int64)
        checks, matched = checker.of_feature(keys)
        if least := rule.number(rule.min_area_m2, self._parameters(rule)):
            area = node["area_m2"]
            checks.append(Check("area of the whole >= min_area_m2", area >= least, area, least))
        regions = subgraph.described(
            graph, "Region", regions_in(graph, "Feature", np.array([feature_id]))[1]
        )
        largest = self._node("Region", max(regions, key=lambda region: region["area_m2"])["id"])
        inputs = [made for made in self._inputs(rule, largest) if made.result not in (None, False)]
        schemes = sorted(rule.reads.intersection(schemes_of(graph)) - {"cover", "material"})
        inputs += [self._decision(largest, one) for one in schemes if largest[one] != UNKNOWN]
        decision = Decision(
            "feature", node["kind"], rule.name, rule.purpose, checks=checks, inputs=inputs
        )
        context = subgraph.context_nodes(graph, matched)
        return Explanation(
            "Feature",
            feature_id,
            node,
            [decision._replace(changes=crossing(checks))],
            subgraph.regions_around(graph, feature_id),
            features=subgraph.wholes_of(graph, "Feature", feature_id),
            members=members,
            context=context,
            edges=list(subgraph.edges_among(graph, members, context)),
            example=largest["id"],
        )

    def rivals(self, rule: Rule, runner_up: str | None = None) -> list[Rule]:
        """The other rules of a rule's round: all, or those that may give this class."""
        return [
            rival
            for rival in self.ran.values()
            if rival.scheme == rule.scheme
            and (runner_up is None or rival.target in (runner_up, ANY_CLASS))
            and rival is not rule
            and self._places[rival.name] == self._places[rule.name]
        ]

    def _members(self, feature: Node, rule: Rule, checker: Checker) -> list[Node]:
        columns = rule.query.provenance.columns
        labels = labels_of(one for role in rule.roles for one in sources_in(columns[role]))
        # The graph does not say which regions were returned, and which came with a larger member.
        returned = None if labels in ([], ["Region"]) else np.zeros(0, np.int64)
        if "Region" in labels and labels[1:]:
            returned = checker.returned_keys()
        return subgraph.returned_members(self._graph, feature, rule, returned)

    def _node(self, label: str, node_id: int) -> Node:
        count = self._graph.count(label)
        if 1 <= node_id <= count and (found := self._graph.where(label, "id", [node_id])):
            return found.to_pylist()[0]
        known = f"ids run from 1 to {count}" if count else "the project has none"
        raise InputError(f"There is no {label.lower()} {node_id}: {known}.")

    def _decision(self, node: Node, scheme: str) -> Decision:
        rule = self.ran.get(node[f"{scheme}_rule"])
        runner_up = node[f"{scheme}_runner_up"]
        rivals = self.rivals(rule, runner_up) if rule else []
        decision = Decision(
            scheme,
            node[scheme],
            node[f"{scheme}_rule"],
            rule.purpose if rule else _made_without_rule(node, scheme),
            score=node[f"{scheme}_score"],
            ambiguous=node[f"{scheme}_ambiguous"],
            checks=self._checks(rule, node) if rule else [],
            runner_up=None if runner_up == UNKNOWN else runner_up,
            overrides=runner_up != UNKNOWN and not rivals,
        )
        if rule and rule.weighs_odds:
            return self._weighed(decision, rule, rivals, node)
        # Of the runner-up's rules, show the one that came nearest to holding.
        rival_checks = min(
            (self._checks(rival, node) for rival in rivals if rival.target == runner_up),
            key=lambda checks: sum(check.held is False and not check.weighted for check in checks),
            default=[],
        )
        inputs = self._inputs(rule, node) if rule else []
        cues = (made.checks for made in inputs if made.result is True)
        plain = next(filter(None, map(crossing, (decision.checks, *cues))), [])
        return decision._replace(inputs=inputs, runner_up_checks=rival_checks, changes=plain)

    def _weighed(self, decision: Decision, rule: Rule, rivals: list[Rule], node: Node) -> Decision:
        """The decision of a rule whose method is odds, in terms of its tests and its rival's."""

        def read(one: Rule, names: Sequence[str]) -> Node:
            return self.checker(one).columns(node["id"], names)

        def sum_of(found: list[Term]) -> float:
            return sum(float(term.check.part or 0) for term in found)

        tables = self.tables
        contested = (list(terms(r, tables, read, -1, r.target)) for r in rivals if r.weighs_odds)
        against = min(
            (t for t in contested if any(x.check.value is not None for x in t)),
            key=sum_of,
            default=[],
        )
        found = [*terms(rule, tables, read, 1, rule.target), *against]
        found.sort(key=lambda term: -abs(float(term.check.part or 0)))
        return decision._replace(
            runner_up=decision.runner_up if against else None,
            inputs=[made for made in self._inputs(rule, node, deep=False) if made.result is True],
            evidence=[term.check for term in found],
            lead=sum_of(found),
            changes=changes(found, sum_of(found)),
        )

    def _inputs(self, rule: Rule, node: Node, *, deep: bool = True) -> list[Decision]:
        """The cues and values of other rules that this one read, and the sums behind those."""
        found = []
        for maker in self.makers(rule):
            for name in maker.targets:
                if name in rule.reads and name in node and (deep or further_columns(maker)):
                    shown = further_columns(maker) or (maker.kind == "cue" and node[name])
                    checks = self._checks(maker, node) if shown else []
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

    def makers(self, rule: Rule) -> list[Rule]:
        return [
            maker
            for maker in self.ran.values()
            if maker.kind in ("cue", "value")
            and maker.label == "Region"
            and rule.reads.intersection(maker.targets)
        ]

    def _checks(self, rule: Rule, node: Node) -> list[Check]:
        if rule.kind == "class":
            matched = node.get(f"{rule.scheme}_rule") == rule.name
        else:
            matched = rule.kind == "cue" and node.get(rule.target) is True
        return self.checker(rule).of_node(node["id"], matched=matched)

    def checker(self, rule: Rule) -> Checker:
        later: dict[str, list[str]] = {}
        for other in self.ran.values():
            if other.kind == "class" and other.label == "Region" and other.scheme in rule.reads:
                since = self._places[other.name] >= self._places[rule.name]
                later.setdefault(other.scheme, []).extend([other.name] * since)
        if later.get("cover"):
            later["cover"].append(CORRECTED)
        return Checker(rule, self._ask, self._estimates, later, self._dropped[rule.name])

    def _parameters(self, rule: Rule) -> dict[str, Any]:
        return {**self._estimates, **rule.parameters}

    def _neighbours(self, node: Node, deciding: list[Rule]) -> list[Neighbour]:
        """Every neighbour, longest border first, with the rules that looked at it."""
        involved = [*deciding, *(maker for rule in deciding for maker in self.makers(rule))]
        sums = [rule for rule in involved if further_columns(rule) and rule.kind == "value"]
        involved += [maker for rule in sums for maker in self.makers(rule)]
        spatial = [
            r for r in involved if "TOUCHES" in r.query.labels or r.method[:1] == ("nearby",)
        ]
        rows = self._ask(
            "MATCH (a:Region {scene: $scene})-[t:TOUCHES]-(n:Region) WHERE a.id = $id "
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


def _made_without_rule(node: Node, scheme: str) -> str:
    if node[f"{scheme}_rule"] == CORRECTED:
        which = f"correction {node[CORRECTION.name]}" if scheme == "cover" else "a correction"
        return f"A person made {which} here, which outranks the rules."
    return "" if node[f"{scheme}_rule"] else "No rule matched."


def _concerns(rule: Rule, neighbour: Node, node: Node) -> bool:
    """Whether a rule that reads neighbours names this one's class, or names none."""
    if rule.target == ANY_CLASS:
        return bool(neighbour.get(rule.scheme, node[rule.scheme]) == node[rule.scheme])
    named = rule.query.texts
    return not named or neighbour["cover"] in named or neighbour["material"] in named
