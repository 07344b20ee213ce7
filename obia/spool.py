"""A large raster, decoded once for all the steps that read it."""

import mmap
import shutil
import tempfile
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from obia.grid import Grid, Window, hull, overlap

#: Arrays whose last two axes are a window's rows and columns. Any may be None.
Planes = Sequence[NDArray[Any] | None]

_BLOCK = 1024
# A smaller window is not worth decoding whole blocks for.
_LEAST_PIXELS = 128 * 128
# The run itself needs several times the room of its pixels, and comes first.
_SPARE_ROOM = 10


class _Place(NamedTuple):
    offset: int
    shape: tuple[int, ...]
    dtype: np.dtype[Any]


class Spool:
    """Reads windows through ``decode``. Any number of threads may read at once.

    Within :meth:`kept_in`, decoded blocks wait in a file without a name. Tiles overlap, and one
    step reads after another, so a compressed block would otherwise be decoded ten times or more.
    """

    def __init__(self, grid: Grid, decode: Callable[[Window], Planes], pixel_bytes: int) -> None:
        self._grid, self._decode = grid, decode
        self._bytes = grid.height * grid.width * pixel_bytes
        self._file: IO[bytes] | None = None
        self._places: dict[Window, list[_Place | None]] = {}
        self._claimed: set[Window] = set()
        self._changed = threading.Condition()

    @contextmanager
    def kept_in(self, folder: Path) -> Iterator[None]:
        """Nothing is kept if the disk is short of room."""
        if shutil.disk_usage(folder).free < _SPARE_ROOM * self._bytes:
            yield
            return
        with tempfile.TemporaryFile(dir=folder) as self._file:
            try:
                yield
            finally:
                self._file, self._places = None, {}

    def read(self, window: Window) -> Planes:
        """The arrays are the caller's own."""
        blocks = self._blocks_under(window)
        is_small = window.height * window.width < _LEAST_PIXELS
        if self._file is None or not blocks or (is_small and self._missing(blocks)):
            return self._decode(window)
        while run := self._claim(blocks):
            try:
                self._store(run)
            finally:
                with self._changed:
                    self._claimed.difference_update(run)
                    self._changed.notify_all()
        planes = [
            place and np.empty((*place.shape[:-2], *window[2:]), place.dtype)
            for place in self._places[blocks[0]]
        ]
        for block in blocks:
            shared = overlap(window, block)
            for plane, place in zip(planes, self._places[block], strict=True):
                if shared and place and plane is not None:
                    plane[..., *shared.within(window)] = self._map(place)[
                        ..., *shared.within(block)
                    ]
        return planes

    def _blocks_under(self, window: Window) -> list[Window]:
        rows, cols = (
            range(start // _BLOCK * _BLOCK, stop, _BLOCK) for start, stop in window.ranges
        )
        return [self._grid.pad(Window(r, c, _BLOCK, _BLOCK), 0) for r in rows for c in cols]

    def _missing(self, blocks: list[Window]) -> list[Window]:
        return [block for block in blocks if block not in self._places]

    def _claim(self, blocks: list[Window]) -> list[Window]:
        """Missing blocks that lie side by side, for this thread to decode. None once all are in."""
        with self._changed:
            while missing := self._missing(blocks):
                if free := [block for block in missing if block not in self._claimed]:
                    row, col = free[0][:2]
                    beside = (b for at, b in enumerate(free) if b[:2] == (row, col + at * _BLOCK))
                    self._claimed.update(run := list(beside))
                    return run
                self._changed.wait()
        return []

    def _store(self, run: list[Window]) -> None:
        planes = self._decode(whole := hull(run))
        for block in run:
            cut = (..., *block.within(whole))
            self._places[block] = [None if p is None else self._write(p[cut]) for p in planes]

    def _write(self, plane: NDArray[Any]) -> _Place:
        assert self._file is not None
        plane = np.ascontiguousarray(plane)
        with self._changed:
            offset = self._file.seek(-self._file.tell() % mmap.ALLOCATIONGRANULARITY, 1)
            self._file.write(plane.data)
            self._file.flush()
        return _Place(offset, plane.shape, plane.dtype)

    def _map(self, place: _Place) -> NDArray[Any]:
        """Its pages count as memory only while it is in use."""
        assert self._file is not None
        size = int(np.prod(place.shape)) * place.dtype.itemsize
        pages = mmap.mmap(self._file.fileno(), size, access=mmap.ACCESS_READ, offset=place.offset)
        return np.frombuffer(pages, place.dtype).reshape(place.shape)
