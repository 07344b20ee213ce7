"""Where finished blocks wait: in memory for an array, in the work folder for a scene."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from obia.tasks import whole_file

Arrays = Mapping[str, NDArray[Any]]


class Cache(Protocol):
    def put(self, name: str, arrays: Arrays) -> None: ...

    def get(self, name: str) -> Arrays: ...

    def has(self, name: str) -> bool: ...

    def discard(self, name: str) -> None: ...


@dataclass(frozen=True)
class MemoryCache:
    items: dict[str, Arrays] = field(default_factory=dict)

    def put(self, name: str, arrays: Arrays) -> None:
        self.items[name] = arrays

    def get(self, name: str) -> Arrays:
        return self.items[name]

    def has(self, name: str) -> bool:
        return name in self.items

    def discard(self, name: str) -> None:
        self.items.pop(name, None)


@dataclass(frozen=True)
class FolderCache:
    """One file an item. A file appears whole or not at all, so a run can resume from it."""

    folder: Path

    def put(self, name: str, arrays: Arrays) -> None:
        with whole_file(self._path(name)) as draft, draft.open("wb") as file:
            np.savez(file, **dict[str, Any](arrays))

    def get(self, name: str) -> Arrays:
        with np.load(self._path(name)) as arrays:
            return dict(arrays)

    def has(self, name: str) -> bool:
        """Whether the item is there and sound; a power cut can leave a file cut short."""
        import zipfile

        try:
            with zipfile.ZipFile(self._path(name)) as archive:
                return archive.testzip() is None
        except (OSError, EOFError, zipfile.BadZipFile):
            return False

    def discard(self, name: str) -> None:
        self._path(name).unlink(missing_ok=True)

    def _path(self, name: str) -> Path:
        return self.folder / f"{name}.npz"
