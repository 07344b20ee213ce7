"""One Neo4j database holds many scenes and users' own nodes, and loads can be cut short."""

import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, closing
from pathlib import Path

import neo4j
import pyarrow as pa
import pytest
from neo4j_fixtures import login
from small_graph import ask, small_graph

from graphstore import GraphStoreError, load
from graphstore.errors import BusyError, ConnectionLostWarning, LostLinksWarning, ServerAwayError
from graphstore.server import link
from graphstore.server.failures import Attempt
from obia.project.engines import open_server

COUNT = (
    "MATCH (n {scene: $name}) OPTIONAL MATCH (n)-[t]->() RETURN count(DISTINCT n) + count(t) AS n"
)
WHOLE = [{"n": 7 + 6}]


@pytest.fixture
def loaded(neo4j_url, scene_name):
    """Loads the small graph as a new scene."""
    with ExitStack() as stack:

        def make():
            store = stack.enter_context(closing(open_server(scene_name(), neo4j_url, None, "a")))
            load(store, small_graph(), "first")
            return store

        yield make


@pytest.fixture
def annotate(neo4j_run):
    """Gives a scene a user's note on region 2, and a Region and an edge of the user's own."""
    names = []

    def add(name):
        names.append(name)
        neo4j_run(
            "MATCH (r:Region {scene: $name, id: 2}), (s:Region {scene: $name, id: 5}) "
            "CREATE (:Note {by: $name})-[:ABOUT {text: 'oak'}]->(r)-[:DRAINS_TO]->(s), "
            "(:Region {by: $name, scene: $name, id: 99})",
            name=name,
        )

    yield add
    neo4j_run("MATCH (n)-[t:DRAINS_TO]->() WHERE n.scene IN $names DELETE t", names=names)
    neo4j_run("MATCH (n:Note|Region) WHERE n.by IN $names DETACH DELETE n", names=names)


def test_nodes_have_points_class_labels_and_indexes(server, neo4j_run):
    [found] = neo4j_run(
        "MATCH (r:Region:BuiltUp {scene: $name}), (f:Feature:Forest {scene: $name}) "
        "RETURN r.id AS id, r.point AS point",
        name=server.scene,
    )
    assert (found["id"], found["point"].srid, tuple(found["point"])) == (4, 4326, (10.3, 50.0))
    indexes = neo4j_run("SHOW INDEXES YIELD labelsOrTypes AS on, properties, type")
    assert {"on": ["Region"], "properties": ["point"], "type": "POINT"} in indexes
    assert {"on": ["Region"], "properties": ["scene", "cover"], "type": "RANGE"} in indexes
    keys = neo4j_run("SHOW CONSTRAINTS YIELD labelsOrTypes AS on, properties")
    assert {"on": ["Region"], "properties": ["scene", "id"]} in keys


def test_class_labels_follow_a_change_of_cover(loaded):
    store, graph = loaded(), small_graph()
    graph.set_property("Region", "cover", pa.array(["trees", *["water"] * 4]))
    store.put_properties(graph, "Region", ["cover"])
    store.finish("second")
    assert ask(store, "MATCH (r:Trees) RETURN r.id") == [(1,)]


def test_a_query_stays_in_its_scene_unless_it_names_others(loaded):
    one, other = loaded(), loaded()
    assert ask(one, "MATCH (r:Region) RETURN count(*)") == [(5,)]
    assert (other.scene, 5) in ask(one, "MATCH (r:Region) RETURN r.scene, count(*)")
    assert ask(one, "MATCH (:Feature), (a)-[:TOUCHES]->(b) RETURN count(*)") == [(4,)]
    both = "MATCH (r:Region) WHERE r.scene IN $names RETURN count(*)"
    assert ask(one, both, names=[one.scene, other.scene]) == [(10,)]


def test_dropping_a_scene_leaves_other_scenes_and_the_users_nodes(loaded, annotate, neo4j_run):
    one, other = loaded(), loaded()
    annotate(one.scene)
    with pytest.warns(LostLinksWarning, match="2 of your own relationships"):
        one.drop()
    assert neo4j_run(COUNT, name=other.scene) == WHOLE
    assert neo4j_run("MATCH (n {scene: $name}) RETURN n.id AS id", name=one.scene) == [{"id": 99}]
    assert neo4j_run("MATCH (n:Note {by: $name}) RETURN 1 AS n", name=one.scene) == [{"n": 1}]
    assert one.scene not in other.scenes()


def test_a_users_links_outlast_a_reload_if_the_node_is_the_same_thing(loaded, annotate):
    store, graph = loaded(), small_graph()
    annotate(store.scene)
    links = "MATCH (:Note)-[a:ABOUT]->(r:Region)-[:DRAINS_TO]->(s) RETURN a.text, r.pixels, s.id"
    graph.set_property("Region", "pixels", pa.array([1, 2, 3, 4, 5]))
    load(store, graph, "second")
    assert ask(store, links) == [("oak", 2, 5)]
    assert ask(store, "MATCH (r:Region) RETURN count(*)") == [(6,)]
    graph.set_property("Region", "x", pa.array([9.0] * 5))
    with pytest.warns(LostLinksWarning):
        load(store, graph, "third")
    assert ask(store, "MATCH (n:Note) WHERE n.by = $scene RETURN count(*)") == [(1,)]


def test_a_users_edge_of_one_of_our_types_outlasts_a_reload(loaded, neo4j_run):
    store = loaded()
    name = store.scene
    neo4j_run(
        "MATCH (r:Region {scene: $name, id: 1}) CREATE (r)-[:PART_OF]->(:Parish {by: $name})",
        name=name,
    )
    load(store, small_graph(), "second")
    kept = neo4j_run(
        "MATCH (p:Parish {by: $name}) OPTIONAL MATCH (r:Region)-->(p) DETACH DELETE p "
        "RETURN r.id AS id",
        name=name,
    )
    assert kept == [{"id": 1}]


def test_another_image_cannot_take_a_scenes_name(loaded, neo4j_url):
    with pytest.raises(GraphStoreError, match=r"different scene named .* --name"):
        open_server(loaded().scene, neo4j_url, None, "another image")


def test_two_loads_of_one_scene_do_not_mix(loaded, neo4j_url, monkeypatch):
    monkeypatch.setattr(link, "_LOCK_SECONDS", 0.1)
    first = loaded()
    first.begin()
    with closing(open_server(first.scene, neo4j_url, None)) as second, pytest.raises(BusyError):
        second.begin()


KILLED = """
import os, sys
from small_graph import small_graph
from graphstore import load
from graphstore.server.writing import Writer
from obia.project.engines import open_server

store = open_server(sys.argv[1], os.environ["NEO4J_URI"], None)
Writer.create_edges = lambda *arguments: os.kill(os.getpid(), 9)
load(store, small_graph(), "second")
"""


def test_a_killed_load_is_incomplete_and_the_next_repairs_it(loaded, annotate, neo4j_run):
    store = loaded()
    annotate(store.scene)
    killed = subprocess.run(
        [sys.executable, "-c", KILLED, store.scene], cwd=Path(__file__).parents[1]
    )
    assert killed.returncode == -signal.SIGKILL
    assert (store.revision(), store.scenes()[store.scene]) == (None, False)
    assert neo4j_run("MATCH (s:Scene {scene: $name}) RETURN s", name=store.scene) == []
    with pytest.raises(GraphStoreError, match="cut short"):
        store.query("MATCH (r:Region) RETURN r.id")
    load(store, small_graph(), "third")
    assert neo4j_run(COUNT, name=store.scene) == [{"n": 7 + 6 + 2}]
    assert ask(store, "MATCH (:Note)-[:ABOUT]->(r:Region) RETURN r.id") == [(2,)]


def losing_answers(monkeypatch, meanwhile=lambda: None):
    """Each statement that creates rows is committed, but its first answer never arrives."""
    run, seen = link.Link._run, set()

    def run_and_lose(self, cypher, values, *mode):
        rows = run(self, cypher, values, *mode)
        if "columns" in values and "receipt" in values and values["receipt"] not in seen:
            seen.add(values["receipt"])
            meanwhile()
            raise ServerAwayError("lost")
        return rows

    monkeypatch.setattr(link.Link, "_run", run_and_lose)
    return seen


def test_a_batch_whose_answer_is_lost_is_written_once(loaded, neo4j_run, monkeypatch):
    lost = losing_answers(monkeypatch)
    with pytest.warns(ConnectionLostWarning):
        store = loaded()
    assert len(lost) == 5
    assert neo4j_run(COUNT, name=store.scene) == WHOLE
    assert neo4j_run("MATCH (n:StoredLock {of: $name}) RETURN n", name=store.scene) == []


def test_a_load_does_not_go_on_after_another_has_come_between(loaded, neo4j_run, monkeypatch):
    store, cleared = loaded(), "MATCH (n:StoredLock {of: $name}) DELETE n"
    losing_answers(monkeypatch, lambda: neo4j_run(cleared, name=store.scene))
    with pytest.warns(ConnectionLostWarning), pytest.raises(GraphStoreError):
        load(store, small_graph(), "second")
    assert store.revision() is None


def test_a_load_that_clashes_with_a_users_nodes_leaves_nothing(neo4j_url, neo4j_run, scene_name):
    name = scene_name()
    neo4j_run("CREATE (:Region {scene: $name, id: 3})", name=name)
    with closing(open_server(name, neo4j_url, None)) as store:
        with pytest.raises(GraphStoreError, match=r"clash .* --name"):
            load(store, small_graph(), "first")
        assert name not in store.scenes()
    left = neo4j_run("MATCH (n {scene: $name}) WITH n, n.id AS id DELETE n RETURN id", name=name)
    assert left == [{"id": 3}]


def test_no_statement_is_deprecated(loaded, annotate, neo4j_url, monkeypatch):
    sent, run = {}, neo4j.Result._run
    monkeypatch.setattr(
        neo4j.Result, "_run", lambda self, q, *a, **k: (sent.update({q: 1}), run(self, q, *a, **k))
    )
    store = loaded()
    annotate(store.scene)
    load(store, small_graph(), "second")
    ask(store, "MATCH (r:Region)-[t]->() RETURN t, labels(r)")
    monkeypatch.undo()
    with neo4j.GraphDatabase.driver(neo4j_url, auth=login()) as driver:

        def is_deprecated(cypher):
            statuses = driver.execute_query(f"EXPLAIN {cypher}").summary.gql_status_objects
            return any(status.raw_classification == "DEPRECATION" for status in statuses)

        assert is_deprecated("MATCH (n) CALL { WITH n RETURN 1 AS one } RETURN one")
        assert len(sent) > 30
        assert list(filter(is_deprecated, sent)) == []


@pytest.mark.parametrize(
    ("code", "said", "passes"),
    [
        ("ClientError.Security.Forbidden", "does not allow ann", False),
        ("TransientError.General.DatabaseUnavailable", '"maps" of Neo4j at URL is unavail', True),
        ("ClientError.Cluster.NotALeader", "failed: as the server says", True),
        ("ClientError.Database.DatabaseNotFound", 'has no database "maps"', False),
        ("DatabaseError.General.UnknownError", "failed: as the server says", False),
    ],
)
def test_what_only_a_cluster_or_roles_bring_about_has_its_own_message(code, said, passes):
    fields = {"code": f"Neo.{code}", "message": "as the server says"}
    error = type("Sent", (neo4j.exceptions.Neo4jError,), fields)()
    failure = Attempt("URL", "maps", "ann", has_password=True).failure(error)
    assert said in str(failure)
    assert isinstance(failure, ServerAwayError) == passes


def test_a_routing_context_is_passed_on(server, neo4j_url):
    routed = f"{neo4j_url.replace('bolt', 'neo4j')}?policy=eu&region=west"
    with closing(open_server(server.scene, routed, None)) as store:
        assert store.revision() == "first"
    assert "write neo4j://" in refusal(routed.replace("neo4j", "bolt"))


def refusal(url, database=None):
    started = time.monotonic()
    with pytest.raises(GraphStoreError) as caught:
        open_server("any", url, database)
    assert time.monotonic() - started < 30  # The driver's own limit is a minute.
    assert caught.value.__cause__ is None
    return str(caught.value)


def test_each_failure_to_log_in_has_its_own_message(neo4j_url, monkeypatch):
    assert 'no database "absent"' in refusal(neo4j_url, "absent")
    assert "encryption" in refusal(neo4j_url.replace("://", "+s://"))
    monkeypatch.setenv("NEO4J_PASSWORD", "not-the-secret")
    message = refusal(neo4j_url)
    assert "wrong user name or password" in message
    assert "not-the-secret" not in message
    monkeypatch.delenv("NEO4J_PASSWORD")
    assert "Set NEO4J_USERNAME and NEO4J_PASSWORD" in refusal(neo4j_url)


@pytest.mark.parametrize("scheme", ["bolt", "neo4j"])
@pytest.mark.parametrize("listening", [False, True], ids=["closed", "silent"])
def test_a_server_that_does_not_answer_is_named(scheme, listening, monkeypatch):
    monkeypatch.setattr(link, "_CONNECT_SECONDS", 0.1)
    with socket.socket() as own:
        own.bind(("127.0.0.1", 0))
        if listening:
            own.listen()
        url = f"{scheme}://127.0.0.1:{own.getsockname()[1]}"
        assert f"Cannot reach Neo4j at {url}" in refusal(url)


@pytest.mark.parametrize(
    "url",
    [
        "bolt://me:secret@db.invalid",
        "secret",
        "http://secret.invalid",
        "neo4j://db.invalid?token=secret",
        "neo4j://db.invalid?a=secret&a=b",
    ],
)
def test_a_bad_url_is_refused_without_being_repeated(url):
    with pytest.raises(GraphStoreError, match="Neo4j URL") as caught:
        link.check_url(url)
    assert "secret" not in str(caught.value)
