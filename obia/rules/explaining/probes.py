"""A rule's query cut short, so that it shows what some conditions came to for one node."""

from collections.abc import Collection, Mapping

from graphstore.cypher import tree
from obia.model.provenance import NOTHING, Holds
from obia.rules.explaining.conditions import SpeltOut, before_where

_MOST_ROWS = 1000


def probe(
    query: SpeltOut, at: tree.Clause, node_id: int, columns: Mapping[str, tree.Expression]
) -> tree.Query | None:
    """Run as far as a clause's WHERE, or up to the last RETURN, and return these columns.

    None if the node cannot be told from the others there.
    """
    branch = next(branch for branch in query.tree.branches if at in branch.clauses)
    place = branch.clauses.index(at)
    before = branch.clauses[:place]
    if at is not branch.clauses[-1]:
        before.append(before_where(at, query.scope_at(branch, place)).but(where=None))
    scope = query.scope_at(branch, len(before))
    sources = query.provenance.after[branch.clauses[-1]].get("id", NOTHING).ids
    patterns, wanted = {source.pattern for source in sources}, tree.Literal(node_id)
    names = sorted(_leading_to_id(branch.clauses[len(before) :]) & scope.keys())
    tests = [t for n in names for t in _is_node(tree.Variable(n), scope[n], patterns, wanted)]
    if not sources and "id" in names:
        tests = [tree.Comparison([tree.Variable("id"), wanted], ["="])]
    if not tests:
        return None
    only = tree.Projection("WITH", [], star=True, where=_either(tests))
    items = [tree.Item(value, name) for name, value in columns.items()]
    returned = tree.Projection("RETURN", items, limit=tree.Literal(_MOST_ROWS))
    return tree.Query([tree.Branch([*before, only, returned])])


def as_it_was(
    query: tree.Query, variables: Collection[str], later: Mapping[str, Collection[str]]
) -> tree.Query:
    """The query over the classes that its rule saw: those that ``later`` rules overrode.

    ``later`` names them by scheme. ``variables`` are the nodes that have those schemes.
    """

    def change(node: tree.Node) -> tree.Node | None:
        match node:
            case tree.Property(tree.Variable(name), scheme) if name in variables:
                if rules := later.get(scheme):
                    rule, was = (node.but(name=f"{scheme}_{x}") for x in ("rule", "runner_up"))
                    since = tree.Predicate("IN", rule, tree.ListOf([*map(tree.Literal, rules)]))
                    return tree.Case(None, [tree.When([since], was)], node)
        return None

    return tree.rewrite(query, change)


def _leading_to_id(clauses: list[tree.Clause]) -> set[str]:
    """The variables, of those before these clauses, that the column ``id`` is made from."""
    names = {"id"}
    for clause in reversed(clauses):
        if isinstance(clause, tree.Projection):
            used = [item.expression for item in clause.items if item.name in names]
            names = set().union(*map(tree.variables_in, used))
        elif isinstance(clause, tree.Unwind) and clause.variable in names:
            names = names - {clause.variable} | tree.variables_in(clause.source)
    return names


def _is_node(
    value: tree.Expression, holds: Holds, patterns: Collection[tree.Node], wanted: tree.Literal
) -> list[tree.Expression]:
    """Tests, any of which says that a value is the node or its id, or has that within it."""
    tests: list[tree.Expression] = []
    for sources, own in (holds.nodes, tree.Property(value, "id")), (holds.ids, value):
        if any(source.pattern in patterns for source in sources):
            tests.append(tree.Comparison([own, wanted], ["="]))
    if holds.path:
        value, holds = tree.Call("nodes", [value]), Holds(item=Holds(nodes=holds.path))
    if holds.item and (inner := _is_node(tree.Variable("an item"), holds.item, patterns, wanted)):
        tests.append(tree.Comprehension("any", "an item", value, _either(inner), None))
    for key, entry in holds.entries.items():
        tests += _is_node(tree.Property(value, key), entry, patterns, wanted)
    return tests


def _either(tests: list[tree.Expression]) -> tree.Expression:
    return tree.Logic("OR", tests) if tests[1:] else tests[0]
