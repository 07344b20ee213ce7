"""How the queries within a block of code are asked, on any engine and however deep the call."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from graphstore.errors import StoppedError


class Manner(NamedTuple):
    #: Once another thread sets this, queries end with an error.
    stop: threading.Event | None = None
    #: Whether a returned node has only ``id`` and ``scene``, which is much quicker.
    bare_nodes: bool = False

    def check(self) -> None:
        if self.stop and self.stop.is_set():
            raise StoppedError("The query was stopped.")


_MANNER = ContextVar[Manner]("manner")


def manner() -> Manner:
    return _MANNER.get(Manner())


@contextmanager
def asking(*, stop: threading.Event | None = None, bare_nodes: bool = False) -> Iterator[None]:
    """Ask this thread's queries so. An outer block's ``stop`` still holds if none is given."""
    token = _MANNER.set(Manner(stop or manner().stop, bare_nodes))
    try:
        yield
    finally:
        _MANNER.reset(token)
