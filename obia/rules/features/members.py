"""The members of a rule's matches, and the ground that each one stands on."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from graphstore import results
from graphstore.graph import EdgeKey
from obia.labels import NO_REGION
from obia.model.layers import layers_in
from obia.model.membership import Ids, edge_ends, regions_in
from obia.model.nodes import is_on_the_ground
from obia.rules.language.rule import Rule
from obia.rules.language.subjects import KEY_BASE, key_labels
from obia.rules.matches import Matches
from obia.rules.methods.extents import Layout

_NONE = np.zeros(0, np.int64)
_CROSSES = EdgeKey("CROSSES", "Road", "Region")


class Members(NamedTuple):
    """For each member: its match or its feature, its key, and the place of its role."""

    owner: Ids
    key: Ids
    role: Ids

    @classmethod
    def joined(cls, parts: Iterable["Members"]) -> "Members":
        return cls(*map(np.concatenate, zip((_NONE,) * 3, *parts, strict=True)))

    def where(self, chosen: NDArray[Any] | slice) -> "Members":
        return Members(*(column[chosen] for column in self))

    def distinct(self) -> "Members":
        """In order of owner and key. A node that has several roles keeps the first."""
        ordered = self.where(np.lexsort((self.role, self.key, self.owner)))
        steps = (np.diff(column, prepend=-1) != 0 for column in ordered[:2])
        return ordered.where(np.logical_or(*steps))


def key_of(label: str, ids: Ids, layers: Sequence[str] = ()) -> Ids:
    return ids * KEY_BASE + key_labels(layers).index(label)


def by_label(keys: Ids, layers: Sequence[str]) -> Iterator[tuple[str, NDArray[np.bool_], Ids]]:
    """Each label among some keys, which of them are of it, and their ids."""
    ids, places = np.divmod(keys, KEY_BASE)
    for place in np.unique(places):
        yield key_labels(layers)[place], places == place, ids[places == place]


def members_in(matches: Matches) -> Members:
    """With the rows of the result as their owners."""
    rule = matches.rule
    if rule.roles:
        return _on_the_ground(rule, keys_in(matches.table, rule.roles))
    ids = matches.node_ids[matches.rows]
    keys = key_of(rule.label, ids, rule.layers)
    return Members(np.arange(len(ids)), keys, np.zeros(len(ids), np.int64))


def keys_in(table: pa.Table, columns: Sequence[str]) -> Members:
    """The keys in some columns of a result, however deeply they are nested."""
    parts = []
    for role, name in enumerate(columns):
        if results.is_json(table.schema.field(name)):  # The parts of a UNION nest differently.
            column = pa.array([[*_flat(value)] for value in results.values(table, name)])
        else:
            column = table[name].combine_chunks()
        rows = np.arange(table.num_rows)
        while pa.types.is_list(column.type):
            sizes = pc.list_value_length(column).fill_null(0).to_numpy()
            rows, column = np.repeat(rows, sizes), column.flatten()
        rows = rows[column.is_valid().to_numpy(zero_copy_only=False)]
        keys = column.drop_null().cast(pa.int64()).to_numpy()
        parts.append(Members(rows, keys, np.full(len(keys), role)))
    return Members.joined(parts)


def ground_of(layout: Layout, keys: Ids) -> tuple[Ids, Ids]:
    """(key, region id) for the regions that each node is made of, runs through or stands in."""
    graph, layers, parts = layout.graph, layers_in(layout.graph), [(_NONE, _NONE)]
    for label, _, ids in by_label(keys, layers):
        if label == "Road":
            owners, regions = edge_ends(graph, _CROSSES)
        elif label == "Junction":
            owners, regions = ids, _under_junctions(layout, ids)
        else:
            owners, regions = regions_in(graph, label, ids)
        kept = np.isin(owners, ids) & (regions != NO_REGION)
        parts.append((key_of(label, owners[kept], layers), regions[kept]))
    owners, regions = map(np.concatenate, zip(*parts, strict=True))
    return owners, regions


def _on_the_ground(rule: Rule, members: Members) -> Members:
    places, labels = members.key % KEY_BASE, key_labels(rule.layers)
    placed = [place for place, label in enumerate(labels) if is_on_the_ground(label)]
    if (stray := ~np.isin(places, placed)).any():
        place, role = places[stray][0], rule.roles[members.role[stray][0]]
        label = labels[place] if place < len(labels) else "node of your own"
        message = f"{role} holds a {label}, which is nowhere on the ground. Give it a label."
        raise rule.error(message, rule.query.final_return.line)
    return members


def _under_junctions(layout: Layout, ids: Ids) -> Ids:
    grid, points = layout.labels.grid, layout.graph.table("Junction", ["x", "y"]).take(ids - 1)
    rowcol = np.array(grid.rowcol(points["x"].to_numpy(), points["y"].to_numpy()), np.int64)
    regions = np.zeros(len(ids), np.int64)
    for tile in layout.tasks.tiles(grid):
        offset = rowcol - np.array(tile[:2])[:, None]
        if (inside := ((offset >= 0) & (offset < np.array(tile[2:])[:, None])).all(axis=0)).any():
            regions[inside] = layout.labels.read(tile)[*offset[:, inside]]
    return regions


def _flat(value: Any) -> Iterator[int]:
    if isinstance(value, list):
        for item in value:
            yield from _flat(item)
    elif value is not None:
        yield value
