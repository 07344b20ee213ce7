from itertools import product

import numpy as np
import pytest
from hypothesis import given
from label_maps import drawn, first_region, label_maps, measured, noise
from scipy import ndimage
from skimage.feature import graycomatrix, graycoprops

from obia._native.cooccurrence import STATISTICS


def in_steps(values):
    return np.rint(values.astype(float) * 10_000).astype(int)


def brightness(values):
    return in_steps(values).sum(axis=0) // len(values)


def plain_laws(grey, mask):
    level, edge, spot = np.array([[1, 2, 1], [-1, 0, 1], [-1, 2, -1]])
    smoothing, *masks = (np.outer(a, b) for a, b in product([level, edge, spot], repeat=2))
    grey, mask, energies, clear = np.pad(grey, 1), np.pad(mask, 1), [], []
    for row, col in np.argwhere(mask):
        around = np.s_[row - 1 : row + 2, col - 1 : col + 2]
        window = np.where(mask[around], grey[around], grey[row, col])
        response = np.mean([abs((m * window).sum()) / np.linalg.norm(m) for m in masks])
        energies.append(response / ((smoothing * window).sum() / 16 + 500))
        clear.append(mask[around].all())
    return np.mean(np.compress(clear, energies) if sum(clear) >= 9 else energies)


def plain_beguin(counts, valid):
    texture = np.zeros(valid.shape)
    pixels = np.argwhere(valid)
    for here in pixels:
        reach = abs(pixels - here).max(axis=1)
        squared = ((counts[:, *pixels.T].T - counts[:, *here]) ** 2).sum(axis=1)
        weights = np.select([reach == 1, reach == 2], [1, 0.5]) * (squared <= 18)
        texture[*here] = (np.average(squared, weights=weights) or 0.25) if weights.any() else 18
    return texture


@given(label_maps(10))
def test_cooccurrence_matches_scikit_image(labels):
    values = noise(labels.shape)
    levels = brightness(values) // 40
    for node in measured(labels, values, tile=16)[0].to_pylist():
        if node["pixels"] == 1:
            continue
        image = np.where(labels == node["id"], levels, 99)
        matrices = graycomatrix(image, [1], np.arange(4) * np.pi / 4, 100, symmetric=True)
        pooled = matrices[:99, :99].sum(axis=3, keepdims=True)
        for name in STATISTICS:
            assert node[f"glcm_{name}"] == pytest.approx(graycoprops(pooled, name).item(), abs=1e-9)


def test_cooccurrence_by_hand():
    # Levels 10, 10, 12 pair as (10, 10) and (10, 12): entries of 1/2, 1/4 and 1/4.
    region = first_region(np.ones((1, 3)), [[[0.041, 0.042, 0.049]]], bands=("red",))
    expected = [(3 / 8) ** 0.5, 1.5 * np.log(2), 0.75, 2, 0.6, -1 / 3, 1]
    assert [region[f"glcm_{name}"] for name in STATISTICS] == pytest.approx(expected)


@given(label_maps(14))
def test_laws_energy_matches_its_plain_twin(labels):
    values = noise(labels.shape)
    for node in measured(labels, values, tile=16)[0].to_pylist():
        truth = plain_laws(brightness(values), labels == node["id"])
        assert node["laws_energy"] == pytest.approx(truth, abs=1e-6)


@given(label_maps(12))
def test_local_texture_matches_its_plain_twin(labels):
    values = noise(labels.shape)
    texture = np.sqrt(plain_beguin(in_steps(values[:3]) / 100, labels > 0)) / 100
    for node in measured(labels, values, tile=16)[0].to_pylist():
        truth = texture[labels == node["id"]].mean()
        assert node["local_texture"] == pytest.approx(truth, abs=6e-5)


def test_local_texture_has_beguins_two_bounds():
    nodes = measured(drawn("112"), [[[0.1, 0.1, 0.5]]], bands=("nir",))[0]
    assert nodes["local_texture"].to_pylist() == pytest.approx([0.005, 18**0.5 / 100], abs=5e-5)


@given(label_maps(45))
def test_small_density_matches_a_box_filter(labels):
    small = (np.bincount(labels.ravel())[labels] <= 20) & (labels > 0)
    box = np.ones((15, 15), int)
    near, valid = (
        ndimage.correlate(m.astype(int), box, mode="constant") for m in (small, labels > 0)
    )
    ids = np.arange(1, labels.max() + 1)
    truth = ndimage.sum_labels(near, labels, ids) / ndimage.sum_labels(valid, labels, ids)
    assert measured(labels, tile=16)[0]["small_density"].to_numpy() == pytest.approx(truth)


def test_a_long_thread_is_not_small_where_a_tile_sees_only_its_end():
    labels = np.array([[1] * 38 + [2] * 21])
    assert measured(labels, tile=32)[0]["small_density"].to_pylist() == [0, 0]


def test_the_edge_between_flat_regions_is_not_texture():
    labels = drawn("111222 111222 113222 111222")
    nodes = measured(labels, [labels * 0.2], bands=("red",))[0].to_pydict()
    assert nodes["laws_energy"] == nodes["glcm_contrast"] == nodes["glcm_entropy"] == [0, 0, 0]
    assert nodes["glcm_energy"] == nodes["glcm_homogeneity"] == [1, 1, 1]
    assert nodes["local_texture"][:2] == [0.005, 0.005]


@given(label_maps())
def test_what_missing_pixels_hold_changes_nothing(labels):
    values = noise(labels.shape)
    assert measured(labels, values) == measured(labels, np.where(labels > 0, values, 0))
