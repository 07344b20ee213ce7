"""Open anything that holds an image as a scene of reflectance."""

import hashlib
import json
import os
import warnings
import zlib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from affine import Affine

from obia.errors import InputError, ObiaWarning
from obia.grid import Grid
from obia.reading.area import Area, find_area
from obia.reading.arrays import crs_wkt
from obia.reading.bands import ground_layers, name_bands, unknown_order
from obia.reading.elevation import open_elevation
from obia.reading.image import Flagging, Image
from obia.reading.limits import check_area
from obia.reading.missing import judge_fill
from obia.reading.product import Layer, Product
from obia.reading.quality import SCHEMES, actual_scheme
from obia.reading.scaling import Numbers, choose_scaling, per_band
from obia.reading.scene import Scene
from obia.reading.sensors import sensor_named
from obia.reading.sources import existing_file, find_product, local_path, source_paths
from obia.reading.spectra import Floats
from obia.reading.stack import Stack, common_grid

# Scaling is judged on at most this many pixels.
_JUDGED = 60_000


def open_scene(
    source: Any,
    *,
    bands: str | Sequence[str] | None = None,
    sensor: str | None = None,
    gain: Numbers = None,
    offset: Numbers = None,
    bbox: str | Sequence[float] | None = None,
    aoi: Any = None,
    dem: str | os.PathLike[str] | None = None,
    transform: Affine | Sequence[float] | None = None,
    crs: Any = None,
    nodata: float | None = None,
    name: str | None = None,
) -> Scene:
    """Work out what ``source`` holds and how to read it, from its metadata and a sample.

    ``source`` is a raster, a product's folder, archive or metadata file, a list of band files,
    or a (band, row, column) NumPy or xarray array. Each option overrides what the source says.
    Whatever is assumed is recorded in ``describe()``, and what is doubtful is also a warning.
    """
    product = _overridden(find_product(source), transform, crs, nodata)
    if sensor is not None:
        product = replace(product, sensor=sensor_named(sensor), usual_order=True)
    naming = name_bands(product.layers, bands, product.sensor, preset=product.usual_order)
    ground = ground_layers(naming.names)
    scheme = next((scheme for scheme in SCHEMES if scheme in naming.names), None)
    layers = tuple(product.layers[at] for at in ground.values())
    quality = product.layers[naming.names.index(scheme)] if scheme else None
    alphas = tuple(
        x for x, band in zip(product.layers, naming.names, strict=True) if band == "alpha"
    )
    gains = per_band("gain", gain, list(ground.values()), len(product.layers))
    offsets = per_band("offset", offset, list(ground.values()), len(product.layers))

    frame = common_grid([*layers, *alphas, *filter(None, [quality])])
    area = find_area(frame, bbox, aoi)
    check_area(area.window.height, area.window.width, product.name)
    if (
        bands is None
        and len(product.layers) == 4
        and alphas
        and not _is_mask(alphas[0], area, frame)
    ):
        raise unknown_order(product.layers)
    stack = Stack(frame, area, layers, quality, alphas)
    elevation = None if dem is None else open_elevation(existing_file(local_path(dem)), stack.grid)

    sample = stack.sample
    fill = judge_fill(sample.values, sample.valid, zero_is_fill=product.zero_is_fill)
    if scheme and sample.codes is not None:
        scheme = actual_scheme(sample.codes, scheme)
    flagging = Flagging(fill, scheme)
    pixels = _valid_pixels(stack, flagging, product.name)
    scaling = choose_scaling(
        pixels, tuple(ground), layers, scaled_by=product.scaled_by, gain=gains, offset=offsets
    )

    notes = [*product.warnings, *naming.warnings, scaling.warning, _placing_warning(stack.grid)]
    paths = [str(path) for path in source_paths(source)]
    description = {
        "path": paths[0] if len(paths) == 1 else os.path.commonpath(paths) if paths else None,
        "sensor": naming.sensor,
        "date": product.date,
        "level": product.level,
        "bands": list(ground),
        "sources": {band: _origin(layer) for band, layer in zip(ground, layers, strict=True)},
        "left_out": [
            layer.label or f"band {layer.index}"
            for layer in product.layers
            if layer not in (*layers, *alphas, quality)
        ],
        "quality": scheme,
        "window": None if area.window == frame.whole else area.window._asdict(),
        "dem": None if elevation is None else elevation.layer.source,
        "scaling": {
            "kind": scaling.kind,
            "gain": list(scaling.gain),
            "offset": list(scaling.offset),
            "note": scaling.note,
        },
        "warnings": [note for note in notes if note],
        "fingerprint": _fingerprint(stack),
    }
    for note in filter(None, notes):
        warnings.warn(note, ObiaWarning, stacklevel=2)
    named = {"elevation": elevation} if elevation else {}
    return Image(name or product.name, tuple(ground), stack, flagging, scaling, named, description)


def _overridden(product: Product, transform: Any, crs: Any, nodata: float | None) -> Product:
    placing: dict[str, Any] = {}
    if transform is not None:
        try:
            placing["transform"] = Affine(*map(float, tuple(transform)[:6]))
        except (TypeError, ValueError):
            raise InputError(
                f"transform={transform!r} must be an Affine or its six numbers."
            ) from None
    if crs is not None:
        placing["crs"] = crs_wkt(crs)
    layers = (
        replace(x, grid=replace(x.grid, **placing), nodata=x.nodata if nodata is None else nodata)
        for x in product.layers
    )
    return replace(product, layers=tuple(layers))


def _is_mask(alpha: Layer, area: Area, frame: Grid) -> bool:
    """GDAL calls the fourth band of any 8-bit file alpha. A true one is nearly all on or off."""
    values = Stack(frame, area, (alpha,)).sample.values
    return bool(np.mean((values == 0) | (values == values.max())) > 0.9)


def _valid_pixels(stack: Stack, flagging: Flagging, name: str) -> Floats:
    """Valid stored values as (band, n): from the sample or, if that has none, the first found."""
    parts = (stack.read(tile) for tile in stack.grid.tiles(2048))
    stored = stack.sample
    while not (valid := flagging.apply(stored)[0]).any():
        if (following := next(parts, None)) is None:
            raise InputError(
                f"{name} has no valid pixels in the area to map: every pixel is nodata, zero or "
                "masked in at least one band. Check the image, its nodata value and the area."
            )
        stored = following
    at = np.flatnonzero(valid)
    at = at[np.linspace(0, len(at) - 1, min(len(at), _JUDGED)).astype(int)]
    rows, cols = np.unravel_index(at, valid.shape)
    return stored.values[:, rows, cols].astype(np.float64)


def _placing_warning(grid: Grid) -> str | None:
    if grid.crs is not None:
        return None
    if (grid.transform.a, grid.transform.e) == (1, 1):
        return "The image has no georeferencing, so sizes are in pixels: one pixel counts as 1 m."
    return "The image has no coordinate system (CRS), so its map units are taken as metres."


def _origin(layer: Layer) -> dict[str, Any]:
    file = Path(layer.source).name if isinstance(layer.source, str) else None
    return {"file": file, "band": layer.index, "label": layer.label, "dtype": layer.dtype}


def _fingerprint(stack: Stack) -> str:
    """Of the grid and every pixel or, for a large image, of its sample and its files' sizes."""
    stored = stack.read(stack.grid.whole) if stack.is_kept else stack.sample
    sums = [
        zlib.crc32(np.ascontiguousarray(plane).data) for plane in (*stored.values, stored.valid)
    ]
    for layer in () if stack.is_kept else stack.bands:
        if isinstance(layer.source, np.ndarray):
            sums.append(zlib.crc32(np.ascontiguousarray(layer.source).data))
        elif Path(layer.source).is_file():
            sums.append(Path(layer.source).stat().st_size)
    return hashlib.sha256(json.dumps([stack.grid.to_json(), sums]).encode()).hexdigest()[:16]
