"""Printing what clustering, training and assessment report."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from cyclopts import Parameter

from obia.cli.console import cell, print_table

Format = Annotated[Literal["table", "json"], Parameter(help="Tables to read, or one JSON object.")]


def print_result(result: Mapping[str, Any], format: Format, out: Path) -> None:
    """Tables, then the conclusions and the files written; or all of it as one JSON object."""
    if format == "json":
        print(json.dumps(result, indent=1, ensure_ascii=False))
        return
    print(cell(result["title"]))
    for table in result["tables"]:
        print_table(table["title"], [cell(name) for name in table["columns"]], table["rows"])
    print("", *map(cell, result["notes"]), sep="\n")
    rasters = [result[kind] for kind in ("raster", "error_map") if kind in result]
    if rasters:
        files = [*rasters, *result["images"], "report.html"]
        print(f"Written: {', '.join(str(out / name) for name in files)}")
