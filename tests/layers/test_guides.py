"""Borders, given segments, and layers that shape the regions."""

import warnings
from functools import partial

import numpy as np
import pytest
import shapely
from affine import Affine
from hypothesis import given
from hypothesis import strategies as st
from label_maps import noise
from own_data import CRS, NORTH, WEST, box, by_stripe, frame, line, point, raster_of, write_raster
from rasterio.features import rasterize
from runs import assert_same_map
from skimage.measure import label
from skimage.segmentation import slic
from stripes import column, write_stripes

import obia
from obia import InputError, ObiaWarning
from obia._native.merging import RegionGraph
from obia.cli import main
from obia.grid import Grid
from obia.sample import RALEIGH

TRANSFORM = Affine(10, 0, WEST, 0, -10, NORTH)
PLAIN = {"gain": 1, "offset": 0, "only_rules": True}


@pytest.fixture
def cut(tmp_path):
    """Map even ground, or the stripes, and give the project and its regions."""

    def cut(shape=None, out="out", **options):
        scene = write_stripes(tmp_path / "s.tif")
        if shape:
            scene, options = noise(shape, 3), {"scale": 500, "bands": "green,red,nir"} | options
            options |= {"transform": TRANSFORM, "crs": CRS}
        project = obia.map(scene, tmp_path / out, **PLAIN | options)
        return project, raster_of(project, "regions")

    return cut


def each_has_one(regions, values):
    pairs = np.unique([regions[regions > 0], values[regions > 0]], axis=1)
    return pairs.shape[1] == len(np.unique(regions[regions > 0]))


@given(st.integers(0, 999), st.sampled_from(["merge", "absorb", "join"]))
def test_barred_nodes_never_meet_and_all_others_do(seed, how):
    rng, nodes = np.random.default_rng(seed), np.arange(64, dtype=np.int32).reshape(8, 8)
    graph = RegionGraph.of_labels(rng.random((2, 8, 8), np.float32), nodes, 0, 0)
    edges = graph.tables()[2]
    bars = edges[rng.random(len(edges)) < 0.15]
    graph.bar(bars["high"], bars["low"])
    if how == "merge":
        graph.merge(colour=1, shape=0, limit=1e9, trifle=1e8, dwarf=3, max_size=np.inf)
    else:
        graph.absorb(100) if how == "absorb" else graph.join(np.zeros(64, np.int32))
    member = graph.membership()

    def pairs(some):
        return {
            frozenset(pair) for pair in zip(member[some["low"]], member[some["high"]], strict=True)
        }

    assert all(len(pair) == 2 for pair in pairs(bars))
    assert {pair for pair in pairs(edges) if len(pair) == 2} == pairs(bars)


@pytest.mark.parametrize(
    "options", [{}, {"method": "grow", "min_size": 40}, {"levels": 2, "scale": 9}]
)
def test_no_region_or_zone_crosses_a_polygon_on_a_real_scene(demo_project, tmp_path, options):
    grid = Grid.from_json(obia.open(demo_project).manifest["grid"])
    rng = np.random.default_rng(1)
    spots = shapely.points(rng.uniform(grid.bounds[:2], grid.bounds[2:], (40, 2)))
    discs = shapely.buffer(spots, rng.uniform(20, 2000, 40))
    borders = frame(*discs, crs=grid.crs)
    project = obia.map(RALEIGH, tmp_path / "out", borders=borders, only_rules=True, **options)
    regions = raster_of(project, "regions")
    assert label(regions, connectivity=1).max() == regions.max()
    if "levels" in options:
        zones = project.query("MATCH (r:Region)-[:PART_OF*2]->(z) RETURN z.id AS z ORDER BY r.id")
        regions = np.append(0, zones.z)[regions]
    for disc in discs:
        assert each_has_one(regions, rasterize([disc], regions.shape, transform=grid.transform))


@pytest.mark.parametrize("method", ["merge", "grow"])
def test_no_region_goes_round_the_end_of_a_line_even_on_a_blocks_side(cut, method):
    fences = frame(line((2560, 100), (2560, 2900)), line((100, 1000), (2000, 1000)))
    _, regions = cut((300, 300), borders=fences, method=method, min_size=50)
    assert (regions[10:290, 255] != regions[10:290, 256]).all()
    assert (regions[99, 10:200] != regions[100, 10:200]).all()
    assert regions.max() < 12


def test_borders_add_no_other_cuts_and_tiles_change_nothing(cut):
    lots = frame(box(35, 0, 2853, 1000), box(500, 500, 520, 2900))
    cut = partial(cut, method="grow")
    one, regions = cut((300, 600), borders=lots)
    inside = sum(
        2**n * rasterize([s], regions.shape, transform=TRANSFORM)
        for n, s in enumerate(lots.geometry)
    )
    assert each_has_one(label(inside + 1, connectivity=1), regions) and each_has_one(
        regions, inside
    )
    other, _ = cut((300, 600), "tiled", borders="lot", layers={"lot": lots}, tile=64, workers=3)
    assert np.array_equal(raster_of(other, "regions"), regions)
    assert_same_map(one.path, cut((300, 600), "again", borders=[lots[:1], lots[1:]])[0].path)


def test_a_layer_shapes_the_regions_only_if_asked(cut):
    heights = np.zeros((60, 60))
    heights[20:45, 10:30] = 12
    heights += np.random.default_rng(0).normal(0, 0.3, heights.shape)
    options = {"layers": {"height": heights}, "scale": 30}
    assert not each_has_one(cut((60, 60), "a", **options)[1], heights > 6)
    project, regions = cut((60, 60), "b", segment_on="height", **options)
    assert each_has_one(regions, heights > 6)
    assert max(column(project, "height_sd")) < 0.5
    options["layers"]["height"] = heights * 1000 + 5e5
    assert np.array_equal(cut((60, 60), "c", segment_on="height", **options)[1], regions)


def test_codes_to_segment_on_are_borders(cut):
    codes = np.tile(np.arange(12)[:, None] // 5, 36)
    _, regions = cut(layers={"old": codes}, categorical="old", segment_on=["old"])
    assert regions.max() == 18 and each_has_one(regions, codes)


def test_another_tools_labels_are_the_regions_to_the_pixel(demo_project, tmp_path):
    preview = raster_of(obia.open(demo_project), "preview")
    labels = 10**10 + label(slic(preview, 150, 0.05, channel_axis=None), connectivity=1) * 7
    with warnings.catch_warnings(action="ignore", category=ObiaWarning):
        project = obia.map(RALEIGH, tmp_path / "out", segments=labels, min_size=900, tile=128)
    regions = raster_of(project, "regions")
    assert np.array_equal(regions, label(labels * (regions > 0), connectivity=1))
    assert np.array_equal(
        np.array(column(project, "source_id"))[regions - 1][regions > 0], labels[regions > 0]
    )


def test_pieces_keep_their_id_and_gaps_are_segmented(cut, tmp_path):
    path = write_raster(tmp_path / "sam.tif", by_stripe(7, 7, 0, 0, 3, 7, dtype="uint16"))
    with pytest.warns(ObiaWarning, match="several pieces: 1.*No segment holds 144 pixels"):
        project, regions = cut(segments=path)
    assert regions[0, ::6].tolist() == [1, 1, 2, 3, 4, 5]
    assert column(project, "source_id") == [7, None, None, 3, 7]


def test_zero_is_a_label_if_another_value_marks_the_gaps(cut, tmp_path):
    path = write_raster(tmp_path / "l.tif", by_stripe(0, 0, 0, 1, 1, 1, dtype="int16"), nodata=-1)
    assert column(cut(segments=path)[0], "source_id") == [0, 1]


def test_of_overlapping_polygons_the_smaller_has_the_ground(cut):
    shapes = box(100, 30, 140, 60), box(0, 0, 360, 120), box(1, 1, 2, 2)
    fields = frame(*shapes, field_id=["0042", "=A1", "speck"], n=[5, 6, 7]).to_crs(4326)
    with pytest.warns(ObiaWarning, match="a pixel of their own: 1.*the smaller has the ground"):
        project, _ = cut(segments=fields)
    assert (column(project, "source_id"), column(project, "pixels")) == (["=A1", "0042"], [420, 12])
    with pytest.warns(ObiaWarning):
        assert column(cut(out="b", segments=fields, segments_column="n")[0], "source_id") == [6, 5]


def test_the_command_takes_them_all(tmp_path):
    frame(line((0, 60), (360, 60))).to_file(tmp_path / "fence.gpkg")
    labels = write_raster(tmp_path / "l.tif", by_stripe(1, 1, 1, 2, 2, 2, dtype="uint8"))
    arguments = ["map", write_stripes(tmp_path / "s.tif"), "-o", tmp_path / "out", "--only-rules"]
    arguments += ["--layer", f"h={labels}", "--segment-on", "h", "--segments", labels]
    assert main([*map(str, arguments), "--borders", str(tmp_path / "fence.gpkg")]) == 0
    assert column(obia.open(tmp_path / "out"), "source_id") == [1, 2, 1, 2]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"borders": frame(point(5, 5))}, "only points"),
        ({"borders": frame(box(9000, 0, 9100, 50))}, "outside the scene"),
        ({"borders": "h", "layers": {"h": by_stripe(*range(6))}}, "Use --segment-on"),
        ({"segment_on": "h"}, "not a raster layer"),
        ({"categorical": "h"}, "give it with --layer h=FILE"),
        ({"segments": np.ones((5, 5))}, "the scene's 12 rows and 36 columns"),
        ({"segments": by_stripe(*range(6)) / 4}, "codes are whole numbers"),
        ({"segments": by_stripe(*range(6)), "levels": 1}, "--levels 0"),
        ({"segments": frame(box(1, 1, 2, 2))}, "no segment holds the centre of a pixel"),
        ({"segments": frame(box(0, 0, 50, 50), id=[None])}, "1 row with no id"),
    ],
)
def test_a_faulty_guide_is_refused(cut, tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        cut(**options)
    assert not (tmp_path / "out").exists()
