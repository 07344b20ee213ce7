"""Measures of the provider's quality flags.

Tiles give planes of integers, which are summed over each region before any division.
"""

import numpy as np
from numpy.typing import NDArray

from obia.measures.tables import Columns, Planes
from obia.reading.scene import FLAGS


def ancillary_planes(flags: NDArray[np.uint8] | None) -> Planes:
    """For each flag, where a pixel has it."""
    if flags is None:
        return {}
    return {f"qa_{name}": (flags == code).astype(np.int32) for name, code in FLAGS.items()}


def ancillary_columns(sums: Columns, pixels: NDArray[np.int64]) -> Columns:
    return {name: sums[name] / pixels for name in sums if name.startswith("qa_")}
