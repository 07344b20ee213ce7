"""Writing what rules decide into the graph: properties, verdicts and the class hierarchy."""

from collections.abc import Sequence
from itertools import pairwise

import pyarrow as pa

from obia.model.nodes import SCHEMES
from obia.rules.classes import (
    Claim,
    ClassName,
    Verdicts,
    link_classes,
    read_hierarchy,
    schemes_of,
)
from obia.rules.language.rule import ANY_CLASS, Rule
from obia.rules.running.workspace import Workspace


class GraphWriter:
    """``written`` has the properties that rules have set, by label, and is kept up to date."""

    def __init__(
        self, space: Workspace, written: dict[str, list[str]], rules: Sequence[Rule]
    ) -> None:
        self._space, self._graph, self._written = space, space.graph, written
        self._verdicts: dict[tuple[str, str], Verdicts] = {}
        self._linked = False
        # Classes that no header names stay for as long as their scheme does.
        kept = {s for label in self._graph.labels for s in schemes_of(self._graph, label)}
        kept -= {name for names in written.values() for name in names} - {
            rule.scheme for rule in rules if rule.target == ANY_CLASS
        }
        self._hierarchy = {k: v for k, v in read_hierarchy(self._graph).items() if k.scheme in kept}
        self._declare_classes(rules)

    def write(self, label: str, name: str, values: pa.Array) -> bool:
        """Set a property; say whether that changed it."""
        self._written[label] = sorted({*self._written.get(label, ()), name})
        return self._space.set_property(label, name, values)

    def new_names(self, rule: Rule) -> list[str]:
        """The rule's properties that its nodes lack so far. It may not replace a measure."""
        existing = {name.lower(): name for name in self._graph.schema(rule.label).names}
        for name in rule.writes:
            twin = existing.get(name.lower())
            if twin and (twin != name or name not in self._written.get(rule.label, ())):
                raise rule.error(
                    f"{rule.label} already has a property {twin}, which rules do not set. "
                    "Choose another name.",
                    line=1,
                )
        return [name for name in rule.writes if name.lower() not in existing]

    def decide(self, label: str, scheme: str, claims: Sequence[Claim] = ()) -> bool:
        """Settle one round of claims, and write the scheme; say whether any class changed."""
        for claim in claims:
            self._hierarchy.setdefault(ClassName(scheme, claim.name), None)
        if (label, scheme) not in self._verdicts:
            self._verdicts[label, scheme] = Verdicts.undecided(scheme, self._graph.count(label))
        verdicts = self._verdicts[label, scheme]
        moved = verdicts.decide(claims)
        for name, values in verdicts.properties(coded=self._space.takes_codes).items():
            self.write(label, name, values)
        self._linked = False
        return moved

    def rebuilt(self, *labels: str) -> None:
        """These labels have new nodes, on which nothing has been decided."""
        self._verdicts = {key: v for key, v in self._verdicts.items() if key[0] not in labels}
        self._space.replaced(*labels)
        self._linked = False

    def _declare_classes(self, rules: Sequence[Rule]) -> None:
        """Take in the classes and parents that these rules name, whether or not any matches."""
        classes = [rule for rule in rules if rule.kind == "class" and rule.target != ANY_CLASS]
        schemes = {*SCHEMES, *(rule.scheme for rule in rules), *schemes_of(self._graph)} - {""}
        for rule in classes:
            chain = [ClassName(rule.scheme, rule.target)]
            for parent in rule.parents:
                scheme, dot, name = parent.partition(".")
                other = dot and scheme in schemes
                chain.append(
                    ClassName(scheme, name) if other else ClassName(chain[-1].scheme, parent)
                )
            self._hierarchy.setdefault(chain[0], None)
            self._hierarchy.update(pairwise(chain))
            above: ClassName | None = chain[0]
            for _ in range(len(self._hierarchy) + 1):
                above = self._hierarchy.get(above) if above else None
            if above:
                raise rule.error(f"its parents lead in a circle through {above.name}.", line=1)

    def link_classes(self) -> None:
        """Bring the Class nodes, IS_A and KIND_OF up to date."""
        if not self._linked:
            link_classes(self._graph, self._space.store.scene, self._hierarchy)
            self._space.replaced("Class")
            self._linked = True
