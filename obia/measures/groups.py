"""Measure groups of regions, such as patches and zones, without the source scene."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphstore.graph import EdgeKey, Graph
from obia.grid import Floats, Grid, Window
from obia.labels import LabelRaster
from obia.measures.adjacency import touches_table
from obia.measures.geometry import measure_geometry, with_lonlat
from obia.measures.records import Integers, Records, id_ranges, read_runs, select, whole_runs
from obia.measures.spectra import spectral_columns
from obia.measures.tables import Columns, Measures, to_table
from obia.model.measures import ANCILLARY, TEXTURE
from obia.tasks import Tasks

_TOUCHES = EdgeKey("TOUCHES", "Region", "Region")
_IDS_AT_ONCE = 16_384


def measure_groups(
    graph: Graph,
    labels: LabelRaster,
    groups: NDArray[np.integer],
    tasks: Tasks,
    *,
    full: bool = False,
) -> Measures:
    """One node for each id in ``groups``, which maps a region's id to its group's, or to 0.

    Shape is measured afresh on the whole group. Band means and deviations are pooled exactly from
    the regions in ``graph``. Quality flags, terrain and, with ``full``, textures are the regions'
    means weighted by their pixels.
    """
    ids, places = without_gaps(groups)
    pooled, means = pool_measures(graph, places[1:], slice(None), len(ids), full=full)
    tiles = tasks.tiles(labels.grid)
    columns = with_lonlat(measure_shapes(labels, places, tiles, tasks.local), labels.grid)
    found = columns["id"]
    columns |= {name: values[found] for name, values in pooled.items()} | {"id": ids[found]}
    scene = next(graph.batches("Region", ["scene"]))["scene"][0].as_py()
    return Measures(to_table(columns, scene), _touches(graph, places, ids, means))


def without_gaps(groups: NDArray[np.integer]) -> tuple[Integers, Integers]:
    """0 and the groups' ids, and the place among those of each region's group."""
    present = np.bincount(groups[1:], minlength=1) > 0
    present[0] = True
    return np.flatnonzero(present), np.cumsum(present)[groups] - 1


def bands_of(graph: Graph) -> list[str]:
    """What rules have added comes after brightness, and is no band whatever its name."""
    names = graph.schema("Region").names
    return [name for name in names[: names.index("brightness")] if f"{name}_sd" in names]


def pool_measures(
    graph: Graph, places: Integers, rows: Integers | slice, count: int, *, full: bool = False
) -> tuple[Columns, Floats]:
    """The measures of ``count`` groups, and their means as (band, group).

    The regions at ``rows`` of their table go to the groups ``places``. A row may be given twice.
    """
    names, bands = graph.schema("Region").names, bands_of(graph)
    pool = _Pool(graph, places, rows, count)
    means = np.array([pool.mean(band) for band in bands])
    deviations = np.array([pool.deviation(*pair) for pair in zip(bands, means, strict=True)])
    others = [measure.name for measure in (*(TEXTURE if full else ()), *ANCILLARY)]
    pooled = {name: pool.mean(name) for name in others if name in names}
    return spectral_columns(bands, means, deviations) | pooled, means


class _Pool:
    """Statistics of the regions' properties for each group, weighted by pixels."""

    def __init__(self, graph: Graph, places: Integers, rows: Integers | slice, count: int) -> None:
        self._graph, self._places, self._rows, self._count = graph, places, rows, count
        self._pixels = self._read("pixels")
        self._sizes = np.bincount(places, self._pixels, count)

    def mean(self, name: str) -> Floats:
        return self._average(self._read(name))

    def deviation(self, band: str, means: Floats) -> Floats:
        spread = self._read(f"{band}_sd") ** 2 + (self._read(band) - means[self._places]) ** 2
        return np.sqrt(self._average(spread))

    def _read(self, name: str) -> NDArray[Any]:
        return self._graph.column("Region", name).to_numpy()[self._rows]

    def _average(self, values: Floats) -> Floats:
        """NaN for a group in which no region has a value."""
        weights, sizes = self._pixels, self._sizes
        if not np.isfinite(values).all():
            weights, values = np.where(np.isnan(values), 0, weights), np.nan_to_num(values)
            sizes = np.bincount(self._places, weights, self._count)
        with np.errstate(invalid="ignore"):
            return np.bincount(self._places, weights * values, self._count) / sizes


def measure_shapes(
    labels: LabelRaster, places: Integers, windows: Sequence[Window], tasks: Tasks
) -> Columns:
    """``places`` has each region's group by id: 1, 2, ... or 0. They lie within ``windows``."""
    if not (count := int(places[1:].max(initial=0))):
        sample = _measure(labels.grid, [np.array([[1, 0, 0, 1]], np.uint32)])
        return {name: values[:0] for name, values in sample.items()}
    tiles = read_runs(labels, places, windows, tasks)
    batches = [select(tiles, ids) for ids in id_ranges(count, _IDS_AT_ONCE)]
    parts = list(tasks.map(partial(_measure, labels.grid), batches, "Measuring groups"))
    return {name: np.concatenate([part.pop(name) for part in parts]) for name in list(parts[0])}


def _measure(grid: Grid, pieces: Sequence[Records]) -> Columns:
    return measure_geometry(whole_runs(pieces), grid)[0]


def _touches(graph: Graph, places: Integers, ids: Integers, means: Floats) -> pa.Table:
    """Add up the borders between regions of different groups."""
    keys, borders = [np.empty(0, np.int64)], [np.empty(0)]
    for batch in graph.batches(_TOUCHES, ["source", "target", "border_m"]):
        one, other = places[batch["source"].to_numpy()], places[batch["target"].to_numpy()]
        low, high = np.minimum(one, other), np.maximum(one, other)
        between = (low != high) & (low > 0)
        keys.append(low[between] * len(ids) + high[between])
        borders.append(batch["border_m"].to_numpy()[between])
    pairs, which = np.unique(np.concatenate(keys), return_inverse=True)
    border_m = np.bincount(which, np.concatenate(borders), len(pairs)).astype(float, copy=False)
    source, target = np.divmod(pairs, len(ids))
    return touches_table(source, target, border_m, means, ids)
