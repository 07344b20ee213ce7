"""Bounding boxes and outlines in longitude and latitude, as properties of nodes."""

from collections.abc import Collection, Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import shapely

from graphstore.graph import Graph
from obia.grid import Floats, Grid
from obia.model.membership import Ids
from obia.model.places import BOX, OUTLINE, places_of, with_scene_edges
from obia.outputs.layers import Geometries, Layer
from obia.project import Snapshot

# About a millimetre.
_DECIMALS = 8
# A side that is straight on the map is a curve in degrees.
_LONGEST_SIDE_PIXELS = 100


def with_places(snapshot: Snapshot, labels: Collection[str] | None = None) -> Graph:
    """The graph as an engine holds it, with the outlines of these labels or of all."""
    graph = with_scene_edges(snapshot.graph)
    for label, properties in places_of(snapshot.graph).items():
        if labels is None or label in labels:
            table = _places(Layer(snapshot, label))
            for name in (one.name for one in properties):
                graph.set_property(label, name, table[name])
    return graph


def _places(layer: Layer) -> pa.Table:
    """A row for each node, in the order of ``id``."""
    fields = [("id", pa.int64()), *((one.name, pa.float64()) for one in BOX)]
    schema = pa.schema([*fields, (OUTLINE.name, pa.large_string())])
    parts = [schema.empty_table()]
    for ids, shapes in _shapes(layer):
        shapes = _in_degrees(shapes, layer.snapshot.grid)
        columns = [ids, *shapely.bounds(shapes).T, shapely.to_wkt(shapes, _DECIMALS)]
        parts.append(pa.table(columns, schema=schema))
    found, ids = pa.concat_tables(parts), layer.snapshot.graph.column(layer.label, "id")
    return found.take(pc.index_in(ids, found["id"].combine_chunks()))


def _shapes(layer: Layer) -> Iterator[tuple[Ids, Geometries]]:
    if layer.covers_ground and layer.count:
        return layer.outlines()
    return ((table["id"].to_numpy(), shapes) for table, shapes in layer.shapes())


def _in_degrees(shapes: Geometries, grid: Grid) -> Geometries:
    def project(xy: Floats) -> Floats:
        return np.column_stack(grid.lonlat(*xy.T) or ()).round(_DECIMALS)

    side = _LONGEST_SIDE_PIXELS * abs(grid.transform.determinant) ** 0.5
    shapes = shapely.transform(shapely.segmentize(shapes, side), project)
    west, _, east, _ = shapely.bounds(shapes).T
    for at in np.flatnonzero((east - west > 180) | (west < -180) | (east > 180)):
        shapes[at] = _cut_at_antimeridian(shapes[at])
    return shapes


def _cut_at_antimeridian(shape: shapely.Geometry) -> shapely.Geometry:
    from obia.reading.placing import shifted, unwrapped

    parts = shapely.make_valid(unwrapped(shapely.get_parts(shape), 360, dense=True)[0])
    sides = [
        shapely.intersection(shifted(parts, by), shapely.box(-180, -90, 180, 90))
        for by in (-360, 0, 360)
    ]
    pieces = shapely.get_parts(np.concatenate(sides))
    return shapely.union_all(
        pieces[shapely.get_dimensions(pieces) == shapely.get_dimensions(shape)]
    )
