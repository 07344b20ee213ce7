"""Which nodes a query's values are, or are the ids of, worked out from its text and the model.

An id is only a number: Region 7 and Patch 7 are unrelated ground. So each value is followed back,
through lists, maps, aggregates and subqueries, to the patterns that matched its nodes.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

from graphstore.cypher import tree
from graphstore.cypher.outline import imports_of
from obia.model.nodes import NODES
from obia.model.reach import Link, Reach, Tables

#: The functions that give back their arguments, or some of them, if only in another form.
_PASSING = frozenset(
    {"coalesce", "nullif", "min", "max", "percentiledisc", "tail", "reverse", "list_distinct"}
    | {"list_sort", "cast", "abs", "round", "tointeger", "tofloat", "tostring", "tointegerornull"}
    | {"tointegerlist", "tofloatlist", "tostringlist"}
)


class Source(NamedTuple):
    """Where a pattern first names some nodes, and the tables that those may come from."""

    pattern: tree.ElementPattern
    tables: Tables


Sources = frozenset[Source]


@dataclass(frozen=True)
class Holds:
    """All that a value may be, of what has to do with nodes."""

    #: A node, a node's id, a path through nodes, or a relationship between them.
    nodes: Sources = frozenset()
    ids: Sources = frozenset()
    path: Sources = frozenset()
    ends: Sources = frozenset()
    #: A list or a map of further such values.
    item: Holds | None = None
    entries: Mapping[str, Holds] = field(default_factory=dict)

    def __or__(self, other: Holds) -> Holds:
        entries = {
            key: self.entries.get(key, NOTHING) | other.entries.get(key, NOTHING)
            for key in {**self.entries, **other.entries}
        }
        return Holds(
            self.nodes | other.nodes,
            self.ids | other.ids,
            self.path | other.path,
            self.ends | other.ends,
            self.item | other.item if self.item and other.item else self.item or other.item,
            entries,
        )

    @property
    def has_nodes(self) -> bool:
        """Whether there may be a node or a path anywhere within the value."""
        inner = [*filter(None, [self.item]), *self.entries.values()]
        return bool(self.nodes or self.path) or any(one.has_nodes for one in inner)

    @property
    def each(self) -> Holds:
        """What UNWIND makes of the value."""
        return (self.item or NOTHING) | replace(self, item=None)

    def property_named(self, name: str) -> Holds:
        return self.entries.get(name, NOTHING) | Holds(ids=self.nodes if name == "id" else _NONE)


_NONE: Sources = frozenset()
NOTHING = Holds()
Scope = dict[str, Holds]


def labels_of(sources: Iterable[Source]) -> list[str]:
    """The tables that any of these may come from, in the model's order, and then the layers."""
    possible = {table for source in sources for table in source.tables}
    return [*(label for label in NODES if label in possible), *sorted(possible - {*NODES})]


class Provenance:
    """``columns`` are those of the result, and ``after`` has the variables after each clause.

    ``layers`` are the labels of the project's vector layers.
    """

    def __init__(self, query: tree.Query, layers: tuple[str, ...] = ()) -> None:
        self.layers, self._reach = layers, Reach(layers)
        self.after: dict[tree.Clause, Scope] = {}
        #: The tables that any node of the query may come from.
        self.tables: set[str] = set()
        #: What each node pattern outside a repeated part matches.
        self.nodes: dict[tree.NodePattern, Sources] = {}
        self.columns = self._query(query, {})

    def of(self, value: tree.Node, scope: Scope) -> Holds:
        """What an expression may hold."""
        match value:
            case tree.Variable(name):
                return scope.get(name, NOTHING)
            case tree.Property(subject, name) | tree.Index(subject, tree.Literal(str(name))):
                return self.of(subject, scope).property_named(name)
            case tree.Index(subject, index):
                self.of(index, scope)
                whole = self.of(subject, scope)
                return _any_of([whole.item or NOTHING, *whole.entries.values()])
            case tree.MapOf(keys, values):
                pairs = zip(keys, values, strict=True)
                return Holds(entries={key: self.of(one, scope) for key, one in pairs})
            case tree.MapProjection(subject, star, entries):
                own = _properties(self.of(subject, scope)) if star else NOTHING
                return own | self.of(entries, scope)
            case tree.Comprehension(kind, variable, source, where, result):
                inner = self._where(where, scope | {variable: self.of(source, scope).each})
                item = self.of(result, inner) if result else inner[variable]
                return Holds(item=item) if kind == "list" else NOTHING
            case tree.Reduce(accumulator, initial, variable, source, step):
                total, inner = self.of(initial, scope), {variable: self.of(source, scope).each}
                return total | self.of(step, scope | inner | {accumulator: total})
            case tree.Subquery(kind, query):
                column = _any_of(self._query(query, scope).values())
                if kind == "shortest":
                    path = query.branches[0].clauses[0].children[0]
                    if getattr(path, "selector", "") == "shortestPath":
                        return column
                return NOTHING if kind in ("EXISTS", "COUNT", "pattern") else Holds(item=column)
        return _combined(value, {child: self.of(child, scope) for child in value.children})

    def _query(self, query: tree.Query, outer: Scope) -> Scope:
        results = []
        for branch in query.branches:
            scope = outer
            for clause in branch.clauses:
                self.after[clause] = self._clause(clause, scope)
                scope = outer | self.after[clause]
            results.append(self.after[branch.clauses[-1]])
        return _united(results)

    def _clause(self, clause: tree.Clause, scope: Scope) -> Scope:
        if isinstance(clause, tree.Match):
            inner = dict(scope)
            # Twice, since a later path may tell more of an earlier one's nodes.
            for path in clause.paths * min(len(clause.paths), 2):
                self._match(path, inner)
            inner = self._where(clause.where, inner)
            return inner | scope if clause.optional else inner
        if isinstance(clause, tree.Unwind):
            return scope | {clause.variable: self.of(clause.source, scope).each}
        if isinstance(clause, tree.CallSubquery):
            results = []
            for branch in clause.query.branches:
                names = imports_of(clause, branch, scope)
                imported = {name: scope.get(name, NOTHING) for name in names}
                results.append(self._query(tree.Query([branch]), imported))
            return scope | _united(results)
        assert isinstance(clause, tree.Projection)
        columns = dict(scope) if clause.star else {}
        columns |= {item.name: self.of(item.expression, scope) for item in clause.items}
        narrowed = self._where(clause.where, scope | columns)
        return {name: narrowed[name] for name in columns}

    def _where(self, condition: tree.Expression | None, scope: Scope) -> Scope:
        """The variables of the rows that pass: ``WHERE n:Patch`` tells what ``n`` is."""
        scope = dict(scope)
        for test in tree.conjuncts(condition):
            match test:
                case tree.HasLabels(tree.Variable(name), labels) if name in scope:
                    scope[name] = _narrowed(scope[name], self._reach.tables(labels))
                case _:
                    self.of(test, scope)
        return scope

    def _match(self, path: tree.Path, scope: Scope) -> None:
        reach = self._reach

        def named(node: tree.NodePattern) -> Holds:
            if (known := scope.get(node.variable or "")) and known.nodes:
                return _narrowed(known, reach.tables(node.labels))
            return Holds(nodes=frozenset({Source(node, reach.tables(node.labels))}))

        nodes, count = [named(node) for node in path.nodes], len(path.links)
        steps = [(at, at + 1) for at in range(count)]
        for here, there in [*steps, *((b, a) for a, b in reversed(steps))]:
            link, start = path.links[min(here, there)], frozenset(labels_of(nodes[here].nodes))
            nodes[there] = _narrowed(nodes[there], reach.beyond(link, start, ahead=here < there))
        through = _any_of(nodes).nodes
        for at, link in enumerate(path.links):
            start = frozenset(labels_of(nodes[at].nodes))
            through |= _passed(reach, link, nodes[at].nodes | nodes[at + 1].nodes, start, scope)
        scope |= {n.variable: own for n, own in zip(path.nodes, nodes, strict=True) if n.variable}
        self.nodes |= {node: own.nodes for node, own in zip(path.nodes, nodes, strict=True)}
        if path.variable:
            scope[path.variable] = Holds(path=through)
        self.tables.update(labels_of(through))
        for part in tree.walk(path, subqueries=False):
            if isinstance(part, tree.Subquery):
                self.of(part, scope)
        for node in path.nodes:
            scope |= self._where(node.where, scope)


@lru_cache(maxsize=512)
def provenance_of(query: tree.Query, layers: tuple[str, ...] = ()) -> Provenance:
    return Provenance(query, layers)


def _combined(value: tree.Node, parts: Mapping[tree.Node, Holds]) -> Holds:
    """What an expression that binds no variable makes of its parts."""
    whole = _any_of(parts.values())
    match value:
        case tree.ListOf():
            return Holds(item=whole)
        case tree.Slice(subject):
            return parts[subject]
        case tree.When(_, result):
            return parts[result]
        case tree.Case(subject):
            return _any_of(holds for part, holds in parts.items() if part is not subject)
        case tree.Arithmetic():
            return Holds(item=whole.each) if whole.item else whole
        case tree.Call(name):
            results = {
                "collect": Holds(item=whole),
                **dict.fromkeys(("head", "last"), whole.item or NOTHING),
                "nodes": Holds(item=Holds(nodes=whole.path)),
                **dict.fromkeys(("relationships", "rels"), Holds(item=Holds(ends=whole.path))),
                **dict.fromkeys(("startnode", "endnode"), Holds(nodes=whole.ends)),
                "properties": _properties(whole),
            }
            return whole if name.lower() in _PASSING else results.get(name.lower(), NOTHING)
    return NOTHING


def _any_of(options: Iterable[Holds]) -> Holds:
    result = NOTHING
    for option in options:
        if option is not NOTHING:
            result = option if result is NOTHING else result | option
    return result


def _united(branches: list[Scope]) -> Scope:
    return {name: _any_of(one.get(name, NOTHING) for one in branches) for name in branches[0]}


def _properties(owner: Holds) -> Holds:
    return Holds(entries={**owner.entries, "id": owner.property_named("id")})


def _narrowed(value: Holds, allowed: Tables) -> Holds:
    """If nothing is left, the pattern cannot match, and what was declared stands."""
    left = (source._replace(tables=source.tables & allowed) for source in value.nodes)
    return replace(value, nodes=frozenset(one for one in left if one.tables) or value.nodes)


def _passed(reach: Reach, link: Link, ends: Sources, start: Tables, scope: Scope) -> Sources:
    """Bind a link's variables, and return the nodes that lie along it."""
    if isinstance(link, tree.RelationshipPattern) and not link.length:
        if link.variable:
            scope[link.variable] = Holds(ends=ends)
        return ends
    along = reach.beyond(link, start, ahead=True) | start
    parts = [p for p in tree.walk(link, subqueries=False) if isinstance(p, tree.ElementPattern)]
    nodes = {
        part: Source(part, reach.tables(part.labels) & along or along)
        for part in parts
        if isinstance(part, tree.NodePattern)
    }
    passed = ends | {*nodes.values()} if nodes else ends | {Source(parts[0], along)}
    for part in parts:
        if part.variable:
            own = Holds(nodes=frozenset({nodes[part]})) if part in nodes else Holds(ends=passed)
            scope[part.variable] = Holds(item=own)
    return passed
