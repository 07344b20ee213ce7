"""What the regions that a rule returned amount to together: wholes, holes, widths and gaps.

Regions cut a lake or a town where its colour changes, not where its shape does, so shape is
measured here on the set as a whole. A distance of too many pixels is measured on a lattice.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from graphstore.graph import EdgeKey, Graph
from obia._native.linking import components
from obia._native.spans import disc_radius, facing
from obia.grid import Floats, Window
from obia.ids import distinct
from obia.labels import LabelRaster, Labels
from obia.masks import Mask, grow, pieces
from obia.progress import silent
from obia.rules.methods.fields import Lattice, bounded_step
from obia.rules.patches import touching
from obia.tasks import Tasks

Result = TypeVar("Result")

# The same whatever tile size the user asks for, which therefore changes nothing.
_TILE = 2048
# The farthest that a method looks, in pixels or cells.
_MAX_REACH = 256
# A gap that is longer in pixels gets a lattice on which it is at most this many cells.
_GAP_CELLS = 128
# The longest way across that is seen whole: so many cells, or on a lattice so many gaps.
_GAP_HALO, _WAY_GAPS = 128, 4
_WIDEST_M = 1e8
_BANK = 3
_AROUND = np.argwhere(np.ones((3, 3)))


@dataclass(frozen=True)
class Layout:
    """A scene's regions, as a graph and as pixels."""

    graph: Graph
    labels: LabelRaster
    tasks: Tasks

    @cached_property
    def spacing_m(self) -> tuple[float, float]:
        return self.labels.grid.spacing_m

    @cached_property
    def touching(self) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        a, b = touching(self.graph, "Region")
        return a.astype(np.int32), b.astype(np.int32)

    @cached_property
    def _lattices(self) -> dict[int, Lattice]:
        return {}

    def lattice(self, gap_m: float, radius_m: float = 0.0) -> Lattice:
        """The pixels, or a lattice of them if a gap or a disc's radius takes too many."""
        if not 0 <= gap_m < np.inf:
            raise ValueError(f"give a distance of 0 m or more, not {gap_m:g} m")
        grid, pixel_m = self.labels.grid, min(self.spacing_m)
        # A disc costs only the halo that it needs, and a small lattice needs next to none.
        step = min(max(np.ceil(radius_m / pixel_m / _MAX_REACH), 1), bounded_step(grid))
        if gap_m > _MAX_REACH * pixel_m:
            # Powers of two, so that rules share lattices.
            step = max(step, 2 ** np.ceil(np.log2(gap_m / pixel_m / _GAP_CELLS)))
        return self.stepped(int(min(step, max(grid.height, grid.width))))

    def stepped(self, step: int) -> Lattice:
        return self._lattices.setdefault(step, Lattice(self.graph, self.labels, step))

    def each_tile(
        self, lattice: Lattice, halo: int, function: Callable[[Labels, Window, Window], Result]
    ) -> Iterator[Result]:
        """Call ``function`` with the ids in and around each tile, their window, and the tile."""
        read = lattice.reader()

        def task(tile: Window) -> Result:
            window = lattice.grid.pad(tile, halo)
            return function(read(window), window, tile)

        return replace(self.tasks.local, progress=silent).map(task, lattice.grid.tiles(_TILE), "")

    def total(
        self, lattice: Lattice, halo: int, measure: Callable[[Labels], NDArray]
    ) -> tuple[Floats, Floats]:
        """The sum of a measure of the cells over each region, and how many cells that has."""

        def tile_sums(ids: Labels, window: Window, tile: Window) -> tuple[NDArray, Floats]:
            """The regions that have any, and their sums and cells."""
            inner = tile.within(window)
            values, own = measure(ids)[inner], ids[inner]
            at = values != 0
            sums = np.bincount(own[at], values[at], own.max() + 1)
            counted = np.bincount(own.ravel()) if lattice.step > 1 else sums
            present = np.flatnonzero(counted)
            return present, np.array([sums[present], counted[present]])

        totals = np.zeros((2, self.labels.count + 1))
        for present, found in self.each_tile(lattice, halo, tile_sums):
            totals[:, present] += found
        sums, cells = totals[:, 1:]
        if lattice.step == 1:
            cells = self.graph.column("Region", "pixels").to_numpy()
        return sums, cells

    def missed(self, lattice: Lattice) -> Mask:
        """The regions that hold no point of a lattice."""
        missed = np.full(self.labels.count + 1, lattice.step > 1)
        if lattice.step > 1:
            for ids in self.each_tile(lattice, 0, lambda ids, *_: ids):
                missed[ids] = False
        return missed[1:]

    def spread(self, values: Floats, kind: Mask | None = None) -> Floats:
        """Where there is NaN, the mean of the nearest neighbours, by way of its own ``kind``."""
        a, b = self.touching
        if not np.isnan(values).any():
            return values
        open_ = np.isnan(values[a] + values[b]) & (True if kind is None else kind[a] == kind[b])
        to, of = np.append(a[open_], b[open_]), np.append(b[open_], a[open_])
        values = values.copy()
        while (ready := np.isnan(values[to]) & ~np.isnan(values[of])).any():
            filled, index, count = np.unique(to[ready], return_inverse=True, return_counts=True)
            values[filled] = np.bincount(index, values[of[ready]]) / count
            left = np.isnan(values[to])
            to, of = to[left], of[left]
        return values


def _steps(lattice: Lattice, metres: float) -> NDArray[np.int64]:
    """The cells that a gap takes up along a row, a column and each diagonal.

    One more than its length gives, since the mixed pixels on its two sides count towards it.
    """
    row_m, col_m = lattice.spacing_m
    step_m = np.array([col_m, row_m, *[np.hypot(row_m, col_m)] * 2])
    return np.rint(np.minimum(metres / step_m, _MAX_REACH)).astype(np.int64) + 1


def _ratio(sums: Floats, cells: Floats) -> Floats:
    return sums / np.where(cells > 0, cells, np.nan)


def connected(layout: Layout, member: Mask, gap_m: float = 0.0) -> Floats:
    """A number shared by the members that touch, or face each other across ``gap_m`` or less."""
    lattice = layout.lattice(gap_m)
    if not member.any():
        return np.full(len(member), np.nan)
    a, b = layout.touching
    inner = member[a] & member[b]
    part = components(len(member), a[inner], b[inner]) + 1
    if gap_m:
        longest, parts = _steps(lattice, gap_m), np.append([0], part * member).astype(np.int32)
        # A member that lies between the points of a lattice takes the cell of its centroid.
        small = np.flatnonzero(layout.missed(lattice) & member)
        rows, cols = (at[small] for at in lattice.centres) if len(small) else (small, small)

        def tile_pairs(ids: Labels, window: Window, _: Window) -> NDArray[np.int64]:
            drawn, row, col = parts[ids], rows - window.row, cols - window.col
            here = (row >= 0) & (row < window.height) & (col >= 0) & (col < window.width)
            at, own = (row[here], col[here]), parts[small[here] + 1]
            drawn[at] = np.where(drawn[at], drawn[at], own)
            pairs = np.vstack([facing(drawn, longest)[1], np.column_stack([drawn[at], own])])
            return distinct(pairs.view(np.int64))

        pairs = np.concatenate(list(layout.each_tile(lattice, int(longest.max()) + 1, tile_pairs)))
        part = components(part.max() + 1, *pairs.view(np.int32).reshape(-1, 2).T)[part]
    return np.where(member, part, np.nan)


def enclosed(layout: Layout, member: Mask) -> Floats:
    """A number shared by the regions of each hole: ground that has members all round it."""
    if not member.any():
        return np.full(len(member), np.nan)
    rest = connected(layout, ~member)
    edges = layout.graph.table(EdgeKey("TOUCHES", "Region", "Region"), ["border_m"])
    border_m = edges["border_m"].to_numpy()
    shared = sum(np.bincount(end, border_m, len(member)) for end in layout.touching)
    perimeter = layout.graph.column("Region", "perimeter_m").to_numpy()
    runs_off = perimeter - shared > min(layout.spacing_m) / 2
    return np.where(np.isin(rest, rest[runs_off]), np.nan, rest)


def width(layout: Layout, member: Mask, most_m: float, gap_m: float = 0.0) -> Floats:
    """How wide the set is at each region, up to ``most_m``, once gaps of ``gap_m`` are closed.

    The width at a pixel is that of the largest disc in the set that covers it, and 0 outside the
    set. A region has the mean over its pixels.
    """
    if not 0 < most_m < np.inf:
        raise ValueError(f"give a greatest width above 0 m, not {most_m:g} m")
    lattice = layout.lattice(gap_m, most_m / 2)
    if not member.any():
        return np.zeros(len(member))
    parts, (row_m, col_m) = np.append([0], member).astype(np.int32), lattice.spacing_m
    longest = _steps(lattice, gap_m) - 1
    # A disc reaches the centre of the first pixel outside, half a pixel too far on average.
    excess_m = min(row_m, col_m) / 2
    radius_m = min((most_m + excess_m) / 2, _WIDEST_M)

    def widths(ids: Labels) -> NDArray[np.float32]:
        inside = parts[ids]
        closed = inside.astype(bool)
        if gap_m:
            closed |= facing(inside, longest)[0]
        radius = disc_radius(closed.view(np.uint8), row_m, col_m, radius_m)
        return np.maximum(2 * radius - np.float32(excess_m), 0)

    halo = int(2 * radius_m / min(row_m, col_m) + longest.max()) + 3
    found = layout.spread(_ratio(*layout.total(lattice, halo, widths)), member)
    if (missed := np.isnan(found)).any():
        # Slivers of the set have their own width, and holes in it that of the set if gaps close.
        regions = layout.graph.table("Region", ["area_m2", "perimeter_m"])
        own = 2 * regions["area_m2"].to_numpy() / regions["perimeter_m"].to_numpy()
        found = np.where(missed & member, np.minimum(own, most_m), found)
        found = np.nan_to_num(layout.spread(found) if gap_m else found)
    return found


def crossing(layout: Layout, member: Mask, gap_m: float) -> Floats:
    """The square metres of each region that lie in a way across the set.

    A way has the set on both sides, at most ``gap_m`` apart, and other ground at both ends: over
    water that is a bridge or a neck of land, and never a pier.
    """
    lattice = layout.lattice(gap_m)
    if not member.any():
        return np.zeros(len(member))
    parts, longest = np.append([0], member).astype(np.int32), _steps(lattice, gap_m)

    def ways(ids: Labels) -> Mask:
        inside = parts[ids]
        gaps = facing(inside, longest)[0]
        ground = ~gaps & (inside == 0)
        if not gaps.any():
            return gaps
        # Looked at apart from the ground far away, each end of a strip is a bank of its own.
        banks = pieces(grow(gaps, _BANK) & ground, corners=False)
        row, col = np.nonzero(gaps)
        strip = pieces(gaps, corners=True)[row + 1, col + 1]
        beside = banks[row + _AROUND[:, :1], col + _AROUND[:, 1:]]
        ends = (strip.astype(np.int64) << 32 | beside)[beside > 0]
        gaps[row, col] = (np.bincount(distinct(ends) >> 32, minlength=strip.max() + 1) >= 2)[strip]
        return gaps

    reach = int(longest.max())
    halo = _GAP_HALO + reach if lattice.step == 1 else _WAY_GAPS * reach
    inside, cells = layout.total(lattice, halo, ways)
    area_m2 = layout.graph.column("Region", "area_m2").to_numpy()
    share = np.nan_to_num(layout.spread(_ratio(inside, cells), member))
    return np.where(cells > 0, _ratio(inside * area_m2, cells), share * area_m2)


#: Each takes the layout, which regions the rule returned, and the numbers after its name in the
#: header. It returns one value a region, NaN where there is none.
METHODS: dict[str, Callable[..., Floats]] = {
    "connected": connected,
    "enclosed": enclosed,
    "width": width,
    "crossing": crossing,
}
