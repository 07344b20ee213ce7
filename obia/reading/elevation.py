"""A digital elevation model, in metres, warped onto the scene's grid as it is read."""

import re
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any

import numpy as np
from numpy.typing import NDArray

from obia.errors import InputError
from obia.grid import Grid, Window
from obia.reading.files import File
from obia.reading.planes import is_marked
from obia.reading.product import Layer
from obia.reading.rasters import raster_layers
from obia.reading.resampling import BLOCK, Resampled

Heights = NDArray[np.float32]

# Beyond the deepest trench and the highest peak lie only undeclared nodata values.
_LOWEST_M, _HIGHEST_M = -11_000, 9_000
_VOIDS = (-999, 9999, 32767, 65535)
# A height of 0 or less is a void too, if all others about it are this much higher.
_PIT_M = 300
_FOOT = 0.3048
_UNITS = {
    r"m|met(er|re)s?": 1.0,
    r"(intl?|international)?(ft|f(oo|ee)t)(intl?|international)?": _FOOT,
    r"(us|ussurvey|survey)(ft|f(oo|ee)t)|(ft|f(oo|ee)t)(us|ussurvey|survey)": 1200 / 3937,
    r"dm|decimet(er|re)s?": 0.1,
    r"cm|centimet(er|re)s?": 0.01,
    r"mm|millimet(er|re)s?": 0.001,
    r"km|kilomet(er|re)s?": 1000.0,
}


@dataclass(frozen=True)
class Elevation(Resampled):
    #: Metres in the DEM's unit of height.
    unit_m: float = 1.0
    warnings: tuple[str, ...] = ()

    @property
    def dtype(self) -> type[np.float32]:
        return np.float32

    def is_gap(self, stored: NDArray[Any]) -> NDArray[np.bool_]:
        return is_marked(stored, self.layer.nodata)

    def values(self, source: Any, window: Window, most: int) -> Heights:
        """In metres, with the voids masked before anything can blend them into their neighbours."""
        layer, (stored, void) = self.layer, self.stored(source, window, most)
        heights = np.where(void, 0, stored).astype(np.float32)
        # A survey in a small unit can hold these as true heights, but then has others like them.
        for mark in _VOIDS:
            if (here := heights == mark).any():
                void |= here & (not (np.abs(heights[~here & ~void] - mark) < 100).any())
        rest = heights[~void]
        if rest.size and (least := rest.min()) <= 0 and (higher := rest[rest > least]).size:
            void |= (heights == least) & (
                (higher.min() - least) * (layer.gain or 1) * self.unit_m > _PIT_M
            )
        heights = heights * np.float32(layer.gain or 1) + np.float32(layer.offset or 0)
        heights *= np.float32(self.unit_m)
        heights[void | ~((heights > _LOWEST_M) & (heights < _HIGHEST_M))] = np.nan
        return heights


def open_elevation(file: File, grid: Grid, unit: str | None) -> Elevation:
    """``unit`` is the user's word for the unit of height."""
    layers = raster_layers(file)
    layer = replace(layers[0], grid=layers[0].grid.laid_on(grid))
    if sum(own.colour != "alpha" for own in layers) > 1:
        raise InputError(f"The DEM {file} has {len(layers)} bands. Give one band of heights.")
    if (layer.grid.crs is None) != (grid.crs is None):
        lacking = "The scene" if grid.crs is None else f"The DEM {file}"
        raise InputError(f"{lacking} has no coordinate system, so DEM and scene cannot be aligned.")
    return as_elevation(layer, str(file), grid, unit)


def as_elevation(layer: Layer, file: str, grid: Grid, unit: str | None) -> Elevation:
    """One band as heights. ``file`` is what to call it."""
    if unit is not None and _metres_in(unit) is None:
        raise InputError(f"--dem-unit {unit} is not a unit of height. Give m, ft, us-ft, dm or cm.")
    across_m, up_m, flat = units_of(layer.grid.crs)
    # Heights are converted here. Given a vertical CRS, GDAL might convert them again.
    layer = replace(layer, grid=replace(layer.grid, crs=flat))
    elevation = Elevation(layer, grid)
    windows = [window for _, window in elevation.windows_under(grid)]
    if not windows:
        raise InputError(f"The DEM {file} does not overlap the scene. Give one of the same place.")
    if unit_m := _metres_in(unit or layer.unit) or up_m:
        return replace(elevation, unit_m=unit_m)

    as_feet = replace(elevation, unit_m=_FOOT)
    seen = as_feet.opened(lambda dem: as_feet.values(dem, windows[0], BLOCK)) / _FOOT
    in_feet = (seen > _HIGHEST_M).sum() > 0.02 * np.isfinite(seen).sum()
    said = f"The DEM {PurePath(file).name} does not give its unit of height"
    if in_feet:
        warning = (
            f"{said}, and is too high for metres: it was read in feet. --dem-unit sets another."
        )
        return replace(as_feet, warnings=(warning,))
    if abs(across_m - _FOOT) < 0.001 or layer.unit.strip():
        why = f"but as {layer.unit!r}" if layer.unit.strip() else "and its grid is in feet"
        warning = f"{said} {why}. It was read in metres: if it is in feet, give --dem-unit ft."
        return replace(elevation, warnings=(warning,))
    return elevation


def _metres_in(unit: str) -> float | None:
    word = re.sub("[^a-z]", "", re.split(r"\s+(?:above|a\.?s\.?l)", unit.lower())[0])
    return next((metres for words, metres in _UNITS.items() if re.fullmatch(words, word)), None)


def units_of(wkt: str | None) -> tuple[float, float | None, str | None]:
    """Metres in a CRS's horizontal unit and in its vertical one, and the CRS without the latter."""
    from pyproj import CRS

    if wkt is None or not (axes := (crs := CRS(wkt)).axis_info):
        return 1.0, None, wkt
    up = next((axis.unit_conversion_factor for axis in axes if axis.direction == "up"), None)
    return axes[0].unit_conversion_factor, up, crs.to_2d().to_wkt() if up else wkt
