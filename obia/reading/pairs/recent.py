"""What was last worked out for windows of a grid, as each tile is read several times."""

from typing import Any, Generic, TypeVar

from obia.grid import Window, overlap

Kept = TypeVar("Kept")

_MOST_ENTRIES = 256


class Recent(Generic[Kept]):
    """Threads may share it, at worst losing an entry. It is sent to a worker empty."""

    def __init__(self, most_bytes: int) -> None:
        self._most_bytes = most_bytes
        self._entries: list[tuple[Window, Kept, int]] = []

    def __reduce__(self) -> tuple[Any, ...]:
        return Recent, (self._most_bytes,)

    def covering(self, window: Window) -> tuple[Window, Kept] | None:
        """A kept window that holds this one, and what was kept of it."""
        found = (entry[:2] for entry in self._entries if overlap(window, entry[0]) == window)
        return next(found, None)

    def keep(self, window: Window, kept: Kept, size: int) -> None:
        """The oldest entries make room. ``size`` is in bytes."""
        entries: list[tuple[Window, Kept, int]] = []
        room = self._most_bytes
        for entry in ((window, kept, size), *self._entries):
            if entry[2] <= room and len(entries) < _MOST_ENTRIES:
                entries.append(entry)
                room -= entry[2]
        self._entries = entries
