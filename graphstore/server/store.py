"""One scene in a Neo4j database that other scenes and users' own nodes may share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from typing import Any

import pyarrow as pa

from graphstore.cypher import tree
from graphstore.errors import GraphStoreError
from graphstore.graph import EdgeKey, Graph
from graphstore.server.decoding import answer
from graphstore.server.link import Link
from graphstore.server.record import Record, columns_of
from graphstore.server.writing import Writer
from graphstore.statement import Statement
from graphstore.style import RECORD, RECORD_CONSTRAINTS, Style


class Neo4jStore:
    """A :class:`~graphstore.protocol.GraphStore` on a Neo4j server.

    The login comes from ``NEO4J_USERNAME`` and ``NEO4J_PASSWORD``. ``fingerprint`` identifies the
    data behind the name ``scene``: a scene of that name with another one is never replaced.
    """

    def __init__(
        self,
        scene: str,
        url: str,
        *,
        database: str | None = None,
        fingerprint: str | None = None,
        style: Style | None = None,
    ) -> None:
        self.scene = scene
        self._fingerprint = fingerprint
        self._style = style or Style()
        self._link = Link(url, database)
        self._writer = Writer(self._link, scene, self._style)
        #: The hold on the scene, and its record, from :meth:`begin` to :meth:`finish`.
        self._loading: tuple[ExitStack, Record] | None = None
        self._held_back: Graph | None = None
        try:
            self._fetch()
        except BaseException:
            self._link.close()
            raise

    def revision(self) -> str | None:
        return self._fetch().revision

    def scenes(self) -> dict[str, bool]:
        """Every scene in the database, and whether it is complete."""
        cypher = f"MATCH (s:{RECORD}) RETURN s.name, s.complete ORDER BY s.name"
        return {row[0]: row[1] for row in self._link.read(cypher)}

    def begin(self) -> None:
        self._record()

    def finish(self, revision: str) -> None:
        record = self._record()
        self._tag(record)
        self._put_held_back()
        self._writer.delete_waiting()
        record.revision = revision
        record.save(self._link)
        self._release()

    def clear(self) -> None:
        record = self._record()
        self._held_back = None
        for label in sorted(record.nodes, key=lambda label: label != self._style.last):
            self._delete_nodes(record, label)

    def drop(self) -> None:
        """Remove the scene for good, so that its name is free for another."""
        self.clear()
        self._writer.delete_waiting()
        self._link.write(f"MATCH (s:{RECORD} {{name: $name}}) DETACH DELETE s", name=self.scene)
        self._release()

    def put_nodes(self, graph: Graph, label: str) -> None:
        self._delete_nodes(self._record(), label)
        if label == self._style.last:
            self._held_back = Graph()
            self._held_back.share(graph, label)
        else:
            self._create_nodes(graph, label)

    def put_edges(self, graph: Graph, key: EdgeKey) -> None:
        record = self._record()
        if self._style.last in key[1:]:
            self._put_held_back()
        for label in key[1:]:
            if label not in record.nodes:
                raise GraphStoreError(f"Put the {label} nodes before their {key.type} edges.")
        if key in record.edges:
            self._writer.delete_edges(key)
        record.edges[key] = columns_of(graph, key)
        record.save(self._link)
        self._writer.create_edges(graph, key)

    def put_properties(self, graph: Graph, label: str, names: Sequence[str]) -> None:
        record = self._record()
        if label == self._style.last:
            self._put_held_back()
        self._writer.set_properties(graph, label, names)
        kept = {name: kind for name, kind in record.nodes[label].items() if name not in names}
        added = {name: kind for name, kind in columns_of(graph, label).items() if name in names}
        record.nodes[label] = kept | added
        record.save(self._link)

    def query(
        self,
        cypher: str,
        parameters: Mapping[str, Any] | None = None,
        *,
        timeout_s: float | None = None,
    ) -> pa.Table:
        statement = Statement.parse(cypher, parameters, self.scene)
        if self._loading:
            self._catch_up(self._loading[1], statement)
        record = self._loading[1] if self._loading else self._fetch()
        if not self._loading and record.revision is None:
            raise GraphStoreError(
                f"Neo4j at {self._link.url} does not hold all of {self.scene}: it was never "
                "loaded, or its load was cut short. Load it again."
            )
        return answer(self._link, record, self._style, statement, timeout_s)

    def close(self) -> None:
        self._release()
        self._link.close()

    def _catch_up(self, record: Record, statement: Statement) -> None:
        """Do now what a load leaves to its end, if a query would see it."""
        named = {use.name for use in statement.outline.labels}
        if self._style.last in named or any(
            e.is_node and not e.labels for e in statement.outline.elements
        ):
            self._put_held_back()
        known = {*record.nodes, *(key.type for key in record.edges)}
        if named - known or any(tree.calls(node, "labels") for node in tree.walk(statement.query)):
            self._tag(record)

    def _fetch(self) -> Record:
        record = Record.fetch(self._link, self.scene) or Record(self.scene)
        if self._fingerprint and record.fingerprint not in (None, self._fingerprint):
            raise GraphStoreError(
                f'Neo4j at {self._link.url} already holds a different scene named "{self.scene}". '
                "Give this one another name with --name, or drop the other first."
            )
        record.fingerprint = self._fingerprint or record.fingerprint
        return record

    def _record(self) -> Record:
        """The record of the load under way. The first change takes the lock and starts one."""
        if self._loading is None:
            for statement in RECORD_CONSTRAINTS:
                self._link.define(statement)
            with self._link.lock(self.scene) as hold:
                record = self._fetch()
                record.revision = None
                record.save(self._link)
                self._loading = hold.pop_all(), record
        return self._loading[1]

    def _release(self) -> None:
        if self._loading is not None:
            self._loading[0].close()
            self._loading = None

    def _create_nodes(self, graph: Graph, label: str) -> None:
        record = self._record()
        record.nodes[label] = columns_of(graph, label)
        record.save(self._link)
        self._index(record, label)
        self._writer.create_nodes(graph, label)

    def _put_held_back(self) -> None:
        if (graph := self._held_back) is not None:
            self._held_back = None
            self._create_nodes(graph, graph.labels[0])

    def _delete_nodes(self, record: Record, label: str) -> None:
        if label in record.nodes:
            for key in [key for key in record.edges if label in key[1:]]:
                self._writer.delete_edges(key)
                del record.edges[key]
            self._writer.delete_nodes(label, record.tags.pop(label, ()))
            del record.nodes[label]
            record.save(self._link)

    def _index(self, record: Record, label: str) -> None:
        for statement in self._style.indexes(label, record.nodes[label]):
            self._link.define(statement)

    def _tag(self, record: Record) -> None:
        """Turn classes into labels: at the end, when all the labels of the graph are known."""
        for label, name in self._style.tags.items():
            self._writer.untag(label, record.tags.pop(label, ()))
            if name in record.nodes.get(label, ()):
                tags = self._style.tags_of(
                    label, self._writer.tag_values(label, name), record.nodes
                )
                record.tags[label] = sorted(tag for tag, values in tags.items() if values)
                record.save(self._link)
                for tag, values in tags.items():
                    for value in values:
                        self._writer.tag(label, name, value, tag)
                self._index(record, label)
