"""The road network as nodes and relationships."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphstore.graph import EdgeKey, Graph
from obia._native.linking import components
from obia.grid import Floats, Grid
from obia.labels import NO_REGION, LabelRaster
from obia.roads.centrelines import Centrelines, Indices
from obia.roads.ground import Ground, Limits
from obia.roads.operators import UNIT_SCORE
from obia.roads.trace import trace_roads
from obia.tasks import Tasks

# Forks that a chain of so few pixels joins are one crossroads.
_CROSSROADS = 5
_SMOOTHING_PASSES = 4
_TOLERANCE_PIXELS = 0.3
# A path of free steps could go anywhere.
_LEAST_COST = 0.01


def add_roads(
    graph: Graph,
    scene: str,
    labels: LabelRaster,
    lines_path: Path | None,
    parameters: Mapping[str, Any],
    tasks: Tasks,
) -> None:
    """Replace the Road and Junction nodes and their relationships.

    The regions' ``road_cost`` says what a path may cross; where it is missing, it is 1. With no
    evidence of lines, the network is empty.
    """
    if lines_path is None:
        none = Centrelines(labels.grid.width, *(np.zeros(0, t) for t in (np.intp, "u1", "u4")))
        put_network(graph, scene, labels.grid, none)
        return
    cost = np.ones(labels.count)
    if "road_cost" in graph.schema("Region").names:
        cost = graph.column("Region", "road_cost").fill_null(1.0).to_numpy()
    by_id = np.append([np.inf], np.maximum(cost, _LEAST_COST)).astype(np.float32)
    lines = trace_roads(Ground(labels, lines_path, by_id, Limits.of(parameters)), tasks)
    put_network(graph, scene, labels.grid, lines)


def put_network(graph: Graph, scene: str, grid: Grid, lines: Centrelines) -> None:
    """Each run of pixels between two junctions, or dead ends, becomes a Road."""
    offsets, vertices = lines.chains
    sizes = np.diff(offsets)
    ends = np.stack([vertices[offsets[:-1]], vertices[offsets[1:] - 1]])
    within = (sizes <= _CROSSROADS) & (lines.degree[ends] > 2).all(axis=0)
    place = components(len(lines.pixels), *ends[:, within])
    vertices, sizes, ends = vertices[np.repeat(~within, sizes)], sizes[~within], ends[:, ~within]
    count, road = len(sizes), np.repeat(np.arange(len(sizes)), sizes)

    places, junction = np.unique(place[ends].ravel(), return_inverse=True)
    junction = junction.reshape(ends.shape)
    pixels = np.bincount(place)[places]
    centre = np.stack([np.bincount(place, axis)[places] / pixels for axis in lines.rowcol.T], 1)
    tips = np.stack([sizes.cumsum() - sizes, sizes.cumsum() - 1])
    points = _smooth(lines.rowcol[vertices].astype(float) + 0.5, tips, centre[junction] + 0.5)
    wkt, length_m = _geometry(grid, points, road)
    network = components(len(places), *junction).astype(np.int64) + 1

    x, y = grid.xy(*(centre + 0.5).T)
    lon, lat = (len(x) and grid.lonlat(x, y)) or [pa.nulls(len(x), pa.float64())] * 2
    degree = np.bincount(junction.ravel(), minlength=len(x))
    junctions = {"x": x, "y": y, "lon": lon, "lat": lat, "roads": degree, "network": network}
    graph.put_nodes("Junction", _nodes(scene, junctions))
    roads = {
        "length_m": length_m,
        "score": np.bincount(road, lines.score[vertices], count) / sizes / UNIT_SCORE,
        "network": network[junction[0]],
        "wkt": pa.array(wkt, pa.string()),
    }
    graph.put_nodes("Road", _nodes(scene, roads))

    source, target, _ = _pairs(np.tile(np.arange(count), 2), junction.ravel() + 1)
    edges = pa.table({"source": source + 1, "target": target})
    graph.put_edges(EdgeKey("ENDS_AT", "Road", "Junction"), edges)
    mapped = lines.region[vertices] != NO_REGION
    source, target, steps = _pairs(road[mapped], lines.region[vertices][mapped])
    inside_m = length_m[source] * steps / sizes[source]
    edges = pa.table({"source": source + 1, "target": target, "length_m": inside_m})
    graph.put_edges(EdgeKey("CROSSES", "Road", "Region"), edges)


def _smooth(points: Floats, tips: Indices, junctions: Floats) -> Floats:
    """Take the pixel steps out of each road, with its tips held at their junctions."""
    points[tips] = junctions
    for _ in range(_SMOOTHING_PASSES):
        points[1:-1] = (points[:-2] + 2 * points[1:-1] + points[2:]) / 4
        points[tips] = junctions
    return points


def _geometry(grid: Grid, points: Floats, road: Indices) -> tuple[NDArray[np.object_], Floats]:
    """Each road's text in map coordinates, and its length on the ground."""
    import shapely

    if not len(road):
        return np.empty(0, object), np.empty(0)
    simple = shapely.simplify(shapely.linestrings(points, indices=road), _TOLERANCE_PIXELS)
    points, road = shapely.get_coordinates(simple, return_index=True)
    size, (down, across) = grid.pixel_size(*points[1:].T), np.diff(points, axis=0).T
    metres = np.hypot(down * size.row_m, across * size.col_m) * (np.diff(road) == 0)
    drawn = shapely.linestrings(*grid.xy(*points.T), indices=road)
    return shapely.to_wkt(drawn, rounding_precision=-1), np.bincount(road[1:], metres).astype(float)


def _nodes(scene: str, columns: Mapping[str, Any]) -> pa.Table:
    count = len(columns["network"])
    ids = np.arange(1, count + 1)
    return pa.table({"scene": pa.repeat(scene, count), "id": ids, **columns})


def _pairs(a: Indices, b: NDArray[np.integer]) -> tuple[Indices, Indices, Indices]:
    """The distinct pairs, and how often each occurs."""
    keys, counts = np.unique(a << 32 | b.astype(np.int64), return_counts=True)
    return keys >> 32, keys & 0xFFFFFFFF, counts
