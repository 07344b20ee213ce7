"""``NAME=VALUE`` pairs from the command line or from a file."""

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

_LIMIT_BYTES = 2**20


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
