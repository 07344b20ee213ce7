"""Which engine holds a project's graph."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import graphstore
from graphstore.errors import CypherError, DamagedTableError, GraphStoreError
from graphstore.graph import Graph
from graphstore.protocol import GraphStore
from graphstore.style import Style
from obia.errors import ObiaWarning, QueryError, StoreError, damaged
from obia.memory import available_bytes
from obia.model.manifest import Manifest
from obia.model.places import places_of
from obia.model.style import style_of
from obia.project import Snapshot

if TYPE_CHECKING:
    from graphstore.server import Neo4jStore

#: Seconds that a query or a rule may take unless the user says otherwise.
DEFAULT_TIMEOUT_S = 300.0

# What one embedded query may use of the memory, and at most. Rules run beside much else.
_QUERY_SHARE, _QUERY_BYTES, _RULE_BYTES = 0.5, 4e9, 2e9


@contextmanager
def store_errors() -> Iterator[None]:
    """Raise the graph store's errors as this package's."""
    try:
        yield
    except CypherError as error:
        where = f"Query, line {error.line}: " if error.line else ""
        raise QueryError(f"{where}{error}") from None
    except DamagedTableError as error:
        raise damaged(error.path, error.cause) from None
    except GraphStoreError as error:
        raise StoreError(str(error)) from None


def open_server(
    name: str,
    url: str,
    database: str | None,
    fingerprint: str | None = None,
    style: Style | None = None,
) -> "Neo4jStore":
    """The scene of this name on a server; with a fingerprint, only if it is the same image."""
    from graphstore.server import Neo4jStore

    style = style or style_of()
    return Neo4jStore(name, url, database=database, fingerprint=fingerprint, style=style)


def connect(manifest: Manifest, style: Style | None = None) -> "Neo4jStore":
    """The server that a manifest names."""
    assert manifest.store is not None
    url, database = manifest.store.url, manifest.store.database
    style = style or style_of(manifest.feature_kinds)
    return open_server(manifest.scene, url, database, manifest.fingerprint, style)


def open_for_queries(snapshot: Snapshot, graph: Callable[[], Graph] | None = None) -> GraphStore:
    """The project's engine. If that is behind, it is filled from ``graph`` or from the tables."""
    manifest = snapshot.manifest
    unlisted = {k: [one.name for one in v] for k, v in places_of(snapshot.graph).items()}
    style = replace(style_of(manifest.feature_kinds), unlisted=unlisted)
    store = connect(manifest, style) if manifest.store else _embedded(manifest, style, _QUERY_BYTES)
    try:
        if store.revision() != manifest.revision:
            if manifest.store:
                late = f"Neo4j does not hold this state of {snapshot.name}"
                warnings.warn(f"{late}; loading it from the project.", ObiaWarning, stacklevel=2)
            graphstore.load(store, graph() if graph else snapshot.graph, manifest.revision)
    except BaseException:
        store.close()
        raise
    return store


@contextmanager
def open_for_rules(manifest: Manifest, scratch: Path) -> Iterator[GraphStore]:
    """An engine that holds nothing of the scene, and is marked as incomplete."""
    style = style_of(manifest.feature_kinds)
    store = (
        connect(manifest) if manifest.store else _embedded(manifest, style, _RULE_BYTES, scratch)
    )
    with closing(store):
        store.begin()
        store.clear()
        yield store


def _embedded(
    manifest: Manifest, style: Style, most_bytes: float, scratch: Path | None = None
) -> GraphStore:
    """With a ``scratch`` folder, it is for rules."""
    from graphstore.embedded import EmbeddedStore

    return EmbeddedStore(
        manifest.scene,
        scratch / "rules" if scratch else None,
        style=style,
        memory_bytes=int(min(most_bytes, _QUERY_SHARE * available_bytes())),
        lenient=scratch is not None,
    )
