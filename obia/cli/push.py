"""obia push"""

from pathlib import Path

import obia
from obia.cli.console import cell
from obia.errors import InputError


def command(
    out: Path,
    url: str | None = None,
    /,
    *,
    database: str | None = None,
    name: str | None = None,
    files: Path | None = None,
    working: bool = False,
) -> None:
    """Copy a project into Neo4j. The login is read from NEO4J_USERNAME and NEO4J_PASSWORD.

    Parameters
    ----------
    out
        The project.
    url
        The server, such as bolt://localhost:7687 or neo4j+s://HOST.
    database
        The database on that server.
    name
        The scene's name in Neo4j, if another image has taken its own.
    files
        In place of a URL: write files for Neo4j's bulk importer into this folder.
    working
        Add the rules' working values, which a rule pasted into Neo4j Browser may read.
    """
    if url is not None and files is None:
        name = obia.open(out).push(url, database=database, name=name, working=working)
        print(cell(f"Neo4j at {url} now holds the scene {name}."))
    elif files is not None and url is None:
        obia.open(out).write_import_files(files, name=name, working=working)
        print(
            f"Wrote {files}. In that folder, with Neo4j stopped and its database empty, run:\n"
            f"  neo4j-admin database import full {database or 'neo4j'} @import.args\n"
            "Then start Neo4j and create the indexes:\n"
            "  cypher-shell -f indexes.cypher"
        )
    else:
        raise InputError("Give either a Neo4j URL, or --files FOLDER for the bulk importer.")
