import tempfile

import numpy as np
import pytest
from hypothesis import given
from label_maps import colourings, drawn, measured, write_labels
from skimage.measure import label

from graphstore.graph import EdgeKey, Graph
from obia.measures import measure_groups
from obia.model.measures import TEXTURE
from obia.tasks import Tasks


def grouped(labels, groups, *, full=False, tile=2048, **options):
    nodes, edges = measured(labels, **options)
    graph = Graph()
    graph.put_nodes("Region", nodes)
    graph.put_edges(EdgeKey("TOUCHES", "Region", "Region"), edges)
    with tempfile.TemporaryDirectory() as folder:
        raster = write_labels(folder, labels)
        return measure_groups(graph, raster, np.array(groups), Tasks(tile=tile), full=full)


@given(colourings())
def test_a_patch_measures_as_if_it_were_one_region(colours):
    labels = label(colours, connectivity=1)
    patches = label(np.array([0, 1, 1, 2])[colours], connectivity=1)
    groups = np.zeros(labels.max() + 1, np.uint32)
    groups[labels] = patches
    for found, truth in zip(grouped(labels, groups, tile=16), measured(patches), strict=True):
        assert (
            found.schema
            == truth.drop_columns({m.name for m in TEXTURE} & set(truth.column_names)).schema
        )
        for name in found.column_names:
            assert found[name].to_pylist() == pytest.approx(truth[name].to_pylist(), abs=1e-9)


def test_group_ids_may_have_gaps_and_leave_regions_out():
    nodes, edges = grouped(drawn("1234"), [0, 2**24 + 1, 7, 7, 0])
    assert nodes.select(["id", "pixels"]).to_pydict() == {"id": [7, 2**24 + 1], "pixels": [2, 1]}
    assert edges.drop_columns("contrast").to_pylist() == [
        {"source": 7, "target": 2**24 + 1, "border_m": 10}
    ]


def test_no_groups_give_empty_tables_of_the_usual_columns():
    none, some = grouped(drawn("12"), [0, 0, 0]), grouped(drawn("12"), [0, 1, 2])
    assert [table.num_rows for table in none] == [0, 0]
    assert [table.schema for table in none] == [table.schema for table in some]


def test_a_scattered_group_has_the_path_of_its_largest_part():
    node = grouped(drawn("11.22222.3"), [0, 1, 1, 1]).nodes.to_pylist()[0]
    assert (node["pixels"], node["length_m"], node["rectangle_length_m"]) == (8, 50, 100)


def test_a_zone_has_every_measure_of_a_region():
    labels, elevation = drawn("11122333"), np.float32([[1, 1, 1, 6, 6, *[np.nan] * 3]])
    regions = measured(labels, elevation=elevation)[0]
    zones = grouped(labels, [0, 1, 1, 1], full=True, elevation=elevation).nodes
    assert zones.schema == regions.schema
    assert zones["elevation_m"].to_pylist() == [3]
    for name in (m.name for m in TEXTURE):
        assert zones[name][0].as_py() == pytest.approx(np.average(regions[name], weights=[3, 2, 3]))
