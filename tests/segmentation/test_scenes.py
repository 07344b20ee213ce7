"""The graph of a real scene, and its zones, against a recount of ``regions.tif``."""

import numpy as np
import pytest
from runs import manifest, raster
from skimage.measure import label

import obia
from graphstore.graph import EdgeKey, Graph
from obia.reading import open_scene
from obia.sample import RALEIGH
from obia.segmentation import Settings, expected_regions
from obia.tasks import Tasks

PIXEL_M = 28.5


def recounted_borders(ids):
    sides = np.hstack([[ids[1:].flat, ids[:-1].flat], [ids[:, 1:].flat, ids[:, :-1].flat]])
    sides = np.sort(sides, axis=0)
    ends, counts = np.unique(
        sides[:, (sides[0] > 0) & (sides[0] < sides[1])], axis=1, return_counts=True
    )
    return dict(zip(map(tuple, ends.T.tolist()), counts * PIXEL_M, strict=True))


@pytest.fixture(scope="module")
def zoned(tmp_path_factory):
    folder = tmp_path_factory.mktemp("zoned")
    with obia.map(RALEIGH, folder, levels=2, tile=256, only_rules=True) as project:
        yield project


def test_the_graph_that_cypher_sees_equals_the_raster(demo_project):
    ids = raster(demo_project / "regions.tif")
    with obia.open(demo_project) as project:
        nodes = project.query("MATCH (r:Region) RETURN r.id AS id, r.pixels AS n ORDER BY id")
        edges = project.query(
            "MATCH (a:Region)-[t:TOUCHES]-(b:Region) WHERE a.id < b.id "
            "RETURN a.id AS a, b.id AS b, t.border_m AS m"
        )
    assert np.array_equal(ids, label(ids, connectivity=1))
    assert np.array_equal(nodes.to_numpy().T, np.unique(ids[ids > 0], return_counts=True))
    expected = recounted_borders(ids)
    assert len(edges) == len(expected)
    assert {(a, b): m for a, b, m in edges.itertuples(index=False)} == pytest.approx(expected, 1e-3)


def test_zones_nest_the_regions_and_change_none(zoned, demo_project):
    ids, graph = raster(zoned.path / "regions.tif"), Graph.open(zoned.path / "graph")
    assert np.array_equal(ids, raster(demo_project / "regions.tif"))
    zones, borders, finer = graph.table("Zone").to_pandas(), {}, "Region"
    for level in (1, 2):
        parts = graph.table(EdgeKey("PART_OF", finer, "Zone")).to_pandas()
        assert sorted(parts.source) == np.unique(ids[ids > 0]).tolist()
        above = np.zeros(ids.max() + 1, int)
        above[parts.source] = parts.target
        ids, finer, own = above[ids], "Zone", zones[zones.level == level]
        assert 1 < len(own) == label(ids, connectivity=1).max() < len(parts) / 2
        assert np.array_equal([own.id, own.pixels], np.unique(ids[ids > 0], return_counts=True))
        borders |= recounted_borders(ids)
    touches = graph.table(EdgeKey("TOUCHES", "Zone", "Zone")).to_pylist()
    found = {(edge["source"], edge["target"]): edge["border_m"] for edge in touches}
    assert found == pytest.approx(borders, 1e-3)


def test_a_zone_has_the_mean_of_its_regions(zoned):
    rows = zoned.query(
        "MATCH (r:Region)-[:PART_OF]->(z:Zone) "
        "RETURN z.id AS id, z.nir AS own, sum(r.nir * r.pixels) / sum(r.pixels) AS pooled"
    )
    assert len(rows) > 100
    assert rows.own.to_numpy() == pytest.approx(rows.pooled.to_numpy())


@pytest.mark.parametrize(
    "options", [{"scale": 8}, {"scale": 40}, {"method": "grow", "smoothing": "off"}], ids=str
)
def test_the_number_of_regions_is_foreseen(options, tmp_path):
    obia.map(RALEIGH, tmp_path, only_rules=True, **options).close()
    expected = expected_regions(open_scene(RALEIGH), Settings(**options), Tasks())
    assert expected == pytest.approx(manifest(tmp_path)["regions"], rel=0.25)
