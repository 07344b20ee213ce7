"""Drawn landscapes give the planted features and roads, and nothing else."""

import numpy as np
import pytest
import rasterio
import shapely
from landscapes import (
    BANDS,
    CRS,
    FAR,
    LAYOUTS,
    Layout,
    Style,
    disagreements,
    mapped,
    paint,
    place,
    valley,
)
from shapely import box

import obia

STYLES = {
    "10 m": Style(angle=40, speckle=True, seed=2, noise=0.01, road_m=20),
    "30 m": Style(
        pixel_m=30, angle=25, speckle=True, seed=1, paving="concrete", river="still_water"
    ),
}


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_exactly_the_planted_features_are_found(layout, style, tmp_path):
    painting = paint(LAYOUTS[layout](), STYLES[style])
    obia.map(painting.write(tmp_path / "scene.tif"), tmp_path / "out")
    assert disagreements(painting, tmp_path / "out") == []


@pytest.fixture(scope="module")
def mapped_valley(tmp_path_factory):
    folder = tmp_path_factory.mktemp("valley")
    painting = paint(valley(), Style(pixel_m=30, mixed=False))
    with obia.map(painting.write(folder / "scene.tif"), folder / "out") as project:
        yield project


def test_cypher_can_ask_which_settlements_a_road_links(mapped_valley):
    linked = mapped_valley.query(
        "MATCH (road:Road)-[:CROSSES]->(:Region)-[:PART_OF]->(f:Feature {kind: 'settlement'}) "
        "RETURN road.network AS network, count(DISTINCT f.id) AS towns"
    )
    assert list(linked.towns) == [2]


def test_a_feature_has_the_area_of_its_members_and_says_why(mapped_valley):
    features = mapped_valley.query(
        "MATCH (r:Region)-[:PART_OF]->(f:Feature) RETURN f.id AS id, f.kind AS kind, "
        "f.area_m2 AS area_m2, sum(r.area_m2) AS members_m2"
    )
    assert list(features.area_m2) == pytest.approx(list(features.members_m2))
    for feature in features.drop_duplicates("kind").itertuples():
        (decision,) = mapped_valley.explain(feature=feature.id).decisions
        assert decision.result == feature.kind
        assert {(check.held, check.note) for check in decision.checks} == {(True, "")}, decision


def test_the_shipped_features_are_subgraphs_with_roles(mapped_valley):
    rows = mapped_valley.query(
        "MATCH (p:Patch)-[m:PART_OF]->(:Farmland) RETURN DISTINCT m.role AS role, p.material AS of"
    )
    assert sorted(rows.itertuples(index=False)) == [("crop", "crop"), ("ploughed", "ploughed")]
    (bridge,) = mapped_valley.query("MATCH (f:Bridge) RETURN f.id AS id").id
    why = mapped_valley.explain(feature=bridge)
    assert {member["role"] for member in why.members} == {"deck"}
    assert {(node["role"], node["cover"] == "water") for node in why.context} == {
        ("waters", True),
        ("banks", False),
    }
    assert "deck TOUCHES waters" in str(why)
    beside = "MATCH (:Bridge)-[:TOUCHES]-(f:Feature) RETURN f.kind AS kind"
    assert "river" in set(mapped_valley.query(beside).kind)


def test_a_scene_without_georeferencing_gives_the_same_kinds(tmp_path):
    painting = paint(valley(), Style(pixel_m=20, speckle=True))
    with pytest.warns(obia.ObiaWarning, match="georef"):
        project = obia.map(painting.values, tmp_path, bands=BANDS, gain=1, offset=0)
    kinds = project.query("MATCH (f:Feature) RETURN f.kind AS kind").kind
    assert sorted(kinds) == sorted(kind for kind, _ in painting.features)


def test_a_dock_is_sea_and_a_spit_is_no_bridge(tmp_path):
    land = Layout()
    sea = land.add("still_water", box(-FAR, -FAR, FAR, -900))
    dock = land.add("still_water", box(900, -860, 1200, -600))
    land.plant("sea", shapely.union(sea, dock))
    land.add("river", box(-1500, -840, -300, -790))
    land.add("river", box(-1550, -900, -1500, -790))
    land.add("concrete", box(-1500, -900, -300, -840))
    painting = paint(land, Style(mixed=False))
    obia.map(painting.write(tmp_path / "scene.tif"), tmp_path / "out")
    ((kind, outline),) = mapped(tmp_path / "out")[0]
    assert kind == "sea"
    assert outline.contains(place(dock, Style()).centroid)


def test_water_high_above_the_sea_is_a_lake_however_open(tmp_path):
    land = Layout()
    land.add("still_water", box(-FAR, -FAR, FAR, -900))
    painting = paint(land, Style(pixel_m=30, mixed=False))
    scene, found = painting.write(tmp_path / "scene.tif"), {}
    for height in (0, 430):
        dem = write_dem(tmp_path / "dem.tif", painting, np.full((160, 160), height))
        obia.map(scene, tmp_path / str(height), dem=dem)
        found[height] = {kind for kind, _ in mapped(tmp_path / str(height))[0]} - {"marsh"}
    assert found == {0: {"sea"}, 430: {"lake"}}


def write_dem(path, painting, heights):
    size = heights.shape[::-1]
    with rasterio.open(path, "w", "GTiff", *size, 1, CRS, painting.transform, "float32") as raster:
        raster.write(heights.astype("float32"), 1)
    return path


def test_a_dem_adds_the_marsh_and_the_flood_plain_of_the_low_bank(tmp_path):
    land, style = Layout(side_m=3000), Style(pixel_m=30, mixed=False)
    land.add("river", box(-45, -2000, 45, 2000))
    reeds = land.add("reeds", box(45, -300, 345, 300))
    painting = paint(land, style)
    east_m = (np.arange(100) - 49.5) * 30
    height = np.where(east_m < -45, 10 - 0.3 * (east_m + 45), 10 + 0.002 * east_m)
    dem = write_dem(tmp_path / "dem.tif", painting, np.tile(height, (100, 1)))
    obia.map(painting.write(tmp_path / "scene.tif"), tmp_path / "out", dem=dem)

    found = dict(mapped(tmp_path / "out")[0])
    assert sorted(found) == ["flood_plain", "marsh", "river"]
    assert shapely.symmetric_difference(found["marsh"], place(reeds, style)).area < 0.2 * reeds.area
    assert found["flood_plain"].within(place(box(0, -1500, 1500, 1500), style))
