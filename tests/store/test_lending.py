"""During a load, a query gets the same answer from lent columns as from written ones."""

from contextlib import closing

import pyarrow as pa
import pytest
from small_graph import ask, small_graph

from graphstore import CypherError, load
from graphstore.server import lending
from obia.project.engines import open_server

HELD = "MATCH (r:Region {scene: $name, id: 1}) RETURN keys(r) AS names"


@pytest.fixture
def loading(neo4j_url, scene_name):
    with closing(open_server(scene_name(), neo4j_url, None)) as store:
        load(store, small_graph(), None)
        yield store


def held(store, neo4j_run):
    return set(neo4j_run(HELD, name=store.scene)[0]["names"]) & {"cover", "pixels", "nir"}


@pytest.mark.parametrize(
    ("cypher", "written"),
    [
        ("MATCH (r:Region) RETURN r.id, r.cover, r['pixels'], r.nir", set()),
        ("MATCH (r:Region {cover: 'water'})-[:TOUCHES]-(n:Region) RETURN r.id, n{.nir}", set()),
        ("MATCH (r:Region) OPTIONAL MATCH (r)-->(n:Region {id: 3}) RETURN r.id, n.cover", set()),
        ("MATCH (r:Region) WITH collect(r) AS all UNWIND all AS r RETURN r.nir", {"nir"}),
        ("MATCH (:Region {cover: 'water'}) RETURN count(*)", {"cover"}),
        ("MATCH (r:Region) RETURN r.pixels, r.pixels + count(*)", {"pixels"}),
        ("MATCH (r:Feature) OPTIONAL MATCH (r:Region) RETURN r.pixels", {"pixels"}),
        ("MATCH (r:Region) WHERE r.scene = $scene RETURN r.nir", {"nir"}),
        ("MATCH (r:Water) RETURN r.id", set()),
        ("MATCH (r:Region) RETURN r", {"cover", "pixels", "nir"}),
        ("MATCH (r:Region) RETURN size(keys(r))", {"cover", "pixels", "nir"}),
    ],
)
def test_only_what_cannot_be_lent_is_written(cypher, written, loading, neo4j_run):
    answer = sorted(ask(loading, cypher), key=str)
    assert held(loading, neo4j_run) == written
    loading.finish("first")
    assert answer == sorted(ask(loading, cypher), key=str)
    assert answer


def test_a_column_that_changes_is_lent_in_place_of_the_written_one(loading):
    graph, whole = small_graph(), "MATCH (r:Region {id: 2}) RETURN properties(r).nir"
    ask(loading, whole)
    graph.set_property("Region", "nir", pa.array([None, 7.0, float("nan"), 1.0, 2.0]))
    loading.put_properties(graph, "Region", ["nir"])
    assert ask(loading, "MATCH (r:Region) WHERE r.nir IS NULL RETURN sum(r.id)") == [(4,)]
    assert ask(loading, whole) == [(7.0,)]


def test_more_than_a_server_should_hold_at_once_is_written(loading, neo4j_run, monkeypatch):
    monkeypatch.setattr(lending, "_MOST_VALUES", 9)
    assert len(ask(loading, "MATCH (r:Region) RETURN r.pixels, r.nir")) == 5
    assert held(loading, neo4j_run) == {"nir"}


def test_another_scenes_node_is_not_lent_this_ones_values(loading, server, neo4j_run):
    loading.finish("first")
    link = "MATCH (a:Region {scene: $one, id: 1}), (b:Region {scene: $other, id: 2}) "
    names, graph = {"one": loading.scene, "other": server.scene}, small_graph()
    neo4j_run(link + "CREATE (a)-[:NEXT_TO]->(b)", **names)
    graph.set_property("Region", "pixels", pa.array([-1] * 5))
    load(loading, graph, None)
    found = ask(loading, "MATCH (a:Region)-[:NEXT_TO]->(b:Region) RETURN a.pixels, b.pixels")
    neo4j_run(link + "MATCH (a)-[t]->(b) DELETE t", **names)
    assert found == [(-1, small_graph().column("Region", "pixels")[1].as_py())]


def test_an_error_comes_in_its_turn(loading):
    good = "MATCH (r:Region) RETURN max(r.id)"
    for bad in ("RETURN $absent", "MATCH (r:Region) RETURN r.pixels / 0"):
        answers = loading.answers([(good, None), (bad, None), (good, None)], None)
        assert next(answers)[0].column(0).to_pylist() == [5]
        with pytest.raises(CypherError, match=r"absent|zero"):
            next(answers)
