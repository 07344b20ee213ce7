"""Edge-preserving smoothing of a whole image, pass by pass and block by block."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from obia._native.smoothing import least_variance_means
from obia.errors import ObiaWarning
from obia.grid import Grid, Window
from obia.segmentation.caches import Cache
from obia.segmentation.images import BLOCK, Pixels, Readable, block_name, in_tiles, read_blocks
from obia.segmentation.masks import REACH, masks
from obia.segmentation.settings import UNTIL_STABLE, Settings
from obia.tasks import Tasks

#: A pixel counts as changed if it moves this far in contrast units: a ninth of the roughness.
CHANGE = 0.5
#: An image is stable when a pass changes no more than this share of its pixels.
STABLE_SHARE = 0.001
MAX_PASSES_TO_STABLE = 50

_RECORD = "smoothing"


def smooth(
    image: Readable, settings: Settings, cache: Cache, tasks: Tasks
) -> tuple[Readable, list[float]]:
    """The smoothed image, and the share of the valid pixels that each pass changed.

    Only the latest pass is kept in the cache, and an interrupted run goes on from there.
    """
    until_stable = settings.passes == UNTIL_STABLE
    passes = MAX_PASSES_TO_STABLE if until_stable else int(settings.passes)
    if settings.smoothing == "off" or not passes:
        return image, []
    blocks = image.grid.tiles(BLOCK)
    tiles = in_tiles(blocks, tasks.tile_size(image.grid, least=BLOCK))
    shares = _finished_passes(cache, blocks)
    while len(shares) < passes and not (until_stable and shares and shares[-1] <= STABLE_SHARE):
        done = len(shares)
        source = _Smoothed(image.grid, cache, done) if done else image
        task = partial(_smooth_tile, source, settings.smoothing, cache, done + 1)
        changed, valid = np.sum(list(tasks.map(task, tiles, f"Smoothing, pass {done + 1}")), axis=0)
        shares.append(float(changed / valid))
        cache.put(_RECORD, {"shares": np.array(shares)})
        for block in blocks:
            cache.discard(_name(done, block))
    if until_stable and shares[-1] > STABLE_SHARE:
        message = f"Smoothing stopped after {passes} passes; the last changed {shares[-1]:.1%}."
        warnings.warn(message, ObiaWarning, stacklevel=2)
    return _Smoothed(image.grid, cache, len(shares)), shares


def _name(number: int, block: Window) -> str:
    return f"pass{number}-{block_name(block)}"


def _finished_passes(cache: Cache, blocks: Sequence[Window]) -> list[float]:
    shares = cache.get(_RECORD)["shares"].tolist() if cache.has(_RECORD) else []
    return shares if all(cache.has(_name(len(shares), block)) for block in blocks) else []


def _smooth_tile(
    image: Readable, smoothing: str, cache: Cache, number: int, blocks: Sequence[Window]
) -> tuple[int, int]:
    """Cache one pass over these blocks; count the changed pixels and the valid ones."""
    changed = total = 0
    for block, padded, (values, valid) in read_blocks(image, blocks, REACH):
        rows, cols = block.within(padded)
        before = np.where(valid, values, np.float32(np.nan))
        after = least_variance_means(before, masks(smoothing))[:, rows, cols]
        cache.put(_name(number, block), {"values": after})
        changed += int((np.square(after - before[:, rows, cols]).sum(0) > CHANGE**2).sum())
        total += int(valid[rows, cols].sum())
    return int(changed), int(total)


@dataclass(frozen=True)
class _Smoothed:
    """The image after a number of passes, pieced together from the cache."""

    grid: Grid
    cache: Cache
    number: int

    def read(self, window: Window) -> Pixels:
        def spans(start: int, length: int) -> list[tuple[int, slice]]:
            return [
                (at, slice(max(start - at, 0), start + length - at))
                for at in range(start - start % BLOCK, start + length, BLOCK)
            ]

        def part(row: int, rows: slice, col: int, cols: slice) -> np.ndarray:
            name = _name(self.number, Window(row, col, BLOCK, BLOCK))
            return self.cache.get(name)["values"][:, rows, cols]

        down, across = spans(window.row, window.height), spans(window.col, window.width)
        values = np.block([[part(*y, *x) for x in across] for y in down])
        return values, ~np.isnan(values[0])
