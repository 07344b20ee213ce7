"""What steers a segmentation beside the image: barred sides, given segments and further planes."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from obia.grid import Grid, Window
from obia.segmentation.contrast import ROUGHNESS, sample_chips
from obia.segmentation.images import Pixels, Readable, side_steps

Marks = NDArray[np.uint8]

#: A pixel's marks: no region crosses its side to the west, or north; it is in a given segment.
WEST, NORTH, GIVEN = 1, 2, 4
# In contrast units, about what lies between an image's dark ground and its bright ground.
_SPREAD = 100.0


@dataclass(frozen=True)
class Guide:
    """Rasters on the scene's grid."""

    marks: Path | None = None
    #: Values that count as one more band each, with NaN for a gap.
    planes: tuple[Path, ...] = ()

    def read_marks(self, grid: Grid, window: Window) -> Marks | None:
        if self.marks is None:
            return None
        from obia.geotiff import read_window

        return read_window(self.marks, grid, window)


NO_GUIDE = Guide()


def barred_sides(marks: Marks) -> NDArray[np.bool_]:
    """As two masks of links are: to the west, and to the north. Only those within the window."""
    barred = np.array([marks & WEST, marks & NORTH], bool)
    barred[0, :, 0] = barred[1, 0] = False
    return barred


@dataclass(frozen=True)
class Plane:
    """A stored layer as an image of one band. Its gaps are at ``middle``."""

    path: Path
    grid: Grid
    middle: float = 0.0
    gain: float = 1.0

    def read(self, window: Window) -> Pixels:
        from obia.geotiff import read_window

        values = (read_window(self.path, self.grid, window) - self.middle) * self.gain
        known = ~np.isnan(values)
        return np.where(known, values, 0)[None], known


def in_contrast_units(path: Path, grid: Grid) -> Plane:
    """As rough as the image is; but a smooth layer spans no more than the image's values do."""
    chips = sample_chips(Plane(path, grid))
    values = np.concatenate([planes[0, known] for planes, known in chips])
    low, middle, high = np.quantile(values, [0.01, 0.5, 0.99])
    steps = np.concatenate([side_steps(*chip)[0] for chip in chips])
    roughness = np.abs(steps).sum() / max(len(steps), 1)
    unit = max((high - low or np.ptp(values)) / _SPREAD, roughness / ROUGHNESS)
    return Plane(path, grid, float(middle), float(f"{1 / unit:.4g}") if unit else 0.0)


@dataclass(frozen=True)
class WithPlanes:
    image: Readable
    planes: tuple[Plane, ...]

    @property
    def grid(self) -> Grid:
        return self.image.grid

    def read(self, window: Window) -> Pixels:
        values, valid = self.image.read(window)
        # An untagged mark for a gap must not overflow the squares of differences.
        more = [np.clip(plane.read(window)[0], -1e6, 1e6) for plane in self.planes]
        return np.concatenate([values, *more], dtype=np.float32), valid
