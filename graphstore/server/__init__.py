"""Neo4j behind the store protocol."""

from graphstore.server.store import Neo4jStore
from graphstore.style import Style

__all__ = ["Neo4jStore", "Style"]
