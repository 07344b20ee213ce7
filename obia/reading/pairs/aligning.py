"""Bring two opened scenes onto one grid, with the same bands and with no shift between them."""

import math
from typing import NamedTuple

import numpy as np

from obia.errors import InputError
from obia.grid import Grid, Window
from obia.reading.pairs.dates import find_dates
from obia.reading.pairs.paired import BothDates, PairedScene
from obia.reading.pairs.placement import Placement, moved
from obia.reading.pairs.regridding import COARSER, Regridded
from obia.reading.pairs.shift import SEARCH, Shift, find_shift
from obia.reading.scene import Block, Scene

Bands = tuple[str, ...]

_DATES = "earlier", "later"
# A shorter shift does less harm than resampling; one this near to whole pixels is taken as whole.
_LEAST_SHIFT, _NEARLY_WHOLE = 0.3, 0.15
# An overlap needs this many rows and columns, and as many valid pixels as such a square.
_LEAST_SIDE = 8
# Photos that are nowhere may differ in height and width by this share.
_NEARLY_THE_SIZE = 0.05


class Aligned(NamedTuple):
    """Two scenes with the same grid and bands. A pixel is valid in both or in neither."""

    before: PairedScene
    after: PairedScene
    #: The rows and columns by which the earlier image was moved, down and to the right.
    shift: tuple[float, float]
    #: What was done.
    notes: list[str]
    #: What is doubtful.
    warnings: list[str]
    #: Each as YYYY-MM-DD, YYYY-MM or YYYY, or None if it is not known.
    dates: tuple[str | None, str | None]

    def read(self, window: Window) -> tuple[Block, Block]:
        """The earlier pixels and the later, for one reading of each."""
        return self.before.pair.read(window)


def align(before: Scene, after: Scene) -> Aligned:
    """Put the overlap of two dates on the later's grid, or on the earlier's if that is coarser.

    A shift between them is corrected by moving the earlier. Each keeps its own radiometry. Scenes
    that cannot be compared raise :class:`obia.errors.InputError`.
    """
    names, bands, notes = _shared_bands(before, after)
    unequal = _check_placing(before, after)
    grid = _overlap(before, after)
    earlier, later = Regridded(before, bands[0], grid), Regridded(after, bands[1], grid)
    pair = BothDates((earlier, later))
    _check_ground(pair)
    found = find_shift(pair)
    if unequal and found.verdict != "found":
        raise _unequal_error(before, after, " and no shift between them could be confirmed")
    shift = _correction(found, earlier)
    if any(shift):  # The grid stays as it is: the strip that the shift bares has no data.
        pair = BothDates((Regridded(before, bands[0], moved(grid, -shift[0], -shift[1])), later))
    dates, warnings = find_dates(before, after)
    if unequal:
        warnings.append(
            f"The images have no georeferencing and differ in size ({_size(before.grid)} and "
            f"{_size(after.grid)}). They were matched by what they show, and cropped."
        )
    note, doubt = _shift_report(found, shift, grid)
    return Aligned(
        PairedScene(pair, 0, names),
        PairedScene(pair, 1, names),
        shift,
        [*_grid_notes(pair), *notes, *note],
        [*warnings, *doubt],
        dates,
    )


def _shared_bands(before: Scene, after: Scene) -> tuple[Bands, tuple[Bands, Bands], list[str]]:
    """Their names in the pair, their names on each date, and notes."""
    scenes, notes = (before, after), []
    own = [{band: band for band in scene.bands} for scene in scenes]
    if not all("nir" in x for x in own) and all("nir" in x or "nir08" in x for x in own):
        narrow = all("nir08" in x for x in own)
        for at, date in enumerate(_DATES):
            if narrow or "nir" not in own[at]:
                kept = (band for band in own[at] if band != "nir")
                own[at] = {"nir" if band == "nir08" else band: band for band in kept}
                notes.append(f"The {date} image's nir08 band is used as nir.")
    names = tuple(name for name in own[1] if name in own[0])
    if not ({"green", "red"} <= set(names) and {"nir", "blue"} & set(names)):
        raise InputError(
            f"The two dates share too few bands: {before.name} has {', '.join(before.bands)}, and "
            f"{after.name} has {', '.join(after.bands)}. Both need green, red, and nir or blue. If "
            "bands are misnamed, name them with --before-bands or --after-bands."
        )
    first, second = (tuple(x[name] for name in names) for x in own)
    for date, scene, used in zip(_DATES, scenes, (first, second), strict=True):
        if left := [band for band in scene.bands if band not in used]:
            notes.append(f"Left out, as only the {date} image has them: {', '.join(left)}.")
    return names, (first, second), notes


def _check_placing(before: Scene, after: Scene) -> bool:
    """Refuse grids that cannot be related. True for photos of nearly, but not quite, one size."""
    for one, other in ((before, after), (after, before)):
        if _is_photo(one.grid) and not _is_photo(other.grid):
            raise InputError(
                f"{one.name} has no georeferencing and {other.name} has, so one cannot be laid on "
                f"the other. Georeference {one.name} first."
            )
        if one.grid.crs is None and other.grid.crs is not None:
            raise InputError(
                f"{one.name} has no coordinate system (CRS) and {other.name} has, so one cannot "
                f"be laid on the other. Give {one.name} its CRS first."
            )
    if not _is_photo(after.grid):
        return False
    if before.grid.sized != after.grid.sized:
        raise InputError("Only one of the images has a pixel size. Give --pixel-size for both.")
    first, second = (np.multiply(x.grid.whole[2:], x.grid.spacing_m) for x in (before, after))
    if not np.allclose(first, second, rtol=_NEARLY_THE_SIZE):
        raise _unequal_error(before, after, "")
    return not np.allclose(first, second)


def _is_photo(grid: Grid) -> bool:
    return grid.crs is None and (grid.sized or (grid.transform.a, grid.transform.e) == (1, 1))


def _unequal_error(before: Scene, after: Scene, more: str) -> InputError:
    return InputError(
        f"The images have no georeferencing and differ in size ({before.name} is "
        f"{_size(before.grid)}, {after.name} is {_size(after.grid)}){more}. Georeference them, or "
        "crop them to the same ground and size."
    )


def _frame(before: Scene, after: Scene) -> Grid:
    """The grid of which the pair's is a part."""
    from pyproj.exceptions import ProjError

    try:
        shared = Placement(before.grid, after.grid).overlap()
    except ProjError:
        raise InputError(
            f"There is no way to convert between the coordinate systems of {before.name} and "
            f"{after.name}. Give both in one CRS."
        ) from None
    span = Placement(before.grid.crop(shared or before.grid.whole), after.grid).span
    return before.grid if math.sqrt(math.prod(span)) > COARSER else after.grid


def _overlap(before: Scene, after: Scene) -> Grid:
    grid = _frame(before, after)
    for scene in (before, after):
        if (window := Placement(grid, scene.grid).overlap()) is None:
            raise InputError(
                f"The two scenes do not overlap: {_places(before, after)}. Give two images of the "
                "same place."
            )
        grid = grid if window == grid.whole else grid.crop(window)
    if min(grid.height, grid.width) < _LEAST_SIDE:
        raise InputError(
            f"The overlap of the two scenes is only {_size(grid)}, too small to compare: "
            f"{_places(before, after)}. They must share {_LEAST_SIDE} x {_LEAST_SIDE} at least."
        )
    return grid


def _check_ground(pair: BothDates) -> None:
    count = int(pair.sample.blocks[1].valid.sum())
    if count < _LEAST_SIDE**2:
        count = 0
        for tile in pair.grid.tiles(1024):
            if (count := count + int(pair.read(tile)[1].valid.sum())) >= _LEAST_SIDE**2:
                return
        few = {0: "no pixel is", 1: "only 1 pixel is"}.get(count, f"only {count} pixels are")
        raise InputError(
            f"In the overlap of the two scenes, {few} valid on both dates: "
            f"{_places(*(date.scene for date in pair.dates))}. Check their nodata areas, and give "
            "images that show the same ground."
        )


def _correction(found: Shift, before: Regridded) -> tuple[float, float]:
    """The move to make: by preference, one that lays the earlier's pixels whole on the grid's."""
    if found.verdict != "found" or math.hypot(found.rows, found.cols) < _LEAST_SHIFT:
        return 0.0, 0.0
    shift = np.array([found.rows, found.cols])
    made = shift.round(2)
    if before.placement.offset is not None:
        offset = np.array(before.placement.offset)
        whole = offset - np.round(offset - shift)
        made = np.where(np.abs(whole - shift) <= _NEARLY_WHOLE, whole.round(8), made)
    return float(made[0]) + 0.0, float(made[1]) + 0.0


def _shift_report(
    found: Shift, shift: tuple[float, float], grid: Grid
) -> tuple[list[str], list[str]]:
    """Notes and warnings."""
    if found.verdict == "blank":
        return ["There is too little structure to measure a shift, so neither date was moved."], []
    if found.verdict == "unmatched":
        return [], [
            "No match between the dates could be confirmed, so neither was moved. They may not "
            f"show the same ground, may be cloudy, or may have a shift of over {SEARCH} pixels "
            "(less in a small image). Check that they line up."
        ]
    if found.verdict == "uneven":
        return [], [
            f"The shift between the dates differs from place to place, up to about "
            f"{found.apart:.1f} pixels, as from rotation or relief, so neither was moved. Edges "
            "may show as change: co-register the images first."
        ]
    if not any(shift):
        return [f"No shift of {_LEAST_SHIFT} pixels or more was found between the dates."], []
    pixels = math.hypot(*shift)
    metres = f" ({math.hypot(*np.multiply(shift, grid.spacing_m)):.1f} m)" * grid.has_scale
    ways = ("up", "down"), ("left", "right")
    moves = [f"{round(abs(x), 2):g} {way[x > 0]}" for x, way in zip(shift, ways, strict=True) if x]
    said = f"A shift of {pixels:.1f} pixels{metres} between the dates was corrected"
    note = f"{said}: the earlier image was moved {' and '.join(moves)}."
    warning = f"{said} by moving the earlier image. The results lie where the later image does."
    return [note], [warning] * (pixels >= 1)


def _grid_notes(pair: BothDates) -> list[str]:
    grid, notes = pair.grid, []
    shares = [
        grid.height * grid.width * x.fineness**2 / math.prod(x.scene.grid.whole[2:])
        for x in pair.dates
    ]
    if min(shares) < 0.995:
        first, second = (
            f"{min(share, 1):.0%}" if share >= 0.01 else "under 1%" for share in shares
        )
        notes.append(
            f"The dates are compared on their overlap of {_size(grid)}: {first} of the earlier "
            f"image and {second} of the later."
        )
    for name, date in zip(_DATES, pair.dates, strict=True):
        how = "reprojected and " * (date.placement.affine is None)
        if date.method == "average":
            notes.append(
                f"The {name} image was {how}averaged from pixels of "
                f"{grid.resolution_m / date.fineness:.3g} m onto the other's, of "
                f"{grid.resolution_m:.3g} m."
            )
        elif date.method == "cubic":
            notes.append(f"The {name} image was {how}resampled by cubic convolution.")
    return notes


def _size(grid: Grid) -> str:
    return f"{grid.width:,} x {grid.height:,} pixels"


def _places(before: Scene, after: Scene) -> str:
    return f"{before.name} covers {_place(before.grid)}, and {after.name} {_place(after.grid)}"


def _place(grid: Grid) -> str:
    degrees = grid.lonlat(*grid.corners)
    if degrees is None or not np.isfinite(degrees).all():
        west, south, east, north = grid.bounds
        return f"x {west:.10g} to {east:.10g}, y {south:.10g} to {north:.10g}"
    lon, lat = np.unwrap(degrees[0], period=360), degrees[1]
    return (
        f"longitude {lon.min():.4f} to {lon.max():.4f}, latitude {lat.min():.4f} to {lat.max():.4f}"
    )
