"""Which steps a change must run again, so that the project is as if mapped afresh."""

from collections.abc import Collection, Hashable, Sequence

from obia.pipeline.job import Step
from obia.rules.ruleset import RuleSet
from obia.rules.running.order import Round


def due_steps(steps: Sequence[Step], changed: Collection[str]) -> tuple[list[Step], set[str]]:
    """The steps that depend on what has changed, and all that is then stale."""
    stale, due = set(changed), set[int]()
    last_writer = {name: at for at, step in enumerate(steps) for name in step.writes}
    while found := [
        at
        for at, step in enumerate(steps)
        if at not in due and not stale.isdisjoint([*step.reads, *step.writes])
    ]:
        due.update(found)
        for at in found:
            # What it read, a later step may since have changed. That has to be taken back.
            overwritten = (name for name in steps[at].reads if last_writer.get(name, -1) > at)
            stale.update(steps[at].writes, steps[at].alters, overwritten)
    return [steps[at] for at in sorted(due)], stale


def differences(
    before: tuple[Sequence[Step], RuleSet], after: tuple[Sequence[Step], RuleSet]
) -> set[str]:
    """What is written by the steps that were added, removed or edited, or that follow others."""
    old, new = _identities(*before), _identities(*after)
    differing = [old.get(key) or new[key] for key in old.keys() ^ new.keys()]
    return {name for step in differing for name in (*step.writes, *step.alters)}


def _identities(steps: Sequence[Step], rules: RuleSet) -> dict[Hashable, Step]:
    """A step is the same if its rules are, and so are the makers of what it reads and writes."""
    found: dict[Hashable, Step] = {}
    makers: dict[str, tuple[Hashable, ...]] = {}
    for step in steps:
        own: Hashable = step.name
        if isinstance(step.run, Round) and step.wave:
            fixed = [pair for pair in rules.fixed.items() if f"${pair[0]}" in step.writes]
            texts = [(rule.name, rule.text, rule.parameters) for rule in step.run.rules]
            own = repr([step.wave[0], texts, sorted(fixed), step.run.layers])
        elif step.rounds:
            ruled = [rule for one in step.rounds for rule in one.rules]
            fixed = [p for p in rules.fixed.items() if any(r.estimates(p[0]) for r in ruled)]
            texts = [(rule.name, rule.text, rule.parameters) for rule in ruled]
            own = repr([own, texts, sorted(fixed), step.writes])
        seen = (name for name in {*step.reads, *step.writes} if name in makers)
        found[own, frozenset((name, makers[name]) for name in seen)] = step
        makers |= {name: (*makers.get(name, ()), own) for name in step.writes}
    return found
