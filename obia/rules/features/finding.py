"""From the matches of feature rules to features."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from graphstore.graph import EdgeKey
from obia._native.linking import components
from obia.ids import among, distinct
from obia.model.membership import Ids, edge_ends, equal_pairs
from obia.rules.features.members import Members, ground_of, key_of, members_in
from obia.rules.language.rule import Rule
from obia.rules.matches import Matches
from obia.rules.methods.extents import Layout

#: Numbers the wholes that these regions make under a rule's ``method``.
Connect = Callable[[Rule, NDArray[np.bool_]], NDArray[np.float64]]

# Features that overlap each have their own edge from a region. A rule may make this many edges,
# or this many for each region of the scene.
_MOST_EDGES, _MOST_EDGES_A_REGION = 5_000_000, 4


class Found(NamedTuple):
    """One rule's features, numbered from 0: the members that it returned, and their regions."""

    rule: Rule
    members: Members
    #: With ids for keys. A region has the role of the member that it came with.
    regions: Members

    @property
    def size(self) -> int:
        return int(self.regions.owner.max(initial=-1)) + 1


def find_features(
    layout: Layout, rivals: Sequence[tuple[Matches, float]], connect: Connect
) -> list[Found]:
    """Group the matches of rival rules, each given with its least area, into features.

    As Carlotto has it, ground that several claim goes to the rule with the most constraints.
    """
    area = np.append(0.0, layout.graph.column("Region", "area_m2").to_numpy())
    taken, found = np.zeros(len(area), bool), []
    for matches, min_area_m2 in sorted(rivals, key=lambda rival: -rival[0].rule.query.constraints):
        members = members_in(matches)
        ground = ground_of(layout, distinct(members.key))
        members = _without(matches.rule, members, ground[0][taken[ground[1]]])
        members = members._replace(owner=_feature_of(layout, matches, members, ground, connect))
        members = members.distinct()
        regions = _regions_of(matches.rule, members, ground, len(area))
        sizes = np.bincount(regions.owner, area[regions.key], members.owner.max(initial=-1) + 1)
        kept = (sizes >= min_area_m2) & (sizes > 0)
        if matches.rule.each:
            kept &= _is_new(members, len(kept))
        number = np.cumsum(kept) - 1
        members, regions = (
            part._replace(owner=number[part.owner]).where(kept[part.owner])
            for part in (members, regions)
        )
        found.append(Found(matches.rule, members, regions))
        taken[regions.key] = True
    return found


def _without(rule: Rule, members: Members, lost: Ids) -> Members:
    """Less these nodes. A list only grows shorter, but a match that loses any other is void."""
    columns = rule.query.provenance.columns
    is_list = np.array([bool(columns[role].item) for role in rule.roles] or [False])
    gone = np.isin(members.key, lost)
    void = members.owner[gone & ~is_list[members.role]]
    return members.where(~gone & ~np.isin(members.owner, void))


def _feature_of(
    layout: Layout, matches: Matches, members: Members, ground: tuple[Ids, Ids], connect: Connect
) -> Ids:
    """For each member a number for its feature, which does not depend on the order of rows."""
    rule = matches.rule
    if rule.each:
        return _ranks(members)
    if not matches.has("group"):
        return _joined(layout, matches, members, ground, connect)
    # Older PyArrow cannot rank a column that has no chunk.
    group = matches.column("group").combine_chunks()
    feature = pc.rank(group, tiebreaker="dense").to_numpy().astype(np.int64)[members.owner]
    if (loose := group.is_null().to_numpy(zero_copy_only=False)[members.owner]).any():
        feature[loose] += _joined(layout, matches, members.where(loose), ground, connect)
    return feature


def _joined(
    layout: Layout, matches: Matches, members: Members, ground: tuple[Ids, Ids], connect: Connect
) -> Ids:
    """By shared members, and by the rule's method, or else by contact and ``link`` for ids."""
    rule = matches.rule
    keys, node = np.unique(members.key, return_inverse=True)
    leader = np.zeros(matches.table.num_rows, np.int64)
    leader[members.owner] = node
    links = [(members.key, keys[leader[members.owner]])]
    if rule.method:
        links.append(_on_connected_ground(layout, rule, keys, ground, connect))
    elif not rule.roles:
        key = partial(key_of, rule.label, layers=rule.layers)
        touching = edge_ends(layout.graph, EdgeKey("TOUCHES", rule.label, rule.label))
        links.append((key(touching[0]), key(touching[1])))
        if matches.has("link"):
            linked = Matches(rule, matches.table.drop_null(), matches.node_ids)
            a, b = (matches.node_ids[linked.positions(name)] for name in ("id", "link"))
            links.append((key(a), key(b)))
    a, b = map(np.concatenate, zip(*links, strict=True))
    inner = among(a, keys) & among(b, keys)
    ends = np.searchsorted(keys, a[inner]), np.searchsorted(keys, b[inner])
    return components(len(keys), *ends)[node].astype(np.int64)


def _on_connected_ground(
    layout: Layout, rule: Rule, keys: Ids, ground: tuple[Ids, Ids], connect: Connect
) -> tuple[Ids, Ids]:
    """Links from each node to one node of each whole that it stands on."""
    kept = among(ground[0], keys)
    owners, regions = ground[0][kept], ground[1][kept]
    member = np.zeros(layout.labels.count, bool)
    member[regions - 1] = True
    whole = connect(rule, member)[regions - 1].astype(np.int64)
    leader = np.zeros(whole.max(initial=0) + 1, np.int64)
    leader[whole] = owners
    return owners, leader[whole]


def _ranks(members: Members) -> Ids:
    """For each member, the place of its match when matches are sorted by their members."""
    ordered = members.distinct()
    rows, starts = np.unique(ordered.owner, return_index=True)
    keys, roles = (np.split(column, starts[1:]) for column in ordered[1:])
    order = sorted(range(len(rows)), key=lambda at: (keys[at].tolist(), roles[at].tolist()))
    return np.argsort(order).astype(np.int64)[np.searchsorted(rows, members.owner)]


def _is_new(members: Members, count: int) -> NDArray[np.bool_]:
    """Whether each feature differs from the one before. A pattern may match from both its ends."""
    keys = np.split(members.key, np.searchsorted(members.owner, np.arange(1, count)))
    return np.array(
        [not (at and np.array_equal(keys[at - 1], keys[at])) for at in range(count)], bool
    )


def _regions_of(rule: Rule, members: Members, ground: tuple[Ids, Ids], count: int) -> Members:
    keys, sizes = np.unique(ground[0], return_counts=True)
    placed = members.where(among(members.key, keys))
    edges = sizes[np.searchsorted(keys, placed.key)].sum()
    if edges > max(_MOST_EDGES, _MOST_EDGES_A_REGION * count):
        raise rule.error(
            f"its features overlap so much that they would have {edges:,} regions between them. "
            "Return fewer nodes, such as only the small ones of each match."
        )
    member, at = equal_pairs(placed.key, ground[0])
    owner, key, role = placed.where(member)
    regions, later = ground[1][at], max(len(rule.roles), 1)
    # A region's own role comes before any that it has through a larger member.
    role = role + later * (key != key_of("Region", regions))
    found = Members(owner, regions, role).distinct()
    return found._replace(role=found.role % later)
