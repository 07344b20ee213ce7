"""A real scheduler and worker processes, on loopback."""

import os
import signal
import socket
import time
from functools import partial

import pytest
from distributed import Client, LocalCluster
from runs import assert_same_map

import obia
from obia.errors import InputError
from obia.reading.stack import Stack
from obia.sample import RALEIGH
from obia.tasks import Tasks

LOOPBACK = "127.0.0.1"


@pytest.fixture(scope="module")
def client():
    pages = dict.fromkeys(("dashboard_address", "worker_dashboard_address"), f"{LOOPBACK}:0")
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, host=LOOPBACK, **pages) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


def test_a_map_survives_a_killed_worker_and_its_client_reads_no_tile(
    client, demo_project, tmp_path, monkeypatch
):
    victim, *_ = client.run(os.getpid).values()
    read, reads, started = Stack.read, [], []

    def watch(stage, done, total):
        started.append(stage)
        if (stage, done) == ("Segmenting", 1):
            os.kill(victim, signal.SIGKILL)

    def counted(self, window):
        reads.extend(started[-1:])
        return read(self, window)

    monkeypatch.setattr(Stack, "read", counted)
    # The workers have another working folder, so relative paths must not reach them.
    monkeypatch.chdir(tmp_path)
    scene = os.path.relpath(RALEIGH)
    obia.map(scene, "out", tile=256, scheduler=client.scheduler.address, progress=watch).close()
    assert victim not in client.run(os.getpid).values()
    assert reads == []
    assert_same_map(tmp_path / "out", demo_project)


def test_a_task_whose_worker_dies_under_it_is_run_again(client, tmp_path):
    def work(mark, number):
        if number == 3 and not mark.exists():
            mark.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        time.sleep(0.01 * (number % 3))
        return number * number

    results = Tasks(scheduler=client).map(partial(work, tmp_path / "died"), range(9), "")
    assert list(results) == [number * number for number in range(9)]
    assert (tmp_path / "died").exists()
    assert client.status == "running"


def test_an_error_on_a_worker_reaches_the_user_as_itself(client):
    with pytest.raises(InputError, match="scale must be above 0"):
        Tasks(scheduler=client).run(partial(obia.segment, [[1]], scale=0), "")


def test_a_scheduler_that_does_not_answer_is_named_and_leaves_no_folder(tmp_path, monkeypatch):
    monkeypatch.setattr("obia.tasks._CONNECT_TIMEOUT_S", 0.3)
    with socket.socket() as deaf:
        deaf.bind((LOOPBACK, 0))
        address = f"tcp://{LOOPBACK}:{deaf.getsockname()[1]}"
        with pytest.raises(InputError, match=f"No Dask scheduler answers at {address}"):
            obia.map(RALEIGH, tmp_path / "out", tile=256, scheduler=address)
    assert not (tmp_path / "out").exists()


def test_an_adaptive_cluster_with_no_worker_yet_starts_one():
    pages = dict.fromkeys(("dashboard_address", "worker_dashboard_address"), f"{LOOPBACK}:0")
    with (
        LocalCluster(n_workers=0, threads_per_worker=1, host=LOOPBACK, **pages) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        cluster.adapt(minimum=0, maximum=2, interval="50ms")
        assert list(Tasks(scheduler=client).map(abs, [-1, 2, -3], "")) == [1, 2, 3]
