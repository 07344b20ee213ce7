"""Zandonella's minimum-entropy colour composite, on which training sets are chosen."""

from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from obia.clustering.membership import Classes
from obia.clustering.signatures import REJECTED, Floats, Signature, pooled_covariance, signatures_of
from obia.clustering.space import Space, column
from obia.cover import UNKNOWN
from obia.errors import InputError
from obia.project import Snapshot
from obia.rules.classes import schemes_of
from obia.training.judging import minimum_entropy_transform

#: What to show for the composite. ``NAME:SCHEME`` fits it to classes other than cover.
NAME = "minimum_entropy"
FEWEST_BANDS = 3

_CLIPPED = 0.02


class Composite(NamedTuple):
    #: (region, 3), in the order of ids. It starts from 1, which leaves 0 for no data.
    rgb: NDArray[np.uint8]
    #: What red, green and blue show, such as ``0.97 nir - 0.24 red``.
    channels: list[str]


def composite_named(snapshot: Snapshot, show: str | None) -> Composite | None:
    """The composite that ``show`` asks for, if it does. A property of that name comes first."""
    name, _, scheme = (show or "").partition(":")
    if name != NAME or show in snapshot.graph.schema("Region").names:
        return None
    bands = snapshot.bands
    if len(bands) < FEWEST_BANDS:
        raise InputError(
            f"The minimum-entropy composite needs three bands, and this scene has {len(bands)}."
        )
    points = Space(bands, {}).read(snapshot)
    axes = composite_axes(points, _within_classes(snapshot, points, scheme))
    area = column(snapshot, "area_m2")
    rgb = np.column_stack([stretched(values, area) for values in (points @ axes).T])
    return Composite(rgb, [_formula(axis, bands) for axis in axes.T])


def composite_axes(points: Floats, within: Floats) -> Floats:
    """(band, 3): the axes of three contiguous pairs, the longest waves first.

    Three bands have two such pairs, so the outer pair is added. Of more than four bands, the
    pairs are those that together part the classes best: with the least Wilks' lambda.
    """
    count = len(within)
    pairs = [(0, 1), (0, 2), (1, 2)] if count == 3 else list(pairwise(range(count)))
    axes = minimum_entropy_transform(within, pairs[::-1])
    if len(pairs) == 3:
        return axes
    whole = Signature.of(points).covariance

    def wilks(three: Floats) -> float:
        inner, outer = (np.linalg.slogdet(three.T @ c @ three)[1] for c in (within, whole))
        return float(inner - outer)

    return min((axes[:, three] for three in combinations(range(len(pairs)), 3)), key=wilks)


def stretched(values: Floats, area: Floats) -> NDArray[np.uint8]:
    """From 1 to 255, with a fiftieth of the area clipped at each end."""
    order = np.argsort(values, kind="stable")
    below = area[order].cumsum() / area.sum()
    low, high = values[order[np.searchsorted(below, [_CLIPPED, 1 - _CLIPPED])]]
    if low == high:
        low, high = values.min(), values.max()
    if low == high:
        return np.full(len(values), 128, np.uint8)
    return np.asarray(np.rint(1 + 254 * ((values - low) / (high - low)).clip(0, 1)), np.uint8)


def _within_classes(snapshot: Snapshot, points: Floats, scheme: str) -> Floats:
    """The pooled covariance of the known classes; with none, the scene's own."""
    found = []
    if scheme or "cover" in schemes_of(snapshot.graph):
        classes = Classes.read(snapshot, scheme or "cover")
        labels = classes.codes.copy()
        labels[classes.rows(UNKNOWN)] = REJECTED
        found = [own for own in signatures_of(points, labels) if own.count > 1]
    return pooled_covariance(found or [Signature.of(points)])


def _formula(axis: Floats, bands: tuple[str, ...]) -> str:
    terms = [f"{axis[at]:.2f} {bands[at]}" for at in np.flatnonzero(axis)[::-1]]
    return " + ".join(terms).replace("+ -", "- ")
