import numpy as np
from numpy.typing import NDArray

STEPS: int

def add_steps(band: NDArray[np.float32], total: NDArray[np.int32]) -> None: ...
def add_up(
    runs: NDArray[np.uint32],
    starts: NDArray[np.int64],
    layers: NDArray[np.float32],
    top: int,
    left: int,
) -> tuple[NDArray[np.int64], NDArray[np.int64]]: ...
def add_planes(
    runs: NDArray[np.uint32],
    starts: NDArray[np.int64],
    planes: list[NDArray[np.int32]],
    top: int,
    left: int,
) -> NDArray[np.int64]: ...
