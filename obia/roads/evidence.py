"""What the pixels say of lines, kept in the project so that rules can run without the scene."""

from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from obia.geotiff import created
from obia.grid import Grid, Window
from obia.masks import grow
from obia.reading.scene import Scene
from obia.roads.operators import HALO, looks, score_lines
from obia.tasks import Tasks

# The operators take a tile in blocks that fit the processor's cache.
_BLOCK = 320
# Closer than this to nodata, a line may be only the edge of the image.
_NODATA_MARGIN = 2


def write_line_evidence(scene: Scene, path: Path, tasks: Tasks) -> None:
    """Write the strict and the lenient operator's scores, and the crests, on the scene's grid."""
    grid = scene.grid
    tiles = tasks.tiles(grid)
    scores = tasks.map(partial(_score_tile, scene, grid.resolution_m), tiles, "Looking for lines")
    packing = {"interleave": "band", "compress": "zstd", "zstd_level": 1}
    with created(path, grid, count=3, dtype="uint8", **packing) as raster:
        raster.descriptions = ("duda", "laplacian", "crest")
        for tile, score in zip(tiles, scores, strict=True):
            raster.write(score, window=tile.ranges)


def _score_tile(scene: Scene, pixel_m: float, tile: Window) -> NDArray[np.uint8]:
    grid = scene.grid
    read = grid.pad(tile, HALO + _NODATA_MARGIN)
    pixels = scene.read(read)
    valid = pixels.valid if pixels.valid.all() else ~grow(~pixels.valid, _NODATA_MARGIN)
    scores = np.zeros((3, tile.height, tile.width), np.uint8)
    for part in Grid(tile.height, tile.width, grid.transform, None).tiles(_BLOCK):
        block = part._replace(row=part.row + tile.row, col=part.col + tile.col)
        seen = grid.pad(block, HALO)
        rows, cols = seen.within(read)
        if not valid[rows, cols].any():
            continue
        inner = block.within(seen)
        beyond = [
            (HALO - kept.start, HALO - (size - kept.stop))
            for kept, size in zip(inner, seen[2:], strict=True)
        ]
        image = looks(dict(zip(scene.bands, pixels.values[:, rows, cols], strict=True)), beyond)
        scores[:, *block.within(tile)] = score_lines(
            image, np.pad(valid[rows, cols], beyond), pixel_m
        )
    return scores
