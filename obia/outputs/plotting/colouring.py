"""The colours of a property's values, with the legend or colour bar that explains them."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.patches import Patch
from numpy.typing import NDArray

from obia.errors import InputError
from obia.outputs.legend import Column, Legend, as_numbers, is_categorical, value_range

_MOST_ENTRIES = 24


def colour(
    ax: Axes, name: str, values: Column, shown: NDArray[np.bool_], cmap: Any
) -> tuple[NDArray[np.uint8], list[Any]]:
    """RGBA for each value, clear for null, and legend entries for those that are ``shown``.

    Numbers get a colour bar in place of entries.
    """
    if is_categorical(values.type):
        legend = Legend.of(name, values)
        codes = legend.codes(values)
        present = np.setdiff1d(codes[shown], [0]) - 1
        entries = [_entry(legend.names[index], legend.colours[index]) for index in present]
        if len(entries) > _MOST_ENTRIES:
            more = Patch(color="none", label=f"and {len(entries) - _MOST_ENTRIES} more")
            entries[_MOST_ENTRIES:] = [more]
        return legend.rgba[codes], entries
    numbers = as_numbers(values)
    seen = numbers[shown]
    low, high = value_range(seen)
    try:
        scale = ScalarMappable(Normalize(low, high), cmap)
    except ValueError:
        raise InputError(f"{cmap} is not one of matplotlib's colour maps. Try viridis.") from None
    beyond = int((seen < low).any()) + 2 * int((seen > high).any())
    bar = ax.figure.colorbar(
        scale,
        cax=ax.inset_axes((1.03, 0.0, 0.03, 0.6)),
        extend=("neither", "min", "max", "both")[beyond],
    )
    bar.set_label(name, parse_math=False)
    bar.ax.tick_params(labelsize=9)
    return scale.to_rgba(numbers, bytes=True), []


def channel_entries(channels: list[str]) -> list[Any]:
    """Legend entries for what a composite shows as red, green and blue."""
    return list(map(_entry, channels, ("#ff0000", "#00c000", "#0000ff")))


def add_legend(ax: Axes, entries: list[Any]) -> None:
    if entries:
        legend = ax.legend(
            handles=entries,
            loc="upper left",
            bbox_to_anchor=(1.02, 1),
            borderaxespad=0,
            frameon=False,
            fontsize=9,
            handlelength=1.2,
        )
        for text in legend.get_texts():
            text.set_parse_math(False)


def _entry(name: str, fill: str) -> Patch:
    return Patch(facecolor=fill, edgecolor="#00000040", linewidth=0.6, label=name.replace("_", " "))
