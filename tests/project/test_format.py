"""A project of each released format opens whole. These archives are never made again."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import rasterio
from runs import manifest
from stripes import column, contents, where

import obia
from graphstore import Graph
from obia.cover import COVER_CODES
from obia.model.manifest import FORMAT_VERSION
from obia.sample import RALEIGH

COVER = "MATCH (r:Region) RETURN r.cover AS cover, r.pixels AS pixels ORDER BY r.id"
KEPT = "MATCH (r:Region) RETURN r.cover, r.subclass, r.rank ORDER BY r.id"


@pytest.fixture(params=range(1, FORMAT_VERSION + 1))
def stored(request, tmp_path):
    """48 x 48 pixels of the shipped scene, with zones, a setting, clusters and a user's value."""
    shutil.unpack_archive(Path(__file__).with_name(f"format_{request.param}.zip"), tmp_path / "out")
    with obia.open(tmp_path / "out") as project:
        yield project


def test_its_graph_equals_its_rasters_and_says_why(stored, tmp_path):
    regions = stored.query(COVER)
    with rasterio.open(stored.path / "regions.tif") as raster:
        ids = raster.read(1)
    with rasterio.open(stored.export(tmp_path / "cover.tif")) as raster:
        assert np.array_equal(raster.read(1), regions.cover.map(COVER_CODES).to_numpy()[ids - 1])
    assert regions.pixels.tolist() == np.bincount(ids.ravel())[1:].tolist()
    assert stored.explain(1).decisions[0].result == regions.cover[0]
    kinds = {node["label"] for _, node in stored.to_networkx().nodes(data=True)}
    assert kinds >= {"Region", "Patch", "Zone", "Feature", "Class"}


def test_its_own_rules_run_again_to_the_same_graph(stored):
    def sizes():
        graph = Graph.open(stored.path / "graph")
        return {part: graph.count(part) for part in (*graph.labels, *graph.edge_keys)}

    before, counts = stored.query(KEPT), sizes()
    stored.rules()
    assert stored.query(KEPT).equals(before)
    assert counts.items() <= sizes().items()
    assert sizes().keys() - counts.keys() == {("TOUCHES", "Feature", "Feature")}
    assert stored.manifest["settings"] == {"lake_min_area_m2": "5000"}


@pytest.mark.filterwarnings("ignore::obia.ObiaWarning")
def test_it_takes_a_layer_and_a_correction_and_is_mapped_again_with_them(stored):
    before = stored.query("MATCH (r:Region) RETURN r.id AS id ORDER BY id", geometry=True)
    stored.add_layer("plot", before.iloc[:1])
    stored.correct(query="MATCH (p:Plot) RETURN p", to="snow")
    assert stored.query(COVER).cover[0] == "snow"
    again = obia.map(RALEIGH, stored.path, overwrite=True, keep=True, borders="plot")
    assert again.summary("plot").snow_m2[0] == pytest.approx(before.area[0])
    assert again.manifest["settings"] == {"lake_min_area_m2": "5000"}


def test_its_features_say_why_and_are_measured_at_its_next_change(stored):
    basics = "MATCH (f:Feature) RETURN f.id, f.kind, f.members, f.area_m2, f.x, f.lat ORDER BY f.id"
    before = stored.query(basics)
    assert all(check.held for check in stored.explain(feature=1).decisions[0].checks)
    stored.set_property("ndvi", {1: 7.0}, label="Feature")
    assert stored.query(basics).equals(before)
    assert column(stored, "ndvi", "Feature")[0] == 7
    assert min(column(stored, "compactness", "Feature")) > 0


def test_a_reset_says_how_to_get_the_measures_that_it_lacks(stored):
    before = contents(stored.path)
    with pytest.raises(obia.InputError, match=r"pantex and speckle.*obia map .* --overwrite"):
        stored.rules(reset=True)
    assert contents(stored.path) == before


def test_reading_an_earlier_format_changes_no_file(stored):
    before = contents(stored.path)
    assert stored.manifest["format_version"] == FORMAT_VERSION
    working = stored.schema().query("label == 'Region'").set_index("property").working
    assert (working["way"], working["is_water"], working["rank"]) == (True, False, False)
    assert contents(stored.path) == before


def test_a_change_runs_what_format_1_may_have_left_stale(tmp_path):
    shutil.unpack_archive(Path(__file__).with_name("format_1.zip"), tmp_path / "out")
    data = manifest(tmp_path / "out")
    # As if the value had been set after this rule had run, which gave no warning then.
    rule = next(rule for rule in data["rules"] if rule["name"] == "cues/is_straight")
    rule.update(cypher=where("cue: is_straight", "r.rank IS NOT NULL"), reads=["rank"])
    (tmp_path / "out" / "project.json").write_text(json.dumps(data | {"mine": [1]}))
    with pytest.warns(obia.ObiaWarning, match="Rules that read rank may have run before"):
        project = obia.open(tmp_path / "out")
    ranked = [rank is not None for rank in column(project, "rank")]
    assert column(project, "is_straight") != ranked
    result = project.cluster(features=["nir", "red"])
    assert column(project, "is_straight") == ranked
    assert "run this again" not in str(result["notes"])
    data = manifest(tmp_path / "out")
    assert (data["format_version"], data["outdated"], data["mine"]) == (FORMAT_VERSION, [], [1])
