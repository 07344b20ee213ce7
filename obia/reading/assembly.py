"""From products to the stack of their bands, within the area to map."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from obia.errors import InputError
from obia.grid import overlap
from obia.reading.area import Area, find_area
from obia.reading.limits import check_area
from obia.reading.mosaic import common_frame, unwrapped
from obia.reading.naming import Naming, Peek, ground_layers, name_bands
from obia.reading.numbering import Glimpse
from obia.reading.planes import Part, title
from obia.reading.product import Product
from obia.reading.quality import SCHEMES, actual_scheme
from obia.reading.stack import Stack, place_of
from obia.reading.strays import find_strays


class _Piece(NamedTuple):
    product: Product
    part: Part
    #: Where each of the part's bands is among the product's layers.
    ground: dict[str, int]


class Assembly(NamedTuple):
    stack: Stack
    #: One for each part of the stack. Those outside the area are left out.
    products: list[Product]
    #: For each of those, where its part's bands are among its layers.
    positions: list[list[int]]
    bands: list[str]
    sensor: str | None
    warnings: list[str]
    notes: list[str]


def assemble(
    name: str, products: Sequence[Product], bands: str | Sequence[str] | None, bbox: Any, aoi: Any
) -> Assembly:
    products = unwrapped(products)
    alike: dict[object, list[Product]] = {}
    for product in products:
        labels = tuple((x.label, x.wavelength_nm, x.colour) for x in product.layers)
        alike.setdefault((product.sensor, product.usual_order, labels), []).append(product)
    namings: dict[int, Naming] = {}
    for group in alike.values():
        naming = name_bands(
            group[0], bands, _peeking(name, group, bbox, aoi, alone=len(alike) == 1)
        )
        namings |= dict.fromkeys(map(id, group), naming)
    pieces = [_piece(product, namings[id(product)]) for product in products]
    names = list(pieces[0].ground)
    for piece in pieces:
        if list(piece.ground) != names:
            raise InputError(
                f"{title(pieces[0].part.bands[0])} has the bands {', '.join(names)}, but "
                f"{title(piece.part.bands[0])} has {', '.join(piece.ground)}, so they make no "
                "mosaic. Give images with the same bands, or map each with obia batch."
            )

    frame = common_frame([piece.part for piece in pieces])
    area = find_area(frame, bbox, aoi)
    check_area(area.window.height, area.window.width, name)
    pieces = [x for x in pieces if overlap(place_of(x.part.grid, frame), area.window)] or pieces
    warnings = [warning for naming in namings.values() for warning in naming.warnings]
    notes = list(dict.fromkeys(note for naming in namings.values() for note in naming.notes))
    stack = Stack(frame, area, tuple(piece.part for piece in pieces))
    parts = tuple(_with_actual_scheme(stack, at, warnings) for at in range(len(pieces)))
    if parts != stack.parts:
        stack = replace(stack, parts=parts)
    return Assembly(
        stack,
        [piece.product for piece in pieces],
        [list(piece.ground.values()) for piece in pieces],
        names,
        namings[id(products[0])].sensor,
        warnings,
        notes,
    )


def _piece(product: Product, naming: Naming) -> _Piece:
    ground = ground_layers(naming.names)
    named = list(zip(product.layers, naming.names, strict=True))
    scheme = next((scheme for scheme in SCHEMES if scheme in naming.names), None)
    quality = [layer for layer, name in named if scheme and name == scheme][:1]
    if product.flags:
        scheme, quality = product.flags[0].label, list(product.flags)
    elif scheme == "udm2":  # One band of it says nothing by itself.
        scheme, quality = None, []
    bands = tuple(product.layers[at] for at in ground.values())
    alphas = tuple(layer for layer, name in named if name == "alpha")
    return _Piece(product, Part(bands, alphas, tuple(quality), scheme), ground)


def _with_actual_scheme(stack: Stack, at: int, warnings: list[str]) -> Part:
    part = stack.parts[at]
    if (
        part.scheme not in ("qa_pixel", "fmask")
        or (codes := (sample := stack.sample).codes) is None
    ):
        return part
    here = sample.valid if sample.parts is None else sample.valid & (sample.parts == at)
    scheme = actual_scheme(codes[here], part.scheme)
    if scheme is None:
        warnings.append("The Fmask band holds classes, not the bits of HLS's, so it was left out.")
        return replace(part, quality=(), scheme=None)
    return part if scheme == part.scheme else replace(part, scheme=scheme)


def _peeking(name: str, group: Sequence[Product], bbox: Any, aoi: Any, *, alone: bool) -> Peek:
    def peek(positions: Sequence[int]) -> Glimpse:
        parts = tuple(Part(tuple(product.layers[at] for at in positions)) for product in group)
        frame = common_frame(parts)
        try:
            area = find_area(frame, bbox, aoi)
        except InputError:
            if alone:
                raise
            area = Area(frame.whole)  # The area may lie in another part of the mosaic.
        check_area(area.window.height, area.window.width, name)
        stack = Stack(frame, area, parts)
        values, valid = stack.sample[:2]
        if len(positions) > 1:
            valid = valid & (values != values[0]).any(axis=0)
            valid &= ~find_strays(values, valid, hazy=False)
        pixels = values[:, valid]
        pixels = pixels[:, :: pixels.shape[1] // 20_000 + 1].astype(np.float64)
        return Glimpse(pixels, stack.grid.resolution_m, stack.dtype == np.uint8)

    return peek
