"""How much memory may be used, and giving back what is not."""

import ctypes
import os
import sys
from contextlib import suppress
from pathlib import Path

from obia.errors import InputError

LIMIT_VARIABLE = "OBIA_MEMORY_GB"


def available_bytes() -> float:
    """What the user allows, or else what the machine and its container have."""
    if text := os.environ.get(LIMIT_VARIABLE):
        with suppress(ValueError):
            if float(text) > 0:
                return float(text) * 1e9
        raise InputError(f'{LIMIT_VARIABLE} must be a number of gigabytes above 0, not "{text}".')
    return min([_machine_bytes(), *_control_group_limits()])


def glibc() -> ctypes.CDLL | None:
    """The C library, if it is the one whose allocator can be steered."""
    library = ctypes.CDLL(None) if sys.platform == "linux" else None
    return library if hasattr(library, "gnu_get_libc_version") else None


def release_freed() -> None:
    """Freed pieces that are too small for the next step would otherwise add to its peak."""
    import pyarrow as pa

    pa.default_memory_pool().release_unused()
    if library := glibc():
        library.malloc_trim(0)


def _machine_bytes() -> int:
    if hasattr(os, "sysconf"):  # Quicker than importing psutil, which a short query would notice.
        return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    import psutil

    return psutil.virtual_memory().total


def _control_group_limits() -> list[int]:
    """Linux's limits on this process's group and on the groups above it."""
    root, limits = Path("/sys/fs/cgroup"), []
    files = [root / "memory/memory.limit_in_bytes"]
    with suppress(OSError, IndexError):
        own = Path(Path("/proc/self/cgroup").read_text().split("0::/")[1].strip())
        files += [root / group / "memory.max" for group in (own, *own.parents)]
    for file in files:
        with suppress(OSError, ValueError):  # A group without a limit says "max".
            limits.append(int(file.read_text()))
    return limits
