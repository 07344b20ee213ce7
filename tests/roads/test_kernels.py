"""The least-cost search, the line operator, linking and thinning, each against a twin."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage
from skimage.morphology import thin as skimage_thin

from obia._native.duda import line_score
from obia._native.paths import cheapest_paths
from obia._native.strokes import link
from obia.roads.centrelines import thin
from obia.roads.operators import DIRECTIONS, HALO, _offsets


def dijkstra(cost, start, allowed):
    import networkx as nx

    graph = nx.DiGraph()
    for cell in map(tuple, np.argwhere(allowed)):
        for step in np.ndindex(3, 3):
            before = (cell[0] + step[0] - 1, cell[1] + step[1] - 1)
            if before != cell:
                graph.add_edge(before, cell, weight=np.hypot(*np.subtract(step, 1)) * cost[cell])
    return nx.single_source_dijkstra_path_length(graph, start)


@given(seed=st.integers(0, 10_000), angle=st.floats(0, 6.28), budget=st.sampled_from([4.0, 99.0]))
def test_the_cheapest_path_ahead_is_dijkstras(seed, angle, budget):
    random, start, spread = np.random.default_rng(seed), (8, 7), 0.7
    cost = random.uniform(0.05, 3, (17, 15)).astype(np.float32)
    goal = random.random(cost.shape) < 0.04
    goal[start] = False
    down, across = np.sin(angle), np.cos(angle)
    rows, cols = np.indices(cost.shape) - np.reshape(start, (2, 1, 1))
    ahead = abs(rows * across - cols * down) <= spread * (rows * down + cols * across) + 0.5
    reached = dijkstra(cost.astype(float), start, ahead)
    best = min((reached.get(tuple(cell), np.inf) for cell in np.argwhere(goal)), default=np.inf)

    (spent,), steps = cheapest_paths(
        cost, goal.view(np.uint8), np.array([start]), np.array([[down, across]]), 20, budget, spread
    )
    assert spent == pytest.approx(best if best <= budget else np.inf)
    if len(steps):
        path = steps[::-1, 1:]
        assert (tuple(path[0]), goal[*path[-1]]) == (start, True)
        assert np.hypot(*np.diff(path, axis=0).T) @ cost[*path[1:].T] == pytest.approx(spent)


@given(seed=st.integers(0, 10_000))
def test_thinning_is_scikit_images(seed):
    strokes = np.pad(np.random.default_rng(seed).random((20, 20)) < 0.05, 6)
    square = np.ones((3, 3), bool)
    mask = ndimage.binary_dilation(strokes, square)
    assert np.array_equal(thin(mask), skimage_thin(ndimage.binary_closing(mask, square), 6))


def plain_cells(grey, changes, contrast_weight, rough_weight, prior, along, steps, side, flanks):
    sums = sum(np.roll(grey, step) for step in (0, *along, *-along))
    rough = sum(np.roll(changes, -step)[: len(grey)] for step in steps)
    wide = (np.roll(sums, side) + sums + np.roll(sums, -side)) * 21845 >> 16
    contrasts = []
    for flank in flanks:
        middle, eighths = (sums, 8) if flank == flanks[0] else (wide, 6)
        greyer = middle - np.maximum(np.roll(middle, flank), np.roll(middle, -flank))
        smoother = (np.minimum(np.roll(rough, flank), np.roll(rough, -flank)) - rough) // 2
        both = np.maximum(greyer, smoother) + np.minimum(greyer, smoother) // 4
        contrasts.append(both.clip(-2000, 2000) * eighths)
    line = np.max(contrasts, axis=0) * contrast_weight >> 16
    even = np.minimum(160 - (rough.clip(max=1023) * 32 * rough_weight >> 16), 2 * line.clip(0))
    rating = np.maximum(line.clip(-160, 160) + 3 * even // 2, line - 160)
    return ((rating + prior + 168) // 16).clip(0, 40)


def plain_line_score(planes, along, steps, side, flanks, link):
    cells = [plain_cells(*planes, *one) for one in zip(along, steps, side, flanks, strict=True)]
    cells = chains = np.tile(cells, (2, 1))
    for _ in range(5):
        turned = np.maximum(np.roll(chains, 1, axis=0), np.roll(chains, -1, axis=0)) - 3
        onward = zip(np.maximum(chains, turned), [*link, *-link], strict=True)
        chains = cells + [np.roll(chain, -step) for chain, step in onward]
    weaker, stronger = np.sort(chains.reshape(2, 16, -1), axis=0)
    total = 7 * (3 * weaker + np.minimum(stronger, weaker + 120)) + 24 * cells[:16]
    scores = (total - 2880) * 3823 >> 16
    best, direction = scores.max(axis=0).clip(0), 15 - scores[::-1].argmax(axis=0)
    beside = best.take(np.arange(len(best)) + np.outer([1, -1], side[direction]), mode="wrap")
    return np.stack([best.clip(max=255), (direction + 1) * (best >= beside.max(axis=0).clip(1))])


@pytest.mark.parametrize("pixel_m", [3.0, 10.0, 30.0])
def test_the_line_score_is_the_plain_one(pixel_m):
    random, side = np.random.default_rng(0), 2 * HALO + 24
    grey = random.integers(-500, -300, (side, side))
    grey[side // 2] += 150
    ranges = (0, 60, 4), (0, 15000, 1), (0, 15000, 1), (-80, 160, 1)
    planes = [grey.ravel(), *(random.integers(a, b, n * grey.size) for a, b, n in ranges)]
    offsets, inner = _offsets(pixel_m, side, grey.size), np.s_[:, HALO:-HALO, HALO:-HALO]
    found = line_score(*(plane.astype(np.int16) for plane in planes), *offsets)
    expected = plain_line_score(planes, *offsets).reshape(2, side, side)[inner]
    assert np.array_equal(found.reshape(2, side, side)[inner], expected)
    assert len(np.unique(expected[1])) > 8


def plain_link(rowcol, heading, gain, starts, least):
    def turns(here):
        apart = abs(heading.astype(int) - heading[here])
        return np.minimum(apart, 16 - apart)

    def half(here, way, walked, support):
        steps, sums = [], [support]
        while True:
            down, across = (rowcol - rowcol[here]).T
            ahead, aside = down * way[0] + across * way[1], abs(down * way[1] - across * way[0])
            near = (ahead > 1.5) & (ahead <= 6) & (aside <= 0.8 + 0.25 * ahead) & (turns(here) <= 2)
            near &= np.maximum(abs(down), abs(across)) <= 6
            if not near.any():
                tried.update(there for _, there in steps)
                peak = np.argmax(sums)
                walked -= {there for _, there in steps[peak:]}
                return steps[:peak], sums[peak]
            worth = gain - 0.03 * ahead - 0.08 * aside - 0.05 * turns(here)
            there = np.where(near, worth, -np.inf).argmax()
            steps.append([here, there])
            if there in taken | walked:
                return steps, sums[-1]
            walked.add(there)
            sums.append(sums[-1] + gain[there] * np.hypot(down[there], across[there]))
            here, onward = there, DIRECTIONS[heading[there]]
            way = onward if onward @ way > 0 else -onward

    kept, taken, tried = [], set(), set()
    for start in starts:
        if start in taken | tried:
            continue
        walked, way = {start}, DIRECTIONS[heading[start]]
        forward, support = half(start, way, walked, 0.0)
        backward, support = half(start, -way, walked, support)
        tried |= walked
        if support >= least:
            kept += forward + backward
            for here in np.ravel(forward + backward):
                beside = (abs(rowcol - rowcol[here]).max(axis=1) <= 2) & (turns(here) <= 2)
                taken.update(np.flatnonzero(beside))
    return kept


@given(seed=st.integers(0, 10_000), least=st.sampled_from([0.0, 3.0, 8.0]))
def test_strokes_are_the_plain_ones(seed, least):
    random = np.random.default_rng(seed)
    rowcol = np.argwhere(random.random((30, 30)) < 0.3)
    heading = random.integers(0, 16, len(rowcol)).astype(np.uint8)
    gain = random.normal(0.2, 0.5, len(rowcol)).astype(np.float32)
    starts = np.argsort(-gain)[:60]
    steps = link(*rowcol.T.copy(), heading, gain, DIRECTIONS, starts, least)
    assert steps.tolist() == plain_link(rowcol, heading, gain.astype(float), starts, least)
