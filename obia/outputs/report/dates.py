"""What a page says of a change project's two dates, and of the change between them."""

from typing import Any, NamedTuple

from obia.outputs.change.areas import ChangeAreas, change_areas
from obia.outputs.report.sections import reading
from obia.outputs.viewer.contents import SIDES
from obia.project import Snapshot


class Balance(NamedTuple):
    """What one cover had, lost and gained, of the ground that was seen on both dates."""

    name: str
    colour: str
    before_m2: float
    lost_m2: float
    gained_m2: float
    after_m2: float
    #: What it became: its row of the from-to matrix.
    became_m2: list[float]


def change_section(snapshot: Snapshot) -> dict[str, Any] | None:
    """None for a project of one date."""
    manifest, pair = snapshot.manifest, snapshot.manifest.pair
    if pair is None:
        return None
    areas = change_areas(snapshot.graph)
    inputs = zip(SIDES, (pair.source, manifest.source), pair.names, pair.dates, strict=True)
    return {
        "areas": areas,
        "balances": _balances(areas),
        "inputs": {
            side: {"Name": name, **reading(source), "Date": date}
            for side, source, name, date in inputs
        },
        "matching": list(zip(manifest.bands, pair.gain, pair.offset, strict=True)),
    }


def _balances(areas: ChangeAreas) -> list[Balance]:
    matrix, covers = areas.matrix, areas.covers
    before, after, kept = matrix.sum(axis=1), matrix.sum(axis=0), matrix.diagonal()
    columns = (sums.tolist() for sums in (before, before - kept, after - kept, after, matrix))
    return list(map(Balance, covers.names, covers.colours, *columns))
