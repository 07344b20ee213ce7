"""One scene in a Neo4j database that other scenes and users' own nodes may share."""

from __future__ import annotations

import time
from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from functools import partial
from typing import Any

import pyarrow as pa

from graphstore import results
from graphstore.errors import (
    ClashError,
    CypherError,
    GraphStoreError,
    OutOfTimeError,
    ServerMemoryError,
)
from graphstore.graph import EdgeKey, Graph
from graphstore.server.decoding import answer
from graphstore.server.link import Link
from graphstore.server.loading import Load
from graphstore.server.record import Record
from graphstore.statement import Statement
from graphstore.style import RECORD_CONSTRAINTS, Style

#: A query, with its parameters.
Question = tuple[str, Mapping[str, Any] | None]


class Neo4jStore:
    """A :class:`~graphstore.protocol.GraphStore` on a Neo4j server.

    The login comes from ``NEO4J_USERNAME`` and ``NEO4J_PASSWORD``. ``fingerprint`` identifies the
    data behind the name ``scene``: a scene of that name with another one is never replaced.
    What is put is read only when a query or :meth:`finish` needs it, so its files must stay.
    """

    def __init__(
        self,
        scene: str,
        url: str,
        *,
        database: str | None = None,
        fingerprint: str | None = None,
        style: Style | None = None,
    ) -> None:
        self.scene = scene
        self._fingerprint = fingerprint
        self._style = style or Style()
        self._link = Link(url, database)
        #: From :meth:`begin` to :meth:`finish`, while the scene is locked.
        self._loading: Load | None = None
        self._is_new = False
        try:
            self._fetch()
        except BaseException:
            self._link.close()
            raise

    def revision(self) -> str | None:
        return self._fetch().revision

    def scenes(self) -> dict[str, bool]:
        """Every scene in the database, and whether it is complete."""
        return {name: record.revision is not None for name, record in self.records().items()}

    def records(self) -> dict[str, Record]:
        """What the database holds of each scene."""
        return {record.name: record for record in Record.fetch(self._link)}

    def begin(self) -> None:
        if self._loading and self._loading.is_broken:
            self._release()
        self._load()

    def finish(self, revision: str) -> None:
        with self._undoing_a_clash():
            self._load().finish(revision)
        self._release()

    def clear(self) -> None:
        self._load().clear()

    def drop(self) -> None:
        """Remove the scene for good, so that its name is free for another."""
        self.begin()
        self._load().drop()
        self._release()

    def put_nodes(self, graph: Graph, label: str) -> None:
        self._load().put_nodes(graph, label)

    def put_edges(self, graph: Graph, key: EdgeKey) -> None:
        self._load().put_edges(graph, key)

    def put_properties(self, graph: Graph, label: str, names: Sequence[str]) -> None:
        self._load().put_properties(graph, label, names)

    def query(
        self,
        cypher: str,
        parameters: Mapping[str, Any] | None = None,
        *,
        timeout_s: float | None = None,
    ) -> pa.Table:
        if self._loading:
            [(table, _)] = self.answers([(cypher, parameters)], timeout_s)
            return table
        statement, record = Statement.parse(cypher, parameters, self.scene), self._fetch()
        if record.revision is None:
            raise GraphStoreError(
                f"Neo4j at {self._link.url} does not hold all of {self.scene}: it was never "
                "loaded, or its load was cut short. Load it again."
            )
        return answer(self._link, record, self._style, statement, timeout_s)

    def answers(
        self, questions: Sequence[Question], timeout_s: float | None
    ) -> Generator[tuple[pa.Table, float], None, None]:
        """During a load: each query's result and its seconds, in order, from a few at a time."""
        load, statements = self._load(), []
        with suppress(CypherError):
            for question in questions:
                statements.append(Statement.parse(*question, self.scene))
        with self._undoing_a_clash():
            load.catch_up(statements)
        done = 0
        while done < len(statements):
            tasks = (partial(self._try, load, one, timeout_s) for one in statements[done:])
            with closing(self._link.in_order(tasks)) as outcomes:
                while outcome := next(outcomes, None):
                    done += 1
                    yield outcome
            if done < len(statements):
                load.write_for(statements[done])
        for question in questions[done:]:
            Statement.parse(*question, self.scene)  # Its error, in its turn.

    def close(self) -> None:
        self._release()
        self._link.close()

    def _try(
        self, load: Load, statement: Statement, timeout_s: float | None
    ) -> tuple[pa.Table, float] | None:
        """None if more has to be written first."""
        started, lent = time.perf_counter(), load.lend(statement)
        try:
            ask = partial(answer, self._link, load.record, self._style, lent, timeout_s)
            table = self._link.retrying(ask)
        except (CypherError, ServerMemoryError) as error:
            # Neo4j allows a property in some places where it allows no other expression.
            if lent is statement or isinstance(error, OutOfTimeError):
                raise
            return None
        if load.is_behind and any(map(results.is_json, table.schema)):
            return None
        return table, time.perf_counter() - started

    @contextmanager
    def _undoing_a_clash(self) -> Iterator[None]:
        """A scene that can never be loaded under this name leaves nothing, if it was not there."""
        try:
            yield
        except ClashError:
            if self._is_new:
                self.drop()
            raise

    def _fetch(self) -> Record:
        record = next(Record.fetch(self._link, self.scene), Record(self.scene))
        if self._fingerprint and record.fingerprint not in (None, self._fingerprint):
            raise GraphStoreError(
                f'Neo4j at {self._link.url} already holds a different scene named "{self.scene}". '
                "Give this one another name with --name, or drop the other first."
            )
        record.fingerprint = self._fingerprint or record.fingerprint
        return record

    def _load(self) -> Load:
        """The load under way. The first change takes the lock and starts one."""
        if self._loading is None:
            for statement in RECORD_CONSTRAINTS:
                self._link.define(statement)
            try:
                self._link.lock(self.scene)
                record = self._fetch()
                self._is_new, record.revision = not record.nodes, None
                record.save(self._link)
            except BaseException:
                self._link.unlock()
                raise
            self._loading = Load(self._link, record, self._style)
        if self._loading.is_broken:
            raise GraphStoreError(f"The load of {self.scene} was cut short. Begin it again.")
        return self._loading

    def _release(self) -> None:
        self._loading = None
        self._link.unlock()
