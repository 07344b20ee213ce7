"""The stretches of road that the strict operator is sure of."""

from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from obia._native.strokes import link
from obia.grid import Floats, Window
from obia.ids import distinct
from obia.masks import Mask, grow
from obia.roads.centrelines import Indices
from obia.roads.ground import Ground, Limits
from obia.roads.operators import DIRECTIONS, UNIT_SCORE
from obia.tasks import Tasks

# In pixels, since they follow from the size of the operators: how far around a seed barred or paved
# ground is sought, and how far other lines.
_NEAR = 7
_CROWD = 12
# The mean score of ground that is neither crowded with lines nor free of them.
_USUAL_SCORE = 0.4


class _Crests(NamedTuple):
    pixels: Indices
    direction: NDArray[np.uint8]
    #: The score, with its bonus and penalties.
    score: NDArray[np.float32]


def find_seeds(ground: Ground, tiles: list[Window], tasks: Tasks) -> Indices:
    """The ascending pixels of strokes along the crests; without crests, of all high scores."""
    if not ground.has_crests:
        sure = tasks.map(partial(_sure_pixels, ground), tiles, "Finding roads")
        return np.sort(np.concatenate(list(sure)))
    parts = tasks.map(partial(_crests, ground), tiles, "Finding roads")
    pixels, direction, score = map(np.concatenate, zip(*parts, strict=True))
    order = np.argsort(pixels, kind="stable")
    crests = _Crests(pixels[order], direction[order], score[order])
    return _strokes(crests, ground.labels.grid.width, ground.limits)


def _strokes(crests: _Crests, width: int, limits: Limits) -> Indices:
    starts = np.flatnonzero(crests.score >= limits.seed_score)
    starts = starts[np.argsort(-crests.score[starts], kind="stable")]
    gain = crests.score - np.float32(limits.neutral_score)
    rowcol = np.stack(np.divmod(crests.pixels, width))
    row, col = rowcol
    steps = link(row, col, crests.direction, gain, DIRECTIONS, starts, limits.seed_support)
    first, stride = rowcol[:, steps[:, 0]], rowcol[:, steps[:, 1]] - rowcol[:, steps[:, 0]]
    length = np.abs(stride).max(axis=0)
    share = np.minimum(np.arange(length.max(initial=0) + 1)[:, None] / length, 1)
    row, col = first[:, None] + np.rint(stride[:, None] * share).astype(np.int64)
    return distinct(row * width + col)


def _crests(ground: Ground, tile: Window) -> _Crests:
    grid, limits = ground.labels.grid, ground.limits
    window = grid.pad(tile, _CROWD)
    cost, (strict, _, crest) = ground.cost[ground.labels.read(window)], ground.scores(window)
    at = _inland(crest > 0, tile, window, cost, limits)
    crowding = _mean_around(strict, _CROWD, *at) / UNIT_SCORE - _USUAL_SCORE
    score = strict[at] / UNIT_SCORE + ground.bonus - limits.crowding_penalty * crowding
    # The cover of a road's own mixed pixels is unsure, so paving nearby will do.
    paved = _mean_around((cost <= limits.paved_cost).view(np.uint8), _NEAR, *at)
    score -= limits.unpaved_penalty * np.interp(paved, (0, limits.settled_share), (1, 0))
    kept = score >= limits.follow_score
    pixels = (at[0] + window.row) * grid.width + at[1] + window.col
    return _Crests(pixels[kept], crest[at][kept] - 1, score[kept].astype(np.float32))


def _sure_pixels(ground: Ground, tile: Window) -> Indices:
    grid, limits = ground.labels.grid, ground.limits
    window = grid.pad(tile, _NEAR)
    sure = ground.scores(window, 1) >= limits.seed_score * UNIT_SCORE
    row, col = _inland(sure, tile, window, ground.cost[ground.labels.read(window)], limits)
    return (row + window.row) * grid.width + col + window.col


def _inland(
    wanted: Mask, tile: Window, window: Window, cost: NDArray[np.float32], limits: Limits
) -> tuple[Indices, Indices]:
    """(row, column) in the window of those wanted pixels of the tile that are on no shore.

    Beaches, surf and the rims of clouds are lines too; they all run beside much barred ground.
    """
    row, col = np.divmod(np.flatnonzero(wanted[tile.within(window)]), tile.width)
    row, col = row + (tile.row - window.row), col + (tile.col - window.col)
    barred = np.isfinite(cost) & (cost >= limits.barred_cost)
    clear = _mean_around(barred.view(np.uint8), _NEAR, row, col) <= limits.shore_share
    clear &= ~grow(barred, 1)[row, col]
    clear |= cost[row, col] <= limits.deck_cost
    return row[clear], col[clear]


def _mean_around(image: NDArray[np.uint8], reach: int, row: Indices, col: Indices) -> Floats:
    """The mean of as much of a square about each pixel as lies in the image."""
    # Sums may wrap round, and their differences are still right.
    sums = np.pad(image, (1, 0)).cumsum(1, dtype=np.uint32)
    for above, below in pairwise(sums):  # Far quicker than cumsum down the columns.
        below += above
    top, bottom = np.maximum(row - reach, 0), np.minimum(row + reach + 1, image.shape[0])
    left, right = np.maximum(col - reach, 0), np.minimum(col + reach + 1, image.shape[1])
    total = sums[bottom, right] - sums[top, right] - sums[bottom, left] + sums[top, left]
    return np.asarray(total / ((bottom - top) * (right - left)))
