"""The declared model is true of real projects, and users can add to it."""

import json

import numpy as np
import pytest
import rasterio
from runs import raster
from stripes import column, contents, where, write_rules, write_stripes

import obia
from graphstore import Graph
from obia.cli import main
from obia.model.nodes import AREAS, NODES, RELATIONSHIPS
from obia.reading import open_scene
from obia.sample import RALEIGH

OPTIONS = {"gain": 1, "offset": 0, "only_rules": True}


def test_a_project_holds_just_what_the_model_declares(tmp_path):
    with rasterio.open(RALEIGH) as scene:
        with rasterio.open(tmp_path / "dem.tif", "w", **scene.profile | {"count": 1}) as dem:
            dem.write(scene.read(4), 1)
        box = scene.window_bounds(((0, 90), (0, 90)))
    project = obia.map(RALEIGH, tmp_path / "out", dem=tmp_path / "dem.tif", levels=2, bbox=box)
    held, declared = project.schema(), obia.schema()
    assert list(held[held.meaning == ""].property) == []
    held = held[held.owner != "layer elevation"]

    def columns(rows):
        return {tuple(row) for row in rows[["label", "property", "type", "unit"]].to_numpy()}

    flags = {(x, f"qa_{y}", "float", "share") for x in AREAS for y in FLAGS}
    # No shipped feature has members of every label, so that row lists fewer pairs.
    (ours,), (every,) = columns(held) - columns(declared), columns(declared) - columns(held) - flags
    assert ours[:2] == every[:2] == ("PART_OF", None)
    assert set(ours[2].split(", ")) < set(every[2].split(", "))
    assert flags <= columns(declared) - columns(held)
    graph = Graph.open(project.path / "graph")
    assert set(graph.labels) == set(NODES)
    unused = {("PART_OF", label, "Feature") for label in ("Zone", "Road", "Junction", "Feature")}
    assert {*graph.edge_keys, *unused} == {(e.type, *x) for e in RELATIONSHIPS for x in e.ends}


FLAGS = ("cloud", "shadow", "snow")


def test_the_promised_names_are_no_working_values(demo_project):
    rows = obia.open(demo_project).schema().query("label == 'Region'").set_index("property")
    assert rows.working[["way", "pool", "blue_lift"]].all()
    assert not rows.working[["is_water", "road_cost", "confidence", "ndvi", "cover"]].any()
    assert rows.owner["moisture"] == "rule cover/plants/moisture"


def test_schema_gives_units_and_owners_and_sets_working_values_apart(stripes, tmp_path, capsys):
    two = where("value: gap_m, step; Apart.; working: step", extra=", 1 AS gap_m, 2 AS step")
    prose = where("cue: is_old; working: as it should; wording: mine")
    stripes.rules(write_rules(tmp_path / "pack", two=two, prose=prose))
    stripes.set_property("depth", {1: 2.0}, unit="m", meaning="Sounded")
    stripes.train({"a": [1], "b": [2]})
    assert main(["schema", str(stripes.path), "--format", "json"]) == 0
    rows = [row for row in json.loads(capsys.readouterr().out) if row["label"] == "Region"]
    found = {r["property"]: (r["unit"], r["meaning"], r["owner"], r["working"]) for r in rows}
    assert found["gap_m"] == ("m", "Apart.", "rule two", False)
    assert found["step"] == ("", "Apart.", "rule two", True)
    assert found["is_old"] == ("", "working: as it should wording: mine", "rule prose", False)
    assert found["depth"] == ("m", "Sounded", "set_property", False)
    assert found["trained_score"][2] == "train"
    assert main(["schema", str(stripes.path)]) == 0
    documented, working = capsys.readouterr().out.split("Working values")
    assert ("gap_m" in documented, "gap_m" in working, "step" in working) == (True, False, True)


def test_a_check_changes_nothing_and_knows_a_projects_properties(stripes, tmp_path):
    zone = "// cue: b\nMATCH (z:Zone)<-[:PART_OF]-(r:Region) WHERE z.level = 1 AND r.slope_deg > "
    pack = write_rules(tmp_path / "pack", zone=zone + "z.rededge1_sd RETURN r.id AS id")
    assert obia.check_rules(pack) == 1
    write_rules(pack, own=where("cue: a", "r.rank > 1"))
    with pytest.raises(obia.RuleError, match="No Region node has the property rank"):
        stripes.check_rules(pack)
    stripes.set_property("rank", {1: 1})
    before = contents(stripes.path)
    assert stripes.check_rules(pack) == 2
    assert contents(stripes.path) == before


def red_peak(region, bands):
    """The reddest pixel."""
    return bands["red"].max()


@pytest.mark.parametrize("tile", [128, 2048])
def test_a_function_is_a_measure_that_rules_can_read(tmp_path, tile, monkeypatch):
    monkeypatch.setattr("obia.measures.extra._TILE", tile)
    row = obia.Measure(lambda region, _: region.centroid[0], "row", "pixels", "The mean row")
    pack = write_rules(tmp_path / "pack", a=where("cue: has_glint", "r.red_peak > 0.3"))
    project = obia.map(
        RALEIGH, tmp_path / "out", measures=[red_peak, row], rules=pack, only_rules=True, scale=60
    )
    scene, ids = open_scene(RALEIGH), raster(project.path / "regions.tif")
    peaks = np.full(ids.max() + 1, -np.inf)
    np.maximum.at(peaks, ids, scene.read(scene.grid.whole).values[scene.bands.index("red")])
    assert column(project, "red_peak") == peaks[1:].tolist()
    assert column(project, "has_glint") == (peaks[1:] > 0.3).tolist()
    rows = np.bincount(ids.ravel(), np.indices(ids.shape)[0].ravel())[1:]
    assert column(project, "row") == pytest.approx(rows / np.bincount(ids.ravel())[1:])
    declared = project.schema().set_index("property").loc[["red_peak", "row"], ["unit", "meaning"]]
    assert declared.to_numpy().tolist() == [["", "The reddest pixel."], ["pixels", "The mean row"]]


@pytest.mark.parametrize(
    ("measures", "message"),
    [
        ([lambda region, bands: 1], "with a name"),
        ({"NDVI": red_peak}, "already have a measure NDVI"),
        ({"cover": red_peak}, "already have a measure cover"),
        ({"subclass": red_peak}, "already have a measure subclass"),
        ([obia.Measure(red_peak, unit=None)], "should be text"),
        ({"a b": red_peak}, "is not a name"),
        ({"a": lambda region, bands: bands["blue"]}, "measure a failed on region 1 .KeyError"),
        ({"a": lambda region, bands: [1, 2]}, "should return one number"),
    ],
)
def test_a_bad_measure_is_named_and_leaves_no_project(tmp_path, measures, message):
    with pytest.raises(obia.InputError, match=message):
        obia.map(write_stripes(tmp_path / "s.tif"), tmp_path / "out", measures=measures, **OPTIONS)
    assert not (tmp_path / "out").exists()
