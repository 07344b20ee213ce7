"""Keep the nodes that a query picks in one scene, though a database holds many.

An id is drawn on this scene's image, so it must not be that of another scene's node. The rest of
the query may still look at other scenes.
"""

from collections.abc import Iterator
from typing import Any

import pyarrow as pa

from graphstore import results
from graphstore.cypher import parse, show, tree
from obia.errors import InputError
from obia.model.provenance import NOTHING, Holds, Sources, provenance_of


def picking_in(scene: str, cypher: str, layers: tuple[str, ...]) -> str:
    """The query with ``scene`` on each pattern whose nodes or ids it returns."""
    query = parse(cypher)
    provenance = provenance_of(query, layers)
    columns = provenance.columns
    sources = {one for holds in columns.values() for one in _nodes_within(holds)}
    for name in ["id"] if sources or "id" in columns else columns:
        sources |= columns.get(name, NOTHING).ids
    # An id that cannot be followed back may be that of any node.
    picked = {one.pattern for one in sources} or provenance.nodes.keys()
    returned = {item for branch in query.branches for item in branch.clauses[-1].children}

    def change(node: tree.Node) -> tree.Node | None:
        if node in returned and isinstance(node, tree.Item):
            # Printing would change the text that names a column.
            is_named = not isinstance(node.expression, tree.AllProperties)
            return tree.rewrite_children(node, change).but(aliased=is_named)
        if node not in picked or not isinstance(node, tree.NodePattern):
            return None
        node, own = tree.rewrite_children(node, change), tree.Literal(scene)
        given = node.properties
        if given is None or "scene" not in given.keys:
            return node.having("scene", own)
        # A scene other than this one becomes null, which nothing matches.
        values = [
            _only(own, value) if key == "scene" else value
            for key, value in zip(given.keys, given.values, strict=True)
        ]
        return node.but(properties=given.but(values=values))

    return show(tree.rewrite(query, change), lines=True)


def check_picked(scene: str, table: pa.Table) -> None:
    """No pattern stands for the nodes along a path of any length, so they are checked after."""
    columns = [results.values(table, f.name) for f in table.schema if results.is_json(f)]
    if others := set(_scenes_in(columns)) - {scene, None}:
        raise InputError(
            f'The query returns nodes of the scene "{min(map(str, others))}", which have no '
            "place on this one. Keep its paths within {scene: $scene}."
        )


def _only(own: tree.Literal, value: tree.Expression) -> tree.Expression:
    return tree.Case(None, [tree.When([tree.Comparison([value, own], ["="])], own)], None)


def _nodes_within(holds: Holds) -> Sources:
    inner = [*filter(None, [holds.item]), *holds.entries.values()]
    return (holds.nodes | holds.path | holds.ends).union(*map(_nodes_within, inner))


def _scenes_in(value: Any) -> Iterator[Any]:
    if isinstance(value, dict) and value.keys() == {"label", "id", "properties"}:
        yield value["properties"].get("scene")
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _scenes_in(item)
