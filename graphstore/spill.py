"""Tables that wait on disk, so that a large graph under change holds little memory."""

from __future__ import annotations

import mmap
import tempfile
import weakref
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


Held: TypeAlias = pa.Table | Spilled


def hold(table: pa.Table, folder: Path | None) -> Held:
    """Spill a large table, if there is a folder for it."""
    return Spilled(table, folder) if folder and table.nbytes >= _LEAST_BYTES else table


def read(held: Held) -> pa.Table:
    return held.read() if isinstance(held, Spilled) else held
