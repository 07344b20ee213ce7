"""A feature as a subgraph: its members by role, the edges among them, and what lies around it."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from graphstore.graph import EdgeKey, Graph
from obia.model.layers import layers_in
from obia.model.membership import Ids, edge_ends, members_of, node_ids, regions_in
from obia.rules.explaining.explanation import Neighbour
from obia.rules.features.members import by_label, key_of
from obia.rules.language.rule import Rule

Node = dict[str, Any]

_SHOWN = ("kind", "cover", "material", "area_m2", "length_m")


def returned_members(graph: Graph, feature: Node, rule: Rule, returned: Ids | None) -> list[Node]:
    """The members that the rule named, by role and then largest first.

    Its other regions only came with one of those. ``returned`` has the keys of all its matches.
    """
    found = []
    for label, edges in members_of(graph, np.array([feature["id"]])).items():
        ids = edges["source"].to_numpy()
        roles = dict(zip(ids.tolist(), edges["role"].to_pylist(), strict=True))
        if label == "Region" and returned is not None:
            ids = ids[np.isin(key_of(label, ids), returned)]
        elif label == "Region" and rule.label != label:
            continue
        found += [node | {"role": roles[node["id"]]} for node in described(graph, label, ids)]
    order: dict[str | None, int] = {role: place for place, role in enumerate(rule.roles)}
    return sorted(found, key=lambda node: (order.get(node["role"], 0), *_largest_first(node)))


def context_nodes(graph: Graph, context: Mapping[str, Ids]) -> list[Node]:
    """With the variable that each was matched by as its role."""
    found = []
    for name, keys in context.items():
        parts = by_label(keys, layers_in(graph))
        own = [node for label, _, ids in parts for node in described(graph, label, ids)]
        found += [node | {"role": name} for node in sorted(own, key=_largest_first)]
    return found


def described(graph: Graph, label: str, ids: Ids) -> list[Node]:
    names = [name for name in _SHOWN if name in graph.schema(label).names]
    names = [name for name in names if name != "length_m" or "area_m2" not in names]
    rows = np.searchsorted(node_ids(graph, label), ids)
    return [
        {"label": label, **n} for n in graph.table(label, ["id", *names]).take(rows).to_pylist()
    ]


def edges_among(graph: Graph, members: list[Node], context: list[Node]) -> Iterator[Node]:
    """Those between two members, or between a member and another node of the pattern."""
    roles: dict[str, dict[int, str | None]] = {}
    for node in reversed([*members, *context]):
        roles.setdefault(node["label"], {})[node["id"]] = node["role"]
    own = {(node["label"], node["id"]) for node in members}
    for key in (key for key in graph.edge_keys if {key.source, key.target} <= roles.keys()):
        for batch in graph.batches(key):
            ends = zip(("source", "target"), key[1:], strict=True)
            among = [np.isin(batch[end].to_numpy(), [*roles[label]]) for end, label in ends]
            for edge in batch.filter(among[0] & among[1]).to_pylist():
                pairs = (key.source, edge.pop("source")), (key.target, edge.pop("target"))
                if not own.isdisjoint(pairs):
                    a, b = ({"label": n, "id": i, "role": roles[n][i]} for n, i in pairs)
                    yield {"type": key.type, "source": a, "target": b, **edge}


def regions_around(graph: Graph, feature_id: int) -> list[Neighbour]:
    """Longest border first. A share is of the feature's border with other regions."""
    inside = np.zeros(graph.count("Region") + 1, bool)
    inside[regions_in(graph, "Feature", np.array([feature_id]))[1]] = True
    border_m = np.zeros(len(inside))
    for batch in graph.batches(EdgeKey("TOUCHES", "Region", "Region")):
        a, b = batch["source"].to_numpy(), batch["target"].to_numpy()
        across = inside[a] != inside[b]
        np.add.at(border_m, np.where(inside[a], b, a)[across], batch["border_m"].to_numpy()[across])
    ids = np.flatnonzero(border_m)
    ids = ids[np.argsort(-border_m[ids], kind="stable")]
    total = border_m.sum()
    return [
        Neighbour(node["id"], node["cover"], node["material"], metres, metres / total, [])
        for node, metres in zip(
            described(graph, "Region", ids), border_m[ids].tolist(), strict=True
        )
    ]


def wholes_of(graph: Graph, label: str, node_id: int) -> list[Node]:
    """The features that a node is part of, each with its role there."""
    if "Feature" not in graph.labels:
        return []
    if label == "Region":
        owners, parts = regions_in(graph, "Feature")
    else:
        parts, owners = edge_ends(graph, EdgeKey("PART_OF", label, "Feature"))
    ids = np.unique(owners[parts == node_id])
    edges = members_of(graph, ids).get(label)
    edges = edges.filter(edges["source"].to_numpy() == node_id).to_pylist() if edges else []
    roles = {edge["target"]: edge["role"] for edge in edges}
    return [
        {"id": node["id"], "kind": node["kind"], "role": roles.get(node["id"])}
        for node in described(graph, "Feature", ids)
    ]


def _largest_first(node: Node) -> tuple[float, str, int]:
    return -(node.get("area_m2") or node.get("length_m") or 0.0), node["label"], node["id"]
