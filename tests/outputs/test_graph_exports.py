"""Each graph format, read back by NetworkX or Neo4j, equals the project's tables."""

import json
import re

import geopandas
import networkx as nx
import pytest
import shapely
from hostile import HOSTILE, NAME
from matplotlib.figure import Figure
from neo4j_fixtures import neo4j_run, neo4j_url  # noqa: F401

import obia
from obia.model.nodes import NODES

READERS = {
    "graphml": lambda path: nx.read_graphml(path, force_multigraph=True),
    "gexf": nx.read_gexf,
    "json": lambda path: nx.node_link_graph(json.loads(path.read_text("utf-8")), edges="edges"),
}


def present(row, *without):
    return {name: value for name, value in row.items() if value is not None and name not in without}


def nodes_of(graph):
    return {
        f"{label}:{row['id']}": present(row)
        for label in graph.labels
        for row in graph.table(label).to_pylist()
    }


def edges_of(graph):
    return {
        (f"{key.source}:{row['source']}", f"{key.target}:{row['target']}", key.type): present(
            row, "source", "target"
        )
        for key in graph.edge_keys
        for row in graph.table(key).to_pylist()
    }


@pytest.mark.parametrize("suffix", READERS)
def test_networkx_reads_back_every_node_edge_and_property(town, graph, tmp_path, suffix):
    read = READERS[suffix](town.export(tmp_path / f"all.{suffix}"))
    expected, found = nodes_of(graph), {}
    for name, data in read.nodes(data=True):
        assert data.pop("label") == name.partition(":")[0]
        if "area_m2" in data:
            assert shapely.from_wkt(data.pop("wkt")).area == pytest.approx(data["area_m2"], 1e-3)
        elif name.startswith("Junction"):
            assert shapely.from_wkt(data.pop("wkt")).x == data["x"]
        if isinstance(data.get("bands"), str):
            data["bands"] = json.loads(data["bands"])
        found[name] = {{"node_id": "id"}.get(key, key): value for key, value in data.items()}
    assert found == expected
    assert (found["Region:2"]["mine"], found["Region:2"]["scene"]) == (HOSTILE, NAME)
    edges = {(a, b, d["type"]): present(d, "type", "id") for a, b, d in read.edges(data=True)}
    assert edges == edges_of(graph)
    assert read.number_of_edges() == len(edges)


def in_neo4j(run):
    """All that the database holds of the scene."""
    name = "[{0}.id, [x IN labels({0}) WHERE x IN $tables][0]]"
    values = {"scene": NAME, "tables": list(NODES)}
    nodes = run(
        f"MATCH (n {{scene: $scene}}) RETURN {name.format('n')} AS name, labels(n) AS labels, "
        "properties(n) AS own",
        **values,
    )
    edges = run(
        f"MATCH (a {{scene: $scene}})-[e]->(b) RETURN {name.format('a')} + {name.format('b')} "
        "+ type(e) AS key, properties(e) AS own",
        **values,
    )
    (record,) = run("MATCH (s:StoredScene {name: $scene}) RETURN properties(s) AS own", scene=NAME)
    held = json.loads(record["own"].pop("contents"))
    return (
        {tuple(node["name"]): (set(node["labels"]), node["own"]) for node in nodes},
        {tuple(edge["key"]): edge["own"] for edge in edges},
        (record["own"], held[0], sorted(held[1]), {k: v for k, v in held[2].items() if v}),
    )


def run_script(path, run):
    for statement in re.findall(r"[^;]+(?=;)", path.read_text("utf-8")):
        run(statement)


def test_the_script_rebuilds_what_push_writes(town, graph, tmp_path, neo4j_url, neo4j_run):  # noqa: F811
    try:
        run_script(town.export(tmp_path / "all.cypher", geometry=False), neo4j_run)
        scripted = in_neo4j(neo4j_run)
        town.push(neo4j_url, working=True)
        pushed = in_neo4j(neo4j_run)
        obia.drop(NAME, neo4j_url)
        run_script(town.export(tmp_path / "part.cypher", feature="verge"), neo4j_run)
        nodes, edges, (record, *_) = in_neo4j(neo4j_run)
    finally:
        obia.drop(NAME, neo4j_url)
    assert scripted == pushed
    assert len(pushed[0]) == len(nodes_of(graph))
    assert all(own.pop("wkt") for (_, label), (_, own) in nodes.items() if label != "Road")
    assert nodes == {name: pushed[0][name] for name in nodes}
    assert edges == {k: v for k, v in pushed[1].items() if k[:2] in nodes and k[2:4] in nodes}
    assert {own.get("role") for own in edges.values()} >= {"wood", "open", "road"}
    assert record["revision"] != pushed[2][0]["revision"]


def test_exports_and_plots_of_a_subgraph_carry_the_roles(town, tmp_path):
    rows = town.query(
        "MATCH (m)-[p:PART_OF]->(:Verge) RETURN labels(m)[0] AS label, m.id AS id, p.role AS role"
    )
    roles = rows.groupby(["label", "id"]).role.agg(lambda found: ", ".join(sorted(set(found))))
    read = READERS["graphml"](town.export(tmp_path / "a.graphml", feature="verge"))
    assert {role for _, _, role in read.edges(data="role")} - {None} == set(rows.role)
    package = town.export(tmp_path / "a.gpkg", feature="verge")
    for layer, label in ("patches", "Patch"), ("regions", "Region"), ("roads", "Road"):
        shapes = geopandas.read_file(package, layer=layer)
        assert shapes.set_index("id").role.to_dict() == roles[label].to_dict()
    assert set(geopandas.read_file(package, layer="features").roles) == {"open, road, wood"}
    legend = town.plot(feature="verge", ax=Figure().subplots()).get_legend()
    assert {text.get_text() for text in legend.get_texts()} >= {"wood", "open"}


def test_an_id_that_cannot_be_followed_back_is_not_taken_for_a_regions(town):
    with pytest.raises(obia.InputError, match="may hold ids of Patch or Region"):
        town.to_networkx("MATCH (:Region {id: 1})-[:PART_OF]->(p:Patch) RETURN sum(p.id) AS id")


def test_the_columns_of_a_query_are_the_roles_of_its_nodes(town):
    found = town.to_networkx(
        "MATCH (a:Region {id: 1})-[:PART_OF]->(b:Patch) RETURN a AS part, b AS whole"
    )
    assert sorted((n["label"], n["role"]) for _, n in found.nodes(data=True)) == [
        ("Patch", "whole"),
        ("Region", "part"),
    ]


def test_a_feature_of_features_is_alone_in_one_layer_and_whole_in_a_graph(town, tmp_path):
    shapes = geopandas.read_file(town.export(tmp_path / "a.geojson", feature="estate"))
    assert set(shapes.kind) == {"estate"}
    nodes = [node for _, node in town.to_networkx(feature="estate").nodes(data=True)]
    assert {node.get("kind") for node in nodes} == {"estate", "verge", None}
    assert {node["label"] for node in nodes} == {"Feature", "Patch", "Region", "Road"}


def test_a_feature_comes_with_its_members_and_the_edges_among_them(town, graph, tmp_path):
    nodes, edges = nodes_of(graph), edges_of(graph)
    features = {name for name, node in nodes.items() if node.get("kind") == "greenery"}
    wanted = features | {a for a, b, kind in edges if b in features and kind == "PART_OF"}
    read = READERS["json"](town.export(tmp_path / "green.json", feature="greenery"))
    assert set(read) == wanted
    found = {(a, b, kind) for a, b, kind in read.edges(data="type")}
    assert found == {edge for edge in edges if {*edge[:2]} <= wanted}


@pytest.mark.parametrize("steps", [0, 1, 3])
def test_neighbours_are_those_that_networkx_finds(town, steps):
    whole = town.to_networkx(layer="regions")
    part = town.to_networkx("MATCH (r:Region {id: 40}) RETURN r", neighbours=steps)
    distances = nx.single_source_shortest_path_length(whole, 40, steps)
    assert dict(part.nodes(data="steps", default=0)) == distances
    assert nx.utils.edges_equal(part.edges, whole.subgraph(distances).edges)


def test_a_query_selects_by_nodes_paths_or_ids_and_keeps_its_columns(town):
    path = town.to_networkx("MATCH p = (:Region {id: 1})-[:PART_OF]->(:Patch) RETURN p")
    assert sorted(label for _, label in path.nodes(data="label")) == ["Patch", "Region"]
    ids = town.to_networkx("MATCH (p:Patch) WHERE p.id < 3 RETURN p.id AS id, 2 * p.id AS twice")
    assert dict(ids.nodes(data="twice")) == {1: 2, 2: 4}
    assert ids.nodes[1]["label"] == "Patch"
