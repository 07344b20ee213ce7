"""A vector layer: a node for each shape, joined to the regions that it lies on."""

import warnings
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import shapely
from numpy.typing import NDArray

from graphstore.style import POINT
from obia.errors import InputError, ObiaWarning
from obia.grid import Grid
from obia.labels import NO_REGION, LabelRaster
from obia.layers.attributes import attribute_table, free_names, own_ids
from obia.layers.distances import distances
from obia.layers.projection import in_crs, in_metres, too_far
from obia.measures.coverage import Overlaps, overlaps
from obia.measures.geometry import with_lonlat
from obia.measures.tables import Columns, to_table
from obia.model.layers import SHAPE_MEASURES, LayerRecord, layer_label, overlaps_of
from obia.outputs.export.tables import write_shapes
from obia.project import Snapshot
from obia.reading.placing import Placed, made_valid, place
from obia.reading.vectors import Geometries, Vectors, simple_parts
from obia.results import counted
from obia.tasks import Tasks

_RESERVED = ("scene", "id", POINT, *(measure.name for measure in SHAPE_MEASURES))


@dataclass(frozen=True)
class VectorLayer:
    name: str
    record: LayerRecord
    vectors: Vectors
    #: By their names in the file.
    columns: dict[str, pa.Array]
    placed: Placed
    #: Which shapes reach too far from the scene to be measured whole.
    far: NDArray[np.bool_]

    @classmethod
    def of(cls, name: str, vectors: Vectors, placed: Placed, record: LayerRecord) -> "VectorLayer":
        columns = attribute_table(vectors)
        key = own_ids(columns)
        names = [column for column in columns if column != key]
        attributes = free_names(names, _RESERVED, barred="\\")  # Neo4j reads it as an escape.
        far = too_far(vectors.geometries, placed.crs, placed.grid)
        geometry = _geometry_type(vectors.geometries, cut=bool(far.any()))
        return cls(
            name,
            record.but(geometry=geometry, attributes=attributes),
            vectors,
            columns,
            placed,
            far,
        )

    def store(self, draft: Snapshot, tasks: Tasks) -> None:
        """As it was read, so that it can be laid on another grid."""
        path = draft.path / self.record.file(self.name)
        path.parent.mkdir(exist_ok=True)
        table, crs = pa.table(self.columns), self.placed.crs or draft.grid.crs
        write_shapes(table.schema, [(table, self.vectors.geometries)], crs, None, path)

    def join(self, draft: Snapshot, tasks: Tasks) -> None:
        label, graph = layer_label(self.name), draft.graph
        nodes, edges, shapes = self.tables(draft.name, draft.labels, tasks)
        graph.put_nodes(label, nodes)
        graph.put_edges(overlaps_of(label), edges)
        metres = distances(shapes, edges["source"].to_numpy(), draft.labels, tasks)
        (distance,) = self.record.properties(self.name)
        graph.set_property("Region", distance.name, to_table({"m": metres})["m"])

    def tables(
        self, scene: str, labels: LabelRaster, tasks: Tasks
    ) -> tuple[pa.Table, pa.Table, Geometries]:
        """Its nodes, its OVERLAPS edges, and its shapes on a plane in metres."""
        grid, count = labels.grid, len(self.vectors.geometries)
        found = overlaps(self.placed.shapes, self.placed.rows, labels, tasks)
        shapes = in_crs(self.vectors.geometries, self.placed.crs, grid)
        flat = in_metres(shapes, grid)
        key = own_ids(self.columns)
        ids = self.columns[key].to_numpy() if key else np.arange(1, count + 1)
        sizes = _sizes(shapes, flat, found, grid)
        for values in sizes.values():
            values[self.far] = np.nan
        centres = shapely.centroid(shapes)
        centres[self.far] = None
        centres[shapely.is_empty(centres)] = None
        place = {"x": shapely.get_x(centres), "y": shapely.get_y(centres)}
        nodes = to_table({"id": ids, **sizes, **with_lonlat(place, grid)}, scene)
        for at, (name, was) in enumerate(self.record.attributes.items(), 2):
            nodes = nodes.add_column(at, name, self.columns[was])
        text = shapely.to_wkt(shapes, rounding_precision=-1)
        nodes = nodes.append_column("wkt", pa.array(text, pa.string()))
        ends = {"source": found.regions, "target": ids[found.rows]}
        edges = to_table(ends | {name: getattr(found, name) for name in sizes})
        edges = edges.filter(found.regions != NO_REGION)
        order = [("source", "ascending"), ("target", "ascending")]
        return nodes.sort_by("id"), edges.sort_by(order), flat


def place_known(vectors: Vectors, grid: Grid, cure: str, *, polygons: bool = False) -> Placed:
    """As ``place``, but no CRS is guessed: ``cure`` says what to do for want of one."""
    if not len(vectors.geometries):
        raise InputError(f"{vectors.source} has no shapes.")
    if grid.crs is not None and not vectors.crs:
        raise InputError(
            f"{vectors.source} has no coordinate system (CRS), so it has no place. {cure}."
        )
    return place(vectors, grid, polygons=polygons)


def warn_of_strays(layer: VectorLayer) -> None:
    """Rows that lie on no region are nodes all the same, with no edges."""
    placed, source = layer.placed, layer.vectors.source
    notes = [note.replace("left out", "no region is joined to") for note in placed.notes]
    if len(placed.outside):
        notes.append(f"{source} has {counted(len(placed.outside), 'shape')} outside the scene.")
    if far := int(layer.far.sum()):
        notes.append(
            f"{source}: no size or centre is given for {counted(far, 'shape')} reaching over "
            "1,000 km beyond the scene, and wkt has only the part near it."
        )
    for note in notes:
        warnings.warn(note, ObiaWarning, stacklevel=2)


def warn_of_new_names(layer: VectorLayer) -> None:
    if pairs := [
        f"{was!r} is {now!r}" for now, was in layer.record.attributes.items() if now != was
    ]:
        message = f"{layer.vectors.source}: in the graph, the column {', '.join(pairs)}."
        warnings.warn(message, ObiaWarning, stacklevel=2)


def _geometry_type(shapes: Geometries, *, cut: bool) -> str:
    """As GDAL names it. A shape that is ``cut`` may fall into parts."""
    codes, first = np.unique(shapely.get_type_id(shapes), return_index=True)
    kinds = {shape.geom_type for shape in shapes[first[codes >= 0]]}
    single, *others = {kind.removeprefix("Multi") for kind in kinds}
    if others or single not in ("Point", "LineString", "Polygon"):
        return "Unknown"
    return f"Multi{single}" if cut or kinds != {single} else single


def _sizes(shapes: Geometries, flat: Geometries, found: Overlaps, grid: Grid) -> Columns:
    """Within the scene, a shape is as large as its overlaps together, so that shares add up."""
    xy, owners = shapely.get_coordinates(shapes, return_index=True)
    rows, cols = grid.rowcol(*xy.T)
    beyond = (np.minimum(rows, grid.height - rows) < -1e-6) | (
        np.minimum(cols, grid.width - cols) < -1e-6
    )
    beyond = np.bincount(owners, beyond, len(shapes)) > 0
    mended = flat.copy()
    mended[beyond] = made_valid(flat[beyond])
    parts, owners = simple_parts(mended)
    dimensions, sizes = shapely.get_dimensions(parts), {}
    for name, dimension, size in ("area_m2", 2, shapely.area), ("length_m", 1, shapely.length):
        inner = np.bincount(found.rows, np.nan_to_num(getattr(found, name)), len(shapes))
        own = dimensions == dimension
        if own.any() or inner.any():
            whole = np.bincount(owners[own], size(parts[own]), len(shapes))
            sizes[name] = np.where(beyond, np.maximum(whole, inner), inner)
            sizes[name][(inner == 0) & (whole == 0)] = np.nan
    return sizes
