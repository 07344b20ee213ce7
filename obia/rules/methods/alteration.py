"""How far the two spectra of each region are from those of ground that did not change."""

from collections.abc import Callable

import numpy as np

from graphstore.graph import Graph
from obia.grid import Floats
from obia.measures.groups import bands_of
from obia.model.change import BEFORE
from obia.reading.pairs.mad import fit_unchanged


def alteration(graph: Graph, weights: Floats) -> Floats:
    """Each match's distance over that of ordinary ground, to which it counts by its weight."""
    bands = bands_of(graph)
    names = [*(BEFORE + band for band in bands), *bands]
    if not {*names} <= {*graph.schema("Region").names}:
        raise ValueError("it compares two dates, and this project has one")
    matched = ~np.isnan(weights)
    if not (weights > 0).any():
        weights = matched.astype(float)
    if not matched.any():
        return np.full(len(weights), np.nan)
    both = np.array([graph.column("Region", name).to_numpy() for name in names])
    fit = fit_unchanged(both[:, weights > 0], weights[weights > 0])
    # Rounded, so that the last bits of a sum decide nothing.
    return np.where(matched, fit.score(both).round(6), np.nan)


#: Each takes the graph, and one value a region (NaN where the rule returned none).
METHODS: dict[str, Callable[..., Floats]] = {"alteration": alteration}
