"""obia info"""

import inspect
import json
from typing import Any, Literal

import obia
from obia.cli.console import cell, print_table
from obia.cli.map import GROUPS
from obia.cli.options import with_options


@with_options(obia.map, without=inspect.signature(obia.map).parameters.keys() - GROUPS["Reading"])
def command(
    scene: list[str], /, *, format: Literal["table", "json"] = "table", **options: Any
) -> None:
    """Show what would be read from a scene, and how.

    Parameters
    ----------
    scene
        A raster, a product as downloaded, a URL, one file a band, or the tiles of a mosaic.
    format
        Text to read, or JSON.
    """
    facts = obia.info(scene, **options)
    if format == "json":
        print(json.dumps(facts, indent=2))
    else:
        _print(facts)


def _print(facts: dict[str, Any]) -> None:
    scaling = facts["scaling"]
    lines = {
        "Scene": facts["name"],
        "Sensor": facts["sensor"] or "unknown",
        "Date": facts["date"],
        "Size": f"{facts['height']} rows x {facts['width']} columns of {facts['pixel_m']:.4g} m",
        "CRS": facts["crs"] or "none",
        "Bounds": ",".join(f"{value:.9g}" for value in facts["bounds"]),
        "Scaling": scaling["note"],
        "Pack": facts["pack"],
        "Notes": " ".join(facts["notes"]),
        "Level": facts["level"] and f"{facts['level']} reflectance",
        "Quality": facts["quality"] and facts["quality"].upper(),
        "Sample": ", ".join(f"{share:.1%} {name}" for name, share in facts["shares"].items()),
        "Left out": ", ".join(facts["left_out"]),
        "DEM": facts["dem"],
    }
    for title, text in lines.items():
        if text:
            print(f"{title:<9} {cell(text)}")
    sources = facts["sources"].items()
    rows = [
        [
            band,
            source["file"],
            source["band"],
            source["dtype"],
            gain,
            offset,
            *facts["reflectance"][band],
        ]
        for (band, source), gain, offset in zip(
            sources, scaling["gain"], scaling["offset"], strict=True
        )
    ]
    columns = ["band", "file", "index", "type", "gain", "offset", "1%", "median", "99%"]
    print_table("Bands, and their reflectance in the sample", columns, rows)
