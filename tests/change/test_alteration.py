"""The fit to unchanged ground, against known gains and haze, and a library's eigenvectors."""

import numpy as np
import pytest
from affine import Affine
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import eigh

from obia.errors import InputError
from obia.grid import Grid
from obia.measures.haze import uneven_haze
from obia.reading.opening import open_quietly
from obia.reading.pairs.mad import _NOISE, _fitted, fit_unchanged
from obia.reading.pairs.matching import open_pair


def two_dates(seed, changed_share, count=1500):
    """Mixtures of three surfaces, of which some become a fourth."""
    random = np.random.default_rng(seed)
    surfaces = np.array([[0.03, 0.04, 0.3, 0.1], [0.12, 0.2, 0.28, 0.35], [0.08, 0.08, 0.1, 0.1]])
    before = (random.dirichlet([0.5] * 3, count) @ surfaces).T
    gain, offset = random.uniform(0.8, 1.25, (4, 1)), random.uniform(-0.01, 0.02, (4, 1))
    changed = np.arange(count) < changed_share * count
    after = np.where(changed, np.array([[0.4], [0.1], [0.02], [0.4]]), before) * gain + offset
    both = np.vstack([before, after]) + random.normal(0, 0.003, (8, count))
    return both, gain.ravel(), changed


@given(st.integers(0, 1000), st.floats(0.01, 0.7))
def test_the_gain_and_the_change_are_found_even_where_most_has_changed(seed, share):
    both, gain, changed = two_dates(seed, share)
    fit = fit_unchanged(both, np.ones(len(changed)))
    assert fit.gain == pytest.approx(gain, rel=0.04)
    score = fit.score(both)
    assert score[~changed].max() < 2.4 < score[changed].min()


def test_the_variates_are_those_of_the_generalised_eigenproblem():
    both = two_dates(0, 0)[0]
    spread = np.cov(both, bias=True) + _NOISE**2 * np.eye(8)
    xx, xy, yy = spread[:4, :4], spread[:4, 4:], spread[4:, 4:]
    squared, a = eigh(xy @ np.linalg.solve(yy, xy.T), xx)
    b = np.linalg.solve(yy, xy.T @ a) / np.sqrt(squared)
    moved = both - both.mean(axis=1, keepdims=True)
    variates = (a.T @ moved[:4] - b.T @ moved[4:]) / np.sqrt(2 * (1 - np.sqrt(squared)))[:, None]
    distance = _fitted(both, np.full(both.shape[1], 1 / both.shape[1])).distances(both)[0]
    assert distance == pytest.approx(np.sqrt(np.mean(variates**2, axis=0)))


@pytest.mark.parametrize("count", [1, 2, 50])
def test_flat_ground_and_single_samples_score_nothing(count):
    both = np.full((6, count), 0.2)
    assert fit_unchanged(both, np.ones(count)).score(both) == pytest.approx(0, abs=1e-6)


def test_a_ramp_of_haze_is_found_and_a_wide_town_is_not_taken_for_it():
    y, x = np.mgrid[2:400:4, 2:400:4].reshape(2, -1).astype(float)
    haze = np.outer([1, 0.75, 0.55, 0.3, 0.1], 0.05 * x / 400)
    is_town = (abs(x - 200) < 30) & (abs(y - 200) < 30)
    town = np.outer([0.04, 0.045, 0.06, -0.05, 0.05], is_town)
    left = haze + town + np.random.default_rng(0).normal(0, 0.003, haze.shape)
    grid, places = Grid(400, 400, Affine.identity(), None), np.array([x, y, np.full(len(x), 16)])
    found = uneven_haze(left, ["blue", "green", "red", "nir", "swir1"], grid, places)
    assert np.abs(found - haze).max() < 0.006


def test_a_speck_of_shared_data_in_a_large_scene_is_refused():
    values = np.full((3, 2000, 2000), np.nan, "float32")
    values[:, 700:709, 700:709] = np.random.default_rng(0).uniform(0.05, 0.2, (3, 9, 9))
    whole = np.nan_to_num(values, nan=0.1) + np.linspace(0, 0.1, 2000, dtype="float32")
    dates = (open_quietly(one, bands="green,red,nir", gain=1) for one in (values, whole))
    with pytest.raises(InputError, match=r"Too little of the overlap .* --bbox"):
        open_pair(*dates, None)
