"""Nodes and relationships, drawn over a scene."""

from typing import Any

import numpy as np
import shapely
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.path import Path
from numpy.typing import NDArray

from graphstore.graph import EdgeKey, Graph
from obia.errors import InputError
from obia.model.membership import Ids, edge_ends, node_ids
from obia.outputs.layers import Layer
from obia.outputs.plotting.frame import INK, Frame, cased
from obia.reading.vectors import simple_parts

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


def draw_shapes(frame: Frame, layer: Layer, colour: str, fills: Any = None) -> Any:
    """Draw nodes that have shapes of their own, and return the legend's entry.

    ``fills`` are colours as bytes, in the order of the nodes.
    """
    shapes = np.concatenate([np.zeros(0, object), *(shapes for _, shapes in layer.shapes())])
    parts, owners = simple_parts(shapes)
    dimensions, ax = shapely.get_dimensions(parts), frame.ax
    colours = np.tile(to_rgba(colour), (len(parts), 1)) if fills is None else fills[owners] / 255
    points, lines, areas = (dimensions == dimension for dimension in range(3))
    if points.any():
        x, y = shapely.get_coordinates(parts[points]).T
        ax.scatter(x, y, 16, colours[points], edgecolors=INK, zorder=4)
    if lines.any():
        paths = [shapely.get_coordinates(line) for line in parts[lines]]
        ax.add_collection(LineCollection(paths, colors=INK, linewidths=2.1, capstyle="round"))
        ax.add_collection(LineCollection(paths, colors=colours[lines], lw=1, capstyle="round"))
    if areas.any():
        outlines = [_path(polygon) for polygon in shapely.orient_polygons(parts[areas])]
        width = float(np.clip(20 / np.sqrt(len(outlines)), 0.1, 1.1))
        face, edge = ("none", colour) if fills is None else (colours[areas], INK)
        ax.add_collection(PathCollection(outlines, facecolors=face, edgecolors=edge, lw=width))
    if points.all():
        return Line2D([], [], ls="", marker="o", ms=4, mec=INK, color=colour, label=layer.name)
    return Line2D([], [], color=colour, linewidth=1, path_effects=cased(1), label=layer.name)


def _path(polygon: Any) -> Path:
    rings = (
        Path(shapely.get_coordinates(ring), closed=True) for ring in shapely.get_rings(polygon)
    )
    return Path.make_compound_path(*rings)


def _centres(graph: Graph, label: str, ids: Ids) -> NDArray[np.float64]:
    rows = np.searchsorted(node_ids(graph, label), ids)
    return np.stack([graph.column(label, axis).to_numpy()[rows] for axis in "xy"], axis=1)
