"""A connection to Neo4j whose failures name their cause and cure, and never the password."""

from __future__ import annotations

import os
import re
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

import neo4j
from neo4j import exceptions

from graphstore.errors import BusyError, GraphStoreError, ServerMemoryError
from graphstore.style import LOCK

_URL = re.compile(
    r"(bolt|neo4j)(\+s|\+ssc)?://([\w.-]+|\[[0-9a-f:]+\])(:(?P<port>\d{1,5}))?/?", re.I
)
_CONNECT_SECONDS = 5.0
_LOCK_SECONDS = 5.0
_ATTEMPTS = 5
_FAILURES = (exceptions.Neo4jError, exceptions.DriverError, OSError)


def check_url(url: str) -> None:
    """Refuse all but a scheme, host and port, without repeating what may hold a password."""
    if "@" in url or "password" in url.partition("?")[2].lower():
        raise GraphStoreError(
            "The Neo4j URL holds a login, which would be saved with it. Leave that out, and set "
            "NEO4J_USERNAME and NEO4J_PASSWORD in the environment."
        )
    match = _URL.fullmatch(url)
    if match is None or not 0 < int(match["port"] or 1) < 65536:
        raise GraphStoreError(
            "That is not a Neo4j URL. Write bolt://HOST:PORT or neo4j://HOST:PORT, or "
            "neo4j+s://HOST for an encrypted one, and name a database with --database."
        )


class Link:
    """The login is read from ``NEO4J_USERNAME`` (by default neo4j) and ``NEO4J_PASSWORD``."""

    def __init__(self, url: str, database: str | None) -> None:
        check_url(url)
        self.url, self._database = url, database
        self._user = os.environ.get("NEO4J_USERNAME") or "neo4j"
        password = os.environ.get("NEO4J_PASSWORD")
        self._has_password, self._answered = bool(password), False
        self._driver = neo4j.GraphDatabase.driver(
            url,
            auth=(self._user, password) if password else None,
            connection_timeout=_CONNECT_SECONDS,
            connection_acquisition_timeout=_CONNECT_SECONDS + 1,
            notifications_min_severity="OFF",
            telemetry_disabled=True,
        )
        # Shared by all sessions, so that in a cluster each sees what the others wrote.
        self._bookmarks = neo4j.GraphDatabase.bookmark_manager()
        try:
            self.read("RETURN 1")
        except BaseException:
            self.close()
            raise
        self._answered = True

    def close(self) -> None:
        self._driver.close()

    @contextmanager
    def session(self, mode: str = neo4j.WRITE_ACCESS) -> Iterator[neo4j.Session]:
        try:
            with self._driver.session(
                database=self._database,
                default_access_mode=mode,
                bookmark_manager=self._bookmarks,
                fetch_size=50_000,
            ) as session:
                yield session
        except _FAILURES as error:
            kind = ServerMemoryError if _is_out_of_memory(error) else GraphStoreError
            raise kind(self._explain(error)) from None

    def read(self, cypher: str, **parameters: Any) -> list[list[Any]]:
        with self.session(neo4j.READ_ACCESS) as session:
            return session.run(cypher, parameters).values()

    def write(self, cypher: str, **parameters: Any) -> list[list[Any]]:
        """Run one transaction, again only if it was surely rolled back, as after a deadlock."""
        with self.session() as session:
            for attempt in range(1, _ATTEMPTS):
                try:
                    return session.run(cypher, parameters).values()
                except exceptions.TransientError as error:
                    if _is_out_of_memory(error):
                        raise
                    time.sleep(0.2 * attempt)
            return session.run(cypher, parameters).values()

    def define(self, cypher: str) -> None:
        """Create an index or a constraint, unless another client gets there first."""
        try:
            self.write(cypher)
        except GraphStoreError:
            self.write(cypher)

    def lock(self, scene: str) -> ExitStack:
        """Be a scene's only writer until the result is closed, or this process dies.

        The lock is a uniqueness constraint's hold on a node that is never committed.
        """
        with ExitStack() as stack:
            # A second attempt has no time limit, which would also end the hold.
            for limit in (_LOCK_SECONDS, 0):
                stack.close()
                stack.enter_context(suppress(GraphStoreError))
                session = stack.enter_context(self.session())
                try:
                    transaction = session.begin_transaction(timeout=limit)
                    transaction.run(f"CREATE (:{LOCK} {{name: $name}})", name=scene).consume()
                except _FAILURES as error:
                    stack.close()
                    if not is_timeout(error):
                        raise GraphStoreError(self._explain(error)) from None
                    raise BusyError(
                        f"Another process is loading {scene} into Neo4j. "
                        "Wait until it ends, then try again."
                    ) from None
            return stack.pop_all()

    def _explain(self, error: Exception) -> str:
        code, where = getattr(error, "code", None) or "", f"Neo4j at {self.url}"
        if code.endswith("AuthenticationRateLimit"):
            return (
                f"{where} has had too many wrong passwords for {self._user}. "
                "Check NEO4J_PASSWORD, wait a few seconds and try again."
            )
        if isinstance(error, exceptions.AuthError):
            if not self._has_password:
                return f"{where} wants a password. Set NEO4J_USERNAME and NEO4J_PASSWORD."
            return (
                f"{where} refused the login of {self._user}: wrong user name or password. "
                "Check NEO4J_USERNAME and NEO4J_PASSWORD."
            )
        if code.endswith("DatabaseNotFound") or (code and self._database and not self._answered):
            return (
                f'{where} has no database "{self._database}" to use. Create it, or leave out '
                "--database to use the default one."
            )
        if code.endswith(("ConstraintValidationFailed", "ConstraintCreationFailed")):
            return (
                f"{where} holds other nodes that clash with this scene's "
                f"({_message(error)}). Give the scene another --name, or use another database."
            )
        if _is_out_of_memory(error):
            return f"{where} is out of memory. Narrow the query, or give the server a larger heap."
        if isinstance(error, exceptions.Neo4jError):
            return f"{where} failed: {_message(error)}"
        if self._answered:
            return f"The connection to {where} was lost. Check the server, then run this again."
        return (
            f"Cannot reach {where}. Check that the server is running, that this is its Bolt "
            "port (usually 7687), and whether it needs encryption (neo4j+s://)."
        )


def is_timeout(error: Exception) -> bool:
    code = getattr(error, "code", None) or ""
    return "TransactionTimedOut" in code or code.endswith("LockClientStopped")


def _is_out_of_memory(error: Exception) -> bool:
    return "Memory" in (getattr(error, "code", None) or "")


def _message(error: Exception) -> str:
    return str(getattr(error, "message", None) or error).partition("\n")[0]
