"""One band on any grid, warped onto the scene's as it is read."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from affine import Affine
from numpy.typing import NDArray
from rasterio.warp import Resampling, reproject, transform_bounds

from obia.grid import Grid, Window, compose, overlap
from obia.reading.gdal import with_raster
from obia.reading.product import Address, Layer

Values = NDArray[np.floating[Any]]

# GDAL approximates a projection within each request. Fixed requests make every window agree.
BLOCK, _LEAST_BLOCK = 256, 16
# Of a much finer raster, only so many rows and columns are read for one block.
_MOST_READ = 2048
# A raster with this many pixels to a side of the scene's is finer, and not merely turned or moved.
_FINER = 1.5
# Gaps in a raster that names no nodata value; and in any, the ends of a float's range.
_USUAL_MARKS, _HUGE = (-9999, -32768), 1e30
# Stands in for the CRS that neither raster has.
_PLAIN = "EPSG:3857"


@dataclass(frozen=True)
class Resampled:
    """Copied if the grids agree. Else codes are picked, and values averaged or interpolated."""

    layer: Layer
    grid: Grid
    categorical: bool = False

    @property
    def dtype(self) -> type[np.floating[Any]]:
        """One that holds each stored value exactly."""
        exact = np.can_cast(self.layer.dtype, np.float32)
        return np.float32 if exact else np.float64

    def read(self, window: Window) -> Values:
        """NaN where unknown."""
        side = self._block
        top, left = window.row // side * side, window.col // side * side
        rows = range(top, window.row + window.height, side)
        cols = range(left, window.col + window.width, side)

        def warp(source: Any) -> Values:
            return np.block([[self._warp(source, row, col) for col in cols] for row in rows])

        blocks = self.opened(warp)
        return blocks[window.within(Window(top, left, *blocks.shape))]  # type: ignore[call-arg]

    def opened(self, use: Callable[[Any], Values]) -> Values:
        """Call ``use`` with the open file, or the array."""
        source = self.layer.source
        return with_raster(source, use) if isinstance(source, Address) else use(source)

    def windows_under(self, target: Grid, margin: float = 0) -> Iterator[tuple[Grid, Window]]:
        """The raster's pixels about a grid. In degrees, they may lie a turn of the Earth away."""
        for moved, rows, cols in self._corners(target):
            spare = margin * np.max([np.ptp(rows) / target.height, np.ptp(cols) / target.width, 1])
            top, left = math.floor(rows.min() - spare), math.floor(cols.min() - spare)
            size = math.ceil(rows.max() + spare) - top, math.ceil(cols.max() + spare) - left
            if window := overlap(Window(top, left, *size), moved.whole):
                yield moved, window

    def stored(self, source: Any, window: Window, most: int) -> tuple[NDArray[Any], NDArray[Any]]:
        """At most so many rows and columns of a window, and which of those are gaps."""
        layer, shape = self.layer, (min(window.height, most), min(window.width, most))
        if isinstance(layer.source, Address):
            stored = source.read(layer.index, window=window.ranges, out_shape=shape, masked=True)
        else:
            plane = source[layer.index - 1] if source.ndim == 3 else source
            part = plane[window.within(layer.grid.whole)]
            stored = np.ma.asarray(part.to_numpy() if hasattr(part, "dims") else part)
        return stored.data, np.ma.getmaskarray(stored) | self.is_gap(stored.data)

    def is_gap(self, stored: NDArray[Any]) -> NDArray[np.bool_]:
        """A layer may hold any number, so little is guessed."""
        marks = _USUAL_MARKS if self.layer.nodata is None else (self.layer.nodata,)
        if stored.dtype.kind != "f":
            return np.isin(stored, marks)
        with np.errstate(over="ignore"):
            return np.isin(stored, np.array(marks).astype(stored.dtype)) | ~(np.abs(stored) < _HUGE)

    def values(self, source: Any, window: Window, most: int) -> Values:
        """With the gaps masked before anything can blend them into their neighbours."""
        stored, gaps = self.stored(source, window, most)
        values = np.where(gaps, np.nan, stored.astype(self.dtype))
        if not self.categorical:
            values = values * (self.layer.gain or 1) + (self.layer.offset or 0)
        return values.astype(self.dtype, copy=False)

    def _corners(self, target: Grid) -> Iterator[tuple[Grid, Values, Values]]:
        own, (west, south, east, north) = self.layer.grid, target.bounds
        if own.crs != target.crs:
            west, south, east, north = transform_bounds(target.crs, own.crs, *target.bounds)
        if not all(map(math.isfinite, (west, south, east, north))):
            return
        east += 360 * (east < west)
        for turn in (0, -360, 360) if own.in_degrees else (0,):
            moved = replace(own, transform=compose(Affine.translation(turn, 0), own.transform))
            yield moved, *moved.rowcol([west, west, east, east], [south, north, south, north])

    @cached_property
    def _fineness(self) -> float:
        """Its pixels to a side of one of the scene's, at the scene's centre."""
        centre = self.grid.crop(Window(self.grid.height // 2, self.grid.width // 2, 1, 1))
        spans = (math.sqrt(np.ptp(rows) * np.ptp(cols)) for _, rows, cols in self._corners(centre))
        return next(spans, 1.0)

    @property
    def method(self) -> Resampling:
        if self.categorical:
            return Resampling.nearest
        return Resampling.average if self._fineness > _FINER else Resampling.bilinear

    @cached_property
    def _block(self) -> int:
        """Small enough that each pixel under it is read."""
        side = BLOCK
        while side > _LEAST_BLOCK and (side + 8) * self._fineness > _MOST_READ:
            side //= 2
        return side

    def _warp(self, raster: Any, row: int, col: int) -> Values:
        side = self._block
        block = np.full((side, side), np.nan, self.dtype)
        target = self.grid.crop(Window(row, col, side, side))
        for moved, window in self.windows_under(target, margin=3):
            values, source = self.values(raster, window, _MOST_READ), moved.crop(window)
            shift = target.onto(source)
            whole = Affine.translation(round(shift.c), round(shift.f))
            if source.crs == target.crs and shift.almost_equals(whole, 1e-6):
                place = Window(round(shift.f), round(shift.c), side, side)
                if shared := overlap(place, source.whole):
                    block[shared.within(place)] = values[shared.within(source.whole)]
                continue
            thinning = Affine.scale(window.width / values.shape[1], window.height / len(values))
            piece = np.full_like(block, np.nan)
            reproject(
                values,
                piece,
                src_transform=compose(source.transform, thinning),
                src_crs=source.crs or _PLAIN,
                src_nodata=np.nan,
                dst_transform=target.transform,
                dst_crs=target.crs or _PLAIN,
                dst_nodata=np.nan,
                resampling=self.method,
            )
            block = np.where(np.isnan(block), piece, block)
        return block
