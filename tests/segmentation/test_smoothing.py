import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from obia._native.smoothing import least_variance_means
from obia.errors import ObiaWarning
from obia.segmentation import Settings, smoothing
from obia.segmentation.arrays import ArrayImage
from obia.segmentation.caches import MemoryCache
from obia.segmentation.masks import REACH, masks
from obia.tasks import Tasks

FILTERS = ("nagao", "centric", "eccentric")


def plain_means(values, name, row, col):
    """The means of the masks of least variance at a pixel; rounding may prefer any of them."""
    framed = np.pad(values.astype(float), [(0, 0), *2 * [(REACH, REACH)]], constant_values=np.nan)
    found = []
    for mask in masks(name):
        rows, cols = (np.array([(0, 0), *mask]) + np.array([row, col]) + REACH).T
        cells = framed[:, rows, cols]
        if not np.isnan(cells).any():
            found.append((cells.var(axis=1).sum(), cells.mean(axis=1)))
    least = min((variance for variance, _ in found), default=None)
    return [mean for variance, mean in found if variance <= least + 1e-4] or [values[:, row, col]]


def smoothed(values, name, passes, **options):
    image = ArrayImage(values.astype(np.float32))
    settings = Settings(smoothing=name, passes=passes)
    result, shares = smoothing.smooth(image, settings, MemoryCache(), Tasks(**options))
    return result.read(image.grid.whole)[0], shares


@pytest.mark.parametrize(("name", "count"), [("nagao", 9), ("centric", 80), ("eccentric", 140)])
def test_the_masks_are_as_many_as_the_papers_say(name, count):
    assert len({frozenset(mask) for mask in masks(name)}) == count
    assert np.abs(np.concatenate(masks(name))).max() <= REACH


@pytest.mark.parametrize("name", FILTERS)
@pytest.mark.parametrize("shape", [(1, 1, 1), (1, 2, 35), (3, 8, 7)])
def test_the_kernel_matches_its_plain_twin(name, shape):
    random = np.random.default_rng(0)
    values = random.uniform(0, 10, shape).astype(np.float32)
    values[:, random.random(shape[1:]) < 0.08] = np.nan
    result = least_variance_means(values, masks(name))
    for row, col in np.ndindex(shape[1:]):
        choices = plain_means(values, name, row, col)
        assert any(np.allclose(result[:, row, col], c, atol=1e-4, equal_nan=True) for c in choices)


@given(st.sampled_from(FILTERS), st.integers(0, 99), st.integers(1, 12), st.integers(1, 70))
def test_values_stay_within_their_range_and_nodata_stays_put(name, seed, rows, cols):
    random = np.random.default_rng(seed)
    values = random.uniform(5, 6, (2, rows, cols)).astype(np.float32)
    values[:, random.random((rows, cols)) < 0.2] = np.nan
    result = least_variance_means(values, masks(name))
    assert np.array_equal(np.isnan(result), np.isnan(values))
    assert not ((result < 5) | (result > 6)).any()


@pytest.mark.parametrize("name", FILTERS)
def test_an_edge_stays_sharp_and_noise_falls(name):
    clean = np.repeat([[[0.0, 50.0]] * 30], 15, axis=2)
    noisy = clean + np.random.default_rng(0).normal(0, 2, clean.shape)
    error = smoothed(noisy, name, 2)[0] - clean
    assert np.abs(error).max() < 6
    assert error.std() < 0.7 * (noisy - clean).std()


@pytest.mark.parametrize("line", [np.s_[10, :], np.s_[:, 10], np.diag_indices(21)])
def test_baraldis_filters_keep_a_line_that_nagaos_wipes_out(line):
    values = np.zeros((1, 21, 21))
    values[0][line] = 90
    kept = {name: smoothed(values, name, 1)[0][0, 10, 10] for name in FILTERS}
    assert kept["centric"] == kept["eccentric"] == 90
    assert kept["nagao"] <= 40


def test_passes_in_blocks_equal_passes_over_the_whole_image():
    values = np.random.default_rng(0).uniform(0, 4, (2, 270, 520)).astype(np.float32)
    values[:, 250:260, 250:300] = np.nan
    result, shares = smoothed(values, "nagao", 2, tile=256)
    once = least_variance_means(values, masks("nagao"))
    assert np.array_equal(result, least_variance_means(once, masks("nagao")), equal_nan=True)
    moved = np.linalg.norm(once - values, axis=0) > smoothing.CHANGE
    assert shares[0] == pytest.approx(moved.sum() / np.isfinite(values[0]).sum(), abs=1e-4)


def test_until_stable_stops_at_the_first_quiet_pass():
    values = np.random.default_rng(0).uniform(0, 9, (1, 60, 60))
    *earlier, last = smoothed(values, "nagao", "stable")[1]
    assert min(earlier) > smoothing.STABLE_SHARE >= last


def test_an_image_that_never_settles_gets_a_warning():
    values = np.random.default_rng(0).uniform(0, 1e6, (1, 40, 40))
    with pytest.warns(ObiaWarning, match="stopped after 50 passes"):
        smoothed(values, "centric", "stable")
