"""Values that reach beyond a region's neighbours: distance to a class, and what lies nearby."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from affine import Affine
from numpy.typing import NDArray

from graphstore.graph import Graph
from obia._native.fields import box_means, distances
from obia.grid import Floats, Grid, Window, compose
from obia.labels import LabelRaster, Labels

# Fields are worked out on every n-th pixel of a scene larger than this.
_MAX_CELLS = 4_000_000
# A lattice up to this size is read once.
_KEPT_CELLS = 2**23


def bounded_step(grid: Grid) -> int:
    """The step of the finest lattice that is small enough to work on whole."""
    return int(np.ceil(np.sqrt(grid.height * grid.width / _MAX_CELLS)))


class Lattice:
    """A scene's region ids at every ``step``-th pixel from the first; by default, few enough."""

    def __init__(self, graph: Graph, labels: LabelRaster, step: int | None = None) -> None:
        self._graph, self._labels = graph, labels
        grid = labels.grid
        self.step = step = step or bounded_step(grid)
        height, width = -(-grid.height // step), -(-grid.width // step)
        self.grid = Grid(height, width, compose(grid.transform, Affine.scale(step)), grid.crs)

    @cached_property
    def ids(self) -> Labels:
        return self._picked(self.grid.whole)

    def reader(self) -> Callable[[Window], Labels]:
        """What gives the ids in a window of cells, on any thread."""
        if self.step == 1 or self.grid.height * self.grid.width > _KEPT_CELLS:
            return self._picked
        ids = self.ids
        return lambda window: ids[window.within(self.grid.whole)]

    def _picked(self, window: Window) -> Labels:
        from obia.geotiff import read_every

        labels, step = self._labels, self.step
        if step == 1:
            return labels.read(window)
        area = labels.grid.pad(Window(*(side * step for side in window)), 0)
        return read_every(labels.path, labels.grid, area, step)[0].astype(np.uint32, copy=False)

    @cached_property
    def spacing_m(self) -> tuple[float, float]:
        """Ground distance between lattice rows, and between columns."""
        row_m, col_m = self._labels.grid.spacing_m
        return row_m * self.step, col_m * self.step

    @cached_property
    def centres(self) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """The cell that holds each region's centroid."""
        regions = self._graph.table("Region", ["x", "y"])
        rows, cols = self._labels.grid.rowcol(regions["x"].to_numpy(), regions["y"].to_numpy())
        height, width = self.grid.height, self.grid.width
        return (
            np.clip(rows / self.step, 0, height - 1).astype(np.int32),
            np.clip(cols / self.step, 0, width - 1).astype(np.int32),
        )

    def paint(self, values: Floats) -> Floats:
        """One value a region as one a cell, with NaN for nodata."""
        return np.concatenate([[np.nan], values])[self.ids]


def distance(lattice: Lattice, values: Floats) -> Floats:
    """Metres from each region to the nearest one that has a value, between pixel centres."""
    if np.isnan(values).all():
        return values
    marked = np.append([False], ~np.isnan(values)).take(lattice.ids)
    if not marked.any():
        return np.full(len(values), np.nan)
    metres = distances(marked.view(np.uint8), *lattice.spacing_m)
    least = np.full(len(values) + 1, np.inf)
    np.minimum.at(least, lattice.ids.ravel(), metres.ravel())
    least = np.where(np.isinf(least[1:]), metres[lattice.centres], least[1:])
    return np.where(np.isnan(values), least, 0.0)


def nearest(lattice: Lattice, values: Floats) -> Floats:
    """The value of the region, among those that have one, nearest to each region's centroid."""
    from scipy.ndimage import distance_transform_edt

    painted = lattice.paint(values)
    if np.isnan(painted).all():
        return values
    rows, cols = distance_transform_edt(
        np.isnan(painted), lattice.spacing_m, return_distances=False, return_indices=True
    )
    found = painted[rows[lattice.centres], cols[lattice.centres]]
    return np.where(np.isnan(values), found, values)


def nearby(lattice: Lattice, values: Floats, radius_m: float) -> Floats:
    """The mean value, by area, in the square that reaches ``radius_m`` from each centroid.

    Regions that have no value are left out of the mean.
    """
    sides = zip(lattice.spacing_m, lattice.ids.shape, strict=True)
    reach = (min(max(round(radius_m / spacing), 0), cells) for spacing, cells in sides)
    return box_means(lattice.ids, np.append([np.nan], values), *lattice.centres, *reach)


#: Each takes the lattice, one value a region (NaN where the rule returned none), and the numbers
#: after its name in the header. It returns one value a region, NaN where there is none.
METHODS: dict[str, Callable[..., Floats]] = {
    "distance": distance,
    "nearest": nearest,
    "nearby": nearby,
}
