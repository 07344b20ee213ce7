"""obia drop"""

from pathlib import Path

import obia
from obia.cli.console import cell
from obia.errors import InputError
from obia.model.manifest import MANIFEST


def command(scene: str, url: str | None = None, /, *, database: str | None = None) -> None:
    """Remove one scene from Neo4j. Other scenes, your own nodes and the project's files stay.

    Parameters
    ----------
    scene
        A project, or the name of a scene in the database.
    url
        The server; by default, the one that the project was mapped with.
    database
        The database on that server.
    """
    if (Path(scene) / MANIFEST).is_file():
        project = obia.open(scene)
        project.drop(url, database=database)
        scene = project.name
    elif url is None:
        raise InputError("Give a project, or a scene's name and the URL: obia drop NAME URL")
    else:
        obia.drop(scene, url, database=database)
    print(cell(f"Removed the scene {scene} from Neo4j."))
