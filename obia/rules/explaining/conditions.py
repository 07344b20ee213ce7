"""A rule's query with every condition out in the open, where its values can be asked for."""

from collections.abc import Iterator, Mapping
from itertools import count, pairwise
from typing import Any, NamedTuple

from graphstore.cypher import tree
from graphstore.cypher.guard import aggregates_in
from obia.model.provenance import Provenance, Scope, provenance_of
from obia.rules.language.query import Expression, Query

# These only say which node is meant.
_KEYS = ("scene", "id")


class Condition(NamedTuple):
    """``parts`` are the tests within an OR, a NOT or a chain such as ``a < b < c``."""

    whole: Expression
    parts: tuple[Expression, ...]

    @classmethod
    def of(cls, whole: Expression) -> "Condition":
        parts = tuple(_tests_in(whole))
        is_plain = len(parts) == 1 and (parts[0].node is whole.node or not parts[0].sides())
        return cls(whole, () if is_plain else parts)


class SpeltOut:
    """The query with no ``*``, and with what its patterns test moved into their WHERE."""

    def __init__(self, query: Query, root: tree.Query) -> None:
        self._query, self._before = query, provenance_of(root, query.layers)
        self._taken = tree.variables_in(root)
        self._moved: dict[tree.Clause, list[Expression]] = {}
        self.tree = tree.rewrite(root, self._change)
        self.provenance = Provenance(self.tree, query.layers)

    def conditions(self, clause: tree.Clause) -> list[Condition]:
        """Those of a clause's own WHERE and patterns."""
        found = self._moved[clause] if clause in self._moved else self._query.conditions(clause)
        return [Condition.of(one) for one in found]

    def unmeasured(self, clause: tree.Clause) -> Iterator[tuple[Expression, str]]:
        """The conditions within a clause that hold of no one row, each with where it stands."""
        if isinstance(clause, tree.CallSubquery) and clause.query.branches[1:]:
            for inner in (one for branch in clause.query.branches for one in branch.clauses):
                yield from ((one.whole, "in one part of a UNION") for one in self.conditions(inner))
        for path in clause.paths if isinstance(clause, tree.Match) else ():
            for part in tree.walk(path, subqueries=False):
                if isinstance(part, tree.Path | tree.ElementPattern):
                    yield from ((one, "along the path") for one in self._query.conditions(part))

    def scope_at(self, branch: tree.Branch, at: int) -> Scope:
        """The variables that the clause at this place starts from."""
        return self.provenance.after[branch.clauses[at - 1]] if at else {}

    def _change(self, node: tree.Node) -> tree.Node | None:
        if isinstance(node, tree.Subquery) and node.kind == "pattern":
            return tree.rewrite_children(node.but(kind="EXISTS"), self._change)
        if isinstance(node, tree.Projection) and node.star:
            named = {item.name for item in node.items}
            handed = [name for name in self._before.after[node] if name not in named]
            if handed or named:
                own = tree.rewrite_children(node, self._change)
                return own.but(star=False, items=[*map(hand_on, handed), *own.items])
        if not isinstance(node, tree.Match):
            return None
        tests: list[Expression] = []
        clause = tree.rewrite_children(node, self._change)
        paths = [path if path.selector else self._bared(path, tests) for path in clause.paths]
        tests += self._query.conditions(clause)
        nodes = [test.node for test in tests]
        where = tree.Logic("AND", nodes) if nodes[1:] else next(iter(nodes), None)
        clause = clause.but(paths=paths, where=where)
        self._moved[clause] = tests
        return clause

    def _bared(self, path: tree.Path, tests: list[Expression]) -> tree.Path:
        def bared(element: Any) -> Any:
            if isinstance(element, tree.Repetition) or getattr(element, "length", None):
                return element
            given = element.properties or tree.MapOf([], [])
            entries = dict(zip(given.keys, given.values, strict=True))
            kept = {key: entries.pop(key) for key in _KEYS if key in entries}
            if not (entries or element.where):
                return element
            name = element.variable or self._fresh(element)
            for key, value in entries.items():
                text = f"{name}.{key} = {Expression(self._query.text, value).text}"
                tests.append(_comparison(text, tree.Property(tree.Variable(name), key), "=", value))
            tests.extend(self._query.conditions(element))
            keys = tree.MapOf([*kept], [*kept.values()]) if kept else None
            return element.but(variable=name, properties=keys, where=None)

        return path.but(nodes=[*map(bared, path.nodes)], links=[*map(bared, path.links)])

    def _fresh(self, element: tree.ElementPattern) -> str:
        stem = element.labels.name.lower() if isinstance(element.labels, tree.Label) else "other"
        names = (f"{stem}{number if number > 1 else ''}" for number in count(1))
        name = next(name for name in names if name not in self._taken)
        self._taken.add(name)
        return name


def hand_on(name: str) -> tree.Item:
    return tree.Item(tree.Variable(name), name, aliased=False)


def before_where(clause: tree.Clause, scope: Scope) -> tree.Clause:
    """The clause with all that its WHERE reads still in sight, though a WITH would drop it."""
    if not isinstance(clause, tree.Projection) or not clause.where or is_grouping(clause):
        return clause
    dropped = tree.variables_in(clause.where) & scope.keys() - {i.name for i in clause.items}
    return clause.but(items=[*clause.items, *map(hand_on, sorted(dropped))])


def is_grouping(clause: tree.Projection) -> bool:
    return clause.distinct or any(aggregates_in(item) for item in clause.items)


def measured(test: Expression, provenance: Provenance, scope: Scope) -> Mapping[str, Any]:
    """What to ask for of a test: whether it ``held``, and its ``left`` and ``right`` sides."""
    sides = test.sides()
    if any((held := provenance.of(side, scope)).has_nodes or held.ends for side in sides):
        sides = ()
    match test.node:
        case tree.Unary("IS NULL" | "IS NOT NULL", tree.Property() as value):
            sides = (value,)
    return dict(zip(("held", "left", "right"), (as_value(test.node), *sides), strict=False))


def as_value(test: tree.Expression) -> tree.Expression:
    is_pattern = isinstance(test, tree.Subquery) and test.kind == "pattern"
    return test.but(kind="EXISTS") if is_pattern else test


def _tests_in(test: Expression) -> Iterator[Expression]:
    match test.node:
        case tree.Logic(_, operands):
            for operand in operands:
                yield from _tests_in(test._replace(node=operand))
        case tree.Unary("NOT", operand):
            yield from _tests_in(test._replace(node=operand))
        case tree.Comparison(operands, operators) if operators[1:]:
            for (left, right), operator in zip(pairwise(operands), operators, strict=True):
                texts = [test._replace(node=side).text for side in (left, right)]
                yield _comparison(f" {operator} ".join(texts), left, operator, right)
        case _:
            yield test


def _comparison(text: str, left: tree.Expression, sign: str, right: tree.Expression) -> Expression:
    node = tree.Comparison([left, right], [sign])
    node.end = len(text)
    return Expression(text, node)
