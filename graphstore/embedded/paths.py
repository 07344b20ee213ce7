"""A step that repeats: every trail by a recursive query, or the shortest by a search."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from graphstore.cypher import tree
from graphstore.embedded.comparison import same_element, table_of
from graphstore.embedded.frames import Frame, Outer, Variables, listed
from graphstore.embedded.search import Search
from graphstore.embedded.types import INTEGER, KEY, TABLE, Type, list_of
from graphstore.embedded.values import Value, fresh, pack, part

#: The list of the keys of the relationships that a path has used.
USED = "\0used"


class Step(NamedTuple):
    """A shared table with a row for each way to take one step, from ``start`` to ``end``."""

    table: str
    row: str
    start: Value
    end: Value
    relationships: list[Value]
    #: What each step adds to each list that the path gathers, in the order of the pattern.
    lists: Variables
    #: Whether the path is followed from its right end to its left.
    backward: bool
    #: Applies the tests that read the row being matched too, if there are any.
    test: Callable[[Frame], None] | None


class Reached(NamedTuple):
    """Where a path ends, with no properties; how many steps it took; and the lists it gathered."""

    end: Value
    steps: Value
    lists: Variables


def _place(tables: frozenset[int]) -> Value:
    """A node without properties, in two new columns."""
    kind = Type("node", ((KEY, INTEGER), (TABLE, INTEGER)), tables)
    return pack(kind, {name: Value(fresh(), INTEGER) for name in kind.keys})


def _keys(node: Value) -> list[str]:
    return [table_of(node).sql, part(node, KEY).sql]


def _columns(node: Value) -> list[str]:
    return [part(node, TABLE).sql, part(node, KEY).sql]


def trails(frame: Frame, start: Value, step: Step, bounds: tree.Bounds) -> Reached:
    """Join each row to every path from its start that uses no relationship twice."""
    outer, name, origin = frame.share(), fresh("s"), fresh()
    at, steps = _place(start.type.tables | step.end.type.tables), Value(fresh(), INTEGER)
    ids = Value(
        f"[{', '.join(part(one, KEY).sql for one in step.relationships)}]", list_of(INTEGER)
    )
    added = step.lists | {USED: ids}
    lists = {key: Value(fresh(), value.type) for key, value in added.items()}
    first = [outer.row, *_keys(start), "CAST(0 AS BIGINT)"]
    first += [f"CAST([] AS {value.type.sql})" for value in lists.values()]
    onward = Frame(frame.plan, Outer(name, origin), frame.variables)
    onward.join(step.table, same_element(at, step.start))
    if bounds[1] is not None:
        onward.filter(f"{steps} < {bounds[1]}")
    for one in step.relationships:
        onward.filter(f"NOT list_contains({lists[USED]}, {part(one, KEY)})")
    if step.test:
        onward.join(outer.table, f"{origin} = {outer.row}")
        step.test(onward)
    grown = [
        (added[key], old) if step.backward else (old, added[key]) for key, old in lists.items()
    ]
    following = [origin, *_keys(step.end), f"{steps} + 1", *(f"{a} || {b}" for a, b in grown)]
    columns = ", ".join([origin, *_columns(at), steps.sql, *map(str, lists.values())])
    frame.join(
        f"(WITH RECURSIVE {name}({columns}) AS (SELECT {', '.join(first)} FROM {outer.table} "
        f"UNION ALL {onward.select(', '.join(following))}) "
        f"SELECT * FROM {name} WHERE {steps} >= {bounds[0]})",
        f"{origin} = {outer.row}",
    )
    return Reached(at, steps, lists)


def shortest(
    frame: Frame,
    ends: tuple[Value, Value | None],
    step: Step,
    bounds: tree.Bounds,
    *,
    cycles: bool,
    every: bool,
) -> Reached:
    """Join each row to one shortest path, or to all, from its start to its end or to each node."""
    outer, (start, target) = frame.share(), ends
    group, steps = "0", Frame(frame.plan, Outer(step.table, step.row), frame.variables)
    if step.test:
        group = outer.row
        steps.join(outer.table)
        step.test(steps)
    step_columns = [
        group,
        *_keys(step.start),
        *_keys(step.end),
        part(step.relationships[0], KEY).sql,
    ]
    seed_columns = [group, *_keys(start), *(_keys(target) if target else ())]
    search = Search(
        steps.select(_integers([*step_columns, step.row])),
        f"SELECT DISTINCT {_integers(seed_columns)} FROM {outer.table}",
        target is not None,
        bounds,
        cycles,
        every,
        fresh("s"),
        fresh("s") if step.lists else None,
    )
    frame.plan.stages.append(search)
    origin, end = _place(start.type.tables), _place(start.type.tables | step.end.type.tables)
    found, length, number = fresh(), Value(fresh(), INTEGER), fresh()
    columns = [found, *_columns(origin), *_columns(end), length.sql, number]
    on = [same_element(origin, start), *[f"{found} = {group}"] * bool(step.test)]
    on += [same_element(end, target)] if target else []
    frame.join(f"{search.paths} AS {fresh('s')}({', '.join(columns)})", " AND ".join(on))
    lists = {}
    if search.members:
        path, position, row = fresh(), fresh(), fresh()
        gathered = {path: (key := fresh())}
        for name, items in step.lists.items():
            flat = f"flatten(list({items} ORDER BY {position}{' DESC' * step.backward}))"
            whole = f"coalesce({gathered.setdefault(flat, fresh())}, CAST([] AS {items.type.sql}))"
            lists[name] = Value(whole, items.type)
        frame.join(
            f"(SELECT {listed(gathered)} FROM {search.members} AS {fresh('s')}({path}, {position}, "
            f"{row}) JOIN {step.table} ON {row} = {step.row} GROUP BY {path})",
            f"{key} = {number}",
            optional=True,
            fans=False,
        )
    return Reached(end, length, dict(zip(lists, frame.store(lists.values()), strict=True)))


def _integers(columns: list[str]) -> str:
    return ", ".join(f"CAST({column} AS BIGINT) AS {fresh()}" for column in columns)
