"""Measure sets of regions that may overlap, and may lie in several pieces, as features do."""

from dataclasses import replace
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from graphstore.graph import EdgeKey, Graph
from obia._native.linking import components
from obia.grid import Floats, Window
from obia.labels import LabelRaster
from obia.measures.groups import measure_shapes, without_gaps
from obia.measures.records import Integers
from obia.measures.tables import Columns
from obia.model.membership import disjoint_groups, equal_pairs
from obia.progress import silent
from obia.tasks import Tasks

_TOUCHES = EdgeKey("TOUCHES", "Region", "Region")


class Sets:
    """Sets numbered from 1 without gaps. ``owners`` and ``regions`` pair each with its regions."""

    def __init__(self, graph: Graph, owners: Integers, regions: Integers) -> None:
        self._graph, self._owners, self._regions = graph, owners, regions
        self._count = int(owners.max(initial=0))
        used = np.zeros(graph.count("Region") + 1, bool)
        used[regions] = True
        parts = [(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))]
        for batch in (
            graph.batches(_TOUCHES, ["source", "target", "border_m"]) if self._count else ()
        ):
            a, b, border_m = (column.to_numpy() for column in batch.columns)
            within = used[a] & used[b]
            parts.append((a[within], b[within], border_m[within]))
        self._a, self._b, self._border_m = map(np.concatenate, zip(*parts, strict=True))

    def shapes(self, labels: LabelRaster, tasks: Tasks, *, first: int = 1) -> Columns:
        """The geometry of the sets from ``first`` on.

        The length of a set in pieces is the sum of theirs, and its width their mean by length.
        """
        tasks, wanted = replace(tasks.local, progress=silent), self._owners >= first
        boxes = self._graph.table("Region", ["row_min", "col_min", "row_max", "col_max"])
        sides = np.array([column.to_numpy() for column in boxes.columns])

        def measure(groups: NDArray[np.integer]) -> Columns:
            ids, places = without_gaps(groups)
            windows = _tiles_under(sides[:, groups[1:] > 0], tasks.tiles(labels.grid))
            return measure_shapes(labels, places, windows, tasks) | {"id": ids[1:].astype(np.int64)}

        sheets = [measure(np.zeros(labels.count + 1, np.int64))]
        for sheet in disjoint_groups(self._owners[wanted], self._regions[wanted], labels.count):
            whole, pieces = measure(sheet), self._pieces(sheet)
            if pieces.any():
                _add_up(whole, measure(pieces), sheet)
            sheets.append(whole)
        order = np.argsort(np.concatenate([sheet["id"] for sheet in sheets]))
        return {name: np.concatenate([one[name] for one in sheets])[order] for name in sheets[0]}

    def borders(self) -> tuple[Integers, Integers, Floats]:
        """Each pair of sets that touch, the lower first, and the length of their border.

        That is where a region of only the one meets a region of only the other, so a set does not
        touch one that holds it.
        """
        if not len(self._a):
            return self._a, self._b, self._border_m
        sides: tuple[list[Integers], list[Integers]] = [], []
        for sheet in disjoint_groups(self._owners, self._regions, self._graph.count("Region")):
            ends = sheet[self._a], sheet[self._b]
            for found, own in zip(sides, ends, strict=True):
                edges = np.flatnonzero((own > 0) & (ends[0] != ends[1]))
                found.append(np.stack([edges, own[edges]]))
        (edges, here), (others, there) = (np.hstack(found) for found in sides)
        left, right = equal_pairs(edges, others)
        low, high = np.sort([here[left], there[right]], axis=0)
        pairs, which = np.unique(low * (self._count + 1) + high, return_inverse=True)
        border_m = np.bincount(which, self._border_m[edges[left]], len(pairs)).astype(float)
        return *np.divmod(pairs, self._count + 1), border_m

    def _pieces(self, sheet: NDArray[np.uint32]) -> Integers:
        """For the regions of the sets that are not whole, the id of their piece's first region."""
        inner = (sheet[self._a] == sheet[self._b]) & (sheet[self._a] > 0)
        piece = components(len(sheet), self._a[inner], self._b[inner])
        firsts = np.unique(piece, return_index=True)[1]
        is_split = (np.bincount(sheet[firsts])[sheet] > 1) & (sheet > 0)
        return np.where(is_split, firsts[piece], 0)


def _tiles_under(sides: Integers, tiles: list[Window]) -> list[Window]:
    """Each tile, cut down to the boxes (top, left, bottom, right) that reach into it."""
    windows = []
    for (first, last), row in groupby(tiles, lambda tile: tile.ranges[0]):
        level = sides[:, (sides[0] < last) & (sides[2] >= first)]
        for tile in row:
            start, stop = np.array(tile.ranges).T
            near = level[:, (level[1] < stop[1]) & (level[3] >= start[1])]
            if near.size:
                top, left = np.maximum(near[:2].min(axis=1), start).tolist()
                bottom, right = np.minimum(near[2:].max(axis=1) + 1, stop).tolist()
                windows.append(Window(top, left, bottom - top, right - left))
    return windows


def _add_up(whole: Columns, pieces: Columns, sheet: NDArray[np.uint32]) -> None:
    rows, owner = np.unique(np.searchsorted(whole["id"], sheet[pieces["id"]]), return_inverse=True)
    length_m = np.bincount(owner, pieces["length_m"])
    width_m = np.bincount(owner, pieces["length_m"] * pieces["width_m"]) / length_m
    whole["length_m"][rows], whole["width_m"][rows] = length_m, width_m
    whole["elongation"][rows] = length_m / width_m
