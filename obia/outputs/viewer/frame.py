"""The part of a scene that a viewer shows, in cells: every ``step``-th pixel of an area."""

import math
from typing import Any, NamedTuple

import numpy as np
import shapely

from obia.grid import Floats, Grid, Window
from obia.outputs.layers import Geometries
from obia.outputs.preview import screen_scale
from obia.outputs.viewer.packing import pack_integers
from obia.reading.vectors import lines_and_rings, simple_parts

#: Places are packed in whole parts of a cell, this many to a side.
_PARTS = 16
_LATTICE = 17


class Frame(NamedTuple):
    grid: Grid
    area: Window
    step: int = 1

    @property
    def shape(self) -> tuple[int, int]:
        return math.ceil(self.area.height / self.step), math.ceil(self.area.width / self.step)

    def described(self) -> dict[str, Any]:
        grid = self.grid
        return {
            "height": self.shape[0],
            "width": self.shape[1],
            "origin": [self.area.row, self.area.col],
            "step": self.step,
            "parts": _PARTS,
            "stretch": screen_scale(grid),
            "columnMetres": grid.spacing_m[1] if grid.has_scale else None,
            "unitsAPixel": grid.resolution_m,
            "lattice": self._lattice(),
        }

    def cells(self, xy: Floats) -> Floats:
        """Map coordinates as cells across and down."""
        rows, cols = self.grid.rowcol(xy[:, 0], xy[:, 1])
        return np.stack([cols - self.area.col, rows - self.area.row], axis=1) / self.step

    def pack_points(self, cells: Floats) -> dict[str, Any]:
        return pack_integers(np.rint(_PARTS * cells).clip(0))

    def pack_lines(self, shapes: Geometries, most_points: int) -> dict[str, Any]:
        """Lines, the rings of polygons, and points as lines of one. The last may be left out."""
        parts = simple_parts(shapely.transform(shapes, self.cells))[0]
        parts = np.append(lines_and_rings(parts), parts[shapely.get_dimensions(parts) == 0])
        height, width = self.shape
        parts = shapely.clip_by_rect(parts, -0.01, -0.01, width + 0.01, height + 0.01)
        lines = shapely.simplify(simple_parts(parts)[0], 0.1, preserve_topology=False)
        sizes = shapely.get_num_coordinates(lines)
        kept = sizes.cumsum() <= most_points
        return {
            "sizes": pack_integers(sizes[kept]),
            "points": self.pack_points(shapely.get_coordinates(lines[kept])),
            "leftOut": int((~kept).sum()),
        }

    def _lattice(self) -> dict[str, Any] | None:
        """Longitudes and latitudes at evenly spaced points, between which the page interpolates."""
        area, (height, width) = self.area, self.shape
        down, across = np.mgrid[0 : 1 : _LATTICE * 1j, 0 : 1 : _LATTICE * 1j] * self.step
        place = self.grid.lonlat(*self.grid.xy(area.row + down * height, area.col + across * width))
        if place is None or not np.isfinite(place).all():
            return None
        lon, lat = (degrees.ravel() for degrees in place)
        lon = np.unwrap(lon, period=360)
        return {"size": _LATTICE, "lon": lon.round(7).tolist(), "lat": lat.round(7).tolist()}
