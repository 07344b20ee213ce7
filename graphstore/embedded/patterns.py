"""The patterns of one MATCH as named parts: nodes, the links between them, and tests on both."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from graphstore.cypher import tree
from graphstore.embedded.elements import label_test
from graphstore.embedded.tables import Crossing, Tables
from graphstore.embedded.values import fresh, unsupported
from graphstore.errors import CypherError

_MOST_ELEMENTS = 80
_SELECTORS = {"SHORTEST 1": "one", "ANY SHORTEST": "one", "ANY": "one", "ANY 1": "one"}
_SELECTORS |= {"ALL SHORTEST": "all", "SHORTEST 1 GROUP": "all", "SHORTEST GROUP": "all"}
_SELECTORS |= {"shortestPath": "one", "allShortestPaths": "all", "ALL": "", "": ""}


class Test(NamedTuple):
    """A condition. ``aliases`` give the variables that some of its names stand for."""

    expression: tree.Expression
    aliases: Mapping[str, str] = {}

    @property
    def names(self) -> set[str]:
        return tree.variables_in(self.expression) - self.aliases.keys() | {*self.aliases.values()}


@dataclass(eq=False)
class Link:
    """One relationship, or a ``step`` that repeats, between two nodes of a path."""

    left: str
    right: str
    path: tree.Path
    source: tree.RelationshipPattern | tree.Repetition
    name: str = ""
    step: tree.Path | None = None
    bounds: tree.Bounds = (1, 1)
    #: ``one`` or ``all``, where only the shortest paths match.
    shortest: str = ""
    #: Conditions on each of its nodes and on each of its relationships: a variable, and a test.
    on_nodes: list[tuple[str, tree.Expression]] = field(default_factory=list)
    on_relationships: list[tuple[str, tree.Expression]] = field(default_factory=list)

    @property
    def is_function(self) -> bool:
        """Whether it is that of ``shortestPath()`` or ``allShortestPaths()``."""
        return self.path.selector[:1].islower()

    @property
    def relationships(self) -> list[tree.RelationshipPattern]:
        links = self.step.links if self.step else [self.source]
        return [link for link in links if isinstance(link, tree.RelationshipPattern)]

    @property
    def lists(self) -> list[str]:
        """The variables within a step, each of which is a list outside it."""
        inner = [*self.step.nodes, *self.relationships] if self.step else []
        return list(dict.fromkeys(one.variable for one in inner if one.variable))


class Pattern:
    """``bound`` are the variables that earlier clauses gave a value."""

    def __init__(
        self,
        paths: Sequence[tree.Path],
        where: tree.Expression | None,
        bound: Sequence[str],
        scene: str,
    ) -> None:
        self.paths, self._scene = paths, scene
        self.names: dict[tree.ElementPattern, str] = {}
        #: The patterns of each node's name, and of each single relationship's.
        self.nodes: dict[str, list[tree.NodePattern]] = {}
        self.links: list[Link] = []
        self.tests: list[Test] = []
        self.in_named_path: set[str] = set()
        for path in paths:
            self._add(path)
        #: The tests that stand within the paths, and not in the WHERE after them.
        self.inline = {test.expression for test in self.tests}
        self.tests += map(Test, tree.conjuncts(where))
        self.declared = self._check_names(bound)
        if len(self.nodes) + len(self.links) > _MOST_ELEMENTS:
            raise unsupported(f"a pattern of over {_MOST_ELEMENTS} parts", line=paths[0].line)
        for link in self.links:
            if link.step:
                self.tests = [test for test in self.tests if not self._push_down(link, test)]
                if not link.bounds[0]:
                    self.tests += [Test(each, {name: link.left}) for name, each in link.on_nodes]

    def _name(self, element: tree.ElementPattern, path: tree.Path) -> str:
        name = self.names[element] = element.variable or fresh("\0")
        if path.variable:
            self.in_named_path.add(name)
        entries = element.properties or tree.MapOf([], [])
        for key, value in dict(zip(entries.keys, entries.values, strict=True)).items():
            read: tree.Expression = tree.Property(tree.Variable(name).at(value), key).at(value)
            if key == "scene" and isinstance(element, tree.NodePattern):
                read = tree.Literal(self._scene)
            self.tests.append(Test(tree.Comparison([read, value], ["="]).at(value)))
        self.tests += map(Test, tree.conjuncts(element.where))
        return name

    def _add(self, path: tree.Path) -> None:
        names = [self._name(node, path) for node in path.nodes]
        for name, node in zip(names, path.nodes, strict=True):
            self.nodes.setdefault(name, []).append(node)
        for left, source, right in zip(names, path.links, names[1:], strict=False):
            link = Link(left, right, path, source)
            if isinstance(source, tree.Repetition):
                link.step, link.bounds = source.path, source.bounds
                if len(link.relationships) < max(len(link.step.links), 1) or any(
                    inner.length for inner in link.relationships
                ):
                    message = "A path that repeats needs a relationship, and none that repeats too."
                    raise CypherError(message, source.line)
            elif source.length or link.is_function:
                ends = [tree.NodePattern().at(source), tree.NodePattern().at(source)]
                link.step = tree.Path(ends, [source.but(length=None, shortest=False)]).at(source)
                link.bounds, link.shortest = source.length or (1, 1), "one" * source.shortest
                if source.where and source.length:
                    message = "WHERE cannot stand within [*]. Write -[t WHERE ...]-{1,3}."
                    raise CypherError(message, source.line)
            else:
                link.name = self._name(source, path)
            self.links.append(link)
        self._select(path)
        self.tests += map(Test, tree.conjuncts(path.where))

    def _select(self, path: tree.Path) -> None:
        words = (word.replace("GROUPS", "GROUP") for word in path.selector.split())
        selector = " ".join(word for word in words if word not in ("PATH", "PATHS"))
        links = [link for link in self.links if link.path is path]
        if _SELECTORS.get(selector) != "":
            fits = len(links) == 1 and links[0].step and len(links[0].relationships) == 1
            if selector not in _SELECTORS or not fits or links[0].bounds[0] > 1 or path.where:
                raise unsupported(
                    f"{path.selector} over this pattern",
                    "It finds the shortest paths over one relationship that repeats from 0 or 1.",
                    path.line,
                )
            links[0].shortest = _SELECTORS[selector]
        if any(link.shortest and link.bounds[0] > 1 for link in links):
            raise unsupported("SHORTEST with a lower bound above 1", line=path.line)

    def _check_names(self, bound: Sequence[str]) -> list[str]:
        """The variables that the pattern gives a value."""
        declared = list(self.nodes)
        others = [(link.name, link.source, True) for link in self.links if link.name]
        others += [(name, link.source, False) for link in self.links for name in link.lists]
        for name, source, may_be_bound in (
            *others,
            *((path.variable, path, False) for path in self.paths if path.variable),
        ):
            if name in declared or (name in bound and not may_be_bound):
                raise CypherError(f"{name} is already the name of something else.", source.line)
            declared.append(name)
        return [name for name in declared if name not in bound]

    def _push_down(self, link: Link, test: Test) -> bool:
        """Make ``all(n IN nodes(p) WHERE ...)`` a test on each step, which prunes the search."""
        loop, path = test.expression, link.path
        if isinstance(loop, tree.Unary) and loop.operator == "NOT":
            inner = loop.operand
            is_any = isinstance(inner, tree.Comprehension) and inner.kind == "any"
            loop = inner.but(kind="none") if is_any else loop
        if not isinstance(loop, tree.Comprehension) or loop.kind not in ("all", "none"):
            return False
        # After ANY SHORTEST and its kin, WHERE tests the path that was chosen.
        if not loop.where or (link.shortest and not link.is_function):
            return False
        outside = tree.variables_in(loop.where) - {loop.variable}
        ends = [link.left, link.right] if link.is_function else [link.left]
        if outside & set(self.declared) - set(ends):
            return False
        if outside and not link.is_function and tree.has_subquery(loop.where):
            return False
        each = loop.where if loop.kind == "all" else tree.Unary("NOT", loop.where).at(loop)
        source, inner_nodes = loop.source, _is_middle(loop.source) and link.is_function
        if isinstance(source, tree.Slice) and inner_nodes:
            source, node = source.subject, tree.Variable(loop.variable).at(loop)
            is_end = [
                tree.Comparison([node, tree.Variable(end).at(loop)], ["="]).at(loop) for end in ends
            ]
            if loop.variable in ends:
                return False
            each = tree.Logic("OR", [*is_end, each]).at(loop)
        whole = len(path.links) == 1 and is_call_on(source, path.variable)
        if whole and tree.calls(source, "nodes"):
            link.on_nodes.append((loop.variable, each))
            return True
        named = [one.variable for one in link.relationships]
        if (whole and tree.calls(source, "relationships")) or (
            isinstance(source, tree.Variable) and named == [source.name]
        ):
            link.on_relationships.append((loop.variable, each))
            return True
        return False


def is_call_on(node: tree.Node, name: str | None) -> bool:
    """Whether this is a call whose one argument is the variable of this name."""
    given = node.arguments if isinstance(node, tree.Call) else []
    return len(given) == 1 and isinstance(given[0], tree.Variable) and given[0].name == name


def _is_middle(items: tree.Expression) -> bool:
    """Whether this is ``nodes(p)[1..-1]``."""
    if not isinstance(items, tree.Slice) or not tree.calls(items.subject, "nodes"):
        return False
    return [repr(getattr(end, "value", None)) for end in (items.low, items.high)] == ["1", "-1"]


def fitting(tables: Tables, among: frozenset[int], labels: tree.Labels | None) -> frozenset[int]:
    """The tables that may hold an element with these labels."""
    if labels is None:
        return among
    return frozenset(t for t in among if label_test(tables, t, labels, None) is not False)


def crossings(
    tables: Tables, link: tree.RelationshipPattern, *, rightward: bool = True
) -> Iterator[Crossing]:
    """Each way in which a relationship pattern can be followed."""
    for table in sorted(fitting(tables, tables.edges, link.labels)):
        source, target = tables.ends(table)
        if link.direction != ("<" if rightward else ">"):
            yield Crossing(table, source, target, True)
        if link.direction != (">" if rightward else "<"):
            yield Crossing(table, target, source, False)
