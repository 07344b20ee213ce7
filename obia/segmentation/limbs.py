"""Cut long regions where their shape, or the ground beside them, says that one thing ends.

Colour alone joins a town to a road of the same paving, the road to its bridge, and a lake to its
stream. So a thin limb is cut off a body, and a limb is cut where its flanks change sharply. A
line on even ground stays whole, however it winds.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from obia._native import limbs, linking, pixels
from obia._native.merging import EDGE, NODE, RegionGraph
from obia.grid import Window
from obia.labels import Labels
from obia.segmentation.caches import Cache
from obia.segmentation.guides import GIVEN, Guide
from obia.segmentation.images import as_mask, block_name, links_where
from obia.segmentation.settings import Settings
from obia.segmentation.stitching import Stitched

#: Only a region that spans this many pixels is looked at.
LONG = 32
# Fewer pixels of limb are a ragged edge.
_LEAST_LIMB = 6
# A sharp change of flanks, as a multiple of the scale: water to grass is about twice this.
_SHARP = 2.0
_LEAST_PART = 2


class _Cells(NamedTuple):
    """Connected pixels of one long region that are of one kind, and the edges between them."""

    region: Labels
    kind: NDArray[np.uint64]
    size: NDArray[np.float32]
    in_body: NDArray[np.bool_]
    edges: NDArray[Any]


@dataclass
class Parts:
    """The regions after cutting, numbered as :meth:`strips` comes to them."""

    cache: Cache
    regions: Stitched
    #: For each strip, the label of each of its cells. A part's label follows those of the regions.
    tables: list[Labels]
    #: The region that each label lies in, and the id that it was given.
    sources: Labels
    ids: Labels
    count: int = 0

    def strips(self) -> Iterator[tuple[Window, Labels]]:
        """The ids, in whole rows from the top."""
        for (window, labels), table in zip(
            self.regions.strips(self.cache), self.tables, strict=True
        ):
            found = self.cache.get(_name(window))
            labels.reshape(-1)[np.unpackbits(found["long"], count=labels.size).view(bool)] = (
                table.take(found["cells"])
            )
            self.count = limbs.renumber(labels, self.ids, self.count)
            yield window, labels

    def zones(self) -> tuple[Labels, ...]:
        """For each level, the zone of each id; known once all strips have been given."""
        region = np.zeros(self.count + 1, np.uint32)
        region[self.ids[self.ids > 0]] = self.sources[self.ids > 0]
        return tuple(zone[region] for zone in self.regions.zones)


def cut_limbs(cache: Cache, regions: Stitched, settings: Settings, guide: Guide) -> Parts:
    """Only merged regions are cut: growing knows no shape, and given segments stay as given."""
    long = _long_regions(cache, regions, guide) & (settings.method == "merge")
    cells, offsets = _find_cells(cache, regions, long)
    part = _join_cells(cells, regions.means, settings)
    sources = np.arange(regions.count + 1 + part.max(initial=-1) + 1, dtype=np.uint32)
    labels = (regions.count + 1 + part).astype(np.uint32)
    sources[labels] = cells.region
    return Parts(cache, regions, np.split(labels, offsets), sources, np.zeros_like(sources))


def _name(strip: Window) -> str:
    return f"cells-{block_name(strip)}"


def _long_regions(cache: Cache, regions: Stitched, guide: Guide) -> NDArray[np.bool_]:
    """But for the given segments."""
    boxes = np.tile(np.array([2**30, 0, 2**30, 0], np.int32), (regions.count + 1, 1))
    free = np.arange(regions.count + 1) > 0
    for window, labels in regions.strips(cache):
        limbs.widen_boxes(labels, window.row, boxes)
        if (marks := guide.read_marks(regions.grid, window)) is not None:
            free[labels[marks & GIVEN > 0]] = False
    return free & ((boxes[:, 1::2] - boxes[:, ::2]).max(axis=1) + 1 >= LONG)


def _with_margins(
    strips: Iterator[tuple[Window, Labels]],
) -> Iterator[tuple[Window, Labels, slice]]:
    """Each strip with the rows within reach above and below it, and which rows are its own."""
    window, own = next(strips)
    above = own[:0]
    for coming, below in strips:
        yield (
            window,
            np.vstack([above, own, below[: limbs.REACH]]),
            slice(len(above), len(above) + len(own)),
        )
        window, above, own = coming, own[-limbs.REACH :], below
    yield window, np.vstack([above, own]), slice(len(above), None)


def _find_cells(
    cache: Cache, regions: Stitched, long: NDArray[np.bool_]
) -> tuple[_Cells, list[int]]:
    """All cells, and the first of each strip but the first. Their pixels go in the cache."""
    found, offsets, last_row = [], [0], np.full(regions.grid.width, -1)
    for window, labels, own in _with_margins(regions.strips(cache)):
        chosen = long.take(labels)
        kind, body = (image[own] for image in limbs.kinds(labels, chosen))
        labels, chosen = labels[own], chosen[own]
        links = links_where(np.equal, labels, chosen) & links_where(np.equal, kind, chosen)
        cell = pixels.components(links, as_mask(chosen))
        listed = cell[chosen]
        compact = listed.astype(np.min_scalar_type(listed.max(initial=0)))
        cache.put(_name(window), {"long": np.packbits(chosen), "cells": compact})

        means, nodes, edges = RegionGraph.of_labels(body[None].astype("f4"), cell, 0, 0).tables()
        first = pixels.first_pixels(cell, len(nodes))
        at, offset = np.divmod(first, window.width), offsets[-1]
        edges["low"] += offset
        edges["high"] += offset
        meet = (last_row >= 0) & (cell[0] >= 0)
        seam = np.ones(meet.sum(), EDGE)
        seam["low"], seam["high"] = last_row[meet], cell[0, meet] + offset
        last_row = np.where(chosen[-1], cell[-1] + offset, -1)
        found.append((labels[at], kind[at], nodes["size"], means[:, 0] > 0, np.append(edges, seam)))
        offsets.append(offset + len(nodes))
    return _Cells(*map(np.concatenate, zip(*found, strict=True))), offsets[1:-1]


def _join_cells(cells: _Cells, means: NDArray[np.float32], settings: Settings) -> NDArray[np.int32]:
    """The part of each cell."""
    edges = cells.edges[cells.region[cells.edges["low"]] == cells.region[cells.edges["high"]]]
    a, b = edges["low"], edges["high"]

    def grouped(kept: NDArray[np.bool_]) -> NDArray[np.int32]:
        return linking.components(len(cells.size), a[kept], b[kept])

    def total(group: NDArray[np.int32], values: NDArray[Any]) -> NDArray[np.float64]:
        return np.bincount(group, values).astype(float)[group]

    wide, limb = cells.kind == limbs.WIDE_PART, cells.kind < limbs.FRINGE
    body = wide & (total(grouped(wide[a] & wide[b]), cells.in_body) > 0)
    kept = body[a] == body[b]
    is_ragged = ~body & (total(grouped(kept), cells.size * limb) < _LEAST_LIMB)
    kept |= is_ragged[a] | is_ragged[b]
    along = limb[a] & limb[b] & ~is_ragged[a]
    step = _flank(cells.kind[a[along]], means) - _flank(cells.kind[b[along]], means)
    kept[along] = ~(np.linalg.norm(step, axis=1) > _SHARP * settings.scale)

    nodes = np.zeros(len(cells.size), NODE)
    nodes["size"] = cells.size
    graph = RegionGraph.of_tables(np.zeros((len(nodes), 1), np.float32), nodes, edges)
    graph.join(grouped(kept))
    graph.absorb(max(settings.least_pixels, _LEAST_PART))
    return graph.membership()


def _flank(kind: NDArray[np.uint64], means: NDArray[np.float32]) -> NDArray[np.float32]:
    """Band by band the brighter of two flanks, which darkens only when both do. Nodata is NaN."""
    return np.fmax(means[kind >> 32], means[kind & 0xFFFFFFFF])
