"""Wholes, holes, widths and crossings, on pictures in which each pixel is a region of 10 m."""

import numpy as np
import pytest
from affine import Affine
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import ndimage

import obia
from obia._native.fields import distances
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


@given(mask=arrays(bool, st.tuples(st.integers(1, 30), st.integers(1, 30))).filter(np.any))
def test_distances_are_scipys_on_oblong_pixels(mask):
    expected = ndimage.distance_transform_edt(~mask, sampling=(7.3, 30))
    assert distances(mask.view(np.uint8), 7.3, 30) == pytest.approx(expected)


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


@pytest.mark.parametrize("metres", [-1, np.inf, np.nan])
@pytest.mark.parametrize("method", [extents.connected, extents.width, extents.crossing])
def test_a_distance_is_finite_and_not_negative(snapshot, method, metres):
    with pytest.raises(ValueError, match=r"give a (distance|greatest width)"):
        measure(snapshot, method, picture("#.#"), metres)


def test_a_distance_may_be_longer_than_the_scene(snapshot):
    mask = picture("#............#")
    assert len(set(measure(snapshot, extents.connected, mask, 1e30)[mask])) == 1
    assert np.isfinite(measure(snapshot, extents.width, mask, 1e300, 1e30)).all()


#: Plots of 4 m: a river of 64 m with a bridge, a pond 20 m from it, and a ditch 48 m from that.
PLOTS = np.zeros((30, 45), bool)
PLOTS[:, 2:18], PLOTS[14:16, 2:18], PLOTS[2:8, 23:29], PLOTS[:, 41:43] = True, False, True, True
#: At 10 cm, single pixels are regions too: in the river, beside it, and far from any water.
SPECKS = {"river": (203, 403), "bank": (1003, 803), "field": (1003, 1283)}


@pytest.fixture(scope="module")
def drawings(tmp_path_factory):
    def drawn(pixel_m):
        side = round(4 / pixel_m)
        plots = np.arange(1, PLOTS.size + 1).reshape(PLOTS.shape).repeat(side, 0).repeat(side, 1)
        if pixel_m < 1:
            plots[*np.transpose([*SPECKS.values()])] = PLOTS.size + np.arange(1, 4)
        values = np.random.default_rng(0).uniform(0.01, 0.9, (3, plots.max() + 1))[:, plots]
        place = {"transform": Affine(pixel_m, 0, 5e5, 0, -pixel_m, 5e6), "crs": "EPSG:32632"}
        options = {"bands": "green,red,nir", "gain": 1, "offset": 0, "only_rules": True}
        folder = tmp_path_factory.mktemp("ground")
        project = obia.map(values.astype("f4"), folder, segments=plots, **place, **options)
        with project, project._handle.reading() as snapshot:
            plot = np.zeros(snapshot.labels.count + 1, int)
            plot[snapshot.labels.read()] = plots - 1
            yield extents.Layout(snapshot.graph, snapshot.labels, Tasks()), plot[1:]

    both = drawn(2), drawn(0.1)
    yield [next(one) for one in both]
    for one in both:
        one.close()


def on_ground(drawing, method, *numbers, specks=(True, False, False)):
    """The values of the plots, and of the specks."""
    layout, plot = drawing
    found = method(layout, np.append(PLOTS, specks)[plot], *numbers)[np.argsort(plot)]
    return found[: PLOTS.size].reshape(PLOTS.shape), found[PLOTS.size :]


@pytest.mark.parametrize(("gap_m", "parts"), [(12, 3), (30, 2), (100, 1)])
def test_fine_pixels_give_the_same_wholes(drawings, gap_m, parts):
    coarse, fine = (on_ground(one, extents.connected, gap_m)[0] for one in drawings)
    assert len(set(fine[PLOTS])) == parts
    assert same_parts(fine, np.nan_to_num(coarse + 1))


@pytest.mark.parametrize("numbers", [(60,), (1200,), (400, 30)])
def test_fine_pixels_give_nearly_the_same_widths(drawings, monkeypatch, numbers):
    monkeypatch.setattr(fields, "_MAX_CELLS", 50_000)
    (coarse, _), (fine, specks) = (on_ground(one, extents.width, *numbers) for one in drawings)
    assert fine[PLOTS].max() > 58
    assert np.median(np.abs(fine - coarse)[PLOTS]) < 1.5
    assert fine[PLOTS].mean() == pytest.approx(coarse[PLOTS].mean(), rel=0.08)
    assert specks[[0, 2]] == pytest.approx([fine[5, 10], 0])


def test_fine_pixels_give_the_same_crossing(drawings):
    coarse, fine = (on_ground(one, extents.crossing, 30)[0] for one in drawings)
    assert fine[14:16, 2:18] == pytest.approx(16, rel=0.01)
    assert fine.sum() == pytest.approx(coarse.sum(), rel=0.15)


def test_a_member_between_the_points_of_a_lattice_is_joined_and_has_a_width(drawings):
    plots, specks = on_ground(drawings[1], extents.connected, 30, specks=[True] * 3)
    assert specks[0] == specks[1] == plots[0, 2] != specks[2]
    assert 0 < on_ground(drawings[1], extents.width, 100, 26, specks=[True] * 3)[1][2] <= 0.1


def test_tiles_of_a_lattice_leave_no_trace(drawings, monkeypatch):
    calls = (extents.connected, 30), (extents.width, 50, 30), (extents.crossing, 30)
    whole = [on_ground(drawings[1], *call)[0] for call in calls]
    monkeypatch.setattr(extents, "_TILE", 200)
    monkeypatch.setattr(fields, "_KEPT_CELLS", 0)
    for call, expected in zip(calls, whole, strict=True):
        assert on_ground(drawings[1], *call)[0] == pytest.approx(expected, nan_ok=True)
