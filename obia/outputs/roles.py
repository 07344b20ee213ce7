"""The part that each node plays in a subgraph, as a column beside its properties."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa

from obia.model.membership import Ids, members_of
from obia.outputs.layers import Layer, unused_name
from obia.outputs.mentions import Mentions

Layers = dict[str, Layer]

ROLE = "role"


def with_column_roles(layers: Layers, mentions: Sequence[Mentions]) -> Layers:
    """Each node's role is the column in which a query returned it."""
    pairs: dict[str, list[tuple[int, str]]] = {}
    for column, label, ids, _ in mentions:
        pairs.setdefault(label, []).extend((number, column) for number in np.unique(ids).tolist())
    return _with(layers, ROLE, pairs)


def with_member_roles(layers: Layers, features: Ids) -> Layers:
    """Members get their ``role`` in these features, and the features a list of their ``roles``."""
    pairs: dict[str, list[tuple[int, str]]] = {}
    own: list[tuple[int, str]] = []
    for label, edges in members_of(layers["Feature"].snapshot.graph, features).items():
        named = edges.drop_null()
        for end, found in ("source", pairs.setdefault(label, [])), ("target", own):
            distinct = named.group_by([end, "role"]).aggregate([])
            found += zip(distinct[end].to_pylist(), distinct["role"].to_pylist(), strict=True)
    return _with(_with(layers, ROLE, pairs), "roles", {"Feature": own})


def _with(layers: Layers, name: str, pairs: Mapping[str, Iterable[tuple[int, str]]]) -> Layers:
    """A node with several roles has them all, in alphabetical order."""
    result = dict(layers)
    for label, found in pairs.items():
        roles: dict[int, list[str]] = {}
        for number, role in sorted(set(found)):
            roles.setdefault(number, []).append(role)
        if roles and (layer := layers[label]).ids is not None:
            texts = [", ".join(roles[n]) if n in roles else None for n in layer.ids.tolist()]
            column = unused_name(name, layer.schema.names)
            added = layer.with_column(column, pa.array(texts, pa.string()))
            result[label] = replace(added, roles={**layer.roles, name: column})
    return result
