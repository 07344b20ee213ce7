"""Wholes, holes, widths and crossings, on pictures in which each pixel is a region of 10 m."""

import numpy as np
import pytest
from affine import Affine
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import ndimage

import obia
from obia._native.spans import facing
from obia.rules.methods import extents, fields
from obia.tasks import Tasks

SIDE = 14
masks = arrays(bool, (SIDE, SIDE))


@pytest.fixture(scope="module")
def snapshot(tmp_path_factory):
    values = np.random.default_rng(0).uniform(0.01, 0.9, (3, SIDE, SIDE))
    place = {"transform": Affine(10, 0, 500_000, 0, -10, 5_000_000), "crs": "EPSG:32632"}
    options = {"bands": "green,red,nir", "gain": 1, "offset": 0, "scale": 1e-6, "only_rules": True}
    project = obia.map(values, tmp_path_factory.mktemp("pixels"), **place, **options)
    with project, project._handle.reading() as snapshot:
        ids = snapshot.labels.read(snapshot.labels.grid.whole)
        assert ids.ravel().tolist() == list(range(1, SIDE * SIDE + 1))
        yield snapshot


def measure(snapshot, method, mask, *numbers):
    layout = extents.Layout(snapshot.graph, snapshot.labels, Tasks())
    return method(layout, mask.ravel(), *numbers).reshape(mask.shape)


def picture(*rows):
    drawn = np.array([[cell == "#" for cell in row] for row in rows])
    return np.pad(drawn, [(0, SIDE - size) for size in drawn.shape], "edge")


def same_parts(found, labels):
    inside = labels > 0
    pairs = set(zip(found[inside], labels[inside], strict=True))
    return np.array_equal(np.isnan(found), ~inside) and (
        len(pairs) == len(set(found[inside])) == len(set(labels[inside]))
    )


@given(mask=masks)
def test_connected_parts_are_scipys(snapshot, mask):
    assert same_parts(measure(snapshot, extents.connected, mask), ndimage.label(mask)[0])


@given(mask=masks)
def test_enclosed_ground_is_the_holes_that_scipy_fills(snapshot, mask):
    holes = ndimage.label(ndimage.binary_fill_holes(mask) & ~mask)[0]
    assert same_parts(measure(snapshot, extents.enclosed, mask), holes)


@pytest.mark.parametrize(("gap_m", "parts"), [(0, 3), (20, 2), (50, 1)])
def test_a_gap_is_bridged_only_up_to_its_length(snapshot, gap_m, parts):
    found = measure(snapshot, extents.connected, picture("##..##......##"), gap_m)
    assert len(set(found[~np.isnan(found)])) == parts


def test_width_is_that_of_the_strip_at_its_edge_too(snapshot):
    found = measure(snapshot, extents.width, picture(".#...#######.."), 200)
    assert list(found[7]) == pytest.approx([0, 10, 0, 0, 0, *[70] * 7, 0, 0], abs=5.1)


def test_a_bridge_is_a_crossing_and_a_pier_is_not(snapshot):
    river, bridge, pier = "...########...", "..............", ".......####..."
    water = picture(river, river, bridge, *[river] * 7, pier, river)
    found = measure(snapshot, extents.crossing, water, 10)
    assert list(found[2, 3:11]) == pytest.approx([100] * 8, rel=0.01)
    assert not found[3:].any()


@given(parts=arrays(np.int32, (7, 9), elements=st.sampled_from([0, 0, 0, 1, 2, 3])))
def test_facing_pairs_are_those_of_a_plain_search(parts):
    expected = set()
    for (row, col), here in np.ndenumerate(parts):
        for down, across in (0, 1), (1, 0), (1, 1), (1, -1):
            ahead = [(row + down * step, col + across * step) for step in (1, 2, 3)]
            seen = [parts[r, c] for r, c in ahead if r < 7 and 0 <= c < 9 and parts[r, c]]
            if here and seen and seen[0] != here:
                expected.add((here, seen[0]))
    assert set(map(tuple, facing(parts, np.full(4, 2))[1])) == expected


@given(mask=masks.filter(np.any))
def test_distance_and_nearby_are_those_of_a_plain_search(snapshot, mask):
    lattice = fields.Lattice(snapshot.graph, snapshot.labels)
    cells, values = np.argwhere(np.ones_like(mask)), np.arange(mask.size, dtype=float)
    offsets = np.abs(cells[:, None] - np.argwhere(mask))
    given_values = np.where(mask.ravel(), values, np.nan)

    metres = 10 * np.hypot(*offsets.T).min(axis=0)
    assert fields.distance(lattice, given_values) == pytest.approx(metres, rel=0.01)
    near = offsets.max(axis=2) <= 2
    means = near @ values[mask.ravel()] / np.where(near.any(axis=1), near.sum(axis=1), np.nan)
    assert fields.nearby(lattice, given_values, 20) == pytest.approx(means, nan_ok=True)
