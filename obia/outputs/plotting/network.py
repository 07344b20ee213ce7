"""Nodes and relationships, drawn over a scene."""

from typing import Any

import numpy as np
import shapely
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from graphstore.graph import EdgeKey, Graph
from obia.errors import InputError
from obia.model.membership import Ids, edge_ends, node_ids
from obia.outputs.layers import Layer
from obia.outputs.plotting.frame import INK, Frame, cased

_MOST_NODES = 50_000


def draw_graph(frame: Frame, label: str, owners: Ids, regions: Ids, rgba: NDArray[np.uint8]) -> Any:
    """Draw the owners of these regions at their centres, and TOUCHES among them.

    A node has the colour of its regions, from ``rgba`` by region id. Returns the legend's entry.
    """
    graph = frame.snapshot.graph
    visible = np.isin(regions, frame.labels)
    ids, first = np.unique(owners[visible], return_index=True)
    if len(ids) > _MOST_NODES:
        raise InputError(f"{len(ids):,} nodes are too many to draw. Give a bbox or a query.")
    a, b = edge_ends(graph, EdgeKey("TOUCHES", label, label))
    among = np.isin(a, ids) & np.isin(b, ids)
    spacing = float(np.clip(30 / np.sqrt(max(len(ids), 1)), 0.25, 1.3))
    starts, ends = _centres(graph, label, a[among]), _centres(graph, label, b[among])
    frame.draw_segments(starts, ends, color=INK, linewidth=0.8 * spacing, alpha=0.8)
    x, y = _centres(graph, label, ids).T
    frame.ax.scatter(
        x,
        y,
        s=34 * spacing**2,
        c=rgba[regions[visible][first]] / 255,
        edgecolors=INK,
        linewidths=0.6 * spacing,
        zorder=3,
    )
    return Line2D([], [], color=INK, linewidth=0.9, label="TOUCHES")


def draw_lines_and_points(frame: Frame, layer: Layer, colour: str) -> Any:
    """Draw them, and return the legend's entry."""
    shapes = np.concatenate([np.zeros(0, object), *(shapes for _, shapes in layer.shapes())])
    points, owner = shapely.get_coordinates(shapes, return_index=True)
    if layer.geometry_type == "Point":
        x, y = points.T
        return frame.ax.plot(x, y, "o", ms=4, mec=INK, color=colour, label=layer.name, zorder=4)[0]
    lines = np.split(points, np.flatnonzero(np.diff(owner)) + 1)
    frame.ax.add_collection(LineCollection(lines, colors=INK, linewidths=2.1, capstyle="round"))
    frame.ax.add_collection(LineCollection(lines, colors=colour, linewidths=1, capstyle="round"))
    return Line2D([], [], color=colour, linewidth=1, path_effects=cased(1), label=layer.name)


def _centres(graph: Graph, label: str, ids: Ids) -> NDArray[np.float64]:
    rows = np.searchsorted(node_ids(graph, label), ids)
    return np.stack([graph.column(label, axis).to_numpy()[rows] for axis in "xy"], axis=1)
