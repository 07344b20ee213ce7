"""The graph's tables as SQL sees them, and the columns that one query reads of them."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

import pyarrow as pa

from graphstore.columns import stored_type
from graphstore.embedded.types import END, INTEGER, KEY, NULL, START, TABLE, Type, of_column, unify
from graphstore.embedded.values import Value, coerce, fresh, literal, null, pack
from graphstore.graph import EdgeKey, Graph
from graphstore.style import POINT, Style

#: A relationship's key is its row, with its table's number in the bits above these.
ROW_BITS = 40
#: The column of an edge table that numbers its rows.
ROW = "\0row"


class Widen(Exception):
    """A query reads a property that was not foreseen: compile it again with all of them."""


class Crossing(NamedTuple):
    """An edge table, followed from its source or else from its target."""

    table: int
    near: int
    far: int
    forward: bool


class Tables:
    """Node tables are numbered first, then edge tables.

    ``tags`` gives, by label, the values of its class property that each further label stands for.
    """

    def __init__(
        self,
        graph: Graph,
        scene: str,
        style: Style | None,
        tags: Mapping[str, Mapping[str, Sequence[str]]],
        *,
        wide: bool,
    ) -> None:
        self.graph, self.scene, self.style, self.tags = graph, scene, style, tags
        self.parts: list[str | EdgeKey] = [*graph.labels, *graph.edge_keys]
        self.nodes = frozenset(range(len(graph.labels)))
        self.edges = frozenset(range(len(graph.labels), len(self.parts)))
        #: By table, the name in SQL of each column that is read.
        self.read: dict[int, dict[str, str]] = {}
        self._wide = wide

    def label(self, table: int) -> str:
        """A node table's label, or an edge table's type."""
        part = self.parts[table]
        return part.type if isinstance(part, EdgeKey) else part

    def ends(self, table: int) -> tuple[int, int]:
        key = self.parts[table]
        assert isinstance(key, EdgeKey)
        return self.parts.index(key.source), self.parts.index(key.target)

    def has(self, table: int, name: str) -> bool:
        """Whether a table has a column for this property."""
        keys = ("id", "scene") if table in self.nodes else ("source", "target")
        return name not in keys and self.graph.schema(self.parts[table]).get_field_index(name) >= 0

    def property_names(self, tables: Iterable[int]) -> set[str]:
        names = {
            n for t in tables for n in self.graph.schema(self.parts[t]).names if self.has(t, n)
        }
        for table in self.nodes.intersection(tables):
            names |= {"id", "scene", POINT} if self.has_point(table) else {"id", "scene"}
        return names

    def has_point(self, table: int) -> bool:
        names = self.graph.schema(self.parts[table]).names
        return table in self.nodes and self.style is not None and self.style.has_point(names)

    def carried(self, names: frozenset[str]) -> frozenset[str]:
        """The columns that these properties and the further labels come from."""
        if self._wide:
            return frozenset(self.property_names(self.nodes | self.edges))
        if self.style is None:
            return names
        point = self.style.point if POINT in names else None
        return names.union(point or (), (self.style.tags[label] for label in self.tags))

    def element_type(
        self, kind: str, tables: Collection[int], names: frozenset[str], **more: Type
    ) -> Type:
        fields = {TABLE: INTEGER, KEY: INTEGER, **more}
        for name in names:
            if kinds := [self._type(table, name) for table in tables if self.has(table, name)]:
                fields[name] = unify(kinds)
        return Type(kind, tuple(sorted(fields.items())), frozenset(tables), names)

    def _type(self, table: int, name: str) -> Type:
        field = self.graph.schema(self.parts[table]).field(name)
        return NULL if pa.types.is_null(field.type) else of_column(stored_type(field))

    def column(self, table: int, name: str) -> str:
        read = self.read.setdefault(table, {})
        return read.setdefault(name, f"p{len(read)}")

    def _row(self, table: int, kind: Type) -> dict[str, Value]:
        """The fields of one table's nodes or relationships."""
        if table in self.nodes:
            key = self.column(table, "id")
        else:
            key = f"{self.column(table, ROW)} + {table << ROW_BITS}"
        row = {TABLE: literal(table), KEY: Value(key, INTEGER)}
        for name in kind.keys:
            if self.has(table, name) and self._type(table, name) != NULL:
                row[name] = Value(self.column(table, name), self._type(table, name))
        return row

    def scan_nodes(self, kind: Type) -> tuple[str, Value]:
        """A subquery of all the nodes of a type, and the node in each of its rows."""
        rows = [([self._row(table, kind)], f"t{table}") for table in sorted(kind.tables)]
        sql, [node] = _stacked([kind], rows)
        return sql, node

    def scan_edges(
        self, crossings: Sequence[Crossing], names: frozenset[str], ends: frozenset[str] | None
    ) -> tuple[str, list[Value]]:
        """A subquery of relationships: each one, its near node's key and its far node's.

        With ``ends``, a relationship carries its two nodes, and they carry those properties.
        """
        tables = {crossing.table for crossing in crossings}
        more = {}
        for side, field in enumerate((START, END) if ends is not None else ()):
            more[field] = self.element_type(
                "node", {self.ends(t)[side] for t in tables}, ends or frozenset()
            )
        kinds = [self.element_type("relationship", tables, names, **more)]
        for sides in ({c.near for c in crossings}, {c.far for c in crossings}):
            kinds.append(self.element_type("node", sides, frozenset()))
        rows = []
        for table, near, far, forward in crossings:
            keys = [self.column(table, "source"), self.column(table, "target")]
            row, source = self._row(table, kinds[0]), f"t{table}"
            for side, (field, kind) in enumerate(more.items()):
                one = self.element_type("node", [self.ends(table)[side]], kind.names)
                scan, row[field] = self.scan_nodes(one)
                source += f" JOIN {scan} ON {(row[field].parts or {})[KEY]} = {keys[side]}"
            if not forward and Crossing(table, far, near, True) in crossings and near == far:
                source += f" WHERE {keys[0]} <> {keys[1]}"  # A loop matches once, not each way.
            pair = zip((near, far), keys if forward else keys[::-1], strict=True)
            nodes = [{TABLE: literal(at), KEY: Value(key, INTEGER)} for at, key in pair]
            rows.append(([row, *nodes], source))
        return _stacked(kinds, rows)


def _stacked(
    kinds: Sequence[Type], rows: Sequence[tuple[Sequence[Mapping[str, Value]], str]]
) -> tuple[str, list[Value]]:
    """Tables one under the other, with a column for each field of each type."""
    columns = [{n: Value(fresh(), t, may_be_nan=False) for n, t in kind.fields} for kind in kinds]
    for kind, fields in zip(kinds, columns, strict=True):
        if len(kind.tables) == 1:
            fields[TABLE] = literal(min(kind.tables))
    selects = []
    for values, source in rows or [([{}] * len(kinds), "(SELECT 1) WHERE FALSE")]:
        listed = [
            f"{coerce(given.get(name, null()), column.type)} AS {column}"
            for given, fields in zip(values, columns, strict=True)
            for name, column in fields.items()
            if column.constant is ...
        ]
        selects.append(f"SELECT {', '.join(listed)} FROM {source}")
    return f"({' UNION ALL '.join(selects)})", list(map(pack, kinds, columns))
