"""What the strict operator takes for a road, on small painted images."""

import numpy as np
import pytest
from scipy import ndimage

from obia.roads.ground import Limits
from obia.roads.operators import DIRECTIONS, HALO, UNIT_SCORE, looks, score_lines

BANDS = ("blue", "red", "nir", "swir1")
GRASS, TREES = (0.045, 0.065, 0.35, 0.24), (0.022, 0.025, 0.28, 0.12)
ASPHALT, CONCRETE = (0.08, 0.095, 0.11, 0.13), (0.2, 0.245, 0.275, 0.3)
SIDE, MIDDLE = 121, np.s_[45:76, 45:76]
SURE, FAINT = Limits.seed_score, Limits.neutral_score


def across(degrees):
    """Each pixel's signed distance from a line through the middle."""
    normal = [np.cos(np.radians(degrees)), -np.sin(np.radians(degrees))]
    return np.tensordot(normal, np.indices((SIDE, SIDE)) - SIDE // 2, 1)


def scores(mask, inside, outside, brightness=1.0, pixel_m=30.0):
    """The strict score and the crest; ``brightness`` scales what is outside the mask."""
    inside, outside = np.reshape([inside, outside], (2, -1, 1, 1))
    noise = np.random.default_rng(0).normal(1, 0.03, (len(BANDS), SIDE, SIDE))
    values = (np.where(mask, inside, outside * brightness) * noise).astype(np.float32)
    image = looks(dict(zip(BANDS, values, strict=True)), [(HALO, HALO)] * 2)
    strict, _, crest = score_lines(image, np.pad(np.ones_like(mask), HALO), pixel_m)
    return strict / UNIT_SCORE, crest


@pytest.mark.parametrize("degrees", range(0, 180, 25))
def test_a_road_is_seen_at_any_angle_but_no_hedge_or_edge(degrees):
    road = abs(across(degrees)) < 0.7
    score, crest = scores(road, ASPHALT, GRASS)
    assert ndimage.maximum_filter(score, 3)[MIDDLE][road[MIDDLE]].min() > SURE
    assert score[MIDDLE][abs(across(degrees))[MIDDLE] > 4].max() < SURE
    headings = DIRECTIONS[crest[MIDDLE][(road & (crest > 0))[MIDDLE]] - 1]
    along = abs(headings @ [np.sin(np.radians(degrees)), np.cos(np.radians(degrees))])
    assert len(along) >= 20
    assert along.min() > np.cos(np.radians(20))
    assert scores(road, TREES, GRASS)[0][MIDDLE].max() < FAINT
    assert scores(across(degrees) > 0, ASPHALT, GRASS)[0][MIDDLE].max() < FAINT


def test_a_dark_street_is_seen_between_roofs_of_the_same_grey():
    roofs = np.random.default_rng(1).uniform(0.5, 1.6, (SIDE, SIDE))
    street = abs(across(20)) < 1.2
    score = scores(street, ASPHALT, CONCRETE, roofs, pixel_m=10.0)[0]
    elsewhere = score[MIDDLE][abs(across(20))[MIDDLE] > 4].max()
    assert ndimage.maximum_filter(score, 5)[MIDDLE][street[MIDDLE]].min() > max(SURE, elsewhere)


def test_a_wide_road_has_its_crest_near_the_middle():
    score, crest = scores(abs(across(30)) < 2.5, ASPHALT, GRASS, pixel_m=10.0)
    sure = ((crest > 0) & (score > SURE))[MIDDLE]
    assert sure.any(axis=0).all()
    assert np.median(abs(across(30))[MIDDLE][sure]) < 1.5
