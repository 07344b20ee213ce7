"""What each test came to, read from the result of a trace."""

from typing import Any

import numpy as np
import pyarrow as pa

from graphstore import results
from obia.model.membership import Ids
from obia.rules.explaining.explanation import SOME, Check
from obia.rules.explaining.tracing import LEAST, MOST, Trace, column_of
from obia.rules.language.query import Expression
from obia.rules.matches import Floats


def over_rows(test: Expression, table: pa.Table, traced: Trace) -> Check:
    """``value`` is the one that came nearest to failing. ``held`` is None if only some rows did."""
    ends = {part: extremes(table, name) for part, name in traced.columns[test].items()}
    held, left, right = (ends.get(part, (None, None)) for part in ("held", "left", "right"))
    end = int(_is_most(test))
    spans = [None if least == most else (least, most) for least, most in (left, right)]
    agreed = held[0] if held[0] == held[1] else None
    check = Check(test.text, agreed, left[end], right[end], span=spans[0], threshold_span=spans[1])
    return check if held[0] == held[1] else check._replace(note=SOME)


def by_row(test: Expression, table: pa.Table, traced: Trace) -> tuple[Floats, Floats, Floats]:
    """As :func:`over_rows`, for each row: whether it held, its value and its threshold."""

    def numbers(part: str, end: str) -> Floats:
        name = traced.columns[test].get(part)
        column = table[column_of(name, end)] if name else pa.nulls(table.num_rows)
        kinds = (
            [pa.types.is_boolean] if part == "held" else [pa.types.is_integer, pa.types.is_floating]
        )
        if not any(is_kind(column.type) for is_kind in kinds):
            return np.full(table.num_rows, np.nan)
        return column.cast(pa.float64(), safe=False).to_numpy()

    least, end = numbers("held", LEAST), MOST if _is_most(test) else LEAST
    held = np.where(least == numbers("held", MOST), least, np.nan)
    return held, numbers("left", end), numbers("right", end)


def _is_most(test: Expression) -> bool:
    return getattr(test.node, "operators", [""])[0] in ("<", "<=")


def ids_in(table: pa.Table) -> Ids:
    return table["id"].cast(pa.float64()).fill_null(0).to_numpy().astype(np.int64)


def extremes(table: pa.Table, name: str) -> tuple[Any, Any]:
    least, most = (
        [value for value in results.values(table, column_of(name, end)) if value is not None]
        for end in (LEAST, MOST)
    )
    try:
        return min(least, default=None), max(most, default=None)
    except TypeError:  # Values of several types, or maps.
        return min(least, key=str), max(most, key=str)
