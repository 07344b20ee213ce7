"""obia add"""

from pathlib import Path
from typing import Any

import obia
from obia.cli.console import showing_progress
from obia.cli.options import with_options
from obia.cli.settings import read_layers
from obia.errors import InputError
from obia.model.layers import layer_label
from obia.project import Snapshot, transaction


@with_options(obia.Project.add_layer)
def command(
    out: Path, layer: str | None = None, /, *, remove: str | None = None, **options: Any
) -> None:
    """Add your own raster or shapes to a project. With neither a layer nor --remove, list them.

    Parameters
    ----------
    out
        The project.
    layer
        NAME=FILE, FILE:BAND or FILE:LAYER. For shapes, the name parcel gives the label Parcel.
    remove
        Instead, take away the layer of this name.
    """
    if layer and remove:
        raise InputError("Give a layer to add or one to remove, not both.")
    if not layer and options.keys() - {"timeout_s"}:
        raise InputError("These options are for a layer to add. Give it as NAME=FILE.")
    given = read_layers([layer] if layer else [])
    with obia.open(out) as project, showing_progress() as progress:
        for name, file in given.items():
            project.add_layer(name, file, progress=progress, **options)
        if remove:
            project.remove_layer(remove, progress=progress, **options)
            print(f"Removed {remove}.")
            return
    with transaction.reading(out) as manifest:
        graph = Snapshot.open(out, manifest).graph
        for name in given or manifest.layers:
            record, label = manifest.layers[name], layer_label(name)
            nodes = (
                f"{graph.count(label):,} {label} nodes, with OVERLAPS; " if record.is_vector else ""
            )
            print(
                f"{name}: {nodes}regions have {', '.join(p.name for p in record.properties(name))}"
            )
        if not manifest.layers:
            print("The project has no layers.")
