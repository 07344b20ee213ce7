"""A rule: one read-only Cypher query, and what its header says to do with the result."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

from graphstore.cypher import show
from obia.errors import RuleError
from obia.model.nodes import scheme_properties
from obia.model.style import feature_label
from obia.rules.language import subjects
from obia.rules.language.query import Query
from obia.rules.language.soft_tests import ODDS, SoftTest

Kind = Literal["cue", "value", "class", "feature", "estimate"]
Value = bool | float | str | list[float] | list[str]

#: In place of a class's name: the rule returns it, in the column ``name``.
ANY_CLASS = "*"

# A rule is made anew for each setting and each change, and its query need not be.
_query_of = lru_cache(maxsize=1024)(Query)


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
    #: Whether each match is a feature, though it shares members with others.
    each: bool = False
    #: The properties that are only steps towards other rules' results.
    working: tuple[str, ...] = ()
    #: The packs that it belongs to. With none it belongs to all.
    packs: tuple[str, ...] = ()
    #: Whether it belongs only to change projects.
    of_two_dates: bool = False
    #: The labels of its project's vector layers.
    layers: tuple[str, ...] = ()

    @cached_property
    def query(self) -> Query:
        return _query_of(self.text, self.layers)

    @property
    def target(self) -> str:
        return self.targets[0]

    @property
    def stem(self) -> str:
        return self.name.rpartition("/")[2]

    @property
    def weighs_odds(self) -> bool:
        return self.method[:1] == (ODDS,)

    @cached_property
    def roles(self) -> tuple[str, ...]:
        """The columns in which a feature rule returns nodes. One that returns ``id`` has none."""
        columns = self.query.provenance.columns
        if self.kind != "feature" or ("id" in columns and not columns["id"].has_nodes):
            return ()
        return tuple(name for name, holds in columns.items() if holds.has_nodes)

    @property
    def returns_ids(self) -> bool:
        return self.kind != "estimate" and not self.roles

    @cached_property
    def possible_labels(self) -> list[str]:
        if self.on or not self.returns_ids:
            return [self.on or "Region"]
        return subjects.possible_labels(self.query, is_feature=self.kind == "feature")

    @property
    def label(self) -> str:
        """The label of the nodes whose ``id`` the rule returns."""
        return self.possible_labels[0]

    @cached_property
    def statement(self) -> str:
        """What an engine is asked. Every line is where it is in the file."""
        query = self.query
        if self.roles:
            others = {"group"} & query.provenance.columns.keys() - {*self.roles}
            return show(subjects.with_keys(query, self.roles, others), lines=True)
        kept = subjects.kept_to(query, self.label) if self.returns_ids else query.tree
        return self.text if kept is query.tree else show(kept, lines=True)

    def names_kind(self, kind: str) -> bool:
        """Whether the query asks for features of this kind."""
        labels = self.query.labels
        return "Feature" in labels and (kind in self.query.kinds or feature_label(kind) in labels)

    @property
    def header_parameters(self) -> set[str]:
        """The ``$names`` that header lines use in place of a number."""
        return parameters_in(*self.method, *self.default, self.min_area_m2)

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
        """The value of a header word: a number, a ``$parameter``, or such as ``$a*$b^2``."""
        factors = []
        for base, _, power in (factor.partition("^") for factor in word.split("*")):
            value = parameters.get(base[1:]) if base.startswith("$") else base
            try:
                factors.append(math.pow(float(value), float(power or 1)))  # type: ignore[arg-type]
            except (TypeError, ValueError, OverflowError):
                message = f"{word} should be a number, or a parameter that is one."
                raise self.error(message) from None
        return math.prod(factors)

    def error(self, message: str, line: int | None = None) -> RuleError:
        return RuleError(f"{self.file}, line {line or self.query.first_line}: {message}")


def parameters_in(*words: str) -> set[str]:
    return {name for word in words for name in re.findall(r"(?:^|\*)\$([^*^]*)", word)}
