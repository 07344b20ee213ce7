"""Samples and corrections that improve the cover itself."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from obia.accuracy.naming import cover_class
from obia.api.handle import Handle
from obia.clustering.signatures import Floats, Indices
from obia.clustering.space import column
from obia.cover import COVER_CODES
from obia.errors import InputError
from obia.layers.corrections import Corrections
from obia.model.manifest import REFIT
from obia.pipeline.job import Job
from obia.pipeline.run import run
from obia.pipeline.steps import RESULTS
from obia.project import Snapshot
from obia.results import Result, table
from obia.rules.ruleset import RuleSet
from obia.tasks import Tasks
from obia.training.fitting.examples import EITHER
from obia.training.fitting.pack import Source
from obia.training.fitting.refit import refit
from obia.training.samples import Samples
from obia.training.sources import samples_to_fit

# Of the scene's area.
_MUCH = 0.1


def refit_cover(
    handle: Handle, samples: Any, *, judge_only: bool, undo: bool, **reading: Any
) -> Result:
    """Each fit starts from the numbers that the rules had before any, so that none piles up."""
    with handle.reading() if judge_only else handle.drafting() as project:
        manifest, earlier = project.manifest, RuleSet.of(project)
        own = {
            key: value for key, value in (manifest.settings | manifest.refitted).items() if value
        }
        if undo:
            if not manifest.refitted:
                raise InputError("The cover has not been refitted, so there is nothing to undo.")
            fitted: dict[str, str] = {}
            result = Result(title="The cover, without the refit", tables=[], notes=[], images=[])
        else:
            ask = partial(handle.ask, project)
            source = Source(project, ask, _samples(project, ask, samples, reading))
            fitted, result = refit(source, RuleSet(earlier.originals, own).rules)
            if judge_only:
                return result
            manifest.results[REFIT] = result
        before = _areas(project)
        manifest.refitted = {key: own.get(key, "") for key in fitted}
        # The later of two settings counts.
        manifest.settings = {key: value for key, value in own.items() if key not in fitted} | fitted
        run(Job(project, RuleSet(earlier.originals, manifest.settings)), [RESULTS], earlier)
    with handle.reading() as project:
        after = _areas(project)
    if not undo and np.abs(after - before).sum() / 2 > _MUCH * before.sum():
        result["notes"].append(
            "Much of the map has changed, so look at it. Where a class has gone too far, correct "
            "that and refit again; --undo takes the refit back."
        )
    areas = zip(COVER_CODES, before / 1e6, after / 1e6, strict=True)
    moved = table("Area in km2", ["class", "before", "after"], [a for a in areas if any(a[1:])])
    return Result(result, tables=[*result["tables"], moved], raster="cover.tif")


def _samples(project: Snapshot, ask: Any, given: Any, reading: dict[str, Any]) -> Samples:
    """Those given, with the regions that have been corrected."""
    made, found = Corrections.of(project), None
    places, ids, *_ = made.reach(project, Tasks()).to("cover").decided()
    if len(ids):
        weights = np.sqrt(column(project, "pixels")[ids - 1])
        found = _each_alike(made.covers[places], ids - 1, places, weights)
    if given is None:
        if found is None:
            raise InputError("Give samples, or first correct some places with obia correct.")
        return found
    (read,) = as_cover([samples_to_fit(given, project, ask, **reading)], insist=True)
    read = _each_alike(read.labels, read.rows, read.shapes, read.weights)
    return read.with_more(found) if found else read


def _each_alike(labels: Any, rows: Indices, shapes: Indices, weights: Floats) -> Samples:
    """Each point or polygon weighs 1, however large."""
    return Samples.of_rows(labels, rows, shapes, weights / np.bincount(shapes, weights)[shapes])


def _areas(project: Snapshot) -> Any:
    cover, areas = project.graph.column("Region", "cover").to_numpy(), column(project, "area_m2")
    return np.array([areas[cover == name].sum() for name in COVER_CODES])


def as_cover(samples: Sequence[Samples], *, insist: bool) -> list[Samples]:
    """With the cover's names for their classes, if all are those or everyday words for them."""
    words = {word for one in samples for name in one.names for word in name.split(EITHER)}
    classes = {word: cover_class(word.strip(), codes=insist) or "" for word in sorted(words)}
    if strange := [word for word, name in classes.items() if not name]:
        if insist:
            raise InputError(
                f'"{strange[0]}" is no cover class ({", ".join(COVER_CODES)}). Rename it, or give '
                "your classes a --scheme of their own."
            )
        return []
    return [
        replace(
            one, names=[EITHER.join(map(classes.__getitem__, n.split(EITHER))) for n in one.names]
        )
        for one in samples
    ]
