"""A query answered from streamed rows gets what the engine's own tables give."""

from contextlib import closing

import numpy as np
import pyarrow as pa
import pytest
from graphstore.embedded.scanner import Scanner

from graphstore import load, results
from graphstore.embedded import EmbeddedStore
from graphstore.errors import CypherError
from graphstore.graph import EdgeKey, Graph

pytestmark = pytest.mark.filterwarnings("ignore::graphstore.PortabilityWarning")

NEAR, IN = EdgeKey("NEAR", "Field", "Field"), EdgeKey("IN_FARM", "Field", "Farm")
HOP = "MATCH (f:Field)-[t:NEAR]-(n:Field)"
MAYBE = "OPTIONAL MATCH (f)-[t:NEAR]-(n:Field"

SCANNED = [
    "MATCH (:Field) RETURN count(*)",
    "MATCH (f:Field {scene: $scene, crop: 'oat'}) WHERE f.size > 3 OR f.wet RETURN f.id, f.scene",
    "MATCH (f:Field {scene: 'another'}) RETURN count(f), sum(f.size)",
    "MATCH (f:Field {wet: true, size: $four}) RETURN f.id, f.tags",
    "MATCH (f:Field) RETURN f.crop AS crop, count(f) AS n ORDER BY f.crop LIMIT 2",
    "MATCH (f:Field) WITH f, f.size * 2 AS twice WHERE twice > 4 RETURN f.crop, twice",
    "MATCH (f:Field) WITH DISTINCT f RETURN f.crop",
    "MATCH (f:Field) WITH *, f.size AS s UNWIND f.tags AS tag RETURN tag, s",
    f"{HOP} RETURN f.id, n.id, t.length, n.wet, f.crop",
    f"{HOP} RETURN count(*)",
    f"{HOP} WHERE f.wet AND NOT n.wet AND f.size < n.size AND t.length > 2 RETURN f.id, n.id",
    f"{HOP} WHERE f.wet AND n.wet OR n.size > $four RETURN f.id, count(DISTINCT n)",
    f"{HOP} WHERE CASE WHEN f.wet AND n.wet THEN false ELSE true END AND f.size > 1 RETURN f.id",
    f"{HOP} WHERE f.size > 99 RETURN f.id, n.id",
    f"{HOP} WHERE n.crop IS NULL WITH f, sum(t.length) AS m RETURN f.crop, f.size, m",
    "MATCH (f:Field {crop: 'rye'})-[:NEAR]->(n:Field {wet: false}) RETURN f.id, n.id",
    "MATCH (f:Field)<-[:NEAR]-(n:Field) RETURN f.id, n.id",
    "MATCH (a:Farm)-[:IN_FARM]-(f:Field) RETURN a.name, max(f.size)",
    "MATCH (f:Field)-[:IN_FARM]->(:Farm {name: 'b'}) RETURN f.id",
    f"MATCH (f:Field) {MAYBE}) RETURN f.id, n.id, n.crop, t.length",
    f"MATCH (f:Field) WHERE f.wet {MAYBE} {{crop: 'oat'}}) RETURN f.id, count(n), sum(t.length)",
    "MATCH (f:Field) OPTIONAL MATCH (f)<-[:NEAR]-(n:Field) RETURN f.id, n.id",
]
NOT_SCANNED = [
    "MATCH (f:Field) OPTIONAL MATCH (n:Field)-[:NEAR]->(f) RETURN f.id, n.id",
    "MATCH (f:Field) RETURN f",
    "MATCH (f:Field) RETURN *",
    "MATCH (f:Field) WITH f AS g RETURN g.id",
    "MATCH (f:Field) WITH f.size AS f RETURN f",
    "MATCH (f:Field) WHERE NOT (f)-[:NEAR]-(:Field) RETURN f.id",
    "MATCH (f:Field), (a:Farm) RETURN count(*)",
    "MATCH (f:Field) RETURN f.id AS id UNION MATCH (f:Farm) RETURN f.id AS id",
    "MATCH (f:Field)-[:NEAR*1..2]->(n:Field) RETURN DISTINCT f.id, n.id",
    "MATCH (f:Field)-[:NEAR]-(f) RETURN f.id",
    "MATCH (f:Field)-[:NEAR {length: 1.0}]->(n:Field) RETURN f.id",
    "MATCH (a:Farm)-[:IN_FARM]->(f:Field) RETURN count(*)",
    "MATCH p = (f:Field)-[:NEAR]->(n:Field) RETURN length(p)",
    f"{HOP} WITH f, t RETURN f.id",
    f"{HOP} WITH DISTINCT * RETURN f.crop",
    f"MATCH (f:Field) {MAYBE}) WHERE n.wet RETURN f.id, n.id",
    "MATCH (f:Field) OPTIONAL MATCH (f {wet: true})-[:NEAR]-(n:Field) RETURN f.id, n.id",
]


def farmland(count):
    """Ids have gaps, every property has nulls, and some fields have no neighbour."""
    random, graph = np.random.default_rng(0), Graph()

    def holed(values):
        return pa.array(values, mask=random.random(len(values)) < 0.2)

    ids = np.arange(count) * 3 + 5
    fields = {
        "id": ids,
        "size": holed(random.integers(0, 8, count).astype(float)),
        "wet": holed(random.random(count) < 0.5),
        "crop": holed(random.choice(["oat", "rye", "hay"], count)),
        "tags": [["x", "y"][: number % 3] for number in range(count)],
    }
    graph.put_nodes("Field", pa.table(fields))
    graph.put_nodes("Farm", pa.table({"id": [1, 2], "name": ["a", "b"]}))
    ends = random.choice(ids, (2, count))
    source, target = ends[:, ends[0] != ends[1]]
    length = holed(random.integers(1, 5, len(source)).astype(float))
    graph.put_edges(NEAR, pa.table({"source": source, "target": target, "length": length}))
    graph.put_edges(IN, pa.table({"source": ids, "target": random.integers(1, 3, count)}))
    return graph


@pytest.fixture(scope="module")
def store():
    with closing(EmbeddedStore("s")) as store:
        load(store, farmland(90), None)
        yield store


@pytest.fixture
def scans(monkeypatch):
    """The answers that came from a scan. Batches are small, so that there are several."""
    answers, answer = [], Scanner.answer
    monkeypatch.setattr(Scanner, "answer", lambda *a: answers.append(answer(*a)) or answers[-1])
    monkeypatch.setattr("graphstore.embedded.joining._NODES_AT_ONCE", 16)
    return answers


@pytest.mark.parametrize("cypher", SCANNED + NOT_SCANNED)
def test_a_scan_answers_as_the_engines_tables_do(store, scans, monkeypatch, cypher):
    found = store.query(cypher, {"four": 4.0})
    assert len(scans) == (cypher in SCANNED)
    monkeypatch.setattr("graphstore.embedded.store.find_scan", lambda *_: None)
    expected = store.query(cypher, {"four": 4.0})
    assert found.schema == expected.schema
    assert sorted(map(repr, results.rows(found))) == sorted(map(repr, results.rows(expected)))


def test_an_error_speaks_of_the_query_as_it_was_written(store):
    with pytest.raises(CypherError, match="Variable f is not in scope") as caught:
        store.query("MATCH (f:Field)\nWITH f.id AS id\nRETURN f.size")
    assert caught.value.line is not None


def test_new_edges_and_nodes_are_seen():
    graph, cypher = farmland(9), "MATCH (f:Field)-[:NEAR]->(n:Field) RETURN f.id AS a, n.size AS b"
    with closing(EmbeddedStore("s")) as store:
        load(store, graph, None)
        assert store.query(cypher).num_rows > 1
        graph.put_edges(NEAR, pa.table({"source": [8], "target": [5]}))
        graph.set_property("Field", "size", pa.array(np.arange(9.0) + 70))
        store.put_edges(graph, NEAR)
        store.put_properties(graph, "Field", ["size"])
        assert store.query(cypher).to_pylist() == [{"a": 8, "b": 70}]
