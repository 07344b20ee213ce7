"""The fine scenes that the packs ``fine`` and ``fine_rgb`` are fitted on and scored on.

The folder has ``fine``, with a subfolder for a scene, and ``trees``, with one for a city.
``fine_outlines.csv`` beside this file adds model-labelled outlines, as corners in pixels: samples
of each class, and in the cities every roof. Scenes of one place are left out together.
"""

import json
import sys
import warnings
import zlib
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import accuracy_scenes as spoil
import numpy as np
import pandas as pd
import rasterio
import shapely
from accuracy_data import MODEL, PEOPLE, Labels, by_name
from accuracy_scenes import Sample
from affine import Affine
from rasterio.features import rasterize
from scipy.ndimage import binary_dilation, gaussian_filter
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from obia.cover import COVER_CODES

#: Beside the covers: the kinds of built-up ground, and how the ground is lit.
ROOF, PAVING, SUN, SHADE = "roof", "paving", "sun", "shade"
#: Ground that may or may not be water.
UNSURE = "unsure"
#: The fine scenes have few waters, fields and soils. These lend theirs, as if seen from lower down.
_LENDERS = (
    "scenes/aberystwyth", "scenes/neuchatel", "scenes/trombetas", "scenes/red_clover",
    *(f"model_labelled/{name}" for name in ("beirut", "dubai", "isan", "pisa", "scania")),
    "model_labelled/shark_bay", "model_labelled/valencia",
)  # fmt: skip
LENT, DRAWN = "lent", "drawn"
_LENT_SIDE, _LENT_PIXEL_M = 320, 3.0
#: In blue, green, red and near infrared: deep, green, grey, turquoise, peaty, blue and silty.
_WATERS = (
    (0.035, 0.03, 0.018, 0.01), (0.03, 0.06, 0.03, 0.02), (0.07, 0.08, 0.065, 0.03),
    (0.1, 0.14, 0.06, 0.02), (0.018, 0.022, 0.02, 0.015), (0.08, 0.055, 0.03, 0.02),
    (0.07, 0.11, 0.095, 0.04),
)  # fmt: skip
_CRS = "EPSG:32633"


class Fine(NamedTuple):
    name: str
    image: Path
    place: str

    def sample(self) -> Sample:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            sample = Sample.read(self.image)
        if self.place != LENT:
            return sample if sample.crs else _sized(sample, 1.0)
        sample = spoil.only("blue", "green", "red", "nir")(sample)
        return _sized(spoil.cropped(sample, *_richest(self.image), _LENT_SIDE), _LENT_PIXEL_M)

    @property
    def has_nir(self) -> bool:
        return self.place == LENT or "nir" in _header(self.image)[1]

    def labels(self) -> dict[str, Labels]:
        """By who made them, the pixels of each cover."""
        found = {}
        if (self.image.parent / "reference.tif").exists():
            who = MODEL if self.name == "long_beach_naip" else PEOPLE
            found[who] = by_name(_read(self.image.parent / "reference.tif"))
        if self.place == LENT:
            row, col = _richest(self.image)
            part = np.s_[row : row + _LENT_SIDE, col : col + _LENT_SIDE]
            # Their towns are mixtures of roofs and gardens.
            own = {k: v[part] for k, v in found[PEOPLE].items() if k not in ("built_up", "snow")}
            return {LENT: own}
        if drawn := self.outlines("class"):
            drawn.pop(UNSURE, None)
            built = [drawn.pop(name) for name in (ROOF, PAVING) if name in drawn]
            found[MODEL] = drawn | ({"built_up": np.any(built, axis=0)} if built else {})
        return found

    def outlines(self, column: str) -> Labels:
        """The model-labelled pixels, by ``class`` or by ``light``."""
        shape = _header(self.image)[0]
        return {
            name: rasterize(map(_polygon, own.outline), shape, dtype="uint8") > 0
            for name, own in self._drawn.groupby(column)
        }

    def roof_centres(self) -> np.ndarray:
        """The row and column of each model-labelled building of 20 square metres or more."""
        roofs = [_polygon(text) for text in self._drawn.outline[self._drawn["class"] == ROOF]]
        large = [roof for roof in roofs if roof.area * self.sample().transform.a ** 2 >= 20]
        return shapely.get_coordinates(shapely.centroid(large))[:, ::-1] - 0.5

    @property
    def _drawn(self) -> pd.DataFrame:
        return _outlines()[_outlines().image == "/".join(self.image.parts[-3:])]

    def light(self) -> Labels:
        """The pixels that are known to be in sun, and in shade."""
        if self.place == DRAWN:
            return {SHADE: (shade := _read(self.image.with_name("shade.tif")) > 0), SUN: ~shade}
        if self.place == LENT:
            return {SUN: np.any([*self.labels()[LENT].values()], axis=0)}
        return self.outlines("light")

    def dry_land(self) -> np.ndarray | None:
        """Where the model-labelled outlines have every water, the ground that is clear of it."""
        drawn = self.outlines("class")
        if not drawn or "water" in self.labels().get(PEOPLE, {}):
            return None
        wet = np.zeros(_header(self.image)[0], bool)
        return ~binary_dilation(drawn.get("water", wet) | drawn.get(UNSURE, wet), iterations=8)

    def roofs(self) -> tuple[str, np.ndarray, np.ndarray] | None:
        """Who marked every building, their pixels, and the pixels that were looked at."""
        folder, drawn = self.image.parent, self.outlines("class")
        if self.place == DRAWN:
            return DRAWN, (roofs := _read(folder / "roof.tif") > 0), np.ones_like(roofs)
        if ROOF in drawn:
            return MODEL, drawn[ROOF], np.ones_like(drawn[ROOF])
        if (folder / "source_classes.tif").exists():
            names = json.loads((folder / "scene.json").read_text())["class_mapping"]
            (code,) = (int(name[0]) for name in names if name[2:] in ("roof", "building"))
            codes = _read(folder / "source_classes.tif")
            # Berlin is labelled in sample blocks only.
            return PEOPLE, codes == code, (codes > 0) | ((codes > 0).mean() > 0.5)
        if (folder / "footprints.gpkg").exists():
            built = _read(folder / "reference.tif") > 0
            return PEOPLE, built, np.ones_like(built)
        return None

    def trees(self) -> np.ndarray | None:
        """The row and column of every tree, by Ventura and others."""
        points = self.image.with_suffix(".csv")
        return pd.read_csv(points)[["y", "x"]].to_numpy() if points.exists() else None

    def places(self, points: np.ndarray) -> np.ndarray:
        """The map coordinates of rows and columns."""
        return np.column_stack(rasterio.transform.xy(self.sample().transform, *points.T))

    def tree_tops(self) -> np.ndarray | None:
        if (points := self.trees()) is None:
            return None
        tops = np.zeros(_header(self.image)[0], bool)
        tops[*points.clip(0, len(tops) - 1).T] = True
        return binary_dilation(tops)


def catalogue(data: Path) -> list[Fine]:
    scenes = [Fine(p.parent.name, p, p.parent.name) for p in data.glob("fine/*/image.tif")]
    scenes += [Fine(p.stem, p, p.parent.name) for p in data.glob("trees/*/*.tif")]
    return sorted(one._replace(place=one.place.rpartition("_")[0]) for one in scenes)


def lenders(data: Path) -> list[Fine]:
    images = (data / f"{name}_sentinel2/image.tif" for name in _LENDERS)
    return [Fine(image.parent.name, image, LENT) for image in images if image.exists()]


def drawn_scenes(folder: Path) -> list[Fine]:
    """The tests' suburb, so that textbook spectra too keep their textbook cover."""
    sys.path.append(str(Path(__file__).parents[1] / "tests"))
    import suburb

    drawn = suburb.paint(0.7, 200)
    folder.mkdir(parents=True, exist_ok=True)
    masks = {"roof": drawn.roofs, "shade": drawn.shadow}
    for name, codes in {"reference": np.vectorize(COVER_CODES.get)(drawn.cover), **masks}.items():
        drawn.save(folder / f"{name}.tif", codes[None].astype("uint8"))
    return [Fine(DRAWN, drawn.write(folder / "image.tif", kind="reflectance"), DRAWN)]


def matched(found: np.ndarray, true: np.ndarray, metres: float) -> np.ndarray:
    """Which found points have a true one of their own within this distance."""
    apart, own = cdist(found, true), np.zeros(len(found), bool)
    rows, cols = linear_sum_assignment(np.where(apart <= metres, apart, 1e6))
    own[rows[apart[rows, cols] <= metres]] = True
    return own


def photographed(sample: Sample, seed: int) -> Sample:
    """In 8 bits, by a camera with its own sharpness, noise, exposure, haze, colour and curve."""
    random, values = np.random.default_rng(seed), np.maximum(sample.values, 0)
    visible = [at for at, band in enumerate(sample.bands) if band != "nir"]
    blurred = gaussian_filter(np.nan_to_num(values), (0, 1, 1))
    values = np.maximum(values + random.uniform(-0.6, 1.6) * (values - blurred), 0.4 * values)
    values = values * random.normal(1, random.uniform(0, 0.03), values.shape)
    grey = values[visible].mean(axis=0) + 1e-3
    values = grey * (np.maximum(values, 1e-3) / grey) ** random.uniform(0.75, 1.3)
    spreads = np.array([{"nir": 0.2, "blue": 0.12}.get(band, 0.04) for band in sample.bands])
    gains = np.exp(random.normal(0.15, 0.25) + random.normal(0, spreads))
    haze = np.array([{"nir": 0.3, "blue": 1.5}.get(band, 1.0) for band in sample.bands])
    values = values * gains[:, None, None] + random.uniform(-0.006, 0.015) * haze[:, None, None]
    coded = 1.1 * np.clip(values / 0.5, 0, 1) ** (random.uniform(0.85, 1.2) / 2.2) - 0.1
    return replace(sample, values=np.round(np.clip(255 * coded, 1, 255)), dtype="uint8")


def in_winter(sample: Sample, seed: int) -> Sample:
    """Whatever is green turns brown, as bare twigs and dormant grass are."""
    values, band = sample.values.copy(), sample.bands.index
    green, red = values[band("green")], values[band("red")]
    leaf = np.maximum(green - 0.9 * red, 0) * np.random.default_rng(seed).uniform(0.7, 1.2)
    red += 1.3 * leaf
    if "nir" in sample.bands:
        values[band("nir")] -= 0.6 * np.maximum(values[band("nir")] - 1.5 * red, 0)
    return photographed(replace(sample, values=values), seed)


def other_water(sample: Sample, water: np.ndarray, seed: int) -> Sample:
    """The water takes another of the colours that waters have, and some ripples."""
    random, values = np.random.default_rng(seed), sample.values.copy()
    colour = np.array(_WATERS[seed % len(_WATERS)])[:, None] * random.uniform(0.8, 1.25)
    own = values[:, water] / np.nanmedian(values[:, water], axis=1, keepdims=True).clip(1e-3)
    ripples = gaussian_filter(random.normal(0, random.uniform(0, 0.2), water.shape), (0.7, 1.5))
    at = [("blue", "green", "red", "nir").index(band) for band in sample.bands]
    values[:, water] = colour[at] * own.mean(axis=0).clip(0.3, 2) ** 0.5 * (1 + ripples[water])
    return photographed(replace(sample, values=values), seed)


def a_part(sample: Sample, seed: int) -> Sample:
    """A ninth of it, which may hold only one or two kinds of ground."""
    values, sides = np.full_like(sample.values, np.nan), np.array(sample.values.shape[1:]) // 3
    row, col = np.random.default_rng(seed).integers(0, 2 * sides)
    part = np.s_[:, row : row + sides[0], col : col + sides[1]]
    values[part] = sample.values[part]
    return replace(sample, values=values)


def eleven_bits(sample: Sample) -> Sample:
    """As a satellite's raw counts, through haze."""
    gains = np.array(
        [{"blue": 1900, "green": 2900, "red": 2100}.get(b, 2300) for b in sample.bands]
    )
    counts = np.clip(spoil.hazy(sample).values * gains[:, None, None] + 20, 1, 2047)
    return replace(sample, values=np.round(counts), dtype="uint16")


def _sized(sample: Sample, pixel_m: float) -> Sample:
    return replace(sample, transform=Affine(pixel_m, 0, 500_000, 0, -pixel_m, 5e6), crs=_CRS)


Change = Callable[[Sample], Sample]


def variants(scene: Fine, pack: str) -> dict[str, Change]:
    """The ways in which a scene is mapped for the fit. A city's crops take them in turn."""
    seed = zlib.crc32(scene.name.encode())
    ways: dict[str, Change] = {"as it is": lambda sample: sample}
    ways["camera"] = partial(photographed, seed=seed)
    if scene.place == LENT:
        ways["close"] = lambda sample: _sized(photographed(sample, seed + 1), 0.8)
        return ways
    parts = range(1 if scene.trees() is not None else 3)
    ways |= {f"part {k}": partial(a_part, seed=seed + k) for k in parts}
    more: dict[str, Change] = {
        "another camera": partial(photographed, seed=seed + 1),
        "winter": partial(in_winter, seed=seed + 3),
        "stretch": spoil.stretched(1.0),
        "11 bits": eleven_bits,
    }
    if abs(scene.sample().transform.a) <= 1:
        more["twice as wide"] = lambda sample: spoil.coarser(photographed(sample, seed + 2))
        more["five times as wide"] = partial(spoil.coarser, factor=5)
    if pack == "fine":
        more["no blue"] = spoil.only("green", "red", "nir")
    if (water := scene.labels().get(PEOPLE, {}).get("water")) is not None:
        more |= {f"water {k}": partial(other_water, water=water, seed=k) for k in range(7)}
    if scene.trees() is not None:
        turn = sorted(scene.image.parent.glob("*.tif")).index(scene.image)
        more = {name: way for at, (name, way) in enumerate(more.items()) if (at + turn) % 3 == 0}
    return ways | more


@cache
def _richest(image: Path) -> tuple[int, int]:
    """The corner of the window that has the most of each class."""
    codes = _read(image.parent / "reference.tif")

    def worth(corner: tuple[int, int]) -> float:
        part = codes[corner[0] :, corner[1] :][:_LENT_SIDE, :_LENT_SIDE]
        return float(np.log1p(np.bincount(part.ravel(), minlength=5)[1:5]) @ (2, 1, 1, 1))

    rows, cols = (range(0, max(side - _LENT_SIDE, 0) + 1, 40) for side in codes.shape)
    return max(((row, col) for row in rows for col in cols), key=worth)


@cache
def _outlines() -> pd.DataFrame:
    return pd.read_csv(Path(__file__).with_name("fine_outlines.csv"))


def _polygon(text: str) -> shapely.Geometry:
    numbers = np.array(text.split(), float)
    return shapely.box(*numbers) if len(numbers) == 4 else shapely.Polygon(numbers.reshape(-1, 2))


def _read(path: Path) -> np.ndarray:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        with rasterio.open(path) as raster:
            return raster.read(1)


@cache
def _header(path: Path) -> tuple[tuple[int, int], tuple[str, ...]]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        with rasterio.open(path) as raster:
            return raster.shape, raster.descriptions
