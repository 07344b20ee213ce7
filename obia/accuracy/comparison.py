"""Counting a map's classes against a reference, a tile at a time."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from obia.accuracy.confusion import Confusion, Floats
from obia.accuracy.naming import Translation
from obia.clustering.membership import Classes, kinds_of
from obia.clustering.space import column
from obia.cover import UNKNOWN
from obia.errors import InputError
from obia.grid import Window
from obia.model.change import NOT_SEEN
from obia.project import Snapshot
from obia.reference.labelled import Reference
from obia.rules.classes import ClassName, class_codes, read_hierarchy
from obia.text import key

#: The codes of the error map; 0 is unlabelled.
RIGHT, WRONG = 1, 2

#: Called with each tile of the error map that has labels.
Painter = Callable[[Window, NDArray[np.uint8]], None]


@dataclass(frozen=True)
class Strata:
    """The map's own classes, each sampled at its own rate, before a parent takes any in."""

    names: list[str]
    #: Labels by stratum, and by class of the confusion matrix.
    counts: NDArray[np.int64]
    area_m2: Floats
    #: The class of the confusion matrix that each counts as.
    classes: NDArray[np.intp]


@dataclass(frozen=True)
class Comparison:
    confusion: Confusion
    strata: Strata
    #: The area of each class on the whole map.
    mapped_m2: Floats
    #: The share of the map's pixels that have a label.
    coverage: float
    #: Labels that fell where the scene has no data.
    on_nodata: int
    #: Points of a drawn sample whose map class is no longer the one that they were drawn from.
    moved: int
    notes: list[str]


def compare(
    snapshot: Snapshot,
    scheme: str,
    reference: Reference,
    mapping: dict[str, str],
    paint: Painter | None = None,
) -> Comparison:
    """A reference class that is a parent, such as vegetation, takes in the map's kinds of it."""
    classes, hierarchy = Classes.read(snapshot, scheme), read_hierarchy(snapshot.graph)
    fixed = class_codes(snapshot, scheme)
    own = sorted(name for other, name in hierarchy if other == scheme)
    names = list(dict.fromkeys([*fixed, *own, *classes.names]))
    mapped = np.array([names.index(name) for name in classes.names])[classes.codes]
    # Ground that was not seen on both dates has no answer, like that with no data.
    unseen = names.index(NOT_SEEN) if snapshot.manifest.pair and NOT_SEEN in names else -1
    by_id = np.append([-1], np.where(mapped == unseen, -1, mapped))
    agree = np.array([np.isin(names, kinds_of(hierarchy, ClassName(scheme, n))) for n in names]).T
    translate = Translation(mapping, scheme, names, fixed)
    drawn_from = getattr(reference, "strata", None)

    counts, on_nodata, moved = np.zeros((len(names), len(names)), np.int64), 0, 0
    for pixels in reference.pixels():
        targets = [translate(name) for name in reference.names]
        truth = np.array([names.index(name) if name else -1 for name in targets])[pixels.classes]
        said = by_id[snapshot.labels.read(pixels.window)[pixels.rows, pixels.cols]]
        truth[truth == unseen] = -1
        on_nodata += int(((truth >= 0) & (said < 0)).sum())
        used = (truth >= 0) & (said >= 0)
        said, truth = said[used], truth[used]
        counts += np.bincount(said * len(names) + truth, minlength=counts.size).reshape(
            counts.shape
        )
        if drawn_from is not None and reference.kind == "points":
            drawn = zip(pixels.shapes[used], said, strict=True)
            moved += sum(key(drawn_from[shape]) != key(names[now]) for shape, now in drawn)
        if paint is not None:
            tile = np.zeros(pixels.window[2:], np.uint8)
            tile[pixels.rows[used], pixels.cols[used]] = np.where(agree[said, truth], RIGHT, WRONG)
            paint(pixels.window, tile)
    notes = translate.conclude(reference.source)
    if not counts.any():
        raise InputError(
            f"{reference.source} labels no pixel where the scene has data. Check that it is of "
            "this place, its CRS (--crs), and that the mapping leaves some class in."
        )

    area = np.bincount(mapped, column(snapshot, "area_m2"), len(names)).astype(float)
    area[np.arange(len(names)) == unseen] = 0
    reported = np.arange(len(names))
    for parent in np.flatnonzero(counts.any(axis=0)):
        kinds = agree[:, parent] & (np.arange(len(names)) != parent)
        if counts[:, kinds].any() and area[parent]:  # It is also a class beside its kinds.
            continue
        if counts[:, kinds].any():
            raise InputError(
                f"{reference.source} has both {names[parent]} and kinds of it. "
                "Map them to one level with --mapping."
            )
        reported[kinds] = parent
    present = np.flatnonzero(area > 0)
    shown = np.union1d(np.flatnonzero(counts.any(axis=0)), reported[present]).tolist()
    shown.sort(key=lambda index: names[index] == UNKNOWN)
    takes_in = np.equal.outer(shown, reported[present])
    strata = Strata(
        [names[index] for index in present],
        counts[np.ix_(present, shown)],
        area[present],
        takes_in.argmax(axis=0),
    )
    confusion = Confusion([names[index] for index in shown], takes_in @ strata.counts)
    coverage = float(counts.sum() / column(snapshot, "pixels").sum())
    return Comparison(
        confusion, strata, takes_in @ strata.area_m2, coverage, on_nodata, moved, notes
    )
