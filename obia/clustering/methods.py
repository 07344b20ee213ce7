"""Each paper's method behind one signature: a group of regions in, clusters and a table out."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from obia.clustering import baraldi, beguin, zandonella, zhang
from obia.clustering.options import Options
from obia.clustering.signatures import Floats, Indices
from obia.clustering.space import column
from obia.project import Snapshot


class Clusters(NamedTuple):
    """A label and, if the method has one, a score for each region; lines for the method's table."""

    labels: Indices
    lines: list[list[Any]]
    scores: Floats | None = None
    #: The evidence class of each label, where the method names its clusters.
    kinds: list[str] | None = None


class Method(NamedTuple):
    """``run`` takes the snapshot, the regions' rows, their normalised features and the options."""

    run: Callable[[Snapshot, Indices, Floats, Options], Clusters]
    title: str
    columns: tuple[str, ...] = ()
    #: Set by a method that chooses its own features, and runs on the scene as a whole.
    features: str | None = None


def _baraldi(snapshot: Snapshot, rows: Indices, points: Floats, options: Options) -> Clusters:
    steps, probability = baraldi.baraldi(
        points,
        column(snapshot, "pixels")[rows],
        clusters=options.clusters,
        reject=options.reject,
        seed=options.seed,
    )
    lines = [
        [baraldi.STEPS[step], *baraldi.synopsis(points, labels), "*" * (step == options.keep)]
        for step, labels in steps.items()
    ]
    scores = None if options.keep == "isodata" else 100 * probability
    return Clusters(steps[options.keep], lines, scores)


def _zandonella(snapshot: Snapshot, rows: Indices, points: Floats, options: Options) -> Clusters:
    places = np.column_stack([column(snapshot, axis)[rows] for axis in "xy"])
    labels, history = zandonella.zandonella(
        points,
        column(snapshot, "pixels")[rows],
        None if options.keep_scattered else places,
        clusters=options.clusters or zandonella.STARTING_CLUSTERS,
        distance=options.distance,
        fusion=options.fusion,
        fuse_below=options.fuse_below,
        seed=options.seed,
    )
    left, _, *quality = baraldi.synopsis(points, labels)
    return Clusters(labels, [[*history.figures(), left, *quality]])


def _zhang(snapshot: Snapshot, rows: Indices, points: Floats, options: Options) -> Clusters:
    labels = zhang.zhang(
        points[:, :-1],
        points[:, -1],
        column(snapshot, "pixels")[rows],
        clusters=options.clusters or zhang.CLUSTERS,
        seed=options.seed,
    )
    kinds, scores = zhang.name_clusters(snapshot, rows, labels)
    lines = [
        [kind, kinds.count(kind), np.mean(scores, where=np.equal(kinds, kind))]
        for kind in sorted(set(kinds))
    ]
    return Clusters(labels, lines, np.array(scores)[labels], kinds)


def _beguin(snapshot: Snapshot, rows: Indices, points: Floats, options: Options) -> Clusters:
    found, lines = {}, []
    for truncate, title in ((False, "whole"), (True, "truncated")):
        found[truncate], explained = beguin.beguin(
            points[:, :-1],
            points[:, -1],
            column(snapshot, "pixels")[rows],
            truncate=truncate,
            clusters=options.clusters or beguin.CLUSTERS,
            seed=options.seed,
        )
        lines.append([title, *explained, "*" * (truncate == options.truncate)])
    return Clusters(found[options.truncate], lines)


_QUALITY = ("squared error", "least JM", "mean JM")

BY_NAME = {
    "baraldi": Method(
        _baraldi, "Synoptic table", ("step", "clusters", "unknown", *_QUALITY, "kept")
    ),
    "zandonella": Method(_zandonella, "Improved K-means", (*zandonella.FIGURES, "left", *_QUALITY)),
    "zhang": Method(
        _zhang, "Named by evidence", ("evidence", "clusters", "mean score"), "spectra,laws_energy"
    ),
    "beguin": Method(
        _beguin,
        "Variance explained",
        ("texture histogram", "of spectra", "of texture", "kept"),
        "spectra,local_texture",
    ),
}
