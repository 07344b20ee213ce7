"""Balanced accuracy against the number of sample polygons, beside a per-pixel random forest.

    python benchmarks/training.py FOLDER

FOLDER holds a folder a scene, with image.tif and reference_polygons.tif, or reference.tif and
labels.gpkg. A polygon is a connected area of one code. In each draw some polygons of each class
are trained on, and the pixels of all the others are scored.
"""

import argparse
import tempfile
import warnings
from pathlib import Path

import numpy as np
import rasterio
from scipy import ndimage
from sklearn.ensemble import RandomForestClassifier
from sklearn.metrics import recall_score

import obia
from obia.cli.console import print_table
from obia.model.manifest import read_manifest
from obia.project import Snapshot
from obia.reference.labelled import Pixels
from obia.training.learner import METHODS, Learner, Options
from obia.training.samples import Samples

COLUMNS = [*METHODS, "per-pixel forest"]
LEAST_PIXELS = 8


class Polygons:
    """Chosen polygons of a scene, as a reference that training can read."""

    source, kind = "the draw", "polygons"

    def __init__(self, grid, codes, numbers, chosen):
        rows, cols = np.nonzero(chosen)
        self.names = [str(code) for code in range(codes.max() + 1)]
        self._pixels = Pixels(grid.whole, rows, cols, codes[chosen], numbers[chosen])

    def pixels(self):
        yield self._pixels


def reference_of(folder):
    """The scene's raster of polygons, or None if its labels are wall to wall or of one class."""
    if (folder / "reference_polygons.tif").exists():
        return folder / "reference_polygons.tif"
    if (folder / "labels.gpkg").exists():
        with rasterio.open(folder / "reference.tif") as raster:
            codes = raster.read(1)
        if np.mean(codes > 0) < 0.2 and len(number_polygons(codes)[1]) > 1:
            return folder / "reference.tif"
    return None


def number_polygons(codes):
    """A number for each polygon, and each class's numbers. A class needs two to be tested."""
    numbers, by_class = np.zeros(codes.shape, np.intp), {}
    for code in np.unique(codes[codes > 0]):
        parts, count = ndimage.label(codes == code, np.ones((3, 3)))
        if count > 1 and (parts > 0).sum() >= LEAST_PIXELS:
            by_class[code] = numbers.max() + np.arange(1, count + 1)
            numbers[parts > 0] = by_class[code][parts[parts > 0] - 1]
    return numbers, by_class


def score_scene(folder, project, counts, draws):
    """(count, method) mean balanced accuracies."""
    snapshot = Snapshot.open(project.path, read_manifest(project.path))
    regions = snapshot.labels.read()
    with (
        rasterio.open(reference_of(folder)) as labels,
        rasterio.open(folder / "image.tif") as image,
    ):
        codes, bands = labels.read(1).astype(np.intp) * (regions > 0), image.read()
    numbers, by_class = number_polygons(codes)
    scores = np.zeros((len(counts), draws, len(COLUMNS)))
    for row, draw in np.ndindex(len(counts), draws):
        random = np.random.default_rng(draw)
        picks = [
            random.permutation(own)[: min(counts[row], len(own) - 1)] for own in by_class.values()
        ]
        train = np.isin(numbers, np.concatenate(picks))
        test = (numbers > 0) & ~train
        samples = Samples.of_reference(Polygons(snapshot.grid, codes, numbers, train), snapshot)
        guesses = []
        for method in METHODS:
            best = Learner(snapshot, samples, Options(method=method)).classify()[0].classes[:, 0]
            guesses.append(np.array(samples.names, int)[best[regions[test] - 1]])
        forest = RandomForestClassifier(100, class_weight="balanced", random_state=0)
        guesses.append(forest.fit(bands[:, train].T, codes[train]).predict(bands[:, test].T))
        scores[row, draw] = [recall_score(codes[test], guess, average="macro") for guess in guesses]
    return scores.mean(axis=1)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--polygons", type=int, nargs="+", default=[1, 2, 3, 5])
    parser.add_argument("--draws", type=int, default=10)
    parser.add_argument("--projects", type=Path, help="keep the mapped scenes here, for reuse")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", obia.ObiaWarning)
    scores = {}
    with tempfile.TemporaryDirectory() as scratch:
        for folder in filter(reference_of, sorted(arguments.folder.iterdir())):
            out = Path(arguments.projects or scratch, folder.name)
            project = obia.open(out) if out.exists() else obia.map(folder / "image.tif", out)
            scores[folder.name] = score_scene(folder, project, arguments.polygons, arguments.draws)
    scores["mean"] = np.mean(list(scores.values()), axis=0)
    rows = [
        [name, count, *line.round(3).tolist()]
        for name, table in scores.items()
        for count, line in zip(arguments.polygons, table, strict=True)
    ]
    print_table(
        "Balanced accuracy on polygons left out", ["scene", "polygons a class", *COLUMNS], rows
    )


if __name__ == "__main__":
    main()
