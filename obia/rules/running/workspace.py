"""A graph under change, and the engine that rules query it in."""

import threading
from collections.abc import Collection, Generator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, cast

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphstore.embedded import EmbeddedStore
from graphstore.embedded.jobs import Job
from graphstore.graph import EdgeKey, Graph
from graphstore.protocol import GraphStore

if TYPE_CHECKING:
    from graphstore.server import Neo4jStore

# A query takes memory in step with the nodes, until its result is used. So fewer start on more.
_NODES_AT_ONCE, _QUERIES_AT_ONCE = 4_000_000, 32


class Workspace:
    """Copies changes from the graph to the engine only when a query is about to read them.

    Whoever changes ``graph`` says so through :meth:`replaced` or :meth:`set_property`, and calls
    :meth:`sync` before a query. Between two such calls, ``workers`` queries may run at once.
    """

    def __init__(
        self, graph: Graph, store: GraphStore, timeout_s: float | None, workers: int = 1
    ) -> None:
        self.graph = graph
        self.store = store
        self.timeout_s = timeout_s
        self.workers = workers
        #: Labels that queries are not to see yet, though an earlier run has left them in the graph.
        self.hidden: Collection[str] = ()
        self._labels: set[str] = set(graph.labels)
        self._edges: set[EdgeKey] = set()
        self._properties: dict[str, set[str]] = {}
        self._ids: dict[str, NDArray[np.int64]] = {}

    @property
    def labels(self) -> list[str]:
        return [label for label in self.graph.labels if label not in self.hidden]

    @property
    def takes_codes(self) -> bool:
        """Whether text may be set as a dictionary array, which always counts as a change."""
        return isinstance(self.store, EmbeddedStore) and self.graph.spill is not None

    def answers(
        self, queries: Sequence[tuple[str, Mapping[str, Any]]], slow: int = 0
    ) -> Generator[tuple[pa.Table, float], None, None]:
        """Each query's result and its seconds, in order. The next ones run meanwhile.

        The query at the place ``slow`` starts at once.
        """
        if not isinstance(self.store, EmbeddedStore):
            yield from cast("Neo4jStore", self.store).answers(queries, self.timeout_s)
            return
        ahead = max(1, _NODES_AT_ONCE // max([1, *map(self.graph.count, self.graph.labels)]))
        ahead, turn = min(ahead, _QUERIES_AT_ONCE), threading.Semaphore(self.workers)
        store, running, begun = self.store, dict[int, Job](), set[int]()

        def start(*places: int) -> None:
            for at in places:
                if at < len(queries) and at not in begun:
                    running[at] = store.start(*queries[at], timeout_s=self.timeout_s, turn=turn)
                    begun.add(at)

        try:
            start(slow, *range(ahead))
            for at in range(len(queries)):
                table, job = running[at].result(), running.pop(at)
                start(at + ahead)
                yield table, job.seconds
        finally:
            for job in running.values():
                job.cancel()

    def ids(self, label: str) -> NDArray[np.int64]:
        """A label's node ids, ascending."""
        if label not in self._ids:
            self._ids[label] = self.graph.column(label, "id").to_numpy()
        return self._ids[label]

    def replaced(self, *labels: str) -> None:
        """These labels have new nodes, and so new edges."""
        self._labels.update(labels)
        self._edges = {key for key in self._edges if not {key.source, key.target} & set(labels)}
        for label in labels:
            self._ids.pop(label, None)

    def set_property(self, label: str, name: str, values: pa.Array) -> bool:
        """Set a property of every node of a label; say whether that changed anything."""
        is_known = self.graph.schema(label).get_field_index(name) >= 0
        if is_known and not pa.types.is_dictionary(values.type):
            old = self.graph.column(label, name)
            if old.equals(pa.chunked_array([values])):
                return False
        self.graph.set_property(label, name, values)
        self._properties.setdefault(label, set()).add(name)
        return True

    def sync(
        self, labels: Collection[str] | None = None, properties: Collection[str] | None = None
    ) -> None:
        """Bring the engine up to date: by default, in everything."""
        keys = [key for key in self.graph.edge_keys if labels is None or key.type in labels]
        keys = [key for key in keys if not any(end in self.hidden for end in key[1:])]
        wanted = {end for key in keys for end in (key.source, key.target)}
        for label in self.labels:
            if labels is not None and label not in labels and label not in wanted:
                continue
            stale = self._properties.setdefault(label, set())
            if label in self._labels:
                self.store.put_nodes(self.graph, label)
                self._labels.remove(label)
                stale.clear()
            elif due := (set(stale) if properties is None else stale.intersection(properties)):
                self.store.put_properties(self.graph, label, sorted(due))
                stale -= due
        for key in keys:
            if key not in self._edges:
                self.store.put_edges(self.graph, key)
                self._edges.add(key)
