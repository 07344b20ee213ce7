"""What a page says of a change project's two dates, and of the change between them."""

from typing import Any, NamedTuple

from obia.model.manifest import Manifest
from obia.outputs.change.areas import ChangeAreas, change_areas
from obia.outputs.report.sections import reading
from obia.project import Snapshot

_SIDES = ("Before", "After")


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


def date_labels(manifest: Manifest) -> list[str]:
    """Each side with its date, or else its scene's name. There are none for one date."""
    if manifest.pair is None:
        return []
    known = (
        date or name for date, name in zip(manifest.pair.dates, manifest.pair.names, strict=True)
    )
    return [
        side if text.lower() == side.lower() else f"{side}: {text}"
        for side, text in zip(_SIDES, known, strict=True)
    ]


def change_section(snapshot: Snapshot) -> dict[str, Any] | None:
    """None for a project of one date."""
    manifest, pair = snapshot.manifest, snapshot.manifest.pair
    if pair is None:
        return None
    areas = change_areas(snapshot.graph)
    inputs = zip(_SIDES, (pair.source, manifest.source), pair.names, pair.dates, strict=True)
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
