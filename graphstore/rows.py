"""The rows of one table: in memory, spilled, or in a Parquet file."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple, TypeAlias

import pyarrow as pa
import pyarrow.parquet as pq

from graphstore.errors import DamagedTableError
from graphstore.spill import Held, hold, read

_BATCH_ROWS = 65_536

Source: TypeAlias = pa.Table | Path


class Rows(NamedTuple):
    """Some columns of a table, or of some row groups of a Parquet file."""

    source: Held | Path
    schema: pa.Schema
    length: int
    groups: Sequence[int] | None = None

    @classmethod
    def of(cls, source: Source, spill: Path | None) -> Rows:
        if isinstance(source, Path):
            with opened(source) as file:
                return cls(source, file.schema_arrow.remove_metadata(), file.metadata.num_rows)
        held = hold(source, spill)
        return cls(held, held.schema.remove_metadata(), source.num_rows)

    def without(self, names: Sequence[str]) -> Rows:
        return self._replace(schema=schema_without(self.schema, names))

    def near(self, name: str, least: int, most: int) -> Rows:
        """Without the row groups whose statistics show that a column has no value in this range."""
        if not isinstance(self.source, Path):
            return self
        with opened(self.source) as file:
            meta, kept = file.metadata, []
            paths = [meta.schema.column(at).path for at in range(meta.num_columns)]
            for group in range(meta.num_row_groups) if self.groups is None else self.groups:
                known = meta.row_group(group).column(paths.index(name)).statistics
                if not (known and known.has_min_max and (known.max < least or known.min > most)):
                    kept.append(group)
            return self._replace(groups=kept, length=sum(meta.row_group(g).num_rows for g in kept))

    def table(self, columns: Sequence[str]) -> pa.Table:
        if not isinstance(self.source, Path):
            return read(self.source, columns)
        none = pa.Table.from_batches([], self.schema).select(columns)
        return pa.concat_tables(list(self.batches(columns)) or [none])

    def batches(self, columns: Sequence[str]) -> Iterator[pa.Table]:
        if not isinstance(self.source, Path):
            for start in range(0, self.source.num_rows, _BATCH_ROWS):
                yield read(self.source, columns, start, _BATCH_ROWS)
        elif self.groups is None or self.groups:
            with opened(self.source) as file:
                left = self.length
                # Older PyArrow cannot iterate over a file with no row group.
                batches = file.iter_batches(_BATCH_ROWS, self.groups, list(columns))
                for batch in batches if file.num_row_groups else ():
                    left -= batch.num_rows
                    yield pa.Table.from_batches([batch]).replace_schema_metadata()
                if left and columns:
                    raise ValueError("some of its rows cannot be read")


@contextmanager
def opened(path: Path) -> Iterator[pq.ParquetFile]:
    try:
        now = path.stat()
        footer = _footer(path, now.st_ino, now.st_size, now.st_mtime_ns, now.st_ctime_ns)
        with pq.ParquetFile(path, metadata=footer, page_checksum_verification=True) as file:
            yield file
    except MemoryError:
        raise
    except (OSError, ValueError, LookupError, pa.ArrowException) as error:
        raise DamagedTableError(path, error) from error


@lru_cache(maxsize=32)
def _footer(path: Path, *state: int) -> pq.FileMetaData:
    """A wide table's takes longer to parse than a column does to read."""
    return pq.read_metadata(path)


def schema_without(schema: pa.Schema, names: Sequence[str]) -> pa.Schema:
    for name in names:
        if (index := schema.get_field_index(name)) >= 0:
            schema = schema.remove(index)
    return schema


def parquet_writer(path: Path, schema: pa.Schema) -> pq.ParquetWriter:
    text = [field.name for field in schema if pa.types.is_string(field.type)]
    keys = [name for name in ("id", "source", "target") if name in schema.names]
    return pq.ParquetWriter(
        path, schema, use_dictionary=text, write_statistics=keys, write_page_checksum=True
    )
