"""What segmentation asks of an image, and the fixed blocks in which it works."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from obia.grid import Grid, Window, hull

#: The side of a block in pixels. It is part of the method: another size gives other regions.
BLOCK = 256

#: Values as (band, row, column), and which pixels are valid.
Pixels = tuple[NDArray[Any], NDArray[np.bool_]]


class Readable(Protocol):
    @property
    def grid(self) -> Grid: ...

    def read(self, window: Window) -> Pixels: ...


def as_mask(flags: NDArray[np.bool_]) -> NDArray[np.uint8]:
    """The form in which kernels take booleans."""
    return np.ascontiguousarray(flags).view(np.uint8)


def block_name(block: Window) -> str:
    return f"{block.row}-{block.col}"


def in_tiles(blocks: Sequence[Window], side: int) -> list[list[Window]]:
    """Group blocks into tiles of ``side`` pixels, rounded down to whole blocks."""
    side = max(side // BLOCK, 1) * BLOCK
    tiles: dict[tuple[int, int], list[Window]] = {}
    for block in blocks:
        tiles.setdefault((block.row // side, block.col // side), []).append(block)
    return list(tiles.values())


def lattice(grid: Grid, count: int, side: int) -> list[Window]:
    """``count`` by ``count`` square windows, evenly spread, or as many as cover a smaller grid."""

    def spans(length: int) -> list[tuple[int, int]]:
        if count * side >= length:
            return [(start, min(side, length - start)) for start in range(0, length, side)]
        return [((2 * i + 1) * length // (2 * count) - side // 2, side) for i in range(count)]

    return [
        Window(row, col, height, width)
        for row, height in spans(grid.height)
        for col, width in spans(grid.width)
    ]


def read_blocks(
    image: Readable, blocks: Sequence[Window], halo: int
) -> Iterator[tuple[Window, Window, Pixels]]:
    """Yield each block, its window with a halo, and that window's pixels, from one read."""
    tile = image.grid.pad(hull(blocks), halo)
    values, valid = image.read(tile)
    for block in blocks:
        padded = image.grid.pad(block, halo)
        rows, cols = padded.within(tile)
        yield block, padded, (np.ascontiguousarray(values[:, rows, cols]), valid[rows, cols])


def side_steps(values: NDArray[np.float32], valid: NDArray[np.bool_]) -> NDArray[np.float32]:
    """As (band, side): the differences between valid pixels that share a side.

    Several images of one shape may be stacked between the bands and the rows.
    """
    across, down = (np.diff(values, axis=axis).reshape(len(values), -1) for axis in (-1, -2))
    both = np.append(valid[..., 1:] & valid[..., :-1], valid[..., 1:, :] & valid[..., :-1, :])
    steps = np.concatenate([across, down], axis=1)
    return steps if both.all() else steps.compress(both, axis=1)


def links_where(
    alike: Callable[[Any, Any], Any], values: NDArray[Any], valid: NDArray[np.bool_]
) -> NDArray[np.uint8]:
    """Two masks: the valid pixels that are ``alike`` a valid neighbour to the west, and north."""
    links = np.zeros((2, *valid.shape), bool)
    links[0, :, 1:] = alike(values[..., 1:], values[..., :-1]) & valid[:, 1:] & valid[:, :-1]
    links[1, 1:] = alike(values[..., 1:, :], values[..., :-1, :]) & valid[1:] & valid[:-1]
    return as_mask(links)
