"""File locks that the system releases when a process dies."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Literal

import portalocker

from obia.errors import ProjectError

#: The project's private folder: locks, staging and finished tiles.
PRIVATE = ".obia"

_GATE_S = 2.0

if sys.platform == "win32":
    from portalocker.portalocker import Win32Locker

    # The default there only tries once a second, and gives up after ten.
    wait_for_lock = Win32Locker().lock
else:
    wait_for_lock = portalocker.lock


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


def wait_for_writer(folder: Path, timeout_s: float) -> None:
    """Give whoever is changing a project this long to end."""
    path, flags = folder / PRIVATE / "writer.lock", portalocker.LOCK_EX | portalocker.LOCK_NB
    with (
        suppress(OSError, portalocker.LockException),
        portalocker.Lock(path, "a", timeout_s, 0.1, flags=flags),
    ):
        pass


@contextmanager
def holding_files(folder: Path, *, alone: bool) -> Iterator[None]:
    """Wait for the project's files: shared among readers, ``alone`` while swapping them.

    A writer first closes a gate, at which new readers wait a while. Readers that overlap would
    otherwise keep it out for ever.
    """
    path, gate = (folder / PRIVATE / name for name in ("files.lock", "gate.lock"))
    # On read-only media there may be no lock to take, and no writer to fear.
    with suppress(OSError):
        path.parent.mkdir(exist_ok=True)
        path.touch()
        gate.touch()
    if not path.exists():
        yield
        return
    mode: Literal["a", "r"] = "a" if alone else "r"
    kind = portalocker.LOCK_EX if alone else portalocker.LOCK_SH
    with path.open(mode) as file:
        with ExitStack() as passing:
            with suppress(OSError, portalocker.LockException):
                flags = kind | portalocker.LOCK_NB
                passing.enter_context(portalocker.Lock(gate, mode, _GATE_S, 0.01, flags=flags))
            wait_for_lock(file, kind)
        yield
