"""Copying a project into Neo4j, and taking it out again."""

from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

import graphstore
from graphstore.catalogue import advice
from graphstore.graph import Graph
from obia.api.handle import Handle
from obia.arguments import File, checked
from obia.errors import InputError, StoreError
from obia.model.manifest import Manifest, Server
from obia.model.style import style_of
from obia.project import Snapshot, transaction
from obia.project.engines import connect, open_server, store_errors

if TYPE_CHECKING:
    from graphstore.server.record import Record

#: Ends the revision of a copy without working values, which cannot stand in for the project.
_LEAN = "-lean"


def push(
    handle: Handle,
    url: str,
    *,
    database: str | None = None,
    name: str | None = None,
    working: bool = False,
) -> str:
    """Copy the graph into Neo4j, replacing any earlier copy; return the scene's name there.

    The login is read from ``NEO4J_USERNAME`` and ``NEO4J_PASSWORD``. ``name`` stands in for
    the scene's own, when another image has taken that. With ``working``, the rules' working values
    go too. The project itself does not change.
    """
    with handle.reading() as snapshot:
        name, manifest = _name(snapshot, name), snapshot.manifest
        is_own = manifest.store == Server(url, database) and name == manifest.scene
        with closing(open_server(name, url, database, manifest.fingerprint)) as store:
            graphstore.load(store, *_copy(snapshot, working=working or is_own))
    return name


def write_import_files(
    handle: Handle, folder: File, *, name: str | None = None, working: bool = False
) -> None:
    """Write what :meth:`push` would into a new or empty folder, for Neo4j's bulk importer."""
    from graphstore.server import bulk
    from graphstore.server.record import Record
    from obia.project.destination import filling

    folder = Path(folder)
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} is in use. Give a new or empty folder.")
    with handle.reading() as snapshot, filling(folder, snapshot) as draft:
        graph, revision = _copy(snapshot, working=working)
        record = Record(_name(snapshot, name), snapshot.manifest.fingerprint, revision)
        bulk.write_import_files(graph, draft, record, style_of())


def drop_project(handle: Handle, url: str | None = None, *, database: str | None = None) -> str:
    """Remove this scene from a Neo4j server: by default, from the one that the project uses.

    Returns its name there, which may be one that :meth:`push` gave it. The project's tables stay.
    If it ran its queries on that server, it now runs them itself.
    """
    with transaction.reading(handle.path) as manifest:
        own = manifest.store
    if own and url in (None, own.url) and database in (None, own.database):
        handle.close()
        with handle.drafting(up_to_date=False) as draft, closing(connect(manifest)) as store:
            store.drop()
            draft.manifest.store = None
            transaction.commit(handle.path, draft.manifest)
        return manifest.scene
    if not (url := url or (own.url if own else None)):
        raise InputError(f"{handle.path} does not use Neo4j. Give the URL that it was pushed to.")
    copies = copies_of(manifest, url, database)
    names = [name for name, revision in copies.items() if revision == manifest.revision]
    names = [manifest.scene] if manifest.scene in copies else names
    if len(names) != 1:
        raise StoreError(
            f"Neo4j at {url} holds this image as {', '.join(copies)}. Say which to remove: "
            "obia drop NAME URL"
            if copies
            else f"Neo4j at {url} holds no copy of the project {handle.path}."
        )
    _drop(names[0], url, database, manifest.fingerprint)
    return names[0]


@checked
def drop(name: str, url: str, *, database: str | None = None) -> None:
    """Remove the scene of this name from a Neo4j server, and nothing else."""
    _drop(name, url, database, None)


def records_on(url: str, database: str | None) -> "dict[str, Record]":
    """What a server holds, by the scene's name."""
    with store_errors(), closing(open_server("", url, database)) as store:
        return store.records()


def copies_of(manifest: Manifest, url: str, database: str | None) -> dict[str, str]:
    """The names under which a server holds a project's image, each with its revision."""
    return {
        name: (record.revision or "").removesuffix(_LEAN)
        for name, record in records_on(url, database).items()
        if record.fingerprint == manifest.fingerprint
    }


def _drop(name: str, url: str, database: str | None, fingerprint: str | None) -> None:
    with store_errors(), closing(open_server(name, url, database, fingerprint)) as store:
        if name not in (scenes := store.scenes()):
            raise StoreError(f'Neo4j at {url} has no scene "{name}". {advice(name, scenes)}')
        store.drop()


def _copy(snapshot: Snapshot, *, working: bool) -> tuple[Graph, str]:
    """The graph that a server gets, and its revision."""
    from obia.outputs.places import with_places
    from obia.rules.schema import working_values

    graph, left_out = with_places(snapshot), {} if working else working_values(snapshot)
    for label, names in left_out.items():
        graph.drop_properties(label, names)
    return graph, snapshot.manifest.revision + _LEAN * bool(left_out)


def _name(snapshot: Snapshot, name: str | None) -> str:
    if name is not None and not name.strip():
        raise InputError("The scene's name is empty. Give one, or leave the option out.")
    return name or snapshot.name
