"""Long jobs on a Dask cluster, each with a worker to itself.

Left to itself, Dask would start a job on each thread of a worker, and blame every job that a worker
was given for its death. So the jobs wait here, and are handed out as workers fall free.
"""

import threading
import time
import uuid
from collections import Counter, deque
from collections.abc import Callable, Generator, Mapping
from typing import Any

from obia.errors import InputError, ObiaError
from obia.progress import Progress
from obia.tasks import FIRST_WORKER_TIMEOUT_S, NO_WORKERS

#: Called with its worker's number of threads, and a ``progress`` that stops it once it is unwanted.
Job = Callable[[int, Progress], Any]

_TRIES = 3
_DIED = object()
_DEADLY = (
    f"Each of the {_TRIES} Dask workers that tried it died, most likely for want of memory. Give "
    "the workers more."
)
_LOOK_S = 0.25
_FETCH_TIMEOUT_S = 10
#: Held in a worker's process, against the jobs of other clients and any that is still stopping.
_TURN = threading.Lock()


def run_jobs(client: Any, jobs: Mapping[str, Job]) -> Generator[tuple[str, Any], None, None]:
    """Yield each job's name and its result or error, as they end. A job must bear being run again.

    Closing the iterator stops the jobs that are running.
    """
    waiting, deaths, ended = deque(jobs), Counter[str](), threading.Event()
    running: dict[str, tuple[str, Any]] = {}
    # One for each waiting job, so that an adaptive cluster grows. No worker can run them.
    tokens: list[Any] = []

    def submit(job: Job | None, **where: Any) -> Any:
        return client.submit(_in_turn, job, key=f"obia-{uuid.uuid4().hex}", **where)

    staffed = time.monotonic()
    try:
        while waiting or running:
            ended.clear()
            workers = client.scheduler_info(n_workers=-1)["workers"]
            if client.status != "running":
                break
            for worker, (name, future) in [*running.items()]:
                if worker in workers and not future.done():
                    continue
                del running[worker]
                result = _result(future) if worker in workers else _DIED
                future.cancel()
                if result is not _DIED:
                    yield name, result
                    continue
                workers.pop(worker, None)
                deaths[name] += 1
                if deaths[name] < _TRIES:
                    waiting.append(name)  # Last, in case it kills the workers that are left.
                else:
                    yield name, ObiaError(_DEADLY)
            ready = [worker for worker, state in workers.items() if state["status"] == "running"]
            for worker in [worker for worker in ready if worker not in running][: len(waiting)]:
                name = waiting.popleft()
                try:
                    future = submit(jobs[name], workers=[worker])
                except TypeError as error:
                    raise InputError(
                        f"An option cannot be sent to the Dask workers: {error.__cause__ or error}."
                    ) from None
                future.add_done_callback(lambda _: ended.set())
                running[worker] = name, future
            while len(tokens) < len(waiting):
                tokens.append(submit(None, resources={"obia-token": 1}))
            del tokens[len(waiting) :]
            if ready or running:
                staffed = time.monotonic()
            elif time.monotonic() - staffed > FIRST_WORKER_TIMEOUT_S:
                yield from ((name, InputError(NO_WORKERS)) for name in waiting)
                return
            if waiting or running:
                ended.wait(_LOOK_S)
        lost = "The Dask scheduler went away. Start it and try again."
        for name in (*(name for name, _ in running.values()), *waiting):
            yield name, ObiaError(lost)
    finally:
        if client.status == "running":
            client.cancel([*tokens, *(future for _, future in running.values())])


def _result(future: Any) -> Any:
    from distributed import KilledWorker

    try:
        # If the worker dies before it hands the result over, that would never come.
        return future.result(_FETCH_TIMEOUT_S)
    except (TimeoutError, KilledWorker):
        return _DIED
    except Exception as error:
        return error


def _in_turn(job: Job) -> Any:
    from distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]

    def go_on(stage: str, done: int, total: int) -> None:
        # Dask cannot stop a thread. It only marks the task, also when its client has died.
        if task.state == "cancelled":
            raise ObiaError("The job was cancelled.")

    with _TURN:
        go_on("", 0, 0)
        return job(worker.state.nthreads, go_on)
