"""Tiles of one image, or scenes side by side: which files are such, and how they fit together."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np
from affine import Affine

from obia.errors import InputError
from obia.grid import Grid, Window, compose, overlap
from obia.reading.band_files import file_label
from obia.reading.files import File
from obia.reading.limits import MAX_PARTS
from obia.reading.planes import Part, same_crs, title
from obia.reading.product import Layer, Product
from obia.reading.rasters import raster_layers
from obia.reading.stack import Stack, place_of, rank_pixels

# How far, in pixels, a tile's corner may lie from the first tile's lattice.
_SLACK = 0.05
_SEAM_PIXELS = 512


def by_footprint(files: Sequence[File]) -> list[list[File]]:
    """The files of each place, if the same bands come for several places; else all as one."""
    grids, kinds = [], dict[object, list[Grid]]()
    for file in files:
        layers = raster_layers(file)
        alone = sum(layer.colour != "alpha" for layer in layers) == 1
        labels = sorted(layer.label.lower() for layer in layers)
        grids.append(layers[0].grid)
        kind = (file_label(file) or labels[0] or None) if alone else tuple(labels)
        for own in {kind, kind if alone else None}:
            kinds.setdefault(own, []).append(layers[0].grid)
    tiled = any(
        # Files that mostly overlap, and are not known to hold the same, are bands of one image.
        _shared(first, other) < 0.5 if kind is None else not _same_place(first, other)
        for kind, (first, *others) in kinds.items()
        for other in others
    )
    if not tiled:
        return [list(files)]
    places: list[tuple[Grid, list[File]]] = []
    for file, grid in zip(files, grids, strict=True):
        if not (found := next((own for first, own in places if _same_place(first, grid)), [])):
            places.append((grid, found))
        found.append(file)
    return [own for _, own in places]


def _same_place(one: Grid, other: Grid) -> bool:
    pixel = max(abs(one.transform.determinant), abs(other.transform.determinant)) ** 0.5
    sides = zip(one.bounds, other.bounds, strict=True)
    return all(abs(a - b) < 0.9 * pixel for a, b in sides) and same_crs(one, other)


def _shared(one: Grid, other: Grid) -> float:
    """How much of the smaller footprint lies in the other."""
    boxes = np.array([one.bounds, other.bounds])
    sides = (boxes[:, 2:].min(axis=0) - boxes[:, :2].max(axis=0)).clip(0)
    return float(sides.prod() / (boxes[:, 2:] - boxes[:, :2]).prod(axis=1).min())


def unwrapped(products: Sequence[Product]) -> Sequence[Product]:
    """With tiles in degrees that meet at the antimeridian brought to one side of it."""
    grids = [product.layers[0].grid for product in products]
    wests = np.array([grid.bounds[0] for grid in grids])
    if not all(grid.in_degrees for grid in grids) or np.ptp(wests % 360) >= np.ptp(wests) - 1e-6:
        return products

    def turned(layers: Sequence[Layer]) -> tuple[Layer, ...]:
        turn = Affine.translation(360, 0)
        grids = (replace(x.grid, transform=compose(turn, x.grid.transform)) for x in layers)
        return tuple(replace(layer, grid=grid) for layer, grid in zip(layers, grids, strict=True))

    return [
        replace(own, layers=turned(own.layers), flags=turned(own.flags)) if west < 0 else own
        for own, west in zip(products, wests, strict=True)
    ]


def common_frame(parts: Sequence[Part]) -> Grid:
    """The least grid that holds all the parts."""
    first = parts[0].grid
    if len(parts) == 1:
        return first
    if len(parts) > MAX_PARTS:
        raise InputError(f"A mosaic of {len(parts):,} images is above the limit of {MAX_PARTS:,}.")
    seen = {first.whole: parts[0]}
    for part in parts[1:]:
        place = place_of(part.grid, first)
        if fault := _misfit(part.grid, first, place):
            raise InputError(
                f"{title(parts[0].bands[0])} and {title(part.bands[0])} {fault}, so they make no "
                "mosaic. Map each with obia batch, or put them on one grid first, as with: "
                "gdalwarp FIRST SECOND mosaic.tif"
            )
        if (rival := seen.setdefault(place, part)) is not part:
            raise InputError(
                f"{title(rival.bands[0])} and {title(part.bands[0])} show the same ground, so they "
                "make no mosaic. Give one of them, or map each with obia batch."
            )
    starts, sizes = np.hsplit(np.array(list(seen)), 2)
    corner = starts.min(axis=0)
    return first.crop(Window(*corner.tolist(), *((starts + sizes).max(axis=0) - corner).tolist()))


def _misfit(grid: Grid, first: Grid, place: Window) -> str | None:
    if not same_crs(grid, first):
        return "have different coordinate systems"
    rows, cols = first.rowcol(*grid.corners)
    own = first.rowcol(*first.crop(place).corners)
    off = np.array([rows, cols]) - own
    if np.ptp(off, axis=1).max() > _SLACK:
        return "have pixels of different sizes"
    return "lie a part of a pixel apart" if np.abs(off).max() > _SLACK else None


def scaling_groups(stack: Stack) -> list[list[int]]:
    """The parts that are stored alike, by their metadata and by the values at their seams."""
    kinds = [tuple((x.gain, x.offset, x.dtype) for x in part.bands) for part in stack.parts]
    groups: list[object] = list(kinds)
    if len(kinds) > 1 and any(gain is None for kind in kinds for gain, _, _ in kind):
        seams = list(_seams(stack, kinds))
        if any(step for _, _, step in seams):
            groups = list(range(len(kinds)))
            for a, b, step in seams:
                if not step:
                    joined, other = groups[a], groups[b]
                    groups = [joined if group == other else group for group in groups]
    return [[at for at, own in enumerate(groups) if own == g] for g in dict.fromkeys(groups)]


def _seams(stack: Stack, kinds: Sequence[object]) -> Iterator[tuple[int, int, bool]]:
    """The pairs of one kind that meet, and whether the values step between them in every band."""
    for (a, one), (b, other) in combinations(enumerate(stack.places), 2):
        if kinds[a] != kinds[b]:
            continue
        here, there = overlap(one, other.grown(1)), overlap(other, one.grown(1))
        if shared := overlap(one, other):
            here = there = shared
        if here is None or there is None:
            continue
        # Along the seam, only the stretch that both have.
        if here.width == there.width == 1 and not shared:
            span = overlap(one._replace(col=0), other._replace(col=0))
            here, there = (span and span._replace(col=x.col, width=1) for x in (here, there))
        elif not shared:
            span = overlap(one._replace(row=0), other._replace(row=0))
            here, there = (span and span._replace(row=x.row, height=1) for x in (here, there))
        if here is None or there is None:
            continue
        (first, sure), (second, also) = _middle(stack, a, here), _middle(stack, b, there)
        if (both := sure & also).sum() < 16:
            continue
        change = first[:, both].astype(float) - second[:, both]
        step = np.median(change, axis=1)
        noise = np.median(np.abs(change - step[:, None]), axis=1)
        level = np.abs(np.median(first[:, both], axis=1))
        one_way = (step > 0).all() or (step < 0).all()
        yield a, b, bool(one_way and (np.abs(step) > np.maximum(1.5 * noise, 0.1 * level)).all())


def _middle(stack: Stack, at: int, window: Window) -> tuple[np.ndarray, np.ndarray]:
    """One part's values in the middle of a window of the frame, and which are surely ground."""
    part, place = stack.parts[at], stack.places[at]
    height, width = min(window.height, _SEAM_PIXELS), min(window.width, _SEAM_PIXELS)
    row = window.row + (window.height - height) // 2 - place.row
    col = window.col + (window.width - width) // 2 - place.col
    stored = part.read(Window(row, col, height, width), stack.dtype)
    return stored.values, rank_pixels(stored, part.scheme) == 3
