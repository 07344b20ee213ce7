"""Settings of the command's own process, which a library must leave to its host."""

import gc
import os
import sys
from importlib import import_module

from obia.memory import glibc

# The numbers of glibc's M_TRIM_THRESHOLD, M_MMAP_MAX and M_ARENA_MAX.
_TRIM_ABOVE, _MOST_MAPPINGS, _MOST_ARENAS = -1, -4, -8


def waste_less() -> None:
    """Call it before NumPy and PyArrow are imported."""
    # The libraries make many objects and little garbage; looking for it often slows a run.
    gc.set_threshold(100_000)
    # A thread that comes back from a kernel or a query should not wait long for its turn.
    sys.setswitchinterval(0.0005)
    # Idle threads of OpenBLAS would spin, on cores that tiles and rules need.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")
    if sys.platform == "linux" and (libc := glibc()):
        # Freed memory is used again by any thread or library. Otherwise each keeps its own, or
        # hands it to the system, which must clear it before the next use.
        libc.mallopt(_TRIM_ABOVE, 2**28)
        libc.mallopt(_MOST_MAPPINGS, 0)
        libc.mallopt(_MOST_ARENAS, max(len(os.sched_getaffinity(0)) // 2, 1))
        os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")


def spare_pandas() -> None:
    """PyArrow and pyogrio import pandas if they find it, which takes a tenth of a small map's time.

    So they look for it now, and do not find it. This process can then give them no data frame.
    """
    sys.meta_path.insert(0, finder := _NoPandas())
    try:
        import_module("pyarrow").array([])
        import_module("pyogrio")
    finally:
        sys.meta_path.remove(finder)


class _NoPandas:
    def find_spec(self, name: str, path: object, target: object = None) -> None:
        if name in ("pandas", "geopandas"):
            raise ModuleNotFoundError(name)
