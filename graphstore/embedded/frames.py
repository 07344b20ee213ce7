"""The rows of a query so far, as SQL that each clause adds to."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from graphstore.cypher import tree
from graphstore.embedded.aggregates import Gathering
from graphstore.embedded.needs import Needs
from graphstore.embedded.tables import Tables
from graphstore.embedded.types import INTEGER
from graphstore.embedded.values import Value, fresh, join_sql, pack, total

if TYPE_CHECKING:
    from graphstore.embedded.search import Search

Variables = dict[str, Value]
_COLUMN = re.compile(r"c\d+")


class Shared(NamedTuple):
    """Rows that are worked out once and read several times."""

    name: str
    sql: str


@dataclass
class Plan:
    """What the frames of one query have in common."""

    tables: Tables
    needs: Needs
    parameters: Mapping[str, Any]
    #: Compiles a subquery for a frame, with the variables that it sees.
    subquery: Callable[[Frame, Variables, tree.Subquery], Value]
    #: Raises if the query has been stopped.
    check: Callable[[], None]
    #: What has to run before the last SELECT, in order.
    stages: list[Shared | Search] = field(default_factory=list)
    #: Long lists, which go to DuckDB apart from the SQL.
    bound: dict[str, Any] = field(default_factory=dict)

    def share(self, sql: str) -> str:
        self.stages.append(Shared(name := fresh("s"), sql))
        return name


class Outer(NamedTuple):
    """The rows that a subquery is run for: a shared table, and the column that numbers them."""

    table: str
    row: str


class Frame:
    """Every column has a name of its own, and stays until the rows are grouped.

    So a value compiled for a frame holds good while the frame grows, and in its subqueries.
    """

    def __init__(self, plan: Plan, outer: Outer | None = None, variables: Variables | None = None):
        self.plan, self.outer = plan, outer
        self.source = outer.table if outer else f"(SELECT 1 AS {fresh()})"
        self.conditions: list[str] = []
        self.variables: Variables = dict(variables or {})
        #: The outer variables that no WITH takes out of sight.
        self.pinned: Variables = {}
        #: The terms that put the rows in order, if they have one, and whether they come so already.
        self.order: list[str] = []
        self.is_sorted = False
        self.is_blank = self.has_one_row = outer is None

    def select(self, columns: str = "*", tail: str = "") -> str:
        where = f" WHERE {join_sql('AND', self.conditions)}" if self.conditions else ""
        return f"SELECT {columns} FROM {self.source}{where} {tail}"

    def order_by(self) -> str:
        return f"ORDER BY {', '.join(self.order)}" if self.order else ""

    def wrap(self, columns: str = "*", tail: str = "") -> None:
        self.restart(f"({self.select(columns, tail)})")

    def restart(self, source: str) -> None:
        self.source, self.conditions, self.is_blank = source, [], False

    def filter(self, condition: str) -> None:
        if condition != "TRUE":
            self.conditions.append(condition)
            self.is_blank = False

    def add(self, sql: str) -> str:
        """A new column."""
        self.wrap(f"*, {sql} AS {(name := fresh())}")
        return name

    def store(self, values: Iterable[Value]) -> list[Value]:
        """The same values, as columns or constants."""
        columns: dict[str, str] = {}
        stored = [carry(value, lambda leaf: _stored(leaf, columns)) for value in values]
        if columns:
            self.wrap(f"*, {listed(columns)}")
        return stored

    def join(
        self, table: str, on: str = "TRUE", *, optional: bool = False, fans: bool = True
    ) -> None:
        """``fans`` is whether a row may meet several."""
        if fans:
            self.rank()
        if self.is_blank and not optional:
            self.restart(table)
            self.filter(on)
        else:
            if optional and self.conditions:
                self.wrap()
            crossed = on == "TRUE" and not optional
            self.source += (
                f" CROSS JOIN {table}" if crossed else f" {'LEFT ' * optional}JOIN {table} ON {on}"
            )
        self.is_sorted = self.is_blank = False
        self.has_one_row &= not fans

    def rank(self) -> None:
        """Make the order one column without ties, so that the rows made of one stay together."""
        if self.order and not (len(self.order) == 1 and _COLUMN.fullmatch(self.order[0])):
            self.order = [
                self.add(f"row_number() OVER ({'' if self.is_sorted else self.order_by()})")
            ]

    def unnest(self, items: Value) -> Value:
        """A row for each item of a list, in order."""
        item = Value(fresh(), items.type.item)
        if self.order and not self.is_sorted:
            self.rank()
            [items], place = self.store([items]), fresh()
            self.wrap(f"*, unnest({items}) AS {item}, unnest(range(len({items}))) AS {place}")
            self.order.append(place)
        else:
            self.wrap(f"*, unnest({items}) AS {item}")
            self.order, self.is_sorted = [self.add("row_number() OVER ()")], True
        self.has_one_row = False
        return item

    def count_through(self, start: Value, end: Value, step: Value) -> Value:
        """A row for each number of a range, which is never held as a list."""
        was_blank, number = self.is_blank, Value(fresh(), INTEGER)
        bounds = [start, end, step] if was_blank else self.store([start, end, step])
        if not was_blank and not self.order:
            self.order = [self.add("row_number() OVER ()")]
        self.join(f"generate_series({', '.join(map(str, bounds))}) AS {fresh('s')}({number})")
        self.order.append(self.add(f"{number} * sign({bounds[2]})"))
        self.is_sorted = was_blank
        return number

    def share(self) -> Outer:
        """Number the rows, and keep them for a subquery to start from."""
        row = fresh()
        outer = Outer(self.plan.share(self.select(f"*, row_number() OVER () AS {row}")), row)
        self.restart(outer.table)
        return outer

    def gather(self, inner: Frame, build: Callable[[Gathering], Value]) -> Value:
        """One value for each row, from the rows that a subquery made of it."""
        gathering = Gathering(inner.order)
        value = build(gathering)
        columns, on, tail = dict(gathering.columns), "TRUE", ""
        if inner.outer:
            on = f"{columns.setdefault(inner.outer.row, fresh())} = {inner.outer.row}"
            tail = f"GROUP BY {inner.outer.row}"
        self.join(
            f"({inner.select(listed(columns), tail)})", on, optional=bool(inner.outer), fans=False
        )
        return value

    def extend(self, inner: Frame, names: Sequence[str], *, optional: bool) -> None:
        """Join each row to those that a subquery made of it, and take some of its variables."""
        inner.rank()
        columns: dict[str, str] = {}
        self.variables |= {name: export(inner.variables[name], columns) for name in names}
        order = [columns.setdefault(term, fresh()) for term in inner.order]
        on = "TRUE"
        if inner.outer:
            on = f"{columns.setdefault(inner.outer.row, fresh())} = {inner.outer.row}"
        if order and not self.order and not self.has_one_row:
            self.order = [inner.outer.row if inner.outer else self.add("row_number() OVER ()")]
        table = f"({inner.select(listed(columns) or f'1 AS {fresh()}')})"
        self.join(table, on, optional=optional, fans=not inner.has_one_row)
        self.order += order


def listed(columns: Mapping[str, str]) -> str:
    return ", ".join(f"{sql} AS {name}" for sql, name in columns.items())


def carry(value: Value, move: Callable[[Value], Value]) -> Value:
    """Move a value to new columns: field by field if it can be, so unread ones cost nothing."""
    if value.total:
        return total(*map(move, value.total))
    if value.parts is None or value.kind in ("map", "point"):
        return move(value)
    return pack(value.type, {name: carry(field, move) for name, field in value.parts.items()})


def export(value: Value, columns: dict[str, str]) -> Value:
    """The value outside a subquery that selects ``columns``, which this adds to."""

    def move(leaf: Value) -> Value:
        return Value(columns.setdefault(leaf.sql, fresh()), leaf.type, may_be_nan=leaf.may_be_nan)

    return carry(value, move)


def _stored(leaf: Value, columns: dict[str, str]) -> Value:
    if leaf.constant is not ... or _COLUMN.fullmatch(leaf.sql):
        return leaf
    return export(leaf._replace(parts=None), columns)
