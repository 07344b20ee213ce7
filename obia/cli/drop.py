"""obia drop"""

from pathlib import Path

import obia
from obia.cli.console import cell
from obia.errors import InputError
from obia.model.manifest import MANIFEST


def command(
    scene: str, url: str | None = None, /, *, database: str | None = None, by_name: bool = False
) -> None:
    """Remove one scene from Neo4j. Other scenes, your own nodes and the project's files stay.

    Parameters
    ----------
    scene
        A project, or the name of a scene in the database.
    url
        The server; by default, the one that the project was mapped with.
    database
        The database on that server.
    by_name
        SCENE is a name in the database, though a project's folder is called so too.
    """
    is_project = not by_name and (Path(scene) / MANIFEST).is_file()
    if is_project and not (url and _is_its_name(scene, url, database)):
        scene = obia.open(scene).drop(url, database=database)
    elif url is None:
        raise InputError("Give a project, or a scene's name and the URL: obia drop NAME URL")
    else:
        obia.drop(scene, url, database=database)
    print(cell(f"Removed the scene {scene} from Neo4j."))


def _is_its_name(word: str, url: str, database: str | None) -> bool:
    """Whether a project was pushed under its folder's name, in place of its scene's."""
    from obia.api.neo4j import copies_of, records_on
    from obia.project import transaction

    with transaction.reading(Path(word)) as manifest:
        if word == manifest.scene or word not in records_on(url, database):
            return False
    copies = copies_of(manifest, url, database)
    if word not in copies or manifest.scene in copies:
        raise InputError(
            f'"{word}" is both a scene in Neo4j and a project here, whose scene is '
            f'"{manifest.scene}". Add --by-name for the first, or write ./{word} for the second.'
        )
    return True
