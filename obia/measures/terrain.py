"""The slope of a raster of heights."""

import numpy as np
from numpy.typing import NDArray

from obia.grid import Grid, Window
from obia.measures.zonal import Read

Heights = NDArray[np.float32]


def slope_deg(read: Read, grid: Grid, window: Window) -> Heights:
    """NaN where the height is unknown."""
    seen, frame = grid.pad(window, 1), window.grown(1)
    heights = np.full(frame[2:], np.nan, np.float32)
    heights[seen.within(frame)] = read(seen)
    rows = np.arange(window.row, window.row + window.height) + 0.5
    size = grid.pixel_size(rows, np.full(len(rows), grid.width / 2))
    centre = heights[1:-1, 1:-1]
    across = _rise(heights[1:-1, :-2], centre, heights[1:-1, 2:]) / size.col_m[:, None]
    down = _rise(heights[:-2, 1:-1], centre, heights[2:, 1:-1]) / size.row_m[:, None]
    return np.where(np.isnan(centre), np.nan, np.degrees(np.arctan(np.hypot(across, down))))


def _rise(before: Heights, centre: Heights, after: Heights) -> Heights:
    """The central difference; one-sided beside an unknown pixel, and 0 between two."""
    back, ahead = centre - before, after - centre
    rise = np.where(np.isnan(back), ahead, np.where(np.isnan(ahead), back, (back + ahead) / 2))
    return np.nan_to_num(rise)
