import numpy as np
from numpy.typing import ArrayLike, NDArray

def covered(
    ids: NDArray[np.uint32],
    weights: NDArray[np.float64],
    points: ArrayLike,
    rings: ArrayLike,
    polygons: ArrayLike,
) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.float64]]: ...
