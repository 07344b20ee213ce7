"""Cut one block into pieces: regions, or the parts of regions that lie in the block."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from obia._native.merging import RegionGraph
from obia._native.pixels import components, first_pixels
from obia.grid import Window
from obia.segmentation.caches import Cache
from obia.segmentation.guides import GIVEN, Guide, Marks, barred_sides
from obia.segmentation.images import Pixels, Readable, as_mask, block_name, links_where, read_blocks
from obia.segmentation.methods import Method

#: How far a block looks past its sides, so that it sees the regions there as its neighbour does.
HALO = 8


class Pieces(NamedTuple):
    """The pieces of a block, numbered in the order of their first pixels."""

    #: The tables of their :class:`RegionGraph`.
    means: NDArray[np.float32]
    nodes: NDArray[Any]
    edges: NDArray[Any]
    #: Where each piece starts, as ``row * width + column`` in the whole image.
    starts: NDArray[np.int64]
    #: The piece at each pixel of the top, bottom, left and right sides, end to end; -1 if none.
    rim: NDArray[np.int32]
    #: For those pixels, whether the region went on across the side.
    goes_on: NDArray[np.bool_]
    #: And their marks, from a guide.
    marks: Marks


def pieces_name(block: Window) -> str:
    return f"pieces-{block_name(block)}"


def labels_name(block: Window) -> str:
    return f"labels-{block_name(block)}"


def is_cut(cache: Cache, block: Window) -> bool:
    return cache.has(pieces_name(block)) and cache.has(labels_name(block))


def cut_tile(
    image: Readable,
    guide: Guide,
    method: Method,
    min_size: int,
    cache: Cache,
    blocks: Sequence[Window],
) -> None:
    """Cut these blocks and cache their pieces and labels (the piece plus 1; 0 for nodata)."""
    for block, padded, pixels in read_blocks(image, blocks, HALO):
        marks = guide.read_marks(image.grid, padded)
        regions = _regions(pixels, marks, padded, method, min_size)
        labels, pieces = _crop(regions, pixels, marks, padded, block, image.grid.width)
        compact = (labels + 1).astype(np.min_scalar_type(len(pieces.nodes)))
        cache.put(labels_name(block), {"labels": compact})
        cache.put(pieces_name(block), pieces._asdict())


def count_regions(pixels: Pixels, window: Window, method: Method, min_size: int) -> int:
    """How many regions a window would have as an image of its own."""
    graph, _ = _started(pixels, None, window, method)
    method.finish(graph)
    graph.absorb(min_size)
    return len(graph)


def _started(
    pixels: Pixels, marks: Marks | None, window: Window, method: Method
) -> tuple[RegionGraph, NDArray[np.int32]]:
    """The graph after the method's first steps, and each pixel's original node."""
    values, valid = pixels
    links = method.link(pixels, window)
    if marks is None:
        groups = components(links, as_mask(valid))
        graph = RegionGraph.of_labels(values, groups, window.row, window.col)
    else:
        graph, groups = _guided(pixels, links.view(bool), marks, window)
    method.start(graph)
    return graph, groups


def _guided(
    pixels: Pixels, links: NDArray[np.bool_], marks: Marks, window: Window
) -> tuple[RegionGraph, NDArray[np.int32]]:
    """Links could lead round the end of a line, so pixels beside one are joined on the graph."""
    (values, valid), barred = pixels, barred_sides(marks)
    links = (links | links_where(np.logical_and, marks & GIVEN, valid).view(bool)) & ~barred
    beside = barred[0] | barred[1] | np.roll(barred[0], -1, 1) | np.roll(barred[1], -1, 0)
    clear = links_where(np.logical_and, ~beside, valid) & links
    groups = components(clear, as_mask(valid))
    graph = _graph(values, groups, marks, window)
    linked = np.empty(len(graph), np.int32)
    linked[groups[valid]] = components(as_mask(links), as_mask(valid))[valid]
    graph.join(linked)
    return graph, groups


def _graph(
    values: NDArray[np.float32], labels: NDArray[np.int32], marks: Marks | None, window: Window
) -> RegionGraph:
    graph = RegionGraph.of_labels(values, labels, window.row, window.col)
    if marks is not None:
        sides, rows, cols = np.nonzero(barred_sides(marks))
        graph.bar(labels[rows, cols], labels[rows - sides, cols - 1 + sides])
    return graph


def _regions(
    pixels: Pixels, marks: Marks | None, window: Window, method: Method, min_size: int
) -> NDArray[np.int32]:
    graph, groups = _started(pixels, marks, window, method)
    if min_size > 1:
        graph.absorb(min(min_size, HALO))  # Larger sizes are met later, on whole regions.
    return np.append(graph.membership(), np.int32(-1)).take(groups)


def _crop(
    regions: NDArray[np.int32],
    pixels: Pixels,
    marks: Marks | None,
    padded: Window,
    block: Window,
    width: int,
) -> tuple[NDArray[np.int32], Pieces]:
    """Drop the halo. A region that only the halo held together falls into several pieces."""
    rows, cols = block.within(padded)
    values, valid = pixels[0][:, rows, cols], pixels[1][rows, cols]
    labels = components(links_where(np.equal, regions[rows, cols], valid), as_mask(valid))
    marks = None if marks is None else marks[rows, cols]
    graph = _graph(values, labels, marks, block)

    first = first_pixels(labels, len(graph))
    starts = (block.row + first // block.width) * width + block.col + first % block.width
    framed = np.pad(regions, 1, constant_values=-1)
    framed = framed[rows.start : rows.stop + 2, cols.start : cols.stop + 2]
    outside = np.concatenate([framed[0, 1:-1], framed[-1, 1:-1], framed[1:-1, 0], framed[1:-1, -1]])
    goes_on = _rim(regions[rows, cols]) == outside
    marked = np.zeros(len(goes_on), np.uint8) if marks is None else _rim(marks)
    return labels, Pieces(*graph.tables(), starts, _rim(labels), goes_on, marked)


def _rim(labels: NDArray[Any]) -> NDArray[Any]:
    return np.concatenate([labels[0], labels[-1], labels[:, 0], labels[:, -1]])


def sides(block: Window) -> tuple[slice, slice, slice, slice]:
    """Where the top, bottom, left and right sides lie in :attr:`Pieces.rim`."""
    w, h = block.width, block.height
    return slice(0, w), slice(w, 2 * w), slice(2 * w, 2 * w + h), slice(2 * w + h, 2 * (w + h))
