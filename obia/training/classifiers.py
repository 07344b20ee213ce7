"""Signatures from a few samples, and the two classifiers that need nothing more."""

from collections.abc import Sequence

import numpy as np
from scipy.special import softmax

from obia.clustering.signatures import Floats, Signature, pooled_covariance
from obia.clustering.space import fitting_rows
from obia.clustering.zandonella import assign, corrected_distance, has_converged
from obia.training.samples import Samples

# Before any sample is seen, a class is taken to have this share of the scene's covariance.
_SHARE_OF_SCENE = 0.1
_SHARE_UNCORRELATED = 0.005
_ITERATIONS = 30


def learn_signatures(points: Floats, samples: Samples) -> list[Signature]:
    """Each class's signature in the normalised (region, feature) ``points``.

    A few regions cannot show a covariance. So each class's is drawn towards that of all classes,
    and that towards a share of the scene's, as if by as many extra regions as there are features.
    """
    features = points.shape[1]
    members = (samples.of_class(label) for label in range(len(samples.names)))
    own = [Signature.of(points[rows], weights) for rows, weights in members]
    scene = Signature.of(points[fitting_rows(len(points), 0)]).covariance
    vague = _SHARE_OF_SCENE * scene + _SHARE_UNCORRELATED * np.eye(features)
    freedom = sum(signature.count - 1 for signature in own)
    common = (freedom * pooled_covariance(own) + features * vague) / (freedom + features)
    return [signature.shrunk(common, features) for signature in own]


def likelihoods(points: Floats, signatures: Sequence[Signature]) -> Floats:
    """The probability (point, class) of each class, all being equally likely beforehand."""
    costs = [signature.mahalanobis(points) + signature.log_determinant for signature in signatures]
    return softmax(-np.column_stack(costs) / 2, axis=1)


def settle_seeds(points: Floats, seeds: Sequence[Signature], seed: int) -> list[Signature]:
    """Zandonella's K-means with the Mahalanobis distance, started from the samples' signatures.

    Unlike the paper's, each class stays halfway between its samples and its cluster: a rare
    class would otherwise drift into the nearest common one and keep its name.
    """
    sample, signatures = points[fitting_rows(len(points), seed)], list(seeds)
    for _ in range(_ITERATIONS):
        labels = assign(sample, signatures, "mahalanobis")
        before = signatures
        signatures = [_halfway(start, sample[labels == k]) for k, start in enumerate(seeds)]
        if has_converged(before, signatures):
            break
    return signatures


def closeness(
    points: Floats, signatures: Sequence[Signature], distance: str = "mahalanobis"
) -> Floats:
    """Fuzzy memberships (point, class): shares of the inverse corrected distance."""
    distances = [corrected_distance(points, signature, distance) for signature in signatures]
    inverse = 1 / (np.column_stack(distances) + 1e-12)
    return inverse / inverse.sum(axis=1, keepdims=True)


def _halfway(start: Signature, members: Floats) -> Signature:
    if len(members) < 2:
        return start
    found = Signature.of(members)
    mean, covariance = (start.mean + found.mean) / 2, (start.covariance + found.covariance) / 2
    return Signature(mean, covariance, found.count)
