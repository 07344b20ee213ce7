"""The code and colour of each class, the same in every output."""

import colorsys
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from obia.cover import COVER_CODES, COVER_COLOURS, UNKNOWN
from obia.model.change import (
    BEFORE,
    CHANGE_KIND,
    CHANGED,
    COVER_BEFORE,
    NOT_SEEN,
    OTHER_CHANGE,
    UNCHANGED,
)

Column: TypeAlias = pa.Array | pa.ChunkedArray

#: The shipped kinds of change, in the order of their codes. Those that are no change are pale or
#: grey, and every pair stays apart for readers who lack any one kind of cone.
KIND_COLOURS = {
    UNCHANGED: "#f3f3f6",
    "harvest": "#f5e6a8",
    "leaf_fall": "#aecab9",
    NOT_SEEN: "#70757d",
    "new_built_up": "#e0202c",
    "forest_loss": "#ffa010",
    "regrowth": "#36b07b",
    "new_water": "#2057bc",
    "lost_water": "#67d3ff",
    "burn": "#401020",
    OTHER_CHANGE: "#bd6ad5",
}

# The classes that have the same codes in every project.
_FIXED = {
    **dict.fromkeys(("cover", COVER_BEFORE, BEFORE + "cover"), tuple(COVER_CODES)),
    CHANGE_KIND: (*KIND_COLOURS, UNKNOWN),
    CHANGED: ("false", "true"),
}

# The classes of the other shipped schemes keep the hue of the cover that they are nearest to.
_SHADES = {
    COVER_COLOURS["water"]: ("still_water", "clear_water", "water_area", "lake"),
    COVER_COLOURS["trees"]: ("forest",),
    COVER_COLOURS["bare"]: ("soil", "bright_large"),
    "#123a78": ("sea",),
    "#37c46a": ("tree",),
    "#f28c28": ("building",),
    "#6fa8e0": ("turbid_water", "water_line", "river"),
    "#60a058": ("vegetation", "grass"),
    "#b6de47": ("crop", "cropland"),
    "#bcc5b1": ("sparse_vegetation",),
    "#a9761f": ("ploughed", "bright_line"),
    "#e88a89": ("concrete", "new_buildings", "bright_small"),
    "#86294a": ("asphalt", "old_buildings", "dark_line"),
    "#3d3550": ("dark_area",),
    "#ee7733": ("true", CHANGED),
    "#d9dde1": ("false",),
}
_KNOWN_COLOURS = (
    COVER_COLOURS | KIND_COLOURS | {name: fill for fill, names in _SHADES.items() for name in names}
)

#: Paul Tol's "muted" and "vibrant" schemes, made to stay apart for colour-blind readers.
DISTINCT = (
    *("#cc6677", "#332288", "#ddcc77", "#117733", "#88ccee", "#882255", "#44aa99", "#999933"),
    *("#aa4499", "#ee7733", "#0077bb", "#ee3377", "#33bbee", "#cc3311", "#009988"),
)

#: Stops along the viridis ramp, for numbers.
RAMP = ("#440154", "#46327e", "#365c8d", "#277f8e", "#1fa187", "#4ac16d", "#a0da39", "#fde725")


@dataclass(frozen=True)
class Legend:
    """Class names and colours. A class's code is its position counted from 1; 0 is nodata."""

    names: tuple[str, ...]
    colours: tuple[str, ...]

    @classmethod
    def of(cls, scheme: str, values: Column) -> "Legend":
        """The legend of a column of class names. Covers and kinds of change keep fixed codes."""
        present = sorted(pc.unique(as_text(values)).drop_null().to_pylist(), key=_natural_order)
        return cls.named([*_FIXED.get(scheme, ()), *present])

    @classmethod
    def named(cls, names: Iterable[str]) -> "Legend":
        """The legend of these classes, in this order."""
        names = tuple(dict.fromkeys(names))
        return cls(names, _colours(names))

    def codes(self, values: Column) -> NDArray[np.int32]:
        found = pc.index_in(as_text(values), pa.array(self.names, pa.string()))
        return pc.fill_null(found, -1).to_numpy() + 1

    @property
    def rgba(self) -> NDArray[np.uint8]:
        """The colour of each code, with 0 transparent."""
        rows = [(0, 0, 0, 0), *((*bytes.fromhex(colour[1:]), 255) for colour in self.colours)]
        return np.array(rows, np.uint8)


def as_text(values: Column) -> Column:
    return pc.cast(values, pa.string())


def as_numbers(values: Column) -> NDArray[np.float64]:
    """With NaN for null."""
    return pc.cast(values, pa.float64(), safe=False).to_numpy(zero_copy_only=False)


def value_range(numbers: NDArray[np.float64]) -> tuple[float, float]:
    """The ends of a colour ramp, set so that a few extreme values do not flatten the rest."""
    known = numbers[np.isfinite(numbers)]
    if not len(known):
        return 0.0, 1.0
    low, high = np.percentile(known[:: len(known) // 5000 + 1], [2, 98])
    if low == high or len(known) < 200:
        low, high = known.min(), known.max()
    return float(low), float(high if high > low else low + 1)


def is_categorical(kind: pa.DataType) -> bool:
    return not (pa.types.is_integer(kind) or pa.types.is_floating(kind))


def distinct_colour(index: int) -> str:
    """A colour for the ``index``-th class that has none of its own."""
    if index < len(DISTINCT):
        return DISTINCT[index]
    rgb = colorsys.hls_to_rgb(index * 0.618034 % 1, (0.35, 0.55, 0.75)[index % 3], 0.55)
    return "#" + bytes(round(255 * part) for part in rgb).hex()


def _colours(names: Iterable[str]) -> tuple[str, ...]:
    colours: list[str] = []
    others = 0
    for name in names:
        colours.append(_KNOWN_COLOURS.get(name) or distinct_colour(others))
        others += name not in _KNOWN_COLOURS
    return tuple(colours)


def _natural_order(name: str) -> tuple[bool, str, int]:
    """Alphabetical, but with ``trees_2`` before ``trees_10`` and unknown last."""
    stem = name.rstrip("0123456789")
    return name == UNKNOWN, stem, int(name[len(stem) :][:18] or -1)
