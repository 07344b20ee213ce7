"""Places for a user to label, in a form that can be read back once they have a class."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from obia.errors import InputError
from obia.grid import Grid
from obia.paths import vector_path
from obia.project import Snapshot
from obia.project.destination import check_destination, replacing
from obia.project.geopackage import check_layer_names
from obia.text import spreadsheet_text

if TYPE_CHECKING:
    import geopandas as gpd

_FORMATS = (".csv", ".gpkg", ".geojson", ".fgb", ".shp")


def points_to_label(
    grid: Grid, rows: Any, cols: Any, columns: Mapping[str, Any]
) -> "gpd.GeoDataFrame":
    """The centres of these pixels, with an empty ``class`` and the given columns."""
    import geopandas as gpd

    x, y = grid.xy(np.add(rows, 0.5), np.add(cols, 0.5))
    degrees = grid.lonlat(x, y)
    place = (
        {"lon": degrees[0].round(8), "lat": degrees[1].round(8)} if degrees else {"x": x, "y": y}
    )
    cells = {**place, "class": [""] * len(x), **columns}
    return gpd.GeoDataFrame(cells, geometry=gpd.points_from_xy(x, y), crs=grid.crs)


def check_points_file(path: Path, source: Snapshot | None, *, overwrite: bool) -> None:
    """An existing file may hold hours of labelling, so it is not replaced unasked."""
    if path.suffix.lower() not in _FORMATS:
        raise InputError(f"Cannot write points to {path}. End it in {', '.join(_FORMATS)}.")
    check_destination(path, source, overwrite=overwrite)


def write_points(
    points: "gpd.GeoDataFrame", path: Path, source: Snapshot, *, overwrite: bool
) -> None:
    """Write in the format of the extension."""
    from pyogrio.errors import DataLayerError, DataSourceError

    check_points_file(path, source, overwrite=overwrite)
    with replacing(path, source) as draft:
        if draft.suffix == ".csv":
            cells = points.drop(columns="geometry")
            cells = cells.map(lambda x: spreadsheet_text(x) if isinstance(x, str) else x)
            cells.to_csv(draft, index=False, encoding="utf-8-sig")
            return
        check_layer_names([draft.stem], {"class"}, draft)
        placed = points.to_crs(4326) if draft.suffix == ".geojson" and "lon" in points else points
        try:
            with vector_path(draft) as target:
                placed.to_file(target)
        except (DataLayerError, DataSourceError) as error:
            raise OSError(str(error)) from error
