"""Each limit of ``queries/roads/limits.cypher`` reaches the tracer."""

import shutil
from dataclasses import asdict

import numpy as np
import pytest
import rasterio
from landscapes import FAR, Layout, Style, paint
from shapely import box

import obia
from obia.project.snapshot import LINES
from obia.roads.ground import Limits

MAIN_M, BRANCH_M = 4800, 1500


@pytest.fixture(scope="module")
def mapped(tmp_path_factory):
    """A road across the scene, a dead end that leaves it, and a road along a shore."""
    folder, land = tmp_path_factory.mktemp("limits"), Layout(side_m=MAIN_M)
    land.road((-FAR, 0), (FAR, 0))
    land.road((0, 0), (0, BRANCH_M))
    land.add("still_water", box(-FAR, -FAR, FAR, -1500))
    land.road((-FAR, -1395), (FAR, -1395))
    scene = paint(land, Style(pixel_m=30, road_m=40)).write(folder / "scene.tif")
    obia.map(scene, folder / "out").close()
    return folder / "out"


@pytest.fixture
def project(mapped, tmp_path):
    with obia.open(shutil.copytree(mapped, tmp_path / "out")) as copy:
        yield copy


def traced_m(project):
    return project.query("MATCH (r:Road) RETURN r.length_m AS m").m.sum()


@pytest.mark.parametrize(
    ("parameters", "expected_m"),
    [
        ({"road_min_score": 1.4}, MAIN_M + BRANCH_M),
        ({"road_min_score": 9}, 0),
        ({"road_bonus_coarse": -9}, 0),
        ({"road_min_follow_score": 9}, 0),
        ({"road_break_even_score": 9}, 0),
        ({"road_min_seed_support": 300}, MAIN_M),
        ({"road_min_branch_support": 220}, MAIN_M),
        ({"road_min_network_support": 5000}, 0),
        ({"road_max_shore_share": 1}, 2 * MAIN_M + BRANCH_M),
        ({"road_min_barred_cost": 13}, 2 * MAIN_M + BRANCH_M),
        ({"road_max_deck_cost": 3}, 2 * MAIN_M + BRANCH_M),
        ({"road_penalty_unpaved": 9, "road_min_paved_share": 1}, 0),
        ({"road_penalty_unpaved": 9, "road_max_paved_cost": 3}, MAIN_M + BRANCH_M),
        ({"road_penalty_unpaved": 9, "road_max_paved_cost": 0.1}, 0),
    ],
    ids=str,
)
def test_a_limit_changes_what_is_traced(project, parameters, expected_m):
    project.rules(parameters=parameters)
    assert traced_m(project) == pytest.approx(expected_m, rel=0.06)


def test_the_penalty_for_crowding_favours_roads_that_stand_alone(demo_project, tmp_path):
    with obia.open(shutil.copytree(demo_project, tmp_path / "town")) as town:
        lengths = []
        for penalty in 0, 3:
            town.rules(parameters={"road_penalty_crowded": penalty, "road_bonus_coarse": -0.3})
            lengths.append(traced_m(town))
    assert lengths[1] > 1.3 * lengths[0] > 0


def test_a_rule_set_without_limits_gets_the_shipped_ones(project):
    estimates = project.manifest["estimates"]
    assert {name: estimates[f"road_{name}"] for name in asdict(Limits())} == asdict(Limits())


def test_line_scores_without_crests_are_traced_too(project):
    with rasterio.open(project.path / LINES) as raster:
        profile, scores = raster.profile, raster.read((1, 2))
    assert scores.dtype == np.uint8
    with rasterio.open(project.path / LINES, "w", **profile | {"count": 2}) as raster:
        raster.write(scores)
    project.rules()
    assert traced_m(project) == pytest.approx(MAIN_M + BRANCH_M, rel=0.06)
