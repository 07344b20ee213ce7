"""How good a segmentation is: by its own statistics, or against reference outlines."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from obia.measures.coverage import Overlaps


def variance_and_moran(
    regions: pa.Table, touches: pa.Table, bands: Sequence[str]
) -> tuple[float, float]:
    """The share of the image's variance that is within regions, and Moran's I of their means.

    Both are means over the bands that vary (Espindola and others, 2006). Regions that touch are
    neighbours. Where no two do, or all have one mean, I is taken as 1, the worst.
    """
    pixels = regions["pixels"].to_numpy()
    a, b = (touches[end].to_numpy() - 1 for end in ("source", "target"))
    found = []
    for band in bands:
        means = regions[band].to_numpy()
        within = np.average(regions[f"{band}_sd"].to_numpy() ** 2, weights=pixels)
        between = np.average((means - np.average(means, weights=pixels)) ** 2, weights=pixels)
        z = means - means.mean()
        moran = np.mean(z[a] * z[b]) / np.mean(z**2) if len(a) and np.ptp(means) else 1.0
        if within or np.ptp(means):
            found.append((within / (within + between), moran))
    variance, moran = np.mean(found or [(0.0, 1.0)], axis=0).tolist()
    return variance, moran


def global_scores(variances: Sequence[float], morans: Sequence[float]) -> list[float]:
    """The sum of the two, each from 0 at its least among these to 1 at its most."""
    both = np.array([variances, morans])
    spans = np.ptp(both, axis=1, keepdims=True)
    return ((both - both.min(axis=1, keepdims=True)) / np.where(spans, spans, 1)).sum(0).tolist()


def against_outlines(found: Overlaps, regions: pa.Table) -> tuple[float, float, float]:
    """Over-segmentation, under-segmentation and their distance D (Clinton and others, 2010).

    Each outline is compared with the region that holds most of it, and all count alike.
    """
    known = (found.regions > 0) & (found.area_m2 > 0)
    rows, ids, shared = found.rows[known], found.regions[known], found.area_m2[known]
    order = np.lexsort((-shared, rows))
    best = order[np.flatnonzero(np.diff(rows[order], prepend=-1))]
    over = 1 - shared[best] / np.bincount(rows, shared)[rows[best]]
    under = np.maximum(1 - shared[best] / regions["area_m2"].to_numpy()[ids[best] - 1], 0)
    return float(over.mean()), float(under.mean()), float(np.sqrt((over**2 + under**2) / 2).mean())
