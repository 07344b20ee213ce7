"""obia schema"""

import json
from itertools import groupby
from pathlib import Path
from typing import Literal

import obia
from obia.cli.console import cell, print_table
from obia.cli.options import pack_option

_COLUMNS = ["property", "type", "unit", "owner", "meaning"]


def command(
    out: Path | None = None,
    /,
    *,
    format: Literal["table", "json"] = "table",
    pack: str | None = None,
) -> None:
    """Show the graph's labels, relationships and properties, with their units and meanings.

    Parameters
    ----------
    out
        The project. Without it, all that the shipped rules could give.
    format
        Tables to read, or a list of JSON objects.
    pack
        Which shipped rules, without a project: satellite, satellite_rgb, fine or fine_rgb.
    """
    shipped = pack_option(pack, out)
    rows = (obia.schema(**shipped) if out is None else obia.open(out).schema()).to_dict("records")
    if format == "json":
        print(json.dumps(rows, indent=1, ensure_ascii=False))
        return
    for label, (head, *properties) in groupby(rows, lambda row: row["label"]):
        shape = f"(:{label})" if head["element"] == "node" else f"[:{label}] {head['type']}"
        print(cell(f"{shape}: {head['meaning']}\n"))
        if documented := [[row[c] for c in _COLUMNS] for row in properties if not row["working"]]:
            print_table(None, _COLUMNS, documented)
            print()
    if working := [[row[c] for c in ("label", *_COLUMNS)] for row in rows if row["working"]]:
        print_table("Working values of rules, which may change:", ["label", *_COLUMNS], working)
