"""Running the steps that a change makes due, and committing the result."""

import warnings
from collections.abc import Collection, Sequence
from contextlib import closing

import msgspec

from obia.errors import ObiaWarning
from obia.model.manifest import REFIT
from obia.model.membership import has_roles
from obia.model.nodes import CORRECTION, LATE
from obia.pipeline.doubts import doubts
from obia.pipeline.job import Job, Step
from obia.pipeline.schedule import differences, due_steps
from obia.pipeline.steps import RULES, SECOND_PASS, steps_of
from obia.project import Snapshot, transaction
from obia.project.snapshot import CORRECTIONS
from obia.rules.classes import schemes_of
from obia.rules.language.packs import own_rules
from obia.rules.ruleset import RuleSet, describe_rule
from obia.rules.running.order import Round


def update(draft: Snapshot, changed: Collection[str]) -> None:
    """Follow a change to a draft's properties or results through, under its own rules."""
    rules = RuleSet.of(draft)
    run(Job(draft, rules), changed, rules)


def run(job: Job, changed: Collection[str], earlier: RuleSet | None) -> None:
    """``earlier`` are the rules whose results the draft holds. With none, all rules run."""
    draft, manifest = job.draft, job.draft.manifest
    assert draft.base is not None
    due, stale = _schedule(job, {*changed, *manifest.outdated}, earlier)
    ran = _rules_in(due)
    _undo(job, stale, ran)
    with closing(job):
        job.begin_reading()
        job.run_steps([step for step in due if step.stage != "outputs"])
        _note_warnings(job, again=bool(ran))
        job.run_steps([step for step in due if step.stage == "outputs"])
        job.wait()
    for label in draft.graph.labels:
        draft.graph.drop_nodes(label)  # This closes the files that it has spilled to.
    manifest.outdated = []
    manifest.last_run = [*(step.name for step in due if not isinstance(step.run, Round)), *ran]
    manifest.timings |= {name: round(seconds, 3) for name, seconds in job.timings.items()}
    transaction.commit(draft.base, manifest)
    job.aside.announce()


def try_rules(job: Job, earlier: RuleSet | None) -> None:
    """Run the rules that :func:`run` would, in the draft's graph. Nothing is stored or drawn."""
    due, stale = _schedule(job, {*job.draft.manifest.outdated}, earlier)
    _undo(job, stale, _rules_in(due))
    with closing(job):
        job.run_steps([step for step in due if step.stage == "rules" or step.name == SECOND_PASS])


def _rules_in(steps: Sequence[Step]) -> list[str]:
    rules = (rule for step in steps if isinstance(step.run, Round) for rule in step.run.rules)
    return list(dict.fromkeys(rule.name for rule in rules))


def _schedule(job: Job, changed: set[str], earlier: RuleSet | None) -> tuple[list[Step], set[str]]:
    draft, manifest = job.draft, job.draft.manifest
    schemes = schemes_of(draft.graph) if draft.graph.labels else []
    learnt = [name for name in schemes if name not in manifest.written.get("Region", ())]
    rasters = ["cover", *(s for s in learnt if s in changed or f"{s}.tif" in manifest.files)]
    estimates = [*manifest.estimates, *job.rules.fixed]
    for rule in job.rules.rules if CORRECTIONS in manifest.files else ():
        if CORRECTION.name in map(str.lower, rule.writes):
            raise rule.error("corrections set the property correction. Choose another name.", 1)
    steps = steps_of(job.rules.rules, rasters, estimates, manifest)
    if earlier is None:
        changed.update(*manifest.written.values(), (f"${name}" for name in manifest.estimates))
        changed.update(*(step.writes for step in steps if step.stage in ("rules", "outputs")))
    elif earlier is not job.rules:
        before = steps_of(earlier.rules, rasters, estimates, manifest)
        changed |= {RULES, *differences((before, earlier), (steps, job.rules))}
    if "Feature" in draft.graph.labels and not has_roles(draft.graph):
        changed.add(":Feature")
    outputs = (step.name for step in steps if step.stage == "outputs")
    return due_steps(steps, changed | {name for name in outputs if not draft.file(name).exists()})


def _undo(job: Job, stale: set[str], ran: Collection[str]) -> None:
    """Take away what is stale of the rules' work. What no step claims stays."""
    graph, manifest = job.draft.graph, job.draft.manifest
    for label in [label for label in LATE if f":{label}" in stale]:
        graph.drop_nodes(label)
        manifest.written.pop(label, None)
    for label, names in manifest.written.items():
        if label in graph.labels:
            graph.drop_properties(label, [name for name in names if name in stale])
        names[:] = [name for name in names if name not in stale]
    kept = {name: v for name, v in manifest.estimates.items() if f"${name}" not in stale}
    manifest.estimates = {"pixel_m": job.draft.grid.resolution_m} | kept | job.rules.fixed
    records = {record.name: record for record in manifest.rules if record.name not in ran}
    manifest.rules = [
        msgspec.structs.replace(records[rule.name], file=rule.file)
        if rule.name in records
        else describe_rule(rule)
        for rule in job.rules.rules
    ]
    # A number that the user has since set is the user's, and no longer the refit's.
    same = manifest.settings.items() & job.rules.settings.items()
    manifest.refitted = {
        key: manifest.refitted[key] for key, _ in sorted(same) if key in manifest.refitted
    }
    if not manifest.refitted:
        manifest.results.pop(REFIT, None)
    manifest.settings = job.rules.settings


def _note_warnings(job: Job, *, again: bool) -> None:
    """Say what went amiss: for each of the user's rules, and once for the shipped ones."""
    manifest, messages = job.draft.manifest, doubts(job.draft)
    if CORRECTIONS in manifest.files:
        corrections, reached = job.corrections
        if idle := len(corrections) - len(set(reached.rows.tolist())):
            messages.append(
                f"No region is corrected by {idle:,} of the {len(corrections):,} corrected places: "
                "none lies mostly within the polygon, or the scene has no data there. "
                "obia correct --list shows which."
            )
    for rule in own_rules(r for r in manifest.rules if r.lacking or not r.settled):
        if rule.lacking:
            fate = "was skipped" if rule.skipped else "lost some tests"
            messages.append(f"{rule.file} {fate}: the scene has no {', '.join(rule.lacking)}.")
        if not rule.settled:
            messages.append(
                f"{rule.file} did not settle: its last repeat still changed the result. Raise "
                "repeat, or check that the rule does not undo its own work."
            )
    cover = [rule for rule in manifest.rules if rule.scheme == "cover"]
    if not any(rule.matches for rule in cover) and any(rule.lacking for rule in cover):
        messages.append(
            "No cover was named: the rules need green and red, with near infrared (nir) or blue, "
            f"and the scene has {', '.join(manifest.bands)}. The regions and their graph are "
            "complete."
        )
    for message in messages:
        if again or message not in manifest.warnings:
            warnings.warn(message, ObiaWarning, stacklevel=2)
    manifest.warnings = [*manifest.source["warnings"], *messages]
