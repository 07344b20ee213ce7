"""A class as a normal distribution, and the maximum-likelihood rule over several."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtri, softmax

from obia.grid import Floats

Indices = NDArray[np.intp]

#: The label of a point that belongs to no class.
REJECTED = -1

#: The chance that a member of a normal class lies as far out as what is called a gross outlier.
GROSS_OUTLIER = 1e-5

# Added to every variance, in normalised units, so that a flat class still has an inverse.
_RIDGE = 1e-6
_CHUNK = 65_536


@dataclass(frozen=True)
class Signature:
    """The mean (feature,) and covariance (feature, feature) of ``count`` regions."""

    mean: Floats
    covariance: Floats
    count: float

    @classmethod
    def of(cls, points: Floats, weights: Floats | None = None) -> Signature:
        """The unbiased estimate from normalised (point, feature) rows.

        With weights, ``count`` is the effective number of points, (sum w)^2 / sum w^2.
        """
        shares = np.ones(len(points)) if weights is None else weights
        shares = shares / shares.sum()
        count = float(len(points) if weights is None else 1 / (shares @ shares))
        mean = shares @ points
        apart = points - mean
        covariance = (apart.T * shares) @ apart * count / max(count - 1, 1e-3)
        return cls(mean, covariance + _RIDGE * np.eye(len(mean)), count)

    @classmethod
    def without_outliers(cls, points: Floats) -> Signature:
        """The estimate from the points that are not gross outliers by that same estimate."""
        limit = chdtri(points.shape[1], GROSS_OUTLIER)
        signature = cls.of(points)
        for _ in range(10):
            inside = signature.mahalanobis(points) <= limit
            if inside.sum() == signature.count:
                break
            signature = cls.of(points[inside])
        return signature

    @property
    def log_determinant(self) -> float:
        return float(np.linalg.slogdet(self.covariance)[1])

    def mahalanobis(self, points: Floats) -> Floats:
        """The squared Mahalanobis distance of each row from the mean."""
        whitened = (points - self.mean) @ np.linalg.inv(np.linalg.cholesky(self.covariance)).T
        return np.einsum("ij,ij->i", whitened, whitened)

    def shrunk(self, prior: Floats, strength: float) -> Signature:
        """As if ``strength`` more regions had shown the covariance ``prior``."""
        own = self.count - 1
        covariance = (own * self.covariance + strength * prior) / (own + strength)
        return Signature(self.mean, covariance, self.count)

    def rescaled(self, scale: Floats, shift: Floats) -> Signature:
        """The signature of ``points * scale + shift``."""
        covariance = self.covariance * np.outer(scale, scale)
        return Signature(self.mean * scale + shift, covariance, self.count)


class Decision(NamedTuple):
    """For each point: its class, that class's probability, and the distance from its mean."""

    labels: Indices
    probability: Floats
    mahalanobis: Floats


def maximum_likelihood(points: Floats, signatures: Sequence[Signature]) -> Decision:
    """Give each point its likeliest class, all classes being equally likely beforehand."""
    sizes = np.array([signature.log_determinant for signature in signatures])
    parts = []
    for start in range(0, len(points), _CHUNK):
        chunk = points[start : start + _CHUNK]
        distances = np.column_stack([signature.mahalanobis(chunk) for signature in signatures])
        probabilities = softmax(-(distances + sizes) / 2, axis=1)
        best = np.arange(len(chunk)), probabilities.argmax(axis=1)
        parts.append((best[1], probabilities[best], distances[best]))
    return Decision(*map(np.concatenate, zip(*parts, strict=True)))


def beyond(mahalanobis: Floats, features: int, level: float) -> NDArray[np.bool_]:
    """Which squared distances exceed the point of chi-squared that leaves ``level`` above it."""
    return mahalanobis > chdtri(features, level)


def pooled_covariance(signatures: Sequence[Signature]) -> Floats:
    """The covariance within classes, each weighted by its degrees of freedom."""
    freedom = [max(signature.count - 1, 1e-9) for signature in signatures]
    return np.average([signature.covariance for signature in signatures], axis=0, weights=freedom)


def signatures_of(points: Floats, labels: Indices) -> list[Signature]:
    """The signature of each label that occurs, in ascending order, without the rejected."""
    return [Signature.of(points[labels == label]) for label in np.unique(labels[labels >= 0])]
