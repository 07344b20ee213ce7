"""Which pixels a polygon holds, and which of their sides a line or a change of code bars."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from affine import Affine
from rasterio.features import rasterize

from obia.grid import Floats, Grid, Window
from obia.measures.coverage import crossings, edges_near
from obia.measures.zonal import Read
from obia.reading.vectors import Geometries, lines_and_rings
from obia.segmentation.guides import NORTH, WEST, Marks

# From a pixel's corner to its centre, and a hair more, so that no line passes through a centre.
_TO_CENTRES = (-0.5 + 3e-7, -0.5 - 1.4e-7)


def burnt(tree: Any, codes: Any, window: Window) -> Floats:
    """The code of the last polygon that holds each pixel's centre."""
    (top, bottom), (left, right) = window.ranges
    near = np.sort(tree.query(shapely.box(left, top, right, bottom)))
    image = np.full((window.height, window.width), np.nan)
    if len(near):
        pairs = zip(tree.geometries[near], codes[near].tolist(), strict=True)
        rasterize(pairs, out=image, transform=Affine.translation(left, top))
    return image


def lines_about_centres(groups: Sequence[Geometries]) -> Geometries:
    """Lines and rings, moved so that the pixels' centres are at whole numbers."""
    lines = lines_and_rings(np.concatenate([np.zeros(0, object), *groups]))
    return shapely.transform(lines, lambda xy: xy + _TO_CENTRES)


def crossed_sides(lines: Geometries, tile: Window) -> Marks:
    """A side is barred if a line passes between the centres of its two pixels."""
    marks, (_, start, end) = np.zeros(tile[2:], np.uint8), edges_near(lines, tile)
    for axis, mark in enumerate((NORTH, WEST)):
        points = crossings(start, end, tile, axis)[1]
        cols, rows = (np.ceil(points).astype(np.int64) - (tile.col, tile.row)).T
        here = (rows >= 0) & (rows < tile.height) & (cols >= 0) & (cols < tile.width)
        marks[rows[here], cols[here]] |= mark
    return marks


def changing_sides(read: Read, grid: Grid, tile: Window) -> tuple[Marks, Any]:
    """The sides at which a code changes, and the pixels that have one."""
    padded = grid.pad(tile, 1)
    codes = np.nan_to_num(read(padded).astype(np.float64), nan=np.inf)
    marks = np.zeros(codes.shape, np.uint8)
    marks[:, 1:] |= (codes[:, 1:] != codes[:, :-1]) * np.uint8(WEST)
    marks[1:] |= (codes[1:] != codes[:-1]) * np.uint8(NORTH)
    return marks[tile.within(padded)], np.isfinite(codes[tile.within(padded)])
