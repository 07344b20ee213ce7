"""The statements that write one scene's nodes and edges, in batches of bounded size."""

from __future__ import annotations

import warnings
from collections import deque
from collections.abc import Collection, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from graphstore.columns import properties, stored_batches
from graphstore.cypher import quote_name
from graphstore.errors import GraphStoreError, LostLinksWarning, ServerMemoryError
from graphstore.graph import EdgeKey, Graph
from graphstore.server.link import Link
from graphstore.style import OWNED, POINT, WAITING, Style

_BATCH_VALUES = 200_000
_BATCH_ROWS = 20_000
# To commit a change to a node of 150 properties, Neo4j 5 counts about 100 kB of its heap.
_CHANGED_ROWS = 1000
_IN_BATCHES = f"IN TRANSACTIONS OF {_CHANGED_ROWS} ROWS"


class Writer:
    """Every statement is confined to nodes that a store made for this scene."""

    def __init__(self, link: Link, scene: str, style: Style) -> None:
        self._link, self._scene, self._style = link, scene, style

    def create_nodes(self, graph: Graph, label: str) -> None:
        names = ["id", *properties(graph, label)]
        revived = self._revive(graph, label)
        values = _map(names, 0, "scene: $scene")
        style = self._style
        point = f" SET n.{POINT} = {style.point_of('n')}" if style.has_point(names) else ""
        create = f"CREATE (n:{quote_name(label)}:{OWNED} {values}){point}"
        update = f"{_seek('n', label, 0)} SET n = {values}{point}"
        rows = _rows(graph, label, names)
        self._send(create, ([row for row in part if row[0] not in revived] for part in rows), label)
        if revived:
            rows = _rows(graph, label, names, _CHANGED_ROWS)
            self._send(update, ([row for row in part if row[0] in revived] for part in rows), label)

    def create_edges(self, graph: Graph, key: EdgeKey) -> None:
        names = properties(graph, key)
        cypher = (
            f"{_seek('a', key.source, 0)} {_seek('b', key.target, 1)} "
            f"CREATE (a)-[:{quote_name(key.type)} {_map(names, 2)}]->(b)"
        )
        # One batch at a time, as two would lock the same nodes.
        self._send(cypher, _rows(graph, key, ["source", "target", *names]), key.type, 1)

    def set_properties(self, graph: Graph, label: str, names: Sequence[str]) -> None:
        stored = properties(graph, label)
        present = [name for name in names if name in stored]
        if present:
            cypher = f"{_seek('n', label, 0)} SET n += {_map(present, 1)}"
            self._send(cypher, _rows(graph, label, ["id", *present], _CHANGED_ROWS), label)
        if absent := [f"n.{quote_name(name)}" for name in names if name not in stored]:
            self._each(_node("n", label), f"REMOVE {', '.join(absent)}")
        if set(names) & set(self._style.point or ()) and POINT not in stored:
            self._each(_node("n", label), f"SET n.{POINT} = {self._style.point_of('n')}")

    def tag_values(self, label: str, name: str) -> list[str]:
        cypher = f"MATCH {_node('n', label)} RETURN DISTINCT n.{quote_name(name)}"
        return [value for [value] in self._write(cypher) if isinstance(value, str)]

    def tag(self, label: str, name: str, value: str, tag: str) -> None:
        found = f"{_node('n', label)} WHERE n.{quote_name(name)} = $value"
        self._each(found, f"SET n:{quote_name(tag)}", value=value)

    def untag(self, label: str, tags: Collection[str]) -> None:
        if tags:
            self._each(_node("n", label), f"REMOVE n:{':'.join(map(quote_name, tags))}")

    def delete_edges(self, key: EdgeKey) -> None:
        ends = _node("a", key.source), _node("b", key.target)
        self._each(f"{ends[0]}-[n:{quote_name(key.type)}]->{ends[1]}", "DELETE n")

    def delete_nodes(self, label: str, tags: Collection[str]) -> None:
        """Delete nodes whose edges are gone; those that a user has linked to are set aside."""
        labels = ":".join(map(quote_name, [label, *tags]))
        aside = f"REMOVE n:{labels} SET n:{WAITING}, n.stored_label = $label"
        self._each(f"{_node('n', label)} WHERE EXISTS {{ (n)--() }}", aside, label=label)
        self._each(_node("n", label), "DETACH DELETE n")

    def delete_waiting(self) -> None:
        """Delete the nodes that were set aside and found no successor."""
        waiting = _node("n", WAITING)
        [[links]] = self._write(f"MATCH {waiting}-[r]-() RETURN count(DISTINCT r)")
        self._each(waiting, "DETACH DELETE n")
        if links:
            warnings.warn(
                f"Nodes of {self._scene} that no longer exist had {links} of your own "
                "relationships, which went with them. Your nodes are unchanged.",
                LostLinksWarning,
                stacklevel=2,
            )

    def _revive(self, graph: Graph, label: str) -> set[int]:
        """Give their label back to the waiting nodes that the graph still has; return their ids."""
        names = ["id", *(n for n in self._style.identity if n in graph.schema(label).names)]
        waiting = f"{_node('n', WAITING)} WHERE n.stored_label = $label"
        identity = f"[{', '.join(f'n.{quote_name(name)}' for name in names)}]"
        found = self._write(f"MATCH {waiting} RETURN {identity}, elementId(n)", label=label)
        if not found:
            return set()
        known = {tuple(row): element for row, element in found}
        same = {r[0]: known[r] for part in _rows(graph, label, names) for r in part if r in known}
        self._each(
            f"{waiting} AND elementId(n) IN $same",
            f"REMOVE n:{WAITING} SET n:{quote_name(label)}",
            label=label,
            same=list(same.values()),
        )
        return set(same)

    def _write(self, cypher: str, **parameters: Any) -> list[list[Any]]:
        return self._link.write(cypher, scene=self._scene, **parameters)

    def _each(self, pattern: str, change: str, **parameters: Any) -> None:
        self._write(f"MATCH {pattern} CALL {{ WITH n {change} }} {_IN_BATCHES}", **parameters)

    def _send(
        self, cypher: str, batches: Iterator[list[tuple[Any, ...]]], what: str, at_once: int = 2
    ) -> None:
        """Apply a statement to each row, making the next batch while the server takes this one."""

        def send(rows: list[tuple[Any, ...]]) -> None:
            try:
                [[done]] = self._write(f"UNWIND $rows AS row {cypher} RETURN count(*)", rows=rows)
            except ServerMemoryError:
                if len(rows) == 1:
                    raise
                send(rows[: len(rows) // 2])
                send(rows[len(rows) // 2 :])
                return
            if done != len(rows):
                raise GraphStoreError(
                    f"Neo4j took {done} of {len(rows)} rows of {what}: nodes of {self._scene} "
                    "are missing. If they were deleted meanwhile, run this again."
                )

        with ThreadPoolExecutor(at_once) as pool:
            sent: deque[Future[None]] = deque()
            for rows in batches:
                if len(sent) == at_once:
                    sent.popleft().result()
                sent.append(pool.submit(send, rows))
            for batch in sent:
                batch.result()


def _node(variable: str, label: str) -> str:
    return f"({variable}:{quote_name(label)}:{OWNED} {{scene: $scene}})"


def _seek(variable: str, label: str, column: int) -> str:
    """Match the node whose id is in a column of the row.

    During a load the planner's statistics are stale: unhinted, it may scan the scene for each row.
    """
    node = f"{variable}:{quote_name(label)}"
    return (
        f"MATCH ({node}:{OWNED} {{scene: $scene, id: row[{column}]}}) "
        f"USING INDEX SEEK {node}(scene, id)"
    )


def _map(names: Sequence[str], first: int, *more: str) -> str:
    entries = [f"{quote_name(name)}: row[{index}]" for index, name in enumerate(names, first)]
    return f"{{{', '.join([*more, *entries])}}}"


def _rows(
    graph: Graph, part: str | EdgeKey, names: Sequence[str], most: int = _BATCH_ROWS
) -> Iterator[list[tuple[Any, ...]]]:
    size = max(1, min(most, _BATCH_VALUES // len(names)))
    for table in stored_batches(graph, part, names):
        for batch in table.to_batches(size):
            yield list(zip(*(column.to_pylist() for column in batch.columns), strict=True))
