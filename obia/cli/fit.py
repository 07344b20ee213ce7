"""obia fit"""

from pathlib import Path
from typing import Annotated, Any

from cyclopts import Parameter

import obia
from obia.cli.findings import Format, print_result
from obia.cli.options import with_options
from obia.errors import InputError


@with_options(obia.fit)
def command(
    *pairs: str,
    output: Annotated[Path, Parameter(name=["--output", "-o"])],
    format: Format = "table",
    **options: Any,
) -> None:
    """Fit rules to your samples, and write them as files to read, edit and use on other scenes.

    Parameters
    ----------
    pairs
        A project and its samples, as for obia train; then any further such pairs.
    output
        The folder for the rule files.
    """
    samples = dict(zip(map(Path, pairs[::2]), pairs[1::2], strict=False))
    if not pairs or len(pairs) != 2 * len(samples):
        raise InputError("Give each project once, with its samples: obia fit OUT SAMPLES -o FOLDER")
    print_result(obia.fit(samples, output, **options), format, output)
