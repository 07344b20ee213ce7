"""Whole shapes in a scene's CRS, and on a plane in metres."""

from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import CRS, Geod, Transformer

from obia.grid import Grid
from obia.reading.placing import on_grid
from obia.reading.vectors import Geometries, simple_parts

# An edge this long bends by a few centimetres when it is projected.
_STRAIGHT_M, _STRAIGHT_DEGREES = 1000, 0.01
# So far from a scene, UTM makes areas about 3% too large. Farther on, projections fold.
_FAR_M = 1e6


def too_far(shapes: Geometries, crs: Any, grid: Grid) -> NDArray[np.bool_]:
    """Which shapes reach beyond where the grid's projection serves. None for ``crs`` is its own."""
    centre = grid.lonlat(*grid.xy(grid.height / 2, grid.width / 2))
    if centre is None:
        return np.zeros(len(shapes), bool)
    west, south, east, north = shapely.bounds(shapes).T
    corners = np.append(west, east), np.append(south, north)
    lon, lat = Transformer.from_crs(crs or grid.crs, 4326, always_xy=True).transform(*corners)
    middle = [np.full(len(lon), degrees) for degrees in centre]
    metres = Geod(ellps="WGS84").inv(middle[0], middle[1], lon, lat)[2].reshape(2, -1)
    reach = _FAR_M + np.hypot(grid.height, grid.width) * grid.resolution_m
    return np.isfinite(west + south + east + north) & ~(metres < reach).all(axis=0)


def in_crs(shapes: Geometries, crs: Any, grid: Grid) -> Geometries:
    """Of a shape that reaches :func:`too_far`, only what could be nearest to some pixel."""
    shapes = _where_finite(shapely.force_2d(shapes))
    far = np.flatnonzero(too_far(shapes, crs, grid))
    parts, owners = simple_parts(shapes[far])
    shapes[far] = None
    if crs and grid.crs and not CRS(crs).equals(grid.crs, ignore_axis_order=True):
        longest = _STRAIGHT_DEGREES if CRS(crs).is_geographic else _STRAIGHT_M
        long = shapely.length(shapes) > longest
        long[long] = shapely.is_valid(shapes[long])
        shapes[long] = shapely.segmentize(shapes[long], longest)
        project = Transformer.from_crs(crs, grid.crs, always_xy=True).transform
        shapes = _where_finite(
            shapely.transform(shapes, lambda xy: np.column_stack(project(*xy.T)))
        )
    if len(parts):
        around = grid.crop(grid.whole.grown(grid.height + grid.width))
        near, which, _ = on_grid(parts, crs, around)
        near = shapely.transform(near, lambda xy: np.column_stack(around.xy(*xy.T[::-1])))
        for owner in np.unique(owners[which]):
            shapes[far[owner]] = shapely.union_all(near[owners[which] == owner])
    return shapes


def in_metres(shapes: Geometries, grid: Grid) -> Geometries:
    """From map coordinates."""
    return _where_finite(
        shapely.transform(shapes, lambda xy: np.column_stack(grid.in_metres(*xy.T)))
    )


def _where_finite(shapes: Geometries) -> Geometries:
    xy, owners = shapely.get_coordinates(shapes, return_index=True)
    kept = shapes.copy()
    kept[owners[~np.isfinite(xy).all(axis=1)]] = None
    return kept
