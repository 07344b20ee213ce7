"""Open anything that holds an image as a scene of reflectance."""

import functools
import os
import re
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from affine import Affine

from obia.arguments import Parameters
from obia.errors import InputError, ObiaWarning
from obia.grid import Floats, Grid
from obia.reading.arrays import crs_wkt
from obia.reading.assembly import Assembly, assemble
from obia.reading.elevation import open_elevation
from obia.reading.files import File, WebFile
from obia.reading.image import Image, judged_pixels
from obia.reading.missing import Fill, find_missing
from obia.reading.mosaic import scaling_groups
from obia.reading.product import Address, Layer, Product
from obia.reading.scaling import Numbers, Scaling, check_kind, choose_scaling, per_band
from obia.reading.scene import Scene
from obia.reading.sensors import sensor_named
from obia.reading.sources import existing, find_products, located, shared_name, source_files
from obia.reading.stack import Stack
from obia.reading.stamps import fingerprint

_PIXELS_M = 0.001, 100_000


def open_quietly(
    source: Any,
    *,
    bands: str | Sequence[str] | None = None,
    sensor: str | None = None,
    kind: str | None = None,
    gain: Numbers = None,
    offset: Numbers = None,
    bbox: str | Sequence[float] | None = None,
    aoi: Any = None,
    dem: str | os.PathLike[str] | None = None,
    dem_unit: str | None = None,
    transform: Affine | Sequence[float] | None = None,
    crs: Any = None,
    pixel_size: float | None = None,
    nodata: float | None = None,
    name: str | None = None,
    allow_network: bool = False,
) -> Scene:
    """Work out what ``source`` holds and how to read it, from its metadata and a sample.

    ``source`` is a raster, a product's folder, archive or metadata file, a URL, a list of band
    files or tiles, or a (band, row, column) NumPy or xarray array. Each option overrides what the
    source says. Whatever is assumed is recorded in ``describe()``, and so is what is doubtful.
    """
    check_kind(kind, gain)
    if dem_unit is not None and dem is None:
        raise InputError("--dem-unit is the unit of a DEM's heights. Give --dem too.")
    if pixel_size is not None:
        _check_pixel_size(pixel_size, placed=transform is not None or crs is not None)
    files = source_files(source, network=allow_network)
    products = [
        _overridden(x, sensor, transform, crs, nodata) for x in find_products(source, files)
    ]
    if pixel_size is not None:
        products = [_sized(product, float(pixel_size)) for product in products]
    title = products[0].name if len(products) == 1 else _mosaic_name(products, files)
    found = assemble(title, products, bands, bbox, aoi)
    products, names = found.products, found.bands
    numbers = [
        {
            "gain": per_band("gain", gain, positions, len(product.layers)),
            "offset": per_band("offset", offset, positions, len(product.layers)),
        }
        for product, positions in zip(products, found.positions, strict=True)
    ]
    dem_file = None if dem is None else existing(located(dem, network=allow_network))
    elevation = dem_file and open_elevation(dem_file, found.stack.grid, dem_unit)

    zero_is_fill = all(product.zero_is_fill for product in products)
    stack, fill, doubts = find_missing(
        found.stack, names, zero_is_fill=zero_is_fill, told=nodata is not None
    )
    scalings: dict[int, Scaling] = {}
    for group, pixels in _pixels_by_group(title, names, stack, fill):
        first = group[0]
        layers = stack.parts[first].bands
        own = choose_scaling(pixels, names, layers, products[first], kind=kind, **numbers[first])
        scalings |= dict.fromkeys(group, own)
    scaling, *others = dict.fromkeys(scalings[at] for at in sorted(scalings))

    doubts = [
        *(warning for product in products for warning in product.warnings),
        *found.warnings,
        *stack.area.notes,
        *doubts,
        *(own.warning for own in (scaling, *others) if own.warning),
        *_mosaic_warnings(products, [scaling, *others]),
        *_placing_warnings(stack.grid),
        *(elevation.warnings if elevation else ()),
    ]
    description: dict[str, Any] = _description(found, files) | {
        "dem": dem_file and str(dem_file),
        "pixel_size": pixel_size and float(pixel_size),
        "scaling": {
            "kind": scaling.kind,
            "gain": list(scaling.gain),
            "offset": list(scaling.offset),
            "power": scaling.power,
            "note": scaling.note,
        },
        "warnings": list(dict.fromkeys(doubts)),
        "fingerprint": fingerprint(found.stack),
    }
    if pixel_size is not None:
        description["notes"].append(f"A pixel is {pixel_size:g} m wide, as given.")
    if stack.fringe:
        description["notes"].append("Noise along the edge of the collar was taken as missing.")
    each = tuple(scalings.get(at, scaling) for at in range(len(products)))
    named = {"elevation": elevation} if elevation else {}
    return Image(name or title, tuple(names), stack, fill, each, named, description)


def _with_warnings(opener: Callable[Parameters, Scene]) -> Callable[Parameters, Scene]:
    @functools.wraps(opener)
    def open_scene(*arguments: Parameters.args, **options: Parameters.kwargs) -> Scene:
        scene = opener(*arguments, **options)
        for doubt in scene.describe()["warnings"]:
            warnings.warn(doubt, ObiaWarning, stacklevel=2)
        return scene

    return open_scene


#: Each doubt is also a warning.
open_scene = _with_warnings(open_quietly)


def _overridden(
    product: Product, sensor: str | None, transform: Any, crs: Any, nodata: float | None
) -> Product:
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
    if sensor is not None:
        product = replace(product, sensor=sensor_named(sensor), usual_order=True)
    layers = (
        replace(x, grid=replace(x.grid, **placing), nodata=x.nodata if nodata is None else nodata)
        for x in product.layers
    )
    flags = (replace(x, grid=replace(x.grid, **placing)) for x in product.flags)
    return replace(product, layers=tuple(layers), flags=tuple(flags))


def _check_pixel_size(metres: float, *, placed: bool) -> None:
    if not _PIXELS_M[0] <= metres <= _PIXELS_M[1]:
        raise InputError(
            f"--pixel-size {metres:g} is not the side of a pixel. Give metres from "
            f"{_PIXELS_M[0]:g} to {_PIXELS_M[1]:g}, as in --pixel-size 0.3"
        )
    if placed:
        raise InputError("Give --pixel-size for a photo, or a transform and a CRS, but not both.")


def _sized(product: Product, metres: float) -> Product:
    def sized(layer: Layer) -> Layer:
        if not layer.grid.is_unplaced:
            raise InputError(
                f"--pixel-size is for a photo with no georeferencing, and {product.name} has its "
                "own. Leave the option out."
            )
        return replace(layer, grid=layer.grid.with_pixel_size(metres))

    layers, flags = (tuple(map(sized, own)) for own in (product.layers, product.flags))
    return replace(product, layers=layers, flags=flags)


def _pixels_by_group(
    title: str, bands: Sequence[str], stack: Stack, fill: Fill
) -> list[tuple[list[int], Floats]]:
    """For each set of parts that are stored alike, the values to judge their scaling by."""
    groups = [(own, judged_pixels(stack, fill, bands, own)) for own in scaling_groups(stack)]
    if not any(pixels.size for _, pixels in groups):
        raise InputError(
            f"{title} has no valid pixels in the area to map: every pixel is nodata, zero or "
            "masked in at least one band. Check the image, its nodata value and the area."
        )
    return [(own, pixels) for own, pixels in groups if pixels.size]


def _mosaic_name(products: Sequence[Product], files: Sequence[File]) -> str:
    shared = shared_name([product.name for product in products], "_-")
    return re.sub(r"([-_]0+)+$", "", shared) or files[0].place.parent.name or "mosaic"


def _mosaic_warnings(products: Sequence[Product], scalings: Sequence[Scaling]) -> list[str]:
    found = []
    if len(days := sorted({product.date for product in products if product.date})) > 1:
        found.append(
            f"The mosaic joins images of {', '.join(days)}. Where they overlap, the first is used."
        )
    if len({product.level for product in products} - {None}) > 1:
        found.append(
            "The mosaic joins surface and top-of-atmosphere reflectance: a seam will show."
        )
    if len(scalings) > 1 and any(own.kind not in ("metadata", "given") for own in scalings):
        found.append(
            "The parts of the mosaic are not stored alike, so each was scaled by itself. "
            + " ".join(dict.fromkeys(own.note for own in scalings))
        )
    return found


def _placing_warnings(grid: Grid) -> list[str]:
    if grid.has_scale:
        return []
    if (grid.transform.a, grid.transform.e) == (1, 1):
        return [
            "The image has no georeferencing, so sizes are in pixels: one pixel counts as 1 m. "
            "For true sizes, give --pixel-size METRES."
        ]
    return ["The image has no coordinate system (CRS), so its map units are taken as metres."]


def _description(found: Assembly, files: Sequence[File]) -> dict[str, Any]:
    """What is read. No address in it holds a secret."""
    stack, paths = found.stack, [str(file) for file in files]
    product, part = found.products[0], stack.parts[0]
    if len(paths) > 1:
        local = not any(isinstance(file, WebFile) for file in files)
        paths = [os.path.commonpath(paths) if local else paths[0].rpartition("/")[0]]
    addresses = (x.source for x in stack.layers if isinstance(x.source, Address))
    mosaic = [f"{len(stack.parts)} images were joined as one mosaic."] * (len(stack.parts) > 1)
    return {
        "path": paths[0] if paths else None,
        "files": list(dict.fromkeys(map(str, addresses))),
        "sensor": found.sensor,
        "date": product.date,
        "level": product.level,
        "bands": found.bands,
        "sources": {band: _origin(x) for band, x in zip(found.bands, part.bands, strict=True)},
        "left_out": [x.label or f"band {x.index}" for x in product.layers if x not in part.layers],
        "quality": next((own.scheme for own in stack.parts if own.scheme), None),
        "window": None if stack.area.window == stack.frame.whole else stack.area.window._asdict(),
        "notes": [*mosaic, *found.notes],
    }


def _origin(layer: Layer) -> dict[str, Any]:
    file = PurePath(str(layer.source)).name if isinstance(layer.source, Address) else None
    return {"file": file, "band": layer.index, "label": layer.label, "dtype": layer.dtype}
