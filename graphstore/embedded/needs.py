"""Which properties each variable of a query has to carry along."""

from __future__ import annotations

from collections import defaultdict
from functools import lru_cache

from graphstore.cypher import tree
from graphstore.cypher.outline import outline_of


class Needs:
    """Goes by names alone, whatever their scope, so it can only err towards carrying more."""

    def __init__(self, query: tree.Query) -> None:
        self.mentioned = frozenset(read.name for read in outline_of(query).reads)
        self._read: defaultdict[str, set[str]] = defaultdict(set)
        #: Names whose values go where their properties may be read under another name.
        self._loose: set[str] = set()
        self._used: set[str] = set()
        #: Names whose length is taken.
        self.measured: set[str] = set()
        self._has_star = self.has_ends = self.has_labels = False
        accounted: set[tree.Node] = set()
        for node in tree.walk(query):
            if isinstance(node, tree.Variable):
                if node not in accounted:
                    self._loose.add(node.name)
                    self._used.add(node.name)
            elif isinstance(node, tree.Property) and isinstance(node.subject, tree.Variable):
                self._read[node.subject.name].add(node.name)
                accounted.add(node.subject)
            elif isinstance(node, tree.ElementPattern) and node.variable and node.properties:
                self._read[node.variable].update(node.properties.keys)
            elif isinstance(node, tree.Path) and node.variable:
                named = (one for one in tree.walk(node) if isinstance(one, tree.ElementPattern))
                self._loose.update(one.variable for one in named if one.variable)
            elif isinstance(node, tree.Projection):
                self._has_star |= node.star
                for item in node.items if node.keyword == "WITH" else ():
                    if item.hands_on:
                        accounted.add(item.expression)
                        self._used.add(item.name)
            elif isinstance(node, tree.Call):
                self.has_ends |= tree.calls(node, "startnode", "endnode")
                self.has_labels |= tree.calls(node, "labels")
                for given in node.arguments if tree.calls(node, "length") else ():
                    accounted.add(given)
                    self.measured |= tree.variables_in(given)

    def properties(self, pattern: tree.ElementPattern, *, in_path: bool) -> frozenset[str]:
        if in_path or pattern.variable in self._loose:
            return self.mentioned
        inline = pattern.properties.keys if pattern.properties else ()
        return frozenset([*self._read.get(pattern.variable or "", ()), *inline])

    def is_used(self, name: str | None) -> bool:
        """Whether a path or a list is used for more than its length."""
        return name is not None and (self._has_star or name in self._used or name in self._read)


needs_of = lru_cache(maxsize=512)(Needs)
