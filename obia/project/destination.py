"""The one writer of files that a user names: each is whole or absent, and nothing else is lost.

A draft is made out of sight, and renamed into place. What was replaced is logged.
"""

import logging
import os
import re
import shutil
import stat
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import portalocker

from obia.errors import InputError, ObiaError, ProjectError
from obia.model.manifest import MANIFEST, read_manifest
from obia.project.geopackage import copy_geopackage, state_of, wait_for_turn
from obia.project.locks import PRIVATE
from obia.project.snapshot import GRAPH, Snapshot

log = logging.getLogger("obia")

# What an earlier export, or a GIS that opened it, may have left. It would misdescribe a new file.
_SIDE_FILES = {
    ".shp": (".prj", ".cpg", ".qix", ".sbn", ".sbx", ".fields.csv"),
    ".gpkg": (".gpkg-wal", ".gpkg-shm"),
    ".tif": (".tif.aux.xml", ".tif.ovr"),
    ".tiff": (".tiff.aux.xml", ".tiff.ovr"),
}
_SIDE_ENDING = re.compile(r"(-wal|-shm|-journal|\.aux\.xml|\.ovr)$")
_PROBE_BYTES = 65_536
_DRAFT = ".obia-draft-"


def check_outside_projects(path: Path) -> None:
    """Refuse a path that is part of any project, through whatever links."""
    target = Path(os.path.realpath(path))
    for folder in (folder for folder in target.parents if (folder / MANIFEST).is_file()):
        try:
            files = read_manifest(folder).files
        except ProjectError:
            if not (folder / PRIVATE).is_dir():
                continue
            files = []
        inside = target.relative_to(folder)
        if inside.parts[0].lower() in (MANIFEST, GRAPH, PRIVATE) or (
            _SIDE_ENDING.sub("", inside.as_posix()) in files
            or any(_same(target, folder / name) for name in files)
        ):
            raise InputError(f"{path} belongs to the project itself. Choose another name.")


def check_destination(path: Path, source: Snapshot | None, *, overwrite: bool = True) -> None:
    """Refuse a folder, a project's own files, and what ``source`` was made from."""
    with _explaining(path):
        if path.is_dir():
            raise InputError(f"{path} is a folder. Give the name of a file.")
        check_outside_projects(path)
        if source is not None and any(_same(path, file) for file in _inputs(source)):
            raise InputError(
                f"{path} is part of the scene that was mapped, or of a layer. Choose another name."
            )
        if path.exists() and not overwrite:
            raise InputError(f"{path} already exists. Choose another name, or use --overwrite.")
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError(f"Cannot write {path}: it is read-only.")


@contextmanager
def replacing(path: Path, source: Snapshot | None) -> Iterator[Path]:
    """Yield a path to write in a folder of its own; then move all that is there beside ``path``.

    The draft of a GeoPackage starts as a copy of the one that is there, so its other layers stay.
    """
    check_destination(path, source)
    with _explaining(path):
        if path.exists() and (not path.is_file() or path.parent.as_posix() in ("/dev", "/dev/fd")):
            yield path  # A pipe or a device, such as /dev/stdout.
            return
        typed, suffix = path, path.suffix.lower()
        if path.is_symlink() and path.resolve().suffix.lower() == suffix:
            path = path.resolve()
        with _drafts(path.parent, source) as folder, ExitStack() as turn:
            draft = folder / (path.stem + suffix)
            if suffix == ".gpkg":
                wait_for_turn(path.parent, turn)
            added, state = suffix == ".gpkg" and copy_geopackage(path, draft), state_of(path)
            yield draft
            files = sorted(folder.iterdir(), key=lambda file: file == draft)
            for file in files:
                _make_sure_of(file)
            if added and state_of(path) != state:
                raise OSError("another program changed it meanwhile. Try again")
            if replaced := path.exists():
                shutil.copymode(path, draft)
            for side in _SIDE_FILES.get(suffix, ()):
                path.with_suffix(side).unlink(missing_ok=True)
            for file in files:
                # The main file and its "NAME.tif.aux.xml" take the extension as it was typed.
                file.replace(path.with_name(file.name.replace(draft.name, path.name, 1)))
    if added:
        log.info(f"Wrote into {typed}: layers of the same name are replaced, and the others kept.")
    elif replaced:
        log.info(f"Replaced {typed}.")


@contextmanager
def filling(folder: Path, source: Snapshot | None) -> Iterator[Path]:
    """Yield an empty folder; then move all that is in it into ``folder``, replacing nothing."""
    with _explaining(folder):
        check_outside_projects(folder)
        with _drafts(folder if folder.is_dir() else folder.parent, source) as draft:
            yield draft
            files = {f: folder / f.relative_to(draft) for f in draft.rglob("*") if f.is_file()}
            for file, target in files.items():
                if os.path.lexists(target):
                    raise InputError(f"{target} already exists. Give a new folder.")
                check_outside_projects(target)
                _make_sure_of(file)
            if not folder.exists():
                draft.rename(folder)
                return
            for file, target in files.items():
                target.parent.mkdir(parents=True, exist_ok=True)
                file.rename(target)


@contextmanager
def _drafts(near: Path, source: Snapshot | None) -> Iterator[Path]:
    """An empty folder from which a file can be renamed into ``near``.

    If the disks allow, it is not in ``near``, so that a killed process leaves nothing there.
    """
    near.mkdir(parents=True, exist_ok=True)
    homes = [source.path / PRIVATE] if source else []
    # A file takes its group from such a folder only if it is made there.
    homes = [] if near.stat().st_mode & stat.S_ISGID else [*homes, Path(tempfile.gettempdir())]
    for home in (*homes, near):
        _remove_abandoned(home)
    with ExitStack() as stack:
        for home in (*homes, near):
            try:
                folder = Path(tempfile.mkdtemp(prefix=_DRAFT, dir=home))
                stack.callback(shutil.rmtree, folder, ignore_errors=True)
                folder.rename(near / folder.name).rename(folder)
                break
            except OSError:
                if home is near:
                    raise
        lock = stack.enter_context((folder / "lock").open("w"))
        with suppress(portalocker.LockException):  # Some network drives have no locks.
            portalocker.lock(lock, portalocker.LOCK_EX | portalocker.LOCK_NB)
            (folder / "locked").touch()
        (folder / "files").mkdir()
        yield folder / "files"


def _remove_abandoned(home: Path) -> None:
    for mark in home.glob(f"{_DRAFT}*/locked"):
        with suppress(OSError, portalocker.LockException):
            with mark.with_name("lock").open("r+") as lock:
                portalocker.lock(lock, portalocker.LOCK_EX | portalocker.LOCK_NB)
            shutil.rmtree(mark.parent)


def _inputs(snapshot: Snapshot) -> list[Path]:
    source = snapshot.manifest.source
    given = (source["path"], source.get("dem"), *source.get("files", ()))
    paths = [Path(path) for path in given if isinstance(path, str)]
    for layer in (snapshot.manifest.layers | snapshot.manifest.guides).values():
        # A GeoPackage keeps its other layers, so an export may go beside one.
        if layer.source and not re.search(r"\.gpkg(:|$)", layer.source, re.IGNORECASE):
            paths += [Path(layer.source), Path(layer.source.rpartition(":")[0] or layer.source)]
    names = {band.get("file") for band in source.get("sources", {}).values()} - {None}
    return [*paths, *(home / name for p in paths[:1] for home in (p, p.parent) for name in names)]


def _same(one: Path, other: Path) -> bool:
    with suppress(OSError):
        return one.samefile(other)
    return False


def _make_sure_of(file: Path) -> None:
    """Flush a file. GDAL does not report every write that a full disk refuses, so try one more."""
    with file.open("rb+") as written:
        size = written.seek(0, os.SEEK_END)
        written.write(bytes(_PROBE_BYTES))
        written.flush()
        written.truncate(size)
        os.fsync(written.fileno())


@contextmanager
def _explaining(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if isinstance(error, ObiaError | BrokenPipeError):
            raise
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from error
