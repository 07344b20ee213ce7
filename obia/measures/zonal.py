"""Statistics of another raster over each region, a tile at a time. NaN is a gap."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from obia.grid import Floats, Window
from obia.labels import LabelRaster
from obia.measures.coverage import TILE, compacted
from obia.measures.records import Integers
from obia.tasks import Tasks

Read = Callable[[Window], NDArray[Any]]


def moments(read: Read, labels: LabelRaster, tasks: Tasks) -> list[Floats]:
    """The mean, population deviation, least and greatest value, in the order of the regions."""
    count, mean, squares = np.zeros((3, labels.count + 1))
    least, most = np.full((2, labels.count + 1), np.nan)
    for ids, (n, centre, spread, low, high) in _by_tile(_moments, read, labels, tasks):
        # Chan's update, which keeps the deviation of values that are large and close together.
        step, share = centre - mean[ids], n / (count[ids] + n)
        squares[ids] += spread + step**2 * count[ids] * share
        mean[ids] += step * share
        count[ids] += n
        least[ids], most[ids] = np.fmin(least[ids], low), np.fmax(most[ids], high)
    count[count == 0] = np.nan
    deviation = np.where(least == most, 0, np.sqrt(squares / count))
    return [values[1:] for values in (np.clip(mean, least, most), deviation, least, most)]


def majority(read: Read, labels: LabelRaster, tasks: Tasks) -> list[Floats]:
    """The most common value, the lowest of equals, and its share of the pixels that have any."""
    parts = [np.vstack([ids, *rest]) for ids, rest in _by_tile(_counts, read, labels, tasks)]
    ids, codes, counts = np.hstack(parts)
    ids, codes, counts = _added(ids.astype(np.int64), codes, counts)
    order = np.lexsort((codes, -counts, ids))
    best = order[np.flatnonzero(np.diff(ids[order], prepend=-1))]
    code, share = np.full((2, labels.count + 1), np.nan)
    code[ids[best]] = codes[best]
    share[ids[best]] = counts[best] / np.bincount(ids, counts)[ids[best]]
    return [code[1:], share[1:]]


def _by_tile(
    measure: Callable[..., Any], read: Read, labels: LabelRaster, tasks: Tasks
) -> Iterator[tuple[Integers, list[Floats]]]:
    task = partial(_measured, measure, read, labels)
    return tasks.local.map(task, labels.grid.tiles(TILE), "Measuring a layer")


def _measured(
    measure: Callable[..., Any], read: Read, labels: LabelRaster, tile: Window
) -> tuple[Integers, list[Floats]]:
    values, (local, ids) = read(tile), compacted(labels.read(tile))
    known = np.isfinite(values)
    which, *rest = measure(local[known].astype(np.intp), values[known].astype(np.float64))
    return ids[which], rest


def _moments(ids: Integers, values: Floats) -> list[NDArray[Any]]:
    count = np.bincount(ids)
    mean = np.bincount(ids, values) / np.maximum(count, 1)
    squares = np.bincount(ids, (values - mean[ids]) ** 2)
    least, most = np.full(len(count), np.inf), np.full(len(count), -np.inf)
    np.minimum.at(least, ids, values)
    np.maximum.at(most, ids, values)
    seen = np.flatnonzero(count)
    return [seen, *(own[seen] for own in (count, mean, squares, least, most))]


def _counts(ids: Integers, values: Floats) -> list[NDArray[Any]]:
    """Runs of one region and value are counted first, so that far fewer are sorted."""
    starts = np.flatnonzero((np.diff(ids, prepend=-1) != 0) | (np.diff(values, prepend=0) != 0))
    return _added(ids[starts], values[starts], np.diff(starts, append=len(ids)))


def _added(ids: Integers, codes: Floats, counts: NDArray[Any]) -> list[NDArray[Any]]:
    names, codes_at = np.unique(codes, return_inverse=True)
    keys, pairs = np.unique(ids * len(names) + codes_at, return_inverse=True)
    owners, which = np.divmod(keys, max(len(names), 1))
    return [owners, names[which], np.bincount(pairs, counts)]
