"""MATCH: a pattern joined to a frame link by link, with each test as early as it can be made."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import reduce
from itertools import combinations

from graphstore.cypher import tree
from graphstore.embedded import paths
from graphstore.embedded.arithmetic import calculate
from graphstore.embedded.comparison import same_element
from graphstore.embedded.elements import has_labels, label_test, make_path
from graphstore.embedded.expressions import Evaluator
from graphstore.embedded.frames import Frame, Variables, export, listed
from graphstore.embedded.patterns import Link, Pattern, Test, crossings, fitting, is_call_on
from graphstore.embedded.types import BOOLEAN, INTEGER, KEY, NULL, list_of
from graphstore.embedded.values import (
    LINE,
    Value,
    fail,
    fresh,
    is_null,
    list_literal,
    narrow,
    null,
    pack,
    part,
    unsupported,
)

_NODES, _RELATIONSHIPS = "\0nodes", "\0relationships"


class Matcher:
    """``readers`` are the clauses that see the rows, if repeated rows cannot matter to them."""

    def __init__(
        self, frame: Frame, pattern: Pattern, readers: Sequence[tree.Clause] | None = None
    ) -> None:
        self.frame, self.pattern, self._readers = frame, pattern, readers
        self._plan, self._tables = frame.plan, frame.plan.tables
        self._waiting = list(pattern.tests)
        #: Names that have no value yet. Tests that read one of them wait.
        self.unbound = set(pattern.declared)
        #: The tables that each node may come from.
        self.candidates = dict.fromkeys(pattern.nodes, self._tables.nodes)
        #: Of each link that has been followed: its tables, and its relationship's key or a list.
        self._used: dict[Link, tuple[frozenset[int], Value]] = {}
        self._reached: dict[Link, paths.Reached] = {}

    def match(self) -> list[Test]:
        """Returns the tests that read a name which was put in ``unbound`` from outside."""
        for name in self.pattern.nodes:
            if name not in self.unbound:
                self.candidates[name] = self._bound(name, "node").type.tables
        self._narrow_candidates()
        for name in self.pattern.nodes:
            if name not in self.unbound:
                self._test_labels(name)
        links = list(self.pattern.links)
        self._apply_tests()
        while links or self.unbound & self.pattern.nodes.keys():
            self._plan.check()
            ready = [link for link in links if self._is_ready(link)]
            if link := min(ready, key=lambda link: link.step is not None, default=None):
                links.remove(link)
                self._repeat(link) if link.step else self._hop(link)
            elif nodes := [name for name in self.pattern.nodes if name in self.unbound]:
                self._scan(min(nodes, key=self._breadth))
            else:
                raise unsupported(
                    "a step that reads a later part of its pattern", line=links[0].source.line
                )
            self._name_paths(links)
            self._apply_tests()
        self._name_paths(links)
        self._keep_relationships_apart()
        self._apply_tests(last=True)
        return self._waiting

    def _bound(self, name: str, kind: str) -> Value:
        """An earlier clause's value, which matches nothing where it is null."""
        value = narrow(self.frame.variables[name], kind, f"a pattern's {kind} {name}")
        if value.type == NULL:
            value = null(self._tables.element_type(kind, (), self._needs_of(name)))
        self.frame.filter(f"NOT {is_null(value)}")
        [value] = self.frame.store([value])
        self.frame.variables[name] = value
        return value

    def _narrow_candidates(self) -> None:
        tables, candidates = self._tables, self.candidates
        for name, nodes in self.pattern.nodes.items():
            for node in nodes:
                candidates[name] = fitting(tables, candidates[name], node.labels)
        hops = [link for link in self.pattern.links if not link.step]
        for link in (*hops, *reversed(hops)):
            ways = self._ways(link, link.left, link.right)
            candidates[link.left] = frozenset(way.near for way in ways)
            candidates[link.right] &= {way.far for way in ways}

    def _ways(self, link: Link, near: str, far: str) -> list:
        ways = crossings(self._tables, link.relationships[0], rightward=near == link.left)
        return [
            w for w in ways if w.near in self.candidates[near] and w.far in self.candidates[far]
        ]

    def _needs_of(self, name: str) -> frozenset[str]:
        in_path = name in self.pattern.in_named_path
        elements = (one for one, known in self.pattern.names.items() if known == name)
        names = [self._plan.needs.properties(one, in_path=in_path) for one in elements]
        return self._tables.carried(frozenset().union(*names))

    def _breadth(self, name: str) -> tuple[bool, int]:
        """Less for a node that fewer rows are likely to match, and that is better to start from."""
        own = [test for test in self._waiting if test.names & self.unbound == {name}]
        read = [
            {p.name for p in tree.walk(t.expression) if isinstance(p, tree.Property)} for t in own
        ]
        return {"id"} not in read, -len(read)

    def _step_names(self, link: Link) -> set[str]:
        """The names from outside a step that its tests read."""
        assert link.step
        names = tree.variables_in(link.step) - set(link.lists)
        for variable, test in (*link.on_nodes, *link.on_relationships):
            names |= tree.variables_in(test) - {variable}
        return names

    def _is_ready(self, link: Link) -> bool:
        loose = self.unbound & {link.left, link.right}
        if link.step and self._step_names(link) & self.unbound:
            return False
        if link.is_function or (link.shortest and loose and not self._breadth(min(loose))[0]):
            return not loose
        return loose != {link.left, link.right}

    def _apply_tests(self, *, last: bool = False) -> None:
        waiting, self._waiting = self._waiting, []
        for test in waiting:
            if test.names & self.unbound or (not last and tree.is_random(test.expression)):
                self._waiting.append(test)
                continue
            held = apply_test(self.frame, test, self.frame.variables)
            if any(self._steers(link, test) for link in self.pattern.links):
                LINE.set(test.expression.line)
                stop = fail(_STEERED, BOOLEAN)
                held = f"CASE WHEN {held} THEN TRUE ELSE {stop} END"
            self.frame.filter(held)

    def _steers(self, link: Link, test: Test) -> bool:
        """Whether Neo4j would look for a longer path where the shortest fails this test."""
        names = {link.path.variable, *link.lists}
        steers = link.is_function or (link.shortest and test.expression in self.pattern.inline)
        return bool(steers and names & test.names) and not _caps_length(test.expression, names)

    def _bind(self, name: str, value: Value) -> None:
        self.frame.variables[name] = value
        self.unbound.discard(name)

    def _scan(self, name: str, at: Value | None = None) -> None:
        """Bind a node: to each one that fits, or to the one that a link has arrived at."""
        tables = self.candidates[name] & at.type.tables if at else self.candidates[name]
        kind = self._tables.element_type("node", tables, self._needs_of(name))
        if at and kind.fields == at.type.fields and tables == at.type.tables:
            node = pack(kind, at.parts or {})
        else:
            scan, node = self._tables.scan_nodes(kind)
            self.frame.join(scan, same_element(node, at) if at else "TRUE", fans=not at)
        self._bind(name, node)
        self._test_labels(name)

    def _test_labels(self, name: str) -> None:
        node = self.frame.variables[name]
        for labels in filter(None, (one.labels for one in self.pattern.nodes[name])):
            if any(label_test(self._tables, t, labels, None) is not True for t in node.type.tables):
                self.frame.filter(has_labels(self._tables, node, labels).sql)

    def _arrive(self, name: str, at: Value) -> None:
        if name in self.unbound:
            self._scan(name, at)
        else:
            self.frame.filter(same_element(self.frame.variables[name], at))

    def _ends(self, link: Link) -> tuple[str, str]:
        return (link.right, link.left) if link.left in self.unbound else (link.left, link.right)

    def _hop(self, link: Link) -> None:
        (near, far), needs = self._ends(link), self._plan.needs
        ends = self._tables.carried(needs.mentioned) if needs.has_ends else None
        ways = self._ways(link, near, far)
        scan, (edge, start, end) = self._tables.scan_edges(ways, self._needs_of(link.name), ends)
        self.frame.join(scan, same_element(self.frame.variables[near], start))
        if link.name in self.unbound:
            self._bind(link.name, edge)
        else:
            self.frame.filter(same_element(self._bound(link.name, "relationship"), edge))
        self._used[link] = edge.type.tables, part(edge, KEY)
        self._arrive(far, end)

    def _repeat(self, link: Link) -> None:
        frame, needs, (near, far) = self.frame, self._plan.needs, self._ends(link)
        start, target = frame.variables[near], None if far in self.unbound else frame.variables[far]
        only_ends = not link.shortest and self._only_ends_count(link)
        wanted = [name for name in link.lists if needs.is_used(name) or name in needs.measured]
        wanted += [_NODES, _RELATIONSHIPS] * needs.is_used(link.path.variable)
        wanted += [paths.USED] * bool(link.shortest and self._rivals(link))
        step = self._step(link, near, [] if only_ends else wanted)
        if link.is_function and link.bounds[0] and target:
            LINE.set(link.source.line)
            stop = fail(_SAME_ENDS, BOOLEAN)
            frame.wrap()
            frame.filter(
                frame.add(f"CASE WHEN {same_element(start, target)} THEN {stop} ELSE TRUE END")
            )
        if link.shortest or only_ends:
            cycles = not link.is_function and not getattr(link.source, "shortest", False)
            every = link.shortest == "all"
            reached = paths.shortest(
                frame, (start, target), step, link.bounds, cycles=cycles, every=every
            )
        else:
            reached = paths.trails(frame, start, step, link.bounds)
        if paths.USED in reached.lists:
            self._used[link] = self._edge_tables(link), reached.lists[paths.USED]
        self._reached[link] = reached
        for name in link.lists:
            self._bind(name, reached.lists.get(name, null(list_of(NULL))))
        self._arrive(far, reached.end)

    def _edge_tables(self, link: Link) -> frozenset[int]:
        kinds = (
            fitting(self._tables, self._tables.edges, one.labels) for one in link.relationships
        )
        return frozenset().union(*kinds)

    def _rivals(self, link: Link) -> bool:
        """Whether another link of the pattern could take one of this link's relationships."""
        others = [one for one in self.pattern.links if one is not link]
        if link.is_function and any(self._edge_tables(link) & self._edge_tables(o) for o in others):
            raise unsupported(
                f"{link.path.selector}() beside a pattern of the same relationships",
                "Give it a MATCH of its own.",
                link.path.line,
            )
        return any(self._edge_tables(link) & self._edge_tables(other) for other in others)

    def _only_ends_count(self, link: Link) -> bool:
        """Whether the shortest path to each end gives the same answer as all the trails to it."""
        if self._readers is None or link.bounds[0] > 1 or len(link.relationships) > 1:
            return False
        if link.bounds[1] in (0, 1, 2) or self._rivals(link):
            return False
        names = {link.path.variable, *link.lists}
        if any(
            names & t.names and not _caps_length(t.expression, {link.path.variable})
            for t in self._waiting
        ):
            return False

        def without_least_length(node: tree.Node) -> tree.Node | None:
            inner = node.children[0] if tree.calls(node, "min") and node.children else node
            is_least = inner is not node and tree.calls(inner, "length")
            return (
                tree.Literal(None) if is_least and is_call_on(inner, link.path.variable) else None
            )

        return not any(
            names & tree.variables_in(tree.rewrite(clause, without_least_length))
            or (getattr(clause, "star", False) and names != {None})
            for clause in self._readers
        )

    def _step(self, link: Link, near: str, wanted: Collection[str]) -> paths.Step:
        assert link.step
        outside = {
            name: self.frame.variables[name]
            for name in self._step_names(link) & self.frame.variables.keys()
        }
        fixed = {name: value for name, value in outside.items() if value.constant is not ...}
        inner = Frame(self._plan, None, fixed)
        pattern = Pattern([link.step], None, list(fixed), self._tables.scene)
        nodes = [pattern.names[node] for node in link.step.nodes]
        edges = [one.name for one in pattern.links]
        if link.path.variable:
            pattern.in_named_path.update(nodes + edges)
        pattern.tests += [Test(test, {x: name}) for x, test in link.on_nodes for name in nodes]
        pattern.tests += [
            Test(test, {x: name}) for x, test in link.on_relationships for name in edges
        ]
        matcher, backward = Matcher(inner, pattern), near != link.left
        matcher.unbound |= outside.keys() - fixed.keys()
        matcher.candidates |= dict.fromkeys(nodes, self._within_reach(link, near))
        correlated = matcher.match()
        columns: dict[str, str] = {}
        values = {name: export(inner.variables[name], columns) for name in (*nodes, *edges)}
        row = columns["row_number() OVER ()"] = fresh()
        table = self._plan.share(inner.select(listed(columns)))
        gathered = {name: [values[name]] for name in link.lists}
        gathered[_NODES], gathered[_RELATIONSHIPS] = (
            [values[n] for n in ns] for ns in (nodes[1:], edges)
        )
        gathered[paths.USED] = [part(values[name], KEY) for name in edges]
        if not link.shortest and any(tree.has_subquery(test.expression) for test in correlated):
            what = "a subquery in a repeated step that also reads a variable from outside it"
            raise unsupported(what, line=link.source.line)

        def test(frame: Frame) -> None:
            for one in correlated:
                frame.filter(apply_test(frame, one, outside | values))

        start, end = values[nodes[-backward]], values[nodes[backward - 1]]
        lists = {name: list_literal(gathered[name]) for name in wanted}
        edge_values = [values[name] for name in edges]
        return paths.Step(
            table, row, start, end, edge_values, lists, backward, test if correlated else None
        )

    def _within_reach(self, link: Link, near: str) -> frozenset[int]:
        rightward = near == link.left
        ways = [
            w
            for one in link.relationships
            for w in crossings(self._tables, one, rightward=rightward)
        ]
        reached = self.candidates[near]
        for _ in ways:
            reached |= {way.far for way in ways if way.near in reached}
        return reached

    def _keep_relationships_apart(self) -> None:
        for (tables, one), (others, other) in combinations(self._used.values(), 2):
            if tables & others:
                one, other = sorted((one, other), key=lambda value: value.kind != "list")
                forms = ("{} <> {}", "NOT list_contains({}, {})", "NOT list_has_any({}, {})")
                self.frame.filter(forms[(one.kind, other.kind).count("list")].format(one, other))

    def _name_paths(self, waiting: Sequence[Link]) -> None:
        for path in self.pattern.paths:
            links = [link for link in self.pattern.links if link.path is path]
            first = self.pattern.names[path.nodes[0]]
            if (
                path.variable in self.unbound
                and first not in self.unbound
                and not set(links) & set(waiting)
            ):
                assert path.variable
                self._bind(
                    path.variable, *self.frame.store([self._path(first, links, path.variable)])
                )

    def _path(self, first: str, links: Sequence[Link], name: str) -> Value:
        variables: Variables = self.frame.variables
        nodes, edges, length = [list_literal([variables[first]])], [list_literal([])], ["0"]
        for link in links:
            if reached := self._reached.get(link):
                length.append(f"{reached.steps} * {len(link.relationships)}")
                nodes.append(reached.lists.get(_NODES, null()))
                edges.append(reached.lists.get(_RELATIONSHIPS, null()))
            else:
                length.append("1")
                nodes.append(list_literal([variables[link.right]]))
                edges.append(list_literal([variables[link.name]]))
        steps = Value(f"CAST({' + '.join(length)} AS BIGINT)", INTEGER)
        if not self._plan.needs.is_used(name):
            return make_path(null(), null(), steps)
        whole = [reduce(lambda a, b: calculate("+", a, b), pieces) for pieces in (nodes, edges)]
        return make_path(whole[0], whole[1], steps)


_SAME_ENDS = (
    "A shortest path cannot start and end at the same node. Add WHERE a <> b, or write [*0..]."
)
_STEERED = (
    "The embedded engine does not look for a longer path where the shortest fails this test. Write "
    "it as all(n IN nodes(p) WHERE ...), or test the shortest path after a WITH."
)


def apply_test(frame: Frame, test: Test, variables: Variables) -> str:
    aliased = {alias: variables[name] for alias, name in test.aliases.items()}
    return Evaluator(frame, variables | aliased).condition(test.expression).sql


def _caps_length(test: tree.Expression, names: Collection[str | None]) -> bool:
    """Whether this is ``length(p) < n``, which no longer path passes if a shorter one fails."""
    if not isinstance(test, tree.Comparison) or test.operators not in (["<"], ["<="]):
        return False
    size, limit = test.operands
    measures = tree.calls(size, "length", "size") and any(is_call_on(size, name) for name in names)
    return measures and tree.variables_in(limit).isdisjoint(names)
