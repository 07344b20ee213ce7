"""Tables that wait on disk, so that a large graph under change holds little memory."""

from __future__ import annotations

import mmap
import tempfile
import weakref
from collections.abc import Sequence
from pathlib import Path
from typing import TypeAlias

import pyarrow as pa

_LEAST_BYTES = 2**22


class Spilled:
    """A table in a file without a name, which is gone once nothing refers to it."""

    def __init__(self, table: pa.Table, folder: Path) -> None:
        self.schema, self.num_rows = table.schema, table.num_rows
        self._file = tempfile.TemporaryFile(dir=folder)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        with pa.ipc.new_stream(self._file, table.schema) as writer:
            writer.write_table(table)
        self._file.flush()

    def read(self) -> pa.Table:
        """The table, mapped afresh: its pages count as memory only while it is in use."""
        pages = mmap.mmap(self._file.fileno(), 0, access=mmap.ACCESS_READ)
        return pa.ipc.open_stream(pa.py_buffer(pages)).read_all()


class Coded:
    """A table whose text waits as a dictionary's codes, and is spelt out as it is read."""

    def __init__(self, codes: pa.Table | Spilled) -> None:
        self.codes, self.num_rows = codes, codes.num_rows
        self.schema = pa.schema([_spelt(field) for field in codes.schema])


Held: TypeAlias = pa.Table | Spilled | Coded


def hold(table: pa.Table, folder: Path | None) -> Held:
    """Spill a large table, if there is a folder for it. Its dictionaries then read as values."""
    if folder is None:
        return table
    held = Spilled(table, folder) if table.nbytes >= _LEAST_BYTES else table
    return held if all(_spelt(field) is field for field in table.schema) else Coded(held)


def read(held: Held, columns: Sequence[str], start: int = 0, length: int | None = None) -> pa.Table:
    if isinstance(held, Coded):
        codes = read(held.codes, columns, start, length)
        return codes.cast(pa.schema([_spelt(field) for field in codes.schema]))
    table = held.read() if isinstance(held, Spilled) else held
    return table.select(columns).slice(start, length)


def _spelt(field: pa.Field) -> pa.Field:
    return field.with_type(field.type.value_type) if pa.types.is_dictionary(field.type) else field
