"""The columns of a user's file, as properties that every engine and format can hold."""

import json
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from graphstore.results import plain_type
from obia.outputs.layers import unused_name
from obia.reading.vectors import Vectors

# Of text that is surely a number. Leading zeros or many digits would be lost, as in a postcode.
_WHOLE = re.compile(r"0|-?[1-9]\d{0,14}", re.ASCII)
_DECIMAL = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d+)?", re.ASCII)
# JSON and floats tell ids apart up to here.
_GREATEST_ID = 2**53


def attribute_table(vectors: Vectors) -> dict[str, pa.Array]:
    """Booleans, integers, floats and text. Whatever else a column holds becomes text."""
    columns = vectors.keys | vectors.columns
    return {_text(n): _column(cells, vectors.typed) for n, cells in columns.items()}


def own_ids(columns: dict[str, pa.Array]) -> str | None:
    """The column called id, if it can serve as the nodes' own."""
    for name, column in columns.items():
        if name.lower() == "id" and pa.types.is_integer(column.type) and not column.null_count:
            ids = np.sort(column.to_numpy())
            if ids[0] >= 0 and ids[-1] < _GREATEST_ID and np.diff(ids).all():
                return name
    return None


def free_names(names: Iterable[str], reserved: Iterable[str], barred: str = "") -> dict[str, str]:
    """A name for each column, and the one that it had. ``area_m2`` gives ``source_area_m2``.

    Control characters and the ``barred`` ones become _.
    """
    names, own = list(names), {name.lower() for name in reserved}
    given: dict[str, str] = {}
    for name in names:
        wanted = re.sub(rf"[\x00-\x1f{re.escape(barred)}]", "_", name) or "column"
        wanted = f"source_{wanted}" if wanted.lower() in own else wanted
        others = [other for other in names if other != name] if wanted != name else []
        given[unused_name(wanted, [*own, *given, *others])] = name
    return given


def _column(cells: Sequence[Any], typed: bool) -> pa.Array:
    if typed and all(isinstance(cell, str | None) for cell in cells):
        cells, filled = [cell or None for cell in cells], [cell for cell in cells if cell]
        for pattern, kind in (_WHOLE, int), (_DECIMAL, float):
            if filled and all(map(pattern.fullmatch, filled)):
                return pa.array([None if cell is None else kind(cell) for cell in cells])
    with suppress(pa.ArrowException, OverflowError, UnicodeError, TypeError):
        column = pa.array(cells, from_pandas=True)  # NaN becomes null.
        kind = plain_type(column.type)
        if kind == pa.float64():
            column = column.cast(kind)
            return pc.if_else(pc.is_finite(column), column, None)
        if kind in (pa.bool_(), pa.int64(), pa.string()):
            return column.cast(kind)
    return pa.array([None if _is_null(cell) else _text(cell) for cell in cells], pa.string())


def _is_null(cell: Any) -> bool:
    return cell is None or (not isinstance(cell, str) and str(cell) in ("nan", "<NA>", "NaT"))


def _text(value: Any) -> str:
    if isinstance(value, bytes):
        return value.hex()
    if isinstance(value, list | tuple | dict | np.ndarray):
        plain = value.tolist() if isinstance(value, np.ndarray) else value
        value = json.dumps(plain, ensure_ascii=False, default=str)
    return str(value).encode(errors="replace").decode()
