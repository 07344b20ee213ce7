"""What the road tracer works from: line scores, the cost of each region, and its limits."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from obia.geotiff import opened
from obia.grid import Window
from obia.labels import LabelRaster


@dataclass(frozen=True)
class Limits:
    """The estimates ``road_<field>``. ``queries/roads/limits.cypher`` says what each one means."""

    seed_score: float = 1.05
    seed_support: float = 10.0
    branch_support: float = 15.0
    network_support: float = 35.0
    gap_m: float = 200.0
    barred_cost: float = 5.0
    paved_cost: float = 0.75
    deck_cost: float = 0.2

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
        """Both operators' scores, or one band: 1 is the strict score."""
        with opened(self.lines, self.labels.grid) as raster:
            return raster.read(band, window=window.ranges)
