"""Zandonella's test of training sets: do they differ, and do they represent the scene?"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray
from scipy.cluster.hierarchy import linkage

from obia.clustering.separability import pairwise, swain_fu
from obia.clustering.signatures import (
    Floats,
    Signature,
    beyond,
    maximum_likelihood,
    pooled_covariance,
)

#: Under this Swain-Fu distance two classes overlap by more than half.
DISTINCT = 0.5
#: The samples represent the scene if they correlate with it this well, and cover this much of it.
CORRELATED = 0.95
COVERED = 0.9

_UNLIKE = 0.001


@dataclass(frozen=True)
class Judgement:
    #: Between classes, as (class, class).
    swain_fu: Floats
    #: Between the classes, then all samples together, then the scene; None with under 3 features.
    correlation: Floats | None
    #: The regions that are unlike every class, and the share of the area that is like one.
    unlike: NDArray[np.bool_]
    covered: float

    @property
    def distinct(self) -> bool:
        return not (self.swain_fu < DISTINCT).any()

    @property
    def representative(self) -> bool:
        alike = self.correlation is None or self.correlation[-1, -2] >= CORRELATED
        return bool(alike and self.covered >= COVERED)


def judge(
    points: Floats, area: Floats, signatures: Sequence[Signature], centre: Floats, spread: Floats
) -> Judgement:
    """Judge signatures against a scene's ``points``, normalised from ``centre`` and ``spread``.

    The paper's verdict rests on correlation alone, which cannot see brightness and passes a
    scene with a whole class missing. So distinctness is read from the Swain-Fu distance, and the
    samples must also cover the scene: a region is covered inside some class's 99.9% ellipsoid.
    """
    unlike = np.ones(len(points), bool)
    for signature in signatures:
        unlike &= beyond(signature.mahalanobis(points), points.shape[1], _UNLIKE)
    correlation = None
    if points.shape[1] >= 3:
        measured = [signature.rescaled(spread, centre) for signature in signatures]
        means = np.array([signature.mean for signature in measured])
        # How many polygons were drawn of a class says nothing, so it counts by its mapped area.
        shares = np.bincount(maximum_likelihood(points, signatures).labels, area, len(means))
        scene = area @ points / area.sum() * spread + centre
        spectra = np.vstack([means, shares @ means / shares.sum(), scene])
        with np.errstate(invalid="ignore", divide="ignore"):
            vectors = spectra @ minimum_entropy_transform(pooled_covariance(measured))
            correlation = np.nan_to_num(np.asarray(np.corrcoef(vectors)))
    covered = float(area[~unlike].sum() / area.sum())
    return Judgement(pairwise(swain_fu, signatures), correlation, unlike, covered)


def minimum_entropy_transform(covariance: Floats, pairs: Sequence[tuple[int, int]] = ()) -> Floats:
    """A (band, pair) matrix that projects each pair of bands on its axis of least variance.

    The paper speaks of contiguous pairs yet has six components for four bands, so by default
    all pairs are used. Each axis points towards the later band.
    """
    pairs = pairs or list(combinations(range(len(covariance)), 2))
    transform = np.zeros((len(covariance), len(pairs)))
    for index, pair in enumerate(map(list, pairs)):
        axis = np.linalg.eigh(covariance[np.ix_(pair, pair)])[1][:, 0]
        transform[pair, index] = -axis if axis[1] < 0 else axis
    return transform


def correlation_tree(correlation: Floats) -> Floats:
    """Johnson's clustering as a SciPy linkage: the most correlated join first, at 1 - r."""
    apart = np.maximum(1 - correlation[np.triu_indices(len(correlation), 1)], 0)
    return linkage(apart, "single")
