"""What the speed and scale benchmarks share: their six bands, and the cost of a whole process."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import rasterio

BANDS = ("blue", "green", "red", "nir", "swir1", "swir2")
OBIA = (sys.executable, "-m", "obia.cli")


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_gb: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s ({self.cpu_seconds:.2f} s of CPU), {self.peak_gb:.2f} GB"


def run(*command: object) -> Cost:
    """Run a command to its end; its output is shown only if it fails."""
    with tempfile.TemporaryFile("w+") as log:
        started = time.perf_counter()
        process = subprocess.Popen([str(word) for word in command], stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            log.seek(0)
            raise RuntimeError(f"{command[0]} failed ({process.returncode}):\n{log.read()[-2000:]}")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Cost(seconds, usage.ru_utime + usage.ru_stime, peak / 1e9)


def write_mirrored(source: Path, path: Path, side: int | None = None) -> Path:
    """Copy a scene's common ``BANDS``, mirrored again and again to ``side`` pixels if given."""
    with rasterio.open(source) as scene:
        bands = [band for band in BANDS if band in scene.descriptions]
        values = scene.read([scene.descriptions.index(band) + 1 for band in bands])
        height, width = (side, side) if side else scene.shape
        profile = scene.profile | {"height": height, "width": width, "count": len(bands)}
    profile |= {"photometric": "minisblack"}
    profile |= {"tiled": True, "blockxsize": 512, "blockysize": 512, "interleave": "band"}
    profile |= {"compress": "deflate", "zlevel": 1, "predictor": 2, "bigtiff": "if_safer"}
    rows, cols = (
        np.pad(np.arange(have), (0, max(want - have, 0)), mode="symmetric")[:want]
        for have, want in zip(values.shape[1:], (height, width), strict=True)
    )
    # A child starts with its parent's peak memory on record, so the cache is kept small.
    with rasterio.Env(GDAL_CACHEMAX=2**25), rasterio.open(path, "w", **profile) as raster:
        raster.descriptions = bands
        for top in range(0, height, 512):
            strip = values[:, rows[top : top + 512]][:, :, cols]
            raster.write(strip, window=((top, top + strip.shape[1]), (0, width)))
    return path
