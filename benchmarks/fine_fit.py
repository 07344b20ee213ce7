"""Fit the tables of the packs ``fine`` and ``fine_rgb``, and calibrate their ``confidence``.

    python benchmarks/fine_fit.py DATA [--write]

``fine_data.py`` describes the folder. Each table is fitted to all places, and once without each.
The second pass learns from first passes that had not seen the place. The packs go to
``build/fine``, where ``fine.py`` scores them; ``--write`` also puts the one that was fitted to all
into ``queries``.
"""

import argparse
import shutil
import tempfile
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import accuracy_scenes as spoil
import fine_data as data
import numpy as np
import pyarrow as pa
from accuracy_data import MODEL, QUERIES, in_parallel
from accuracy_scenes import CLASSES
from fine_data import DRAWN, LENT, SHADE, SUN, Fine
from fit import calibrated, write
from scipy.special import expit

import obia
from obia.pipeline.job import Job
from obia.pipeline.run import try_rules
from obia.project import Snapshot, transaction
from obia.rules.language.header import parse_rule
from obia.rules.language.packs import overlay, shipped_rules
from obia.rules.language.rule import Rule
from obia.rules.ruleset import RuleSet
from obia.tasks import Tasks
from obia.training.fitting.examples import Ask, Examples, measure
from obia.training.fitting.numbers import afresh, fit
from obia.training.fitting.tables import cover_tables

WORK = Path(__file__).parents[1] / "build/fine"
PACKS = ("fine", "fine_rgb")
#: The rival of a table that has none.
_EVEN_ODDS = parse_rule("// value: even\nRETURN 0 AS id, 0 AS value", name="", file="")
#: The share of all weight that a class has is brought this far towards the others'.
_EVENING = 0.4
_NOT_WATER = -1
#: Their built-up ground takes in sand tracks and foundations, or pixels that are mostly garden.
_LOOSE = ("dubai", "california")


class Image(NamedTuple):
    scene: Fine
    pack: str
    variant: str

    @property
    def folder(self) -> Path:
        return WORK / "regions" / f"{self.scene.name} {self.pack} {self.variant}"

    @property
    def weight(self) -> float:
        """A city's six crops weigh about as much as two scenes."""
        own = {LENT: 0.25, DRAWN: 0.5}.get(
            self.scene.place, 1 if self.scene.trees() is None else 0.35
        )
        return own * (1 if self.variant == "as it is" else 0.15 if self.repainted else 0.5)

    @property
    def repainted(self) -> bool:
        return self.variant.startswith("water")


class Seen(NamedTuple):
    """An image, and its project under some rules."""

    image: Image
    snapshot: Snapshot
    ask: Ask
    ids: np.ndarray

    def pixels(self, mask: np.ndarray) -> np.ndarray:
        """How many of each region's pixels are in a mask, which may be on a finer grid."""
        shares = spoil.block_means(mask[None], len(mask) // len(self.ids))[0]
        return np.bincount(self.ids.ravel(), shares.ravel(), self.snapshot.manifest.regions + 1)[1:]

    def column(self, name: str) -> np.ndarray:
        return self.snapshot.graph.column("Region", name).to_numpy()


#: The class, each region's labelled pixels, and what they weigh together.
Labelled = Iterator[tuple[int, np.ndarray, float]]


def covers(seen: Seen) -> Labelled:
    scene, labels = seen.image.scene, seen.image.scene.labels()
    if (tops := scene.tree_tops()) is not None:
        yield CLASSES.index("trees"), seen.pixels(tops), 0.6
    for who, own in labels.items():
        for name, mask in own.items():
            pixels = seen.pixels(mask)
            weight = min(pixels.sum() / 150, 1) ** 0.5
            if name == "water" and who == MODEL and scene.has_nir:
                continue  # Swimming pools have a rule of their own.
            if name == "water" and seen.image.repainted:
                weight *= 3
            if name == "bare" and tops is not None:
                weight *= 0.4  # Much of it may be dry grass.
            if name == "built_up" and scene.place in _LOOSE:
                weight *= 0.4
            yield CLASSES.index(name), pixels, weight


def covers_and_dark_land(seen: Seen) -> Labelled:
    """Shadows are easily taken for trees, and any dark ground for water. Both get more weight."""
    yield from covers(seen)
    if (shade := seen.image.scene.light().get(SHADE)) is not None:
        for own in seen.image.scene.labels().values():
            for name, mask in own.items():
                pixels = seen.pixels(mask & shade)
                yield CLASSES.index(name), pixels, 0.3 * min(pixels.sum() / 100, 1)
    if (dry := seen.image.scene.dry_land()) is not None:
        dimness = seen.snapshot.manifest.estimates["usual_light"] - seen.column("log_light")
        yield _NOT_WATER, seen.pixels(dry) * expit((dimness - 0.2) / 0.15), 1.0


def shadows(seen: Seen) -> Labelled:
    light = seen.image.scene.light()
    for label, name in enumerate((SUN, SHADE)):
        if name in light:
            pixels = seen.pixels(light[name])
            yield label, pixels, min(pixels.sum() / 100, 1) * (1 - 0.4 * label)


def roofs(seen: Seen) -> Labelled:
    if (marked := seen.image.scene.roofs()) and not seen.image.repainted:
        _, roof, looked_at = marked
        for label, mask in enumerate((looked_at & ~roof, roof)):
            weight = 1 if label and seen.image.scene.place in _LOOSE else 3
            yield label, seen.pixels(mask), weight * (mask.sum() / looked_at.sum()) ** 0.8


def crowns(seen: Seen) -> Labelled:
    """One region stands for each mound. It is a tree if one of the marked trees is its own."""
    points = seen.image.scene.trees()
    if points is None or "crown_id" not in seen.snapshot.graph.schema("Region").names:
        return
    rows = np.flatnonzero(~np.isnan(crown := seen.column("crown_id").astype(float)))
    _, first, own = np.unique(crown[rows], return_index=True, return_inverse=True)
    area = seen.column("area_m2")[rows]
    centres = [np.bincount(own, area * seen.column(x)[rows]) / np.bincount(own, area) for x in "xy"]
    is_tree = data.matched(np.column_stack(centres), seen.image.scene.places(points), 4.5)
    for label, chosen in enumerate((~is_tree, is_tree)):
        yield label, np.bincount(rows[first[chosen]], None, len(crown)), chosen.sum() / 40


class Fitted(NamedTuple):
    """Tables that are fitted together."""

    tables: Callable[[Sequence[Rule]], list[Rule]]
    labels: Callable[[Seen], Labelled]
    hold: float
    #: How many regions are drawn for each unit of weight.
    drawn: int


def _alone(name: str) -> Callable[[Sequence[Rule]], list[Rule]]:
    return lambda rules: [_EVEN_ODDS, *(rule for rule in rules if rule.targets == (name,))]


def _deciders(rules: Sequence[Rule]) -> list[Rule]:
    named = {rule.target: rule for rule in rules if rule.kind == "class" and rule.weighs_odds}
    return [named[name] for name in CLASSES]


FITTED = {
    "cover": Fitted(cover_tables, covers_and_dark_land, 0.0007, 160),
    "shadow": Fitted(_alone("shadow_look"), shadows, 0.001, 100),
    "look": Fitted(_alone("roof_look"), roofs, 0.0008, 150),
    "classes": Fitted(_deciders, covers_and_dark_land, 0.0012, 160),
    "roof": Fitted(_alone("roof_evidence"), roofs, 0.002, 150),
    "crown": Fitted(_alone("crown_evidence"), crowns, 0.001, 400),
}
PASSES = (("cover", "shadow", "look"), ("classes", "roof", "crown"))


def pack_of(pack: str, without: str | None) -> Path:
    return WORK / pack / (f"without_{without}" if without else "all")


def cut(image: Image) -> None:
    """The regions and their measures, which no fit changes."""
    scene, pack, variant = image
    sample = scene.sample() if pack == "fine" else spoil.visible(scene.sample())
    sample = data.variants(scene, pack)[variant](sample)
    options: dict[str, Any] = {"gain": 1} if sample.dtype == "float32" else {}
    with tempfile.TemporaryDirectory() as work:
        file = sample.write(Path(work, "image.tif"))
        obia.map(file, image.folder, pack=pack, only_rules=True, workers=1, **options).close()


def rules_of(pack: str, place: str) -> list[Rule]:
    """Those that decide the cover, the roofs and the crowns, as fitted without a place."""
    rules = [rule for rule in _shipped(pack) if rule.name.startswith(("fine", "cover/ground"))]
    rules = [rule for rule in rules if "/features/" not in rule.name]
    folder = pack_of(pack, None if place in (LENT, DRAWN) else place)
    return overlay(rules, folder, pack) if folder.exists() else rules


@cache
def _shipped(pack: str) -> list[Rule]:
    return shipped_rules(pack)


@contextmanager
def seeing(image: Image) -> Iterator[Seen]:
    with transaction.reading(image.folder) as manifest, tempfile.TemporaryDirectory() as work:
        graph = Snapshot.open(image.folder, manifest).graph
        draft = Snapshot(Path(work), manifest, graph, image.folder)
        job = Job(draft, RuleSet(rules_of(image.pack, image.scene.place), {}), Tasks(1))
        try_rules(job, None)

        def ask(text: str, parameters: Any) -> pa.Table:
            values = {"scene": manifest.scene, **manifest.estimates, **parameters}
            with closing(job.run.space.answers([(text, values)])) as answers:
                return next(answers)[0]

        with closing(job):
            job.run.space.sync(None, None)
            yield Seen(image, draft, ask, draft.labels.read(draft.grid.whole))


def gather(image: Image, names: Sequence[str]) -> dict[str, Examples]:
    found, random = {}, np.random.default_rng(0)
    with seeing(image) as seen:
        for name in names:
            tables, parts = FITTED[name].tables(_shipped(image.pack)), []
            for label, pixels, weight in FITTED[name].labels(seen):
                if pixels.sum() >= 4:
                    count = round(FITTED[name].drawn * max(weight * image.weight, 0.15))
                    drawn = random.choice(len(pixels), count, p=pixels / pixels.sum())
                    rows, counts = np.unique(drawn, return_counts=True)
                    parts.append([rows, 0 * rows + label, weight * image.weight * counts / count])
            if parts:
                rows, labels, weights = map(np.concatenate, zip(*parts, strict=True))
                measures = measure(seen.snapshot, seen.ask, [t for t in tables if t.name], rows)
                right = np.arange(len(tables))[:, None] == labels
                right[1:] |= labels == _NOT_WATER
                found[name] = Examples(measures, right, weights, 0 * rows, np.zeros(right.shape))
    return found


def fit_without(pack: str, place: str | None, name: str, parts: dict[str, Examples]) -> list[Rule]:
    examples = Examples.joined([own for other, own in parts.items() if other != place])
    if FITTED[name].labels is covers_and_dark_land:
        kinds = np.unique(examples.right.T, axis=0, return_inverse=True)[1].ravel()
        evened = examples.weights / np.bincount(kinds, examples.weights)[kinds] ** _EVENING
        examples = replace(examples, weights=evened)
    tables = afresh(FITTED[name].tables(_shipped(pack)), examples)
    tables = [replace(one, parameters=_trusting(one)) for one in tables]
    return [table for table in fit(tables, examples, FITTED[name].hold) if table.name]


def _trusting(table: Rule) -> dict[str, Any]:
    """A second pass starts from the first pass's word."""
    own = (test.parameter("weight") for test in table.soft_tests if test.name == "own")
    return {**table.parameters, **dict.fromkeys(own, 0.8)}


def fit_pass(pack: str, images: Sequence[Image], names: Sequence[str]) -> None:
    parts: dict[str, dict[str, list[Examples]]] = {name: defaultdict(list) for name in names}
    gathered = in_parallel(partial(gather, names=names), [(image,) for image in images])
    for image, found in zip(images, gathered, strict=True):
        for name, examples in found.items():
            parts[name][image.scene.place].append(examples)
    by_place = {n: {p: Examples.joined(own) for p, own in parts[n].items()} for n in names}
    jobs = [(pack, place, name, by_place[name]) for place in _folds(images) for name in names]
    for (_, place, *_), tables in zip(jobs, in_parallel(fit_without, jobs), strict=True):
        write(tables, pack_of(pack, place))


def outcomes(image: Image) -> np.ndarray:
    """For labelled regions under the pack that left them out: score, discord, right, weight."""
    found = [np.empty((0, 4))]
    with seeing(image) as seen:
        discord = seen.ask(
            "MATCH (r:Region) OPTIONAL MATCH (r)-[t:TOUCHES]-(n:Region) WHERE n.cover <> r.cover "
            "WITH r, sum(t.border_m) AS other_m RETURN other_m / r.perimeter_m ORDER BY r.id",
            {},
        )[0].to_numpy()
        cover, score = seen.column("cover"), seen.column("cover_score")
        for label, pixels, weight in covers(seen):
            shares = weight * image.weight * pixels / max(pixels.sum(), 1)
            found.append(np.column_stack([score, discord, cover == CLASSES[label], shares]))
    rows = np.vstack(found).astype(float)
    return rows[rows[:, 3] > 0]


def calibrate(pack: str, images: Sequence[Image]) -> None:
    own = [one for one in images if one.variant in ("as it is", "camera")]
    own = [one for one in own if one.scene.place not in (LENT, DRAWN)]
    found = in_parallel(outcomes, [(one,) for one in own])
    for place in _folds(images):
        rows = [rows for rows, one in zip(found, own, strict=True) if one.scene.place != place]
        write([calibrated(np.vstack(rows), pack)], pack_of(pack, place))


def _folds(images: Sequence[Image]) -> list[str | None]:
    return [None, *sorted({image.scene.place for image in images} - {LENT, DRAWN})]


def images_of(folder: Path, pack: str) -> list[Image]:
    scenes = [*data.catalogue(folder), *data.lenders(folder), *data.drawn_scenes(WORK / DRAWN)]
    usable = [scene for scene in scenes if scene.has_nir or pack == "fine_rgb"]
    return [Image(scene, pack, way) for scene in usable for way in data.variants(scene, pack)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--write", action="store_true", help="replace the shipped numbers")
    args = parser.parse_args()
    if not data.catalogue(args.data):
        parser.error(f"{args.data} holds no fine scenes")
    warnings.simplefilter("ignore")
    shutil.rmtree(WORK, ignore_errors=True)
    for pack in PACKS:
        images = images_of(args.data, pack)
        print(f"{pack}: cutting {len(images)} images", flush=True)
        in_parallel(cut, [(image,) for image in images])
        for names in PASSES:
            print(f"{pack}: fitting {', '.join(names)}", flush=True)
            fit_pass(pack, images, names)
        calibrate(pack, images)
        if args.write:
            shutil.copytree(pack_of(pack, None), QUERIES, dirs_exist_ok=True)


if __name__ == "__main__":
    main()
