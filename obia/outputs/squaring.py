"""Outlines with right angles along their own dominant direction, as buildings are drawn.

Each shape is turned so that its walls run along the axes. The peaks of wall length along each axis
are the lines of a grid, and the cells that the shape covers by more than half are its new outline.
"""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from obia.grid import Floats, Grid
from obia.outputs.outlines import Geometries, of_runs

Indices = NDArray[np.intp]

# Walls closer than this many metres, or pixels, become one.
_JAG_M, _JAG_PIXELS = 1.5, 2
# In jags: the least length of a wall, and the greatest size of a shape.
_SHORTEST, _LARGEST = 0.4, 256
# Points on an outline, and bins along an axis, for each jag.
_FINE = 3
# A cell is cut in two if this share of it, and so many square jags, would be on the wrong side.
_MIXED_SHARE, _MIXED_JAGS, _CUTS = 0.15, 5, 6
# A shape is tried with jags half the size if its area would change, or move, by these shares.
_AREA_CHANGE, _AREA_MOVED, _TRIES = 0.15, 0.4, 4
# A greater change is worse than any move.
_MOST_CHANGE = 0.25
_SHAPES_AT_ONCE, _POINTS_AT_ONCE = 1000, 8192
_POLYGONS = shapely.GeometryType.POLYGON, shapely.GeometryType.MULTIPOLYGON


def squared(shapes: Geometries, grid: Grid, *, of_pixels: bool = True) -> Geometries:
    """Valid polygons in the grid's coordinates. What is no polygon stays as it is."""
    jag_m = max(_JAG_M, _JAG_PIXELS * grid.resolution_m * of_pixels)
    shapes = shapes.copy()
    chosen = np.flatnonzero(np.isin(shapely.get_type_id(shapes), _POLYGONS))
    chosen = chosen[shapely.area(shapes[chosen]) > 0]
    for start in range(0, len(chosen), _SHAPES_AT_ONCE):
        at = chosen[start : start + _SHAPES_AT_ONCE]
        origin = shapely.bounds(shapes[at])[:, :2]
        to_metres = _metres_about(origin, grid)
        flat = _mapped(shapes[at], to_metres, before=-origin)
        made = _squared(shapely.orient_polygons(flat), jag_m, _TRIES)[0]
        shapes[at] = shapely.orient_polygons(_mapped(made, np.linalg.inv(to_metres), after=origin))
    return shapes


def _metres_about(places: Floats, grid: Grid) -> Floats:
    """For each place, the matrix from map units to metres on the ground."""
    step = abs(grid.transform.determinant) ** 0.5
    places = np.clip(places, grid.bounds[:2], grid.bounds[2:])
    here, *beside = (
        np.column_stack(grid.in_metres(*(places + offset).T))
        for offset in ((0, 0), (step, 0), (0, step))
    )
    matrices = np.stack([there - here for there in beside], axis=2) / step
    # A grid of the world has no scale at its poles, or beyond them.
    lost = ~(np.abs(np.linalg.det(np.nan_to_num(matrices, posinf=0, neginf=0))) > 1e-9)
    matrices[lost] = np.eye(2) * grid.resolution_m / step
    return matrices


def _mapped(
    shapes: Geometries, matrices: NDArray, before: Floats | None = None, after: Floats | None = None
) -> Geometries:
    points, owner = shapely.get_coordinates(shapes, return_index=True)
    points = points if before is None else points + before[owner]
    points = np.einsum("nij,nj->ni", matrices[owner], points)
    points = points if after is None else points + after[owner]
    return shapely.set_coordinates(shapely.force_2d(shapes), points)


@dataclass(frozen=True)
class _Rings:
    """Evenly spaced points round the rings of some shapes, as complex numbers."""

    points: NDArray[np.complex128]
    #: For each point: its shape, its ring's first point, and how many that ring has.
    owner: Indices
    first: Indices
    size: Indices

    @classmethod
    def of(cls, shapes: Geometries, spacing: Floats) -> "_Rings":
        _, corners, (starts, *nesting) = shapely.to_ragged_array(shapes)
        owner = np.arange(len(shapes))
        for offsets in reversed(nesting):
            owner = np.repeat(owner, np.diff(offsets))
        z = corners[:, 0] + 1j * corners[:, 1]
        along = np.append([0], np.abs(np.diff(z)).cumsum())
        length = along[starts[1:] - 1] - along[starts[:-1]]
        size = np.maximum(np.ceil(length / spacing[owner]), 8).astype(np.intp)
        ring = np.repeat(np.arange(len(size)), size)
        first = (size.cumsum() - size)[ring]
        share = (np.arange(len(ring)) - first + 0.5) / size[ring]
        points = np.interp(along[starts[ring]] + share * length[ring], along, z)
        return cls(points, owner[ring], first, size[ring])

    def ahead(self, steps: int) -> Indices:
        place = np.arange(len(self.first), dtype=np.intp) - self.first
        return np.add(self.first, (place + steps) % self.size, dtype=np.intp)

    def chords(self, steps: int) -> NDArray[np.complex128]:
        """The mean step about each point, in which the stairs of pixels cancel."""
        return (self.points[self.ahead(steps)] - self.points[self.ahead(-steps)]) / (2 * steps)


def _squared(shapes: Geometries, jag_m: float, tries: int) -> tuple[Geometries, Floats]:
    """In metres, from outer rings that run anticlockwise. Also each one's fault: 1 is the limit."""
    box, area = shapely.bounds(shapes), shapely.area(shapes)
    jag = np.maximum(jag_m, (box[:, 2:] - box[:, :2]).max(axis=1) / _LARGEST)
    rings = _Rings.of(shapes, jag / _FINE)
    turn = _direction(rings)
    back = turn.conj()[rings.owner]
    points, chords = rings.points * back, rings.chords(1) * back
    across, up = np.abs(chords.real), np.abs(chords.imag)
    xs = _walls(points.real, np.maximum(up - across, 0), rings.owner, jag)
    ys = _walls(points.imag, np.maximum(across - up, 0), rings.owner, jag)

    onward, ends = points[rings.ahead(1)], np.searchsorted(rings.owner, np.arange(len(shapes) + 1))
    cells, kept = [], np.zeros(len(shapes))
    for at, (x, y) in enumerate(zip(xs, ys, strict=True)):
        own = slice(ends[at], ends[at + 1])
        inside, kept[at], xs[at], ys[at] = _cells(points[own], onward[own], x, y, jag[at])
        cells.append(inside)
        if not cells[-1].any():
            xs[at], ys[at] = _rectangle(points[own], area[at])
            cells[-1] = np.ones((1, 1), bool)
    cos, sin = turn.real, turn.imag
    made = _mapped(_united(cells, xs, ys), np.array([[cos, -sin], [sin, cos]]).transpose(2, 0, 1))

    ratio = shapely.area(made) / area
    change, moved = np.abs(ratio - 1), 1 + ratio - 2 * kept / area
    fault = np.maximum(change / _AREA_CHANGE, moved / _AREA_MOVED)
    fault[change > _MOST_CHANGE] += 2 / _AREA_MOVED
    if tries > 1 and len(poor := np.flatnonzero(fault > 1)):
        again, left = _squared(shapes[poor], jag_m / 2, tries - 1)
        better = left < fault[poor]
        made[poor[better]], fault[poor[better]] = again[better], left[better]
    return made, fault


def _direction(rings: _Rings) -> NDArray[np.complex128]:
    """The direction of each shape's walls, give or take right angles, as a unit number."""
    chords, owner = rings.chords(_FINE), rings.owner
    votes = chords**4
    angle = np.arctan2(np.bincount(owner, votes.imag), np.bincount(owner, votes.real)) / 4
    # Stairs draw that towards the pixels' axes, so a line is then fitted to each straight stretch.
    for _ in range(2):
        back = np.exp(-1j * angle)[owner]
        quarters = np.angle(chords * back) / (np.pi / 2)
        side = np.rint(quarters).astype(np.intp)
        side = np.where(np.abs(quarters - side) < 0.2, side % 4, -1)
        stretch = np.append([0], (np.diff(side) != 0) | (np.diff(rings.first) != 0)).cumsum()
        level = rings.points * back * np.array([1, -1j, -1, 1j, 0])[side]
        along = level.real - (np.bincount(stretch, level.real) / np.bincount(stretch))[stretch]
        rise, run = np.bincount(owner, along * level.imag), np.bincount(owner, along**2)
        angle += np.arctan2(rise, run + 1e-9)
    return np.exp(1j * angle)


def _walls(place: Floats, length: Floats, owner: Indices, jag: Floats) -> list[Floats]:
    """For each shape, the places along an axis where most wall lies, and its two ends."""
    starts = np.searchsorted(owner, np.arange(len(jag)))
    low, high = np.minimum.reduceat(place, starts), np.maximum.reduceat(place, starts)
    # The shapes' histograms lie end to end, with room between them.
    sizes = ((high - low) / jag * _FINE).astype(np.intp) + 2 * _FINE + 1
    offsets = sizes.cumsum() - sizes + _FINE
    bins = offsets[owner] + ((place - low[owner]) / jag[owner] * _FINE).astype(np.intp)
    counts = [np.bincount(bins, weights, sizes.sum()) for weights in (length, length * place)]
    wall, moment = (np.convolve(count, np.ones(_FINE), "same") for count in counts)
    whose = np.repeat(np.arange(len(jag)), sizes)
    left = np.where(wall > _SHORTEST * jag[whose], wall + counts[0], 0)
    peak = left > 0
    for step in range(1, _FINE + 1):
        peak &= (left > np.roll(left, step)) & (left >= np.roll(left, -step))
    ends = np.searchsorted(whose[peak], np.arange(len(jag) + 1)).tolist()
    peaks, walls = (moment[peak] / wall[peak]).tolist(), []
    for at, (least, most, gap) in enumerate(zip(low, high, jag, strict=True)):
        own = peaks[ends[at] : ends[at + 1]]
        own = own if own and own[0] - least < gap else [least, *own]
        walls.append(np.array(own if most - own[-1] < gap else [*own, most]))
    return walls


def _cells(
    start: NDArray, end: NDArray, x: Floats, y: Floats, jag: float
) -> tuple[NDArray[np.bool_], float, Floats, Floats]:
    """The cells that lie mostly within some edges, the area that they share, and their lines.

    A slanting wall has no peak, so lines are added where one runs through a large cell.
    """
    for cuts in range(_CUTS, -1, -1):
        height, width = y[1:] - y[:-1], x[1:] - x[:-1]
        covered, size = _covered(start, end, x, y), height[:, None] * width
        wrong = np.minimum(covered, size - covered)
        mixed = wrong > np.maximum(_MIXED_SHARE * size, _MIXED_JAGS * jag**2)
        if not (cuts and mixed.any()):
            break
        x = np.union1d(x, (x[1:] - width / 2)[mixed.any(axis=0) & (width > 2 * jag)])
        y = np.union1d(y, (y[1:] - height / 2)[mixed.any(axis=1) & (height > 2 * jag)])
    inside = 2 * covered > size
    return inside, covered[inside].sum(), x, y


def _covered(start: NDArray, end: NDArray, x: Floats, y: Floats) -> Floats:
    """The area of each cell between lines that lies within some edges, by Green's theorem."""
    before = np.zeros((len(y), len(x)))  # The area below and to the left of each crossing.
    for at in range(0, len(start), _POINTS_AT_ONCE):
        a, b = start[at : at + _POINTS_AT_ONCE], end[at : at + _POINTS_AT_ONCE]
        rise = np.minimum(b.imag, y[:, None]) - np.minimum(a.imag, y[:, None])
        before += rise @ np.minimum((a.real + b.real)[:, None] / 2, x)
    rows = before[1:] - before[:-1]
    return rows[:, 1:] - rows[:, :-1]


def _rectangle(points: NDArray, area: float) -> tuple[Floats, Floats]:
    """The sides of one with this area, as long as the points reach unless it is then wider."""
    both = np.array([points.real, points.imag])
    sides, centre = np.ptp(both, axis=1), (both.min(axis=1) + both.max(axis=1)) / 2
    length = max(sides.max(), area**0.5)
    sides = np.where(np.arange(2) == sides.argmax(), length, area / length)
    x, y = centre[:, None] + sides[:, None] * [-0.5, 0.5]
    return x, y


def _united(cells: list[NDArray[np.bool_]], xs: list[Floats], ys: list[Floats]) -> Geometries:
    """Trace each shape's cells as if they were pixels, then put the corners on its lines."""
    height, width = np.array([own.shape for own in cells]).T
    owner = np.repeat(np.arange(len(cells)), height)
    row = np.arange(len(owner)) - (height.cumsum() - height)[owner]
    ends = width[owner].cumsum()
    # All rows in one line, with an empty cell after each.
    line = np.insert(np.concatenate([own.ravel() for own in cells]), ends, False)
    firsts = ends - width[owner] + np.arange(len(owner))
    start, stop = np.flatnonzero(np.diff(line, prepend=False)).reshape(-1, 2).T
    at = np.searchsorted(firsts, start, "right") - 1
    shapes = of_runs(
        np.column_stack([owner[at] + 1, row[at], start - firsts[at], stop - firsts[at]])
    )
    corners, whose = shapely.get_coordinates(shapes, return_index=True)
    for axis, (lines, count) in enumerate([(xs, width + 1), (ys, height + 1)]):
        index = (count.cumsum() - count)[whose] + corners[:, axis].astype(np.intp)
        corners[:, axis] = np.concatenate(lines)[index]
    return shapely.set_coordinates(shapes, corners)
