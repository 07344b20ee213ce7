"""Stored values of one image or a mosaic, by window or as a sample."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from obia.grid import Grid, Window, overlap
from obia.reading.area import Area
from obia.reading.fringe import Fringe
from obia.reading.planes import Part, Stored
from obia.reading.product import Layer
from obia.reading.quality import decode_quality
from obia.spool import Spool
from obia.tasks import available_cores

#: The most rows and columns of a sample.
SAMPLE_SIDE = 512
# Every stage reads the scene again, so one that is this small is decoded only once.
_KEEP_BYTES = 64 * 2**20
# Above this many pixels, a sample is a lattice of chips, so that most of a file is never decoded.
_CHIPS_ABOVE = 2**24
_CHIPS, _CHIP_SIDE, _CHIP_STEP = 6, 255, 3
_ENOUGH_SAMPLED = 5_000


@dataclass(frozen=True, eq=False)
class Stack:
    #: The grid that holds every part, of which ``area`` is read.
    frame: Grid
    area: Area
    parts: tuple[Part, ...]
    fringe: Fringe | None = None

    @property
    def layers(self) -> list[Layer]:
        return [layer for part in self.parts for layer in part.layers]

    @cached_property
    def places(self) -> list[Window]:
        """Where each part lies in the frame."""
        return [place_of(part.grid, self.frame) for part in self.parts]

    @cached_property
    def grid(self) -> Grid:
        return self.frame.crop(self.area.window)

    @cached_property
    def dtype(self) -> np.dtype:
        return np.result_type(*(layer.dtype for part in self.parts for layer in part.bands))

    @property
    def is_kept(self) -> bool:
        """Whether the pixels stay in memory after the first read."""
        pixels = self.grid.height * self.grid.width
        return pixels * len(self.parts[0].bands) * self.dtype.itemsize <= _KEEP_BYTES

    def read(self, window: Window) -> Stored:
        """The arrays may be shared with other readers: do not write to them."""
        if self.is_kept:
            return self._whole.cut(*window.within(self.grid.whole))
        return Stored._make(self.spool.read(window))

    @cached_property
    def spool(self) -> Spool:
        return Spool(self.grid, self._read, len(self.parts[0].bands) * self.dtype.itemsize)

    @cached_property
    def sample(self) -> Stored:
        """Every n-th pixel or, in a large image, of a lattice of chips; alike in any format."""
        height, width = self.grid.height, self.grid.width
        if height * width > _CHIPS_ABOVE and min(height, width) > _CHIPS * (_CHIP_SIDE + 1):
            chips = [
                [Window(row, col, _CHIP_SIDE, _CHIP_SIDE) for col in _chip_starts(width)]
                for row in _chip_starts(height)
            ]
            sample = self._thinned(chips, _CHIP_STEP, _CHIP_STEP)
            # The chips can miss a narrow footprint, as at the edge of a satellite's swath.
            if np.count_nonzero(sample.valid & sample.values.any(axis=0)) >= _ENOUGH_SAMPLED:
                return sample
        down, across = -(-height // SAMPLE_SIDE), -(-width // SAMPLE_SIDE)
        if self.is_kept:
            return self._whole.cut(slice(None, None, down), slice(None, None, across))
        rows, cols = down * -(-1024 // down), across * -(-4096 // across)
        tiles = [
            [
                Window(r, c, min(rows, height - r), min(cols, width - c))
                for c in range(0, width, cols)
            ]
            for r in range(0, height, rows)
        ]
        return self._thinned(tiles, down, across)

    def __getstate__(self) -> dict[str, Any]:
        pixels = ("_whole", "sample", "spool")
        return {key: value for key, value in vars(self).items() if key not in pixels}

    @cached_property
    def _whole(self) -> Stored:
        return self._read(self.grid.whole)

    def _thinned(self, windows: list[list[Window]], down: int, across: int) -> Stored:
        def thin(window: Window) -> list[np.ndarray | None]:
            cut = self._read(window).cut(slice(None, None, down), slice(None, None, across))
            return [None if plane is None else plane.copy() for plane in cut]

        with ThreadPoolExecutor(min(available_cores(), 4)) as pool:
            rows: list[list[Any]] = [list(pool.map(thin, row)) for row in windows]
        return Stored._make(
            None if first is None else np.block([[cut[at] for cut in row] for row in rows])
            for at, first in enumerate(rows[0][0])
        )

    def _read(self, window: Window) -> Stored:
        origin = self.area.window
        window = Window(window.row + origin.row, window.col + origin.col, *window[2:])
        if self.fringe is None:
            stored = self._joined(window)
        else:
            wider = self.frame.pad(window, self.fringe.halo)
            stored = self._joined(wider)
            stored.valid[self.fringe.find(stored.values, stored.valid)] = False
            stored = stored.cut(*window.within(wider))
        if self.area.outline is not None:
            stored.valid[~self.area.inside(window)] = False
        return stored

    def _joined(self, window: Window) -> Stored:
        """Each pixel comes whole from the first part that is surest to show the ground there."""
        if self.places == [self.frame.whole]:
            return self.parts[0].read(window, self.dtype)
        shape = window[2:]
        values = np.zeros((len(self.parts[0].bands), *shape), self.dtype)
        codes, parts = np.zeros(shape, np.uint16), np.zeros(shape, np.uint16)
        ranks = np.zeros(shape, np.uint8)
        for at, (part, place) in enumerate(zip(self.parts, self.places, strict=True)):
            if (shared := overlap(window, place)) is None:
                continue
            rows, cols = shared.within(window)
            own = Window(shared.row - place.row, shared.col - place.col, *shared[2:])
            stored = part.read(own, self.dtype)
            rank = rank_pixels(stored, part.scheme)
            better = rank > ranks[rows, cols]
            pairs = (values, stored.values), (codes, stored.codes), (parts, at), (ranks, rank)
            for whole, piece in pairs:
                if piece is not None:
                    np.copyto(whole[..., rows, cols], piece, where=better)
        flagged = any(part.scheme for part in self.parts)
        return Stored(values, ranks > 0, codes if flagged else None, parts)


def rank_pixels(stored: Stored, scheme: str | None) -> NDArray[np.uint8]:
    """0 where a pixel is missing, 1 or 2 where it may be undeclared fill, and 3 for ground."""
    values, valid = stored.values, stored.valid
    if scheme and stored.codes is not None:
        valid = valid & ~decode_quality(stored.codes, scheme)[1]
    varied = (values != values[0]).any(axis=0) if len(values) > 1 else values[0] != 0
    return (valid * (1 + varied * (1 + values.all(axis=0)))).astype(np.uint8)


def place_of(grid: Grid, frame: Grid) -> Window:
    shift = grid.onto(frame)
    return Window(round(shift.f), round(shift.c), grid.height, grid.width)


def _chip_starts(size: int) -> list[int]:
    """Evenly spread, and on multiples of 256 so that a chip lies in one tile of a file."""
    return [round((at + 0.5) * size / _CHIPS / 256 - 0.5) * 256 for at in range(_CHIPS)]
