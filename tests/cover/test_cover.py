"""The cover pack on ground whose cover is known: drawn, and real with labels."""

import shutil
from pathlib import Path

import numpy as np
import pytest
import rasterio
from affine import Affine
from landscapes import BANDS, CRS, SURFACES, Layout, Style, paint, valley
from scipy.ndimage import binary_erosion
from shapely import box

import obia
from obia.cover import COVER_CODES

PACK = [Path(__file__).parents[2] / "queries" / name for name in ("cues", "evidence", "cover")]
SNOW = (0.85, 0.86, 0.84, 0.72, 0.06, 0.05)


def cover_of(values, folder, bands=BANDS, pixel_m=30, **options):
    place = {"transform": Affine(pixel_m, 0, 500_000, 0, -pixel_m, 5_000_000), "crs": CRS}
    obia.map(values, folder, bands=bands, rules=PACK, only_rules=True, **place, **options)
    with rasterio.open(folder / "cover.tif") as raster:
        return raster.read(1)


def found(cover, truth):
    """The share of each class that the map gets right, away from its edges."""
    inside = {str(name): binary_erosion(truth == name) for name in np.unique(truth)}
    return {name: (cover[at] == COVER_CODES[name]).mean() for name, at in inside.items()}


def haze(values):
    scattered = np.reshape([0.07, 0.045, 0.03, 0.015, 0.003, 0.001], (6, 1, 1))
    return values * (1 - 2 * scattered) + scattered


def counts(values):
    gains = np.reshape([650, 560, 600, 330, 450, 480], (6, 1, 1))
    return (haze(values) * gains + 5).clip(1, 255).astype(np.uint8)


def stretch(values):
    low, high = np.percentile(values[:4], [0.5, 99.5], axis=(1, 2), keepdims=True)
    return (1 + 254 * ((values[:4] - low) / (high - low)).clip(0, 1)).astype(np.uint8)


@pytest.mark.parametrize(
    "spoil",
    [np.copy, haze, lambda v: 0.8 * v, lambda v: 1.25 * v, lambda v: v[:4], counts, stretch],
    ids=["clear", "haze", "dim", "bright", "no SWIR", "raw counts", "8-bit stretch"],
)
def test_a_drawn_valley_keeps_its_cover_however_it_was_recorded(spoil, tmp_path):
    land = valley()
    land.add("trees", box(-2400, -2400, 2400, -1600))
    painting = paint(land, Style(pixel_m=30, mixed=False))
    values = spoil(painting.values)
    shares = found(cover_of(values, tmp_path, BANDS[: len(values)]), painting.cover)
    assert len(shares) == 5
    assert min(shares.values()) > 0.9, shares


# Paving with nothing dark beside it cannot be told from soil under haze.
@pytest.mark.parametrize("ground", [name for name in SURFACES if SURFACES[name][0] != "built_up"])
def test_a_scene_of_one_surface_gets_no_other(ground, tmp_path):
    painting = paint(Layout(side_m=1500, ground=ground), Style(pixel_m=30))
    cover = cover_of(painting.values, tmp_path, gain=1, offset=0)
    assert np.unique(cover).tolist() == [COVER_CODES[SURFACES[ground][0]]]


def test_a_cloud_and_its_shadow_are_found_but_white_roofs_and_sand_are_not_cloud(tmp_path):
    land = Layout(side_m=3000)
    land.add("sand", box(-1400, -1400, -400, -700))
    values = paint(land, Style(mixed=False)).values
    values[:, 230:245, 200:225] = np.reshape([0.55, 0.56, 0.57, 0.58, 0.5, 0.45], (6, 1, 1))
    clear = cover_of(values, tmp_path / "clear", pixel_m=10)
    assert (clear[237, 210], clear[255, 60]) == (COVER_CODES["built_up"], COVER_CODES["bare"])
    assert clear.max() == COVER_CODES["built_up"]

    rows, cols = np.indices(clear.shape)
    thickness = (1.3 - np.hypot(rows - 80, cols - 200) / 40).clip(0, 1)
    shade = np.hypot(rows - 60, cols - 80) < 35
    values[:, shade] *= 0.35
    values += thickness * (np.reshape([0.7, 0.7, 0.7, 0.72, 0.55, 0.4], (6, 1, 1)) - values)
    cloudy = cover_of(values, tmp_path / "cloudy", pixel_m=10)
    assert (cloudy[thickness > 0.3] == COVER_CODES["cloud"]).all()
    assert (cloudy[shade] == COVER_CODES["shadow"]).all()
    assert cloudy[255, 60] == COVER_CODES["bare"]


def test_a_cloud_that_saturates_the_blue_band_does_not_hide_the_haze(tmp_path):
    values = haze(paint(Layout(side_m=3000, ground="trees"), Style(pixel_m=30)).values)
    values[:, :30, :30] = np.reshape([0.39, 0.75, 0.7, 0.8, 0.5, 0.45], (6, 1, 1))
    cover_of(values, tmp_path, gain=1, offset=0)
    with obia.open(tmp_path) as project:
        assert project.manifest["estimates"]["haze_blue"] == pytest.approx(0.07, abs=0.015)


def test_snow_is_neither_cloud_nor_water(tmp_path):
    values = paint(Layout(side_m=1800, ground="trees"), Style(pixel_m=30)).values
    light = np.linspace(0.3, 1, 60)
    values[:, :30] = np.reshape(SNOW, (6, 1, 1)) * light
    cover = cover_of(values, tmp_path, gain=1, offset=0)
    assert (cover[:30] == COVER_CODES["snow"]).all()
    assert (cover[30:] == COVER_CODES["trees"]).mean() > 0.99


def test_explain_gives_the_tests_behind_a_lead_and_a_setting_that_undoes_it(demo_project, tmp_path):
    with obia.open(demo_project) as project:
        regions = project.query(
            "MATCH (r:Region) WHERE r.cover_rule = 'cover/' + r.cover AND r.cover_score > 60 "
            "AND r.cover_score < 95 "
            "RETURN r.cover AS cover, min(r.id) AS id ORDER BY cover"
        )
        decisions = {int(i): project.explain(i).decisions[0] for i in regions.id}
    assert len(decisions) == 5
    for decision in decisions.values():
        assert sum(check.part for check in decision.evidence) == pytest.approx(decision.lead)
        # The score is the winner's share of the odds, of which the runner-up has most of the rest.
        assert np.log(decision.score / (100 - decision.score)) <= decision.lead + 1e-6
        assert all(check.reason and check.setting for check in decision.evidence)
    with obia.open(shutil.copytree(demo_project, tmp_path / "out")) as project:
        for region, decision in list(decisions.items())[:2]:
            project.rules(parameters=dict([decision.changes[0].split("=")]), reset=True)
            assert project.explain(region).decisions[0].result != decision.result


def test_a_plain_rule_says_which_limit_to_move(tmp_path):
    values = paint(Layout(side_m=1800, ground="trees"), Style(pixel_m=30)).values
    values[:, :30] = np.reshape(SNOW, (6, 1, 1))
    cover_of(values, tmp_path, gain=1, offset=0)
    with obia.open(tmp_path) as project:
        snow = project.explain(1).decisions[0]
        assert (snow.result, snow.changes) == ("snow", ["snow_least_green=0.877"])
        project.rules(parameters=dict([snow.changes[0].split("=")]))
        assert project.explain(1).decisions[0].result != "snow"


def test_snow_is_found_without_swir_and_cloud_over_woods_is_still_cloud(tmp_path):
    for ground, white, name in (
        ("ploughed", SNOW, "snow"),
        ("trees", (0.7, 0.7, 0.7, 0.76), "cloud"),
    ):
        values = paint(Layout(side_m=3000, ground=ground), Style(pixel_m=30)).values[:4]
        values[:, :40] = np.reshape(white[:4], (4, 1, 1)) * np.repeat([0.6, 0.8, 1, 0.7], 25)
        cover = cover_of(values, tmp_path / name, BANDS[:4], gain=1, offset=0)
        assert (cover[:40] == COVER_CODES[name]).all()
        assert (cover[45:] == COVER_CODES[SURFACES[ground][0]]).mean() > 0.99


def test_the_black_core_of_a_cloud_shadow_is_not_water_and_a_lake_beside_it_is(tmp_path):
    land = Layout(side_m=3000)
    land.add("still_water", box(-1200, -1300, -400, -700))
    values = paint(land, Style(mixed=False)).values
    rows, cols = np.indices(values.shape[1:])
    thickness = (1.3 - np.hypot(rows - 80, cols - 200) / 40).clip(0, 1)
    away = np.hypot(rows - 60, cols - 80)
    values[:, away < 35] *= 0.35
    values[:, away < 20] = np.reshape([0.03, 0.03, 0.02, 0.02, 0.01, 0.005], (6, 1))
    values += thickness * (np.reshape([0.7, 0.7, 0.7, 0.72, 0.55, 0.4], (6, 1, 1)) - values)
    cover = cover_of(values, tmp_path, pixel_m=10)
    assert (cover[away < 35] == COVER_CODES["shadow"]).all()
    assert (cover[225:275, 35:105] == COVER_CODES["water"]).all()


def test_water_does_not_stand_on_a_steep_slope(tmp_path):
    painting = paint(Layout(side_m=1500, ground="still_water"), Style(pixel_m=30))
    heights = np.maximum(np.arange(50) - 25, 0) * np.full((1, 50, 1), 20, np.float32)
    with rasterio.open(
        tmp_path / "dem.tif", "w", "GTiff", 50, 50, 1, CRS, painting.transform, "float32"
    ) as raster:
        raster.write(heights)
    painting.values[:, :, 25:] *= 1.6
    scene = painting.write(tmp_path / "scene.tif")
    options = {"rules": PACK, "only_rules": True, "gain": 1, "offset": 0, "scale": 5}
    project = obia.map(scene, tmp_path / "out", dem=tmp_path / "dem.tif", **options)
    found = project.query("MATCH (r:Region) RETURN r.slope_deg AS slope, r.cover AS cover")
    assert set(found.cover[found.slope < 5]) == {"water"}
    assert (found.slope > 30).any()
    assert "water" not in set(found.cover[found.slope > 30])


def test_a_scene_unlike_the_fitted_ones_is_warned_of_and_an_ordinary_one_is_not(tmp_path, recwarn):
    values = paint(valley(), Style(pixel_m=30)).values
    cover_of(values, tmp_path / "plain")
    assert not recwarn.list
    with pytest.warns(obia.ObiaWarning, match=r"100% of the scene is unlike .* Check \w+ \(100%"):
        cover_of(values, tmp_path / "fine", pixel_m=2)
    with pytest.warns(obia.ObiaWarning, match="of the scene is unlike"):
        cover_of(values[[0, 1, 3, 2, 4, 5]], tmp_path / "swapped", gain=1, offset=0)
    with obia.open(tmp_path / "plain") as project:
        with pytest.warns(obia.ObiaWarning, match="doubtful on 100% .* Check low_vegetation"):
            project.rules(parameters={"doubtful_confidence": 2})
        assert "The cover is doubtful" in (project.path / "report.html").read_text()


def test_the_core_scenes_reach_the_target(shared_data, tmp_path):
    scores = []
    for name in "aberystwyth", "chiapas", "raleigh", "slovenia", "trombetas", "tucurui":
        (folder,) = (shared_data / "scenes").glob(f"{name}*")
        obia.map(folder / "image.tif", tmp_path / name, rules=PACK, only_rules=True)
        labels = max(folder.glob("reference*.tif"), key=lambda path: len(path.name))
        with rasterio.open(labels) as a, rasterio.open(tmp_path / name / "cover.tif") as b:
            truth, cover = a.read(1), b.read(1)
        scored = [code for code in range(1, 6) if (truth == code).sum() >= 8]
        scores.append(np.mean([(cover[truth == code] == code).mean() for code in scored]))
        assert name != "slovenia" or COVER_CODES["water"] not in cover
    assert np.mean(scores) >= 0.80


def test_bare_mountains_have_no_towns_and_dry_cities_do(shared_data, tmp_path):
    def shares(name):
        (folder,) = (shared_data / "model_labelled").glob(f"{name}*")
        project = obia.map(folder / "image.tif", tmp_path / name, rules=PACK, only_rules=True)
        areas = project.query("MATCH (r:Region) RETURN r.cover AS c, sum(r.area_m2) AS area")
        return dict(zip(areas.c, areas.area / areas.area.sum(), strict=True))

    for name in "greenland", "everest":
        found = shares(name)
        assert found["snow"] + found["bare"] > 0.95, name
    assert shares("abu_dhabi")["built_up"] > 0.2
