"""Rows picked by id, from files of many row groups."""

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st

from graphstore import EdgeKey, Graph

KEY = EdgeKey("TOUCHES", "Region", "Region")


@pytest.fixture(scope="module")
def graphs(tmp_path_factory):
    """The same tables in memory, on disk, and on disk with a property that was set since."""
    ids, folder = np.arange(1, 101), tmp_path_factory.mktemp("where")
    edges = pa.table({"source": ids, "target": np.random.default_rng(0).permutation(ids)})
    nodes = pa.table({"tags": [["a"]] * 100, "id": ids, "half": ids / 2})
    graphs = [Graph() for _ in range(3)]
    for name, table in ("nodes", nodes), ("edges", edges):
        pq.write_table(table, folder / name, row_group_size=7)
    for at, graph in enumerate(graphs):
        graph.put_nodes("Region", folder / "nodes" if at else nodes)
        graph.put_edges(KEY, folder / "edges" if at else edges)
    graphs[2].set_property("Region", "twice", pa.array(2 * ids))
    return graphs


@given(ids=st.lists(st.integers(-5, 110), max_size=5))
def test_they_are_those_that_a_scan_finds(graphs, ids):
    for graph in graphs:
        for part, name in ("Region", "id"), (KEY, "source"), (KEY, "target"):
            due = [row for row in graph.table(part).to_pylist() if row[name] in ids]
            assert graph.where(part, name, ids).to_pylist() == due
        halves = graph.where("Region", "id", ids, ["half"]).to_pydict()
        assert halves == {"half": sorted({number / 2 for number in ids if 1 <= number <= 100})}
