"""One way in for labels of any kind."""

import warnings
from typing import Any

from obia.errors import InputError, ObiaWarning
from obia.grid import Grid
from obia.reading.arrays import crs_wkt
from obia.reading.kml import FOLDER
from obia.reading.shapes import is_raster, read_shapes
from obia.reading.vectors import Vectors, split_layer
from obia.reference.columns import class_column, names_a_class
from obia.reference.labelled import Reference
from obia.reference.raster import CodeRaster
from obia.reference.shapes import Shapes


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
    if is_raster(source):
        path, named = split_layer(source)
        if named is not None:
            raise InputError(f"{path} has no layers to choose from: give the file alone.")
        return CodeRaster(path, crs, grid, keep_zero=keep_zero, by_tags=by_tags)
    vectors = read_shapes(source, layer=layer)
    if not len(vectors.geometries):
        raise InputError(f"{vectors.source} has no rows. Add labelled points or polygons.")
    column = choose_class_column(vectors, column)
    return Shapes(vectors.with_crs(crs), column, grid)


def choose_class_column(vectors: Vectors, wanted: str | None) -> str:
    """In KML with no column named for it, the class is the folder, if the folders differ."""
    columns = vectors.columns
    if vectors.foldered and wanted is None and not names_a_class(columns):
        others = {name: cells for name, cells in columns.items() if name != FOLDER}
        if len({*columns[FOLDER]} - {None}) == 1 and others:
            return class_column(others, None, vectors.source)
        advice = f" Or name one of these with --column: {', '.join(others)}." if others else ""
        message = f"{vectors.source}: the names of its folders are taken as the classes.{advice}"
        warnings.warn(message, ObiaWarning, stacklevel=3)
        return FOLDER
    return class_column(columns, wanted, vectors.source)
