"""obia train"""

from pathlib import Path
from typing import Any

import obia
from obia.cli.console import note
from obia.cli.findings import Format, print_result
from obia.cli.options import with_options
from obia.errors import InputError


@with_options(obia.Project.train)
def command(
    out: Path,
    samples: str | None = None,
    /,
    *,
    scheme: str | None = None,
    suggest: Path | None = None,
    count: int = 5,
    overwrite: bool = False,
    format: Format = "table",
    **options: Any,
) -> None:
    """Judge a few samples, and learn their classes as a scheme of your own, or refit the cover.

    Parameters
    ----------
    out
        The project.
    samples
        Points or polygons in any vector format, a CSV of coordinates, a raster of codes, Cypher
        that returns id and class, or a JSON file of signatures.
    scheme
        The property that gets the classes, and the name of their raster: by default, trained.
        cover refits the map itself, to the samples and the corrections so far.
    suggest
        Write places worth sampling next to this CSV or vector file. It needs no samples.
    count
        How many places of each kind to suggest for each class.
    overwrite
        Replace the file of suggestions.
    """
    from obia.reference.points import check_points_file

    project = obia.open(out)
    trains = samples is not None or (scheme == "cover" and suggest is None)
    if suggest is not None:
        check_points_file(suggest, None, overwrite=overwrite)
    elif not trains:
        raise InputError(
            f"Give samples: obia train {out} SAMPLES. For places to label, use --suggest FILE.csv."
        )
    if trains:
        result = project.train(samples, scheme=scheme or "trained", **options)
        print_result(result, format, out)
    if suggest is not None:
        points = project.suggest_samples(count, suggest, scheme=scheme, overwrite=overwrite)
        note(f"{suggest} has {len(points)} places. Fill in their class, and train on them too.")
