"""A load under way: what has been put, and how much of that the server holds so far."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from itertools import chain

import pyarrow.compute as pc

from graphstore.columns import properties
from graphstore.cypher import tree
from graphstore.errors import GraphStoreError
from graphstore.graph import EdgeKey, Graph
from graphstore.server.lending import keeps_to, lendable, with_columns
from graphstore.server.link import Link
from graphstore.server.record import Record, columns_of
from graphstore.server.writing import Tags, Writer
from graphstore.statement import Statement
from graphstore.style import POINT, Style


class Load:
    """What is replaced is deleted at once. What is put waits for a query, or for the end.

    Neo4j reads and changes a node in time with its number of properties. So until the end, nodes
    have only those that tell which they are, and those that a query could not be lent.
    """

    def __init__(self, link: Link, record: Record, style: Style) -> None:
        self.record, self._link, self._style = record, link, style
        self._writer, self._graph = Writer(link, record.name, style), Graph()
        #: The nodes and the edges that the server lacks.
        self._labels: list[str] = []
        self._edges: dict[EdgeKey, Graph] = {}
        #: By label, the properties that the server lacks, or holds as they once were.
        self._stale: dict[str, set[str]] = {}
        self._untagged: set[str] = set()
        #: The labels that no tag may be, though they have not all been put yet.
        self._taken: set[str] = set()
        #: Whether no relationship of a user's leads out of the scene.
        self._is_closed = False
        self._defined: set[str] = set()
        #: Whether a write has failed, so that what the server holds is not known.
        self.is_broken = False

    @property
    def is_behind(self) -> bool:
        """Whether a whole node, as the server would return it, may lack something."""
        return any(names for label, names in self._stale.items() if label not in self._labels)

    def clear(self) -> None:
        for label in sorted(self.record.nodes, key=lambda label: label != self._style.last):
            self._delete_nodes(label)
        self._is_closed = not self._writer.has_waiting()

    def put_nodes(self, graph: Graph, label: str) -> None:
        self._delete_nodes(label)
        self._graph.share(graph, label)
        self.record.nodes[label] = columns_of(graph, label)
        self._labels.append(label)
        self._stale[label] = set(properties(graph, label))
        self._untagged.add(label)
        self._taken.update(graph.labels)

    def put_edges(self, graph: Graph, key: EdgeKey) -> None:
        self._require(key[1:], f"{key.type} edges")
        self._delete_edges(key)
        self._edges[key] = Graph()
        self._edges[key].share(graph, key)
        self.record.edges[key] = columns_of(graph, key)

    def put_properties(self, graph: Graph, label: str, names: Sequence[str]) -> None:
        self._require([label], "properties")
        if label in self._graph.labels:
            self._graph.share_properties(graph, label, names)
        else:
            self._graph.share(graph, label)
        kept = {name: kind for name, kind in self.record.nodes[label].items() if name not in names}
        added = {name: kind for name, kind in columns_of(graph, label).items() if name in names}
        self.record.nodes[label] = kept | added
        self._stale.setdefault(label, set()).update(names)
        if self._style.tags.get(label) in names:
            self._untagged.add(label)

    def catch_up(self, statements: Sequence[Statement]) -> None:
        """Write, in one pass, all that these queries would see and cannot be lent."""
        known = {*self.record.nodes, *(key.type for key in self.record.edges)}
        of_last = {self._style.last, *(k.type for k in self._edges if self._style.last in k[1:])}
        names: dict[str, set[str]] = {label: set() for label in self._stale}
        tags = last = False
        for statement in statements:
            named = {use.name for use in statement.outline.labels}
            last |= not named.isdisjoint(of_last)
            last |= any(one.is_node and not one.labels for one in statement.outline.elements)
            tags |= not named <= known
            tags |= any(tree.calls(node, "labels") for node in tree.walk(statement.query))
            for label, name in self._split(statement)[1]:
                names[label].add(name)
        self._write(names, tags=tags, last=last)

    def lend(self, statement: Statement) -> Statement:
        """After :meth:`catch_up`: the statement, with the columns that the server lacks."""
        lent = self._split(statement)[0]
        return with_columns(statement, self._graph, lent) if lent else statement

    def write_for(self, statement: Statement) -> None:
        """Write what this query was lent or, if it was lent nothing, every property."""
        lent = self._split(statement)[0]
        names = {label: {name for one, name in lent if one == label} for label in self._stale}
        self._write(names if lent else self._stale, tags=False, last=False)

    def finish(self, revision: str) -> None:
        for last in (False, True):
            self._write(self._stale, tags=True, last=last)
        self._writer.delete_waiting()
        self.record.revision = revision
        self.record.save(self._link)

    def drop(self) -> None:
        self.clear()
        self._writer.delete_waiting()
        self.record.delete(self._link)

    def _split(self, statement: Statement) -> tuple[set[tuple[str, str]], set[tuple[str, str]]]:
        """The stale properties that a query can be lent, and those that it needs written."""
        stale = {(label, name) for label, names in self._stale.items() for name in names}
        if statement.outline.reads_any_property:
            return set(), stale
        lent, needed = lendable(statement, self._graph, self._stale)
        if any(read.name == POINT for read in statement.outline.reads):
            needed |= {column for column in stale if column[1] in (self._style.point or ())}
        if self._is_closed and keeps_to(statement, self.record.name, self.record.nodes):
            return lent - needed, needed
        return set(), lent | needed

    def _write(self, wanted: Mapping[str, Collection[str]], *, tags: bool, last: bool) -> None:
        """Create the nodes and edges that wait, and write these properties."""
        style, graph, record = self._style, self._graph, self.record
        held_back = None if last or style.last not in self._labels else style.last
        own = {*style.identity, *(style.point or ())}
        nodes, written = [], {}
        for label in (label for label in self._stale if label != held_back):
            is_new, tagging = label in self._labels, tags and label in self._untagged
            written[label] = self._stale[label] & {*wanted[label], *(own if is_new else ())}
            names = sorted(written[label])
            old, new = record.tags.get(label, []), self._tags(label) if tagging else {}
            # The record lists every tag that a node may have, should this be cut short.
            record.tags[label] = sorted({*old, *new})
            if is_new:
                names = [name for name in names if name in record.nodes[label]]
                nodes.append(self._writer.create_nodes(graph, label, names, new))
            elif names or (tagging and (old or new)):
                nodes.append(self._writer.set_properties(graph, label, names, new, old * tagging))
        edges = [key for key in self._edges if held_back not in key[1:]]
        if nodes or edges:
            self.is_broken = True
            self._index([*self._labels, *written])
            record.save(self._link)
            self._writer.run(chain(*nodes))
            self._writer.run(
                chain(*(self._writer.create_edges(self._edges.pop(k), k) for k in edges))
            )
            self.is_broken = False
        self._labels = [label for label in self._labels if label not in written]
        for label, done in written.items():
            self._stale[label] -= done
            if tags and label in self._untagged:
                self._untagged.remove(label)
                record.tags[label] = sorted(self._tags(label))

    def _tags(self, label: str) -> Tags:
        name = self._style.tags.get(label)
        if name is None or self.record.nodes[label].get(name) != "string":
            return {}
        values = pc.unique(self._graph.column(label, name)).drop_null().to_pylist()
        tags = self._style.tags_of(label, values, {*self._taken, *self.record.nodes})
        return {tag: values for tag, values in tags.items() if values}

    def _index(self, labels: Collection[str]) -> None:
        for label in labels:
            for statement in self._style.indexes(label, self.record.nodes[label]):
                if statement not in self._defined:
                    self._link.define(statement)
                    self._defined.add(statement)

    def _require(self, labels: Sequence[str], what: str) -> None:
        for label in labels:
            if label not in self.record.nodes:
                raise GraphStoreError(f"Put the {label} nodes before their {what}.")

    def _delete_edges(self, key: EdgeKey) -> None:
        if key in self._edges:
            del self._edges[key]
        elif key in self.record.edges:
            self._index([key.source])
            self._writer.delete_edges(key)
        self.record.edges.pop(key, None)

    def _delete_nodes(self, label: str) -> None:
        record = self.record
        for key in [key for key in record.edges if label in key[1:]]:
            self._delete_edges(key)
        if label in self._labels:
            self._labels.remove(label)
        elif label in record.nodes:
            self._index([label])
            self._writer.delete_nodes(label, record.tags.get(label, ()))
        for held in (record.nodes, record.tags, self._stale):
            held.pop(label, None)
        self._graph.drop_nodes(label)
