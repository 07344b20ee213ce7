"""Overlaps, distances and zonal statistics against shapely and NumPy, on drawn labels."""

import tempfile
from functools import partial

import numpy as np
import pytest
import shapely
from affine import Affine
from hypothesis import given
from hypothesis import strategies as st
from label_maps import TEN_METRES, drawn, label_maps, write_labels

from obia._native.coverage import covered
from obia.layers.distances import distances
from obia.measures import coverage, zonal
from obia.measures.coverage import overlaps
from obia.measures.terrain import slope_deg
from obia.reading.vectors import simple_parts
from obia.tasks import Tasks

# Quarters put many vertices on the pixels' sides and corners, where a kernel goes wrong.
numbers = st.integers(-12, 60).map(lambda n: n / 4) | st.floats(-3, 15).map(lambda x: round(x, 6))
points = st.lists(st.tuples(numbers, numbers), min_size=3, max_size=7)


@pytest.fixture(autouse=True)
def small_tiles(monkeypatch):
    monkeypatch.setattr(coverage, "TILE", 5)
    monkeypatch.setattr(zonal, "TILE", 5)


def outlines(labels):
    """By id from 0, in (column, row): each the union of its pixels' boxes."""
    rows, cols = np.indices(labels.shape)
    boxes = shapely.box(cols, rows, cols + 1, rows + 1)
    return np.array([shapely.union_all(boxes[labels == n]) for n in range(labels.max() + 1)])


def joined(labels, shapes, size):
    """As (shape, region)."""
    parts, rows = simple_parts(np.array(shapes))
    with tempfile.TemporaryDirectory() as folder:
        found = overlaps(parts, rows, write_labels(folder, labels), Tasks())
    table = np.zeros((len(shapes), labels.max() + 1))
    table[found.rows, found.regions] = np.nan_to_num(getattr(found, size))
    return table


def polygon(ring):
    return shapely.make_valid(shapely.Polygon(ring), method="structure", keep_collapsed=False)


@given(label_maps(), st.lists(points, min_size=1, max_size=3), points)
def test_areas_are_those_of_shapely(labels, rings, hole):
    shapes = [shapely.difference(polygon(ring), polygon(hole)) for ring in rings]
    truth = 100 * shapely.area(shapely.intersection(np.c_[shapes], outlines(labels)))
    assert joined(labels, shapes, "area_m2") == pytest.approx(truth, abs=2e-3)


@given(label_maps(), points)
def test_lengths_are_those_of_shapely(labels, vertices):
    moved = np.add(vertices, (1e-3, 2e-3))  # Off the sides, which shapely gives to both regions.
    edges = shapely.linestrings(np.stack([moved[:-1], moved[1:]], axis=1))
    truth = 10 * shapely.length(shapely.intersection(np.c_[edges], outlines(labels))).sum(axis=0)
    found = joined(labels, [shapely.LineString(moved)], "length_m")
    assert found[0] == pytest.approx(truth, abs=1e-3)


def test_a_line_on_a_border_counts_once_and_ground_in_two_parts_too():
    labels = drawn("1122 1122")
    assert joined(labels, [shapely.LineString([(2, 0), (2, 2)])], "length_m").tolist() == [
        [0, 0, 20]
    ]
    twice = shapely.GeometryCollection([shapely.box(0, 0, 2, 2), shapely.box(1, 0, 3, 2)])
    assert joined(labels, [twice], "area_m2").tolist() == [[0, 400, 200]]


def test_the_kernel_refuses_offsets_that_lead_out_of_its_points():
    ids, square = np.ones((2, 2), np.uint32), np.zeros((4, 2))
    with pytest.raises(ValueError, match="Offsets"):
        covered(ids, np.ones(2), square, [0, 9], [0, 1])


@given(label_maps(), st.lists(st.tuples(numbers, numbers), min_size=2, max_size=30), points)
def test_distances_are_those_of_shapely(labels, line, spots):
    shapes = np.array([shapely.LineString(line), shapely.MultiPoint(spots)])
    with tempfile.TemporaryDirectory() as folder:
        raster = write_labels(folder, labels)
        on_map = shapely.transform(shapes, lambda xy: np.column_stack(raster.grid.xy(*xy.T[::-1])))
        found = distances(on_map, np.zeros(0, int), raster, Tasks())
    truth = 10 * shapely.distance(np.c_[shapes], outlines(labels)[1:]).min(axis=0)
    assert found == pytest.approx(truth, abs=1e-6)


def of_regions(statistics, values, labels, transform=TEN_METRES):
    with tempfile.TemporaryDirectory() as folder:
        raster = write_labels(folder, labels, transform)
        whole = raster.grid.whole
        return np.transpose(statistics(lambda w: values[w.within(whole)], raster, Tasks()))


@given(label_maps(), st.integers(0, 99), st.sampled_from([0, 1e9]))
def test_moments_are_those_of_numpy(labels, seed, offset):
    rng = np.random.default_rng(seed)
    values = np.where(rng.random(labels.shape) < 0.3, np.nan, offset + rng.random(labels.shape))
    for region, found in enumerate(of_regions(zonal.moments, values, labels), 1):
        own = values[(labels == region) & ~np.isnan(values)]
        truth = [own.mean(), own.std(), own.min(), own.max()] if len(own) else [np.nan] * 4
        assert found == pytest.approx(truth, abs=1e-6, rel=0, nan_ok=True)


@given(label_maps(), st.integers(0, 99))
def test_the_majority_is_the_lowest_of_the_most_common_codes(labels, seed):
    values = np.random.default_rng(seed).choice([np.nan, -3, 0, 2**40], labels.shape)
    for region, found in enumerate(of_regions(zonal.majority, values, labels), 1):
        codes, counts = np.unique(
            values[(labels == region) & ~np.isnan(values)], return_counts=True
        )
        truth = (
            [codes[counts.argmax()], counts.max() / counts.sum()] if len(codes) else [np.nan] * 2
        )
        assert found == pytest.approx(truth, rel=1e-15, nan_ok=True)


def test_a_plane_has_its_slope_up_to_the_edges_and_voids():
    rows, cols = np.mgrid[:6, :8]
    heights = np.float32(100 + 3 * cols + 8 * rows)  # Rises of 0.3 and 0.4 in a metre.
    heights[:, 5:] = np.nan

    def slopes(read, labels, tasks):
        return zonal.moments(partial(slope_deg, read, labels.grid), labels, tasks)

    found = of_regions(slopes, heights, np.where(cols < 6, 1, 2), Affine(10, 0, 0, 0, -20, 0))
    angle = np.degrees(np.arctan(0.5))
    assert found[0] == pytest.approx([angle, 0, angle, angle], abs=1e-4)
    assert np.isnan(found[1]).all()
