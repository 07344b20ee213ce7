"""Stored values of one image's layers, read onto a window of a grid."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from rasterio.io import DatasetReader

from obia.errors import InputError
from obia.grid import Grid, Window
from obia.masks import Mask
from obia.model.packs import is_fine
from obia.reading.gdal import with_raster
from obia.reading.product import Address, Layer
from obia.reading.quality import pack_codes

# GDAL keeps what it has decoded until the file is closed; reopening bounds that.
_CHUNK_BYTES = 64 * 2**20
# No reflectance or count is this low; files use such values as marks without declaring them.
_LOWEST = -9999
_HIGHEST = 1e20

Indices = NDArray[np.int64]
_Planes = tuple[list[np.ndarray], list[Mask]]


class Stored(NamedTuple):
    """Pixels as the files hold them."""

    values: np.ndarray
    valid: Mask
    #: The quality band's codes.
    codes: NDArray[np.uint16] | None
    #: In a mosaic, the position of the part that each pixel is from.
    parts: NDArray[np.uint16] | None = None

    def cut(self, rows: slice, cols: slice) -> "Stored":
        return Stored._make(None if plane is None else plane[..., rows, cols] for plane in self)


@dataclass(frozen=True, eq=False)
class Part:
    """One image. Coarser layers are repeated, never interpolated, so every value was stored."""

    bands: tuple[Layer, ...]
    alphas: tuple[Layer, ...] = ()
    quality: tuple[Layer, ...] = ()
    #: One of ``quality.SCHEMES``, where there are quality layers.
    scheme: str | None = None

    @property
    def layers(self) -> tuple[Layer, ...]:
        return (*self.bands, *self.alphas, *self.quality)

    @cached_property
    def grid(self) -> Grid:
        """The finest of the layers' grids, once it is clear that all can be laid on it."""
        if not all(0 < abs(x.grid.transform.determinant) < np.inf for x in self.layers):
            raise InputError(
                "The image's transform gives its pixels no area. Georeference it again."
            )
        finest = min(self.layers, key=lambda layer: abs(layer.grid.transform.determinant))
        for layer in self.layers:
            if layer.grid != finest.grid and (fault := _misfit(layer.grid, finest.grid)):
                raise InputError(
                    f"The bands {title(finest)} and {title(layer)} {fault}. Give the bands of one "
                    "image, or warp them to one grid."
                )
        return finest.grid

    def read(self, window: Window, dtype: np.dtype) -> Stored:
        values = np.empty((len(self.bands), window.height, window.width), dtype)
        valid = np.ones(window[2:], bool)
        codes = np.zeros(window[2:], np.uint16) if self.scheme else None
        groups: dict[Address | int, list[Layer]] = {}
        for layer in self.layers:
            key = layer.source if isinstance(layer.source, Address) else id(layer.source)
            groups.setdefault(key, []).append(layer)
        for group in groups.values():
            for layer, plane, present in zip(group, *self._resample(group, window), strict=True):
                if layer in self.bands:
                    values[self.bands.index(layer)] = plane
                    valid &= (
                        present if self._is_photo else present & ~is_marked(plane, layer.nodata)
                    )
                elif layer in self.alphas:
                    valid &= present & (plane > 0)
                elif codes is not None and self.scheme:
                    codes |= pack_codes(plane, present, self.scheme, layer.index)
        if self._is_photo:
            valid &= (values != self.bands[0].nodata).any(axis=0)
        return Stored(values, valid, codes)

    @cached_property
    def _is_photo(self) -> bool:
        """Whether black or white marks a gap. One band alone reaches it in shadow or on a roof."""
        alike = {(x.dtype, x.nodata) for x in self.bands}
        is_colour = len(self.bands) in (3, 4) and len(alike) == 1
        return (
            is_colour
            and (self.bands[0].dtype, self.bands[0].nodata) in (("uint8", 0), ("uint8", 255))
            and is_fine(self.grid, has_nir=len(self.bands) == 4)
        )

    def _resample(self, layers: list[Layer], window: Window) -> _Planes:
        """The planes of one file under a window of the finest grid, and where each has pixels."""
        own = layers[0].grid
        if own == self.grid:
            return read_layers(layers, window)
        shift = self.grid.onto(own)
        rows, in_rows = _nearest(window.row, window.height, shift.e, shift.f, own.height)
        cols, in_cols = _nearest(window.col, window.width, shift.a, shift.c, own.width)
        top, left = int(rows.min()), int(cols.min())
        planes, masks = read_layers(
            layers, Window(top, left, int(rows.max()) + 1 - top, int(cols.max()) + 1 - left)
        )

        def spread(plane: np.ndarray) -> np.ndarray:
            return plane.take(cols - left, axis=1).take(rows - top, axis=0)

        covered = in_rows[:, None] & in_cols
        return [spread(plane) for plane in planes], [spread(mask) & covered for mask in masks]


def is_marked(plane: np.ndarray, nodata: float | None) -> Mask:
    """Where one band holds its nodata value, NaN or an impossible value."""
    if plane.dtype.kind == "f":
        marked = ~((plane > _LOWEST) & (plane < min(_HIGHEST, float(np.finfo(plane.dtype).max))))
        if nodata is not None and abs(nodata) < _HIGHEST:
            marked |= plane == plane.dtype.type(nodata)
        return marked
    # Early NumPy 2 crashes on comparing a strided array with a number that its type cannot hold.
    least, most = np.iinfo(plane.dtype).min, np.iinfo(plane.dtype).max
    marked = plane <= _LOWEST if least <= _LOWEST else np.zeros(plane.shape, bool)
    if nodata is not None and least <= nodata <= most and nodata == int(nodata):
        marked |= plane == int(nodata)
    return marked


def same_crs(one: Grid, other: Grid) -> bool:
    from rasterio.crs import CRS

    return one.crs == other.crs or bool(
        one.crs and other.crs and CRS.from_wkt(one.crs) == CRS.from_wkt(other.crs)
    )


def title(layer: Layer) -> str:
    return str(layer.source) if isinstance(layer.source, Address) else repr(layer.label)


def read_layers(layers: Sequence[Layer], window: Window) -> _Planes:
    """The planes of one file or array on its own grid, and where its mask leaves each."""
    first = layers[0]
    if not isinstance(first.source, Address):
        rows, cols = window.within(first.grid.whole)
        if isinstance(first.source, np.ndarray):
            parts = [first.source[layer.index - 1, rows, cols] for layer in layers]
        elif first.source.ndim == 2:
            parts = [_computed(first.source[rows, cols])]
        else:
            parts = list(_computed(first.source[[x.index - 1 for x in layers], rows, cols]))
        return [np.ma.getdata(part) for part in parts], [~np.ma.getmaskarray(x) for x in parts]
    planes = [np.empty(window[2:], layer.dtype) for layer in layers]
    masks = [np.ones(window[2:], bool) for _ in layers]

    def read_chunk(dataset: DatasetReader, row: int) -> int:
        high, wide = dataset.block_shapes[first.index - 1]
        row_bytes = (window.width + wide) * dataset.count * planes[0].itemsize
        stop = (row // high + max(1, _CHUNK_BYTES // (row_bytes * high))) * high
        chunk = Window(row, window.col, min(stop, window.row + window.height) - row, window.width)
        rows, _ = chunk.within(window)
        for layer, plane, mask in zip(layers, planes, masks, strict=True):
            dataset.read(layer.index, window=chunk.ranges, out=plane[rows])
            if layer.masked:
                mask[rows] = dataset.read_masks(layer.index, window=chunk.ranges) > 0
        return stop

    row = window.row
    while row < window.row + window.height:
        row = with_raster(first.source, partial(read_chunk, row=row))
    return planes, masks


def _computed(lazy: Any) -> np.ndarray:
    return lazy.to_numpy() if hasattr(lazy, "dims") else lazy.compute()


def _misfit(own: Grid, grid: Grid) -> str | None:
    """Why a layer's grid cannot be laid on the finest."""
    shift = grid.onto(own)
    (top, bottom), (left, right) = own.rowcol(*grid.xy([0, grid.height], [0, grid.width]))
    if not same_crs(own, grid):
        return "have different coordinate systems"
    if abs(shift.b) + abs(shift.d) > 1e-9:
        return "are turned against each other"
    if own.transform.is_identity or own.sized:
        return "differ in size and have no georeferencing"
    apart = (
        min(left, right) >= own.width
        or min(top, bottom) >= own.height
        or min(max(left, right), max(top, bottom)) <= 0
    )
    return "do not overlap" if apart else None


def _nearest(start: int, count: int, scale: float, shift: float, size: int) -> tuple[Indices, Mask]:
    """A layer's pixels under the centres of the finest grid's, and which of them exist."""
    at = np.floor((np.arange(start, start + count) + 0.5) * scale + shift + 1e-6).astype(np.int64)
    return at.clip(0, size - 1), (at >= 0) & (at < size)
