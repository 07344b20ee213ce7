"""Scores of class rules, from Zhang, Li and Yu's weights of evidence or Carlotto's matches."""

from collections.abc import Container
from dataclasses import replace

import numpy as np

from obia.cover import COVER_CODES
from obia.rules.classes import FULL_SCORE, Claim
from obia.rules.language.rule import ANY_CLASS, Rule
from obia.rules.matches import Floats, Matches

#: A class whose evidence scores less than this is not assigned.
REJECTED_BELOW = 20.0


def evidence_score(support: Floats, oppose: Floats) -> Floats:
    """The paper's equations 3 and 4, from -100 to 100. Equation 4 gets the minus sign it lacks."""
    larger = np.maximum(support, oppose)
    return FULL_SCORE * (support - oppose) / np.where(larger > 0, larger, 1.0)


def without_tests_on(rule: Rule, absent: Container[str]) -> tuple[Rule, list[str]]:
    """The rule less the tests that read an absent property or ``$estimate``, and their names."""
    columns = (test.column for tests in (rule.tests, rule.soft_tests) for test in tests)
    tested = {column: rule.query.returned[column] for column in columns}
    dropped = {
        c: e for c, e in tested.items() if any(name in absent for name in e.reads & rule.reads)
    }
    if len(dropped) in (0, len(tested)):
        return rule, []
    text = rule.query.with_false_columns(dropped)
    tests = tuple(test for test in rule.tests if test.column not in dropped)
    soft = tuple(test for test in rule.soft_tests if test.column not in dropped)
    names = [test.name for test in rule.soft_tests if test not in soft] or list(dropped)
    return replace(rule, text=text, tests=tests, soft_tests=soft), names


def weigh(support: Floats, oppose: Floats) -> Floats:
    """Zhang's score, or NaN where it is too low to accept."""
    scores = evidence_score(support, oppose)
    return np.where(scores < REJECTED_BELOW, np.nan, scores)


def match(support: Floats, oppose: Floats) -> Floats:
    """Carlotto's match score: the percentage of a spectral shape's relations that hold."""
    total = support + oppose
    return FULL_SCORE * support / np.where(total > 0, total, np.nan)


#: Ways to turn the weights of a rule's true and false tests into a score.
METHODS = {"evidence": weigh, "match": match}


def scores(matches: Matches) -> Floats:
    """The score of each row that a class rule returned; NaN rejects it."""
    rule = matches.rule
    if rule.tests:
        support, oppose = np.zeros((2, matches.table.num_rows))
        for test in rule.tests:
            held = matches.numbers(test.column)  # A null is evidence for neither side.
            support += test.support * (held > 0)
            oppose += test.oppose * (held == 0)
        return METHODS[rule.method[0] if rule.method else "evidence"](support, oppose)
    if matches.has("score"):
        return matches.numbers("score")
    return np.full(matches.table.num_rows, FULL_SCORE)


def claims(matches: Matches) -> list[Claim]:
    """The nodes that a class rule claims, with their scores, class by class."""
    rule, scored = matches.rule, scores(matches)
    classes = matches.groups("name") if rule.target == ANY_CLASS else {rule.target: np.True_}
    result = []
    for name, chosen in classes.items():
        if rule.scheme == "cover" and name not in COVER_CODES:
            raise rule.error(f'"{name}" is not a cover class ({", ".join(COVER_CODES)}).')
        best = matches.by_node(np.where(chosen, scored, np.nan), best=True)
        rows = np.flatnonzero(~np.isnan(best))
        # Rounded, so that the last bit of an engine's arithmetic cannot break a tie.
        result.append(Claim(name, rule.name, rows, best[rows].round(6)))
    return result
