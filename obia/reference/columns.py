"""Finding the class column of a table, and reading class names from it."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from obia.errors import InputError
from obia.text import key

_CLASS_COLUMNS = (
    *("class", "classname", "label", "cover", "landcover", "reference", "truth", "category"),
    *("fclass", "classe", "clase", "klasse", "landuse", "lulc", "classid", "classvalue", "code"),
)
# Row numbers, and the columns that this program writes beside the one to fill in.
_NEVER = ("id", "fid", "gid", "objectid", "region", "stratum", "mapped", "why", "")
_WHOLE_NUMBER = re.compile(r"[+-]?\d+(?:[.,]0+)?")


def class_name(value: Any) -> str:
    """A cell as a class name: trimmed, 3.0 as "3", and empty for a missing value."""
    if value is None or str(value) in ("nan", "<NA>", "NaT", "NA", "N/A", "#N/A", "NULL"):
        return ""
    text = " ".join(unicodedata.normalize("NFC", str(value)).replace("\u200b", "").split())
    return str(int(re.split("[.,]", text)[0])) if _WHOLE_NUMBER.fullmatch(text) else text


def class_column(columns: Mapping[str, Sequence[Any]], wanted: str | None, source: str) -> str:
    """The ``wanted`` column; else one with a usual name; else the only one that could be it."""
    listing = ", ".join(columns) or "none"
    by_key = {key(name): name for name in reversed(list(columns))}
    if wanted is not None:
        if wanted not in columns and key(wanted) not in by_key:
            raise InputError(f'{source} has no column "{wanted}". Its columns: {listing}.')
        return wanted if wanted in columns else by_key[key(wanted)]
    if usual := [by_key[name] for name in _CLASS_COLUMNS if name in by_key]:
        return usual[0]
    possible = [name for name in columns if key(name) not in _NEVER]
    worded = [name for name in possible if _has_words(columns[name])]
    for candidates in ([name for name in possible if "class" in key(name)], worded, possible):
        if len(candidates) == 1:
            return candidates[0]
    raise InputError(
        f"Cannot tell which column of {source} holds the class. Name it with --column. "
        f"Its columns: {listing}."
    )


def names_a_class(columns: Iterable[str]) -> bool:
    """Whether some column's name says that it holds the class."""
    return any(key(name) in _CLASS_COLUMNS or "class" in key(name) for name in columns)


def _has_words(values: Sequence[Any]) -> bool:
    return any(isinstance(value, str) and any(map(str.isalpha, value)) for value in values)
