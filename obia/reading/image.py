"""The scene that ``open_scene`` returns."""

import copy
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from obia.grid import Floats, Grid, Window, overlap
from obia.masks import Mask
from obia.reading.missing import Fill
from obia.reading.planes import Stored
from obia.reading.quality import decode_quality
from obia.reading.scaling import Scaling
from obia.reading.scene import CLEAR, Block, SceneLayer
from obia.reading.stack import Stack
from obia.reading.stamps import array_sums, stamp_of
from obia.reading.strays import find_strays
from obia.spool import Spool

Own = TypeVar("Own")

# Scaling is judged on at most this many pixels.
_JUDGED = 60_000


@dataclass(frozen=True, eq=False)
class Image:
    """A :class:`obia.reading.scene.Scene`. Any number of threads may read it at once."""

    name: str
    bands: tuple[str, ...]
    stack: Stack
    fill: Fill
    #: One for each part of the stack.
    scalings: tuple[Scaling, ...]
    layers: Mapping[str, SceneLayer]
    description: dict[str, Any]

    @property
    def grid(self) -> Grid:
        return self.stack.grid

    @property
    def spools(self) -> list[Spool]:
        return [self.stack.spool]

    def read(self, window: Window) -> Block:
        return self._block(self.stack.read(window))

    def sample(self) -> Block:
        return self._block(self.stack.sample)

    def stamp(self) -> str:
        stack, outline = self.stack, self.stack.area.outline
        reading = self.description, self.fill, self.scalings, stack.fringe, outline and outline.wkb
        return stamp_of(stack.layers, reading, array_sums(stack))

    def describe(self) -> dict[str, Any]:
        return copy.deepcopy(self.description)

    def _block(self, stored: Stored) -> Block:
        valid, flags = flagged(self.stack, self.fill, stored)
        values = None
        for scaling, here in _by_part(stored, self.scalings):
            if (saturated := scaling.saturated(stored.values)) is not None:
                valid &= ~(saturated & here)
            own = scaling.apply(stored.values, valid if here is np.True_ else valid & here)
            values = own if values is None else values + own
        assert values is not None
        if flags is not None:
            flags[~valid] = CLEAR
        return Block(values, valid, flags)


def flagged(stack: Stack, fill: Fill, stored: Stored) -> tuple[Mask, NDArray[np.uint8] | None]:
    """Which stored pixels are there, and the provider's flags on them."""
    valid = stored.valid & ~fill.find(stored.values)
    if stored.codes is None:
        return valid, None
    flags = np.zeros(valid.shape, np.uint8)
    for scheme, here in _by_part(stored, [part.scheme for part in stack.parts]):
        if scheme:
            own, missing = decode_quality(stored.codes, scheme)
            np.copyto(flags, own, where=here)
            valid &= ~(missing & here)
    return valid, flags


def judged_pixels(stack: Stack, fill: Fill, bands: Sequence[str], parts: Sequence[int]) -> Floats:
    """Stored values of some parts' ground, as (band, n): of the sample, or else the first found."""
    places = [stack.places[at] for at in parts]
    row, col = stack.area.window[:2]
    tiles = (
        stack.read(tile)
        for tile in stack.grid.tiles(2048)
        if any(overlap(tile._replace(row=tile.row + row, col=tile.col + col), x) for x in places)
    )
    for stored in chain([stack.sample], tiles):
        valid = flagged(stack, fill, stored)[0]
        if stored.parts is not None:
            valid &= np.isin(stored.parts, parts)
        if not valid.any():
            continue
        hazy = bands[0] in ("coastal", "blue", "green")
        at = np.flatnonzero(valid)
        at = at[np.linspace(0, len(at) - 1, min(len(at), _JUDGED)).astype(int)]
        at = at[~find_strays(stored.values, valid, hazy=hazy).ravel()[at]]
        return stored.values[:, *np.unravel_index(at, valid.shape)].astype(np.float64)
    return np.empty((len(bands), 0))


def _by_part(stored: Stored, owns: Sequence[Own]) -> Iterator[tuple[Own, Any]]:
    """Each different value among the parts' own, and the pixels that it holds for."""
    if stored.parts is None or len(set(owns)) == 1:
        yield owns[0], np.True_
        return
    present = np.flatnonzero(np.bincount(stored.parts.ravel())).tolist()
    for own in dict.fromkeys(owns[at] for at in present):
        yield own, np.array([other == own for other in owns])[stored.parts]
