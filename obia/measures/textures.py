"""Texture: co-occurrence, Laws' energy, Beguin's local texture and the gathering of small regions.

Every constant is in reflectance or pixels and none is fitted to the scene, so a value means the
same in any scene of like resolution.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from obia._native import cooccurrence, records, textures
from obia._native.pixel_sums import STEPS
from obia.grid import Window
from obia.labels import NO_REGION, Labels
from obia.measures.records import Integers, Records, starts_of
from obia.measures.speckle import REACH, speckle_columns, speckle_planes
from obia.measures.spectra import brightness_bands, mean_steps
from obia.measures.tables import Columns, Planes

#: A grey level is 0.004 of reflectance, so that 256 levels span 0 to 1.
_LEVEL_STEPS = 40
#: Added to the local mean before dividing by it, or noise over dark water would pass for texture.
_DARK_STEPS = 500
_LAWS_UNIT = 1e6
#: With fewer pixels clear of its rim than this, a region's energy is taken from all its pixels.
_LEAST_INNER = 9
#: One count of the 1973 Landsat scanner, in which Beguin's limit of 18 and floor of 0.25 are given.
_COUNT_STEPS = 100
_SMALL_PIXELS = 20
_NEARBY_PIXELS = 7

#: How far beyond a tile labels are needed: enough to see that a nearby region is not small.
HALO = _SMALL_PIXELS + _NEARBY_PIXELS


def survey_texture(
    labels: Labels,
    values: NDArray[np.float32],
    place: tuple[slice, slice],
    bands: Sequence[str],
    runs: Records,
    window: Window,
) -> tuple[Planes, Records]:
    """The planes of the tile ``window``, and the co-occurrence records of its ``runs``.

    ``labels`` reach ``HALO`` pixels beyond the tile. ``values`` fill ``place`` in a frame that
    reaches ``REACH`` pixels beyond it, as far as the scene does.
    """
    near = labels[HALO - REACH : REACH - HALO, HALO - REACH : REACH - HALO].copy()
    grey = mean_steps(values, brightness_bands(bands), place, near.shape)
    scanner = np.empty((3, *near.shape), np.float32)
    for layer, band in enumerate(_scanner_bands(bands)):
        scanner[layer] = mean_steps(values, [band], place, near.shape)
    scanner[0, near == NO_REGION] = np.nan

    planes: Planes = defaultdict(lambda: np.empty(window[2:], np.int32))
    textures.laws_energy(near, grey, _DARK_STEPS, _LAWS_UNIT, planes["laws"], planes["inner"])
    planes["laws_inner"] = planes["laws"] * planes["inner"]
    scanner = scanner[:, REACH - 2 : 2 - REACH, REACH - 2 : 2 - REACH].copy()
    textures.local_texture(scanner, 18 * _COUNT_STEPS**2, 0.25 * _COUNT_STEPS**2, planes["local"])
    around, small, nearby = records.find_runs(labels, 0, 0), planes["small"], planes["nearby"]
    textures.small_nearby(labels, around, _SMALL_PIXELS, _NEARBY_PIXELS, small, nearby)

    planes |= speckle_planes(values, place, bands, near != NO_REGION)

    grey //= _LEVEL_STEPS
    levels = grey.clip(0, 255, out=grey).astype(np.uint8)
    top, left = window.row - REACH, window.col - REACH
    return dict(planes), cooccurrence.count_pairs(runs, starts_of(runs), near, levels, top, left)


def texture_columns(ids: Integers, pixels: Integers, sums: Columns, pairs: Records) -> Columns:
    """The measures, from the sums of the planes and the regions' co-occurrence records."""
    cells = records.tally(pairs)
    starts = np.append(np.searchsorted(cells[:, 0], ids), len(cells))
    clear = sums["inner"] >= _LEAST_INNER
    laws = np.where(clear, sums["laws_inner"], sums["laws"]) / np.where(
        clear, sums["inner"], pixels
    )
    statistics = zip(cooccurrence.STATISTICS, cooccurrence.statistics(cells, starts), strict=True)
    return {
        **{f"glcm_{name}": values for name, values in statistics},
        "laws_energy": laws / _LAWS_UNIT,
        "local_texture": sums["local"] / (pixels * STEPS),
        "small_density": sums["small"] / sums["nearby"],
        **speckle_columns(pixels, sums),
    }


def _scanner_bands(bands: Sequence[str]) -> list[int]:
    """Green, red and near infrared, as Beguin's scanner had; others stand in for any lacking."""
    ranked = sorted(range(len(bands)), key=lambda k: bands[k] not in ("green", "red", "nir"))
    return (3 * ranked)[:3]
