"""The pack for pixels of 10 to 30 m in visible colour."""

from pathlib import Path

import numpy as np
import pytest
import rasterio
from affine import Affine
from landscapes import CRS, Layout, Style, paint, valley
from scipy.ndimage import binary_erosion
from shapely import box

import obia
from obia.cover import COVER_CODES
from obia.reading import open_scene
from obia.reading.counts import estimate_scaling
from obia.rules.language.packs import shipped_rules
from obia.sample import RALEIGH
from obia.training.fitting.tables import cover_tables

RGB = ("blue", "green", "red")
QUERIES = Path(__file__).parents[2] / "queries"
COVER_ONLY = {
    "rules": [QUERIES / name for name in ("cues", "evidence", "cover", "satellite_rgb")],
    "only_rules": True,
    "pack": "satellite_rgb",
}


def mapped(values, folder, pixel_m=30, **options):
    transform = Affine(pixel_m, 0, 500_000, 0, -pixel_m, 5_000_000)
    return obia.map(values, folder, bands=RGB, transform=transform, crs=CRS, **options)


def cover_of(folder):
    with rasterio.open(folder / "cover.tif") as raster:
        return raster.read(1)


def mean_of(project, expression):
    query = f"MATCH (r:Region) RETURN sum(r.area_m2 * {expression}) / sum(r.area_m2) AS mean"
    return project.query(query)["mean"][0]


def linear(values):
    return (1 + 254 * (values / 0.3).clip(0, 1)).astype(np.uint8)


def gamma(values):
    return (1 + 254 * (values / 0.4).clip(0, 1) ** (1 / 2.2)).astype(np.uint8)


def stretch(values):
    low, high = np.percentile(values, [0.5, 99.5], axis=(1, 2), keepdims=True)
    return (1 + 254 * ((values - low) / (high - low)).clip(0, 1)).astype(np.uint8)


def test_each_table_is_short_and_each_test_has_a_reason_and_a_weight():
    tables = cover_tables(shipped_rules("satellite_rgb"))
    assert len(tables) == 5
    for table in tables:
        assert 8 <= len(table.soft_tests) <= 20
        assert all(t.reason and t.number("weight", table.parameters) for t in table.soft_tests)


@pytest.mark.filterwarnings("ignore:The cover is doubtful")
def test_raleighs_visible_bands_agree_with_all_six_but_are_less_sure(demo_project, tmp_path):
    scene = open_scene(RALEIGH)
    block = scene.read(scene.grid.whole)
    values = np.where(block.valid, block.values[:3], np.nan)
    with (
        mapped(values, tmp_path, scene.grid.resolution_m) as project,
        obia.open(demo_project) as full,
    ):
        assert (cover_of(tmp_path) == cover_of(demo_project))[block.valid].mean() > 0.6
        assert 0.5 < mean_of(project, "r.confidence") < mean_of(full, "r.confidence")
        regions = project.query("MATCH (r:Region) RETURN r.cover AS cover, r.material AS material")
        assert "unknown" not in {*regions.cover, *regions.material}
        kinds = project.query("MATCH (f:Feature) RETURN DISTINCT f.kind AS kind").kind
        assert {"forest", "settlement"} <= {*kinds}


@pytest.mark.parametrize("code", [np.copy, linear, gamma, stretch])
def test_a_drawn_valley_keeps_its_cover_however_it_was_stored(code, tmp_path):
    land = valley()
    land.add("trees", box(-2400, -2400, 2400, -1600))
    painting = paint(land, Style(pixel_m=15, mixed=False, speckle=True))
    mapped(code(painting.values[:3]), tmp_path, 15, **COVER_ONLY).close()
    cover, truth = cover_of(tmp_path), painting.cover
    inside = {str(name): binary_erosion(truth == name) for name in np.unique(truth)}
    shares = {name: (cover[at] == COVER_CODES[name]).mean() for name, at in inside.items()}
    assert len(shares) == 5
    assert np.mean([*shares.values()]) > 0.8, shares


@pytest.mark.parametrize("code", [np.copy, linear])
def test_broad_white_is_doubted_and_warned_of(code, tmp_path):
    values = paint(valley(), Style()).values[:3, ::3, ::3].copy()
    values[:, 30:110, 30:130] = np.random.default_rng(0).normal(0.7, 0.01, (3, 80, 100))
    with pytest.warns(obia.ObiaWarning) as caught:
        project = mapped(code(values), tmp_path, **COVER_ONLY)
    with project:
        assert any("is_unfamiliar" in str(one.message) for one in caught)
        unsure = "CASE WHEN r.is_white AND r.confidence < 0.3 THEN 1.0 ELSE 0.0 END"
        assert mean_of(project, unsure) == pytest.approx(80 * 100 / 160**2, abs=0.02)


@pytest.mark.parametrize("ground", ["still_water", "trees", "sand"])
def test_a_true_colour_scene_of_one_cover_keeps_its_colour(ground):
    values = paint(Layout(1500, ground), Style(20)).values[:3].reshape(3, -1)
    gain, offset = estimate_scaling(linear(values).astype(float), RGB, stretched=False)
    found, true = gain * linear(values).mean(axis=1) + offset, values.mean(axis=1)
    assert np.diff(found) == pytest.approx(np.diff(true), abs=0.005)
    assert found == pytest.approx(true, abs=0.07)
