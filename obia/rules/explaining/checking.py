"""What a rule's conditions come to: for one node, or for the matches that made a feature."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphstore import results
from graphstore.cypher import show, tree
from graphstore.errors import CypherError
from obia.model.membership import Ids
from obia.model.provenance import labels_of
from obia.rules.explaining.conditions import Condition, SpeltOut, as_value, measured
from obia.rules.explaining.explanation import Check
from obia.rules.explaining.probes import as_it_was, probe
from obia.rules.explaining.subgraph import Node
from obia.rules.explaining.traced import by_row, extremes, ids_in, over_rows
from obia.rules.explaining.tracing import Trace
from obia.rules.explaining.weighing import limit_of
from obia.rules.features.members import Members, key_of, keys_in
from obia.rules.language.query import Expression
from obia.rules.language.rule import Rule, Test
from obia.rules.language.subjects import kept_to
from obia.rules.matches import Floats

Ask = Callable[[str, Mapping[str, Any]], pa.Table]

_CHANGED = "when the rule ran; what it read has changed since"
_NO_MATCH = "optional, and nothing met it"
_UNMEASURED = "its value cannot be worked out apart from the rest of the query"


class Match(NamedTuple):
    """The checks, and by variable the keys of the other nodes that the pattern matched."""

    checks: list[Check]
    context: dict[str, Ids]


class Checks(NamedTuple):
    """One test for many nodes. NaN stands for what cannot be told, and for what is no number."""

    #: What is the same for all.
    check: Check
    ids: Ids
    held: Floats
    value: Floats
    threshold: Floats
    #: Of a soft test: what it adds to the winner's lead.
    part: Floats | None = None
    #: How far it lies within other tests.
    depth: int = 0


class Checker:
    """Puts one rule's conditions to the engine again.

    ``later`` names, by scheme, the class rules that have overridden what this one saw.
    ``dropped`` are the tests that the scene has no bands for.
    """

    def __init__(
        self,
        rule: Rule,
        ask: Ask,
        estimates: Mapping[str, Any],
        later: Mapping[str, Sequence[str]],
        dropped: Sequence[str],
    ) -> None:
        self._rule, self._later, self._dropped = rule, later, dropped
        self._ask = lambda text: ask(text, {**estimates, **rule.parameters})

    @cached_property
    def _query(self) -> SpeltOut:
        rule = self._rule
        root = kept_to(rule.query, rule.label) if rule.returns_ids else rule.query.tree
        return SpeltOut(rule.query, root)

    def of_node(self, node_id: int, *, matched: bool) -> list[Check]:
        """Each condition, further column and test. Of a UNION, in the part that came nearest."""
        options = [self._of_branch(branch, node_id) for branch in self._query.tree.branches]
        branch, checks = min(
            zip(self._query.tree.branches, options, strict=True),
            key=lambda pair: sum(not check.held for check in pair[1]),
        )
        own = {check.condition for check in checks}
        nested = any(isinstance(clause, tree.CallSubquery) for clause in branch.clauses)
        if matched and (nested or not all(check.held for check in checks)):
            keys = key_of(self._rule.label, np.array([node_id]), self._rule.layers)
            counted = self._of_matches(branch, keys, ())
            traced = {check.condition: check for check in counted.checks} if counted else {}
            checks = [
                check
                if check.held
                else traced.get(check.condition, _unseen(check.condition, _CHANGED))
                for check in checks
            ]
            checks += [check for text, check in traced.items() if text not in own]
        return [*checks, *self._of_columns(node_id)]

    def of_feature(self, keys: Ids) -> Match:
        """Over the matches that gave these members."""
        branches = self._query.tree.branches
        further = [_variable(name) for name in further_columns(self._rule)]
        if found := [m for b in branches if (m := self._of_matches(b, keys, further))]:
            context = {name: keys for one in found for name, keys in one.context.items()}
            return Match([check for one in found for check in one.checks], context)
        conditions = (one for _, own in self._required(branches[0]) for one in own)
        return Match([_unseen(one.whole.text, _CHANGED) for one in conditions], {})

    def returned_keys(self) -> Ids:
        """Of all the members that the rule returns."""
        return keys_in(self._ask(self._rule.statement), self._rule.roles).key

    def columns(self, node_id: int, names: Sequence[str]) -> Node:
        """Some of the soft tests' columns, for one node."""
        last, returned = self._query.tree.branches[-1].clauses[-1], self._rule.query.returned
        columns = {name: as_value(returned[name].node) for name in names if name in self._usable}
        return next(iter(self._probe(last, node_id, columns)), {})

    def all_columns(self) -> pa.Table:
        """``id`` and the soft tests' columns, for every node that the rule returns."""
        dropped = {test.column for test in self._rule.soft_tests} - self._usable
        return self._answer(self._without(dropped)).drop_columns([*dropped])

    def of_nodes(self, ids: Ids) -> Iterator[Checks]:
        """Each condition and test, for those of these nodes that the rule matches."""
        tests = {_variable(t.column): t for t in self._rule.tests if t.column not in self._dropped}
        for branch in self._query.tree.branches:
            if not (tests or any(self._required(branch))):
                continue
            traced, table = self._traced(branch, [*tests])
            if table is None:
                continue
            own, first = np.unique(ids_in(table), return_index=True)
            table, own = table.take(first[np.isin(own, ids)]), np.intersect1d(own, ids)
            ids = np.setdiff1d(ids, own)
            nested = [(t, t is not c.whole) for c in traced.conditions for t in (c.whole, *c.parts)]
            for test, is_part in [*nested, *((test, False) for test in tests)]:
                if test in traced.columns:
                    check = self._with_setting(Check(test.text), test)
                    check = _weighted(check, tests[test]) if test in tests else check
                    yield Checks(check, own, *by_row(test, table, traced), depth=int(is_part))

    @cached_property
    def _usable(self) -> set[str]:
        return {test.column for test in self._rule.soft_tests if test.name not in self._dropped}

    def _without(self, columns: set[str]) -> tree.Query:
        """The query with ``false`` in these columns."""
        ends = {one for branch in self._query.tree.branches for one in branch.clauses[-1].children}

        def change(node: tree.Node) -> tree.Node | None:
            is_dropped = node in ends and isinstance(node, tree.Item) and node.name in columns
            return node.but(expression=tree.Literal(False)) if is_dropped else None

        return tree.rewrite(self._query.tree, change)

    def _required(self, branch: tree.Branch) -> Iterator[tuple[tree.Clause, list[Condition]]]:
        """The conditions that every row must meet, clause by clause."""
        for clause in branch.clauses:
            if not getattr(clause, "optional", False) and (own := self._query.conditions(clause)):
                yield clause, own

    def _of_branch(self, branch: tree.Branch, node_id: int) -> list[Check]:
        return [
            check
            for clause, conditions in self._required(branch)
            for check in self._evaluate(branch, clause, node_id, conditions)
        ]

    def _of_columns(self, node_id: int) -> Iterator[Check]:
        rule, branch = self._rule, self._query.tree.branches[-1]

        def evaluate(columns: Sequence[Expression]) -> list[Check]:
            plain = [Condition(column, ()) for column in columns]
            return self._evaluate(branch, branch.clauses[-1], node_id, plain) if plain else []

        further = further_columns(self._rule)
        for name, check in zip(further, evaluate([*further.values()]), strict=True):
            if rule.kind == "cue" and check.held is None:  # It returns no row for this node.
                continue
            if isinstance(check.held, bool | None):
                yield check
            elif rule.kind == "value" or "score" in rule.query.returned:
                yield Check(name, part=check.held)
            else:
                yield Check(name, value=check.held, is_column=True)
        returned = rule.query.returned
        tests = [test for test in rule.tests if test.column not in self._dropped]
        yield from map(_weighted, evaluate([returned[test.column] for test in tests]), tests)
        for test in (test for test in rule.tests if test not in tests):
            yield _weighted(Check(returned[test.column].text, note="a band is missing"), test)

    def _evaluate(
        self, branch: tree.Branch, at: tree.Clause, node_id: int, conditions: list[Condition]
    ) -> list[Check]:
        """Run the query as far as a clause, for one node, and evaluate conditions there."""
        query, is_last = self._query, at is branch.clauses[-1]
        scope = query.scope_at(branch, branch.clauses.index(at))
        scope = scope if is_last else scope | query.provenance.after[at]
        rows: list[Node] = []
        # Taken alone, a part may fail: it divides by a zero that the one before it ruled out.
        for tried in (conditions, [Condition(one.whole, ()) for one in conditions]):
            tests = [test for one in tried for test in (one.whole, *one.parts)]
            columns = {
                f"{part} {tests.index(test)}": value
                for test in tests
                for part, value in measured(test, query.provenance, scope).items()
            }
            if (rows := self._probe(at, node_id, columns)) or len(tests) == len(conditions):
                break
        # A pattern may match several ways; the way that passes most is the one that counted.
        row = max(
            sorted(rows, key=str),
            key=lambda row: sum(row[f"held {tests.index(one.whole)}"] is True for one in tried),
            default={},
        )

        def check(test: Expression) -> Check:
            held, left, right = (
                row.get(f"{x} {tests.index(test)}") for x in ("held", "left", "right")
            )
            found = Check(test.text, held, left, right)
            return found if is_last else self._with_setting(found, test)

        return [check(one.whole)._replace(parts=[*map(check, one.parts)]) for one in tried]

    def _probe(
        self, at: tree.Clause, node_id: int, columns: Mapping[str, tree.Expression]
    ) -> list[Node]:
        if columns and (query := probe(self._query, at, node_id, columns)):
            with suppress(CypherError):
                return results.rows(self._answer(query))
        return []

    def _of_matches(
        self, branch: tree.Branch, keys: Ids, further: Sequence[Expression]
    ) -> Match | None:
        """None if this part of the query gives none of these nodes."""
        traced, table = self._traced(branch, further)
        if table is None:
            return Match([_unseen(one.whole.text, _UNMEASURED) for one in traced.conditions], {})
        table = table.filter(self._rows_of(table, keys))
        if not table.num_rows:
            return None

        def check(test: Expression) -> Check:
            return self._with_setting(over_rows(test, table, traced), test)

        checks = [
            check(one.whole)._replace(parts=[check(p) for p in one.parts if p in traced.columns])
            for one in traced.conditions
        ]
        # An optional part may have matched nothing.
        checks = [one if one.held else one._replace(note=_NO_MATCH) for one in checks]
        checks += [Check(test.text, note=where) for test, where in traced.unmeasured]
        for test in further:
            least, most = extremes(table, traced.columns[test]["held"])
            span = None if least == most else (least, most)
            checks.append(Check(test.text, value=least, span=span, is_column=True))
        others = {n.removeprefix("keys "): keys_in(table, [n]).key for n in traced.context}
        return Match(checks, {name: np.setdiff1d(found, keys) for name, found in others.items()})

    def _traced(
        self, branch: tree.Branch, further: Sequence[Expression]
    ) -> tuple[Trace, pa.Table | None]:
        """Taken alone, the parts of a condition may fail. It is then traced only as a whole."""
        for parts in (True, False):
            traced = Trace(self._query, branch, self._rule.roles, further, parts=parts)
            with suppress(CypherError):
                return traced, self._answer(traced.query)
        return traced, None

    def _rows_of(self, table: pa.Table, keys: Ids) -> NDArray[np.bool_]:
        """The rows that have just these members, or else only some of them, or else any."""
        rule, count = self._rule, table.num_rows
        if rule.roles:
            members = keys_in(table, rule.roles).distinct()
        else:
            ids = ids_in(table)
            members = Members(np.arange(count), key_of(rule.label, ids, rule.layers), ids)
        own = np.bincount(members.owner, np.isin(members.key, keys), count)
        within = (own > 0) & (own == np.bincount(members.owner, minlength=count))
        options = [within & (own == len(keys))] * rule.each + [within, own > 0]
        return next((rows for rows in options if rows.any()), within)

    def _answer(self, query: tree.Query) -> pa.Table:
        tables: dict[str, set[str]] = {}
        for pattern, sources in self._query.provenance.nodes.items():
            tables.setdefault(pattern.variable or "", set()).update(labels_of(sources))
        regions = [name for name, labels in tables.items() if labels == {"Region"}]
        return self._ask(show(as_it_was(query, regions, self._later)))

    def _with_setting(self, check: Check, test: Expression) -> Check:
        if not (limit := limit_of(test, self._rule)):
            return check
        remark = self._rule.remarks.get(limit[0], "")
        return check._replace(setting=limit[0], is_most=limit[1], reason=remark)


def further_columns(rule: Rule) -> dict[str, Expression]:
    """What a rule returns only to be explained: a comparison, or a part of its sum."""
    used = {"id", "value", "score", "name", "group", "link", *rule.targets, *rule.roles}
    used.update(test.column for tests in (rule.tests, rule.soft_tests) for test in tests)
    columns = rule.query.provenance.columns
    used.update(name for name, holds in columns.items() if holds.has_nodes or holds.ends)
    named = (item for item in rule.query.final_return.items if item.aliased or item.hands_on)
    return {i.name: Expression(rule.text, i.expression) for i in named if i.name not in used}


def _unseen(condition: str, note: str) -> Check:
    return Check(condition, True, note=note)


def _variable(name: str) -> Expression:
    node = tree.Variable(name)
    node.end = len(name)
    return Expression(name, node)


def _weighted(check: Check, test: Test) -> Check:
    return check._replace(
        name=test.column, support=test.support, oppose=test.oppose, reason=test.reason
    )
