"""obia assess"""

from pathlib import Path
from typing import Annotated, Any

from cyclopts import Parameter

import obia
from obia.cli.findings import Format, print_result
from obia.cli.options import with_options
from obia.errors import InputError


@with_options(obia.Project.assess)
def command(
    out: Path,
    reference: Path | None = None,
    /,
    *,
    mapping: str | None = None,
    scheme: str | None = None,
    sample: int | None = None,
    output: Annotated[Path | None, Parameter(name=["--output", "-o"])] = None,
    overwrite: bool = False,
    seed: int = 0,
    format: Format = "table",
    **options: Any,
) -> None:
    """Measure a map's accuracy against reference labels, or draw a sample to label.

    Parameters
    ----------
    out
        The project.
    reference
        A raster of codes, points or polygons in any vector format, or a CSV of coordinates.
    mapping
        The map's class for each name or code, such as 1=water,forest=trees,7=ignore, or a file
        of such pairs. Without it, codes are those of cover.tif and names are the map's own.
    scheme
        Which classes to assess, such as trained. By default cover; but in a change project changed
        or change_kind, if the labels are of those.
    sample
        Instead, draw this many random points from each class of the map, to label.
    output
        The CSV or vector file for --sample.
    overwrite
        Replace that file.
    seed
        The same seed draws the same sample.
    """
    project = obia.open(out)
    if reference is not None and sample is None and output is None:
        result = project.assess(reference, mapping=mapping, scheme=scheme, **options)
        print_result(result, format, out)
    elif reference is None and sample is not None and output is not None:
        points = project.draw_sample(sample, output, scheme=scheme, seed=seed, overwrite=overwrite)
        print(f"{output} has {len(points):,} points. Fill in their class, then run:")
        print(f"obia assess {out} {output}" + f" --scheme {scheme}" * (scheme is not None))
    else:
        raise InputError(
            f"Give either labels (obia assess {out} REFERENCE), or a sample to draw "
            f"(obia assess {out} --sample 50 -o points.csv)."
        )
