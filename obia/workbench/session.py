"""What a workbench keeps between calls."""

import threading
from collections import OrderedDict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from graphstore.errors import GraphStoreError
from obia.api.handle import Handle
from obia.errors import InputError, ObiaError
from obia.outputs.preview import previews_of
from obia.project import Snapshot, transaction
from obia.project.engines import store_errors
from obia.project.snapshot import REGIONS
from obia.workbench.tiles import Pyramid

if TYPE_CHECKING:
    from obia.workbench.answers import Held
    from obia.workbench.edits import Undo


class Session:
    def __init__(self, handle: Handle) -> None:
        self.handle = handle
        #: The latest answers, by number.
        self.answers: OrderedDict[int, Held] = OrderedDict()
        #: The changes that were made here, the last one last; and their turns.
        self.undoes: list[Undo] = []
        self.changing = threading.Lock()
        self._jobs: dict[object, threading.Event] = {}
        self._viewed: Snapshot | None = None
        self._pyramids: dict[str, tuple[object, Pyramid]] = {}
        self._lock, self._warm, self._is_closed = threading.Lock(), threading.Lock(), False

    @contextmanager
    def job(self, name: str | None) -> Iterator[threading.Event]:
        """Yields what :meth:`cancel` sets, which may come first."""
        key = name or object()
        stop = self._jobs.setdefault(key, threading.Event())
        if self._is_closed:
            stop.set()
        try:
            yield stop
        finally:
            self._jobs.pop(key, None)

    def cancel(self, name: str) -> None:
        self._jobs.setdefault(name, threading.Event()).set()

    def close(self) -> None:
        self._is_closed = True
        for stop in list(self._jobs.values()):
            stop.set()
        with self._warm:
            self._pyramids.clear()

    @contextmanager
    def viewing(self) -> Iterator[Snapshot]:
        """As ``handle.reading``, for tiles: the tables are opened again only after a change."""
        with transaction.reading(self.handle.path) as manifest:
            snapshot = self._viewed
            if snapshot is None or snapshot.manifest.revision != manifest.revision:
                with store_errors():
                    snapshot = self._viewed = Snapshot.open(self.handle.path, manifest)
            yield snapshot

    def own_file(self, snapshot: Snapshot, name: str) -> Path:
        """A project may come from anyone, and one of its files may be a link to another."""
        path = snapshot.file(name)
        if not path.resolve().is_relative_to(snapshot.path.resolve()):
            raise InputError(f"{name} leads out of the project, so it is not shown.")
        return path

    def pyramid(self, snapshot: Snapshot, name: str) -> Pyramid:
        """Of one of the project's rasters. It is kept for as long as that file is the same."""
        path = self.own_file(snapshot, name)
        status = path.stat()
        state = status.st_ino, status.st_mtime_ns, status.st_size
        with self._lock:
            if self._pyramids.get(name, (None,))[0] != state:
                checked = snapshot.labels.path if name == REGIONS else path
                is_photo = name in previews_of(snapshot.manifest)
                self._pyramids[name] = state, Pyramid(checked, snapshot.grid, is_photo=is_photo)
            return self._pyramids[name][1]

    def warm_up(self) -> None:
        """Read what the first tiles would wait for. They report any fault."""
        faults = suppress(ObiaError, GraphStoreError, OSError)
        with self._warm, faults, self.viewing() as snapshot:
            for name in (REGIONS, *previews_of(snapshot.manifest)):
                if not self._is_closed:
                    self.pyramid(snapshot, name).top()
