"""Join the pieces of all blocks into regions, and regions into zones."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from obia._native.linking import components
from obia._native.merging import BARRED, EDGE, NODE, RegionGraph, words
from obia.grid import Grid, Window
from obia.labels import Labels
from obia.segmentation.blocks import Pieces, labels_name, pieces_name, sides
from obia.segmentation.caches import Cache
from obia.segmentation.guides import GIVEN, NORTH, WEST
from obia.segmentation.images import BLOCK
from obia.segmentation.methods import Merging, Method
from obia.segmentation.settings import Settings

#: Each level of zones has this many times the scale of the one below.
LEVEL_STEP = 3.0


@dataclass(frozen=True)
class Stitched:
    """Regions, numbered from 1 in the order of their first pixels, row by row."""

    grid: Grid
    count: int
    #: For each block, the region of each of its labels.
    tables: dict[Window, Labels]
    #: Each region's mean contrast in each band; NaN for region 0.
    means: NDArray[np.float32]
    #: For each level, the zone of each region. No two levels share a zone id.
    zones: tuple[Labels, ...]

    def strips(self, cache: Cache) -> Iterator[tuple[Window, Labels]]:
        """The labels of each row of blocks, from the top."""
        for row, blocks in groupby(self.tables, lambda block: block.row):
            parts = [self.tables[b].take(cache.get(labels_name(b))["labels"]) for b in blocks]
            yield Window(row, 0, len(parts[0]), self.grid.width), np.hstack(parts)


def stitch(cache: Cache, grid: Grid, method: Method, settings: Settings) -> Stitched:
    """Finish the segmentation of the blocks in the cache."""
    blocks = grid.tiles(BLOCK)
    graph, starts, offsets = _graph_of_pieces(cache, blocks, method)
    method.finish(graph)
    graph.absorb(settings.least_pixels)
    regions = _number(graph, starts)
    count, found = len(graph), graph.tables()[0]
    ids = np.empty(count, np.uint32)
    ids[graph.membership()] = regions
    means = np.full((count + 1, found.shape[1]), np.nan, np.float32)
    means[ids] = found

    zones, used = [], 0
    for level in range(1, settings.levels + 1):
        Merging(settings.scale * LEVEL_STEP**level, settings.shape).finish(graph)
        zone = np.zeros(count + 1, np.uint32)
        zone[regions] = _number(graph, starts) + used
        zones.append(zone)
        used += len(graph)

    tables = [np.insert(part, 0, 0) for part in np.split(regions, offsets[1:-1])]
    return Stitched(grid, count, dict(zip(blocks, tables, strict=True)), means, tuple(zones))


def _graph_of_pieces(
    cache: Cache, blocks: list[Window], method: Method
) -> tuple[RegionGraph, NDArray[np.int64], NDArray[np.int64]]:
    """The graph with cut regions rejoined, each piece's start, and each block's first piece."""
    pieces = [Pieces(**cache.get(pieces_name(block))) for block in blocks]
    offsets = np.cumsum([0, *(len(part.nodes) for part in pieces)])
    seams, agreed, tied = _seams(blocks, pieces, offsets)
    edges = np.concatenate([*(words(part.edges) for part in pieces), words(seams)]).view(EDGE)
    at = 0
    for part, offset in zip(pieces, offsets, strict=False):
        for end in ("low", "high"):
            edges[end][at : at + len(part.edges)] += offset
        at += len(part.edges)
    means = np.concatenate([part.means for part in pieces])
    nodes = np.concatenate([words(part.nodes) for part in pieces]).view(NODE)
    starts = np.concatenate([part.starts for part in pieces])
    del pieces, part

    groups = _rejoin(means, nodes, seams[agreed & ~tied], method)
    if tied.any():
        ends = seams["low"][tied], seams["high"][tied]
        groups[np.append(*ends)] = len(nodes) + components(len(nodes), *ends)[np.append(*ends)]
    graph = RegionGraph.of_tables(means, nodes, edges)
    graph.join(groups)
    return graph, starts, offsets


def _seams(
    blocks: list[Window], pieces: list[Pieces], offsets: NDArray[np.int64]
) -> tuple[NDArray[Any], NDArray[np.bool_], NDArray[np.bool_]]:
    """An edge for each pixel side between two blocks.

    With it, whether both saw a region cross the side, and whether a given segment crosses it.
    """
    index = {(block.row, block.col): i for i, block in enumerate(blocks)}
    edges, agreed, tied = [np.empty(0, EDGE)], [np.empty(0, bool)], [np.empty(0, bool)]
    for i, block in enumerate(blocks):
        below = index.get((block.row + block.height, block.col))
        beside = index.get((block.row, block.col + block.width))
        for j, side, mark in ((below, 1, NORTH), (beside, 3, WEST)):
            if j is None:
                continue
            mine, theirs = sides(block)[side], sides(blocks[j])[side - 1]
            low, high = pieces[i].rim[mine], pieces[j].rim[theirs]
            valid = (low >= 0) & (high >= 0)
            seam = np.ones(valid.sum(), EDGE)
            seam["low"], seam["high"] = low[valid] + offsets[i], high[valid] + offsets[j]
            marks = pieces[j].marks[theirs][valid]
            seam["border"][marks & mark > 0] = BARRED
            edges.append(seam)
            tied.append(marks & (mark | GIVEN) == GIVEN)
            agreed.append((pieces[i].goes_on[mine] & pieces[j].goes_on[theirs])[valid])
    return np.concatenate(edges), np.concatenate(agreed), np.concatenate(tied)


def _rejoin(
    means: NDArray[np.float32], nodes: NDArray[Any], edges: NDArray[Any], method: Method
) -> NDArray[np.int32]:
    """A group for each piece, shared by those that ``method`` joins along these edges."""
    cut, ends = np.unique(np.stack([edges["low"], edges["high"]]), return_inverse=True)
    edges["low"], edges["high"] = ends.reshape(2, -1)
    graph = RegionGraph.of_tables(means[cut], nodes[cut], edges)
    method.rejoin(graph)
    groups = np.arange(len(nodes), dtype=np.int32)
    groups[cut] = -1 - graph.membership()
    return groups


def _number(graph: RegionGraph, starts: NDArray[np.int64]) -> Labels:
    """The id of the node that each piece is now in."""
    member = graph.membership()
    first = np.full(len(graph), np.iinfo(np.int64).max)
    np.minimum.at(first, member, starts)
    ids = np.empty(len(graph), np.uint32)
    ids[np.argsort(first)] = np.arange(1, len(graph) + 1)
    return ids[member]
