"""The user's borders and segments, and the layers to segment on, as a guide to segmentation."""

import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import shapely

from obia.errors import InputError, ObiaWarning
from obia.geotiff import created
from obia.grid import Grid, Window
from obia.layers.attributes import attribute_table
from obia.layers.marks import burnt, changing_sides, crossed_sides, lines_about_centres
from obia.layers.opening import UserLayer, absolute
from obia.layers.rasters import RasterLayer
from obia.layers.vectors import VectorLayer, place_known
from obia.measures import zonal
from obia.measures.coverage import TILE, near_each_tile
from obia.measures.zonal import Read
from obia.model.layers import SEGMENTS, LayerRecord
from obia.project import Snapshot
from obia.reading.band import is_band, open_band
from obia.reading.shapes import read_shapes
from obia.reading.vectors import Vectors
from obia.reference.columns import class_column
from obia.results import counted
from obia.segmentation.guides import GIVEN, Guide, Marks
from obia.tasks import Tasks
from obia.text import key

_ID_COLUMNS = ("id", "sourceid", "segmentid", "segment", "label", "cat", "dn", "value")
_CURE = "Save it with one"


def open_borders(name: str, source: Any, grid: Grid, layers: Mapping[str, UserLayer]) -> UserLayer:
    """Polygons, lines, a raster of codes, or the name of a layer of those."""
    named = _named(source, layers)
    if isinstance(named, RasterLayer):
        return replace(named, name=name)
    if named is None and is_band(source):
        return _codes(name, source, grid)
    vectors = named.vectors if named else read_shapes(source, name="borders")
    record = named.record if named else _record("vector", source)
    placed = named.placed if named else place_known(vectors, grid, _CURE)
    if not shapely.get_dimensions(placed.shapes).any():
        raise InputError(f"{vectors.source} has only points on the scene, which make no borders.")
    _warn(() if named else placed.notes)
    return VectorLayer.of(name, replace(vectors, columns={}, keys={}), placed, record)


def open_segments(
    source: Any, column: str | None, grid: Grid, layers: Mapping[str, UserLayer]
) -> UserLayer:
    """A raster of labels, polygons with their ids in ``column``, or a layer of either by name."""
    named = _named(source, layers)
    if isinstance(named, RasterLayer) or (named is None and is_band(source)):
        if column is not None:
            raise InputError("--segments-column is for polygons. A raster's values are its ids.")
        return replace(named, name=SEGMENTS) if named else _codes(SEGMENTS, source, grid, gap=0)
    vectors = named.vectors if named else read_shapes(source, name="segments")
    placed = place_known(vectors, grid, _CURE, polygons=True)
    _warn(placed.notes)
    ids = replace(vectors, columns={"source_id": _ids(vectors, column)}, keys={}, typed=False)
    record = named.record if named else _record("vector", source)
    return VectorLayer.of(SEGMENTS, ids, placed, record.but(id_column=column))


def _named(source: Any, layers: Mapping[str, UserLayer]) -> UserLayer | None:
    layer = layers.get(os.fspath(source)) if isinstance(source, str | os.PathLike) else None
    if isinstance(layer, RasterLayer) and not layer.values.categorical:
        raise InputError(
            f"The layer {source} has amounts, and no borders. Use --segment-on, or --categorical."
        )
    return layer and replace(layer, record=layer.record.but(follows=layer.name))


@dataclass(frozen=True)
class Guides:
    borders: Sequence[UserLayer] = ()
    segments: UserLayer | None = None
    segment_on: Sequence[RasterLayer] = ()

    @property
    def own_layers(self) -> list[UserLayer]:
        """Those that are kept only as guides."""
        return [*self.borders, *filter(None, [self.segments])]

    def lay(self, draft: Snapshot, folder: Path, tasks: Tasks, crowns: Read | None = None) -> Guide:
        """From the stored layers. The raster of marks is written into ``folder``.

        The edges of ``crowns`` are borders too, unless the regions are given.
        """
        codes = [crowns] if crowns and not self.segments else []
        planes = [layer for layer in self.segment_on if not layer.values.categorical]
        paths = tuple(layer.copy_in(draft).absolute() for layer in planes)
        borders = [*self.borders, *(one for one in self.segment_on if one.values.categorical)]
        if not (borders or self.segments or codes):
            return Guide(None, paths)
        grid, path = draft.grid, folder.absolute() / "marks.tif"
        codes += [one.reader(draft) for one in borders if isinstance(one, RasterLayer)]
        lines = lines_about_centres(
            [one.placed.shapes for one in borders if isinstance(one, VectorLayer)]
        )
        tiles = grid.tiles(TILE)
        work = list(zip(tiles, near_each_tile(lines, tiles), strict=True))
        segments = self._segment_reader(draft)

        def mark(one: tuple[Window, Any]) -> Marks:
            tile, near = one
            marks = crossed_sides(lines[near], tile)
            for read in codes:
                marks |= changing_sides(read, grid, tile)[0]
            if segments:
                sides, known = changing_sides(segments, grid, tile)
                marks |= sides | known * np.uint8(GIVEN)
            return marks

        with created(path, grid, dtype="uint8") as raster:
            for tile, marks in zip(
                tiles, tasks.local.map(mark, work, "Laying borders"), strict=True
            ):
                raster.write(marks, 1, window=tile.ranges)
        return Guide(path, paths)

    def source_ids(self, draft: Snapshot, tasks: Tasks) -> pa.Array | None:
        """Each region's id among the given segments. Says what was not taken as it stood."""
        if not (self.segments and (read := self._segment_reader(draft))):
            return None
        codes, _ = zonal.majority(read, draft.labels, tasks)
        gaps, source = np.isnan(codes), self.segments.record.source or "The segments"
        if gaps.all():
            raise InputError(f"{source}: no segment holds the centre of a pixel that has data.")
        pieces = np.unique(codes[~gaps], return_counts=True)[1]
        notes = []
        if split := int((pieces > 1).sum()):
            notes.append(
                f"Segments in several pieces: {split:,}. Each is a region, with that source_id."
            )
        if pixels := int(draft.graph.column("Region", "pixels").to_numpy()[gaps].sum()):
            notes.append(
                f"No segment holds {counted(pixels, 'pixel')}: those were segmented as usual, and "
                "their regions have no source_id."
            )
        ids = pa.array(np.nan_to_num(codes).astype(np.int64), mask=gaps)
        if isinstance(self.segments, VectorLayer):
            names, rows = self._coded
            if lost := len(np.unique(rows)) - len(pieces):
                notes.append(f"Left out, for lack of a pixel of their own: {lost:,}.")
            if self._overlap:
                notes.append("Where polygons overlap, the smaller has the ground.")
            ids = names.take(ids)
        _warn([f"{source}: {' '.join(notes)}"] * bool(notes))
        return ids

    @cached_property
    def _coded(self) -> tuple[pa.Array, Any]:
        """The distinct ids of polygons, and which of them each placed part has."""
        assert isinstance(self.segments, VectorLayer)
        coded = self.segments.columns["source_id"].dictionary_encode()
        return coded.dictionary, coded.indices.to_numpy()[self.segments.placed.rows]

    @property
    def _overlap(self) -> bool:
        """Whether two segments share more than half a pixel."""
        assert isinstance(self.segments, VectorLayer)
        shapes, codes = self.segments.placed.shapes, self._coded[1]
        a, b = shapely.STRtree(shapes).query(shapes)
        a, b = (x[(a < b) & (codes[a] != codes[b])] for x in (a, b))
        boxes = shapely.bounds(shapes)
        shared = np.minimum(boxes[a, 2:], boxes[b, 2:]) - np.maximum(boxes[a, :2], boxes[b, :2])
        a, b = (x[shared.prod(axis=1) > 0.5] for x in (a, b))
        inner = ~shapely.touches(shapes[a], shapes[b])
        return bool(
            (shapely.area(shapely.intersection(shapes[a[inner]], shapes[b[inner]])) > 0.5).any()
        )

    def _segment_reader(self, draft: Snapshot) -> Read | None:
        if not isinstance(self.segments, VectorLayer):
            return self.segments.reader(draft) if self.segments else None
        shapes = self.segments.placed.shapes
        order = np.argsort(-shapely.area(shapes), kind="stable")
        return partial(burnt, shapely.STRtree(shapes[order]), self._coded[1][order])


def _warn(notes: Sequence[str]) -> None:
    for note in notes:
        warnings.warn(note, ObiaWarning, stacklevel=3)


def _record(kind: Any, source: Any) -> LayerRecord:
    return LayerRecord(kind, absolute(source) if isinstance(source, str | os.PathLike) else None)


def _codes(name: str, source: Any, grid: Grid, gap: float | None = None) -> RasterLayer:
    """``gap`` is the nodata value, unless the raster states one."""
    band, record = open_band(source, grid, by_size=True), LayerRecord("categorical")
    if band.layer.nodata is None and gap is not None:
        band = band._replace(layer=replace(band.layer, nodata=gap))
        record = record.but(nodata=str(gap))
    is_file = isinstance(source, str | os.PathLike)
    return RasterLayer.of(name, band, grid, record.but(source=band.source if is_file else None))


def _ids(vectors: Vectors, wanted: str | None) -> list[Any]:
    """From the wanted column, one with a usual name, or the first called ...id; else 1, 2, ..."""
    columns = attribute_table(vectors)
    if wanted is None:
        by_key = {key(name): name for name in reversed(columns)}
        usual = [by_key[name] for name in _ID_COLUMNS if name in by_key]
        wanted = next(iter(usual + [name for name in columns if key(name).endswith("id")]), None)
    if wanted is None:
        return list(range(1, len(vectors.geometries) + 1))
    wanted = class_column(columns, wanted, vectors.source)
    if blank := columns[wanted].null_count:
        raise InputError(
            f"{vectors.source} has {counted(blank, 'row')} with no {wanted}. Fill them in, or name "
            "another column of ids with --segments-column."
        )
    ids = columns[wanted].to_pylist()
    whole = all(isinstance(one, float) and one.is_integer() and abs(one) < 2**53 for one in ids)
    return [int(one) for one in ids] if whole else ids
