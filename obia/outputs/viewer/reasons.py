"""The reasons for regions' classes, packed for a page that has no engine to ask."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any

import msgspec
import numpy as np

from obia.model.membership import Ids
from obia.outputs.viewer.packing import pack_integers, pack_numbers
from obia.project import Snapshot
from obia.project.engines import open_for_queries
from obia.rules.explaining.explainer import Explainer
from obia.rules.explaining.reasons import Reasons, reasons_for
from obia.rules.language.rule import Rule

# A rule that takes longer is not worth running twice, and shows no tests.
_TIMEOUT_S = 30.0
_TOLD = ("condition", "name", "reason", "unit", "threshold", "of_class", "support", "oppose")


def pack_reasons(
    snapshot: Snapshot, rules: Sequence[Rule], schemes: Sequence[str], regions: Ids | None
) -> dict[str, Any]:
    """The rules of these schemes, and for any ``regions`` what their tests came to."""
    local = replace(snapshot, manifest=msgspec.structs.replace(snapshot.manifest, store=None))
    with closing(open_for_queries(local)) as engine:
        explainer = Explainer(local, partial(engine.query, timeout_s=_TIMEOUT_S), rules)
        tests = {
            scheme: _packed(reasons_for(explainer, snapshot.graph, scheme, regions), regions)
            for scheme in schemes
            if regions is not None
        }
    told = {
        rule.name: {
            "purpose": rule.purpose,
            "rivals": sorted({rival.target for rival in explainer.rivals(rule)}),
        }
        for rule in explainer.ran.values()
        if rule.scheme in schemes or rule.kind == "feature"
    }
    return {"rules": told, "tests": tests}


def _packed(reasons: Reasons, regions: Ids) -> dict[str, Any]:
    """Region by region: which ``tests`` it has, and for each whether it held and its numbers."""
    checks, tests = reasons.checks, dict[tuple[Any, ...], int]()
    keys = ((*(getattr(one.check, name) for name in _TOLD), one.depth) for one in checks)
    numbers = [tests.setdefault(key, len(tests)) for key in keys]
    rows = np.searchsorted(regions, np.concatenate([regions[:0], *(one.ids for one in checks)]))
    order = np.argsort(rows, kind="stable")

    def joined(name: str) -> Any:
        own = ((getattr(one, name), len(one.ids)) for one in checks)
        parts = (np.full(size, np.nan) if values is None else values for values, size in own)
        return np.concatenate([np.zeros(0), *parts])[order]

    return {
        "tests": [dict(zip((*_TOLD, "depth"), key, strict=True)) for key in tests],
        "sizes": pack_integers(np.bincount(rows, minlength=len(regions))),
        "which": pack_integers(np.repeat(numbers, [len(one.ids) for one in checks])[order]),
        "held": pack_integers(np.nan_to_num(joined("held"), nan=2)),
        "values": pack_numbers(joined("value")),
        "thresholds": pack_numbers(joined("threshold")),
        "parts": pack_numbers(joined("part").round(2)),
        "leads": pack_numbers(reasons.lead.round(2)),
    }
