"""Patches: connected areas of one material, the tokens of Carlotto's symbolic description."""

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphstore.graph import EdgeKey, Graph
from obia._native.linking import components
from obia.labels import LabelRaster
from obia.measures import measure_groups
from obia.tasks import Tasks

Rows = NDArray[np.intp]

IN_PATCH = EdgeKey("PART_OF", "Region", "Patch")


def touching(graph: Graph, label: str) -> tuple[Rows, Rows]:
    """The two ends of each TOUCHES edge, as positions in the node table."""
    edges = graph.table(EdgeKey("TOUCHES", label, label), ["source", "target"])
    return edges["source"].to_numpy() - 1, edges["target"].to_numpy() - 1


def add_patches(graph: Graph, labels: LabelRaster, tasks: Tasks) -> None:
    """Replace the Patch nodes, joining neighbours that agree in material and in cover."""
    regions = graph.table("Region", ["id", "material", "cover"])
    a, b = touching(graph, "Region")
    for name in ("material", "cover"):
        codes = regions[name].combine_chunks().dictionary_encode().indices.to_numpy()
        alike = codes[a] == codes[b]
        a, b = a[alike], b[alike]
    patch = components(regions.num_rows, a, b) + 1
    nodes, touches = measure_groups(graph, labels, np.append([0], patch).astype(np.uint32), tasks)
    _, first, sizes = np.unique(patch, return_index=True, return_counts=True)

    graph.put_nodes("Patch", nodes)
    for name in ("material", "cover"):
        graph.set_property("Patch", name, regions[name].take(first))
    graph.set_property("Patch", "members", pa.array(sizes, pa.int64()))
    graph.put_edges(EdgeKey("TOUCHES", "Patch", "Patch"), touches)
    graph.put_edges(IN_PATCH, pa.table({"source": regions["id"], "target": patch.astype(np.int64)}))
