"""The two line operators of F*: a strict one that finds roads, a lenient one that follows them.

Both work in integers, so a pixel's result does not depend on the window it was read in.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from obia._native.duda import line_score

#: How far from a pixel the operators look.
HALO = 38
#: The strict score of a line that stands out by as much as its surroundings vary.
UNIT_SCORE = 56
#: The greatest lenient score.
TOP_LAPLACIAN = 15
#: The (row, column) unit vector of each direction that the strict operator tries.
DIRECTIONS = np.stack([f(np.arange(16) * np.pi / 16) for f in (np.sin, np.cos)], axis=1)

_CELL = 5
# Flanks lie this many pixels to each side. The last two are for fine pixels only.
_FLANKS = (2.0, 4.3, 6.4, 8.0)
_MAX_FLANK_M = 65.0
# The (row, column) steps to the neighbours that follow a pixel.
_NEIGHBOURS = ((0, 1), (1, -1), (1, 0), (1, 1))
# Integer steps in a factor of e, and in a cell's rating of 1.
_LOG_STEPS = 256
_RATING_STEPS = 160
# Contrast is measured against this share of the clutter around a pixel, plus a least amount.
_CLUTTER_SHARE = 0.7
_LEAST_CLUTTER = 0.065
_LEAST_ROUGHNESS = 0.02
# The logarithm of red over near infrared: of leaves, of what may be paving, and of bare ground.
_LEAFY, _PAVED, _LEAFLESS = -1.4, -0.85, -0.45
# Clear water has a flat spectrum too, but no band as bright as this.
_DARKEST_PAVING = 0.1
# What a cell's rating loses on leaves.
_LEAF_PENALTY = 0.5
# The rating of a cell without data: it neither ends a road nor starts one.
_UNSEEN = 1.15

Image = NDArray[np.int16]


class Looks(NamedTuple):
    """How much like paving each pixel looks, as logarithms of reflectance."""

    #: The dimmest band, which vegetation, water and shade all keep low.
    light: Image
    #: The same over the brightest band: paving has a flatter spectrum than soil or leaves.
    grey: Image
    #: Red and near infrared, or failing those the dimmest and the brightest band.
    tones: tuple[Image, Image]
    #: Whether the tones are red and near infrared, and so tell leaves from paving.
    sees_leaves: bool


def looks(bands: Mapping[str, NDArray[np.float32]], beyond: Sequence[tuple[int, int]]) -> Looks:
    """From reflectance by band name. The outer pixels are repeated ``beyond`` each side."""

    def logarithm(band: NDArray[np.float32]) -> Image:
        steps = np.log(band.clip(0, 2) + 0.03) * _LOG_STEPS
        return _soften(np.pad(steps.astype(np.int16), beyond, "edge"))

    visible = [name for name in ("blue", "green", "red") if name in bands]
    infrared = [name for name in ("nir", "swir1") if name in bands]
    names = [*visible[:1], *infrared] if visible and infrared else visible or list(bands)
    used = [bands[name] for name in names]
    least = logarithm(np.minimum.reduce(used))
    most = logarithm(np.maximum.reduce(used).clip(_DARKEST_PAVING if infrared else 0))
    # Shade and leaves are grey in the visible bands, where paving must be light as well.
    grey = least - (most if visible and infrared else most // 2)
    if "red" in bands and "nir" in bands:
        return Looks(least, grey, (logarithm(bands["red"]), logarithm(bands["nir"])), True)
    return Looks(least, grey, (least, most), False)


def score_lines(image: Looks, valid: NDArray[np.bool_], pixel_m: float) -> NDArray[np.uint8]:
    """(strict score, lenient score, crest) as (3, row, column), without a rim of ``HALO`` pixels.

    The strict operator is Duda's (Fischler, Tenenbaum and Wolf 1981): cells along a line, each
    compared with a flank on either side, so that an edge scores nothing. Here it has 16 directions,
    not 4, and eleven cells of five pixels, not three of one; each cell may turn from the last.
    Capped sums replace the functions F and G. A cell must be greyer or smoother than its flanks,
    and gains by being even along its length, which a row of roofs is not. On leafy ground it must
    be lighter than its surroundings too, which hedges and streams are not.

    The lenient operator is Carlotto's Laplacian, of greyness.

    Where the strict score is no lower than to either side of its line, the crest is one more than
    the line's place in ``DIRECTIONS``. Elsewhere it is 0.
    """
    width = valid.shape[1]
    grey, light = (band - _box(band, 5) // 25 for band in (image.grey, image.light))
    changes = _changes(image.tones)
    clutter = _local_mean(np.abs(grey)) * _CLUTTER_SHARE + _LEAST_CLUTTER * _LOG_STEPS
    roughness = _local_mean((changes[0] + changes[2]) >> 1) + _LEAST_ROUGHNESS * _LOG_STEPS
    if image.sees_leaves:
        redness = (image.tones[0] - image.tones[1]) / np.float32(_LOG_STEPS)
    else:
        redness = np.full(valid.shape, _PAVED, np.float32)
    leafy = ((_LEAFLESS - redness) / (_LEAFLESS - _LEAFY)).clip(0, 1)
    weight = (valid & ((redness > _PAVED) | (light > 0))) / clutter
    planes = (
        weight * (65536 * _RATING_STEPS / (8 * _CELL)),
        valid / roughness * (65536 * _RATING_STEPS / (32 * (_CELL - 1))),
        np.where(valid, -_LEAF_PENALTY * leafy, _UNSEEN) * _RATING_STEPS,
    )
    contrast_weight, rough_weight, prior = (plane.astype(np.int16).ravel() for plane in planes)
    strict, crest = line_score(
        image.grey.ravel(),
        changes.ravel(),
        contrast_weight,
        rough_weight,
        prior,
        *_offsets(pixel_m, width, valid.size),
    ).reshape(2, -1, width)
    lenient = (grey * weight * (TOP_LAPLACIAN / 1.5)).clip(0, TOP_LAPLACIAN).astype(np.uint8)
    inner = np.s_[HALO:-HALO, HALO:-HALO]
    return np.stack([strict[inner], lenient[inner], crest[inner]]) * valid[inner]


def _offsets(pixel_m: float, width: int, size: int) -> list[NDArray[np.int64]]:
    """The operator's shape in each direction, as ``line_score`` takes it."""

    def flat(steps: NDArray[np.float64]) -> NDArray[np.int64]:
        return np.rint(steps).astype(np.int64) @ np.array([width, 1])

    across = DIRECTIONS[:, ::-1] * [1, -1]
    pixel = DIRECTIONS / np.abs(DIRECTIONS).max(axis=1, keepdims=True)
    cell = flat(pixel[:, None] * np.arange(-2, 3)[:, None])
    plane = np.searchsorted(flat(np.array(_NEIGHBOURS, float)), np.abs(np.diff(cell)))
    flanks = [*_FLANKS[:2], *(f for f in _FLANKS[2:] if f * pixel_m <= _MAX_FLANK_M)]
    return [
        cell[:, 3:].copy(),
        plane * size + np.minimum(cell[:, :-1], cell[:, 1:]),
        flat(across),
        flat(across[:, None] * np.array(flanks)[:, None]),
        flat(_CELL * DIRECTIONS),
    ]


def _changes(tones: Sequence[Image]) -> Image:
    """How much the tones change from each pixel to each of its ``_NEIGHBOURS``."""
    height, width = tones[0].shape
    changes = np.zeros((len(_NEIGHBOURS), height * width), np.int16)
    for change, (down, across) in zip(changes, _NEIGHBOURS, strict=True):
        step = down * width + across
        for tone in tones:
            change[:-step] += np.abs(tone.ravel()[step:] - tone.ravel()[:-step])
    return changes.reshape(-1, height, width)


def _local_mean(image: Image) -> NDArray[np.float32]:
    """Over 15 x 15 pixels."""
    return _box(_box(image, 3) // 18, 5, step=3) * np.float32(2 / 25)


def _soften(image: Image) -> Image:
    """Blur by (1, 6, 1), since a line's pixels fall between those of a cell."""
    flat = image.ravel()
    for step in (1, image.shape[1]):
        flat[step:-step] = (flat[: -2 * step] + 6 * flat[step:-step] + flat[2 * step :]) >> 3
    return image


def _box(image: Image, side: int, step: int = 1) -> Image:
    """Sums over ``side`` x ``side`` pixels that lie ``step`` apart; meaningless near the rim."""
    flat = image.ravel()
    for stride in (step, step * image.shape[1]):
        total = flat.copy()
        for shift in range(stride, stride * (side // 2) + 1, stride):
            total[shift:] += flat[:-shift]
            total[:-shift] += flat[shift:]
        flat = total
    return flat.reshape(image.shape)
