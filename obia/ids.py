"""Sets of whole numbers, by sorting. NumPy's own hash them, which is far slower on millions."""

import numpy as np
from numpy.typing import NDArray


def distinct(values: NDArray[np.int64]) -> NDArray[np.int64]:
    """As ``np.unique``."""
    ordered = np.sort(values, axis=None)
    return ordered[np.append([True], ordered[1:] != ordered[:-1])[: len(ordered)]]


def among(values: NDArray[np.int64], ascending: NDArray[np.int64]) -> NDArray[np.bool_]:
    """As ``np.isin``."""
    if not len(ascending):
        return np.zeros(values.shape, bool)
    return np.asarray(ascending.take(np.searchsorted(ascending, values), mode="clip") == values)
