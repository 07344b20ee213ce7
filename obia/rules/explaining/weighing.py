"""The soft tests behind one node's class, and the settings that would change the outcome."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from graphstore.cypher import tree
from obia.rules.explaining.explanation import Check
from obia.rules.language.query import Expression
from obia.rules.language.rule import Rule
from obia.rules.methods.odds import part

#: For the node, the value of each of a rule's columns that is asked for.
Read = Callable[[Rule, Sequence[str]], Mapping[str, Any]]

# A change must undo the lead and this much more, since the number that is shown is rounded.
_MARGIN = 0.1


class Term(NamedTuple):
    """A test or a prior, as part of one class's lead over another."""

    check: Check
    #: A setting that takes this much off the lead, if there is one.
    undo: Callable[[float], str | None]


def terms(
    rule: Rule, tables: Mapping[str, Rule], read: Read, side: int, owner: str, scale: float = 1.0
) -> Iterator[Term]:
    """The parts of a rule's log odds, times ``side``. One of ``tables`` is taken apart too."""
    numbers, factor = rule.parameters, side * scale
    for word in rule.method[1:]:
        if word.startswith("$") and word[1:] not in numbers:
            continue
        prior, name = rule.number(word, numbers), word[1:] if word.startswith("$") else ""
        check = Check("prior", name="prior", part=factor * prior, setting=name, of_class=owner)
        yield Term(check._replace(reason="the odds before any test"), _shift(name, prior, factor))
    values = read(rule, [test.column for test in rule.soft_tests])
    for test in rule.soft_tests:
        value, weight = values.get(test.column), test.number("weight", numbers)
        node = rule.query.returned[test.column].node
        table = tables.get(node.name) if isinstance(node, tree.Property) else None
        if table and not test.side and value is not None:
            others = {name: one for name, one in tables.items() if one is not table}
            yield from terms(table, others, read, side, owner, scale * weight)
            continue
        added = float(part(test, math.nan if value is None else float(value), numbers))
        check = Check(
            test.column,
            held=value if isinstance(value, bool) else None,
            value=value,
            name=test.name,
            reason=test.reason,
            part=factor * added + 0.0,
            unit=test.unit,
            setting=test.parameter(test.parts[0]),
            of_class=owner,
        )
        if value is None:
            yield Term(check._replace(note="it could not be measured"), lambda _: None)
        elif test.side:
            limit, spread = (test.number(name, numbers) for name in ("limit", "spread"))
            held = test.sign * (value - limit) > 0
            check = check._replace(condition=f"{test.column} {test.side} {limit:g}", held=held)
            undo = _move(check.setting, value, test.sign * spread, factor * weight, factor * added)
            yield Term(check._replace(threshold=limit), undo)
        else:
            yield Term(check, _shift(check.setting, weight, factor * float(value)))


def changes(found: Sequence[Term], lead: float) -> list[str]:
    """A limit that alone would undo the lead, if there is one; and a prior, or else a weight."""
    offers = [(term.check, term.undo(lead + _MARGIN)) for term in found]
    limits = [text for check, text in offers if text and check.threshold is not None]
    offers.sort(key=lambda offer: offer[0].name != "prior")
    others = [text for check, text in offers if text and check.threshold is None]
    return [*limits[:1], *others[:1]]


def limit_of(condition: Expression, rule: Rule) -> tuple[str, bool] | None:
    """In ``value < $limit`` or the like: the parameter, and whether it is an upper limit."""
    node = condition.node
    if isinstance(node, tree.Comparison) and node.operators[0][0] in "<>" and condition.sides():
        limit = node.operands[1]
        own = isinstance(limit, tree.Parameter) and limit.name in rule.parameters
        if own and isinstance(limit, tree.Parameter) and node.operators[0] != "<>":
            return limit.name, node.operators[0][0] == "<"
    return None


def crossing(checks: Iterable[Check]) -> list[str]:
    """Of the plain limits that held, the nearest to its value, set just beyond that value."""
    held = [c for c in checks if c.setting and c.held and isinstance(c.value, float | int)]
    if not held:
        return []
    near = min(
        held, key=lambda c: abs(c.value - c.threshold) / (abs(c.value) + abs(c.threshold) or 1)
    )
    step = max(abs(near.value) * 0.02, 1e-4)
    return [f"{near.setting}={near.value + (-step if near.is_most else step):.3g}"]


def _shift(name: str, number: float, effect: float) -> Callable[[float], str | None]:
    """For a number of which each unit adds ``effect`` to the lead."""
    return lambda lead: f"{name}={number - lead / effect:.2f}" if name and effect else None


def _move(
    name: str, value: float, spread: float, weight: float, added: float
) -> Callable[[float], str | None]:
    def undo(lead: float) -> str | None:
        # A limit far beyond the value would make the test fail everywhere.
        if not weight or abs(wanted := (added - lead) / weight) > 0.95:
            return None
        digits = max(2 - math.floor(math.log10(abs(spread))), 0)
        return f"{name}={value - spread * math.atanh(wanted):.{digits}f}"

    return undo
