"""What keeps a large graph small in memory changes no answer."""

from contextlib import closing

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pytest

from graphstore import GraphStoreError, load
from graphstore.embedded import EmbeddedStore
from graphstore.graph import EdgeKey, Graph

COUNT = 600_001
NEXT = EdgeKey("NEXT", "Thing", "Thing")


@pytest.fixture(scope="module")
def things():
    random = np.random.default_rng(0)
    columns = {
        "size": random.random(COUNT),
        "flag": random.random(COUNT) < 0.5,
        "name": random.integers(0, 10**9, COUNT).astype(str),
    }
    holed = {k: pa.array(v, mask=random.random(COUNT) < 0.3) for k, v in columns.items()}
    return pa.table({"id": np.arange(1, COUNT + 1), **holed})


def test_a_scan_keeps_every_null_where_it_was(things):
    graph = Graph()
    graph.put_nodes("Thing", things)
    with closing(EmbeddedStore("s")) as store:
        load(store, graph, None)
        found = store.query(
            "MATCH (t:Thing {scene: $scene}) WHERE t.size > 0.5 "
            "RETURN t.id AS id, t.size AS size, t.flag AS flag, t.name AS name"
        )
    assert found.sort_by("id").equals(things.filter(pc.field("size") > 0.5))


def test_a_spilled_graph_holds_no_memory_and_reads_back_the_same(things, tmp_path):
    graph, before = Graph(), pa.total_allocated_bytes()
    graph.spill = tmp_path
    graph.put_nodes("Thing", things)
    graph.set_property("Thing", "twice", pc.multiply(things["size"], 2))
    graph.put_edges(NEXT, pa.table({"source": things["id"], "target": pc.negate(things["id"])}))
    assert pa.total_allocated_bytes() - before < COUNT

    graph.save(tmp_path / "saved")
    for copy in (graph, Graph.open(tmp_path / "saved")):
        twice = pc.multiply(things["size"], 2)
        assert copy.table("Thing").equals(things.append_column("twice", twice))
        assert copy.column("Thing", "twice").equals(twice)
        assert copy.table(NEXT)["target"].equals(pc.negate(things["id"]))
    assert [path.name for path in tmp_path.iterdir()] == ["saved"]


@pytest.mark.parametrize("count", [0, 5, COUNT])
def test_coded_text_reads_and_saves_as_plain_text(tmp_path, count):
    ids = np.arange(1, count + 1)
    plain = pa.array(["oak", None, "ash"]).take(ids % 3)
    graph = Graph()
    graph.spill = tmp_path
    graph.put_nodes("Thing", pa.table({"id": ids}))
    graph.set_property("Thing", "tree", plain.dictionary_encode())
    graph.put_edges(NEXT, pa.table({"source": ids, "target": ids, "by": plain.dictionary_encode()}))
    graph.save(tmp_path / "saved", workers=2)
    for one in (graph, Graph.open(tmp_path / "saved")):
        assert one.table("Thing").equals(pa.table({"id": ids, "tree": plain}))
        assert one.table(NEXT)["by"].equals(pa.chunked_array([plain]))


def test_a_graph_is_not_saved_over_the_files_that_it_reads(tmp_path):
    graph = Graph()
    graph.put_nodes("Thing", pa.table({"id": [1, 2]}))
    graph.save(tmp_path)
    with pytest.raises(GraphStoreError, match="another folder"):
        Graph.open(tmp_path).save(tmp_path / "below" / "..")
    assert Graph.open(tmp_path).column("Thing", "id").to_pylist() == [1, 2]
