"""Why every region has its class, all at once, for a page that has no engine to ask."""

from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from graphstore.cypher import tree
from graphstore.errors import CypherError
from graphstore.graph import Graph
from obia.model.membership import Ids
from obia.rules.explaining.checking import Checks
from obia.rules.explaining.explainer import Explainer
from obia.rules.explaining.explanation import MOST_AGAINST, MOST_FOR, Check
from obia.rules.language.rule import Rule
from obia.rules.matches import Floats
from obia.rules.methods.odds import part


class Reasons(NamedTuple):
    #: A region's own are in the order in which they are read out.
    checks: list[Checks]
    #: For each region, its class's lead in log odds; NaN unless evidence was weighed.
    lead: Floats


class _Weights(NamedTuple):
    """A rule's soft tests, and for each region its log odds: NaN where it returned no row."""

    tests: list[Checks]
    total: Floats


def reasons_for(explainer: Explainer, graph: Graph, scheme: str, regions: Ids) -> Reasons:
    """As ``explain`` gives them: the deciding rule's conditions and cues, or its weightiest tests.

    ``regions`` are ids, in ascending order.
    """
    table = graph.table("Region", [f"{scheme}_rule", f"{scheme}_runner_up"]).take(regions - 1)
    names, seconds = (one.combine_chunks().dictionary_encode("encode") for one in table.columns)
    codes = names.indices.to_numpy() * len(seconds.dictionary) + seconds.indices.to_numpy()
    found = Reasons([], np.full(len(regions), np.nan))
    weights = cache(lambda rule: _weights(explainer, rule, explainer.tables, regions))
    decided: dict[Rule, list[Ids]] = {}
    contests: list[tuple[Rule, str, Ids]] = []
    for first in np.sort(np.unique(codes, return_index=True)[1]):
        if rule := explainer.ran.get(names[first].as_py()):
            rows = np.flatnonzero(codes == codes[first])
            decided.setdefault(rule, []).append(regions[rows])
            contests += [(rule, seconds[first].as_py(), rows)] * rule.weighs_odds

    def conditions() -> list[Checks]:
        own = ((rule, np.sort(np.concatenate(parts))) for rule, parts in decided.items())
        return [one for rule, ids in own for one in _conditions(explainer, graph, rule, ids)]

    with ThreadPoolExecutor(1) as beside:
        first_checks = beside.submit(conditions)
        for rule, runner_up, rows in contests:
            rivals = [one for one in explainer.rivals(rule, runner_up) if one.weighs_odds]
            with suppress(CypherError):
                found.checks.extend(
                    _weightiest(weights(rule), [*map(weights, rivals)], rows, found.lead)
                )
        found.checks[:0] = first_checks.result()
    return found


def _conditions(explainer: Explainer, graph: Graph, rule: Rule, ids: Ids) -> Iterator[Checks]:
    """The rule's own, and under each cue of it that is true, the cue's."""
    yield from explainer.checker(rule).of_nodes(ids)
    for cue in () if rule.weighs_odds else explainer.makers(rule):
        if cue.kind == "cue" and cue.target in graph.schema("Region").names:
            true = ids[pc.fill_null(graph.column("Region", cue.target), False).to_numpy()[ids - 1]]
            if len(true):
                heading, none = Check(cue.target, reason=cue.purpose), np.full(len(true), np.nan)
                yield Checks(heading, true, np.ones(len(true)), none, none)
                for one in explainer.checker(cue).of_nodes(true):
                    yield one._replace(depth=one.depth + 1)


def _weights(explainer: Explainer, rule: Rule, tables: Mapping[str, Rule], ids: Ids) -> _Weights:
    """A test that is the sum of one of ``tables`` is taken apart."""
    numbers, columns = rule.parameters, explainer.checker(rule).all_columns()
    returned, size = columns["id"].to_numpy(), len(ids)
    place_of = np.full(max(returned.max(initial=0), ids.max(initial=0)) + 1, -1)
    place_of[ids] = np.arange(size)
    places = place_of[returned]
    tests = [test for test in rule.soft_tests if test.column in columns.column_names]
    values = {t: columns[t.column].cast(pa.float64(), safe=False).to_numpy() for t in tests}
    parts = {test: part(test, values[test], numbers) for test in tests}
    sums, order = sum(parts.values(), np.zeros(len(columns))), np.flatnonzero(places >= 0)
    if np.bincount(places[order]).max(initial=0) > 1:
        # Of a region's rows the best counts, and so is written last.
        order = order[np.argsort(sums[order], kind="stable")]
    places = places[order]
    is_in_order = len(columns) == size and np.array_equal(place_of[returned], np.arange(size))

    def by_id(rows: Floats, otherwise: float = np.nan) -> Floats:
        if is_in_order:
            return rows
        spread = np.full(size, otherwise)
        spread[places] = rows[order]
        return spread

    none = np.full(size, np.nan)
    known = (word for word in rule.method[1:] if not word.startswith("$") or word[1:] in numbers)
    found = _Weights([], by_id(sums) + sum(rule.number(word, numbers) for word in known))
    for test in tests:
        value, node = by_id(values[test]), rule.query.returned[test.column].node
        table = tables.get(node.name) if isinstance(node, tree.Property) else None
        if table and not test.side:
            others = {name: one for name, one in tables.items() if one is not table}
            scale = test.number("weight", numbers) * ~np.isnan(value)
            for one in _weights(explainer, table, others, ids).tests:
                assert one.part is not None
                check = one.check._replace(of_class=rule.target)
                found.tests.append(one._replace(check=check, part=scale * one.part))
            continue
        setting = test.parameter(test.parts[0])
        check = Check(test.column, name=test.name, reason=test.reason, unit=test.unit)
        check, held = check._replace(setting=setting, of_class=rule.target), none
        added = by_id(parts[test], 0.0)
        if test.side:
            limit = test.number("limit", numbers)
            check = check._replace(
                condition=f"{test.column} {test.side} {limit:g}", threshold=limit
            )
            held = np.where(np.isnan(value), np.nan, test.sign * (value - limit) > 0)
        elif pa.types.is_boolean(columns[test.column].type):
            held, value = value, none
        found.tests.append(Checks(check, ids, held, value, none, added))
    return found


def _weightiest(own: _Weights, rivals: list[_Weights], rows: Ids, lead: Floats) -> Iterator[Checks]:
    """For and against the class, beside the likeliest of its rivals. It fills in ``lead``."""
    totals = np.array([np.full(len(rows), -np.inf), *(rival.total[rows] for rival in rivals)])
    chosen = np.nan_to_num(totals, nan=-np.inf, neginf=-np.inf).argmax(axis=0)
    for place, rival in enumerate([_Weights([], np.zeros(len(lead))), *rivals]):
        at = rows[(chosen == place) & ~np.isnan(own.total[rows])]
        lead[at] = own.total[at] - rival.total[at]
        tests = [*own.tests, *rival.tests]
        if not (len(at) and tests):
            continue
        parts = np.array([test.part[at] for test in tests if test.part is not None])
        parts[len(own.tests) :] *= -1
        shown = np.zeros(parts.shape, bool)
        for sign, most in (1, MOST_FOR), (-1, MOST_AGAINST):
            left = np.ascontiguousarray(sign * parts.T)
            for _ in range(most):
                best = np.arange(len(at)), left.argmax(axis=1)
                shown.T[best] |= left[best] > 0
                left[best] = 0
        for test, added, is_shown in zip(tests, parts, shown, strict=True):
            if len(some := at[is_shown]):
                picked = test.ids[some], test.held[some], test.value[some], test.threshold[some]
                yield Checks(test.check, *picked, part=added[is_shown])
