"""The statistics that turn an estimate rule's rows into a scene's own thresholds."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from obia.grid import Floats

_BINS = 256


class Mode(NamedTuple):
    """One Gaussian component of a histogram."""

    mean: float
    deviation: float
    share: float


def quantile(values: Floats, weights: Floats, fraction: float) -> float:
    """The least value at or below which ``fraction`` of the weight lies."""
    if not 0 <= fraction <= 1:
        raise ValueError(f"give a quantile from 0 to 1, not {fraction:g}")
    if (values[1:] < values[:-1]).any():
        order = np.argsort(values)
        values, weights = values[order], weights[order]
    shares = np.cumsum(weights, dtype=float)
    return float(values[np.searchsorted(shares / shares[-1], fraction)])


def mean(values: Floats, weights: Floats) -> float:
    return float(np.average(values, weights=weights))


def otsu(values: Floats, weights: Floats) -> float:
    """The threshold with the greatest variance between its two sides (Otsu, 1979)."""
    if values[0] == values[-1]:
        return float(values[0])
    counts, edges = np.histogram(values, _BINS, weights=weights)
    centres = (edges[:-1] + edges[1:]) / 2
    below = np.cumsum(counts)[:-1]
    moment = np.cumsum(counts * centres)
    gap = moment[-1] * below - moment[:-1] * counts.sum()
    return float(edges[1 + np.argmax(gap**2 / (below * (counts.sum() - below)))])


def valley(values: Floats, weights: Floats, look_ahead: float = 20.0) -> float:
    """Nagao and Matsuyama's valley, on a histogram with bins one unit wide.

    Walking up from the peak, it is the first bin no fuller than each of the next ``look_ahead``.
    """
    start = np.floor(values[0])
    counts = np.bincount(np.minimum(values - start, 2**20).astype(np.intp), weights)
    ahead = max(int(look_ahead), 1)
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(counts, (0, ahead + 1)), ahead + 1)
    peak = int(counts.argmax())
    return float(start + peak + np.argmax(windows[peak:, 0] <= windows[peak:, 1:].min(axis=1)))


def gaussian_modes(values: Floats, weights: Floats, most: int = 3) -> list[Mode]:
    """Decompose a histogram into a sum of Gaussians, darkest first.

    As in Carlotto's scale-space method, the histogram is blurred until at most ``most`` peaks
    are left, and they start the fit. The fit is expectation-maximisation, which is our choice.
    """
    low, high = quantile(values, weights, 0.002), quantile(values, weights, 0.998)
    if low == high:
        return [Mode(low, 0.0, 1.0)]
    margin = (high - low) / 8
    counts, edges = np.histogram(values, _BINS, (low - margin, high + margin), weights=weights)
    counts = counts / counts.sum()
    x, width = (edges[:-1] + edges[1:]) / 2, edges[1] - edges[0]
    for blur in 6.0 * 1.25 ** np.arange(20):
        smooth = np.exp(-0.5 * ((x[:, None] - x) / (blur * width)) ** 2) @ counts
        inner = smooth[1:-1]
        peak = (inner > smooth[:-2]) & (inner >= smooth[2:]) & (inner > 0.05 * smooth.max())
        if peak.sum() <= most:
            break
    means = x[1:-1][peak]
    sds = np.full(len(means), (high - low) / (2 * len(means)))
    shares = inner[peak] / inner[peak].sum()
    for _ in range(200):
        density = shares / sds * np.exp(-0.5 * ((x[:, None] - means) / sds) ** 2) + 1e-300
        mass = counts[:, None] * density / density.sum(axis=1, keepdims=True)
        shares = mass.sum(axis=0) + 1e-300
        means = x @ mass / shares
        sds = np.maximum(np.sqrt(((x[:, None] - means) ** 2 * mass).sum(axis=0) / shares), width)
    return sorted(Mode(*map(float, mode)) for mode in zip(means, sds, shares, strict=True))


def modes(values: Floats, weights: Floats, most: float = 3.0) -> dict[str, float]:
    """The count of Gaussian modes, and the darkest (``low``) and brightest (``high``) of them.

    ``low_limit`` and ``high_limit`` are where these give way to the mode beside them.
    """
    found = gaussian_modes(values, weights, max(int(most), 1))
    low, high = found[0], found[-1]
    return {
        "count": float(len(found)),
        **{f"low_{part}": value for part, value in low._asdict().items()},
        **{f"high_{part}": value for part, value in high._asdict().items()},
        "low_limit": _crossing(low, found[1]) if found[1:] else float(values[-1]),
        "high_limit": _crossing(found[-2], high) if found[1:] else float(values[0]),
    }


def _crossing(left: Mode, right: Mode) -> float:
    x = np.linspace(left.mean, right.mean, _BINS)
    a, b = (
        np.log(m.share / m.deviation) - 0.5 * ((x - m.mean) / m.deviation) ** 2
        for m in (left, right)
    )
    return float(x[np.argmin(np.abs(a - b))])


#: Each takes ascending values, their weights, and the numbers after its name in the header.
#: One that returns several numbers makes ``$NAME_part`` for each part.
METHODS: dict[str, Callable[..., float | dict[str, float]]] = {
    "quantile": quantile,
    "mean": mean,
    "otsu": otsu,
    "valley": valley,
    "modes": modes,
}


def estimate(
    method: str, values: Floats, weights: Floats, *arguments: float
) -> float | dict[str, float] | None:
    """Apply a method, whatever the order of the rows. None if no row has a value."""
    usable = np.isfinite(values) & (weights > 0)
    if not usable.any():
        return None
    order = np.flatnonzero(usable)[np.argsort(values[usable])]
    values, weights = values[order], weights[order]
    is_new = np.append([True], values[1:] != values[:-1])
    if weights.sum() < 2**53 and (weights == np.rint(weights)).all():  # Any order adds up alike.
        values, weights = values[is_new], np.add.reduceat(weights, np.flatnonzero(is_new))
    elif not is_new.all():
        ranks = np.unique(weights, return_inverse=True)[1]
        weights = weights[np.argsort(np.cumsum(is_new) * len(values) + ranks)]
    return METHODS[method](values, weights, *arguments)
