"""A tree as Cypher again: no comments, every name quoted, and every operand in brackets.

Neo4j is sent this text, so it cannot read a query otherwise than the guard did.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence

from graphstore.cypher import tree
from graphstore.cypher.tokens import quote_name, quote_text

Piece = str | tree.Node | None
_OPERATIONS = (
    tree.Unary,
    tree.Logic,
    tree.Arithmetic,
    tree.Comparison,
    tree.Predicate,
    tree.HasLabels,
    tree.HasType,
    tree.LabelLogic,
)


def show(root: tree.Node, *, lines: bool = False) -> str:
    """Equal trees give equal text. With ``lines``, each part stands on the line it came from."""
    text, line = [], 1
    stack: list[Piece] = [root]
    while stack:
        piece = stack.pop()
        if isinstance(piece, str):
            text.append(piece)
        elif piece is not None:
            if lines and piece.line > line:
                text.append("\n" * (piece.line - line))
                line = piece.line
            stack += reversed(_pieces(piece))
    return "".join(text)


def _joined(nodes: Sequence[tree.Node], separator: str = ", ") -> list[Piece]:
    pieces: list[Piece] = [piece for node in nodes for piece in (separator, node)]
    return pieces[1:]


def _operand(node: tree.Node) -> list[Piece]:
    negative = isinstance(node, tree.Literal) and _literal(node.value).startswith("-")
    # A bare name in brackets could be read as a node, so names never get them.
    return ["(", node, ")"] if negative or isinstance(node, _OPERATIONS) else [node]


def _chain(operands: Sequence[tree.Node], operators: Sequence[str]) -> list[Piece]:
    pieces = _operand(operands[0])
    for operator, operand in zip(operators, operands[1:], strict=False):
        pieces += [f" {operator} ", *_operand(operand)]
    return pieces


def _after(keyword: str, node: tree.Node | None) -> list[Piece]:
    return [f" {keyword} ", node] if node else []


def _name(name: str | None) -> str:
    if name is None:
        return ""
    return name if name[:1] == "\0" else quote_name(name)


def _literal(value: object) -> str:
    if isinstance(value, str):
        return quote_text(value).replace("\n", "\\n").replace("\r", "\\r").replace("\0", "\\u0000")
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, float) and not math.isfinite(value):
        return "NaN" if math.isnan(value) else "Infinity"
    return repr(value).replace("e+", "e")


def _pieces(node: tree.Node) -> list[Piece]:
    if isinstance(node, tree.Expression):
        return _operation(node) if isinstance(node, _OPERATIONS) else _value(node)
    return _clause(node) if isinstance(node, tree.Clause) else _part(node)


def _operation(node: tree.Node) -> list[Piece]:
    match node:
        case tree.Unary(operator, operand) if operator in ("-", "+", "NOT"):
            return [f"{operator} ", *_operand(operand)]
        case tree.Unary(operator, operand):
            return [*_operand(operand), f" {operator}"]
        case tree.Logic(operator, operands):
            return _chain(operands, [operator] * len(operands))
        case tree.Arithmetic(operands, operators) | tree.Comparison(operands, operators):
            return _chain(operands, operators)
        case tree.Predicate(operator, left, right):
            return _chain([left, right], [operator])
        case tree.HasLabels(subject, labels):
            return [*_operand(subject), ":", labels]
    assert isinstance(node, tree.HasType)
    return [*_operand(node.subject), f" IS TYPED {node.type}"]


def _value(node: tree.Expression) -> list[Piece]:
    match node:
        case tree.Literal(value):
            return [_literal(value)]
        case tree.Variable(name):
            return [_name(name)]
        case tree.Parameter(name):
            return ["$" + (name if re.fullmatch(r"\w+", name) else quote_name(name))]
        case tree.Property(subject, name):
            return [*_operand(subject), f".{_name(name)}"]
        case tree.AllProperties(subject):
            return [*_operand(subject), ".*"]
        case tree.Index(subject, index):
            return [*_operand(subject), "[", index, "]"]
        case tree.Slice(subject, low, high):
            return [*_operand(subject), "[", low, " .. ", high, "]"]
        case tree.ListOf(items):
            # [x IN y] would be a comprehension.
            return ["[", *[p for item in items for p in (", ", *_operand(item))][1:], "]"]
        case tree.MapOf():
            return ["{", *_entries(node)[1:], "}"]
        case tree.MapProjection(subject, star, entries):
            return [
                subject,
                "{",
                *([".*", *_entries(entries)] if star else _entries(entries)[1:]),
                "}",
            ]
        case tree.Case(subject, branches, default):
            return ["CASE ", subject, *branches, *_after("ELSE", default), " END"]
        case tree.Call(name, arguments, distinct):
            inside = _joined(arguments) or ["*" * (name.lower() == "count")]
            return [f"{name}(", "DISTINCT " * distinct, *inside, ")"]
        case tree.Comprehension(kind, variable, source, where, result):
            opener, closer = ("[", "]") if kind == "list" else (f"{kind}(", ")")
            test = [" WHERE ", *_operand(where)] if where else []
            loop = [f"{_name(variable)} IN ", *_operand(source), *test]
            return [opener, *loop, *([" | ", *_operand(result)] if result else []), closer]
        case tree.Reduce(accumulator, initial, variable, source, step):
            start: list[Piece] = [f"reduce({_name(accumulator)} = ", initial]
            return [
                *start,
                f", {_name(variable)} IN ",
                *_operand(source),
                " | ",
                *_operand(step),
                ")",
            ]
        case tree.Subquery():
            return _subquery(node)
    return []


def _entries(entries: tree.MapOf) -> list[Piece]:
    pairs = zip(entries.keys, entries.values, strict=True)
    return [piece for key, value in pairs for piece in (", ", f"{_name(key)}: ", value)]


def _subquery(node: tree.Subquery) -> list[Piece]:
    if node.kind.isupper():
        return [f"{node.kind} {{ ", node.query, " }"]
    match, *returned = node.query.branches[0].clauses
    assert isinstance(match, tree.Match)
    if node.kind != "comprehension":
        return [match.paths[0].but(variable=None)]
    assert isinstance(returned[0], tree.Projection)
    test = [" WHERE ", *_operand(match.where)] if match.where else []
    return ["[", match.paths[0], *test, " | ", *_operand(returned[0].items[0].expression), "]"]


def _clause(node: tree.Clause) -> list[Piece]:
    match node:
        case tree.Match(paths, where, optional):
            return ["OPTIONAL " * optional, "MATCH ", *_joined(paths), *_after("WHERE", where)]
        case tree.Unwind(source, variable):
            return ["UNWIND ", source, f" AS {_name(variable)}"]
        case tree.CallSubquery(query, imports, optional):
            names = ", ".join(name if name == "*" else _name(name) for name in imports or ())
            scope = "" if imports is None else f"({names}) "
            return ["OPTIONAL " * optional, f"CALL {scope}{{ ", query, " }"]
    assert isinstance(node, tree.Projection)
    return [
        f"{node.keyword} {'DISTINCT ' * node.distinct}",
        ("*, " if node.items else "*") * node.star,
        *_joined(node.items),
        *([" ORDER BY ", *_joined(node.order)] if node.order else []),
        *_after("SKIP", node.skip),
        *_after("LIMIT", node.limit),
        *_after("WHERE", node.where),
    ]


def _part(node: tree.Node) -> list[Piece]:
    match node:
        case tree.Query(branches, distinct, mode):
            return [
                mode and f"{mode} ",
                *_joined(branches, " UNION " if distinct else " UNION ALL "),
            ]
        case tree.Branch(clauses):
            return _joined(clauses, " ")
        case tree.Item(expression, name, aliased):
            return [expression, f" AS {_name(name)}" if aliased else None]
        case tree.SortKey(expression, descending):
            return [expression, " DESC" * descending]
        case tree.When(tests, result):
            listed = [piece for test in tests for piece in (", ", *_case_test(test))]
            return [" WHEN ", *listed[1:], " THEN ", result]
        case tree.Label(name):
            return [_name(name)]
        case tree.LabelLogic(operator, operands) if operator in "!%":
            return [operator, *(piece for operand in operands for piece in _operand(operand))]
        case tree.LabelLogic(operator, operands):
            return _chain(operands, [operator] * len(operands))
        case tree.Repetition(path, (low, high)):
            return ["(", *_links(path), *_after("WHERE", path.where), f"){{{low},{high or ''}}}"]
        case tree.Path():
            return _path(node)
    assert isinstance(node, tree.ElementPattern)
    return _element(node)


def _case_test(test: tree.Expression) -> list[Piece]:
    match test:
        case tree.Comparison([tree.CaseSubject(), value], ["="]):
            return _operand(value)
    return [test]


def _path(path: tree.Path) -> list[Piece]:
    pieces = list(_links(path))
    if path.where or path.selector[:1].islower():
        pieces = ["(", *pieces, *_after("WHERE", path.where), ")"]
    return [path.variable and f"{_name(path.variable)} = ", f"{path.selector} ".lstrip(), *pieces]


def _links(path: tree.Path) -> Iterator[Piece]:
    yield path.nodes[0]
    for link, node in zip(path.links, path.nodes[1:], strict=True):
        yield from (link, node)


def _element(element: tree.ElementPattern) -> list[Piece]:
    head: list[Piece] = [
        _name(element.variable),
        *([":", element.labels] if element.labels else []),
    ]
    tests = [element.properties and " ", element.properties, *_after("WHERE", element.where)]
    if not isinstance(element, tree.RelationshipPattern):
        return ["(", *head, *tests, ")"]
    if element.length:
        low, high = element.length
        head.append(f"*{' SHORTEST ' * element.shortest}{low}..{'' if high is None else high}")
    left, right = "<" * (element.direction == "<"), ">" * (element.direction == ">")
    return [f"{left}-[", *head, *tests, f"]-{right}"]
