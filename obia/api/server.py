"""A scene in Neo4j."""

from collections.abc import Collection

from graphstore.server import Neo4jStore
from obia.project.style import style_of

STYLE = style_of()


def open_server(
    name: str,
    url: str,
    database: str | None,
    fingerprint: str | None = None,
    kinds: Collection[str] = (),
) -> Neo4jStore:
    """The scene of this name on a server; with a fingerprint, only if it is the same image."""
    return Neo4jStore(name, url, database=database, fingerprint=fingerprint, style=style_of(kinds))
