"""Score cover, trees and buildings on fine scenes that were left out of the fit.

    python benchmarks/fine_fit.py DATA
    python benchmarks/fine.py DATA [--fitted] [--pictures FOLDER]

``fine_data.py`` describes the folder. A scene with near infrared is scored without it too.
"""

import argparse
import tempfile
import warnings
from pathlib import Path
from typing import Any

import fine_data as data
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import rasterio
from accuracy_data import in_parallel, raster
from accuracy_scenes import CLASSES, LEAST_PIXELS
from fine_data import Fine
from fine_fit import PACKS, pack_of

import obia
from obia.cover import COVER_CODES

_MATCH_M = 6


def counts(scene: Fine, pack: str, fitted: bool, pictures: Path | None) -> list[dict[str, Any]]:
    """Rows of what is there, what was found, and how much of that is right."""
    rows, key = [], {"pack": pack, "place": scene.place}
    options: dict[str, Any] = {"rules": None if fitted else pack_of(pack, scene.place)}
    with tempfile.TemporaryDirectory() as work, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        if scene.has_nir and pack == "fine_rgb":
            with rasterio.open(scene.image) as file:
                options["bands"] = [band.replace("nir", "skip") for band in file.descriptions]
        with obia.map(scene.image, Path(work, "out"), workers=1, **options) as project:
            cover, ids = raster(project, "cover"), raster(project, "regions")
            trees = project.query("MATCH (t:Feature {kind: 'tree'}) RETURN t.x AS x, t.y AS y")
            roofs = project.query(
                "MATCH (r:Region)-[:PART_OF]->(b:Feature {kind: 'building'}) "
                "RETURN r.id AS id, b.id AS building"
            )
            if pictures:
                _draw(project, pictures / f"{scene.name} {pack}.png")
    for who, labels in scene.labels().items():
        for name, mask in labels.items():
            right = (cover[mask] == COVER_CODES[name]).sum()
            rows.append(key | {"what": name, "who": who, "true": mask.sum(), "right": right})
    if (points := scene.trees()) is not None:
        right = data.matched(trees.to_numpy(float), scene.places(points), _MATCH_M).sum()
        found = {"true": len(points), "found": len(trees), "right": right}
        rows.append(key | {"what": "tree", "who": data.PEOPLE} | found)
    if marked := scene.roofs():
        who, roof, looked_at = marked
        built = np.isin(ids, roofs.id) & looked_at
        found = {"true": roof.sum(), "found": built.sum(), "right": (built & roof).sum()}
        rows.append(key | {"what": "building pixels", "who": who} | found)
        if len(centres := scene.roof_centres()):
            mine = [
                np.argwhere(np.isin(ids, own.id)).mean(0) for _, own in roofs.groupby("building")
            ]
            reach = _MATCH_M / abs(scene.sample().transform.a)
            right = data.matched(np.reshape(mine, (-1, 2)), centres, reach).sum()
            found = {"true": len(centres), "found": len(mine), "right": right}
            rows.append(key | {"what": "building", "who": who} | found)
    return rows


def _draw(project: obia.Project, path: Path) -> None:
    figure, (left, middle, right) = plt.subplots(1, 3, figsize=(18, 7), layout="constrained")
    with rasterio.open(project.path / "preview.tif") as picture:
        left.imshow(picture.read().transpose(1, 2, 0))
    project.plot(ax=middle)
    project.plot("MATCH (f:Feature) WHERE f.kind IN ['tree', 'building'] RETURN f", ax=right)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=80)
    plt.close(figure)


def report(rows: pd.DataFrame) -> None:
    sums = rows.groupby(["pack", "who", "place", "what"]).sum()
    is_cover = sums.index.get_level_values("what").isin(CLASSES)
    cover = sums[is_cover & (sums["true"] >= LEAST_PIXELS)]
    recall = (cover.right / cover["true"]).unstack()[list(CLASSES)]
    recall.insert(0, "balanced", recall.mean(axis=1))
    print("Cover", recall.round(2).to_string(na_rep=""), sep="\n")
    print(recall.balanced.groupby(["pack", "who"]).mean().round(2).to_string(), end="\n\n")
    for what, own in sums[~is_cover].groupby("what"):
        own = own.droplevel("what").astype(int)
        own["F"] = 2 * own.right / (own["true"] + own.found)
        print(what.capitalize(), own.round(2).to_string(), sep="\n")
        print(own.F.groupby(["pack", "who"]).mean().round(2).to_string(), end="\n\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--fitted", action="store_true", help="score the shipped numbers")
    parser.add_argument("--pictures", type=Path, help="draw each map into this folder")
    args = parser.parse_args()
    if not (scenes := data.catalogue(args.data)):
        parser.error(f"{args.data} holds no fine scenes")
    if not (args.fitted or pack_of(PACKS[0], None).exists()):
        parser.error("run benchmarks/fine_fit.py first, or give --fitted")
    jobs = [
        (scene, pack, args.fitted, args.pictures)
        for pack in PACKS
        for scene in scenes
        if scene.has_nir or pack == "fine_rgb"
    ]
    report(pd.DataFrame([row for rows in in_parallel(counts, jobs) for row in rows]))


if __name__ == "__main__":
    main()
