"""A digital elevation model, warped onto the scene's grid as it is read."""

from dataclasses import dataclass

import numpy as np
import rasterio
from affine import Affine
from numpy.typing import NDArray
from rasterio.io import DatasetReader
from rasterio.warp import Resampling, reproject, transform_bounds

from obia.errors import InputError
from obia.grid import Grid, Window
from obia.reading.files import File
from obia.reading.gdal import open_raster
from obia.reading.product import Layer
from obia.reading.rasters import raster_layers
from obia.reading.stamps import stamp_of

# GDAL approximates a projection within each request. Fixed requests make every window agree.
_BLOCK = 256
# Beyond the deepest trench and the highest peak lie only undeclared nodata values.
_LOWEST_M, _HIGHEST_M = -9_000, 9_000
# Stands in for the CRS that neither raster has.
_PLAIN = "EPSG:3857"


@dataclass(frozen=True)
class Elevation:
    layer: Layer
    grid: Grid

    def read(self, window: Window) -> NDArray[np.float32]:
        """Metres by bilinear interpolation; NaN where unknown."""
        top, left = window.row // _BLOCK * _BLOCK, window.col // _BLOCK * _BLOCK
        rows = range(top, window.row + window.height, _BLOCK)
        cols = range(left, window.col + window.width, _BLOCK)
        with open_raster(str(self.layer.source)) as dem:
            blocks = np.block([[self._warp(dem, row, col) for col in cols] for row in rows])
        heights = blocks[window.within(Window(top, left, *blocks.shape))]  # type: ignore[call-arg]
        heights = heights * np.float32(self.layer.gain or 1) + np.float32(self.layer.offset or 0)
        heights[~((heights > _LOWEST_M) & (heights < _HIGHEST_M))] = np.nan
        return heights

    def stamp(self) -> str:
        return stamp_of([self.layer])

    def _warp(self, dem: DatasetReader, row: int, col: int) -> NDArray[np.float32]:
        block = np.full((_BLOCK, _BLOCK), np.nan, np.float32)
        target = self.grid.crop(Window(row, col, _BLOCK, _BLOCK))
        shift = target.onto(self.layer.grid)
        aligned = shift.almost_equals(Affine.translation(round(shift.c), round(shift.f)), 1e-6)
        if aligned and self.layer.grid.crs == self.grid.crs and min(shift.c, shift.f) > -0.5:
            window = Window(round(shift.f), round(shift.c), _BLOCK, _BLOCK)
            if window.row < dem.height and window.col < dem.width:
                part = dem.read(1, window=window.ranges, masked=True)
                block[: part.shape[0], : part.shape[1]] = part.astype(np.float32).filled(np.nan)
            return block
        void = {"int16": -32768, "float32": np.nan, "float64": np.nan}.get(self.layer.dtype)
        reproject(
            rasterio.band(dem, 1),
            block,
            src_crs=self.layer.grid.crs or _PLAIN,
            src_nodata=void if self.layer.nodata is None else self.layer.nodata,
            dst_transform=target.transform,
            dst_crs=self.grid.crs or _PLAIN,
            dst_nodata=np.nan,
            resampling=Resampling.bilinear,
        )
        return block


def open_elevation(file: File, grid: Grid) -> Elevation:
    layers = raster_layers(file)
    own = layers[0].grid
    if sum(layer.colour != "alpha" for layer in layers) > 1:
        raise InputError(
            f"The DEM {file} has {len(layers)} bands. Give one band of heights in metres."
        )
    if (own.crs is None) != (grid.crs is None):
        lacking = "The scene" if grid.crs is None else f"The DEM {file}"
        raise InputError(f"{lacking} has no coordinate system, so DEM and scene cannot be aligned.")
    here, there = grid.bounds, own.bounds
    if grid.crs != own.crs:
        here = transform_bounds(grid.crs, own.crs, *here)
    wraps = here[0] > here[2]  # Across the antimeridian.
    if (
        here[1] >= there[3]
        or here[3] <= there[1]
        or (not wraps and (here[0] >= there[2] or here[2] <= there[0]))
    ):
        raise InputError(f"The DEM {file} does not overlap the scene. Give one of the same place.")
    return Elevation(layers[0], grid)
