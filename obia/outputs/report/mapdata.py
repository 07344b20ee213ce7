"""What the map in a page is drawn from, cut down to fit a number of bytes.

The page gets a raster of *units* and a table of them. A unit is a region or, where there are too
many, all the regions that have the same classes for the same reasons.
"""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import shapely
from numpy.typing import NDArray
from PIL import Image

from obia.geotiff import read_every
from obia.grid import Window
from obia.model.change import CHANGE_KIND, CHANGED, status_codes
from obia.model.membership import Ids, regions_in
from obia.model.nodes import CORRECTED
from obia.outputs.change.status import SCORE
from obia.outputs.legend import RAMP, Column, Legend, as_numbers, is_categorical, value_range
from obia.outputs.preview import previews_of, screen_scale
from obia.outputs.report.dates import date_labels
from obia.outputs.report.packing import pack_integers, pack_numbers, pack_raster, picture_url
from obia.project import Snapshot
from obia.rules.classes import schemes_of

_MOST_PIXELS = 8_000_000
_LONGEST_SIDE = 8192
_MOST_ROAD_POINTS = 300_000
_LATTICE = 17
_EXPLAINED_SCHEMES = ("cover", "material", CHANGE_KIND)
_ALWAYS = ("area_m2", "pixels", "confidence", "ndvi", "elevation_m", SCORE, CHANGED)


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
    #: Every property of a region, and not only those that explain its class.
    every_property: bool = False
    #: Further columns with one value a region, and regions to outline.
    extra: Mapping[str, Column] = field(default_factory=dict)
    outlined: Ids | None = None
    basemap: str | None = None


def map_data(snapshot: Snapshot, request: MapRequest) -> MapData:
    """Give up measurements first, then single regions, then resolution, until the map fits."""
    area = request.area
    step = math.ceil(math.sqrt(area.height * area.width / _MOST_PIXELS))
    step = max(step, math.ceil(max(area.height, area.width) / _LONGEST_SIDE))
    classes, measures = _properties(snapshot, request)
    while True:
        view = _View(snapshot, request, step)
        common = view.backdrop()
        few = [name for name in measures if name in (*_ALWAYS, request.colour_by)]
        for names, by_region in ((measures, True), (few, True), ([], False)):
            if len(view.regions) * (len(names) + 8) * 2 > request.limit_bytes and by_region:
                continue
            content = common | view.units([*classes, *names], by_region=by_region)
            text = json.dumps(content, separators=(",", ":"), allow_nan=False)
            if len(text) <= request.limit_bytes or step >= max(area.height, area.width):
                notes = view.notes(measured=names == measures, by_region=by_region)
                return MapData(text.replace("<", "\\u003c"), notes)
        step += max(step // 3, 1)


def _properties(snapshot: Snapshot, request: MapRequest) -> tuple[list[str], list[str]]:
    """The properties that name and explain classes, and the measurements behind them."""
    schema = snapshot.graph.schema("Region")
    schemes = schemes_of(snapshot.graph)
    explained = [scheme for scheme in schemes if scheme in _EXPLAINED_SCHEMES]
    classes = [*schemes, *(f"{scheme}_rule" for scheme in explained)]
    wanted = {*_ALWAYS, request.colour_by, "cover_score", "cover_runner_up", "cover_ambiguous"}
    for rule in snapshot.manifest.rules:
        if rule.scheme in explained and rule.matches:
            wanted.update(rule.reads)
    measures = [
        column.name
        for column in schema
        if (request.every_property or column.name in wanted)
        and column.name not in (*classes, "scene", "id")
        and not pa.types.is_nested(column.type)
    ]
    return classes, list(dict.fromkeys([*measures, *request.extra]))


class _View:
    """An area of a project at one resolution."""

    def __init__(self, snapshot: Snapshot, request: MapRequest, step: int) -> None:
        self.snapshot, self.request, self.step = snapshot, request, step
        self.graph, self.grid = snapshot.graph, snapshot.grid
        self.labels = read_every(snapshot.labels.path, self.grid, request.area, step)[0]
        seen = np.zeros(snapshot.labels.count + 1, bool)
        seen[self.labels] = True
        #: The ids of the regions that show.
        self.regions = np.flatnonzero(seen[1:]) + 1
        self.roads_left_out = 0
        self.status = status_codes(self.graph) if snapshot.manifest.pair else None

    def backdrop(self) -> dict[str, Any]:
        """All that does not depend on the units."""
        request, manifest = self.request, self.snapshot.manifest
        photos = (
            read_every(self.snapshot.file(name), self.grid, request.area, self.step)
            for name in previews_of(manifest)
        )
        rules = (rule for rule in manifest.rules if rule.scheme in _EXPLAINED_SCHEMES)
        return {
            "height": self.labels.shape[0],
            "width": self.labels.shape[1],
            "origin": [request.area.row, request.area.col],
            "step": self.step,
            "stretch": screen_scale(self.grid),
            "columnMetres": self.grid.spacing_m[1] if self.grid.has_scale else None,
            "photos": [picture_url(Image.fromarray(one.transpose(1, 2, 0))) for one in photos],
            "dates": date_labels(manifest),
            "lattice": self._lattice(),
            "roads": self._roads(),
            "rules": {
                rule.name: {key: getattr(rule, key) for key in ("purpose", "parameters", "reads")}
                for rule in rules
            },
            "corrected": CORRECTED,
            "estimates": manifest.estimates,
            "ramp": RAMP,
            "colourBy": request.colour_by or (CHANGE_KIND if manifest.pair else "cover"),
            "compare": "dates" if manifest.pair and not request.colour_by else "map",
            "basemap": request.basemap,
        }

    def units(self, names: Sequence[str], *, by_region: bool) -> dict[str, Any]:
        """The raster of units, counted from 1, and their table."""
        kinds = self._features()
        if by_region:
            unit, examples = np.arange(len(self.regions)), self.regions
        else:
            kinds = {kind: ids > 0 for kind, ids in kinds.items()}
            codes: list[NDArray[Any]] = [self._class_codes(name) for name in names]
            if self.status is not None:
                codes.append(self.status[self.regions - 1])
            unit, first = _alike([*codes, *(ids[self.regions] for ids in kinds.values())])
            examples = self.regions[first]
        by_id = np.zeros(self.snapshot.labels.count + 1, np.uint32)
        by_id[self.regions] = unit + 1
        outlined = self.request.outlined
        return {
            "units": pack_raster(by_id[self.labels]),
            "ids": pack_integers(examples) if by_region else None,
            "status": None if self.status is None else pack_integers(self.status[examples - 1]),
            "schemes": schemes_of(self.graph),
            "columns": [
                _pack_column(name, values.take(examples - 1))
                for name, values in self._columns(names)
            ],
            "features": [[kind, pack_integers(ids[examples])] for kind, ids in kinds.items()],
            "outlined": None
            if outlined is None or not by_region
            else pack_integers(np.isin(examples, outlined)),
        }

    def notes(self, *, measured: bool, by_region: bool) -> list[str]:
        notes = []
        if self.step > 1:
            notes.append(f"The map shows one pixel in {self.step} along each side.")
        if not by_region:
            notes.append(
                "Regions with the same classes and rules are drawn as one, so a click gives the "
                "class and its rule but no measurements."
            )
        elif not measured:
            notes.append("A click gives only the main measurements of a region.")
        if self.roads_left_out:
            notes.append(f"The {self.roads_left_out:,} shortest road segments are not drawn.")
        return notes

    def _columns(self, names: Sequence[str]) -> Any:
        """Each name with its values, reading a few million cells at a time."""
        extra = self.request.extra
        at_once = max(2**22 // self.snapshot.labels.count, 1)
        for start in range(0, len(names), at_once):
            some = names[start : start + at_once]
            stored = self.graph.table("Region", [n for n in some if n not in extra] or ["id"])
            yield from ((name, extra[name] if name in extra else stored[name]) for name in some)

    def _class_codes(self, name: str) -> NDArray[np.int32]:
        values = self.graph.column("Region", name)
        return Legend.of(name, values).codes(values)[self.regions - 1]

    def _features(self) -> dict[str, NDArray[Any]]:
        """For each kind, the id of the feature that each region is part of, or 0."""
        if "Feature" not in self.graph.labels:
            return {}
        features = self.graph.table("Feature", ["id", "kind"])
        legend = Legend.of("kind", features["kind"])
        owners, regions = regions_in(self.graph, "Feature")
        codes = legend.codes(features["kind"])[np.searchsorted(features["id"].to_numpy(), owners)]
        kinds = {}
        for code, kind in enumerate(legend.names, 1):
            kinds[kind] = np.zeros(self.snapshot.labels.count + 1, np.uint32)
            kinds[kind][regions[codes == code]] = owners[codes == code]
        return kinds

    def _roads(self) -> dict[str, Any] | None:
        """Lines in quarters of a shown pixel, the longest first."""
        if "Road" not in self.graph.labels or not self.graph.count("Road"):
            return None
        roads = self.graph.table("Road", ["wkt", "length_m"]).sort_by([("length_m", "descending")])
        area, grid = self.request.area, self.grid

        def to_view(xy: NDArray[np.float64]) -> NDArray[np.float64]:
            rows, cols = grid.rowcol(xy[:, 0], xy[:, 1])
            return np.stack([cols - area.col, rows - area.row], axis=1) / self.step

        lines = shapely.transform(shapely.from_wkt(roads["wkt"].to_pylist()), to_view)
        if area != grid.whole:
            lines = shapely.get_parts(shapely.clip_by_rect(lines, 0, 0, *self.labels.shape[::-1]))
        lines = shapely.simplify(lines, 0.3, preserve_topology=False)
        sizes = shapely.get_num_coordinates(lines)
        kept = sizes.cumsum() <= _MOST_ROAD_POINTS
        self.roads_left_out = int((~kept).sum())
        points = np.rint(4 * shapely.get_coordinates(lines[kept])).clip(0)
        return {"sizes": pack_integers(sizes[kept]), "points": pack_integers(points)}

    def _lattice(self) -> dict[str, Any] | None:
        """Longitudes and latitudes at evenly spaced points, between which the page interpolates."""
        area, (height, width) = self.request.area, self.labels.shape
        down, across = np.mgrid[0 : 1 : _LATTICE * 1j, 0 : 1 : _LATTICE * 1j] * self.step
        place = self.grid.lonlat(*self.grid.xy(area.row + down * height, area.col + across * width))
        if place is None or not np.isfinite(place).all():
            return None
        lon, lat = (degrees.ravel() for degrees in place)
        lon = np.unwrap(lon, period=360)
        return {"size": _LATTICE, "lon": lon.round(7).tolist(), "lat": lat.round(7).tolist()}


def _alike(columns: Sequence[NDArray[Any]]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Number the different rows of some columns of codes; also give each number's first row."""
    key = np.zeros(len(columns[0]), np.int64)
    for codes in columns:
        if key.max(initial=0) >= 2**31:
            key = np.unique(key, return_inverse=True)[1]
        key = key * (int(codes.max(initial=0)) + 1) + codes
    _, first, number = np.unique(key, return_index=True, return_inverse=True)
    return number, first


def _pack_column(name: str, values: Column) -> dict[str, Any]:
    if is_categorical(values.type):
        legend = Legend.of(name, values)
        packed = pack_integers(legend.codes(values))
        return {"name": name, "names": legend.names, "colours": legend.colours, "codes": packed}
    numbers = as_numbers(values)
    column = {"name": name, "range": value_range(numbers)}
    whole = pa.types.is_integer(values.type) and len(values) and not values.null_count
    if whole and pc.min(values).as_py() >= 0 and pc.max(values).as_py() < 2**32:
        return column | {"integers": pack_integers(numbers)}
    return column | {"numbers": pack_numbers(numbers)}
