"""Comparing scales."""

import json

import numpy as np
import pytest
from label_maps import shared_sides
from own_data import box, frame, raster_of, write_raster
from PIL import Image

import obia
from obia import InputError
from obia.cli import main

READING = {"bands": "green,red,nir", "gain": 1, "offset": 0}
SCALES = [2, 6, 20, 300, 3000]


@pytest.fixture
def fields(tmp_path):
    """36 noisy squares of 16 pixels."""
    rng = np.random.default_rng(0)
    even = np.kron(rng.uniform(0.05, 0.5, (3, 6, 6)), np.ones((16, 16)))
    return write_raster(
        tmp_path / "f.tif", np.float32(even + rng.normal(0, 0.01, even.shape)).round(4)
    )


def test_the_scale_that_finds_the_fields_is_suggested_with_and_without_outlines(fields):
    squares = [box(x, y, x + 160, y + 160) for x in (0, 320, 800) for y in (160, 640)]
    for options in ({}, {"reference": frame(*squares)}):
        result = obia.scales(fields, **options, **READING)
        (best,) = (row for row in result["scales"] if row["scale"] == result["suggested"])
        assert 34 <= best["regions"] < 45
    assert best["score"] < 0.05
    whole = obia.scales(fields, SCALES, **options, **READING)["scales"][-1]
    assert (whole["regions"], whole["over"], whole["under"]) == (1, 0, pytest.approx(35 / 36))


def test_variance_and_morans_i_are_the_textbooks(fields, tmp_path):
    import rasterio

    ids = raster_of(
        obia.map(fields, tmp_path / "out", scale=6, only_rules=True, **READING), "regions"
    )
    weights = np.zeros((ids.max(), ids.max()))
    for a, b in shared_sides(ids):
        weights[a - 1, b - 1] = weights[b - 1, a - 1] = 1
    found = []
    with rasterio.open(fields) as file:
        for band in file.read().astype(float):
            means = np.array([band[ids == n].mean() for n in range(1, ids.max() + 1)])
            z = means - means.mean()
            moran = len(z) / weights.sum() * (z @ weights @ z) / (z @ z)
            found.append([np.mean((band - means[ids - 1]) ** 2) / band.var(), moran])
    row = obia.scales(fields, SCALES, **READING)["scales"][1]
    assert [row["variance"], row["moran"]] == pytest.approx(np.mean(found, axis=0), rel=1e-3)


def test_the_command_draws_them_side_by_side(fields, tmp_path, capsys):
    arguments = ["scales", str(fields), "--scales", "6,20,300", "-o", str(tmp_path / "s.png")]
    assert main([*arguments, "--bands", "green,red,nir", "--format", "json"]) == 0
    assert json.loads(capsys.readouterr().out)["suggested"] == 20
    with Image.open(tmp_path / "s.png") as picture:
        assert 2.5 < picture.width / picture.height < 3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"scales": [5, 10]}, "Give 3 to"),
        ({"scales": "5,ten,20"}, "should be numbers"),
        ({"scales": [0, 5, 10]}, "above 0"),
        ({"scale": 5}, "scale is not an option"),
        ({"path": "s.tif"}, "should end in .png"),
        ({"reference": frame(box(9000, 0, 9100, 50))}, "outside the scene"),
    ],
)
def test_what_cannot_be_compared_is_refused(fields, options, message):
    with pytest.raises(InputError, match=message):
        obia.scales(fields, **options, **READING)
