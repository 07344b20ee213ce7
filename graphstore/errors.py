"""What can go wrong with a store or a query."""


class GraphStoreError(Exception):
    """The root of this package's errors."""


class CypherError(GraphStoreError, ValueError):
    """A query is malformed or refused, or ran out of time or memory.

    Attributes
    ----------
    line
        Where in the query, counted from 1; None if that is not known.
    """

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line


class UnknownNameError(CypherError):
    """A query has a label, relationship type or property that the graph lacks."""

    def __init__(self, message: str, line: int | None = None, name: str = "") -> None:
        super().__init__(message, line)
        self.name = name


class OutOfTimeError(CypherError):
    """A query ran into its time limit."""

    def __init__(self, timeout_s: float | None) -> None:
        limit = f"its time limit of {timeout_s:g} s" if timeout_s else "the server's time limit"
        super().__init__(f"The query was stopped at {limit}. Narrow it, or raise the timeout.")


class TooLargeError(CypherError):
    """A query, or its result, outgrew its memory."""

    def __init__(self, limit_bytes: int) -> None:
        super().__init__(
            f"The query needs more than its {limit_bytes / 1e9:.2g} GB of memory. Narrow it, "
            "return properties in place of whole nodes, or aggregate."
        )


class StoppedError(GraphStoreError):
    """The caller had a query stopped. It is not the query's fault, so no other way is tried."""


class DamagedTableError(GraphStoreError, OSError):
    """A table's file cannot be read, or fails its checksums."""

    def __init__(self, path: object, cause: object) -> None:
        super().__init__(f"{path} is damaged ({cause}).")
        self.path, self.cause = path, cause


class PortabilityWarning(UserWarning):
    """Never given, since the engines agree or refuse. Programs may still name it in a filter."""


class BusyError(GraphStoreError):
    """Another process is loading this scene."""


class ServerMemoryError(GraphStoreError):
    """A transaction needed more memory than the server allows, and was rolled back."""


class LostLinksWarning(UserWarning):
    """A user's own relationships led to nodes that no longer exist, and went with them."""


class ServerAwayError(GraphStoreError):
    """The connection broke, or the server cannot serve this database for now."""


class ClashError(GraphStoreError):
    """A write broke a uniqueness constraint, and was rolled back."""


class ConnectionLostWarning(UserWarning):
    """A load has lost its server, and waits for it."""
