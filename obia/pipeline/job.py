"""What a step is, and what it works on."""

from __future__ import annotations

import copy
import tempfile
import time
from collections.abc import Callable, Collection, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, cast

from graphstore.graph import Graph
from obia.labels import Labels
from obia.model.measures import Measure
from obia.model.packs import PACKS, Pack
from obia.pipeline.beside import Beside
from obia.pipeline.set_aside import SetAside
from obia.pipeline.user_values import UserValues
from obia.project import Snapshot
from obia.project.engines import DEFAULT_TIMEOUT_S, open_for_rules
from obia.reading.scene import Scene
from obia.rules.ruleset import RuleSet
from obia.rules.running.order import Round
from obia.rules.running.runner import RuleRun
from obia.rules.running.workspace import Workspace
from obia.segmentation import Settings
from obia.tasks import Tasks

if TYPE_CHECKING:
    from obia.layers.corrections import Corrections, Reached
    from obia.layers.guides import Guides
    from obia.layers.opening import UserLayer
    from obia.measures.fine.crowns import Crowns
    from obia.reading.pairs.matching import Pair

#: The titles of the waves of rules before patches and roads are built, and after.
CLASSIFYING, MATCHING = "Classifying regions", "Matching features"


class Step(NamedTuple):
    """Its names are of properties, ``$estimates``, ``:Labels``, files and ``<other things>``."""

    name: str
    #: A function, or rules for the engine.
    run: Callable[[Job], object] | Round
    reads: Collection[str]
    #: What it makes. That is taken away before it runs again, so its other makers run too.
    writes: Collection[str] = ()
    #: What it only has a part in.
    alters: Collection[str] = ()
    stage: str = ""
    #: Neighbours with the same title and number do not affect each other.
    wave: tuple[str, int] | None = None
    #: The rules that its function runs, on another graph.
    rounds: Sequence[Round] = ()
    #: It may go on beside the next steps, until one reads what such a step writes.
    is_beside: bool = False


class Source(NamedTuple):
    """What the steps that read pixels need."""

    scene: Scene
    settings: Settings
    measures: Sequence[Measure]
    work: Path
    guides: Guides
    #: In a change project: both dates, of which ``scene`` is the later.
    pair: Pair | None = None


@dataclass
class Job:
    """One change to a project."""

    draft: Snapshot
    rules: RuleSet
    tasks: Tasks = field(default_factory=Tasks)
    timeout_s: float | None = DEFAULT_TIMEOUT_S
    source: Source | None = None
    #: The user's layers that are new to the draft.
    layers: Sequence[UserLayer] = ()

    def __post_init__(self) -> None:
        self.draft.graph.spill = self.draft.path
        self.aside = SetAside(self.draft)
        self.user_values = UserValues(self.draft)
        #: For each coarser level, the zone of each region.
        self.zones: Sequence[Labels] = ()
        self.crowns: Crowns | None = None
        #: The earlier date's regions, from when they are measured until they are stored.
        self.earlier: Graph | None = None
        self.timings: dict[str, float] = {}
        #: The engine that rules run in, from the first that runs until :meth:`close`.
        self.open_run: RuleRun | None = None
        self._stack, self._reading = ExitStack(), ExitStack()
        self._beside: Beside | None = None
        self._awaited: set[str] = set()

    @property
    def pack(self) -> Pack:
        return PACKS[self.draft.manifest.pack]

    @property
    def run(self) -> RuleRun:
        if self.open_run is None:
            draft, rules, tasks = self.draft, self.rules, self.tasks
            scratch = self._stack.enter_context(tempfile.TemporaryDirectory(dir=draft.path))
            store = self._stack.enter_context(open_for_rules(draft.manifest, Path(scratch)))
            self._stack.enter_context(draft.labels.spool.kept_in(Path(scratch)))
            space = Workspace(draft.graph, store, self.timeout_s, tasks.workers)
            self.open_run = RuleRun(
                space, draft.labels, tasks, draft.manifest, rules.rules, rules.fixed
            )
        return self.open_run

    @cached_property
    def corrections(self) -> tuple[Corrections, Reached]:
        """The draft's corrections, and the regions that they reach."""
        from obia.layers.corrections import Corrections

        corrections = Corrections.of(self.draft)
        return corrections, corrections.reach(self.draft, self.tasks)

    def close(self) -> None:
        self.open_run = self._beside = None
        with self._stack:
            self._reading.close()

    def begin_reading(self) -> None:
        """From here until :meth:`wait`, the scene's files are decoded only once."""
        for spool in self.source.scene.spools if self.source else ():
            self._reading.enter_context(spool.kept_in(self.draft.path))

    def wait(self) -> None:
        """For the steps that run beside the others."""
        if self._beside:
            self._beside.finish()
        self._beside = None
        self._awaited.clear()
        self._reading.close()

    def run_steps(self, steps: Sequence[Step]) -> None:
        waves = [list(wave) for _, wave in groupby(steps, lambda step: step.wave or step.name)]
        for wave in waves:
            started, first = time.perf_counter(), wave[0]
            if any(self._awaited.intersection(step.reads) for step in wave):
                self.wait()
            if any(map(_may_read_features, wave)) and self.open_run and self.run.put_features():
                self.user_values.carry_over(self.run.space)
            self._run_wave(wave)
            if first.stage == "rules":
                if labels := [n[1:] for n in first.writes if n.startswith(":") and not first.wave]:
                    self.run.writer.rebuilt(*labels)
                self.user_values.carry_over(self.run.space)
            if first.wave and isinstance(first.run, Round):
                alike = [w for w in waves if w[0].wave and w[0].wave[0] == first.wave[0]]
                self.tasks.progress(first.wave[0], alike.index(wave) + 1, len(alike))
            if first.stage:
                self._note_time(first.stage, started)

    def _run_wave(self, wave: Sequence[Step]) -> None:
        title = wave[0].wave[0] if wave[0].wave else ""
        if rounds := [step.run for step in wave if isinstance(step.run, Round)]:
            self.run.run_wave(rounds, early=title == CLASSIFYING)
            return
        if title:
            self.tasks.progress(title, 0, 1)
        for step in sorted(wave, key=lambda step: not step.is_beside):
            self._run_step(step)
        if title:
            self.wait()
            self.tasks.progress(title, 1, 1)

    def _run_step(self, step: Step) -> None:
        def run(job: Job) -> None:
            started = time.perf_counter()
            cast(Callable[[Job], object], step.run)(job)
            if not step.wave:
                self._note_time(step.name, started)

        if not step.is_beside or self.tasks.workers == 1 or self.tasks.scheduler is not None:
            run(self)
            return
        self._beside = self._beside or self._reading.enter_context(closing(Beside(self.tasks)))
        self._awaited.update(step.writes)
        self._beside.start(lambda tasks: run(self._with(tasks)))

    def _note_time(self, name: str, started: float) -> None:
        self.timings[name] = self.timings.get(name, 0) + time.perf_counter() - started

    def _with(self, tasks: Tasks) -> Job:
        job = copy.copy(self)
        job.tasks = tasks
        return job


def _may_read_features(step: Step) -> bool:
    return step.run.reads_features if isinstance(step.run, Round) else True
