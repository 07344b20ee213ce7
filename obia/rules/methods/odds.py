"""Weights of evidence as log odds: sums of soft tests, and the contest between classes."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from obia.rules.classes import FULL_SCORE, Claim
from obia.rules.language.soft_tests import SoftTest
from obia.rules.matches import Floats, Matches

_ROWS_IN_CACHE = 32_768


def part(test: SoftTest, values: Any, parameters: Mapping[str, Any]) -> Any:
    """What a test adds. A missing value is evidence for neither side."""
    if test.side:
        limit, spread = (test.number(name, parameters) for name in ("limit", "spread"))
        values = np.tanh(test.sign * (values - limit) / spread)
    known = values if np.isfinite(values).all() else np.nan_to_num(values)
    return test.number("weight", parameters) * known


def log_odds(matches: Matches, prior: float = 0.0) -> Floats:
    """For each node the sum of the rule's tests, or NaN if the rule did not return it."""
    rule = matches.rule
    total = np.full(matches.table.num_rows, prior)
    for test in rule.soft_tests:
        values = matches.numbers(test.column)
        for start in range(0, len(total), _ROWS_IN_CACHE):
            rows = slice(start, start + _ROWS_IN_CACHE)
            total[rows] += part(test, values[rows], rule.parameters)
    # Rounded, so that the last bit of an engine's arithmetic leaves no trace.
    return matches.by_node(total.round(9), best=rule.kind == "class")


def contest(entries: Sequence[tuple[Matches, Floats]]) -> list[Claim]:
    """Each rule's claim, whose score is the probability of its class among those of the round.

    A class that has no rival for a node must beat even odds.
    """
    by_class: dict[str, Floats] = {}
    for matches, own in entries:
        by_class[matches.rule.target] = np.fmax(own, by_class.get(matches.rule.target, own))
    odds = np.array(list(by_class.values()))
    alone = np.isfinite(odds).sum(axis=0) < 2
    odds[np.isnan(odds)] = -np.inf
    total = np.logaddexp(np.logaddexp.reduce(odds, axis=0), np.where(alone, 0.0, -np.inf))
    claims = []
    for matches, own in entries:
        rows = np.flatnonzero(np.where(alone, own > 0, np.isfinite(own)))
        # Not rounded: where one class is sure, the others must still be told apart.
        scores = FULL_SCORE * np.exp(own[rows] - total[rows])
        claims.append(Claim(matches.rule.target, matches.rule.name, rows, scores))
    return claims
