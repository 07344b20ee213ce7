"""From a measured graph to a finished project: rules, patches, roads, features and outputs."""

import tempfile
import time
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

from graphstore.graph import Graph
from obia.api.stores import new_revision, open_for_rules
from obia.errors import InputError, ObiaWarning
from obia.outputs import write_outputs
from obia.project.manifest import Manifest
from obia.project.snapshot import GRAPH, LINES, Snapshot
from obia.roads import add_roads
from obia.rules.checks import check_rules
from obia.rules.packs import apply_settings, has_setting, overlay, shipped_rules
from obia.rules.record import record_run
from obia.rules.rule import Rule
from obia.rules.runner import RuleRun
from obia.rules.workspace import Workspace
from obia.tasks import Tasks

RulePaths = str | PathLike[str] | Sequence[str | PathLike[str]] | None

_MADE_FROM_COVER = {"clusters", "accuracy"}


@dataclass(frozen=True)
class Knowledge:
    """Checked rules with the user's settings applied."""

    rules: list[Rule]
    settings: dict[str, Any]
    fixed_estimates: dict[str, float]

    @classmethod
    def gather(
        cls,
        base: Sequence[Rule],
        paths: RulePaths,
        settings: Mapping[str, Any] | None,
        earlier: Mapping[str, Any] | None = None,
    ) -> "Knowledge":
        """Lay the rules at ``paths`` over ``base``. Unchanged rules keep ``earlier`` settings."""
        rules = list(base)
        for path in [paths] if isinstance(paths, str | PathLike) else paths or ():
            if not Path(path).exists():
                raise InputError(f"There is no rule file or folder {path}.")
            rules = overlay(rules, Path(path))
        known = {rule.text for rule in base}
        fresh = [rule for rule in rules if rule.text not in known]
        check_rules(fresh, among=rules)
        kept = {
            key: value
            for key, value in (earlier or {}).items()
            if has_setting(rules, key)
            and not has_setting(fresh, key)
            and key not in (settings or {})
        }
        merged = {**kept, **(settings or {})}
        rules, fixed = apply_settings(rules, merged)
        return cls(rules, merged, fixed)


@contextmanager
def timed(manifest: Manifest, stage: str) -> Iterator[None]:
    started = time.perf_counter()
    yield
    manifest["timings"][stage] = round(time.perf_counter() - started, 3)


def interpret(draft: Snapshot, knowledge: Knowledge, tasks: Tasks, timeout_s: float) -> None:
    """Run the rules over a draft's graph, then stage the tables and every output."""
    manifest = draft.manifest
    manifest["revision"] = new_revision()
    draft.graph.spill = draft.path
    with timed(manifest, "rules"):
        _run_rules(draft, knowledge, tasks, timeout_s)
    _mark_stale_results(draft)
    manifest["warnings"] = [*manifest["source"].get("warnings", []), *_rule_warnings(manifest)]
    with timed(manifest, "tables"):
        saved = save_graph(draft)
    with timed(manifest, "outputs"):
        write_outputs(saved, draft.path, tasks)


def save_graph(draft: Snapshot) -> Snapshot:
    """Stage a draft's tables, let go of the copies in memory, and reopen them from disk."""
    draft.graph.save(draft.path / GRAPH)
    files = draft.manifest["files"]
    draft.manifest["files"] = [name for name in files if not name.startswith(f"{GRAPH}/")]
    for label in draft.graph.labels:
        draft.graph.drop_nodes(label)
    return replace(draft, graph=Graph.open(draft.path / GRAPH))


def _run_rules(draft: Snapshot, knowledge: Knowledge, tasks: Tasks, timeout_s: float) -> None:
    manifest, graph, labels = draft.manifest, draft.graph, draft.labels

    def roads(estimates: Mapping[str, Any]) -> None:
        with timed(manifest, "roads"):
            add_roads(graph, draft.name, labels, draft.file(LINES), estimates, tasks)

    kinds = {rule.target for rule in knowledge.rules if rule.kind == "feature"}
    with (
        tempfile.TemporaryDirectory(dir=draft.path) as scratch,
        open_for_rules(manifest, kinds, Path(scratch)) as store,
    ):
        space = Workspace(graph, store, timeout_s, tasks.workers)
        run = RuleRun(space, labels, tasks, knowledge.fixed_estimates)
        run.run(knowledge.rules, roads)
        if manifest["store"] is not None:
            space.sync()
            store.finish(manifest["revision"])
    record_run(manifest, knowledge.rules, knowledge.settings, run)


def _mark_stale_results(draft: Snapshot) -> None:
    """Clusters and accuracy describe the cover that they were made from."""
    stale = [
        draft.manifest["results"][key] for key in _MADE_FROM_COVER & set(draft.manifest["results"])
    ]
    if not stale or draft.base is None:
        return
    before = Graph.open(draft.base / GRAPH).column("Region", "cover")
    if not before.equals(draft.graph.column("Region", "cover")):
        note = "The rules have since changed the cover: run this again."
        for result in stale:
            result["notes"] = list(dict.fromkeys([note, *result.get("notes", [])]))
            warnings.warn(f"{result['title']}: {note}", ObiaWarning, stacklevel=2)


def _rule_warnings(manifest: Manifest) -> list[str]:
    """Say what the scene lacked: for each of the user's rules, and once for the shipped ones."""
    short = [r for r in manifest["rules"] if r["lacking"] and not r["file"].startswith("queries/")]
    shipped = {rule.text for rule in shipped_rules()} if short else set()
    messages = [
        f"{rule['file']} "
        + ("was skipped" if rule["skipped"] else "lost some tests")
        + f": the scene has no {', '.join(rule['lacking'])}."
        for rule in short
        if rule["cypher"] not in shipped
    ]
    cover = [rule for rule in manifest["rules"] if rule["scheme"] == "cover"]
    if not any(rule["matches"] for rule in cover) and any(rule["lacking"] for rule in cover):
        messages.append(
            "No cover was named: the rules need green, red and near-infrared (nir) bands, and the "
            f"scene has {', '.join(manifest['bands'])}. The regions and their graph are complete."
        )
    for message in messages:
        warnings.warn(message, ObiaWarning, stacklevel=2)
    return messages
