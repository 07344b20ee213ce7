import numpy as np
from numpy.typing import NDArray

def ray_lengths(
    image: NDArray[np.float32],
    rows: NDArray[np.int64],
    cols: NDArray[np.int64],
    rays: NDArray[np.int64],
    limit: float,
    gap: int,
) -> NDArray[np.uint8]: ...
