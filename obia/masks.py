"""Morphology of sparse masks, which ``benchmarks/measures.py`` times beside scikit-image's."""

import numpy as np
from numpy.typing import NDArray

from obia._native.linking import components

Mask = NDArray[np.bool_]


def grow(mask: Mask, pixels: int) -> Mask:
    """Dilate by a square."""
    grown = mask.copy()
    for view in (grown, grown.T):
        for _ in range(pixels):
            view[1:] |= view[:-1]
            view[:-1] |= view[1:]
    return grown


def pieces(mask: Mask, *, corners: bool) -> NDArray[np.int32]:
    """Number the connected pieces of a sparse mask from 1, within a border of one pixel."""
    padded = np.pad(mask, 1)
    at, width = np.flatnonzero(padded), padded.shape[1]
    number = np.zeros(padded.size, np.int32)
    number[at] = own = np.arange(1, len(at) + 1, dtype=np.int32)
    after = number[at + np.array([1, width, width - 1, width + 1][: 4 if corners else 2])[:, None]]
    linked = np.broadcast_to(own, after.shape)[after > 0], after[after > 0]
    number[at] = components(len(at) + 1, *linked)[1:]
    return number.reshape(padded.shape)
