"""obia summary"""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from obia.api.handle import Handle
from obia.api.layers import check_is_not_read, summary_layer, summary_table, write_summary
from obia.cli.rows import NOT_TEXT, Format, show_rows
from obia.errors import InputError


def command(
    out: Path,
    /,
    *,
    by: str | None = None,
    scheme: str = "cover",
    crs: str | None = None,
    format: Format | None = None,
    output: Annotated[Path | None, Parameter(alias="-o")] = None,
) -> None:
    """Give the area of each class: one row a shape, with its attributes, area_m2 and CLASS_m2.

    Parameters
    ----------
    out
        The project.
    by
        A vector layer's name, or a file of shapes. By default, the whole scene.
    scheme
        The classes: cover, material, or a scheme that you trained. A change project also has
        changed, change_kind and cover_before.
    crs
        The coordinate system of a file of shapes, in place of its own.
    format
        By default a table, or what the output file's extension says. JSON is a list of objects.
    output
        Write to this file: .csv, .json or .parquet, or with the shapes .gpkg, .geojson, .fgb, .shp
        or .geoparquet.
    """
    suffix = output.suffix.lower()[1:] if output else ""
    if format and suffix in NOT_TEXT:
        raise InputError(f"{output} is not text. Leave --format out.")
    with Handle(out).reading() as snapshot:
        layer = summary_layer(snapshot, by, scheme, crs)
        if output and suffix in NOT_TEXT:
            write_summary(layer, output, snapshot, by)
            return
    if output:
        check_is_not_read(output, by)
    show_rows(summary_table(layer), format or suffix, output, out)
