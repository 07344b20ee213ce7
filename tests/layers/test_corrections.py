"""Corrections, and mapping again with all that the user has put into a project."""

import json
import shutil
import warnings

import geopandas
import numpy as np
import pytest
from own_data import PARCELS, box, by_stripe, frame, line, lonlat, point, raster_of, write_raster
from runs import assert_same_map
from stripes import COVER, column, contents, where, write_rules, write_stripes

import obia
from obia import InputError, ObiaWarning
from obia.cli import main
from obia.sample import RALEIGH

PLAIN = {"gain": 1, "offset": 0}
LAKE = (-78.7120, 35.7599)


@pytest.fixture
def farm(stripes, tmp_path):
    stripes.rules(write_rules(tmp_path / "cover", **COVER))
    return stripes


def codes(project):
    return raster_of(project, "cover")[0, ::6].tolist()


def test_a_point_corrects_its_region_and_a_polygon_those_mostly_within(farm):
    assert codes(farm) == [1, 2, 2, 4, 2, 4]
    places = frame(point(5, 5), box(90, 0, 211, 120), cover=["Built-up", "water"])
    assert farm.correct(places.to_crs(4326)) == 3
    assert codes(farm) == [5, 2, 1, 1, 2, 4]
    assert column(farm, "correction") == [1, None, 1, 1, None, None]
    assert column(farm, "cover", "Patch") == ["built_up", "trees", "water", "trees", "bare"]
    assert "A person made correction 1" in repr(farm.explain(3))
    assert "A person corrected the cover of 3 regions" in (farm.path / "report.html").read_text()


def test_the_later_decides_and_undoing_brings_back_the_earlier(farm, tmp_path):
    before = shutil.copytree(farm.path, tmp_path / "before")
    farm.correct(query="MATCH (p:Patch:Trees) RETURN p", to="grass")
    farm.correct(at=lonlat(65, 5), to="snow")
    farm.correct(at=lonlat(5, 5), to="4")
    assert codes(farm) == [4, 6, 3, 4, 3, 4]
    listed = farm.corrections()[["number", "cover", "shape", "regions"]].to_numpy().tolist()
    assert listed == [
        [1, "low_vegetation", "polygon", 2],
        [2, "snow", "point", 1],
        [3, "bare", "point", 1],
    ]
    assert farm.correct(undo=2) == farm.correct(undo=True) == 1
    assert codes(farm) == [1, 3, 3, 4, 3, 4]
    farm.correct(undo=True)
    assert_same_map(farm.path, before, any_order=True)
    assert contents(farm.path).keys() == contents(before).keys() and farm.corrections().empty


def test_within_one_file_a_point_outranks_a_polygon_and_a_small_one_a_large(farm):
    shapes = point(5, 5), box(0, 0, 120, 120), box(0, 0, 180, 120)
    with pytest.warns(ObiaWarning, match="several classes: 2"):
        farm.correct(frame(*shapes, cover=["snow", "cloud", "shadow"]))
    assert codes(farm)[:3] == [6, 7, 8]


def test_they_outrank_any_later_rule_and_change_no_neighbour(farm, tmp_path):
    farm.correct(at=lonlat(200, 5), to="water")
    rules = {
        "shore": """// class: snow
MATCH (r:Region)-[:TOUCHES]-(:Region {cover: 'water'}) RETURN DISTINCT r.id AS id""",
        "all": where("class: cloud", "r.cover = 'bare'"),
        "late": """// class: shadow
MATCH (r:Region)-[:PART_OF]->(p:Patch) WHERE r.id IN [1, 4] RETURN r.id AS id""",
    }
    farm.rules(write_rules(tmp_path / "more", **rules))
    assert codes(farm) == [8, 6, 2, 1, 2, 7]
    assert column(farm, "cover", "Patch") == ["shadow", "snow", "trees", "water", "trees", "cloud"]


def test_on_a_real_scene_they_reach_features_and_hold_at_another_scale(demo_project, tmp_path):
    project = obia.open(shutil.copytree(demo_project, tmp_path / "out"))
    before, lake = raster_of(project, "cover"), project.explain(at=LAKE).id
    query = f"MATCH (:Region {{id: {lake}}})-[:PART_OF]->(f:Lake) RETURN f"
    outline = project.query(query, geometry=True).geometry[0]
    project.correct(query=query, to="trees")
    corrected = np.append(
        False, project.query("MATCH (r:Region) RETURN r.correction AS n ORDER BY r.id").n == 1
    )
    ground = corrected[raster_of(project, "regions")]
    assert np.array_equal(raster_of(project, "cover"), np.where(ground, 2, before))
    assert project.query(query).empty
    found = project.query(
        "MATCH (r:Region {correction: 1}) RETURN DISTINCT r.confidence AS c, r.material AS m"
    )
    assert {*found.c} == {1} and not found.m.str.contains("water").any()
    patches = geopandas.read_file(project.path / "map.gpkg", layer="patches")
    assert patches[patches.contains(outline.representative_point())].cover.tolist() == ["trees"]
    for scale in (10, 35):
        again = obia.map(RALEIGH, project.path, overwrite=True, keep=True, scale=scale)
        assert (raster_of(again, "cover")[ground] == 2).mean() > 0.9
        assert "person" in repr(again.explain(at=LAKE))


def test_keep_maps_again_with_all_that_was_put_in_and_needs_no_source(tmp_path):
    scene, out, own = write_stripes(tmp_path / "s.tif"), tmp_path / "out", tmp_path / "own"
    tall = where("cue: is_tall; param least_m = 1.0", "r.height > $least_m")
    write_rules(own, **COVER, tall=tall)
    PARCELS.to_file(own / "p.gpkg")
    heights = write_raster(own / "h.tif", by_stripe(*range(6)))
    options = {"layers": {"height": heights}, "rules": own, "parameters": {"least_m": 3.0}}
    options |= {"borders": own / "p.gpkg", "segment_on": "height", "dem": heights, "scale": 15}
    project = obia.map(scene, out, only_rules=True, **options, **PLAIN)
    project.add_layer("parcel", own / "p.gpkg")
    project.correct(at=lonlat(200, 5), to="water")
    before = shutil.copytree(out, tmp_path / "before")
    shutil.rmtree(own)
    with warnings.catch_warnings(action="error"):
        again = obia.map(scene, out, overwrite=True, keep=True, **PLAIN)
    assert_same_map(out, before, any_order=True)
    assert again.manifest["segmentation"]["scale"] == 15 and not (out / "set_aside").exists()
    again = obia.map(scene, out, overwrite=True, keep=True, borders="none", **PLAIN)
    assert again.manifest["regions"] == 6


def test_keep_lays_everything_on_another_grid(farm, tmp_path):
    scene = write_stripes(tmp_path / "s.tif")
    farm.add_layer("parcel", PARCELS)
    farm.add_layer("height", write_raster(tmp_path / "h.tif", by_stripe(*range(6))))
    farm.add_layer("wet", by_stripe(*range(6)))
    farm.correct(frame(point(5, 5), point(200, 5)), to="snow")
    with pytest.warns(ObiaWarning) as said:
        east = obia.map(
            scene, farm.path, overwrite=True, keep=True, bbox=box(180, 0, 360, 120).bounds, **PLAIN
        )
    assert ["wet" in str(w.message) or "1 of the 2 corrected" in str(w.message) for w in said] == [
        True
    ] * 2
    assert codes(east) == [6, 2, 4] and column(east, "wet") == [3, 4, 5]
    with pytest.warns(ObiaWarning, match="wet"):
        whole = obia.map(scene, farm.path, overwrite=True, keep=True, **PLAIN)
    assert codes(whole) == [6, 2, 2, 6, 2, 4] and column(whole, "height") == [*range(6)]
    assert whole.summary("parcel").snow_m2.tolist() == [1000, 0]


def test_borders_follow_the_layer_that_named_them_and_outlive_it(tmp_path):
    scene, out = write_stripes(tmp_path / "s.tif"), tmp_path / "out"
    options = {"layers": {"fence": frame(line((0, 60), (60, 60)))}, "borders": "fence"}
    project = obia.map(scene, out, only_rules=True, **options, **PLAIN)
    with warnings.catch_warnings(action="ignore", category=ObiaWarning):
        project.add_layer("fence", frame(line((0, 30), (60, 30))), overwrite=True)
        assert column(obia.map(scene, out, overwrite=True, keep=True, **PLAIN), "pixels")[0] == 18
        east = {"bbox": box(180, 0, 360, 120).bounds, **PLAIN}
        with pytest.raises(InputError, match=r"layer fence\. All of .* outside.*--remove fence$"):
            obia.map(scene, out, overwrite=True, keep=True, **east)
        project.remove_layer("fence")
    assert column(obia.map(scene, out, overwrite=True, keep=True, **PLAIN), "pixels")[0] == 18


def test_an_assessment_says_that_the_cover_was_corrected(farm):
    places = frame(point(5, 5), point(65, 5), cover=["bare", "trees"])
    farm.correct(places)
    assert "assess on others" in farm.assess(places, save=False)["notes"][-1]


def test_given_segments_are_kept_with_their_ids(tmp_path):
    scene, out = write_stripes(tmp_path / "s.tif"), tmp_path / "out"
    fields = frame(box(0, 0, 100, 120), box(100, 0, 360, 120), id=["01", "02"])
    obia.map(scene, out, segments=fields, only_rules=True, **PLAIN)
    with warnings.catch_warnings(action="ignore", category=ObiaWarning):
        obia.map(scene, tmp_path / "b", layers={"field": fields}, segments="field", **PLAIN)
    assert column(
        obia.map(scene, tmp_path / "b", overwrite=True, keep=True, **PLAIN), "source_id"
    ) == ["01", "02"]
    assert column(obia.map(scene, out, overwrite=True, keep=True, **PLAIN), "source_id") == [
        "01",
        "02",
    ]


def test_without_keep_they_are_set_aside_and_can_be_given_again(farm, tmp_path):
    farm.correct(at=lonlat(5, 5), to="snow")
    farm.add_layer("parcel", PARCELS)
    with pytest.warns(ObiaWarning, match=r"\(corrections, rules, layers\)"):
        new = obia.map(
            write_stripes(tmp_path / "s.tif"), farm.path, overwrite=True, only_rules=True, **PLAIN
        )
    assert codes(new) == [9] * 6
    new.correct(new.path / "set_aside/1/corrections.parquet")
    new.add_layer("parcel", new.path / "set_aside/1/parcel.parquet")
    assert new.summary("parcel")[["owner", "snow_m2"]].to_numpy().tolist() == [
        ["Ash", 1000],
        ["Birch", 0],
    ]


def test_a_rule_and_the_corrections_cannot_share_a_property(farm, tmp_path):
    farm.correct(at=lonlat(5, 5), to="snow")
    own = write_rules(tmp_path / "own", fix=where("cue: correction"))
    with pytest.raises(obia.RuleError, match="corrections set the property"):
        farm.rules(own)
    farm.correct(undo=True)
    farm.rules(own)
    with pytest.raises(InputError, match="a property correction of your own"):
        farm.correct(at=lonlat(5, 5), to="snow")


def test_a_manifest_cannot_name_a_layer_outside_its_folder(farm):
    manifest = farm.manifest | {"layers": {"../../x": {"kind": "continuous"}}}
    (farm.path / "project.json").write_text(json.dumps(manifest))
    with pytest.raises(obia.ProjectError, match="layers"):
        obia.open(farm.path)


def test_keep_says_that_an_option_for_reading_was_forgotten(tmp_path):
    scene, out = write_stripes(tmp_path / "s.tif"), tmp_path / "out"
    obia.map(scene, out, only_rules=True, bbox=box(0, 0, 120, 120).bounds, gain=0.5, offset=0)
    with pytest.warns(ObiaWarning, match="a change of scaling and extent"):
        obia.map(scene, out, overwrite=True, keep=True)


def test_keep_needs_a_project(tmp_path):
    with pytest.raises(InputError, match="there is none at"):
        obia.map(write_stripes(tmp_path / "s.tif"), tmp_path / "out", overwrite=True, keep=True)


def test_the_command_corrects_lists_and_undoes(farm, tmp_path, capsys):
    out, typed = str(farm.path), tmp_path / "fixes.csv"
    typed.write_text("Lon;Lat;note;Cover\n{};{};pond;Bare soil\n".format(*lonlat(5, 5)))
    assert main(["correct", out, str(typed)]) == 0
    assert main(["correct", out, "--at", "{},{}".format(*lonlat(65, 5)), "--to", "water"]) == 0
    query = "MATCH (r:Region) WHERE r.id > $n RETURN r.id AS id"
    assert main(["correct", out, "--query", query, "--set", "n=4", "--to", "snow"]) == 0
    assert codes(farm) == [4, 1, 2, 4, 6, 6]
    assert main(["correct", out, "--undo=2"]) == 0
    assert capsys.readouterr().out.splitlines()[2:] == [
        "Corrected 2 regions.",
        "Took back the correction of 1 region.",
    ]
    assert main(["correct", out, "--list", "--format", "json"]) == 0
    assert [row["cover"] for row in json.loads(capsys.readouterr().out)] == ["bare", "snow"]
    assert main(["correct", out, "--undo"]) == 0
    assert codes(farm) == [4, 2, 2, 4, 2, 4]
    assert main(["correct", out, "--undo", "all"]) == main(["correct", out, "--list"]) == 0
    assert codes(farm) == [1, 2, 2, 4, 2, 4]
    assert (farm.path / "set_aside/1/corrections.parquet").exists()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "Give one of"),
        ({"at": lonlat(5, 5)}, "with --to"),
        ({"at": lonlat(5, 5), "to": "lava"}, '"lava" is not a cover class'),
        ({"at": lonlat(5, 5)[::-1], "to": "water"}, "outside the scene"),
        ({"places": frame(point(5, 5), point(65, 5), cover=["water", "lava"])}, '"lava" is not'),
        ({"places": frame(box(0, 0, 30, 120), cover=["bare"])}, "No region lies mostly within"),
        ({"places": frame(line((0, 0), (50, 50)), cover=["bare"])}, "has lines"),
        ({"query": "MATCH (r:Region {id: 99}) RETURN r", "to": "bare"}, "matched nothing"),
        ({"undo": True}, "no corrections to undo"),
    ],
)
def test_a_faulty_correction_changes_nothing(farm, options, message):
    before = contents(farm.path)
    with pytest.raises(InputError, match=message):
        farm.correct(**options)
    assert contents(farm.path) == before
