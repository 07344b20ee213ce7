"""Vector layers: nodes, OVERLAPS and distances, in queries, rules and outputs."""

import datetime
import json
import shutil
import warnings

import geopandas
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import shapely
from hostile import HOSTILE, NAME
from matplotlib.figure import Figure
from neo4j_fixtures import neo4j_url  # noqa: F401
from own_data import CRS, PARCELS, box, frame, line, lonlat, point
from runs import assert_same_map
from stripes import COVER, column, contents, write_rules, write_stripes

import obia
from obia import InputError, ObiaWarning

OVERLAPS = "MATCH (r:Region)-[o:OVERLAPS]->(s:{}) RETURN s.id, r.id, o.{} ORDER BY s.id, r.id"
BY_WATER = """
MATCH (r:Region {scene: $scene})-[o:OVERLAPS]->(p:Parcel)
WITH p, sum(CASE WHEN r.cover = 'trees' THEN o.area_m2 ELSE 0.0 END) / p.area_m2 AS wooded,
  min(r.stream_distance_m) AS stream_m
WHERE wooded > 0.4 AND stream_m < 50
RETURN p.id AS id, p.owner AS owner, wooded, stream_m"""
STREAM = frame(line((130, -10), (130, 30), (200, 30)))


def rows(project, query):
    return [tuple(row.values()) for row in project.query_arrow(query).to_pylist()]


@pytest.fixture
def farm(stripes, tmp_path):
    stripes.rules(write_rules(tmp_path / "cover", **COVER))
    stripes.add_layer("parcel", PARCELS)
    stripes.add_layer("stream", STREAM)
    return stripes


def test_polygons_lines_and_points_by_hand(farm):
    farm.add_layer("bore_hole", frame(point(65, 5), point(360, 150)).iloc[:1])
    assert rows(farm, OVERLAPS.format("Parcel", "area_m2")) == [
        (1, 1, 1000), (1, 2, 1000), (2, 5, 600), (2, 6, 3600),
    ]  # fmt: skip
    assert column(farm, "area_m2", "Parcel") == [2000, 6600]
    assert rows(farm, OVERLAPS.format("Stream", "length_m")) == [(1, 3, 80), (1, 4, 20)]
    assert column(farm, "length_m", "Stream") == [110]
    assert rows(farm, OVERLAPS.format("BoreHole", "area_m2")) == [(1, 2, None)]
    assert column(farm, "parcel_distance_m") == [0, 0, 35, 50, 0, 0]
    assert column(farm, "stream_distance_m") == [70, 10, 0, 0, 40, 100]
    assert rows(farm, BY_WATER) == [(1, "Ash", 0.5, 10)]


def test_a_shape_beyond_the_scene_is_a_node_and_counts_for_distance(stripes):
    shapes = frame(point(5, 5), point(370, 60), None)
    with pytest.warns(ObiaWarning) as said:
        stripes.add_layer("well", shapes)
    assert [str(w.message).partition("table")[2] for w in said] == [
        ": no region is joined to 1 row with no shape, or one that cannot be read.",
        " has 1 shape outside the scene.",
    ]
    assert column(stripes, "id", "Well") == [1, 2, 3]
    assert column(stripes, "well_distance_m") == [0, 55, 115, 130, 70, 10]


def test_overlaps_and_distances_on_a_real_scene_are_shapelys(shared_data, tmp_path):
    folder = shared_data / "scenes/raleigh_landsat7"
    project = obia.map(folder / "image.tif", tmp_path / "out", only_rules=True, scale=40)
    regions = project.query("MATCH (r:Region) RETURN r.id AS id ORDER BY id", geometry=True)
    streams = geopandas.read_file(folder / "streams.gpkg").iloc[::9].to_crs(regions.crs)
    buffers = geopandas.GeoDataFrame(geometry=streams.buffer(60))
    with warnings.catch_warnings(action="ignore", category=ObiaWarning):
        project.add_layer("stream", streams.to_crs(4326))
        project.add_layer("buffer", buffers)
    outlines = regions.geometry.to_numpy()
    for label, layer, name, size in (
        ("Stream", streams, "length_m", shapely.length),
        ("Buffer", buffers, "area_m2", shapely.area),
    ):
        shapes = layer.geometry.to_numpy()
        a, b = shapely.STRtree(outlines).query(shapes, "intersects")
        truth = pd.Series(size(shapely.intersection(shapes[a], outlines[b])), [a + 1, b + 1])
        found = project.query(OVERLAPS.format(label, name)).set_index(["s.id", "r.id"]).iloc[:, 0]
        assert len(found) > 500
        difference = found.rename_axis([None, None]).sub(truth, fill_value=0)
        assert difference.abs().max() < 1e-4 * truth.max()
        nearest = shapely.STRtree(shapes).query_nearest(
            outlines, return_distance=True, all_matches=False
        )
        distances = column(project, f"{label.lower()}_distance_m")
        assert distances == pytest.approx(nearest[1], abs=0.02)


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857", "EPSG:2263"])
def test_sizes_are_in_metres_whatever_the_scenes_units(tmp_path, crs):
    from affine import Affine
    from pyproj import Geod, Transformer

    x, y = Transformer.from_crs(4326, crs, always_xy=True).transform(-74, 40.7)
    pixel = 1e-4 if crs == "EPSG:4326" else 10
    image = np.repeat([[[0.1] * 20 + [0.5] * 20]], 40, axis=1)
    transform = Affine(pixel, 0, x, 0, -pixel, y)
    options = {"bands": "nir", "gain": 1, "offset": 0, "only_rules": True}
    project = obia.map(image, tmp_path / "out", transform=transform, crs=crs, **options)
    shapes = frame(
        shapely.box(x + 2.5 * pixel, y - 9 * pixel, x + 10 * pixel, y - 3.2 * pixel),
        shapely.box(x - 5 * pixel, y - 30 * pixel, x + 5 * pixel, y - 20 * pixel),
        crs=crs,
    )
    project.add_layer("lot", shapes)
    geod = Geod(ellps="WGS84")
    truth = [abs(geod.geometry_area_perimeter(s)[0]) for s in shapes.to_crs(4326).geometry]
    assert column(project, "area_m2", "Lot") == pytest.approx(truth, rel=1e-3)
    shared = [row[2] for row in rows(project, OVERLAPS.format("Lot", "area_m2"))]
    assert shared == pytest.approx([truth[0], truth[1] / 2], rel=1e-3)
    gap = frame(shapely.LineString([(x + 10 * pixel, y), (x + 20 * pixel, y)]), crs=crs)
    metres = geod.geometry_length(gap.to_crs(4326).geometry[0])
    assert column(project, "lot_distance_m") == pytest.approx([0, metres], rel=1e-3)


def test_a_files_own_ids_are_kept_where_they_can_be(stripes, tmp_path):
    PARCELS.assign(ID=[9_000_000_000, 0]).to_file(tmp_path / "a.gpkg")
    stripes.add_layer("a", tmp_path / "a.gpkg")
    stripes.add_layer("b", PARCELS.assign(id=["x", "y"], Area_m2=[1, 2]))
    assert rows(stripes, "MATCH (a:A) RETURN a.id, a.owner ORDER BY a.id") == [
        (0, "Birch"), (9_000_000_000, "Ash"),
    ]  # fmt: skip
    assert rows(stripes, OVERLAPS.format("A", "area_m2"))[0] == (0, 5, 600)
    found = rows(stripes, "MATCH (b:B {id: 1}) RETURN b.source_id, b.source_Area_m2, b.area_m2")
    assert found == [("x", 1, 2000)]


def test_attributes_keep_their_types_and_text_stays_text(stripes, tmp_path):
    values = {
        "count": pd.array([2**60 + 1, None], "Int64"),
        "open": pd.array([True, None], "boolean"),
        "code": ["007", "1e5"],
        "day": [datetime.date(2020, 1, 2), None],
    }
    PARCELS.assign(**values).to_file(tmp_path / "p.gpkg")
    stripes.add_layer("parcel", tmp_path / "p.gpkg")
    query = "MATCH (p:Parcel) RETURN p.count, p.open, p.code, p.day ORDER BY p.id"
    assert rows(stripes, query) == [
        (2**60 + 1, True, "007", "2020-01-02"),
        (None, None, "1e5", None),
    ]
    (tmp_path / "w.csv").write_text("lon,lat,zip,depth\n{},{},01234,2.5\n".format(*lonlat(65, 5)))
    stripes.add_layer("well", tmp_path / "w.csv")
    assert rows(stripes, "MATCH (r)-->(w:Well) RETURN r.id, w.zip, w.depth") == [(2, "01234", 2.5)]


#: As the graph has them.
KEY, OTHER_KEY = (name.replace("\\", "_") for name in (HOSTILE, NAME))
ODD = {
    name: [HOSTILE, NAME]
    for name in (
        HOSTILE,
        NAME,
        "Owner",
        "cover",
        "kind",
        "label",
        "point",
        "rowid",
        "_key",
        "a.b",
        "",
    )
}


def test_hostile_attributes_come_through_every_output(stripes, tmp_path):
    with pytest.warns(ObiaWarning, match="'Owner' is 'Owner_2', 'point' is 'source_point'"):
        stripes.add_layer("parcel", PARCELS.assign(**ODD))
    (node,) = stripes.query("MATCH (p:Parcel {id: 1}) RETURN properties(p) AS p").p
    assert list(node.values()).count(HOSTILE) == len(ODD)
    assert node[OTHER_KEY] == node["Owner_2"] == node["source_point"] == node["column"] == HOSTILE
    assert rows(stripes, "MATCH (n) WHERE n.nir > 0.5 RETURN n.cover") == [("unknown",)]
    query = "MATCH (p:Parcel) RETURN p"
    for suffix in ("gpkg", "geojson", "fgb", "geoparquet"):
        path = stripes.export(tmp_path / f"p.{suffix}", query=query)
        read = geopandas.read_parquet if suffix == "geoparquet" else geopandas.read_file
        found = read(path).to_crs(CRS).sort_values("id")
        assert found[KEY].tolist() == [HOSTILE, NAME]
        assert found.area.tolist() == pytest.approx([2000, 6600], rel=1e-4)
    table = pd.read_csv(stripes.export(tmp_path / "p.csv", query=query))
    assert table[f"'{KEY}"][0] == f"'{HOSTILE}"
    graph = nx.read_graphml(stripes.export(tmp_path / "all.graphml"))
    assert graph.nodes["Parcel:1"][OTHER_KEY] == HOSTILE and graph.has_edge("Region:1", "Parcel:1")
    nodes = json.loads(stripes.export(tmp_path / "all.json").read_text())["nodes"]
    assert sum(node.get(OTHER_KEY) == HOSTILE for node in nodes) == 1
    assert stripes.to_networkx().nodes["Parcel:1"]["label"] == "Parcel"
    assert stripes.summary("parcel")[HOSTILE][0] == HOSTILE
    with pytest.raises(obia.StoreError, match="importer would read a part"):
        stripes.write_import_files(tmp_path / "import")
    assert "<img src=x" not in stripes.explore(query=query)._repr_html_()


def test_both_engines_give_the_same_answers(farm, neo4j_url, tmp_path):  # noqa: F811
    layers = {"parcel": PARCELS.assign(**ODD), "stream": STREAM}
    farm.add_layer("parcel", layers["parcel"], overwrite=True)
    rules = write_rules(tmp_path / "more", **COVER, **RULES)
    farm.rules(rules)
    options = {"gain": 1, "offset": 0, "only_rules": True, "rules": rules, "store": neo4j_url}
    scene = write_stripes(tmp_path / "layered.tif")
    with obia.map(scene, tmp_path / "served", layers=layers, **options) as served:
        try:
            for project in (farm, served):
                project.add_layer("well", frame(point(65, 5), depth=[2.5]))
                project.correct(at=lonlat(5, 5), to="bare")
                project.remove_layer("stream")
                project.add_layer("stream", STREAM)
            for query in (
                BY_WATER,
                f"MATCH (p:Parcel {{scene: $scene}}) RETURN p.`{KEY}``, p.rowid, p.share "
                "ORDER BY p.id",
                "MATCH (r {scene: $scene})-[:OVERLAPS]->(s) RETURN r.id, r.cover_rule, s.id, s.wkt "
                "ORDER BY r.id, s.wkt",
                "MATCH (p:Parcel {scene: $scene})-[m:PART_OF]->(f) RETURN p.id, m.role, f.area_m2",
            ):
                assert rows(served, query) == rows(farm, query) != []
        finally:
            served.drop()


RULES = {
    "share": """// value: share
// needs: Parcel
MATCH (r:Region {scene: $scene})-[o:OVERLAPS]->(p:Parcel)
WITH p, sum(o.area_m2) AS seen RETURN p.id AS id, seen / p.area_m2 AS value""",
    "holding": """// feature: holding
// needs: Parcel
MATCH (sand:Region {scene: $scene, cover: 'bare'})-[o:OVERLAPS]->(lot:Parcel)
WHERE o.area_m2 > 3000
RETURN sand, lot""",
}


def test_rules_about_shapes_end_as_if_the_layer_had_been_there_from_the_start(tmp_path):
    scene, rules = write_stripes(tmp_path / "s.tif"), write_rules(tmp_path / "r", **COVER, **RULES)
    options = {"gain": 1, "offset": 0, "only_rules": True, "rules": rules}
    first = obia.map(scene, tmp_path / "a", layers={"parcel": PARCELS}, **options)
    assert column(first, "share", "Parcel") == [1, pytest.approx(4200 / 6600)]
    assert rows(first, "MATCH (n)-[m:PART_OF]->(:Holding) RETURN m.role, n.id ORDER BY m.role") == [
        ("lot", 2), ("sand", 6),
    ]  # fmt: skip
    assert "Parcel 2" in repr(first.explain(feature=1))
    with warnings.catch_warnings(action="ignore", category=ObiaWarning):
        later = obia.map(scene, tmp_path / "b", **options)
        without = shutil.copytree(later.path, tmp_path / "c")
        later.add_layer("parcel", PARCELS.iloc[:1])
        later.add_layer("parcel", PARCELS, overwrite=True)
        assert_same_map(first.path, later.path, any_order=True)
        later.remove_layer("parcel")
    assert_same_map(later.path, without, any_order=True)


def test_a_query_of_shapes_is_drawn_with_its_column(farm, tmp_path):
    ax = farm.plot(query="MATCH (p:Parcel) RETURN p, p.rent * 2 AS due", ax=Figure().subplots())
    (drawn,) = ax.collections
    assert [path.get_extents().width for path in drawn.get_paths()] == [50, 110]
    assert len({tuple(colour) for colour in drawn.get_facecolors()}) == 2
    assert farm.export(tmp_path / "s.png", query="MATCH (s:Stream) RETURN s").stat().st_size
    found = farm.query(BY_WATER, geometry=True)
    assert found.geometry[0].equals(PARCELS.geometry[0])


def test_the_project_answers_without_its_layers_or_their_sources(farm):
    shutil.rmtree(farm.path / "layers")
    with obia.open(farm.path) as project:
        project.rules()
        assert rows(project, BY_WATER) == [(1, "Ash", 0.5, 10)]


@pytest.mark.parametrize(
    ("name", "shapes", "options", "message"),
    [
        ("lot", frame(box(9000, 0, 9100, 50)), {}, "lies outside the scene"),
        ("lot", frame(box(0, 0, 50, 50), crs=None), {}, "has no coordinate system"),
        ("lot", PARCELS.iloc[:0], {}, "has no shapes"),
        ("lot", PARCELS, {"categorical": True}, "--categorical is for a raster"),
        ("road", PARCELS, {}, "label Road, which is taken"),
        ("water", PARCELS, {}, "is taken|already"),
        ("touches", PARCELS, {}, "label Touches, which is taken"),
        ("stored_link", PARCELS, {}, "label StoredLink, which is taken"),
    ],
)
def test_faulty_shapes_get_one_message_and_change_nothing(stripes, name, shapes, options, message):
    before = contents(stripes.path)
    with warnings.catch_warnings(action="error"), pytest.raises(InputError, match=message):
        stripes.add_layer(name, shapes, **options)
    assert contents(stripes.path) == before
