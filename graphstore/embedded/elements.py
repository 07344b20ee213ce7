"""The properties and labels of nodes and relationships, and the functions of them and of paths."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from graphstore.catalogue import advice
from graphstore.cypher import tree
from graphstore.embedded.comparison import table_of
from graphstore.embedded.functions import checked, function
from graphstore.embedded.lists import item_at, keys_of
from graphstore.embedded.points import make_point, point_property
from graphstore.embedded.tables import Tables, Widen
from graphstore.embedded.types import END, INTEGER, KEY, START, STRING, Type, list_of, map_of
from graphstore.embedded.values import (
    Value,
    boolean,
    choose,
    coerce,
    dispatch,
    is_null,
    keep,
    let,
    list_literal,
    literal,
    mismatch,
    null,
    pack,
    part,
    quote,
    strict,
    transform,
    unless,
)
from graphstore.errors import CypherError
from graphstore.style import OWNED, POINT


def property_of(tables: Tables, subject: Value, name: str) -> Value:
    def read(one: Value) -> Value:
        if one.kind == "map":
            return part(one, name) if name in one.type.keys else null()
        if one.kind == "point":
            return point_property(one, name)
        if not one.type.is_element:
            raise mismatch(f".{name}", one)
        found = _stored(tables, one, name)
        if name not in one.type.keys and found.constant is None:
            known = tables.property_names(tables.nodes if one.kind == "node" else tables.edges)
            if name not in known:
                raise CypherError(f"No {one.kind} has the property {name}. {advice(name, known)}")
        return found

    return dispatch([subject], read)


def _stored(tables: Tables, element: Value, name: str) -> Value:
    kind = element.type
    if kind.kind == "node" and name in ("id", "scene"):
        return (
            part(element, KEY) if name == "id" else unless(is_null(element), literal(tables.scene))
        )
    if name not in kind.names and any(tables.has(table, name) for table in kind.tables):
        raise Widen
    own = part(element, name)._replace(may_be_nan=False) if name in kind.keys else null()
    placed = [table for table in kind.tables if name == POINT and tables.has_point(table)]
    if not placed:
        return own

    def point(node: Value) -> Value:
        assert tables.style is not None
        place = make_point("wgs-84", *(_stored(tables, node, n) for n in tables.style.point or ()))
        other = part(node, name) if name in kind.keys else null()
        return _by_table(node, lambda table: place if table in placed else other)

    return let([element], point)


def _by_table(element: Value, value_in: Callable[[int], Value]) -> Value:
    """A value that depends on the table which an element comes from."""
    options = {table: value_in(table) for table in sorted(element.type.tables)}
    if len({option.sql for option in options.values()}) == 1:
        return next(iter(options.values()))
    return choose((f"{table_of(element)} = {table}", option) for table, option in options.items())


def all_properties(tables: Tables, subject: Value, more: dict[str, Value] | None = None) -> Value:
    """A map of what a node, a relationship or a map holds, with ``more`` laid over it."""

    def gather(one: Value) -> Value:
        if one.kind == "map":
            entries, optional = {key: part(one, key) for key in one.type.keys}, one.type.names
        elif one.type.is_element:
            names = tables.property_names(one.type.tables)
            entries, optional = {n: _stored(tables, one, n) for n in names}, frozenset(names)
        else:
            raise mismatch("a reading of all properties", one)
        entries |= more or {}
        kind = map_of(
            {key: value.type for key, value in entries.items()}, optional - set(more or ())
        )
        return unless(is_null(one), pack(kind, entries))

    return dispatch([subject], lambda one: let([one], gather))


def keys(tables: Tables, subject: Value) -> Value:
    def of_element(one: Value) -> Value:
        names = sorted(tables.property_names(one.type.tables))
        present = [unless(is_null(_stored(tables, one, name)), literal(name)) for name in names]
        return unless(is_null(one), _without_nulls(present))

    def of_any(one: Value) -> Value:
        if one.kind != "map" and not one.type.is_element:
            raise mismatch("keys()", one)
        return let([one], keys_of if one.kind == "map" else of_element)

    return dispatch([subject], of_any)


def _without_nulls(texts: Sequence[Value]) -> Value:
    return keep(coerce(list_literal(texts), list_of(STRING)), lambda text: f"{text} IS NOT NULL")


def subscript(tables: Tables, subject: Value, key: Value) -> Value:
    """``subject[key]``"""

    def by_name(one: Value, name: Value) -> Value:
        if one.kind == "map":
            entries = {n: part(one, n) for n in one.type.keys}
        else:
            entries = {
                n: _stored(tables, one, n) for n in sorted(tables.property_names(one.type.tables))
            }
        return choose((f"{name} = {quote(n)}", value) for n, value in entries.items())

    def look_up(one: Value, at: Value) -> Value:
        if (one.kind, at.type) == ("list", INTEGER):
            return item_at(one, at)
        if at.type != STRING or not (one.kind == "map" or one.type.is_element):
            raise mismatch("an index", one, at)
        if isinstance(at.constant, str):
            return property_of(tables, one, at.constant)
        return let([one, at], by_name)

    return dispatch([subject, key], look_up)


def label_test(tables: Tables, table: int, labels: tree.Labels, node: Value | None) -> bool | str:
    """Whether one table's elements have some labels; or SQL, if that differs from row to row."""
    if isinstance(labels, tree.Label):
        label = tables.label(table)
        if table not in tables.nodes or tables.style is None or labels.name in (label, OWNED):
            is_owned = labels.name == OWNED and table in tables.nodes and tables.style is not None
            return labels.name == label or is_owned
        values = tables.tags.get(label, {}).get(labels.name)
        if not values:
            return False
        held = _stored(tables, node, tables.style.tags[label]) if node else "NULL"
        return f"(({held} IN ({', '.join(map(quote, values))})) IS TRUE)"
    tests = [label_test(tables, table, operand, node) for operand in labels.operands]
    if labels.operator == "!":
        return not tests[0] if isinstance(tests[0], bool) else f"(NOT {tests[0]})"
    decisive = labels.operator == "|"
    if decisive in tests:
        return decisive
    unsettled = [test for test in tests if isinstance(test, str)]
    return f"({(' OR ' if decisive else ' AND ').join(unsettled)})" if unsettled else not decisive


def has_labels(tables: Tables, subject: Value, labels: tree.Labels) -> Value:
    def test(one: Value) -> Value:
        if not one.type.is_element:
            raise mismatch("a test of labels", one)
        found = _by_table(one, lambda table: boolean(str(label_test(tables, table, labels, one))))
        return unless(is_null(one), found)

    return dispatch([subject], lambda one: let([one], test))


def labels_of(tables: Tables, subject: Value) -> Value:
    """A node's own label, and then those that Neo4j adds."""

    def listed(node: Value) -> Value:
        def in_table(table: int) -> Value:
            label = tables.label(table)
            tags = [
                (str(label_test(tables, table, tree.Label(tag), node)), literal(tag))
                for tag, values in tables.tags.get(label, {}).items()
                if values
            ]
            owned = [literal(OWNED)] * (tables.style is not None)
            return _without_nulls([literal(label), *owned, choose(tags)])

        return unless(is_null(node), _by_table(node, in_table))

    return dispatch([subject], lambda one: let(checked("labels()", "node", (one,)), listed))


def _label(tables: Tables, subject: Value, what: str, *kinds: str) -> Value:
    def name(one: Value) -> Value:
        if one.kind not in kinds:
            raise mismatch(what, one)
        return unless(is_null(one), _by_table(one, lambda table: literal(tables.label(table))))

    return dispatch([subject], lambda one: let([one], name))


#: The functions of one value that need to know the graph.
GRAPH_FUNCTIONS: dict[str, Callable[[Tables, Value], Value]] = {
    "keys": keys,
    "labels": labels_of,
    "properties": all_properties,
    "type": lambda tables, one: _label(tables, one, "type()", "relationship"),
    "label": lambda tables, one: _label(tables, one, "label()", "node", "relationship"),
}


def property_of_each(tables: Tables, items: Value, name: Value) -> Value:
    """``properties(nodes(p), 'id')``"""
    checked("properties()", "list string", (items, name))
    return transform(items, lambda item, _: subscript(tables, item, name))


def make_path(nodes: Value, relationships: Value, length: Value) -> Value:
    parts = {"length": length, "nodes": nodes, "relationships": relationships}
    return pack(Type("path", tuple((name, value.type) for name, value in parts.items())), parts)


def _field(names: str, kind: str, field: str) -> None:
    def read(value: Value) -> Value:
        # The relationships of -[t*]- stand for their path in two older forms.
        is_trail = value.kind == "list" and value.type.item.kind == "relationship"
        if is_trail and names in ("length", "rels"):
            return value if names == "rels" else Value(f"len({value})", INTEGER)
        return part(checked(f"{names}()", kind, (value,))[0], field)

    function(names)(strict(read))


_field("length", "path", "length")
_field("nodes", "path", "nodes")
_field("relationships", "path", "relationships")
_field("rels", "path", "relationships")
_field("startNode", "relationship", START)
_field("endNode", "relationship", END)
