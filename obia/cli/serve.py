"""obia serve"""

from pathlib import Path
from typing import Any

import obia
from obia.cli.options import with_options


@with_options(obia.Project.serve, without=["wait"])
def command(out: Path, /, **options: Any) -> None:
    """Open the workbench in a browser. The first line printed is its address. Ctrl-C ends it.

    Parameters
    ----------
    out
        The project.
    """
    with obia.open(out) as project:
        project.serve(wait=True, **options)
