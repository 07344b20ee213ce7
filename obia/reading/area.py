"""The part of a scene to map: all of it, a box, or the polygons in a file."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from affine import Affine
from numpy.typing import NDArray

from obia.errors import InputError
from obia.grid import Grid, Window
from obia.paths import vector_path
from obia.reading.files import File
from obia.reading.gdal import check_sources

# A box's edge this close to a pixel's edge, in pixels, is taken to lie on it.
_SNAP = 1e-6


@dataclass(frozen=True)
class Area:
    window: Window
    #: A shapely (multi)polygon in the whole scene's (column, row) coordinates.
    outline: Any = None

    def inside(self, window: Window) -> NDArray[np.bool_]:
        """Which pixels of a window of the whole scene have their centres in the outline."""
        if self.outline is None:
            return np.ones(window[2:], bool)
        from rasterio.features import geometry_mask

        corner = Affine.translation(window.col, window.row)
        return geometry_mask([self.outline], window[2:], corner, invert=True)


def find_area(grid: Grid, bbox: str | Sequence[Any] | None, aoi: Any) -> Area:
    if bbox is not None and aoi is not None:
        raise InputError("Give --bbox or --aoi, not both.")
    if bbox is not None:
        return Area(_box_window(grid, _parse_box(bbox)))
    return Area(grid.whole) if aoi is None else _outlined(grid, aoi)


def _parse_box(bbox: str | Sequence[Any]) -> list[float]:
    try:
        parts = bbox.replace(",", " ").split() if isinstance(bbox, str) else bbox
        west, south, east, north = box = [float(part) for part in parts]
        if west < east and south < north and all(map(math.isfinite, box)):
            return box
    except (TypeError, ValueError):
        pass
    raise InputError(
        f"--bbox {bbox} is not a box. Give WEST,SOUTH,EAST,NORTH in the scene's coordinates or in "
        "degrees, as in --bbox=-78.72,35.74,-78.66,35.79"
    )


def _box_window(grid: Grid, box: Sequence[float]) -> Window:
    """A box is in the scene's coordinates or, if it misses the scene that way, in degrees."""
    from rasterio.warp import transform_bounds

    window = _cover(grid, box)
    if (
        window is None
        and grid.crs
        and max(map(abs, box[::2])) <= 180
        and max(map(abs, box[1::2])) <= 90
    ):
        window = _cover(grid, transform_bounds("EPSG:4326", grid.crs, *box))
    if window is None:
        raise InputError(f"--bbox {_listed(box)} lies outside the scene, {_extent(grid)}.")
    return window


def _outlined(grid: Grid, aoi: Any) -> Area:
    import shapely

    shapes, crs, name = _read_shapes(aoi)
    if not (np.abs(shapely.get_coordinates(shapes)) < 1e15).all():
        raise InputError(f"{name} has a coordinate that is infinite or no number. Mend that shape.")
    shapes = shapely.get_parts(shapely.get_parts(shapely.make_valid(shapes)))
    outline = shapely.union_all(shapes[shapely.get_dimensions(shapes) == 2])
    if outline.is_empty:
        raise InputError(f"{name} holds no polygon. Give --aoi a file of polygons.")
    if crs is not None and grid.crs is not None:
        from pyproj import Transformer

        # A long straight side bends in another projection.
        outline = shapely.segmentize(outline, outline.length / 400)
        project = Transformer.from_crs(crs, grid.crs, always_xy=True).transform
        outline = shapely.transform(outline, project, interleaved=False)
    window = _cover(grid, outline.bounds)
    if window is None:
        raise InputError(f"The polygons of {name} lie outside the scene, {_extent(grid)}.")
    return Area(
        window, shapely.transform(outline, lambda x, y: grid.rowcol(x, y)[::-1], interleaved=False)
    )


def _read_shapes(aoi: Any) -> tuple[np.ndarray, Any, str]:
    """From a vector file, a GeoDataFrame, or a shapely geometry in the scene's coordinates."""
    import shapely

    if isinstance(aoi, shapely.Geometry):
        return np.array([aoi]), None, "the area of interest"
    if hasattr(aoi, "geometry"):
        return np.asarray(aoi.geometry), aoi.crs, "the area of interest"
    from pyogrio.errors import DataLayerError, DataSourceError
    from pyogrio.raw import read

    if not isinstance(aoi, str | os.PathLike) or not Path(aoi).exists():
        raise InputError(f"--aoi {aoi} does not exist. Give a local file of polygons.")
    if Path(aoi).is_file():
        check_sources(File(Path(aoi).absolute()))
    try:
        with vector_path(Path(aoi)) as path:
            meta, _, shapes, _ = read(path, columns=[], force_2d=True)
    except (DataLayerError, DataSourceError):
        shapes = None
    if shapes is None:
        raise InputError(f"Cannot read polygons from {aoi}. Give GeoPackage, GeoJSON or Shapefile.")
    return shapely.from_wkb(shapes, on_invalid="fix"), meta["crs"], str(aoi)


def _cover(grid: Grid, box: Sequence[float]) -> Window | None:
    """The pixels that a box in map coordinates touches, if any."""
    if not all(map(math.isfinite, box)):
        return None
    rows, cols = grid.rowcol([box[0], box[0], box[2], box[2]], [box[1], box[3], box[1], box[3]])
    top, left = (max(math.floor(side.min() + _SNAP), 0) for side in (rows, cols))
    bottom = min(math.ceil(rows.max() - _SNAP), grid.height)
    right = min(math.ceil(cols.max() - _SNAP), grid.width)
    return Window(top, left, bottom - top, right - left) if bottom > top and right > left else None


def _extent(grid: Grid) -> str:
    text = f"which spans {_listed(grid.bounds)}"
    if (degrees := grid.lonlat(*grid.corners)) is not None:
        lon, lat = np.round(degrees, 4)
        text += f" (in degrees, {_listed([lon.min(), lat.min(), lon.max(), lat.max()])})"
    return text


def _listed(box: Sequence[float]) -> str:
    return ",".join(f"{value:.9g}" for value in box)
