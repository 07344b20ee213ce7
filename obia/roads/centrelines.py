"""Lines one pixel wide: thinned from a mask, and held as a sparse graph of pixels."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray

from obia._native.chains import walk
from obia._native.linking import components
from obia.grid import Window
from obia.masks import Mask, grow

Indices = NDArray[np.int64]

_THINNING_PASSES = 6
#: How far from a pixel :func:`thin` looks.
THINNING_HALO = 2 + 2 * _THINNING_PASSES


def contains(window: Window, rowcol: Indices) -> Mask:
    offset = rowcol - window[:2]
    return np.asarray(((offset >= 0) & (offset < window[2:])).all(axis=1))


def inside(pixels: Indices, width: int, window: Window) -> Indices:
    """(row, column) of those ascending pixels that lie in a window."""
    first, last = np.searchsorted(pixels, np.array(window.ranges[0]) * width)
    rowcol = np.stack(np.divmod(pixels[first:last], width), axis=1)
    return rowcol[contains(window, rowcol)]


def paint(rowcol: Indices, window: Window) -> Mask:
    mask = np.zeros(window[2:], bool)
    mask[*(rowcol - window[:2]).T] = True
    return mask


def thin(mask: Mask) -> Mask:
    """Close holes and gaps of two pixels or less, then thin by Guo and Hall's method (1989)."""
    image = ~grow(~grow(np.pad(mask, 2), 1), 1)
    flat, width = image.view(np.uint8).ravel(), image.shape[1]
    around = (1, 1 - width, -width, -1 - width, -1, width - 1, width, width + 1)
    pixels = np.flatnonzero(flat)
    for removable in _removable() * _THINNING_PASSES:
        gone = removable[sum(flat[pixels + step] << bit for bit, step in enumerate(around))]
        flat[pixels[gone]] = 0
        pixels = pixels[~gone]
    return image[2:-2, 2:-2]


@cache
def _removable() -> tuple[Mask, Mask]:
    """For each half pass, which of the 256 neighbourhoods (anticlockwise from east) may go."""
    x = (np.arange(256) >> np.arange(9)[:, None] % 8 & 1).astype(bool)
    sides, corners, next_sides = x[0:8:2], x[1:8:2], x[2:9:2]
    crossings = (~sides & (corners | next_sides)).sum(axis=0)
    filled = np.minimum((sides | corners).sum(axis=0), (corners | next_sides).sum(axis=0))
    spare = (crossings == 1) & (filled >= 2) & (filled <= 3)
    return spare & ~((x[1] | x[2] | ~x[7]) & x[0]), spare & ~((x[5] | x[6] | ~x[3]) & x[4])


@dataclass(frozen=True)
class Centrelines:
    """Pixels as ascending ``row * width + column``, with what each one carries."""

    width: int
    pixels: Indices
    score: NDArray[np.uint8]
    region: NDArray[np.uint32]

    def keep(self, wanted: Mask | Indices) -> Centrelines:
        return Centrelines(self.width, self.pixels[wanted], self.score[wanted], self.region[wanted])

    @cached_property
    def rowcol(self) -> Indices:
        return np.stack(np.divmod(self.pixels, self.width), axis=1)

    @cached_property
    def edges(self) -> tuple[Indices, Indices]:
        """Neighbouring pixels, but for diagonals that only cut the corner of two other edges."""
        col, width = self.pixels % self.width, self.width
        ended = np.append(self.pixels, [-1])

        def find(step: int, possible: Mask | bool) -> Indices:
            at = np.searchsorted(self.pixels, self.pixels + step)
            return np.where(possible & (ended[at] == self.pixels + step), at, -1)

        east, west, south = find(1, col < width - 1), find(-1, col > 0), find(width, True)
        others = [
            east,
            south,
            find(width + 1, (col < width - 1) & (east < 0) & (south < 0)),
            find(width - 1, (col > 0) & (west < 0) & (south < 0)),
        ]
        a = np.concatenate([np.flatnonzero(other >= 0) for other in others])
        return a, np.concatenate([other[other >= 0] for other in others])

    @cached_property
    def degree(self) -> Indices:
        return np.bincount(np.concatenate(self.edges), minlength=len(self.pixels))

    @cached_property
    def piece(self) -> Indices:
        """The connected piece that each pixel is part of."""
        return components(len(self.pixels), *self.edges).astype(np.int64)

    @cached_property
    def chains(self) -> tuple[Indices, Indices]:
        """(offsets, pixel positions) of the runs between ends and junctions."""
        a, b = self.edges
        order = np.argsort(np.concatenate([a, b]), kind="stable")
        return walk(np.append([0], self.degree.cumsum()), np.concatenate([b, a])[order])

    def without_spurs(self, worth: NDArray[np.floating], least: float) -> Centrelines:
        """Drop the dead ends and loops whose pixels are together worth less than ``least``.

        Where a line ends in a fork, or runs round both sides of a hole, the better way stays.
        """
        offsets, vertices = self.chains
        if not len(vertices):
            return self
        total = np.add.reduceat(worth[vertices], offsets[:-1])
        ends = np.stack([vertices[offsets[:-1]], vertices[offsets[1:] - 1]])
        forks = np.sort(np.where(self.degree[ends] == 1, -1, ends), axis=0)
        order = np.lexsort((total, *forks))
        twins = (np.diff(forks[:, order]) == 0).all(axis=0)
        outdone, outdoes = np.zeros((2, len(total)), bool)
        outdone[order[:-1]], outdoes[order[1:]] = twins, twins
        spur = (forks[0] < 0) | (forks[0] == forks[1])
        dropped = (total < least) & (forks[1] >= 0) & (outdone | (spur & ~outdoes))
        gone = np.zeros(len(self.pixels), bool)
        gone[vertices[np.repeat(dropped, np.diff(offsets))]] = True
        return self.keep(~gone | (self.degree > 2))

    def loose_ends(self, span: int) -> tuple[Indices, NDArray[np.float64]]:
        """Each dead end's position, and its heading over the last ``span`` pixels."""
        offsets, vertices = self.chains
        first, last = offsets[:-1], offsets[1:] - 1
        back = np.minimum(span, last - first)
        end = vertices[np.concatenate([first, last])]
        behind = vertices[np.concatenate([first + back, last - back])]
        loose = self.degree[end] == 1
        heading = self.rowcol[end[loose]] - self.rowcol[behind[loose]]
        return end[loose], heading / np.hypot(*heading.T)[:, None]
