"""Creating and reading the tiled GeoTIFFs of a project."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from numpy.typing import NDArray
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.io import DatasetReader, DatasetWriter

from obia.errors import damaged, silence
from obia.grid import Grid, Window

_BLOCK = 256
_STRIP_PIXELS = 2**22
# GDAL's own default is a twentieth of the machine's memory.
CACHE_BYTES = 128 * 2**20


@contextmanager
def opened(path: Path, grid: Grid, *, is_checked: bool = False) -> Iterator[Any]:
    """A raster that should lie on ``grid``, with a bounded cache.

    The place of one that ``is_checked`` is not read, which costs a new thread more than a tile.
    """
    silence(NotGeoreferencedWarning)
    options = {"GEOREF_SOURCES": "NONE"} if is_checked else {}
    try:
        with rasterio.Env(GDAL_CACHEMAX=CACHE_BYTES), DatasetReader(str(path), **options) as raster:
            if raster.shape != (grid.height, grid.width) or not (
                raster.transform.is_identity or raster.transform.almost_equals(grid.transform)
            ):
                raise damaged(path, "it is not on this project's grid")
            yield raster
    except RasterioError as error:
        raise damaged(
            path, error.__cause__ or error if path.exists() else "it is missing"
        ) from None


@contextmanager
def created(path: Path, grid: Grid, **profile: Any) -> Iterator[Any]:
    """A new compressed raster on ``grid``; ``profile`` gives at least its ``dtype``."""
    layout = {
        "driver": "GTiff",
        "height": grid.height,
        "width": grid.width,
        "transform": grid.transform,
        "crs": grid.crs,
        "count": 1,
        "tiled": True,
        "blockxsize": _BLOCK,
        "blockysize": _BLOCK,
        "compress": "deflate",
        "zlevel": 1,
        "bigtiff": "if_safer",
    }
    silence(NotGeoreferencedWarning)
    with (
        rasterio.Env(GDAL_CACHEMAX=CACHE_BYTES),
        DatasetWriter(path, "w", **layout | profile) as raster,
    ):
        yield raster


def strips(area: Window, multiple: int = _BLOCK) -> list[Window]:
    """Full-width windows of a few million pixels, each a ``multiple`` of rows high."""
    rows = max(_STRIP_PIXELS // (area.width * multiple), 1) * multiple
    return [
        Window(area.row + top, area.col, min(rows, area.height - top), area.width)
        for top in range(0, area.height, rows)
    ]


def read_window(path: Path, grid: Grid, window: Window, dtype: Any = None) -> NDArray[Any]:
    """A part of the first band, as it is stored or as ``dtype``."""
    with opened(path, grid) as raster:
        return raster.read(1, window=window.ranges, out_dtype=dtype)


def read_every(path: Path, grid: Grid, area: Window, step: int) -> NDArray[Any]:
    """Every ``step``-th pixel of ``area``, as (band, row, column).

    Pixels are picked and not averaged, so that ids and codes stay what they are.
    """
    with opened(path, grid) as raster:
        parts = [
            raster.read(window=strip.ranges)[:, ::step, ::step].copy()
            for strip in strips(area, step)
        ]
    return np.concatenate(parts, axis=1)
