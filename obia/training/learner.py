"""Judging samples, classifying every region by them, and writing the classes into the graph."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from obia.clustering.options import (
    ZANDONELLA,
    check_choice,
    check_level,
    check_owners,
    check_seed,
    check_zandonella,
)
from obia.clustering.signatures import Floats, Indices, Signature, beyond
from obia.clustering.space import Space, column, numeric_properties, standardise
from obia.clustering.zandonella import FIGURES, History, fusing_distance, zandonella
from obia.cover import UNKNOWN
from obia.errors import InputError, ObiaWarning
from obia.project import Snapshot
from obia.results import Result, Table, counted, table
from obia.rules.classes import AMBIGUOUS_LEAD, assign_classes
from obia.training import classifiers, forest
from obia.training.dendrogram import draw_dendrogram
from obia.training.fates import drifts, fates, name_of
from obia.training.judging import judge
from obia.training.samples import Samples
from obia.training.signature_file import SignatureSet
from obia.training.verdict import verdict, verdict_tables

METHODS = {
    "forest": "a random forest",
    "likelihood": "maximum likelihood",
    "kmeans": "seeded K-means",
    "zandonella": "Zandonella's improved K-means",
}

_MOST_CLASSES = 100
_CHUNK = 65_536


@dataclass(frozen=True, kw_only=True)
class Options:
    """See :meth:`obia.Project.train`."""

    method: str = "forest"
    features: str | Sequence[str] | None = None
    reject: float = 0.0
    distance: str = "euclidean"
    fusion: str = "swain-fu"
    fuse_below: float | None = None
    keep_scattered: bool = False
    seed: int = 0

    def __post_init__(self) -> None:
        check_choice("method", self.method, list(METHODS))
        check_level(self.reject)
        check_seed(self.seed)
        check_owners(self, {"zandonella": ZANDONELLA})
        check_zandonella(self.distance, self.fusion, self.fuse_below)
        if self.fuse_below is not None and self.fusion != "swain-fu":
            raise InputError(
                f"The fusion {self.fusion} has no option fuse-below. "
                "Leave it out, or use the fusion swain-fu."
            )


class Ranking(NamedTuple):
    """Each region's best and second-best class, as (region, 2), with scores from 0 to 100.

    A fused class goes by the first of its parts. A lone class has ``len(names)`` as its second.
    """

    classes: Indices
    scores: Floats


class Learner:
    """Signatures from samples or from a file, beside the normalised features of a scene."""

    def __init__(
        self, snapshot: Snapshot, source: Samples | SignatureSet, options: Options
    ) -> None:
        self.snapshot, self.options = snapshot, options
        self.samples = source if isinstance(source, Samples) else None
        if isinstance(source, Samples):
            self.names = _checked(source)
            self.space = Space.choose(snapshot, options.features or "spectra")
        else:
            source = _fitted_to(snapshot, source, options)
            self.names, self.space = list(source.classes), source.space
        self.points = self.space.read(snapshot)
        self.centre, self.spread = standardise(self.points)
        if isinstance(source, Samples):
            self.signatures = classifiers.learn_signatures(self.points, source)
        else:
            scale, shift = 1 / self.spread, -self.centre / self.spread
            self.signatures = [old.rescaled(scale, shift) for old in source.classes.values()]

    def signature_set(self) -> SignatureSet:
        measured = (new.rescaled(self.spread, self.centre) for new in self.signatures)
        classes = dict(zip(self.names, measured, strict=True))
        return SignatureSet(self.snapshot.name, self.space, classes)

    def judge(self, picture: str | None = None) -> Result:
        """The verdict on the samples. ``picture`` names a dendrogram to draw in the draft."""
        area = column(self.snapshot, "area_m2")
        found = judge(self.points, area, self.signatures, self.centre, self.spread)
        result = Result(
            title="Training samples",
            notes=verdict(found, self.names, self.snapshot),
            tables=verdict_tables(found, self.names),
            images=[],
            classes=self.names,
            distinct=found.distinct,
            representative=found.representative,
            covered=found.covered,
        )
        if self.samples is not None:
            result["tables"].insert(0, _sample_counts(self.samples))
            result["notes"] += _cautions(self.samples, self.signatures)
        if picture and found.correlation is not None:
            draw_dendrogram(found.correlation, self.names, self.snapshot.path / picture)
            result["images"].append(picture)
        return result

    @cached_property
    def history(self) -> History:
        """Zandonella's K-means over the scene, started from the signatures."""
        options = self.options
        places = np.column_stack([column(self.snapshot, axis) for axis in "xy"])
        return zandonella(
            self.points,
            column(self.snapshot, "pixels"),
            None if options.keep_scattered else places,
            start=self.signatures,
            distance=options.distance,
            fusion=options.fusion,
            fuse_below=options.fuse_below,
            seed=options.seed,
        )[1]

    def mapped(self) -> dict[int, tuple[str, Signature]]:
        """The name and signature of each class that regions can get, by its label in a ranking."""
        if self.options.method != "zandonella":
            return dict(enumerate(zip(self.names, self.signatures, strict=True)))
        left = zip(self.history.origins, self.history.signatures, strict=True)
        return {origin[0]: (name_of(origin, self.names), signature) for origin, signature in left}

    def classify(self) -> tuple[Ranking, list[str]]:
        """Rank the classes for every region; also name the measures used, the weightiest first."""
        options, used = self.options, list(self.space.names)
        values: Any = self.points
        rate: Callable[[Any], Floats] = partial(classifiers.likelihoods, signatures=self.signatures)
        if options.method == "kmeans":
            settled = classifiers.settle_seeds(self.points, self.signatures, options.seed)
            rate = partial(classifiers.closeness, signatures=settled)
        elif options.method == "zandonella":
            settled = self.history.signatures
            rate = partial(classifiers.closeness, signatures=settled, distance=options.distance)
        elif options.method == "forest" and self.samples is not None:
            chosen = options.features is not None
            own = used if chosen else forest.default_features(self.snapshot)
            values, used = forest.with_neighbours(self.snapshot, own, of_all=chosen)
            rate, importance = forest.grow_forest(values, self.samples, options.seed)
            used = [used[index] for index in np.argsort(-importance, kind="stable")]
        classes, scores = np.empty((len(values), 2), np.intp), np.empty((len(values), 2))
        labels = np.array([*self.mapped(), len(self.names)])
        for start in range(0, len(values), _CHUNK):
            part = slice(start, start + _CHUNK)
            shares = np.pad(rate(values[part]), ((0, 0), (0, 1)))  # Last comes no class at all.
            classes[part] = np.argsort(-shares, axis=1, kind="stable")[:, :2]
            scores[part] = 100 * np.take_along_axis(shares, classes[part], axis=1)
        return Ranking(labels[classes], scores.round(2)), used

    def train(self, scheme: str) -> Result:
        """Judge, classify, and write the scheme into the draft's graph."""
        result = self.judge(picture=f"{scheme}_dendrogram.png")
        ranking, used = self.classify()
        best, rejected = ranking.classes[:, 0], np.zeros(len(self.points), bool)
        names, mapped = np.array([*self.names, UNKNOWN], object), self.mapped()
        for label, (name, signature) in mapped.items():
            names[label] = name
            if self.options.reject:
                distances = signature.mahalanobis(self.points[best == label])
                rejected[best == label] = beyond(distances, len(self.centre), self.options.reject)
        winner = np.where(rejected, len(self.names), best)
        self._write(scheme, names, winner, ranking)
        result["classes"] = [name for name, _ in mapped.values()]
        if self.options.method == "zandonella":
            self._add_history(result, best)

        area = np.bincount(winner, column(self.snapshot, "area_m2"), len(names))
        counts = np.bincount(winner, minlength=len(names))
        lines = list(zip(names, counts, area / 1e4, area / area.sum(), strict=True))
        shown = [*mapped, len(self.names)] if rejected.any() else list(mapped)
        columns = ["class", "regions", "hectares", "share"]
        result["tables"].append(table("Classes", columns, [lines[label] for label in shown]))
        result["notes"].append(f"Regions now have the property {scheme}, from {', '.join(used)}.")
        title = f"Classes learnt by {METHODS[self.options.method]}"
        result.update(title=title, scheme=scheme, method=self.options.method, features=used)
        return result

    def _add_history(self, result: Result, best: Indices) -> None:
        history, limit = self.history, self.options.fuse_below
        limit = fusing_distance(len(self.centre)) if limit is None else limit
        result["tables"].append(table("Improved K-means", FIGURES, [history.figures()]))
        result["notes"] += fates(history, self.names, self.options.fusion, limit)
        if self.samples is not None:
            result["notes"] += drifts(history, self.samples, best)

    def _write(self, scheme: str, names: Any, winner: Indices, ranking: Ranking) -> None:
        graph, rule = self.snapshot.graph, f"train/{self.options.method}"
        named = winner < len(self.names)
        rows = np.flatnonzero(named)
        first, second = ranking.scores.T
        scene = self.snapshot.name
        assign_classes(graph, scene, scheme, rows + 1, names[winner[rows]], first[rows], rule=rule)
        runner_up = np.where(named, ranking.classes[:, 1], ranking.classes[:, 0])
        graph.set_property("Region", f"{scheme}_runner_up", pa.array(names).take(runner_up))
        close = named & (first - second < AMBIGUOUS_LEAD)
        graph.set_property("Region", f"{scheme}_ambiguous", pa.array(close))


def _checked(samples: Samples) -> list[str]:
    if len(samples.names) < 2:
        has = f'only the class "{samples.names[0]}"' if samples.names else "no class"
        raise InputError(
            f"The samples have {has} on the scene. Add samples of another, even if only "
            '"other", for it to be told from.'
        )
    if len(samples.names) > _MOST_CLASSES:
        raise InputError(
            f"The samples have {len(samples.names):,} classes, and the limit is {_MOST_CLASSES}. "
            "Name the column that holds the class with --column."
        )
    return samples.names


def _fitted_to(snapshot: Snapshot, saved: SignatureSet, options: Options) -> SignatureSet:
    if options.method == "forest" or options.features is not None:
        raise InputError(
            "Signatures fix the features, and hold no samples for a forest. Leave out --features, "
            "and use the method likelihood, kmeans or zandonella."
        )
    shared = saved.restricted_to(numeric_properties(snapshot))
    lacking = ", ".join(name for name in saved.space.names if name not in shared.space.names)
    if len(shared.space.names) < min(len(saved.space.names), 2) or not shared.space.names:
        raise InputError(
            f"This scene lacks the signatures' {lacking}. Train on samples of its own."
        )
    if lacking:
        message = f"This scene lacks {lacking}, so the signatures are used without."
        warnings.warn(message, ObiaWarning, stacklevel=2)
    return shared


def _sample_counts(samples: Samples) -> Table:
    lines = [
        [name, len(set(samples.shapes[samples.classes == k])), len(samples.of_class(k)[0])]
        for k, name in enumerate(samples.names)
    ]
    return table("Samples", ["class", "samples", "regions"], lines)


def _cautions(samples: Samples, signatures: Sequence[Signature]) -> list[str]:
    features = len(signatures[0].mean)
    few = [n for k, n in enumerate(samples.names) if len(samples.of_class(k)[0]) <= features]
    notes = []
    if few:
        notes.append(
            f"Too few regions to show a covariance in {counted(features, 'feature')}: "
            f"{', '.join(few)}. It is borrowed from the other classes and the scene."
        )
    if contested := samples.contested():
        notes.append(
            f"Samples of different classes share {counted(contested, 'region')}. "
            "Check them, or map the scene with a smaller --scale."
        )
    return notes
