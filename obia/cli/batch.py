"""obia batch"""

from pathlib import Path
from typing import Annotated, Any

from cyclopts import Parameter

import obia
from obia.cli.console import note, print_table, showing_progress
from obia.cli.map import GROUPS
from obia.cli.options import with_options
from obia.cli.settings import Layers, PairFile, Pairs, read_layers, read_settings


@with_options(obia.map, without=["name"], groups=GROUPS)
def command(
    scenes: list[str],
    /,
    *,
    out: Annotated[Path, Parameter(alias="-o")],
    layer: Layers = None,
    set: Pairs = None,
    settings: PairFile = None,
    scheduler: str | None = None,
    **options: Any,
) -> int:
    """Map many scenes. One that fails does not stop the rest, but makes the status 1.

    Parameters
    ----------
    scenes
        Rasters, products or URLs, each a scene of its own.
    out
        The folder that gets one project a scene.
    scheduler
        The address of a Dask scheduler. Each of its workers maps whole scenes, one at a time.
    """
    options |= {"layers": read_layers(layer), "parameters": read_settings(set, settings)}
    with showing_progress() as progress:
        results = obia.map_many(scenes, out, scheduler=scheduler, progress=progress, **options)
    failed = {name: error for name, error in results.items() if isinstance(error, Exception)}
    rows = [(name, "failed" if name in failed else out / name) for name in results]
    print_table(None, ["scene", "project"], rows)
    for name, error in failed.items():
        note(f"error: {name}: {error}")
    return 1 if failed else 0
