"""A property graph over Arrow tables, on an embedded engine or on Neo4j.

Examples
--------
>>> import pyarrow as pa
>>> import graphstore
>>> from graphstore import EdgeKey, Graph
>>> from graphstore.embedded import EmbeddedStore
>>> graph, roads = Graph(), EdgeKey("ROAD", "Town", "Town")
>>> graph.put_nodes("Town", pa.table({"id": [1, 2, 3], "people": [900, 40, 7000]}))
>>> graph.put_edges(roads, pa.table({"source": [1, 2], "target": [2, 3], "km": [4.5, 12.0]}))
>>> store = EmbeddedStore("county")
>>> graphstore.load(store, graph, "v1")
"""

from graphstore.errors import CypherError, GraphStoreError, PortabilityWarning
from graphstore.graph import EdgeKey, Graph
from graphstore.protocol import GraphStore, load

__all__ = [
    "CypherError",
    "EdgeKey",
    "Graph",
    "GraphStore",
    "GraphStoreError",
    "PortabilityWarning",
    "load",
]
