import tempfile
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from label_maps import colourings, drawn, measured, write_labels
from skimage.measure import label

from graphstore.graph import EdgeKey, Graph
from obia.measures import measure_groups
from obia.measures.overlaps import Sets
from obia.model.measures import TEXTURE
from obia.reading.scene import FLAGS
from obia.tasks import Tasks


def graph_of(labels, **options):
    nodes, edges = measured(labels, **options)
    graph = Graph()
    graph.put_nodes("Region", nodes)
    graph.put_edges(EdgeKey("TOUCHES", "Region", "Region"), edges)
    return graph


def grouped(labels, groups, *, full=False, tile=2048, **options):
    graph = graph_of(labels, **options)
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
    labels, quality = drawn("11122333"), np.uint8([[FLAGS["cloud"]] * 2 + [0] * 6])
    regions = measured(labels, quality=quality)[0]
    zones = grouped(labels, [0, 1, 1, 1], full=True, quality=quality).nodes
    assert zones.schema == regions.schema
    assert zones["qa_cloud"].to_pylist() == [0.25]
    for name in (m.name for m in TEXTURE):
        assert zones[name][0].as_py() == pytest.approx(np.average(regions[name], weights=[3, 2, 3]))


@given(colourings(), st.data())
def test_sets_that_overlap_measure_as_their_masks_do(colours, data):
    labels = label(colours, connectivity=1)
    some = st.sets(st.integers(1, int(labels.max())), min_size=1).map(sorted)
    chosen = data.draw(st.lists(some, min_size=1, max_size=4))
    owners = np.repeat(np.arange(1, len(chosen) + 1), [len(one) for one in chosen])
    sets = Sets(graph_of(labels), owners, np.concatenate(chosen))
    with tempfile.TemporaryDirectory() as folder:
        shapes = sets.shapes(write_labels(folder, labels), Tasks(tile=16))
    masks = [np.isin(labels, one) for one in chosen]
    for row, mask in enumerate(masks):
        pieces = measured(label(mask, connectivity=1))[0]
        for name in ("pixels", "perimeter_m", "length_m"):
            assert shapes[name][row] == pytest.approx(np.sum(pieces[name])), name
    expected = {}
    for (i, one), (j, other) in combinations(enumerate(masks, 1), 2):
        side = 1 * (one & ~other) - 1 * (other & ~one)
        if sides := (side[1:] * side[:-1] < 0).sum() + (side[:, 1:] * side[:, :-1] < 0).sum():
            expected[i, j] = 10 * sides
    a, b, border_m = sets.borders()
    assert dict(zip(zip(a, b, strict=True), border_m, strict=True)) == pytest.approx(expected)
