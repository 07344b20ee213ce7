"""A connection to Neo4j. While it holds a scene's lock, it outlasts a restart of the server."""

from __future__ import annotations

import os
import re
import threading
import time
import uuid
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from itertools import islice
from typing import Any, TypeVar

import neo4j
from neo4j import exceptions

from graphstore.errors import (
    BusyError,
    ClashError,
    ConnectionLostWarning,
    GraphStoreError,
    ServerAwayError,
)
from graphstore.server.failures import FAILURES, Attempt, is_timeout
from graphstore.style import LOCK

T = TypeVar("T")
Rows = list[list[Any]]

_URL = re.compile(
    r"(?P<scheme>bolt|neo4j)(\+s|\+ssc)?://([\w.-]+|\[[0-9a-f:]+\])(:(?P<port>\d{1,5}))?/?"
    r"(\?(?P<context>[\w.-]+=[\w.%-]+(&[\w.-]+=[\w.%-]+)*))?",
    re.I,
)
_SECRET = re.compile(r"pass|pwd|secret|token|credential|auth|user", re.I)
_CONNECT_SECONDS = 5.0
_LOCK_SECONDS = 5.0
#: How long a load waits for a server that has gone away.
_RETURN_SECONDS = 120.0
_ATTEMPTS = 8
_AT_ONCE = 3
_RECEIPT = f"(receipt:{LOCK} {{name: $receipt, of: $scene}})"
_CLEAR_RECEIPTS = f"MATCH (receipt:{LOCK} {{of: $scene}}) DELETE receipt"
_TERMINATE = (
    "SHOW TRANSACTIONS YIELD transactionId AS id, metaData "
    "WHERE $mark IN [metaData.graphstore, metaData.link] "
    "TERMINATE TRANSACTIONS id YIELD message RETURN message"
)


def check_url(url: str) -> None:
    """Refuse all but a scheme, host, port and routing context, and never repeat a password."""
    keys = [pair.partition("=")[0] for pair in url.partition("?")[2].split("&")]
    if "@" in url or any(map(_SECRET.search, keys)):
        raise GraphStoreError(
            "The Neo4j URL holds a login, which would be saved with it. Leave that out, and set "
            "NEO4J_USERNAME and NEO4J_PASSWORD in the environment."
        )
    match = _URL.fullmatch(url)
    if (
        match is None
        or not 0 < int(match["port"] or 1) < 65536
        or {"db", "database", "address"} & {*keys}
        or len(keys) > len({*keys})
    ):
        raise GraphStoreError(
            "That is not a Neo4j URL. Write bolt://HOST:PORT or neo4j://HOST:PORT, or "
            "neo4j+s://HOST for an encrypted one, and name a database with --database."
        )
    if match["context"] and match["scheme"].lower() == "bolt":
        raise GraphStoreError(
            "A routing context (after the ?) needs a Neo4j URL that routes: write neo4j://."
        )


class Link:
    """The login is read from ``NEO4J_USERNAME`` (by default neo4j) and ``NEO4J_PASSWORD``."""

    def __init__(self, url: str, database: str | None) -> None:
        check_url(url)
        user, password = (os.environ.get(f"NEO4J_{name}") for name in ("USERNAME", "PASSWORD"))
        self.url, self._attempt = url, Attempt(url, database, user or "neo4j", bool(password))
        #: In the metadata of its queries' transactions, so that they can be stopped.
        self.mark = uuid.uuid4().hex
        self._driver = neo4j.GraphDatabase.driver(
            url,
            auth=(self._attempt.user, password) if password else None,
            connection_timeout=_CONNECT_SECONDS,
            connection_acquisition_timeout=_CONNECT_SECONDS + 1,
            notifications_min_severity="OFF",
            telemetry_disabled=True,
        )
        # Shared by all sessions, so that in a cluster each sees what the others wrote.
        self._bookmarks = neo4j.GraphDatabase.bookmark_manager()
        self._scene = ""
        self._hold: ExitStack | None = None
        self._returning, self._giving_up = threading.Lock(), threading.Event()
        try:
            self.read("RETURN 1")
        except BaseException:
            self.close()
            raise
        self._attempt = self._attempt._replace(answered=True)

    def close(self) -> None:
        self.unlock()
        self._driver.close()

    @contextmanager
    def session(self, mode: str = neo4j.WRITE_ACCESS) -> Iterator[neo4j.Session]:
        try:
            with self._driver.session(
                database=self._attempt.database,
                default_access_mode=mode,
                bookmark_manager=self._bookmarks,
                fetch_size=50_000,
            ) as session:
                yield session
        except FAILURES as error:
            raise self._attempt.failure(error) from None

    def read(self, cypher: str, **parameters: Any) -> Rows:
        return self.retrying(lambda: self._run(cypher, parameters, neo4j.READ_ACCESS))

    def write(self, cypher: str, **parameters: Any) -> Rows:
        """Run one transaction, which must do no harm if it is run twice."""
        return self.retrying(lambda: self._run(cypher, parameters))

    def write_once(self, cypher: str, **parameters: Any) -> Rows | None:
        """Under the lock, run a transaction exactly once. None if only its answer was lost.

        It also creates a node of a unique name, so a second run fails if the first committed.
        """
        receipt = {"receipt": uuid.uuid4().hex, "scene": self._scene}
        try:
            return self.write(f"CREATE {_RECEIPT} WITH 1 AS once {cypher}", **parameters | receipt)
        except ClashError:
            if not self.read(f"MATCH {_RECEIPT} RETURN 1", **receipt):
                raise
        return None

    def define(self, cypher: str) -> None:
        """Create an index or a constraint, unless another client gets there first."""
        try:
            self.write(cypher)
        except GraphStoreError:
            self.write(cypher)

    def retrying(self, work: Callable[[], T]) -> T:
        """Do some work; under the lock, do it again once a server that went away is back."""
        for _ in range(_ATTEMPTS):
            hold = self._hold
            try:
                return work()
            except ServerAwayError:
                if hold is None or not self._has_returned(hold):
                    raise
        return work()

    def in_order(
        self, tasks: Iterable[Callable[[], T]], at_once: int = _AT_ONCE
    ) -> Generator[T, None, None]:
        """The results of tasks that run side by side. If this ends early, so do they."""
        with ThreadPoolExecutor(at_once) as pool:
            started = map(pool.submit, tasks)
            running: deque[Future[T]] = deque()
            self._giving_up.clear()
            try:
                running.extend(islice(started, at_once + 1))
                while running:
                    result = running[0].result()
                    running.popleft()
                    running.extend(islice(started, 1))
                    yield result
            finally:
                if [task for task in running if not (task.cancel() or task.done())]:
                    self._giving_up.set()
                    self.terminate(self.mark)
                    pool.shutdown()
                    self._giving_up.clear()

    def terminate(self, mark: str) -> None:
        """Stop the transactions that have this mark, if the server allows."""
        with suppress(GraphStoreError):
            self._run(_TERMINATE, {"mark": mark}, neo4j.READ_ACCESS)

    def lock(self, scene: str) -> None:
        """Be a scene's only writer until :meth:`unlock`, or until this process dies."""
        self._scene, self._hold = scene, self._take(scene)
        self.write(_CLEAR_RECEIPTS, scene=scene)
        # Any other load clears this too, which tells that it has come between.
        self.write(f"MERGE {_RECEIPT}", receipt=self.mark, scene=scene)

    def unlock(self) -> None:
        hold, self._hold = self._hold, None
        if hold is not None:
            with hold, suppress(GraphStoreError):
                self.write(_CLEAR_RECEIPTS, scene=self._scene)

    def _run(self, cypher: str, values: dict[str, Any], mode: str = neo4j.WRITE_ACCESS) -> Rows:
        """Again after a deadlock or the like, by which it was surely rolled back."""
        with self.session(mode) as session:
            for attempt in range(1, _ATTEMPTS):
                try:
                    return session.run(cypher, values).values()
                except exceptions.TransientError as error:
                    if type(self._attempt.failure(error)) is not GraphStoreError:
                        raise
                    time.sleep(0.02 * 2**attempt)
            return session.run(cypher, values).values()

    def _take(self, scene: str) -> ExitStack:
        """The lock is a uniqueness constraint's hold on a node that is never committed."""
        with ExitStack() as stack:
            # A second attempt has no time limit, which would also end the hold.
            for limit in (_LOCK_SECONDS, 0):
                stack.close()
                stack.enter_context(suppress(GraphStoreError))
                session = stack.enter_context(self.session())
                try:
                    transaction = session.begin_transaction(timeout=limit)
                    transaction.run(f"CREATE (:{LOCK} {{name: $name}})", name=scene).consume()
                except FAILURES as error:
                    stack.close()
                    if not is_timeout(error):
                        raise self._attempt.failure(error) from None
                    raise BusyError(
                        f"Another process is loading {scene} into Neo4j. "
                        "Wait until it ends, then try again."
                    ) from None
            return stack.pop_all()

    def _has_returned(self, lost: ExitStack) -> bool:
        """Wait for the server, and take the lock again. One thread does so for all."""
        with self._returning:
            if self._hold is lost and not self._giving_up.is_set():
                lost.close()
                try:
                    self._hold = self._wait()
                finally:
                    self._hold = None if self._hold is lost else self._hold
            return self._hold is not None and not self._giving_up.is_set()

    def _wait(self) -> ExitStack | None:
        warnings.warn(
            f"Lost Neo4j at {self.url}. Waiting up to {_RETURN_SECONDS:g} s to go on.",
            ConnectionLostWarning,
            stacklevel=2,
        )
        until, own = (
            time.monotonic() + _RETURN_SECONDS,
            {"receipt": self.mark, "scene": self._scene},
        )
        while time.monotonic() < until and not self._giving_up.wait(0.5):
            # A server that is starting fails in many ways, and may still count the lost hold.
            with suppress(GraphStoreError), ExitStack() as stack:
                stack.enter_context(self._take(self._scene))
                if self._run(f"MATCH {_RECEIPT} RETURN 1", own):
                    return stack.pop_all()
                break
        else:
            return None
        raise BusyError(
            f"Another process changed {self._scene} in Neo4j while the connection was lost. "
            "Run this again."
        )
