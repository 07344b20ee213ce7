"""Nodes with their geometry, a batch at a time."""

import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import chain, count
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import shapely
from numpy.typing import NDArray

from obia.model.layers import LayerRecord, layer_label
from obia.model.membership import Ids, disjoint_groups, extent, regions_in
from obia.model.nodes import AREAS, NODES
from obia.outputs.legend import Column
from obia.outputs.outlines import polygons
from obia.outputs.squaring import squared
from obia.project import Snapshot

Geometries = NDArray[np.object_]

_BATCH_ROWS = 32_768
_CELLS_IN_MEMORY = 2**25
_COLLECTORS: dict[str, Callable[..., Geometries]] = {
    "MultiPolygon": shapely.multipolygons,
    "MultiLineString": shapely.multilinestrings,
    "MultiPoint": shapely.multipoints,
}


@dataclass(frozen=True)
class Layer:
    """Some or all of a label's nodes."""

    snapshot: Snapshot
    label: str
    #: Ascending; None for all.
    ids: Ids | None = None
    #: Further properties, such as a query's columns, with one row for each of ``ids``.
    extra: pa.Table = field(default_factory=lambda: pa.table({}))
    simplify_m: float = 0.0
    #: The names in ``extra`` of the columns ``role`` and ``roles``, if it has them.
    roles: Mapping[str, str] = field(default_factory=dict)
    #: Whether polygons are given right angles.
    square: bool = False

    @property
    def name(self) -> str:
        if own := self._own:
            return unused_name(own[0], [node.layer for node in NODES.values()])
        return NODES[self.label].layer if self.label in NODES else self.label

    @property
    def geometry_type(self) -> str | None:
        """As GDAL names it: Unknown is any."""
        if own := self._own:
            return own[1].geometry
        return NODES[self.label].geometry if self.label in NODES else None

    @property
    def has_polygons(self) -> bool:
        return (self.geometry_type or "").endswith(("Polygon", "Unknown"))

    @property
    def _own(self) -> tuple[str, LayerRecord] | None:
        """The user's vector layer that has this label."""
        layers = (pair for pair in self.snapshot.manifest.layers.items() if pair[1].is_vector)
        return next((pair for pair in layers if layer_label(pair[0]) == self.label), None)

    @property
    def is_users(self) -> bool:
        return self._own is not None

    @property
    def has_wkt(self) -> bool:
        return self.label == "Road" or self.is_users

    @property
    def covers_ground(self) -> bool:
        return self.label in AREAS

    @property
    def count(self) -> int:
        return self.snapshot.graph.count(self.label) if self.ids is None else len(self.ids)

    @property
    def schema(self) -> pa.Schema:
        return pa.schema([*self.snapshot.graph.schema(self.label), *self.extra.schema])

    @property
    def attributes(self) -> pa.Schema:
        """The properties that go beside a geometry: all but its own text."""
        return pa.schema([f for f in self.schema if not (self.has_wkt and f.name == "wkt")])

    @property
    def styled_by(self) -> tuple[str, Column] | None:
        """The property that colours it in a GIS, and its values on all the label's nodes."""
        graph, name = self.snapshot.graph, "kind" if self.label == "Feature" else "cover"
        # A column of the user's may be called cover, and hold anything.
        if self.label in NODES and name in graph.schema(self.label).names:
            return name, graph.column(self.label, name)
        return None

    def with_column(self, name: str, values: pa.Array | NDArray[np.generic]) -> "Layer":
        columns = dict(zip(self.extra.column_names, self.extra.columns, strict=True))
        return replace(self, extra=pa.table(columns | {name: values}))

    def without_roles(self) -> "Layer":
        return replace(self, extra=self.extra.drop_columns([*self.roles.values()]), roles={})

    def with_ids(self, ids: Ids) -> "Layer":
        """These nodes instead. Those that are new have null in the further properties."""
        return replace(self, ids=ids, extra=self.extra.take(pc.index_in(ids, pa.array(self.ids))))

    def rows(self) -> Iterator[pa.Table]:
        """The nodes' properties, in the order of ``id``."""
        done = 0
        for batch in self.snapshot.graph.batches(self.label):
            if self.ids is not None:
                batch = batch.filter(np.isin(batch["id"].to_numpy(), self.ids))
            for name, column in zip(self.extra.column_names, self.extra.columns, strict=True):
                batch = batch.append_column(name, column.slice(done, batch.num_rows))
            done += batch.num_rows
            if batch.num_rows:
                yield batch

    def shapes(self) -> Iterator[tuple[pa.Table, Geometries]]:
        """The nodes' attributes and their geometry in map coordinates, in no set order."""
        if not self.covers_ground:
            for batch in self.rows():
                yield batch.select(self.attributes.names), self._stored_geometry(batch)
        elif self.count:
            spill = self.count * len(self.schema) > _CELLS_IN_MEMORY
            with _by_id(self.rows(), self.schema, spill=spill) as fetch:
                for ids, outlines in self.outlines():
                    for part in np.array_split(np.argsort(ids), len(ids) // _BATCH_ROWS + 1):
                        if len(part):
                            yield fetch(ids[part]), outlines[part]

    def outlines(self) -> Iterator[tuple[Ids, Geometries]]:
        """The ids and polygons of nodes that cover ground."""
        graph, labels = self.snapshot.graph, self.snapshot.labels
        for sheet in disjoint_groups(*regions_in(graph, self.label, self.ids), labels.count):
            window = extent(graph, np.flatnonzero(sheet))
            for ids, shapes in polygons(labels, sheet, window=window, simplify_m=self.simplify_m):
                yield (
                    ids,
                    self._of_one_type(squared(shapes, labels.grid) if self.square else shapes),
                )

    def _of_one_type(self, shapes: Geometries) -> Geometries:
        """In a layer of shapes with several parts, a single part is written as one of those."""
        if collect := _COLLECTORS.get(self.geometry_type or ""):
            parts, owners = shapely.get_parts(shapes, return_index=True)
            return collect(parts, indices=owners, out=np.full(len(shapes), None))
        return shapes

    def _stored_geometry(self, batch: pa.Table) -> Geometries:
        if self.has_wkt:
            shapes, grid = shapely.from_wkt(batch["wkt"].to_pylist()), self.snapshot.grid
            if self.square:
                shapes = squared(shapes, grid, of_pixels=False)
            elif self.simplify_m:
                units_a_metre = abs(grid.transform.determinant) ** 0.5 / grid.resolution_m
                shapes = shapely.simplify(shapes, self.simplify_m * units_a_metre)
            return self._of_one_type(shapes)
        if self.geometry_type == "Point":
            return shapely.points(batch["x"].to_numpy(), batch["y"].to_numpy())
        return np.full(batch.num_rows, None, object)


def unused_name(name: str, taken: Iterable[str]) -> str:
    """``name``, numbered if one of ``taken`` differs from it by case or not at all."""
    lower = {other.lower() for other in taken}
    numbered = chain([name], (f"{name}_{number}" for number in count(2)))
    return next(candidate for candidate in numbered if candidate.lower() not in lower)


@contextmanager
def _by_id(
    rows: Iterable[pa.Table], schema: pa.Schema, *, spill: bool
) -> Iterator[Callable[[Ids], pa.Table]]:
    """Look rows up by ascending ids, in memory or, with ``spill``, in a temporary file."""
    with tempfile.TemporaryDirectory(prefix="obia-") as folder:
        last_ids: list[int] = []
        held: list[pa.RecordBatch] = []
        path = str(Path(folder, "rows.arrow"))
        with pa.OSFile(path, "wb") as sink, pa.ipc.new_file(sink, schema) as writer:
            for table in rows:
                for batch in table.cast(schema).combine_chunks().to_batches():
                    last_ids.append(batch["id"][-1].as_py())
                    (writer.write_batch if spill else held.append)(batch)

        def fetch(ids: Ids) -> pa.Table:
            homes = np.searchsorted(last_ids, ids)
            # Mapped afresh for each call, so that the pages read do not pile up in memory.
            with pa.memory_map(path) as source:
                read = pa.ipc.open_file(source).get_batch if spill else held.__getitem__
                parts = []
                for home in np.unique(homes).tolist():
                    batch = read(home)
                    parts.append(batch.take(pc.index_in(ids[homes == home], batch["id"])))
            return pa.Table.from_batches(parts, schema)

        yield fetch
