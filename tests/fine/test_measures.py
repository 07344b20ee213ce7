"""The measures and the method of fine imagery, against plain twins and hand-worked numbers."""

import numpy as np
import pytest
import suburb
from affine import Affine
from hypothesis import given
from hypothesis import strategies as st
from runs import raster

import obia
from obia._native.rays import ray_lengths
from obia.measures.fine import cells as cell_module
from obia.measures.fine.cells import Cells
from obia.measures.fine.crowns import find_crowns
from obia.measures.fine.surfaces import runs, textures
from obia.reading import open_scene
from obia.tasks import Tasks


def cells_of(values, pixel_m=0.5):
    transform = Affine(pixel_m, 0, suburb.WEST, 0, -pixel_m, suburb.NORTH)
    options = {"bands": suburb.BANDS, "gain": 1, "transform": transform, "crs": suburb.CRS}
    return Cells(open_scene(np.asarray(values, "float32"), **options), True)


def grey(plane):
    return cells_of([plane] * 4)


@given(st.integers(0, 999), st.integers(1, 12), st.integers(1, 12), st.integers(0, 3))
def test_rays_equal_their_plain_twin(seed, height, width, gap):
    random = np.random.default_rng(seed)
    image = random.choice([0, 0, 0, 0.25, 1, np.nan], (height, width, 2)).astype("float32")
    rays = random.integers(-1, 2, (3, 7, 2)).cumsum(axis=1)
    found = ray_lengths(image, np.arange(height), np.arange(width), rays, 0.3, gap)
    for ray, row, col in np.ndindex(found.shape):
        last = 0
        for step, (r, c) in enumerate(rays[ray] + (row, col)):
            if step - last > gap or not (0 <= r < height and 0 <= c < width):
                break
            if np.abs(image[r, c] - image[row, col]).sum() < 0.3:
                last = step + 1
        assert found[ray, row, col] == last


@given(st.integers(0, 999), st.integers(1, 23), st.integers(1, 23))
def test_a_cell_is_the_mean_of_its_known_pixels(seed, height, width):
    random = np.random.default_rng(seed)
    values = np.where(
        random.random((1, height, width)) < 0.4, np.nan, random.random((height, width))
    )
    cells = cells_of(random.uniform(0.1, 0.3, (4, height, width)), 0.14)
    found = cells.means(lambda w: values[:, *w.within(cells.scene.grid.whole)], cells.grid.whole)
    assert cells.step == 4
    for row, col in np.ndindex(found.shape[1:]):
        own = values[0, 4 * row : 4 * row + 4, 4 * col : 4 * col + 4]
        own = own[~np.isnan(own)]
        assert found[0, row, col] == pytest.approx(own.mean() if own.size else np.nan, nan_ok=True)


def test_a_street_runs_far_and_a_roof_does_not():
    plane = np.full((200, 200), 0.05)
    plane[30:50], plane[120:144, 80:112] = 0.2, 0.2
    cells = grey(plane)
    found = runs(cells, cells.look(cells.grid.whole), np.s_[0:200, 0:200])
    longest, shortest = (found[name][[40, 132], [100, 96]] for name in found)
    # The street is 10 m wide. The roof is 16 by 12 m, and 17 m along the rays at 45 degrees.
    assert longest == pytest.approx([81, 17], abs=2)
    assert shortest == pytest.approx([10, 12], abs=2)


@pytest.mark.parametrize("degrees", [0, 27, 45])
@pytest.mark.filterwarnings("ignore")
def test_edges_are_told_apart_at_any_angle(degrees):
    y, x = np.mgrid[:120, :120]
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    along, across = (np.tanh(3 * np.sin(u / 3.5)) for u in (x * cos + y * sin, y * cos - x * sin))
    noise = np.random.default_rng(0).normal(0, 1, x.shape).clip(-2, 2)

    def means(pattern):
        cells = grey(0.2 + 0.03 * pattern)
        found = textures(cells, cells.look(cells.grid.whole))
        return [found[name][30:90, 30:90].mean() for name in ("edge_alignment", "edge_squareness")]

    stripes, squares, specks = means(along), means(np.minimum(along, across)), means(noise)
    assert min(stripes) > 0.8 and squares[1] > 0.4 and max(specks) < 0.25
    assert squares[0] < stripes[0] - 0.3


def test_crowns_do_not_depend_on_their_tiles(drawn, tmp_path, monkeypatch):
    def found():
        crowns = find_crowns(cells_of(drawn.reflectance), None, tmp_path, Tasks())
        return raster(crowns.path), crowns.tops

    whole, tops = found()
    monkeypatch.setattr(cell_module, "_TILE", 75)
    tiled, tiled_tops = found()
    assert np.array_equal(whole, tiled) and np.array_equal(tops, tiled_tops)
    own = [whole[round(2 * y), round(2 * x)] for x, y, _ in suburb.TREES]
    assert len(set(own) - {0}) == len(suburb.TREES)


@pytest.mark.parametrize(("degrees", "metres", "steps"), [(90, 1.5, (0, 1)), (315, 6.4, (-3, -3))])
def test_toward_equals_its_plain_twin(degrees, metres, steps, project, tmp_path):
    (rule := tmp_path / "seen.cypher").write_text(
        f"// value: seen\n// method: toward {degrees} {metres}\n"
        "MATCH (r:Region) WHERE r.id % 5 > 0 RETURN r.id AS id, r.red AS value"
    )
    project.rules(rule)
    table = project.query("MATCH (r:Region) RETURN r.red AS red, r.seen AS seen ORDER BY r.id")
    ids, seen = raster(project.path / "regions.tif"), [[] for _ in table.index]
    for row, col in np.ndindex(ids.shape):
        for r, c in ((row + k * steps[0], col + k * steps[1]) for k in (1, 2, 3)):
            if 0 <= r < len(ids) and 0 <= c < len(ids) and ids[row, col] != ids[r, c]:
                seen[ids[row, col] - 1] += [ids[r, c] - 1] * bool(ids[r, c] % 5)
    red = table.red.to_numpy()
    expected = [red[own].mean() if own else np.nan for own in seen]
    assert table.seen.tolist() == pytest.approx(expected, nan_ok=True)


def test_toward_needs_a_distance(project, tmp_path):
    (rule := tmp_path / "seen.cypher").write_text(
        "// value: seen\n// method: toward 90 0\nMATCH (r:Region) RETURN r.id AS id, 1 AS value"
    )
    with pytest.raises(obia.RuleError, match="a distance above 0 m"):
        project.rules(rule)
