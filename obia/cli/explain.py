"""obia explain"""

import json
from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Parameter

import obia
from obia.cli.console import cell, print_table
from obia.cli.settings import read_point

_REVIEW_ROWS = 30


def command(
    out: Path,
    region: int | None = None,
    /,
    *,
    at: Annotated[str | None, Parameter(allow_leading_hyphen=True)] = None,
    feature: int | None = None,
    ambiguous: str | None = None,
    format: Literal["text", "json"] = "text",
) -> None:
    """Say why a region has its class, or why a feature exists.

    Parameters
    ----------
    out
        The project.
    region
        The region's id: its value in regions.tif.
    at
        A point instead, as LON,LAT in degrees.
    feature
        A feature's id instead.
    ambiguous
        Instead, list for review the regions whose class in this scheme, such as cover or
        evidence, led by under 5 points.
    format
        text for reading, json for programs.
    """
    with obia.open(out) as project:
        if ambiguous is not None:
            _review(project.ambiguous(ambiguous).to_dict("records"), format)
            return
        explanation = project.explain(region, at=read_point(at) if at else None, feature=feature)
    as_json = format == "json"
    print(json.dumps(explanation.to_dict(), indent=1) if as_json else cell(repr(explanation)))


def _review(rows: list[dict], format: str) -> None:
    if format == "json":
        print(json.dumps(rows, indent=1))
        return
    print(f"{len(rows):,} regions are ambiguous.")
    if rows:
        print_table("The largest:", list(rows[0]), [list(r.values()) for r in rows[:_REVIEW_ROWS]])
