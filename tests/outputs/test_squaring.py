"""Outlines of pixels come back with right angles."""

import geopandas
import networkx as nx
import numpy as np
import pytest
import rasterio
import shapely
from affine import Affine
from pyproj import CRS, Transformer
from rasterio import features
from scipy import ndimage
from shapely import affinity, box

import obia
from obia.cli import main
from obia.grid import Grid
from obia.outputs.squaring import squared

PLANS = {
    "rectangle": (box(0, 0, 18, 10), 4),
    "L": (box(0, 0, 22, 18) - box(9, 8, 22, 18), 6),
    "T": (box(0, 0, 26, 8) | box(9, 0, 17, 20), 8),
    "U": (box(0, 0, 26, 18) - box(8, 8, 18, 18), 8),
    "courtyard": (box(0, 0, 30, 26) - box(9, 8, 21, 18), 8),
}


def grid_of(pixel_m):
    return Grid(*[round(90 / pixel_m)] * 2, Affine(pixel_m, 0, -45, 0, -pixel_m, 45), None)


def outline(mask, grid):
    found = features.shapes(mask.astype("u1"), mask > 0, transform=grid.transform)
    return shapely.union_all([shapely.geometry.shape(shape) for shape, _ in found])


def stairs(shape, grid):
    return outline(features.rasterize([shape], grid.whole[2:], transform=grid.transform), grid)


def cosines(shape):
    """Of the angle at each corner."""
    found = []
    for ring in shapely.get_rings(shapely.get_parts(shape)):
        sides = np.diff(shapely.get_coordinates(ring), axis=0)
        sides /= np.hypot(*sides.T)[:, None]
        found += np.abs((sides * np.roll(sides, 1, axis=0)).sum(axis=1)).tolist()
    return found


def overlap(a, b):
    return (a & b).area / (a | b).area


@pytest.mark.parametrize(("pixel_m", "least"), [(0.1, 0.98), (0.3, 0.95), (1, 0.85)])
@pytest.mark.parametrize("plan", PLANS)
def test_a_plan_comes_back_at_any_angle(plan, pixel_m, least):
    (shape, corners), grid = PLANS[plan], grid_of(pixel_m)
    true = [affinity.rotate(shape, angle) for angle in [1, 45, *range(0, 180, 7)]]
    found = squared(np.array([stairs(one, grid) for one in true]), grid)
    assert [len(cosines(one)) for one in found] == [corners] * len(true)
    assert max(max(cosines(one)) for one in found) < 1e-9
    assert min(map(overlap, true, found)) > least


@pytest.mark.parametrize(
    "shape",
    [shapely.Polygon([(0, 0), (25, 0), (0, 15)]), box(0, 0, 20, 0.9) | box(0, 0, 0.9, 12)],
    ids=["slanting", "narrow"],
)
def test_a_shape_that_is_no_plan_stays_in_its_place(shape):
    grid = grid_of(0.2)
    true = [affinity.rotate(shape, angle) for angle in range(0, 90, 11)]
    found = squared(np.array([stairs(one, grid) for one in true]), grid)
    assert min(map(overlap, true, found)) > 0.7


def test_jags_go():
    plain, grid = box(0, 0, 20, 12), grid_of(0.2)
    jagged = (plain | box(4, 12, 7, 12.8) | box(20, 5, 23, 5.6)) - box(10, 0, 12, 0.8)
    jagged -= box(8, 5, 9, 6)
    (found,) = squared(np.array([stairs(affinity.rotate(jagged, 25, (0, 0)), grid)]), grid)
    assert len(cosines(found)) == 4
    assert overlap(found, affinity.rotate(plain, 25, (0, 0))) > 0.96


@pytest.mark.parametrize(
    ("crs", "lon", "lat", "pixel"),
    [(4326, 18, 65, 4e-6), (2264, -78.7, 35.8, 1), (3857, 9, 60, 0.6)],
)
def test_angles_are_right_on_the_ground(crs, lon, lat, pixel):
    to_map = Transformer.from_crs(f"+proj=aeqd +lon_0={lon} +lat_0={lat}", crs, always_xy=True)
    x, y = to_map.transform(0, 0)
    place = Affine(pixel, 0, x - 200 * pixel, 0, -pixel, y + 200 * pixel)
    grid, true = Grid(400, 400, place, CRS(crs).to_wkt()), affinity.rotate(PLANS["L"][0], 30)
    drawn = stairs(shapely.transform(true, to_map.transform, interleaved=False), grid)
    found = shapely.transform(
        squared(np.array([drawn]), grid)[0],
        lambda x, y: to_map.transform(x, y, direction="INVERSE"),
        interleaved=False,
    )
    assert cosines(found) == pytest.approx([0] * 6, abs=1e-3)
    assert overlap(found, true) > 0.95


@pytest.mark.parametrize("pixel_m", [0.05, 0.5, 30])
def test_any_pixels_give_a_valid_polygon_of_about_their_area(pixel_m):
    random, shapes = np.random.default_rng(0), []
    grid = Grid(40, 40, Affine(pixel_m, 0, 5e5, 0, -pixel_m, 5e6), None)
    for _ in range(300):
        noise = random.normal(size=random.integers(1, 40, 2))
        field = ndimage.gaussian_filter(noise, random.uniform(0, 4))
        shapes.append(outline(field >= np.quantile(field, random.random()), grid))
    found = squared(np.array(shapes), grid)
    assert shapely.is_valid(found).all()
    assert max(max(cosines(one)) for one in found) < 1e-5
    assert shapely.area(found) == pytest.approx(shapely.area(shapes), rel=0.25)


def test_what_is_no_polygon_stays():
    shapes = np.array([None, shapely.Point(1, 2), shapely.Polygon(), box(0, 0, 9, 9).boundary])
    assert squared(shapes, grid_of(1)).tolist() == shapes.tolist()


@pytest.mark.filterwarnings("ignore:A Shapefile's field names")
@pytest.mark.parametrize("suffix", ["gpkg", "fgb", "shp", "geojson", "parquet", "graphml"])
def test_every_format_takes_squared_features(town, tmp_path, suffix):
    path = town.export(tmp_path / f"a.{suffix}", feature="greenery", square=True)
    if suffix == "graphml":
        nodes = nx.read_graphml(path).nodes(data="wkt")
        shapes = shapely.from_wkt([wkt for name, wkt in nodes if name.startswith("Feature")])
    elif suffix == "parquet":
        shapes = geopandas.read_parquet(path).geometry
    else:
        with rasterio.open(town.path / "cover.tif") as cover:
            shapes = geopandas.read_file(path, layer=0).to_crs(cover.crs).geometry
    assert shapely.is_valid(shapes).all()
    assert max(max(cosines(one)) for one in shapes) < 1e-3
    assert any(abs(one.envelope.area / one.oriented_envelope.area - 1) > 0.01 for one in shapes)


def test_members_keep_their_outlines(town, tmp_path):
    paths = [str(tmp_path / name) for name in ("exact.gpkg", "square.gpkg")]
    for path, flags in zip(paths, ([], ["--square"]), strict=True):
        assert not main(["export", str(town.path), "--feature", "greenery", "-o", path, *flags])
    for layer, same in ("regions", True), ("features", False):
        a, b = (geopandas.read_file(x, layer=layer).set_index("id").sort_index() for x in paths)
        assert a.geom_equals(b).all() == same


def test_a_users_polygons_are_squared_whatever_the_pixel_size(tmp_path):
    true = affinity.translate(affinity.rotate(PLANS["L"][0], 20), 500_100, 4_999_900)
    plots = geopandas.GeoDataFrame(geometry=[true.buffer(0.3), true.centroid], crs=32632)
    values = np.random.default_rng(0).uniform(0.01, 0.9, (3, 14, 14))
    place = {"transform": Affine(30, 0, 5e5, 0, -30, 5e6), "crs": "EPSG:32632"}
    options = {"bands": "green,red,nir", "gain": 1, "offset": 0, "only_rules": True}
    with obia.map(values, tmp_path / "out", layers={"plot": plots}, **place, **options) as project:
        path = project.export(tmp_path / "a.gpkg", layer="plot", square=True)
    polygon, point = geopandas.read_file(path).geometry
    assert len(cosines(polygon)) == 6
    assert overlap(polygon, true) > 0.85
    assert point.equals(true.centroid)
