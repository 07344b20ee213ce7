"""What a query reads: its patterns, and the properties of each node or relationship in them."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from graphstore.cypher import tree


@dataclass(eq=False)
class Element:
    """A node or a relationship, where a pattern first names it or gives it a new label.

    It has one of ``labels``, which are a relationship's types; with none, it may be anything.
    """

    pattern: tree.ElementPattern
    labels: list[str]
    #: Whether it stands within a quantified path.
    repeats: bool
    #: False where OPTIONAL MATCH names an earlier variable, which may keep another node.
    is_sure: bool = True

    @property
    def is_node(self) -> bool:
        return isinstance(self.pattern, tree.NodePattern)


class Read(NamedTuple):
    """A property that is read. ``owner`` is None if it is no element, or it cannot be told."""

    owner: Element | None
    name: str
    source: tree.Node


class LabelUse(NamedTuple):
    """``is_node`` is None for the label of ``x:Label``, which may be a relationship's type."""

    name: str
    is_node: bool | None
    line: int


Scope = dict[str, Element | None]


@dataclass
class Outline:
    """The parts of a query and all its subqueries, with names resolved to what they stand for."""

    elements: list[Element] = field(default_factory=list)
    #: The nodes of each path.
    paths: list[list[Element]] = field(default_factory=list)
    reads: list[Read] = field(default_factory=list)
    labels: list[LabelUse] = field(default_factory=list)
    parameters: list[tree.Parameter] = field(default_factory=list)
    #: Whether properties are also read by names that the text does not hold.
    reads_any_property: bool = False

    def _query(self, query: tree.Query, outer: Scope) -> Scope:
        """Returns the columns."""
        results = []
        for branch in query.branches:
            scope = dict(outer)
            for clause in branch.clauses:
                columns = self._clause(clause, scope)
                scope = outer | columns
            results.append(columns)
        # A column of a union may come from any branch.
        return results[0] if len(results) == 1 else dict.fromkeys(results[0])

    def _clause(self, clause: tree.Clause, scope: Scope) -> Scope:
        if isinstance(clause, tree.Match):
            earlier, first = set(scope), len(self.elements)
            for path in clause.paths:
                self._declare(path, scope, repeats=False)
            for element in self.elements[first:] if clause.optional else ():
                element.is_sure = element.pattern.variable not in earlier
            for node in clause.children:
                self._visit(node, scope)
            return scope
        if isinstance(clause, tree.Unwind):
            self._visit(clause.source, scope)
            return scope | {clause.variable: None}
        if isinstance(clause, tree.CallSubquery):
            returned: list[Scope] = []
            for branch in clause.query.branches:
                imported = {name: scope.get(name) for name in imports_of(clause, branch, scope)}
                returned.append(self._query(tree.Query([branch]), imported))
            return scope | (dict.fromkeys(returned[0]) if returned[1:] else returned[0])
        assert isinstance(clause, tree.Projection)
        columns = dict(scope) if clause.star else {}
        for item in clause.items:
            self._visit(item.expression, scope)
            columns[item.name] = _element_of(item.expression, scope)
        for node in clause.children:
            if not isinstance(node, tree.Item):
                self._visit(node, scope | columns)
        return columns

    def _declare(self, path: tree.Path, scope: Scope, *, repeats: bool) -> list[Element]:
        nodes = [self._element(path.nodes[0], scope, repeats)]
        for link, node in zip(path.links, path.nodes[1:], strict=True):
            if isinstance(link, tree.Repetition):
                nodes += self._declare(link.path, scope, repeats=True)
            else:
                self._element(link, scope, repeats)
            nodes.append(self._element(node, scope, repeats))
        if path.variable:
            scope[path.variable] = None
        self.paths.append(nodes)
        return nodes

    def _element(self, pattern: tree.ElementPattern, scope: Scope, repeats: bool) -> Element:
        labels, is_node = _possible(pattern.labels), isinstance(pattern, tree.NodePattern)
        if pattern.labels:
            self._use(pattern.labels, is_node)
        element = earlier = scope.get(pattern.variable or "")
        if element is None or not set(labels) <= set(element.labels):
            element = Element(pattern, labels, repeats)
            self.elements.append(element)
            if earlier and is_node and earlier.is_node:
                self.paths.append([earlier, element])
            if pattern.variable:
                scope[pattern.variable] = element
        if pattern.properties:
            self.reads += [Read(element, key, pattern) for key in pattern.properties.keys]
        return element

    def _use(self, labels: tree.Labels, is_node: bool | None) -> None:
        named = (node for node in tree.walk(labels) if isinstance(node, tree.Label))
        self.labels += [LabelUse(label.name, is_node, label.line) for label in named]

    def _visit(self, node: tree.Node, scope: Scope) -> None:
        if isinstance(node, tree.Property):
            self.reads.append(Read(_element_of(node.subject, scope), node.name, node))
        elif isinstance(node, tree.Parameter):
            self.parameters.append(node)
        elif isinstance(node, tree.Subquery):
            self._query(node.query, scope)
            return
        elif isinstance(node, tree.Comprehension | tree.Reduce):
            inner = scope | {node.variable: None}
            if isinstance(node, tree.Reduce):
                inner[node.accumulator] = None
            outside = node.source, getattr(node, "initial", None)
            for child in node.children:
                self._visit(child, scope if child in outside else inner)
            return
        elif isinstance(node, tree.HasLabels):
            self._use(node.labels, None)
        elif isinstance(node, tree.Index):
            key, owner = node.index, _element_of(node.subject, scope)
            if isinstance(key, tree.Literal) and isinstance(key.value, str):
                self.reads.append(Read(owner, key.value, node))
            elif not isinstance(key, tree.Literal):
                self.reads_any_property = True
        elif isinstance(node, tree.Call | tree.MapProjection | tree.AllProperties):
            starred = isinstance(node, tree.AllProperties) or getattr(node, "star", False)
            self.reads_any_property |= starred or tree.calls(node, "keys", "properties")
        for child in node.children:
            self._visit(child, scope)


@lru_cache(maxsize=512)
def outline_of(root: tree.Query | tree.Expression) -> Outline:
    outline = Outline()
    if isinstance(root, tree.Query):
        outline._query(root, {})
    else:
        outline._visit(root, {})
    return outline


def given_as(read: Read) -> str | None:
    """The parameter that a property must equal, if a node's pattern says ``{name: $parameter}``."""
    if not (isinstance(read.source, tree.NodePattern) and (given := read.source.properties)):
        return None
    value = given.values[given.keys.index(read.name)]
    return value.name if isinstance(value, tree.Parameter) else None


def imports_of(call: tree.CallSubquery, branch: tree.Branch, scope: dict) -> list[str]:
    """The outer names that a branch of ``CALL { }`` takes, in brackets or by its first WITH."""
    if call.imports is not None:
        return list(scope) if call.imports == ["*"] else call.imports
    first = branch.clauses[0]
    if not isinstance(first, tree.Projection) or first.keyword != "WITH":
        return []
    named = (item.expression for item in first.items)
    return list(scope) if first.star else [e.name for e in named if isinstance(e, tree.Variable)]


def _element_of(value: tree.Expression, scope: Scope) -> Element | None:
    return scope.get(value.name) if isinstance(value, tree.Variable) else None


def _possible(labels: tree.Labels | None) -> list[str]:
    """Labels of which whatever matches has at least one; none if that cannot be said."""
    if not isinstance(labels, tree.LabelLogic):
        return [labels.name] if labels else []
    parts = [_possible(operand) for operand in labels.operands]
    if labels.operator == "!" or (labels.operator == "|" and not all(parts)):
        return []
    return [name for part in parts for name in part]
