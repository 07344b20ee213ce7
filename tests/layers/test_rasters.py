"""Raster layers, and what adding, replacing and removing any layer does."""

import shutil
import warnings

import numpy as np
import pytest
import rasterio
from own_data import PARCELS, by_stripe, raster_of, write_raster
from rasterio.warp import Resampling, reproject
from runs import assert_same_map
from stripes import COVER, column, contents, where, write_rules, write_stripes

import obia
from obia import InputError, ObiaWarning
from obia.cli import main

PLAIN = {"gain": 1, "offset": 0, "only_rules": True}


def test_a_region_has_the_mean_deviation_and_range_of_its_known_pixels(stripes, tmp_path):
    heights = by_stripe(1, 2, 3, 4, 5, -9)
    heights[:6, :6], heights[:6, 6:12] = 3, -9
    stripes.add_layer("height", write_raster(tmp_path / "h.tif", heights, nodata=-9))
    assert column(stripes, "height") == [2, 2, 3, 4, 5, None]
    assert column(stripes, "height_sd") == [1, 0, 0, 0, 0, None]
    assert (column(stripes, "height_min")[0], column(stripes, "height_max")[0]) == (1, 3)
    owners = stripes.schema().set_index(["label", "property"]).owner
    assert owners["Region", "height_sd"] == "layer height"


def test_codes_on_a_coarser_grid_are_picked_and_never_blended(stripes, tmp_path):
    codes = np.tile(np.uint8([10, 10, 90, 90, 90, 10, 0, 0, 0]), (6, 1))
    path = write_raster(tmp_path / "old.tif", codes, pixel_m=20, nodata=0)
    stripes.add_layer("old", path, categorical=True)
    assert column(stripes, "old") == [10, 90, None, None, None, None]
    assert column(stripes, "old_share")[:3] == [pytest.approx(2 / 3)] * 2 + [None]


def test_any_number_is_a_value_but_for_two_usual_marks(stripes, tmp_path):
    path = write_raster(
        tmp_path / "a.tif", by_stripe(-20000, -9999, 1e25, np.inf, -3.4e38, 0, dtype=float)
    )
    stripes.add_layer("guessed", path)
    stripes.add_layer("told", path, nodata=0)
    assert column(stripes, "guessed") == [-20000, None, 1e25, None, None, 0]
    assert column(stripes, "told") == [-20000, -9999, 1e25, None, None, None]


def test_every_pixel_of_a_finer_raster_counts(stripes, tmp_path):
    fine = np.zeros((120, 360), "float32")
    fine[::10, ::10] = 100
    stripes.add_layer("posts", write_raster(tmp_path / "fine.tif", fine, pixel_m=1))
    assert column(stripes, "posts") == pytest.approx([1] * 6)


def test_a_band_an_array_and_a_scaled_file(stripes, tmp_path):
    path = write_raster(tmp_path / "two.tif", [by_stripe(*[1] * 6), by_stripe(*range(6))])
    with rasterio.open(path, "r+") as file:
        file.descriptions, file.scales = ("VV", "VH"), (1, 0.5)
    stripes.add_layer("radar", f"{path}:vh")
    stripes.add_layer("wet", by_stripe(1, 0, 0, 0, 0, 0, dtype=bool))
    assert column(stripes, "radar") == [0, 0.5, 1, 1.5, 2, 2.5]
    assert column(stripes, "wet") == [1, 0, 0, 0, 0, 0]


def test_means_on_a_real_scene_are_numpys_from_any_crs(shared_data, tmp_path):
    folder = shared_data / "scenes/raleigh_landsat7"
    with rasterio.open(folder / "dem.tif") as dem:
        heights, profile = dem.read(1, masked=True).astype(float), dem.profile
        west, south, east, north = rasterio.warp.transform_bounds(dem.crs, 4326, *dem.bounds)
        transform = rasterio.transform.from_bounds(west, south, east, north, 560, 460)
        profile |= {"crs": 4326, "transform": transform, "width": 560, "height": 460}
        with rasterio.open(tmp_path / "degrees.tif", "w", **profile) as file:
            reproject(rasterio.band(dem, 1), rasterio.band(file, 1), resampling=Resampling.bilinear)
    layers = {"h": folder / "dem.tif", "warped": tmp_path / "degrees.tif"}
    project = obia.map(folder / "image.tif", tmp_path / "out", layers=layers, only_rules=True)
    ids = raster_of(project, "regions")
    found = project.query(
        "MATCH (r:Region) RETURN r.h, r.h_sd, r.h_min, r.h_max, r.warped ORDER BY r.id"
    )
    for region in range(1, ids.max() + 1, 37):
        own = heights[ids == region]
        assert [*found.iloc[region - 1, :4]] == pytest.approx(
            [own.mean(), own.std(), own.min(), own.max()]
        )
    assert (found["r.warped"] - found["r.h"]).abs().mean() < 0.3


def test_a_dem_is_the_layer_elevation_whenever_it_comes(tmp_path):
    scene = write_stripes(tmp_path / "s.tif")
    dem = write_raster(tmp_path / "dem.tif", np.tile(np.arange(36, dtype="float32"), (12, 1)))
    options = PLAIN | {"levels": 1, "rules": write_rules(tmp_path / "rules", **COVER)}
    first = obia.map(scene, tmp_path / "a", dem=dem, **options)
    later = obia.map(scene, tmp_path / "b", **options)
    later.add_layer("elevation", dem)
    assert_same_map(first.path, later.path, any_order=True)
    assert (
        column(later, "elevation_m")
        == column(later, "elevation")
        == [2.5 + 6 * n for n in range(6)]
    )
    assert column(later, "slope_deg") == pytest.approx([np.degrees(np.arctan(0.1))] * 6)
    assert column(later, "elevation_m", "Patch")[1] == 11.5
    assert None not in column(later, "elevation_m", "Zone")
    later.remove_layer("elevation")
    assert_same_map(later.path, obia.map(scene, tmp_path / "c", **options).path, any_order=True)


def test_a_zones_elevation_is_the_mean_of_the_regions_that_have_one(tmp_path):
    dem = write_raster(tmp_path / "dem.tif", by_stripe(1, 1, 1, 9, np.nan, np.nan))
    scene = write_stripes(tmp_path / "s.tif")
    project = obia.map(scene, tmp_path / "out", dem=dem, levels=8, **PLAIN)
    assert column(project, "elevation_m") == [1, 1, 1, 9, None, None]
    assert (column(project, "pixels", "Zone")[-1], column(project, "elevation_m", "Zone")[-1]) == (
        432,
        3,
    )


def test_a_dem_leaves_a_name_to_the_rule_that_already_wrote_it(tmp_path):
    rules = write_rules(tmp_path / "r", own=where("value: elevation_max", extra=", 7.0 AS value"))
    dem = write_raster(tmp_path / "dem.tif", by_stripe(*range(6)))
    project = obia.map(
        write_stripes(tmp_path / "s.tif"), tmp_path / "o", dem=dem, rules=rules, **PLAIN
    )
    assert column(project, "elevation_max") == [7] * 6


def test_rules_follow_a_layer_as_it_comes_changes_and_goes(stripes, tmp_path):
    tall = where("class: trees; needs: height", "r.height > 3.0")
    stripes.rules(write_rules(tmp_path / "r", water=COVER["water"]))
    with pytest.warns(ObiaWarning, match="has no height"):
        stripes.rules(write_rules(tmp_path / "r2", tall=tall))
    before = shutil.copytree(stripes.path, tmp_path / "before")
    stripes.add_layer("height", write_raster(tmp_path / "a.tif", by_stripe(0, 9, 9, 0, 0, 0)))
    assert raster_of(stripes, "cover")[0, ::6].tolist() == [1, 2, 2, 9, 9, 9]
    other = write_raster(tmp_path / "b.tif", by_stripe(0, 0, 0, 0, 9, 0))
    stripes.add_layer("height", other, overwrite=True)
    assert raster_of(stripes, "cover")[0, ::6].tolist() == [1, 9, 9, 9, 2, 9]
    with pytest.warns(ObiaWarning, match="has no height"):
        stripes.remove_layer("height")
    assert_same_map(stripes.path, before, any_order=True)
    assert not (stripes.path / "layers/height.tif").exists()


def test_a_layer_that_a_rule_cannot_do_without_stays(stripes, tmp_path):
    stripes.add_layer("height", by_stripe(*range(6)))
    stripes.rules(write_rules(tmp_path / "r", tall=where("cue: is_tall", "r.height_max > 3.0")))
    before = contents(stripes.path)
    with pytest.raises(InputError, match="tall reads height_max, so the layer height must stay"):
        stripes.remove_layer("height")
    assert contents(stripes.path) == before


def test_a_copy_whose_source_is_gone_is_set_aside_not_lost(stripes, tmp_path):
    stripes.add_layer("height", write_raster(tmp_path / "h.tif", by_stripe(*range(6))))
    (tmp_path / "h.tif").unlink()
    with pytest.warns(ObiaWarning, match="layers.*set aside"):
        stripes.remove_layer("height")
    assert raster_of(stripes, "set_aside/1/height")[0, ::6].tolist() == [*range(6)]


def test_training_and_clustering_use_a_layer(demo_project, tmp_path):
    project = obia.open(shutil.copytree(demo_project, tmp_path / "out"))
    ids = raster_of(project, "regions")
    project.add_layer("height", np.where(ids % 50 == 0, np.nan, ids % 2 * 20.0 + ids % 7))
    project.train({"tall": range(1, 40, 2), "low": range(2, 40, 2)}, features="height,nir")
    project.cluster("trees", features="height", clusters=2)
    found = project.query(
        "MATCH (r:Region:Trees) WHERE r.height IS NOT NULL "
        "RETURN r.height > 10 AS tall, r.trained AS trained, r.subclass AS subclass"
    )
    assert (found.tall == (found.trained == "tall")).mean() > 0.99
    assert (found[found.subclass != "unknown"].groupby("subclass").tall.nunique() == 1).all()


ONES = by_stripe(*[1] * 6)


@pytest.mark.parametrize(
    ("name", "values", "profile", "options", "message"),
    [
        ("h", ONES, {"west": 600_000}, {}, "does not overlap the scene"),
        ("h", ONES, {"nodata": 1}, {}, "has no value anywhere on the scene"),
        ("h", ONES, {"crs": None}, {}, "has no coordinate system.*--crs"),
        ("h", [ONES, ONES], {}, {}, r"has 2 bands\. Give one, as in .*:1"),
        ("h", ONES / 2, {}, {"categorical": True}, "holds 0.5, and codes are whole"),
        ("NDVI", ONES, {}, {}, "would give regions ndvi, which regions already have"),
        ("swir1", ONES, {}, {}, "would give regions swir1, which is a measure"),
        ("cover", ONES, {}, {}, "would give regions cover"),
        ("row", ONES, {}, {}, "would give regions row_min"),
        ("kept", ONES, {}, {}, "already has a layer kept.*--overwrite"),
        ("Kept", ONES, {}, {}, "only by case"),
        ("kept_sd", ONES, {}, {}, "would give regions kept_sd"),
        ("../h", ONES, {}, {}, "is not a name"),
    ],
)
def test_a_faulty_layer_gets_one_message_and_changes_nothing(
    stripes, tmp_path, name, values, profile, options, message
):
    stripes.add_layer("kept", ONES)
    path, before = write_raster(tmp_path / "h.tif", values, **profile), contents(stripes.path)
    with warnings.catch_warnings(action="error"), pytest.raises(InputError, match=message):
        stripes.add_layer(name, path, **options)
    assert contents(stripes.path) == before


def test_a_faulty_layer_leaves_no_folder_behind(tmp_path):
    gaps = write_raster(tmp_path / "h.tif", ONES, nodata=1)
    with pytest.raises(InputError, match="no value anywhere"):
        obia.map(write_stripes(tmp_path / "s.tif"), tmp_path / "out", layers={"h": gaps}, **PLAIN)
    assert not (tmp_path / "out").exists()


def test_the_command_adds_lists_and_removes(stripes, tmp_path, capsys):
    out, path = str(stripes.path), write_raster(tmp_path / "a=b.tif", ONES, crs=None)
    PARCELS.to_file(tmp_path / "p.gpkg")
    assert main(["add", out, f"old={path}", "--categorical", "--crs", "EPSG:32632"]) == 0
    assert main(["add", out, f"parcel={tmp_path / 'p.gpkg'}"]) == 0
    assert main(["add", out, "--remove", "old"]) == main(["add", out]) == 0
    assert main(["add", out, "--remove", "old"]) == main(["add", out, "p.gpkg"]) == 1
    said = capsys.readouterr()
    listed = "parcel: 2 Parcel nodes, with OVERLAPS; regions have parcel_distance_m"
    assert said.out.splitlines() == [
        "old: regions have old, old_share",
        listed,
        "Removed old.",
        listed,
    ]
    assert "Its layers: parcel" in said.err and "should be NAME=FILE" in said.err
