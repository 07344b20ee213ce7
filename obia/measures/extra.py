"""Measures that the user gives as functions of one region."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa

from graphstore.graph import Graph
from obia.errors import InputError
from obia.grid import Floats, Window
from obia.labels import LabelRaster
from obia.measures.records import Integers
from obia.model.measures import Measure
from obia.model.nodes import CONFIDENCE, NODES, SCHEMES, check_name, is_optional, scheme_properties
from obia.reading.scene import Scene
from obia.tasks import Tasks

Given = Measure | Callable[..., Any]

_TILE = 512


def named(given: Iterable[Given] | Mapping[str, Given], bands: Sequence[str]) -> list[Measure]:
    """Each with its name and meaning, once it is clear that the name is free."""
    pairs = given.items() if isinstance(given, Mapping) else (("", one) for one in given)
    taken = {*NODES["Region"].schema.names, *bands, *(f"{band}_sd" for band in bands)}
    taken.update([CONFIDENCE.name], *map(scheme_properties, SCHEMES))
    measures = []
    for key, one in pairs:
        function, name, unit, meaning = one if isinstance(one, Measure) else Measure(one)
        if not all(isinstance(text, str) for text in (name, unit, meaning)):
            raise InputError("The name, unit and meaning of a measure should be text.")
        name = key or name or getattr(function, "__name__", "<")
        if name.startswith("<") or not callable(function):
            raise InputError("Give each measure as a function with a name, or {NAME: function}.")
        if check_name(name).lower() in taken or is_optional(name.lower()):
            raise InputError(f"Regions already have a measure {name}. Choose another name.")
        taken.add(name.lower())
        meaning = meaning or " ".join((inspect.getdoc(function) or "").split("\n\n")[0].split())
        measures.append(Measure(function, name, unit, meaning))
    return measures


def add_measures(
    graph: Graph, scene: Scene, labels: LabelRaster, measures: Sequence[Measure], tasks: Tasks
) -> None:
    """Each region is read whole, with those whose boxes start and end in the same tiles."""
    if not measures:
        return
    sides = graph.table("Region", ["row_min", "col_min", "row_max", "col_max"])
    boxes = np.column_stack([side.to_numpy() for side in sides.columns])
    batch = np.unique(boxes // _TILE, axis=0, return_inverse=True)[1].ravel()
    batches = np.split(np.argsort(batch, kind="stable"), np.bincount(batch).cumsum()[:-1])
    items = [(rows + 1, boxes[rows]) for rows in batches]
    found = tasks.map(partial(_measure, scene, labels, measures), items, "Your own measures")
    values = np.empty((len(boxes), len(measures)))
    values[np.concatenate(batches)] = np.vstack(list(found))
    for measure, column in zip(measures, values.T, strict=True):
        graph.set_property("Region", measure.name, pa.array(column, mask=~np.isfinite(column)))


def _measure(
    scene: Scene, labels: LabelRaster, measures: Sequence[Measure], item: tuple[Integers, Integers]
) -> Floats:
    from skimage.measure import regionprops

    ids, boxes = item
    corner = boxes[:, :2].min(axis=0)
    window = Window(*corner.tolist(), *(boxes[:, 2:].max(axis=0) + 1 - corner).tolist())
    image, pixels = labels.read(window), np.moveaxis(scene.read(window).values, 0, -1)
    values = np.empty((len(ids), len(measures)))
    for row, (number, box) in enumerate(zip(ids, boxes - np.tile(corner, 2), strict=True)):
        inside = np.s_[box[0] : box[2] + 1, box[1] : box[3] + 1]
        mask = image[inside] == number
        for column, (function, name, *_) in enumerate(measures):
            (region,) = regionprops(
                mask.view(np.uint8), pixels[inside].copy(), offset=box[:2] + corner
            )
            bands = dict(zip(scene.bands, pixels[inside][mask].T, strict=True))
            try:
                value = function(region, bands)
                values[row, column] = np.nan if value is None else float(value)
            except Exception as error:
                fault = f"{type(error).__name__}: {error}"
                raise InputError(
                    f"The measure {name} failed on region {number} ({fault}). It is called as "
                    f"{name}(region, bands), and should return one number."
                ) from error
    return values
