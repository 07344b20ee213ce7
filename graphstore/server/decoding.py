"""Put a statement to Neo4j, and turn its result or its error into ours."""

from __future__ import annotations

import math
import re
import threading
import time
import uuid
from collections.abc import Callable, Collection, Iterator
from contextlib import closing, contextmanager, suppress
from typing import Any

import neo4j
import pyarrow as pa
from neo4j import exceptions, graph, spatial

from graphstore import results
from graphstore.asking import manner
from graphstore.catalogue import Catalogue
from graphstore.cypher import quote_name, show, tree
from graphstore.errors import (
    CypherError,
    GraphStoreError,
    OutOfTimeError,
    ServerMemoryError,
    TooLargeError,
)
from graphstore.protocol import load
from graphstore.server.failures import FAILURES, is_timeout
from graphstore.server.link import Link
from graphstore.server.record import Record
from graphstore.server.scope import own_labels_first, within_scene
from graphstore.statement import Statement
from graphstore.style import OWNED, POINT, Style

_SCALARS = {type(None), bool, int, float, str}
_RECORDS_AT_ONCE = 10_000
_GLANCE_S = 0.1
# A result is refused at about this size, reckoned at so many bytes for each value.
_MOST_BYTES, _VALUE_BYTES = 4_000_000_000, 48


def answer(
    link: Link, record: Record, style: Style, statement: Statement, timeout_s: float | None
) -> pa.Table:
    tags = {
        label: {*record.tags.get(label, ()), *style.tags_of(label, (), record.nodes)}
        for label in record.nodes
    }
    catalogue = Catalogue.of(record.empty_graph(), style, tags)
    query = within_scene(statement.query, record.name, set(catalogue.nodes))
    query = own_labels_first(query, list(record.nodes), OWNED)
    _check_names(link, catalogue, statement)
    if query.mode:
        with _running(link, timeout_s) as run:
            summary = run(query, statement.parameters).consume()
        plan = summary.profile or summary.plan or {}
        return results.from_plan(plan["args"]["string-representation"])
    names, rows = _rows(link, query, statement, timeout_s)
    reader = _Elements(link, record.nodes, style)
    columns = [reader.column([row[index] for row in rows]) for index in range(len(names))]
    return _typed(results.from_columns(names, columns), record, style, statement)


def _rows(
    link: Link, query: tree.Query, statement: Statement, timeout_s: float | None
) -> tuple[list[str], list[Any]]:
    """The names of the columns, and the rows."""
    returns = [branch.clauses[-1] for branch in query.branches]
    last = returns[0]
    assert isinstance(last, tree.Projection)
    typed = [item.name for item in last.items]
    # A column without an alias is named by its text as typed, which printing does not keep.
    aliases = {name: f"column {number}" for number, name in enumerate(typed)}
    unnamed: dict[tree.Node, tree.Item] = {
        item: item.but(name=aliases.get(item.name, "column"), aliased=True)
        for clause in returns
        for item in clause.children
        if isinstance(item, tree.Item)
        and not (item.aliased or isinstance(item.expression, tree.Variable))
    }
    query = tree.rewrite(query, unnamed.get)
    if not (last.star or last.order or returns[1:]):
        sent = [unnamed.get(item, item).name for item in last.items]
        # The driver is slow to make many records, so ask for one, if the server has room for it.
        with suppress(ServerMemoryError), _running(link, timeout_s) as run:
            [[rows]] = run(_packed(query, sent), statement.parameters).values()
            return typed, rows
    with _running(link, timeout_s) as run:
        result, rows = run(query, statement.parameters), []
        names, until = list(result.keys()), time.monotonic() + (timeout_s or math.inf)
        while records := result.fetch(_RECORDS_AT_ONCE):
            rows += records
            if time.monotonic() > until:
                raise OutOfTimeError(timeout_s)
            if len(rows) * (len(names) + 2) * _VALUE_BYTES > _MOST_BYTES:
                raise TooLargeError(_MOST_BYTES)
    return [*names[: len(names) - len(typed)], *typed], rows


def _packed(query: tree.Query, names: list[str]) -> tree.Query:
    """``... WITH each, column RETURN collect([each, column])``"""
    *before, last = query.branches[0].clauses
    assert isinstance(last, tree.Projection)
    handed = last.but(keyword="WITH", items=[item.but(aliased=True) for item in last.items])
    gathered = tree.Call("collect", [tree.ListOf([*map(tree.Variable, names)])])
    returned = tree.Projection("RETURN", [tree.Item(gathered, "rows")])
    return tree.Query([tree.Branch([*before, handed, returned])])


@contextmanager
def _running(
    link: Link, timeout_s: float | None
) -> Iterator[Callable[[tree.Query, dict[str, Any]], neo4j.Result]]:
    mark = {"graphstore": uuid.uuid4().hex, "link": link.mark}
    # The grammar is the defence; a reading session, and never committing, are two more.
    with _stoppable(link, mark["graphstore"]), link.session(neo4j.READ_ACCESS) as session:
        try:
            with closing(session.begin_transaction(mark, timeout_s or None)) as transaction:
                try:
                    yield lambda query, values: transaction.run(show(query, lines=True), values)
                except KeyboardInterrupt:
                    # Closing would wait for the query to end.
                    link.terminate(mark["graphstore"])
                    with suppress(*FAILURES):
                        transaction.close()
                    raise
        except exceptions.Neo4jError as error:
            if is_timeout(error):
                raise OutOfTimeError(timeout_s) from None
            if ".Statement." not in (error.code or ""):
                raise
            raise _explained(error.message or "") from None


@contextmanager
def _stoppable(link: Link, mark: str) -> Iterator[None]:
    """Terminate the marked transaction if the caller's ``stop`` is set meanwhile."""
    asked, ended = manner(), threading.Event()
    asked.check()

    def watch(stop: threading.Event) -> None:
        while not ended.wait(_GLANCE_S):
            if stop.is_set():
                link.terminate(mark)

    if asked.stop:
        threading.Thread(target=watch, args=(asked.stop,), name="stop", daemon=True).start()
    try:
        yield
    except GraphStoreError:
        asked.check()
        raise
    finally:
        ended.set()


def _explained(message: str) -> CypherError:
    place = re.search(r" ?\(line (\d+), column \d+ \(offset: \d+\)\)", message)
    text = (message[: place.start()] if place else message).strip()
    if unexpected := re.match(r"Invalid input '(.*?)': expected", text, re.DOTALL):
        near = repr(unexpected[1]) if unexpected[1] else "the end of the query"
        text = f"Syntax error at {near}."
    return CypherError(text, int(place[1]) if place else None)


def _check_names(link: Link, catalogue: Catalogue, statement: Statement) -> None:
    """Refuse names that neither this scene nor anything else in the database has."""
    try:
        catalogue.check(statement.outline)
    except CypherError:
        _add_foreign_names(link, catalogue, statement)
        catalogue.check(statement.outline)


def _add_foreign_names(link: Link, catalogue: Catalogue, statement: Statement) -> None:
    for known, procedure in ((catalogue.nodes, "labels"), (catalogue.edges, "relationshipTypes")):
        for [label] in link.read(f"CALL db.{procedure}()"):
            known.setdefault(label, set())
    keys = {key for [key] in link.read("CALL db.propertyKeys()")}
    for owner, name, *_ in statement.outline.reads:
        if owner is None or name not in keys:
            continue
        known = catalogue.nodes if owner.is_node else catalogue.edges
        for label in known.keys() & (owner.labels or known):
            shape = "(n:{})" if owner.is_node else "()-[n:{}]->()"
            pattern = shape.format(quote_name(label))
            probe = f"MATCH {pattern} WHERE n.{quote_name(name)} IS NOT NULL RETURN 1 LIMIT 1"
            if name not in known[label] and link.read(probe):
                known[label].add(name)


def _typed(table: pa.Table, record: Record, style: Style, statement: Statement) -> pa.Table:
    """Bolt sends no types, so a column with no values takes the one the embedded engine infers."""
    blank = (pa.null(), pa.list_(pa.null()))
    if not any(kind in blank for kind in table.schema.types):
        return table
    from graphstore.embedded import EmbeddedStore

    with closing(EmbeddedStore(record.name, style=style)) as store:
        load(store, record.empty_graph(), None)
        try:
            inferred = store.validate(statement.text, statement.parameters)
        except GraphStoreError:
            return table
    for index, field in enumerate(table.schema):
        if field.type in blank and field.name in inferred.names:
            wanted = inferred.field(inferred.names.index(field.name))
            if field.type == pa.null() or pa.types.is_list(wanted.type):
                blanks = pa.array(table.column(index).to_pylist(), wanted.type)
                table = table.set_column(index, wanted, blanks)
    return table


class _Elements:
    """Turns the driver's objects into nodes, relationships, paths and plain values."""

    def __init__(self, link: Link, labels: Collection[str], style: Style) -> None:
        self._link, self._labels, self._style = link, labels, style
        #: A relationship's ends come without labels or properties unless they are returned too.
        self._bare_ends: dict[str, list[dict[str, Any]]] = {}

    def column(self, values: list[Any]) -> list[Any]:
        if set(map(type, values)) <= _SCALARS:
            return values
        converted = [self._convert(value) for value in values]
        if self._bare_ends:
            cypher = "MATCH (n) WHERE elementId(n) IN $ids RETURN elementId(n), labels(n), n.id"
            for element, labels, key in self._link.read(cypher, ids=list(self._bare_ends)):
                for end in self._bare_ends.pop(element):
                    end.update(label=self._main_label(labels), id=key)
        return converted

    def _main_label(self, labels: Collection[str]) -> str | None:
        return min(labels, key=lambda name: (name not in self._labels, name), default=None)

    def _convert(self, value: Any) -> Any:
        if type(value) in _SCALARS:
            return value
        if isinstance(value, graph.Node):
            label = self._main_label(value.labels)
            unlisted = self._style.unlisted.get(label or "", ()) if OWNED in value.labels else ()
            own = {name: item for name, item in value.items() if name not in unlisted}
            if OWNED in value.labels and self._style.has_point(own.keys() - {POINT}):
                own.pop(POINT, None)
            if manner().bare_nodes:
                own = {name: own.get(name) for name in ("id", "scene")}
            return results.node(label, self._convert(own))
        if isinstance(value, graph.Relationship):
            return self._relationship(value)
        if isinstance(value, graph.Path):
            return results.path(self._convert(value.nodes), self._convert(value.relationships))
        if isinstance(value, spatial.Point):
            is_wgs84 = isinstance(value, spatial.WGS84Point)
            axes = ("longitude", "latitude", "height") if is_wgs84 else ("x", "y", "z")
            return dict(zip(axes, value, strict=False))
        if isinstance(value, dict):
            return {name: self._convert(item) for name, item in value.items()}
        if type(value) in (list, tuple):
            return [self._convert(item) for item in value]
        return str(value)

    def _relationship(self, value: graph.Relationship) -> results.Element:
        blank = {"label": None, "id": None}
        edge = results.relationship(value.type, blank, blank, self._convert(dict(value)))
        for side, end in zip(("source", "target"), value.nodes, strict=True):
            if end is not None:
                self._bare_ends.setdefault(end.element_id, []).append(edge[side])
        return edge
