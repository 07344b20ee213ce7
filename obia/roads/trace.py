"""From line scores and material costs to connected centrelines (Carlotto, section 4.2).

Pixels are read tile by tile. Whatever depends on a whole road is decided on the sparse
centrelines of the whole scene, so that tiles leave no trace.
"""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from obia.grid import Window
from obia.labels import Labels
from obia.masks import grow
from obia.roads.centrelines import (
    THINNING_HALO,
    Centrelines,
    Indices,
    Mask,
    inside,
    paint,
    thin,
)
from obia.roads.gaps import close_gaps
from obia.roads.ground import Ground
from obia.roads.operators import UNIT_SCORE
from obia.tasks import Tasks

# In pixels, since they follow from the size of the operators: how near to barred ground a seed may
# lie on paving and on other ground, and the longest whisker that thinning leaves.
_QUAY = 3
_SHORE = 7
_SEED_SPUR = 8
_PRUNINGS = 3
# The strict score that texture reaches by chance.
_CHANCE_SCORE = 0.65


def trace_roads(ground: Ground, tasks: Tasks) -> Centrelines:
    """Sure seeds, joined by least-cost paths, less the networks that chance could explain."""
    grid, limits, tasks = ground.labels.grid, ground.limits, tasks.local
    tiles = tasks.tiles(grid)
    seeds = _gather(list(tasks.map(partial(_seed_tile, ground), tiles, "Finding roads")))
    for _ in range(_PRUNINGS):
        seeds = seeds.without_spurs(np.ones(len(seeds.pixels)), _SEED_SPUR)
    seeds = _supported(seeds, limits.seed_support)

    joined = np.union1d(seeds.pixels, close_gaps(ground, seeds, tiles, tasks))
    parts = [(tile, inside(joined, grid.width, grid.pad(tile, THINNING_HALO))) for tile in tiles]
    roads = _gather(list(tasks.map(partial(_thin_tile, ground), parts, "Tracing roads")))
    for _ in range(_PRUNINGS):
        roads = roads.without_spurs(_support(roads), limits.branch_support)
    return _supported(roads, limits.network_support)


def _seed_tile(ground: Ground, tile: Window) -> Centrelines:
    window = ground.labels.grid.pad(tile, THINNING_HALO + _SHORE)
    regions, score = ground.labels.read(window), ground.scores(window, 1)
    cost, limits = ground.cost[regions], ground.limits
    # Beaches, surf and the rims of clouds are lines too; they all run beside barred ground.
    barred = np.isfinite(cost) & (cost >= limits.barred_cost)
    quay = grow(barred, _QUAY)
    shore = np.where(cost <= limits.paved_cost, quay, grow(quay, _SHORE - _QUAY))
    clear = ~shore | (cost <= limits.deck_cost)
    sure = clear & (score >= limits.seed_score * UNIT_SCORE)
    return _centrelines(ground, tile, window, thin(sure), score, regions)


def _thin_tile(ground: Ground, part: tuple[Window, Indices]) -> Centrelines:
    tile, rowcol = part
    window = ground.labels.grid.pad(tile, THINNING_HALO)
    regions, score = ground.labels.read(window), ground.scores(window, 1)
    return _centrelines(ground, tile, window, thin(paint(rowcol, window)), score, regions)


def _centrelines(
    ground: Ground,
    tile: Window,
    window: Window,
    mask: Mask,
    score: NDArray[np.uint8],
    regions: Labels,
) -> Centrelines:
    inner, width = tile.within(window), ground.labels.grid.width
    at = np.nonzero(mask[inner])
    pixels = (at[0] + tile.row) * width + at[1] + tile.col
    return Centrelines(width, pixels, score[inner][at], regions[inner][at])


def _gather(parts: list[Centrelines]) -> Centrelines:
    pixels = np.concatenate([part.pixels for part in parts])
    score = np.concatenate([part.score for part in parts])
    region = np.concatenate([part.region for part in parts])
    return Centrelines(parts[0].width, pixels, score, region).keep(np.argsort(pixels))


def _support(lines: Centrelines) -> NDArray[np.float64]:
    """By how much each pixel's score exceeds what chance would give."""
    return np.maximum(lines.score / UNIT_SCORE - _CHANCE_SCORE, 0)


def _supported(lines: Centrelines, least: float) -> Centrelines:
    return lines.keep(np.bincount(lines.piece, _support(lines))[lines.piece] >= least)
