"""Copying a project into Neo4j, and taking it out again."""

from contextlib import closing
from pathlib import Path

import graphstore
from graphstore.catalogue import advice
from obia.api.handle import Handle
from obia.arguments import File, checked
from obia.errors import InputError, StoreError
from obia.model.style import style_of
from obia.project import Snapshot, transaction
from obia.project.engines import connect, open_server, store_errors


def push(handle: Handle, url: str, *, database: str | None = None, name: str | None = None) -> str:
    """Copy the graph into Neo4j, replacing any earlier copy; return the scene's name there.

    The login is read from ``NEO4J_USERNAME`` and ``NEO4J_PASSWORD``. ``name`` stands in for
    the scene's own, when another image has taken that. The project itself does not change.
    """
    with handle.reading() as snapshot:
        name, manifest = _name(snapshot, name), snapshot.manifest
        with closing(open_server(name, url, database, manifest.fingerprint)) as store:
            graphstore.load(store, snapshot.graph, manifest.revision)
    return name


def write_import_files(handle: Handle, folder: File, *, name: str | None = None) -> None:
    """Write the graph into a new or empty folder, as files for Neo4j's bulk importer."""
    from graphstore.server import bulk
    from graphstore.server.record import Record
    from obia.project.destination import filling

    folder = Path(folder)
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} is in use. Give a new or empty folder.")
    with handle.reading() as snapshot, filling(folder, snapshot) as draft:
        manifest = snapshot.manifest
        record = Record(_name(snapshot, name), manifest.fingerprint, manifest.revision)
        bulk.write_import_files(snapshot.graph, draft, record, style_of())


def drop_project(handle: Handle, url: str | None = None, *, database: str | None = None) -> None:
    """Remove this scene from a Neo4j server: by default, from the one that the project uses.

    The project's tables stay. If it ran its queries on that server, it now runs them itself.
    """
    with transaction.reading(handle.path) as manifest:
        own = manifest.store
    if own and url in (None, own.url) and database in (None, own.database):
        handle.close()
        with handle.drafting(up_to_date=False) as draft, closing(connect(manifest)) as store:
            store.drop()
            draft.manifest.store = None
            transaction.commit(handle.path, draft.manifest)
    elif url := url or (own.url if own else None):
        _drop(manifest.scene, url, database, manifest.fingerprint)
    else:
        raise InputError(f"{handle.path} does not use Neo4j. Give the URL that it was pushed to.")


@checked
def drop(name: str, url: str, *, database: str | None = None) -> None:
    """Remove the scene of this name from a Neo4j server, and nothing else."""
    _drop(name, url, database, None)


def _drop(name: str, url: str, database: str | None, fingerprint: str | None) -> None:
    with store_errors(), closing(open_server(name, url, database, fingerprint)) as store:
        if name not in (scenes := store.scenes()):
            raise StoreError(f'Neo4j at {url} has no scene "{name}". {advice(name, scenes)}')
        store.drop()


def _name(snapshot: Snapshot, name: str | None) -> str:
    if name is not None and not name.strip():
        raise InputError("The scene's name is empty. Give one, or leave the option out.")
    return name or snapshot.name
