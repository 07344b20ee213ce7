"""File locks that the system releases when a process dies."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import portalocker

from obia.errors import ProjectError

#: The project's private folder: locks, staging and finished tiles.
PRIVATE = ".obia"


@contextmanager
def sole_writer(folder: Path) -> Iterator[None]:
    """Be the only one that prepares a change, or fail at once."""
    with (folder / PRIVATE / "writer.lock").open("a") as file:
        try:
            portalocker.lock(file, portalocker.LOCK_EX | portalocker.LOCK_NB)
        except portalocker.LockException:
            raise ProjectError(
                f"Another process is changing {folder}. Wait until it ends, then try again."
            ) from None
        yield


@contextmanager
def holding_files(folder: Path, *, alone: bool) -> Iterator[None]:
    """Wait for the project's files: shared among readers, ``alone`` while swapping them."""
    path = folder / PRIVATE / "files.lock"
    # On read-only media there may be no lock to take, and no writer to fear.
    with suppress(OSError):
        path.parent.mkdir(exist_ok=True)
        path.touch()
    if not path.exists():
        yield
        return
    with path.open("a" if alone else "r") as file:
        portalocker.lock(file, portalocker.LOCK_EX if alone else portalocker.LOCK_SH)
        yield
