"""What reading hands to the later stages."""

from collections.abc import Mapping
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from obia.grid import Grid, Window
from obia.spool import Spool

#: Codes of :attr:`Block.quality`.
CLEAR, CLOUD, SHADOW, SNOW = 0, 1, 2, 3
FLAGS = {"cloud": CLOUD, "shadow": SHADOW, "snow": SNOW}


class Block(NamedTuple):
    """The pixels of a window."""

    #: Reflectance as (band, row, column), in steps of 0.0001; 0 where not valid.
    values: NDArray[np.float32]
    valid: NDArray[np.bool_]
    #: The provider's quality flags, where the product has them.
    quality: NDArray[np.uint8] | None = None


class SceneLayer(Protocol):
    """Another raster, read onto the scene's grid."""

    def read(self, window: Window) -> NDArray[np.floating[Any]]:
        """NaN where it is unknown."""


class Scene(Protocol):
    """An opened image. It holds no pixels or open files, so it can be sent to a worker."""

    @property
    def name(self) -> str: ...

    @property
    def grid(self) -> Grid: ...

    @property
    def bands(self) -> tuple[str, ...]: ...

    @property
    def layers(self) -> Mapping[str, SceneLayer]: ...

    @property
    def spools(self) -> list[Spool]:
        """Through which its files are read, for a run to keep what they decode."""

    def read(self, window: Window) -> Block: ...

    def sample(self) -> Block:
        """A regular subsample of the whole scene, for estimates that hold for every tile."""

    def stamp(self) -> str:
        """Text that differs if any pixel may differ, so that no stale tile is used again."""

    def describe(self) -> dict[str, Any]:
        """What is read and how, as plain JSON."""
