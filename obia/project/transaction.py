"""Changes to a project folder that are all or nothing.

New files are written to a staging folder inside the project. Renaming that folder is the one
step that commits them. They are then moved into place, the manifest last; if the process dies on
the way, whoever opens the project next finishes the move.
"""

import errno
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from obia.errors import ObiaError, ProjectError
from obia.model.manifest import MANIFEST, Manifest, NotAProject, read_manifest
from obia.project.locks import PRIVATE, holding_files, sole_writer
from obia.project.snapshot import GRAPH, REGIONS

#: Where work that a change would drop is kept. Its files are the user's.
SET_ASIDE = "set_aside"

_STAGED = Path(PRIVATE, "staged")
_COMMITTED = Path(PRIVATE, "committed")
_NO_SPACE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@contextmanager
def reading(folder: Path) -> Iterator[Manifest]:
    """Hold a project still, and yield its manifest."""
    if not (folder / PRIVATE).is_dir():
        read_manifest(folder)  # Leave no lock in a folder that is not a project.
    while True:
        with holding_files(folder, alone=False):
            if not (folder / _COMMITTED).exists():
                yield read_manifest(folder)
                return
        with _explaining(folder), holding_files(folder, alone=True):
            _move_into_place(folder)


@contextmanager
def staging(folder: Path) -> Iterator[Path]:
    """Become the project's only writer, and yield an empty folder for :func:`commit`."""
    with _explaining(folder):
        (folder / PRIVATE).mkdir(parents=True, exist_ok=True)
        with sole_writer(folder):
            if (folder / _COMMITTED).exists():
                with holding_files(folder, alone=True):
                    _move_into_place(folder)
            staged = folder / _STAGED
            shutil.rmtree(staged, ignore_errors=True)
            staged.mkdir()
            try:
                with _explaining(folder):  # While the staged files still take their space.
                    yield staged
            finally:
                shutil.rmtree(staged, ignore_errors=True)


def commit(folder: Path, manifest: Manifest) -> None:
    """Make the staged files and ``manifest`` the project.

    ``manifest.files`` lists the old files to keep, and gains the staged ones. The old
    project's other files are removed; files that the user added are left alone.
    """
    staged = folder / _STAGED
    new = [name for name in _files_in(staged) if not name.startswith(f"{SET_ASIDE}/")]
    manifest.files = sorted({*manifest.files, *new})
    (staged / MANIFEST).write_text(manifest.text(), encoding="utf-8")
    read_manifest(staged)  # One that cannot be read must never become the project's.
    own = {MANIFEST, *_own_files(folder, unlisted=new), *_tables(folder)}
    for name in _files_in(staged):
        with (staged / name).open("rb+") as file:
            os.fsync(file.fileno())
        target = folder / name
        taken = os.path.lexists(target) and name not in own
        if taken or target.is_dir() or any(parent.is_file() for parent in target.parents):
            raise ProjectError(
                f"Cannot write {target}: something that is not the project's has that name. "
                "Move it, and try again. The project is unchanged."
            )
    with holding_files(folder, alone=True):
        staged.rename(folder / _COMMITTED)
        try:
            _move_into_place(folder)
        except KeyboardInterrupt:
            _move_into_place(folder)
            raise


def check_destination(folder: Path, *, overwrite: bool) -> None:
    """Refuse to map into anything but a new or empty folder, or a project to overwrite."""
    if not folder.exists():
        return
    if not folder.is_dir():
        raise ProjectError(f"{folder} is a file. Give the name of a folder for the project.")
    committed = (folder / _COMMITTED).exists()
    if not committed and all(entry.name == PRIVATE for entry in folder.iterdir()):
        return
    try:
        read_manifest(folder)
    except NotAProject:
        damaged_project = (folder / PRIVATE).is_dir() and (folder / MANIFEST).is_file()
        if not (committed or damaged_project):
            raise ProjectError(
                f"{folder} already exists and is not an obia project, so not even --overwrite "
                "replaces it. Choose a new or empty folder."
            ) from None
    if not overwrite:
        raise ProjectError(
            f"{folder} already holds a project. Use --overwrite to replace it, "
            "or choose another folder."
        )


def holds_project(folder: Path) -> bool:
    """Whether anything was ever committed to the folder."""
    return (folder / MANIFEST).exists() or (folder / _COMMITTED).exists()


def _files_in(folder: Path) -> list[str]:
    return [path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()]


def _move_into_place(folder: Path) -> None:
    committed = folder / _COMMITTED
    if (committed / MANIFEST).exists():
        gone = set(_own_files(folder, unlisted=_tables(folder))) - set(
            read_manifest(committed).files
        )
        # A manifest may come from anyone: it cannot have files outside its folder removed.
        paths, home = (folder / name for name in gone), folder.resolve()
        stale = [path for path in paths if path.is_file() and path.resolve().is_relative_to(home)]
        for name in sorted(_files_in(committed), key=lambda name: name == MANIFEST):
            if name == MANIFEST:
                for path in stale:
                    path.unlink(missing_ok=True)
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (committed / name).replace(folder / name)
    if committed.exists():
        shutil.rmtree(committed)


def _tables(folder: Path) -> list[str]:
    return [f"{GRAPH}/{path.name}" for path in folder.glob(f"{GRAPH}/*.parquet")]


def _own_files(folder: Path, *, unlisted: list[str]) -> list[str]:
    """The files of the project that is there; ``unlisted`` if its manifest is damaged."""
    try:
        files = read_manifest(folder).files
    except NotAProject:
        return unlisted
    return files if REGIONS in files else unlisted


@contextmanager
def _explaining(folder: Path) -> Iterator[None]:
    """Turn a failure to write into a message, whichever library met it."""
    try:
        yield
    except ProjectError:
        raise
    except Exception as error:
        if _out_of_space(folder, error):
            raise ProjectError(
                f"No space is left to write {folder}; it is unchanged. Free some and try again."
            ) from error
        if isinstance(error, OSError) and not isinstance(error, ObiaError):
            raise ProjectError(f"Cannot write {folder}: {error}. It is unchanged.") from error
        raise


def _out_of_space(folder: Path, error: BaseException) -> bool:
    """GDAL and SQLite do not pass the system's reason on, so the disk itself is tried too."""
    if getattr(error, "errno", None) in _NO_SPACE or "disk is full" in str(error):
        return True
    try:
        with tempfile.TemporaryFile(dir=folder / PRIVATE) as probe:
            probe.write(bytes(2**20))
    except OSError as failure:
        return failure.errno in _NO_SPACE
    return False
