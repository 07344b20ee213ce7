"""Opening a layer of either kind, under a name that is free, and taking one away."""

import os
import re
import warnings
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from graphstore.style import OWNED, POINT, RECORD, WAITING
from obia.errors import InputError, ObiaWarning
from obia.grid import Grid
from obia.layers.rasters import RasterLayer
from obia.layers.vectors import VectorLayer, place_known, warn_of_new_names, warn_of_strays
from obia.model.layers import ELEVATION, SEGMENTS, TERRAIN, LayerRecord, layer_label
from obia.model.nodes import (
    CONFIDENCE,
    CORRECTION,
    NODES,
    RELATIONSHIPS,
    SCHEMES,
    check_name,
    is_optional,
    scheme_properties,
)
from obia.model.style import COVER_LABELS, feature_label
from obia.project import Snapshot
from obia.reading.arrays import crs_wkt
from obia.reading.band import is_band, open_band
from obia.reading.files import File
from obia.reading.rasters import raster_layers
from obia.reading.resampling import Resampled
from obia.reading.shapes import read_shapes
from obia.reading.vectors import is_local, split_layer
from obia.rules.language.rule import Rule

UserLayer = RasterLayer | VectorLayer

_MOST_LAYERS, _LONGEST_NAME = 200, 60
_CURE = "Save it with one, or give it with: obia add OUT NAME=FILE --crs CRS"


def open_layer(
    name: str,
    source: Any,
    grid: Grid,
    *,
    categorical: bool = False,
    crs: Any = None,
    nodata: float | None = None,
    height_unit: str | None = None,
) -> UserLayer:
    """A raster or shapes, whichever ``source`` holds."""
    if len(check_name(name)) > _LONGEST_NAME:
        raise InputError(f"A layer's name has at most {_LONGEST_NAME} letters.")
    is_file, crs = isinstance(source, str | os.PathLike), crs_wkt(crs)
    if is_band(source):
        band = open_band(source, grid, crs=crs, nodata=nodata, cure=_CURE)
        record = LayerRecord("categorical" if categorical else "continuous", crs=crs)
        record = record.but(source=band.source if is_file else None, height_unit=height_unit)
        return RasterLayer.of(
            name, band, grid, record.but(nodata=None if nodata is None else str(nodata))
        )
    vectors = read_shapes(source, name="a layer").with_crs(crs)
    if categorical or nodata is not None:
        option = "--categorical" if categorical else "--nodata"
        raise InputError(f"{option} is for a raster, and {vectors.source} holds shapes.")
    record = LayerRecord("vector", absolute(source) if is_file else None)
    layer = VectorLayer.of(name, vectors, place_known(vectors, grid, _CURE), record)
    warn_of_strays(layer)
    warn_of_new_names(layer)
    return layer


def absolute(source: str | os.PathLike[str]) -> str:
    """``FILE`` or ``FILE:LAYER``, from wherever it is read."""
    path, layer = split_layer(source)
    return f"{path.absolute()}:{layer}" if layer else str(path.absolute())


def kept_layer(name: str, record: LayerRecord, folder: Path, grid: Grid) -> UserLayer:
    """A stored project's layer, for a new one. A raster is resampled only once, if it can be."""
    copy, guide = folder / record.file(name), name.split("_")[1] if name[0] == "_" else None
    try:
        if not copy.is_file():
            raise InputError(f"The project has lost {record.file(name)}.")
        return _from_copy(name, record, copy, grid)
    except InputError as error:
        cause = re.split(r"(?<=scene):|\. ", str(error))[0].rstrip(".")
        what = f"the {guide}" if guide else f"the layer {name}"
        cure = f"--{guide} FILE, or --{guide} none"
        if not guide:
            cure = f"--layer {name}=FILE, or first run: obia add {folder} --remove {name}"
        raise InputError(f"Cannot keep {what}. {cause}. Give {cure}") from None


def _from_copy(name: str, record: LayerRecord, copy: Path, grid: Grid) -> UserLayer:
    if record.is_vector:
        vectors = replace(read_shapes(copy), source="the layer")
        placed = place_known(vectors, grid, _CURE, polygons=name == SEGMENTS)
        return VectorLayer.of(name, vectors, placed, record)
    if not raster_layers(File(copy.absolute()))[0].grid.is_like(grid):
        with suppress(InputError):
            nodata = None if record.nodata is None else float(record.nodata)
            if is_local(record.source):
                original = open_band(record.source, grid, crs=record.crs, nodata=nodata)
                return RasterLayer.of(name, original, grid, record)
        message = (
            f"The scene has another grid, and the source of the layer {name} cannot be read. The "
            "project's copy is resampled, and has values only where the earlier scene was."
        )
        warnings.warn(message, ObiaWarning, stacklevel=2)
    layer = open_band(copy, grid).layer
    return RasterLayer(name, record, Resampled(layer, grid, record.kind == "categorical"))


def check_names(
    layers: Iterable[UserLayer],
    others: Mapping[str, LayerRecord],
    rules: Collection[Rule],
    properties: Collection[str],
) -> None:
    """Refuse a layer whose name, label or properties are taken, whatever their case.

    ``others`` are the layers that stay, and ``properties`` what regions have from elsewhere.
    """
    taken = dict.fromkeys(map(str.lower, properties), "regions already have")
    # A pack's buildings and trees give way to the user's: their label becomes BuildingFeature.
    rules = [rule for rule in rules if not _gives_way(rule)]
    for rule in (rule for rule in rules if rule.kind in ("cue", "class", "value")):
        taken |= dict.fromkeys(map(str.lower, rule.writes), f"the rule {rule.name} writes")
    own = [*NODES["Region"].schema.names, CONFIDENCE.name, POINT, CORRECTION.name]
    own += [name for scheme in SCHEMES for name in scheme_properties(scheme)]
    taken |= dict.fromkeys(own, "regions already have")
    labels = [*NODES, *COVER_LABELS, OWNED, RECORD, WAITING, *(edge.type for edge in RELATIONSHIPS)]
    labels += [feature_label(rule.target) or "" for rule in rules if rule.kind == "feature"]
    used = {label.lower() for label in labels}
    records, new = dict(others), {layer.name: layer.record for layer in layers}
    if len(records) + len(new) > _MOST_LAYERS:
        raise InputError(f"A project has at most {_MOST_LAYERS} layers.")
    names: set[str] = set()
    for name, record in [*records.items(), *new.items()]:
        fault = "differs from another only by case" if name.lower() in names else ""
        for one in (one.name.lower() for one in record.properties(name)):
            if one in taken or is_optional(one):
                fault = fault or f"would give regions {one}, which {taken.get(one, 'is a measure')}"
            taken[one] = f"the layer {name} gives"
        if record.is_vector:
            if (label := layer_label(name)).lower() in used:
                fault = fault or f"would have the label {label}, which is taken"
            used.add(label.lower())
        if fault and name in new:
            raise InputError(
                f"A layer called {name} {fault}. Choose another name, such as my_{name}."
            )
        names.add(name.lower())


def _gives_way(rule: Rule) -> bool:
    is_of_features = rule.kind == "feature" or rule.label == "Feature"
    return is_of_features and rule.name.startswith("fine/")


def drop_layer(draft: Snapshot, name: str) -> None:
    """Take its properties, nodes and file from a draft."""
    graph, manifest = draft.graph, draft.manifest
    if record := manifest.layers.pop(name, None):
        graph.drop_properties("Region", [one.name for one in record.properties(name)])
        manifest.files = [file for file in manifest.files if file != record.file(name)]
        if record.is_vector:
            graph.drop_nodes(layer_label(name))
            manifest.written.pop(layer_label(name), None)
    if name == ELEVATION and not (record and record.is_vector):
        for label in {"Region", "Zone"}.intersection(graph.labels):
            graph.drop_properties(label, TERRAIN)
