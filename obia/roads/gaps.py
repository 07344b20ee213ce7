"""Least-cost paths that join seeds: the part of F* that fills in what the strict operator missed.

The search is Dijkstra's, which finds the paths that F*'s raster sweeps converge to. It starts from
each seed's loose ends and goes only ahead and only so far, whatever the size of the scene.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from obia._native.paths import cheapest_paths
from obia.grid import Floats, Window
from obia.roads.centrelines import Centrelines, Indices, contains, inside, paint
from obia.roads.ground import Ground
from obia.roads.operators import TOP_LAPLACIAN, UNIT_SCORE
from obia.tasks import Tasks

# In pixels: the longest path, the least gap, the run that gives an end its heading, how far a dead
# end goes on into paving, and how near two paths must lie to be the same.
_REACH = 160
_LEAST_GAP = 9
_HEADING_SPAN = 12
_STUB = 3
_SAME_GAP = 8
# How far a path may stray from its heading, for each pixel ahead: 35 degrees, or 17 through a town.
_SPREAD = 0.7
_TOWN_SPREAD = 0.3
# What is left of the cost of paving between two ends that face each other.
_TOWN_DISCOUNT = 0.15


class _Job(NamedTuple):
    """The loose ends in a tile, and the seed pixels and loose ends that they can reach."""

    window: Window
    #: The ends' numbers, pixels and headings.
    ends: Indices
    starts: Indices
    headings: Floats
    seeds: Indices
    tips: Indices


class _Paths(NamedTuple):
    """Each path's end, cost and last pixel, and rows of (end, row, column) along them all."""

    ends: Indices
    cost: Floats
    goals: Indices
    steps: Indices

    @classmethod
    def joined(cls, parts: list["_Paths"]) -> "_Paths":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))


def step_costs(material: NDArray[np.float32], scores: NDArray[np.uint8]) -> NDArray[np.float32]:
    """A material's cost, lowered to a seventh where both operators see a line."""
    strict, lenient = scores[:2].astype(np.float32)
    evidence = (strict / UNIT_SCORE - 0.4).clip(0, 0.6) + lenient * (0.4 / TOP_LAPLACIAN)
    return material * (1 + 6 * (1 - evidence) ** 2) / 7


def close_gaps(ground: Ground, seeds: Centrelines, tiles: list[Window], tasks: Tasks) -> Indices:
    """The pixels of the paths that lead on from the seeds' loose ends."""
    grid = ground.labels.grid
    tips, headings = seeds.loose_ends(_HEADING_SPAN)
    starts, jobs = seeds.rowcol[tips], []
    for tile in tiles:
        if len(own := np.flatnonzero(contains(tile, starts))):
            window = grid.pad(tile, _REACH)
            near = inside(seeds.pixels, grid.width, window), starts[contains(window, starts)]
            jobs.append(_Job(window, own, starts[own], headings[own], *near))
    if not jobs:
        return np.empty(0, np.int64)
    found = list(tasks.map(partial(_search, ground), jobs, "Joining roads"))
    gaps, towns = _Paths.joined([f[0] for f in found]), _Paths.joined([f[1] for f in found])

    def goals(paths: _Paths) -> Indices:
        return np.searchsorted(seeds.pixels, paths.goals @ (grid.width, 1))

    # A town hides any line, so a path through one needs both ends to lead to each other.
    leads_to = np.full(len(seeds.pixels), -1)
    leads_to[tips[towns.ends]] = goals(towns)
    through = (leads_to[goals(towns)] == tips[towns.ends]) & (tips[towns.ends] < goals(towns))
    repeated = _repeats(seeds, tips[gaps.ends], goals(gaps), gaps.cost)
    steps = [
        gaps.steps[~np.isin(gaps.steps[:, 0], gaps.ends[repeated])],
        towns.steps[np.isin(towns.steps[:, 0], towns.ends[through])],
        *(stubs for _, _, stubs in found),
    ]
    return np.concatenate(steps)[:, 1:] @ np.array([grid.width, 1])


def _search(ground: Ground, job: _Job) -> tuple[_Paths, _Paths, Indices]:
    """Paths over short gaps; for the ends that find none, paths through towns, and stubs."""
    window, limits = job.window, ground.limits
    corner = np.array(window[:2])
    material = ground.cost[ground.labels.read(window)]
    cost = step_costs(material, ground.scores(window))
    budget = max(limits.gap_m / ground.labels.grid.resolution_m, _LEAST_GAP)

    def search(which: Indices, goals: Indices, spread: float) -> _Paths:
        goal = paint(goals, window).view(np.uint8)
        spent, steps = cheapest_paths(
            cost, goal, job.starts[which] - corner, job.headings[which], _REACH, budget, spread
        )
        done, last = np.unique(steps[:, 0], return_index=True)
        steps = np.column_stack([job.ends[which][steps[:, 0]], steps[:, 1:] + corner])
        return _Paths(steps[last, 0], spent[done], steps[last, 1:], steps)

    gaps = search(np.arange(len(job.ends)), job.seeds, _SPREAD)
    lost = np.flatnonzero(~np.isin(job.ends, gaps.ends))
    paved = material <= limits.paved_cost
    cost[paved] *= _TOWN_DISCOUNT
    towns = search(lost, job.tips, _TOWN_SPREAD)

    # A road that ends at a town is no line there, yet it must enter the town to link it.
    ahead = np.arange(1, _STUB + 1)[:, None, None] * job.headings[lost]
    pixels = (job.starts[lost] + np.rint(ahead).astype(np.int64)).reshape(-1, 2)
    steps = np.column_stack([np.tile(job.ends[lost], _STUB), pixels])[contains(window, pixels)]
    return gaps, towns, steps[paved[*(steps[:, 1:] - corner).T]]


def _repeats(seeds: Centrelines, starts: Indices, goals: Indices, cost: Floats) -> Indices:
    """The dearer of any two paths that close the same gap, as from its two sides."""
    pieces = np.sort([seeds.piece[starts], seeds.piece[goals]], axis=0)
    middle = (seeds.rowcol[starts] + seeds.rowcol[goals]) / 2
    span = np.hypot(*(seeds.rowcol[starts] - seeds.rowcol[goals]).T)
    order = np.lexsort((starts, *middle.T, *pieces))
    a, b = order[:-1], order[1:]
    near = np.hypot(*(middle[a] - middle[b]).T) <= np.maximum(span[a], span[b]) / 2 + _SAME_GAP
    return np.where(cost[a] > cost[b], a, b)[near & (pieces[:, a] == pieces[:, b]).all(axis=0)]
