"""obia cluster"""

from pathlib import Path
from typing import Annotated, Any

from cyclopts import Parameter

import obia
from obia.cli.findings import Format, print_result
from obia.cli.options import with_options


@with_options(obia.Project.cluster)
def command(
    out: Path,
    /,
    *,
    classes: Annotated[list[str] | None, Parameter(name="--class")] = None,
    format: Format = "table",
    **options: Any,
) -> None:
    """Split classes into subclasses by clustering, and set subclass on their regions.

    Parameters
    ----------
    out
        The project.
    classes
        Split only this class. May be repeated.
    """
    print_result(obia.open(out).cluster(classes, **options), format, out)
