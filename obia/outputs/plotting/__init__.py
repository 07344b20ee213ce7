"""Figures of a project, drawn with matplotlib."""

from dataclasses import dataclass
from itertools import cycle
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from obia.errors import InputError, silence
from obia.grid import Window
from obia.model.membership import regions_in
from obia.outputs.layers import Layer
from obia.outputs.painting import region_values, selected_by_id
from obia.outputs.plotting.colouring import add_legend, channel_entries, colour
from obia.outputs.plotting.frame import INK, Frame, cased
from obia.outputs.plotting.network import draw_graph, draw_shapes
from obia.outputs.preview import PREVIEW, PREVIEW_BEFORE
from obia.outputs.roles import ROLE
from obia.outputs.selection import Selection
from obia.outputs.title import title_of
from obia.training.composite import composite_named

__all__ = ["SCENE", "Drawing", "check_drawing", "draw", "write_figure"]

SCENE = "scene"

_HIGHLIGHT = "#ffd21f"
_LAYER_INKS = (_HIGHLIGHT, "#35e0ff", "#ff6ee0")
_DOTS_AN_INCH = 130


@dataclass(frozen=True)
class Drawing:
    """What a figure shows of a selection."""

    area: Window
    title: str
    #: The property or composite that colours the selection, or ``SCENE`` for none.
    show: str
    boundaries: bool = False
    roads: bool = False
    graph: bool = False
    cmap: Any = "viridis"
    #: Whether it lies on the earlier date's image.
    before: bool = False


def check_drawing(cmap: Any, ax: Any) -> None:
    if not isinstance(ax, Axes | None):
        raise InputError(f"ax should be matplotlib axes, not {type(ax).__name__}.")
    try:
        colormaps.get_cmap(cmap)
    except (TypeError, ValueError, KeyError):
        raise InputError(f"cmap should be a colour map, such as viridis, not {cmap!r}.") from None


def draw(selection: Selection, drawing: Drawing, ax: Axes | None) -> Axes:
    """The scene, with the selection coloured or outlined on top of it."""
    snapshot, main = selection.snapshot, selection.main
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots(figsize=_inches(drawing.area), layout="constrained")[1]
    frame = Frame(ax, snapshot, drawing.area)
    coloured = drawing.show != SCENE
    preview = PREVIEW_BEFORE if drawing.before else PREVIEW
    frame.draw_scene(preview, fade=0.45 if coloured or drawing.graph else 0.0)

    entries: list[Any] = []
    rgba = np.full((snapshot.labels.count + 1, 4), 255, np.uint8)
    fills = None
    if coloured and main.is_users and drawing.show in main.attributes.names:
        values = pa.chunked_array([c for rows in main.rows() for c in rows[drawing.show].chunks])
        fills, entries = colour(ax, drawing.show, values, np.ones(len(values), bool), drawing.cmap)
    elif coloured:
        rgba[0] = 0
        # Shapes alone lie over the whole map.
        alone = main.is_users and not any(x.covers_ground for x in selection.layers.values())
        ground = Selection(snapshot, {"Region": Layer(snapshot, "Region")}) if alone else selection
        if composite := composite_named(snapshot, drawing.show):
            rgba[1:, :3], entries = composite.rgb, channel_entries(composite.channels)
            rgba[~selected_by_id(ground)] = 0
        else:
            shown = np.zeros(len(rgba), bool)
            shown[frame.labels] = True
            name, values = region_values(ground, drawing.show)
            if (own := snapshot.manifest.layers.get(name)) and own.kind == "categorical":
                values = values.cast(pa.string())
            rgba[1:], entries = colour(ax, name, values, shown[1:], drawing.cmap)
        if not drawing.graph:
            frame.draw_image(rgba[frame.labels])
    if drawing.boundaries:
        width = float(np.clip(90 / max(frame.labels.shape), 0.12, 0.7))
        ink = INK if coloured and not drawing.graph else "white"
        frame.draw_borders(frame.labels, color=ink, linewidth=width, alpha=0.8)
    outlined = drawing.graph or not coloured or (drawing.show, main.label) == (ROLE, "Feature")
    if main.covers_ground and main.ids is not None and outlined:
        entries.append(
            _outline(frame, main, tinted=not (drawing.graph or coloured), bold=drawing.graph)
        )
    if drawing.roads and "Road" in snapshot.graph.labels:
        entries.append(draw_shapes(frame, Layer(snapshot, "Road"), "white"))
    inks = cycle(_LAYER_INKS)
    for layer in selection.layers.values():
        if fills is not None and layer.label == main.label:
            draw_shapes(frame, layer, INK, fills)
        elif layer.geometry_type and not layer.covers_ground and layer.ids is not None:
            entries.append(draw_shapes(frame, layer, next(inks) if layer.is_users else _HIGHLIGHT))
    if drawing.graph and main.covers_ground:
        nodes = _parts(selection) if main.label == "Feature" else main
        members = regions_in(snapshot.graph, nodes.label, nodes.ids)
        entries.append(draw_graph(frame, nodes.label, *members, rgba))
    frame.finish(drawing.title)
    add_legend(ax, entries)
    return ax


def write_figure(selection: Selection, show: str, path: Path) -> None:
    """The whole scene as a PNG file, with the selection coloured by ``show``."""
    area = selection.snapshot.grid.whole
    figure = Figure(_inches(area), layout="constrained")
    title = f"{title_of(selection.snapshot)}: {show}"
    draw(selection, Drawing(area, title, show), figure.subplots())
    silence(UserWarning, "Glyph .* missing")
    figure.savefig(path, dpi=_DOTS_AN_INCH, bbox_inches="tight")


def _parts(selection: Selection) -> Layer:
    """The patches that features are made of, if they are wholly; or else their regions."""
    regions = selection.layers.get("Region", selection.main)
    patches = selection.layers.get("Patch", regions)
    covered = regions_in(selection.snapshot.graph, patches.label, patches.ids)[1]
    return patches if len(covered) == regions.count else regions


def _inches(area: Window) -> tuple[float, float]:
    return 8.4, float(np.clip(6.4 * area.height / area.width, 2.5, 7.5)) + 0.4


def _outline(frame: Frame, layer: Layer, *, tinted: bool, bold: bool) -> Line2D:
    owners, regions = regions_in(frame.snapshot.graph, layer.label, layer.ids)
    by_region: NDArray[np.int64] = np.zeros(frame.snapshot.labels.count + 1, np.int64)
    by_region[regions] = 1 if layer.label == "Region" else owners
    inside = by_region[frame.labels]
    if tinted:
        tint = np.array([(0, 0, 0, 0), (*bytes.fromhex(_HIGHLIGHT[1:]), 70)], np.uint8)
        frame.draw_image(tint[np.minimum(inside, 1)])
    frame.draw_borders(inside, color=_HIGHLIGHT, linewidth=1.6 if bold else 0.9)
    name = (
        f"{layer.label.lower()} {layer.ids[0]}"
        if layer.ids is not None and layer.count == 1
        else ""
    )
    label = name or f"{layer.count:,} {layer.name}"
    return Line2D([], [], color=_HIGHLIGHT, linewidth=2, path_effects=cased(1.6), label=label)
