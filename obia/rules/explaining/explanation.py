"""An explanation as data, and as text for a person."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any, NamedTuple

_MOST_NEIGHBOURS = 8
_MOST_FOR, _MOST_AGAINST = 5, 2


class Check(NamedTuple):
    """One condition of a rule, as it stands for one node. ``held`` is None if it cannot be told."""

    condition: str
    held: bool | None = None
    value: Any = None
    threshold: Any = None
    #: For a weighted test: its name, what it adds if true and takes if false, and its reason.
    name: str | None = None
    support: float | None = None
    oppose: float | None = None
    reason: str = ""
    note: str = ""
    #: For a part of a sum, in place of ``held``: what it adds.
    part: float | str | None = None
    unit: str = ""
    #: The parameter that holds its limit or else its weight, and whether a plain limit is a most.
    setting: str = ""
    is_most: bool = False
    #: For a soft test: whose it is. Its ``part`` is what it adds to the winner's lead.
    of_class: str = ""

    @property
    def weighted(self) -> bool:
        return self.name is not None


class Decision(NamedTuple):
    """How a property (a scheme's class, a cue or a value) got its result."""

    subject: str
    result: Any
    rule: str
    purpose: str
    score: float | None = None
    ambiguous: bool = False
    checks: Sequence[Check] = ()
    inputs: Sequence["Decision"] = ()
    runner_up: str | None = None
    runner_up_checks: Sequence[Check] = ()
    #: The soft tests of the class and of its runner-up, the weightiest first, and their sum.
    evidence: Sequence[Check] = ()
    lead: float | None = None
    #: Settings, as NAME=VALUE, any one of which would change the result.
    changes: Sequence[str] = ()


class Neighbour(NamedTuple):
    id: int
    cover: str
    material: str
    border_m: float
    #: Of the explained node's perimeter.
    share: float
    #: The rules behind the decisions that took this neighbour into account.
    rules: Sequence[str]


@dataclass(frozen=True, repr=False)
class Explanation:
    """Why a region has its classes, or why a feature exists. Print it, or use :meth:`to_dict`."""

    label: str
    id: int
    properties: dict[str, Any]
    decisions: list[Decision]
    #: Of the region, or of a feature's largest member.
    neighbours: list[Neighbour]
    features: list[dict[str, Any]] = field(default_factory=list)
    members: list[dict[str, Any]] = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        """Everything, as plain JSON values."""
        return {name: _plain(value) for name, value in vars(self).items()}

    def __repr__(self) -> str:
        return "\n".join(self._lines())

    def _repr_html_(self) -> str:
        return f"<pre>{escape(repr(self))}</pre>"

    def _lines(self) -> Iterator[str]:
        node = self.properties
        what = node["kind"] if self.label == "Feature" else node["cover"]
        place = "" if node.get("lon") is None else f" at {node['lon']:.5f},{node['lat']:.5f}"
        trust = f", confidence {node['confidence']:.2f}" if node.get("confidence") else ""
        yield f"{self.label} {self.id}: {what}, {node['area_m2']:,.0f} m2{place}{trust}"
        if self.members:
            largest = self.members[0]
            yield f"The tests are those of its largest member, {largest['label']} {largest['id']}."
        for decision in self.decisions:
            yield ""
            yield from _decision_lines(decision, "")
        if self.members:
            yield f"\nMembers ({node['members']:,}), largest first:"
            for m in self.members:
                yield f"  {m['label']} {m['id']}: {m['material']}, {m['area_m2']:,.0f} m2"
        if self.neighbours:
            yield f"\nNeighbours ({len(self.neighbours):,}), those that rules counted first:"
            for n in sorted(self.neighbours, key=lambda n: not n.rules)[:_MOST_NEIGHBOURS]:
                counted = f"; counted by {', '.join(n.rules)}" if n.rules else ""
                border = f"{n.border_m:,.0f} m, {n.share:.0%} of the border"
                yield f"  {n.id}: {n.cover}, {border}{counted}"
        if self.features:
            yield "\nPart of: " + ", ".join(
                f"{f['kind']} (feature {f['id']})" for f in self.features
            )


def _decision_lines(decision: Decision, indent: str) -> Iterator[str]:
    line = f"{indent}{decision.subject}: {_shown(decision.result)}"
    if decision.rule:
        score = "" if decision.score is None else f", score {decision.score:.3g}"
        line += f"{score}, by {decision.rule}"
    yield line + (" (ambiguous: review it)" if decision.ambiguous else "")
    inner = indent + "  "
    yield from textwrap.wrap(decision.purpose, 100, initial_indent=inner, subsequent_indent=inner)
    yield from (inner + _check_line(check) for check in decision.checks)
    if decision.evidence:
        yield from (inner + line for line in _evidence_lines(decision))
    told = {decision.rule}
    for source in decision.inputs:
        again = source.rule in told
        yield from _decision_lines(source._replace(purpose="") if again else source, inner)
        told.add(source.rule)
    if decision.score is not None and decision.rule and not decision.evidence:
        yield f"{inner}runner-up: {decision.runner_up or 'none; no other class matched'}"
        yield from (f"{inner}  {_check_line(check)}" for check in decision.runner_up_checks)
    if decision.changes:
        yield f"{inner}To change it: " + ", or ".join(f"--set {one}" for one in decision.changes)


def _evidence_lines(decision: Decision) -> Iterator[str]:
    rival = f"the runner-up, {decision.runner_up}," if decision.runner_up else "even odds"
    yield f"It leads {rival} by {decision.lead:.2f} in log odds. The tests that mattered most:"
    tests = [(float(c.part or 0), c) for c in decision.evidence if c.condition != "prior"]
    helped = [pair for pair in tests if pair[0] > 0][:_MOST_FOR]
    for added, check in helped + [pair for pair in tests if pair[0] < 0][:_MOST_AGAINST]:
        answer = {True: "yes", False: "no", None: _shown(check.value)}[check.held]
        yield f"{added:+.2f}  {check.of_class}: {check.reason or check.name}? {answer}"
        measured = ""
        if check.threshold is not None:
            side = "above" if check.value > check.threshold else "below"
            limit = f"{_shown(check.threshold)} {check.unit}".strip()
            measured = f"{check.condition.split()[0]} is {_shown(check.value)}, {side} {limit} "
        yield f"         {measured}({check.setting})"


def _check_line(check: Check) -> str:
    if check.part is not None:
        part = f"{check.part:+.2f}" if isinstance(check.part, float) else check.part
        return f"{part}  {check.condition}"
    line = f"{ {True: 'yes', False: 'no ', None: ' - '}[check.held] }  {check.condition}"
    if check.value is not None:
        line += f"  [{_shown(check.value)} against {_shown(check.threshold)}]"
    if check.weighted and check.held is not None:
        line += f"  weight {f'+{check.support:g}' if check.held else f'-{check.oppose:g}'}"
    remark = check.note or check.reason
    return f"{line}  ({remark})" if remark else line


def _shown(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    return str(value).lower() if isinstance(value, bool) else str(value)


def _plain(value: Any) -> Any:
    if isinstance(value, Check | Decision | Neighbour):
        return {name: _plain(item) for name, item in value._asdict().items()}
    return [_plain(item) for item in value] if isinstance(value, list | tuple) else value
