"""Haze that varies over a scene, as the smooth part of what is left between two matched dates."""

from collections.abc import Sequence

import numpy as np

from obia.grid import Floats, Grid

#: In micrometres. Any other band lies in the near infrared.
_WAVELENGTHS = {"coastal": 0.44, "blue": 0.48, "green": 0.56, "yellow": 0.61, "red": 0.66}
_WAVELENGTHS |= {"swir1": 1.6, "swir2": 2.2}
_NEAR_INFRARED, _ANGSTROM = 0.8, 1.3
# In reflectance: the most haze in blue, and how far ground may stray from a haze and count for it.
_MOST_HAZE, _LEAST_STRAY = 0.08, 0.008
_STRAY_PER_HAZE, _STRAY_PER_USUAL = 0.25, 1.5
# In pixels: the side of a cell, and the deviation of the blur.
_CELL, _REACH = 8, 24
# The share of a cell's usual weight that says there is no haze, which decides where little counts.
_PRIOR = 0.05


def uneven_haze(left: Floats, bands: Sequence[str], grid: Grid, places: Floats) -> Floats:
    """Of the differences ``left``, as (band, region), the part that is haze.

    ``places`` has each region's x, y and pixels. Only regions that differ as haze would make them,
    or not at all, are averaged. So a town or a burn, however wide, is not taken for haze.
    """
    from scipy.ndimage import gaussian_filter, map_coordinates

    shape = (np.array([_WAVELENGTHS.get(b, _NEAR_INFRARED) for b in bands]) / 0.48) ** -_ANGSTROM
    depth = shape @ left / (shape @ shape)
    stray = _size(left - np.outer(shape, depth))
    usual = max(_STRAY_PER_USUAL * float(np.median(stray)), _LEAST_STRAY)
    counts = (np.abs(depth) < _MOST_HAZE) & (stray < usual + _STRAY_PER_HAZE * np.abs(depth))

    at = np.array(grid.rowcol(places[0], places[1])) / _CELL
    size = grid.height // _CELL + 1, grid.width // _CELL + 1
    cells = np.ravel_multi_index(tuple(at.astype(int)), size, mode="clip")
    weights = np.sqrt(places[2])

    def around(values: Floats) -> Floats:
        sums = np.bincount(cells, values, size[0] * size[1]).reshape(size)
        return map_coordinates(
            gaussian_filter(sums, _REACH / _CELL), at - 0.5, order=1, mode="nearest"
        )

    prior = _PRIOR * around(weights)

    def mean_of(kept: Floats) -> Floats:
        whole = around(kept) + prior
        return np.array([around(kept * band) / whole for band in left])

    first = mean_of(weights * counts)
    return mean_of(weights * (counts & (_size(left - first) < 2 * usual)))


def _size(spectra: Floats) -> Floats:
    return np.sqrt(np.mean(spectra**2, axis=0))
