"""Features in the graph: their nodes and measures, their members, and which of them touch."""

from collections.abc import Collection

import numpy as np
import pyarrow as pa

from graphstore.graph import EdgeKey
from obia.measures.adjacency import touches_table
from obia.measures.groups import pool_measures
from obia.measures.overlaps import Sets
from obia.measures.tables import Columns, to_table
from obia.model.layers import layers_in
from obia.model.nodes import FEATURE_BASICS
from obia.rules.features.finding import Found
from obia.rules.features.members import Members, by_label
from obia.rules.methods.extents import Layout


class FeatureTables:
    """Gathers what rules find, so that it is measured once, when something is about to read it.

    ``taken`` are the names of users' own properties of features, to which a measure gives way.
    """

    def __init__(self, layout: Layout, scene: str, taken: Collection[str]) -> None:
        self._layout, self._graph, self._scene = layout, layout.graph, scene
        self._taken = {name.lower() for name in taken} - {*FEATURE_BASICS}
        self._found: list[Found] = []
        self._shapes: Columns = {}
        #: Whether the graph lacks something of what has been found.
        self.is_behind = True

    def add(self, found: list[Found]) -> None:
        self._found += found
        self.is_behind = True

    def put(self) -> None:
        """Replace the Feature nodes and their edges."""
        graph, layout = self._graph, self._layout
        members, regions, roles = self._numbered()
        sets, count = Sets(graph, regions.owner, regions.key), sum(f.size for f in self._found)
        done = self._shapes
        fresh = sets.shapes(layout.labels, layout.tasks, first=len(done.get("id", ())) + 1)
        self._shapes = {name: np.append(done.get(name, v[:0]), v) for name, v in fresh.items()}
        pooled, means = pool_measures(graph, regions.owner - 1, regions.key - 1, count)
        own = {"members": np.bincount(members.owner - 1, minlength=count)}
        table = to_table(self._shapes | pooled | own | self._places(regions), self._scene)
        for column, field in (("kind", "target"), ("rule", "name")):
            texts = [getattr(one.rule, field) for one in self._found for _ in range(one.size)]
            table = table.append_column(column, pa.array(texts, pa.string()))
        names = dict.fromkeys([*FEATURE_BASICS, *table.column_names])
        graph.put_nodes("Feature", table.select([n for n in names if n.lower() not in self._taken]))

        a, b, border_m = sets.borders()
        touches = touches_table(a - 1, b - 1, border_m, means, np.arange(1, count + 1))
        graph.put_edges(EdgeKey("TOUCHES", "Feature", "Feature"), touches)
        # Queries rely on these two, so they are there even if empty.
        parts = {"Region": regions, "Patch": members.where(slice(0))}
        for label, chosen, ids in by_label(members.key, layers_in(graph)):
            if label != "Region":
                parts[label] = members.where(chosen)._replace(key=ids)
        for label, (target, source, role) in parts.items():
            edges = pa.table({"source": source, "target": target, "role": roles.take(role)})
            graph.put_edges(EdgeKey("PART_OF", label, "Feature"), edges)
        self.is_behind = False

    def _numbered(self) -> tuple[Members, Members, pa.Array]:
        """Of all rules together, with the features' ids as owners; and the names of the roles."""
        members: list[Members] = []
        regions: list[Members] = []
        roles: list[str | None] = []
        first = 1
        for one in self._found:
            for whole, (owner, key, role) in ((members, one.members), (regions, one.regions)):
                whole.append(Members(owner + first, key, role + len(roles)))
            roles += one.rule.roles or [None]
            first += one.size
        return Members.joined(members), Members.joined(regions), pa.array(roles, pa.string())

    def _places(self, regions: Members) -> Columns:
        """Area and centroid from the regions', which is exact where pixels differ in size."""
        parts = self._graph.table("Region", ["area_m2", "x", "y"]).take(regions.key - 1)
        weight, feature = parts["area_m2"].to_numpy(), regions.owner - 1
        area = np.bincount(feature, weight).astype(float)
        x, y = (np.bincount(feature, weight * parts[axis].to_numpy()) / area for axis in "xy")
        degrees = self._layout.labels.grid.lonlat(x, y) if len(x) else None
        lon, lat = degrees or [np.full(len(x), np.nan)] * 2
        return {"area_m2": area, "x": x, "y": y, "lon": lon, "lat": lat}
