"""The embedded engine: a query's tree compiled to SQL, which DuckDB runs over the tables."""

from graphstore.embedded.store import EmbeddedStore

__all__ = ["EmbeddedStore"]
