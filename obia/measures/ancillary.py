"""Measures of what comes with an image: the provider's quality flags, and a DEM.

Tiles give planes of integers, which are summed over each region before any division.
"""

import numpy as np
from numpy.typing import NDArray

from obia.grid import Grid, Window
from obia.measures.tables import Columns, Planes
from obia.reading.scene import FLAGS, Scene

# Beyond this a value is an untagged nodata mark, such as -32768, and no place on Earth.
_HIGHEST_M = 12_000


def ancillary_planes(scene: Scene, window: Window, flags: NDArray[np.uint8] | None) -> Planes:
    """For each measure, its values in thousandths, and under ``NAME known`` where it has one."""
    values: Columns = {}
    if flags is not None:
        values |= {f"qa_{name}": (flags == code).astype(np.float32) for name, code in FLAGS.items()}
    if dem := scene.layers.get("elevation"):
        seen, frame = scene.grid.pad(window, 1), window.grown(1)
        heights = np.full(frame[2:], np.nan, np.float32)
        heights[seen.within(frame)] = dem.read(seen)
        values |= _terrain(heights, scene.grid, window)
    planes = {}
    for name, plane in values.items():
        known = ~np.isnan(plane)
        planes[name] = np.rint(np.where(known, 1000 * plane, 0)).astype(np.int32)
        planes[f"{name} known"] = known.astype(np.int32)
    return planes


def ancillary_columns(sums: Columns) -> Columns:
    """Means over the pixels that have a value; NaN where none has."""
    return {
        name: sums[name] / np.where(known > 0, 1000 * known, np.nan)
        for name in sums
        if (known := sums.get(f"{name} known")) is not None
    }


def _terrain(elevation: NDArray[np.float32], grid: Grid, window: Window) -> Columns:
    """From elevations that reach one pixel beyond the window."""
    elevation = np.where(np.abs(elevation) < _HIGHEST_M, elevation, np.nan)
    rows = np.arange(window.row, window.row + window.height) + 0.5
    size = grid.pixel_size(rows, np.full(len(rows), grid.width / 2))
    centre = elevation[1:-1, 1:-1]
    across = _rise(elevation[1:-1, :-2], centre, elevation[1:-1, 2:]) / size.col_m[:, None]
    down = _rise(elevation[:-2, 1:-1], centre, elevation[2:, 1:-1]) / size.row_m[:, None]
    slope = np.degrees(np.arctan(np.sqrt(across**2 + down**2)))
    return {"elevation_m": centre, "slope_deg": np.where(np.isnan(centre), np.nan, slope)}


def _rise(
    before: NDArray[np.float32], centre: NDArray[np.float32], after: NDArray[np.float32]
) -> NDArray[np.float32]:
    """The central difference; one-sided beside an unknown pixel, and 0 between two."""
    back, ahead = centre - before, after - centre
    rise = np.where(np.isnan(back), ahead, np.where(np.isnan(ahead), back, (back + ahead) / 2))
    return np.nan_to_num(rise)
