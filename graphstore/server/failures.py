"""The driver's failures as ours: each names its cause and cure, and never the password."""

from __future__ import annotations

from typing import NamedTuple

from neo4j import exceptions

from graphstore.errors import ClashError, GraphStoreError, ServerAwayError, ServerMemoryError

FAILURES = (exceptions.Neo4jError, exceptions.DriverError, OSError)
# The first three come with a change of leader, and the others as a server shuts down.
_AWAY = (
    *("NotALeader", "ForbiddenOnReadOnlyDatabase", "LeaderSwitch"),
    *("Transaction.Terminated", "LockClientStopped"),
)


class Attempt(NamedTuple):
    """Who asked which server, and whether that has answered before."""

    url: str
    database: str | None
    user: str
    has_password: bool
    answered: bool = False

    def failure(self, error: Exception) -> GraphStoreError:
        code, where = code_of(error), f"Neo4j at {self.url}"
        if refusal := self._refusal(error):
            return GraphStoreError(f"{where} {refusal}")
        if code.endswith("DatabaseUnavailable"):
            name = f'The database "{self.database}"' if self.database else "The default database"
            return ServerAwayError(
                f"{name} of {where} is unavailable: it is stopped, or still starting. "
                "Start it or wait, then run this again."
            )
        if code.endswith(("ConstraintValidationFailed", "ConstraintCreationFailed")):
            return ClashError(
                f"{where} holds other nodes that clash with this scene's "
                f"({_message(error)}). Give the scene another --name, or use another database."
            )
        if "Memory" in code:
            return ServerMemoryError(
                f"{where} is out of memory. Narrow the query, or give the server a larger heap."
            )
        if isinstance(error, exceptions.Neo4jError):
            kind = ServerAwayError if code.endswith(_AWAY) else GraphStoreError
            return kind(f"{where} failed: {_message(error)}")
        if self.answered:
            return ServerAwayError(
                f"The connection to {where} was lost. Check the server, then run this again."
            )
        if _is_untrusted(error):
            return GraphStoreError(
                f"{where} has a certificate that this machine does not trust, or that is for "
                "another host. Name its issuer's file in SSL_CERT_FILE, or use neo4j+ssc:// to "
                "encrypt without the check."
            )
        return ServerAwayError(
            f"Cannot reach {where}. Check that the server is running, that this is its Bolt "
            "port (usually 7687), and whether it needs encryption (neo4j+s://)."
        )

    def _refusal(self, error: Exception) -> str | None:
        """What the server has against this user or database."""
        code = code_of(error)
        if code.endswith("AuthenticationRateLimit"):
            return (
                f"has had too many wrong passwords for {self.user}. "
                "Check NEO4J_PASSWORD, wait a few seconds and try again."
            )
        if code.endswith("CredentialsExpired"):
            return (
                f"says that the password of {self.user} has expired. Change it in Browser or "
                "cypher-shell, then set NEO4J_PASSWORD to the new one."
            )
        if code.endswith("Security.Forbidden"):
            return (
                f"does not allow {self.user} to do this ({_message(error)}). "
                "Ask for that privilege, or set NEO4J_USERNAME to another user."
            )
        if isinstance(error, exceptions.AuthError) and not self.has_password:
            return "wants a password. Set NEO4J_USERNAME and NEO4J_PASSWORD."
        if isinstance(error, exceptions.AuthError):
            return (
                f"refused the login of {self.user}: wrong user name or password. "
                "Check NEO4J_USERNAME and NEO4J_PASSWORD."
            )
        if code.endswith("DatabaseNotFound") and self.database:
            return (
                f'has no database "{self.database}" to use. Create it, or leave out '
                "--database to use the default one."
            )
        return None


def code_of(error: Exception) -> str:
    return getattr(error, "code", None) or ""


def is_timeout(error: Exception) -> bool:
    return "TransactionTimedOut" in code_of(error) or code_of(error).endswith("LockClientStopped")


def _message(error: Exception) -> str:
    return str(getattr(error, "message", None) or error).partition("\n")[0]


def _is_untrusted(error: BaseException | None) -> bool:
    """Whether a certificate failed its check, however deep the driver has buried that."""
    return error is not None and (
        "CERTIFICATE_VERIFY_FAILED" in str(error)
        or any(map(_is_untrusted, [error.__cause__, *getattr(error, "exceptions", ())]))
    )
