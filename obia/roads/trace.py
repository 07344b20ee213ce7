"""From line scores and material costs to connected centrelines (Carlotto, section 4.2).

Pixels are read tile by tile. Whatever depends on a whole road is decided on the sparse
centrelines of the whole scene, so that tiles leave no trace.
"""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from obia.grid import Window
from obia.ids import distinct
from obia.roads.centrelines import THINNING_HALO, Centrelines, Indices, inside, paint, thin
from obia.roads.gaps import close_gaps
from obia.roads.ground import Ground
from obia.roads.operators import UNIT_SCORE
from obia.roads.seeds import find_seeds
from obia.tasks import Tasks

# The longest whisker that thinning leaves, in pixels.
_SEED_SPUR = 8
_PRUNINGS = 3
# The strict score that texture reaches by chance.
_CHANCE_SCORE = 0.65


def trace_roads(ground: Ground, tasks: Tasks) -> Centrelines:
    """Sure seeds, joined by least-cost paths, less the networks that chance could explain."""
    limits, tasks = ground.limits, tasks.local
    tiles = tasks.tiles(ground.labels.grid)
    seeds = _thinned(ground, find_seeds(ground, tiles, tasks), tiles, tasks)
    for _ in range(_PRUNINGS):
        seeds = seeds.without_spurs(np.ones(len(seeds.pixels)), _SEED_SPUR)
    if not ground.has_crests:
        seeds = _supported(ground, seeds, limits.seed_support)

    joined = distinct(np.append(seeds.pixels, close_gaps(ground, seeds, tiles, tasks)))
    roads = _thinned(ground, joined, tiles, tasks)
    for _ in range(_PRUNINGS):
        roads = roads.without_spurs(_support(ground, roads), limits.branch_support)
    return _supported(ground, roads, limits.network_support)


def _thinned(ground: Ground, pixels: Indices, tiles: list[Window], tasks: Tasks) -> Centrelines:
    grid = ground.labels.grid
    parts = [(tile, inside(pixels, grid.width, grid.pad(tile, THINNING_HALO))) for tile in tiles]
    return _gather(list(tasks.map(partial(_thin_tile, ground), parts, "Tracing roads")))


def _thin_tile(ground: Ground, part: tuple[Window, Indices]) -> Centrelines:
    tile, rowcol = part
    grid = ground.labels.grid
    window = grid.pad(tile, THINNING_HALO)
    mask = thin(paint(rowcol, window))[tile.within(window)]
    at = np.divmod(np.flatnonzero(mask), tile.width)
    pixels = (at[0] + tile.row) * grid.width + at[1] + tile.col
    return Centrelines(grid.width, pixels, ground.scores(tile, 1)[at], ground.labels.read(tile)[at])


def _gather(parts: list[Centrelines]) -> Centrelines:
    pixels = np.concatenate([part.pixels for part in parts])
    score = np.concatenate([part.score for part in parts])
    region = np.concatenate([part.region for part in parts])
    return Centrelines(parts[0].width, pixels, score, region).keep(np.argsort(pixels))


def _support(ground: Ground, lines: Centrelines) -> NDArray[np.float64]:
    """By how much each pixel's score exceeds what chance would give."""
    return np.maximum(lines.score / UNIT_SCORE + ground.bonus - _CHANCE_SCORE, 0)


def _supported(ground: Ground, lines: Centrelines, least: float) -> Centrelines:
    support = np.bincount(lines.piece, _support(ground, lines))
    return lines.keep(support[lines.piece] >= least)
