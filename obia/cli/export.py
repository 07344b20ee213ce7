"""obia export"""

from pathlib import Path
from typing import Annotated, Any

from cyclopts import Parameter

import obia
from obia.cli.cypher import parse_parameters, read_cypher
from obia.cli.options import with_options
from obia.errors import InputError


@with_options(obia.Project.export)
def command(
    out: Path,
    /,
    *,
    output: Annotated[Path, Parameter(alias="-o")],
    query: str | None = None,
    set: list[str] | None = None,
    neighbours: Annotated[int, Parameter(alias="--neighbors")] = 0,
    **options: Any,
) -> None:
    """Write everything, some features, or what a query returns.

    Parameters
    ----------
    out
        The project.
    output
        The file. Its extension names the format: .graphml .gexf .json .cypher (graph);
        .gpkg .geojson .fgb .shp .geoparquet (vectors); .csv .parquet (table); .tif (raster);
        .png (figure).
    query
        Cypher that returns nodes, paths or a column named id; or a file that holds it.
    set
        NAME=VALUE for a $parameter of the query. May be repeated.
    neighbours
        Add what lies within this many steps.
    """
    if set and query is None:
        raise InputError("--set gives a parameter to --query: add one, or leave it out.")
    with obia.open(out) as project:
        project.export(
            output,
            query=query and read_cypher(query),
            parameters=parse_parameters(set) or None,
            neighbours=neighbours,
            **options,
        )
    print(output)
