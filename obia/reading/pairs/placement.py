"""Where the pixels of one grid lie on another, and which part the two share."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

import numpy as np
from affine import Affine
from numpy.typing import ArrayLike, NDArray

from obia.grid import Floats, Grid, Window, compose

if TYPE_CHECKING:
    from pyproj import Transformer

# Between projections, every so many pixels are transformed and the rest interpolated.
_LATTICE = 16
# Added to positions, so that rounding errors do not decide which pixel a border belongs to.
_NUDGE = 1e-7
_MOST_ALONG_A_SIDE = 4096


@dataclass(frozen=True)
class Placement:
    """Positions are (row, column), with the centre of the first pixel at (0.5, 0.5)."""

    target: Grid
    source: Grid

    @cached_property
    def affine(self) -> Affine | None:
        """From the target's (column, row) to the source's, or None if their CRSs differ."""
        if not self.target.is_like(replace(self.target, crs=self.source.crs)):
            return None
        turn = Affine.translation(self._longitude - _centre(self.target)[0], 0)
        transform = self.target.transform
        if self.source.in_degrees:
            transform = compose(turn, transform)
        return compose(~self.source.transform, transform)

    @cached_property
    def offset(self) -> tuple[float, float] | None:
        """The source's row and column at the target's corner, if the grids differ in no more."""
        if (t := self.affine) is None:
            return None
        drift = max(abs(t.a - 1), abs(t.b), abs(t.d), abs(t.e - 1)) * max(self.target.whole)
        return (_snapped(t.f), _snapped(t.c)) if drift < 0.01 else None

    @cached_property
    def span(self) -> tuple[float, float]:
        """How many of the source's rows and columns lie under the target's central pixel."""
        row, col = self.target.height / 2, self.target.width / 2
        at = np.array(
            self.locate([row, row + 1, row, row - 1, row], [col, col, col + 1, col, col - 1])
        )
        steps = np.abs(at[:, 1:] - at[:, :1])
        # The shorter of two opposite steps, as one may cross the seam of a projection.
        down, across = np.hypot(*np.fmin(steps[:, :2], steps[:, 2:]).T)
        return (float(down), float(across)) if math.isfinite(down + across) else (1.0, 1.0)

    def locate(self, rows: ArrayLike, cols: ArrayLike) -> tuple[Floats, Floats]:
        """The source's positions of the target's; NaN beyond the reach of a projection."""
        if (t := self.affine) is not None:
            rows, cols = np.asarray(rows, float), np.asarray(cols, float)
            return t.d * cols + t.e * rows + t.f, t.a * cols + t.b * rows + t.c
        x, y = self._projected(*self.target.xy(rows, cols))
        if self.source.in_degrees:
            x = _nearest_turn(x, self._longitude)
        return self.source.rowcol(x, y)

    def centres(self, window: Window) -> Floats:
        """The source's positions of a window's pixels, as (2, row, column), alike in any window."""
        rows = np.arange(window.row, window.row + window.height)[:, None]
        cols = np.arange(window.col, window.col + window.width)
        if self.affine is not None:
            return np.array(self.locate(rows + 0.5, cols + 0.5)) + _NUDGE
        (i, down), (j, across) = np.divmod(rows[:, 0], _LATTICE), np.divmod(cols, _LATTICE)
        knots = np.meshgrid(np.arange(i[0], i[-1] + 2), np.arange(j[0], j[-1] + 2), indexing="ij")
        at = np.array(self.locate(*(knot * _LATTICE + 0.5 for knot in knots)))
        longest = 4 * _LATTICE * max(self.span)
        for axis, cell, part in ((2, j - j[0], across), (1, i - i[0], down[:, None])):
            steps = np.diff(at, axis=axis)
            steps[np.abs(steps) > longest] = np.nan
            at = at.take(cell, axis) + steps.take(cell, axis) * (part / _LATTICE)
        # Nothing can be interpolated across the seam or the rim of a projection.
        if (torn := np.isnan(at).any(axis=0)).any():
            i, j = np.nonzero(torn)
            at[:, torn] = self.locate(rows[i, 0] + 0.5, cols[j] + 0.5)
        return at + _NUDGE

    def overlap(self) -> Window | None:
        """The smallest window of the target that holds each pixel whose centre is on the source."""
        target, source = self.target, self.source
        own = np.floor(_rim(target, inset=0.5) + _NUDGE) + 0.5
        own = own[:, inside(np.array(self.locate(*own)) + _NUDGE, source)]
        rim = _rim(source, inset=0)
        other = np.array(Placement(source, target).locate(*rim))
        # Far from its zone, a projection can fold other ground onto the target.
        true = (np.abs(np.array(self.locate(*other)) - rim) < 0.5).all(axis=0)
        other = other[:, true & inside(other, target)]
        first = np.concatenate([own - 0.5, np.ceil(other - 0.5 - _NUDGE)], axis=1)
        last = np.concatenate([own + 0.5, np.ceil(other - 0.5 - _NUDGE)], axis=1)
        if not first.size:
            return None
        corner = np.floor(first.min(axis=1)).astype(int)
        size = np.ceil(last.max(axis=1)).astype(int) - corner
        return Window(*corner.tolist(), *size.tolist()) if size.all() else None

    @cached_property
    def _longitude(self) -> float:
        """Of the target's centre, at the turn of the Earth that is nearest to the source."""
        x, _ = self._projected(*_centre(self.target))
        middle = _centre(self.source)[0]
        return float(_nearest_turn(x, middle)) if np.isfinite(x) else middle

    def _projected(self, x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
        if self.target.crs != self.source.crs:
            x, y = _transformer(self.target.crs, self.source.crs).transform(x, y)
        known = np.isfinite(x) & np.isfinite(y)
        return np.where(known, x, np.nan), np.where(known, y, np.nan)


def inside(at: Floats, grid: Grid) -> NDArray[np.bool_]:
    """Which of some positions, as (2, ...), are on a grid."""
    return (at[0] >= 0) & (at[0] < grid.height) & (at[1] >= 0) & (at[1] < grid.width)


def moved(grid: Grid, rows: float, cols: float) -> Grid:
    """The grid of a picture that was pushed down and to the right by so many of its pixels."""
    return replace(grid, transform=compose(grid.transform, Affine.translation(cols, rows)))


def _rim(grid: Grid, inset: float) -> Floats:
    rows, cols = (
        np.linspace(inset, size - inset, min(size + 1 - round(2 * inset), _MOST_ALONG_A_SIDE))
        for size in (grid.height, grid.width)
    )
    sides = np.meshgrid(rows, cols[[0, -1]]), np.meshgrid(rows[[0, -1]], cols)
    return np.concatenate([np.reshape(side, (2, -1)) for side in sides], axis=1)


def _centre(grid: Grid) -> tuple[float, float]:
    x, y = grid.xy(grid.height / 2, grid.width / 2)
    return float(x), float(y)


def _nearest_turn(longitudes: Floats, to: float) -> Floats:
    return longitudes + 360 * np.round((to - longitudes) / 360)


def _snapped(pixels: float) -> float:
    return float(round(pixels)) if abs(pixels - round(pixels)) < 0.01 else pixels


@lru_cache(maxsize=16)
def _transformer(one: str, other: str) -> "Transformer":
    from pyproj import Transformer

    return Transformer.from_crs(one, other, always_xy=True)
