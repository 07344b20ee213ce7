"""What needs a server to itself: the bulk importer, and a crash in the middle of a load."""

import os
import signal
from contextlib import closing

import pyarrow as pa
import pytest
from neo4j_fixtures import HOME, QUICK_JAVA, VERSION, neo4j_server, unavailable
from small_graph import ODD_TEXT, TOUCHES, ask, small_graph

from graphstore import GraphStoreError, load
from graphstore.embedded import EmbeddedStore
from graphstore.server.bulk import ARGUMENTS, INDEXES, write_import_files
from graphstore.server.link import Link
from graphstore.server.record import Record
from obia.model.style import style_of
from obia.project.engines import open_server

SMALL = {"version": VERSION, "heap": "256m"}


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("JAVA_TOOL_OPTIONS", QUICK_JAVA)
    try:
        neo4j_server.find_java(VERSION)
        jars = neo4j_server.fetch(HOME, VERSION)
    except neo4j_server.ServerError as error:
        unavailable(error)
    home = tmp_path / "server"
    home.mkdir()
    (home / "lib").symlink_to(jars.parent)
    yield home
    crash(home)


def crash(home):
    if pid := neo4j_server.running(home):
        os.kill(pid, signal.SIGKILL)
    neo4j_server.stop(home)


def contents(store):
    rows = ask(store, "MATCH (n) RETURN n") + ask(store, "MATCH ()-[t]->() RETURN t")
    return sorted(rows, key=str)


def test_imported_files_equal_the_graph_and_a_crash_leaves_no_half_scene(home, monkeypatch):
    graph = small_graph()
    texts = [ODD_TEXT, "", None, "a,b;c", " 1 "]
    graph.set_property("Region", "note", pa.array(texts))
    graph.set_property("Region", "far", pa.array([float("inf"), 1e-300, 1 / 3, None, -1e22]))
    embedded = EmbeddedStore("small")
    load(embedded, graph, "first")
    files = home.parent / "files"
    write_import_files(graph, files, Record("small", "image", "first"), style_of())
    monkeypatch.chdir(files)
    neo4j_server.admin(home, ["database", "import", "full", "neo4j", f"@{ARGUMENTS}"], **SMALL)

    login = neo4j_server.start(home, port=0, **SMALL)
    for name, value in login.items():
        monkeypatch.setenv(name, value)
    url = login["NEO4J_URI"]
    assert (home / "env").stat().st_mode & 0o077 == 0
    with closing(Link(url, None)) as link:
        for statement in (files / INDEXES).read_text().splitlines():
            link.write(statement)
    with closing(open_server("small", url, None, "image")) as store:
        assert store.revision() == "first"
        assert contents(store) == contents(embedded)
        assert ask(store, "MATCH (r:BuiltUp) RETURN r.point.longitude") == [(10.3,)]
        store.clear()
        store.put_nodes(graph, "Region")
        crash(home)
        with pytest.raises(GraphStoreError, match=r"connection .* was lost"):
            store.put_edges(graph, TOUCHES)

    url = neo4j_server.start(home, port=0, **SMALL)["NEO4J_URI"]
    with closing(open_server("small", url, None, "image")) as store, closing(embedded):
        assert store.scenes() == {"small": False}
        load(store, graph, "second")
        assert contents(store) == contents(embedded)
    logs = [home / "server.log", *(home / "logs").iterdir()]
    assert not any(login["NEO4J_PASSWORD"] in log.read_text() for log in logs)
