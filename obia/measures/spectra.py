"""Band means, deviations and indices."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from obia._native import pixel_sums
from obia._native.pixel_sums import STEPS
from obia.grid import Floats
from obia.measures.records import Integers
from obia.measures.tables import Columns
from obia.model.measures import COMMON_BANDS, INDICES


def brightness_bands(bands: Sequence[str]) -> list[int]:
    """The bands that most sensors share, so that brightness means the same on each; else all."""
    return [k for k, band in enumerate(bands) if band in COMMON_BANDS] or list(range(len(bands)))


def mean_steps(
    values: NDArray[np.float32],
    chosen: Sequence[int],
    place: tuple[slice, slice],
    shape: tuple[int, ...],
) -> NDArray[np.int32]:
    """The mean of some bands in steps, rounded down, at ``place`` in an image of zeros."""
    total = np.zeros(shape, np.int32)
    for band in chosen:
        pixel_sums.add_steps(values[band], total[place])
    total //= len(chosen)
    return total


def moments(pixels: Integers, sums: Integers, squares: Integers) -> tuple[Floats, Floats]:
    """Means and population deviations in reflectance, from sums of steps as (band, region)."""
    # Centring on a whole number first is exact, so a flat region has no deviation at any size.
    centre, rest = np.divmod(sums, pixels)
    variance = (squares - centre * (sums + rest)) / pixels - (rest / pixels) ** 2
    return sums / (pixels * STEPS), np.sqrt(np.maximum(variance, 0)) / STEPS


def spectral_columns(bands: Sequence[str], means: Floats, deviations: Floats) -> Columns:
    """Each band's two columns, the indices that the bands allow, and brightness."""
    columns: Columns = {}
    for band, mean, deviation in zip(bands, means, deviations, strict=True):
        columns[band], columns[f"{band}_sd"] = mean, deviation
    for index, (first, second) in INDICES.items():
        if first in bands and second in bands:
            columns[index] = normalised_difference(columns[first], columns[second])
    chosen = brightness_bands(bands)
    columns["brightness"] = sum((means[k] for k in chosen), np.zeros(means.shape[1])) / len(chosen)
    return columns


def normalised_difference(first: Floats, second: Floats) -> Floats:
    """Always within -1..1: negative reflectance counts as 0, and two zeros give 0."""
    first, second = np.maximum(first, 0), np.maximum(second, 0)
    total = first + second
    return np.divide(first - second, total, out=np.zeros_like(total), where=total > 0)
