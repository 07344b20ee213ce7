"""Writing into a GeoPackage that holds other layers."""

import os
import sqlite3
import sys
import tempfile
from collections.abc import Iterable
from contextlib import ExitStack, closing, suppress
from pathlib import Path

import portalocker

from obia.errors import InputError
from obia.project.locks import wait_for_lock


def copy_geopackage(path: Path, draft: Path) -> bool:
    """Copy the file if it is a database, with what a GIS that has it open has yet to write back."""
    if not path.exists():
        return False
    with path.open("rb") as file:
        if file.read(15) != b"SQLite format 3":
            return False
    try:
        with closing(sqlite3.connect(path)) as old, closing(sqlite3.connect(draft)) as new:
            # This fails, where a backup would wait for ever, if another program is writing.
            old.execute("SELECT count(*) FROM gpkg_contents")
            old.backup(new)
            new.execute("PRAGMA journal_mode = DELETE")
    except sqlite3.Error as error:
        raise OSError(f"its layers cannot be kept ({error})") from error
    return True


def check_layer_names(names: Iterable[str], marks: set[str], draft: Path) -> None:
    """Refuse to replace a GeoPackage's layer that lacks the columns which mark it as an export."""
    with closing(sqlite3.connect(draft if draft.exists() else ":memory:")) as database:
        for name in names:
            columns = database.execute("SELECT name FROM pragma_table_info(?)", [name]).fetchall()
            if columns and not marks <= {column.lower() for (column,) in columns}:
                raise InputError(
                    f"{draft.name} has a layer {name} that is not an export, and would lose it. "
                    "Choose another file."
                )


def wait_for_turn(folder: Path, stack: ExitStack) -> None:
    """Two writers that each copied a GeoPackage would lose one's layers. Not all systems lock."""
    with suppress(OSError, portalocker.LockException):
        if sys.platform == "win32":  # It cannot lock a folder, so all of a user's writers queue.
            descriptor = os.open(Path(tempfile.gettempdir(), "obia-geopackage.lock"), os.O_CREAT)
        else:
            descriptor = os.open(folder, os.O_RDONLY)
        stack.callback(os.close, descriptor)
        wait_for_lock(descriptor, portalocker.LOCK_EX)


def state_of(path: Path) -> list[tuple[int, int]]:
    """What differs once a program has written to the database."""
    files = (file for file in (path, Path(f"{path}-wal")) if file.exists())
    return [(file.stat().st_size, file.stat().st_mtime_ns) for file in files]
