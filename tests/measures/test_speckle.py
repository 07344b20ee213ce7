"""Speckle, PanTex and shading, against plain twins and hand-worked cases."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from label_maps import first_region, label_maps, measured, noise

BANDS = ("blue", "green", "red", "nir")


def logarithm(*bands):
    steps = sum(np.rint(band.astype(float) * 10_000) for band in bands) // len(bands)
    return np.log(steps / 10_000 + 0.02)


def shifted(image, valid, down, across):
    """The neighbour less the pixel, and 0 where either is missing."""
    other = np.pad(np.where(valid, image, np.nan), 1, constant_values=np.nan)
    other = other[1 + down :, 1 + across :][: image.shape[0], : image.shape[1]]
    return np.where(valid, np.nan_to_num(other - image), 0)


def around(image, valid):
    return np.array([shifted(image, valid, *step) for step in product((-1, 0, 1), repeat=2)])


def plain_pantex(image, valid):
    contrasts = []
    for step in (0, 1), (1, 1), (1, 0), (1, -1):
        squares = np.pad(shifted(image, valid, *step).clip(-0.3, 0.3) ** 2, 2)
        contrasts.append(np.lib.stride_tricks.sliding_window_view(squares, (5, 5)).mean((2, 3)))
    return np.sqrt(np.min(contrasts, axis=0))


@given(label_maps(12))
def test_each_matches_its_plain_twin_across_tiles_and_gaps(labels):
    values, valid = (noise(labels.shape) * 2 - 0.25).clip(0.001), labels > 0
    blue, green, red, nir = values
    images = {
        "speckle": logarithm(green, red),
        "nir_speckle": logarithm(nir),
        "colour_speckle": logarithm(red) - logarithm(blue),
    }
    planes = {k: abs(np.median(around(v, valid), axis=0)).clip(0, 0.08) for k, v in images.items()}
    planes["pantex"] = plain_pantex(images["speckle"], valid)
    a, b = (around(images[k], valid).mean(axis=0).clip(-0.15, 0.15) for k in list(images)[:2])
    for node in measured(labels, values, bands=BANDS, tile=16)[0].to_pylist():
        own = labels == node["id"]
        for name, plane in planes.items():
            assert node[name] == pytest.approx(plane[own].mean(), abs=5e-4), name
        if (spread := np.sqrt((a[own] @ a[own]) * (b[own] @ b[own]))) > 1e-3:
            assert node["shading"] == pytest.approx(a[own] @ b[own] / spread, abs=0.02)


def test_a_straight_edge_has_neither_speckle_nor_pantex_and_a_lone_roof_has_both():
    values, labels = np.full((4, 10, 10), 0.08), np.ones((10, 10))
    values[:, :, 5:] = 0.3
    edge = first_region(labels, values, bands=BANDS)
    assert (edge["speckle"], edge["pantex"], edge["colour_speckle"]) == (0, 0, 0)
    assert edge["shading"] == pytest.approx(1)

    values[:] = 0.08
    values[2, 5, 5], values[3, 5, 5] = 0.3, 0.01
    roof = first_region(labels, values, bands=BANDS)
    assert roof["speckle"] == roof["colour_speckle"] == pytest.approx(0.08 / 100)
    assert roof["pantex"] > 0.01
    assert roof["shading"] < -0.9


def test_a_measure_is_absent_where_its_bands_are():
    names = first_region(np.ones((4, 4)), bands=("red", "green", "blue")).keys()
    assert {"speckle", "pantex", "colour_speckle"} <= names
    assert not {"nir_speckle", "shading"} & names
