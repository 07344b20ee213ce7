"""A store that answers queries from a graph's own tables, in this process."""

from __future__ import annotations

import threading
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import pyarrow as pa

from graphstore import results
from graphstore.catalogue import Catalogue
from graphstore.embedded.compiler import Compiled, compile_query
from graphstore.embedded.decoding import decode, field_of
from graphstore.embedded.engine import Engine
from graphstore.embedded.jobs import Job
from graphstore.embedded.needs import needs_of
from graphstore.embedded.supply import Supply
from graphstore.embedded.tables import Tables
from graphstore.embedded.values import LENIENT
from graphstore.errors import GraphStoreError
from graphstore.graph import EdgeKey, Graph
from graphstore.statement import Statement
from graphstore.style import Style


class EmbeddedStore:
    """A :class:`~graphstore.protocol.GraphStore` with no server, which threads may query at once.

    Nothing is copied: a query reads the columns that it names, so the graph's files must stay in
    place while the store is open.

    Parameters
    ----------
    path
        A query that outgrows its memory spills beside this name; by default, to the system's
        folder for temporary files.
    style
        Gives nodes the labels and the point that they get in Neo4j.
    memory_bytes
        What a query may use: half for its work, and half for its result.
    lenient
        Answer a few things that Neo4j refuses, and that rules stored in projects may rely on.
    """

    def __init__(
        self,
        scene: str,
        path: Path | None = None,
        *,
        style: Style | None = None,
        memory_bytes: int = 4_000_000_000,
        lenient: bool = False,
    ) -> None:
        self.scene = scene
        self._style, self._memory_bytes, self._lenient = style, memory_bytes, lenient
        scratch = None if path is None else Path(path).parent
        if scratch:
            scratch.mkdir(parents=True, exist_ok=True)
        self._engine = Engine(memory_bytes // 2, scratch)
        self.clear()

    def revision(self) -> str | None:
        return self._revision

    def begin(self) -> None:
        self._revision: str | None = None

    def finish(self, revision: str) -> None:
        self._revision = revision

    def clear(self) -> None:
        self._graph, self._revision = Graph(), None
        self._supply = Supply(self._graph, self._memory_bytes // 8)

    def put_nodes(self, graph: Graph, label: str) -> None:
        self._supply.forget(label)
        for key in self._graph.edge_keys:
            if label in key[1:]:
                self._supply.forget(key)
        self._graph.share(graph, label)

    def put_edges(self, graph: Graph, key: EdgeKey) -> None:
        for label in key[1:]:
            if label not in self._graph.labels:
                raise GraphStoreError(f"Put the {label} nodes before their {key.type} edges.")
        self._graph.share(graph, key)
        self._supply.forget(key)

    def put_properties(self, graph: Graph, label: str, names: Sequence[str]) -> None:
        self._graph.share_properties(graph, label, names)
        self._supply.forget(label, names)

    def query(
        self,
        cypher: str,
        parameters: Mapping[str, Any] | None = None,
        *,
        timeout_s: float | None = None,
    ) -> pa.Table:
        return self.start(cypher, parameters, timeout_s=timeout_s).result()

    def start(
        self,
        cypher: str,
        parameters: Mapping[str, Any] | None = None,
        *,
        timeout_s: float | None = None,
        turn: threading.Semaphore | None = None,
    ) -> Job:
        """Begin a query, and return at once. Change nothing in the store until it has ended."""
        return Job(partial(self._answer, cypher, parameters), timeout_s, self._memory_bytes, turn)

    def validate(self, cypher: str, parameters: Mapping[str, Any] | None = None) -> pa.Schema:
        """Raise what :meth:`query` would for a query's text, names and types, without running it.

        Returns the result's schema.
        """
        compiled = self._compile(Statement.parse(cypher, parameters, self.scene), lambda: None)
        return pa.schema([field_of(name, kind) for name, kind in compiled.columns.items()])

    def close(self) -> None:
        self._engine.close()
        self._supply = Supply(self._graph, self._memory_bytes // 8)

    def _answer(self, cypher: str, parameters: Mapping[str, Any] | None, job: Job) -> pa.Table:
        statement = Statement.parse(cypher, parameters, self.scene)
        compiled, mode = self._compile(statement, job.check), statement.query.mode
        raw = self._engine.run(compiled, self._supply, job, mode)
        if mode:
            return results.from_plan(raw.column(raw.num_columns - 1)[0].as_py())
        bare = job.manner.bare_nodes
        return decode(raw, compiled.columns, compiled.plan.tables, job.charge, bare_nodes=bare)

    def _compile(self, statement: Statement, check: Callable[[], None]) -> Compiled:
        graph, style = self._graph, self._style
        known = {*graph.labels, *(key.type for key in graph.edge_keys)}
        tags: dict[str, dict[str, list[str]]] = {}
        if style and (
            needs_of(statement.query).has_labels
            or any(use.name not in known for use in statement.outline.labels)
        ):
            for label, name in style.tags.items():
                if label in graph.labels and name in graph.schema(label).names:
                    tags[label] = style.tags_of(
                        label, self._supply.texts(label, name), graph.labels
                    )
        Catalogue.of(graph, style, tags).check(statement.outline)
        tables = partial(Tables, graph, self.scene, style, tags)
        earlier = LENIENT.set(self._lenient)
        try:
            return compile_query(statement.query, statement.parameters, tables, check)
        finally:
            LENIENT.reset(earlier)
