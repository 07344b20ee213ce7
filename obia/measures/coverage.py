"""How much of each region a shape lies on, exactly, a tile at a time."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from obia._native.coverage import covered
from obia.grid import Floats, Window
from obia.labels import LabelRaster, Labels
from obia.measures.records import Integers
from obia.tasks import Tasks

#: Sums of floats depend on their order, so these tiles are the same whatever --tile is.
TILE = 1024
# Of a pixel's area or side. Less than this comes of rounding, where an edge follows a border.
_SLIVER = 1e-5


class Overlaps(NamedTuple):
    """Each pair of a row and a region that it lies on, by row. Region 0 is what has no data."""

    rows: Integers
    regions: Integers
    #: NaN where the row has no polygon, or no line, on the region.
    area_m2: Floats
    length_m: Floats


def overlaps(shapes: NDArray[Any], rows: Integers, labels: LabelRaster, tasks: Tasks) -> Overlaps:
    """``shapes`` are valid single parts in (column, row), each of one of the ascending ``rows``.

    Ground in two parts of a row counts once. A point or a line on the border of two pixels lies
    on the one with the higher column or row.
    """
    shapes, rows = _dissolved(shapes, rows)
    tiles = labels.grid.tiles(TILE)
    nearby = zip(tiles, near_each_tile(shapes, tiles), strict=True)
    work = [(tile, shapes[near], rows[near]) for tile, near in nearby if len(near)]
    found = tasks.local.map(partial(_in_tile, labels), work, "Joining shapes")
    table = np.concatenate([np.zeros((0, 4)), *found])
    keys = table[:, 0].astype(np.int64) * (labels.count + 1) + table[:, 1].astype(np.int64)
    keys, pairs = np.unique(keys, return_inverse=True)
    area, length = (np.bincount(pairs, table[:, at], len(keys)).astype(float) for at in (2, 3))
    rows, regions = np.divmod(keys, labels.count + 1)
    # A shape that is itself a sliver still lies somewhere.
    side = labels.grid.resolution_m
    kept = (area == 0) & (length == 0)
    for amount, least in (area, _SLIVER * side**2), (length, _SLIVER * side):
        real = amount > np.minimum(least, _SLIVER * np.bincount(rows, amount)[rows])
        amount[~real] = np.nan
        kept |= real
    return Overlaps(rows[kept], regions[kept], area[kept], length[kept])


def compacted(ids: Labels) -> tuple[Labels, Integers]:
    """A tile's ids numbered from 0 without gaps, and what each stands for."""
    present = np.zeros(int(ids.max()) + 1, bool)
    present[ids] = True
    return (np.cumsum(present, dtype=np.uint32) - np.uint32(1))[ids], np.flatnonzero(present)


def _dissolved(shapes: NDArray[Any], rows: Integers) -> tuple[NDArray[Any], Integers]:
    """With the polygons of a row joined, where they overlap."""
    at = np.flatnonzero(shapely.get_dimensions(shapes) == 2)
    at = at[np.bincount(rows[at])[rows[at]] > 1]
    several, owners = np.unique(rows[at], return_inverse=True)
    wholes = shapely.multipolygons(shapes[at], indices=owners) if len(at) else shapes[at]
    faulty = ~shapely.is_valid(wholes)
    joined = [shapely.union_all(shapely.get_parts(whole)) for whole in wholes[faulty]]
    parts, index = shapely.get_parts(np.array(joined, object), return_index=True)
    gone = at[faulty[owners]]
    shapes = np.append(np.delete(shapes, gone), parts)
    return shapes, np.append(np.delete(rows, gone), several[faulty][index])


def _in_tile(labels: LabelRaster, work: tuple[Window, NDArray[Any], Integers]) -> Floats:
    """Lines of (row, region, area, length)."""
    tile, shapes, rows = work
    ids, corner, grid = labels.read(tile), (tile.col, tile.row), labels.grid
    dimensions, found = shapely.get_dimensions(shapes), []
    if (polygons := dimensions == 2).any():
        _, points, offsets = shapely.to_ragged_array(shapely.orient_polygons(shapes[polygons]))
        local, regions = compacted(ids)
        middles = np.arange(*tile.ranges[0]) + 0.5, np.full(tile.height, tile.col + tile.width / 2)
        which, at, area = covered(
            local, grid.pixel_size(*middles).area_m2, points - corner, *offsets
        )
        found.append(np.column_stack([rows[polygons][which], regions[at], area, 0 * area]))
    lines, points = np.flatnonzero(dimensions == 1), np.flatnonzero(dimensions == 0)
    which, start, end = _pieces(shapes[lines], tile)
    spots = shapely.get_coordinates(shapes[points])
    which, start, end = (
        np.append(lines[which], points),
        *(np.vstack([x, spots]) for x in (start, end)),
    )
    col, row = (np.floor((start + end) / 2).astype(np.int64) - corner).T
    here = (row >= 0) & (row < tile.height) & (col >= 0) & (col < tile.width)
    a, b = (np.array(grid.in_metres(*grid.xy(*x[here].T[::-1]))) for x in (start, end))
    length = np.hypot(*(a - b))
    found.append(
        np.column_stack([rows[which[here]], ids[row[here], col[here]], 0 * length, length])
    )
    return np.concatenate(found)


def _pieces(lines: NDArray[Any], window: Window) -> tuple[Integers, Floats, Floats]:
    """The lines in and just about a window, cut at every pixel's side: which, from, and to."""
    owners, start, end = edges_near(lines, window)
    every = np.arange(len(owners))
    edges, points = [every, every], [start, end]
    for axis in (0, 1):
        crossing, at = crossings(start, end, window, axis)
        edges.append(crossing)
        points.append(at)
    edge, xy = np.concatenate(edges), np.concatenate(points)
    order = np.lexsort((np.abs(xy - start[edge]).sum(axis=1), edge))
    edge, xy = edge[order], xy[order]
    piece = np.flatnonzero((edge[:-1] == edge[1:]) & (xy[:-1] != xy[1:]).any(axis=1))
    return owners[edge[piece]], xy[piece], xy[piece + 1]


def edges_near(lines: NDArray[Any], window: Window) -> tuple[Integers, Floats, Floats]:
    """The straight edges that may come within a pixel of a window: of which line, from, and to."""
    xy, owners = shapely.get_coordinates(lines, return_index=True)
    (top, bottom), (left, right) = window.grown(1).ranges
    low, high = np.minimum(xy[:-1], xy[1:]), np.maximum(xy[:-1], xy[1:])
    near = (high >= (left, top)).all(axis=1) & (low <= (right, bottom)).all(axis=1)
    edges = np.flatnonzero(near & (owners[:-1] == owners[1:]))
    return owners[edges], xy[edges], xy[edges + 1]


def crossings(start: Floats, end: Floats, window: Window, axis: int) -> tuple[Integers, Floats]:
    """Which edges pass a whole column (axis 0) or row (1) about a window, and at what points."""
    least, most = window.grown(1).ranges[1 - axis]
    low, high = np.minimum(start, end)[:, axis], np.maximum(start, end)[:, axis]
    first = np.maximum(np.floor(low) + 1, least)
    counts = np.maximum(np.minimum(np.ceil(high), most + 1) - first, 0).astype(np.int64)
    edge = np.repeat(np.arange(len(start)), counts)
    whole = first[edge] + np.arange(len(edge)) - (np.cumsum(counts) - counts)[edge]
    step = end[edge] - start[edge]
    points = start[edge] + step * ((whole - start[edge, axis]) / step[:, axis])[:, None]
    points[:, axis] = whole
    return edge, points


def near_each_tile(shapes: NDArray[Any], tiles: list[Window]) -> list[Integers]:
    """The positions of the shapes whose boxes come within a pixel of each."""
    tree = shapely.STRtree(shapes)
    boxes = (tile.grown(1).ranges for tile in tiles)
    return [np.sort(tree.query(shapely.box(x0, y0, x1, y1))) for (y0, y1), (x0, x1) in boxes]
