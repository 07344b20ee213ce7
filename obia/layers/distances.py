"""How far each region is from the nearest shape, edge to edge."""

from functools import partial
from typing import Any

import numpy as np
import shapely

from obia.grid import Floats, Grid
from obia.labels import LabelRaster
from obia.layers.projection import in_metres
from obia.measures.records import Integers
from obia.outputs.outlines import polygons
from obia.reading.vectors import Geometries, lines_and_rings, simple_parts
from obia.tasks import Tasks

# An index finds short pieces quickly, where a whole river's box would be near everything.
_VERTICES = 8
_REGIONS_AT_ONCE = 4096


def distances(shapes: Geometries, met: Integers, labels: LabelRaster, tasks: Tasks) -> Floats:
    """In the order of the regions. ``shapes`` are in metres, and lie on the regions ``met``."""
    found, apart = np.zeros(labels.count + 1), np.arange(labels.count + 1)
    apart[met] = 0
    if not apart.any():
        return found[1:]
    nearest = partial(_nearest, shapely.STRtree(_edges(shapes)), labels.grid)
    for ids, outlines in polygons(labels, apart):
        parts = np.array_split(outlines, len(ids) // _REGIONS_AT_ONCE + 1)
        found[ids] = np.concatenate([*tasks.local.map(nearest, parts, "Measuring distances")])
    return found[1:]


def _nearest(tree: Any, grid: Grid, outlines: Geometries) -> Floats:
    found = np.full(len(outlines), np.nan)
    (which, _), metres = tree.query_nearest(
        in_metres(outlines, grid), return_distance=True, all_matches=False
    )
    found[which] = metres
    return found


def _edges(shapes: Geometries) -> Geometries:
    """The points, and the lines and rings in pieces."""
    parts, _ = simple_parts(shapes)
    lines = lines_and_rings(parts)
    xy, owners = shapely.get_coordinates(lines, return_index=True)
    place = np.arange(len(owners)) - np.searchsorted(owners, owners)
    is_last = np.diff(owners, append=-1) != 0
    starts = (place % _VERTICES == 0) & ~is_last
    # A piece ends on the vertex that the next one starts from.
    twice = np.repeat(np.arange(len(xy)), 1 + (starts & (place > 0)))
    pieces = np.cumsum(starts[twice] & (np.diff(twice, append=-1) != 0)) - 1
    cut = shapely.linestrings(xy[twice], indices=pieces) if len(xy) else lines
    return np.append(parts[shapely.get_dimensions(parts) == 0], cut)
