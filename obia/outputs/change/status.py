"""Whether each region changed, stayed as it was, or was not seen. Every output agrees with this."""

from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from graphstore.graph import Graph
from obia.cover import UNKNOWN
from obia.errors import InputError
from obia.model.change import CHANGE_CODES, CHANGE_KIND, CHANGED, NOT_SEEN, UNCHANGED
from obia.outputs.legend import Legend, as_text
from obia.outputs.rasters import write_values
from obia.project import Snapshot

CHANGE_RASTER = "change.tif"
SCORE = "change_score"
#: In the order of their codes.
STATUSES = tuple(sorted(CHANGE_CODES, key=CHANGE_CODES.__getitem__))


def require_pair(snapshot: Snapshot, wanted: str) -> None:
    if snapshot.manifest.pair is None:
        raise InputError(
            f"{snapshot.name} is a map of one date, so it has no {wanted}. "
            "obia change BEFORE AFTER makes a project of two."
        )


def status_codes(graph: Graph) -> NDArray[np.uint8]:
    """Each region's value in ``change.tif``, in the order of ids."""
    codes = np.full(graph.count("Region"), CHANGE_CODES[UNCHANGED], np.uint8)
    if CHANGED in graph.schema("Region").names:
        # A user's rule may have made it a number.
        flags = pc.is_in(as_text(graph.column("Region", CHANGED)), pa.array(["true", "1"]))
        codes[flags.to_numpy()] = CHANGE_CODES[CHANGED]
    unseen = pc.is_in(graph.column("Region", CHANGE_KIND), pa.array([NOT_SEEN, UNKNOWN]))
    codes[unseen.to_numpy()] = CHANGE_CODES[NOT_SEEN]
    return codes


def write_change_raster(snapshot: Snapshot, path: Path) -> None:
    """Ground that was not seen is nodata."""
    names = pa.array(STATUSES).take(status_codes(snapshot.graph))
    write_values(snapshot.labels, "change", names, path, Legend.named(STATUSES[1:]))
