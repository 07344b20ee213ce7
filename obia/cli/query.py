"""obia query"""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

import obia
from obia.cli.cypher import parse_parameters, read_cypher
from obia.cli.rows import NOT_TEXT, Format, show_rows
from obia.errors import InputError
from obia.project.engines import DEFAULT_TIMEOUT_S


def command(
    out: Path,
    cypher: Annotated[str, Parameter(allow_leading_hyphen=True)],
    /,
    *,
    format: Format | None = None,
    output: Annotated[Path | None, Parameter(alias="-o")] = None,
    set: list[str] | None = None,
    timeout: float = DEFAULT_TIMEOUT_S,
) -> None:
    """Ask a project a question in read-only Cypher. $scene is filled in.

    Parameters
    ----------
    out
        The project.
    cypher
        The query, or a file that holds it.
    format
        By default a table, or what the output file's extension says. JSON is a list of objects.
    output
        Write to this file instead of standard output: .csv, .json, .parquet, or else text.
    set
        NAME=VALUE for a $parameter. May be repeated.
    timeout
        The time limit, in seconds.
    """
    suffix = output.suffix.lower()[1:] if output else ""
    form = format or suffix
    if suffix in NOT_TEXT and (format or suffix != "parquet"):
        raise InputError(
            f"{output} names a format that a query does not write. Use .csv, .json, .txt, or "
            ".parquet without --format. For shapes and graphs: obia export --query."
        )
    with obia.open(out) as project:
        table = project.query_arrow(read_cypher(cypher), parse_parameters(set), timeout_s=timeout)
    show_rows(table, form, output, out)
