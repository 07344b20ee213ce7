"""A large raster is decoded once, and steps run beside others, with no change to a result."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from affine import Affine
from hypothesis import given
from hypothesis import strategies as st
from runs import assert_same_map

import obia
from obia import spool
from obia.grid import Grid, Window
from obia.ids import among, distinct
from obia.pipeline import pixels
from obia.sample import RALEIGH

GRID = Grid(50, 70, Affine.identity(), None)
VALUES = np.arange(2 * 50 * 70, dtype=np.uint16).reshape(2, 50, 70)
windows = st.builds(Window, st.integers(0, 49), st.integers(0, 69), *[st.integers(1, 40)] * 2)


@pytest.fixture(scope="module", autouse=True)
def small_blocks():
    with pytest.MonkeyPatch.context() as patching:
        patching.setattr(spool, "_BLOCK", 16)
        patching.setattr(spool, "_LEAST_PIXELS", 0)
        yield


def planes(window):
    cut = VALUES[:, *window.within(GRID.whole)]
    return cut, None, cut[0] % 3 == 0


@given(asked=st.lists(windows.map(lambda window: GRID.pad(window, 0)), max_size=12))
def test_any_threads_read_the_same_pixels_and_decode_each_once(tmp_path_factory, asked):
    decoded = []
    reader = spool.Spool(GRID, lambda window: decoded.append(window) or planes(window), 5)
    with reader.kept_in(tmp_path_factory.getbasetemp()), ThreadPoolExecutor(4) as pool:
        for window, found in zip(asked, pool.map(reader.read, asked), strict=True):
            np.testing.assert_equal(found, [*planes(window)])
    times = np.zeros(VALUES.shape[1:])
    for window in decoded:
        times[window.within(GRID.whole)] += 1
    assert times.max() == bool(asked)


def test_a_block_that_failed_is_tried_again(tmp_path):
    faults = [OSError("gone")]

    def decode(window):
        if faults:
            raise faults.pop()
        return planes(window)

    reader = spool.Spool(GRID, decode, 5)
    with reader.kept_in(tmp_path):
        with pytest.raises(OSError, match="gone"):
            reader.read(GRID.whole)
        assert np.array_equal(reader.read(GRID.whole)[0], VALUES)


def test_nothing_is_kept_on_a_disk_without_room(tmp_path):
    decoded = []
    reader = spool.Spool(GRID, lambda window: decoded.append(window) or planes(window), 10**15)
    with reader.kept_in(tmp_path):
        reader.read(GRID.whole), reader.read(GRID.whole)
    assert decoded == [GRID.whole] * 2


def test_a_spooled_scene_gives_the_map_of_one_in_memory(demo_project, tmp_path, monkeypatch):
    monkeypatch.setattr(spool, "_BLOCK", 100)
    monkeypatch.setattr("obia.reading.stack._KEEP_BYTES", 0)
    monkeypatch.setattr("obia.labels._KEPT_PIXELS", 0)
    assert_same_map(obia.map(RALEIGH, tmp_path / "out", workers=2).path, demo_project)


def test_a_step_that_fails_beside_the_others_fails_the_run(tmp_path, monkeypatch):
    def fail(*_):
        raise obia.InputError("no picture")

    monkeypatch.setattr(pixels, "write_previews", fail)
    with pytest.raises(obia.InputError, match="no picture"):
        obia.map(RALEIGH, tmp_path / "out", workers=2, only_rules=True)
    assert not (tmp_path / "out").exists()


@given(*[st.lists(st.integers(-9, 9)).map(lambda items: np.array(items, np.int64))] * 2)
def test_sets_by_sorting_are_numpys(values, others):
    assert np.array_equal(distinct(values), np.unique(values))
    assert np.array_equal(among(values, distinct(others)), np.isin(values, others))
