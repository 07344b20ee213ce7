"""Where tile tasks run: on threads, or on the workers of a Dask cluster.

A tile task is a function of one item. To run on a cluster it must pickle, read its own pixels,
write anything large to the work folder through :func:`whole_file`, and bear being run twice.
"""

import os
import uuid
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from numbers import Integral
from pathlib import Path
from typing import Any, TypeVar

from obia.errors import InputError, ObiaError, missing_extra
from obia.grid import Grid, Window
from obia.progress import Progress, silent

Item = TypeVar("Item")
Result = TypeVar("Result")

# A scene is cut into smaller tiles until it has this many, so that every core has work.
_ENOUGH_TILES = 16
_SMALLEST_TILE = 16
# Enough waiting tasks for an adaptive cluster to see that it should grow.
_LEAST_AHEAD = 16
_CONNECT_TIMEOUT_S = 10
FIRST_WORKER_TIMEOUT_S = 120
NO_WORKERS = "The Dask scheduler has no workers. Start one and try again."


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@dataclass(frozen=True)
class Tasks:
    """Runs a function over tiles. The number of workers never changes a result.

    ``tile`` is the longest side of a tile in pixels. ``scheduler`` is the address of a Dask
    scheduler or a ``distributed.Client``; its workers must see the same files at the same paths.
    """

    workers: int = field(default_factory=available_cores)
    tile: int = 2048
    progress: Progress = silent
    scheduler: Any = None

    def __post_init__(self) -> None:
        for name, least in (("workers", 1), ("tile", _SMALLEST_TILE)):
            value = getattr(self, name)
            if not isinstance(value, Integral) or int(value) < least:
                raise InputError(f"{name} must be a whole number from {least} up, not {value!r}.")
        if not (isinstance(self.scheduler, str | None) or hasattr(self.scheduler, "scatter")):
            raise InputError(
                "scheduler must be an address such as tcp://host:8786 or a distributed.Client, "
                f"not {self.scheduler!r}."
            )

    @property
    def local(self) -> "Tasks":
        """The same on this machine's threads, for work on data that only this process holds."""
        return replace(self, scheduler=None)

    def tile_size(self, grid: Grid, *, least: int = 512) -> int:
        """``tile``, halved for a small scene but not below ``least``. Workers do not count."""
        size = self.tile
        while size // 2 >= least and grid.height * grid.width < _ENOUGH_TILES * size * size:
            size //= 2
        return size

    def tiles(self, grid: Grid) -> list[Window]:
        """The tiles of a scene, row by row."""
        return grid.tiles(self.tile_size(grid))

    def map(
        self, function: Callable[[Item], Result], items: Sequence[Item], stage: str
    ) -> Iterator[Result]:
        """Yield the results in the items' order, holding only a few at a time."""
        if not len(items):
            return
        self.progress(stage, 0, len(items))
        with self._pool(function) as (submit, ahead):
            running: deque[Any] = deque()
            try:
                for done in range(len(items)):
                    running.extend(map(submit, items[done + len(running) : done + ahead]))
                    result = running[0].result()
                    running.popleft()
                    self.progress(stage, done + 1, len(items))
                    yield result
            finally:
                for future in running:
                    future.cancel()

    def run(self, function: Callable[[], Result], stage: str) -> Result:
        """Run one task where tiles run, so that its pixels too stay on the workers."""
        if self.scheduler is not None:
            (result,) = self.map(_call, [function], stage)
            return result
        self.progress(stage, 0, 1)
        result = function()
        self.progress(stage, 1, 1)
        return result

    @contextmanager
    def _pool(self, function: Callable[[Item], Any]) -> Iterator[tuple[Callable[[Item], Any], int]]:
        """Yield a way to start a task, and how many to keep under way."""
        if self.scheduler is None:
            with ThreadPoolExecutor(self.workers) as pool:
                yield lambda item: pool.submit(function, item), self.workers + 1
            return
        with dask_client(self.scheduler) as client:
            threads = sum(client.nthreads().values())

            def submit(item: Item) -> Any:
                # An adaptive cluster starts a worker only once there is a task for it.
                future = client.submit(function, item, pure=False)
                try:
                    client.wait_for_workers(1, timeout=FIRST_WORKER_TIMEOUT_S)
                except TimeoutError:
                    future.cancel()
                    raise InputError(NO_WORKERS) from None
                return future

            yield submit, max(2 * threads + 1, _LEAST_AHEAD)


def _call(function: Callable[[], Result]) -> Result:
    return function()


@contextmanager
def dask_client(scheduler: Any) -> Iterator[Any]:
    """Yield a Dask client, closing it afterwards if it was opened here."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise missing_extra("dask", "Running on a scheduler", "dask[distributed]") from None

    client = scheduler
    if isinstance(scheduler, str):
        try:
            client = Client(scheduler, timeout=_CONNECT_TIMEOUT_S, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"No Dask scheduler answers at {scheduler} ({error}). Check the address, or "
                "leave it out to run on this machine."
            ) from None
    try:
        yield client
    except KilledWorker:
        raise ObiaError(
            "A tile killed each Dask worker that tried it, most likely for want of memory. Give "
            "the workers more or choose a smaller tile; finished tiles are kept."
        ) from None
    finally:
        if client is not scheduler:
            client.close()


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """Yield a path to write to, which becomes ``path`` only if the writing ends well.

    So a file in the work folder is proof of a finished task, even after a kill.
    """
    draft = path.with_name(f".{uuid.uuid4().hex}{path.suffix}")
    try:
        yield draft
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
