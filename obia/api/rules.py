"""Running, listing, checking and copying rules, and the model that they add to."""

import os
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import msgspec

from obia.api.handle import Handle
from obia.arguments import File, Seconds, checked
from obia.errors import InputError
from obia.model.manifest import REFIT, Manifest, RuleRecord
from obia.model.measures import FINE
from obia.model.packs import SATELLITE, pack_named
from obia.progress import Progress, silent
from obia.project import Snapshot
from obia.project.engines import DEFAULT_TIMEOUT_S

if TYPE_CHECKING:
    import pandas as pd

    from obia.pipeline.effect import Effect
    from obia.rules.language.rule import Rule
    from obia.rules.ruleset import RuleSet

RulePaths = File | Sequence[File] | None
Names = str | Sequence[str] | None

_LISTED = ["name", "kind", "target", "scheme", "purpose", "parameters"]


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
    """Add rules or change parameters, and run all that depends on them. With neither, run all.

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


def project_rules(handle: Handle) -> "pd.DataFrame":
    """Each rule with its purpose, parameters and match count, and why any was skipped."""
    with handle.reading() as snapshot:
        return _frame(snapshot.manifest.rules, [*_LISTED, "matches", "skipped", "dropped_tests"])


def show_rule(handle: Handle, name: str) -> str:
    """A rule with its ``:param`` lines, as this project ran it, to paste into Neo4j Browser."""
    from obia.rules.pasting import script_of

    with handle.reading() as snapshot:
        return script_of(snapshot, name)


@checked
def list_rules(path: File | None = None, *, pack: str = SATELLITE) -> "pd.DataFrame":
    """A shipped pack's rules, or those in a file or folder, with their purposes and parameters."""
    from obia.rules.language.packs import read_rules
    from obia.rules.ruleset import describe_rule

    rules = _rules_of(pack) if path is None else read_rules(Path(path))
    return _frame(map(describe_rule, rules), _LISTED)


def check_against(handle: Handle, path: File) -> int:
    """As :func:`obia.check_rules`, on this project's graph and beside its rules."""
    with handle.reading() as snapshot:
        return _check(Path(path), snapshot)


@checked
def check_rules(path: File, *, pack: str = SATELLITE) -> int:
    """Try a rule file or folder beside a shipped pack's rules, on a part of the shipped scene.

    Raises :class:`RuleError` for the first fault, and else returns the number of rules.
    """
    return _check(Path(path), pack)


def copy_from(handle: Handle, folder: File) -> int:
    """As :func:`obia.copy_rules`, for this project's rules."""
    with handle.reading() as snapshot:
        return _copy(Path(folder), snapshot)


@checked
def copy_rules(folder: File, *, pack: str = SATELLITE) -> int:
    """Write a shipped pack's rules out as files to edit, replacing none. Returns their number."""
    return _copy(Path(folder), pack)


def project_schema(handle: Handle) -> "pd.DataFrame":
    """As :func:`obia.schema`, for just what this project holds."""
    with handle.reading() as snapshot:
        return _schema(snapshot)


@checked
def schema(*, pack: str = SATELLITE) -> "pd.DataFrame":
    """The labels, relationships and properties that a project with a shipped pack may have.

    Each row has its ``element`` (node or relationship), ``label``, ``property``, ``type``,
    ``unit``, ``meaning`` and ``owner``. A ``working`` value is only a step towards other rules'
    results, and may change between releases. A label's own row has no ``property``.
    """
    return _schema(pack)


def _rules_of(owner: Snapshot | str) -> list["Rule"]:
    """A project's rules, or those of the pack with this name."""
    from obia.rules.language.packs import shipped_rules
    from obia.rules.ruleset import RuleSet

    if isinstance(owner, str):
        return shipped_rules(pack_named(owner).name)
    return RuleSet.of(owner).originals


def _check(path: Path, owner: Snapshot | str) -> int:
    from obia.pipeline.trial import check_names, for_any_scene, tried
    from obia.rules.ruleset import RuleSet
    from obia.rules.running.needs import check_measures

    project = None if isinstance(owner, str) else owner
    pack = pack_named(owner).name if isinstance(owner, str) else owner.manifest.pack
    old = RuleSet.of(project) if project else None
    base = old.originals if old else _rules_of(pack)
    earlier, layers = (old.settings, project.manifest.layer_labels) if old and project else ({}, ())
    change = project is not None and project.manifest.pair is not None
    rules = RuleSet.gather(base, [path], {}, earlier, layers, pack, change=change)
    own = [rule for rule in rules.originals if rule not in base]
    check_names(own, rules, project)
    if project:
        check_measures(rules.rules, project)
        with tried(project, rules, old):
            pass
    else:
        with _trial_project(own, pack) as sample, tried(sample, for_any_scene(rules), None):
            pass
    return len(own)


@contextmanager
def _trial_project(rules: Sequence["Rule"], pack: str) -> Iterator[Snapshot]:
    from obia.api.mapping import map as map_scene
    from obia.pipeline.trial import write_trial_scene

    with tempfile.TemporaryDirectory(prefix="obia-") as name:
        folder = Path(name)
        options = write_trial_scene(folder, rules)
        map_scene(out=folder / "out", only_rules=True, levels=2, pack=pack, **options).close()
        with Handle(folder / "out").reading() as snapshot:
            yield snapshot


def _copy(folder: Path, owner: Snapshot | str) -> int:
    from obia.project.destination import filling
    from obia.rules.language.packs import write_rules
    from obia.rules.ruleset import describe_rule

    records = [describe_rule(rule) for rule in _rules_of(owner)]
    with filling(folder, None if isinstance(owner, str) else owner) as draft:
        write_rules(records, draft)
    return len(records)


def _schema(owner: Snapshot | str) -> "pd.DataFrame":
    import pandas as pd

    from obia.rules.schema import describe

    entries = describe(_rules_of(owner), None if isinstance(owner, str) else owner)
    if isinstance(owner, str) and not pack_named(owner).is_fine:
        entries = (one for one in entries if one.property not in {m.name for m in FINE})
    return pd.DataFrame(entries, dtype=object).astype({"working": bool})


def _frame(records: Iterable[RuleRecord], columns: list[str]) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(map(msgspec.structs.asdict, records), columns=columns)
