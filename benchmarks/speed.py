"""Speed and fit of `obia.segment` and `obia map`, beside their peers on the same six bands.

python benchmarks/speed.py SCENE [PART ...]

SCENE needs bands named blue, green, red, nir, swir1 and swir2; the peers' settings suit
reflectance x 1000. GRASS and Orfeo come from Debian's grass-core, otb-bin and libotb-apps,
and pyshepseg from its own repository. A peer that is not installed is left out.
"""

import argparse
import json
import shutil
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from numpy.typing import NDArray
from processes import BANDS, OBIA, run, write_mirrored

import obia

Image = NDArray[Any]

# What a scikit-image user writes for regions, their measures, their graph and their polygons.
STACK = """
import sys, numpy, rasterio, rasterio.features, skimage
with rasterio.open(sys.argv[1]) as scene:
    pixels = numpy.moveaxis(scene.read(), 0, -1)
ids = skimage.segmentation.felzenszwalb(pixels / 255, scale=20, sigma=0.5, min_size=8) + 1
wanted = ("label", "area", "centroid", "bbox", "perimeter", "intensity_mean", "intensity_std")
skimage.measure.regionprops_table(ids, pixels, wanted)
skimage.graph.RAG(ids, connectivity=1)
list(rasterio.features.shapes(ids.astype("int32")))
"""


def read(path: Path) -> Image:
    with rasterio.open(path) as raster:
        return raster.read()


def timed(job: Callable[[], Any], repeats: int) -> tuple[float, float, Any]:
    """The least wall time and CPU time of several runs, and the result."""
    walls, cpus = [], []
    for _ in range(repeats):
        wall, cpu = time.perf_counter(), time.process_time()
        result = job()
        walls.append(time.perf_counter() - wall)
        cpus.append(time.process_time() - cpu)
    return min(walls), min(cpus), result


def unexplained(values: Image, labels: Image) -> float:
    """The share of the variance, over all bands, that lies within regions."""
    ids = np.unique(labels, return_inverse=True)[1].ravel()
    bands = values.reshape(len(values), -1).astype(float)
    within = sum(((b - (np.bincount(ids, b) / np.bincount(ids))[ids]) ** 2).sum() for b in bands)
    return float(within / (bands.var(axis=1).sum() * ids.size))


def scale_for(values: Image, regions: int) -> float:
    """The least scale that gives no more than so many regions."""
    low, high = 1.0, 1000.0
    for _ in range(11):
        middle = (low * high) ** 0.5
        enough = obia.segment(values, scale=middle).max() <= regions
        low, high = (low, middle) if enough else (middle, high)
    return high


def compare(name: str, values: Image, labels: Image, seconds: float, cpu_seconds: float) -> None:
    count, theirs = len(np.unique(labels)), unexplained(values, labels)
    scale = scale_for(values, count)
    wall, cpu, own = timed(partial(obia.segment, values, scale=scale), 9)
    ours = unexplained(values, own)
    print(f"{name}: {seconds:.2f} s, {count:,} regions, {theirs:.2%} unexplained")
    print(
        f"  obia.segment, scale {scale:.1f}: {wall:.3f} s, {own.max():,} regions, {ours:.2%}; "
        f"{seconds / wall:.0f} times as fast ({cpu_seconds / cpu:.0f} in CPU time), "
        f"{ours / theirs:.2f} of the unexplained variance"
    )


def felzenszwalb(scene: Path) -> None:
    from skimage import segmentation

    values = read(scene)
    pixels = np.moveaxis(values, 0, -1) / 255
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Got image with third dimension")
        job = partial(segmentation.felzenszwalb, pixels, scale=20, sigma=0.5, min_size=8)
        wall, cpu, labels = timed(job, 2)
    compare("scikit-image felzenszwalb", values, labels, wall, cpu)


def pyshepseg(scene: Path) -> None:
    try:
        from pyshepseg.shepseg import doShepherdSegmentation
    except ImportError:
        print("pyshepseg is not installed")
        return
    values = read(scene)
    # The best of three leaves out its first run, in which Numba compiles it.
    wall, cpu, found = timed(partial(doShepherdSegmentation, values, minSegmentSize=8), 3)
    compare("pyshepseg", values, found.segimg, wall, cpu)


def grass(scene: Path) -> None:
    if not shutil.which("grass"):
        print("GRASS is not installed")
        return
    location, out = scene.with_name("grass"), scene.with_name("grass.tif")
    run("grass", "-c", scene, "-e", location)
    module = partial(run, "grass", location / "PERMANENT", "--exec")
    module("r.in.gdal", f"input={scene}", "output=scene")
    cost = module(
        "i.segment", "group=scene", "output=ids", "threshold=0.03", "minsize=8", "memory=2000"
    )
    module("r.out.gdal", "-c", "input=ids", f"output={out}", "type=Int32")
    compare("GRASS i.segment", read(scene), read(out)[0], *cost[:2])


def orfeo(scene: Path) -> None:
    if not (program := shutil.which("otbcli_LargeScaleMeanShift")):
        print("Orfeo Toolbox is not installed")
        return
    out = scene.with_name("orfeo.tif")
    settings = ("-spatialr", 5, "-ranger", 30, "-minsize", 8, "-mode", "raster")
    cost = run(program, "-in", scene, *settings, "-mode.raster.out", out, "uint32")
    compare("Orfeo LargeScaleMeanShift", read(scene), read(out)[0], *cost[:2])


def threads(scene: Path) -> None:
    values = read(scene)
    for name, image, options in (
        ("merging", values, {}),
        ("merging, four times the pixels", np.tile(values, (1, 2, 2)), {}),
        ("smoothing and merging", values, {"smoothing": "centric"}),
    ):
        (one, _, alone), (two, _, together) = (
            timed(partial(obia.segment, image, workers=workers, **options), 5) for workers in (1, 2)
        )
        same = "identical" if np.array_equal(alone, together) else "DIFFERENT"
        print(f"Threads, {name}: {one:.3f} s on one, {two:.3f} s on two, {one / two:.2f}; {same}")


def whole(scene: Path) -> None:
    out = scene.with_name("out")
    runs = []
    for _ in range(3):
        cost = run(*OBIA, "map", scene, "-o", out, "--overwrite")
        runs.append((cost, json.loads((out / "project.json").read_text())["timings"]))
    ours, timings = min(runs, key=lambda pair: pair[0])
    stack = run(sys.executable, "-c", STACK, scene)
    print(f"The scikit-image stack: {stack}")
    print(
        f"obia map: {ours}; {stack.seconds / ours.seconds:.1f} times as fast "
        f"({stack.cpu_seconds / ours.cpu_seconds:.1f} in CPU time)"
    )
    # Lines, the preview and the tables run beside these.
    stages = ("opening", "segmentation", "measures", "rules", "roads", "outputs")
    timings = {stage: timings[stage] for stage in stages}
    timings["rules"] -= timings["roads"]
    timings["start-up and exit"] = ours.seconds - sum(timings.values())
    timings["(just reading the pixels)"] = timed(partial(read, scene), 3)[0]
    for stage, seconds in timings.items():
        print(f"  {stage:26} {seconds:5.2f} s {seconds / ours.seconds:4.0%}")
    for name, query in (
        ("nodes", "MATCH (r:Region) RETURN r.cover AS cover, sum(r.area_m2) AS area_m2"),
        (
            "edges",
            "MATCH (b:Region {cover: 'built_up'})-[t:TOUCHES]-(w:Region {cover: 'water'}) "
            "RETURN b.id AS id, sum(t.border_m) AS shore_m ORDER BY shore_m DESC LIMIT 10",
        ),
    ):
        first, *later = (run(*OBIA, "query", out, query).seconds for _ in range(4))
        print(f"obia query over {name}: {first:.2f} s at first, then {min(later):.2f} s")


PARTS = {part.__name__: part for part in (felzenszwalb, pyshepseg, threads, whole, grass, orfeo)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scene", type=Path)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; by default, all")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    with tempfile.TemporaryDirectory() as folder:
        six = write_mirrored(options.scene, Path(folder) / "scene.tif")
        print(f"{read(six)[0].size:,} pixels, {len(BANDS)} bands")
        for part in options.parts or PARTS:
            PARTS[part](six)
