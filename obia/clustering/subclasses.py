"""Clustering a project's classes, and writing the subclasses into its graph."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from obia.clustering.kmeans import least_members
from obia.clustering.membership import Classes, find_class
from obia.clustering.methods import BY_NAME, Clusters
from obia.clustering.options import Options
from obia.clustering.signatures import Floats, Indices
from obia.clustering.space import Space, column, numeric_properties, standardise
from obia.cover import UNKNOWN
from obia.errors import InputError
from obia.project import Snapshot
from obia.results import Result, Table, counted, table
from obia.rules.classes import (
    FULL_SCORE,
    ClassName,
    assign_classes,
    link_classes,
    read_hierarchy,
    schemes_of,
)

SCHEME = "subclass"

_DESCRIBED_BY = ("ndvi", "brightness", "local_texture")


class _Group(NamedTuple):
    """Regions that are clustered together; ``parent`` is None for the whole scene."""

    parent: ClassName | None
    rows: Indices


@dataclass(frozen=True)
class _Subclass:
    name: str
    parent: str | None
    rows: Indices
    scores: Floats


def cluster_classes(
    draft: Snapshot, classes: Sequence[str], scheme: str | None, options: Options
) -> Result:
    """Set ``subclass`` in a draft's graph. Regions outside the named ``classes`` keep theirs."""
    method = BY_NAME[options.method]
    groups = _groups(draft, classes, scheme, whole=method.features is not None)
    space = Space.choose(draft, method.features or options.features)
    measures = space.read(draft)
    brightness = sum(column(draft, band) for band in draft.bands)
    subclasses: list[_Subclass] = []
    numbers: Counter[str] = Counter()
    lines, notes = [], []
    for group in groups:
        title = group.parent.name if group.parent else "all"
        points = measures[group.rows]
        standardise(points)
        if method.features is None and len(points) < 2 * least_members(points):
            notes.append(f"{title} has only {counted(len(points), 'region')}: it is not split.")
            found = Clusters(np.zeros(len(points), np.intp), [])
        else:
            found = method.run(draft, group.rows, points, options)
        lines += [[title, *line] for line in found.lines]
        subclasses += _name(group, found, np.asarray(brightness)[group.rows], numbers)

    clustered = np.concatenate([group.rows for group in groups])
    _write(draft, subclasses, clustered if classes else None, f"cluster/{options.method}")
    rejected = len(clustered) - sum(len(subclass.rows) for subclass in subclasses)
    headline = f"{counted(len(clustered), 'region')} form {counted(len(subclasses), 'subclass')}"
    notes.insert(0, f"{headline}, by {', '.join(space.names)}.")
    if rejected:
        notes.append(
            f"{rejected:,} ({rejected / len(clustered):.1%}) lie beyond the "
            f"{100 * options.reject:g}% point of chi-squared and have the subclass {UNKNOWN}."
        )
    steps = [table(method.title, ["class", *method.columns], lines)] if lines else []
    return Result(
        title=f"Clusters by {options.method.title()}'s method",
        notes=notes,
        tables=[*steps, _describe(draft, subclasses)],
        images=[],
        method=options.method,
        features=list(space.names),
        split=sorted({group.parent.scheme for group in groups if group.parent}),
        seed=options.seed,
        subclasses={subclass.name: len(subclass.rows) for subclass in subclasses},
        rejected=rejected,
    )


def _groups(
    snapshot: Snapshot, classes: Sequence[str], scheme: str | None, *, whole: bool
) -> list[_Group]:
    if scheme == SCHEME:
        raise InputError("Subclasses cannot be split again. Ask for more with --clusters.")
    if classes:
        groups = [_Group(*find_class(snapshot, name, scheme)) for name in dict.fromkeys(classes)]
        if np.bincount(np.concatenate([group.rows for group in groups])).max() > 1:
            raise InputError(f"The classes {', '.join(classes)} share regions. Leave one out.")
        return groups
    everything = [_Group(None, np.arange(snapshot.graph.count("Region")))]
    if scheme is None and (whole or "cover" not in schemes_of(snapshot.graph)):
        return everything
    scheme = scheme or "cover"
    found = Classes.read(snapshot, scheme)
    named = [name for name in found.names if name != UNKNOWN]
    return [_Group(ClassName(scheme, name), found.rows(name)) for name in named] or everything


def _name(
    group: _Group, found: Clusters, brightness: Floats, numbers: Counter[str]
) -> list[_Subclass]:
    """Number the clusters of each kind from dark to bright, going on from ``numbers``."""
    scores = np.full(len(group.rows), FULL_SCORE) if found.scores is None else found.scores
    labels = np.unique(found.labels[found.labels >= 0]).tolist()
    subclasses = []
    for label in sorted(labels, key=lambda label: brightness[found.labels == label].mean()):
        parent = group.parent
        stem = parent.name if parent else "cluster"
        if found.kinds and found.kinds[label] != UNKNOWN:
            stem = found.kinds[label]
            parent = parent or ClassName("evidence", stem)
        numbers[stem] += 1
        members = found.labels == label
        above = ".".join(parent) if parent and parent.name != UNKNOWN else None
        name = f"{stem}_{numbers[stem]}"
        subclasses.append(_Subclass(name, above, group.rows[members], scores[members].round(2)))
    return sorted(subclasses, key=lambda subclass: subclass.name.rpartition("_")[0])


def _write(
    draft: Snapshot, subclasses: Sequence[_Subclass], only: Indices | None, rule: str
) -> None:
    """Replace the subclasses of the regions at rows ``only``, or of all."""
    graph, count = draft.graph, draft.graph.count("Region")
    names, rules = np.full(count, UNKNOWN, object), np.full(count, "", object)
    scores = np.zeros(count)
    parents = {subclass.name: subclass.parent for subclass in subclasses if subclass.parent}
    if only is not None and SCHEME in schemes_of(graph):
        old = Classes.read(draft, SCHEME)
        reused = {subclass.name for subclass in subclasses}
        kept = np.setdiff1d(old.rows(*set(old.names) - reused), only)
        for values, name in ((names, SCHEME), (scores, "subclass_score"), (rules, "subclass_rule")):
            values[kept] = graph.column("Region", name).take(kept).to_numpy()
        for key, above in read_hierarchy(graph).items():
            if key.scheme == SCHEME and above and key.name not in reused:
                parents[key.name] = ".".join(above)
    for subclass in subclasses:
        rows = subclass.rows
        names[rows], scores[rows], rules[rows] = subclass.name, subclass.scores, rule
    rows = np.flatnonzero(names != UNKNOWN)
    assign_classes(
        graph, draft.name, SCHEME, rows + 1, names[rows], scores[rows], rule=rule, parents=parents
    )
    if only is not None:  # The subclasses that stay keep the name of the method that made them.
        graph.set_property("Region", "subclass_rule", pa.array(rules, pa.string()))
        link_classes(graph, draft.name, read_hierarchy(graph))


def _describe(snapshot: Snapshot, subclasses: Sequence[_Subclass]) -> Table:
    area = column(snapshot, "area_m2")
    shown = [name for name in _DESCRIBED_BY if name in numeric_properties(snapshot)]
    measures = [column(snapshot, name) for name in shown]
    lines: list[list[Any]] = []
    for subclass in subclasses:
        rows = subclass.rows
        means = [np.average(values[rows], weights=area[rows]) for values in measures]
        lines.append([subclass.name, len(rows), area[rows].sum() / 1e4, *means])
    return table("Subclasses", ["subclass", "regions", "hectares", *shown], lines)
