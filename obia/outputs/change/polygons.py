"""``change.gpkg``: connected areas of changed regions that agree in kind and in both covers."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphstore.graph import Graph
from obia._native.linking import components
from obia.model.change import CHANGE_CODES, CHANGE_KIND, CHANGED, COVER_BEFORE, status_codes
from obia.outputs.change.status import SCORE
from obia.outputs.layers import Geometries, Layer
from obia.outputs.legend import Column, Legend, as_numbers, is_categorical
from obia.outputs.outlines import polygons
from obia.project import Snapshot
from obia.rules.patches import touching

CHANGE_POLYGONS = "change.gpkg"

_SHARED = (CHANGE_KIND, COVER_BEFORE, "cover")


@dataclass(frozen=True, kw_only=True)
class ChangeLayer(Layer):
    """The areas are no nodes of the graph, so ``extra`` holds all their properties."""

    #: For each region id, the id of its area, or 0.
    groups: NDArray[np.uint32]

    @property
    def geometry_type(self) -> str:
        return "Polygon"

    @property
    def schema(self) -> pa.Schema:
        return self.extra.schema

    @property
    def styled_by(self) -> tuple[str, Column]:
        return CHANGE_KIND, self.extra[CHANGE_KIND]

    def shapes(self) -> Iterator[tuple[pa.Table, Geometries]]:
        if self.extra.num_rows:
            for ids, outlines in polygons(self.snapshot.labels, self.groups):
                yield self.extra.take(ids - 1), outlines


def change_layer(snapshot: Snapshot) -> ChangeLayer:
    """The areas are numbered from 1, in the order of their first regions."""
    graph = snapshot.graph
    changed = status_codes(graph) == CHANGE_CODES[CHANGED]
    rows = np.flatnonzero(changed)
    _, first, area, sizes = np.unique(
        _joined(graph, changed)[rows], return_index=True, return_inverse=True, return_counts=True
    )
    groups = np.zeros(len(changed) + 1, np.uint32)
    groups[rows + 1] = area + 1

    def total(values: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.bincount(area, values, len(first)).astype(float)

    areas_m2, scores = graph.column("Region", "area_m2").to_numpy()[rows], _scores(graph)[rows]
    scored_m2 = total(areas_m2 * np.isfinite(scores))
    weighted = total(np.where(np.isfinite(scores), areas_m2 * scores, 0))
    table = {
        "scene": pa.repeat(snapshot.name, len(first)),
        "id": np.arange(1, len(first) + 1),
        **{name: graph.column("Region", name).take(rows[first]) for name in _SHARED},
        "area_m2": total(areas_m2),
        SCORE: pa.array(weighted / np.where(scored_m2, scored_m2, 1), mask=scored_m2 == 0),
        "regions": sizes,
    }
    return ChangeLayer(snapshot, "change", extra=pa.table(table), groups=groups)


def _joined(graph: Graph, changed: NDArray[np.bool_]) -> NDArray[np.int32]:
    """A number for each region, which it shares with the changed neighbours that are like it."""
    a, b = touching(graph, "Region")
    alike = changed[a] & changed[b]
    for name in _SHARED:
        values = graph.column("Region", name)
        codes = Legend.of(name, values).codes(values)
        alike &= codes[a] == codes[b]
    return components(len(changed), a[alike], b[alike])


def _scores(graph: Graph) -> NDArray[np.float64]:
    schema = graph.schema("Region")
    if SCORE not in schema.names or is_categorical(schema.field(SCORE).type):
        return np.full(graph.count("Region"), np.nan)
    return as_numbers(graph.column("Region", SCORE))
