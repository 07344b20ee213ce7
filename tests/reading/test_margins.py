"""Frames, collars, ragged ends and stray pixels: missing, and with no say in any estimate."""

from contextlib import nullcontext

import numpy as np
import pytest
import rasterio
from reading.ground import BANDS, assert_same_pixels, counts, integers, reflectance, whole, write

import obia
from obia.errors import ObiaWarning
from obia.reading import open_scene, stack

pytestmark = pytest.mark.filterwarnings("error::obia.errors.ObiaWarning", "error::RuntimeWarning")


def opened(path, frame):
    """Any frame but a black one is told of."""
    with pytest.warns(ObiaWarning, match=f"frame of {frame}") if frame else nullcontext():
        return open_scene(path)


def footprint(shape, side):
    rows, cols = (np.indices((side, side)) + 0.5) / side
    return {
        "square": (abs(rows - 0.5) < 0.4) & (abs(cols - 0.45) < 0.4),
        "notch": (rows > 0.4) | (abs(cols - 0.3) > 0.15),
        "one side": cols < 0.93,
        "tilted": (abs(rows - 0.5 + 0.2137 * (cols - 0.5)) < 0.4)
        & (abs(cols - 0.4 - 0.2137 * rows) < 0.4),
        "district": np.hypot(rows - 0.5, cols - 0.5)
        < 0.36 + 0.1 * np.sin(9 * rows) * np.cos(7 * cols),
    }[shape]


@pytest.mark.parametrize("shape", ["square", "notch", "one side", "tilted", "district"])
@pytest.mark.parametrize("value", [1, 255, 1000, 9999, 32767, -1])
def test_a_frame_of_any_flat_value(value, shape, tmp_path):
    inside = footprint(shape, 60)
    path = write(tmp_path / "a.tif", np.where(inside, integers(dtype="int16"), value))
    with pytest.warns(ObiaWarning, match=f"frame of {value} was taken as missing"):
        assert_same_pixels(whole(path), valid=inside)


def test_a_frame_inside_another(tmp_path):
    values = np.pad(np.pad(integers(), 9, constant_values=9999), 70)[79:85]
    with pytest.warns(ObiaWarning, match="frame of 9999"):
        assert whole(write(tmp_path / "a.tif", values, nodata=0)).valid.sum() == 60 * 60


def test_a_real_glacier_that_saturates_loses_no_pixel(shared_data):
    assert whole(shared_data / "model_labelled" / "everest_landsat7" / "image.tif").valid.all()


@pytest.mark.parametrize("nodata", [0, np.nan])
def test_nodata_overrides_the_guess_of_a_frame(nodata, tmp_path):
    path = write(tmp_path / "a.tif", np.where(footprint("square", 60), integers(), 901))
    with pytest.warns(ObiaWarning, match="mapped as ground"):
        assert whole(path, nodata=nodata).valid.all()
    assert_same_pixels(whole(path, nodata=901), valid=footprint("square", 60))


@pytest.mark.parametrize("shape", ["square", "tilted"])
@pytest.mark.parametrize("value", [0, 255])
def test_clipped_ground_of_a_frames_value_stays(value, shape, tmp_path):
    low, high = np.quantile(counts(), [0.02, 0.98], axis=(1, 2), keepdims=True)
    values = ((counts() - low) / (high - low) * 255).clip(0, 255).astype("uint8")
    values[:, 70:74, 70:74] = value
    values[:, 69, 69:75] = values[:, 74, 69:75] = abs(value - 2)
    values[:, 69:75, 69] = values[:, 69:75, 74] = abs(value - 2)
    inside = footprint(shape, 160)
    valid = opened(write(tmp_path / "a.tif", np.where(inside, values, value)), value).sample().valid
    assert valid[70:74, 70:74].all() and not valid[~inside].any()
    assert valid[inside].mean() > 0.998


def test_saturated_snow_at_the_border_is_no_frame(tmp_path):
    rows, cols = np.indices((160, 160))
    snow = 3.2 * (110 - np.hypot(rows, cols) + 12 * np.sin(rows / 7)).clip(0)
    values = (counts() + snow).clip(0, 255).astype("uint8")
    assert (values[:, :20, :20] == 255).all()
    assert whole(write(tmp_path / "a.tif", values)).valid.all()


def with_black_sea(noise):
    """The east is sea, whose infrared is clipped to zero."""
    values = np.tile(integers(dtype="int16"), (1, 2, 2))
    rows, cols = np.indices(values.shape[1:])
    sea = (cols > 70 + 12 * np.sin(rows / 6)) & (rows > 55)
    ripples = np.random.default_rng(0).integers(-9, 10, values.shape)
    level = np.array([120, 140, 60, 0, 0, 0])[:, None, None]
    values[:, sea] = (level + ripples * np.where(level, 1, noise)).clip(0)[:, sea]
    return values


@pytest.mark.parametrize("noise", [0, 1])
@pytest.mark.parametrize("streamed", [False, True])
def test_bands_that_end_early_beside_black_water(noise, streamed, monkeypatch, tmp_path):
    if streamed:
        monkeypatch.setattr(stack, "_KEEP_BYTES", 0)
    values = with_black_sea(noise)
    assert whole(write(tmp_path / "a.tif", values)).valid.all()
    expected = values / 10_000
    values[3, :, -3:], values[4:, :, -5:], values[5, :2] = 0, 0, 0
    inside = np.zeros((120, 120), bool)
    inside[2:, :-5] = True
    with pytest.warns(ObiaWarning, match="before the other bands"):
        assert_same_pixels(whole(write(tmp_path / "b.tif", values)), expected, inside)


def test_a_band_that_ends_early_among_coarser_ones(tmp_path):
    values = integers()
    values[4:] = values[4:, ::2, ::2].repeat(2, axis=1).repeat(2, axis=2)
    values[2:4, -4:] = 9999
    with pytest.warns(ObiaWarning, match="red and nir end before"):
        assert whole(write(tmp_path / "a.tif", values)).valid.sum() == 56 * 60


def test_a_straight_shore_is_no_bands_end(tmp_path):
    values = np.tile(integers(dtype="int16"), (1, 2, 2))
    values[:, :, 100:] = with_black_sea(0)[:, -1:, 100:]
    assert whole(write(tmp_path / "a.tif", values)).valid.all()


def test_a_band_that_ends_early_inside_a_tilted_frame(tmp_path):
    values, inside = with_black_sea(1), footprint("tilted", 120)
    values[:, ~inside] = 0
    values[4, ~np.roll(inside, 4, axis=0)] = 0
    with pytest.warns(ObiaWarning, match="swir1 ends before"):
        valid = whole(write(tmp_path / "a.tif", values)).valid
    both = inside & np.roll(inside, 4, axis=0)
    assert valid[both].mean() > 0.99 and valid[~both].sum() < 0.1 * (inside & ~both).sum()


@pytest.mark.parametrize(
    ("collar", "tagged", "quality", "copied"),
    [
        (0, True, 75, False),
        (0, False, 75, False),
        (255, False, 85, False),
        (0, True, 90, True),
        (255, False, 90, True),
    ],
)
def test_jpeg_noise_in_a_collar(collar, tagged, quality, copied, tmp_path):
    inside, tag = footprint("tilted", 160), {"nodata": collar} if tagged else {}
    values = np.where(inside, counts()[:4], collar)
    path = write(
        tmp_path / "a.tif", values, BANDS[:4], compress="jpeg", jpeg_quality=quality, **tag
    )
    with rasterio.open(path) as file:
        decoded = file.read()
    assert (decoded != collar).all(axis=0)[~inside].sum() > 20
    path = write(tmp_path / "b.tif", decoded, BANDS[:4], **tag) if copied else path
    scene = opened(path, collar)
    found = scene.read(scene.grid.whole)
    clean = whole(write(tmp_path / "clean.tif", decoded * inside, BANDS[:4], mask=inside))
    assert (found.valid != inside).sum() <= 0.002 * inside.sum()
    assert np.abs(found.values - clean.values)[:, inside & found.valid].mean() < 0.003


def test_noise_in_a_collar_is_found_alike_in_every_window(monkeypatch, tmp_path):
    values = counts()[:4] * footprint("tilted", 160)
    path = write(tmp_path / "a.tif", values, BANDS[:4], compress="jpeg")
    expected = whole(path).valid
    monkeypatch.setattr(stack, "_KEEP_BYTES", 0)
    scene = open_scene(path)
    for tile in scene.grid.tiles(37):
        assert np.array_equal(scene.read(tile).valid, expected[tile.within(scene.grid.whole)])


def spoiled(values, value, where):
    values, random = values.copy(), np.random.default_rng(1)
    specks = random.random(values.shape[1:]) < 0.006
    match where:
        case "a few":
            values[:, 5, 7] = values[:, 40, 33] = value
        case "specks":
            values[:, specks] = value
        case "specks in one band":
            values[3, specks] = value
        case "a line":
            values[:, 30] = value
        case "a cluster":
            values[:, 20:25, 20:25] = value
    return values


PLACES = ["a few", "specks", "specks in one band", "a line", "a cluster"]


@pytest.mark.parametrize("where", PLACES)
@pytest.mark.parametrize(("dtype", "value"), [("uint8", 1), ("uint16", 1), ("uint16", 40_000)])
def test_stray_pixels_do_not_steer_the_scaling_of_counts(dtype, value, where, tmp_path):
    clean = counts().astype(dtype) + 8 * (np.arange(6) > 2)[:, None, None].astype(dtype)
    clean = clean.clip(9, 240)
    stray = spoiled(clean, value, where)
    found, expected = (
        whole(write(tmp_path / f"{at}.tif", x)).values for at, x in enumerate([stray, clean])
    )
    assert np.abs(found - expected)[:, (stray == clean).all(axis=0)].mean() < 0.004


@pytest.mark.parametrize("where", PLACES)
@pytest.mark.parametrize(
    ("form", "value"),
    [((10_000, 1000), 1), ((10_000, 1000), 65535), ((1000, 0), 30_000), ((10_000, 0), 65535)],
)
def test_stray_pixels_do_not_steer_the_guess_of_an_encoding(form, value, where, tmp_path):
    clean = np.tile(integers(*form), (1, 2, 2))
    stray = spoiled(clean, value, where)
    ground = (stray == clean).all(axis=0)
    found = whole(write(tmp_path / "a.tif", stray)).values
    np.testing.assert_array_equal(
        found[:, ground], np.tile(reflectance(), (1, 2, 2)).astype("f4")[:, ground]
    )


def test_stray_pixels_leave_the_cover_of_the_rest(tmp_path):
    covers = []
    for name, values in {"a": counts(), "b": spoiled(counts(), 1, "a line")}.items():
        obia.map(write(tmp_path / f"{name}.tif", values), tmp_path / name).close()
        with rasterio.open(tmp_path / name / "cover.tif") as cover:
            covers.append(cover.read(1))
    # The line itself, in row 30, is texture to the ground within a district of it.
    assert np.mean(covers[0][45:] == covers[1][45:]) > 0.88


@pytest.mark.parametrize("flagged", [True, False])
def test_sentinel_2s_saturated_pixels_are_not_ground(flagged, tmp_path):
    values, classes = integers(offset=1000), np.full((1, 60, 60), 4, "uint16")
    values[4, 10:30, 10:30] = 65535
    classes[0, 10:30, 10:30] = 1
    names = ("B02", "B03", "B04", "B08", "B11", "B12", "SCL")[: 6 + flagged]
    path = write(tmp_path / "a.tif", np.concatenate([values, classes])[: len(names)], names)
    assert_same_pixels(whole(path), valid=classes[0] == 4)
