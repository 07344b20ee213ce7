"""Parts of the graph, for a viewer to draw over the image."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np
import pyarrow as pa
import shapely

from graphstore.graph import EdgeKey, Graph
from obia.errors import InputError
from obia.grid import Floats
from obia.model.membership import Ids
from obia.model.nodes import NODES, is_on_the_ground
from obia.outputs.legend import Legend
from obia.outputs.selection import Selection
from obia.outputs.viewer.frame import Frame
from obia.outputs.viewer.packing import pack_integers, pack_numbers

#: A label and an id.
Key = tuple[str, int]

MOST_NODES = 3000
#: The first few are unlike any cover's.
ROLE_COLOURS = ("#ffd21f", "#ff6fcf", "#b79bff", "#ff9440", "#35d6ff", "#7dff6a", "#ffffff")
_TOUCHES = EdgeKey("TOUCHES", "Region", "Region")
_ENDS = ("source", "target")
_MOST_SPOKES = 24


def subgraph(
    graph: Graph, frame: Frame, roles: Mapping[Key, str | None], hubs: Collection[Key] = ()
) -> dict[str, Any]:
    """These nodes with their roles, and the edges among them; of too many, the first.

    A feature among ``hubs`` is joined to its members only if they are few.
    """
    keys = [key for key in roles if is_on_the_ground(key[0])]
    ids: dict[str, list[int]] = {}
    for label, number in keys[:MOST_NODES]:
        ids.setdefault(label, []).append(number)
    nodes = [
        node | {"role": roles[label, node["id"]]}
        for label, own in ids.items()
        for node in described(graph, frame, label, np.array(own))
    ]
    crowded = hubs if len(nodes) > _MOST_SPOKES else ()
    edges = []
    for key in (key for key in graph.edge_keys if key.source in ids and key.target in ids):
        table = graph.where(key, "source", ids[key.source])
        for edge in table.filter(np.isin(table["target"].to_numpy(), ids[key.target])).to_pylist():
            ends = (key.source, edge["source"]), (key.target, edge["target"])
            if not (key.type == "PART_OF" and ends[1] in crowded):
                metres = edge.get("border_m") or edge.get("length_m")
                edges.append({"type": key.type, "ends": ends, "metres": _finite(metres)})
    return {"nodes": nodes, "edges": edges, "leftOut": len(keys[MOST_NODES:])}


def around(graph: Graph, frame: Frame, label: str, node_id: int) -> dict[str, Any]:
    """A node and those beside it: that it touches, crosses, ends at or overlaps."""
    if label not in graph.labels or not graph.where(label, "id", [node_id], ["id"]):
        raise InputError(f"There is no {label} {node_id}.")
    roles: dict[Key, str | None] = {(label, node_id): None}
    for key in graph.edge_keys:
        if label in key[1:] and key.type not in ("IS_A", "PART_OF"):
            for own, other, ends in (*key[1:], _ENDS), (*key[:0:-1], _ENDS[::-1]):
                if own == label:
                    far = graph.where(key, ends[0], [node_id], ends[1:]).column(0)
                    roles |= {(other, number): None for number in far.to_pylist()}
    return subgraph(graph, frame, roles)


def selected(selection: Selection, frame: Frame) -> dict[str, Any]:
    """The nodes of a selection, with their roles."""
    roles: dict[Key, str | None] = {}
    # The regions go last, since they are the most.
    for layer in sorted(selection.layers.values(), key=lambda layer: layer.label == "Region"):
        if layer.ids is not None:
            named = layer.extra[layer.roles["role"]].to_pylist() if "role" in layer.roles else None
            keys = [(layer.label, number) for number in layer.ids.tolist()]
            roles |= zip(keys, named or [None] * len(keys), strict=True)
    hubs = {key for key in roles if key[0] == "Feature"}
    return subgraph(selection.snapshot.graph, frame, roles, hubs)


def described(graph: Graph, frame: Frame, label: str, ids: Ids) -> Iterable[dict[str, Any]]:
    """Each node's place in cells, its class or kind with that one's colour, and its size."""
    names = graph.schema(label).names
    tag = NODES[label].tag if label in NODES else None
    shown = [name for name in ("id", tag, "area_m2", "length_m") if name and name in names]
    table = graph.where(label, "id", ids, shown)
    # The colour of a kind depends on which others there are. That of a cover does not.
    every = table if tag != "kind" else graph.table(label, [tag])
    legend = Legend.of(tag, every[tag]) if tag else Legend((), ())
    colours = dict(zip(legend.names, legend.colours, strict=True))
    places = frame.cells(_centres(graph, label, ids)).round(2).tolist()
    for node, (x, y) in zip(table.to_pylist(), places, strict=True):
        name = node.pop(tag or "", None)
        facts = {key: _finite(value) for key, value in node.items()}
        place = {"x": _finite(x), "y": _finite(y)}
        yield {"label": label, **facts, **place, "name": name, "colour": colours.get(name)}


def pack_regions(graph: Graph, frame: Frame, regions: Ids) -> dict[str, Any]:
    """The centres of these regions and the TOUCHES among them, by their places counted from 1."""
    edges = graph.table(_TOUCHES, ["source", "target", "border_m"])
    unit = np.zeros(graph.count("Region") + 1, np.uint32)
    unit[regions] = np.arange(1, len(regions) + 1)
    a, b = unit[edges["source"].to_numpy()], unit[edges["target"].to_numpy()]
    among = (a > 0) & (b > 0)
    return {
        "centres": frame.pack_points(frame.cells(_centres(graph, "Region", regions))),
        "sources": pack_integers(a[among]),
        "targets": pack_integers(b[among]),
        "metres": pack_numbers(edges["border_m"].to_numpy()[among]),
    }


def _centres(graph: Graph, label: str, ids: Ids) -> Floats:
    """In the order of the ids."""
    if label == "Road":
        lines = shapely.from_wkt(graph.where(label, "id", ids, ["wkt"])["wkt"].to_numpy())
        return shapely.get_coordinates(shapely.line_interpolate_point(lines, 0.5, normalized=True))
    columns = graph.where(label, "id", ids, ["x", "y"]).columns
    return np.stack([column.cast(pa.float64()).to_numpy() for column in columns], axis=1)


def _finite(value: Any) -> Any:
    return None if isinstance(value, float) and not np.isfinite(value) else value
