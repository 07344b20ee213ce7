import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

import obia
from obia.segmentation import Settings
from obia.segmentation.arrays import ArrayImage
from obia.segmentation.blocks import cut_tile
from obia.segmentation.caches import MemoryCache
from obia.segmentation.guides import NO_GUIDE
from obia.segmentation.images import BLOCK
from obia.segmentation.methods import Growing
from obia.segmentation.stitching import stitch
from obia.segmentation.valleys import largest_differences, valley


def plain_grow(values, thresholds):
    """The components of the whole grid, where no band differs by its threshold."""
    index, flat = np.arange(values[0].size).reshape(values.shape[1:]), values.reshape(2, -1)
    a, b = np.append(index[:, 1:], index[1:]), np.append(index[:, :-1], index[:-1])
    joined = (np.abs(flat[:, a] - flat[:, b]) < np.array(thresholds)[:, None]).all(axis=0)
    links = coo_array((joined[joined], (a[joined], b[joined])), shape=(index.size, index.size))
    part = connected_components(links, directed=False)[1].reshape(index.shape)
    valid = np.isfinite(values).all(axis=0)
    labels = np.zeros(index.shape, int)
    labels[valid] = np.unique(part[valid], return_inverse=True)[1] + 1
    return labels


@pytest.mark.parametrize("thresholds", [(0.2, 0.3), (0.4, 0.55)], ids=["small", "winding"])
def test_growing_in_blocks_equals_growing_over_the_whole_image(thresholds):
    random = np.random.default_rng(0)
    values = random.random((2, BLOCK + 30, 2 * BLOCK + 1), np.float32)
    values[:, random.random(values.shape[1:]) < 0.02] = np.nan
    image, method, cache = ArrayImage(values), Growing(thresholds), MemoryCache()
    cut_tile(image, NO_GUIDE, method, 1, cache, image.grid.tiles(BLOCK))
    regions = stitch(cache, image.grid, method, Settings(min_size=1))
    labels = np.vstack([strip for _, strip in regions.strips(cache)])
    assert np.array_equal(labels, plain_grow(values, thresholds))


def test_largest_differences_by_hand():
    values = np.array([[[1, 2, 4], [1, 99, 9]]], np.float32)
    valid = values[0] != 99
    assert largest_differences(values, valid).tolist() == [[1, 7, 5, 1, 7]]


def test_the_valley_lies_between_the_insides_and_the_edges():
    random = np.random.default_rng(0)
    insides, edges = np.abs(random.normal(0, 1, 8000)), random.normal(10, 1.5, 2000)
    assert 3 < valley(np.append(insides, edges)) < 7


def test_a_histogram_that_only_falls_has_no_valley():
    assert valley(np.random.default_rng(0).exponential(1, 10_000)) is None
    assert valley(np.zeros(100)) is None


def test_growing_finds_noisy_fields():
    random = np.random.default_rng(0)
    fields = np.kron(np.arange(16).reshape(4, 4), np.ones((20, 20), int))
    rows, cols = np.divmod(np.arange(16), 4)
    levels = 100 + 60 * np.array([rows % 2, cols % 2]) + random.uniform(0, 20, (2, 16))
    values = levels[:, fields] + random.normal(0, 1, (2, 80, 80))
    assert np.array_equal(obia.segment(values, method="grow"), fields + 1)
