"""The node in which a database remembers what it holds of a scene."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import pyarrow as pa

from graphstore.columns import properties, stored_type
from graphstore.graph import EdgeKey, Graph
from graphstore.server.link import Link
from graphstore.style import RECORD

#: A property's type by its name: an Arrow type's name, followed by [] for a list.
Columns = dict[str, str]


@dataclass
class Record:
    """Parts are entered before they are written, so a load cut short leaves none unlisted.

    ``revision`` is None until the load is finished. ``tags`` are the extra labels, by label.
    """

    name: str
    fingerprint: str | None = None
    revision: str | None = None
    nodes: dict[str, Columns] = field(default_factory=dict)
    edges: dict[EdgeKey, Columns] = field(default_factory=dict)
    tags: dict[str, list[str]] = field(default_factory=dict)

    @classmethod
    def fetch(cls, link: Link, name: str | None = None) -> Iterator[Record]:
        """That of one scene, if it has one, or those of all."""
        named = "" if name is None else " {name: $name}"
        cypher = f"MATCH (s:{RECORD}{named}) RETURN properties(s) ORDER BY s.name"
        for [stored] in link.read(cypher, name=name):
            nodes, edges, tags = json.loads(stored["contents"])
            keyed = {EdgeKey(*key): columns for key, columns in edges}
            said = stored["name"], stored.get("fingerprint"), stored.get("revision")
            yield cls(*said, nodes, keyed, tags)

    def properties(self) -> dict[str, Any]:
        tags = {label: tags for label, tags in self.tags.items() if tags}
        return {
            "name": self.name,
            "fingerprint": self.fingerprint,
            "revision": self.revision,
            "complete": self.revision is not None,
            "contents": json.dumps([self.nodes, list(self.edges.items()), tags]),
        }

    def save(self, link: Link) -> None:
        cypher = f"MERGE (s:{RECORD} {{name: $stored.name}}) SET s = $stored"
        link.write(cypher, stored=self.properties())

    def delete(self, link: Link) -> None:
        link.write(f"MATCH (s:{RECORD} {{name: $name}}) DETACH DELETE s", name=self.name)

    def empty_graph(self) -> Graph:
        """A graph with the scene's labels, relationship types and properties, and no rows."""
        graph = Graph()
        for label, columns in self.nodes.items():
            graph.put_nodes(label, _empty({"id": "int64", **columns}))
        for key, columns in self.edges.items():
            graph.put_edges(key, _empty({"source": "int64", "target": "int64", **columns}))
        return graph


def columns_of(graph: Graph, part: str | EdgeKey) -> Columns:
    schema = graph.schema(part)
    kinds = {name: stored_type(schema.field(name)) for name in properties(graph, part)}
    return {
        name: f"{kind.value_type}[]" if pa.types.is_list(kind) else str(kind)
        for name, kind in kinds.items()
    }


def _empty(columns: Columns) -> pa.Table:
    fields = [
        (name, pa.list_(pa.type_for_alias(kind[:-2])) if kind.endswith("[]") else kind)
        for name, kind in columns.items()
    ]
    return pa.Table.from_batches([], pa.schema(fields))
