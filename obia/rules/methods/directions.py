"""What lies in one direction from a region, as its shadow does."""

from collections.abc import Callable

import numpy as np

from obia.grid import Floats, Window
from obia.labels import Labels
from obia.rules.methods.extents import Layout
from obia.rules.methods.fields import Lattice

_LOOKS = 3
# Finer pixels are looked at on a lattice of about this side, and so are those of a far look.
_CELL_M, _MOST_CELLS = 0.6, 64


def toward(layout: Layout, values: Floats, degrees: float, metres: float) -> Floats:
    """The mean value of other regions, seen from each pixel at thirds of a distance.

    ``degrees`` are clockwise from the top of the image. Regions with no value are left out.
    """
    if not (np.isfinite(degrees) and 0 < metres < np.inf):
        raise ValueError("give a direction in degrees, and then a distance above 0 m")
    pixel_m = min(layout.spacing_m)
    cell_m = max(min(_CELL_M, metres / _LOOKS), metres / _MOST_CELLS)
    grid = layout.labels.grid
    step = int(np.clip(round(cell_m / pixel_m), 1, max(grid.height, grid.width)))
    lattice = layout.stepped(step)
    offsets = _offsets(lattice, degrees, metres)
    by_id = np.append([np.nan], values)
    reach = int(np.abs(offsets).max())

    def tile_sums(ids: Labels, window: Window, tile: Window) -> tuple[int, Floats]:
        own, padded = ids[tile.within(window)], np.pad(ids, reach)
        rows, cols = tile.within(window)
        first = int(own.min(initial=len(by_id), where=own > 0))
        sums = np.zeros((2, max(int(own.max()) + 1 - first, 0)))
        for down, across in offsets + reach:
            seen = padded[rows.start + down :, cols.start + across :][: tile.height, : tile.width]
            other = (seen != own) & (own > 0)
            found, places = by_id[seen[other]], own[other] - np.intp(first)
            known = ~np.isnan(found)
            sums += [
                np.bincount(places, x, sums.shape[1]) for x in (np.where(known, found, 0), known)
            ]
        return first, sums

    total = np.zeros((2, len(by_id)))
    for first, sums in layout.each_tile(lattice, reach, tile_sums):
        total[:, first : first + sums.shape[1]] += sums
    return (total[0] / np.where(total[1], total[1], np.nan))[1:]


def _offsets(lattice: Lattice, degrees: float, metres: float) -> np.ndarray:
    """In rows and columns. The nearest is at least the next cell."""
    angle = np.radians(degrees)
    way = np.array([-np.cos(angle), np.sin(angle)]) / lattice.spacing_m
    distances = np.maximum(metres * np.arange(1, _LOOKS + 1) / _LOOKS, 1 / np.abs(way).max())
    steps = np.rint(np.outer(distances, way))
    return np.unique(steps.clip(-2 * _MOST_CELLS, 2 * _MOST_CELLS).astype(np.intp), axis=0)


#: As those of ``fields``, but each takes the layout.
METHODS: dict[str, Callable[..., Floats]] = {"toward": toward}
