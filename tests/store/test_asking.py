"""Queries that another thread may stop, and nodes without their properties, on each engine."""

import threading

import pytest

from graphstore import results
from graphstore.asking import asking
from graphstore.errors import StoppedError


def test_a_query_is_stopped_and_the_next_one_runs(store):
    endless = "UNWIND range(1, 1000000) AS a UNWIND range(1, 1000000) AS b RETURN sum(sin(a * b))"
    stop = threading.Event()
    threading.Timer(0.3, stop.set).start()
    with asking(stop=stop), pytest.raises(StoppedError):
        store.query(endless, timeout_s=120)
    assert store.query("RETURN 1 AS one").to_pylist() == [{"one": 1}]


def test_bare_nodes_lose_only_their_own_properties(store):
    cypher = (
        "MATCH (a:Region {id: 1})-[t:TOUCHES]-(b) RETURN a, t, properties(a) AS p ORDER BY b.id"
    )
    whole = results.rows(store.query(cypher))[0]
    with asking(bare_nodes=True):
        bare = results.rows(store.query(cypher))[0]
        mixed = (
            "MATCH (n:Region|Feature) OPTIONAL MATCH (n)-[:PART_OF]->(p) RETURN n, p, [n] AS list"
        )
        for row in results.rows(store.query(mixed)):
            assert [row["n"]] == row["list"]
            assert (row["p"] is None) or row["n"]["label"] == "Region"
    assert len(whole["a"]["properties"]) > 2
    assert bare == whole | {"a": whole["a"] | {"properties": {"id": 1, "scene": store.scene}}}
