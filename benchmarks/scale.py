"""Time and memory of `obia map` on a scene mirrored to a full Sentinel-2 tile, and its seams.

python benchmarks/scale.py SCENE [--side 10980] [--seams-only] [--work FOLDER]

SCENE's bands need names, such as red and nir. The full size needs about 15 GB of disk.
"""

import argparse
import json
import shutil
import tempfile
from pathlib import Path

import numpy as np
import rasterio
from processes import OBIA, Cost, run, write_mirrored

from obia.segmentation.images import BLOCK


def map_mirrored(source: Path, work: Path, side: int) -> Cost:
    scene, out = write_mirrored(source, work / "mirrored.tif", side), work / "out"
    cost = run(*OBIA, "map", scene, "-o", out)
    manifest = json.loads((out / "project.json").read_text())
    size = sum(path.stat().st_size for path in out.rglob("*") if path.is_file())
    print(f"{side:,} x {side:,} pixels, {manifest['regions']:,} regions: {cost}")
    print("  " + ", ".join(f"{name} {s:.1f} s" for name, s in manifest["timings"].items()))
    query = "MATCH (r:Region) RETURN r.cover AS cover, sum(r.area_m2) AS area_m2"
    print(f"  project {size / 1e9:.2f} GB; first query {run(*OBIA, 'query', out, query)}")
    shutil.rmtree(out)
    return cost


def seams(source: Path, work: Path) -> None:
    """Compare small tiles with one tile, and the borders on block lines with those beside them."""
    rasters = []
    for tile in (BLOCK, 2**20):
        out = work / f"tile-{tile}"
        run(*OBIA, "map", source, "-o", out, "--tile", tile)
        with rasterio.open(out / "regions.tif") as ids, rasterio.open(out / "cover.tif") as cover:
            rasters.append((ids.read(1), cover.read(1)))
    (regions, cover), (whole_regions, whole_cover) = rasters
    print(
        f"Tiles of {BLOCK} and one tile: regions agree on {np.mean(regions == whole_regions):.3%}"
        f" of pixels, cover on {np.mean(cover == whole_cover):.3%}"
    )
    if max(regions.shape) <= BLOCK + 16:
        return
    on, beside = [], []
    for ids in (regions, regions.T):
        borders = (ids[1:] != ids[:-1]).mean(axis=1)
        lines = np.arange(BLOCK - 1, len(borders) - 16, BLOCK)
        on += [*borders[lines]]
        # Even steps, since bands resampled from 20 m change at every second pixel.
        beside += [*borders[np.add.outer(lines, [-16, -14, -12, -10, 10, 12, 14, 16])].ravel()]
    print(
        f"Borders lie on block lines {np.mean(on) / np.mean(beside):.3f} times as often as nearby"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scene", type=Path)
    parser.add_argument("--side", type=int, default=10_980)
    parser.add_argument("--seams-only", action="store_true")
    parser.add_argument("--work", type=Path, help="where to put the temporary files")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(dir=options.work) as folder:
        seams(options.scene, Path(folder))
        if not options.seams_only:
            tenth = map_mirrored(options.scene, Path(folder), round(options.side / 10**0.5))
            full = map_mirrored(options.scene, Path(folder), options.side)
            print(
                f"Ten times the pixels: {full.seconds / tenth.seconds:.1f} times the time, "
                f"{full.cpu_seconds / tenth.cpu_seconds:.1f} times the CPU time"
            )
