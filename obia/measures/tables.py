"""Columns of measures as Arrow tables, in memory or streamed to Parquet."""

from collections.abc import Iterable
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

Columns = dict[str, NDArray[Any]]
#: Images of a tile, by name, to be summed over each region.
Planes = dict[str, NDArray[np.int32]]


class Measures(NamedTuple):
    """A node table and its ``TOUCHES`` edges, each in memory or a Parquet file."""

    nodes: pa.Table | Path
    touches: pa.Table | Path


def to_table(columns: Columns, scene: str | None = None) -> pa.Table:
    """Numbers as int64 or float64, with null for NaN, after a ``scene`` column if one is named."""
    arrays = {name: _to_array(values) for name, values in columns.items()}
    if scene is not None:
        arrays = {"scene": _repeat(scene, len(columns["id"]))} | arrays
    return pa.table(arrays)


def collect(tables: Iterable[pa.Table], path: Path | None) -> pa.Table | Path:
    """Join tables in memory, or write them to ``path`` one at a time."""
    if path is None:
        return pa.concat_tables(tables)
    rest = iter(tables)
    first = next(rest)
    keys = first.column_names[:2]
    with pq.ParquetWriter(
        path, first.schema, compression="lz4", use_dictionary=["scene"], write_statistics=keys
    ) as writer:
        for table in chain([first], rest):
            writer.write_table(table)
    return path


def in_memory(source: pa.Table | Path, columns: list[str] | None = None) -> pa.Table:
    """What :func:`collect` gave. Of a file, only the ``columns`` are read."""
    return source if isinstance(source, pa.Table) else pq.read_table(source, columns=columns)


# ``pa.array`` would import pandas, which takes longer than measuring a small scene.
def _to_array(values: NDArray[Any]) -> pa.Array:
    whole = np.issubdtype(values.dtype, np.integer)
    values = np.ascontiguousarray(values, np.int64 if whole else np.float64)
    known = np.isfinite(values)
    mask = None if known.all() else pa.py_buffer(np.packbits(known, bitorder="little"))
    kind = pa.int64() if whole else pa.float64()
    return pa.Array.from_buffers(kind, len(values), [mask, pa.py_buffer(values)])


def _repeat(text: str, count: int) -> pa.Array:
    encoded = text.encode()
    offsets = np.arange(count + 1, dtype=np.int32) * np.int32(len(encoded))
    return pa.StringArray.from_buffers(count, pa.py_buffer(offsets), pa.py_buffer(encoded * count))
