import numpy as np
from numpy.typing import NDArray

def box_means(
    ids: NDArray[np.uint32],
    values: NDArray[np.float64],
    rows: NDArray[np.int32],
    cols: NDArray[np.int32],
    down: int,
    across: int,
) -> NDArray[np.float64]:
    """The mean of ``values[id]``, leaving out NaN, within so many cells of each centre."""

def distances(marked: NDArray[np.uint8], row_m: float, col_m: float) -> NDArray[np.float64]:
    """The straight distance from each cell to the nearest marked one; infinite if there is none."""
