"""A change runs what depends on it and nothing else, and leaves what a fresh map would."""

import os
import random
import shutil

import pytest
import rasterio
from runs import assert_same_map
from stripes import column, where, write_rules

import obia
from obia.sample import RALEIGH

T, F = True, False
STORING = {"engine", "tables", "notes", "report.html"}
SAMPLES = {"wet": [1], "green": [2, 3, 5], "dry": [4, 6]}


def ran(project):
    return set(project.manifest["last_run"]) - STORING


@pytest.fixture
def pack(tmp_path):
    return lambda **texts: write_rules(tmp_path / "pack", **texts)


def test_training_runs_the_rules_that_read_its_classes(stripes, pack):
    rules = pack(
        wet=where("cue: is_wet; needs: trained", "r.trained = 'wet'"),
        water=where("class: water", "r.is_wet"),
        other=where("cue: is_other", "r.nir > 0.5"),
    )
    with pytest.warns(obia.ObiaWarning, match="the scene has no trained"):
        stripes.rules(rules)
    for samples, wet in ((SAMPLES, 1), (SAMPLES | {"wet": [6], "dry": [1, 4]}, 6)):
        stripes.train(samples)
        assert column(stripes, "is_wet") == [number == wet for number in range(1, 7)]
        with rasterio.open(stripes.path / "cover.tif") as raster:
            assert list(raster.read(1)[0, ::6] == 1) == column(stripes, "is_wet")
        assert {"wet", "water", "patches", "map.gpkg", "trained.tif"} <= ran(stripes)
        assert not {"other", "roads"} & ran(stripes)


def test_a_rule_that_reaches_classes_by_their_nodes_follows_training_too(stripes, pack):
    linked = "// cue: is_wet\nMATCH (r:Region)-[:IS_A]->(:Class {name: 'wet'}) RETURN r.id AS id"
    stripes.rules(pack(wet=linked))
    stripes.train(SAMPLES)
    assert column(stripes, "is_wet") == [T, F, F, F, F, F]


def test_clusters_and_values_run_their_readers(stripes, pack):
    stripes.set_property("rank", {1: 2})
    split = where("cue: is_split", "r.subclass <> 'unknown'")
    stripes.rules(pack(high=where("cue: is_high", "r.rank > 1"), split=split))
    stripes.set_property("rank", {2: 2})
    assert (column(stripes, "is_high"), ran(stripes)) == ([F, T, F, F, F, F], {"high", "classes"})
    stripes.cluster()
    assert column(stripes, "is_split") == [T] * 6
    assert ran(stripes) == {"split", "classes", "subclass.tif"}


def test_what_no_rule_reads_runs_no_rule_and_redraws_no_map(stripes, pack):
    stripes.rules(pack(water=where("class: water", "r.ndvi < 0.0")))
    files = [stripes.path / name for name in ("cover.tif", "map.gpkg")]
    before = [file.stat().st_mtime_ns for file in files]
    stripes.train(SAMPLES)
    assert ran(stripes) == {"trained.tif"}
    assert [file.stat().st_mtime_ns for file in files] == before
    stripes.set_property("rank", {1: 1.0}, label="Patch")
    assert ran(stripes) == {"map.gpkg"}


def test_a_rule_that_fails_on_new_values_leaves_the_old_ones(stripes, pack):
    stripes.set_property("rank", {1: 2})
    stripes.rules(pack(twice=where("value: twice", extra=", 2 * r.rank AS value")))
    with pytest.raises(obia.RuleError, match=r"twice\.cypher"):
        stripes.set_property("rank", {1: "first"})
    assert column(stripes, "rank")[0] == 2


def test_a_result_made_from_what_has_changed_says_so(stripes):
    stripes.set_property("rank", dict(enumerate([1, 5, 6, 9, 5, 9], 1)))
    stripes.train(SAMPLES, features=["rank", "nir"])
    with pytest.warns(obia.ObiaWarning, match="has since changed the rank"):
        stripes.set_property("rank", {1: 3})


def test_a_lost_output_is_drawn_again(stripes):
    (stripes.path / "cover.tif").unlink()
    stripes.set_property("rank", {1: 1})
    assert ran(stripes) == {"cover.tif"}


def test_a_label_that_no_step_makes_outlives_the_rules(stripes):
    shutil.copy(stripes.path / "graph/Scene.parquet", stripes.path / "graph/Parcel.parquet")
    stripes.rules()
    assert column(stripes, "id", "Parcel") == [1]


def test_a_feature_setting_runs_neither_cover_nor_roads(demo_project, tmp_path):
    with obia.open(shutil.copytree(demo_project, tmp_path / "changed")) as project:
        project.rules(parameters={"lake_min_area_m2": 200_000})
        assert not {"patches", "roads", "cover.tif", "cover/trees"} & ran(project)
        assert {"features/lake", "map.gpkg"} <= ran(project)
    obia.map(RALEIGH, tmp_path / "fresh", parameters={"lake_min_area_m2": 200_000})
    assert_same_map(tmp_path / "changed", tmp_path / "fresh", any_order=True)


NEIGHBOUR = "EXISTS { (r)-[:TOUCHES]-(n) WHERE n.cover = 'trees' }"
#: Rules that can run in any company, with a threshold for LIMIT.
POOL = {
    "leafy": where("cue: is_leafy", "r.nir > LIMIT"),
    "usual": "// estimate: usual\n// method: modes\nMATCH (r:Region) RETURN r.nir + LIMIT AS value",
    "bright": where("cue: is_bright; needs: $usual_low_mean", "r.nir > $usual_low_mean - LIMIT"),
    "trees": where("class: trees; order: 1; needs: is_leafy", "r.is_leafy"),
    "bare": where("class: bare; order: 3", "r.red > LIMIT"),
    "edge": where("value: edge; default: 0", NEIGHBOUR, ", LIMIT AS value"),
    "town": where("class: built_up; order: 2; needs: edge", "r.edge > 0.2"),
    "peek": where("cue: was_open; order: 1.5", "r.cover = 'unknown'"),
    "dim": where("cue: is_dim; without: is_leafy", "r.nir < LIMIT"),
    "moist": where("cue: is_moist", "r.swir1 > LIMIT"),
    "moister": where("class: a; scheme: damp; parent: cover.water; needs: is_moist", "r.is_moist"),
    "kind": where("class: *; scheme: kind", "r.nir > LIMIT", ", r.cover + '_kind' AS name"),
    "soil": where("class: soil; scheme: material", "r.cover = 'bare'"),
    "sure": where("value: confidence", extra=", LIMIT AS value"),
    "doubt": "// cue: is_doubtful\nMATCH (r:Region)-[:PART_OF]->(:Patch) WHERE r.confidence < LIMIT"
    " RETURN r.id AS id",
    "cost": where("value: road_cost", extra=", r.nir + LIMIT AS value"),
    "big": "// cue: is_big\nMATCH (p:Patch) WHERE p.area_m2 > 40000 * LIMIT RETURN p.id AS id",
    "block": "// feature: block\n// needs: is_big\nMATCH (p:Patch) WHERE p.is_big"
    " RETURN p.id AS id",
    "wood": where("feature: wood", "r.cover = 'trees' AND r.nir > LIMIT"),
    "inside": "// cue: is_inside\nMATCH (r:Region)-[:PART_OF]->(:Feature) RETURN r.id AS id",
    "large": "// value: share\nMATCH (f:Feature) RETURN f.id AS id, f.area_m2 * LIMIT AS value",
    "classes": "// value: classes\nMATCH (r:Region)-[:IS_A]->(c:Class)"
    " RETURN r.id AS id, count(c) + LIMIT AS value",
    "wide": where("value: wide", extra=", size(keys(r)) + LIMIT AS value"),
    "felled": "// class: water\nMATCH (r:Region)-[:PART_OF]->(p:Patch {cover: 'trees'})"
    " WHERE p.nir > LIMIT RETURN r.id AS id",
}


@pytest.mark.filterwarnings("ignore::obia.ObiaWarning")
@pytest.mark.parametrize("seed", range(int(os.environ.get("OBIA_TEST_SEEDS", 4))))
def test_any_run_of_edits_leaves_what_running_all_rules_would(stripes, tmp_path, seed):
    chance, folder = random.Random(seed), tmp_path / "pack"
    names = list(POOL)[: len(POOL) - (2 if seed % 2 else 0)]
    write_rules(folder, usual=POOL["usual"].replace("LIMIT", "0"))
    for edits in (12, 1, 1, 2, 1, 1):
        for name in chance.sample(names, edits):
            if (folder / f"{name}.cypher").exists() and name != "usual" and chance.random() < 0.4:
                (folder / f"{name}.cypher").unlink()
            else:
                limit = str(chance.choice([0.02, 0.1, 0.3, 0.5]))
                write_rules(folder, **{name: POOL[name].replace("LIMIT", limit)})
        stripes.rules(folder)
        with obia.open(shutil.copytree(stripes.path, tmp_path / "all")) as whole:
            whole.rules()
            assert_same_map(stripes.path, whole.path, any_order=True)
            assert stripes.list_rules().equals(whole.list_rules())
            for key in ("estimates", "warnings"):
                assert stripes.manifest[key] == whole.manifest[key]
        shutil.rmtree(whole.path)
