"""An explanation as data, and as text for a person."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from html import escape
from itertools import groupby
from typing import Any, NamedTuple

#: The note on a test that held in some of a feature's matches only.
SOME = "in some matches"

_MOST_NEIGHBOURS, _MOST_MEMBERS, _MOST_EDGES = 8, 5, 3
_SIZES = ("area_m2", "length_m")
#: How many of the soft tests are shown.
MOST_FOR, MOST_AGAINST = 5, 2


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
    #: Where a feature's matches differ: the least and greatest value, and threshold.
    span: tuple[Any, Any] | None = None
    threshold_span: tuple[Any, Any] | None = None
    #: The tests within an OR, a NOT or a chain of comparisons.
    parts: Sequence["Check"] = ()
    #: Whether it is no condition, but a further column that is no part of a sum either.
    is_column: bool = False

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
    #: Whether it was decided after the runner-up's rules, which were thus no rivals.
    overrides: bool = False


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
    """Why a region has its classes, or why a feature exists, from :meth:`Project.explain`.

    Print it, or use :meth:`to_dict`.

    Attributes
    ----------
    label, id
        The node: a Region or a Feature, and its id.
    properties
        Its properties, by name.
    decisions
        How each result came about: its ``subject``, such as cover; the ``result``; the ``rule``;
        that rule's ``checks`` or ``evidence``; and any ``runner_up``.
    neighbours
        The regions along its border, each with its ``id``, ``cover`` and ``border_m``.
    features
        The features that it is part of.
    members, context, edges
        Of a feature: the nodes that its rule returned, and the others that its pattern matched,
        each with its ``role``; and the edges of those members.
    example
        Of a feature: the id of its largest region, for which the inputs of its rule are shown.
    """

    label: str
    id: int
    properties: dict[str, Any]
    decisions: list[Decision]
    #: The regions along its border.
    neighbours: list[Neighbour]
    features: list[dict[str, Any]] = field(default_factory=list)
    #: Of a feature: the nodes that its rule returned, and the others that its pattern matched,
    #: each with its ``role``; and the edges of those members.
    members: list[dict[str, Any]] = field(default_factory=list)
    context: list[dict[str, Any]] = field(default_factory=list)
    edges: list[dict[str, Any]] = field(default_factory=list)
    #: The feature's largest region, for which the inputs of its rule are shown.
    example: int | None = None

    def to_dict(self) -> dict[str, Any]:
        """Give the explanation as data.

        Returns
        -------
        dict
            Every attribute, as plain JSON values.

        Examples
        --------
        >>> why = project.explain(at=(-78.7120, 35.7599)).to_dict()
        >>> {one["subject"]: one["result"] for one in why["decisions"]}["cover"]
        'water'
        """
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
        for decision in self.decisions:
            yield ""
            yield from _decision_lines(
                decision._replace(inputs=()) if self.example else decision, ""
            )
        yield from _role_lines("Members", self.members)
        yield from _role_lines("Also in the pattern", self.context)
        yield from _edge_lines(self.edges)
        if self.example and (inputs := self.decisions[0].inputs):
            yield f"\nWhat the rule read of its largest region, {self.example}:"
            yield from _input_lines(inputs, set(), "  ")
        if self.example and self.neighbours:
            shares: dict[str, float] = {}
            for n in self.neighbours:
                shares[n.cover] = shares.get(n.cover, 0.0) + n.share
            covers = sorted(shares, key=lambda cover: -shares[cover])
            yield "\nIts border: " + ", ".join(f"{cover} {shares[cover]:.0%}" for cover in covers)
        elif self.neighbours:
            yield f"\nNeighbours ({len(self.neighbours):,}), those that rules counted first:"
            for n in sorted(self.neighbours, key=lambda n: not n.rules)[:_MOST_NEIGHBOURS]:
                counted = f"; counted by {', '.join(n.rules)}" if n.rules else ""
                border = f"{n.border_m:,.0f} m, {n.share:.0%} of the border"
                yield f"  {n.id}: {n.cover}, {border}{counted}"
        if self.features:
            yield "\nPart of: " + ", ".join(
                f"{f['kind']} (feature {f['id']}{', as ' + f['role'] if f['role'] else ''})"
                for f in self.features
            )


def _role_lines(title: str, nodes: Sequence[dict[str, Any]]) -> Iterator[str]:
    if nodes:
        yield f"\n{title} ({len(nodes):,}), largest first:"
    for role, group in groupby(nodes, lambda node: node["role"]):
        own = list(group)
        if role:
            yield f"  {role} ({len(own):,}):"
        indent = "    " if role else "  "
        for node in own[:_MOST_MEMBERS]:
            sizes = [f"{node[n]:,.0f} {n.partition('_')[2]}" for n in _SIZES if n in node]
            what = node.get("kind") or node.get("material")
            what = node["cover"] if what == "unknown" and "cover" in node else what
            facts = ", ".join(filter(None, [what, *sizes]))
            yield f"{indent}{_name(node)}{': ' * bool(facts)}{facts}"
        if own[_MOST_MEMBERS:]:
            yield f"{indent}and {len(own) - _MOST_MEMBERS:,} more"


def _edge_lines(edges: Sequence[dict[str, Any]]) -> Iterator[str]:
    def metres(edge: dict[str, Any]) -> float:
        return edge.get("border_m") or edge.get("length_m") or 0.0

    groups: dict[str, list[dict[str, Any]]] = {}
    for edge in edges:
        if edge["type"] == "TOUCHES" and str(edge["source"]["role"]) > str(edge["target"]["role"]):
            edge = edge | {"source": edge["target"], "target": edge["source"]}
        a, b = (edge[end]["role"] or "member" for end in ("source", "target"))
        groups.setdefault(f"{a} {edge['type']} {b}", []).append(edge)
    if edges:
        yield f"\nEdges ({len(edges):,}), longest first:"
    for title, own in sorted(groups.items()):
        total = sum(map(metres, own))
        yield f"  {title} ({len(own):,}){f', {total:,.0f} m in all' * bool(total)}:"
        for edge in sorted(own, key=lambda edge: -metres(edge))[:_MOST_EDGES]:
            length = f": {metres(edge):,.0f} m" * bool(metres(edge))
            yield f"    {_name(edge['source'])} - {_name(edge['target'])}{length}"


def _name(node: dict[str, Any]) -> str:
    return f"{node['label']} {node['id']}"


def _input_lines(inputs: Sequence[Decision], told: set[str], indent: str) -> Iterator[str]:
    for source in inputs:
        again = source.rule in told
        yield from _decision_lines(source._replace(purpose="") if again else source, indent)
        told.add(source.rule)


def _decision_lines(decision: Decision, indent: str) -> Iterator[str]:
    line = f"{indent}{decision.subject}: {_shown(decision.result)}"
    if decision.rule:
        score = "" if decision.score is None else f", score {decision.score:.3g}"
        line += f"{score}, by {decision.rule}"
    yield line + (" (ambiguous: review it)" if decision.ambiguous else "")
    inner = indent + "  "
    yield from textwrap.wrap(decision.purpose, 100, initial_indent=inner, subsequent_indent=inner)
    yield from _check_lines(decision.checks, inner)
    if decision.evidence:
        yield from (inner + line for line in _evidence_lines(decision))
    yield from _input_lines(decision.inputs, {decision.rule}, inner)
    if decision.overrides:
        yield f"{inner}It overrides earlier rules, so it has no rival."
    elif decision.score is not None and decision.rule and not decision.evidence:
        yield f"{inner}runner-up: {decision.runner_up or 'none; no other class matched'}"
        yield from _check_lines(decision.runner_up_checks, inner + "  ")
    if decision.changes:
        yield f"{inner}To change it: " + ", or ".join(f"--set {one}" for one in decision.changes)


def _evidence_lines(decision: Decision) -> Iterator[str]:
    rival = f"the runner-up, {decision.runner_up}," if decision.runner_up else "even odds"
    yield f"It leads {rival} by {decision.lead:.2f} in log odds. The tests that mattered most:"
    tests = [(float(c.part or 0), c) for c in decision.evidence if c.condition != "prior"]
    helped = [pair for pair in tests if pair[0] > 0][:MOST_FOR]
    for added, check in helped + [pair for pair in tests if pair[0] < 0][:MOST_AGAINST]:
        answer = {True: "yes", False: "no", None: _shown(check.value)}[check.held]
        yield f"{added:+.2f}  {check.of_class}: {check.reason or check.name}? {answer}"
        measured = ""
        if check.threshold is not None:
            side = "above" if check.value > check.threshold else "below"
            limit = f"{_shown(check.threshold)} {check.unit}".strip()
            measured = f"{check.condition.split()[0]} is {_shown(check.value)}, {side} {limit} "
        yield f"         {measured}({check.setting})"


def _check_lines(checks: Sequence[Check], indent: str) -> Iterator[str]:
    for check in checks:
        yield indent + _check_line(check)
        yield from _check_lines(check.parts, indent + "     ")


def _check_line(check: Check) -> str:
    if check.is_column:
        return f"     {check.condition} is {_ranged(check.value, check.span)}"
    if check.part is not None:
        part = f"{check.part:+.2f}" if isinstance(check.part, float) else check.part
        return f"{part}  {check.condition}"
    unsure = "some" if check.note == SOME else " - "
    line = f"{ {True: 'yes', False: 'no ', None: unsure}[check.held] }  {check.condition}"
    same = isinstance(check.value, str | bool) and check.value == check.threshold and not check.span
    if check.value is not None and (check.threshold is None or same):
        line += f"  [{_ranged(check.value, check.span)}]"
    elif check.value is not None:
        limit = _ranged(check.threshold, check.threshold_span)
        line += f"  [{_ranged(check.value, check.span)} against {limit}]"
    if check.weighted and check.held is not None:
        line += f"  weight {f'+{check.support:g}' if check.held else f'-{check.oppose:g}'}"
    remark = check.reason if check.note in ("", SOME) else check.note
    return f"{line}  ({remark})" if remark else line


def _ranged(value: Any, span: tuple[Any, Any] | None) -> str:
    return " to ".join(map(_shown, span or [value]))


def _shown(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    if isinstance(value, list):
        return ", ".join(map(_shown, value))
    return str(value).lower() if isinstance(value, bool) else str(value)


def _plain(value: Any) -> Any:
    if isinstance(value, Check | Decision | Neighbour):
        return {name: _plain(item) for name, item in value._asdict().items()}
    return [_plain(item) for item in value] if isinstance(value, list | tuple) else value
