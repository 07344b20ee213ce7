"""The one way to a project's folder and its engine, for any number of threads."""

import os
import threading
import warnings
import weakref
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyarrow as pa

from graphstore.graph import Graph
from graphstore.protocol import GraphStore
from obia.errors import ObiaWarning
from obia.model.manifest import read_manifest
from obia.model.places import outlines_read, with_scene_edges
from obia.project import Snapshot, transaction
from obia.project.engines import DEFAULT_TIMEOUT_S, open_for_queries, store_errors

if TYPE_CHECKING:
    from obia.rules.ruleset import RuleSet

_HANDLES: "weakref.WeakSet[Handle]" = weakref.WeakSet()
#: Engines that a forked child got from its parent. Closing one would take it from the parent.
_INHERITED: list[object] = []


class Handle:
    """Each use sees the folder as it then is, whoever changed it last."""

    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        with transaction.reading(path) as manifest:
            self._reset()
        if manifest.outdated:
            names = ", ".join(manifest.outdated)
            message = (
                f"Rules that read {names} may have run before it changed. Run: obia rules {path}"
            )
            warnings.warn(message, ObiaWarning, stacklevel=2)
        _HANDLES.add(self)

    def _reset(self) -> None:
        self._lock, self._turn = threading.Lock(), threading.RLock()
        self._engine: GraphStore | None = None
        self._state: object = None
        self._outlined: set[str] = set()
        self._users = Counter[GraphStore]()
        self._rules: tuple[object, RuleSet] | None = None

    @contextmanager
    def reading(self) -> Iterator[Snapshot]:
        with transaction.reading(self.path) as manifest, store_errors():
            yield Snapshot.open(self.path, manifest)

    @contextmanager
    def drafting(self, *, up_to_date: bool = True) -> Iterator[Snapshot]:
        """Yield a draft for the pipeline to commit. Threads take turns.

        If it must be ``up_to_date``, rules that an earlier format left stale run first.
        """
        with self._turn, transaction.staging(self.path) as staged, store_errors():
            draft = self._draft(staged)
            if up_to_date and draft.manifest.outdated:
                from obia.pipeline.run import update

                update(draft, ())
                staged.mkdir()
                draft = self._draft(staged)
            yield draft

    def _draft(self, staged: Path) -> Snapshot:
        current = Snapshot.open(self.path, read_manifest(self.path))
        return Snapshot(staged, current.manifest, current.graph, base=self.path)

    def rules(self, snapshot: Snapshot) -> "RuleSet":
        """This state's rules, which are slow to parse."""
        from obia.rules.ruleset import RuleSet

        manifest, known = snapshot.manifest, self._rules
        texts = [(record.name, record.file, record.cypher) for record in manifest.rules]
        state = texts, [*manifest.settings.items()], manifest.layer_labels
        if known is None or known[0] != state:
            known = self._rules = state, RuleSet.of(snapshot)
        return known[1]

    def ask(
        self,
        snapshot: Snapshot,
        cypher: str,
        parameters: Mapping[str, Any] | None = None,
        timeout_s: float | None = DEFAULT_TIMEOUT_S,
        *,
        picks: bool = False,
    ) -> pa.Table:
        """A parameter not given comes from the query's rule header, or the scene's estimates.

        A query that ``picks`` nodes to draw or change returns only those of this scene.
        """
        if "$" in cypher.replace("$scene", ""):
            from obia.rules.language.header import header_parameters

            parameters = (
                snapshot.manifest.estimates | header_parameters(cypher) | {**(parameters or {})}
            )
        outlined = () if snapshot.manifest.store else outlines_read(cypher, snapshot.graph)
        with self.engine(snapshot, outlined) as engine:
            if not (picks and snapshot.manifest.store):
                return engine.query(cypher, parameters, timeout_s=timeout_s)
            from obia.model.own_scene import check_picked, picking_in

            cypher = picking_in(snapshot.name, cypher, snapshot.manifest.layer_labels)
            table = engine.query(cypher, parameters, timeout_s=timeout_s)
        check_picked(snapshot.name, table)
        return table

    @contextmanager
    def engine(self, snapshot: Snapshot, outlined: Collection[str] = ()) -> Iterator[GraphStore]:
        """An engine that holds this state, and that nothing closes while it is in use.

        A server holds every outline. The embedded engine gets those of a label when asked for.
        """
        store = snapshot.manifest.store
        state = snapshot.manifest.revision, store
        with self._lock:
            if self._engine is None or self._state != state or not self._outlined >= {*outlined}:
                labels = {*outlined, *(self._outlined if self._state == state else ())}
                self._retire()
                graph = partial(_engine_graph, snapshot, None if store else labels)
                self._engine = open_for_queries(snapshot, graph)
                self._state, self._outlined = state, labels
            engine = self._engine
            self._users[engine] += 1
        try:
            yield engine
        finally:
            with self._lock:
                self._users -= Counter([engine])
                if engine is not self._engine and engine not in self._users:
                    engine.close()

    def close(self) -> None:
        with self._lock:
            self._retire()

    def _retire(self) -> None:
        engine, self._engine = self._engine, None
        if engine is not None and engine not in self._users:
            engine.close()


def _engine_graph(snapshot: Snapshot, outlined: set[str] | None) -> Graph:
    if outlined == set():
        return with_scene_edges(snapshot.graph)
    from obia.outputs.places import with_places

    return with_places(snapshot, outlined)


def _after_fork() -> None:
    for handle in _HANDLES:
        _INHERITED.append((handle._engine, handle._users))
        handle._reset()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
