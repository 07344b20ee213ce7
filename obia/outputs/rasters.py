"""A value of each region, painted onto the scene's grid."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ElementTree, SubElement, indent

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from obia.errors import InputError
from obia.geotiff import created, strips
from obia.labels import LabelRaster
from obia.outputs.legend import Column, Legend, as_numbers, is_categorical
from obia.outputs.quoting import xml_safe
from obia.project import Snapshot

_MOST_CLASSES = 2**16 - 1


def write_classes(snapshot: Snapshot, scheme: str, path: Path) -> None:
    """Write a scheme's classes with a colour table, and their names in ``PATH.aux.xml``."""
    write_values(snapshot.labels, scheme, snapshot.graph.column("Region", scheme), path)


def write_values(
    labels: LabelRaster, name: str, values: Column, path: Path, legend: Legend | None = None
) -> None:
    """Write one value a region, in the order of ids; null becomes nodata.

    Text and booleans become coded classes. Numbers keep their value, but for rounding to float32.
    Given a ``legend``, classes that it lacks become nodata too.
    """
    if legend is None and is_categorical(values.type):
        legend = Legend.of(name, values)
    by_id, nodata = _codes(name, legend, values) if legend else _numbers(values)
    with created(path, labels.grid, dtype=by_id.dtype, nodata=nodata) as raster:
        raster.set_band_description(1, name)
        if legend:
            raster.write_colormap(1, dict(enumerate(map(tuple, legend.rgba.tolist()))))
            names = enumerate(legend.names, 1)
            raster.update_tags(1, **{f"CLASS_{code}": xml_safe(text) for code, text in names})
        for strip in strips(labels.grid.whole):
            raster.write(by_id[labels.read(strip)], 1, window=strip.ranges)
    if legend:
        _write_class_names(legend, path.with_name(f"{path.name}.aux.xml"))


def write_colours(
    labels: LabelRaster, channels: Sequence[str], by_id: NDArray[np.uint8], path: Path
) -> None:
    """Write a picture from (region id, 3) colours, in which 0 is nodata."""
    with created(path, labels.grid, count=3, dtype="uint8", nodata=0, photometric="rgb") as raster:
        raster.descriptions = tuple(channels)
        for strip in strips(labels.grid.whole):
            raster.write(by_id.T[:, labels.read(strip)], window=strip.ranges)


def _codes(name: str, legend: Legend, values: Column) -> tuple[NDArray[Any], float]:
    if len(legend.names) > _MOST_CLASSES:
        raise InputError(
            f"{name} has {len(legend.names):,} different texts, and a raster can name only "
            f"{_MOST_CLASSES:,}. Export it as a table or as vectors."
        )
    return np.append([0], legend.codes(values)).astype(np.min_scalar_type(len(legend.names))), 0


def _numbers(values: Column) -> tuple[NDArray[Any], float]:
    numbers = np.append([np.nan], as_numbers(values))
    if pa.types.is_floating(values.type):
        return numbers.astype(np.float32), np.nan
    nodata = np.iinfo(np.int32).min
    if np.any(np.abs(numbers) >= -nodata):
        return numbers, np.nan
    return np.nan_to_num(numbers, nan=nodata).astype(np.int32), nodata


def _write_class_names(legend: Legend, path: Path) -> None:
    """GDAL's side file, as category names and as the attribute table that QGIS styles by."""
    root = Element("PAMDataset")
    band = SubElement(root, "PAMRasterBand", band="1")
    categories = SubElement(band, "CategoryNames")
    for name in ("", *legend.names):
        SubElement(categories, "Category").text = xml_safe(name)
    table = SubElement(band, "GDALRasterAttributeTable", tableType="thematic")
    # Each field's name, with GDAL's numbers for its type and its usage.
    fields = (("Value", 0, 5), ("Class", 2, 2), ("Red", 0, 6), ("Green", 0, 7), ("Blue", 0, 8))
    for index, field in enumerate(fields):
        definition = SubElement(table, "FieldDefn", index=str(index))
        for tag, part in zip(("Name", "Type", "Usage"), field, strict=True):
            SubElement(definition, tag).text = str(part)
    for index, (name, rgba) in enumerate(zip(legend.names, legend.rgba[1:], strict=True)):
        row = SubElement(table, "Row", index=str(index))
        for cell in (index + 1, xml_safe(name), *rgba[:3]):
            SubElement(row, "F").text = str(cell)
    indent(root)
    ElementTree(root).write(path, encoding="utf-8")
