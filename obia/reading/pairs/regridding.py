"""Some bands of a scene, read onto another grid."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from obia.grid import Grid, Window, overlap
from obia.reading.pairs.interpolation import REACH, average, interpolate, translate
from obia.reading.pairs.placement import Placement, inside
from obia.reading.pairs.recent import Recent
from obia.reading.scene import Block, Scene

#: Pixels that are wider than others by this factor are coarser, and not merely of another grid.
COARSER = 1.2
# The most rows and columns that are read from the scene at once, and that are computed at once.
_MOST_READ, _PIECE = 1536, 192
_KEEP_BYTES = 64 * 2**20


@dataclass(frozen=True, eq=False)
class Regridded:
    """A window may overhang the grid and the scene: what the scene lacks is not valid."""

    scene: Scene
    #: The scene's own names of the bands to read.
    bands: tuple[str, ...]
    grid: Grid

    @cached_property
    def placement(self) -> Placement:
        return Placement(self.grid, self.scene.grid)

    @cached_property
    def fineness(self) -> float:
        """The scene's pixels to a side of one of the grid's."""
        return math.sqrt(math.prod(self.placement.span))

    @cached_property
    def method(self) -> Literal["copy", "cubic", "average"]:
        offset = self.placement.offset
        if offset is not None and not (offset[0] % 1 or offset[1] % 1):
            return "copy"
        return "average" if self.fineness > COARSER else "cubic"

    def read(self, window: Window) -> Block:
        """The arrays are the caller's own."""
        if self.method == "copy":
            return self.compute(window)
        if (found := self._recent.covering(window)) is None:
            found = window, self.compute(window)
            self._recent.keep(*found, found[1].values.nbytes)
        return cut(found[1], *window.within(found[0]))

    def compute(self, window: Window) -> Block:
        """As ``read``, but nothing is kept."""
        if (offset := self.placement.offset) is not None:
            rows, cols = (math.floor(pixels + 0.5 + 1e-7) for pixels in offset)
            under = Window(window.row + rows, window.col + cols, *window[2:])
            if self.method == "copy":
                return self._source(under)
            return translate(self._source(under.grown(REACH)), offset[0] - rows, offset[1] - cols)
        side = max(int(_MOST_READ / max(*self.placement.span, 1)), 1)
        return join([[self._warp(part) for part in row] for row in split(window, side, side)])

    @cached_property
    def _recent(self) -> Recent[Block]:
        return Recent(_KEEP_BYTES)

    @cached_property
    def _has_quality(self) -> bool:
        return self.scene.read(Window(0, 0, 1, 1)).quality is not None

    def _blank(self, window: Window, *, flagged: bool) -> Block:
        shape = window[2:]
        quality = np.zeros(shape, np.uint8) if flagged else None
        return Block(
            np.zeros((len(self.bands), *shape), np.float32), np.zeros(shape, bool), quality
        )

    def _source(self, window: Window) -> Block:
        """A window of the scene's own grid."""
        if (there := overlap(window, self.scene.grid.whole)) is None:
            return self._blank(window, flagged=self._has_quality)
        block = self.scene.read(there)
        if self.bands != self.scene.bands:
            chosen = [self.scene.bands.index(band) for band in self.bands]
            block = block._replace(values=block.values[chosen])
        if there == window:
            return block
        padded = self._blank(window, flagged=block.quality is not None)
        planes: tuple[Any, ...] = padded
        for whole, part in zip(planes, block, strict=True):
            if part is not None:
                whole[..., *there.within(window)] = part
        return padded

    def _warp(self, window: Window) -> Block:
        at = self.placement.centres(window)
        on = inside(at, self.scene.grid)
        if not on.any():
            return self._blank(window, flagged=self._has_quality)
        if not on.all():  # Any position on the scene will do for those, as they are masked.
            at[:, ~on] = at.reshape(2, -1)[:, [on.argmax()]]
        span = max(self.placement.span[0], 1), max(self.placement.span[1], 1)
        reach = REACH if self.method == "cubic" else math.ceil(max(span) / 2) + 1

        def under(at: Any) -> Window:
            first, last = (np.floor(end(at, axis=(1, 2))).astype(int) for end in (np.min, np.max))
            return Window(*first.tolist(), *(last - first + 1).tolist()).grown(reach)

        read = under(at)
        source = self._source(read)

        def piece(part: Window) -> Block:
            rows, cols = part.within(window)
            if not on[rows, cols].any():
                return self._blank(part, flagged=source.quality is not None)
            own = at[:, rows, cols]
            near = under(own)
            block, corner = cut(source, *near.within(read)), np.array(near[:2])
            if self.method == "cubic":
                return masked(interpolate(block, corner, own), on[rows, cols])
            return masked(average(block, corner, own, span), on[rows, cols])

        return join([[piece(part) for part in row] for row in split(window, _PIECE, _PIECE)])


def split(window: Window, height: int, width: int) -> list[list[Window]]:
    """Rows of windows, of at most this size, that cover a window."""
    bottom, right = window.row + window.height, window.col + window.width
    return [
        [
            Window(row, col, min(height, bottom - row), min(width, right - col))
            for col in range(window.col, right, width)
        ]
        for row in range(window.row, bottom, height)
    ]


def join(rows: list[list[Block]]) -> Block:
    if len(rows) == len(rows[0]) == 1:
        return rows[0][0]
    planes: list[list[Any]] = [list(row) for row in rows]
    return Block._make(
        None if first is None else np.block([[block[at] for block in row] for row in planes])
        for at, first in enumerate(rows[0][0])
    )


def cut(block: Block, rows: slice, cols: slice) -> Block:
    """A copy of a part."""
    return Block._make(None if plane is None else plane[..., rows, cols].copy() for plane in block)


def masked(block: Block, keep: NDArray[np.bool_]) -> Block:
    """With only those pixels valid that are to be kept."""
    valid = block.valid & keep
    if np.array_equal(valid, block.valid):
        return block
    quality = None if block.quality is None else block.quality * valid
    return Block(np.where(valid, block.values, np.float32(0)), valid, quality)
