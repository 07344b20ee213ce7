"""The scene that ``open_scene`` returns."""

import copy
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from obia.grid import Grid, Window
from obia.reading.missing import Fill
from obia.reading.quality import decode_quality
from obia.reading.scaling import Scaling
from obia.reading.scene import CLEAR, Block, SceneLayer
from obia.reading.stack import Stack, Stored
from obia.reading.stamps import stamp_of


@dataclass(frozen=True)
class Flagging:
    """How missing and flagged pixels are told in stored values."""

    fill: Fill
    #: One of ``quality.SCHEMES``, where there is a quality band.
    scheme: str | None

    def apply(self, stored: Stored) -> tuple[NDArray[np.bool_], NDArray[np.uint8] | None]:
        valid = stored.valid & ~self.fill.find(stored.values)
        if self.scheme is None or stored.codes is None:
            return valid, None
        flags, fill = decode_quality(stored.codes, self.scheme)
        valid &= ~fill
        flags[~valid] = CLEAR
        return valid, flags


@dataclass(frozen=True, eq=False)
class Image:
    """A :class:`obia.reading.scene.Scene`. Any number of threads may read it at once."""

    name: str
    bands: tuple[str, ...]
    stack: Stack
    flagging: Flagging
    scaling: Scaling
    layers: Mapping[str, SceneLayer]
    description: dict[str, Any]

    @property
    def grid(self) -> Grid:
        return self.stack.grid

    def read(self, window: Window) -> Block:
        return self._block(self.stack.read(window))

    def sample(self) -> Block:
        return self._block(self.stack.sample)

    def stamp(self) -> str:
        stack, outline = self.stack, self.stack.area.outline
        layers = [*stack.bands, *stack.alphas, *filter(None, [stack.quality])]
        return stamp_of(layers, self.description, self.flagging, outline and outline.wkb)

    def describe(self) -> dict[str, Any]:
        return copy.deepcopy(self.description)

    def _block(self, stored: Stored) -> Block:
        valid, flags = self.flagging.apply(stored)
        return Block(self.scaling.apply(stored.values, valid), valid, flags)
