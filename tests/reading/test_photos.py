"""Photos: their bands, and their size on the ground by --pixel-size."""

import json

import geopandas
import numpy as np
import pytest
import rasterio
from affine import Affine
from PIL import Image
from reading.ground import UTM, write
from stripes import write_rules

import obia
from obia.cli import main
from obia.errors import InputError, ObiaWarning
from obia.reading import open_scene

NOWHERE = {"crs": None, "transform": None}
AERIAL = {"transform": Affine(0.6, 0, 5e5, 0, -0.6, 5e6)}
#: Four fields of 40 x 60 pixels in all. The first, at the top left, is the reddest.
FIELDS = np.array([[1, 2], [3, 4]], np.uint8).repeat([10, 30], 0).repeat([20, 40], 1)
COLOURS = np.array([[220, 60, 40, 90], [50, 120, 60, 200], [30, 50, 110, 0], [120, 110, 100, 130]])
VALUES = (COLOURS.T[:, FIELDS - 1] + np.indices(FIELDS.shape).sum(axis=0) % 3).astype(np.uint8)
SCENE = "MATCH (s:Scene) RETURN s.crs AS crs, s.pixel_m AS pixel_m"
BY_FIELD = """// class: *
// scheme: mine
MATCH (r:Region) RETURN r.id AS id, 'field_' + toString(r.source_id) AS name"""

pytestmark = pytest.mark.filterwarnings("ignore::obia.errors.ObiaWarning")


def saved(path, values=VALUES[:3]):
    Image.fromarray(np.moveaxis(values, 0, -1)).save(path, quality=95)
    return path


def reddest(scene):
    values = scene.sample().values[:, 2, 2]
    return scene.bands[values.argmax()]


@pytest.mark.parametrize(
    "make",
    [
        lambda folder: saved(folder / "a.jpg"),
        lambda folder: saved(folder / "a.png"),
        lambda folder: saved(folder / "a.png", np.vstack([VALUES[:3], VALUES[:1] | 255])),
        lambda folder: write(folder / "a.tif", VALUES[:3], None, **AERIAL),
        lambda folder: write(folder / "a.tif", VALUES[:3], None, photometric="minisblack"),
        lambda folder: VALUES[:3],
    ],
)
def test_three_bands_of_bytes_are_red_green_and_blue(make, tmp_path):
    with pytest.warns(ObiaWarning, match="photo"):
        scene = open_scene(make(tmp_path))
    assert scene.bands == ("blue", "green", "red")
    assert reddest(scene) == "red"


@pytest.mark.parametrize("alpha", ["yes", "unspecified"])
def test_the_fourth_band_of_an_aerial_photo_is_near_infrared(alpha, tmp_path):
    path = write(tmp_path / "a.tif", VALUES, None, photometric="rgb", alpha=alpha, **AERIAL)
    with pytest.warns(ObiaWarning, match="red, green, blue, nir"):
        scene = open_scene(path)
    assert scene.bands == ("blue", "green", "red", "nir")
    assert scene.sample().valid.all()


def test_a_pixel_size_replaces_the_warning_with_a_note(tmp_path, capsys):
    path = saved(tmp_path / "a.png")
    plain = obia.info(path)
    assert plain["pixel_size"] is None
    assert any("--pixel-size" in warning for warning in plain["warnings"])
    assert main(["info", str(path), "--pixel-size", "0.25", "--format", "json"]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert (facts["pixel_size"], facts["pixel_m"]) == (0.25, 0.25)
    assert not any("georef" in text or "CRS" in text for text in facts["warnings"])
    assert "0.25 m" in " ".join(facts["notes"])


@pytest.mark.parametrize(
    ("placing", "options", "message"),
    [
        *((NOWHERE, {"pixel_size": size}, "pixel.size") for size in (0, -1, np.inf, np.nan)),
        ({}, {}, "has its own"),
        ({"crs": None}, {}, "has its own"),
        (NOWHERE, AERIAL, "not both"),
        (NOWHERE, {"crs": UTM}, "not both"),
    ],
)
def test_a_pixel_size_that_cannot_apply_is_refused(placing, options, message, tmp_path):
    path = write(tmp_path / "a.tif", VALUES[:3], None, **placing)
    with pytest.raises(InputError, match=message):
        obia.info(path, **{"pixel_size": 0.3} | options)


@pytest.mark.parametrize("size", [0.25, 1])
def test_sizes_are_metres_and_everything_lies_the_same_way_up(size, tmp_path):
    path, out = saved(tmp_path / "a.png"), tmp_path / "out"
    fields = write(tmp_path / "fields.tif", FIELDS, None, **NOWHERE)
    own = {"segments": fields, "layers": {"field": fields}, "dem": fields, "pack": "satellite_rgb"}
    with obia.map(path, out, pixel_size=size, **own) as project:
        assert project.manifest["estimates"]["metre"] == 1
        assert project.query(SCENE).values.tolist() == [["local", size]]
        regions = geopandas.read_file(project.export(tmp_path / "a.gpkg", layer="regions"))
        regions = regions.sort_values("source_id")
        assert list(regions.area_m2 / size**2) == list(regions.pixels) == [200, 400, 600, 1200]
        assert list(regions.field) == [1, 2, 3, 4]
        assert list(regions.elevation_m) == pytest.approx([1, 2, 3, 4], abs=0.2)
        assert regions.geometry.iloc[0].bounds == (0, -10 * size, 20 * size, 0)

        axes = project.plot()
        assert axes.get_ylim() == (-40 * size, 0)
        assert axes.artists[-1].txt_label.get_text().endswith(" m")

        project.rules(write_rules(tmp_path / "rules", by_field=BY_FIELD))
        names = {code: f"field_{code}" for code in range(1, 5)}
        assert (
            project.assess(fields, mapping=names, scheme="mine", save=False)["overall_accuracy"]
            == 1
        )
    for name in "cover.tif", "regions.tif", "preview.tif":
        with rasterio.open(out / name) as raster:
            assert raster.transform == Affine.scale(size, -size)
    assert "sizes are in pixels" not in (out / "report.html").read_text(encoding="utf-8")

    with pytest.warns(ObiaWarning, match="does not keep"):
        obia.map(path, out, overwrite=True, keep=True).close()


def test_a_layer_lines_up_with_a_part_of_the_photo(tmp_path):
    fields = write(tmp_path / "fields.tif", FIELDS, None, **NOWHERE)
    options = {"bbox": (15, -20, 30, -10), "layers": {"field": fields}, "only_rules": True}
    with obia.map(VALUES[:3], tmp_path / "out", pixel_size=0.5, **options) as project:
        assert set(project.query("MATCH (r:Region) RETURN r.field AS field").field) == {4}
