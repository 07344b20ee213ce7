"""The labelled scenes that the shipped weights are fitted on and scored on, and their folds.

The folder has ``scenes`` (labelled by people), ``model_labelled``, ``unlabelled`` and ``pairs``,
each with a subfolder for a scene, and ``chips/eurosat``. ``rectangles.csv`` beside this file adds
model-labelled rectangles; a class such as ``trees|bare`` there means any of those. Those
whose ``use`` is ``fit`` were drawn where a map was wrong, so they are not scored.
"""

import tempfile
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import rasterio
from accuracy_scenes import Sample, read_reference

import obia
from obia.cover import COVER_CODES

QUERIES = Path(__file__).parents[1] / "queries"
#: The folders that decide the cover. No other shipped rule changes it.
PACKS = [QUERIES / name for name in ("cues", "evidence", "cover")]
#: The pack for scenes with no near infrared. Its own rules are in a folder of that name.
RGB = "satellite_rgb"
FOLDS = 8
#: The six scenes that are scored spoiled too.
CORE = ("aberystwyth", "chiapas", "raleigh", "slovenia", "trombetas", "tucurui")

PEOPLE, MODEL, RECTANGLES = "people", "model-labelled", "model-labelled here"
MISTAKES = "model-labelled mistakes"
POOR, CHIP, DRAWN = "people, poor fit", "people, by chip", "drawn"
#: Their labels are of land use, or of another decade.
_POOR = ("gewata", "havel", "zion")

#: By class name, the pixels that have it.
Labels = dict[str, np.ndarray]


class Labelled(NamedTuple):
    name: str
    image: Path
    fold: int
    rectangles: pd.DataFrame
    chip_class: int = 0

    def labels(self, *, scored: bool = True) -> dict[str, Labels]:
        """By who made them."""
        shape, found = _shape(self.image), {}
        if self.chip_class:
            found[CHIP] = by_name(np.full(shape, self.chip_class))
        elif (self.image.parent / "reference.tif").exists():
            source = {"scenes": PEOPLE, "drawn": DRAWN}.get(self.image.parents[1].name, MODEL)
            source = POOR if self.name.startswith(_POOR) else source
            found[source] = by_name(read_reference(self.image.parent))
        for _, name, row, col, height, width, use in self.rectangles.itertuples(index=False):
            if use != "fit" or not scored:
                own = found.setdefault(MISTAKES if use == "fit" else RECTANGLES, {})
                mask = own.setdefault(name, np.zeros(shape, bool))
                mask[row : row + height, col : col + width] = True
        return {source: labels for source, labels in found.items() if labels}


def by_name(codes: np.ndarray) -> Labels:
    """Cloud is scored by ``clouds.py``."""
    masks = {name: codes == code for name, code in COVER_CODES.items() if name != "cloud"}
    return {name: mask for name, mask in masks.items() if mask.any()}


def catalogue(data: Path) -> list[Labelled]:
    """Each image that has labels. Those of one place share a fold."""
    drawn = pd.read_csv(Path(__file__).with_name("rectangles.csv"))
    images = {path.with_name("image.tif") for path in data.glob("*/*/reference.tif")}
    images = {path for path in images if path.parents[1].name in ("scenes", "model_labelled")}
    images |= {data / name for name in drawn.image if (data / name).exists()}
    places = sorted({image.parent.name for image in images})
    scenes = [
        Labelled(
            image.parent.name + ("" if image.stem == "image" else f"_{image.stem}"),
            image,
            places.index(image.parent.name) % FOLDS,
            drawn[drawn.image == image.relative_to(data).as_posix()],
        )
        for image in sorted(images)
    ]
    for index in data.glob("chips/*/index.csv"):
        chips = pd.read_csv(index).query("`class` > 0")
        for number, (file, code) in enumerate(zip(chips.file, chips["class"], strict=True)):
            image = index.with_name(file)
            scenes.append(Labelled(image.stem, image, number % FOLDS, drawn[:0], code))
    return [scene for scene in scenes if scene.labels(scored=False)]


@contextmanager
def mapping(source: Path | Sample, *more: Path, **options: Any) -> Iterator[obia.Project]:
    """A passing project with the rules that decide the cover, and ``more`` laid over them."""
    with tempfile.TemporaryDirectory() as work, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        image = source.write(Path(work, "image.tif")) if isinstance(source, Sample) else source
        more = (QUERIES / RGB, *more) if options.get("pack") == RGB else more
        options = {"rules": [*PACKS, *more], "only_rules": True, "workers": 1, **options}
        with obia.map(image, Path(work, "out"), **options) as project:
            yield project


def raster(project: obia.Project, name: str) -> np.ndarray:
    with rasterio.open(project.path / f"{name}.tif") as file:
        return file.read(1)


def in_parallel(function: Callable[..., Any], jobs: Iterable[tuple[Any, ...]]) -> list[Any]:
    with ProcessPoolExecutor() as pool:
        return list(pool.map(function, *zip(*jobs, strict=True)))


def _shape(image: Path) -> tuple[int, int]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        with rasterio.open(image) as file:
            return file.shape
