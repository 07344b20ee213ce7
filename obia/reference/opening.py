"""One way in for labels of any kind."""

from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from obia.errors import InputError
from obia.grid import Grid
from obia.reading.arrays import crs_wkt
from obia.reference.columns import class_column
from obia.reference.labelled import Reference
from obia.reference.raster import CodeRaster
from obia.reference.shapes import Shapes
from obia.reference.spreadsheet import Sheet, parse_sheet, read_sheet

_TEXT = (".csv", ".tsv", ".txt")
_RASTERS = (".tif", ".tiff", ".img", ".vrt", ".jp2", ".png", ".asc", ".bsq", ".bil", ".dat")


def open_reference(
    source: Any,
    grid: Grid,
    *,
    column: str | None = None,
    layer: str | None = None,
    crs: Any = None,
    keep_zero: bool = False,
    by_tags: bool = True,
) -> Reference:
    """Open a raster, a vector file, a table of coordinates, or a pandas or GeoPandas frame.

    ``crs`` overrides the source's own. ``keep_zero`` and ``by_tags`` are :class:`CodeRaster`'s.
    """
    crs = crs_wkt(crs or None)
    if isinstance(source, str | PathLike):
        path, name = Path(source), str(source)
        if not path.exists():
            raise InputError(f"There is no file {path}.")
        if path.suffix.lower() in _TEXT:
            sheet, own_crs = read_sheet(path), None
        elif path.suffix.lower() in _RASTERS:
            return CodeRaster(path, crs, grid, keep_zero=keep_zero, by_tags=by_tags)
        else:
            sheet, own_crs = _from_frame(_read_layer(path, layer), name)
    elif hasattr(source, "columns"):
        name = "the table"
        sheet, own_crs = _from_frame(source, name)
    else:
        raise InputError(f"Give labels as a file or a data frame, not a {type(source).__name__}.")
    if not len(sheet.geometries):
        raise InputError(f"{name} has no rows. Add labelled points or polygons.")
    labels = sheet.columns[class_column(sheet.columns, column, name)]
    crs = crs or own_crs or (4326 if sheet.in_degrees else None)
    return Shapes(name, sheet.geometries, labels, crs, grid, sheet.columns.get("stratum"))


def _read_layer(path: Path, layer: str | None) -> Any:
    import pyogrio

    try:
        layers = dict(pyogrio.list_layers(path).tolist())
        drawn = [name for name, geometry in layers.items() if geometry] or list(layers)
        if (layer is None and len(drawn) != 1) or (layer is not None and layer not in layers):
            raise InputError(f"{path} has the layers {', '.join(drawn)}. Choose one with --layer.")
        return pyogrio.read_dataframe(path, layer=layer or drawn[0], force_2d=True)
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, UnicodeError):
        raise InputError(
            f"Cannot read {path}. Give a vector file such as a GeoPackage, GeoJSON or Shapefile "
            "(with its .shx and .dbf), a .csv of coordinates, or a .tif of class codes."
        ) from None


def _from_frame(frame: Any, source: str) -> tuple[Sheet, Any]:
    """A frame's shapes and columns, and its CRS if it has one."""
    if geometry := getattr(frame, "active_geometry_name", None):
        columns = {str(name): frame[name].tolist() for name in frame.columns if name != geometry}
        return Sheet(np.asarray(frame.geometry), dict(columns), False), frame.crs
    cells = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    rows = [(line, [str(cell) for cell in row]) for line, row in enumerate(cells, 2)]
    return parse_sheet([str(name) for name in frame.columns], rows, source), None
