"""One way in for shapes: a vector file, a table of coordinates, or a data frame."""

from collections.abc import Iterable
from os import PathLike
from typing import Any

import shapely

from obia.errors import InputError
from obia.reading.files import File
from obia.reading.spreadsheet import Sheet, parse_sheet, place_columns, read_sheet
from obia.reading.vectors import Vectors, is_vector_vrt, read_vectors, split_layer

_TEXT = (".csv", ".tsv", ".txt")
_RASTERS = (
    *(".tif", ".tiff", ".img", ".vrt", ".jp2", ".png", ".asc", ".bsq", ".bil", ".dat"),
    *(".nc", ".hgt", ".sdat", ".grd", ".rst", ".kea", ".jpg", ".jpeg"),
)


def is_raster(source: Any) -> bool:
    """Whether this names a raster, or one band of it as ``FILE:BAND``."""
    if not isinstance(source, str | PathLike):
        return False
    path, _ = split_layer(source)
    suffix = path.suffix.lower()
    return suffix in _RASTERS and not (suffix == ".vrt" and is_vector_vrt(File(path)))


def read_shapes(source: Any, *, layer: str | None = None, name: str = "labels") -> Vectors:
    """``name`` says what they are, in a message."""
    if isinstance(source, str | PathLike):
        path, named = split_layer(source)
        if path.suffix.lower() in _TEXT:
            if named is not None:
                raise InputError(f"{path} has no layers to choose from: give the file alone.")
            return _from_sheet(read_sheet(path), str(source))
        vectors = read_vectors(source, layer=layer)
        if shapely.is_missing(vectors.geometries).all() and place_columns([*vectors.columns]):
            rows = zip(*vectors.columns.values(), strict=True)  # Such as a workbook's sheet.
            return _from_rows([*vectors.columns], rows, vectors.source)
        return vectors
    is_series = hasattr(source, "crs") and not hasattr(source, "columns")
    if getattr(source, "active_geometry_name", None) or is_series:
        return read_vectors(source)
    if isinstance(source, shapely.Geometry):
        return read_vectors(source, name="the shape")
    if hasattr(source, "columns"):
        cells = source.astype(object).where(source.notna(), "").to_numpy().tolist()
        return _from_rows([str(name) for name in source.columns], cells, "the table")
    raise InputError(f"Give {name} as a file or a data frame, not a {type(source).__name__}.")


def _from_rows(header: list[str], rows: Iterable[Any], source: str) -> Vectors:
    texts = (["" if cell is None else str(cell) for cell in row] for row in rows)
    return _from_sheet(parse_sheet(header, list(enumerate(texts, 2)), source), source)


def _from_sheet(sheet: Sheet, source: str) -> Vectors:
    crs = "EPSG:4326" if sheet.in_degrees else None
    return Vectors(source, sheet.geometries, sheet.columns, crs, bare=True, typed=True)
