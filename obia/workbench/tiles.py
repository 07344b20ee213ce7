"""Any square of a raster at any scale, when it is asked for."""

import threading
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any

import msgspec
import numpy as np
from msgspec import Meta
from numpy.typing import NDArray
from PIL import Image

from obia.geotiff import opened, strips
from obia.grid import Grid, Window
from obia.outputs.legend import value_range

# A raster is kept in memory at the finest level that has no more pixels than this.
_KEPT_PIXELS = 2**24

Place = Annotated[float, Meta(ge=-1e9, le=1e9)]


class Patch(msgspec.Struct):
    """``size`` pixels a side, from the column ``x`` and the row ``y``, in steps of dx and dy."""

    x: Place
    y: Place
    dx: Place
    dy: Place
    size: Annotated[int, Meta(ge=1, le=1024)]


class Pyramid:
    """Level n has one pixel in 2**n a side: a photo's mean, and otherwise the first."""

    def __init__(self, path: Path, grid: Grid, *, is_photo: bool) -> None:
        self._path, self._grid, self._is_photo = path, grid, is_photo
        self._kept = 0
        while grid.height * grid.width > _KEPT_PIXELS * 4**self._kept:
            self._kept += 1
        self._levels: list[NDArray[Any]] = []
        self._lock = threading.Lock()

    def top(self) -> NDArray[Any]:
        """The finest level that is kept, as (row, column, band)."""
        return self._level(self._kept)

    @cached_property
    def range(self) -> tuple[float, float]:
        """The ends of a colour ramp for its values."""
        return value_range(self.top().ravel())

    @cached_property
    def codes(self) -> NDArray[Any]:
        """The values that occur at the finest level that is kept, in ascending order."""
        return np.unique(self.top()[~np.isnan(self.top())])

    def read(self, patch: Patch) -> tuple[NDArray[Any], NDArray[np.bool_]]:
        """The values under the patch's pixels, and which of those lie on the raster."""
        grid, middles = self._grid, np.arange(patch.size) + 0.5
        rows, cols = (
            np.floor(a + middles * b) for a, b in ((patch.y, patch.dy), (patch.x, patch.dx))
        )
        inside = np.outer((rows >= 0) & (rows < grid.height), (cols >= 0) & (cols < grid.width))
        rows, cols = (
            rows.clip(0, grid.height - 1).astype(int),
            cols.clip(0, grid.width - 1).astype(int),
        )
        level = int(np.log2(max(min(abs(patch.dx), abs(patch.dy)), 1)))
        top, left = (int(at.min()) >> level << level for at in (rows, cols))
        window = Window(top, left, int(rows.max()) - top + 1, int(cols.max()) - left + 1)
        if level >= self._kept or window.height * window.width > _KEPT_PIXELS:
            level = max(level, self._kept)
            values, top, left = self._level(level), 0, 0
        else:
            with opened(self._path, grid) as raster:
                values = self._reduced(_read(raster, window), 2**level)
        return values[np.ix_((rows - top) >> level, (cols - left) >> level)], inside

    def _level(self, level: int) -> NDArray[Any]:
        with self._lock:
            if not self._levels:
                with opened(self._path, self._grid) as raster:
                    parts = (_read(raster, strip) for strip in strips(self._grid.whole))
                    self._levels = [np.vstack([self._reduced(p, 2**self._kept) for p in parts])]
            while len(self._levels) <= level - self._kept:
                self._levels.append(self._reduced(self._levels[-1], 2))
            return self._levels[level - self._kept]

    def _reduced(self, values: NDArray[Any], step: int) -> NDArray[Any]:
        if self._is_photo and step > 1:
            return np.asarray(Image.fromarray(values).reduce(step))
        return np.ascontiguousarray(values[::step, ::step])


def _read(raster: Any, window: Window) -> NDArray[Any]:
    return raster.read(window=window.ranges).transpose(1, 2, 0)
