"""A graph's columns as the engines take them: Cypher's few types, and null for NaN."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphstore.errors import GraphStoreError
from graphstore.graph import EdgeKey, Graph
from graphstore.results import plain_type

_SCALARS = (pa.int64(), pa.float64(), pa.bool_(), pa.string())


def stored_type(field: pa.Field) -> pa.DataType:
    """The type that a property has in a store. One that has only ever been null is text."""
    kind = plain_type(field.type)
    item = kind.value_type if pa.types.is_list(kind) else kind
    if pa.types.is_null(item):
        return pa.list_(pa.string()) if pa.types.is_list(kind) else pa.string()
    if item not in _SCALARS:
        raise GraphStoreError(
            f"The property {field.name} holds {field.type}. "
            "A graph stores numbers, text, booleans and lists of one of them."
        )
    return kind


def stored_column(name: str, values: pa.ChunkedArray) -> pa.ChunkedArray:
    kind = stored_type(pa.field(name, values.type))
    if values.type != kind:
        values = values.cast(kind)
    if kind == pa.float64() and any(map(_may_hold_nan, values.chunks)):
        import pyarrow.compute as pc

        values = pc.if_else(pc.is_nan(values), pa.scalar(None, kind), values)
    return values


def _may_hold_nan(chunk: pa.Array) -> bool:
    # Arrow's own tests and conversions import pyarrow.compute or pandas: a third of a short query.
    numbers = np.frombuffer(chunk.buffers()[1] or b"", np.float64, len(chunk), chunk.offset * 8)
    return bool(np.isnan(numbers).any())


def stored_batches(graph: Graph, part: str | EdgeKey, names: Sequence[str]) -> Iterator[pa.Table]:
    for batch in graph.batches(part, names):
        yield pa.Table.from_arrays([stored_column(n, batch[n]) for n in names], list(names))


def properties(graph: Graph, part: str | EdgeKey) -> list[str]:
    """The names of some nodes' or edges' columns, but for those that identify them."""
    keys = ("source", "target") if isinstance(part, EdgeKey) else ("id", "scene")
    return [name for name in graph.schema(part).names if name not in keys]


def integers(values: NDArray[np.int64]) -> pa.Array:
    """As ``pa.array``, which would import pandas."""
    held = np.ascontiguousarray(values, np.int64)
    return pa.Array.from_buffers(pa.int64(), len(held), [None, pa.py_buffer(held)])
