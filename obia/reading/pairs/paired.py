"""The two dates as scenes on one grid, each valid only where both are."""

import hashlib
import math
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from obia.grid import Grid, Window
from obia.reading.pairs.recent import Recent
from obia.reading.pairs.regridding import Regridded, cut, join, masked, split
from obia.reading.resampling import Resampled
from obia.reading.scene import Block, SceneLayer
from obia.reading.stack import SAMPLE_SIDE
from obia.spool import Spool
from obia.tasks import available_cores

# If more pixels than this lie under the grid, a sample is a lattice of chips.
_CHIPS_ABOVE = 2**22
_CHIPS, _CHIP_SIDE, _CHIP_STEP = 6, 255, 3
_ENOUGH_SAMPLED = 5_000
# For the joint validity of recent windows, at a bit a pixel.
_KEEP_BYTES = 16 * 2**20


class Sample(NamedTuple):
    blocks: tuple[Block, Block]
    #: The grid's row of each of its rows, and column of each of its columns.
    rows: NDArray[np.intp]
    cols: NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class BothDates:
    """The earlier date and the later. Any number of threads may read it at once."""

    dates: tuple[Regridded, Regridded]

    @property
    def grid(self) -> Grid:
        return self.dates[1].grid

    def read(self, window: Window) -> tuple[Block, Block]:
        before, after = _jointly(*(date.read(window) for date in self.dates))
        if self._validity.covering(window) is None:
            bits = np.packbits(after.valid, axis=1)
            self._validity.keep(window, bits, bits.nbytes)
        return before, after

    def read_one(self, date: int, window: Window) -> Block:
        """The other date is read too, unless it is known where it is valid."""
        if (found := self._validity.covering(window)) is None:
            return self.read(window)[date]
        rows, cols = window.within(found[0])
        valid = np.unpackbits(found[1][rows], axis=1)[:, cols].view(bool)
        return masked(self.dates[date].read(window), valid)

    @cached_property
    def sample(self) -> Sample:
        """Every n-th pixel or, on a large grid, of a lattice of chips."""
        grid, fineness = self.grid, max(1, *(date.fineness for date in self.dates))
        if grid.height * grid.width * fineness**2 > _CHIPS_ABOVE:
            side = max(round(_CHIP_SIDE / fineness), 16)
            rows, cols = _chips(grid.height, side), _chips(grid.width, side)
            chips = [[Window(row, col, high, wide) for col, wide in cols] for row, high in rows]
            step = math.ceil(side * _CHIP_STEP / _CHIP_SIDE)
            sample = self._thinned(chips, step, step)
            # The chips can miss a narrow footprint, as at the edge of a satellite's swath.
            valid = sample.blocks[1].valid
            if valid.sum() >= min(_ENOUGH_SAMPLED, valid.size / 4):
                return sample
        down, across = -(-grid.height // SAMPLE_SIDE), -(-grid.width // SAMPLE_SIDE)
        tiles = split(grid.whole, down * -(-512 // down), across * -(-2048 // across))
        return self._thinned(tiles, down, across)

    def __getstate__(self) -> dict[str, Any]:
        return {"dates": self.dates}

    @cached_property
    def _validity(self) -> Recent[NDArray[np.uint8]]:
        return Recent(_KEEP_BYTES)

    def _thinned(self, windows: list[list[Window]], down: int, across: int) -> Sample:
        every = slice(None, None, down), slice(None, None, across)

        def thin(window: Window) -> tuple[Block, Block]:
            return _jointly(*(cut(date.read(window), *every) for date in self.dates))

        # The first is read alone, so that what a scene keeps in memory is computed once.
        first, *rest = (window for row in windows for window in row)
        done = {first: thin(first)}
        with ThreadPoolExecutor(min(available_cores(), 4)) as pool:
            done.update(zip(rest, pool.map(thin, rest), strict=True))
        before, after = (join([[done[x][date] for x in row] for row in windows]) for date in (0, 1))
        rows = np.concatenate([np.arange(*row[0].ranges[0], down) for row in windows])
        cols = np.concatenate([np.arange(*x.ranges[1], across) for x in windows[0]])
        return Sample((before, after), rows, cols)


@dataclass(frozen=True, eq=False)
class PairedScene:
    """One date of a pair, as a :class:`obia.reading.scene.Scene`."""

    pair: BothDates
    #: 0 for the earlier, 1 for the later.
    date: int
    bands: tuple[str, ...]

    @property
    def name(self) -> str:
        return self._own.scene.name

    @property
    def grid(self) -> Grid:
        return self.pair.grid

    @cached_property
    def layers(self) -> Mapping[str, SceneLayer]:
        layers = self._own.scene.layers
        return {
            k: replace(x, grid=self.grid) for k, x in layers.items() if isinstance(x, Resampled)
        }

    @property
    def spools(self) -> list[Spool]:
        return self._own.scene.spools

    def read(self, window: Window) -> Block:
        return self.pair.read_one(self.date, window)

    def sample(self) -> Block:
        return cut(self.pair.sample.blocks[self.date], slice(None), slice(None))

    def stamp(self) -> str:
        readings = [(x.scene.stamp(), x.bands, x.grid.to_json()) for x in self.pair.dates]
        return hashlib.sha256(repr([self.date, readings]).encode()).hexdigest()[:16]

    def describe(self) -> dict[str, Any]:
        scene, own = self._own.scene, self._own.bands
        facts, chosen = scene.describe(), [scene.bands.index(band) for band in own]
        facts["bands"] = list(self.bands)
        facts["sources"] = {
            name: facts["sources"][band] for name, band in zip(self.bands, own, strict=True)
        }
        for key in ("gain", "offset"):
            facts["scaling"][key] = [facts["scaling"][key][at] for at in chosen]
        return facts

    @property
    def _own(self) -> Regridded:
        return self.pair.dates[self.date]


def _jointly(before: Block, after: Block) -> tuple[Block, Block]:
    return masked(before, after.valid), masked(after, before.valid)


def _chips(size: int, side: int) -> list[tuple[int, int]]:
    """The start and length of chips that are evenly spread along a side of the grid."""
    count = min(_CHIPS, max(size // side, 1))
    side = min(side, size)
    return [(int((at + 0.5) * size / count - side / 2), side) for at in range(count)]
