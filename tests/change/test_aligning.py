"""Two dates on one grid: overlap, resampling, bands, shifts and refusals."""

import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace

import numpy as np
import pytest
import rasterio
from affine import Affine
from rasterio.warp import Resampling, reproject, transform

from obia.errors import InputError
from obia.grid import Grid, Window, compose
from obia.reading import open_scene
from obia.reading.arrays import crs_wkt
from obia.reading.pairs.aligning import align
from obia.reading.pairs.placement import Placement
from obia.reading.scene import CLEAR, CLOUD, Block
from obia.sample import RALEIGH

BANDS = ("blue", "green", "red", "nir")
UTM = crs_wkt(32617)
ORIGIN = Affine(30, 0, 700_000, 0, -30, 4_000_000)
_raleigh = open_scene(RALEIGH)
GROUND = _raleigh.read(_raleigh.grid.whole).values[:4].clip(0.001)


@dataclass(frozen=True, eq=False)
class Plain:
    """A scene of the given reflectance, in which NaN is a gap. A larger grid repeats it."""

    values: np.ndarray
    grid: Grid
    bands: tuple = BANDS
    quality: np.ndarray | None = None
    name: str = "scene"
    layers: dict = field(default_factory=dict)
    reads: list = field(default_factory=list)

    def read(self, window):
        assert self.grid.pad(window, 0) == window
        self.reads.append(window)
        rows, cols = (np.arange(*window.ranges[at]) % self.values.shape[at + 1] for at in (0, 1))
        values = self.values.take(rows, 1).take(cols, 2)
        valid = ~np.isnan(values[0])
        quality = None if self.quality is None else self.quality[np.ix_(rows, cols)] * valid
        return Block(np.where(valid, values, 0), valid, quality)

    def describe(self):
        return {}


def scene(values, place=ORIGIN, crs=UTM, **more):
    steps = np.round(np.asarray(values, float), 4).astype(np.float32)
    return Plain(steps, Grid(*steps.shape[1:], place, crs), **more)


def at(row, col, scale=1):
    return compose(ORIGIN, Affine(scale, 0, col, 0, scale, row))


def whole(pair):
    return pair.read(pair.after.grid.whole)


def pushed(values, rows, cols):
    """Moved down and to the right by the Fourier shift theorem."""
    down, across = (np.fft.fftfreq(size) for size in values.shape[1:])
    ramp = np.exp(-2j * np.pi * (down[:, None] * rows + across * cols))
    return np.fft.ifft2(np.fft.fft2(values) * ramp).real


def other_season(values, seed=0):
    """With contrast reversed in a band, noise, unflagged clouds, a changed quarter and a gap."""
    rng = np.random.default_rng(seed)
    values = np.sqrt(values.clip(0)) * 0.4 + rng.normal(0, 0.003, values.shape)
    values[3] = 0.5 - values[3]
    height, width = values.shape[1:]
    values[:, : height // 2, : width // 2] = values[:, ::-1, ::-1][:, : height // 2, : width // 2]
    rows, cols = np.indices((height, width))
    for row, col in rng.uniform(0, height, (8, 2)):
        values += 0.6 * np.exp(-((np.hypot(rows - row, cols - col) / 12) ** 4))
    values[:, rows + cols > 1.7 * height] = np.nan
    return values


def warped(source, grid, how):
    out = np.full((len(source.values), grid.height, grid.width), np.nan, np.float32)
    reproject(
        source.values,
        out,
        src_transform=source.grid.transform,
        src_crs=source.grid.crs,
        dst_transform=grid.transform,
        dst_crs=grid.crs,
        dst_nodata=np.nan,
        resampling=how,
        XSCALE=1,
        YSCALE=1,
    )
    return out


def elsewhere(source, crs, size, side):
    """The same ground in another CRS."""
    x, y = source.grid.xy(source.grid.height / 2, source.grid.width / 2)
    (x,), (y,) = transform(source.grid.crs, crs_wkt(crs), [float(x)], [float(y)])
    place = Affine(size, 0, x - size * side / 2, 0, -size, y + size * side / 2)
    grid = Grid(side, side, place, crs_wkt(crs))
    return scene(warped(source, grid, Resampling.cubic), place, grid.crs)


def test_one_image_twice_is_untouched():
    pair = align(_raleigh, _raleigh)
    assert (pair.shift, pair.warnings, pair.after.grid) == ((0, 0), [], _raleigh.grid)
    for block in whole(pair):
        assert np.array_equal(block.values, _raleigh.read(_raleigh.grid.whole).values)


@pytest.mark.parametrize("values", [np.ones((40, 40)), np.indices((90, 90))[1] // 9 % 2])
def test_featureless_or_striped_ground_gets_no_warning(values):
    noise = np.random.default_rng(1).normal(0, 0.002, (2, 4, *values.shape))
    pair = align(*(scene(0.1 + 0.1 * values + own) for own in noise))
    assert (pair.shift, pair.warnings) == ((0, 0), [])


def test_the_grid_is_the_later_one_cropped_to_the_overlap():
    pair = align(
        scene(GROUND[:, :100, 30:150], at(0, 30)), scene(GROUND[:, 20:140, :90], at(20, 0))
    )
    assert pair.before.grid == pair.after.grid == Grid(80, 60, at(20, 30), UTM)
    for block in whole(pair):
        assert np.array_equal(block.values, GROUND[:, 20:100, 30:90])
    assert "overlap of 60 x 80 pixels: 40% of the earlier image and 44%" in pair.notes[0]


def test_a_pixel_is_valid_only_if_it_is_on_both_dates_and_each_is_read_once():
    old, new = GROUND[:, :40, :40].copy(), GROUND[:, :40, :40].copy()
    old[:, 3, 4] = new[:, 5, 6] = np.nan
    before, after = scene(old), scene(new)
    pair = align(before, after)
    before.reads.clear(), after.reads.clear()
    whole(pair)
    window = Window(0, 0, 10, 10)
    for block in (pair.before.read(window), pair.after.read(window)):
        assert np.argwhere(~block.valid).tolist() == [[3, 4], [5, 6]]
        assert not block.values[:, ~block.valid].any()
    assert before.reads == after.reads == [Window(0, 0, 40, 40), window]


@pytest.mark.parametrize("finer", [0, 1])
def test_the_finer_date_is_averaged_onto_the_coarser(finer):
    fine, flags = np.full((4, 30, 30), 0.1), np.zeros((30, 30), np.uint8)
    fine[:, :3, :3] = np.arange(9).reshape(3, 3) / 10
    fine[:, 0, 3:6] = fine[:, :2, 6:9] = np.nan
    flags[3, :3] = flags[3, 3:5] = CLOUD
    scenes = [scene(np.full((4, 10, 10), 0.2))] * 2
    scenes[finer] = scene(fine, at(0, 0, 1 / 3), quality=flags)
    pair = align(*scenes)
    block = whole(pair)[finer]
    assert pair.after.grid == Grid(10, 10, ORIGIN, UTM)
    assert block.values[0, 0, :4].tolist() == pytest.approx([0.4, 0.1, 0, 0.1])
    assert np.argwhere(~block.valid).tolist() == [[0, 2]]
    assert block.quality[1, :3].tolist() == [CLOUD, CLEAR, CLEAR]
    assert "averaged from pixels of 10 m onto the other's, of 30 m" in pair.notes[0]


def earlier_grids():
    source = scene(GROUND[:, :130, :130])
    turned = Grid(150, 150, compose(at(-30, 40), Affine.rotation(30)), UTM)
    finer = Grid(200, 200, at(0.2, 0.3, 0.62), UTM)
    return source, {
        "part of a pixel": scene(pushed(source.values, -0.4, -0.5), at(0.4, 0.5)),
        "south up": scene(source.values[:, ::-1], compose(at(130, 0), Affine.scale(1, -1))),
        "turned": scene(warped(source, turned, Resampling.cubic), turned.transform),
        "next zone": elsewhere(source, 32618, 30, 120),
        "degrees": elsewhere(source, 4326, 0.0003, 120),
        "finer": scene(warped(source, finer, Resampling.cubic), finer.transform),
    }


LATER, EARLIER = earlier_grids()


@pytest.mark.parametrize("kind", EARLIER)
def test_resampling_agrees_with_gdal(kind):
    pair = align(EARLIER[kind], LATER)
    assert (pair.shift, pair.warnings) == ((0, 0), [])
    how = Resampling.average if kind == "finer" else Resampling.cubic
    expected, block = warped(EARLIER[kind], pair.after.grid, how), whole(pair)[0]
    inner = np.s_[:, 3:-3, 3:-3]
    # Between projections, GDAL's positions are approximate.
    within = 3e-4 if EARLIER[kind].grid.crs == UTM else 2e-3
    assert np.nanquantile(np.abs(block.values - expected)[inner], 0.98) < within
    assert block.valid[np.isfinite(expected[0])].mean() > 0.98
    assert np.allclose(block.values * 10_000, np.rint(block.values * 10_000), atol=1e-3)


@pytest.mark.parametrize("kind", EARLIER)
def test_gaps_do_not_blend_and_any_window_is_a_part_of_the_whole(kind):
    rng, earlier = np.random.default_rng(2), EARLIER[kind]
    gaps = rng.random(earlier.values.shape[1:]) < 0.1
    flat = replace(earlier, values=np.where(gaps, np.nan, np.full((4, 1, 1), 0.25, np.float32)))
    block = whole(align(flat, LATER))[0]
    assert set(block.values[:, block.valid].ravel()) == {0.25}

    flags = (rng.random(gaps.shape) < 0.02).astype(np.uint8)
    pair = align(
        replace(earlier, values=np.where(gaps, np.nan, earlier.values), quality=flags), LATER
    )
    full, grid, sent = whole(pair)[0], pair.after.grid, pickle.dumps(pair.before)
    corners = rng.integers(0, 100, (12, 2)).tolist()
    windows = [grid.pad(Window(*x, *rng.integers(1, 60, 2).tolist()), 0) for x in corners]
    with ThreadPoolExecutor(2) as pool:
        parts = list(pool.map(pickle.loads(sent).read, windows))
    for window, part in zip(windows, parts, strict=True):
        for own, plane in zip(part, full, strict=True):
            assert own.tobytes() == plane[..., *window.within(grid.whole)].tobytes()


@pytest.mark.parametrize("kind", ["next zone", "degrees"])
def test_positions_agree_with_gdal_to_a_hundredth_of_a_pixel(kind):
    source, grid = EARLIER[kind].grid, LATER.grid
    x, y = grid.xy(*np.indices((130, 130)).reshape(2, -1) + 0.5)
    exact = source.rowcol(*transform(grid.crs, source.crs, x, y))
    assert np.abs(Placement(grid, source).centres(grid.whole).reshape(2, -1) - exact).max() < 0.01


def test_the_overlap_on_a_long_grid_is_exact():
    long, short = Grid(9000, 9000, ORIGIN, UTM), Grid(200, 300, ORIGIN, UTM)
    assert Placement(long, short).overlap() == short.whole


def test_a_shift_is_found_across_projections():
    earlier = elsewhere(scene(LATER.values, at(2.4, -3.3)), 32618, 30, 120)
    assert align(earlier, LATER).shift == pytest.approx((-2.4, 3.3), abs=0.1)


@pytest.mark.parametrize("west", [179.99, -180.01])
def test_scenes_meet_across_the_antimeridian(west):
    degrees = scene(GROUND[:, :90, :90], Affine(0.0003, 0, west, 0, -0.0003, -16), crs_wkt(4326))
    east = scene(degrees.values, Affine(0.0003, 0, 179.99, 0, -0.0003, -16), crs_wkt(4326))
    assert np.array_equal(whole(align(degrees, east))[0].values, degrees.values)

    (x,), (y,) = transform(4326, 32760, [179.992], [-16.002])
    utm = scene(np.full((4, 60, 60), 0.1), Affine(32, 0, x, 0, -32, y), crs_wkt(32760))
    pair = align(degrees, utm)
    assert pair.after.grid == utm.grid
    assert whole(pair)[0].valid.all()


@pytest.mark.parametrize("shift", [(0.5, 0), (-1.3, 2.6), (17.4, -31.7), (0, 40.25)])
def test_a_shift_is_found_through_season_cloud_and_change(shift):
    earlier = pushed(GROUND, -shift[0], -shift[1])[:, 45:300, 45:300]
    pair = align(scene(earlier), scene(other_season(GROUND[:, 45:300, 45:300])))
    assert pair.shift == pytest.approx(shift, abs=0.1)
    assert ["shift" in x for x in pair.warnings] == [True] * (max(map(abs, shift)) > 1)
    corner = pair.after.grid.onto(Grid(1, 1, at(-45, -45), UTM))
    block = whole(pair)[0]
    truth = GROUND[:, round(corner.f) :, round(corner.c) :][
        :, : len(block.valid), : block.valid.shape[1]
    ]
    assert np.abs(block.values - truth)[:, block.valid].mean() < 0.004


def test_a_shift_of_nearly_whole_pixels_is_not_resampled():
    earlier = scene(pushed(GROUND[:, :120, :120], -3.05, 3.95))
    pair = align(earlier, scene(GROUND[:, :120, :120]))
    assert pair.shift == (3, -4)
    assert pair.after.grid == Grid(120, 120, at(0, 0), UTM)
    moved = whole(pair)[0]
    assert np.array_equal(moved.values[:, 3:, :116], earlier.values[:, :117, 4:])
    assert moved.valid.sum() == 117 * 116
    assert "5.0 pixels (150.0 m)" in pair.warnings[0]
    assert "moved 3 down and 4 left" in pair.notes[-1]


def test_a_slight_shift_is_left_alone():
    pair = align(scene(pushed(LATER.values, 0.15, 0.1)), LATER)
    assert (pair.shift, pair.warnings) == ((0, 0), [])


@pytest.mark.parametrize("finer", [0, 1])
def test_a_shift_is_in_pixels_of_the_shared_grid(finer):
    fine = GROUND[:, :300, :300]
    values = [fine.reshape(4, 150, 2, 150, 2).mean(axis=(2, 4))] * 2
    values[finer], scales = fine, [1 / 2 if date == finer else 1 for date in (0, 1)]
    pair = align(scene(values[0], at(2.5, -1, scales[0])), scene(values[1], at(0, 0, scales[1])))
    assert pair.shift == pytest.approx((-2.5, 1), abs=0.1)


def test_a_rotation_or_other_ground_is_reported_and_not_corrected():
    later = scene(GROUND[:, :200, :200])
    turned = scene(later.values, compose(ORIGIN, Affine.rotation(1.5)))
    for earlier, words in ((turned, "rotation"), (scene(GROUND[:, :-201:-1, :200]), "same ground")):
        pair = align(earlier, later)
        assert pair.shift == (0, 0)
        assert [words in x for x in pair.warnings] == [True]


def test_a_huge_pair_is_aligned_and_sampled_from_a_small_part():
    grid = Grid(10_000, 10_000, ORIGIN, UTM)
    before, after = Plain(np.roll(GROUND, 2, axis=1), grid), Plain(GROUND, grid)
    pair = align(before, after)
    assert pair.shift == (-2, 0)
    old, new = pair.before.sample(), pair.after.sample()
    assert new.valid.sum() > 200_000
    assert np.array_equal(old.values, new.values)
    assert sum(x.height * x.width for x in before.reads) < 6_000_000


def opened(bands, values=GROUND[:, :40, :40], **options):
    options = {"transform": ORIGIN, "crs": UTM, "gain": 1, "offset": 0} | options
    return open_scene(values[: len(bands.split(","))], bands=bands, **options)


def test_shared_bands_are_described_and_keep_their_own_scaling():
    before = opened("nir,red,green,swir1", GROUND[::-1, :40, :40], gain=[1, 0.5, 0.25, 1])
    after = opened("blue,green,red,nir")
    pair = align(before, after)
    assert pair.before.bands == pair.after.bands == ("green", "red", "nir")
    facts = json.loads(json.dumps(pair.before.describe()))
    assert facts["bands"] == list(facts["sources"]) == ["green", "red", "nir"]
    assert facts["scaling"]["gain"] == [0.25, 0.5, 1]
    assert np.allclose(whole(pair)[0].values[:, 9, 9], GROUND[1:, 9, 9] * [0.25, 0.5, 1], atol=1e-4)
    assert "Left out, as only the earlier image has them: swir1." in pair.notes
    stamps = pair.before.stamp(), pair.after.stamp(), align(after, after).after.stamp()
    assert len(set(stamps)) == 3
    assert pair.after.stamp() == align(before, after).after.stamp()


def test_nir08_stands_in_for_nir():
    pair = align(replace(LATER, bands=("swir1", "green", "red", "nir08")), LATER)
    assert pair.before.bands == ("green", "red", "nir")
    assert "The earlier image's nir08 band is used as nir." in pair.notes


def test_the_dem_follows_the_shared_grid(tmp_path):
    heights = np.arange(1600, dtype=np.float32).reshape(1, 40, 40) + 100
    profile = {"height": 40, "width": 40, "count": 1, "dtype": "float32"}
    with rasterio.open(tmp_path / "dem.tif", "w", crs=UTM, transform=ORIGIN, **profile) as file:
        file.write(heights)
    before = opened("blue,green,red", GROUND[:, 10:40, 5:40], transform=at(10, 5))
    pair = align(before, opened("blue,green,red", dem=tmp_path / "dem.tif"))
    dem = pair.after.layers["elevation"].read(pair.after.grid.whole)
    assert np.array_equal(dem, heights[0, 10:, 5:])


def photo(values):
    return scene(values, Affine.identity(), None)


def test_photos_of_nearly_one_size_are_cropped_if_they_match():
    later = photo(GROUND[:, :120, :120])
    assert align(later, later).warnings == []
    pair = align(photo(GROUND[:, 3:120, :118]), later)
    assert pair.shift == (3, 0)
    assert "differ in size" in pair.warnings[0]
    assert np.array_equal(*(block.values for block in whole(pair)))
    with pytest.raises(InputError, match="no shift between them could be confirmed"):
        align(photo(GROUND[:, -117:, -118:]), later)


def half(columns):
    values = LATER.values.copy()
    values[:, :, columns] = np.nan
    return scene(values)


@pytest.mark.parametrize(
    ("before", "after", "message"),
    [
        (
            scene(LATER.values, at(0, 130)),
            LATER,
            r"do not overlap.*longitude -78\.7.*latitude 36\.",
        ),
        (scene(LATER.values, crs=crs_wkt(32647)), LATER, "do not overlap"),
        (scene(LATER.values, at(0, 127)), LATER, "overlap .* only 3 x 130 pixels"),
        (half(np.s_[:60]), half(np.s_[60:]), "overlap .* no pixel is valid on both"),
        (photo(LATER.values), LATER, "no georeferencing"),
        (LATER, scene(LATER.values, crs=None), "no coordinate system"),
        (photo(GROUND), photo(LATER.values), "differ in size"),
        (
            replace(LATER, bands=("green", "red", "swir1", "swir2")),
            LATER,
            "too few bands: scene has green, red, swir1, swir2.*blue, green.*--before-bands",
        ),
    ],
)
def test_what_cannot_be_compared_is_refused(before, after, message):
    with pytest.raises(InputError, match=message):
        align(before, after)
