"""What a Neo4j user finds after a push, and what stays in its scene."""

import re
from pathlib import Path

import engines
import geopandas
import numpy as np
import pytest
import rasterio
import shapely
from pyproj import Transformer
from stripes import COVER, PATTERNS, where, write_rules, write_stripes
from two_dates import write_pair

import obia
from graphstore import Graph
from obia.api.neo4j import records_on
from obia.cli import main
from obia.sample import RALEIGH

DOCS = (Path(__file__).parents[2] / "docs/neo4j.md").read_text()
PLAIN = {"gain": 1, "offset": 0, "smoothing": "off", "only_rules": True}
KEYS = "MATCH (r:Region {scene: $name}) UNWIND keys(r) AS key RETURN collect(DISTINCT key) AS keys"
RULES = {
    **COVER,
    **PATTERNS,
    "lift": "// value: lift\n// working: true\nMATCH (r:Region) RETURN r.id AS id, r.nir AS value",
    "high": "// cue: is_high\n// param least = 0.2\n// param words = ['it; is', 'x']\n"
    "MATCH (r:Region) WHERE r.lift > $least AND 'x' IN $words RETURN r.id AS id // the end",
}


@pytest.fixture
def mapped(tmp_path, scene_name):
    def make(folder="out", **options):
        scene, rules = write_stripes(tmp_path / "s.tif"), write_rules(tmp_path / "r", **RULES)
        return obia.map(scene, tmp_path / folder, rules=rules, name=scene_name(), **PLAIN | options)

    return make


def test_push_leaves_out_working_values_unless_asked(mapped, neo4j_url, neo4j_run):
    project = mapped()
    project.set_property("mine", {1: 2.0})
    columns = {*Graph.open(project.path / "graph").schema("Region").names, "point"}
    assert main(["push", str(project.path), neo4j_url]) == 0
    [lean] = neo4j_run(KEYS, name=project.name)
    assert main(["push", str(project.path), neo4j_url, "--working"]) == 0
    [whole] = neo4j_run(KEYS, name=project.name)
    assert {*whole["keys"]} - {*lean["keys"]} == {"lift"}
    assert {"mine", "is_high", "cover_rule"} <= {*lean["keys"]} <= columns


def test_a_lean_copy_never_stands_in_for_a_project_that_uses_the_server(mapped, neo4j_url):
    with mapped(store=neo4j_url) as project:
        project.push(f"{neo4j_url}/")
        project.close()
        with pytest.warns(obia.ObiaWarning, match="loading it from the project"):
            assert project.query("MATCH (r:Region) RETURN count(r.lift) AS n").n[0] == 6


def pasted(script, run):
    """As cypher-shell takes it: the value of each :param line is an expression."""
    given = re.findall(r"(?m)^:param (\w+) => (.*);$", script)
    values = {name: run(f"RETURN {value} AS value")[0]["value"] for name, value in given}
    return run(re.sub(r"(?m)^:param .*\n", "", script), **values)


def test_a_shown_rule_runs_as_it_is_and_keeps_to_its_scene(mapped, neo4j_url, neo4j_run, capsys):
    project = mapped(parameters={"least": 0.35})
    for one in (project, mapped("other")):
        one.push(neo4j_url, working=True)
    assert main(["rules", str(project.path), "--show", "high"]) == 0
    script = capsys.readouterr().out
    assert ":param least => 0.35;" in script
    assert "push --working: lift" in script
    high = project.query("MATCH (r:Region {is_high: true}) RETURN r.id AS id ORDER BY id").id
    assert sorted(row["id"] for row in pasted(script, neo4j_run)) == list(high) != []
    with pytest.raises(obia.InputError, match="Did you mean high"):
        project.show_rule("hihg")


@pytest.mark.filterwarnings("ignore")
def test_shipped_rules_are_shown_with_estimates_and_without_their_dropped_tests(tmp_path):
    no_swir = {"bands": "blue,green,red,nir,-,-", "bbox": "-78.72,35.75,-78.69,35.78"}
    with obia.map(RALEIGH, tmp_path / "out", **no_swir) as project:
        manifest = project.manifest
        dropping = next(r for r in manifest["rules"] if r["dropped_tests"] and not r["skipped"])
        assert re.search(r"false AS `\w+`", project.show_rule(dropping["name"]))
        limit = manifest["estimates"]["green_limit"]
        assert f":param green_limit => {limit};" in project.show_rule("tables/trees")
        with pytest.raises(obia.InputError, match="did not run here"):
            project.show_rule(next(r["name"] for r in manifest["rules"] if r["skipped"]))


@pytest.mark.parametrize(
    "cypher",
    [
        "MATCH (r:Region {cover: 'water'}) RETURN r.id AS id, r.scene AS origin",
        "MATCH (r:Region {cover: 'water'}) WHERE r.scene IS NOT NULL RETURN r",
        "UNWIND $both AS s MATCH (r:Region {cover: 'water', scene: s}) RETURN r.id, s",
        "MATCH (r:Region {cover: 'water'}), (o:Scene {scene: $both[1]}) RETURN r, o.id, r.scene",
    ],
)
def test_a_selection_keeps_to_its_scene(cypher, two_scenes, tmp_path):
    project, other = two_scenes
    water = list(project.query("MATCH (r:Region:Water) RETURN r.id AS id ORDER BY id").id)
    both = {"both": [project.name, other.name]}
    assert len(project.query(cypher, both, geometry=True)) == len(water) > 0
    project.export(tmp_path / "water.gpkg", query=cypher, parameters=both)
    assert sorted(geopandas.read_file(tmp_path / "water.gpkg", layer="regions").id) == water


@pytest.fixture(scope="module")
def two_scenes(tmp_path_factory, neo4j_url, scene_name):
    """The first uses the server. Every region of the second is water."""
    folder = tmp_path_factory.mktemp("two")
    scene, wet = write_stripes(folder / "s.tif"), where("class: water\n// scheme: cover", "true")
    packs = write_rules(folder / "a", **COVER), write_rules(folder / "b", wet=wet)
    other = obia.map(scene, folder / "other", rules=packs[1], name=scene_name(), **PLAIN)
    other.push(neo4j_url)
    options = {"rules": packs[0], "name": scene_name(), "store": neo4j_url}
    with obia.map(scene, folder / "own", **options, **PLAIN) as project:
        yield project, other


def test_a_rule_that_reads_scenes_still_marks_only_its_own(two_scenes, tmp_path):
    project = two_scenes[0]
    rule = "// cue: is_wet\nMATCH (r:Region {cover: 'water'}) WHERE r.scene <> '' RETURN r.id AS id"
    project.rules(write_rules(tmp_path / "more", is_wet=rule))
    assert set(project.query("MATCH (r:Region {is_wet: true}) RETURN r.cover AS c").c) == {"water"}


def test_a_path_through_another_scene_is_not_drawn(two_scenes, neo4j_run):
    project, other = two_scenes
    neo4j_run(
        "MATCH (a:Region {scene: $one, id: 1}), (b:Region {scene: $other, id: 2}) "
        "CREATE (a)-[:VIA]->(b)-[:VIA]->(a)",
        one=project.name,
        other=other.name,
    )
    try:
        with pytest.raises(obia.InputError, match=f'nodes of the scene "{other.name}"'):
            project.query("MATCH p = (:Region)-[:VIA*2]->() RETURN p", geometry=True)
    finally:
        neo4j_run("MATCH ({scene: $one})-[t:VIA]-() DELETE t", one=project.name)


def test_drop_finds_the_name_that_push_gave(mapped, neo4j_url, scene_name, monkeypatch, capsys):
    def held():
        return {name, project.name} & records_on(neo4j_url, None).keys()

    project = mapped(name := scene_name())
    monkeypatch.chdir(project.path.parent)
    for word in (name, str(project.path)):
        project.push(neo4j_url, name=name)
        assert main(["drop", word, neo4j_url]) == 0
        assert (held(), name in capsys.readouterr().out) == (set(), True)
    assert main(["drop", name, neo4j_url]) == 1
    project.push(neo4j_url, name=name)
    project.push(neo4j_url)
    assert (main(["drop", name, neo4j_url]), len(held())) == (1, 2)
    assert "--by-name" in capsys.readouterr().err
    assert (main(["drop", name, neo4j_url, "--by-name"]), held()) == (0, {project.name})


def test_the_docs_find_the_lake_that_holds_a_site(demo_project):
    [cypher] = re.findall(r"(?s)```cypher\n(// Which lake holds.*?)```", DOCS)
    with obia.open(demo_project) as project:
        assert len(project.query(cypher)) == 1
    cypher, count = re.subn(r"WITH \S+ AS x, \S+ AS y", "WITH $x AS x, $y AS y", cypher)
    assert count == 1
    with obia.open(demo_project) as project:
        lakes = project.query("MATCH (f:Lake) RETURN f.id AS id", geometry=True).to_crs(4326)
        boxes, random, inside = lakes.bounds.to_numpy(), np.random.default_rng(0), []
        for west, south, east, north in boxes[random.integers(len(boxes), size=20)]:
            x, y = random.uniform(west, east), random.uniform(south, north)
            inside.append(list(lakes.id[shapely.contains_xy(lakes.geometry, x, y)]))
            assert list(project.query(cypher, {"x": x, "y": y}).id) == inside[-1]
        assert any(inside)
        assert not all(inside)
        assert "outline" not in project.query("MATCH (f:Lake) RETURN f").f[0]["properties"]


def test_outlines_are_cut_at_the_antimeridian(tmp_path):
    scene = write_stripes(tmp_path / "s.tif")
    with rasterio.open(scene, "r+") as raster:
        x, y = Transformer.from_crs(4326, 32660, always_xy=True).transform(180, 10)
        raster.crs, raster.transform = "EPSG:32660", rasterio.Affine(10, 0, x - 25, 0, -10, y)
    with obia.map(
        scene, tmp_path / "out", rules=write_rules(tmp_path / "r", **COVER), **PLAIN
    ) as p:
        found = p.query("MATCH (p:Patch) RETURN p.outline AS wkt, p.area_m2 AS m2, p.lon_min AS w")
    shapes = shapely.from_wkt(found.wkt)
    areas = geopandas.GeoSeries(shapes, crs=4326).to_crs(32660).area
    assert list(areas) == pytest.approx(list(found.m2), rel=1e-4)
    assert found.w.min() == -180
    assert np.abs(shapely.get_coordinates(shapes)[:, 0]).max() == 180


def test_layers_roles_corrections_and_places_are_alike_on_every_way_in(
    mapped, neo4j_url, neo4j_run, tmp_path
):
    here = mapped()
    regions = here.query("MATCH (r:Region) RETURN r.id AS id ORDER BY id", geometry=True)
    plots = regions.iloc[[1, 3]].assign(owner=["Ann", "O'Neil"], lon_min="mine").drop(columns="id")
    plots.to_file(tmp_path / "plots.gpkg")
    there = mapped("there", store=neo4j_url)
    for project in (here, there):
        project.add_layer("plot", tmp_path / "plots.gpkg")
        project.correct(query="MATCH (r:Region {id: 1}) RETURN r", to="bare")
    here.push(neo4j_url)
    for cypher in (
        "MATCH (p:Plot {scene: $scene})<-[o:OVERLAPS]-(r) RETURN p.owner, p.lon_min, p.lon_max, "
        "p.outline, r.id, o.area_m2 ORDER BY r.id",
        "MATCH (f:Feature {scene: $scene})<-[m:PART_OF]-(n) RETURN f.id, f.lat_min, f.outline, "
        "m.role, n.id ORDER BY f.id, m.role, n.id",
        "MATCH (r:Region:Bare {scene: $scene}) WHERE r.correction > 0 RETURN r.id, r.cover_rule",
        "MATCH (s:Scene {scene: $scene})<-[:IN_SCENE]-(n) RETURN n:Class AS c, count(*) ORDER BY c",
    ):
        expected = here.query_arrow(cypher).to_pylist()
        assert expected
        assert there.query_arrow(cypher).to_pylist() == expected
        assert neo4j_run(cypher, scene=here.name) == expected
    outlines = here.query("MATCH (p:Plot) RETURN p.outline AS wkt ORDER BY p.id").wkt
    assert (
        shapely.hausdorff_distance(
            shapely.from_wkt(outlines), plots.to_crs(4326).geometry.array
        ).max()
        < 1e-7
    )


@pytest.mark.filterwarnings("ignore")
def test_a_change_project_mapped_in_neo4j_equals_one_mapped_here(neo4j_url, scene_name, tmp_path):
    dates, name = write_pair(tmp_path), scene_name()
    here = obia.change(*dates, tmp_path / "here", name=name)
    there = obia.change(*dates, tmp_path / "there", name=name, store=neo4j_url)
    ours, theirs = (Graph.open(project.path / "graph") for project in (here, there))
    for part in (*ours.labels, *ours.edge_keys):
        assert engines.difference(ours.table(part), theirs.table(part)) is None, part
    [changed, *_] = here.query("MATCH (r:Region {changed: true}) RETURN r.id AS id").id
    with there:
        assert str(there.explain(changed)) == str(here.explain(changed))


@pytest.mark.parametrize(
    ("pattern", "said"),
    [
        ("(n:Patch) WHERE n.lon_min < 0", "line 2: lon_min is there for queries only"),
        ("(n:Feature)-[:IN_SCENE]->()", "line 2: IN_SCENE is there for queries only"),
        ("(n:Feature)-[:TOUCHS]->()", "type TOUCHS. Did you mean TOUCHES"),
        ("(n:Patch) WHERE n.lon_mim < 0", "has the property lon_mim"),
    ],
)
def test_a_rule_is_told_what_it_cannot_read(pattern, said, mapped, tmp_path):
    rule = f"// cue: is_it\nMATCH {pattern} RETURN n.id AS id"
    with pytest.raises(obia.RuleError, match=said):
        mapped().rules(write_rules(tmp_path / "more", it=rule))
