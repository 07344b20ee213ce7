"""obia scales"""

import inspect
from pathlib import Path
from typing import Annotated, Any

from cyclopts import Parameter

import obia
from obia.api.comparing import OPTIONS
from obia.cli.console import note, showing_progress
from obia.cli.findings import Format, print_result
from obia.cli.map import GROUPS
from obia.cli.options import with_options


@with_options(
    obia.map, without=inspect.signature(obia.map).parameters.keys() - OPTIONS, groups=GROUPS
)
def command(
    scene: list[str],
    /,
    *,
    scales: str | None = None,
    reference: Path | None = None,
    output: Annotated[Path, Parameter(alias="-o")] = Path("scales.png"),
    format: Format = "table",
    **options: Any,
) -> None:
    """Cut a scene at several scales, score each, draw them side by side, and suggest one.

    Parameters
    ----------
    scene
        A raster, a product as downloaded, a URL, one file a band, or the tiles of a mosaic.
    scales
        Those to compare, such as 10,20,40; by default eight, from 7 to 80, or with
        --reference from 14 to 160.
    reference
        Polygons of things that should each be one region, to score the scales against.
    output
        The PNG file to draw them in.
    """
    with showing_progress() as progress:
        result = obia.scales(
            scene if scene[1:] else scene[0],
            scales,
            reference=reference,
            path=output,
            progress=progress,
            **options,
        )
    print_result(result, format, Path())
    note(f"Drawn in {output}")
