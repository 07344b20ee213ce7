"""Which regions a patch, zone or feature is made of."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphstore.graph import EdgeKey, Graph
from obia.grid import Window
from obia.ids import distinct
from obia.model.layers import overlaps_of

Ids = NDArray[np.int64]

# Half, but for rounding.
_MOSTLY = 0.5 + 1e-6


def node_ids(graph: Graph, label: str) -> Ids:
    return graph.column(label, "id").to_numpy()


def edge_ends(graph: Graph, key: EdgeKey) -> tuple[Ids, Ids]:
    """Sources and targets; none if the graph lacks such edges."""
    if key not in graph.edge_keys:
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    edges = graph.table(key, ["source", "target"])
    return edges["source"].to_numpy(), edges["target"].to_numpy()


def has_roles(graph: Graph) -> bool:
    """False for features of an earlier release, which have either regions or patches."""
    key = EdgeKey("PART_OF", "Region", "Feature")
    return key in graph.edge_keys and "role" in graph.schema(key).names


def members_of(graph: Graph, features: Ids) -> dict[str, pa.Table]:
    """By label, the ``PART_OF`` edges into these features: ``source``, ``target`` and ``role``."""
    found = {}
    for key in graph.edge_keys:
        if (key.type, key.target) == ("PART_OF", "Feature"):
            edges = graph.table(key)
            edges = edges.filter(np.isin(edges["target"].to_numpy(), features))
            if "role" not in edges.column_names:
                edges = edges.append_column("role", pa.nulls(edges.num_rows, pa.string()))
            if edges.num_rows:
                found[key.source] = edges
    return found


def regions_in(graph: Graph, label: str, ids: Ids | None = None) -> tuple[Ids, Ids]:
    """(node id, region id) for each region of these nodes of a label, or of all its nodes."""
    if label == "Region":
        ids = node_ids(graph, label) if ids is None else ids
        return ids, ids
    if overlaps_of(label) in graph.edge_keys:
        return _under_shapes(graph, label, ids)
    owners, regions = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)]
    keys = [key for key in graph.edge_keys if key.type == "PART_OF" and key.target == label]
    if label == "Feature" and has_roles(graph):
        keys = [EdgeKey("PART_OF", "Region", "Feature")]
    for key in keys:
        parts, wholes = edge_ends(graph, key)
        if ids is not None:
            wanted = np.isin(wholes, ids)
            parts, wholes = parts[wanted], wholes[wanted]
        if key.source != "Region" and len(parts):
            inner, members = regions_in(graph, key.source, distinct(parts))
            left, right = equal_pairs(parts, inner)
            parts, wholes = members[right], wholes[left]
        owners.append(wholes)
        regions.append(parts)
    return np.concatenate(owners), np.concatenate(regions)


def is_held(shared_m2: NDArray[np.float64], region_m2: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Whether a region lies mostly within a polygon. A line or a point shares NaN, and holds it."""
    return ~(shared_m2 <= _MOSTLY * region_m2)


def _under_shapes(graph: Graph, label: str, ids: Ids | None) -> tuple[Ids, Ids]:
    """The regions that lie mostly within a polygon, and all that a line or a point is on."""
    edges = graph.table(overlaps_of(label))
    regions, shapes = edges["source"].to_numpy(), edges["target"].to_numpy()
    kept = np.ones(len(shapes), bool) if ids is None else np.isin(shapes, ids)
    if "area_m2" in edges.column_names:
        whole = graph.column("Region", "area_m2").to_numpy()[regions - 1]
        kept &= is_held(edges["area_m2"].to_numpy(), whole)
    return shapes[kept], regions[kept]


def disjoint_groups(owners: Ids, regions: Ids, count: int) -> Iterator[NDArray[np.uint32]]:
    """Deal nodes that may overlap into sheets that do not: arrays from region id to node id."""
    shared = np.bincount(regions, minlength=count + 1)[regions] > 1
    order = np.argsort(owners[shared], kind="stable")
    overlapping, starts = np.unique(owners[shared][order], return_index=True)
    level, used = np.zeros(owners.max(initial=0) + 1, np.int64), np.zeros(count + 1, np.int64)
    for owner, own in zip(overlapping, np.split(regions[shared][order], starts[1:]), strict=False):
        level[owner] = used[own].max()
        used[own] = level[owner] + 1
    order = np.argsort(level[owners], kind="stable")
    for part in np.split(order, np.flatnonzero(np.diff(level[owners][order])) + 1):
        if len(part):
            sheet = np.zeros(count + 1, np.uint32)
            sheet[regions[part]] = owners[part]
            yield sheet


def extent(graph: Graph, regions: Ids) -> Window:
    """The smallest window that holds these regions."""
    sides = graph.where("Region", "id", regions, ["row_min", "col_min", "row_max", "col_max"])
    top, left = (int(column.to_numpy().min()) for column in sides.columns[:2])
    bottom, right = (int(column.to_numpy().max()) for column in sides.columns[2:])
    return Window(top, left, bottom - top + 1, right - left + 1)


def equal_pairs(left: Ids, right: Ids) -> tuple[Ids, Ids]:
    """The positions of every pair of equal values."""
    order = np.argsort(right, kind="stable")
    ordered = right[order]
    start, end = np.searchsorted(ordered, left, "left"), np.searchsorted(ordered, left, "right")
    sizes = end - start
    matched = np.arange(sizes.sum()) + np.repeat(end - sizes.cumsum(), sizes)
    return np.repeat(np.arange(len(left)), sizes), order[matched]
