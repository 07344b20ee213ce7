"""Mounds of leaf, or of height, that may be the crowns of trees. Rules decide which are.

A top is a local maximum, and its crown the watershed around it. They are found before the regions,
so that no region lies in two.
"""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from obia.geotiff import created, read_window
from obia.grid import Floats, Window
from obia.labels import LabelRaster
from obia.masks import Mask
from obia.measures import zonal
from obia.measures.fine.cells import Cells, Plane
from obia.measures.tables import Columns
from obia.tasks import Tasks

#: In wider pixels, most crowns are too small to be told apart.
WIDEST_PIXEL_M = 2.0

_MOST_RADIUS_M = 10.0
_RELIEF_M = 5.0


class _Surface(NamedTuple):
    """How mounds are found on one kind of surface. Levels are in its own unit."""

    blur_m: float
    apart_m: float
    least_top: float
    #: How far a top rises above the lowest ground near it.
    least_relief: float
    #: A crown's edge is at this share of its top.
    edge: float


_NDVI = _Surface(1.2, 2.4, 0.2, 0.04, 0.55)
_GREEN = _Surface(1.2, 2.4, 0.06, 0.04, 0.4)
_HEIGHT = _Surface(0.4, 1.2, 2.0, 0.3, 0.4)
# The tops of tall trees are farther apart: by this share of their height.
_APART_PER_HEIGHT = 0.12


@dataclass(frozen=True)
class Crowns:
    cells: Cells
    #: Each cell's crown, as 1 more than the place of its top among the cells; or 0.
    path: Path
    #: As (quantity, top): its number, in ascending order, then its leaf index and relief.
    tops: Floats

    def read(self, pixels: Window) -> Floats:
        """NaN outside the crowns."""
        step, (rows, cols) = self.cells.step, pixels.ranges
        top, left = rows[0] // step, cols[0] // step
        window = Window(top, left, -(-rows[1] // step) - top, -(-cols[1] // step) - left)
        ids = read_window(self.path, self.cells.grid, window)
        return self.cells.at_pixels(np.where(ids, ids, np.nan), window, pixels)

    def columns(self, labels: LabelRaster, tasks: Tasks) -> Columns:
        """For each region, the crown that most of it lies in."""
        own = zonal.majority(lambda w: np.nan_to_num(self.read(w)), labels, tasks)[0]
        at = np.where(own > 0, np.searchsorted(self.tops[0], own), -1)
        tops = np.column_stack([self.tops, np.full(3, np.nan)])[:, at]
        tops[0] = np.where(at < 0, np.nan, at + 1)
        return dict(zip(("crown_id", "crown_leaf", "crown_relief"), tops, strict=True))


def find_crowns(cells: Cells, heights: zonal.Read | None, folder: Path, tasks: Tasks) -> Crowns:
    """On ``heights`` wherever those are known, and elsewhere on the leaf index."""
    path, tops = folder.absolute() / "crowns.tif", []
    found = tasks.local.map(partial(_tile_crowns, cells, heights), cells.tiles, "Finding crowns")
    with created(path, cells.grid, dtype="uint32") as raster:
        for tile, (ids, own) in zip(cells.tiles, found, strict=True):
            raster.write(ids, 1, window=tile.ranges)
            tops.append(own)
    every = np.hstack(tops)
    return Crowns(cells, path, every[:, np.argsort(every[0])].round(6))


def _tile_crowns(
    cells: Cells, heights: zonal.Read | None, tile: Window
) -> tuple[NDArray[np.uint32], Floats]:
    window = cells.grid.pad(tile, int(3 * _MOST_RADIUS_M / cells.side_m))
    look, inner = cells.look(window), tile.within(window)
    surfaces = [(look.leaf, look.valid, _NDVI if cells.has_nir else _GREEN)]
    if heights:
        height = cells.means(lambda pixels: heights(pixels)[None], window)[0]
        known = ~np.isnan(height)
        surfaces = [
            (look.leaf, look.valid & ~known, surfaces[0][2]),
            (np.nan_to_num(height), look.valid & known, _HEIGHT),
        ]
    leaf = cells.blur(look.leaf, _NDVI.blur_m, 0.8)
    relief = leaf - _lowest_near(cells, leaf)
    ids, tops = np.zeros(tile[2:], np.uint32), [np.zeros((3, 0))]
    for plane, ground, surface in surfaces:
        if not ground.any():
            continue
        rows, cols, mounds = _mounds(cells, plane, ground, surface)
        numbers = (rows + window.row) * cells.grid.width + cols + window.col + 1
        ids += np.append([0], numbers).astype(np.uint32)[mounds[inner]]
        here = np.ones(len(rows), bool)
        for places, side in zip((rows, cols), inner, strict=True):
            here &= (side.start <= places) & (places < side.stop)
        tops.append(np.array([numbers, leaf[rows, cols], relief[rows, cols]])[:, here])
    return ids, np.hstack(tops)


def _mounds(
    cells: Cells, plane: Plane, ground: Mask, surface: _Surface
) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.int32]]:
    """The rows and columns of the tops, and an image of their mounds, numbered from 1."""
    from skimage.segmentation import watershed

    smooth = cells.blur(plane, surface.blur_m, 0.8)
    is_top = ground & (smooth == ndimage.maximum_filter(smooth, 3)) & (smooth > surface.least_top)
    is_top &= smooth - _lowest_near(cells, smooth) > surface.least_relief
    rows, cols = np.nonzero(is_top)
    levels = smooth[rows, cols]
    apart_m = np.maximum(surface.apart_m, (surface is _HEIGHT) * _APART_PER_HEIGHT * levels)
    kept = _highest_within(smooth, rows, cols, np.minimum(apart_m, _RELIEF_M) / cells.side_m)
    rows, cols, levels = rows[kept], cols[kept], levels[kept]

    markers = np.zeros(plane.shape, np.int32)
    markers[rows, cols] = np.arange(1, len(rows) + 1)
    if not len(rows):
        return rows, cols, markers
    sharp = cells.blur(plane, 0.4)
    within = ground & ((sharp > surface.edge * surface.least_top) | (markers > 0))
    mounds = watershed(-smooth, markers, mask=within)
    at_rows, at_cols = np.nonzero(mounds)
    own = mounds[at_rows, at_cols] - 1
    far = np.hypot(at_rows - rows[own], at_cols - cols[own]) * cells.side_m > _MOST_RADIUS_M
    outside = far | (sharp[at_rows, at_cols] < surface.edge * levels[own])
    mounds[at_rows[outside], at_cols[outside]] = 0
    return rows, cols, _attached(mounds, markers)


def _lowest_near(cells: Cells, plane: Plane) -> Plane:
    return ndimage.minimum_filter(plane, 2 * round(_RELIEF_M / cells.side_m) + 1)


def _highest_within(
    plane: Plane, rows: NDArray[np.intp], cols: NDArray[np.intp], radii: NDArray[np.floating]
) -> Mask:
    """Whether each cell is the highest within its radius. Of equals, the first is."""
    radii, own = np.maximum(radii, 1.5), plane[rows, cols]
    reach = int(radii.max(initial=0) + 0.2)
    padded, kept = np.pad(plane, reach, constant_values=-np.inf), np.ones(len(rows), bool)
    for down, across in np.ndindex(2 * reach + 1, 2 * reach + 1):
        other = padded[rows + down, cols + across]
        beats = other >= own if (down, across) < (reach, reach) else other > own
        kept &= ~beats | (np.hypot(down - reach, across - reach) > radii + 0.2)
    return kept


def _attached(mounds: NDArray[np.int32], markers: NDArray[np.int32]) -> NDArray[np.int32]:
    """Without the pieces that are cut off from their top."""
    from skimage.measure import label

    pieces = label(np.where(markers > 0, markers, mounds), connectivity=1)
    owners = np.zeros(pieces.max() + 1, np.int32)
    owners[pieces[markers > 0]] = markers[markers > 0]
    return owners[pieces]
