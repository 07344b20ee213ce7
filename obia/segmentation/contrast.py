"""Bring any image to one unit of contrast, so that one ``scale`` suits them all.

Each band is measured from its dark level and square-rooted, so that water, forest and shadow are
parted as well as bright ground. The result is divided by the image's roughness: the mean
distance, over all bands together, between pixels that share a side.
"""

from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from obia._native.pixels import root_contrast
from obia.grid import Grid, Window
from obia.segmentation.images import Pixels, Readable, as_mask, lattice, side_steps

#: The roughness of every image in the unit of ``scale``.
ROUGHNESS = 4.5

# The square root starts this share of the spread below the dark level, which bounds its slope.
_KNEE = 0.07
# The usual spread of reflectance and, in the root of that spread, its usual roughness per band.
_REFLECTANCE_SPREAD, _REFLECTANCE_ROUGHNESS = 0.3, 0.021
# An image without noise has next to no roughness; dividing by it would magnify rounding.
_LEAST_ROUGHNESS = 1e-3
# Dead and hot pixels stand this many usual steps from their neighbours. They are left out of the
# roughness if that lowers it to this share.
_SPIKE, _STEERED = 5, 0.95
_CHIP, _CHIPS_A_SIDE, _ENOUGH_PIXELS = 40, 6, 4096


@dataclass(frozen=True)
class Contrast:
    """The mapping from an image's values to contrast units."""

    dark: tuple[float, ...]
    spread: float
    gain: float = 1.0

    def apply(self, values: NDArray[Any], valid: NDArray[np.bool_]) -> NDArray[np.float32]:
        """Contrast as (band, row, column); 0 where not valid."""
        exact = next((t for t in ("u2", "f4") if np.can_cast(values.dtype, t)), "f8")
        values, mask = np.ascontiguousarray(values, exact), as_mask(valid)
        return root_contrast(values, mask, np.array(self.dark), self.spread, _KNEE, self.gain)


def fit_contrast(chips: list[Pixels], *, reflectance: bool) -> Contrast:
    """Measure the dark levels, spread and roughness of an image on its sample chips.

    Reflectance has a meaning of its own, so there the roughness only counts half, on a log scale:
    a town is cut finer than its roughness alone would have it, and a calm sea coarser.
    """
    pixels = np.concatenate([_known(values, valid)[:, ::3] for values, valid in chips], axis=1)
    places = np.rint((pixels.shape[1] - 1) * np.array([0.01, 0.99])).astype(int)
    dark, bright = np.sort(pixels, axis=1)[:, places].T.astype(float)
    spread = _REFLECTANCE_SPREAD if reflectance else float((bright - dark).max())
    if not spread:
        spread = max(float(np.abs(v[:, ok] - dark[:, None]).max()) for v, ok in chips) or 1.0
    plain = Contrast(tuple(dark.tolist()), spread)
    shown = []
    for _, alike in groupby(chips, lambda chip: chip[1].shape):
        values, valid = (np.stack(parts, axis=-3) for parts in zip(*alike, strict=True))
        rows = valid.reshape(-1, valid.shape[-1])
        contrast = plain.apply(values.reshape(-1, *rows.shape), rows)
        shown.append((contrast.reshape(values.shape), valid))
    roughness = _roughness(shown)
    calm = _roughness([(v, valid & ~_spikes(v, _SPIKE * roughness)) for v, valid in shown])
    if _LEAST_ROUGHNESS < calm < _STEERED * roughness:
        roughness = calm
    if reflectance:
        roughness = (roughness * _REFLECTANCE_ROUGHNESS * len(dark) ** 0.5) ** 0.5
    # Rounded, so that the last bits of a sum never decide a region.
    return Contrast(plain.dark, spread, float(f"{ROUGHNESS / roughness:.4g}"))


def _roughness(chips: list[Pixels]) -> float:
    steps = np.concatenate([np.sqrt(np.square(side_steps(*chip)).sum(axis=0)) for chip in chips])
    return max(float(steps.mean(dtype=float)) if steps.size else 0.0, _LEAST_ROUGHNESS)


def _spikes(values: NDArray[np.float32], least: float) -> NDArray[np.bool_]:
    """The pixels that are at least so far from each of their four neighbours."""
    far = np.ones(values.shape[1:], bool)
    for planes, lone in ((values, far), (values.swapaxes(-1, -2), far.swapaxes(-1, -2))):
        apart = np.square(np.diff(planes)).sum(axis=0) > least**2
        lone[..., 1:] &= apart
        lone[..., :-1] &= apart
    return far


def sample_chips(image: Readable) -> list[Pixels]:
    """Small windows spread over the image; none if it has no valid pixel.

    The lattice is made denser until it finds enough pixels that vary, so that a sliver of data in
    a field of nodata is still found. Of flat chips, one is kept.
    """
    count = _CHIPS_A_SIDE
    while True:
        varied: list[Pixels] = []
        flat: list[Pixels] = []
        for window in lattice(image.grid, count, _CHIP):
            values, valid = image.read(window)
            if valid.any():
                pixels = _known(values, valid)
                if (pixels != pixels[:, :1]).any():
                    varied.append((values, valid))
                elif not flat:
                    flat.append((values, valid))
        complete = count * _CHIP >= max(image.grid.height, image.grid.width)
        if complete or sum(int(valid.sum()) for _, valid in varied) >= _ENOUGH_PIXELS:
            return varied + flat
        count *= 3


def _known(values: NDArray[Any], valid: NDArray[np.bool_]) -> NDArray[Any]:
    pixels = values.reshape(len(values), -1)
    return pixels if valid.all() else pixels.compress(valid.ravel(), axis=1)


@dataclass(frozen=True)
class ContrastImage:
    """An image that is read in contrast units."""

    source: Readable
    contrast: Contrast

    @property
    def grid(self) -> Grid:
        return self.source.grid

    def read(self, window: Window) -> Pixels:
        values, valid = self.source.read(window)
        return self.contrast.apply(values, valid), valid
