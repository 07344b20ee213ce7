"""What the regions that a rule returned amount to together: wholes, holes, widths and gaps.

Regions cut a lake or a town where its colour changes, not where its shape does, so shape is
measured here on the set as a whole.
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
from obia.labels import LabelRaster, Labels
from obia.masks import Mask, grow, pieces
from obia.progress import silent
from obia.rules.patches import touching
from obia.tasks import Tasks

Result = TypeVar("Result")

# The same whatever tile size the user asks for, which therefore changes nothing.
_TILE = 2048
# In pixels: the farthest that any method looks, and the longest gap seen whole.
_MAX_REACH = 256
_GAP_HALO = 128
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

    def steps(self, metres: float) -> NDArray[np.int64]:
        """The pixels that a gap takes up along a row, a column and each diagonal.

        One more than its length gives, since the mixed pixels on its two sides count towards it.
        """
        if not 0 <= metres <= _MAX_REACH * min(self.spacing_m):
            raise ValueError(f"give a distance from 0 m to {_MAX_REACH} pixels, not {metres:g} m")
        row_m, col_m = self.spacing_m
        step_m = np.array([col_m, row_m, *[np.hypot(row_m, col_m)] * 2])
        return np.rint(metres / step_m).astype(np.int64) + 1

    def each_tile(
        self, halo: int, function: Callable[[Labels, tuple[slice, slice]], Result]
    ) -> Iterator[Result]:
        """Call ``function`` with the region ids in and around each tile, and the tile's slices."""
        grid = self.labels.grid

        def task(tile: Window) -> Result:
            window = grid.pad(tile, halo)
            return function(self.labels.read(window), tile.within(window))

        return replace(self.tasks.local, progress=silent).map(task, grid.tiles(_TILE), "")

    def total(self, halo: int, measure: Callable[[Labels], NDArray]) -> Floats:
        """Sum a measure of the pixels over each region."""

        def tile_sums(ids: Labels, inner: tuple[slice, slice]) -> Floats:
            values = measure(ids)[inner]
            at = values != 0
            return np.bincount(ids[inner][at], values[at], self.labels.count + 1).astype(float)

        return sum(self.each_tile(halo, tile_sums), np.zeros(self.labels.count + 1))[1:]


def connected(layout: Layout, member: Mask, gap_m: float = 0.0) -> Floats:
    """A number shared by the members that touch, or face each other across ``gap_m`` or less."""
    if not member.any():
        return np.full(len(member), np.nan)
    a, b = layout.touching
    inner = member[a] & member[b]
    part = components(len(member), a[inner], b[inner]) + 1
    if gap_m:
        longest, parts = layout.steps(gap_m), np.append(0, part * member).astype(np.int32)

        def tile_pairs(ids: Labels, _: object) -> NDArray[np.int64]:
            return np.unique(facing(parts[ids], longest)[1].view(np.int64))

        pairs = np.concatenate(list(layout.each_tile(int(longest.max()) + 1, tile_pairs)))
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
    if not member.any():
        return np.zeros(len(member))
    parts, (row_m, col_m) = np.append(0, member).astype(np.int32), layout.spacing_m
    longest = layout.steps(gap_m) - 1
    if not most_m > 0:
        raise ValueError(f"give a greatest width above 0 m, not {most_m:g} m")
    # A disc reaches the centre of the first pixel outside, half a pixel too far on average.
    excess_m = min(row_m, col_m) / 2
    radius_m = min((most_m + excess_m) / 2, _MAX_REACH * min(row_m, col_m))

    def widths(ids: Labels) -> NDArray[np.float32]:
        inside = parts[ids]
        closed = inside.astype(bool)
        if gap_m:
            closed |= facing(inside, longest)[0]
        radius = disc_radius(closed.view(np.uint8), row_m, col_m, radius_m)
        return np.maximum(2 * radius - np.float32(excess_m), 0)

    halo = int(2 * radius_m / min(row_m, col_m) + longest.max()) + 3
    return layout.total(halo, widths) / layout.graph.column("Region", "pixels").to_numpy()


def crossing(layout: Layout, member: Mask, gap_m: float) -> Floats:
    """The square metres of each region that lie in a way across the set.

    A way has the set on both sides, at most ``gap_m`` apart, and other ground at both ends: over
    water that is a bridge or a neck of land, and never a pier.
    """
    if not member.any():
        return np.zeros(len(member))
    parts, longest = np.append(0, member).astype(np.int32), layout.steps(gap_m)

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
        gaps[row, col] = (np.bincount(np.unique(ends) >> 32, minlength=strip.max() + 1) >= 2)[strip]
        return gaps

    pixels = layout.total(_GAP_HALO + int(longest.max()), ways)
    regions = layout.graph.table("Region", ["area_m2", "pixels"])
    return pixels * regions["area_m2"].to_numpy() / regions["pixels"].to_numpy()


#: Each takes the layout, which regions the rule returned, and the numbers after its name in the
#: header. It returns one value a region, NaN where there is none.
METHODS: dict[str, Callable[..., Floats]] = {
    "connected": connected,
    "enclosed": enclosed,
    "width": width,
    "crossing": crossing,
}
