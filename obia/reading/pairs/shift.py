"""The translation between two dates, from the directions of their edges.

This is orientation correlation (Fitch, Kadyrov, Christmas and Kittler, 2002) on chips. Angles are
doubled, so an edge matches itself whichever side is brighter, as it must across seasons and
sensors; and strong edges count little more than faint ones, so clouds cannot outvote the ground.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from obia.grid import Floats, Window
from obia.reading.pairs.paired import BothDates
from obia.reading.pairs.regridding import Regridded
from obia.reading.scene import CLOUD, SHADOW, Block

Edges = NDArray[np.complex64]

#: The longest shift that is looked for, in pixels along each axis.
SEARCH = 48
_CHIP, _LEAST_CHIP, _CHIPS_A_SIDE, _LEAST_GROUND = 96, 24, 4, 0.2
# A grid with no more pixels under it than this is read at once, and not chip by chip.
_READ_WHOLE = 2**19
_BANDS = ("green", "red", "nir", "swir1")
# A match stands so many standard deviations above chance, and so many times above any other.
_SIGNIFICANT, _DISTINCT = 6.0, 1.4
# With fewer than three chips to bear it out, it must stand this high.
_SURE_ALONE = 9.0
# A fit that reaches this share of the best is as good.
_AS_GOOD = 0.9
# Chips agree within so many pixels, or this share of the shift; and this share of them must.
_AGREE_PX, _AGREE_SHARE, _MAJORITY = 0.6, 0.1, 0.7


class Shift(NamedTuple):
    #: "blank" if there is too little structure to go by, "unmatched" if there is and none matches.
    verdict: Literal["found", "uneven", "unmatched", "blank"]
    #: By how much the earlier date must be moved to lie on the later.
    rows: float = 0.0
    cols: float = 0.0
    #: If uneven, the pixels by which the chips that fit worst lie apart on the two dates.
    apart: float = 0.0


class _Chip(NamedTuple):
    #: The correlation at each shift, in standard deviations of chance; no shift is at the centre.
    surface: Floats
    structured: bool
    identical: bool


def find_shift(pair: BothDates) -> Shift:
    """At most 16 chips are compared, whatever the size of the grid."""
    chips = list(_chips(pair))
    if not chips:
        return Shift("blank")
    if all(chip.identical for chip in chips):
        return Shift("found")
    votes = np.array([peak for chip in chips if (peak := _peak(chip.surface)) is not None])
    if len(votes) >= 3:
        middle = np.median(votes, axis=0)
        within = max(_AGREE_PX, _AGREE_SHARE * np.hypot(*middle))
        agreeing = np.hypot(*(votes - middle).T) <= within
        if agreeing.mean() < _MAJORITY:
            return Shift("uneven", apart=float(np.quantile(np.hypot(*votes.T), 0.9)))
        if agreeing.sum() >= 3:
            return Shift("found", *votes[agreeing].mean(axis=0).tolist())
    # Chips that are too weak alone may be sure together, if it is not all the doing of a few.
    surfaces = np.array([chip.surface for chip in chips])
    total = surfaces.sum(axis=0) / np.sqrt(len(chips))
    if (peak := _peak(total)) is not None:
        support = surfaces[:, *np.unravel_index(total.argmax(), total.shape)] > 2
        if support.mean() >= 0.5 and (support.sum() >= 3 or total.max() >= _SURE_ALONE):
            return Shift("found", *peak.tolist())
    # Straight or repeated edges fit at many shifts. If they fit as they lie, nothing is amiss.
    near = slice(len(total) // 2 - 1, len(total) // 2 + 2)
    unmoved = total[near, near].max()
    if unmoved > max(_SIGNIFICANT / 2, total.max() * _AS_GOOD):
        return Shift("blank")
    return Shift("unmatched" if np.mean([chip.structured for chip in chips]) >= 0.5 else "blank")


def _chips(pair: BothDates) -> Iterator[_Chip]:
    grid, (before, after) = pair.grid, pair.dates
    if min(grid.height, grid.width) < _LEAST_CHIP:
        return
    fineness = max(before.fineness, after.fineness, 1)
    side = int(np.clip(min(min(grid.whole[2:]) / 3, 4 * _CHIP / fineness), _LEAST_CHIP, _CHIP))
    search = min(SEARCH, side, max(int(4 * SEARCH / fineness), 8))
    windows = _places(pair, side)
    at_once = grid.height * grid.width * fineness**2 <= _READ_WHOLE
    for area, own in [(grid.whole, windows)] if at_once else [(x, [x]) for x in windows]:
        wide = area.grown(search)
        old, new = before.compute(wide), after.compute(area)
        old_edges, new_edges = _edges(old, before), _edges(new, after)
        for window in own:
            here, there = window.within(area), window.within(wide)
            if (_ground(new, here) & _ground(old, there)).mean() < _LEAST_GROUND:
                continue
            yield _Chip(
                _correlation(old_edges[window.grown(search).within(wide)], new_edges[here]),
                _has_structure(old, there) and _has_structure(new, here),
                np.array_equal(old.values[:, *there], new.values[:, *here]),
            )


def _places(pair: BothDates, side: int) -> list[Window]:
    """In each cell of a lattice, a chip on ground that both dates show, as the sample tells."""
    grid, (old, new) = pair.grid, pair.sample.blocks
    ground = _ground(old) & _ground(new)
    down = min(grid.height // side, _CHIPS_A_SIDE)
    across = min(grid.width // side, _CHIPS_A_SIDE)
    if not ground.any():
        return []
    rows, cols = pair.sample.rows, pair.sample.cols
    rows_on, cols_on = rows[ground.any(axis=1)], cols[ground.any(axis=0)]
    places = []
    for top, bottom in _cells(rows_on[0], rows_on[-1] + 1, down, side, grid.height):
        for left, right in _cells(cols_on[0], cols_on[-1] + 1, across, side, grid.width):
            i, j = (
                slice(*rows.searchsorted([top, bottom])),
                slice(*cols.searchsorted([left, right])),
            )
            if not (cell := ground[i, j]).any():
                continue
            row, col = (top + bottom) / 2, (left + right) / 2
            if not cell.all():
                i_on, j_on = np.nonzero(cell)
                spots = np.array([rows[i][i_on], cols[j][j_on]])
                nearest = np.hypot(*(spots - spots.mean(axis=1, keepdims=True))).argmin()
                row, col = spots[:, nearest]
            row = np.clip(row - side / 2, top, bottom - side)
            col = np.clip(col - side / 2, left, right - side)
            places.append(Window(int(row), int(col), side, side))
    return places


def _cells(start: int, stop: int, most: int, side: int, size: int) -> list[tuple[int, int]]:
    """Equal parts of a range, each with room for a chip."""
    start = min(start, size - side)
    stop = max(stop, start + side)
    ends = np.linspace(start, stop, min(most, (stop - start) // side) + 1).astype(int).tolist()
    return list(pairwise(ends))


def _ground(block: Block, part: Any = ...) -> NDArray[np.bool_]:
    if block.quality is None:
        return block.valid[part]
    return block.valid[part] & (block.quality[part] != CLOUD) & (block.quality[part] != SHADOW)


def _edges(block: Block, date: Regridded) -> Edges:
    """At twice the angle of the gradient, and of a length below 1; 0 at and beside a gap."""
    ground = _ground(block)
    sound = ground[:-2] & ground[1:-1] & ground[2:]
    sound = sound[:, :-2] & sound[:, 1:-1] & sound[:, 2:]
    edges = np.zeros(ground.shape, np.complex64)
    if not sound.any():
        return edges
    real, imaginary = edges.real[1:-1, 1:-1], edges.imag[1:-1, 1:-1]
    for band, plane in zip(date.bands, block.values, strict=True):
        if band.removesuffix("08") not in _BANDS:
            continue
        down, across = plane[2:] - plane[:-2], plane[:, 2:] - plane[:, :-2]
        down = down[:, :-2] + 2 * down[:, 1:-1] + down[:, 2:]
        across = across[:-2] + 2 * across[1:-1] + across[2:]
        power = down * down + across * across
        usual = np.median(power[sound][::7])
        weight = sound / (power + np.float32(usual + 1e-7))
        real += (across * across - down * down) * weight
        imaginary += 2 * across * down * weight
    return edges


def _correlation(old: Edges, new: Edges) -> Floats:
    """Of a chip of the later date with the earlier, which reaches further on every side."""
    old, new = (np.where(x != 0, x - x.sum() / max(np.count_nonzero(x), 1), x) for x in (old, new))
    reach = len(old) - len(new) + 1
    shape = (-(-len(old) // 16) * 16,) * 2
    spectrum = np.fft.fft2(old, shape, norm="ortho") * np.fft.fft2(new, shape, norm="ortho").conj()
    # Broad likeness, such as the grain of a range of hills, tells nothing of the place.
    frequency = np.fft.fftfreq(shape[0]).astype(np.float32) ** 2
    spectrum *= 1 - np.exp(-(frequency[:, None] + frequency) / np.float32(0.06**2))
    surface = np.fft.ifft2(spectrum).real[:reach, :reach][::-1, ::-1].astype(float)
    chance = np.sqrt(np.mean(surface**2))
    return surface / chance if chance else surface


def _peak(surface: Floats) -> Floats | None:
    """The shift, to a fraction of a pixel, if one fits far better than any other."""
    row, col = np.unravel_index(surface.argmax(), surface.shape)
    best, last = surface[row, col], len(surface) - 1
    if best < _SIGNIFICANT or not (0 < row < last and 0 < col < last):
        return None
    others = surface.copy()
    others[max(row - 3, 0) : row + 4, max(col - 3, 0) : col + 4] = 0
    if best < _DISTINCT * others.max():
        return None
    # The top of the Gaussian that fits the nine highest points, which may lie aslant.
    z = np.log(np.maximum(surface[row - 1 : row + 2, col - 1 : col + 2], best / 20))
    slope = np.array([z[2, 1] - z[0, 1], z[1, 2] - z[1, 0]]) / 2
    down, across = z[0, 1] + z[2, 1] - 2 * z[1, 1], z[1, 0] + z[1, 2] - 2 * z[1, 1]
    twist = (z[0, 0] + z[2, 2] - z[0, 2] - z[2, 0]) / 4
    if down * across <= twist**2:
        return None
    part = np.linalg.solve([[down, twist], [twist, across]], -slope)
    return np.array([row, col]) - last / 2 + np.clip(part, -1, 1)


def _has_structure(block: Block, part: tuple[slice, slice]) -> bool:
    """Whether pixels are more like their neighbours than those further off, as noise is not."""
    plane, ground = block.values[:, *part].sum(axis=0), _ground(block, part)
    near, far = (
        np.abs(plane[lag:, lag:] - plane[:-lag, :-lag])[ground[lag:, lag:] & ground[:-lag, :-lag]]
        for lag in (1, 4)
    )
    return bool(near.size and far.size and far.mean() > 1.2 * near.mean())
