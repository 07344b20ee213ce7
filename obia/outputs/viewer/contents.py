"""What any viewer is told of a project: its dates, features, lines, and what its names mean."""

from collections.abc import Sequence
from itertools import chain, count
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from obia.model.change import CHANGE_KIND
from obia.model.manifest import Manifest
from obia.model.membership import members_of, node_ids, regions_in
from obia.model.nodes import CORRECTED
from obia.outputs.legend import KIND_COLOURS, RAMP, Legend, distinct_colour
from obia.outputs.viewer.frame import Frame
from obia.outputs.viewer.network import ROLE_COLOURS
from obia.outputs.viewer.packing import pack_column, pack_integers, pack_numbers
from obia.project import Snapshot
from obia.rules.classes import schemes_of
from obia.rules.language.rule import Rule
from obia.rules.schema import describe

SIDES = ("Before", "After")

# Outlines lie on the image and on the cover's own colours, so they are brighter than either.
_OUTLINES = {
    **KIND_COLOURS,
    "burn": "#ff7a90",
    "forest": "#52f066",
    "tree": "#52f066",
    "farmland": "#ffe838",
    "clearing": "#ff9420",
    "building": "#ff9420",
    "settlement": "#ff5cc8",
    "lake": "#38e8ff",
    "river": "#5c9dff",
    "sea": "#c0a0ff",
    "bridge": "#ff3434",
    "island": "#d8ffb0",
}
_OTHER_OUTLINES = ("#00ffc0", "#ffb8a0", "#d060ff", "#c0e000", "#a0d8ff", "#ffd8f0", "#c8a050")
_GROUPING_METHODS = (("connected",), ("enclosed",))


def date_labels(manifest: Manifest) -> list[str]:
    """Each side with its date, or else its scene's name. There are none for one date."""
    if manifest.pair is None:
        return []
    known = (
        date or name for date, name in zip(manifest.pair.dates, manifest.pair.names, strict=True)
    )
    return [
        side if text.lower() == side.lower() else f"{side}: {text}"
        for side, text in zip(SIDES, known, strict=True)
    ]


def outline_colours(kinds: Sequence[str]) -> dict[str, str]:
    """A colour of its own for each kind of feature."""
    spare, colours = chain(_OTHER_OUTLINES, map(distinct_colour, count())), dict[str, str]()
    for kind in kinds:
        own = _OUTLINES.get(kind)
        colours[kind] = own if own and own not in colours.values() else next(spare)
    return colours


def overview(snapshot: Snapshot, frame: Frame, rules: Sequence[Rule]) -> dict[str, Any]:
    """The ``glossary`` has, for each property of regions, its unit, meaning and sort."""
    grouping = (r for r in rules if r.kind == "value" and r.method[:1] in _GROUPING_METHODS)
    groups = {"id", "source_id", "correction", *(name for r in grouping for name in r.targets)}
    entries = (e for e in describe(rules, snapshot) if e.label == "Region" and e.property)
    return frame.described() | {
        "dates": date_labels(snapshot.manifest),
        "schemes": schemes_of(snapshot.graph),
        "glossary": {
            entry.property: {
                "unit": entry.unit,
                "meaning": entry.meaning,
                "isId": entry.property in groups,
                "isWorking": entry.working,
            }
            for entry in entries
        },
        "corrected": CORRECTED,
        "ramp": RAMP,
        "roleColours": ROLE_COLOURS,
        "colourBy": CHANGE_KIND if snapshot.manifest.pair else "cover",
        "compare": "dates" if snapshot.manifest.pair else "map",
    }


def pack_features(
    snapshot: Snapshot, frame: Frame, units: NDArray[np.uint32], *, roles: bool = False
) -> dict[str, Any] | None:
    """Those within the frame, each with its box and members. ``units`` is by region id."""
    graph = snapshot.graph
    if "Feature" not in graph.labels or not graph.count("Feature"):
        return None
    table, ids = graph.table("Feature", ["kind", "rule", "area_m2"]), node_ids(graph, "Feature")
    owners, regions = regions_in(graph, "Feature")
    rows, boxes = np.searchsorted(ids, owners), np.full((4, len(ids)), np.inf)
    sides = graph.table("Region", ["col_min", "row_min", "col_max", "row_max"])
    for box, side, sign in zip(boxes, sides.columns, (1, 1, -1, -1), strict=True):
        np.minimum.at(box, rows, sign * side.to_numpy()[regions - 1])
    boxes[2:] = 1 - boxes[2:]
    area, size = frame.area, np.tile(frame.shape[::-1], 2)
    boxes = ((boxes.T - [area.col, area.row] * 2) / frame.step).clip(0, size)
    shown = (boxes[:, :2] < boxes[:, 2:]).all(axis=1)
    keys, first = np.unique(rows << 32 | units[regions], return_index=True)
    is_member = ((keys & 0xFFFFFFFF) > 0) & shown[keys >> 32]
    keys, first = keys[is_member], first[is_member]
    kinds = Legend.of("kind", table["kind"]).names
    legend = Legend(kinds, tuple(outline_colours(kinds).values()))
    packed = {
        "ids": pack_integers(ids[shown]),
        "kinds": pack_column("kind", table["kind"].filter(shown), legend),
        "rules": pack_column("rule", table["rule"].filter(shown)),
        "areas": pack_numbers(areas := table["area_m2"].to_numpy()[shown]),
        "order": pack_integers(np.argsort(-areas, kind="stable")),
        "boxes": frame.pack_points(boxes[shown]),
        "sizes": pack_integers(np.bincount(keys >> 32, minlength=len(ids))[shown]),
        "units": pack_integers(keys & 0xFFFFFFFF),
    }
    if roles and (edges := members_of(graph, ids).get("Region")) and len(edges) == len(regions):
        packed["roles"] = pack_column("role", edges["role"].take(first))
    return packed


def line_labels(snapshot: Snapshot) -> list[str]:
    """The labels that are drawn as lines: roads, and the user's shapes."""
    graph = snapshot.graph
    labels = ("Road", *snapshot.manifest.layer_labels)
    return [label for label in labels if label in graph.labels and graph.count(label)]


def pack_lines(snapshot: Snapshot, frame: Frame, label: str, most_points: int) -> dict[str, Any]:
    """If there are too many points, the shortest lines are left out."""
    shapes = shapely.from_wkt(snapshot.graph.column(label, "wkt").to_numpy())
    return frame.pack_lines(shapes[np.argsort(-shapely.length(shapes), kind="stable")], most_points)
