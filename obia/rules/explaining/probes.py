"""A rule's query cut short, so that it shows what some conditions came to for one node."""

from collections.abc import Mapping, Sequence

from graphstore.cypher import tree
from obia.rules.language.query import Query

_MOST_ROWS = 1000


def probe(
    query: Query, at: tree.Clause, node_id: int, columns: Mapping[str, tree.Expression]
) -> tree.Query | None:
    """Run as far as a clause's WHERE, or up to the last RETURN, and return these columns.

    None if the node cannot be told from the others there.
    """
    clauses = next(b.clauses for b in query.tree.branches if at in b.clauses)
    before = clauses[: clauses.index(at)]
    if at is not query.final_return:
        assert isinstance(at, tree.Match | tree.Projection)
        before.append(at.but(where=None))
    test = _is_node(query, _names_after(before), tree.Literal(node_id))
    if test is None:
        return None
    items = [tree.Item(_as_value(value), name) for name, value in columns.items()]
    only = tree.Projection("WITH", [], star=True, where=test)
    returned = tree.Projection("RETURN", items, limit=tree.Literal(_MOST_ROWS))
    return tree.Query([tree.Branch([*before, only, returned])])


def with_property(query: tree.Query, variable: str, name: str, value: str) -> tree.Query:
    """The query as if one variable's property had this value."""

    def change(node: tree.Node) -> tree.Node | None:
        match node:
            case tree.Property(tree.Variable(owner), key) if (owner, key) == (variable, name):
                return tree.Literal(value)
        return None

    return tree.rewrite(query, change)


def _as_value(test: tree.Expression) -> tree.Expression:
    is_pattern = isinstance(test, tree.Subquery) and test.kind == "pattern"
    return test.but(kind="EXISTS") if is_pattern else test


def _is_node(query: Query, names: set[str], node_id: tree.Literal) -> tree.Expression | None:
    subject = query.subject or query.first_variable
    if subject in names:
        return tree.Comparison([tree.Property(tree.Variable(str(subject)), "id"), node_id], ["="])
    if "id" in names:
        return tree.Comparison([tree.Variable("id"), node_id], ["="])
    for clause in query.clauses:
        match clause:
            case tree.Unwind(tree.Variable(ids), "id") if ids in names:
                return tree.Predicate("IN", node_id, tree.Variable(ids))
    return None


def _names_after(clauses: Sequence[tree.Clause]) -> set[str]:
    names: set[str] = set()
    for clause in clauses:
        if isinstance(clause, tree.Projection):
            names = {item.name for item in clause.items} | (names if clause.star else set())
        elif isinstance(clause, tree.Unwind):
            names.add(clause.variable)
        elif isinstance(clause, tree.CallSubquery):
            names |= _names_after(clause.query.branches[0].clauses)
        else:
            parts = tree.walk(clause, subqueries=False)
            names |= {
                p.variable for p in parts if isinstance(p, tree.ElementPattern) and p.variable
            }
    return names
