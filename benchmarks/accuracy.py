"""How right the cover map is on scenes that were left out of the fit.

    python benchmarks/fit.py DATA
    python benchmarks/accuracy.py DATA [--scenes NAME ...] [--tables TABLE ...]
    python benchmarks/accuracy.py DATA --pack satellite_rgb [--tables scores confidence]

``accuracy_data.py`` describes the folder. Each scene is mapped with the pack that ``fit.py`` fitted
without its fold, unless a table says otherwise.
"""

import argparse
import pickle
import re
import tempfile
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from pathlib import Path

import accuracy_data as data
import numpy as np
import pandas as pd
from accuracy_data import RGB, Labelled, Labels, in_parallel, mapping, raster
from accuracy_scenes import (
    CLASSES,
    COLOUR_FORMS,
    LEAST_PIXELS,
    PERTURBATIONS,
    Sample,
    cropped,
    shrunk,
)
from fit import WORK, pack_of, scored
from sklearn.ensemble import RandomForestClassifier

from obia.cover import COVER_CODES
from obia.model.packs import SATELLITE
from obia.rules.language.packs import shipped_rules
from obia.training.fitting.examples import EITHER, measure
from obia.training.fitting.tables import cover_tables

#: The cover that each class of a paper stands for. Where it may be two, each gets half the credit.
PAPERS = {
    "baraldi": {
        "vegetation": ("trees", "low_vegetation"),
        **dict.fromkeys(("water_line", "water_area"), ("water",)),
        **dict.fromkeys(("dark_line", "dark_area", "bright_line"), ("built_up",)),
        **dict.fromkeys(("bright_large", "bright_small"), ("bare", "built_up")),
    },
    "evidence": {
        "forest": ("trees",),
        "soil": ("bare",),
        **dict.fromkeys(("grass", "cropland"), ("low_vegetation",)),
        **dict.fromkeys(("clear_water", "turbid_water"), ("water",)),
        **dict.fromkeys(("new_buildings", "old_buildings"), ("built_up",)),
    },
    "material": {
        "trees": ("trees",),
        **dict.fromkeys(("vegetation", "sparse_vegetation"), ("low_vegetation",)),
        **dict.fromkeys(("still_water", "turbid_water"), ("water",)),
        **dict.fromkeys(("bare", "ploughed"), ("bare",)),
        **dict.fromkeys(("concrete", "asphalt"), ("built_up",)),
    },
}


def recalls(cover: np.ndarray, labels: Labels) -> dict[str, float]:
    """The share of each scored class that the map gets right."""
    masks = {n: shrunk(m, cover.shape) & (cover > 0) for n, m in labels.items() if EITHER not in n}
    return {
        name: float((cover[mask] == COVER_CODES[name]).mean())
        for name, mask in masks.items()
        if mask.sum() >= LEAST_PIXELS
    }


def balanced(cover: np.ndarray, labels: Labels) -> float:
    return float(pd.Series(recalls(cover, labels), dtype=float).mean())


def cover_of(source: Path | Sample, *packs: Path, **options: object) -> np.ndarray:
    with mapping(source, *packs, **options) as project:
        return raster(project, "cover")


def textbook(sample: Sample) -> np.ndarray:
    """Index thresholds on each pixel, after taking off the darkest value of each visible band."""
    band = dict(zip(sample.bands, sample.values, strict=True))
    green, red = (band[b] - np.nanquantile(band[b], 0.001) + 0.02 for b in ("green", "red"))
    nir = band["nir"]
    swir = band.get("swir1", nir)
    ndvi = (nir - red) / (nir + red)
    return np.select([green > swir, ndvi > 0.7, ndvi > 0.3, swir > nir], [1, 2, 3, 5], 4)


@cache
def forest_without(fold: int) -> RandomForestClassifier:
    """On the measures and the examples that the tables were fitted on."""
    examples = pickle.loads((WORK / "examples.pickle").read_bytes())
    own = examples.subset((examples.groups != fold) & (examples.right.sum(axis=0) == 1))
    forest = RandomForestClassifier(100, min_samples_leaf=5, max_samples=0.3, random_state=0)
    values = np.column_stack([own.measures[key] for key in sorted(own.measures)])
    return forest.fit(values, own.right.argmax(axis=0) + 1, own.weights)


def _scores(scene: Labelled) -> list[dict[str, object]]:
    with mapping(scene.image, pack_of(scene.fold)) as project:
        cover, ids = raster(project, "cover"), raster(project, "regions")
        with project._handle.reading() as snapshot:
            ask = partial(project._handle.ask, snapshot)
            measures = measure(snapshot, ask, cover_tables(shipped_rules()), slice(None))
    said = forest_without(scene.fold).predict(
        np.column_stack([v for _, v in sorted(measures.items())])
    )
    maps = {
        "textbook": textbook(Sample.read(scene.image)),
        # The forest has the rules' snow, cloud and shadow, which are not fitted.
        "forest": np.where(cover > len(CLASSES), cover, np.append(0, said)[ids]),
        "obia": cover,
        "shipped": cover_of(scene.image),
    }
    return [
        {"labels": who, "scene": scene.name}
        | {name: balanced(made, labels) for name, made in maps.items()}
        | dict.fromkeys([*CLASSES, "snow"], np.nan)
        | recalls(cover, labels)
        for who, labels in scene.labels().items()
        if recalls(cover, labels)
    ]


def scores(scenes: Sequence[Labelled]) -> pd.DataFrame:
    """Balanced accuracy, and the share of each class found. Only "shipped" saw the scene."""
    found = in_parallel(_scores, [(scene,) for scene in sorted(scenes, key=lambda s: s.fold)])
    return _with_means(pd.DataFrame([row for rows in found for row in rows]))


def _rgb_scores(scene: Labelled) -> list[dict[str, object]]:
    sample, pack = Sample.read(scene.image), pack_of(scene.fold, RGB)
    maps = {name: cover_of(form(sample), pack, pack=RGB) for name, form in COLOUR_FORMS.items()}
    return [
        {"labels": who, "scene": scene.name}
        | {name: balanced(made, labels) for name, made in maps.items()}
        | dict.fromkeys([*CLASSES, "snow"], np.nan)
        | found
        for who, labels in scene.labels().items()
        if (found := recalls(maps["reflectance"], labels))
    ]


def rgb_scores(scenes: Sequence[Labelled]) -> pd.DataFrame:
    """Balanced accuracy in each form, and the share of each class found from reflectance."""
    found = in_parallel(_rgb_scores, [(scene,) for scene in scenes])
    return _with_means(pd.DataFrame([row for rows in found for row in rows]))


def _with_means(table: pd.DataFrame) -> pd.DataFrame:
    means = table.drop(columns="scene").groupby("labels", as_index=False).mean()
    table = pd.concat([table[table.labels != data.CHIP], means.assign(scene="~ mean")])
    return table.set_index(["labels", "scene"]).sort_index()


def _papers(scene: Labelled) -> list[dict[str, object]]:
    with tempfile.TemporaryDirectory() as folder:
        for rule in shipped_rules():
            if rule.scheme == "evidence" or (rule.scheme == "material" and rule.tests):
                text = re.sub(
                    r"(?m)^(// test covered:|\s*r.cover = |WHERE r.cover = ).*\n", "", rule.text
                )
                (path := Path(folder, f"{rule.name}.cypher")).parent.mkdir(exist_ok=True)
                path.write_text(text)
        with mapping(scene.image, data.QUERIES / "baraldi", Path(folder)) as project:
            project.cluster(method="beguin")
            ids = raster(project, "regions")
            regions = project.query("MATCH (r:Region) RETURN r.* ORDER BY r.id")
    regions.columns = [name.removeprefix("r.") for name in regions.columns]
    rows = []
    for who, labels in scene.labels().items():
        own = {
            name: regions.iloc[ids[labels[name] & (ids > 0)] - 1] for name in recalls(ids, labels)
        }
        if own:
            row = {scheme: _credit(own, scheme, covers) for scheme, covers in PAPERS.items()}
            shares = pd.DataFrame(
                {n: r.subclass.value_counts(normalize=True) for n, r in own.items()}
            )
            named = dict(zip(("Baraldi", "Zhang", "Carlotto"), row.values(), strict=True))
            beguin = shares.max(axis=1).sum() / len(own)
            rows.append({"labels": who, "scene": scene.name, **named, "Beguin": beguin})
    return rows


def _credit(
    own: dict[str, pd.DataFrame], scheme: str, covers: Mapping[str, Sequence[str]]
) -> float:
    credits = (
        pixels[scheme].map({k: (name in some) / len(some) for k, some in covers.items()}).fillna(0)
        for name, pixels in own.items()
    )
    return float(np.mean([credit.mean() for credit in credits]))


def papers(scenes: Sequence[Labelled]) -> pd.DataFrame:
    """Each paper's own classifier, alone. Beguin's clusters are named from the scored labels."""
    found = in_parallel(_papers, [(scene,) for scene in scenes if not scene.chip_class])
    return _with_means(pd.DataFrame([row for rows in found for row in rows]))


def _core(scenes: Sequence[Labelled]) -> list[Labelled]:
    return [scene for scene in scenes if scene.name.startswith(data.CORE)]


def _spoiled(scene: Labelled, name: str) -> dict[str, object]:
    source = PERTURBATIONS[name](Sample.read(scene.image)) if name in PERTURBATIONS else scene.image
    labels = scene.labels()[data.PEOPLE]
    left_out, shipped = cover_of(source, pack_of(scene.fold)), cover_of(source)
    return {"with": name, "obia": balanced(left_out, labels), "shipped": balanced(shipped, labels)}


def spoiled(scenes: Sequence[Labelled]) -> pd.DataFrame:
    """The mean over the six core scenes, after each way of spoiling the image."""
    jobs = [(scene, name) for name in ("nothing", *PERTURBATIONS) for scene in _core(scenes)]
    return pd.DataFrame(in_parallel(_spoiled, jobs)).groupby("with", sort=False).mean()


def _crops(scene: Labelled, side: int = 48, most: int = 3) -> list[dict[str, object]]:
    random, sample, rows = np.random.default_rng(0), Sample.read(scene.image), []
    for name, mask in scene.labels()[data.PEOPLE].items():
        for place in random.permutation(np.argwhere(mask))[:most]:
            row, col = np.clip(place - side // 2, 0, np.array(mask.shape) - side)
            cover = cover_of(cropped(sample, row, col, side), pack_of(scene.fold))
            right = cover[mask[row : row + side, col : col + side]] == COVER_CODES[name]
            rows.append({"scene": scene.name, "class": name, "found": right.mean()})
    return rows


def crops(scenes: Sequence[Labelled]) -> pd.DataFrame:
    """The share of a class found when only 48 by 48 pixels of a core scene are mapped."""
    found = in_parallel(_crops, [(scene,) for scene in _core(scenes)])
    table = pd.DataFrame([row for rows in found for row in rows])
    return table.pivot_table("found", "scene", "class").mean().to_frame("found").T


def _confidence(scene: Labelled, pack: str) -> pd.DataFrame:
    source = COLOUR_FORMS["reflectance"](Sample.read(scene.image)) if pack == RGB else scene.image
    with mapping(source, pack_of(scene.fold, pack), pack=pack) as project:
        ids = raster(project, "regions")
        regions = project.query(
            "MATCH (r:Region) RETURN r.cover AS cover, r.confidence AS confidence ORDER BY r.id"
        )
    labelled = ((n, regions.iloc[ids[m & (ids > 0)] - 1]) for n, m in scored(scene).items())
    parts = [own.assign(right=own.cover == name, share=1 / len(own)) for name, own in labelled]
    return pd.concat(parts) if parts else pd.DataFrame()


def confidence(scenes: Sequence[Labelled], pack: str = SATELLITE) -> pd.DataFrame:
    """Accuracy by confidence, with each class of each scene given the same weight."""
    table = pd.concat(in_parallel(_confidence, [(s, pack) for s in scenes if not s.chip_class]))
    bins = pd.cut(table.confidence, [0, 0.5, 0.7, 0.8, 0.9, 0.95, 1], include_lowest=True)
    weighed = table[["confidence", "right"]].mul(table.share, axis=0).assign(share=table.share)
    sums = weighed.groupby(bins, observed=True).sum()
    return sums.div(sums.share, axis=0).assign(share=sums.share / sums.share.sum())


def rgb_confidence(scenes: Sequence[Labelled]) -> pd.DataFrame:
    """Accuracy by confidence, from reflectance."""
    return confidence(scenes, RGB)


TABLES: dict[str, Callable[[Sequence[Labelled]], pd.DataFrame]] = {
    table.__name__: table for table in (scores, papers, spoiled, crops, confidence)
}
RGB_TABLES = {"scores": rgb_scores, "confidence": rgb_confidence}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--scenes", nargs="+", default=[""], help="how their names start")
    parser.add_argument("--tables", nargs="+", choices=TABLES, default=["scores"])
    parser.add_argument("--pack", choices=[SATELLITE, RGB], default=SATELLITE)
    args = parser.parse_args()
    tables = RGB_TABLES if args.pack == RGB else TABLES
    if not {*args.tables} <= tables.keys():
        parser.error(f"the tables of {args.pack} are: {', '.join(tables)}")
    scenes = [s for s in data.catalogue(args.data) if s.name.startswith(tuple(args.scenes))]
    if not scenes:
        parser.error(f"{args.data} has no such labelled scene")
    if not pack_of(None, args.pack).exists():
        command = f"python benchmarks/fit.py {args.data} --pack {args.pack}"
        parser.error(f"there are no folds yet: run {command}")
    for name in args.tables:
        table = tables[name](scenes).to_string(float_format="{:.3f}".format, na_rep="")
        print(f"{tables[name].__doc__}\n\n{table}\n", flush=True)


if __name__ == "__main__":
    main()
