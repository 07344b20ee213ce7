"""Tiles, threads, interruptions and the limit of memory."""

import os
import signal
import subprocess
import sys

import numpy as np
import pytest
import rasterio
import rasterio.shutil
from runs import assert_same_map, manifest
from stripes import column

import obia
from obia.errors import InputError
from obia.memory import available_bytes
from obia.pipeline.memory import fit_to_memory
from obia.reading import open_scene
from obia.sample import RALEIGH
from obia.segmentation import Settings
from obia.tasks import Tasks

KILLED = """
import os, signal, sys, obia
def die(stage, done, total):
    if (stage, done) == ("Segmenting", 2):
        os.kill(os.getpid(), signal.SIGKILL)
obia.map(sys.argv[1], sys.argv[2], tile=256, workers=1, progress=die)
"""


def interrupt(folder, at, **options):
    def stop(stage, done, total):
        if (stage, done) == at:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        obia.map(RALEIGH, folder, tile=256, workers=1, only_rules=True, progress=stop, **options)


@pytest.mark.parametrize(("tile", "workers"), [(100, 3), (256, 1)])
def test_tiles_and_workers_change_nothing(demo_project, tmp_path, tile, workers):
    obia.map(RALEIGH, tmp_path, tile=tile, workers=workers).close()
    assert_same_map(tmp_path, demo_project)


def test_a_killed_run_resumes_from_its_sound_blocks_even_with_other_tiles(demo_project, tmp_path):
    killed = subprocess.run([sys.executable, "-c", KILLED, RALEIGH, tmp_path])
    assert killed.returncode == -signal.SIGKILL
    finished = sorted(tmp_path.rglob("pieces-*"))
    finished[0].write_bytes(finished[0].read_bytes()[:999])

    obia.map(RALEIGH, tmp_path).close()
    assert manifest(tmp_path)["segmentation"]["blocks_resumed"] == len(finished) - 1 > 0
    assert_same_map(tmp_path, demo_project)
    assert not (tmp_path / ".obia" / "work").exists()


def test_smoothing_resumes_after_its_last_whole_pass(tmp_path):
    options, stages = {"smoothing": "nagao", "passes": 3, "tile": 256, "only_rules": True}, set()
    interrupt(tmp_path / "resumed", ("Smoothing, pass 2", 1), smoothing="nagao", passes=3)
    obia.map(RALEIGH, tmp_path / "resumed", progress=lambda s, *_: stages.add(s), **options).close()
    assert sorted(s[-1] for s in stages if s.startswith("Smoothing")) == ["2", "3"]
    obia.map(RALEIGH, tmp_path / "straight", **options).close()
    assert_same_map(tmp_path / "resumed", tmp_path / "straight")


@pytest.mark.parametrize("change", [{"scale": 30}, {"gain": 0.002, "offset": 0}], ids=str)
def test_blocks_cut_with_other_settings_are_not_reused(tmp_path, change):
    interrupt(tmp_path, ("Segmenting", 4))
    obia.map(RALEIGH, tmp_path, tile=256, only_rules=True, **change).close()
    assert manifest(tmp_path)["segmentation"]["blocks_resumed"] == 0


def test_a_run_that_cannot_fit_is_refused_before_it_starts(tmp_path, monkeypatch):
    monkeypatch.setenv("OBIA_MEMORY_GB", "0.52")
    stages = set()
    with pytest.raises(InputError, match=r"regions of raleigh would need .* larger --scale"):
        obia.map(RALEIGH, tmp_path / "out", scale=2, progress=lambda s, *_: stages.add(s))
    assert stages == {"Sizing the run"}
    assert not (tmp_path / "out").exists()
    obia.map(RALEIGH, tmp_path / "out", scale=40, only_rules=True).close()


def test_tiles_shrink_to_fit_unless_their_size_was_given(monkeypatch, tmp_path):
    large = tmp_path / "large.vrt"
    bands = "".join(
        f'<VRTRasterBand dataType="Byte" band="{band}"><SimpleSource><SourceFilename>{RALEIGH}'
        f"</SourceFilename><SourceBand>{band}</SourceBand>"
        '<SrcRect xOff="0" yOff="0" xSize="300" ySize="300"/>'
        '<DstRect xOff="0" yOff="0" xSize="9000" ySize="9000"/></SimpleSource></VRTRasterBand>'
        for band in (1, 2, 3, 4)
    )
    large.write_text(
        '<VRTDataset rasterXSize="9000" rasterYSize="9000"><SRS>EPSG:32617</SRS>'
        f"<GeoTransform>500000,30,0,4000000,0,-30</GeoTransform>{bands}</VRTDataset>"
    )
    scene = open_scene(large, bands="blue,green,red,nir", gain=0.002, offset=0)
    monkeypatch.setenv("OBIA_MEMORY_GB", "2")
    assert fit_to_memory(scene, Settings(), Tasks(16), tile_given=False).tile == 512
    with pytest.raises(InputError, match="smaller --tile or fewer --workers"):
        fit_to_memory(scene, Settings(), Tasks(16), tile_given=True)


@pytest.mark.parametrize("text", ["lots", "0", "nan"])
def test_a_limit_that_is_no_size_is_named(monkeypatch, text):
    monkeypatch.setenv("OBIA_MEMORY_GB", text)
    with pytest.raises(InputError, match="OBIA_MEMORY_GB must be"):
        available_bytes()


def write_like(path, values):
    with rasterio.open(RALEIGH) as scene:
        profile = {"crs": scene.crs, "transform": scene.transform, "dtype": values.dtype}
    with rasterio.open(path, "w", "GTiff", *values.shape[:0:-1], len(values), **profile) as raster:
        raster.write(values)
    return path


def test_tiles_measured_with_another_dem_are_not_reused(tmp_path):
    with rasterio.open(RALEIGH) as scene:
        level = np.ones((1, *scene.shape), "float32")
    dem = write_like(tmp_path / "dem.tif", 10 * level)
    interrupt(tmp_path / "out", ("Measuring pixels", 3), dem=dem)
    write_like(dem, 1000 * level)
    with obia.map(RALEIGH, tmp_path / "out", tile=256, only_rules=True, dem=dem) as project:
        assert set(column(project, "elevation_m")) == {1000}
        assert project.manifest["segmentation"]["blocks_resumed"] > 0


@pytest.mark.parametrize("form", ["file", "nested vrt", "masked array"])
def test_tiles_are_not_reused_once_one_row_of_a_large_scene_is_edited(tmp_path, monkeypatch, form):
    monkeypatch.setattr("obia.reading.stack._KEEP_BYTES", 0)
    monkeypatch.setattr("obia.reading.stack.SAMPLE_SIDE", 32)
    with rasterio.open(RALEIGH) as scene:
        values = np.ma.masked_array(scene.read(window=((0, 300), (0, 300))), False)
    options = {"sensor": "landsat7", "gain": 0.002, "offset": 0, "tile": 256, "only_rules": True}
    source = file = write_like(tmp_path / "scene.tif", values.data)
    if form == "nested vrt":
        rasterio.shutil.copy(file, tmp_path / "inner.vrt", driver="VRT")
        source = tmp_path / "outer.vrt"
        source.write_text((tmp_path / "inner.vrt").read_text().replace("scene.tif", "inner.vrt"))
    elif form == "masked array":
        source, options["crs"] = values, "EPSG:32617"

    def stop(stage, done, total):
        if stage == "Measuring regions":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        obia.map(source, tmp_path / "resumed", progress=stop, **options)
    before = file.stat()
    values[:, 101] = np.ma.masked if form == "masked array" else 200
    write_like(file, values.data)
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))
    for name in ("resumed", "straight"):
        obia.map(source, tmp_path / name, **options)
    assert_same_map(tmp_path / "resumed", tmp_path / "straight")
