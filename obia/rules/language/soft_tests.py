"""The ``test`` lines of a rule whose method is ``odds``: reading them, and writing them back."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

ODDS = "odds"
#: A value rule of this name, after a class's, is that class's table of evidence.
EVIDENCE = "_evidence"
FORM = "// test NAME: COLUMN > 0.2 UNIT, spread 0.05, weight 1.5  reason"

_NAME = r"[A-Za-z][A-Za-z0-9_]*"
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?"
_LINE = re.compile(
    rf"test\s+(?P<name>{_NAME})\s*:\s*(?P<column>{_NAME})"
    rf"(?:\s*(?P<side>[<>])\s*(?P<limit>{_NUMBER})(?:\s+(?P<unit>[^\d\s,][^,]*?))?"
    rf"\s*,\s*spread\s+(?P<spread>{_NUMBER}))?"
    rf"\s*,\s*weight\s+(?P<weight>{_NUMBER})(?:\s+(?P<reason>.*))?"
)


class SoftTest(NamedTuple):
    """It adds ``weight * tanh((value - limit) / spread)``, or with no limit ``weight * value``.

    Those numbers are parameters of its rule, so that they can be set.
    """

    name: str
    column: str
    #: ``>`` or ``<``: on which side of the limit it holds. Empty if it has no limit.
    side: str
    unit: str
    reason: str
    #: What the names of its parameters start with.
    prefix: str

    @property
    def sign(self) -> int:
        return -1 if self.side == "<" else 1

    @property
    def parts(self) -> tuple[str, ...]:
        return ("limit", "spread", "weight") if self.side else ("weight",)

    def parameter(self, part: str) -> str:
        return f"{self.prefix}_{self.name}_{part}"

    def number(self, part: str, parameters: Mapping[str, Any]) -> float:
        return parameters[self.parameter(part)]

    def line(self, parameters: Mapping[str, Any]) -> str:
        """As it stands in a header."""
        condition = self.column
        if self.side:
            limit, spread = (self.number(part, parameters) for part in ("limit", "spread"))
            condition += f" {self.side} {f'{limit:g} {self.unit}'.strip()}, spread {spread:g}"
        weight = self.number("weight", parameters)
        return f"// test {self.name}: {condition}, weight {weight:g}  {self.reason}".rstrip()


def prefix_of(target: str) -> str:
    return re.sub(r"\W+", "_", target.removesuffix(EVIDENCE))


def is_soft_test(comment: str) -> bool:
    return _LINE.fullmatch(comment) is not None


def parse_soft_test(comment: str, target: str) -> tuple[SoftTest, dict[str, float]]:
    """The test, and its parameters."""
    if not (match := _LINE.fullmatch(comment)):
        raise ValueError(f'with "method: {ODDS}", write a test as "{FORM}".')
    name, column, side, unit, reason = (
        match[part] or "" for part in ("name", "column", "side", "unit", "reason")
    )
    test = SoftTest(name, column, side, unit, reason, prefix_of(target))
    return test, {test.parameter(part): float(match[part]) for part in test.parts}
