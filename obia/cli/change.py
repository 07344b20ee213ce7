"""obia change"""

import inspect
from pathlib import Path
from typing import Annotated, Any

from cyclopts import Parameter

import obia
from obia.cli.console import note, showing_progress
from obia.cli.ending import print_summary
from obia.cli.map import GROUPS
from obia.cli.options import with_options
from obia.cli.settings import Layers, PairFile, Pairs, read_layers, read_settings

_GROUPS = {"Reading one date": inspect.signature(obia.change).parameters, **GROUPS}


@with_options(obia.change, obia.map, groups=_GROUPS)
def command(
    before: str,
    after: str,
    /,
    *,
    out: Annotated[Path, Parameter(alias="-o")],
    layer: Layers = None,
    set: Pairs = None,
    settings: PairFile = None,
    **options: Any,
) -> None:
    """Find what changed between two dates. An option for reading holds for both.

    Parameters
    ----------
    before
        The earlier scene: a raster, a product as downloaded, a folder of bands or tiles, or a URL.
    after
        The later scene.
    out
        The project folder to write.
    """
    options |= {"layers": read_layers(layer), "parameters": read_settings(set, settings)}
    with showing_progress() as progress:
        manifest = obia.change(before, after, out, progress=progress, **options).manifest
    for title, source in ("Before", manifest["pair"]["source"]), ("After", manifest["source"]):
        note(" ".join([f"{title}:", *source["notes"], source["scaling"]["note"]]))
    note(" ".join(manifest["pair"]["notes"]))
    print_summary(out)
