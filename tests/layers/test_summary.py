"""The area of each class on each shape."""

import json

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from hostile import HOSTILE
from own_data import PARCELS, frame, line, lonlat, point, raster_of
from rasterio.features import geometry_mask
from stripes import COVER, column, contents, write_rules

import obia
from obia import InputError
from obia.cli import main
from obia.cover import COVER_CODES
from obia.grid import Grid

SIZES = [f"{name}_m2" for name in (*COVER_CODES, "nodata")]


@pytest.fixture
def farm(stripes, tmp_path):
    stripes.rules(write_rules(tmp_path / "cover", **COVER))
    return stripes


def filled(table):
    return [{name: v for name, v in row.items() if v} for row in table.to_dict("records")]


def test_areas_by_hand_are_the_same_by_file_and_by_layer(farm):
    before, table = contents(farm.path), farm.summary(PARCELS)
    assert contents(farm.path) == before
    assert [*table] == ["id", "owner", "rent", "area_m2", *SIZES]
    assert filled(table.drop(columns=["id", "owner", "rent"])) == [
        {"area_m2": 2000, "water_m2": 1000, "trees_m2": 1000},
        {"area_m2": 6600, "trees_m2": 600, "bare_m2": 3600, "nodata_m2": 2400},
    ]
    farm.add_layer("parcel", PARCELS)
    assert farm.summary("parcel").equals(table)
    assert farm.summary("parcel", geometry=True).geom_equals(PARCELS.geometry).all()


def test_the_whole_scene_lines_and_points(farm):
    whole = {"id": 1, "area_m2": 43200, "water_m2": 7200, "trees_m2": 21600, "bare_m2": 14400}
    assert filled(farm.summary()) == [whole]
    along = farm.summary(frame(line((-5, 5), (100, 5))))
    assert filled(along) == [
        {"id": 1, "length_m": 105, "water_m": 60, "trees_m": 40, "nodata_m": 5}
    ]
    assert farm.summary(frame(point(5, 5), point(200, 5))).cover.tolist() == ["water", "bare"]


def test_points_among_polygons_and_several_in_a_row(farm):
    several = shapely.MultiPoint([point(200, 5), point(5, 5), point(6, 6)])
    table = farm.summary(frame(PARCELS.geometry[0], several))
    assert table.cover.fillna("").tolist() == ["", "water|bare"]
    assert table.water_m2.fillna(-1).tolist() == [1000, -1]


def test_a_shape_as_large_as_the_world_has_its_classes_and_no_area(farm):
    coast = shapely.box(lonlat(125, 0)[0], -60, 170, 80)
    with pytest.warns(obia.ObiaWarning, match="no size or centre is given for 2 shapes"):
        table = farm.summary(frame(shapely.box(-180, -90, 180, 90), coast, crs=4326))
    assert table.area_m2.isna().all() and table.nodata_m2.isna().all()
    assert table.trees_m2.tolist() == pytest.approx([21600, 13800], rel=1e-4)
    with pytest.warns(obia.ObiaWarning):
        farm.add_layer("land", frame(coast, crs=4326))
    assert column(farm, "land_distance_m")[:3] == pytest.approx([65, 5, 0], abs=0.01)


def test_a_files_own_keys_and_every_digit_are_kept(farm, tmp_path):
    numbers = pd.array([2**53 + 1, None], "Int64")
    PARCELS.assign(fid=[501, 77], apn=numbers).to_file(tmp_path / "p.gpkg")
    table = farm.summary(tmp_path / "p.gpkg")
    assert table[["id", "owner"]].to_numpy().tolist() == [[77, "Birch"], [501, "Ash"]]
    assert table.apn[1] == 2**53 + 1
    assert farm.summary(PARCELS.set_index("owner")).owner.tolist() == ["Ash", "Birch"]
    for _ in range(2):
        farm.summary(PARCELS.assign(ID=["a", "b"]), path=tmp_path / "s.gpkg")


def test_attributes_keep_their_names_unless_the_summary_has_those(farm):
    table = farm.summary(PARCELS.assign(id=["a", "a"], x=1, water_m2=[7, 8]))
    assert [*table][:7] == ["node_id", "owner", "rent", "id", "x", "source_water_m2", "area_m2"]
    assert (table.id.tolist(), table.water_m2.tolist()) == (["a", "a"], [1000, 0])


def test_on_a_real_scene_it_counts_the_pixels_of_the_cover(demo_project):
    with obia.open(demo_project) as project:
        grid, cover = Grid.from_json(project.manifest["grid"]), raster_of(project, "cover")
        corners = np.random.default_rng(0).integers(0, min(cover.shape), (20, 2, 2))
        rows, cols = np.sort(corners, axis=1).T + np.array([[0], [1]])
        blocks = shapely.box(*grid.xy(rows[0], cols[0]), *grid.xy(rows[1], cols[1]))
        table = project.summary(frame(*blocks, crs=grid.crs))
    for block, (_, row) in zip(blocks, table.iterrows(), strict=True):
        inside = ~geometry_mask([block], cover.shape, grid.transform)
        pixels = np.roll(np.bincount(cover[inside], minlength=10), -1)
        assert row[SIZES].to_numpy(float) == pytest.approx(pixels * 28.5**2, abs=1e-3)


def test_the_command_writes_tables_and_vectors(farm, tmp_path, capsys):
    source = tmp_path / "parcels.geojson"
    PARCELS.assign(owner=HOSTILE).to_file(source)
    command = ["summary", str(farm.path), "--by", str(source)]
    assert main([*command, "--format", "json"]) == 0
    first = json.loads(capsys.readouterr().out)[0]
    assert (first["owner"], first["water_m2"]) == (HOSTILE, 1000)
    for name in ("s.csv", "s.parquet", "s.gpkg", "s.gpkg", "s.geojson"):
        assert main([*command, "-o", str(tmp_path / name)]) == 0
    assert pd.read_csv(tmp_path / "s.csv").owner[0] == f"'{HOSTILE}"
    assert pd.read_parquet(tmp_path / "s.parquet").bare_m2[1] == 3600
    shapes = geopandas.read_file(tmp_path / "s.gpkg")
    assert shapes.area.tolist() == shapes.area_m2.tolist() == [2000, 6600]
    before = source.read_bytes()
    assert main([*command, "-o", str(source)]) == 1
    assert source.read_bytes() == before


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"by": "parcels"}, "neither a file nor a vector layer"),
        ({"scheme": "crop"}, "There is no scheme crop"),
        ({"by": PARCELS.set_crs(None, allow_override=True)}, "no coordinate system.*--crs"),
        ({"path": "s.xlsx"}, "is none of .csv"),
    ],
)
def test_what_cannot_be_summed_is_refused(farm, options, message):
    with pytest.raises(InputError, match=message):
        farm.summary(**options)
