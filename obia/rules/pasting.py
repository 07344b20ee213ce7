"""A rule as a project ran it, to paste into Neo4j Browser or cypher-shell."""

import re
from typing import Any

from graphstore.catalogue import advice
from graphstore.cypher import parse, quote_name, show, tokens, tree
from graphstore.server.scope import within_scene
from obia.errors import InputError
from obia.model.manifest import RuleRecord
from obia.project import Snapshot
from obia.rules.language.rule import Rule
from obia.rules.methods.evidence import without_tests_on
from obia.rules.ruleset import RuleSet
from obia.rules.schema import working_values

_PLAIN = r"[A-Za-z_]\w*"


def script_of(project: Snapshot, name: str) -> str:
    """A ``:param`` line for each of the rule's parameters, and then its query."""
    rule, record = _find(project, name)
    if record.skipped:
        raise InputError(f"The rule {rule.name} did not run here: it {record.skipped}.")
    ran = without_tests_on(rule, record.lacking)[0]
    values = {"scene": project.name, **project.manifest.estimates, **rule.parameters}
    lines = [
        f":param {one if re.fullmatch(_PLAIN, one) else quote_name(one)} => "
        f"{show(_literal(values.get(one)))};"
        for one in sorted(ran.query.parameters)
    ]
    working = {name for names in working_values(project).values() for name in names}
    if read := sorted(working & ran.query.properties):
        lines.append(f"// It reads working values, which need push --working: {', '.join(read)}")
    text, labels = ran.text.strip(), {*ran.query.labels, *project.graph.labels}
    confined = show(within_scene(ran.query.tree, project.name, labels), lines=True)
    if show(parse(confined)) != show(parse(rule.text)):
        header = rule.text.splitlines()[: rule.query.first_line - 1]
        text = "\n".join([*header, confined.strip()])
    last = [word for word in tokens(text) if word.text][-1]
    return "\n".join([*lines, text[: last.end] + ";" * (last.text != ";")])


def _find(project: Snapshot, name: str) -> tuple[Rule, RuleRecord]:
    """By its whole name or, if that tells which, by the end of it."""
    pairs = list(zip(RuleSet.of(project).rules, project.manifest.rules, strict=True))
    name = name.removesuffix(".cypher")
    found = [pair for pair in pairs if pair[0].name == name]
    found = found or [pair for pair in pairs if pair[0].name.endswith(f"/{name}")]
    if found[1:]:
        names = " or ".join(rule.name for rule, _ in found)
        raise InputError(f'"{name}" may be {names}. Give the whole name.')
    if not found:
        known = {rule.name if "/" in name else rule.stem for rule, _ in pairs}
        raise InputError(f'The project has no rule "{name}". {advice(name, known)}')
    return found[0]


def _literal(value: Any) -> tree.Expression:
    return tree.ListOf([*map(_literal, value)]) if isinstance(value, list) else tree.Literal(value)
