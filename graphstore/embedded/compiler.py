"""A query's tree as SQL, clause by clause."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from graphstore.cypher import tree
from graphstore.cypher.guard import aggregates_in
from graphstore.cypher.outline import imports_of
from graphstore.embedded.decoding import returned_sql
from graphstore.embedded.expressions import Evaluator
from graphstore.embedded.frames import Frame, Outer, Plan, Variables
from graphstore.embedded.lists import range_bounds
from graphstore.embedded.matching import Matcher
from graphstore.embedded.needs import needs_of
from graphstore.embedded.patterns import Pattern
from graphstore.embedded.projection import group, project
from graphstore.embedded.tables import Tables, Widen
from graphstore.embedded.types import NULL, Type, list_of, unify
from graphstore.embedded.values import (
    LINE,
    Value,
    boolean,
    coerce,
    dispatch,
    fresh,
    is_null,
    let,
    list_literal,
    null,
    unless,
    unsupported,
)
from graphstore.errors import CypherError

_MOST_CLAUSES = 150
_LONGEST_SQL = 3_000_000


class Compiled(NamedTuple):
    """``sql`` has a column for each of ``columns``, and reads what the plan's stages make."""

    plan: Plan
    sql: str
    columns: dict[str, Type]


def compile_query(
    query: tree.Query,
    parameters: Mapping[str, Any],
    tables: Callable[..., Tables],
    check: Callable[[], None],
) -> Compiled:
    """``tables(wide=...)`` gives the graph, and ``check`` raises if the query has been stopped."""
    if sum(isinstance(node, tree.Clause) for node in tree.walk(query)) > _MOST_CLAUSES * len(
        query.branches
    ):
        raise unsupported(f"a query of over {_MOST_CLAUSES} clauses", line=query.line)
    try:
        try:
            return _compile(
                query, Plan(tables(wide=False), needs_of(query), parameters, _subquery, check)
            )
        except Widen:
            return _compile(
                query, Plan(tables(wide=True), needs_of(query), parameters, _subquery, check)
            )
    except RecursionError:
        raise CypherError("The query is nested too deeply.", query.line) from None


def _compile(query: tree.Query, plan: Plan) -> Compiled:
    frame, names = _query(plan, query, None, lambda branch: Frame(plan))
    values = {name: frame.variables[name] for name in names}
    columns = ", ".join(f"{sql} AS {fresh()}" for v in values.values() for sql in returned_sql(v))
    sql = frame.select(columns, "" if frame.is_sorted else frame.order_by())
    if len(sql) + sum(len(getattr(stage, "sql", "")) for stage in plan.stages) > _LONGEST_SQL:
        raise unsupported("a query this large", "Pass long lists as parameters.", query.line)
    return Compiled(plan, sql, {name: value.type for name, value in values.items()})


def _query(
    plan: Plan,
    query: tree.Query,
    outer: Outer | None,
    start: Callable[[tree.Branch], Frame],
    *,
    as_set: bool = False,
) -> tuple[Frame, list[str]]:
    """The rows and the columns of a query. With ``as_set``, only whether there is a row counts."""
    branches = [_branch(start(branch), branch, as_set=as_set) for branch in query.branches]
    if len(branches) == 1:
        return branches[0]
    names = branches[0][1]
    for branch, (_, others) in zip(query.branches, branches, strict=True):
        if sorted(others) != sorted(names):
            raise CypherError("Each part of a UNION has to return the same names.", branch.line)
    values = [Value(fresh(), unify(f.variables[name].type for f, _ in branches)) for name in names]
    number, rank, row, selects = fresh(), fresh(), fresh(), []
    for index, (frame, _) in enumerate(branches):
        frame.rank()
        columns = [
            f"{coerce(frame.variables[n], v.type)} AS {v}"
            for n, v in zip(names, values, strict=True)
        ]
        columns += [f"{index} AS {number}", f"{(frame.order or ['0'])[0]} AS {rank}"]
        selects.append(frame.select(", ".join([*columns, f"{outer.row if outer else 0} AS {row}"])))
    union = Frame(plan, outer)
    union.join(f"({' UNION ALL '.join(selects)})", f"{row} = {outer.row}" if outer else "TRUE")
    union.order = [number, rank]
    if query.distinct:
        values, _ = group(union, values, {})
    union.variables = dict(zip(names, values, strict=True))
    return union, names


def _branch(frame: Frame, branch: tree.Branch, *, as_set: bool) -> tuple[Frame, list[str]]:
    names: list[str] = []
    for index, clause in enumerate(branch.clauses):
        earlier = LINE.set(clause.line)
        try:
            if isinstance(clause, tree.Match):
                _match(frame, clause, _readers(branch.clauses[index + 1 :], as_set=as_set))
            elif isinstance(clause, tree.Unwind):
                _unwind(frame, clause)
            elif isinstance(clause, tree.CallSubquery):
                _call(frame, clause)
            else:
                assert isinstance(clause, tree.Projection)
                names = project(frame, clause)
        except CypherError as error:
            error.line = error.line or clause.line
            raise
        finally:
            LINE.reset(earlier)
    return frame, names if isinstance(branch.clauses[-1], tree.Projection) else []


def _readers(clauses: Sequence[tree.Clause], *, as_set: bool) -> Sequence[tree.Clause] | None:
    """The clauses up to one that drops repeated rows, if none before it could tell them."""
    for count, clause in enumerate(clauses, 1):
        if tree.is_random(clause) or isinstance(clause, tree.CallSubquery):
            return None
        if isinstance(clause, tree.Projection):
            calls = [call for item in clause.items for call in aggregates_in(item)]
            if not all(call.distinct or tree.calls(call, "min", "max") for call in calls):
                return None
            if calls or clause.distinct:
                return clauses[:count]
            if clause.skip or clause.limit:
                return None
    return clauses if as_set else None


def _inner(frame: Frame, variables: Variables, node: tree.Node) -> tuple[Outer | None, Variables]:
    """Where a subquery starts. One that reads nothing of the rows is run once, not for each."""
    read = tree.variables_in(node)
    starred = any(isinstance(one, tree.Projection) and one.star for one in tree.walk(node))
    seen = {
        name: v for name, v in variables.items() if name in read or (starred and name[0] != "\0")
    }
    if all(value.constant is not ... for value in seen.values()) and not tree.is_random(node):
        return None, seen
    return frame.share(), seen


def _match(frame: Frame, clause: tree.Match, readers: Sequence[tree.Clause] | None) -> None:
    pattern = Pattern(clause.paths, clause.where, list(frame.variables), frame.plan.tables.scene)
    if clause.optional:
        for path in clause.paths:
            parts = {getattr(part, "variable", None) for part in (*path.nodes, *path.links)}
            if path.variable and parts <= frame.variables.keys():
                # Neo4j gives it a value even where the match fails.
                raise unsupported("an optional path made only of earlier variables", line=path.line)
        inner = Frame(frame.plan, *_inner(frame, frame.variables, clause))
        Matcher(inner, pattern, readers).match()
        frame.extend(inner, [name for name in pattern.declared if name[0] != "\0"], optional=True)
    else:
        Matcher(frame, pattern, readers).match()


def _unwind(frame: Frame, clause: tree.Unwind) -> None:
    if clause.variable in frame.variables:
        raise CypherError(f"{clause.variable} is already the name of something else.")
    evaluator, source = Evaluator(frame), clause.source
    if (
        isinstance(source, tree.Call)
        and tree.calls(source, "range")
        and len(source.arguments) in (2, 3)
    ):
        item = frame.count_through(*range_bounds(*map(evaluator.value, source.arguments)))
    else:
        items = dispatch([evaluator.value(source)], _as_list)
        item = frame.unnest(null(list_of(NULL)) if items.type == NULL else items)
    frame.variables[clause.variable] = item


def _as_list(value: Value) -> Value:
    if value.kind == "list":
        return value
    return let([value], lambda one: unless(is_null(one), list_literal([one])))


def _call(frame: Frame, clause: tree.CallSubquery) -> None:
    imported: dict[tree.Branch, Variables] = {}
    for branch in clause.query.branches:
        names, first = imports_of(clause, branch, frame.variables), branch.clauses[0]
        if missing := [name for name in names if name not in frame.variables]:
            raise CypherError(f"Variable {missing[0]} is not in scope.")
        imported[branch] = {name: frame.variables[name] for name in names}
        if clause.imports is None and names and not _only_imports(first):
            raise CypherError(
                "The first WITH of CALL { } only names outer variables. Add a second for the rest.",
                first.line,
            )
        last = branch.clauses[-1]
        for item in last.items if isinstance(last, tree.Projection) else ():
            name = item.expression.name if isinstance(item.expression, tree.Variable) else ""
            if clause.optional and name in names and frame.variables[name].type.is_element:
                # Where there is no row, Neo4j gives a node that does not exist, and not null.
                raise unsupported(f"OPTIONAL CALL that returns the outer {name}", line=item.line)
            if not item.aliased and not name:
                raise CypherError(
                    f"Give {item.name[:40]} a name with AS: CALL needs one.", item.line
                )
    everything = {name: value for one in imported.values() for name, value in one.items()}
    outer, seen = _inner(frame, everything, clause)

    def start(branch: tree.Branch) -> Frame:
        inner = Frame(frame.plan, outer, {n: v for n, v in imported[branch].items() if n in seen})
        inner.pinned = {} if clause.imports is None else dict(inner.variables)
        return inner

    rows, names = _query(frame.plan, clause.query, outer, start)
    if taken := [name for name in names if name in frame.variables]:
        raise CypherError(f"{taken[0]} is already a name outside this subquery.")
    frame.extend(rows, names, optional=clause.optional)


def _only_imports(clause: tree.Clause) -> bool:
    assert isinstance(clause, tree.Projection)
    plain = all(item.hands_on for item in clause.items)
    return plain and not clause.distinct and len(clause.children) == len(clause.items)


def _subquery(frame: Frame, variables: Variables, node: tree.Subquery) -> Value:
    if node.kind in ("pattern", "shortest"):
        match = node.query.branches[0].clauses[0]
        named = (
            one.variable
            for one in tree.walk(match, subqueries=False)
            if isinstance(one, tree.ElementPattern)
        )
        if new := [name for name in named if name and name not in variables]:
            raise CypherError(f"A pattern here cannot bring in {new[0]}. Write EXISTS {{ ... }}.")
    if node.kind == "comprehension" and aggregates_in(node.query):
        raise CypherError("An aggregate cannot stand within a pattern comprehension.")
    outer, seen = _inner(frame, variables, node)

    def start(branch: tree.Branch) -> Frame:
        inner = Frame(frame.plan, outer, seen)
        inner.pinned = seen
        return inner

    exists = node.kind in ("EXISTS", "pattern")
    rows, names = _query(frame.plan, node.query, outer, start, as_set=exists)
    if exists or node.kind == "COUNT":
        count = frame.gather(rows, lambda gathering: gathering.count())
        return boolean(f"{count} > 0") if exists else count
    if len(names) != 1:
        raise CypherError("COLLECT { } has to end by returning one column.")
    items = frame.gather(rows, lambda gathering: gathering.collect(rows.variables[names[0]]))
    path = node.query.branches[0].clauses[0].children[0]
    if node.kind == "shortest" and getattr(path, "selector", "") == "shortestPath":
        return Value(f"list_extract({items}, 1)", items.type.item)
    return items
