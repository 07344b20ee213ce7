"""A raster's shape, transform and CRS as one value, and the size of its pixels on the ground."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from affine import Affine
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    from pyproj import CRS, Transformer

Floats = NDArray[np.float64]

# A projection that distorts areas by less than this (UTM, national grids) is taken at its word.
_TRUE_TO_SCALE = 0.005


class Window(NamedTuple):
    """A rectangle of pixels."""

    row: int
    col: int
    height: int
    width: int

    def within(self, outer: Window) -> tuple[slice, slice]:
        """The slices that cut this window out of an array which covers ``outer``."""
        row, col = self.row - outer.row, self.col - outer.col
        return slice(row, row + self.height), slice(col, col + self.width)

    def grown(self, halo: int) -> Window:
        """With ``halo`` more pixels on each side, wherever that leads."""
        return Window(
            self.row - halo, self.col - halo, self.height + 2 * halo, self.width + 2 * halo
        )

    @property
    def ranges(self) -> tuple[tuple[int, int], tuple[int, int]]:
        """The form that rasterio takes as ``window=``."""
        return (self.row, self.row + self.height), (self.col, self.col + self.width)


def overlap(one: Window, other: Window) -> Window | None:
    top, left = max(one.row, other.row), max(one.col, other.col)
    bottom = min(one.row + one.height, other.row + other.height)
    right = min(one.col + one.width, other.col + other.width)
    return Window(top, left, bottom - top, right - left) if bottom > top and right > left else None


def hull(windows: Sequence[Window]) -> Window:
    """The smallest window that holds all of these."""
    row, col = min(w.row for w in windows), min(w.col for w in windows)
    bottom, right = max(w.row + w.height for w in windows), max(w.col + w.width for w in windows)
    return Window(row, col, bottom - row, right - col)


class PixelSize(NamedTuple):
    """Metres on the ground of a step to the next column, a step to the next row, and a pixel."""

    col_m: Floats
    row_m: Floats
    area_m2: Floats


@dataclass(frozen=True)
class Grid:
    """Where pixels lie. ``crs`` is WKT; with None, map units are taken as metres."""

    height: int
    width: int
    transform: Affine
    crs: str | None
    #: Whether it is of a photo that is nowhere, but whose pixel size the user gave.
    sized: bool = False

    @property
    def whole(self) -> Window:
        return Window(0, 0, self.height, self.width)

    @property
    def in_degrees(self) -> bool:
        return self.crs is not None and _parsed(self.crs).is_geographic

    @property
    def is_unplaced(self) -> bool:
        return self.crs is None and self.transform.is_identity

    @property
    def has_scale(self) -> bool:
        """Whether its sizes are known to be metres on the ground."""
        return self.crs is not None or self.sized

    def with_pixel_size(self, metres: float) -> Grid:
        """For an unplaced grid. Its top left corner stays at (0, 0), and y rises upwards."""
        return replace(self, transform=Affine.scale(metres, -metres), sized=True)

    def laid_on(self, scene: Grid) -> Grid:
        """An unplaced grid takes the pixel size that was given for the scene."""
        if not (scene.sized and self.is_unplaced):
            return self
        return self.with_pixel_size(scene.transform.a)

    def tiles(self, size: int) -> list[Window]:
        """Windows of at most ``size`` pixels a side that cover the grid, row by row."""
        return [
            Window(row, col, min(size, self.height - row), min(size, self.width - col))
            for row in range(0, self.height, size)
            for col in range(0, self.width, size)
        ]

    def pad(self, window: Window, halo: int) -> Window:
        """``window`` grown by ``halo`` pixels, as far as the grid reaches."""
        row, col = max(window.row - halo, 0), max(window.col - halo, 0)
        bottom = min(window.row + window.height + halo, self.height)
        right = min(window.col + window.width + halo, self.width)
        return Window(row, col, bottom - row, right - col)

    def crop(self, window: Window) -> Grid:
        """The grid of ``window``, which may overhang this one."""
        corner = Affine.translation(window.col, window.row)
        transform = compose(self.transform, corner)
        return Grid(window.height, window.width, transform, self.crs, self.sized)

    def onto(self, other: Grid) -> Affine:
        """From this grid's (column, row) to that of another in the same CRS."""
        return compose(~other.transform, self.transform)

    def is_like(self, other: Grid) -> bool:
        """Whether the pixels are the same, however the CRS is spelt."""
        if self.whole != other.whole or not self.onto(other).almost_equals(Affine.identity(), 1e-7):
            return False
        if self.crs is None or other.crs is None:
            return self.crs == other.crs
        return _parsed(self.crs).equals(_parsed(other.crs), ignore_axis_order=True)

    def xy(self, rows: ArrayLike, cols: ArrayLike) -> tuple[Floats, Floats]:
        """Map coordinates of pixel positions; the first pixel's centre is (0.5, 0.5)."""
        r, c, t = np.asarray(rows, float), np.asarray(cols, float), self.transform
        return t.a * c + t.b * r + t.c, t.d * c + t.e * r + t.f

    @property
    def corners(self) -> tuple[Floats, Floats]:
        return self.xy([0, 0, self.height, self.height], [0, self.width, 0, self.width])

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        """The least x and y, then the greatest."""
        x, y = self.corners
        return float(x.min()), float(y.min()), float(x.max()), float(y.max())

    def rowcol(self, x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
        """The inverse of :meth:`xy`."""
        x, y, t = np.asarray(x, float), np.asarray(y, float), ~self.transform
        return t.d * x + t.e * y + t.f, t.a * x + t.b * y + t.c

    def lonlat(self, x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats] | None:
        """WGS84 degrees of map coordinates, or None where the grid is not on the Earth."""
        if self.crs is None or _parsed(self.crs).geodetic_crs is None:
            return None
        lon, lat = _to_wgs84(self.crs).transform(x, y)
        return np.asarray(lon, float), np.asarray(lat, float)

    def in_metres(self, x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
        """Map coordinates on a plane in metres that is true to scale about the grid."""
        if self._nominal_size is None:
            assert self.crs is not None
            centre = _to_own_degrees(self.crs).transform(*self.xy(self.height / 2, self.width / 2))
            x, y = _to_plane(self.crs, *centre).transform(x, y)
            return np.asarray(x, float), np.asarray(y, float)
        unit = np.sqrt(self._nominal_size[2] / abs(self.transform.determinant))
        return unit * np.asarray(x, float), unit * np.asarray(y, float)

    def pixel_size(self, rows: ArrayLike, cols: ArrayLike) -> PixelSize:
        """The ground size of the pixels at these positions, whatever the CRS and rotation."""
        rows, cols = np.atleast_1d(rows).astype(float), np.atleast_1d(cols).astype(float)
        nominal = self._nominal_size
        if nominal is None:
            return self._geodesic_size(rows, cols)
        return PixelSize(*(np.full(rows.shape, value) for value in nominal))

    @property
    def spacing_m(self) -> tuple[float, float]:
        """The ground distance between rows, and between columns, at the centre."""
        size = self.pixel_size(self.height / 2, self.width / 2)
        return float(size.row_m[0]), float(size.col_m[0])

    @property
    def resolution_m(self) -> float:
        """The side of a square with the ground area of the central pixel."""
        return float(np.sqrt(self.pixel_size(self.height / 2, self.width / 2).area_m2[0]))

    @cached_property
    def _nominal_size(self) -> tuple[float, float, float] | None:
        t = self.transform
        crs = None if self.crs is None else _parsed(self.crs)
        if crs is not None and crs.is_geographic:
            return None
        unit = crs.axis_info[0].unit_conversion_factor if crs and crs.axis_info else 1.0
        area = abs(t.determinant) * unit**2
        if crs is not None and crs.is_projected:
            rows = np.array([0, 0, 0.5, 1, 1]) * self.height
            cols = np.array([0, 1, 0.5, 0, 1]) * self.width
            if np.any(np.abs(self._geodesic_size(rows, cols).area_m2 / area - 1) > _TRUE_TO_SCALE):
                return None
        return float(np.hypot(t.a, t.d)) * unit, float(np.hypot(t.b, t.e)) * unit, area

    def _geodesic_size(self, rows: Floats, cols: Floats) -> PixelSize:
        assert self.crs is not None
        geod, to_degrees = _parsed(self.crs).get_geod(), _to_own_degrees(self.crs)
        assert geod is not None
        here = to_degrees.transform(*self.xy(rows, cols))
        across, _, col_m = geod.inv(*here, *to_degrees.transform(*self.xy(rows, cols + 1)))
        down, _, row_m = geod.inv(*here, *to_degrees.transform(*self.xy(rows + 1, cols)))
        return PixelSize(col_m, row_m, col_m * row_m * np.abs(np.sin(np.radians(across - down))))

    def to_json(self) -> dict[str, Any]:
        t = self.transform
        transform = [t.a, t.b, t.c, t.d, t.e, t.f]
        data = {"height": self.height, "width": self.width, "transform": transform, "crs": self.crs}
        return data | {"sized": True} if self.sized else data

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Grid:
        transform, sized = Affine(*data["transform"]), bool(data.get("sized"))
        return cls(data["height"], data["width"], transform, data["crs"], sized)


def compose(outer: Affine, inner: Affine) -> Affine:
    """``outer`` after ``inner``. affine 3 deprecates ``*`` for this, and affine 2 has no ``@``."""
    product = np.reshape(tuple(outer), (3, 3)) @ np.reshape(tuple(inner), (3, 3))
    return Affine(*product.flat[:6].tolist())


@lru_cache(maxsize=16)
def _parsed(wkt: str) -> CRS:
    from pyproj import CRS

    return CRS(wkt)


@lru_cache(maxsize=16)
def _to_wgs84(wkt: str) -> Transformer:
    from pyproj import Transformer

    return Transformer.from_crs(wkt, 4326, always_xy=True)


@lru_cache(maxsize=16)
def _to_plane(wkt: str, lon: float, lat: float) -> Transformer:
    """To an equal-area projection about a place."""
    from pyproj import Transformer
    from pyproj.crs import ProjectedCRS
    from pyproj.crs.coordinate_operation import LambertAzimuthalEqualAreaConversion

    conversion = LambertAzimuthalEqualAreaConversion(lat, lon)
    plane = ProjectedCRS(conversion, geodetic_crs=_to_own_degrees(wkt).target_crs)
    return Transformer.from_crs(wkt, plane, always_xy=True)


@lru_cache(maxsize=16)
def _to_own_degrees(wkt: str) -> Transformer:
    """To degrees on the CRS's own datum, which spares the slow search for a datum shift."""
    from pyproj import Transformer

    geodetic = _parsed(wkt).geodetic_crs
    if geodetic is None or geodetic.axis_info[0].unit_name != "degree":
        return _to_wgs84(wkt)
    return Transformer.from_crs(wkt, geodetic, always_xy=True)
