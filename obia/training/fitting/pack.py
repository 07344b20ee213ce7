"""A rule pack from a user's samples, and how it does on samples left out."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from obia.clustering.signatures import Floats, Indices
from obia.clustering.space import column
from obia.cover import COVER_CODES
from obia.errors import InputError, ObiaWarning
from obia.project import Snapshot
from obia.results import Result, Table, counted, table
from obia.rules.language.rule import Rule
from obia.rules.ruleset import RuleSet
from obia.training.fitting.examples import EITHER, Ask, Examples, class_of, examples_of
from obia.training.fitting.numbers import fit, log_odds
from obia.training.fitting.tables import cover_tables, new_tables, text_of
from obia.training.samples import Samples

_FOLDS = 5
_MOST_CLASSES = 30
#: With one sample the cost of a squared change in a weight is this; more samples lower it.
_HOLD, _LEAST_HOLD = 0.3, 0.001
#: A cover class without samples is held in place by the regions that are this sure to have it.
SURE = 0.8
STAND_IN = -1


class Source(NamedTuple):
    snapshot: Snapshot
    ask: Ask
    samples: Samples


def fit_pack(sources: Sequence[Source], scheme: str) -> tuple[list[Rule], Result]:
    first = sources[0].snapshot
    tables, deciders = evidence_of(first, RuleSet.of(first).rules)
    named = sorted({w for s in sources for name in s.samples.names for w in name.split(EITHER)})
    classes = [class_of(one) for one in tables] if scheme == "cover" else named
    _check(first, scheme, classes, named)
    examples = _examples(sources, tables, classes, deciders if scheme == "cover" else [])
    shapes = sum(len(set(source.samples.shapes)) for source in sources)
    hold = max(_HOLD / shapes, _LEAST_HOLD)

    def fitted(some: Examples) -> list[Rule]:
        if scheme == "cover":
            return fit(tables, some, hold)
        return new_tables(scheme, classes, tables, some, hold)

    rules = fitted(examples)
    scores = {"before": log_odds(tables, examples).argmax(axis=0)} if scheme == "cover" else {}
    scores["fitted"] = log_odds(rules, examples).argmax(axis=0)
    scores["left out"] = left_out(fitted, examples)
    unit = "scenes" if len(sources) >= _FOLDS else "samples"
    tests = [[class_of(rule), len(rule.soft_tests), f"{rule.name}.cypher"] for rule in rules]
    result = Result(
        title=f"Rules for {scheme}, fitted to {counted(shapes, 'sample')}",
        tables=[
            shares_right(examples, classes, unit, scores),
            table("Rules", ["class", "tests", "file"], tests),
        ],
        notes=[
            f'"Left out" scores each of the {unit} by a fit without it, so go by that. '
            "A class with only one cannot be scored so."
        ],
        images=[],
        scheme=scheme,
    )
    kinds = [{w for name in s.samples.names for w in name.split(EITHER)} for s in sources]
    lone = [name for name in named if sum(name in some for some in kinds) == 1]
    if scheme != "cover" and len(sources) > 1 and lone:
        message = (
            f"Only one scene has samples of {', '.join(lone)}, so the rules may be telling the "
            "scenes apart. Give a class the same name in every scene."
        )
        warnings.warn(message, ObiaWarning, stacklevel=3)
    return [replace(rule, text=text_of(rule)) for rule in rules], result


def evidence_of(project: Snapshot, rules: Sequence[Rule]) -> tuple[list[Rule], list[Rule]]:
    """The cover's tables of evidence, and the class rules that read them."""
    tables = cover_tables(rules)
    if not tables:
        raise InputError(
            f"{project.name} has no tables of evidence: its rules are not the shipped ones, or are "
            "an earlier release's. Map the scene again."
        )
    classes, read = [class_of(one) for one in tables], {one.target for one in tables}
    return tables, [r for r in rules if r.weighs_odds and r.target in classes and r.reads & read]


def shares_right(
    examples: Examples, classes: Sequence[str], unit: str, scores: Mapping[str, Indices]
) -> Table:
    """``scores`` are what each way of deciding says of the examples."""
    lines = [
        [
            name,
            len(np.unique(examples.groups[own])),
            *(_share(examples, own, s, k) for s in scores.values()),
        ]
        for k, name in enumerate(classes)
        if (own := examples.surely(k) & (examples.groups != STAND_IN)).any()
    ]
    return table("Share right", ["class", unit, *scores], lines)


def _check(first: Snapshot, scheme: str, classes: Sequence[str], named: Sequence[str]) -> None:
    if stray := [name for name in named if name not in classes]:
        raise InputError(
            f"{stray[0]} is found by physical tests, which --set changes and fitting cannot. "
            f"Give samples of {', '.join(classes)} only."
        )
    if not 2 <= len(classes) <= _MOST_CLASSES or "" in classes:
        raise InputError(
            f"The samples have {counted(len(classes), 'class')}, and fitting needs 2 to "
            f"{_MOST_CLASSES} with names. Add samples, or name the class's column with --column."
        )
    own = {rule.scheme for rule in first.manifest.rules if not rule.is_shipped} | {"cover"}
    taken = {name.lower() for name in first.graph.schema("Region").names}
    if scheme not in own and scheme.lower() in taken:
        raise InputError(f'The project already uses the name "{scheme}". Choose another --scheme.')


def _examples(
    sources: Sequence[Source],
    tables: Sequence[Rule],
    classes: Sequence[str],
    deciders: Sequence[Rule],
) -> Examples:
    """Whole scenes are left out together if there are enough, and else each point or polygon."""
    parts: list[Examples] = []
    for number, (snapshot, ask, samples) in enumerate(sources):
        gather = partial(examples_of, snapshot, ask, tables, classes=classes, deciders=deciders)
        found = gather(samples)
        after = max((int(part.groups.max()) + 1 for part in parts), default=0)
        by_shape = replace(found, groups=found.groups + after)
        parts.append(found.grouped(number) if len(sources) >= _FOLDS else by_shape)
        if deciders and (sure := _sure_regions(snapshot, set(classes) - set(samples.names))):
            parts.append(gather(sure).grouped(STAND_IN))
    return Examples.joined(parts)


def _sure_regions(snapshot: Snapshot, classes: set[str]) -> Samples | None:
    cover = snapshot.graph.column("Region", "cover").to_numpy()
    sure = column(snapshot, "confidence") >= SURE
    ids = {c: np.flatnonzero(sure & (cover == c)) + 1 for c in COVER_CODES if c in classes}
    ids = {name: own[:: len(own) // 2000 + 1] for name, own in ids.items() if len(own)}
    return Samples.of_ids(ids, len(cover)) if ids else None


def left_out(fitted: Callable[[Examples], list[Rule]], examples: Examples) -> Indices:
    """Each example's class under a fit without its group; -1 where its class has no other."""
    real = examples.groups != STAND_IN
    # Groups are dealt out class by class, so that those of a class fall into different folds.
    order = np.lexsort([examples.groups, examples.right.argmax(axis=0)])
    groups = list(dict.fromkeys(examples.groups[order][real[order]].tolist()))
    lone = [
        found[0]
        for k in range(len(examples.right))
        if len(found := np.unique(examples.groups[examples.surely(k) & real])) == 1
    ]
    result = np.full(len(real), -1)
    for fold in range(_FOLDS):
        out = np.isin(examples.groups, [g for g in groups[fold::_FOLDS] if g not in lone])
        present = all(
            (examples.surely(k) & ~out).any()
            for k in range(len(examples.right))
            if examples.surely(k).any()
        )
        if out.any() and present and not out.all():
            rules = fitted(examples.subset(~out))
            result[out] = log_odds(rules, examples.subset(out)).argmax(axis=0)
    return result


def _share(examples: Examples, own: Floats, said: Indices, label: int) -> float:
    scored = np.flatnonzero(np.logical_and(own, said >= 0))
    weights = examples.weights[scored]
    return float(weights @ (said[scored] == label) / weights.sum()) if len(scored) else np.nan
