"""Speckle, PanTex and shading: the textures that tell a town from soil and rock.

All are taken on log(reflectance + 0.02), so that they hardly depend on how brightly the ground is
lit. Their windows cross the borders of regions, since a town is made of small ones.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from obia._native import speckle
from obia._native.pixel_sums import STEPS
from obia.measures.records import Integers
from obia.measures.spectra import brightness_bands, mean_steps
from obia.measures.tables import Columns, Planes

#: How far beyond a tile reflectance is needed.
REACH = 3

#: Logarithms are kept in these parts of one.
_UNIT = 4000
_DARK = 0.02
# One bright roof or field edge must not outweigh the rest of a region.
_MOST_SPECKLE, _MOST_DETAIL, _MOST_STEP = 0.08, 0.15, 0.3
_SPECKLES = ("speckle", "nir_speckle", "colour_speckle", "pantex")


def speckle_planes(
    values: NDArray[np.float32],
    place: tuple[slice, slice],
    bands: Sequence[str],
    valid: NDArray[np.bool_],
) -> Planes:
    """``values`` fill ``place`` in the frame ``valid``, which reaches ``REACH`` beyond a tile."""
    shape = valid.shape[0] - 2 * REACH, valid.shape[1] - 2 * REACH
    mask, planes = valid.view(np.uint8), Planes()

    def logarithm(chosen: Sequence[int]) -> NDArray[np.int16]:
        return _logarithms().take(mean_steps(values, chosen, place, valid.shape), mode="clip")

    def detail_of(name: str, image: NDArray[np.int16]) -> NDArray[np.int32]:
        planes[name], detail = np.empty(shape, np.int32), np.empty(shape, np.int32)
        speckle.speckle(image, mask, round(_MOST_SPECKLE * _UNIT), planes[name], detail)
        most = round(9 * _MOST_DETAIL * _UNIT)
        return detail.clip(-most, most, out=detail)

    seen = [k for k, band in enumerate(bands) if band in ("green", "red")]
    visible = logarithm(seen or brightness_bands(bands))
    own = detail_of("speckle", visible)
    planes["pantex"] = np.empty(shape, np.int32)
    speckle.pantex(visible, mask, round(_MOST_STEP * _UNIT), planes["pantex"])
    if "nir" in bands:
        other = detail_of("nir_speckle", logarithm([bands.index("nir")]))
        planes |= {"both": own * other, "visible": own * own, "infrared": other * other}
    shorter = next((band for band in ("blue", "green") if band in bands), None)
    if shorter and "red" in bands:
        red, blue = (logarithm([bands.index(band)]) for band in ("red", shorter))
        detail_of("colour_speckle", red - blue)
    return planes


def speckle_columns(pixels: Integers, sums: Columns) -> Columns:
    """The measures that the bands allow, from the sums of the planes."""
    columns: Columns = {name: sums[name] / (pixels * _UNIT) for name in _SPECKLES if name in sums}
    if "both" in sums:
        spread = np.sqrt(sums["visible"].astype(float) * sums["infrared"])
        columns["shading"] = sums["both"] / np.maximum(spread, 1)
    return columns


@cache
def _logarithms() -> NDArray[np.int16]:
    """For each step of reflectance from 0 to 2."""
    return np.rint(_UNIT * np.log(np.arange(2 * STEPS + 1) / STEPS + _DARK)).astype(np.int16)
