"""A selection as a file, in the format that the file's extension names."""

import warnings
from dataclasses import replace
from pathlib import Path

from obia.errors import InputError, ObiaWarning
from obia.outputs import vectors
from obia.outputs.export import graphs, tables
from obia.outputs.export.cog import write_cog
from obia.outputs.painting import default_property
from obia.outputs.roles import ROLE
from obia.outputs.selection import Selection

__all__ = ["FORMATS", "TABLES", "VECTORS", "check_format", "write_selection"]

TABLES = {".csv": tables.write_csv, ".parquet": tables.write_parquet}


def _write_script(selection: Selection, path: Path, *, geometry: bool) -> None:
    from obia.outputs.export.script import write_script  # It loads Neo4j's driver.

    write_script(selection, path, geometry=geometry)


_GRAPHS = {
    ".graphml": graphs.write_graphml,
    ".gexf": graphs.write_gexf,
    ".json": graphs.write_node_link,
    ".cypher": _write_script,
}
_ONE_LAYER = {
    ".geojson": vectors.write_geojson,
    ".fgb": vectors.write_flatgeobuf,
    ".shp": vectors.write_shapefile,
    ".geoparquet": tables.write_geoparquet,
}
VECTORS = (".gpkg", *_ONE_LAYER)
_RASTERS = (".tif", ".tiff", ".png")
#: The extensions, by what they hold.
FORMATS = {
    "Vectors": VECTORS,
    "Table": (*TABLES,),
    "Graph": (*_GRAPHS,),
    "Picture": (".tif", ".png"),
}

# Simplifying by next to nothing moves no outline, but leaves a vertex wherever three regions meet.
# Neighbours then share their vertices, and stay gapless when they are reprojected.
_NODING_M = 1e-3


def check_format(
    path: Path, *, property: str | None, simplify_m: float, geometry: bool, square: bool = False
) -> None:
    """Refuse an unknown extension, and options that its format would ignore."""
    suffix = path.suffix.lower()
    if suffix not in (*_GRAPHS, *VECTORS, *TABLES, *_RASTERS):
        raise InputError(
            f"The extension of {path} names no format. Use {', '.join(_GRAPHS)} for a graph; "
            f"{', '.join(VECTORS)} for vectors; {', '.join(TABLES)} for a table; "
            ".tif for a raster; .png for a figure."
        )
    if property is not None and suffix not in _RASTERS:
        raise InputError(
            f"A property is chosen only for a .tif or a .png; {suffix} holds them all."
        )
    if not geometry and suffix in (*VECTORS, *_RASTERS):
        raise InputError(f"{suffix} cannot do without geometry. Use .csv or .parquet.")
    if not 0 <= simplify_m < float("inf"):
        raise InputError(f"Cannot simplify by {simplify_m} m. Give 0 or a positive distance.")
    if (simplify_m or square) and (suffix in (".csv", *_RASTERS) or not geometry):
        verb = "square" if square else "simplify"
        raise InputError(f"There are no outlines to {verb} in this {suffix} file.")
    if simplify_m and square:
        raise InputError("Squared outlines are simple already. Give --square or --simplify.")


def _to_square(selection: Selection, suffix: str) -> list[str]:
    """The labels with polygons that are written, but for those that come as members of features."""
    layers, features = list(selection.layers.values()), selection.layers.get("Feature")
    if suffix not in (*_GRAPHS, ".gpkg"):
        layers = [selection.main]
    elif features and features.ids is not None and not selection.by_column:
        layers = [features]
    if labels := [layer.label for layer in layers if layer.has_polygons]:
        return labels
    names = " and ".join(layer.name for layer in layers)
    raise InputError(f"Only polygons can be squared, and the {names} have none.")


def write_selection(
    selection: Selection,
    path: Path,
    *,
    property: str | None,
    simplify_m: float,
    geometry: bool,
    square: bool = False,
) -> None:
    """Graph formats and GeoPackage take every layer; the others take the first."""
    suffix = path.suffix
    if suffix not in _GRAPHS:
        simplify_m = max(simplify_m, _NODING_M)
    layers = {key: replace(one, simplify_m=simplify_m) for key, one in selection.layers.items()}
    for label in _to_square(selection, suffix) if square else ():
        layers[label] = replace(layers[label], simplify_m=0.0, square=True)
    selection = replace(selection, layers=layers)
    main = selection.main
    if selection.by_column and suffix in (*_ONE_LAYER, *TABLES) and len(layers) > 1:
        others = ", ".join(layer.name for layer in layers.values() if layer.label != main.label)
        message = f"{suffix} holds one layer: the {main.name}. For the {others}, give --layer."
        warnings.warn(message, ObiaWarning, stacklevel=2)
    if suffix in _GRAPHS:
        _GRAPHS[suffix](selection, path, geometry=geometry)
    elif suffix == ".png":
        from obia.outputs.plotting import write_figure

        by_role = selection.has_roles and not selection.returned
        write_figure(
            selection, property or (ROLE if by_role else default_property(selection)), path
        )
    elif suffix in _RASTERS:
        write_cog(selection, property, path)
    elif suffix == ".parquet" and geometry and main.geometry_type:
        tables.write_geoparquet(main, path)
    elif suffix in TABLES:
        TABLES[suffix](main.schema, main.rows(), path)
    elif not main.geometry_type:
        raise InputError(f"{main.name.title()} have no geometry. Use a table or a graph format.")
    elif suffix == ".gpkg":
        vectors.write_geopackage([layer for layer in layers.values() if layer.geometry_type], path)
    else:
        _ONE_LAYER[suffix](main, path)
