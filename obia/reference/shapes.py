"""Labelled points and polygons, laid on a scene's grid."""

import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
from affine import Affine
from rasterio.features import rasterize

from obia.errors import InputError, ObiaWarning
from obia.grid import Grid, Window
from obia.reading.placing import left_out, place
from obia.reading.vectors import Vectors
from obia.reference.columns import class_name
from obia.reference.labelled import TILE, Indices, Pixels
from obia.results import counted
from obia.text import key


class Shapes:
    """A polygon labels the pixels whose centres it holds; one too small for any, a single pixel."""

    def __init__(self, vectors: Vectors, column: str, grid: Grid) -> None:
        self.source, self._grid = vectors.source, grid
        texts = np.array([class_name(label) for label in vectors.columns[column]], object)
        named = np.flatnonzero(texts != "")
        if not len(named):
            raise InputError(
                f"{self.source} has no row with both a place and a class. Fill some in."
            )
        placed = place(vectors.subset(named), grid, crs_option="--crs")
        self._shapes, self._owners = placed.shapes, named[placed.rows]
        gone = sorted({*texts[named[placed.outside]]} - {*texts[self._owners]})
        but = f", and with them every label of {', '.join(gone)}" if gone else ""
        for note in (
            *left_out(self.source, len(texts) - len(named), "with no class"),
            *placed.notes,
            *left_out(self.source, len(placed.outside), f"outside the scene{but}"),
        ):
            warnings.warn(note, ObiaWarning, stacklevel=2)

        spellings = {key(text): text for text in texts[self._owners][::-1]}
        self.names = sorted(spellings.values())
        codes = {key(name): code for code, name in enumerate(self.names)}
        self._classes = np.array([codes[key(text)] for text in texts[self._owners]], np.intp)
        self._is_point = shapely.get_dimensions(self._shapes) == 0
        self.kind = "points" if self._is_point.all() else "polygons"
        strata = vectors.columns.get("stratum")
        #: The map class that each row was drawn from, if this is a sample that was drawn here.
        self.strata = None if strata is None else [class_name(name) for name in strata]

    def pixels(self) -> Iterator[Pixels]:
        tree, contested = shapely.STRtree(self._shapes), 0
        for window in self._grid.tiles(TILE):
            (top, bottom), (left, right) = window.ranges
            near = np.sort(tree.query(shapely.box(left, top, right, bottom)))
            rows, cols, found, doubtful = self._burn(near[~self._is_point[near]], window)
            contested += doubtful
            missed = np.setdiff1d(near, found)
            small = missed[self._is_point[missed] | _within(self._shapes[missed], window)]
            small = small[shapely.area(self._shapes[small]) < 4]
            x, y = shapely.get_coordinates(shapely.point_on_surface(self._shapes[small])).T
            here = (left <= x) & (x < right) & (top <= y) & (y < bottom)
            rows = np.append(rows, y[here].astype(np.intp) - top)
            cols = np.append(cols, x[here].astype(np.intp) - left)
            found = np.append(found, small[here])
            if len(found):
                yield Pixels(window, rows, cols, self._classes[found], self._owners[found])
        if contested:
            warnings.warn(
                f"{self.source}: left out {counted(contested, 'pixel')} where polygons of "
                "different classes overlap.",
                ObiaWarning,
                stacklevel=2,
            )

    def _burn(self, which: Indices, window: Window) -> tuple[Indices, Indices, Indices, int]:
        """Rows, columns and shapes of the pixels with one class, and how many have several."""
        if not len(which):
            return which, which, which, 0
        which = which[np.argsort(self._classes[which], kind="stable")]
        highest, lowest = (
            rasterize(
                zip(self._shapes[order], order.tolist(), strict=True),
                (window.height, window.width),
                fill=-1,
                transform=Affine.translation(window.col, window.row),
                dtype="int32",
            )
            for order in (which, which[::-1])
        )
        rows, cols = np.nonzero(highest >= 0)
        found = highest[rows, cols].astype(np.intp)
        agreed = self._classes[found] == self._classes[lowest[rows, cols]]
        return rows[agreed], cols[agreed], found[agreed], int((~agreed).sum())


def _within(shapes: Any, window: Window) -> Any:
    left, top, right, bottom = shapely.bounds(shapes).T
    rows, cols = window.ranges
    return (
        (left > cols[0] - 1) & (right < cols[1] + 1) & (top > rows[0] - 1) & (bottom < rows[1] + 1)
    )
