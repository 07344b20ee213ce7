"""New pixels from a block of old ones. A gap never lends its value to a neighbour.

Each result depends only on the old pixels about it, never on the block's extent, so tiles agree
bit for bit. Positions are as (2, row, column), with the first pixel's centre at (0.5, 0.5).
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from obia._native.pixel_sums import STEPS
from obia.grid import Floats
from obia.reading.scene import CLOUD, SHADOW, SNOW, Block

#: The pixels that cubic convolution needs on each side of the nearest.
REACH = 2
# The edges of an averaged box are placed to this part of a pixel, so that sums are whole numbers.
_PARTS = 256
# An averaged pixel needs this share of valid ground, and takes a flag that covers this share of it.
_VALID_SHARE, _FLAGGED_SHARE = 0.5, 0.25


def translate(block: Block, rows: float, cols: float) -> Block:
    """Cubic convolution at up to half a pixel from each centre, less ``REACH`` pixels all round."""
    inner = np.s_[..., REACH:-REACH, REACH:-REACH]
    values, valid = block.values, block.valid
    for axis, part in ((-2, rows), (-1, cols)):
        nearest = _tap(values, axis, 0)
        total = nearest.copy()
        if part:
            first = -1 if part > 0 else -2
            for step, weight in enumerate(_cubic_weights(np.float32(part % 1)), first):
                if step:
                    change = _tap(values, axis, step) - nearest
                    change *= _tap(valid, axis, step) * weight
                    total += change
        values, valid = total, _tap(valid, axis, 0)
    quality = None if block.quality is None else block.quality[inner]
    return Block(_finished(values, block.values[inner], valid), valid, quality)


def interpolate(block: Block, corner: NDArray[np.intp], at: Floats) -> Block:
    """Cubic convolution at positions that are ``REACH`` pixels inside a block at ``corner``."""
    width, valid = block.valid.shape[1], block.valid.ravel()
    planes = block.values.reshape(len(block.values), -1)

    def index(pixels: Floats) -> NDArray[np.intp]:
        return (
            (pixels[0].astype(np.intp) - corner[0]) * width + pixels[1].astype(np.intp) - corner[1]
        )

    here, below = index(np.floor(at)), np.floor(at - 0.5)
    first, gapless = index(below - 1), valid.all()
    down, across = (_cubic_weights(part) for part in (at - 0.5 - below).astype(np.float32))
    nearest = planes.take(here, axis=1)
    total = nearest.copy()
    for row, col in np.ndindex(4, 4):
        tap, weight = first + (row * width + col), down[row] * across[col]
        change = planes.take(tap, axis=1)
        change -= nearest
        change *= weight if gapless else weight * valid[tap]
        total += change
    quality = None if block.quality is None else block.quality.ravel()[here]
    return Block(_finished(total, nearest, valid[here]), valid[here], quality)


def average(block: Block, corner: NDArray[np.intp], at: Floats, span: tuple[float, float]) -> Block:
    """The mean of the valid ground in a box of ``span`` rows and columns about each position."""
    (top, bottom), (left, right) = (
        [
            np.rint((centre + way * side / 2) * _PARTS).astype(np.intp) - start * _PARTS
            for way in (-1, 1)
        ]
        for centre, side, start in zip(at, span, corner, strict=True)
    )
    height, width = block.valid.shape
    taps = []
    for rows, cols, sign in (
        (bottom, right, 1),
        (top, right, -1),
        (bottom, left, -1),
        (top, left, 1),
    ):
        (row, down), (col, across) = np.divmod(rows, _PARTS), np.divmod(cols, _PARTS)
        for i, j in np.ndindex(2, 2):
            weight = sign * (down if i else _PARTS - down) * (across if j else _PARTS - across)
            if weight.any():
                taps.append(((row + i) * (width + 1) + col + j, weight))

    def total(plane: NDArray[Any]) -> Any:
        table = np.zeros((height + 1, width + 1), np.int64)
        table[1:, 1:] = plane
        table.cumsum(axis=1, out=table).cumsum(axis=0, out=table)
        return sum(table.take(tap) * weight for tap, weight in taps)

    ground = total(block.valid)
    valid = ground >= _VALID_SHARE * (bottom - top) * (right - left)
    ground = np.maximum(ground, 1)
    steps = np.array([np.rint(total(np.rint(plane * STEPS)) / ground) for plane in block.values])
    quality = None
    if block.quality is not None:
        quality = np.zeros(valid.shape, np.uint8)
        flags = [flag for flag in (CLOUD, SHADOW, SNOW) if (block.quality == flag).any()]
        if flags:
            covers = np.array([total(block.quality == flag) for flag in flags])
            flagged = valid & (covers.sum(axis=0) >= _FLAGGED_SHARE * ground)
            quality[flagged] = np.take(flags, covers.argmax(axis=0))[flagged]
    return Block(np.where(valid, steps / STEPS, 0).astype(np.float32), valid, quality)


def _cubic_weights(part: Any) -> tuple[Any, Any, Any, Any]:
    """Keys's (1981) weights of four pixels in a line, at ``part`` of the way from the second on."""
    rest = 1 - part
    return (
        -0.5 * part * rest * rest,
        1 + part * part * (1.5 * part - 2.5),
        1 + rest * rest * (1.5 * rest - 2.5),
        -0.5 * rest * part * part,
    )


def _tap(array: NDArray[Any], axis: int, step: int) -> NDArray[Any]:
    cut = slice(REACH + step, array.shape[axis] - REACH + step)
    return array[..., cut] if axis == -1 else array[..., cut, :]


def _finished(
    values: NDArray[np.float32], nearest: NDArray[np.float32], valid: NDArray[np.bool_]
) -> NDArray[np.float32]:
    # Beside a bright cloud, the negative weights would take dark ground below zero.
    np.maximum(values, np.minimum(nearest, 0), out=values)
    values *= STEPS
    np.rint(values, out=values)
    values /= STEPS
    values[:, ~valid] = 0
    return values
