"""obia query"""

import csv
import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import Annotated, Any, Literal

import pyarrow as pa
from cyclopts import Parameter

from graphstore import results
from obia.api.base import ProjectBase
from obia.api.stores import DEFAULT_TIMEOUT_S
from obia.cli.console import print_table
from obia.cli.cypher import parse_parameters, read_cypher
from obia.errors import InputError
from obia.outputs.quoting import spreadsheet_text

Format = Literal["table", "csv", "json"]

_ROWS_AT_ONCE = 8192
_MOST_CELLS = 10_000_000


def command(
    out: Path,
    cypher: Annotated[str, Parameter(allow_leading_hyphen=True)],
    /,
    *,
    format: Format | None = None,
    output: Annotated[Path | None, Parameter(alias="-o")] = None,
    set: list[str] | None = None,
    timeout: float = DEFAULT_TIMEOUT_S,
) -> None:
    """Ask a project a question in read-only Cypher. $scene is filled in.

    Parameters
    ----------
    out
        The project.
    cypher
        The query, or a file that holds it.
    format
        By default a table, or what the output file's extension says. JSON is a list of objects.
    output
        Write to this file instead of standard output.
    set
        NAME=VALUE for a $parameter. May be repeated.
    timeout
        The time limit, in seconds.
    """
    with ProjectBase(out) as project:
        table = project._table(read_cypher(cypher), parse_parameters(set), timeout)
    form = format or (output.suffix.lower()[1:] if output else "")
    cells = len(table) * table.num_columns
    if form not in ("csv", "json") and (cells > _MOST_CELLS or table.nbytes > 50 * _MOST_CELLS):
        raise InputError(
            f"{len(table):,} rows are too much to lay out as a table. Add LIMIT, or write them "
            "with --format csv or -o FILE.csv."
        )
    with _writing_to(output):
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


@contextmanager
def _writing_to(path: Path | None) -> Iterator[None]:
    if path is None:
        yield
        return
    try:
        file = path.open("w", encoding="utf-8", newline="")
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    with file, redirect_stdout(file):
        yield
