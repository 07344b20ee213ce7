"""Many scenes in one run."""

import inspect
import os
import traceback
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, suppress
from functools import partial
from pathlib import Path
from typing import Any

from obia.api import mapping
from obia.api.project import Project
from obia.arguments import File, checked, conformed
from obia.errors import InputError, ObiaError, ObiaWarning
from obia.model.manifest import Manifest
from obia.progress import Progress
from obia.project import transaction
from obia.project.locks import wait_for_writer
from obia.reading.remote import is_remote, web_address, without_secrets
from obia.tasks import Tasks, dask_client
from obia.whole_workers import run_jobs

# A worker that Dask has given up on, or that was told to stop, may hold its scene's folder a while.
_LAST_WRITER_S = 30.0
_CLIENT_OPTIONS = ("scheduler", "progress")


@checked
def map_many(scenes: Iterable[File], out: File, **options: Any) -> dict[str, Project | Exception]:
    """Map each scene into a folder of its name under ``out``; one that fails stops no other.

    Parameters
    ----------
    scenes
        Rasters, products or URLs. Those with the same file name are told apart by their folders.
    out
        The folder that gets one project a scene.
    **options
        Those of :func:`obia.map` but ``name``. With ``store``, all go into one database. With
        ``scheduler``, each Dask worker maps whole scenes, one at a time; a scene whose worker dies
        is mapped again, and ``progress`` counts scenes.

    Returns
    -------
    dict
        Each scene's project or its error, by name, in the order given.

    Examples
    --------
    >>> done = obia.map_many(["scene.tif", "missing.tif"], "projects")
    >>> [name for name, result in done.items() if isinstance(result, Exception)]
    ['missing']
    >>> regions = done["scene"].query("MATCH (r:Region) RETURN count(*) AS n")
    """
    given = {_place(scene): web_address(os.fspath(scene)) or scene for scene in scenes}
    sources = {name: given[place] for name, place in _named(list(given)).items()}
    run = _here if options.get("scheduler") is None else _on_cluster
    results = dict(run(sources, Path(out), options))
    return {name: results[name] for name in sources}


def _here(
    sources: Mapping[str, File], out: Path, options: dict[str, Any]
) -> Iterator[tuple[str, Project | Exception]]:
    for name, scene in sources.items():
        try:
            yield name, mapping.map(scene, out / name, name=name, **options)
        except Exception as error:
            traceback.clear_frames(error.__traceback__)  # They hold the scene's arrays.
            yield name, error


def _on_cluster(
    sources: Mapping[str, File], out: Path, options: dict[str, Any]
) -> Iterator[tuple[str, Project | Exception]]:
    options = conformed(inspect.signature(mapping.map), options)
    tasks = Tasks(**mapping.taken_by(Tasks, mapping.given(options)))
    sent = {k: v for k, v in _with_whole_paths(options).items() if k not in _CLIENT_OPTIONS}
    jobs = {}
    for name, scene in sources.items():
        if not is_remote(os.fspath(scene)):
            scene = Path(scene).expanduser().absolute()
        old = _manifest(out / name)
        revision = old.revision if old else None
        jobs[name] = partial(_on_worker, scene, out.absolute() / name, sent, revision)
    with dask_client(tasks.scheduler) as client, closing(run_jobs(client, jobs)) as ends:
        tasks.progress("Mapping scenes", 0, len(jobs))
        for done, (name, end) in enumerate(ends, 1):
            error, notes = (end, []) if isinstance(end, Exception) else end
            for message, category in notes:
                warnings.warn(f"{name}: {message}", category, stacklevel=4)
            if not error and not transaction.holds_project(out / name):
                error = InputError(
                    f"A worker wrote {out.absolute() / name}, and it is not here. The workers must "
                    "share that folder with this machine."
                )
            yield name, error or Project(out / name)
            tasks.progress("Mapping scenes", done, len(jobs))


def _on_worker(
    scene: File,
    folder: Path,
    options: dict[str, Any],
    old_revision: str | None,
    threads: int,
    progress: Progress,
) -> tuple[ObiaError | None, list[tuple[str, type[Warning]]]]:
    """Map a scene unless an earlier try did, and return any error and the warnings."""
    wait_for_writer(folder, _LAST_WRITER_S)
    if (manifest := _manifest(folder)) and manifest.revision != old_revision:
        return None, [(message, ObiaWarning) for message in manifest.warnings]
    options = options | {"workers": options.get("workers") or threads, "progress": progress}
    error = None
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ObiaWarning)
        try:
            mapping.map(scene, folder, name=folder.name, **options).close()
        except ObiaError as refusal:
            traceback.clear_frames(refusal.__traceback__)
            error = type(refusal)(*refusal.args)  # Without its cause, which may not pickle.
    return error, list(dict.fromkeys((str(one.message), one.category) for one in caught))


def _manifest(folder: Path) -> Manifest | None:
    """That of the last commit, even if its process died before the files were in place."""
    with suppress(OSError), transaction.reading(folder) as manifest:
        return manifest
    return None


def _with_whole_paths(options: dict[str, Any]) -> dict[str, Any]:
    """The workers have working folders of their own."""

    def whole(value: Any, names: Iterable[str] = ()) -> Any:
        if isinstance(value, list | tuple):
            return [whole(item, names) for item in value]
        if not isinstance(value, str | os.PathLike):
            return value
        text = os.fspath(value)
        if text in names or is_remote(text):
            return value
        # A layer's name may be one that the project keeps, so only what is here counts as a file.
        if names and not os.path.lexists(text.partition(":")[0]):
            return value
        return Path(text).expanduser().absolute()

    layers = options.get("layers") or {}
    changed = {name: whole(options.get(name)) for name in ("aoi", "dem", "rules")}
    changed |= {n: whole(options.get(n), ["none", *layers]) for n in ("borders", "segments")}
    return options | changed | {"layers": {name: whole(one) for name, one in layers.items()}}


def _place(scene: File) -> Path:
    """What names a scene: its path, or a URL's without any secret."""
    text = os.fspath(scene)
    if is_remote(text):
        return Path("/", without_secrets(text).partition(":")[2])
    return Path(text).absolute()


def _named(paths: list[Path]) -> dict[str, Path]:
    names = {path: path.stem for path in paths}
    if not names:
        raise InputError("No scenes were given.")
    for depth in range(2, max(len(path.parts) for path in paths)):
        folders: dict[str, set[Path]] = {}
        for path, name in names.items():
            folders.setdefault(name.lower(), set()).add(path.parent)
        for path, name in names.items():
            if len(folders[name.lower()]) > 1 and depth < len(path.parts):
                names[path] = f"{path.parts[-depth]}_{name}"
    counts = Counter(name.lower() for name in names.values())
    return {
        name if counts[name.lower()] == 1 else f"{name}_{number}": path
        for number, (path, name) in enumerate(names.items(), 1)
    }
