"""Keeping a user's values through a change that makes their nodes anew."""

import pyarrow as pa

from graphstore.graph import Graph
from obia.model.nodes import NODES
from obia.pipeline.set_aside import SetAside
from obia.project.snapshot import GRAPH, Snapshot
from obia.rules.running.workspace import Workspace


class UserValues:
    """Values from ``set_property`` on nodes that steps make anew, such as patches."""

    def __init__(self, draft: Snapshot) -> None:
        self._graph, self._manifest, self._before = draft.graph, draft.manifest, Graph()
        for label, names in draft.manifest.properties.items():
            graph = draft.graph
            if self._missing(label, names) and draft.base:  # Training remakes the Class nodes.
                graph = Graph.open(draft.base / GRAPH)
            known = graph.schema(label).names if label in graph.labels else ()
            names[:] = [name for name in names if name in known]
            if names and label != "Region":
                self._before.share(graph, label)

    def carry_over(self, space: Workspace) -> None:
        """Put them on new nodes that are just what the old ones were.

        On other nodes, a property that a rule reads is null, so that the rule can run.
        """
        graph = self._graph
        for label in set(self._before.labels) & set(graph.labels):
            for name in self._missing(label, self._manifest.properties[label]):
                shared = {*graph.schema(label).names} & {*self._before.schema(label).names}
                # A layer's shapes are the same if their ids and outlines are.
                own = NODES[label].schema.names if label in NODES else ["id", "wkt"]
                made = [n for n in own if n in shared]
                values = self._before.column(label, name).combine_chunks()
                if graph.table(label, made).equals(self._before.table(label, made)):
                    space.set_property(label, name, values)
                elif any(name in rule.reads for rule in self._manifest.rules):
                    space.set_property(label, name, pa.nulls(graph.count(label), values.type))

    def set_aside_lost(self, aside: SetAside) -> None:
        for label in self._before.labels:
            names = self._manifest.properties[label]
            gone = self._missing(label, names)
            if lost := [
                name
                for name in names
                if (old := self._before.column(label, name)).null_count < len(old)
                and (name in gone or not self._graph.column(label, name).equals(old))
            ]:
                aside.values(self._before, label, lost)
            for name in gone:
                names.remove(name)
                self._manifest.declared.get(label, {}).pop(name, None)

    def _missing(self, label: str, names: list[str]) -> list[str]:
        known = self._graph.schema(label).names if label in self._graph.labels else ()
        return [name for name in names if name not in known]
