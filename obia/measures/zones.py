"""Zones: coarser segments that nest regions exactly."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from graphstore.graph import EdgeKey, Graph
from obia.labels import LabelRaster, Labels
from obia.measures.groups import measure_groups
from obia.measures.tables import in_memory
from obia.tasks import Tasks


def add_zones(graph: Graph, labels: LabelRaster, levels: Sequence[Labels], tasks: Tasks) -> None:
    """Put Zone nodes in the graph. Each level, finest first, maps a region's id to its zone's."""
    if not levels:
        return
    nodes, touches, nesting = [], [], []
    finer = np.arange(labels.count + 1, dtype=np.uint32)
    for level, zone in enumerate(levels, 1):
        table, edges = map(in_memory, measure_groups(graph, labels, zone, tasks, full=True))
        nodes.append(table.append_column("level", pa.array(np.full(table.num_rows, level))))
        touches.append(edges)
        source, first = np.unique(finer[1:], return_index=True)
        ends = {"source": source.astype(np.int64), "target": zone[1:][first].astype(np.int64)}
        nesting.append(pa.table(ends))
        finer = zone
    graph.put_nodes("Zone", pa.concat_tables(nodes))
    graph.put_edges(EdgeKey("TOUCHES", "Zone", "Zone"), pa.concat_tables(touches))
    graph.put_edges(EdgeKey("PART_OF", "Region", "Zone"), nesting[0])
    coarser = pa.concat_tables([nesting[0].slice(0, 0), *nesting[1:]])
    graph.put_edges(EdgeKey("PART_OF", "Zone", "Zone"), coarser)
