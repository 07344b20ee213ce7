"""An embedded query is bounded in time and memory, and bears threads and forks."""

import multiprocessing
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import duckdb
import numpy as np
import pyarrow as pa
import pytest
from small_graph import ask

import obia
from graphstore import CypherError, Graph, load
from graphstore.embedded import EmbeddedStore, engine

COUNT = 1_000_000
# None of these would end within the time that the tests are given.
ENDLESS = [
    "MATCH (a:Region), (b:Region), (c:Region) RETURN sum(a.x * b.x * c.x)",
    "MATCH (a:Region), (b:Region), (c:Region) RETURN a.id, b.id, c.id",
    "UNWIND range(1, 2000000000) AS a UNWIND range(1, 2000000000) AS b RETURN sum(a % b)",
    "MATCH (:Region {id: 5})-[:TOUCHES*]-(b) RETURN count(*)",
    "MATCH (r:Region), (b:Region), (c:Region) WHERE "
    + " OR ".join(f"(r.id = {n} AND b.x > c.x + {n})" for n in range(5000))
    + " RETURN count(*)",
]
COVER = "MATCH (r:Region) RETURN r.cover AS cover, sum(r.ndvi) AS total ORDER BY cover"


@pytest.fixture(scope="module")
def project(demo_project):
    with obia.open(demo_project) as opened:
        yield opened


@pytest.fixture(scope="module")
def things():
    graph, values = Graph(), np.random.default_rng(0).random(COUNT)
    columns = {f"v{n}": values + n for n in range(6)}
    graph.put_nodes("Thing", pa.table({"id": np.arange(COUNT), **columns}))
    return graph


@pytest.mark.parametrize("cypher", ENDLESS, ids=range(len(ENDLESS)))
def test_the_time_limit_stops_the_work_itself(project, cypher):
    with pytest.raises(obia.QueryError, match="time limit"):
        project.query(cypher, timeout_s=0.3)
    for thread in threading.enumerate():
        if thread.name == "query":
            thread.join()
    assert len(project.query("RETURN 1")) == 1


def test_the_command_ends_cleanly_while_a_stopped_query_is_still_planned(demo_project, tmp_path):
    (tmp_path / "long.cypher").write_text(ENDLESS[-1])
    command = [sys.executable, "-m", "obia.cli", "query", demo_project, tmp_path / "long.cypher"]
    done = subprocess.run([*command, "--timeout", "1.5"], capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert "time limit of 1.5 s" in done.stderr


def test_a_result_too_large_to_hold_is_refused(things):
    store = EmbeddedStore("s", memory_bytes=80_000_000)
    load(store, things, None)
    for returned in ("t", "t.v0, t.v1, t.v2, t.v3, t.v4, t.v5"):
        with pytest.raises(CypherError, match=r"0\.04 GB of memory"):
            store.query(f"MATCH (t:Thing) RETURN {returned}")


def test_work_too_large_to_hold_spills_and_leaves_nothing(things, tmp_path, monkeypatch):
    spilled, close = [], engine._close
    monkeypatch.setattr(engine, "_close", lambda db: (spilled.append(db.folder), close(db)))
    store = EmbeddedStore("s", tmp_path / "here", memory_bytes=128_000_000)
    load(store, things, None)
    columns = ", ".join(f"t.v{n} * k AS v{n}" for n in range(6))
    cypher = (
        f"UNWIND [1, 2] AS k MATCH (t:Thing) WITH DISTINCT {columns} RETURN count(*), min(v5) > 5"
    )
    assert ask(store, cypher) == [(2 * COUNT, True)]
    assert [path.parent for path in spilled] == [tmp_path]
    assert not any(tmp_path.iterdir())


def test_duckdb_itself_can_reach_no_file(tmp_path):
    (tmp_path / "own.csv").write_text("a\n1\n")
    connection = engine.Engine(10**8, tmp_path)._open().connection
    for sql in (
        f"FROM read_csv('{tmp_path}/own.csv')",
        f"COPY (SELECT 1) TO '{tmp_path}/new.csv'",
        "SET enable_external_access = true",
    ):
        with pytest.raises(duckdb.Error, match=r"disabled|locked"):
            connection.execute(sql)


def test_threads_get_the_same_bits(demo_project, project):
    with obia.open(demo_project) as fresh, ThreadPoolExecutor(4) as pool:
        frames = list(pool.map(fresh.query, [COVER] * 12))
    assert all(frame.equals(project.query(COVER)) for frame in frames)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="no fork here")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_can_query(project):
    expected = project.query(COVER)
    child = multiprocessing.get_context("fork").Process(
        target=lambda: os._exit(7 * project.query(COVER).equals(expected)), daemon=True
    )
    child.start()
    child.join(120)
    assert child.exitcode == 7
    assert project.query(COVER).equals(expected)
