"""Files that a user names: no project is harmed, and no work is lost."""

import shutil
import signal
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pyogrio
import pytest
import shapely
from stripes import SAND, WATER, column, contents, where, write_rules, write_stripes

import obia
from obia.cli import main

OPTIONS = {"gain": 1, "offset": 0, "only_rules": True}
SAMPLES = {"wet": [1], "green": [2, 3, 5], "dry": [4, 6]}


@pytest.fixture
def here(stripes, monkeypatch, tmp_path):
    """The project is ``out`` in the working folder."""
    monkeypatch.chdir(tmp_path)
    return stripes


def run(line):
    return main([word.replace("~", " ") for word in line.split()])


@pytest.mark.parametrize(
    "line",
    [
        "query out RETURN~1 -o out/graph/Region.parquet",
        "query out RETURN~1 -o out/project.json",
        "query out RETURN~1 -o out/report.html",
        "query out RETURN~1 -o out/graph/../.obia/files.lock",
        "query out RETURN~1 -o link.csv",
        "query out RETURN~1 -o out/map.gpkg-wal",
        "query copy RETURN~1 -o out/graph/New.parquet",
        "export copy -o out/cover.tif",
        "assess out --sample 5 -o out/map.gpkg --overwrite",
        "train out --suggest out/map.gpkg --overwrite",
        "train out MATCH~(r:Region)~RETURN~r.id~AS~id,~r.id~>~2~AS~class --save out/graph/a.json",
        "rules --copy out/graph",
        "push out --files out/graph/import",
        "map s.tif -o out/graph/inner",
    ],
)
def test_no_command_writes_into_any_project(here, capsys, line):
    shutil.copytree("out", "copy")
    write_stripes("s.tif")
    Path("link.csv").symlink_to("out/graph/Region.parquet")
    before = contents(here.path)
    assert run(line) == 1
    assert "belongs to the project" in capsys.readouterr().err
    assert contents(here.path) == before


def test_a_saved_page_does_not_replace_the_report(here):
    with pytest.raises(obia.InputError, match="belongs to the project"):
        here.explore().save("out/report.html")


def test_a_query_writes_the_format_that_its_file_names_or_refuses(here, capsys, tmp_path):
    assert run("query out RETURN~1~AS~a,~[2.5]~AS~b -o t.parquet") == 0
    assert pd.read_parquet("t.parquet").map(str).to_dict("list") == {"a": ["1"], "b": ["[2.5]"]}
    assert run("query out RETURN~1~AS~a -o t.out") == 0
    assert (tmp_path / "t.out").read_text().split() == ["a", "-", "1"]
    for rest in ("u.gpkg", "u.xlsx", "u.parquet --format csv"):
        assert run(f"query out RETURN~1 -o {rest}") == 1
    assert not list(tmp_path.glob("u.*"))


def test_a_query_that_fails_while_writing_leaves_the_old_file(here, tmp_path, monkeypatch):
    (tmp_path / "t.csv").write_text("old")

    def fail(value):
        if value == 9000:
            raise OSError(28, "No space left on device")
        return value

    monkeypatch.setattr("obia.cli.rows._csv_cell", fail)
    assert run("query out UNWIND~range(1,~9999)~AS~n~RETURN~n -o t.csv") == 1
    assert {path.name for path in tmp_path.iterdir()} == {"out", "t.csv"}
    assert (tmp_path / "t.csv").read_text() == "old"


def test_replacing_says_so_and_keeps_a_files_mode_and_links(here, tmp_path, capsys):
    assert run("export out -o a.csv") == 0
    assert capsys.readouterr().err == ""
    (tmp_path / "a.csv").chmod(0o640)
    (tmp_path / "link.csv").symlink_to("a.csv")
    assert run("export out -o link.csv --layer patches") == 0
    assert capsys.readouterr().err == "Replaced link.csv.\n"
    assert "members" in pd.read_csv("a.csv")
    assert (tmp_path / "a.csv").stat().st_mode & 0o777 == 0o640


def survey(layer="plots"):
    plots = gpd.GeoDataFrame({"note": ["mine"]}, geometry=[shapely.Point(9, 45)], crs=4326)
    plots.to_file("survey.gpkg", layer=layer)


def test_a_geopackage_keeps_its_other_layers_and_their_styles(here, capsys):
    survey()
    for layer in ("regions", "patches", "regions"):
        assert run(f"export out -o survey.gpkg --layer {layer}") == 0
        assert "the others kept" in capsys.readouterr().err
    assert run("assess out --sample 2 -o survey.gpkg --overwrite") == 0
    sizes = {n: len(pyogrio.read_dataframe("survey.gpkg", n)) for n in ("regions", "survey")}
    assert sizes == {"regions": 6, "survey": 2}
    assert list(gpd.read_file("survey.gpkg", layer="plots").note) == ["mine"]
    with closing(sqlite3.connect("survey.gpkg")) as database:
        styled = database.execute("SELECT f_table_name, useAsDefault FROM layer_styles").fetchall()
    assert sorted(styled) == [("patches", 1), ("regions", 1)]


def test_edits_that_an_open_gis_has_yet_to_write_back_are_kept(here):
    survey()
    with closing(sqlite3.connect("survey.gpkg")) as gis:
        gis.executescript("PRAGMA journal_mode = WAL; CREATE TABLE late AS SELECT 7 AS n")
        here.export("survey.gpkg", layer="regions")
    with closing(sqlite3.connect("survey.gpkg")) as database:
        assert database.execute("SELECT n FROM late").fetchall() == [(7,)]


def test_a_users_own_layer_of_the_same_name_is_not_replaced(here):
    survey("Regions")
    with pytest.raises(obia.InputError, match="layer regions that is not an export"):
        here.export("survey.gpkg")
    assert list(gpd.read_file("survey.gpkg").note) == ["mine"]


KILLED = """
import os, signal, sys, obia, obia.project.destination as writer
writer._make_sure_of = lambda file: os.kill(os.getpid(), signal.SIGKILL)
obia.open("out").export("maps/a.shp")
"""


@pytest.mark.parametrize("shared", [False, True])
def test_a_killed_export_leaves_nothing_that_the_next_does_not_remove(here, tmp_path, shared):
    (tmp_path / "maps").mkdir()
    (tmp_path / "maps").chmod(0o2775 if shared else 0o755)
    done = subprocess.run([sys.executable, "-P", "-W", "ignore", "-c", KILLED])
    assert done.returncode == -signal.SIGKILL
    assert len(list((tmp_path / "maps").iterdir())) == shared
    assert list(tmp_path.rglob(".obia-*"))
    here.export("maps/b.csv")
    assert not list(tmp_path.rglob(".obia-*"))


@pytest.mark.parametrize("name", ["trained.tif", "trained_signatures.json", "subclass.tif"])
def test_a_users_file_in_the_project_is_not_replaced(here, name):
    (here.path / name).write_text("mine")
    before = contents(here.path)
    with pytest.raises(obia.ProjectError, match=f"{name}: something that is not the project's"):
        here.cluster() if name == "subclass.tif" else here.train(SAMPLES, save="saved.json")
    assert contents(here.path) == before
    assert not (here.path.parent / "saved.json").exists()


def test_mapping_again_sets_the_users_work_aside_in_a_form_that_can_be_used(here, capsys, tmp_path):
    rule = where("cue: is_dim; param most = 0.1", "r.nir < $most")
    here.rules(write_rules(tmp_path / "pack", dim=rule), parameters={"most": 0.3})
    shutil.rmtree("pack")
    here.set_property("note", {4: "ploughed"})
    here.train(SAMPLES)
    old = contents(here.path)
    write_stripes("s.tif", (SAND, WATER))
    for _ in range(2):
        assert run("map s.tif -o out --overwrite --only-rules --gain 1 --offset 0") == 0
    assert capsys.readouterr().err.count("set aside in out/set_aside/") == 1
    kept = contents(here.path / "set_aside" / "1")
    assert all(kept[name] == old[name] for name in ("regions.tif", "trained_signatures.json"))
    values = pd.read_csv("out/set_aside/1/Region.csv").set_index("id")
    assert list(values.loc[4, ["note", "trained", "x"]]) == ["ploughed", "dry", 500_210]
    assert run("rules out out/set_aside/1/rules --settings out/set_aside/1/settings.txt") == 0
    assert here.list_rules().parameters[0] == {"most": 0.3}
    assert column(here, "is_dim") == [False, True]


@pytest.mark.parametrize("how", ["reset", "only"])
def test_dropped_rules_and_settings_are_set_aside(here, tmp_path, how, monkeypatch):
    monkeypatch.setattr("obia.rules.language.packs.shipped_rules", lambda pack, **_: [])
    rule = where("cue: is_dim; param most = 0.1", "r.nir < $most")
    here.rules(write_rules(tmp_path / "pack", dim=rule), parameters={"most": 0.3})
    with pytest.warns(obia.ObiaWarning, match=r"\(settings, rules\) is set aside in .*set_aside/1"):
        other = write_rules(tmp_path / "new", a=where("cue: a; param most = 1"))
        here.rules(other, parameters={"most": 2}, **{how: True})
    kept = contents(here.path / "set_aside" / "1")
    assert kept == {"rules/dim.cypher": rule.encode(), "settings.txt": b"most=0.3\n"}


def test_values_on_patches_stay_while_those_do_and_are_then_set_aside(here, tmp_path):
    here.set_property("rank", {1: 5}, label="Patch")
    here.rules()
    assert column(here, "rank", "Patch") == [5]
    with pytest.warns(obia.ObiaWarning, match=r"\(properties\) is set aside"):
        here.rules(write_rules(tmp_path / "pack", water=where("class: water", "r.ndvi < 0.0")))
    assert list(pd.read_csv("out/set_aside/1/Patch.csv")["rank"]) == [5]
    assert here.manifest["properties"]["Patch"] == []


def test_a_layer_and_a_style_saved_in_the_projects_map_outlive_a_redrawing(here, tmp_path):
    path = here.path / "map.gpkg"
    gpd.GeoDataFrame(geometry=[shapely.Point(9, 45)], crs=4326).to_file(path, layer="sites")
    with closing(sqlite3.connect(path)) as gis, gis:
        gis.execute("UPDATE layer_styles SET owner = '', styleQML = 'mine' WHERE id = 1")
    here.rules(write_rules(tmp_path / "pack", water=where("class: water", "r.ndvi < 0.0")))
    assert [len(gpd.read_file(path, layer=name)) for name in ("sites", "patches")] == [1, 2]
    with closing(sqlite3.connect(path)) as gis:
        shown = "SELECT styleQML FROM layer_styles WHERE f_table_name = 'patches' AND useAsDefault"
        assert gis.execute(shown).fetchall() == [("mine",)]


def test_a_rule_that_reads_such_values_does_not_block_new_patches(here, tmp_path):
    here.set_property("rank", {1: 5}, label="Patch")
    high = "// cue: is_high\nMATCH (p:Patch) WHERE p.rank > 1 RETURN p.id AS id"
    here.rules(write_rules(tmp_path / "pack", high=high))
    with pytest.warns(obia.ObiaWarning, match=r"\(properties\) is set aside"):
        here.rules(write_rules(tmp_path / "pack", water=where("class: water", "r.ndvi < 0.0")))
    assert column(here, "is_high", "Patch") == [False, False]
    here.set_property("rank", {2: 5}, label="Patch")
    assert column(here, "is_high", "Patch") == [False, True]


def test_exports_into_one_geopackage_take_turns(here):
    survey()
    layers = ["regions", "patches"]
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda layer: here.export("survey.gpkg", layer=layer), layers))
    assert {"plots", *layers} <= set(pyogrio.list_layers("survey.gpkg")[:, 0])


def test_an_edit_made_during_an_export_is_not_lost(here, monkeypatch):
    survey()
    monkeypatch.setattr("obia.project.destination._make_sure_of", lambda file: survey("later"))
    with pytest.raises(obia.InputError, match="another program changed it"):
        here.export("survey.gpkg", layer="regions")
    assert set(pyogrio.list_layers("survey.gpkg")[:, 0]) == {"plots", "later"}
