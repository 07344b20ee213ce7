"""Which pack a scene gets, and what users can do about it."""

import numpy as np
import pytest
import rasterio
import suburb
from affine import Affine
from PIL import Image
from runs import raster

import obia
from obia.cli import main
from obia.model.packs import PACKS
from obia.reading import open_scene
from obia.rules.language.header import parse_rule
from obia.rules.language.packs import is_of, shipped_rules

RGB = ["red", "green", "blue"]
POND = "// cue: is_pond\nMATCH (r:Region {{scene: $scene}}) WHERE {} RETURN r.id AS id\n"


@pytest.mark.parametrize(
    ("pixel_m", "crs", "bands", "pack"),
    [
        (0.05, suburb.CRS, RGB, "fine_rgb"),
        (5, suburb.CRS, [*RGB, "nir"], "fine"),
        (1, suburb.CRS, ["nir", "red", "green"], "fine"),
        (6, suburb.CRS, [*RGB, "nir"], "satellite"),
        (10, suburb.CRS, RGB, "satellite_rgb"),
        (0.5, suburb.CRS, ["red"], "satellite"),
        (1, None, RGB, "fine_rgb"),
        (1, None, [*RGB, "nir"], "satellite"),
        (0.5, None, [*RGB, "nir"], "fine"),
        (30, None, RGB, "satellite_rgb"),
        (0.0003, None, [*RGB, "nir"], "satellite"),
    ],
)
@pytest.mark.filterwarnings("ignore")
def test_pixel_size_and_bands_decide(pixel_m, crs, bands, pack):
    values = np.random.default_rng(0).integers(20, 200, (len(bands), 30, 30), "uint8")
    transform = Affine(pixel_m, 0, 500_000, 0, -pixel_m, 5e6)
    assert obia.info(values, bands=bands, transform=transform, crs=crs)["pack"] == pack


def test_the_command_says_which_and_that_roads_were_not_traced(drawn, tmp_path, capsys):
    photo = raster_of(drawn.write(tmp_path / "a.tif", RGB))
    Image.fromarray(photo).save(tmp_path / "photo.png")
    args = ["map", str(tmp_path / "photo.png"), "-o", str(tmp_path / "out"), "--pixel-size", "0.5"]
    assert not main(args)
    said = capsys.readouterr().out
    for text in ("Pack: fine_rgb", "Roads: not traced", "Sun: 1", "building 8", "tree "):
        assert text in said
    assert "not traced" in (tmp_path / "out/report.html").read_text()
    with pytest.raises(obia.InputError, match="cannot change the pixel size"):
        obia.map(tmp_path / "photo.png", tmp_path / "out", pixel_size=1, overwrite=True, keep=True)


def raster_of(path):
    with rasterio.open(path) as file:
        return file.read().transpose(1, 2, 0)


@pytest.mark.filterwarnings("ignore")
def test_the_user_may_choose_and_the_project_keeps_the_choice(ortho, drawn, tmp_path):
    with obia.map(ortho, tmp_path / "out", pack="fine_rgb") as project:
        names = set(project.list_rules().name)
        assert "fine_rgb/tables/trees" in names and "fine/tables/trees" not in names
        project.rules(reset=True)
        assert set(project.list_rules().name) == names
    again = {"overwrite": True, "keep": True}
    assert obia.map(ortho, tmp_path / "out", **again).manifest["pack"] == "fine_rgb"
    with pytest.raises(obia.InputError, match="leave --keep out"):
        obia.map(ortho, tmp_path / "out", pack="fine", **again)
    with pytest.raises(obia.InputError, match="takes one of: satellite, "):
        obia.map(ortho, tmp_path / "other", pack="drone")
    with pytest.raises(obia.InputError, match="fine needs nir"):
        obia.map(drawn.write(tmp_path / "rgb.tif", RGB), tmp_path / "other", pack="fine")


@pytest.mark.filterwarnings("ignore:.*unlike those")
def test_a_program_that_builds_on_the_satellite_pack_keeps_it(tmp_path):
    scene, rule = suburb.paint(3.0).write(tmp_path / "a.tif"), tmp_path / "pond.cypher"
    rule.write_text(POND.format("r.cover = 'water' AND r.is_open_water"))
    for at, own in enumerate([{"rules": rule}, {"parameters": {"green_limit": 0.4}}]):
        with pytest.warns(obia.ObiaWarning, match="fine suits this scene, but satellite was used"):
            assert obia.map(scene, tmp_path / f"{at}", **own).manifest["pack"] == "satellite"
    rule.write_text(POND.format("r.cover = 'water' AND r.is_water"))
    own = {"rules": rule, "parameters": {"trees_prior": 0}}
    assert obia.map(scene, tmp_path / "out", **own).manifest["pack"] == "fine"


@pytest.mark.parametrize("pack", PACKS)
def test_every_pack_has_the_documented_names_of_the_first(pack):
    def names(one):
        rows = obia.schema(pack=one).query("not working")
        return set(zip(rows.label, rows.property, strict=True))

    assert names("satellite") <= names(pack)


def test_a_setting_of_the_satellite_pack_is_warned_of_and_not_refused(project):
    with pytest.warns(obia.ObiaWarning, match="green_limit has no effect.*uses fine"):
        project.rules(parameters={"green_limit": 0.4, "sun_azimuth_deg": 10})
    assert project.manifest["estimates"]["shadow_azimuth_deg"] == 190
    with pytest.raises(obia.RuleError, match="No rule has a parameter"):
        project.rules(parameters={"gren_limit": 0.4})


def test_a_pack_is_copied_checked_and_run_again(project, mapped, tmp_path):
    assert obia.copy_rules(tmp_path / "rules", pack="fine") == len(project.list_rules())
    file = tmp_path / "rules/fine/features/building.cypher"
    file.write_text(file.read_text().replace("area_m2 = 20", "area_m2 = 2000"))
    assert obia.check_rules(file, pack="fine") == 1
    project.rules(tmp_path / "rules")
    assert project.query("MATCH (b:Building) RETURN b").empty
    assert np.array_equal(raster(project.path / "cover.tif"), raster(mapped / "cover.tif"))
    with pytest.raises(obia.RuleError, match="is for the pack fine or fine_rgb"):
        obia.check_rules(file)
    assert "diameter_m" in set(obia.schema(pack="fine").property) - set(obia.schema().property)


def test_the_quick_look_at_headers_agrees_with_the_parser():
    every = shipped_rules(None)
    for pack in PACKS:
        own = [r for r in every if is_of(r, pack)]
        assert [r.name for r in shipped_rules(pack)] == [r.name for r in own if not r.of_two_dates]
    assert [r.name for r in shipped_rules(pack, change=True)] == [r.name for r in own]
    assert all(r.of_two_dates == r.name.startswith("change/") for r in every)
    prose = "// cue: a\n// pack: of wolves\nMATCH (r:Region) RETURN r.id AS id"
    assert parse_rule(prose, name="", file="").purpose == "pack: of wolves"


def test_a_layer_may_still_be_called_building(ortho, project, tmp_path):
    blocks = suburb.write_blocks(tmp_path / "blocks.gpkg")
    project.add_layer("building", blocks)
    for one in (project, obia.map(ortho, tmp_path / "new", layers={"building": blocks})):
        assert len(one.query("MATCH (b:Building) RETURN b")) == 2
        assert len(one.query("MATCH (b:Feature {kind: 'building'}) RETURN b")) == 8


def test_a_photo_has_one_curve_however_it_is_stored(drawn, tmp_path):
    values = np.random.default_rng(0).integers(1, 256, (3, 20, 20), "uint8")
    values[:, 9, 9:11] = 102, 204
    for stored in (values, values.astype("uint16") * 257, (values / 255).astype("float32")):
        scene = open_scene(drawn.save(tmp_path / "a.tif", stored, RGB))
        read = scene.read(scene.grid.whole).values
        assert scene.describe()["scaling"]["kind"] == "photo"
        # 0.5 * ((v + 0.1) / 1.1) ^ 2.2, for v of 0.4 and 0.8
        assert read[:, 9, 9:11] == pytest.approx(np.tile([0.0882, 0.3215], (3, 1)), abs=1e-4)


@pytest.mark.parametrize("nodata", [0, 255])
def test_one_band_at_a_photos_nodata_value_is_no_gap(nodata, drawn, tmp_path):
    values = np.random.default_rng(0).integers(1, 255, (3, 20, 20), "uint8")
    values[2, 5, 5] = values[:, 9, 9] = nodata
    scene = open_scene(drawn.save(tmp_path / "a.tif", values, RGB, nodata=nodata))
    assert np.argwhere(~scene.read(scene.grid.whole).valid).tolist() == [[9, 9]]
