"""The command line: results on standard output, and one message for a mistake."""

import csv
import io
import json
import os
import subprocess
import sys

import pytest
from stripes import column, contents, where, write_rules, write_stripes

import obia
from obia.cli import COMMANDS, main


@pytest.fixture
def obia_says(capsys):
    def run(*arguments, status=0):
        actual = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        assert actual == status, err
        return err if status else out

    return run


def test_demo_maps_asks_and_points_to_the_report(obia_says, tmp_path):
    out = obia_says("demo", "-o", tmp_path / "demo")
    assert "MATCH" in out
    assert str(tmp_path / "demo" / "report.html") in out
    contract = {"project.json", "regions.tif", "cover.tif", "map.gpkg", "graph/Region.parquet"}
    assert contract <= set(contents(tmp_path / "demo"))
    assert "--overwrite" in obia_says("demo", "-o", tmp_path / "demo", status=1)


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(obia_says, command):
    assert command in obia_says("--help")
    assert f"obia {command}" in obia_says(command, "--help")


def test_map_passes_its_options_on(obia_says, tmp_path):
    pack = write_rules(tmp_path / "pack", a=where("cue: is_a; param most = 0.1", "r.nir < $most"))
    settings = tmp_path / "settings.txt"
    settings.write_bytes("# mine\r\nmost = 0.25\r\n".encode("utf-16"))
    scene, out = write_stripes(tmp_path / "scene.tif"), tmp_path / "out"
    options = ["--gain", "0.5", "--offset", "-0.001", "--levels", "2", "--name", "l'île"]
    obia_says("map", scene, "-o", out, *options, "--rules", pack, "--settings", settings)
    with obia.open(out) as project:
        assert column(project, "nir")[1] == pytest.approx(0.199)
        assert column(project, "is_a") == [True, True, False, True, True, True]
        assert column(project, "scene", "Scene") == ["l'île"]
        nested = project.query(
            "MATCH (r:Region)-[:PART_OF]->(z:Zone)-[:PART_OF]->(top:Zone) "
            "RETURN top.id AS id, top.level AS level, top.pixels AS pixels, sum(r.pixels) AS inside"
        )
    assert set(nested.level) == {2}
    assert list(nested.pixels) == list(nested.inside)
    assert nested.pixels.sum() == 12 * 36


def test_query_formats(obia_says, stripes, tmp_path):
    cypher = "MATCH (r:Region) WHERE r.id <= $n RETURN r.id AS id, '=1+1' AS text ORDER BY id"
    ask = ["query", stripes.path, cypher, "--set", "n=2"]
    rows = [{"id": 1, "text": "=1+1"}, {"id": 2, "text": "=1+1"}]
    assert json.loads(obia_says(*ask, "--format", "json")) == rows
    assert obia_says(*ask).split() == ["id", "text", "--", "----", "1", "=1+1", "2", "=1+1"]
    obia_says(*ask, "-o", tmp_path / "rows.csv")
    table = list(csv.reader(io.StringIO((tmp_path / "rows.csv").read_text())))
    assert table == [["id", "text"], ["1", "'=1+1"], ["2", "'=1+1"]]


def test_query_reads_a_rule_file_with_its_parameters_and_returns_nodes(
    obia_says, stripes, tmp_path
):
    write_rules(tmp_path, a=where("cue: a; param most = 0.1", "r.nir < $most", ", r AS node"))
    (row,) = json.loads(obia_says("query", stripes.path, tmp_path / "a.cypher", "--format", "json"))
    assert (row["id"], row["node"]["label"], row["node"]["properties"]["pixels"]) == (
        1,
        "Region",
        72,
    )


def test_query_loads_no_heavy_library(stripes):
    script = (
        "import sys; from obia.cli import main; "
        f"main(['query', {str(stripes.path)!r}, 'MATCH (r:Region) RETURN count(*) AS n']); "
        "print(sorted({'pandas', 'scipy', 'rasterio', 'matplotlib', 'neo4j'} & set(sys.modules)))"
    )
    result = subprocess.run([sys.executable, "-P", "-c", script], capture_output=True, text=True)
    assert result.stdout.split() == ["n", "-", "6", "[]"]


def test_a_plain_map_loads_neither_pandas_nor_scipy(tmp_path):
    script = (
        "import sys; from obia.cli import main; status = main(); "
        "print(status, sorted({'pandas', 'scipy', 'matplotlib', 'neo4j'} & set(sys.modules)))"
    )
    words = ["map", write_stripes(tmp_path / "scene.tif"), "-o", tmp_path / "out", "--gain", "1"]
    command = [sys.executable, "-P", "-c", script, *words]
    assert subprocess.run(command, capture_output=True, text=True).stdout.endswith("0 []\n")


def test_piped_output_is_utf8_where_the_locale_is_not(stripes):
    script = "from obia.cli import main; main()"
    query = "MATCH (s:Scene) RETURN '\u68ee' AS wood"
    command = [sys.executable, "-P", "-c", script, "query", stripes.path, query, "--format", "csv"]
    result = subprocess.run(
        command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"}
    )
    assert result.stdout.decode().split() == ["wood", "\u68ee"]


def test_rules_are_run_listed_and_copied(obia_says, stripes, tmp_path):
    pack = write_rules(
        tmp_path / "pack", a=where("cue: a; Dim.; param most = 0.1", "r.nir < $most")
    )
    assert "a (cue: a): 1 matches" in obia_says("rules", stripes.path, pack)
    obia_says("rules", stripes.path, "--set", "a.most=0.3")
    listed = obia_says("rules", stripes.path, "--list")
    assert listed.split("\n") == ["a (cue: a): 2 matches", "    Dim.", "    most=0.3", ""]
    obia_says("rules", "--copy", tmp_path / "mine")
    assert (tmp_path / "mine" / "cues" / "is_water.cypher").exists()
    assert "already exists" in obia_says("rules", "--copy", tmp_path / "mine", status=1)
    assert "no errors" in obia_says("rules", "--check", tmp_path / "mine")


@pytest.mark.parametrize(
    ("condition", "message"),
    [("r.nri > 0.0", "nri"), ("r.nir >> ", "yntax"), ("r.nir * 'a' > 0.0", "mismatch")],
)
def test_check_finds_faults_without_a_project(obia_says, tmp_path, condition, message):
    pack = write_rules(tmp_path / "pack", bad=where("cue: a", condition))
    error = obia_says("rules", "--check", pack, status=1)
    assert "bad.cypher, line " in error
    assert message in error


def test_batch_goes_on_past_a_bad_scene_and_tells_namesakes_apart(obia_says, tmp_path):
    scenes = [tmp_path / place / "image.tif" for place in ("north", "middle", "south")]
    for scene in scenes:
        scene.parent.mkdir()
        write_stripes(scene)
    scenes[1].write_text("not an image")
    error = obia_says("batch", *scenes, "-o", tmp_path / "all", "--only-rules", status=1)
    assert "middle_image" in error
    assert sorted(p.name for p in (tmp_path / "all").iterdir()) == ["north_image", "south_image"]


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("map missing.tif -o new", 1, "missing.tif"),
        ("map scene.tif", 2, "--out"),
        ("map scene.tif -o new --scael 3", 2, "--scael"),
        ("map scene.tif -o new --scale -1", 1, "scale must be above 0"),
        ("map scene.tif -o new --gain 0;5", 1, "--gain 0;5 must be one number"),
        ("map scene.tif -o new --set ratio", 1, "NAME=VALUE"),
        ("map scene.tif -o new --rules absent", 1, "no rule file or folder absent"),
        ("map scene.tif -o scene.tif", 1, "is a file"),
        ("query new RETURN", 1, "not an obia project"),
        ("query out MATCH(", 1, "never closed"),
        ("query out absent.cypher", 1, "Cannot read absent.cypher"),
        ("explain out", 1, "Give one thing"),
        ("explain out --at 5", 1, "LON,LAT"),
        ("frobnicate", 2, "frobnicate"),
    ],
)
def test_a_mistake_gets_one_message(obia_says, stripes, monkeypatch, arguments, status, message):
    monkeypatch.chdir(stripes.path.parent)
    write_stripes("scene.tif")
    error = obia_says(*arguments.split(), status=status)
    assert error.startswith("error: ")
    assert message in error
    assert not (stripes.path.parent / "new").exists()
