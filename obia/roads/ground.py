"""What the road tracer works from: line scores, the cost of each region, and its limits."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from obia.geotiff import opened
from obia.grid import Window
from obia.labels import LabelRaster

# The bonus for coarse pixels grows between these sizes, in metres.
_FINE_AND_COARSE = (10.0, 30.0)


@dataclass(frozen=True)
class Limits:
    """The estimates ``road_<field>``. ``queries/roads/limits.cypher`` says what each one means.

    The defaults serve rule sets that lack an estimate.
    """

    seed_score: float = 1.3
    follow_score: float = 0.4
    neutral_score: float = 0.9
    seed_support: float = 15.0
    coarse_bonus: float = 0.1
    unpaved_penalty: float = 0.9
    settled_share: float = 0.2
    crowding_penalty: float = 0.8
    branch_support: float = 15.0
    network_support: float = 35.0
    gap_m: float = 200.0
    barred_cost: float = 5.0
    paved_cost: float = 0.75
    deck_cost: float = 0.2
    shore_share: float = 0.12

    @classmethod
    def of(cls, parameters: Mapping[str, Any]) -> Self:
        names = [field.name for field in fields(cls) if f"road_{field.name}" in parameters]
        return cls(**{name: float(parameters[f"road_{name}"]) for name in names})


@dataclass(frozen=True)
class Ground:
    """What a tile task reads."""

    labels: LabelRaster
    lines: Path
    #: By region id: what a pixel with no sign of a line costs to cross. Infinite for nodata.
    cost: NDArray[np.float32]
    limits: Limits

    def scores(self, window: Window, band: int | None = None) -> NDArray[np.uint8]:
        """The strict score, the lenient score and any crests; or one band, counted from 1."""
        with opened(self.lines, self.labels.grid, is_checked=self.has_crests) as raster:
            return raster.read(band, window=window.ranges)

    @cached_property
    def has_crests(self) -> bool:
        """Whether ``lines`` has its third band, which a stored project may lack."""
        with opened(self.lines, self.labels.grid) as raster:
            return bool(raster.count > 2)

    @property
    def bonus(self) -> float:
        """What a line's score gains because the pixels are wider than most roads."""
        most = self.limits.coarse_bonus if self.has_crests else 0.0
        return float(np.interp(self.labels.grid.resolution_m, _FINE_AND_COARSE, (0.0, most)))
