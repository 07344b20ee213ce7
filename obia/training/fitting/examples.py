"""Labelled regions, with the measures that tables of soft tests read."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from obia.clustering.signatures import Floats, Indices
from obia.errors import InputError
from obia.project import Snapshot
from obia.rules.language.rule import Rule
from obia.rules.language.soft_tests import EVIDENCE, SoftTest
from obia.rules.matches import Matches
from obia.rules.methods.evidence import without_tests_on
from obia.rules.methods.odds import part
from obia.training.samples import Samples

Ask = Callable[[str, Mapping[str, Any]], pa.Table]

#: In a sample's class, between names of which any would be right.
EITHER = "|"


@dataclass(frozen=True)
class Examples:
    #: By the Cypher that gives it, each measure; NaN where it is missing.
    measures: dict[str, Floats]
    #: As (class, example): whether that class would be right.
    right: NDArray[np.bool_]
    weights: Floats
    #: Examples that share a number are left out together.
    groups: Indices
    #: As (class, example): log odds that other rules will add to the tables'.
    offsets: Floats

    @classmethod
    def joined(cls, parts: Sequence[Examples]) -> Examples:
        return cls(
            {key: np.concatenate([p.measures[key] for p in parts]) for key in parts[0].measures},
            np.hstack([one.right for one in parts]),
            np.concatenate([one.weights for one in parts]),
            np.concatenate([one.groups for one in parts]),
            np.hstack([one.offsets for one in parts]),
        )

    def subset(self, chosen: Any) -> Examples:
        measures = {key: values[chosen] for key, values in self.measures.items()}
        right, offsets = self.right[:, chosen], self.offsets[:, chosen]
        return Examples(measures, right, self.weights[chosen], self.groups[chosen], offsets)

    def grouped(self, group: int) -> Examples:
        return replace(self, groups=np.full(len(self.weights), group))

    def of(self, table: Rule, test: SoftTest) -> Floats:
        return self.measures[table.query.returned[test.column].text]

    def surely(self, label: int) -> NDArray[np.bool_]:
        """The examples for which this class alone is right."""
        return self.right[label] & (self.right.sum(axis=0) == 1)


def class_of(table: Rule) -> str:
    return table.target.removesuffix(EVIDENCE) if table.kind == "value" else table.target


def measure(snapshot: Snapshot, ask: Ask, tables: Sequence[Rule], rows: Any) -> dict[str, Floats]:
    """What the tables' tests read, for some rows of the region table."""
    manifest = snapshot.manifest
    present = {*snapshot.graph.schema("Region").names, "$scene"}
    present |= {f"${name}" for name in manifest.estimates}
    ids, measures = np.arange(1, manifest.regions + 1), {}
    for table in tables:
        usable, _ = without_tests_on(table, table.reads - present)
        if lacking := sorted(usable.reads - present):
            raise InputError(
                f"{snapshot.name} has no {lacking[0]}, which {table.name} reads. Fitting needs "
                "scenes that have a cover, and were mapped with the same pack and rules."
            )
        matches = Matches(usable, ask(usable.text, usable.parameters), ids)
        for test in table.soft_tests:
            values = np.full(len(ids), np.nan)
            if test in usable.soft_tests:
                values[matches.rows] = matches.numbers(test.column)
            measures[table.query.returned[test.column].text] = values[rows].astype(np.float32)
    return measures


def examples_of(
    snapshot: Snapshot,
    ask: Ask,
    tables: Sequence[Rule],
    samples: Samples,
    classes: Sequence[str],
    most: int = 500,
    deciders: Sequence[Rule] = (),
) -> Examples:
    """Each of the samples' names weighs 1, spread over ``most`` of its regions or fewer.

    ``deciders`` are the class rules that read the tables. Their physical tests give the offsets.
    """
    entries, weights = [], []
    for label in range(len(samples.names)):
        own = np.flatnonzero(samples.classes == label)
        if len(own) > most:
            total = np.cumsum(samples.weights[own])
            steps = (np.arange(most) + 0.5) / most * total[-1]
            kept, counts = np.unique(np.searchsorted(total, steps), return_counts=True)
            own, shares = own[kept], counts / most
        else:
            shares = samples.weights[own] / samples.weights[own].sum()
        entries.append(own)
        weights.append(shares)
    chosen = samples.subset(np.concatenate(entries))
    right = np.array([[one in name.split(EITHER) for name in samples.names] for one in classes])
    measures = measure(snapshot, ask, tables, chosen.rows)
    offsets, evidence = np.zeros((len(classes), len(chosen.rows))), {t.target for t in tables}
    found = measure(snapshot, ask, deciders, chosen.rows)
    for rule in deciders:
        for test in rule.soft_tests:
            column = rule.query.returned[test.column]
            if not test.side and not column.reads & evidence:
                offsets[classes.index(rule.target)] += part(
                    test, found[column.text], rule.parameters
                )
    shares = np.concatenate(weights)
    return Examples(measures, right[:, chosen.classes], shares, chosen.shapes, offsets)
