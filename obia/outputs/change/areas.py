"""How much ground changed: by kind, and from each cover to each other (``from_to.csv``)."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphstore.graph import Graph
from obia.model.change import (
    CHANGE_CODES,
    CHANGE_KIND,
    CHANGED,
    COVER_BEFORE,
    NOT_SEEN,
    status_codes,
)
from obia.outputs.change.status import STATUSES
from obia.outputs.legend import Legend

FROM_TO = "from_to.csv"


class KindArea(NamedTuple):
    """The ground of one kind and status. A user's ``changed`` may give a kind two of these."""

    name: str
    colour: str
    status: str
    regions: int
    area_m2: float
    #: Of all the mapped ground, seen or not.
    percent: float


class Transition(NamedTuple):
    """The ground, seen on both dates, that had one cover and has another or the same."""

    cover_before: str
    cover: str
    area_m2: float
    #: The part that counts as changed. Ground can change and keep its cover.
    changed_m2: float
    regions: int


@dataclass(frozen=True)
class ChangeAreas:
    #: What changed, what did not and what was not seen; each with its largest kind first.
    kinds: list[KindArea]
    #: The covers that the ground seen on both dates has on either.
    covers: Legend
    #: Those that occur, in the order of ``covers``.
    transitions: list[Transition]

    @property
    def by_status(self) -> dict[str, float]:
        """Square metres, with the changed first."""
        return {
            status: sum((kind.area_m2 for kind in self.kinds if kind.status == status), 0.0)
            for status in reversed(STATUSES)
        }

    @property
    def matrix(self) -> NDArray[np.float64]:
        """Square metres, with a row for each earlier cover and a column for each later."""
        names = self.covers.names
        cells = np.zeros((len(names), len(names)))
        for one in self.transitions:
            cells[names.index(one.cover_before), names.index(one.cover)] = one.area_m2
        return cells

    @property
    def conversions(self) -> list[Transition]:
        """The transitions between different covers, largest first."""
        differing = (one for one in self.transitions if one.cover_before != one.cover)
        return sorted(differing, key=lambda one: -one.area_m2)


def change_areas(graph: Graph) -> ChangeAreas:
    status, areas = status_codes(graph), graph.column("Region", "area_m2").to_numpy()
    seen = status != CHANGE_CODES[NOT_SEEN]
    both = pa.chunked_array(
        [chunk for name in (COVER_BEFORE, "cover") for chunk in graph.column("Region", name).chunks]
    )
    legend = Legend.of("cover", both)
    was, now = (legend.codes(both) - 1).reshape(2, -1)[:, seen]
    pairs, pair = np.unique(was * len(legend.names) + now, return_inverse=True)
    changed = areas * (status == CHANGE_CODES[CHANGED])
    sums = (np.bincount(pair, weights).tolist() for weights in (areas[seen], changed[seen], None))
    ends = ([legend.names[at] for at in end] for end in np.divmod(pairs, len(legend.names)))
    return ChangeAreas(
        _kind_areas(graph, status, areas),
        Legend.named(legend.names[at] for at in np.union1d(was, now)),
        list(map(Transition, *ends, *sums)),
    )


def write_from_to(graph: Graph, path: Path) -> None:
    """The last row is from ``not_seen`` to ``not_seen``, so the areas add up to the whole map."""
    from obia.outputs.export.tables import write_csv

    areas = change_areas(graph)
    unseen = sum(kind.regions for kind in areas.kinds if kind.status == NOT_SEEN)
    last = Transition(NOT_SEEN, NOT_SEEN, areas.by_status[NOT_SEEN], 0.0, unseen)
    table = pa.Table.from_pylist([row._asdict() for row in (*areas.transitions, last)])
    write_csv(table.schema, [table], path)


def _kind_areas(
    graph: Graph, status: NDArray[np.uint8], areas: NDArray[np.float64]
) -> list[KindArea]:
    values = graph.column("Region", CHANGE_KIND)
    legend = Legend.of(CHANGE_KIND, values)
    keys = (legend.codes(values) - 1) * len(STATUSES) + status
    counts, sums = np.bincount(keys).tolist(), np.bincount(keys, areas).tolist()
    whole, kinds = sum(sums), []
    for key in np.flatnonzero(counts).tolist():
        at, code = divmod(key, len(STATUSES))
        own = legend.names[at], legend.colours[at], STATUSES[code]
        kinds.append(KindArea(*own, counts[key], sums[key], 100 * sums[key] / whole))
    return sorted(kinds, key=lambda kind: (-CHANGE_CODES[kind.status], -kind.area_m2))
