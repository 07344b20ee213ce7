"""What the surface is like: how rough, how straight its edges, and how far it runs."""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from obia._native.rays import ray_lengths
from obia.grid import Floats, Window
from obia.labels import LabelRaster
from obia.measures.coverage import TILE, compacted
from obia.measures.fine.cells import Cells, Look, Plane
from obia.measures.records import Integers
from obia.measures.tables import Columns
from obia.tasks import Tasks

_RAY_M, _RAY_STEPS, _DIRECTIONS = 40.0, 40, 8
# Two cells are of one surface within this sum of differences. A ray passes a car or a road marking.
_ALIKE, _GAP_M = 0.22, 2.0
_LEAST_HALO = 48
# One strong edge must not outweigh a window, nor noise have a direction.
_STEEPEST, _NOISE, _TINY = np.float32(0.25), np.float32(0.004), np.float32(1e-12)


class _Slopes(NamedTuple):
    """The change from cell to cell: down, across, and its size up to a limit."""

    down: Plane
    across: Plane
    size: Plane

    @classmethod
    def of(cls, plane: Plane) -> "_Slopes":
        down, across = (ndimage.correlate1d(plane, [-0.5, 0, 0.5], axis) for axis in (0, 1))
        return cls(down, across, np.minimum(np.sqrt(down * down + across * across), _STEEPEST))

    def doubled(self) -> "_Slopes":
        """At twice the angle, so that opposite slopes add up. Doubled again, so do square ones."""
        down, across, size = self
        scale = size / (down * down + across * across + _TINY)
        parts = 2 * down * across, across * across - down * down
        sine, cosine = (np.multiply(part, scale, dtype=np.float32) for part in parts)
        return _Slopes(sine, cosine, size)


def measure_surfaces(cells: Cells, labels: LabelRaster, tasks: Tasks) -> Columns:
    """Each region's means, in the order of the regions."""
    sums: dict[str, Floats] = {}
    task = partial(_tile_sums, cells, labels)
    for parts in tasks.local.map(task, cells.tiles, "Measuring surfaces"):
        for ids, own in parts:
            for name, values in own.items():
                if name not in sums:
                    sums[name] = np.zeros(labels.count + 1)
                sums[name][ids] += values
    pixels = np.maximum(sums.pop(""), 1)
    return {name: (total / pixels)[1:].round(6) for name, total in sums.items()}


def _tile_sums(
    cells: Cells, labels: LabelRaster, tile: Window
) -> list[tuple[Integers, dict[str, Floats]]]:
    window = cells.grid.pad(tile, max(int(_RAY_M / cells.side_m) + 4, _LEAST_HALO))
    look, inner = cells.look(window), tile.within(window)
    planes = {name: plane[inner] for name, plane in textures(cells, look).items()}
    planes |= runs(cells, look, inner)
    area, parts = cells.pixels_of(tile), []
    for part in labels.grid.crop(area).tiles(TILE):
        pixels = part._replace(row=area.row + part.row, col=area.col + part.col)
        local, ids = compacted(labels.read(pixels))
        places = local.ravel().astype(np.intp)
        sums = {
            name: np.bincount(places, cells.at_pixels(plane, tile, pixels).ravel())
            for name, plane in planes.items()
        }
        parts.append((ids, {"": np.bincount(places).astype(float), **sums}))
    return parts


def textures(cells: Cells, look: Look) -> dict[str, Plane]:
    """From the slopes of the light, and their structure tensor."""
    blur = cells.blur

    def roughness(slopes: _Slopes, metres: float = 0.6, calmest: int = 3) -> Plane:
        return ndimage.minimum_filter(blur(slopes.size, metres, 0.8), calmest)

    def straight(slopes: _Slopes, metres: float, least: float) -> tuple[Plane, Plane]:
        """The mean slope in the neighbourhood, and the part of it that has one direction.

        Among a few cells one direction leads by chance, so the window has a ``least`` size.
        """
        doubled = slopes.doubled()
        one_way = np.hypot(*(blur(part, metres, least) for part in doubled[:2]))
        return blur(slopes.size, metres, least), one_way

    def shading(other: _Slopes) -> Plane:
        """How far it rises and falls with the light."""
        steps = np.hypot(light.down, light.across) * np.hypot(other.down, other.across)
        cosine = (light.down * other.down + light.across * other.across) / (steps + _TINY)
        both = np.sqrt(light.size * other.size)
        return blur(cosine * both, 1.0, 1.0) / (blur(both, 1.0, 1.0) + _NOISE)

    light, leaf = _Slopes.of(blur(look.light, 0.35)), _Slopes.of(blur(look.leaf, 0.35))
    broad = _Slopes.of(blur(look.light, 1.2, 1.0))
    near, near_straight = straight(light, 1.5, 1.8)
    wide, wide_straight = straight(broad, 4.0, 3.0)
    around, square = straight(light.doubled(), 4.0, 5.0)
    planes = {
        "surface_roughness": roughness(light),
        "leaf_roughness": roughness(leaf),
        "broad_roughness": roughness(broad, 2.0, 2 * max(round(4 / cells.side_m), 2) + 1),
        "near_mottle": np.maximum(near - near_straight, 0),
        "wide_mottle": np.maximum(wide - wide_straight, 0),
        "edge_alignment": near_straight / (near + _NOISE),
        "edge_squareness": square / (around + _NOISE),
        "leaf_shading": shading(leaf),
    }
    if look.infrared is not None:
        infrared = _Slopes.of(blur(look.infrared, 0.35))
        planes |= {"nir_roughness": roughness(infrared), "nir_shading": shading(infrared)}
    return planes


def runs(cells: Cells, look: Look, inner: tuple[slice, slice]) -> dict[str, Plane]:
    """The longest and shortest line through a cell that keeps to its colour.

    They are the length and width of Huang, Zhang and Li's structural feature set (2007). A street
    is long, and a roof is not. Rays start from every other cell.
    """
    colour: list[NDArray[np.floating]] = [look.light, look.warmth * 2, look.leaf / 2]
    image = np.stack([cells.blur(plane, 0.5) for plane in colour], axis=-1)
    image[~look.valid] = np.nan
    stride_m = max(_RAY_M / _RAY_STEPS, cells.side_m)
    angles = np.arange(2 * _DIRECTIONS) * np.pi / _DIRECTIONS
    reach = np.arange(1, max(round(_RAY_M / stride_m), 1) + 1) * stride_m / cells.side_m
    rays = np.rint(np.stack([np.outer(f(angles), reach) for f in (np.cos, np.sin)], axis=-1))
    rows, cols = (np.arange(side.start, side.stop, 2).astype(np.int64) for side in inner)
    steps = ray_lengths(image, rows, cols, rays.astype(np.int64), _ALIKE, int(_GAP_M / stride_m))
    lines = steps[:_DIRECTIONS] + steps[_DIRECTIONS:] + 1
    height, width = look.light[inner].shape
    found = {"longest_run_m": lines.max(axis=0), "shortest_run_m": lines.min(axis=0)}
    return {
        name: (count * np.float32(stride_m)).repeat(2, 0).repeat(2, 1)[:height, :width]
        for name, count in found.items()
    }
