"""The raster of region ids, read window by window."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import cast

import numpy as np
from numpy.typing import NDArray

from obia.grid import Grid, Window
from obia.spool import Spool

Labels = NDArray[np.uint32]

NO_REGION = 0

# Many stages read the ids, so those of a scene up to this size are decoded once.
_KEPT_PIXELS = 2**24


@dataclass(frozen=True)
class LabelRaster:
    """A ``regions.tif`` whose ids run from 1 to ``count`` without gaps."""

    path: Path
    grid: Grid
    count: int

    def read(self, window: Window | None = None) -> Labels:
        window = window or self.grid.whole
        if self.grid.height * self.grid.width > _KEPT_PIXELS:
            return cast(Labels, self.spool.read(window)[0])
        return self._whole[window.within(self.grid.whole)].copy()

    @cached_property
    def spool(self) -> Spool:
        return Spool(self.grid, lambda window: [self._decode(window)], np.uint32().itemsize)

    def __getstate__(self) -> dict[str, object]:
        """A worker elsewhere reads the file for itself."""
        return {
            name: value for name, value in vars(self).items() if name not in ("_whole", "spool")
        }

    @cached_property
    def _whole(self) -> Labels:
        return self._decode(self.grid.whole)

    def _decode(self, window: Window) -> Labels:
        from obia.geotiff import read_window

        return read_window(self.path, self.grid, window, np.uint32)
