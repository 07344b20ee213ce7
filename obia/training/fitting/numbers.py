"""The limits, spreads, weights and priors under which the examples are likeliest.

It is a multinomial logistic regression on the soft tests, in which the limits and spreads are free
too. Each number is drawn towards its starting value. No weight turns negative, so that the reason
given for a test stays true.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize
from threadpoolctl import threadpool_limits

from obia.clustering.signatures import Floats
from obia.rules.language.rule import Rule
from obia.rules.methods.estimates import quantile
from obia.rules.methods.odds import part
from obia.training.fitting.examples import Examples

#: The chance given to a label's being wrong, so that no example can outweigh the rest.
_WRONG_LABEL = 0.01
_FIRST_WEIGHT = 0.4
#: How hard a limit (in spreads), the logarithm of a spread and a prior are held, beside a weight.
_HOLD_LIMIT, _HOLD_SPREAD, _HOLD_PRIOR = 1.0, 4.0, 0.05
_DIGITS = 3


def prior_of(table: Rule) -> str | None:
    """The name of the parameter that holds its prior, if it has one."""
    name = "".join(table.method[1:])[1:]
    return name if name in table.parameters else None


def log_odds(tables: Sequence[Rule], examples: Examples) -> Floats:
    """As (class, example): what the rules would make of them."""
    return examples.offsets + np.array(
        [
            sum(part(test, examples.of(table, test), table.parameters) for test in table.soft_tests)
            + sum(table.number(word, table.parameters) for word in table.method[1:])
            for table in tables
        ]
    )


def afresh(tables: Sequence[Rule], examples: Examples) -> list[Rule]:
    """The same tests with none of their numbers: each limit lets in most of its class."""
    result = []
    for label, table in enumerate(tables):
        numbers = dict.fromkeys(filter(None, [prior_of(table)]), 0.0)
        for test in table.soft_tests:
            numbers[test.parameter("weight")] = _FIRST_WEIGHT
            values = examples.of(table, test)
            known = np.isfinite(values)
            own = known & examples.surely(label)
            if test.side and own.any():
                low, high = _most_of(values[own], examples.weights[own])
                least, most = _most_of(values[known], examples.weights[known])
                numbers[test.parameter("limit")] = low if test.side == ">" else high
                numbers[test.parameter("spread")] = (high - low) / 2 + 0.15 * (most - least) or 1.0
        result.append(replace(table, parameters={**table.parameters, **numbers}))
    return result


def fit(tables: Sequence[Rule], examples: Examples, hold: float) -> list[Rule]:
    """The tables with new numbers. ``hold`` is the cost of a squared change in a weight."""
    tests = [(k, table, test) for k, table in enumerate(tables) for test in table.soft_tests]
    count = len(tests)
    member = np.eye(len(tables), dtype=np.float32)[[k for k, _, _ in tests]].T
    soft = np.array([bool(test.side) for _, _, test in tests])
    limit, spread, weight = (
        np.array([rule.parameters.get(test.parameter(name), other) for _, rule, test in tests])
        for name, other in (("limit", 0.0), ("spread", 1.0), ("weight", 0.0))
    )
    sign = np.array([test.sign for _, _, test in tests])
    prior = np.array([sum(t.number(word, t.parameters) for word in t.method[1:]) for t in tables])
    values = np.array([examples.of(table, test) for _, table, test in tests])
    known = np.isfinite(values).astype(np.float32)
    scaled = np.nan_to_num((values - limit[:, None]) * (sign / spread)[:, None]).astype(np.float32)
    shares = (examples.weights / examples.weights.sum()).astype(np.float32)
    right, plain = examples.right.astype(np.float32), np.flatnonzero(~soft)

    # The unknowns: the weights, the shift of each limit, the growth of each spread, the priors.
    start = np.concatenate([weight, np.zeros(2 * count), prior])
    holds = hold * np.repeat(
        [1, _HOLD_LIMIT, _HOLD_SPREAD, _HOLD_PRIOR], [count] * 3 + [len(prior)]
    )

    def cost(unknowns: Floats) -> tuple[float, Floats]:
        weights, shifts, growths = unknowns[: 3 * count].astype(np.float32).reshape(3, count, 1)
        lead = (scaled - shifts) * np.exp(-growths)
        held = np.tanh(lead) * known
        slope = known - held * held
        held[plain], slope[plain] = scaled[plain], 0
        odds = (member * weights.T) @ held + unknowns[3 * count :, None].astype(np.float32)
        odds += examples.offsets
        chances = np.exp(np.maximum(odds - odds.max(axis=0), -30))
        chances /= chances.sum(axis=0)
        good = (chances * right).sum(axis=0)
        by_odds = shares * chances * (good - right) / (good + _WRONG_LABEL)
        by_test = member.T @ by_odds
        slope *= by_test
        gradient = [
            np.einsum("ij,ij->i", by_test, held),
            -slope.sum(axis=1) * (weights * np.exp(-growths))[:, 0],
            -np.einsum("ij,ij->i", slope, lead) * weights[:, 0],
            by_odds.sum(axis=1),
        ]
        change = unknowns - start
        loss = holds @ change**2 - shares @ np.log(good + _WRONG_LABEL).astype(float)
        return float(loss), np.concatenate(gradient) + 2 * holds * change

    bounds = [(0, None) if w >= 0 else (None, 0) for w in weight] + [(None, None)] * 2 * count
    bounds += [(None, None) if prior_of(t) else (p, p) for t, p in zip(tables, prior, strict=True)]
    with threadpool_limits(1):
        found = minimize(cost, start, jac=True, method="L-BFGS-B", bounds=bounds, tol=1e-7).x
    weights, shifts, growths = found[: 3 * count].reshape(3, count)
    parts = {
        "weight": weights.round(2),
        "limit": limit + sign * shifts * spread,
        "spread": spread * np.exp(growths),
    }
    numbers = [dict(table.parameters) for table in tables]
    for at, (k, _, test) in enumerate(tests):
        numbers[k] |= {test.parameter(name): _rounded(parts[name][at]) for name in test.parts}
    for own, table, value in zip(numbers, tables, found[3 * count :], strict=True):
        own |= dict.fromkeys(filter(None, [prior_of(table)]), round(float(value), 2))
    return [replace(table, parameters=own) for table, own in zip(tables, numbers, strict=True)]


def _most_of(values: Floats, weights: Floats) -> tuple[float, float]:
    return quantile(values, weights, 0.15), quantile(values, weights, 0.85)


def _rounded(value: float) -> float:
    return float(f"{value:.{_DIGITS}g}") + 0.0
