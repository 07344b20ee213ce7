"""The outlines of regions, or of groups of them, as polygons in map coordinates."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from obia._native import outlines, records
from obia.errors import InputError
from obia.grid import Floats, Grid, Window
from obia.labels import NO_REGION, LabelRaster, Labels
from obia.measures.records import Integers, Records, read_runs, select, starts_of, whole_runs
from obia.tasks import Tasks

Geometries = NDArray[Any]
Batch = tuple[Integers, Geometries]

_TILE = 1024
_RUNS_AT_ONCE = 500_000


def polygons(
    labels: LabelRaster,
    groups: NDArray[np.integer] | None = None,
    *,
    window: Window | None = None,
    simplify_m: float = 0,
) -> Iterator[Batch]:
    """Yield batches of ids and one valid shapely geometry for each.

    The ids are the regions', or ``groups[region id]``, where 0 leaves a region out. An id whose
    pixels are not 4-connected gets a multipolygon. Outlines follow the pixels' sides, keep their
    holes and are cut only by ``window``. They come in ascending order unless simplified.

    ``simplify_m`` drops bends whose triangle is smaller than a square of that side (Visvalingam and
    Whyatt), and leaves no gap or overlap between neighbours.
    """
    if not 0 <= simplify_m < np.inf:
        raise InputError(f"Cannot simplify by {simplify_m} m. Give 0 or a positive distance.")
    grid = labels.grid
    area = grid.pad(window or grid.whole, 0)
    windows = _windows(grid, area)
    tiles = read_runs(labels, groups, windows, Tasks())
    if simplify_m:
        yield from _simplified(tiles, windows, area, grid, simplify_m / grid.resolution_m)
        return
    for ids in _batches(tiles, _RUNS_AT_ONCE):
        yield _traced(whole_runs(select(tiles, ids)), grid)


def of_runs(runs: NDArray[np.integer]) -> Geometries:
    """A shape in (column, row) for each id of some sorted runs: id, row, first and end column."""
    runs = runs.astype(np.uint32)
    points, *offsets = outlines.trace(runs, starts_of(runs))
    return _assembled(points, *offsets)


def _windows(grid: Grid, area: Window) -> list[Window]:
    tiles = Grid(area.height, area.width, grid.transform, grid.crs).tiles(_TILE)
    return [tile._replace(row=tile.row + area.row, col=tile.col + area.col) for tile in tiles]


def _batches(tiles: Sequence[Records], size: int) -> list[range]:
    """Ranges of ids that each hold some runs, and about ``size`` unless one id has more."""
    stride = max(size // 1000, 1)
    sample = [runs[::stride, 0] for runs in tiles if len(runs)]
    if not sample:
        return []
    firsts = np.unique(np.sort(np.concatenate(sample))[:: size // stride]).tolist()
    return [range(*ends) for ends in zip(firsts, [*firsts[1:], 2**32], strict=True)]


def _traced(runs: Records, grid: Grid) -> Batch:
    import shapely

    starts = starts_of(runs)
    points, *offsets = outlines.trace(runs, starts)
    shapes = _assembled(_on_map(grid, points), *offsets)
    if grid.transform.determinant > 0:  # Outer rings run anticlockwise, on a mirrored grid too.
        shapes = shapely.reverse(shapes)
    return runs[starts[:-1], 0].astype(np.int64), shapes


def _on_map(grid: Grid, points: Floats) -> Floats:
    return np.column_stack(grid.xy(points[:, 1], points[:, 0]))


def _assembled(points: Floats, rings: Integers, parts: Integers, owners: Integers) -> Geometries:
    import shapely

    pieces = shapely.from_ragged_array(shapely.GeometryType.POLYGON, points, (rings, parts))
    shapes, counts = pieces[owners[:-1]], np.diff(owners)
    if len(pieces) > len(shapes):
        owner = np.repeat(np.arange(len(shapes)), counts)
        several = counts[owner] > 1
        shapely.multipolygons(pieces[several], indices=owner[several], out=shapes)
    return shapes


def _simplified(
    tiles: Sequence[Records], windows: Sequence[Window], area: Window, grid: Grid, pixels: float
) -> Iterator[Batch]:
    """Simplify each tile with its sides held still, and join the pieces of ids that cross them."""
    import shapely

    work = [(runs, window) for runs, window in zip(tiles, windows, strict=True) if len(runs)]
    if not work:
        return
    seen, counts = np.unique(
        np.concatenate([runs[starts_of(runs)[:-1], 0] for runs, _ in work]), return_counts=True
    )
    waiting = defaultdict(list)
    for ids, shapes in Tasks().map(partial(_simplified_tile, area, pixels), work, "Simplifying"):
        expected = counts[np.searchsorted(seen, ids)]
        whole = expected == 1
        for k in np.flatnonzero(~whole):
            waiting[ids[k]].append(shapes[k])
            if len(waiting[ids[k]]) == expected[k]:
                shapes[k], whole[k] = shapely.union_all(waiting.pop(ids[k])), True
        if whole.any():
            placed = shapely.transform(shapes[whole], partial(_on_map, grid))
            yield ids[whole], shapely.orient_polygons(placed)


def _simplified_tile(area: Window, pixels: float, tile: tuple[Records, Window]) -> Batch:
    """A tile's outlines in (column, row), simplified as one coverage with the blanks between."""
    import shapely

    runs, window = tile
    starts = starts_of(runs)
    ids = runs[starts[:-1], 0].astype(np.int64)
    image = _painted(runs, np.repeat(np.arange(1, len(ids) + 1), np.diff(starts)), window)
    image[image == NO_REGION] = len(ids) + 1
    # A strip beyond each side of the area lets that side lose its spare points but not its corners.
    row, col = window.row - area.row, window.col - area.col
    rows = int(row == 0), int(row + window.height == area.height)
    cols = int(col == 0), int(col + window.width == area.width)
    image = np.pad(image, (rows, cols), constant_values=len(ids) + np.array([[2, 3], [4, 5]]))

    runs = records.find_runs(image, 0, 0)
    points, *offsets = outlines.trace(runs, starts_of(runs), _nodes(image))
    points += window.col - cols[0], window.row - rows[0]
    shapes = _assembled(points, *offsets)
    return ids, shapely.coverage_simplify(shapes, pixels, simplify_boundary=False)[: len(ids)]


def _nodes(image: Labels) -> NDArray[np.uint8]:
    """Mark the pixel corners where borders meet or turn, and all those on the image's sides."""
    across, down = image[:, :-1] == image[:, 1:], image[:-1] == image[1:]
    passing = (across[:-1] & across[1:]) | (down[:, :-1] & down[:, 1:])
    return np.pad(~passing, 1, constant_values=True).view(np.uint8)


def _painted(runs: Records, values: Integers, window: Window) -> Labels:
    """An image of ``window`` with a value on each run, and 0 elsewhere."""
    rises = np.zeros((window.height, window.width + 1), np.int64)
    rises[runs[:, 1] - window.row, runs[:, 2] - window.col] += values
    rises[runs[:, 1] - window.row, runs[:, 3] - window.col] -= values
    return rises[:, :-1].cumsum(axis=1).astype(np.uint32)
