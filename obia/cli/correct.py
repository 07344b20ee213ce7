"""obia correct"""

from pathlib import Path
from typing import Annotated, Any

import pyarrow as pa
from cyclopts import Parameter

import obia
from obia.cli.console import showing_progress
from obia.cli.cypher import parse_parameters, read_cypher
from obia.cli.options import with_options
from obia.cli.rows import Format, show_rows
from obia.cli.settings import read_point
from obia.errors import InputError
from obia.results import counted


@with_options(obia.Project.correct)
def command(
    out: Path,
    places: str | None = None,
    /,
    *,
    at: Annotated[str | None, Parameter(allow_leading_hyphen=True)] = None,
    query: str | None = None,
    set: list[str] | None = None,
    listing: Annotated[bool, Parameter(name="--list")] = False,
    format: Format = "table",
    undo: Annotated[list[str] | None, Parameter(consume_multiple=True)] = None,
    **options: Any,
) -> None:
    """Set the cover at some places, over any rule. A polygon corrects what lies mostly within it.

    Parameters
    ----------
    out
        The project.
    places
        A file of points or polygons, whose column cover names the right class.
    at
        Instead, one point as LON,LAT in degrees.
    query
        Instead, Cypher that returns regions, patches, features or shapes, or a file that holds it.
    set
        NAME=VALUE for a $parameter of the query. May be repeated.
    listing
        List the corrections.
    format
        Of the list.
    undo
        Take back the last correction; or, as --undo 3 or --undo all, that one or all.
    """
    with obia.open(out) as project:
        if listing:
            if places or at or query or undo is not None or options:
                raise InputError("--list only lists the corrections. Give it alone.")
            table = pa.Table.from_pandas(project.corrections(), preserve_index=False)
            show_rows(table, format, None, out)
            return
        if undo is not None:
            which = " ".join(undo)
            options["undo"] = int(which) if which.isdecimal() else which or True
        with showing_progress() as progress:
            count = project.correct(
                places,
                at=read_point(at) if at else None,
                query=query and read_cypher(query),
                parameters=parse_parameters(set),
                progress=progress,
                **options,
            )
    done = "Corrected" if undo is None else "Took back the correction of"
    print(f"{done} {counted(count, 'region')}.")
