"""The confusion matrix, and the accuracies that are counted from it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from obia.grid import Floats

#: A class with fewer labels than this is left out of balanced accuracy.
LEAST_LABELS = 8


@dataclass(frozen=True)
class Confusion:
    """``counts[i, j]`` is how often the map has class ``i`` where the reference has ``j``.

    An accuracy that has nothing to count is NaN.
    """

    names: list[str]
    counts: NDArray[np.int64]

    @property
    def overall(self) -> float:
        return float(np.trace(self.counts) / self.counts.sum())

    @property
    def kappa(self) -> float:
        """Cohen's: the agreement beyond that of chance."""
        shares = self.counts / self.counts.sum()
        chance = shares.sum(axis=0) @ shares.sum(axis=1)
        return float(ratio(np.array(self.overall - chance), np.array(1 - chance)))

    @property
    def users(self) -> Floats:
        """Of what the map calls a class, the share that is."""
        return ratio(np.diag(self.counts), self.counts.sum(axis=1))

    @property
    def producers(self) -> Floats:
        """Of what truly is a class, the share that the map finds."""
        return ratio(np.diag(self.counts), self.counts.sum(axis=0))

    @property
    def scored(self) -> NDArray[np.bool_]:
        """The classes with enough labels, or all that have any if none has enough."""
        labels = self.counts.sum(axis=0)
        return labels >= (LEAST_LABELS if labels.max() >= LEAST_LABELS else 1)

    @property
    def balanced(self) -> float:
        """The mean producer's accuracy of the scored classes."""
        return float(self.producers[self.scored].mean())


def ratio(part: NDArray[np.number], whole: NDArray[np.number]) -> Floats:
    return part / np.where(whole > 0, whole, np.nan)
