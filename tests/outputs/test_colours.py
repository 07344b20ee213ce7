"""Colours stay apart under Machado, Oliveira and Fernandes's (2009) model of dichromacy."""

from itertools import combinations

import numpy as np
import pyarrow as pa
import pytest
from skimage.color import deltaE_ciede2000, rgb2lab

from obia.cover import COVER_COLOURS
from obia.outputs.legend import KIND_COLOURS, RAMP, Legend

# Over linear RGB, at full severity.
VISION = {
    "normal": np.eye(3),
    "protanopia": [
        [0.152286, 1.052583, -0.204868],
        [0.114503, 0.786281, 0.099216],
        [-0.003882, -0.048116, 1.051998],
    ],
    "deuteranopia": [
        [0.367322, 0.860646, -0.227968],
        [0.280085, 0.672501, 0.047413],
        [-0.011820, 0.042940, 0.968881],
    ],
    "tritanopia": [
        [1.255528, -0.076749, -0.178779],
        [-0.078411, 0.930809, 0.147602],
        [0.004733, 0.691367, 0.303900],
    ],
}


def as_seen(colours, vision):
    rgb = np.array([list(bytes.fromhex(colour[1:])) for colour in colours]) / 255
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    seen = np.clip(linear @ np.transpose(VISION[vision]), 0, 1)
    return rgb2lab(np.where(seen <= 0.0031308, seen * 12.92, 1.055 * seen ** (1 / 2.4) - 0.055))


def least_difference(colours, vision):
    a, b = np.array(list(combinations(as_seen(colours, vision), 2))).transpose(1, 0, 2)
    return deltaE_ciede2000(a, b).min()


def test_the_simulation_confuses_red_with_green():
    pair = ["#d62728", "#2c8a2c"]
    assert least_difference(pair, "normal") > 50
    assert least_difference(pair, "deuteranopia") < 6


@pytest.mark.parametrize("vision", VISION)
def test_cover_colours_stay_apart(vision):
    assert least_difference(COVER_COLOURS.values(), vision) > 14


@pytest.mark.parametrize("vision", VISION)
def test_the_kinds_of_change_stay_apart(vision):
    assert least_difference(KIND_COLOURS.values(), vision) > 12


@pytest.mark.parametrize("vision", VISION)
def test_the_ramp_rises_in_lightness(vision):
    assert (np.diff(as_seen(RAMP, vision)[:, 0]) > 3).all()


@pytest.mark.parametrize("vision", VISION)
def test_a_users_classes_stay_apart(vision):
    legend = Legend.of("mine", pa.array(list("abcdefgh")))
    assert least_difference(legend.colours, vision) > 10
