"""What the map in a page without a server is drawn from, cut down to fit a number of bytes.

The page gets a raster of *units* and a table of them. A unit is a region or, where there are too
many, all the regions that have the same classes for the same reasons, in the same features.
"""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from PIL import Image

from obia.geotiff import read_every
from obia.grid import Window
from obia.model.change import CHANGE_KIND, CHANGED, status_codes
from obia.model.membership import disjoint_groups, regions_in
from obia.outputs.change.status import SCORE
from obia.outputs.legend import Column, Legend
from obia.outputs.preview import previews_of
from obia.outputs.selection import Selection
from obia.outputs.viewer import contents, network
from obia.outputs.viewer.frame import Frame
from obia.outputs.viewer.packing import pack_column, pack_integers, pack_raster, picture_url
from obia.outputs.viewer.reasons import pack_reasons
from obia.project import Snapshot
from obia.rules.classes import schemes_of
from obia.rules.language.rule import Rule
from obia.rules.ruleset import RuleSet

_MOST_PIXELS = 8_000_000
_LONGEST_SIDE = 8192
_MOST_POINTS = 300_000
_MOST_EXPLAINED = 120_000
_EXPLAINED_SCHEMES = ("cover", CHANGE_KIND)
_VERDICT = ("score", "runner_up", "ambiguous")
_ALWAYS = ("area_m2", "pixels", "confidence", "ndvi", "elevation_m", SCORE, CHANGED)
_USUAL = ("brightness", "ndwi", "ndbi", "elongation", "laws_energy", "pantex", "slope_deg")


class MapData(NamedTuple):
    #: JSON that is safe inside a ``<script>`` element.
    text: str
    #: What was left out, as sentences.
    simplifications: list[str]


@dataclass(frozen=True)
class MapRequest:
    """What a map should show."""

    area: Window
    limit_bytes: int
    #: With none, a change project opens on its two images, and any other on its cover.
    colour_by: str | None = None
    #: Also the graph, the user's shapes, and every property but the rules' working values.
    in_full: bool = False
    #: Further columns with one value a region, and what to outline.
    extra: Mapping[str, Column] = field(default_factory=dict)
    selection: Selection | None = None
    #: Whether it opens on the graph.
    graph: bool = False
    basemap: str | None = None


def map_data(
    snapshot: Snapshot, request: MapRequest, rules: Sequence[Rule] | None = None
) -> MapData:
    """Give up tests and measures first, then single regions, then resolution, until it fits."""
    area, rules = request.area, RuleSet.of(snapshot).rules if rules is None else rules
    step = math.ceil(math.sqrt(area.height * area.width / _MOST_PIXELS))
    step = max(step, math.ceil(max(area.height, area.width) / _LONGEST_SIDE))
    while True:
        view = _View(snapshot, request, rules, step)
        common = view.backdrop()
        classes, measures = _properties(snapshot, request, common["glossary"])
        few = [name for name in measures if name in (*_ALWAYS, request.colour_by, *request.extra)]
        for names, by_region, tested in (
            (measures, True, True),
            (few, True, False),
            ([], False, False),
        ):
            size = len(view.regions) * (len(names) + 8 + 12 * tested) * 2
            if by_region and size > request.limit_bytes:
                continue
            if tested and len(view.regions) > _MOST_EXPLAINED:
                continue
            content = common | view.units([*classes, *names], by_region=by_region, tested=tested)
            text = json.dumps(content, separators=(",", ":"), allow_nan=False)
            is_last = step >= max(area.height, area.width) and not by_region
            if len(text) <= request.limit_bytes or is_last:
                notes = view.notes(common["lines"], by_region=by_region, tested=tested)
                return MapData(text.replace("<", "\\u003c"), notes)
        step += max(step // 3, 1)


def _properties(
    snapshot: Snapshot, request: MapRequest, glossary: Mapping[str, Any]
) -> tuple[list[str], list[str]]:
    """The properties that name classes and their rules, and the others that are shown."""
    schemes = schemes_of(snapshot.graph)
    explained = [scheme for scheme in _EXPLAINED_SCHEMES if scheme in schemes]
    classes = [*schemes, *(f"{scheme}_rule" for scheme in explained)]
    wanted = {*_ALWAYS, *_USUAL, *snapshot.bands, *snapshot.manifest.layers, request.colour_by}
    wanted.update(f"{scheme}_{part}" for scheme in explained for part in _VERDICT)
    measures = [
        column.name
        for column in snapshot.graph.schema("Region")
        if column.name in wanted or (request.in_full and not glossary[column.name]["isWorking"])
        if column.name not in (*classes, "scene", "id") and not pa.types.is_nested(column.type)
    ]
    return classes, list(dict.fromkeys([*measures, *request.extra]))


class _View:
    """An area of a project at one resolution."""

    def __init__(
        self, snapshot: Snapshot, request: MapRequest, rules: Sequence[Rule], step: int
    ) -> None:
        self.snapshot, self.request, self.rules = snapshot, request, rules
        self.graph, self.frame = snapshot.graph, Frame(snapshot.grid, request.area, step)
        self.labels = read_every(snapshot.labels.path, *self.frame)[0]
        seen = np.zeros(snapshot.labels.count + 1, bool)
        seen[self.labels] = True
        #: The ids of the regions that show.
        self.regions = np.flatnonzero(seen[1:]) + 1
        self.status = status_codes(self.graph) if snapshot.manifest.pair else None

    def backdrop(self) -> dict[str, Any]:
        """All that does not depend on the units."""
        snapshot, request, frame = self.snapshot, self.request, self.frame
        photos = (read_every(snapshot.file(n), *frame) for n in previews_of(snapshot.manifest))
        labels = [one for one in contents.line_labels(snapshot) if request.in_full or one == "Road"]
        chosen = {"colourBy": request.colour_by, "compare": "map"} if request.colour_by else {}
        drawn = request.selection if request.graph else None
        return {
            **contents.overview(snapshot, frame, self.rules),
            **chosen,
            "photos": [picture_url(Image.fromarray(one.transpose(1, 2, 0))) for one in photos],
            "lines": {
                one: contents.pack_lines(snapshot, frame, one, _MOST_POINTS) for one in labels
            },
            "basemap": request.basemap,
            "showsGraph": request.graph,
            "subgraph": drawn and network.selected(drawn, frame),
        }

    def units(self, names: Sequence[str], *, by_region: bool, tested: bool) -> dict[str, Any]:
        """The raster of units, counted from 1, and their table."""
        snapshot, frame, selection = self.snapshot, self.frame, self.request.selection
        outlined = np.zeros(snapshot.labels.count + 1, bool)
        outlined[selection.regions() if selection else []] = True
        if by_region:
            unit, examples = np.arange(len(self.regions)), self.regions
        else:
            unit, first = _alike([outlined[self.regions], *self._distinctions(names)])
            examples = self.regions[first]
        by_id = np.zeros(snapshot.labels.count + 1, np.uint32)
        by_id[self.regions] = unit + 1
        schemes = [scheme for scheme in _EXPLAINED_SCHEMES if scheme in names]
        has_graph = by_region and self.request.in_full
        return {
            "units": pack_raster(by_id[self.labels]),
            "count": len(examples) + 1,
            "ids": pack_integers(examples) if by_region else None,
            "status": None if self.status is None else pack_integers(self.status[examples - 1]),
            "columns": [
                pack_column(name, values.take(examples - 1))
                for name, values in self._columns(names)
            ],
            "features": contents.pack_features(snapshot, frame, by_id, roles=has_graph),
            "outlined": pack_integers(outlined[examples]) if selection else None,
            "network": network.pack_regions(self.graph, frame, examples) if has_graph else None,
            **pack_reasons(snapshot, self.rules, schemes, examples if tested else None),
        }

    def notes(self, lines: Mapping[str, Any], *, by_region: bool, tested: bool) -> list[str]:
        notes = []
        if self.frame.step > 1:
            notes.append(f"The map shows one pixel in {self.frame.step} along each side.")
        if not by_region:
            notes.append(
                "Regions with the same classes and rules are drawn as one, so a click gives the "
                "class and its rule but no measurements."
            )
        elif not tested:
            notes.append("A click gives a region's rule and main measurements, but not its tests.")
        for label, packed in lines.items():
            if packed["leftOut"]:
                notes.append(f"The {packed['leftOut']:,} shortest {label} lines are not drawn.")
        return notes

    def _columns(self, names: Sequence[str]) -> Iterator[tuple[str, Column]]:
        """Each name with its values, reading a few million cells at a time."""
        extra = self.request.extra
        at_once = max(2**22 // self.snapshot.labels.count, 1)
        for start in range(0, len(names), at_once):
            some = names[start : start + at_once]
            stored = self.graph.table("Region", [n for n in some if n not in extra] or ["id"])
            yield from ((name, extra[name] if name in extra else stored[name]) for name in some)

    def _distinctions(self, names: Sequence[str]) -> Iterator[NDArray[Any]]:
        """Codes that differ where the classes, the status or the features of two regions do."""
        for name in names:
            values = self.graph.column("Region", name)
            yield Legend.of(name, values).codes(values)[self.regions - 1]
        if self.status is not None:
            yield self.status[self.regions - 1]
        if "Feature" in self.graph.labels:
            members = regions_in(self.graph, "Feature")
            for sheet in disjoint_groups(*members, self.snapshot.labels.count):
                yield sheet[self.regions]


def _alike(columns: Sequence[NDArray[Any]]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Number the different rows of some columns of codes; also give each number's first row."""
    key = np.zeros(len(columns[0]), np.int64)
    for codes in columns:
        if key.max(initial=0) >= 2**31:
            key = np.unique(key, return_inverse=True)[1]
        key = key * (int(codes.max(initial=0)) + 1) + codes
    _, first, number = np.unique(key, return_index=True, return_inverse=True)
    return number, first
