"""One part of a scene cut at several scales, side by side."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from numpy.typing import NDArray

from obia.grid import Grid, Window
from obia.labels import Labels
from obia.outputs.plotting.frame import INK, sides_between
from obia.outputs.preview import screen_scale

_MOST_COLUMNS = 4


def write_scales(
    picture: NDArray[np.uint8],
    cuts: Mapping[str, Labels],
    best: str,
    outlines: Any,
    place: tuple[Grid, Window],
    path: Path,
) -> None:
    """A panel for each of ``cuts``, by title. ``outlines`` are polygons in (column, row)."""
    (grid, window), rows = place, math.ceil(len(cuts) / _MOST_COLUMNS)
    columns, (across, down) = math.ceil(len(cuts) / rows), screen_scale(grid)
    tall = float(np.clip(abs(down) * window.height / window.width, 0.3, 2))
    figure = Figure((3.6 * columns, (3.6 * tall + 0.3) * rows), layout="constrained")
    rings = [
        shapely.get_coordinates(r) - (window.col, window.row) for r in shapely.get_rings(outlines)
    ]
    for number, (title, ids) in enumerate(cuts.items(), 1):
        ax = figure.add_subplot(rows, columns, number)
        extent = 0, window.width, window.height, 0
        ax.imshow(picture.transpose(1, 2, 0), extent=extent, aspect=abs(down), interpolation="none")
        sides = sides_between(ids).reshape(-1, 2, 2).tolist()
        ax.add_collection(LineCollection(sides, colors="#ffe45c", linewidths=0.45))
        ax.add_collection(LineCollection(rings, colors="#35e0ff", linewidths=0.9))
        ax.set_xlim(*extent[:2][:: int(across)])
        ax.set_ylim(*extent[2:][:: int(np.sign(down))])
        ax.set_axis_off()
        text, weight = (f"{title}: suggested", "bold") if title == best else (title, "normal")
        ax.set_title(text, loc="left", color=INK, fontsize=10, fontweight=weight)
    figure.savefig(path, dpi=130, format="png")
