"""The options of a segmentation, their defaults and their limits."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

from obia.errors import InputError
from obia.grid import Grid

METHODS = ("merge", "grow")
SMOOTHINGS = ("off", "nagao", "centric", "eccentric")
UNTIL_STABLE = "stable"
MAX_LEVELS = 8

# Merging leaves a lone pixel only where it stands out, as on a diagonal road; growing leaves many.
_MIN_SIZES = {"merge": 1, "grow": 4}
# Fine imagery: the scale for pixels of this side, the weight of shape, and the least region.
_FACET_PIXEL_M, _FINE_SCALE, _FINE_SHAPE, _LEAST_M2 = 0.6, 34.0, 0.1, 3.0


@dataclass(frozen=True)
class Settings:
    """How to segment; :func:`obia.segment` describes the options.

    ``levels`` is the number of coarser segmentations that nest the regions.
    """

    scale: float = 20.0
    shape: float = 0.02
    method: str = "merge"
    smoothing: str = "off"
    passes: int | str = 1
    min_size: int | None = None
    levels: int = 0

    def __post_init__(self) -> None:
        passes = self.passes
        if passes != UNTIL_STABLE:
            passes = _count("passes", passes, 0, math.inf, f'0 or more, or "{UNTIL_STABLE}"')
        checked = {
            "scale": _number("scale", self.scale),
            "shape": _number("shape", self.shape),
            "method": _choice("method", self.method, METHODS),
            "smoothing": _choice("smoothing", self.smoothing or "off", SMOOTHINGS),
            "passes": passes,
            "levels": _count("levels", self.levels, 0, MAX_LEVELS, f"from 0 to {MAX_LEVELS}"),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        size = _MIN_SIZES[self.method] if self.min_size is None else self.min_size
        object.__setattr__(self, "min_size", _count("min_size", size, 0, math.inf, "of pixels"))
        if self.scale <= 0:
            raise InputError(
                f"scale must be above 0, not {self.scale:g}. The default is {Settings.scale:g}."
            )
        if not 0 <= self.shape < 1:
            raise InputError(f"shape must be at least 0 and below 1, not {self.shape:g}.")

    @property
    def least_pixels(self) -> int:
        """``min_size`` as a number that the kernels can hold."""
        return min(self.min_size or 1, 2**40)


def by_ground_size(grid: Grid, given: Mapping[str, Any]) -> Settings:
    """For fine imagery: whatever is not given makes regions of one size on the ground.

    The error that a merge adds grows with its pixels, and the limit is the square of the scale.
    Pixels wider than a roof's facet are cut as finely as those of a satellite.
    """
    usual, pixels = Settings(**given), _FACET_PIXEL_M / grid.resolution_m
    own: dict[str, Any] = {}
    own["min_size"] = max(round(_LEAST_M2 / grid.resolution_m**2), usual.least_pixels)
    if usual.method == "merge":
        own["scale"] = float(f"{_FINE_SCALE * (pixels if pixels > 1 else pixels**0.45):.3g}")
        own["shape"] = round(_FINE_SHAPE * min(pixels, 1), 2)
    return Settings(**own | dict(given))


def _number(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{name} must be a finite number, not {value!r}.")
    return float(value)


def _count(name: str, value: object, low: float, high: float, accepted: str) -> int:
    if isinstance(value, str) and value.strip().isdecimal():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise InputError(f"{name} must be a whole number {accepted}, not {value!r}.")
    return int(value)


def _choice(name: str, value: object, accepted: tuple[str, ...]) -> str:
    choice = str(value).strip().lower()
    if choice not in accepted:
        raise InputError(f"{name} must be one of {', '.join(accepted)}; not {value!r}.")
    return choice
