from typing import Any

import numpy as np
from numpy.typing import NDArray

BARRED: float
NODE: np.dtype[np.void]
EDGE: np.dtype[np.void]

def words(records: NDArray[Any]) -> NDArray[np.int32]: ...

class RegionGraph:
    @staticmethod
    def of_labels(
        values: NDArray[np.float32], labels: NDArray[np.int32], top: int, left: int
    ) -> RegionGraph: ...
    @staticmethod
    def of_tables(
        means: NDArray[np.float32], nodes: NDArray[Any], edges: NDArray[Any]
    ) -> RegionGraph: ...
    def bar(self, a: NDArray[np.int32], b: NDArray[np.int32]) -> None: ...
    def tables(self) -> tuple[NDArray[np.float32], NDArray[Any], NDArray[Any]]: ...
    def __len__(self) -> int: ...
    def membership(self) -> NDArray[np.int32]: ...
    def merge(
        self,
        *,
        colour: float,
        shape: float,
        limit: float,
        trifle: float,
        dwarf: float,
        max_size: float,
    ) -> None: ...
    def absorb(self, min_size: float) -> None: ...
    def join(self, groups: NDArray[np.int32]) -> None: ...
