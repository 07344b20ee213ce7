"""Tables of soft tests as rule files: the cover's own, and new ones for a user's classes."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from obia.cover import COVER_CODES
from obia.errors import InputError
from obia.model.nodes import is_name
from obia.rules.language.header import parse_rule
from obia.rules.language.rule import ANY_CLASS, Rule
from obia.rules.language.soft_tests import EVIDENCE, ODDS, SoftTest, prefix_of
from obia.rules.methods.estimates import quantile
from obia.training.fitting.examples import Examples, class_of
from obia.training.fitting.numbers import afresh, fit

_MOST_TESTS = 10


def cover_tables(rules: Sequence[Rule]) -> list[Rule]:
    """The value rules that hold each cover class's own evidence."""
    named = {rule.target: rule for rule in rules if rule.kind == "value" and rule.weighs_odds}
    return [named[name + EVIDENCE] for name in COVER_CODES if name + EVIDENCE in named]


def text_of(table: Rule) -> str:
    """The rule's file, with the numbers that it now has."""
    text = table.text
    for test in table.soft_tests:
        line = test.line(table.parameters).replace("\\", r"\\")
        text = re.sub(rf"(?m)^\s*?//+\s*test\s+{test.name}\s*:.*$", line, text, count=1)
    for name in table.remarks:
        if isinstance(value := table.parameters[name], float):
            text = re.sub(rf"(?m)^(\s*//+\s*param\s+{name}\s*=\s*)\S+", rf"\g<1>{value:.12g}", text)
    return text


def new_tables(
    scheme: str, classes: Sequence[str], sources: Sequence[Rule], examples: Examples, hold: float
) -> list[Rule]:
    """A class rule for each of ``classes``, of the measures in ``sources`` that best tell it."""
    prefixes = [prefix_of(name).casefold() for name in classes]
    for name, prefix in zip(classes, prefixes, strict=True):
        if name == ANY_CLASS or prefixes.count(prefix) > 1:
            raise InputError(f'The class "{name}" needs a name whose letters no other class has.')
    measures = {
        table.query.returned[test.column].text: (table, test)
        for table in sources
        for test in table.soft_tests
        if test.side
    }
    tables = [_table(scheme, classes, k, measures, examples) for k in range(len(classes))]
    for table, weighed in zip(tables, fit(afresh(tables, examples), examples, hold), strict=True):
        tests = sorted(table.soft_tests, key=lambda t: -t.number("weight", weighed.parameters))
        useful = [test for test in tests if test.number("weight", weighed.parameters) > 0]
        best = [table.query.returned[test.column].text for test in (useful or tests)[:_MOST_TESTS]]
        label = classes.index(class_of(table))
        tables[label] = _table(scheme, classes, label, {k: measures[k] for k in best}, examples)
    return fit(afresh(tables, examples), examples, hold)


def _table(
    scheme: str,
    classes: Sequence[str],
    label: int,
    measures: dict[str, tuple[Rule, SoftTest]],
    examples: Examples,
) -> Rule:
    """A test of each measure in which the class differs from the others, with no numbers yet."""
    name, prefix = classes[label], prefix_of(classes[label])
    prior = f"{scheme}_{prefix if is_name(f'a{prefix}') else f'class{label + 1}'}_prior"
    parameters, tests, columns = {prior: "0  log odds, before any test"}, [], []
    for cypher, (source, test) in measures.items():
        values = examples.measures[cypher]
        sides = np.isfinite(values) & [examples.surely(label), ~examples.right[label]]
        if not all(side.any() for side in sides):
            continue
        own, rest = (quantile(values[side], examples.weights[side], 0.5) for side in sides)
        if own != rest:
            side, word = (">", "higher") if own > rest else ("<", "lower")
            what = test.column.replace("_", " ")
            reason = f"{word} in {what} than the other classes ({own:.3g} against {rest:.3g})"
            new = SoftTest(test.column, test.column, side, test.unit, reason, prefix)
            tests.append(new.line(dict.fromkeys(map(new.parameter, new.parts), 1.0)))
            columns.append(f"  {cypher} AS {test.column}")
            for read in source.query.returned[test.column].reads:
                if read[1:] in source.remarks:
                    parameters[read[1:]] = (
                        f"{source.parameters[read[1:]]}  {source.remarks[read[1:]]}"
                    )
    if not tests:
        raise InputError(f'No measure tells "{name}" from the other classes. Check its samples.')
    lines = [
        f"// class: {name}",
        f"// Fitted to samples of {len(classes)} classes. The class with the best odds wins.",
        f"// scheme: {scheme}",
        f"// method: {ODDS} ${prior}",
        *(f"// param {key} = {value}".rstrip() for key, value in sorted(parameters.items())),
        *tests,
        "MATCH (r:Region {scene: $scene})",
        ",\n".join(["RETURN r.id AS id", *columns]),
    ]
    rule = parse_rule("\n".join([*lines, ""]), name=prefix, file=prefix)
    return replace(rule, name=f"{scheme}/{prefix}")
