"""What every engine offers."""

from collections.abc import Mapping, Sequence
from typing import Any, Protocol

import pyarrow as pa

from graphstore.graph import EdgeKey, Graph


class GraphStore(Protocol):
    """One scene's graph in a Cypher engine: a queryable copy of a :class:`Graph`.

    Every node has the properties ``scene`` and ``id``. Changes are made to the ``Graph`` and then
    copied here, between :meth:`begin` and :meth:`finish`.

    Attributes
    ----------
    scene
        The scene's name.
    """

    scene: str

    def revision(self) -> str | None:
        """Say which state of the graph the store holds.

        Returns
        -------
        str or None
            The revision last finished, or None if the scene is absent or was left half loaded.

        Examples
        --------
        >>> store.revision()
        'v1'
        """

    def begin(self) -> None:
        """Mark the scene as incomplete, ahead of changes.

        Examples
        --------
        >>> store.begin()
        >>> store.revision() is None
        True
        """

    def finish(self, revision: str) -> None:
        """Mark the scene as complete.

        Parameters
        ----------
        revision
            Any text that names this state of the graph.

        Examples
        --------
        >>> store.begin()
        >>> store.finish("v2")
        >>> store.revision()
        'v2'
        """

    def clear(self) -> None:
        """Remove this scene's nodes and edges, and nothing else, ahead of a new load.

        Examples
        --------
        >>> store.begin()
        >>> store.clear()
        >>> store.finish("empty")
        """

    def put_nodes(self, graph: Graph, label: str) -> None:
        """Replace a label's nodes with the graph's. Their old edges go with the old nodes.

        Parameters
        ----------
        graph, label
            The graph to copy from, and the nodes' label.

        Examples
        --------
        >>> graph.put_nodes("Lake", pa.table({"id": [1], "depth_m": [8.0]}))
        >>> store.begin()
        >>> store.put_nodes(graph, "Lake")
        >>> store.finish("v2")
        >>> store.query("MATCH (l:Lake) RETURN l.depth_m AS depth_m").to_pylist()
        [{'depth_m': 8.0}]
        """

    def put_edges(self, graph: Graph, key: EdgeKey) -> None:
        """Replace some edges with the graph's. Put the nodes at their ends first.

        Parameters
        ----------
        graph, key
            The graph to copy from, and the edges' :class:`EdgeKey`.

        Examples
        --------
        >>> graph.put_edges(roads, pa.table({"source": [1], "target": [3], "km": [9.0]}))
        >>> store.begin()
        >>> store.put_edges(graph, roads)
        >>> store.finish("v2")
        >>> store.query("MATCH ()-[r:ROAD]->() RETURN r.km AS km").to_pylist()
        [{'km': 9.0}]
        """

    def put_properties(self, graph: Graph, label: str, names: Sequence[str]) -> None:
        """Copy some properties to nodes that the store already has.

        Parameters
        ----------
        graph, label
            The graph to copy from, and the nodes' label.
        names
            The properties. One that the graph lacks is removed.

        Examples
        --------
        >>> graph.set_property("Town", "is_port", pa.array([False, False, True]))
        >>> store.begin()
        >>> store.put_properties(graph, "Town", ["is_port"])
        >>> store.finish("v2")
        >>> store.query("MATCH (t:Town) WHERE t.is_port RETURN t.id AS id").to_pylist()
        [{'id': 3}]
        """

    def query(
        self,
        cypher: str,
        parameters: Mapping[str, Any] | None = None,
        *,
        timeout_s: float | None = None,
    ) -> pa.Table:
        """Run one read-only statement. Any other raises :class:`CypherError`.

        Parameters
        ----------
        cypher
            The statement.
        parameters
            A value for each ``$name``. ``$scene`` is filled in.
        timeout_s
            The time limit, in seconds; by default there is none.

        Returns
        -------
        pyarrow.Table
            Nodes, relationships, paths and values of mixed types are JSON text.

        Examples
        --------
        >>> near = "MATCH (:Town {id: $id})-[r:ROAD]-(t:Town) RETURN t.id AS id ORDER BY r.km"
        >>> store.query(near, {"id": 2}).to_pydict()
        {'id': [1, 3]}
        """

    def close(self) -> None:
        """Release the engine, or the connection to it. A server keeps the scene.

        Examples
        --------
        >>> store.close()
        """


def load(store: GraphStore, graph: Graph, revision: str | None) -> None:
    """Replace a store's scene with a graph.

    Parameters
    ----------
    store
        Any :class:`GraphStore`.
    graph
        The :class:`Graph` to copy.
    revision
        Any text that names this state of the graph. With None, the scene is left incomplete.

    Examples
    --------
    >>> graphstore.load(store, Graph.open("out/graph"), "v2")
    >>> lakes = store.query("MATCH (f:Feature {kind: 'lake'}) RETURN f.id, f.area_m2")
    """
    store.begin()
    store.clear()
    for label in graph.labels:
        store.put_nodes(graph, label)
    for key in graph.edge_keys:
        store.put_edges(graph, key)
    if revision is not None:
        store.finish(revision)
