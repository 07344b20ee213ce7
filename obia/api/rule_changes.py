"""Changing a project's rules and settings, and trying or undoing that."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from obia.api.handle import Handle
from obia.arguments import File, Seconds
from obia.errors import InputError
from obia.model.manifest import REFIT, Manifest
from obia.progress import Progress, silent
from obia.project import Snapshot
from obia.project.engines import DEFAULT_TIMEOUT_S

if TYPE_CHECKING:
    from obia.pipeline.effect import Effect
    from obia.rules.ruleset import RuleSet

RulePaths = File | Sequence[File] | None
Names = str | Sequence[str] | None


def run_rules(
    handle: Handle,
    path: RulePaths = None,
    *,
    parameters: Mapping[str, Any] | None = None,
    texts: Mapping[str, str] | None = None,
    remove: Names = None,
    only: bool = False,
    reset: bool = False,
    timeout_s: Seconds = DEFAULT_TIMEOUT_S,
    progress: Progress = silent,
) -> None:
    r"""Add rules or change parameters, and run all that depends on them. With neither, run all.

    The scene is not read or segmented again. If a rule fails, nothing changes. Rules and settings
    of your own that are dropped are set aside as files in the project.

    Parameters
    ----------
    path
        Rule files or folders. A rule replaces the one it redefines, and stays in the project.
    parameters
        Values by ``NAME``, or by ``RULE.NAME`` for one rule. They too stay.
    texts
        Rules that have no file: the text of each, by its name. One replaces the rule of its name.
    remove
        The name of a rule to drop.
    only
        Drop the project's other rules.
    reset
        Start again from the shipped rules and their own parameters.
    timeout_s
        The time limit for each rule, in seconds.
    progress
        Called with a stage's title, the steps done and the steps in all.

    Examples
    --------
    >>> lines = [
    ...     "// cue: is_pond",
    ...     "// param pond_max_m2 = 20000",
    ...     "MATCH (r:Region {cover: 'water'}) WHERE r.area_m2 < $pond_max_m2 RETURN r.id AS id",
    ... ]
    >>> project.rules(texts={"pond": "\n".join(lines)}, parameters={"pond_max_m2": 10_000})
    >>> ponds = project.query("MATCH (r:Region) WHERE r.is_pond RETURN r.id, r.area_m2")
    """
    from obia.pipeline.job import Job
    from obia.pipeline.run import run
    from obia.rules.ruleset import RuleSet
    from obia.tasks import Tasks

    with handle.drafting(up_to_date=False) as draft:
        old = None if only or reset else RuleSet.of(draft)
        rules = _changed(draft, old, path, parameters, texts, remove, only=only, reset=reset)
        job = Job(draft, rules, Tasks(progress=progress), timeout_s)
        job.aside.settings(draft.manifest, rules, afresh=old is None)
        if old is None or remove:
            job.aside.rules(draft.manifest, rules)
        run(job, (), old if path or parameters or texts or remove else None)


def preview_rules(
    handle: Handle,
    parameters: Mapping[str, Any] | None = None,
    texts: Mapping[str, str] | None = None,
    remove: Names = None,
) -> "Effect":
    """What :func:`run_rules` would do to the map. The project stays as it is."""
    from obia.pipeline.effect import effect_of

    with handle.reading() as snapshot:
        old = handle.rules(snapshot)
        return effect_of(snapshot, _changed(snapshot, old, None, parameters, texts, remove), old)


def restore_rules(handle: Handle, earlier: Manifest) -> None:
    """Run the rules and settings that the project had in an earlier state."""
    from obia.pipeline.job import Job
    from obia.pipeline.run import run
    from obia.pipeline.steps import RESULTS
    from obia.rules.ruleset import RuleSet

    with handle.drafting(up_to_date=False) as draft:
        old, manifest = RuleSet.of(draft), draft.manifest
        manifest.settings, manifest.refitted = earlier.settings, earlier.refitted
        manifest.results |= {key: one for key, one in earlier.results.items() if key == REFIT}
        run(Job(draft, RuleSet.of(replace(draft, manifest=earlier))), [RESULTS], old)


def _changed(
    project: Snapshot,
    old: "RuleSet | None",
    path: RulePaths,
    parameters: Mapping[str, Any] | None,
    texts: Mapping[str, str] | None,
    remove: Names,
    *,
    only: bool = False,
    reset: bool = False,
) -> "RuleSet":
    from obia.rules.language.packs import shipped_rules, without
    from obia.rules.ruleset import RuleSet
    from obia.rules.running.needs import check_measures

    if not all(isinstance(one, str) for pair in (texts or {}).items() for one in pair):
        raise InputError("texts must be a dict of rules' names and their texts.")
    manifest = project.manifest
    pack, change = manifest.pack, manifest.pair is not None
    base = old.originals if old else [] if only else shipped_rules(pack, change=change)
    rules = RuleSet.gather(
        without(base, [remove] if isinstance(remove, str) else remove or ()),
        rule_paths(path),
        parameters or {},
        {} if reset else manifest.settings,
        manifest.layer_labels,
        pack,
        change=change,
        texts=texts,
    )
    check_measures(rules.rules, project)
    return rules


def rule_paths(given: RulePaths) -> list[Path]:
    return [Path(given)] if isinstance(given, str | os.PathLike) else [*map(Path, given or ())]
