"""Rows as CSV and Parquet, and layers as GeoParquet."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq
import shapely

from obia.outputs.layers import Geometries, Layer, unused_name
from obia.outputs.quoting import each_text, flattened
from obia.text import spreadsheet_text


def write_csv(schema: pa.Schema, rows: Iterable[pa.Table], path: Path) -> None:
    with pyarrow.csv.CSVWriter(str(path), _for_spreadsheets(schema.empty_table()).schema) as writer:
        for table in rows:
            writer.write_table(_for_spreadsheets(table))


def write_parquet(schema: pa.Schema, rows: Iterable[pa.Table], path: Path) -> None:
    with pq.ParquetWriter(path, schema) as writer:
        for table in rows:
            writer.write_table(table.cast(schema))


def write_geoparquet(layer: Layer, path: Path) -> None:
    write_shapes(
        layer.attributes, layer.shapes(), layer.snapshot.grid.crs, layer.geometry_type, path
    )


def write_shapes(
    attributes: pa.Schema,
    batches: Iterable[tuple[pa.Table, Geometries]],
    crs: Any,
    geometry_type: str | None,
    path: Path,
) -> None:
    """As GeoParquet."""
    from pyproj import CRS

    name = unused_name("geometry", attributes.names)
    column = {
        "encoding": "WKB",
        "geometry_types": [] if geometry_type in (None, "Unknown") else [geometry_type],
        "crs": CRS(crs).to_json_dict() if crs else None,
    }
    geo = {"version": "1.1.0", "primary_column": name, "columns": {name: column}}
    schema = pa.schema([*attributes, (name, pa.binary())], {"geo": json.dumps(geo)})
    rows = (
        pa.table([*table.columns, pa.array(shapely.to_wkb(shapes), pa.binary())], schema.names)
        for table, shapes in batches
    )
    write_parquet(schema, rows, path)


def _for_spreadsheets(table: pa.Table) -> pa.Table:
    columns = [
        each_text(column, spreadsheet_text) if pa.types.is_string(column.type) else column
        for column in flattened(table).columns
    ]
    return pa.table(columns, names=[spreadsheet_text(name) for name in table.column_names])
