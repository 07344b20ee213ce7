"""The traced network on drawn landscapes."""

import networkx as nx
import pytest
import shapely
from landscapes import FAR, Layout, Style, mapped, oval, paint, place
from shapely import LineString, box

import obia
from graphstore.graph import Graph
from obia.sample import RALEIGH


def trace(land, style, folder, **options):
    return obia.map(paint(land, style).write(folder / "scene.tif"), folder / "out", **options)


@pytest.mark.parametrize("pixel_m", [10, 30])
def test_a_road_is_joined_under_trees_but_not_across_a_lake(pixel_m, tmp_path):
    land, style = Layout(side_m=4200), Style(pixel_m=pixel_m, angle=10)
    wooded = land.road((-FAR, 700), (FAR, 700))
    land.add("trees", oval(0, 700, 75, 400))
    land.road((-FAR, -700), (FAR, -700))
    lake = land.add("still_water", oval(0, -700, 150, 400))
    land.add("crop", box(-1500, -300, -700, 300))
    land.add("ploughed", box(-700, -300, -300, 300))

    with trace(land, style, tmp_path) as project:
        assert project.query("MATCH (r:Road) RETURN count(DISTINCT r.network) AS n").n[0] == 3
    roads = mapped(tmp_path / "out")[1]
    assert place(wooded & box(-500, 0, 500, 999), style).within(roads.buffer(1.5 * pixel_m))
    assert not roads.intersects(place(lake.buffer(-pixel_m), style))
    assert roads.within(place(shapely.union_all(land.roads), style).buffer(2 * pixel_m))


def test_a_crossroads_is_one_junction_of_four_roads(tmp_path):
    land, style = Layout(side_m=3600), Style(pixel_m=30, angle=20)
    land.road((-FAR, 0), (FAR, 0))
    land.road((0, -FAR), (0, FAR))
    with trace(land, style, tmp_path) as project:
        ends = project.query(
            "MATCH (r:Road)-[:ENDS_AT]->(j:Junction) "
            "RETURN r.id AS road, -j.id AS junction, j.roads AS roads, j.x AS x, j.y AS y"
        )
        length_m = project.query("MATCH (r:Road) RETURN sum(r.length_m) AS m").m[0]
    assert nx.is_tree(nx.from_pandas_edgelist(ends, "road", "junction"))
    assert sorted(ends.drop_duplicates("junction").roads) == [1, 1, 1, 1, 4]
    centre = ends[ends.roads == 4].iloc[0]
    assert place(shapely.Point(0, 0), style).distance(shapely.Point(centre.x, centre.y)) < 45
    frame = place(box(-1800, -1800, 1800, 1800), Style())
    drawn = sum((place(LineString(road), style) & frame).length for road in land.roads)
    assert length_m == pytest.approx(drawn, rel=0.08)


def test_tiles_and_workers_do_not_change_the_roads(demo_project, tmp_path):
    obia.map(RALEIGH, tmp_path / "out", tile=100, workers=2).close()
    whole, tiled = (Graph.open(folder / "graph") for folder in (demo_project, tmp_path / "out"))
    assert whole.count("Road") > 20
    assert tiled.table("Road", ["wkt", "score"]) == whole.table("Road", ["wkt", "score"])
