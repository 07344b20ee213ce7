"""Zandonella's improved K-means (section 3 of his paper)."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree
from scipy.special import chdtrc

from obia.clustering.kmeans import kmeans, least_members, without_gaps
from obia.clustering.separability import hotelling, pairwise, swain_fu
from obia.clustering.signatures import Floats, Indices, Signature, pooled_covariance, signatures_of
from obia.clustering.space import fitting_rows

DISTANCES = ("euclidean", "mahalanobis", "weighted")
FUSIONS = ("swain-fu", "hotelling", "none")
STARTING_CLUSTERS = 8
FIGURES = ("started", "iterations", "fused", "tiny", "scattered", "converged")

_SIGNIFICANCE = 0.05
_ITERATIONS = 50
_EXPECTED_IN_A_CELL = 5
_LEAST_AREA = 0.005

#: The starting classes that a class is made of, by their positions.
Origin = tuple[int, ...]


class Change(NamedTuple):
    """Two classes that were fused, or one that was removed."""

    kind: Literal["fused", "tiny", "scattered"]
    classes: tuple[Origin, ...]
    #: The Swain-Fu distance or Hotelling's p-value; the count of regions; the chance of scatter.
    figure: float


@dataclass
class History:
    """What became of the starting classes."""

    started: int
    #: The classes that are left, and where each came from.
    signatures: list[Signature]
    origins: list[Origin]
    changes: list[Change] = field(default_factory=list)
    iterations: int = 0
    converged: bool = False

    @property
    def fused(self) -> int:
        return sum(change.kind == "fused" for change in self.changes)

    @property
    def tiny(self) -> int:
        return sum(change.kind == "tiny" for change in self.changes)

    @property
    def scattered(self) -> int:
        return sum(change.kind == "scattered" for change in self.changes)

    def figures(self) -> list[int]:
        """One for each of ``FIGURES``."""
        return [getattr(self, name) for name in FIGURES]

    def remove(self, label: int, kind: Literal["tiny", "scattered"], figure: float) -> None:
        self.changes.append(Change(kind, (self.origins.pop(label),), figure))
        del self.signatures[label]

    def fuse(self, first: int, second: int, figure: float) -> None:
        """The later class joins the earlier, whose signature must then be measured again."""
        pair = self.origins[first], self.origins[second]
        self.changes.append(Change("fused", pair, figure))
        self.origins[first] = tuple(sorted(pair[0] + pair[1]))
        del self.origins[second], self.signatures[second]


def zandonella(
    points: Floats,
    pixels: Floats | None = None,
    places: Floats | None = None,
    *,
    start: Sequence[Signature] = (),
    clusters: int = STARTING_CLUSTERS,
    distance: str = "euclidean",
    fusion: str = "swain-fu",
    fuse_below: float | None = None,
    seed: int = 0,
) -> tuple[Indices, History]:
    """Cluster normalised (point, feature) rows, from the classes ``start`` or from plain K-means.

    With ``places`` (point, 2), clusters that are scattered at random are removed.
    Clusters are fused or removed one at a time, once the centres have stopped moving.

    A class of ``start`` may be a few vast regions, as a sea is. It is kept if it has its share of
    the ``pixels``, and borrows from its starting covariance what so few cannot show.
    """
    rows = fitting_rows(len(points), seed, pixels)
    sample, features = points[rows], points.shape[1]
    order = None if places is None else KDTree(places[rows], leafsize=1).indices
    limit = fusing_distance(features) if fuse_below is None else fuse_below
    first = list(start) or signatures_of(sample, kmeans(sample, clusters, seed=seed))
    history = History(len(first), first, [(label,) for label in range(len(first))])

    def measured(labels: Indices) -> list[Signature]:
        found = signatures_of(sample, labels)
        if not start:
            return found
        priors = (pooled_covariance([start[k] for k in origin]) for origin in history.origins)
        return [own.shrunk(prior, features) for own, prior in zip(found, priors, strict=True)]

    while True:
        for _ in range(_ITERATIONS):
            history.iterations += 1
            labels = assign(sample, history.signatures, distance)
            empty = np.flatnonzero(np.bincount(labels, minlength=len(history.origins)) == 0)
            for gone in empty[::-1]:
                history.remove(gone, "tiny", 0)
            labels = without_gaps(labels)
            before, history.signatures = history.signatures, measured(labels)
            history.converged = not len(empty) and has_converged(before, history.signatures)
            if history.converged:
                break
        sizes = np.bincount(labels)
        if len(sizes) == 1:
            break
        few = sizes < least_members(sample)
        vast = np.zeros(len(sizes), bool)
        if start and pixels is not None:
            vast = few & (np.bincount(labels, pixels[rows]) >= _LEAST_AREA * pixels[rows].sum())
        if (few & ~vast).any():
            smallest = int(np.where(vast, np.inf, sizes).argmin())
            history.remove(smallest, "tiny", int(sizes[smallest]))
        elif pair := _similar_pair(history, start, fusion, limit):
            history.fuse(*pair)
            history.signatures = measured(np.where(labels == pair[1], pair[0], labels))
        elif order is not None and (worst := _most_scattered(labels[order], vast)):
            history.remove(worst[0], "scattered", worst[1])
        else:
            break
    return without_gaps(assign(points, history.signatures, distance)), history


def fusing_distance(features: int) -> float:
    """A little over the Swain-Fu distance between the two halves of one normal class."""
    return float(1.55 / np.sqrt(features + 2))


def corrected_distance(points: Floats, signature: Signature, distance: str) -> Floats:
    """D * f(phi / D): the quadratic form D, eased for a class with a large diameter phi.

    The paper says only that f is bounded and decreasing; here f(r) = (1 + 1 / (1 + r)) / 2.
    Each class's weights are scaled to a determinant of 1, or the widest class would swallow the
    rest, and phi, twice the summed variances, is measured with the same weights.
    """
    covariance = signature.covariance
    form = {
        "euclidean": np.eye(len(covariance)),
        "weighted": np.diag(np.diag(covariance)),
        "mahalanobis": covariance,
    }[distance]
    form = form / np.exp(np.linalg.slogdet(form)[1] / len(form))
    plain = Signature(signature.mean, form, signature.count).mahalanobis(points)
    diameter = 2 * np.trace(np.linalg.solve(form, covariance))
    return plain * (1 + plain / (plain + diameter)) / 2


def assign(points: Floats, signatures: Sequence[Signature], distance: str) -> Indices:
    labels, least = np.zeros(len(points), np.intp), np.full(len(points), np.inf)
    for label, signature in enumerate(signatures):
        distances = corrected_distance(points, signature, distance)
        labels[distances < least] = label
        least = np.minimum(least, distances)
    return labels


def has_converged(before: Sequence[Signature], after: Sequence[Signature]) -> bool:
    """The chi-squared test that the centres have not moved.

    The paper divides each squared shift by the mean, which suits counts only. Here it is divided
    by the mean's sampling variance, so that the units do not matter.
    """
    statistic = sum(
        new.count * ((old.mean - new.mean) ** 2 / np.diag(new.covariance)).sum()
        for old, new in zip(before, after, strict=True)
    )
    freedom = max(len(after) * len(after[0].mean) - 1, 1)
    return bool(chdtrc(freedom, statistic) > _SIGNIFICANCE)


def chance_of_scatter(member: Floats) -> float:
    """The p-value that a cluster lies at random among regions listed neighbour by neighbour.

    The list is cut into equal cells. Random counts have a variance equal to their mean (less the
    binomial correction), and gathered ones a larger. The paper applies this Poisson test to band
    means, where the result depends on their units.
    """
    share = member.mean()
    size = int(np.ceil(_EXPECTED_IN_A_CELL / min(share, 1 - share)))
    cells = len(member) // size
    if cells < 2:
        return 1.0
    counts = member[: cells * size].reshape(cells, size).sum(axis=1)
    dispersion = ((counts - counts.mean()) ** 2).sum() / (size * share * (1 - share))
    return float(chdtrc(cells - 1, dispersion))


def _most_scattered(labels: Indices, spared: NDArray[np.bool_]) -> tuple[int, float] | None:
    """The class likeliest to lie at random among those not ``spared``, and that chance."""
    labels = labels[~spared[labels]]
    tested, sizes = np.unique(labels, return_counts=True)
    if len(tested) < 2:
        return None
    if len(tested) == 2:  # Each has the other's pattern, so it is the smaller that is scattered.
        tested = tested[[sizes.argmin()]]
    chances = [chance_of_scatter((labels == label).astype(float)) for label in tested]
    worst = int(np.argmax(chances))
    return (int(tested[worst]), chances[worst]) if chances[worst] > _SIGNIFICANCE else None


def _similar_pair(
    history: History, start: Sequence[Signature], fusion: str, fuse_below: float
) -> tuple[int, int, float] | None:
    """The two to fuse, the earlier first, and the figure that says so.

    K-means cuts any continuum into neighbours that overlap. So classes of ``start`` count as no
    closer, by Swain-Fu, than the farthest two of their training sets.
    """
    signatures, origins = history.signatures, history.origins
    if fusion == "none":
        return None
    if fusion == "hotelling":
        figures = pairwise(lambda a, b: hotelling(a, b)[1], signatures)
        margin = _SIGNIFICANCE - figures
    else:
        figures = pairwise(swain_fu, signatures)
        if start:
            sampled = pairwise(swain_fu, start)
            farthest = [[sampled[np.ix_(a, b)].max() for b in origins] for a in origins]
            figures = np.maximum(figures, farthest)
        margin = figures - fuse_below
    pair = divmod(int(np.nanargmin(margin)), len(margin))
    return (*pair, float(figures[pair])) if margin[pair] < 0 else None
