"""A rule: one read-only Cypher query, and what its header says to do with the result."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from obia.errors import RuleError
from obia.model.nodes import scheme_properties
from obia.rules.language.query import Query
from obia.rules.language.soft_tests import ODDS, SoftTest

Kind = Literal["cue", "value", "class", "feature", "estimate"]
Value = bool | float | str | list[float] | list[str]

#: In place of a class's name: the rule returns it, in the column ``name``.
ANY_CLASS = "*"


class Test(NamedTuple):
    """A boolean column of a class rule, with the weight it lends when true and when false."""

    column: str
    support: float
    oppose: float
    reason: str


@dataclass(frozen=True, eq=False)
class Rule:
    """A parsed rule file. ``docs/rules.md`` describes each header line."""

    #: Unique in a project: the file's path within its pack, without the extension.
    name: str
    file: str
    #: The whole file, so that an engine's line numbers are the file's.
    text: str
    kind: Kind
    #: The cue, properties, class, feature kind or estimates that the first line names.
    targets: tuple[str, ...]
    purpose: str = ""
    parameters: Mapping[str, Value] = field(default_factory=dict)
    scheme: str = ""
    parents: tuple[str, ...] = ()
    tests: tuple[Test, ...] = ()
    soft_tests: tuple[SoftTest, ...] = ()
    #: What follows each parameter on its line.
    remarks: Mapping[str, str] = field(default_factory=dict)
    needs: tuple[str, ...] = ()
    without: tuple[str, ...] = ()
    order: float | None = None
    repeat: int = 1
    on: str | None = None
    method: tuple[str, ...] = ()
    default: tuple[str, ...] = ()
    rivals: str = ""
    min_area_m2: str = "0"
    #: The properties that are only steps towards other rules' results.
    working: tuple[str, ...] = ()

    @cached_property
    def query(self) -> Query:
        return Query(self.text)

    @property
    def target(self) -> str:
        return self.targets[0]

    @property
    def stem(self) -> str:
        return self.name.rpartition("/")[2]

    @property
    def weighs_odds(self) -> bool:
        return self.method[:1] == (ODDS,)

    @property
    def label(self) -> str:
        """The label of the nodes whose ``id`` the rule returns."""
        return self.on or next(iter(self.query.subject_labels), "Region")

    @property
    def header_parameters(self) -> set[str]:
        """The ``$names`` that header lines use in place of a number."""
        words = (*self.method, *self.default, self.min_area_m2)
        return {word[1:] for word in words if word.startswith("$")}

    @cached_property
    def reads(self) -> frozenset[str]:
        """The properties that the rule reads, and as ``$name`` the estimates."""
        outside = (self.query.parameters | self.header_parameters) - set(self.parameters)
        return frozenset({*self.query.properties, *self.needs, *(f"${name}" for name in outside)})

    @property
    def writes(self) -> tuple[str, ...]:
        """The properties that the rule sets, or as ``$name`` its estimates."""
        if self.kind == "class":
            return tuple(scheme_properties(self.scheme))
        if self.kind == "estimate":
            return tuple(f"${name}" for name in self.targets)
        return () if self.kind == "feature" else self.targets

    def estimates(self, name: str) -> bool:
        """Whether this rule makes ``$name``, alone or as one part of a method's result."""
        parts = tuple(f"{target}_" for target in self.targets) if self.method else ()
        return self.kind == "estimate" and (name in self.targets or name.startswith(parts))

    def number(self, word: str, parameters: Mapping[str, Value]) -> float:
        """The value of a header word that is a number or a ``$parameter``."""
        value = parameters.get(word[1:]) if word.startswith("$") else word
        try:
            return float(value)  # type: ignore[arg-type]
        except (TypeError, ValueError):
            raise self.error(f"{word} should be a number, or a parameter that is one.") from None

    def error(self, message: str, line: int | None = None) -> RuleError:
        return RuleError(f"{self.file}, line {line or self.query.first_line}: {message}")
