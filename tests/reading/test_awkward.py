"""Awkward scenes, followed from the file to the project."""

import json
import os
import shutil
import subprocess
import sys

import numpy as np
import pytest
import rasterio
import shapely
from affine import Affine
from pyproj import Transformer
from reading.forms import FORMS, MARKS, present
from reading.ground import BANDS, SIDE, TRANSFORM, integers, write

import obia
from obia.cli import main
from obia.cover import COVER_CODES
from obia.errors import InputError, ObiaWarning
from obia.grid import compose

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

WATER, LEAF = (300, 400, 250, 150, 80, 50), (300, 550, 300, 3500, 1600, 700)


def rasters(project):
    with (
        rasterio.open(project.path / "regions.tif") as regions,
        rasterio.open(project.path / "cover.tif") as cover,
    ):
        return np.stack([regions.read(1), cover.read(1)])


def regions(project, *names):
    columns = ", ".join(f"r.{name} AS {name}" for name in ("id", *names))
    return project.query(f"MATCH (r:Region) RETURN {columns} ORDER BY id")


def painted(picture, *spectra):
    return np.array(spectra, "uint16")[picture].transpose(2, 0, 1)


@pytest.fixture
def mapped(tmp_path):
    opened = []

    def run(source, **options):
        opened.append(obia.map(source, tmp_path / f"out{len(opened)}", **options))
        return opened[-1]

    yield run
    for project in opened:
        project.close()


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clean")
    with obia.map(write(folder / "scene.tif", integers()), folder / "out") as project:
        expected = rasters(project)
    assert len(np.unique(expected[1])) >= 3
    return expected


# test_forms.py shows that every form gives the same pixels; these are one of each kind.
@pytest.mark.parametrize(
    ("form", "assumed"),
    [
        ("float32", "reflectance"),
        ("x1000", "reflectance_x1000"),
        ("x10000 plus 1000", "reflectance_x10000_offset"),
        ("shuffled", "reflectance_x10000"),
        ("impossible nodata", "reflectance_x10000"),
    ],
)
def test_a_form_gives_the_same_regions_and_cover(form, assumed, clean, mapped, tmp_path):
    project = mapped(FORMS[form](tmp_path / "scene.tif"))
    np.testing.assert_array_equal(rasters(project), clean)
    record = json.loads((project.path / "project.json").read_text(encoding="utf-8"))
    assert record["source"]["scaling"]["kind"] == assumed


def test_a_frame_and_stripes_hold_no_region_whichever_their_mark(mapped, tmp_path):
    first, second = (
        rasters(mapped(MARKS[mark](tmp_path / f"{at}.tif")))
        for at, mark in enumerate(["0 untagged", "nan, one band"])
    )
    np.testing.assert_array_equal(first != 0, [present()] * 2)
    np.testing.assert_array_equal(second, first)


def test_a_frame_of_zeros_leaves_the_cover_inside_it(clean, mapped, tmp_path):
    framed = np.pad(integers(), ((0, 0), (7, 20), (13, 2)))
    transform = compose(TRANSFORM, Affine.translation(-13, -7))
    found = rasters(mapped(write(tmp_path / "a.tif", framed, transform=transform)))
    np.testing.assert_array_equal(found > 0, [framed[0] > 0] * 2)
    # Ties between merges are settled by a pixel's place, which the frame has moved.
    assert np.mean(found[1, 7:-20, 13:-2] == clean[1]) > 0.9


@pytest.mark.parametrize("case", ["one valid pixel", "one row", "flat"])
def test_the_least_of_scenes_is_one_region(case, mapped, tmp_path):
    picture = {
        "one valid pixel": np.pad([[1]], 4),
        "one row": np.ones((1, 40), int),
        "flat": np.ones((30, 30), int),
    }[case]
    project = mapped(write(tmp_path / "a.tif", painted(picture, (0,) * 6, LEAF)))
    (region,) = regions(project, "area_m2", "cover").itertuples()
    assert region.area_m2 == 900 * picture.sum()
    assert region.cover in ("trees", "low_vegetation")


def test_a_scene_of_nodata_leaves_no_project(tmp_path):
    with pytest.raises(InputError, match="no valid pixels"):
        obia.map(write(tmp_path / "a.tif", 0 * integers(), nodata=0), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_landsat_level_2_integers_give_the_true_ndvi(mapped, tmp_path):
    for number, value in {3: 9500, 4: 9091, 5: 21818}.items():
        name = f"LC08_L2SP_016035_20230412_20230414_02_T1_SR_B{number}.TIF"
        write(tmp_path / "in" / name, np.full((5, 5), value, "uint16"), None)
    found = regions(mapped(tmp_path / "in", only_rules=True), "ndvi")
    assert found.ndvi.tolist() == pytest.approx([0.35 / 0.45], abs=1e-3)


@pytest.mark.parametrize(("offset", "first"), [(0.0, -0.5), (-0.15, -1.0)])
def test_extreme_values_give_a_bounded_index(offset, first, mapped, tmp_path):
    spectra = [(900, 3000, 1000), (900, 40000, 40000), (900, 1, 1), (900, 300, 60000)]
    values = painted(np.arange(4).repeat(6)[None].repeat(6, axis=0), *spectra)
    path = write(tmp_path / "a.tif", values, BANDS[1:4])
    ndvi = regions(mapped(path, gain=0.00004, offset=offset * 0.4, only_rules=True), "ndvi").ndvi
    assert ndvi[0] == pytest.approx(first)
    assert ndvi[1] == 0
    assert ndvi.abs().max() <= 1


@pytest.mark.parametrize("bands", [slice(1, 4), slice(0, 4)])
def test_three_or_four_bands_are_mapped_and_the_report_lists_what_lacked(
    bands, clean, mapped, tmp_path
):
    project = mapped(write(tmp_path / "a.tif", integers()[bands], BANDS[bands]))
    cover, water = rasters(project)[1], clean[1] == COVER_CODES["water"]
    assert np.mean(cover[water] == COVER_CODES["water"]) > 0.7
    assert np.mean(cover == COVER_CODES["unknown"]) < 0.05
    skipped = [rule for rule in project.manifest["rules"] if "swir" in str(rule.get("skipped"))]
    report = (project.path / "report.html").read_text(encoding="utf-8")
    assert skipped
    assert all(rule["name"] in report for rule in skipped)


def test_one_band_gets_a_graph_and_a_word_on_its_cover(tmp_path, capsys):
    path = write(tmp_path / "a.tif", integers(600)[[3]].clip(1, 255).astype("uint8"), None)
    assert main(["map", str(path), "-o", str(tmp_path / "out")]) == 0
    assert "near infrared" in capsys.readouterr().err.lower().replace("-", " ")
    with obia.open(tmp_path / "out") as project:
        assert set(regions(project, "cover").cover) == {"unknown"}
        assert project.query("MATCH (:Region)-[t:TOUCHES]->() RETURN count(t) AS n").n[0] > 10


@pytest.mark.parametrize(
    ("crs", "lon", "lat", "step"),
    [
        ("EPSG:4326", 10.0, 60.0, (0.0004, 0.0002)),
        ("EPSG:2264", -78.7, 35.8, (70.0, 70.0)),
        ("EPSG:3857", 10.0, 60.0, (40.0, 40.0)),
        ("EPSG:32632", 10.0, 60.0, (10.0, 20.0)),
        ("EPSG:32632", 10.0, 60.0, (20.0, -20.0)),
    ],
)
def test_a_lake_of_one_radius_has_one_area_on_any_grid(crs, lon, lat, step, mapped, tmp_path):
    x, y = Transformer.from_crs(4326, crs, always_xy=True).transform(lon, lat)
    rows, cols = np.indices((140, 140)) - 69.5
    local = Transformer.from_crs(crs, f"+proj=aeqd +lon_0={lon} +lat_0={lat}", always_xy=True)
    lake = np.hypot(*local.transform(x + cols * step[0], y - rows * step[1])) < 600
    transform = Affine(step[0], 0, x - 70 * step[0], 0, -step[1], y + 70 * step[1])
    path = write(tmp_path / "a.tif", painted(lake * 1, LEAF, WATER), crs=crs, transform=transform)
    found = regions(mapped(path, only_rules=True), "area_m2", "ndvi")
    assert found.area_m2[found.ndvi < 0].sum() == pytest.approx(np.pi * 600**2, rel=0.01)


def test_without_georeferencing_sizes_are_in_pixels(mapped, tmp_path):
    path = write(tmp_path / "a.tif", integers(), crs=None, transform=None)
    with pytest.warns(ObiaWarning, match="sizes are in pixels"):
        found = regions(mapped(path), "area_m2", "cover")
    assert found.area_m2.sum() == SIDE**2
    assert found.cover.nunique() >= 3


def test_no_region_is_below_the_minimum_size_but_islands(mapped, tmp_path):
    values = np.random.default_rng(0).integers(200, 4000, (6, 40, 40)).astype("uint16")
    values[:, :3, 2], values[:, 2, :3] = 0, 0
    project = mapped(write(tmp_path / "a.tif", values), min_size=9, only_rules=True)
    island, *others = regions(project, "pixels").pixels
    assert island == 4
    assert min(others) >= 9


def test_an_awkward_path_and_a_read_only_project(clean, tmp_path):
    scene = FORMS["awkward path"](tmp_path / "scene.tif")
    aoi = scene.with_name("all.geojson")
    aoi.write_text(shapely.to_geojson(shapely.box(-81, 35, -79, 37)))
    with obia.map(scene, scene.parent / "l'été; 100%", aoi=aoi) as project:
        np.testing.assert_array_equal(rasters(project), clean)
    shutil.rmtree(project.path / ".obia")
    paths = [project.path, *project.path.rglob("*")]
    for path in paths:
        path.chmod(0o555)
    # Permissions do not bind root, unless it gives up the capability that overrides them.
    bound = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    query = ["query", project.path, "MATCH (r:Region) RETURN count(r) AS n", "--format", "json"]
    answer = subprocess.check_output([*bound, sys.executable, "-P", "-m", "obia.cli", *query])
    assert json.loads(answer) == [{"n": clean[0].max()}]
    assert not (project.path / ".obia").exists()
    for path in paths:
        path.chmod(0o755)
