"""Which engine holds a project's graph."""

import uuid
import warnings
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import graphstore
from graphstore.errors import CypherError, GraphStoreError
from graphstore.protocol import GraphStore
from obia.errors import ObiaWarning, QueryError, StoreError
from obia.memory import available_bytes
from obia.project import Snapshot
from obia.project.manifest import Manifest
from obia.project.style import feature_kinds, style_of

#: Seconds that a query or a rule may take unless the user says otherwise.
DEFAULT_TIMEOUT_S = 300.0

# What one embedded query may use of the memory, and at most. Rules run beside much else.
_QUERY_SHARE, _QUERY_BYTES, _RULE_BYTES = 0.5, 4e9, 1.6e9


@contextmanager
def store_errors() -> Iterator[None]:
    """Raise the graph store's errors as this package's."""
    try:
        yield
    except CypherError as error:
        where = f"Query, line {error.line}: " if error.line else ""
        raise QueryError(f"{where}{error}") from None
    except GraphStoreError as error:
        raise StoreError(str(error)) from None


def new_revision() -> str:
    """A name for one state of a graph, by which a store knows that it is up to date."""
    return uuid.uuid4().hex


def _memory_bytes(most: float) -> int:
    return int(min(most, _QUERY_SHARE * available_bytes()))


def connect(manifest: Manifest, kinds: Collection[str] = ()) -> GraphStore:
    """The Neo4j server that a manifest names."""
    from obia.api.server import open_server

    server, fingerprint = manifest["store"], manifest["source"]["fingerprint"]
    return open_server(manifest["scene"], server["url"], server["database"], fingerprint, kinds)


def open_for_queries(snapshot: Snapshot) -> GraphStore:
    """The project's engine, filled from the tables if it is behind them."""
    manifest = snapshot.manifest
    if manifest["store"] is None:
        from graphstore.embedded import EmbeddedStore

        style, memory = style_of(feature_kinds(manifest)), _memory_bytes(_QUERY_BYTES)
        embedded = EmbeddedStore(snapshot.name, style=style, memory_bytes=memory)
        graphstore.load(embedded, snapshot.graph, manifest["revision"])
        return embedded
    store = connect(manifest, feature_kinds(manifest))
    try:
        if store.revision() != manifest["revision"]:
            warnings.warn(
                f"Neo4j does not hold this state of {snapshot.name}; loading it from the project.",
                ObiaWarning,
                stacklevel=2,
            )
            graphstore.load(store, snapshot.graph, manifest["revision"])
    except BaseException:
        store.close()
        raise
    return store


@contextmanager
def open_for_rules(
    manifest: Manifest, kinds: Collection[str], scratch: Path
) -> Iterator[GraphStore]:
    """An engine that holds nothing of the scene, and is marked as incomplete."""
    from graphstore.embedded import EmbeddedStore

    if manifest["store"] is not None:
        store = connect(manifest, kinds)
    else:
        store = EmbeddedStore(
            manifest["scene"],
            scratch / "rules",
            style=style_of(kinds),
            memory_bytes=_memory_bytes(_RULE_BYTES),
            lenient=True,
        )
    with closing(store):
        store.begin()
        store.clear()
        yield store
