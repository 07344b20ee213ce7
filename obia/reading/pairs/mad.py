"""Which ground did not change between two dates, and how far the rest is from it.

Two distances are combined. Nielsen's multivariate alteration (MAD) is blind to any mixing of a
date's bands, and sees a slight change of colour. The plain difference of the matched bands keeps
it from making much of a slight one. His reweighting closes in on the most uniform cover, and then
calls the others changed, so a fixed share of the ground is kept instead.
"""

from typing import NamedTuple

import numpy as np

from obia.grid import Floats

_ROUNDS = 12
_MOST_SAMPLES = 20_000
# The fit starts from the ground that looks most alike. It grows to the larger share, but takes in
# nothing that is so many times as far off as what it holds: most of a scene may have changed.
_CORE, _KEPT, _APART = 0.12, 0.75, 2.2
# In reflectance: a sensor's noise, the least difference that counts as usual, and the least spread
# from which a gain can be told. Without them, dates that nearly agree would be full of change.
_NOISE, _LEAST_USUAL, _LEAST_SPREAD = 0.002, 0.008, 0.01
_LEAST_USUAL_MAD, _DARK = 0.7, 0.05


class Unchanged(NamedTuple):
    """How unchanged ground's spectra relate. ``both`` is (earlier then later bands, sample)."""

    centre: Floats
    #: The MAD variates are ``axes @ (both - centre)``.
    axes: Floats
    #: Each band's spread on the later date over that on the earlier, and their correlation.
    gain: Floats
    agreement: Floats
    #: The two distances of ordinary ground.
    usual: tuple[float, float] = (1.0, 1.0)

    def distances(self, both: Floats) -> tuple[Floats, Floats]:
        root = np.sqrt(self.gain)
        plain = np.hstack([-np.diag(root), np.diag(1 / root)])
        moved = both - self.centre[:, None]
        mad, difference = (np.sqrt(np.mean((a @ moved) ** 2, axis=0)) for a in (self.axes, plain))
        return mad, difference

    def score(self, both: Floats) -> Floats:
        """About 1 for ordinary unchanged ground, or less if the dates nearly agree."""
        mad, difference = self.distances(both)
        return np.sqrt(mad * difference / (self.usual[0] * self.usual[1]))


def fit_unchanged(both: Floats, weights: Floats) -> Unchanged:
    step = len(weights) // _MOST_SAMPLES + 1
    both, weights = both[:, ::step], weights[::step]
    before, after = np.split(both, 2)
    score = np.sqrt(np.mean((after - before) ** 2, axis=0)) / (np.abs(both).mean(axis=0) + _DARK)
    kept = score <= _quantile(score, weights, _CORE)
    for _ in range(_ROUNDS):
        own, share = both[:, kept], weights[kept] / weights[kept].sum()
        fit = _fitted(own, share)
        # If the larger share is kept, this is the median of all the ground.
        mad, difference = (_quantile(one, share, 0.5 / _KEPT) for one in fit.distances(own))
        fit = fit._replace(usual=(max(mad, _LEAST_USUAL_MAD), max(difference, _LEAST_USUAL)))
        score = fit.score(both)
        within = max(_APART * _quantile(score[kept], share, 0.5), _quantile(score, weights, _CORE))
        kept = score <= min(within, _quantile(score, weights, _KEPT))
    return fit


def _quantile(values: Floats, weights: Floats, share: float) -> float:
    return float(np.quantile(values, share, weights=weights, method="inverted_cdf"))


def _fitted(both: Floats, share: Floats) -> Unchanged:
    centre, count = both @ share, len(both) // 2
    moved, early, late = both - centre[:, None], slice(count), slice(count, None)
    spread = (moved * share) @ moved.T + _NOISE**2 * np.eye(len(both))
    first, second = (np.linalg.inv(np.linalg.cholesky(spread[own, own])) for own in (early, late))
    left, canonical, right = np.linalg.svd(first @ spread[early, late] @ second.T)
    axes = np.hstack([left.T @ first, -right @ second])
    axes /= np.sqrt(np.maximum(2 * (1 - canonical), 1e-12))[:, None]
    before, after = np.split(np.diag(spread), 2)
    agreement = np.diag(spread[early, late]) / np.sqrt(before * after)
    # Where the dates agree well, a small spread shows the gain as surely as a large one.
    least = _LEAST_SPREAD**2 * (1 - agreement**2)
    return Unchanged(centre, axes, np.sqrt((after + least) / (before + least)), agreement)
