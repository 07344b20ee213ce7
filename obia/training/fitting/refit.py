"""The cover's tables of evidence, moved towards a few samples of one scene.

Corrections are all of mistakes, so a fit to them alone would carry each class too far. The regions
of which the tables are already sure hold it back, and count for less as the samples grow.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import softmax

from obia.clustering.space import column
from obia.errors import InputError
from obia.results import Result, counted
from obia.rules.language.rule import Rule
from obia.training.fitting.examples import EITHER, Examples, class_of, examples_of
from obia.training.fitting.numbers import fit, log_odds
from obia.training.fitting.pack import STAND_IN, SURE, Source, evidence_of, left_out, shares_right
from obia.training.samples import Samples

# Chosen on the even folds of benchmarks/corrections.py. n samples of a class weigh the root of n.
_HOLD, _WEIGHT_OF_SURE = 0.1, 2.0
_MOST_LOOKED_AT, _MOST_SURE = 20_000, 200


def refit(source: Source, rules: Sequence[Rule]) -> tuple[dict[str, str], Result]:
    """The settings that give these rules their new numbers, and how those do on the samples."""
    snapshot, ask, samples = source
    tables, deciders = evidence_of(snapshot, rules)
    classes = [class_of(one) for one in tables]
    usable = np.array([set(name.split(EITHER)) <= set(classes) for name in samples.names])
    if not usable.any():
        raise InputError(
            f"{', '.join(samples.names)}: physical tests find that, which --set changes and "
            f"fitting cannot. Give samples of {', '.join(classes)}."
        )
    passed_over = [name for name, used in zip(samples.names, usable, strict=True) if not used]
    samples = samples.of_classes(usable)
    given = examples_of(snapshot, ask, tables, samples, classes, deciders=deciders)
    alike = (given.right.T[:, None] == np.unique(given.right.T, axis=0)).all(axis=2)
    counts = [len(np.unique(given.groups[own])) for own in alike.T]
    given = replace(given, weights=given.weights * (alike @ np.sqrt(counts)))
    examples = Examples.joined([given, *_sure(source, tables, deciders)])

    def fitted(some: Examples) -> list[Rule]:
        return fit(tables, some, _HOLD / some.weights.sum())

    new = fitted(examples)
    scores = {
        "before": log_odds(tables, examples).argmax(axis=0),
        "fitted": log_odds(new, examples).argmax(axis=0),
        "left out": left_out(fitted, examples),
    }
    settings = {
        f"{after.name}.{name}": repr(value)
        for before, after in zip(tables, new, strict=True)
        for name, value in after.parameters.items()
        if value != before.parameters[name]
    }
    notes = [
        '"Left out" scores each sample by a fit without it, before the pass over neighbours. A '
        "class with only one cannot be scored so."
    ]
    if passed_over:
        notes.append(f"Not fitted, since physical tests find them: {', '.join(passed_over)}.")
    return settings, Result(
        title=f"The cover, refitted to {counted(len(set(samples.shapes)), 'sample')}",
        tables=[shares_right(examples, classes, "samples", scores)],
        notes=notes,
        images=[],
        scheme="cover",
    )


def _sure(source: Source, tables: Sequence[Rule], deciders: Sequence[Rule]) -> list[Examples]:
    """For each class, some of the other regions to which the tables as they are surely give it."""
    snapshot, ask, samples = source
    classes = [class_of(one) for one in tables]
    seen = np.flatnonzero(np.isin(snapshot.graph.column("Region", "cover").to_numpy(), classes))
    rows = np.setdiff1d(seen[:: len(seen) // _MOST_LOOKED_AT + 1], samples.rows)
    if not len(rows):
        return []
    some = Samples(classes[:1], rows, 0 * rows, rows, np.sqrt(column(snapshot, "pixels")[rows]))
    every = examples_of(snapshot, ask, tables, some, classes, len(rows), deciders)
    every = replace(every, right=softmax(log_odds(tables, every), axis=0) >= SURE)
    found = []
    for own in filter(len, map(np.flatnonzero, every.right)):
        part = every.subset(own[:: len(own) // _MOST_SURE + 1]).grouped(STAND_IN)
        found.append(replace(part, weights=part.weights * _WEIGHT_OF_SURE / part.weights.sum()))
    return found
