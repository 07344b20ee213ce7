"""Keeping dead, hot and noisy pixels out of the estimates that hold for a whole scene."""

import numpy as np

from obia.masks import Mask

#: What sensors and formats store for a saturated pixel.
TOPS = (32767, 65535)
_LEAST_PIXELS = 400
_TAIL, _PILE = 0.001, 0.0003


def find_strays(values: np.ndarray, valid: Mask, *, hazy: bool) -> Mask:
    """The pixels of a (band, row, column) sample that lie far outside the ground's values.

    A pond or a bright roof is as rare as a stray pixel, but has neighbours like it, which a median
    filter keeps. ``hazy`` says that the first band is of short waves, where nothing is much darker
    than the rest: there a whole cluster can be told too.
    """
    strays = np.zeros(valid.shape, bool)
    if valid.sum() < _LEAST_PIXELS or is_clipped(values[:, valid]):
        return strays
    for at, band in enumerate(values):
        kept = band[valid]
        least, quarter, middle, most = np.quantile(
            kept[:: len(kept) // 50_000 + 1], [0.01, 0.25, 0.5, 0.99]
        )
        plane = np.where(valid, band, middle).astype(np.float32)
        floor = np.quantile(_median(plane)[valid], 0.002)
        limit = floor - max(0.3 * abs(floor), 0.1 * (middle - floor))
        if hazy and at == 0:
            limit = max(limit, min(least - 3 * (quarter - least), 0.5 * least))
        if len(dark := np.sort(kept[kept < limit]).astype(float)) < _TAIL * len(kept):
            # So few can be the tail of the ground's own values, as far as that runs unbroken.
            tail = np.append(dark, [limit])
            gaps = np.flatnonzero(np.diff(tail) > max(0.25 * abs(floor), 0.1 * (middle - floor)))
            limit = tail[gaps[-1] :][:2].mean() if len(gaps) else -np.inf
        strays |= (plane < limit) | (plane > max(4 * most, most + 4 * (most - least)))
        if most >= TOPS[0] and not np.any((kept > 0.6 * most) & (kept < most)):
            strays |= np.isin(plane, TOPS)
    strays &= valid
    return strays if strays.sum() < 0.5 * valid.sum() else np.zeros_like(strays)


def is_clipped(pixels: np.ndarray) -> bool:
    """Whether (band, n) values gather at both ends of 8 bits in every band, as after a stretch.

    Strays may do so too, but no tail of the ground's values leads down to them.
    """
    if not pixels.size or not 250 <= pixels.max() <= 255:
        return False
    for band in pixels:
        least, most = band.min(), band.max()
        if least > 2 or most < 250 or min(np.mean(band == least), np.mean(band == most)) < _PILE:
            return False
        steps = np.diff(np.unique(band)[:8].astype(float))
        if len(steps) < 7 or steps[0] > max(10, 2 * np.median(steps)):
            return False
    return True


def _median(plane: np.ndarray) -> np.ndarray:
    """The median of three along the rows, then along the columns: quick, and it removes lines."""
    for _ in range(2):
        padded = np.pad(plane, ((1, 1), (0, 0)), "reflect" if len(plane) > 1 else "edge")
        low, high = np.minimum(padded[:-2], padded[2:]), np.maximum(padded[:-2], padded[2:])
        plane = np.clip(plane, low, high).T
    return plane
