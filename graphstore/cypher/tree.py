"""The syntax tree of a read-only query. Trees are shared, so a pass copies what it changes."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self, TypeVar, dataclass_transform

T = TypeVar("T", bound="Node")


@dataclass_transform(eq_default=False)
class Node:
    """Each kind of node is a dataclass. ``start`` and ``end`` bound its text, brackets included."""

    def __init_subclass__(cls) -> None:
        # Without a docstring, dataclass() would spend a millisecond on writing one.
        cls.__doc__ = cls.__doc__ or cls.__name__
        dataclass(cls, eq=False, repr=False)

    line = 1
    start = end = 0
    bracketed = False

    def at(self, place: Node) -> Self:
        """Say that a node which a pass made stands where another did."""
        self.line, self.start, self.end = place.line, place.start, place.end
        return self

    def but(self, **changes: Any) -> Self:
        """A copy with some fields changed."""
        twin = copy.copy(self)
        vars(twin).update(changes)
        vars(twin).pop("children", None)
        return twin

    @cached_property
    def children(self) -> list[Node]:
        found: list[Node] = []
        for value in vars(self).values():
            if isinstance(value, Node):
                found.append(value)
            elif isinstance(value, list):
                found += [item for item in value if isinstance(item, Node)]
        return found


class Expression(Node):
    pass


class Literal(Expression):
    value: bool | int | float | str | None


class Parameter(Expression):
    name: str


class Variable(Expression):
    name: str


class Property(Expression):
    subject: Expression
    name: str


class AllProperties(Expression):
    """``n.*`` as an item of RETURN: a column for each property."""

    subject: Expression


class Index(Expression):
    subject: Expression
    index: Expression


class Slice(Expression):
    subject: Expression
    low: Expression | None
    high: Expression | None


class Label(Node):
    """A label or a relationship type."""

    name: str


class LabelLogic(Node):
    """``operator`` is ``&``, ``|``, ``!``, or ``%`` for any label."""

    operator: str
    operands: list[Label | LabelLogic]


Labels = Label | LabelLogic


class HasLabels(Expression):
    subject: Expression
    labels: Labels


class HasType(Expression):
    """``x IS :: INTEGER``, with the type's words in capitals."""

    subject: Expression
    type: str


class ListOf(Expression):
    items: list[Expression]


class MapOf(Expression):
    keys: list[str]
    values: list[Expression]


class MapProjection(Expression):
    """``n{.*, .a, b: 1}``, where ``.a`` stands as ``a: n.a``."""

    subject: Variable
    star: bool
    entries: MapOf


class Unary(Expression):
    """``-``, ``+`` and ``NOT`` before a value; ``IS NULL``, ``IS NOT NULL`` and ``!`` after it."""

    operator: str
    operand: Expression


class Logic(Expression):
    """``AND``, ``OR`` or ``XOR`` of any number of operands."""

    operator: str
    operands: list[Expression]


class Arithmetic(Expression):
    """Operators of one precedence, applied from the left."""

    operands: list[Expression]
    operators: list[str]


class Comparison(Expression):
    """``a < b``, or a chain such as ``a < b <= c``."""

    operands: list[Expression]
    operators: list[str]


class Predicate(Expression):
    """``IN``, ``STARTS WITH``, ``ENDS WITH``, ``CONTAINS`` or ``=~``."""

    operator: str
    left: Expression
    right: Expression


class CaseSubject(Expression):
    """The ``x`` of ``CASE x WHEN ...``, within each test."""


class When(Node):
    tests: list[Expression]
    result: Expression


class Case(Expression):
    subject: Expression | None
    branches: list[When]
    default: Expression | None


class Call(Expression):
    """``count(*)`` has no arguments."""

    name: str
    arguments: list[Expression]
    distinct: bool = False


class Comprehension(Expression):
    """``kind`` is ``list``, or one of ``all``, ``any``, ``none`` and ``single``."""

    kind: str
    variable: str
    source: Expression
    where: Expression | None
    result: Expression | None


class Reduce(Expression):
    accumulator: str
    initial: Expression
    variable: str
    source: Expression
    step: Expression


class Subquery(Expression):
    """``EXISTS``, ``COUNT`` or ``COLLECT``, or a short form that stands as the query it means:

    ``pattern`` is ``(a)-->()``, ``comprehension`` is ``[(a)-->(b) | b.id]``, and ``shortest`` is
    ``shortestPath(...)`` as a value.
    """

    kind: str
    query: Query


class ElementPattern(Node):
    variable: str | None = None
    labels: Labels | None = None
    properties: MapOf | None = None
    where: Expression | None = None


class NodePattern(ElementPattern):
    def having(self, key: str, value: Expression) -> Self:
        """A copy that asks for one more property."""
        given = self.properties or MapOf([], [])
        return self.but(properties=MapOf([*given.keys, key], [*given.values, value]))


#: The least and the most times that something repeats.
Bounds = tuple[int, int | None]


class RelationshipPattern(ElementPattern):
    """``direction`` is ``>``, ``<`` or empty. ``shortest`` is ``[* SHORTEST 1..3]``."""

    direction: str = ""
    length: Bounds | None = None
    shortest: bool = False


class Repetition(Node):
    """A quantified path, ``((a)-->(b)){1,3}``."""

    path: Path
    bounds: Bounds


class Path(Node):
    """Nodes, with one link between each two. ``where`` is that of ``((a)-->(b) WHERE ...)``.

    ``selector`` is ``shortestPath``, ``allShortestPaths``, or words such as ``ALL SHORTEST``.
    """

    nodes: list[NodePattern]
    links: list[RelationshipPattern | Repetition]
    variable: str | None = None
    selector: str = ""
    where: Expression | None = None


class Clause(Node):
    pass


class Match(Clause):
    paths: list[Path]
    where: Expression | None = None
    optional: bool = False


class Unwind(Clause):
    source: Expression
    variable: str


class Item(Node):
    """A column. ``name`` is its alias, or else its variable or its text."""

    expression: Expression
    name: str
    aliased: bool = True

    @property
    def hands_on(self) -> bool:
        """Whether it is a variable under its own name."""
        return isinstance(self.expression, Variable) and self.expression.name == self.name


class SortKey(Node):
    expression: Expression
    descending: bool


class Projection(Clause):
    """``WITH`` or ``RETURN``."""

    keyword: str
    items: list[Item]
    star: bool = False
    distinct: bool = False
    order: list[SortKey] | None = None
    skip: Expression | None = None
    limit: Expression | None = None
    where: Expression | None = None


class CallSubquery(Clause):
    """``imports`` are the names in ``CALL (a, b) {``, which may be ``*``; None without brackets."""

    query: Query
    imports: list[str] | None
    optional: bool


class Branch(Node):
    clauses: list[Clause]


class Query(Node):
    """Branches joined by UNION, or by UNION ALL. ``mode`` is EXPLAIN, PROFILE or empty."""

    branches: list[Branch]
    distinct: bool = False
    mode: str = ""


def walk(root: Node, *, subqueries: bool = True) -> Iterator[Node]:
    """A node and all below it, parents first."""
    stack = [root]
    while stack:
        node = stack.pop()
        yield node
        if subqueries or not isinstance(node, Subquery):
            stack += reversed(node.children)


def rewrite(node: T, change: Callable[[Node], Node | None]) -> T:
    """A copy in which ``change`` has replaced some nodes. It sees parents first."""
    replacement: Any = change(node)
    return rewrite_children(node, change) if replacement is None else replacement


def rewrite_children(node: T, change: Callable[[Node], Node | None]) -> T:
    changes: dict[str, Any] = {}
    for name, value in vars(node).items():
        if isinstance(value, Node):
            changes[name] = rewrite(value, change)
        elif isinstance(value, list) and name != "children":
            changes[name] = [rewrite(v, change) if isinstance(v, Node) else v for v in value]
    return node.but(**changes) if changes else node


def conjuncts(condition: Expression | None) -> list[Expression]:
    """The parts of a condition that must all hold."""
    if isinstance(condition, Logic) and condition.operator == "AND":
        return [part for operand in condition.operands for part in conjuncts(operand)]
    return [] if condition is None else [condition]


def variables_in(node: Node) -> set[str]:
    """The names that may refer to something outside a node. In a subquery, that is every name."""
    if isinstance(node, Variable):
        return {node.name}
    if isinstance(node, Comprehension):
        inner = [part for part in (node.where, node.result) if part]
        return variables_in(node.source) | set().union(*map(variables_in, inner)) - {node.variable}
    if isinstance(node, Reduce):
        step = variables_in(node.step) - {node.variable, node.accumulator}
        return variables_in(node.source) | variables_in(node.initial) | step
    names: set[str] = set().union(*map(variables_in, node.children))
    if isinstance(node, ElementPattern | Path | Unwind) and node.variable:
        names.add(node.variable)
    elif isinstance(node, Item):
        names.add(node.name)
    elif isinstance(node, CallSubquery):
        names.update(node.imports or ())
    return names


def calls(node: Node, *names: str) -> bool:
    """Whether a node is a call of one of these functions, given in lower case."""
    return isinstance(node, Call) and node.name.lower() in names


def has_subquery(node: Node) -> bool:
    return any(isinstance(one, Subquery) for one in walk(node))


def is_random(node: Node) -> bool:
    return any(calls(one, "rand") for one in walk(node))
