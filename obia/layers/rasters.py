"""A raster layer: kept on the scene's grid, and measured over each region."""

import warnings
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from obia.errors import InputError, ObiaWarning
from obia.geotiff import created, read_window
from obia.grid import Grid
from obia.measures import zonal
from obia.measures.coverage import TILE
from obia.measures.groups import pool_measures
from obia.measures.tables import to_table
from obia.measures.terrain import slope_deg
from obia.model.layers import BORDERS, ELEVATION, SEGMENTS, TERRAIN, LayerRecord
from obia.model.membership import node_ids, regions_in
from obia.project import Snapshot
from obia.reading.band import Band
from obia.reading.elevation import as_elevation, units_of
from obia.reading.resampling import Resampled
from obia.tasks import Tasks

# Floats tell whole numbers apart up to here.
_GREATEST_CODE = 2**53


@dataclass(frozen=True)
class RasterLayer:
    name: str
    record: LayerRecord
    values: Resampled

    @classmethod
    def of(cls, name: str, band: Band, grid: Grid, record: LayerRecord) -> "RasterLayer":
        """``record`` says what kind it is, and how it was read."""
        layer, categorical = band.layer, record.kind == "categorical"
        if name == ELEVATION:
            if categorical:
                raise InputError("A layer called elevation holds heights. Choose another name.")
            heights = as_elevation(layer, band.source, grid, record.height_unit)
            for message in heights.warnings:
                warnings.warn(message, ObiaWarning, stacklevel=2)
            return cls(name, record.but(unit="m"), heights)
        flat = replace(layer, grid=replace(layer.grid, crs=units_of(layer.grid.crs)[2]))
        if layer.colour == "palette" and not categorical:
            message = (
                f"{band.source} has a colour table, and its values are averaged as amounts. If "
                "they are class codes, give --categorical."
            )
            warnings.warn(message, ObiaWarning, stacklevel=2)
        unit = "" if categorical else layer.unit
        return cls(name, record.but(unit=unit), Resampled(flat, grid, categorical))

    def store(self, draft: Snapshot, tasks: Tasks) -> None:
        """Write it on the scene's grid. It is an error if that leaves only gaps."""
        path, grid, known = draft.path / self.record.file(self.name), draft.grid, False
        source, tiles = self.record.source or "The array", grid.tiles(TILE)
        path.parent.mkdir(exist_ok=True)
        with created(path, grid, dtype=self.values.dtype, nodata=np.nan, predictor=3) as raster:
            blocks = tasks.local.map(self.values.read, tiles, f"Reading {self.name}")
            for tile, block in zip(tiles, blocks, strict=True):
                block[np.isinf(block)] = np.nan
                values = block[~np.isnan(block)]
                known |= len(values) > 0
                if self.values.categorical:
                    _check_codes(values, source, self.name)
                raster.write(block, 1, window=tile.ranges)
        if not known:
            raise InputError(
                f"{source} has no value anywhere on the scene. Check that it is of this place, "
                "and its nodata value."
            )

    def copy_in(self, project: Snapshot) -> Path:
        return project.file(self.record.file(self.name))

    def reader(self, project: Snapshot) -> zonal.Read:
        """Of the stored copy."""
        return partial(read_window, self.copy_in(project), project.grid)

    def join(self, draft: Snapshot, tasks: Tasks) -> None:
        """Give the regions their properties, from the stored copy."""
        name, record, graph, labels = self.name, self.record, draft.graph, draft.labels
        read = self.reader(draft)
        statistics = zonal.majority if record.kind == "categorical" else zonal.moments
        names = [one.name for one in record.but(yielded=[]).properties(name)]
        columns = dict(zip(names, statistics(read, labels, tasks), strict=True))
        if name == ELEVATION:
            slope = zonal.moments(partial(slope_deg, read, draft.grid), labels, tasks)[0]
            columns = dict(zip(TERRAIN, (columns[name], slope), strict=True)) | columns
        table = to_table({key: v for key, v in columns.items() if key not in record.yielded})
        for key, values in zip(table.column_names, table.columns, strict=True):
            is_code = record.kind == "categorical" and key == name
            graph.set_property("Region", key, values.cast("int64") if is_code else values)
        if name == ELEVATION and "Zone" in graph.labels:
            zones, regions = regions_in(graph, "Zone")
            places = np.searchsorted(node_ids(graph, "Zone"), zones)
            pooled = to_table(pool_measures(graph, places, regions - 1, graph.count("Zone"))[0])
            for key in TERRAIN:
                graph.set_property("Zone", key, pooled[key])


def _check_codes(values: Any, source: str, name: str) -> None:
    if len(odd := values[(values != np.rint(values)) | (np.abs(values) >= _GREATEST_CODE)]):
        cure = "If that marks a gap, give it as --nodata. For amounts, leave --categorical out."
        if name == SEGMENTS or name.startswith(BORDERS):
            cure = "Give a raster of labels, with any gaps as its nodata value."
        raise InputError(
            f"{source} holds {odd[0]:g}, and codes are whole numbers of up to 15 digits. {cure}"
        )
