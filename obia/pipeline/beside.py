"""Steps that run beside others which leave a core idle, as stitching, rules and the report do."""

import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from dataclasses import replace

from obia.tasks import Tasks


class Beside:
    """One after another on a thread of their own. They report no progress."""

    def __init__(self, tasks: Tasks) -> None:
        self._stopped = threading.Event()
        self._tasks = replace(tasks, workers=max(tasks.workers - 1, 1), progress=self._go_on)
        self._thread = ThreadPoolExecutor(1)
        self._started: list[tuple[Future[object], Callable[[Tasks], object]]] = []

    def start(self, step: Callable[[Tasks], object]) -> None:
        self._started.append((self._thread.submit(step, self._tasks), step))

    def finish(self) -> None:
        """Run here those that have not begun, wait for the rest, and raise what they raised."""
        for future, step in reversed(self._started):
            step(self._tasks) if future.cancel() else future.result()

    def close(self) -> None:
        """Any that is still running stops after its present tile."""
        self._stopped.set()
        self._thread.shutdown(cancel_futures=True)

    def _go_on(self, stage: str, done: int, total: int) -> None:
        if self._stopped.is_set():
            raise CancelledError
