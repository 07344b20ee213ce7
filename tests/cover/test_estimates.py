"""The statistics behind a scene's own thresholds."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from skimage.filters import threshold_otsu

from obia.rules.methods.estimates import estimate

samples = st.lists(st.tuples(st.integers(-50, 50), st.integers(1, 9)), min_size=2, max_size=30).map(
    lambda rows: np.array(rows).T
)


@given(sample=samples, fraction=st.sampled_from([0.005, 0.2, 0.5, 0.8]))
def test_a_weight_counts_as_that_many_rows(sample, fraction):
    values, weights = sample.astype(float)
    rows = np.repeat(*sample)
    expected = np.quantile(rows, fraction, method="inverted_cdf")
    assert estimate("quantile", values, weights, fraction) == expected
    assert estimate("mean", values, weights) == pytest.approx(rows.mean())


def test_otsus_threshold_is_scikit_images():
    values = np.random.default_rng(0).normal([0.1] * 300 + [0.3] * 700, 0.06)
    expected = pytest.approx(threshold_otsu(values), abs=np.ptp(values) / 256)
    assert estimate("otsu", values, np.ones(1000)) == expected


@pytest.mark.parametrize(("look_ahead", "valley"), [(1, 2), (3, 5)])
def test_the_valley_skips_a_dip_shorter_than_the_look_ahead(look_ahead, valley):
    counts = np.array([3.0, 20, 8, 9, 4, 1, 2, 5, 6, 6])
    assert estimate("valley", np.arange(10.0), counts, look_ahead) == valley


def test_planted_modes_are_recovered():
    values = np.random.default_rng(0).normal(
        np.repeat([0.25, 0.37, 0.52], [5000, 3000, 2000]), np.repeat([0.03, 0.02], [8000, 2000])
    )
    modes = estimate("modes", values, np.ones(len(values)), 3)
    expected = {"count": 3, "low_mean": 0.25, "high_mean": 0.52, "high_deviation": 0.02}
    assert {part: modes[part] for part in expected} == pytest.approx(expected, abs=0.004)
    assert modes["high_share"] == pytest.approx(0.2, abs=0.01)
    assert 0.44 < modes["high_limit"] < 0.47


def test_no_usable_row_gives_no_estimate():
    assert estimate("mean", np.array([np.nan, 1]), np.array([1.0, 0])) is None


@given(sample=samples, unit=st.sampled_from([1, 0.1]), random=st.randoms())
def test_the_order_of_rows_leaves_no_trace(sample, unit, random):
    values, weights = sample[0] // 20 / 3, sample[1] * unit
    order = random.sample(range(len(values)), len(values))
    assert estimate("mean", values[order], weights[order]) == estimate("mean", values, weights)
