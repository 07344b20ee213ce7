"""obia map"""

import inspect
from pathlib import Path
from typing import Annotated, Any

from cyclopts import Parameter

import obia
from obia.cli.console import note, showing_progress
from obia.cli.ending import print_summary
from obia.cli.options import with_options
from obia.cli.settings import Layers, PairFile, Pairs, read_layers, read_settings
from obia.reading import open_scene
from obia.segmentation import Settings
from obia.tasks import Tasks

GROUPS = {
    title: inspect.signature(taker).parameters  # type: ignore[arg-type]
    for title, taker in {"Reading": open_scene, "Regions": Settings, "Running": Tasks}.items()
}


@with_options(obia.map, groups=GROUPS)
def command(
    scene: list[str],
    /,
    *,
    out: Annotated[Path, Parameter(alias="-o")],
    layer: Layers = None,
    set: Pairs = None,
    settings: PairFile = None,
    **options: Any,
) -> None:
    """Turn a scene into a region graph and a land-cover map.

    Parameters
    ----------
    scene
        A raster, a product as downloaded, a URL, one file a band, or the tiles of a mosaic.
    out
        The project folder to write.
    """
    options |= {"layers": read_layers(layer), "parameters": read_settings(set, settings)}
    with showing_progress() as progress:
        project = obia.map(scene if scene[1:] else scene[0], out, progress=progress, **options)
    source = project.manifest["source"]
    note(" ".join([*source["notes"], source["scaling"]["note"]]))
    print_summary(out)
