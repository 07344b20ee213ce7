"""A query and its parameters, as they are typed on the command line."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from obia.cli.settings import read_settings
from obia.text import read_text

_LIMIT_BYTES = 2**20
_EXTENSIONS = (".cypher", ".cql", ".cyp", ".txt")


def read_cypher(argument: str) -> str:
    """The query itself, or the text of the file that the argument names."""
    named_like_a_file = argument.lower().endswith(_EXTENSIONS) and "RETURN " not in argument.upper()
    if named_like_a_file or os.path.isfile(argument):  # noqa: PTH113 - takes any length
        return read_text(Path(argument), limit_bytes=_LIMIT_BYTES)
    return argument


def parse_parameters(pairs: Sequence[str] | None) -> dict[str, Any]:
    """``NAME=VALUE`` pairs. What is not a number, truth value or list is text."""
    return {name: _value(text) for name, text in read_settings(pairs or []).items()}


def _value(text: str) -> Any:
    from obia.rules.language.header import parse_value

    try:
        return int(text) if text.lstrip("-").isdecimal() else parse_value(text)
    except ValueError:
        return text
