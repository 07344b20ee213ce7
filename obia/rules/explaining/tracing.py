"""A rule's query, made to carry the values of its conditions along to each row that it returns.

Where rows are grouped, a value goes on as the least and the greatest of the group. So each
condition shows what it came to in just the matches that counted.
"""

from collections.abc import Iterator, Mapping, Sequence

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


def column_of(name: str, end: str) -> str:
    return f"{end} {name}"


class Trace:
    """``query`` returns the keys of ``roles``, or else ``id``, and what each test came to.

    With ``parts``, so it does for the tests within each condition.
    """

    def __init__(
        self,
        source: SpeltOut,
        branch: tree.Branch,
        roles: Sequence[str],
        further: Sequence[Expression],
        *,
        parts: bool,
    ) -> None:
        self._source, self._parts = source, parts
        self._constants: list[tree.Item] = []
        self.conditions: list[Condition] = []
        #: Those that have no value, each with where it stands.
        self.unmeasured: list[tuple[Expression, str]] = []
        #: For each test, the names under which its parts are returned.
        self.columns: dict[Expression, dict[str, str]] = {}

        last = branch.clauses[-1]
        assert isinstance(last, tree.Projection)
        context = _context(source.scope_at(branch, len(branch.clauses) - 1), last)
        layers = source.provenance.layers
        keys = [
            tree.Item(keys_of(tree.Variable(name), holds, layers), f"keys {name}")
            for name, holds in context.items()
        ]
        #: The columns with the keys of the pattern's nodes that the rule does not return.
        self.context = [item.name for item in keys]
        (*clauses, end), carried = self._carrying(branch)
        assert isinstance(end, tree.Projection)
        own = [item.but(aliased=True) for item in end.items]
        if keys:  # The rows are not grouped, but for DISTINCT, which they can do without.
            own = [*own[: len(last.items)], *map(hand_on, carried), *keys]
        clauses.append(end.but(keyword="WITH", items=own, distinct=end.distinct and not keys))

        final = source.provenance.after[last]
        items = [
            tree.Item(keys_of(tree.Variable(role), final[role], layers), role) for role in roles
        ]
        items = [*(items or [hand_on("id")]), *self._measure(further, final)]
        items += [*map(hand_on, [*self.context, *carried]), *self._constants]
        self.query = tree.Query([tree.Branch([*clauses, tree.Projection("RETURN", items)])])

    def _carrying(self, branch: tree.Branch) -> tuple[list[tree.Clause], list[str]]:
        """The clauses, and the names of the columns that they return besides their own."""
        source = self._source
        clauses: list[tree.Clause] = []
        carried: list[str] = []
        for place, original in enumerate(branch.clauses):
            before, after = source.scope_at(branch, place), source.provenance.after[original]
            clause = before_where(original, before)
            if isinstance(clause, tree.Projection):
                handed = [_handed(name, grouped=is_grouping(clause)) for name in carried]
                clause = clause.but(items=[*clause.items, *handed])
            elif isinstance(clause, tree.CallSubquery) and not clause.query.branches[1:]:
                inner, names = self._carrying(clause.query.branches[0])
                clause = clause.but(query=tree.Query([tree.Branch(inner)]))
                carried += names
            clauses.append(clause)
            conditions = source.conditions(original)
            self.conditions += conditions
            self.unmeasured += source.unmeasured(original)
            tests = [t for one in conditions for t in (one.whole, *one.parts * self._parts)]
            # Where an optional pattern found nothing, its tests have nothing to say.
            found = clause.where if isinstance(clause, tree.Match) and clause.optional else None
            if items := list(self._measure(tests, before | after, found)):
                kept = [name for name in (*after, *carried) if name[0] != "\0"]
                clauses.append(tree.Projection("WITH", [*map(hand_on, kept), *items]))
                carried += [item.name for item in items]
        return clauses, carried

    def _measure(
        self, tests: Sequence[Expression], scope: Scope, only: tree.Expression | None = None
    ) -> Iterator[tree.Item]:
        for test in tests:
            names = self.columns[test] = {}
            for part, value in measured(test, self._source.provenance, scope).items():
                names[part] = name = f"{part} {len(self.columns)}"
                varies = tree.variables_in(value)
                value = (
                    tree.Case(None, [tree.When([only], value)], None) if only and varies else value
                )
                items = [tree.Item(value, column_of(name, end)) for end in (LEAST, MOST)]
                if varies:
                    yield from items
                else:
                    self._constants += items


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
