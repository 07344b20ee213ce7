"""Refuse labels, relationship types and properties that a graph lacks, on any engine.

Left alone, Cypher answers a misspelt name with nulls or with no rows.
"""

from __future__ import annotations

import difflib
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field

from graphstore.cypher.outline import Outline
from graphstore.errors import UnknownNameError
from graphstore.graph import Graph
from graphstore.style import OWNED, POINT, Style

_LISTED = 12


@dataclass
class Catalogue:
    """The property names of each label and of each relationship type."""

    nodes: dict[str, set[str]] = field(default_factory=dict)
    edges: dict[str, set[str]] = field(default_factory=dict)

    @classmethod
    def of(
        cls, graph: Graph, style: Style | None, tags: Mapping[str, Collection[str]]
    ) -> Catalogue:
        """``tags`` are the further labels of each label's nodes."""
        catalogue = cls()
        for label in graph.labels:
            names = {"scene", *graph.schema(label).names}
            if style and style.has_point(names):
                names.add(POINT)
            for name in (label, *tags.get(label, ()), *[OWNED] * (style is not None)):
                catalogue.nodes.setdefault(name, set()).update(names)
        for key in graph.edge_keys:
            names = set(graph.schema(key).names) - {"source", "target"}
            catalogue.edges.setdefault(key.type, set()).update(names)
        return catalogue

    def check(self, outline: Outline) -> None:
        for label, is_node, line in outline.labels:
            known = {True: self.nodes, False: self.edges, None: self.nodes | self.edges}[is_node]
            if label not in known:
                what = "relationship type" if is_node is False else "label"
                near = advice(label, self.edges if is_node is False else self.nodes)
                raise UnknownNameError(f"The graph has no {what} {label}. {near}", line, label)
        for owner, name, source in outline.reads:
            if owner is None:
                continue
            known = self.nodes if owner.is_node else self.edges
            tables = [known[label] for label in owner.labels or known]
            if not any(name in names for names in tables):
                who = " ".join([*owner.labels[:1], "node" if owner.is_node else "relationship"])
                near = advice(name, set().union(*tables))
                message = f"No {who} has the property {name}. {near}"
                raise UnknownNameError(message, source.line, name)


def advice(name: str, known: Collection[str]) -> str:
    """A sentence that offers the nearest of the known names, or else lists some."""
    folded = {other.lower(): other for other in known}
    near = [folded[other] for other in difflib.get_close_matches(name.lower(), folded, cutoff=0.65)]
    near = near or sorted(other for other in known if other.lower().startswith(name.lower()))[:3]
    if near:
        return f"Did you mean {' or '.join(near)}?"
    return f"There are: {_some(known)}." if known else "There are none."


def _some(names: Iterable[str]) -> str:
    ordered = sorted(names)
    more = f" and {len(ordered) - _LISTED} more" if len(ordered) > _LISTED else ""
    return ", ".join(ordered[:_LISTED]) + more
