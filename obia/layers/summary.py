"""How much of each class lies on each shape of a layer."""

import msgspec
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import shapely

from graphstore.graph import Graph
from obia.layers.attributes import free_names
from obia.measures.tables import to_table
from obia.model.layers import LayerRecord
from obia.outputs.layers import Layer, unused_name
from obia.project import Snapshot
from obia.rules.classes import class_codes, classes_in

_NO_DATA = "nodata"


def summarise(
    project: Snapshot, record: LayerRecord, nodes: pa.Table, edges: pa.Table, scheme: str
) -> Layer:
    """A row a shape, with its ``wkt``. What has no class, or is beyond the scene, is nodata."""
    values, classes = classes_in(project, scheme), [*class_codes(project, scheme)]
    classes += sorted({*pc.unique(values).to_pylist()} - {*classes})
    codes = pc.index_in(values, pa.array(classes)).to_numpy()[edges["source"].to_numpy() - 1]
    rows = np.searchsorted(nodes["id"].to_numpy(), edges["target"].to_numpy())
    found: dict[str, pa.ChunkedArray | pa.Array] = {}
    is_point = np.ones(len(rows), bool)
    for size in (name for name in ("area_m2", "length_m") if name in edges.column_names):
        whole, shared = nodes[size].to_numpy(), edges[size].to_numpy()
        is_point &= np.isnan(shared)
        sums = np.zeros((len(classes), len(nodes)))
        np.add.at(sums, (codes, rows), np.nan_to_num(shared))
        rest = whole - sums.sum(axis=0)
        rest[rest <= 1e-7 * whole] = 0
        sums[:, np.isnan(whole) & ~sums.any(axis=0)] = np.nan
        parts = {size: whole}
        for name, part in zip([*classes, _NO_DATA], [*sums, rest], strict=True):
            parts[unused_name(f"{name}_{size.partition('_')[2]}", parts)] = part
        table = to_table(parts)
        found |= dict(zip(table.column_names, table.columns, strict=True))
    if is_point.any() or not found:
        under: list[list[str]] = [[] for _ in range(len(nodes))]
        for row, code in np.unique([rows[is_point], codes[is_point]], axis=1).T.tolist():
            under[row].append(classes[code])
        found[scheme] = pa.array(["|".join(own) or None for own in under], pa.string())
    # Columns get back the names that they had in their file.
    now = {was: name for name, was in record.attributes.items()}
    names = free_names(now, ["scene", "wkt", *found])
    columns = {"scene": nodes["scene"], "id": nodes["id"]}
    if "id" in map(str.lower, names):
        columns[unused_name("node_id", names)] = columns.pop("id")
    columns |= {name: nodes[now[was]] for name, was in names.items()}
    return _as_layer(project, record, pa.table(columns | found | {"wkt": nodes["wkt"]}))


def whole_scene(project: Snapshot) -> tuple[LayerRecord, pa.Table, pa.Table]:
    """A layer of one shape, on which every region lies."""
    regions = project.graph.table("Region", ["id", "area_m2"])
    x, y = project.grid.corners
    outline = shapely.Polygon(np.column_stack([x, y])[[0, 2, 3, 1]])
    node = {"scene": project.name, "id": 1, "area_m2": pc.sum(regions["area_m2"]).as_py()}
    nodes = pa.Table.from_pylist([node | {"wkt": shapely.to_wkt(outline, -1)}])
    edges = regions.rename_columns(["source", "area_m2"])
    edges = edges.append_column("target", pa.repeat(1, len(edges)))
    return LayerRecord("vector", geometry="Polygon"), nodes, edges


def _as_layer(project: Snapshot, record: LayerRecord, table: pa.Table) -> Layer:
    """So that every writer of vectors can take it."""
    graph = Graph()
    graph.put_nodes("Summary", table)
    manifest = msgspec.structs.replace(project.manifest, layers={"summary": record})
    return Layer(Snapshot(project.path, manifest, graph), "Summary")
