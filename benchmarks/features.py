"""Which kinds of feature are missed and invented: on real scenes, and on drawn landscapes.

    python benchmarks/features.py FOLDER [--sweep 50]

FOLDER has ``model_labelled``, whose scenes list the kinds that are ``present`` and ``absent``.
``features.csv`` beside this file lists them for more of its scenes, also model-labelled. Those
whose ``use`` is ``test`` were labelled before they were mapped, and no limit was set by them.
"""

import argparse
import csv
import json
import sys
import tempfile
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import obia

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from landscapes import LAYOUTS, any_style, disagreements, paint


class Listed(NamedTuple):
    image: Path
    use: str
    present: list[str]
    absent: list[str]


def listed_scenes(folder: Path) -> list[Listed]:
    found = []
    for file in sorted(folder.glob("model_labelled/*/scene.json")):
        about = json.loads(file.read_text())
        found.append(
            Listed(file.with_name("image.tif"), "supplied", about["present"], about["absent"])
        )
    with Path(__file__).with_name("features.csv").open() as rows:
        for image, use, present, absent in list(csv.reader(rows))[1:]:
            found.append(Listed(folder / image, use, present.split(), absent.split()))
    return found


def kinds_in(image: Path) -> Counter[str]:
    warnings.simplefilter("ignore", obia.ObiaWarning)
    with tempfile.TemporaryDirectory() as folder, obia.map(image, folder, workers=1) as project:
        return Counter(project.query("MATCH (f:Feature) RETURN f.kind AS kind").kind)


def faults_in(name: str, seed: int) -> list[str]:
    warnings.simplefilter("ignore", obia.ObiaWarning)
    painting = paint(LAYOUTS[name](), any_style(seed))
    with tempfile.TemporaryDirectory() as folder:
        scene, out = painting.write(Path(folder, "scene.tif")), Path(folder, "out")
        obia.map(scene, out, workers=1).close()
        return disagreements(painting, out)


def score_scenes(pool: ProcessPoolExecutor, scenes: list[Listed]) -> None:
    totals: dict[str, Counter[str]] = {}
    for scene, kinds in zip(scenes, pool.map(kinds_in, [s.image for s in scenes]), strict=True):
        missed = [kind for kind in scene.present if not kinds[kind]]
        invented = [f"{kinds[kind]} {kind}" for kind in scene.absent if kinds[kind]]
        counts = {"missed": missed, "present": scene.present, "invented": invented}
        counts |= {"absent": scene.absent, "scenes": [scene.use]}
        totals.setdefault(scene.use, Counter()).update({k: len(v) for k, v in counts.items()})
        if missed or invented:
            name = scene.image.parent.name
            print(f"{name} ({scene.use}): missed {missed}, invented {invented}", flush=True)
    for use, total in totals.items():
        print(
            f"{use}, {total['scenes']} scenes: {total['missed']} of {total['present']} kinds "
            f"missed, {total['invented']} of {total['absent']} invented"
        )


def sweep(pool: ProcessPoolExecutor, first: int, count: int) -> None:
    cases = [(name, seed) for seed in range(first, first + count) for name in LAYOUTS]
    exact, total = Counter[float](), Counter[float]()
    for (name, seed), faults in zip(
        cases, pool.map(faults_in, *zip(*cases, strict=True)), strict=True
    ):
        pixel_m = any_style(seed).pixel_m
        total[pixel_m] += 1
        exact[pixel_m] += not faults
        if faults:
            print(f"{name}, seed {seed}, {pixel_m:g} m: {'; '.join(faults)}", flush=True)
    for pixel_m in sorted(total):
        print(f"{pixel_m:g} m: {exact[pixel_m]} of {total[pixel_m]} landscapes are exact")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--sweep", type=int, default=0, help="styles to paint each layout in")
    parser.add_argument(
        "--first-seed", type=int, default=100, help="the limits were set on 0 to 49"
    )
    options = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        if options.folder:
            score_scenes(pool, listed_scenes(options.folder))
        if options.sweep:
            sweep(pool, options.first_seed, options.sweep)


if __name__ == "__main__":
    main()
