"""A fine scene as cells of about half a metre, so that a measure means the same at any pixel size.

Its tiles are fixed, and so no result depends on the user's tile size.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from affine import Affine
from numpy.typing import NDArray
from scipy import ndimage

from obia.grid import Grid, Window, compose
from obia.masks import Mask
from obia.reading.scene import Scene

Plane = NDArray[np.float32]

_CELL_M = 0.55
_TILE = 768
_PIXELS_AT_ONCE = 2**21
# Added to reflectance, so that noise in deep shadow does not pass for colour or texture.
_DARK = np.float32(0.02)


class Look(NamedTuple):
    """What a window of cells looks like. Cells with no data have the nearest one's values."""

    #: The logarithm of visible reflectance, and of the near infrared if that is used.
    light: Plane
    infrared: Plane | None
    #: NDVI; or with no near infrared, the excess of green, brought to about the same range.
    leaf: Plane
    #: Red against blue, or against green where there is no blue.
    warmth: Plane
    valid: Mask


@dataclass(frozen=True)
class Cells:
    scene: Scene
    has_nir: bool

    @cached_property
    def step(self) -> int:
        """The pixels along a cell's side."""
        return max(round(_CELL_M / self.scene.grid.resolution_m), 1)

    @cached_property
    def grid(self) -> Grid:
        own, step = self.scene.grid, self.step
        transform = compose(own.transform, Affine.scale(step))
        return Grid(-(-own.height // step), -(-own.width // step), transform, own.crs)

    @cached_property
    def side_m(self) -> float:
        return self.scene.grid.resolution_m * self.step

    @property
    def tiles(self) -> list[Window]:
        return self.grid.tiles(_TILE)

    def blur(self, plane: NDArray[Any], metres: float, least: float = 0.6) -> Plane:
        """By a Gaussian with this deviation, or that of ``least`` cells."""
        return ndimage.gaussian_filter(plane, max(metres / self.side_m, least), truncate=3)

    def pixels_of(self, window: Window) -> Window:
        return self.scene.grid.pad(Window(*(self.step * side for side in window)), 0)

    def at_pixels(self, planes: NDArray[Any], window: Window, pixels: Window) -> NDArray[Any]:
        """Planes over the cells of ``window``, at some pixels that lie within it."""
        rows, cols = (
            np.arange(*span) // self.step - first
            for span, first in zip(pixels.ranges, window[:2], strict=True)
        )
        return planes.take(rows, axis=-2).take(cols, axis=-1)

    def means(self, read: Callable[[Window], NDArray[Any]], window: Window) -> Plane:
        """Of what ``read`` gives as (plane, row, column). NaN is left out."""
        step, parts = self.step, []
        rows = max(_PIXELS_AT_ONCE // (window.width * step**2), 1)
        for top in range(0, window.height, rows):
            strip = window._replace(row=window.row + top, height=min(rows, window.height - top))
            values = read(self.pixels_of(strip)).astype(np.float32, copy=False)
            if step > 1:
                known = ~np.isnan(values)
                sums, counts = (_block_sums(x, step) for x in (np.where(known, values, 0), known))
                values = np.divide(sums, counts, np.full_like(sums, np.nan), where=counts > 0)
            parts.append(values)
        return np.concatenate(parts, axis=1)

    def look(self, window: Window) -> Look:
        names = [name for name in ("blue", "green", "red", "nir") if name in self.scene.bands]

        def read(pixels: Window) -> Plane:
            block = self.scene.read(pixels)
            values = block.values[[self.scene.bands.index(name) for name in names]]
            return np.where(block.valid, np.maximum(values, 0), np.float32(np.nan))

        values = self.means(read, window)
        if not (valid := ~np.isnan(values[0])).any():
            values = np.zeros_like(values)
        elif not valid.all():
            near = ndimage.distance_transform_edt(~valid, None, False, True)
            values = values[:, near[0], near[1]]
        bands = dict(zip(names, values, strict=True))
        green, red = bands["green"], bands["red"]
        blue = bands.get("blue", green)
        if self.has_nir:
            nir = bands["nir"]
            infrared, leaf = np.log(nir + _DARK), (nir - red) / (nir + red + _DARK)
        else:
            infrared, leaf = None, 3 * (2 * green - red - blue) / (2 * (green + _DARK) + red + blue)
        light = np.log((blue + green + red) / 3 + _DARK)
        return Look(light, infrared, leaf, (red - blue) / (red + blue + 2 * _DARK), valid)


def _block_sums(values: NDArray[Any], step: int) -> Plane:
    for axis in (2, 1):
        starts = np.arange(0, values.shape[axis], step)
        values = np.add.reduceat(values, starts, axis, dtype=np.float32)
    return values
