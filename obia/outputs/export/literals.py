"""Tables as text, a column at a time, for the graph formats."""

from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import pyarrow as pa
import pyarrow.compute as pc
import shapely

from obia.outputs.layers import Layer, unused_name
from obia.outputs.quoting import each_text, flattened

#: Text that is the same in every row, or a column of it.
Text: TypeAlias = str | pa.Array | pa.ChunkedArray


def node_schema(layer: Layer, *, geometry: bool) -> pa.Schema:
    """A layer's properties; with ``geometry``, the last is its shape as WKT."""
    if not (geometry and layer.geometry_type):
        return layer.schema
    return layer.attributes.append(
        pa.field(unused_name("wkt", layer.attributes.names), pa.string())
    )


def node_rows(layer: Layer, *, geometry: bool) -> Iterator[pa.Table]:
    """Batches with the columns of :func:`node_schema`."""
    if not (geometry and layer.geometry_type):
        yield from layer.rows()
        return
    field = node_schema(layer, geometry=True).field(-1)
    for table, shapes in layer.shapes():
        yield table.append_column(field, pa.array(shapely.to_wkt(shapes, -1), pa.string()))


def slices(tables: Iterator[pa.Table], rows: int) -> Iterator[pa.Table]:
    for table in tables:
        yield from (table.slice(start, rows) for start in range(0, table.num_rows, rows))


def spelt(column: pa.ChunkedArray, quote: Callable[[str], str]) -> Any:
    """Each value as JSON, XML and Cypher all write it, but for text, which ``quote`` writes.

    Floats keep every digit and stay floats. Those that are not finite become null.
    """
    kind = column.type
    if pa.types.is_list(kind) and not pa.types.is_nested(kind.value_type):
        lists = column.combine_chunks()
        items = pc.fill_null(spelt(pa.chunked_array([lists.values]), quote), "null")
        items = items.combine_chunks() if isinstance(items, pa.ChunkedArray) else items
        quoted = pa.ListArray.from_arrays(lists.offsets, items)
        return pc.if_else(lists.is_valid(), joined("[", pc.binary_join(quoted, ","), "]"), None)
    if pa.types.is_floating(kind):
        digits = pc.if_else(pc.is_finite(column), column, None).cast(pa.string())
        return pc.replace_substring_regex(digits, r"^(-?\d+)$", r"\1.0")
    if pa.types.is_integer(kind) or pa.types.is_boolean(kind):
        return column.cast(pa.string())
    return each_text(flattened(pa.table({"": column})).column(0), quote)


def joined(*parts: Text) -> Any:
    """The parts of each row end to end; null where a part is."""
    return pc.binary_join_element_wise(*parts, "")


def joined_present(*parts: Text, separator: str = "") -> Any:
    """The parts of each row that are not null."""
    return pc.binary_join_element_wise(*parts, separator, null_handling="skip")


def node_names(label: str, ids: pa.ChunkedArray) -> Any:
    """Names such as ``Region:12``, unique in a graph of several labels."""
    return joined(f"{label}:", ids.cast(pa.string()))
