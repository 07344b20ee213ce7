"""Fit the shipped tables of evidence and calibrate ``confidence``, as ``obia fit`` does for users.

    python benchmarks/fit.py DATA [--pack satellite_rgb] [--write]

``accuracy_data.py`` describes the folder. Every scene is mapped as it is and spoiled in several
ways. The tables are fitted afresh to all of them, and once for each fold without that fold's
scenes. The packs go to ``build/fit``, where ``accuracy.py`` scores them; ``--write`` also puts the
one that was fitted to all into ``queries``.
"""

import argparse
import pickle
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import accuracy_data as data
import accuracy_scenes as spoil
import numpy as np
from accuracy_data import RGB, Labelled, Labels, in_parallel, mapping, raster
from accuracy_scenes import CLASSES, LEAST_PIXELS, Sample
from scipy.special import logit
from sklearn.linear_model import LogisticRegression

from obia.cover import COVER_CODES
from obia.model.packs import SATELLITE
from obia.rules.language.packs import shipped_rules
from obia.rules.language.rule import Rule
from obia.training.fitting.examples import EITHER, Examples, examples_of
from obia.training.fitting.numbers import afresh, fit
from obia.training.fitting.tables import cover_tables, text_of
from obia.training.samples import Samples

WORK = Path(__file__).parents[1] / "build/fit"
HOLD = 0.0007

#: Each way in which a scene is mapped, with its weight.
VARIANTS: dict[str, tuple[Callable[[Sample], Sample] | None, float]] = {
    "as it is": (None, 1.0),
    "no SWIR": (spoil.PERTURBATIONS["no SWIR"], 0.5),
    "green, red, NIR": (spoil.PERTURBATIONS["green, red, NIR"], 0.1),
    "2% stretch": (spoil.stretched(2.0), 0.3),
    "0.1% stretch": (spoil.stretched(0.1), 0.25),
    "1% stretch of six bands": (spoil.stretched(1.0, bands=6), 0.2),
    "counts": (spoil.counted, 0.15),
    "haze": (spoil.hazy, 0.1),
    "gain 0.8": (spoil.gained(0.8), 0.1),
    "gain 1.25": (spoil.gained(1.25), 0.1),
    "twice as wide": (spoil.coarser, 0.3),
    "three times as wide": (partial(spoil.coarser, factor=3), 0.45),
    # Those of the pack for visible colour.
    "RGB reflectance": (spoil.visible, 1.0),
    "RGB 2% stretch": (spoil.COLOUR_FORMS["2% stretch"], 0.5),
    "RGB linear": (spoil.COLOUR_FORMS["linear"], 0.5),
    "RGB gamma": (spoil.COLOUR_FORMS["gamma"], 0.5),
    "RGB three times as wide": (lambda sample: spoil.coarser(spoil.visible(sample), 3), 0.6),
}
_RGB_VARIANTS = [name for name in VARIANTS if name.startswith("RGB")]
_WEIGHTS = {
    data.PEOPLE: 1.0,
    data.MODEL: 1.0,
    data.RECTANGLES: 0.8,
    data.MISTAKES: 0.15,
    data.DRAWN: 0.7,
    data.CHIP: 0.25,
}
#: A label that only rules classes out is what keeps towns and lakes out of the mountains.
_WEIGHT_OF_EITHER = 1.8
#: A class with fewer pixels than this counts for less.
_ENOUGH_PIXELS = 60


def drawn_scenes(folder: Path, like: Labelled) -> list[Labelled]:
    """The tests' landscapes of textbook spectra, so that those too keep their textbook cover."""
    sys.path.append(str(Path(__file__).parents[1] / "tests"))
    import landscapes
    from landscapes import Style

    styles = [
        ("valley", Style(30, mixed=False)),
        ("valley", Style(10, 25, speckle=True)),
        ("valley", Style(15, 70, paving="concrete")),
        ("coast", Style(10, 10, paving="concrete")),
        ("coast", Style(30, 60, speckle=True)),
        ("near_misses", Style(20, 40)),
        ("lake_district", Style(30, 15)),
    ]
    layouts = [(landscapes.LAYOUTS[name](), style) for name, style in styles]
    # Paving with nothing beside it cannot be told from soil under haze.
    grounds = (name for name, (cover, _) in landscapes.SURFACES.items() if cover != "built_up")
    layouts += [(landscapes.Layout(1500, ground), Style(20)) for ground in grounds]
    scenes = []
    for number, (layout, style) in enumerate(layouts):
        painting = landscapes.paint(layout, replace(style, seed=100 + number))
        (own := folder / "drawn" / f"drawn_{number}").mkdir(parents=True, exist_ok=True)
        codes = np.vectorize(COVER_CODES.get)(painting.cover)[None]
        Sample(codes, ("class",), painting.transform, landscapes.CRS, "uint8").write(
            own / "reference.tif"
        )
        image = painting.write(own / "image.tif")
        # They belong to no fold, and so are in every fit.
        scenes.append(Labelled(own.name, image, -1, like.rectangles[:0]))
    return scenes


def _rgb_variants_of(scene: Labelled) -> list[str]:
    if scene.chip_class or scene.fold < 0:
        return ["RGB reflectance", "RGB linear"]
    if Sample.read(scene.image).values[0].size > 10**6:
        return ["RGB reflectance"]
    return _RGB_VARIANTS if "sentinel2" in scene.name else _RGB_VARIANTS[:-1]


def variants_of(scene: Labelled, pack: str = SATELLITE) -> list[str]:
    if pack == RGB:
        return _rgb_variants_of(scene)
    if scene.chip_class or (scene.fold < 0 and len(scene.labels()[data.DRAWN]) == 1):
        return ["as it is", "no SWIR"]
    if scene.fold < 0:
        return ["as it is", "no SWIR", "counts", "0.1% stretch"]
    sample = Sample.read(scene.image)
    if sample.values[0].size > 10**6:
        return ["as it is", "2% stretch"]
    useless = ["no SWIR", "1% stretch of six bands"] * ("swir1" not in sample.bands)
    useless += ["three times as wide"] * ("sentinel2" not in scene.name)
    return [name for name in VARIANTS if name not in useless + _RGB_VARIANTS]


def gather(scene: Labelled, variant: str, pack: str = SATELLITE) -> Examples | None:
    """Each class of each scene weighs the same. What is under snow or cloud is left out."""
    change, weight = VARIANTS[variant]
    source = change(Sample.read(scene.image)) if change else scene.image
    tables, parts = cover_tables(shipped_rules(pack)), []
    with mapping(source, pack=pack) as project, project._handle.reading() as snapshot:
        ids = raster(project, "regions") * (raster(project, "cover") <= len(CLASSES))
        for who, labels in scene.labels(scored=False).items():
            for name, mask in labels.items() if who in _WEIGHTS else ():
                rows, pixels = _regions_under(mask, ids)
                if pixels.sum() >= LEAST_PIXELS and name != "snow":
                    samples = Samples([name], rows, 0 * rows, rows, pixels.astype(float))
                    ask = partial(project._handle.ask, snapshot)
                    most = round(
                        300 * weight * max(_WEIGHTS[who], 0.4) * (1 + 2 * (EITHER in name))
                    )
                    found = examples_of(snapshot, ask, tables, samples, CLASSES, most)
                    share = weight * _WEIGHTS[who] * min(pixels.sum() / _ENOUGH_PIXELS, 1) ** 0.5
                    share *= _WEIGHT_OF_EITHER if EITHER in name else 1
                    parts.append(replace(found, weights=found.weights * share))
    return Examples.joined(parts).grouped(scene.fold) if parts else None


def _regions_under(mask: np.ndarray, ids: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Their rows in the region table, and how many of the pixels each has."""
    return np.unique(
        ids[spoil.shrunk(mask, ids.shape) & (ids > 0)].astype(int) - 1, return_counts=True
    )


def fit_without(fold: int | None, examples: Examples, pack: str = SATELLITE) -> list[Rule]:
    own = examples.subset(examples.groups != fold)
    return fit(afresh(cover_tables(shipped_rules(pack)), own), own, HOLD)


def work_of(pack: str) -> Path:
    return WORK if pack == SATELLITE else WORK / pack


def pack_of(fold: int | None, pack: str = SATELLITE) -> Path:
    return work_of(pack) / ("all" if fold is None else f"without_{fold}")


def write(rules: Sequence[Rule], folder: Path) -> None:
    for rule in rules:
        path = folder / f"{rule.name}.cypher"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text_of(rule), "utf-8")


def outcomes(scene: Labelled, variant: str, pack: str = SATELLITE) -> np.ndarray:
    """For labelled regions under the pack that left them out: score, discord, right, weight."""
    change, weight = VARIANTS[variant]
    source = change(Sample.read(scene.image)) if change else scene.image
    with mapping(source, pack_of(scene.fold, pack), pack=pack) as project:
        ids = raster(project, "regions")
        regions = project.query(
            "MATCH (r:Region) OPTIONAL MATCH (r)-[t:TOUCHES]-(n:Region) WHERE n.cover <> r.cover "
            "WITH r, sum(t.border_m) AS other_m RETURN r.cover AS cover, r.cover_score AS score, "
            "other_m / r.perimeter_m AS discord ORDER BY r.id"
        )
    found = [np.empty((0, 4))]
    for name, mask in scored(scene).items():
        if pack == RGB and name == "snow":
            continue  # White ground has a fixed confidence.
        rows, pixels = _regions_under(mask, ids)
        own = regions.iloc[rows]
        shares = weight * pixels / max(pixels.sum(), 1)
        found.append(np.column_stack([own.score, own.discord, own.cover == name, shares]))
    return np.vstack(found).astype(float)


def scored(scene: Labelled) -> Labels:
    """The labels that name one class, and that fit the image."""
    labels: Labels = {}
    for who, own in scene.labels().items():
        for name, mask in own.items() if who != data.POOR else ():
            if EITHER not in name and mask.sum() >= LEAST_PIXELS:
                labels[name] = mask | labels.get(name, False)
    return labels


def calibrated(found: np.ndarray, pack: str = SATELLITE) -> Rule:
    """Platt's scaling of the score, with the neighbours' discord."""
    (rule,) = (rule for rule in shipped_rules(pack) if rule.stem == "confidence")
    score, discord, right, weight = found[found[:, 0] > 0].T
    odds = logit(np.minimum(score, rule.parameters["surest_score"]) / 100)
    model = LogisticRegression(C=1e4).fit(np.column_stack([odds, -discord]), right, weight)
    numbers = zip(("offset", "slope", "discord"), [*model.intercept_, *model.coef_[0]], strict=True)
    own = {f"confidence_{name}": round(float(number), 2) for name, number in numbers}
    return replace(rule, parameters={**rule.parameters, **own})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--pack", choices=[SATELLITE, RGB], default=SATELLITE)
    parser.add_argument("--write", action="store_true", help="replace the shipped numbers")
    args = parser.parse_args()
    if not (scenes := data.catalogue(args.data)):
        parser.error(f"{args.data} holds no labelled scenes")
    every = [*scenes, *drawn_scenes(WORK, scenes[0])]
    jobs = [(s, variant, args.pack) for s in every for variant in variants_of(s, args.pack)]
    print(f"Mapping {len(every)} images in {len(jobs)} variants", flush=True)
    examples = Examples.joined(list(filter(None, in_parallel(gather, jobs))))
    work_of(args.pack).mkdir(exist_ok=True)
    (work_of(args.pack) / "examples.pickle").write_bytes(pickle.dumps(examples))
    finish(scenes, examples, [data.QUERIES] * args.write, args.pack)


def finish(
    scenes: Sequence[Labelled], examples: Examples, also: Sequence[Path], pack: str = SATELLITE
) -> None:
    folds = [*range(data.FOLDS), None]
    print(f"Fitting {len(examples.weights):,} regions {len(folds)} times", flush=True)
    fits = in_parallel(fit_without, [(fold, examples, pack) for fold in folds])
    fitted = dict(zip(folds, fits, strict=True))
    for fold, tables in fitted.items():
        write(tables, pack_of(fold, pack))
    print("Calibrating confidence on the scenes left out", flush=True)
    variants = ("RGB linear", "RGB 2% stretch") if pack == RGB else ("as it is", "2% stretch")
    jobs = [(s, v, pack) for s in scenes if not s.chip_class for v in variants]
    found = in_parallel(outcomes, jobs)
    for fold in folds:
        own = [one for one, (scene, *_) in zip(found, jobs, strict=True) if scene.fold != fold]
        fitted[fold].append(calibrated(np.vstack(own), pack))
        write(fitted[fold], pack_of(fold, pack))
    for folder in also:
        write(fitted[None], folder)


if __name__ == "__main__":
    main()
