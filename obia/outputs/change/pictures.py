"""``preview.tif`` and ``preview_before.tif``: both dates, drawn so that they can be compared."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from obia.grid import Window
from obia.outputs.preview import Stretch
from obia.reading.pairs.matching import Pair

# Below this rank correlation, the dates are of very different seasons or skies.
_LEAST_AGREEMENT = 0.45
_MOST_PIXELS = 50_000


@dataclass(frozen=True)
class PairStretch:
    """The earlier date is matched to the later, and takes the later's stretch.

    If the dates hardly agree, that would paint a summer wood in the browns of November. The earlier
    is then drawn as it would be alone.
    """

    pair: Pair
    later: Stretch
    earlier: Stretch | None

    @classmethod
    def fit(cls, pair: Pair) -> "PairStretch":
        later = Stretch.fit(pair.dates.after)
        alike = _agreement(pair, later.bands) >= _LEAST_AGREEMENT
        return cls(pair, later, None if alike else Stretch.fit(pair.dates.before))

    def __call__(self, window: Window) -> NDArray[np.uint8]:
        """The earlier date's three planes, and then the later's."""
        before, after = self.pair.dates.read(window)
        if self.earlier:
            return np.vstack([self.earlier.paint(before), self.later.paint(after)])
        return np.vstack([self.later.paint(self.pair.matched(before)), self.later.paint(after)])


def _agreement(pair: Pair, bands: list[int]) -> float:
    """The dates' mean rank correlation in these bands, which a bright cloud does not sway."""
    ranks = []
    for sample in (pair.dates.before.sample(), pair.dates.after.sample()):
        pixels = sample.values[bands][:, sample.valid]
        pixels = pixels[:, :: pixels.shape[1] // _MOST_PIXELS + 1]
        ranks.append(pixels.argsort(kind="stable").argsort().astype(float))
    count = ranks[0].shape[1]
    return 1 - 6 * float(np.mean((ranks[0] - ranks[1]) ** 2)) / (count**2 - 1) if count > 1 else 1
