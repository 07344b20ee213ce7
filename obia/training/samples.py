"""Training samples as regions, from whatever form they came in."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from obia.clustering.signatures import Floats, Indices
from obia.clustering.space import column
from obia.errors import InputError
from obia.labels import NO_REGION
from obia.project import Snapshot
from obia.reference.columns import class_name
from obia.reference.labelled import Reference


@dataclass(frozen=True)
class Samples:
    """One entry for each region that a point or polygon labels."""

    names: list[str]
    #: Rows of the region table.
    rows: Indices
    #: Positions in ``names``.
    classes: Indices
    #: Which point or polygon; a region chosen by id is a shape of its own.
    shapes: Indices
    weights: Floats

    @classmethod
    def of_reference(cls, reference: Reference, snapshot: Snapshot) -> Samples:
        """A region weighs the root of its labelled pixels, less if the shape only grazes it."""
        found, counts = [np.zeros((0, 3), np.intp)], [np.zeros(0)]
        for pixels in reference.pixels():
            ids = snapshot.labels.read(pixels.window)[pixels.rows, pixels.cols].astype(np.intp)
            keys = np.column_stack([pixels.shapes, pixels.classes, ids])[ids != NO_REGION]
            distinct, which = _distinct_rows(keys)
            found.append(distinct)
            counts.append(np.bincount(which).astype(float))
        entries, which = _distinct_rows(np.concatenate(found))
        if not len(entries):
            raise InputError(f"{reference.source} labels no pixel where the scene has data.")
        shapes, classes, ids = entries.T
        overlap = np.bincount(which, np.concatenate(counts))
        fullest = np.minimum(
            column(snapshot, "pixels")[ids - 1], np.bincount(shapes, overlap)[shapes]
        )
        weights = np.sqrt(overlap) * np.minimum(overlap / fullest, 1)
        if reference.kind == "raster":
            shapes = np.arange(len(ids))
        return cls.of_rows(np.array(reference.names, object)[classes], ids - 1, shapes, weights)

    @classmethod
    def of_ids(cls, ids: Mapping[Any, Iterable[Any]], count: int) -> Samples:
        """From the region ids of each class name, in a project of ``count`` regions."""
        names: list[str] = []
        rows = []
        for label, members in ids.items():
            if not class_name(label):
                raise InputError("Some regions have an empty class. Name it, or leave them out.")
            numbers = [class_name(member) for member in members]
            if wrong := [n for n in numbers if not (n.isdecimal() and 1 <= int(n) <= count)]:
                raise InputError(f'"{wrong[0]}" is not a region id: they run from 1 to {count}.')
            if not numbers:
                raise InputError(f'The class "{label}" has no regions. Give it some, or drop it.')
            rows += sorted({int(number) - 1 for number in numbers})
            names += [class_name(label)] * (len(rows) - len(names))
        shapes = np.arange(len(rows))
        return cls.of_rows(
            np.array(names, object), np.array(rows, np.intp), shapes, np.ones(len(rows))
        )

    @classmethod
    def of_rows(cls, labels: Any, rows: Indices, shapes: Indices, weights: Floats) -> Samples:
        """``labels`` has the name of each entry's class."""
        names, classes = np.unique(labels, return_inverse=True)
        order = np.lexsort([weights, rows, classes])  # So that the file's order changes nothing.
        return cls(names.tolist(), rows[order], classes[order], shapes[order], weights[order])

    @property
    def labels(self) -> Any:
        return np.array(self.names, object)[self.classes]

    def with_more(self, other: Samples) -> Samples:
        both = (
            (one.labels, one.rows, one.shapes + first, one.weights)
            for one, first in ((self, 0), (other, self.shapes.max() + 1))
        )
        return self.of_rows(*map(np.concatenate, zip(*both, strict=True)))

    def of_classes(self, kept: Any) -> Samples:
        """``kept`` is a mask of the names."""
        some = self.subset(kept[self.classes])
        return self.of_rows(some.labels, some.rows, some.shapes, some.weights)

    def subset(self, chosen: Any) -> Samples:
        """The entries that a mask or an index picks; it must leave some of each class."""
        columns = self.rows, self.classes, self.shapes, self.weights
        return Samples(self.names, *(values[chosen] for values in columns))

    def of_class(self, label: int) -> tuple[Indices, Floats]:
        """The distinct rows of a class, and their weights."""
        own = self.classes == label
        rows, which = np.unique(self.rows[own], return_inverse=True)
        return rows, np.bincount(which, self.weights[own]).astype(float)

    def contested(self) -> int:
        """How many regions hold samples of more than one class."""
        rows = np.concatenate([self.of_class(label)[0] for label in range(len(self.names))])
        return int((np.bincount(rows) > 1).sum())


def _distinct_rows(keys: Indices) -> tuple[Indices, Indices]:
    """As ``np.unique(keys, axis=0, return_inverse=True)``, which is ten times slower."""
    shape = keys.max(axis=0, initial=0) + 1
    distinct, which = np.unique(np.ravel_multi_index(tuple(keys.T), shape), return_inverse=True)
    return np.column_stack(np.unravel_index(distinct, shape)), which
