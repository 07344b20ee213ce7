"""What needs a server to itself: the bulk importer, encryption, logins, and a restart."""

import os
import secrets
import signal
from contextlib import chdir, closing
from itertools import count
from threading import Thread

import pyarrow as pa
import pytest
from neo4j_fixtures import HOME, QUICK_JAVA, VERSION, neo4j_server, unavailable
from small_graph import ODD_TEXT, ask, small_graph

from graphstore import GraphStoreError, load
from graphstore.embedded import EmbeddedStore
from graphstore.errors import ConnectionLostWarning
from graphstore.server import link, writing
from graphstore.server.bulk import ARGUMENTS, INDEXES, write_import_files
from graphstore.server.record import Record
from obia.model.style import style_of
from obia.project.engines import open_server

SMALL = {"version": VERSION, "heap": "256m"}


@pytest.fixture(scope="module")
def monkeypatch():
    with pytest.MonkeyPatch.context() as patch:
        yield patch


@pytest.fixture(scope="module")
def home(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("JAVA_TOOL_OPTIONS", QUICK_JAVA)
    try:
        neo4j_server.find_java(VERSION)
        jars = neo4j_server.fetch(HOME, VERSION)
    except neo4j_server.ServerError as error:
        unavailable(error)
    home = tmp_path_factory.mktemp("own") / "server"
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


@pytest.fixture(scope="module")
def graph():
    graph = small_graph()
    graph.set_property("Region", "note", pa.array([ODD_TEXT, "", None, "a,b;c", " 1 "]))
    graph.set_property("Region", "far", pa.array([float("inf"), 1e-300, 1 / 3, None, -1e22]))
    return graph


@pytest.fixture(scope="module")
def expected(graph):
    with closing(EmbeddedStore("small")) as embedded:
        load(embedded, graph, "first")
        return contents(embedded)


@pytest.fixture(scope="module")
def url(home, graph, monkeypatch):
    """A server that takes only encrypted connections, and that the importer has filled."""
    files = home.parent / "files"
    write_import_files(graph, files, Record("small", "image", "first"), style_of())
    with chdir(files):
        neo4j_server.admin(home, ["database", "import", "full", "neo4j", f"@{ARGUMENTS}"], **SMALL)
    login = neo4j_server.start(home, port=0, encrypt=True, **SMALL)
    for name, value in login.items():
        monkeypatch.setenv(name, value)
    with closing(link.Link(login["NEO4J_URI"], None)) as admin:
        for statement in (files / INDEXES).read_text().splitlines():
            admin.write(statement)
    return login["NEO4J_URI"]


def test_imported_files_equal_the_graph(home, url, expected):
    assert (home / "env").stat().st_mode & 0o077 == 0
    with closing(open_server("small", url, None, "image")) as store:
        assert store.revision() == "first"
        assert contents(store) == expected
        assert ask(store, "MATCH (r:BuiltUp) RETURN r.point.longitude") == [(10.3,)]


@pytest.mark.parametrize("scheme", ["bolt", "neo4j"])
def test_a_certificate_is_checked_and_can_be_trusted(scheme, home, url):
    address = url.partition("://")[2]
    with pytest.raises(GraphStoreError, match="needs encryption"):
        open_server("small", f"{scheme}://{address}", None)
    with pytest.raises(GraphStoreError, match="certificate that this machine does not trust"):
        open_server("small", f"{scheme}+s://{address}", None)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SSL_CERT_FILE", str(home / neo4j_server.CERTIFICATE))
        with closing(open_server("small", f"{scheme}+s://{address}", None)) as store:
            assert ask(store, "MATCH (r:Region) RETURN count(*)") == [(5,)]


def test_an_expired_password_is_not_taken_for_a_missing_database(url):
    password = secrets.token_hex(8)
    with closing(link.Link(url, None)) as admin:
        admin.write("CREATE USER late SET PASSWORD $word CHANGE REQUIRED", word=password)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NEO4J_USERNAME", "late")
        patch.setenv("NEO4J_PASSWORD", password)
        with pytest.raises(GraphStoreError, match="password of late has expired"):
            open_server("small", url, "neo4j")


def test_a_load_outlasts_a_crash_and_gives_up_if_the_server_stays_away(
    home, url, graph, expected, monkeypatch
):
    send, port, crashes = writing.Writer._send, int(url.rpartition(":")[2]), count()
    restart = Thread(target=lambda: neo4j_server.start(home, port=port, encrypt=True, **SMALL))

    def send_then_crash(self, cypher, table, what, **options):
        send(self, cypher, table, what, **options)
        if what == "TOUCHES" and next(crashes) == 0:
            crash(home)
            restart.start()

    monkeypatch.setattr(writing, "_BATCH_ROWS", 1)
    monkeypatch.setattr(writing.Writer, "_send", send_then_crash)
    with closing(open_server("small", url, None, "image")) as store:
        with pytest.warns(ConnectionLostWarning):
            load(store, graph, "second")
        restart.join()
        assert (store.revision(), contents(store)) == ("second", expected)

        monkeypatch.setattr(link, "_RETURN_SECONDS", 1.0)
        load(store, graph, None)
        crash(home)
        with pytest.warns(ConnectionLostWarning), pytest.raises(GraphStoreError, match="was lost"):
            store.finish("third")
        with pytest.raises(GraphStoreError, match="cut short"):
            store.finish("third")
    logs = [home / "server.log", *(home / "logs").iterdir()]
    assert not any(os.environ["NEO4J_PASSWORD"] in log.read_text() for log in logs)
