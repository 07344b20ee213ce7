"""Where things are: in which scene, and where on the Earth.

These follow from the tables, so they are not stored. An engine gets them once the rules have run.
"""

import numpy as np
import pyarrow as pa

from graphstore.columns import integers
from graphstore.cypher import parse
from graphstore.cypher.outline import outline_of
from graphstore.graph import EdgeKey, Graph
from obia.model.layers import layers_in
from obia.model.measures import Property
from obia.model.nodes import Relationship

IN_SCENE = Relationship(
    "IN_SCENE", "From a feature or a class to its scene", (("Feature", "Scene"), ("Class", "Scene"))
)
BOX = (
    Property("lon_min", "degrees", "The west side of its bounding box in WGS84"),
    Property("lat_min", "degrees", "The south side of its bounding box"),
    Property("lon_max", "degrees", "The east side of its bounding box"),
    Property("lat_max", "degrees", "The north side of its bounding box"),
)
OUTLINE = Property("outline", "degrees", "Its shape in WGS84, as well-known text", "text")


def places_of(graph: Graph) -> dict[str, list[Property]]:
    """What each label's nodes gain. A property of the user's own keeps its name."""
    if "lon" not in graph.schema("Region").names:
        return {}
    return {
        label: [one for one in (*BOX, OUTLINE) if one.name not in graph.schema(label).names]
        for label in ("Patch", "Feature", *layers_in(graph))
        if label in graph.labels
    }


def outlines_read(cypher: str, graph: Graph) -> set[str]:
    """The labels whose boxes or outlines a query may read."""
    query, names = parse(cypher), {one.name for one in (*BOX, OUTLINE)}
    outline = outline_of(query)
    if not outline.reads_any_property and names.isdisjoint(read.name for read in outline.reads):
        return set()
    from obia.model.provenance import provenance_of

    return provenance_of(query, layers_in(graph)).tables & places_of(graph).keys()


def with_scene_edges(graph: Graph) -> Graph:
    """A copy of the graph that has ``IN_SCENE``."""
    tied = Graph()
    for label in graph.labels:
        tied.share(graph, label)
    for key in graph.edge_keys:
        tied.share(graph, key)
    for ends in (ends for ends in IN_SCENE.ends if {*ends} <= {*graph.labels}):
        ids, scene = (graph.column(label, "id") for label in ends)
        targets = scene.chunk(0).take(integers(np.zeros(len(ids), np.int64)))
        edges = pa.Table.from_arrays([ids, targets], ["source", "target"])
        tied.put_edges(EdgeKey(IN_SCENE.type, *ends), edges)
    return tied
