"""A stratified random sample of a map's pixels, for a user to label."""

from typing import TYPE_CHECKING

import numpy as np

from obia.clustering.membership import Classes
from obia.clustering.options import check_seed
from obia.clustering.space import column
from obia.errors import InputError
from obia.model.change import NOT_SEEN
from obia.project import Snapshot
from obia.reference.labelled import TILE
from obia.reference.points import points_to_label

if TYPE_CHECKING:
    import geopandas as gpd

_MOST_POINTS = 100_000


def stratified_sample(snapshot: Snapshot, scheme: str, count: int, seed: int) -> "gpd.GeoDataFrame":
    """``count`` pixels of each class, or all that it has, each as likely as any other.

    The rows are shuffled, so that labelling only the first of them still gives a random sample.
    """
    if not 2 <= count <= _MOST_POINTS:
        raise InputError(f"Draw from 2 to {_MOST_POINTS:,} points a class, not {count}.")
    check_seed(seed)
    classes, random = Classes.read(snapshot, scheme), np.random.default_rng(seed)
    sizes = np.bincount(classes.codes, column(snapshot, "pixels")).astype(np.int64)
    if snapshot.manifest.pair:
        sizes[np.array(classes.names) == NOT_SEEN] = 0
    # Which of a class's pixels to take, counted in the order in which the tiles meet them.
    wanted = [np.sort(random.choice(size, min(count, size), replace=False)) for size in sizes]
    by_id, found = np.append([-1], classes.codes), []
    for window in snapshot.grid.tiles(TILE):
        tile = by_id[snapshot.labels.read(window)].ravel()
        for code, ordinals in enumerate(wanted):
            here = np.flatnonzero(tile == code)
            rows, cols = np.divmod(here[ordinals[ordinals < len(here)]], window.width)
            found.append([rows + window.row, cols + window.col, np.full(len(rows), code)])
            wanted[code] = ordinals[ordinals >= len(here)] - len(here)
    rows, cols, codes = random.permutation(np.concatenate(found, axis=1), axis=1)
    return points_to_label(snapshot.grid, rows, cols, {"stratum": np.take(classes.names, codes)})
