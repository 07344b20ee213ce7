"""Keep a query inside one scene of a shared database, unless it asks about scenes itself."""

from __future__ import annotations

from collections.abc import Collection

from graphstore.cypher import tree
from graphstore.cypher.outline import outline_of


def within_scene(query: tree.Query, scene: str, labels: Collection[str]) -> tree.Query:
    """The query with ``scene`` added to each connected pattern that does not name it.

    A rule written for the embedded engine, where there is one scene, would otherwise match the
    ids of others. ``labels`` are the scene's own; a pattern of only other labels is left alone.
    """
    outline = outline_of(query)
    patterns = {node: [node] for node in outline.elements if node.is_node}
    for path in outline.paths:
        joined = list(dict.fromkeys(one for node in path for one in patterns.get(node, ())))
        patterns.update(dict.fromkeys(joined, joined))
    scoped = {read.owner for read in outline.reads if read.name == "scene"}
    confined: set[tree.Node] = set()
    for node, pattern in patterns.items():
        own = any(label in labels for label in node.labels)
        foreign = any(other.labels and set(other.labels).isdisjoint(labels) for other in pattern)
        if scoped.isdisjoint(pattern) and not node.repeats and (own or not foreign):
            scoped.add(node)
            confined.add(node.pattern)

    def confine(node: tree.Node) -> tree.Node | None:
        if node not in confined or not isinstance(node, tree.NodePattern):
            return None
        return tree.rewrite_children(node, confine).having("scene", tree.Literal(scene))

    return tree.rewrite(query, confine)


def own_labels_first(query: tree.Query, labels: Collection[str], owned: str) -> tree.Query:
    """Make ``labels(n)[0]`` a node's own label. Neo4j lists labels as it first met them."""

    def reorder(node: tree.Node) -> tree.Node | None:
        if not tree.calls(node, "labels"):
            return None
        call, label = tree.rewrite_children(node, reorder), tree.Variable("label")
        assert isinstance(call, tree.Call)

        def among(*names: str) -> tree.Expression:
            return tree.Predicate("IN", label, tree.ListOf([*map(tree.Literal, names)]))

        tests = among(*labels), among(owned), tree.Unary("NOT", among(*labels, owned))
        parts = [tree.Comprehension("list", label.name, call, test, None) for test in tests]
        return tree.Arithmetic([*parts], ["+", "+"]).at(node)

    return tree.rewrite(query, reorder)
