"""The columns that a query reads, as Arrow data that DuckDB scans in place."""

from __future__ import annotations

import threading
from collections import OrderedDict
from collections.abc import Collection, Iterator, Mapping
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphstore.columns import integers, stored_batches, stored_column, stored_type
from graphstore.embedded.tables import ROW
from graphstore.graph import EdgeKey, Graph

Part = str | EdgeKey


class Supply:
    """Keeps the columns read last, up to ``budget`` bytes, so that each is decoded once."""

    def __init__(self, graph: Graph, budget: int) -> None:
        self.graph, self._budget = graph, budget
        self._columns: OrderedDict[tuple[Part, str], pa.ChunkedArray] = OrderedDict()
        self._texts: dict[tuple[Part, str], list[str]] = {}
        self._bytes = 0
        self._lock = threading.Lock()

    def forget(self, part: Part, names: Collection[str] | None = None) -> None:
        def is_stale(key: tuple[Part, str]) -> bool:
            return key[0] == part and (names is None or key[1] in names)

        with self._lock:
            for key in list(filter(is_stale, self._columns)):
                self._bytes -= self._columns.pop(key).get_total_buffer_size()
            self._texts = {key: texts for key, texts in self._texts.items() if not is_stale(key)}

    def texts(self, label: str, name: str) -> list[str]:
        """The values that a property of text takes."""
        if (label, name) not in self._texts:
            found = self._read(label, [name])[name].unique().to_pylist()
            self._texts[label, name] = sorted(text for text in found if isinstance(text, str))
        return self._texts[label, name]

    def table(self, part: Part, aliases: Mapping[str, str]) -> Any:
        """Some columns under other names: a table, or a stream if that would be too large."""
        if 8 * self.graph.count(part) * len(aliases) > 4 * self._budget:
            return _Stream(self.graph, part, aliases)
        columns = self._read(part, aliases)
        return pa.Table.from_arrays([columns[name] for name in aliases], list(aliases.values()))

    def _read(self, part: Part, names: Collection[str]) -> dict[str, pa.ChunkedArray]:
        with self._lock:
            found = {n: self._columns[part, n] for n in names if (part, n) in self._columns}
            if missing := [name for name in names if name not in found and name != ROW]:
                table = self.graph.table(part, missing)
                found |= {name: stored_column(name, table[name]) for name in missing}
            if ROW in names and ROW not in found:
                found[ROW] = pa.chunked_array([integers(np.arange(self.graph.count(part)))])
            for name, column in found.items():
                if (part, name) not in self._columns:
                    self._columns[part, name] = column
                    self._bytes += column.get_total_buffer_size()
                self._columns.move_to_end((part, name))
            while self._bytes > self._budget and self._columns:
                self._bytes -= self._columns.popitem(last=False)[1].get_total_buffer_size()
        return found


class _Stream:
    """Reads the graph afresh for each scan."""

    def __init__(self, graph: Graph, part: Part, aliases: Mapping[str, str]) -> None:
        self._graph, self._part = graph, part
        self._names = [name for name in aliases if name != ROW]
        fields = [(aliases[n], stored_type(graph.schema(part).field(n))) for n in self._names]
        self._schema = pa.schema([*fields, (aliases.get(ROW, "unread"), pa.int64())])

    def _batches(self) -> Iterator[pa.RecordBatch]:
        start = 0
        for table in stored_batches(self._graph, self._part, self._names):
            rows = integers(np.arange(start, start + table.num_rows))
            yield from pa.Table.from_arrays(
                [*table.columns, rows], schema=self._schema
            ).to_batches()
            start += table.num_rows

    def __arrow_c_schema__(self) -> object:
        return self._schema.__arrow_c_schema__()

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return pa.RecordBatchReader.from_batches(self._schema, self._batches()).__arrow_c_stream__()


def as_numpy(column: pa.ChunkedArray) -> NDArray[np.int64]:
    """The inverse of :func:`integers`. What stands for a null is not defined."""
    chunks = (chunk for chunk in column.chunks if len(chunk))
    pieces = [np.frombuffer(c.buffers()[1], np.int64, len(c), c.offset * 8) for c in chunks]
    return np.concatenate([np.zeros(0, np.int64), *pieces])
