"""Shapes in any CRS, laid on a grid: repaired, cut to its surroundings and reprojected."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from obia.errors import InputError
from obia.grid import Floats, Grid
from obia.reading.vectors import Geometries, Vectors, simple_parts
from obia.results import counted

Rows = NDArray[np.intp]
Box = tuple[float, float, float, float]

# Positions are rounded to this many decimals of a pixel, so that the sides of a cut meet again.
_DECIMALS = 6
_HALO = 2
_FARTHEST = 1e15


@dataclass(frozen=True)
class Placed:
    """The valid points, lines and polygons that meet a grid, in its (column, row) coordinates.

    A shape may be cut off beyond the grid's edge, and in two at the antimeridian.
    """

    shapes: Geometries
    #: The row that each is a part of, in ascending order.
    rows: Rows
    #: The rows that miss the grid. The caller reports these, with :func:`left_out`.
    outside: Rows
    #: What was assumed, and which other rows were left out and why.
    notes: tuple[str, ...]
    #: The CRS that the coordinates were taken to be in. None is the grid's.
    crs: Any
    grid: Grid


def place(vectors: Vectors, grid: Grid, *, polygons: bool = False, crs_option: str = "") -> Placed:
    """Lay the shapes, or only the ``polygons``, on a grid. It is an error if none meets it.

    Without a CRS, coordinates are degrees or the grid's own, whichever fall on it. Advice names
    ``crs_option``, if the command has one for these shapes.
    """
    source = vectors.source
    parts, rows, notes = _usable(vectors, polygons)
    guesses = _guesses(vectors, parts, grid)
    cure = (
        f"give its CRS with {crs_option}" if crs_option else "that it is saved with the right CRS"
    )
    hint = ""
    try:
        for crs, assumed in guesses:
            shapes, which, jumping = on_grid(parts, crs, grid)
            if len(jumping):
                hint = (
                    f"{source}: an edge from one side of the antimeridian to the other is taken "
                    f"the short way, in {counted(len(set(rows[jumping])), 'row')}. If it should go "
                    "round the world, add a vertex along it."
                )
            if len(shapes):
                said = tuple(filter(None, (*notes, assumed, hint)))
                outside = np.setdiff1d(rows, rows[which])
                return Placed(shapes, rows[which], outside, said, crs, grid)
        swapped = shapely.transform(parts, lambda xy: xy[:, ::-1])
        is_swapped = any(len(on_grid(swapped, crs, grid)[0]) for crs, _ in guesses)
    except ProjError:
        raise InputError(
            f'Cannot convert {source} from the CRS "{str(vectors.crs)[:80]}" to the scene\'s. '
            f"Check that it is of this place, and {cure}."
        ) from None
    advice = f"Check that it is of this place, and {cure}. {hint}".strip()
    if is_swapped:
        advice = "Its two coordinates are the wrong way round: swap them."
    x, y = shapely.get_coordinates(parts[0])[0]
    middle = grid.xy(grid.height / 2, grid.width / 2)
    centre = "x {:.8g}, y {:.8g}".format(*middle)
    if degrees := grid.lonlat(*middle):
        centre += " (lon {:.4f}, lat {:.4f})".format(*degrees)
    raise InputError(
        f"All of {source} lies outside the scene: it starts at {x:.8g}, {y:.8g}, and the scene's "
        f"centre is at {centre}. {advice}"
    )


def left_out(source: str, count: int, why: str) -> list[str]:
    """The note on rows that were dropped, if there are any."""
    return [f"{source}: left out {counted(count, 'row')} {why}."] if count else []


def on_grid(parts: Geometries, crs: Any, grid: Grid) -> tuple[Geometries, Rows, Rows]:
    """The pieces that meet the grid, which part each is of, and which parts jump the antimeridian.

    ``parts`` are single points, lines and polygons, whose edges are straight in ``crs``.
    """
    own = CRS(grid.crs) if grid.crs else None
    crs = CRS(crs) if own and crs else own
    parts, jumping = unwrapped(parts, turn_of(crs), dense=False)
    shapes, which = _repaired(parts, np.arange(len(parts)))
    if own and crs and not crs.equals(own, ignore_axis_order=True):
        shapes, which = _projected(shapes, which, crs, own, grid)
    around = grid.crop(grid.whole.grown(_HALO)).bounds
    shapes, which = _clipped(shapes, which, [around], turn_of(own))
    shapes = shapely.transform(
        shapes, lambda xy: np.column_stack(grid.rowcol(*xy.T)[::-1]).round(_DECIMALS)
    )
    shapes, which = _repaired(shapes, which)
    left, top, right, bottom = shapely.bounds(shapes).T
    meets = (right >= 0) & (left < grid.width) & (bottom >= 0) & (top < grid.height)
    inner = shapely.box(1e-5, 1e-5, grid.width - 1e-5, grid.height - 1e-5)
    meets &= (shapely.get_dimensions(shapes) == 0) | shapely.intersects(shapes, inner)
    order = np.flatnonzero(meets)[np.argsort(which[meets], kind="stable")]
    return shapes[order], which[order], jumping


@lru_cache(maxsize=16)
def turn_of(crs: CRS | None) -> float:
    """How far x runs once round the Earth, in degrees or a cylindrical projection; otherwise 0."""
    if crs is None or crs.geodetic_crs is None:
        return 0.0
    if crs.is_geographic:
        return round(2 * np.pi / crs.axis_info[0].unit_conversion_factor, 6)
    project = Transformer.from_crs(crs.geodetic_crs, crs, always_xy=True).transform
    x, y = project(*np.meshgrid([-135.0, -45, 45, 135], [10.0, 50]))
    if np.isfinite([x, y]).all() and np.allclose(x[0], x[1]) and np.allclose(y, y[:, :1]):
        return abs(4 * float(np.median(np.diff(x[0]))))
    return 0.0


def _usable(vectors: Vectors, polygons: bool) -> tuple[Geometries, Rows, list[str]]:
    """The single parts that can be placed, their rows, and notes on the other rows."""
    parts, rows = simple_parts(vectors.geometries)
    xy, owners = shapely.get_coordinates(parts, return_index=True)
    wild = np.isin(rows, rows[owners[~(np.abs(xy) < _FARTHEST).all(axis=1)]])
    is_polygon = shapely.get_dimensions(parts) == 2
    west, south, east, north = shapely.bounds(parts).T
    # A ring along a parallel, right round the Earth, holds a pole.
    flat = is_polygon & ~wild & ~((south == north) & (east > west + 180) & (east <= 360))
    flat[flat] = shapely.area(shapely.convex_hull(parts[flat])) == 0
    left, reasons = len(vectors.geometries), {}
    keep = np.ones(len(parts), bool)
    for why, faulty in {
        "with no shape, or one that cannot be read": ~keep,
        "with a coordinate that is infinite or no number": wild,
        "with a polygon of no area": flat,
        "with only points or lines": ~is_polygon & polygons,
    }.items():
        keep &= ~faulty
        reasons[why], left = left - len(np.unique(rows[keep])), len(np.unique(rows[keep]))
    if not left:
        found = ", ".join(f"{counted(n, 'row')} {why}" for why, n in reasons.items() if n)
        wanted = "polygon" if polygons else "shape"
        raise InputError(
            f"{vectors.source} holds no {wanted} that can be used: it has {found or 'no rows'}. "
            f"Mend it, or give another file of {wanted}s."
        )
    notes = [note for why, n in reasons.items() for note in left_out(vectors.source, n, why)]
    return parts[keep], rows[keep], notes


def _guesses(vectors: Vectors, parts: Geometries, grid: Grid) -> list[tuple[Any, str]]:
    """The CRSs to try in turn, each with what to say if it is the one. None is the grid's."""
    source, crs = vectors.source, vectors.crs
    if grid.crs is None:
        note = f"The scene has no CRS, so the coordinates of {source} are taken as they stand."
        return [(None, note if crs else "")]
    may_be_degrees = np.median(np.abs(shapely.bounds(parts)).max(axis=1)) <= 540
    own = CRS(grid.crs)
    if crs:
        if may_be_degrees or not CRS(crs).is_geographic:
            return [(crs, "")]
        note = (
            f"The coordinates of {source} are too large for degrees, so are taken as the scene's."
        )
        return [(None, note)]
    taken = f"{source} has no CRS, so its coordinates are taken as"
    as_degrees = (4326, f"{taken} degrees of longitude and latitude.")
    as_own = (
        None,
        "" if vectors.bare else as_degrees[1] if own.is_geographic else f"{taken} the scene's.",
    )
    if not may_be_degrees or not own.is_projected:
        return [as_own]
    # Small numbers also fall on a scene that holds its projection's origin, such as a pole.
    return [as_own, as_degrees] if vectors.bare else [as_degrees, as_own]


def _projected(
    shapes: Geometries, which: Rows, crs: CRS, own: CRS, grid: Grid
) -> tuple[Geometries, Rows]:
    """Only what lies near the grid is projected: far off, a projection folds or fails."""
    transformer = Transformer.from_crs(crs, own, always_xy=True)
    boxes = _surroundings(grid, crs, own, transformer)
    shapes, which = _clipped(shapes, which, boxes, turn_of(crs))
    if not len(shapes):
        return shapes, which
    # A straight edge bends. This many steps keep a whole parallel within 0.01 pixels of its course.
    steps = 25 * np.sqrt(max(grid.height, grid.width))
    spans = (np.ptp(np.reshape(box, (2, 2)), axis=0).max() for box in boxes)
    extent = np.ptp(shapely.total_bounds(shapes).reshape(2, 2), axis=0).max()
    shapes = shapely.segmentize(shapes, min(max(spans), extent) / steps or 1)
    xy, owners = shapely.get_coordinates(shapes, return_index=True)
    moved = np.column_stack(transformer.transform(*xy.T))
    # A vertex on the rim of a world map may be past it by a rounding error.
    again = ~np.isfinite(moved).all(axis=1)
    moved[again] = np.column_stack(transformer.transform(*xy[again].T * (1 - 1e-12)))
    finite = np.isfinite(moved).all(axis=1)
    shapes = shapely.set_coordinates(shapes, np.where(finite[:, None], moved, 0))
    keep = ~np.isin(np.arange(len(shapes)), owners[~finite])
    return _repaired(unwrapped(shapes[keep], turn_of(own), dense=True)[0], which[keep])


def _surroundings(grid: Grid, crs: CRS, own: CRS, transformer: Transformer) -> list[Box]:
    """Boxes in ``crs`` that hold the grid: two, if it lies across the edge of that CRS's map."""
    sides = (np.linspace(-_HALO, side + _HALO, 65) for side in (grid.height, grid.width))
    x, y = (axis.ravel() for axis in grid.xy(*np.meshgrid(*sides)))
    poles = _poles_near(grid, own)
    x, y = transformer.transform(
        np.append(x, poles[0]), np.append(y, poles[1]), direction="INVERSE"
    )
    x, y = np.array([x, y])[:, np.isfinite(x) & np.isfinite(y)]
    if not len(x):
        return []
    if not (turn := turn_of(crs)):
        ordered = np.sort(x)
        gaps = np.diff(ordered, append=ordered[-1])
        west = x <= (ordered[gaps.argmax()] if gaps.max() > np.ptp(x) / 2 else np.inf)
        return [_padded(x[side], y[side]) for side in (west, ~west) if side.any()]
    middle = (x[len(x) // 2] + turn / 2) % turn - turn / 2
    left, bottom, right, top = _padded(x - turn * np.round((x - middle) / turn), y)
    if crs.is_geographic:
        bottom, top = max(bottom, -turn / 4), min(top, turn / 4)
    if poles.size or right - left >= turn:
        return [(-turn / 2, bottom, turn / 2, top)]
    spans = ((max(left + by, -turn / 2), min(right + by, turn / 2)) for by in (-turn, 0, turn))
    return [(start, bottom, end, top) for start, end in spans if start < end]


def _poles_near(grid: Grid, own: CRS) -> Floats:
    """The x and y of each pole that is on the grid or within half its size."""
    if turn_of(own) or own.geodetic_crs is None:
        return np.zeros((2, 0))
    project = Transformer.from_crs(own.geodetic_crs, own, always_xy=True).transform
    poles = np.array(project([0, 0], [-90, 90]))
    poles = poles[:, np.isfinite(poles).all(axis=0)]
    rows, cols = grid.rowcol(*poles)
    return poles[
        :,
        np.hypot(rows - grid.height / 2, cols - grid.width / 2) < np.hypot(grid.height, grid.width),
    ]


def _padded(x: Floats, y: Floats) -> Box:
    across, up = np.ptp(x) / 10, np.ptp(y) / 10
    return x.min() - across, y.min() - up, x.max() + across, y.max() + up


def _clipped(
    shapes: Geometries, which: Rows, boxes: list[Box], turn: float
) -> tuple[Geometries, Rows]:
    """What lies in the boxes, once moved by whole turns round the Earth if need be."""
    pieces, owners = [shapes[:0]], [which[:0]]
    left, bottom, right, top = shapely.bounds(shapes).T
    for west, south, east, north in boxes:
        box = shapely.box(west, south, east, north)
        for by in turn * np.arange(-2, 3) if turn else [0.0]:
            near = (right + by >= west) & (left + by < east) & (top >= south) & (bottom <= north)
            moved = shifted(shapes[near], by)
            over = (left + by < west) | (right + by > east) | (bottom < south) | (top > north)
            cut = over[near]
            moved[cut] = shapely.intersection(made_valid(moved[cut]), box)
            parts, index = _like(moved, shapes[near])
            pieces.append(parts)
            owners.append(which[near][index])
    return np.concatenate(pieces), np.concatenate(owners)


def _repaired(shapes: Geometries, which: Rows) -> tuple[Geometries, Rows]:
    parts, index = _like(made_valid(shapes), shapes)
    return parts, which[index]


def made_valid(shapes: Geometries) -> Geometries:
    """Both lobes of a bow-tie are kept, and so is ground that a ring goes round twice."""
    shapes, broken = shapes.copy(), ~shapely.is_valid(shapes)
    shapes[broken] = shapely.make_valid(shapes[broken], method="structure")
    return shapes


def _like(results: Geometries, originals: Geometries) -> tuple[Geometries, Rows]:
    """The single parts of the results, less the lines and points that are scraps of a polygon."""
    parts, index = simple_parts(results)
    keep = (shapely.get_dimensions(parts) == 2) | (shapely.get_dimensions(originals)[index] < 2)
    return parts[keep], index[keep]


def shifted(shapes: Any, by: float) -> Any:
    return shapely.transform(shapes, lambda xy: np.add(xy, [by, 0])) if by else shapes


def unwrapped(parts: Geometries, turn: float, *, dense: bool) -> tuple[Geometries, Rows]:
    """With x running on past the antimeridian where an edge jumps it, and which parts do so."""
    parts, jumping = parts.copy(), []
    left, _, right, _ = shapely.bounds(parts).T
    for at in np.flatnonzero(right - left > turn / 2) if turn else ():
        is_polygon = shapely.get_dimensions(parts[at]) == 2
        paths = shapely.get_rings(parts[at]) if is_polygon else [parts[at]]
        lines = [shapely.get_coordinates(path) for path in paths]
        jumps = [_jumps(line, turn, dense) for line in lines]
        if not any(map(np.any, jumps)):
            continue
        jumping.append(at)
        for line, steps in zip(lines, jumps, strict=True):
            line[1:, 0] -= turn * np.cumsum(steps)
        if is_polygon:
            shell, *holes = made_valid(np.array([_filled(line, turn) for line in lines]))
            moved = [shifted(hole, by) for hole in holes for by in (-turn, 0, turn)]
            parts[at] = shell.difference(shapely.union_all(made_valid(np.array(moved, object))))
        else:
            parts[at] = shapely.LineString(lines[0])
    return parts, np.array(jumping, np.intp)


def _jumps(line: Floats, turn: float, dense: bool) -> Floats:
    """For each edge, the whole turns that its step in x is too long by.

    Unless the edges are known to be short, one jumps only if its short way is a quarter turn or
    less, and the shape is not as tall as a box round the world is.
    """
    steps = np.diff(line[:, 0])
    turns = np.round(steps / turn)
    if dense:
        return turns
    short_way = np.abs(steps - turns * turn) / turn
    # From 180 to -180 is the side of a cap or a belt, unless the line is only passing through.
    passing = (np.roll(steps, 1) * steps < 0) & (np.roll(steps, -1) * steps < 0)
    believed = np.where(short_way < 1e-9, passing, short_way <= 0.25)
    return turns * (believed & (np.ptp(line[:, 1]) <= turn / 4))


def _filled(ring: Floats, turn: float) -> Any:
    """The polygon in an unwrapped ring. One that ends a turn from its start holds a pole."""
    if abs(ring[-1, 0] - ring[0, 0]) > turn / 2:
        pole = np.copysign(turn, ring[:, 1].mean())  # Past it, in any units; clipping trims that.
        ring = np.vstack([ring, [ring[-1, 0], pole], [ring[0, 0], pole]])
    return shapely.Polygon(ring)
