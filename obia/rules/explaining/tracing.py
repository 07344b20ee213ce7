"""A rule's query, made to carry the values of its conditions along to each row that it returns.

Where rows are grouped, a value goes on as the least and the greatest of the group. So each
condition shows what it came to in just the matches that counted.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from graphstore.cypher import tree
from obia.model.provenance import Holds, Scope
from obia.rules.explaining.conditions import (
    Condition,
    SpeltOut,
    before_where,
    hand_on,
    is_grouping,
    measured,
)
from obia.rules.language.query import Expression
from obia.rules.language.subjects import is_plain, keys_of

LEAST, MOST = "least", "most"


class Trace(NamedTuple):
    """``columns`` has, for each test, the names under which its parts are returned."""

    query: tree.Query
    conditions: list[Condition]
    columns: dict[Expression, dict[str, str]]
    #: The pattern's nodes that the rule does not return. Their keys are under these names.
    context: list[str]


def column_of(name: str, end: str) -> str:
    return f"{end} {name}"


def trace(
    query: SpeltOut,
    branch: tree.Branch,
    roles: Sequence[str],
    further: Sequence[Expression] = (),
    *,
    parts: bool = True,
) -> Trace:
    """The query returns the keys of ``roles``, or else ``id``, and what each test came to."""
    result = Trace(query.tree, [], {}, [])
    clauses: list[tree.Clause] = []
    carried: list[str] = []
    constants: list[tree.Item] = []

    def measure(tests: Sequence[Expression], scope: Scope) -> Iterator[tree.Item]:
        for test in tests:
            names = result.columns[test] = {}
            for part, value in measured(test, query.provenance, scope).items():
                names[part] = name = f"{part} {len(result.columns)}"
                items = [tree.Item(value, column_of(name, end)) for end in (LEAST, MOST)]
                if tree.variables_in(value):
                    yield from items
                else:
                    constants.extend(items)

    def carry(items: list[tree.Item], names: Sequence[str]) -> None:
        if items:
            clauses.append(tree.Projection("WITH", [*map(hand_on, [*names, *carried]), *items]))
            carried.extend(item.name for item in items)

    *_, last = branch.clauses
    assert isinstance(last, tree.Projection)
    context = _context(query.scope_at(branch, len(branch.clauses) - 1), last)
    for place, clause in enumerate(branch.clauses):
        before, after = query.scope_at(branch, place), query.provenance.after[clause]
        if clause is last:
            keys = (
                tree.Item(keys_of(tree.Variable(n), h), f"keys {n}") for n, h in context.items()
            )
            clause = last.but(distinct=False) if context else last
            result.context.extend(f"keys {name}" for name in context)
            clause = clause.but(items=[*last.items, *keys])
        clause = before_where(clause, before)
        if isinstance(clause, tree.Projection):
            handed = [_handed(name, grouped=is_grouping(clause)) for name in carried]
            own = [item.but(aliased=True) for item in clause.items]
            clause = clause.but(keyword="WITH", items=[*own, *handed])
        clauses.append(clause)
        conditions = query.conditions(branch.clauses[place])
        result.conditions.extend(conditions)
        tests = [t for one in conditions for t in (one.whole, *(one.parts if parts else ()))]
        carry(list(measure(tests, before | after)), [n for n in after if n[0] != "\0"])

    final = query.provenance.after[last]
    items = [tree.Item(keys_of(tree.Variable(role), final[role]), role) for role in roles]
    items = [*(items or [hand_on("id")]), *measure(further, final)]
    items += [*map(hand_on, [*result.context, *carried]), *constants]
    clauses.append(tree.Projection("RETURN", items))
    return result._replace(query=tree.Query([tree.Branch(clauses)]))


def _handed(name: str, *, grouped: bool) -> tree.Item:
    if not grouped:
        return hand_on(name)
    return tree.Item(
        tree.Call("min" if name.startswith(LEAST) else "max", [tree.Variable(name)]), name
    )


def _context(scope: Scope, last: tree.Projection) -> Mapping[str, Holds]:
    """The nodes that are still in sight at the end, if returning them too changes no match."""
    if is_grouping(last.but(distinct=False)) or (last.distinct and (last.limit or last.skip)):
        return {}
    returned = set().union(*(tree.variables_in(item.expression) for item in last.items))
    return {
        name: holds
        for name, holds in scope.items()
        if holds.has_nodes and is_plain(holds) and name not in returned
    }
