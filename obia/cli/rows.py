"""An Arrow table as text: laid out, as CSV or as JSON."""

import csv
import json
import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any, Literal

import pyarrow as pa
import pyarrow.parquet as pq

from graphstore import results
from obia.cli.console import print_table
from obia.errors import InputError
from obia.project import Snapshot, transaction
from obia.text import spreadsheet_text

Format = Literal["table", "csv", "json"]

NOT_TEXT = (
    "parquet", "geoparquet", "pq", "feather", "arrow", "xls", "xlsx", "ods", "sqlite", "zip", "gz",
    "gpkg", "geojson", "fgb", "shp", "dbf", "tif", "tiff", "png", "graphml", "gexf", "cypher",
)  # fmt: skip
_ROWS_AT_ONCE = 8192
_MOST_CELLS = 10_000_000


def show_rows(table: pa.Table, form: str, output: Path | None, project: Path) -> None:
    """Print it or write it. Any ``form`` but csv, json and parquet is a table."""
    too_much = len(table) * table.num_columns > _MOST_CELLS or table.nbytes > 50 * _MOST_CELLS
    if form not in ("csv", "json", "parquet") and too_much:
        raise InputError(
            f"{len(table):,} rows are too much to lay out as a table. Add LIMIT to a query, "
            "or write them with --format csv or -o FILE.csv."
        )
    if output is None:
        _print(form, table)
        return
    from obia.project.destination import replacing

    with transaction.reading(project) as manifest:
        source = Snapshot.open(project, manifest)
    with replacing(output, source) as draft:
        if form == "parquet":
            pq.write_table(table, draft)
            return
        with draft.open("w", encoding="utf-8", newline="") as file, redirect_stdout(file):
            _print(form, table)


def _print(format: str, table: pa.Table) -> None:
    """CSV and JSON are written a slice at a time, as Python's values take much more room."""
    slices = (table.slice(start, _ROWS_AT_ONCE) for start in range(0, len(table), _ROWS_AT_ONCE))
    rows = (row for part in slices for row in results.rows(part))
    if format == "json":
        print("[", end="")
        for number, row in enumerate(rows):
            print(
                ",\n " * bool(number),
                json.dumps(_finite(row), ensure_ascii=False, default=str),
                sep="",
                end="",
            )
        print("]")
    elif format == "csv":
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(map(_csv_cell, table.column_names))
        writer.writerows(map(_csv_cell, row.values()) for row in rows)
    else:
        # Eight digits place a longitude to a metre.
        print_table(None, table.column_names, [list(row.values()) for row in rows], digits=8)


def _finite(value: Any) -> Any:
    """JSON has no NaN or infinity."""
    if isinstance(value, dict):
        return {name: _finite(item) for name, item in value.items()}
    if isinstance(value, list):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and value - value != 0 else value


def _csv_cell(value: Any) -> Any:
    if isinstance(value, dict | list | bool):
        return json.dumps(value, ensure_ascii=False, default=str)
    return spreadsheet_text(value) if isinstance(value, str) else value
