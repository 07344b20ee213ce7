"""One band of a user's raster, that is to lie on a scene: a file, an address or an array."""

import os
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from obia.errors import InputError
from obia.grid import Grid
from obia.reading.arrays import array_product, crs_wkt, is_array
from obia.reading.product import Layer
from obia.reading.rasters import raster_layers
from obia.reading.remote import web_address
from obia.reading.resampling import Resampled
from obia.reading.shapes import is_raster
from obia.reading.sources import existing, located
from obia.reading.vectors import split_layer
from obia.reading.xarrays import xarray_product


class Band(NamedTuple):
    layer: Layer
    #: What to call it. For a file, this opens it again, unless its address held a secret.
    source: str


def is_band(source: Any) -> bool:
    """Whether it is a raster, and not shapes."""
    if isinstance(source, str | os.PathLike):
        return web_address(os.fspath(source)) is not None or is_raster(source)
    return not hasattr(source, "geometry") and (is_array(source) or hasattr(source, "data_vars"))


def open_band(
    source: Any,
    grid: Grid,
    *,
    crs: Any = None,
    nodata: float | None = None,
    by_size: bool = False,
    cure: str = "Save it with one",
) -> Band:
    """``FILE:BAND`` picks a band by number or name. It is an error if the raster misses ``grid``.

    A plain array must have the grid's size. With ``by_size``, so may a file that is nowhere.
    """
    if isinstance(source, str | os.PathLike):
        is_web = web_address(os.fspath(source))
        path, picked = (source, None) if is_web else split_layer(source)
        file = existing(located(path, network=False))
        layers, title = raster_layers(file), str(file)
    else:
        is_labelled = hasattr(source, "dims")
        if getattr(source, "dtype", None) == np.bool_:
            source = source.astype(np.uint8)
        layers = (xarray_product if is_labelled else array_product)(source).layers
        picked, title, by_size = None, "The array", by_size or not is_labelled
    layer = _picked(layers, picked, title)
    own = layer.grid if crs is None else replace(layer.grid, crs=crs_wkt(crs))
    if by_size and own.is_unplaced:
        if own.whole != grid.whole:
            raise InputError(
                f"{title} is not georeferenced, so it must have the scene's {grid.height} rows and "
                f"{grid.width} columns, but it has {own.height} and {own.width}."
            )
        own = grid
    own = own.laid_on(grid)
    if own.transform.is_identity and not grid.transform.is_identity and own.crs is not None:
        raise InputError(
            f"{title} does not say where its pixels lie. Save it as a GeoTIFF that does."
        )
    if own.crs is None and grid.crs is not None:
        raise InputError(f"{title} has no coordinate system (CRS), so it has no place. {cure}.")
    if own.crs is not None and grid.crs is None:
        raise InputError(f"The scene has no coordinate system, so {title} cannot be laid on it.")
    layer = replace(layer, grid=own, nodata=layer.nodata if nodata is None else nodata)
    if not any(Resampled(layer, grid).windows_under(grid)):
        raise InputError(f"{title} does not overlap the scene. Give one of the same place.")
    return Band(layer, title if picked is None else f"{title}:{picked}")


def _picked(layers: tuple[Layer, ...], picked: str | None, title: str) -> Layer:
    own = [layer for layer in layers if layer.colour != "alpha"]
    if picked is None and len(own) == 1:
        return own[0]
    for number, layer in enumerate(layers, 1):
        if picked and picked.lower() in (str(number), layer.label.lower()):
            return layer
    fault = "" if picked is None else f'no band "{picked}". It has '
    how = "" if title == "The array" else f", as in {title}:1"
    raise InputError(f"{title} has {fault}{len(own)} band{'s' * (len(own) > 1)}. Give one{how}.")
