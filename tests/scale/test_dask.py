"""A real scheduler and worker processes, on loopback."""

import os
import signal
import socket
import time
from contextlib import closing
from functools import partial
from itertools import pairwise

import pytest
import rasterio
from distributed import Client, LocalCluster
from runs import assert_same_map
from stripes import COVER, SPECTRA, column, where, write_rules, write_stripes

import obia
from obia.cli import main
from obia.errors import InputError
from obia.project import transaction
from obia.reading.stack import Stack
from obia.sample import RALEIGH
from obia.tasks import Tasks
from obia.whole_workers import run_jobs

LOOPBACK = "127.0.0.1"


@pytest.fixture(scope="module")
def client():
    pages = dict.fromkeys(("dashboard_address", "worker_dashboard_address"), f"{LOOPBACK}:0")
    with (
        LocalCluster(n_workers=2, threads_per_worker=2, host=LOOPBACK, **pages) as cluster,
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


def test_a_batch_gives_the_same_maps_warnings_and_errors_as_on_one_machine(
    client, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    with rasterio.open(write_stripes(tmp_path / "a.tif")) as scene:
        profile, heights = scene.profile | {"count": 1}, (scene.read([3]) * 100).round()
    with rasterio.open("height.tif", "w", **profile) as raster:
        raster.write(heights)
    write_stripes(tmp_path / "c.tif", SPECTRA[::-1])
    write_rules(tmp_path / "own", **COVER, snow=where("cue: snow", "r.swir1 < 0.1"))
    batch = ["batch", "a.tif", "b.tif", "c.tif", "--gain", "1", "--offset", "0", "--only-rules"]
    batch += ["--rules", "own", "--dem", "height.tif", "--layer", "zone=height.tif"]
    batch += ["--borders", "height.tif", "--segments", "zone", "--categorical", "zone"]
    assert main([*batch, "-o", "here"]) == 1
    here = capsys.readouterr().err.splitlines()
    assert main([*batch, "-o", "there", "--scheduler", client.scheduler.address]) == 1
    there = capsys.readouterr().err.splitlines()
    (skipped,) = {line.removeprefix("warning: ") for line in here if "was skipped" in line}
    assert {f"warning: a: {skipped}", f"warning: c: {skipped}"} <= {*there}
    assert there[-1] == here[-1] == f"error: b: {tmp_path}/b.tif does not exist. Check the path."
    for name in ("a", "c"):
        assert_same_map(tmp_path / "there" / name, tmp_path / "here" / name)


def test_scenes_of_killed_workers_are_mapped_again_unless_committed(client, tmp_path):
    def die(*_):
        os.kill(os.getpid(), signal.SIGKILL)

    def fatal(region, bands):
        if bands["nir"][0] < 0.02:  # Once a run.
            with (tmp_path / "tries").open("a") as tries:
                tries.write("x")
                if tries.tell() == 1:
                    die()
            transaction._move_into_place = die
        return 1

    scene, out = write_stripes(tmp_path / "a.tif"), tmp_path / "out"
    options = {"gain": 1, "offset": 0, "only_rules": True}
    obia.map(scene, out / "a", **options)
    ends = obia.map_many(
        [scene], out, measures=[fatal], overwrite=True, scheduler=client, **options
    )
    assert column(ends["a"], "fatal") == [1] * 6
    assert (tmp_path / "tries").read_text() == "xx"
    assert not (out / "a/.obia/committed").exists()


def test_a_job_that_kills_every_worker_fails_alone_and_no_worker_runs_two(client):
    def job(threads, progress):
        began = time.monotonic()
        time.sleep(0.1)
        return os.getpid(), began, time.monotonic()

    jobs = {"deadly": lambda *_: os.kill(os.getpid(), signal.SIGKILL), "wrong": lambda *_: 1 / 0}
    ends = dict(run_jobs(client, jobs | dict.fromkeys("abcd", job)))
    assert "Each of the 3 Dask workers that tried it died" in str(ends.pop("deadly"))
    assert isinstance(ends.pop("wrong"), ZeroDivisionError)
    assert sorted(ends) == list("abcd")
    assert all(a[0] != b[0] or a[2] <= b[1] for a, b in pairwise(sorted(ends.values())))


def test_jobs_stop_when_their_client_does(client, tmp_path):
    def endless(threads, progress):
        (tmp_path / "began").touch()
        for step in range(3000):
            time.sleep(0.01)
            progress("", step, 3000)
        (tmp_path / "ended").touch()

    def brief(threads, progress):
        while not (tmp_path / "began").exists():
            time.sleep(0.01)

    client.wait_for_workers(2)
    with closing(run_jobs(client, {"endless": endless, "brief": brief})) as ends:
        assert next(ends) == ("brief", None)
    # These wait for their turn on both workers.
    assert len([*run_jobs(client, {"one": brief, "two": brief})]) == 2
    assert not (tmp_path / "ended").exists()


def test_an_option_that_cannot_travel_is_refused_once(client, tmp_path):
    with pytest.raises(InputError, match="cannot be sent to the Dask workers"):
        obia.map_many([RALEIGH], tmp_path, scheduler=client, layers={"x": (n for n in "x")})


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


def test_an_adaptive_cluster_starts_a_worker_for_tiles_and_grows_for_jobs(tmp_path):
    def meet(threads, progress):
        (tmp_path / str(os.getpid())).touch()
        for _ in range(3000):
            if len([*tmp_path.iterdir()]) == 2:
                return True
            time.sleep(0.01)

    pages = dict.fromkeys(("dashboard_address", "worker_dashboard_address"), f"{LOOPBACK}:0")
    with (
        LocalCluster(n_workers=0, threads_per_worker=1, host=LOOPBACK, **pages) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        cluster.adapt(minimum=0, maximum=2, interval="50ms", target_duration="500ms", wait_count=99)
        assert list(Tasks(scheduler=client).map(abs, [-1], "")) == [1]
        assert dict(run_jobs(client, {"a": meet, "b": meet})) == {"a": True, "b": True}
