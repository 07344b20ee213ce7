"""A property of the selected nodes, as one value for each region that they cover."""

from difflib import get_close_matches

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from obia.errors import InputError
from obia.model.membership import node_ids, regions_in
from obia.model.nodes import AREAS
from obia.outputs.layers import Layer
from obia.outputs.roles import ROLE
from obia.outputs.selection import Selection


def default_property(selection: Selection) -> str:
    """A query's ``value`` column, or else the first that it returned beside the nodes; or cover."""
    returned = selection.returned
    return "value" if "value" in returned else returned[0] if returned else "cover"


def region_values(
    selection: Selection, name: str | None, *, by_regions: bool = False
) -> tuple[str, pa.ChunkedArray]:
    """The property's name and its values in the order of region ids, null outside the selection.

    Where nodes overlap, the one with the lowest id shows. ``by_regions`` lets a user's shapes stand
    for the regions that lie mostly within them.
    """
    snapshot, name = selection.snapshot, name or default_property(selection)
    layers = _on_the_ground(selection, by_regions=by_regions)
    if name == ROLE and (parts := [layer for layer in layers if ROLE in layer.roles]):
        parts.sort(key=lambda layer: AREAS.index(layer.label))
        return name, pc.coalesce(*(_painted(layer, layer.roles[ROLE]) for layer in parts))
    if selection.main.label == "Feature":
        layers[0] = selection.main
    if "Region" not in selection.layers:
        regions = regions_in(snapshot.graph, layers[0].label, layers[0].ids)[1]
        layers.append(Layer(snapshot, "Region", np.unique(regions)))
    layer = next((layer for layer in layers if name in layer.schema.names), None)
    if layer is None or pa.types.is_nested(layer.schema.field(name).type):
        raise _no_such_property(name, layers)
    return name, _painted(layer, name)


def _painted(layer: Layer, name: str) -> pa.ChunkedArray:
    snapshot = layer.snapshot
    ids = node_ids(snapshot.graph, layer.label)
    if layer.ids is not None and name in layer.extra.column_names:
        ids, values = layer.ids, layer.extra[name]
    else:
        values = snapshot.graph.column(layer.label, name)
    owners, regions = regions_in(snapshot.graph, layer.label, layer.ids)
    shown = np.full(snapshot.labels.count, np.iinfo(np.int64).max)
    np.minimum.at(shown, regions - 1, owners)
    return values.take(pc.index_in(shown, pa.array(ids)))


def selected_by_id(selection: Selection) -> NDArray[np.bool_]:
    """Whether the selection covers each region. Position 0, for no region, is false."""
    covered = np.zeros(selection.snapshot.labels.count + 1, bool)
    for layer in _on_the_ground(selection):
        covered[regions_in(selection.snapshot.graph, layer.label, layer.ids)[1]] = True
    return covered


def _on_the_ground(selection: Selection, *, by_regions: bool = False) -> list[Layer]:
    layers = [layer for layer in selection.layers.values() if layer.covers_ground]
    if not layers and selection.main.is_users and by_regions:
        return [selection.main]
    if not layers:
        raise InputError(
            f"{selection.main.name.title()} cover no pixels. Select regions or patches."
        )
    return layers


def _no_such_property(name: str, layers: list[Layer]) -> InputError:
    known = {f.name for layer in layers for f in layer.schema if not pa.types.is_nested(f.type)}
    near = get_close_matches(name, known)
    hint = (
        f"Did you mean {' or '.join(near)}?" if near else f"Use one of: {', '.join(sorted(known))}."
    )
    return InputError(f'There is no property "{name}" to draw. {hint}')
