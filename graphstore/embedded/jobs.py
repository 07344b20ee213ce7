"""A query under way, on a thread of its own, so that its caller can always stop waiting."""

from __future__ import annotations

import atexit
import math
import os
import threading
import time
from collections.abc import Callable
from contextlib import nullcontext

import pyarrow as pa

from graphstore.asking import manner
from graphstore.errors import CypherError, OutOfTimeError, TooLargeError

_GLANCE_S = 0.05
#: How long work that was told to stop is waited for. DuckDB does not listen while it plans.
_GRACE_S = 0.5
_STOPPING: set[Job] = set()


class Job:
    """``work`` calls :meth:`check` often, and sets ``interrupt`` while DuckDB has the turn.

    Half of ``memory_bytes`` is for the result, and DuckDB keeps to the other half by spilling.
    With a ``turn``, the work and its time limit start once that has been acquired.
    """

    def __init__(
        self,
        work: Callable[[Job], pa.Table],
        timeout_s: float | None,
        memory_bytes: int,
        turn: threading.Semaphore | None = None,
    ) -> None:
        self.interrupt: Callable[[], None] | None = None
        self.seconds = 0.0
        self.manner = manner()
        self._timeout_s, self._memory_bytes = timeout_s, memory_bytes
        self._started, self._held = math.inf, 0
        self._first_resident: int | None = None
        self._outcome: pa.Table | BaseException | None = None
        self._stopped: BaseException | None = None
        self._done = threading.Event()
        threading.Thread(target=self._run, args=(work, turn), name="query", daemon=True).start()

    def _run(self, work: Callable[[Job], pa.Table], turn: threading.Semaphore | None) -> None:
        with turn or nullcontext():
            self._started = time.monotonic()
            try:
                self.check()
                self._outcome = work(self)
            except MemoryError:
                self._outcome = TooLargeError(self._memory_bytes)
            except BaseException as error:
                self._outcome = error
            self.seconds = time.monotonic() - self._started
        self._done.set()

    def check(self) -> None:
        if self._stopped is not None:
            raise self._stopped
        self.manner.check()
        if self._timeout_s and time.monotonic() - self._started > self._timeout_s:
            raise OutOfTimeError(self._timeout_s)

    def charge(self, size: int) -> None:
        """Count bytes of the result, or of something that is held until there is one."""
        self.check()
        self._held += size
        if self._held > self._memory_bytes // 2:
            raise TooLargeError(self._memory_bytes // 2)

    def result(self) -> pa.Table:
        try:
            while not self._done.wait(_GLANCE_S):
                self.check()
                self._check_memory()
        except BaseException:
            self.cancel()
            self._done.wait(_GRACE_S)
            raise
        outcome, self._outcome = self._outcome, None
        if isinstance(outcome, BaseException):
            raise outcome
        return outcome

    def cancel(self) -> None:
        self._stopped = CypherError("The query was stopped.")
        if not self._done.is_set():
            _STOPPING.add(self)
            threading.Thread(target=self._insist, name="interrupt", daemon=True).start()

    def _insist(self) -> None:
        """DuckDB forgets an interrupt that comes between two steps of a query."""
        while not self._done.is_set():
            if interrupt := self.interrupt:
                interrupt()
            self._done.wait(_GLANCE_S / 5)
        _STOPPING.discard(self)

    def _check_memory(self) -> None:
        """DuckDB does not count the lists and texts that it is working on."""
        if time.monotonic() - self._started < 0.25:
            return
        import psutil

        resident = psutil.Process().memory_info().rss
        self._first_resident = self._first_resident or resident
        if resident - self._first_resident > 1.25 * self._memory_bytes + 2**29:
            raise TooLargeError(self._memory_bytes)


def any_still_stopping() -> bool:
    """Whether a query that was given up on has yet to notice."""
    return any(not job._done.is_set() for job in list(_STOPPING))


@atexit.register
def _wait_for_stopping() -> None:
    """The process would abort if a thread came back from DuckDB while Python shuts down."""
    for job in list(_STOPPING):
        job._done.wait()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_STOPPING.clear)
