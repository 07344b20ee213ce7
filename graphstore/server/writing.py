"""The statements that write one scene's nodes and edges, in batches of bounded size."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from graphstore.columns import properties, stored_batches
from graphstore.cypher import quote_name
from graphstore.errors import GraphStoreError, LostLinksWarning, ServerMemoryError
from graphstore.graph import EdgeKey, Graph
from graphstore.server.link import Link, Rows
from graphstore.style import OWNED, POINT, WAITING, Style

#: Transactions that the server may run side by side.
Batches = Iterator[Callable[[], None]]
#: The further labels of some nodes, each with the values that give it.
Tags = Mapping[str, Sequence[str]]

# Larger transactions cost the server more in collecting garbage than they save.
_BATCH_VALUES, _BATCH_ROWS = 60_000, 4000
# To commit a change to a node of 150 properties, Neo4j 5 counts about 100 kB of its heap.
_CHANGED_ROWS = 500
_EACH_ROW = "UNWIND range(0, size($columns[0]) - 1) AS row"


class Writer:
    """Every statement is confined to nodes that a store made for this scene."""

    def __init__(self, link: Link, scene: str, style: Style) -> None:
        self._link, self._scene, self._style = link, scene, style

    def run(self, batches: Iterable[Callable[[], None]], *at_once: int) -> None:
        for _ in self._link.in_order(batches, *at_once):
            pass

    def create_nodes(self, graph: Graph, label: str, names: Sequence[str], tags: Tags) -> Batches:
        revived = pa.array(self._revive(graph, label), pa.int64())
        names, values, tagging = self._values(graph, label, names, tags)
        entries = f"{{scene: $scene, id: $columns[0][row]{''.join(f', {v}' for v in values)}}}"
        create = f"{_EACH_ROW} CREATE (n:{quote_name(label)}:{OWNED} {entries}){tagging}"
        update = f"{_EACH_ROW} {_seek(label, '$columns[0][row]')} SET n = {entries}{tagging}"
        for table in self._nodes(graph, label, names, tags):
            old = pc.is_in(table.column(0), revived)
            yield from self._batches(create, table.filter(pc.invert(old)), label, once=True)
            yield from self._batches(update, table.filter(old), label, _CHANGED_ROWS)

    def set_properties(
        self, graph: Graph, label: str, names: Sequence[str], tags: Tags, untag: Collection[str]
    ) -> Batches:
        """A property that the graph lacks is removed, as are the labels in ``untag``."""
        stored = properties(graph, label)
        absent = [f"{quote_name(name)}: null" for name in names if name not in stored]
        names, values, tagging = self._values(graph, label, [n for n in names if n in stored], tags)
        untagging = "".join(f" REMOVE n:{quote_name(tag)}" for tag in untag)
        cypher = (
            f"{_EACH_ROW} {_seek(label, '$columns[0][row]')} "
            f"SET n += {{{', '.join([*values, *absent])}}}{untagging}{tagging}"
        )
        for table in self._nodes(graph, label, names, tags):
            yield from self._batches(cypher, table, label, _CHANGED_ROWS)

    def create_edges(self, graph: Graph, key: EdgeKey) -> Batches:
        """A batch looks up each of its nodes once, and its edges name their ends by place."""
        names = properties(graph, key)
        values = ", ".join(_entries(names, 2))
        found = [
            f"UNWIND $ids[{side}] AS id {_seek(label, 'id')} WITH {'sources, ' * side}n, id "
            f"ORDER BY id WITH {'sources, ' * side}collect(n) AS {end} "
            f"WHERE size({end}) = size($ids[{side}])"
            for side, (end, label) in enumerate((("sources", key.source), ("targets", key.target)))
        ]
        cypher = (
            f"{' '.join(found)} {_EACH_ROW} "
            "WITH sources[$columns[0][row]] AS a, targets[$columns[1][row]] AS b, row "
            f"CREATE (a)-[:{quote_name(key.type)} {{{values}}}]->(b)"
        )
        if graph.count(key):
            table = pa.concat_tables(stored_batches(graph, key, ["source", "target", *names]))
            order = pc.sort_indices(table["source"])
            table = table.combine_chunks()
            for start in _far_apart(range(0, len(order), _BATCH_ROWS)):
                rows = table.take(order[start : start + _BATCH_ROWS])
                yield partial(self._send, cypher, rows, key.type, once=True, ends=2)

    def delete_edges(self, key: EdgeKey) -> None:
        edges = f"MATCH (n)-[t:{quote_name(key.type)}]->{_node(key.target, 'b')} DELETE t"
        # One batch at a time, as two would lock the same nodes.
        self.run(self._each(key.source, edges), 1)

    def delete_nodes(self, label: str, tags: Collection[str]) -> None:
        """Delete nodes whose edges are gone; those that a user has linked to are set aside."""
        labels = ":".join(map(quote_name, [label, *tags]))
        aside = f"REMOVE n:{labels} SET n:{WAITING}, n.stored_label = $label"
        self._until_none(f"{_node(label)} WHERE EXISTS {{ (n)--() }}", aside, label=label)
        self.run(self._each(label, "DETACH DELETE n"))

    def has_waiting(self) -> bool:
        return bool(self._write(f"MATCH {_node(WAITING)} RETURN 1 LIMIT 1"))

    def delete_waiting(self) -> None:
        """Delete the nodes that were set aside and found no successor."""
        [[links]] = self._write(f"MATCH {_node(WAITING)}-[r]-() RETURN count(DISTINCT r)")
        self._until_none(_node(WAITING), "DETACH DELETE n")
        if links:
            warnings.warn(
                f"Nodes of {self._scene} that no longer exist had {links} of your own "
                "relationships, which went with them. Your nodes are unchanged.",
                LostLinksWarning,
                stacklevel=2,
            )

    def _values(
        self, graph: Graph, label: str, names: Sequence[str], tags: Tags
    ) -> tuple[list[str], list[str], str]:
        """The columns to send, the entries of a node's map, and the clauses that tag it."""
        names, point = list(names), self._style.point or ()
        has_point = self._style.has_point(graph.schema(label).names) and {*point} & {*names}
        names = list(dict.fromkeys(["id", *names, *(point if has_point else ())]))
        values = _entries(names[1:], 1)
        if has_point:
            lon, lat = (f"$columns[{names.index(name)}][row]" for name in point)
            values.append(f"{POINT}: point({{longitude: {lon}, latitude: {lat}}})")
        tagging = "".join(
            f" FOREACH (_ IN CASE $columns[-1][row] WHEN {place} THEN [1] ELSE [] END"
            f" | SET n:{quote_name(tag)})"
            for place, tag in enumerate(tags)
        )
        return names, values, tagging

    def _nodes(self, graph: Graph, label: str, names: list[str], tags: Tags) -> Iterator[pa.Table]:
        """These columns and then, if there are tags, the place of each node's among them."""
        if not tags:
            yield from stored_batches(graph, label, names)
            return
        source = self._style.tags[label]
        places = {value: place for place, values in enumerate(tags.values()) for value in values}
        for table in stored_batches(graph, label, list(dict.fromkeys([*names, source]))):
            found = pa.array(places.values()).take(pc.index_in(table[source], pa.array([*places])))
            yield table.select(names).append_column("", found)

    def _revive(self, graph: Graph, label: str) -> list[int]:
        """Give their label back to the waiting nodes that the graph still has; return their ids."""
        names = ["id", *(n for n in self._style.identity if n in graph.schema(label).names)]
        waiting = f"{_node(WAITING)} WHERE n.stored_label = $label"
        identity = f"[{', '.join(f'n.{quote_name(name)}' for name in names)}]"
        found = self._write(f"MATCH {waiting} RETURN {identity}, elementId(n)", label=label)
        if not found:
            return []
        known = {tuple(row): element for row, element in found}
        same = {
            row[0]: known[row]
            for table in stored_batches(graph, label, names)
            for row in zip(*table.to_pydict().values(), strict=True)
            if row in known
        }
        self._until_none(
            f"{waiting} AND elementId(n) IN $same",
            f"REMOVE n:{WAITING} SET n:{quote_name(label)}",
            label=label,
            same=list(same.values()),
        )
        return list(same)

    def _write(self, cypher: str, **parameters: Any) -> Rows:
        return self._link.write(cypher, scene=self._scene, **parameters)

    def _until_none(self, pattern: str, change: str, **parameters: Any) -> None:
        """Make a change, after which a node no longer matches, to all that do."""
        cypher = f"MATCH {pattern} WITH n LIMIT {_CHANGED_ROWS} {change} RETURN count(*)"
        while self._write(cypher, **parameters) == [[_CHANGED_ROWS]]:
            pass

    def _each(self, label: str, change: str) -> Batches:
        """Make a change to every node of a label that the server has."""
        [[ids]] = self._write(f"MATCH {_node(label)} WHERE n.id IS NOT NULL RETURN collect(n.id)")
        cypher = f"{_EACH_ROW} {_seek(label, '$columns[0][row]')} {change}"
        return self._batches(cypher, pa.table({"id": sorted(ids)}), None, _CHANGED_ROWS)

    def _batches(
        self,
        cypher: str,
        table: pa.Table,
        what: str | None,
        most: int = _BATCH_ROWS,
        *,
        once: bool = False,
    ) -> Batches:
        size = max(1, min(most, _BATCH_VALUES // table.num_columns))
        for start in range(0, table.num_rows, size):
            yield partial(self._send, cypher, table.slice(start, size), what, once=once)

    def _send(
        self, cypher: str, table: pa.Table, what: str | None, *, once: bool, ends: int = 0
    ) -> None:
        """Apply a statement to each row. If it says ``what`` they are, none may be left out."""
        ids = [pc.unique(column).sort() for column in table.columns[:ends]]
        places = [*map(pc.index_in, table.columns, ids), *table.columns[ends:]]
        values = {"ids": [*map(Values, ids)], "columns": [*map(Values, places)]}
        write = self._link.write_once if once else self._link.write
        try:
            done = write(f"{cypher} RETURN count(*)", scene=self._scene, **values)
        except ServerMemoryError:
            if table.num_rows == 1:
                raise
            for half in (table[: table.num_rows // 2], table[table.num_rows // 2 :]):
                self._send(cypher, half, what, once=once, ends=ends)
            return
        if what and done and done != [[table.num_rows]]:
            raise GraphStoreError(
                f"Neo4j took {done[0][0]} of {table.num_rows} rows of {what}: nodes of "
                f"{self._scene} are missing. If they were deleted meanwhile, run this again."
            )


class Values(list[Any]):
    """A column as a parameter.

    The driver spells out every parameter for its log, even if that is off. For a plain list of
    floats, that takes twenty times as long as sending it.
    """

    def __init__(self, column: pa.ChunkedArray | pa.Array) -> None:
        is_plain = pa.types.is_primitive(column.type) and not column.null_count
        super().__init__(
            column.to_numpy(zero_copy_only=False).tolist() if is_plain else column.to_pylist()
        )

    def __repr__(self) -> str:
        return f"<{len(self)} values>"


def _far_apart(starts: range) -> list[int]:
    """Batches that follow each other come from distant parts of a table, so share few nodes."""
    step = -(-len(starts) // 4)
    return [start for first in range(step) for start in starts[first::step]]


def _node(label: str, variable: str = "n") -> str:
    return f"({variable}:{quote_name(label)}:{OWNED} {{scene: $scene}})"


def _seek(label: str, key: str) -> str:
    """Match the node ``n`` by its id.

    During a load the planner's statistics are stale: unhinted, it may scan the scene for each row.
    """
    node = f"n:{quote_name(label)}"
    return f"MATCH ({node}:{OWNED} {{scene: $scene, id: {key}}}) USING INDEX SEEK {node}(scene, id)"


def _entries(names: Sequence[str], first: int) -> list[str]:
    return [f"{quote_name(name)}: $columns[{at}][row]" for at, name in enumerate(names, first)]
