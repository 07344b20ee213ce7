"""What a refit to 1, 3 and 10 corrections a class gains, on ground away from them.

    python benchmarks/fit.py DATA
    python benchmarks/corrections.py DATA

Each scene is mapped with the weights that were fitted without it, and cut into a chequerboard. On
one colour, a point is corrected in so many wrong regions of each class, or in all if there are
fewer. The other colour is scored, less the corrected regions and the pixels near the points. Then
the colours change places. The refit's two constants were chosen on the even folds.
"""

import argparse
import warnings
from pathlib import Path

import accuracy_data as data
import geopandas
import numpy as np
import pandas as pd
import shapely
from accuracy_data import Labelled, Labels, in_parallel, mapping, raster
from accuracy_scenes import CLASSES, LEAST_PIXELS
from fit import pack_of, scored
from scipy.ndimage import maximum_filter

from obia.cover import COVER_CODES
from obia.grid import Grid

COUNTS = (1, 3, 10)
SQUARE, MARGIN = 32, 5


def mistakes(
    cover: np.ndarray, ids: np.ndarray, right: np.ndarray, name: str, seed: int
) -> list[int]:
    """A pixel in each of some regions that should have this class. Larger ones come up more."""
    wrong = np.random.default_rng(seed).permutation(
        np.flatnonzero(right & (cover != COVER_CODES[name]))
    )
    first = np.unique(ids.flat[wrong], return_index=True)[1]
    return wrong[np.sort(first)[: max(COUNTS)]].tolist()


def balanced(cover: np.ndarray, labels: Labels) -> float:
    return float(
        np.mean([np.mean(cover[mask] == COVER_CODES[name]) for name, mask in labels.items()])
    )


def trial(scene: Labelled, colour: int) -> dict | None:
    labels = {name: mask for name, mask in scored(scene).items() if name in CLASSES}
    with mapping(scene.image, pack_of(scene.fold)) as project:
        cover, ids = raster(project, "cover"), raster(project, "regions")
        grid = Grid.from_json(project.manifest["grid"])
        side = (np.indices(ids.shape) // SQUARE).sum(axis=0) % 2 == colour
        picks = {
            n: mistakes(cover, ids, m & side & (ids > 0), n, colour) for n, m in labels.items()
        }
        points = np.zeros(ids.shape, bool)
        points.flat[[pixel for own in picks.values() for pixel in own]] = True
        away = ~(side | maximum_filter(points, 2 * MARGIN + 1) | np.isin(ids, ids[points])) & (
            ids > 0
        )
        labels = {n: m & away for n, m in labels.items() if (m & away).sum() >= LEAST_PIXELS}
        if len(labels) < 2 or not points.any():
            return None
        found = {"scene": scene.name, "fold": scene.fold, 0: balanced(cover, labels)}
        for count in COUNTS:
            names, pixels = zip(
                *((n, p) for n, own in picks.items() for p in own[:count]), strict=True
            )
            rows, cols = np.divmod(pixels, grid.width)
            places = shapely.points(*grid.xy(rows + 0.5, cols + 0.5))
            project.correct(geopandas.GeoDataFrame({"cover": names}, geometry=places, crs=grid.crs))
            project.train(scheme="cover")
            found[count] = balanced(raster(project, "cover"), labels)
            project.correct(undo=True)
    return found | {"by_people": data.PEOPLE in scene.labels()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    args = parser.parse_args()
    if not pack_of(0).exists():
        parser.error("run benchmarks/fit.py first, for the weights that leave each scene out")
    warnings.simplefilter("ignore")
    scenes = [s for s in data.catalogue(args.data) if not s.chip_class and len(scored(s)) > 1]
    found = in_parallel(trial, [(scene, colour) for scene in scenes for colour in (0, 1)])
    table = pd.DataFrame(filter(None, found)).groupby("scene").mean()
    print(table.round(2).to_string(), end="\n\n")
    groups = {
        "odd folds, left out of the tuning": table.fold % 2 == 1,
        "even folds": table.fold % 2 == 0,
        "labelled by people, either fold": table.by_people == 1,
    }
    for title, own in groups.items():
        means = ", ".join(f"{count}: {table[count][own].mean():.3f}" for count in (0, *COUNTS))
        worse = [int((table[count] < table[0] - 0.02)[own].sum()) for count in COUNTS]
        print(f"{title} ({own.sum()} scenes): {means}; worse by 0.02: {worse}")


if __name__ == "__main__":
    main()
