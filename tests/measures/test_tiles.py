from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa
import pytest
from affine import Affine
from hypothesis import given
from hypothesis import strategies as st
from label_maps import (
    BANDS,
    ArrayScene,
    as_table,
    drawn,
    label_maps,
    measured,
    noise,
    shared_sides,
    write_labels,
)

from obia._native import records
from obia.errors import InputError
from obia.grid import Grid
from obia.measures import measure_regions
from obia.measures.geometry import measure_geometry
from obia.reading import open_scene
from obia.sample import RALEIGH
from obia.segmentation import Settings, segment_scene
from obia.tasks import Tasks


@dataclass(frozen=True)
class FailingScene(ArrayScene):
    """A scene whose disk gives out below a row, and which notes what was read."""

    last_row: int = 10**9
    windows: list = field(default_factory=list)

    def read(self, window):
        if window.row > self.last_row:
            raise OSError("the disk has gone")
        self.windows.append(window)
        return super().read(window)


def test_a_real_scene_agrees_with_a_recount_in_any_tiling(tmp_path):
    scene = open_scene(RALEIGH)
    labels = segment_scene(scene, Settings(), tmp_path, Tasks()).labels
    raster = labels.read()
    nodes, edges = measure_regions(scene, labels, tmp_path, Tasks())

    ids, sizes = np.unique(raster[raster > 0], return_counts=True)
    assert np.array_equal(nodes["id"], ids)
    assert np.array_equal(nodes["pixels"], sizes)
    sides = sorted(shared_sides(raster).items())
    assert np.array_equal(np.c_[edges["source"], edges["target"]], [pair for pair, _ in sides])
    lengths = [abs(scene.grid.transform.a) * sum(counts) for _, counts in sides]
    assert edges["border_m"].to_numpy() == pytest.approx(lengths)
    assert set(nodes.schema.types) == {pa.string(), pa.int64(), pa.float64()}
    assert not any(column.null_count for column in nodes.columns)

    tiled = measure_regions(scene, labels, tmp_path, Tasks(workers=3, tile=100))
    assert (as_table(tiled.nodes), as_table(tiled.touches)) == (nodes, edges)


@given(label_maps(24), st.integers(16, 25), st.integers(1, 3))
def test_tile_size_and_workers_change_no_digit(labels, tile, workers):
    assert measured(labels, tile=tile, workers=workers) == measured(labels)


def test_a_river_over_three_tiles_and_a_field_on_a_corner_are_whole():
    labels = np.zeros((48, 48), np.uint32)  # The lowest tiles stay empty.
    labels[2] = 1
    labels[14:18, 14:18] = 2
    nodes, edges = measured(labels, tile=16)
    assert nodes.select(["id", "pixels", "perimeter_m", "elongation"]).to_pydict() == {
        "id": [1, 2],
        "pixels": [48, 16],
        "perimeter_m": [980, 160],
        "elongation": [48, 1],
    }
    assert (edges.num_rows, edges.column_names) == (0, ["source", "target", "border_m", "contrast"])


def test_ids_beyond_single_precision_stay_exact():
    ids = [65_537, 2**24 + 1, 2**24 + 2]
    nodes, edges = measured(np.repeat([ids], 9, axis=1), bands=("red",), tile=16)
    assert nodes["id"].to_pylist() == ids
    assert (edges["source"].to_pylist(), edges["target"].to_pylist()) == (ids[:2], ids[1:])


def test_regions_in_different_batches_touch():
    labels = np.arange(1, 150 * 150 + 1).reshape(150, 150)
    nodes, edges = measured(labels, bands=("red",), tile=64)
    assert np.array_equal(nodes["id"], labels.ravel())
    assert edges.num_rows == 2 * 150 * 149


def test_shapes_on_a_grid_of_more_than_two_billion_pixels():
    side, rows = 60_000, np.arange(60_000)
    sea = np.c_[np.full(side, 1), rows, np.zeros(side), np.full(side, side)]
    river = np.c_[np.full(side, 2), rows, rows, rows + 3][:-3]

    grid = Grid(side, side, Affine.scale(1, -1), None)
    columns, _ = measure_geometry(np.vstack([sea, river]).astype(np.uint32), grid)
    assert columns["pixels"].tolist() == [side**2, 3 * (side - 3)]
    assert columns["length_m"] == pytest.approx([side, side * 2**0.5], rel=0.01)
    assert columns["width_m"] == pytest.approx([side, 3 / 2**0.5], rel=0.01)


@given(st.lists(st.tuples(*[st.sampled_from([1, 2, 70_000, 2**32 - 1])] * 3), max_size=30))
def test_tally_matches_a_dictionary(rows):
    totals = {}
    for first, second, count in rows:
        totals[first, second] = totals.get((first, second), 0) + count
    tallied = records.tally(np.array(rows, np.uint32).reshape(-1, 3))
    assert tallied.tolist() == [[*key, total] for key, total in sorted(totals.items())]


def test_an_interrupted_run_resumes_from_its_finished_tiles(tmp_path):
    ids = np.kron(np.arange(1, 10).reshape(3, 3), np.ones((10, 10), int))
    labels, tasks = write_labels(tmp_path, ids), Tasks(workers=1, tile=16)
    scene = FailingScene(labels.grid, BANDS, noise(ids.shape), ids > 0)
    with pytest.raises(OSError, match="disk"):
        measure_regions(replace(scene, last_row=5), labels, tmp_path, tasks)
    scene.windows.clear()
    resumed = measure_regions(scene, labels, tmp_path, tasks)
    assert [window.row for window in scene.windows] == [13, 13]
    assert (as_table(resumed.nodes), as_table(resumed.touches)) == measured(ids)


def test_tiles_of_other_inputs_are_not_reused(tmp_path):
    for picture, seed in [("1122", 0), ("1112", 0), ("1112", 1)]:
        ids = drawn(picture).repeat(5, axis=1)
        labels, values = write_labels(tmp_path, ids), noise(ids.shape, seed=seed)
        scene = ArrayScene(labels.grid, BANDS, values, ids > 0)
        found = measure_regions(scene, labels, tmp_path, Tasks(tile=16))
        assert as_table(found.nodes) == measured(ids, values)[0]


def test_a_scene_without_regions_is_refused():
    with pytest.raises(InputError, match="no valid pixel"):
        measured(drawn("..."))
