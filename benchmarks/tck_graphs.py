"""The TCK's graphs and values, read without Neo4j.

Our nodes have one label, an ``id`` and a ``scene``. So a node without a label gets one, the TCK's
own word ``id`` is spelt otherwise throughout, and results are compared without those three.
"""

import itertools
import operator
import re
from collections import defaultdict
from typing import Any

import pyarrow as pa

from graphstore import CypherError, EdgeKey, Graph, GraphStoreError
from graphstore.columns import stored_type
from graphstore.cypher import tree
from graphstore.cypher.parser import Parser

NO_LABEL = "Unlabelled"
OWN = ("id", "scene")
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "%": operator.mod}


class Unstorable(Exception):
    """What a graph has that our tables, or this reader, cannot take."""


def renamed(text: str) -> str:
    return re.sub(r"\bid\b(?!\()", "id_", text)


def evaluate(node: tree.Node, names: dict[str, Any]) -> Any:
    match node:
        case tree.Literal(value):
            return value
        case tree.Variable(name):
            return names[name]
        case tree.Property(subject, name):
            return evaluate(subject, names)["properties"].get(name)
        case tree.ListOf(items):
            return [evaluate(item, names) for item in items]
        case tree.MapOf(keys, values):
            return {key: evaluate(value, names) for key, value in zip(keys, values, strict=True)}
        case tree.Unary("-", operand):
            return -evaluate(operand, names)
        case tree.Arithmetic([left, right], [sign]) if sign in _OPERATORS:
            values = evaluate(left, names), evaluate(right, names)
            as_text = any(isinstance(value, str) for value in values)
            return _OPERATORS[sign](*(map(str, values) if as_text else values))
        case tree.Call("range", [low, high]):
            return list(range(evaluate(low, names), evaluate(high, names) + 1))
    raise Unstorable("values that are dates, or that are worked out")


def _label(element: tree.ElementPattern) -> str:
    if isinstance(element.labels, tree.LabelLogic):
        raise Unstorable("a node of several labels")
    return element.labels.name if element.labels else NO_LABEL


def _properties(element: tree.ElementPattern, names: dict[str, Any]) -> dict[str, Any]:
    given = evaluate(element.properties, names) if element.properties else {}
    return {name: value for name, value in given.items() if value is not None}


def read_graph(scripts: list[str]) -> Graph:
    """The graph that some statements of CREATE and UNWIND make."""
    rows: defaultdict[Any, list[dict[str, Any]]] = defaultdict(list)
    serial = itertools.count(1)

    def node_of(pattern: tree.NodePattern, names: dict[str, Any]) -> dict[str, Any]:
        if pattern.variable in names:
            return names[pattern.variable]
        node = {
            "label": _label(pattern),
            "id": next(serial),
            "properties": _properties(pattern, names),
        }
        rows[node["label"]].append({"id": node["id"], **node["properties"]})
        names.update({pattern.variable: node} if pattern.variable else {})
        return node

    def create(path: tree.Path, names: dict[str, Any]) -> None:
        nodes = [node_of(pattern, names) for pattern in path.nodes]
        for link, pair in zip(path.links, itertools.pairwise(nodes), strict=True):
            assert isinstance(link, tree.RelationshipPattern)
            source, target = pair[::-1] if link.direction == "<" else pair
            ends = {"source": source["id"], "target": target["id"]}
            rows[EdgeKey(_label(link), source["label"], target["label"])].append(
                ends | _properties(link, names)
            )

    for script in scripts:
        parser, bindings = Parser(script), [{}]
        while parser.token.kind != "end":
            if parser.accept("UNWIND"):
                items, _, name = parser.expression(), parser.expect("AS"), parser.name()
                bindings = [old | {name: item} for old in bindings for item in evaluate(items, old)]
            elif parser.accept("CREATE") or parser.accept(","):
                path = parser.path()
                for names in bindings:
                    create(path, names)
            else:
                raise Unstorable(f"been built with {parser.peek()}")
    graph = Graph()
    for part in sorted(rows, key=lambda part: isinstance(part, EdgeKey)):
        put = graph.put_edges if isinstance(part, EdgeKey) else graph.put_nodes
        put(part, _table(rows[part]))
    return graph


def _table(rows: list[dict[str, Any]]) -> pa.Table:
    columns = {name: [row.get(name) for row in rows] for row in rows for name in row}
    for values in columns.values():
        flat = [v for value in values for v in (value if isinstance(value, list) else [value])]
        if len({type(value) for value in flat if value is not None}) > 1:
            raise Unstorable("a property of several types")
    try:
        table = pa.table(columns)
        for field in table.schema:
            stored_type(field)
    except (pa.ArrowException, GraphStoreError):
        raise Unstorable("a property of several types") from None
    return table


def read_value(text: str) -> Any:
    """A cell of an expected result. A path is a tuple: nodes, relationships and directions."""
    try:
        return _value(Parser(text))
    except CypherError:
        raise Unstorable(f"the value {text}") from None


def _value(parser: Parser) -> Any:
    if parser.accept("<"):
        path = parser.chain()
        parser.expect(">")
        links = [link for link in path.links if isinstance(link, tree.RelationshipPattern)]
        return (
            [*map(_element, path.nodes)],
            [*map(_element, links)],
            [r.direction == ">" for r in links],
        )
    if parser.peek() == "(":
        return _element(parser.chain().nodes[0])
    if parser.accept("[", ":"):
        kind, given = parser.name(), parser.map_of() if parser.peek() == "{" else tree.MapOf([], [])
        parser.expect("]")
        return {"type": kind, "properties": evaluate(given, {})}
    if parser.peek() not in ("[", "{"):
        return evaluate(parser.expression(), {})
    is_map, entries = parser.take().word == "{", {}
    while not (parser.accept("}") or parser.accept("]")):
        parser.accept(",")
        key = (parser.name(), parser.expect(":"))[0] if is_map else len(entries)
        entries[key] = _value(parser)
    return entries if is_map else list(entries.values())


def _element(pattern: tree.ElementPattern) -> dict[str, Any]:
    kind = "label" if isinstance(pattern, tree.NodePattern) else "type"
    return {kind: _label(pattern), "properties": _properties(pattern, {})}
