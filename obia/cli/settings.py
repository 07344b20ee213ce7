"""Points and ``NAME=VALUE`` pairs, from the command line or from a file."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from obia.errors import InputError
from obia.text import read_text

Pairs = Annotated[
    list[str] | None,
    Parameter(help="NAME=VALUE or RULE.NAME=VALUE for a rule's parameter. May be repeated."),
]
PairFile = Annotated[Path | None, Parameter(help="A file of NAME=VALUE lines.")]
Layers = Annotated[
    list[str] | None,
    Parameter(help="NAME=FILE for a raster or shapes of your own. May be repeated."),
]

_LIMIT_BYTES = 2**20


def read_point(text: str) -> tuple[float, float]:
    try:
        lon, lat = map(float, text.split(","))
    except ValueError:
        raise InputError(
            f'--at takes LON,LAT in degrees, such as -78.7,35.8, not "{text}".'
        ) from None
    return lon, lat


def read_layers(pairs: Sequence[str] | None) -> dict[str, str]:
    layers: dict[str, str] = {}
    for text in pairs or ():
        name, _, file = text.partition("=")
        if not name or not file:
            raise InputError(f'"{text}" should be NAME=FILE, such as parcel=parcels.gpkg.')
        if name in layers:
            raise InputError(f"The layer {name} is given twice. Give each its own name.")
        layers[name] = file
    return layers


def read_settings(pairs: Sequence[str] | None, file: Path | None = None) -> dict[str, str]:
    """The file's settings, one a line with ``#`` comments, and over them the command line's."""
    lines = read_text(file, limit_bytes=_LIMIT_BYTES).split("\n") if file else []
    entries = [
        (f"{file}, line {number}: ", text)
        for number, line in enumerate(lines, 1)
        if (text := line.partition("#")[0].strip())
    ]
    settings = {}
    for where, text in [*entries, *(("", pair) for pair in pairs or ())]:
        name, _, value = (part.strip() for part in text.partition("="))
        if not name or not value:
            raise InputError(f'{where}"{text}" should be NAME=VALUE, such as min_area_m2=50000.')
        settings[name] = value
    return settings
