"""The shipped rules give the same answers, and the same project, on both engines."""

import json
import os
import re
from contextlib import closing
from pathlib import Path

import engines
import pandas as pd
import pyarrow as pa
import pytest
import rasterio
import suburb
from rasterio.windows import Window
from stripes import COVER, PATTERNS, contents, where, write_rules, write_stripes
from two_dates import write_pair

import obia
from graphstore import Graph, load
from graphstore.embedded import EmbeddedStore
from obia.cli import main
from obia.model.style import style_of
from obia.project.engines import open_server
from obia.rules.language.packs import is_of, read_rules, shipped_rules
from obia.sample import RALEIGH

ROOT = Path(__file__).resolve().parents[2]


def test_the_comparison_ignores_order_and_rounding_but_nothing_else():
    table = pa.table({"id": [1, 2], "value": [0.3, None]})
    assert not engines.difference(table, pa.table({"id": [2, 1], "value": [None, 0.1 + 0.2]}))
    for ids, values in (([1, 2], [0.3, 0.0]), ([1, 3], [0.3, None]), ([1], [0.3])):
        assert engines.difference(table, pa.table({"id": ids, "value": values}))


def test_every_file_in_queries_and_every_query_in_the_docs_answers_alike(
    demo_project, neo4j_url, scene_name
):
    rules = read_rules(ROOT / "queries")
    assert len(rules) == len(list((ROOT / "queries").rglob("*.cypher")))
    rules = [rule for rule in rules if is_of(rule, "satellite") and not rule.of_two_dates]
    graph, name = Graph.open(demo_project / "graph"), scene_name()
    engines.fill_gaps(graph, rules)
    estimates = obia.open(demo_project).manifest["estimates"]
    with (
        closing(EmbeddedStore(name, style=style_of())) as ours,
        closing(open_server(name, neo4j_url, None)) as theirs,
    ):
        load(ours, graph, "first")
        load(theirs, graph, "first")
        outcomes = list(engines.compare(rules, [ours, theirs], estimates))
        for cypher in re.findall(r"(?s)```cypher\n(.*?)```", (ROOT / "docs/graph.md").read_text()):
            answer = ours.query(cypher)
            assert answer.num_rows, cypher
            assert engines.difference(answer, theirs.query(cypher)) is None, cypher
    assert {o.rule: o.difference for o in outcomes if o.difference} == {}
    assert sum(outcome.rows > 0 for outcome in outcomes) > 0.75 * len(rules)


@pytest.mark.parametrize("pack", ["satellite_rgb", "fine", "fine_rgb"])
@pytest.mark.filterwarnings("ignore")
def test_the_rules_of_the_other_packs_answer_alike(pack, neo4j_url, scene_name, tmp_path):
    if pack == "satellite_rgb":
        scene, options = RALEIGH, {"bbox": "-78.72,35.75,-78.69,35.78"}
    else:
        scene = (drawn := suburb.paint(1.0)).write(tmp_path / "a.tif")
        options = {"layers": {"height": drawn.save(tmp_path / "b.tif", drawn.height[None])}}
    project = obia.map(scene, tmp_path / "out", pack=pack, **options)
    seen = "fine" if pack == "fine_rgb" else "satellite"
    rules = [rule for rule in shipped_rules(pack) if not is_of(rule, seen)]
    graph, name = Graph.open(project.path / "graph"), scene_name()
    flags = [float(row % 4 - 1) for row in range(graph.count("Region"))]
    graph.set_property("Region", "flagged", pa.array(flags))
    engines.fill_gaps(graph, rules)
    with (
        closing(EmbeddedStore(name, style=style_of())) as ours,
        closing(open_server(name, neo4j_url, None)) as theirs,
    ):
        load(ours, graph, "first")
        load(theirs, graph, "first")
        outcomes = list(engines.compare(rules, [ours, theirs], project.manifest["estimates"]))
    assert {o.rule: o.difference for o in outcomes if o.difference} == {}
    assert sum(outcome.rows > 0 for outcome in outcomes) > 0.75 * len(rules)


@pytest.mark.filterwarnings("ignore")
def test_the_rules_of_change_answer_alike_and_the_project_is_pushed(
    neo4j_url, neo4j_run, scene_name, tmp_path
):
    project = obia.change(*write_pair(tmp_path), tmp_path / "out", name=(name := scene_name()))
    rules = [rule for rule in shipped_rules(None) if rule.of_two_dates]
    graph, estimates = Graph.open(project.path / "graph"), project.manifest["estimates"]
    graph.set_property("Region", "before_is_cast_shadow", graph.column("Region", "is_dark"))
    engines.fill_gaps(graph, rules)
    with (
        closing(EmbeddedStore(other := scene_name(), style=style_of())) as ours,
        closing(open_server(other, neo4j_url, None)) as theirs,
    ):
        load(ours, graph, "first")
        load(theirs, graph, "first")
        outcomes = list(engines.compare(rules, [ours, theirs], estimates))
    assert {o.rule: o.difference for o in outcomes if o.difference} == {}
    assert sum(outcome.rows > 0 for outcome in outcomes) > 0.75 * len(rules)
    project.push(neo4j_url)
    cypher = (
        "MATCH (r:Region {scene: $name, changed: true})-[:PART_OF]->(:ForestLoss) "
        "RETURN r.cover_before AS was, sum(r.pixels) AS pixels"
    )
    assert neo4j_run(cypher, name=name) == [{"was": "trees", "pixels": 180}]


def test_a_scene_mapped_in_neo4j_equals_one_mapped_here(neo4j_url, neo4j_run, scene_name, tmp_path):
    name, scene = scene_name(), tmp_path / "part.tif"
    with rasterio.open(RALEIGH) as whole:
        size = {"width": 120, "height": 120}
        with rasterio.open(scene, "w", **whole.profile | size) as raster:
            raster.write(whole.read(window=Window(100, 120, 120, 120)))
            raster.descriptions = whole.descriptions
    here = obia.map(scene, tmp_path / "here", name=name)
    there = obia.map(scene, tmp_path / "there", name=name, store=neo4j_url)
    ours, theirs = (Graph.open(project.path / "graph") for project in (here, there))
    assert (ours.labels, ours.edge_keys) == (theirs.labels, theirs.edge_keys)
    for part in (*ours.labels, *ours.edge_keys):
        assert engines.difference(ours.table(part), theirs.table(part)) is None, part
    with here, there:
        for cypher in (
            "MATCH (r:Region) WHERE r.id % 20 = 0 RETURN r ORDER BY r.id",
            "MATCH (r:Region)-[t:IS_A]->(c:Class) RETURN c.name, count(*) ORDER BY c.name",
        ):
            assert flat(there.query(cypher)) == pytest.approx(flat(here.query(cypher)))
        assert str(there.explain(7)) == str(here.explain(7))
    cypher = "MATCH (r:Region {scene: $name}) WHERE r.point IS NOT NULL RETURN count(r) AS n"
    assert neo4j_run(cypher, name=name) == [{"n": ours.count("Region")}]


def test_patterns_give_the_same_features_and_reasons_on_both(neo4j_url, scene_name, tmp_path):
    scene, name = write_stripes(tmp_path / "s.tif"), scene_name()
    options = {"gain": 1, "offset": 0, "smoothing": "off", "only_rules": True, "name": name}
    pack = write_rules(tmp_path / "pack", **COVER, **PATTERNS)
    here = obia.map(scene, tmp_path / "here", rules=pack, **options)
    there = obia.map(scene, tmp_path / "there", rules=pack, store=neo4j_url, **options)
    ours, theirs = (Graph.open(project.path / "graph") for project in (here, there))
    assert set(ours.column("Feature", "rule").to_pylist()) == set(PATTERNS)
    for part in (*ours.labels, *ours.edge_keys):
        assert ours.table(part).equals(theirs.table(part)), part
    with here, there:
        for number in range(1, ours.count("Feature") + 1):
            assert str(there.explain(feature=number)) == str(here.explain(feature=number))


def flat(frame):
    return pd.json_normalize(frame.to_dict("records")).stack().dropna().to_dict()


@pytest.fixture
def run(capsys):
    def command(*arguments, status=0):
        actual = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        assert actual == status, err
        assert os.environ["NEO4J_PASSWORD"] not in out + err
        return err if status else out

    return command


def test_later_commands_work_on_a_project_in_neo4j(run, neo4j_url, neo4j_run, scene_name, tmp_path):
    name, out = scene_name(), tmp_path / "out"
    options = {"gain": 1, "offset": 0, "smoothing": "off", "only_rules": True}
    obia.map(write_stripes(tmp_path / "s.tif"), out, name=name, store=neo4j_url, **options)
    leafy = "MATCH (r:Region) WHERE r.is_leafy RETURN r.id AS id ORDER BY id"
    expected = [{"id": 2}, {"id": 3}, {"id": 5}]
    run("rules", out, write_rules(tmp_path / "good", a=where("cue: is_leafy", "r.ndvi > 0.5")))
    assert json.loads(run("query", out, leafy, "--format", "json")) == expected

    # A rule that fails leaves the server incomplete; the next command loads the project again.
    run("rules", out, write_rules(tmp_path / "bad", b=where("cue: b", "1 / 0 > 0")), status=1)
    assert json.loads(run("query", out, leafy, "--format", "json")) == expected

    with obia.open(out) as project:
        project.set_property("mark", {4: 1.5})
        project.rules(write_rules(tmp_path / "more", c=where("cue: is_marked", "r.mark > 1")))
        project.set_property("mark", {2: 1.5})
    marked = "MATCH (r:Region {scene: $name, is_marked: true}) RETURN r.id AS id"
    assert neo4j_run(marked, name=name) == [{"id": 2}]
    run("export", out, "--query", leafy, "-o", tmp_path / "leafy.csv")
    assert len((tmp_path / "leafy.csv").read_text().splitlines()) == 4
    password = os.environ["NEO4J_PASSWORD"].encode()
    assert not any(password in data for data in contents(out).values())

    run("drop", out)
    assert neo4j_run(marked, name=name) == []
    assert json.loads(run("query", out, leafy, "--format", "json")) == expected


def test_push_copies_a_project_but_never_over_another_image(
    run, stripes, neo4j_url, neo4j_run, scene_name, tmp_path
):
    name, count = scene_name(), "MATCH (r:Region {scene: $name}) RETURN count(*) AS n"
    for _ in range(2):
        assert name in run("push", stripes.path, neo4j_url, "--name", name)
        assert neo4j_run(count, name=name) == [{"n": 6}]
    other = write_stripes(tmp_path / "stripes.tif", [(0.1, 0.1, 0.1), (0.5, 0.5, 0.5)])
    obia.map(other, tmp_path / "other", gain=1, offset=0, only_rules=True)
    assert "--name" in run("push", tmp_path / "other", neo4j_url, "--name", name, status=1)
    assert neo4j_run(count, name=name) == [{"n": 6}]
    run("drop", name, neo4j_url)
    assert neo4j_run(count, name=name) == [{"n": 0}]
    assert "no scene" in run("drop", name, neo4j_url, status=1)
    assert "neo4j-admin" in run("push", stripes.path, "--files", tmp_path / "files")
    assert len((tmp_path / "files" / "Region.csv").read_text().splitlines()) == 7
