"""``change.tif``: whether each region changed, stayed as it was, or was not seen."""

from pathlib import Path

from obia.errors import InputError
from obia.model.change import CHANGE_CODES, CHANGED
from obia.outputs.legend import Legend
from obia.outputs.rasters import write_values
from obia.project import Snapshot
from obia.rules.classes import classes_in

CHANGE_RASTER = "change.tif"
SCORE = "change_score"
#: In the order of their codes.
STATUSES = tuple(CHANGE_CODES)


def require_pair(snapshot: Snapshot, wanted: str) -> None:
    if snapshot.manifest.pair is None:
        raise InputError(
            f"{snapshot.name} is a map of one date, so it has no {wanted}. "
            "obia change BEFORE AFTER makes a project of two."
        )


def write_change_raster(snapshot: Snapshot, path: Path) -> None:
    """Ground that was not seen is nodata."""
    names = classes_in(snapshot, CHANGED)
    write_values(snapshot.labels, "change", names, path, Legend.named(STATUSES[1:]))
