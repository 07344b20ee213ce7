from typing import Any

import numpy as np
from numpy.typing import NDArray

def root_contrast(
    values: NDArray[np.uint16 | np.floating[Any]],
    valid: NDArray[np.uint8],
    dark: NDArray[np.float64],
    spread: float,
    knee: float,
    gain: float,
) -> NDArray[np.float32]: ...
def nearest_links(
    values: NDArray[np.float32], valid: NDArray[np.uint8], top: int, left: int, limit: float
) -> NDArray[np.uint8]: ...
def components(links: NDArray[np.uint8], valid: NDArray[np.uint8]) -> NDArray[np.int32]: ...
def first_pixels(labels: NDArray[np.int32], count: int) -> NDArray[np.int64]: ...
