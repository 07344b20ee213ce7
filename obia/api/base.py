"""How a project object reads and changes its folder. The topics of ``Project`` build on this."""

import os
import threading
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from os import PathLike
from pathlib import Path
from typing import Any, Self

import pyarrow as pa

import graphstore
from graphstore.protocol import GraphStore
from obia.api.stores import (
    DEFAULT_TIMEOUT_S,
    connect,
    new_revision,
    open_for_queries,
    store_errors,
)
from obia.project import Snapshot, transaction
from obia.project.manifest import Manifest, read_manifest

#: Engines that a forked child got from its parent. Closing one would cut the parent's connection.
_INHERITED: list[object] = []


class ProjectBase:
    """Each call sees the folder as it then is, whoever changed it last."""

    def __init__(self, path: str | PathLike[str]) -> None:
        #: The project folder.
        self.path = Path(path).absolute()
        self._engine: tuple[tuple[object, ...], GraphStore] | None = None
        # By process, as a forked child may inherit one that is held.
        self._locks: dict[int, threading.Lock] = {}
        with transaction.reading(Path(path)):
            pass

    def __repr__(self) -> str:
        return f"obia.open({str(self.path)!r})"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def manifest(self) -> Manifest:
        """The contents of ``project.json``."""
        with transaction.reading(self.path) as manifest:
            return manifest

    @property
    def name(self) -> str:
        """The scene's name, which every node has as its ``scene``."""
        return self.manifest["scene"]

    def close(self) -> None:
        """Release the database. The next query opens it again."""
        engine, self._engine = self._engine, None
        if engine is not None and engine[0][-1] == os.getpid():
            engine[1].close()
        elif engine is not None:
            _INHERITED.append(engine)

    @contextmanager
    def _reading(self) -> Iterator[Snapshot]:
        with transaction.reading(self.path) as manifest, store_errors():
            yield Snapshot.open(self.path, manifest)

    def _table(
        self,
        cypher: str,
        parameters: Mapping[str, Any] | None = None,
        timeout_s: float = DEFAULT_TIMEOUT_S,
    ) -> pa.Table:
        with self._reading() as snapshot:
            return self._ask(snapshot, cypher, parameters, timeout_s)

    def _ask(
        self,
        snapshot: Snapshot,
        cypher: str,
        parameters: Mapping[str, Any] | None = None,
        timeout_s: float = DEFAULT_TIMEOUT_S,
    ) -> pa.Table:
        """A parameter not given comes from the query's rule header, or the scene's estimates."""
        if isinstance(cypher, str) and "$" in cypher.replace("$scene", ""):
            from obia.rules.header import header_parameters

            defaults = snapshot.manifest["estimates"] | header_parameters(cypher)
            parameters = defaults | dict(parameters or {})
        return self._store(snapshot).query(cypher, parameters, timeout_s=timeout_s)

    def _store(self, snapshot: Snapshot) -> GraphStore:
        state = snapshot.manifest["revision"], snapshot.manifest["store"], os.getpid()
        with self._locks.setdefault(os.getpid(), threading.Lock()):
            if self._engine is None or self._engine[0] != state:
                self.close()
                self._engine = state, open_for_queries(snapshot)
            return self._engine[1]

    @contextmanager
    def _drafting(self) -> Iterator[Snapshot]:
        """Yield a draft, and commit whatever was staged in it."""
        with transaction.staging(self.path) as staged, store_errors():
            current = Snapshot.open(self.path, read_manifest(self.path))
            yield Snapshot(staged, current.manifest, current.graph, base=self.path)
            transaction.commit(self.path, current.manifest)

    @contextmanager
    def _editing(self, *, graph: bool = True) -> Iterator[Snapshot]:
        """Yield a draft to change; then save its graph, redraw the report and commit."""
        from obia.api.interpreting import save_graph
        from obia.outputs.report import write_report

        with self._drafting() as draft:
            yield draft
            if graph:
                draft = save_graph(draft)
                draft.manifest["revision"] = new_revision()
                if draft.manifest["store"] is not None:
                    with closing(connect(draft.manifest)) as store:
                        graphstore.load(store, draft.graph, draft.manifest["revision"])
            write_report(draft, draft.path)
