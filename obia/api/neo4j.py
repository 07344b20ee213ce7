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
    """Copy the graph into Neo4j, replacing any earlier copy. The project does not change.

    Parameters
    ----------
    url
        The server, such as ``bolt://localhost:7687``. The login is read from ``NEO4J_USERNAME`` and
        ``NEO4J_PASSWORD``.
    database
        The database on that server.
    name
        The scene's name in Neo4j, if another image has taken its own.
    working
        Add the rules' working values, which a rule pasted into Neo4j Browser may read.

    Returns
    -------
    str
        The scene's name there.

    Examples
    --------
    >>> import os
    >>> project.push(os.environ["NEO4J_URI"]) == project.name
    True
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
    """Write what :meth:`push` would copy, as files for Neo4j's bulk importer. It needs no server.

    Parameters
    ----------
    folder
        A new or empty folder. Its ``import.args`` holds the arguments for ``neo4j-admin database
        import``, and ``indexes.cypher`` the indexes to create afterwards.
    name, working
        As for :meth:`push`.

    Examples
    --------
    >>> project.write_import_files("for_neo4j")
    """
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
    """Remove this scene from a Neo4j server. The project's tables stay.

    If the project ran its queries on that server, it now runs them itself.

    Parameters
    ----------
    url
        The server; by default, the ``store`` that the project was mapped with.
    database
        The database on that server.

    Returns
    -------
    str
        The name that the scene had there, which may be one that :meth:`push` gave it.

    Examples
    --------
    >>> import os
    >>> name = project.push(os.environ["NEO4J_URI"])
    >>> project.drop(os.environ["NEO4J_URI"]) == name
    True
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
    """Remove the scene of this name from a Neo4j server, and nothing else. It needs no project.

    Parameters
    ----------
    name
        The scene's name there.
    url
        The server. The login is read from ``NEO4J_USERNAME`` and ``NEO4J_PASSWORD``.
    database
        The database on that server.

    Examples
    --------
    >>> import os
    >>> name = project.push(os.environ["NEO4J_URI"])
    >>> obia.drop(name, os.environ["NEO4J_URI"])
    """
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
