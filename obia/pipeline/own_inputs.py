"""What a first run takes from the user beside the scene: as given, or kept from the old project."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from obia.errors import InputError
from obia.layers.corrections import Corrections
from obia.layers.guides import Guides, open_borders, open_segments
from obia.layers.opening import UserLayer, check_names, kept_layer, open_layer
from obia.layers.rasters import RasterLayer
from obia.model.layers import BORDERS, ELEVATION, SEGMENTS, SOURCE_ID, LayerRecord
from obia.model.manifest import Manifest
from obia.project import Snapshot
from obia.reading.resampling import Resampled
from obia.reading.scene import Scene
from obia.rules.language.rule import Rule

Names = str | Sequence[str] | None

#: In place of kept borders, segments or layers to segment on.
_NONE = "none"


@dataclass
class OwnInputs:
    layers: dict[str, UserLayer]
    guides: Guides
    corrections: Corrections

    def enter(self, manifest: Manifest, rules: Sequence[Rule], measures: Iterable[str]) -> None:
        """Check the layers' names against all else that regions will have, and record them."""
        taken = [*manifest.bands, *(f"{band}_sd" for band in manifest.bands), *measures]
        if self.guides.segments:
            if SOURCE_ID.name in map(str.lower, taken):
                raise InputError("Segments give regions source_id. Give your measure another name.")
            taken.append(SOURCE_ID.name)
        if isinstance(dem := self.layers.get(ELEVATION), RasterLayer) and manifest.source["dem"]:
            used = {name.lower() for name in (*taken, *(n for rule in rules for n in rule.writes))}
            names = [one.name for one in dem.record.but(yielded=[]).properties(ELEVATION)]
            yielded = [name for name in names if name in used]
            self.layers[ELEVATION] = replace(dem, record=dem.record.but(yielded=yielded))
        check_names(self.layers.values(), {}, rules, taken)
        manifest.layers = {name: layer.record for name, layer in self.layers.items()}
        manifest.guides = {layer.name: layer.record for layer in self.guides.own_layers}
        if names := [layer.name for layer in self.guides.segment_on]:
            manifest.segmentation["segment_on"] = names


def open_inputs(
    scene: Scene,
    old: Snapshot | None,
    *,
    layers: Mapping[str, Any] | None = None,
    categorical: Names = None,
    segment_on: Names = None,
    borders: Any = None,
    segments: Any = None,
    segments_column: str | None = None,
    dem_unit: str | None = None,
) -> OwnInputs:
    """What is given takes the place of what ``old`` has of that name or kind."""
    grid, given, opened = scene.grid, dict(layers or {}), dict[str, UserLayer]()
    coded = _listed(categorical)
    if stray := [name for name in coded if name not in given]:
        raise InputError(f"--categorical names {stray[0]}: give it with --layer {stray[0]}=FILE.")
    if isinstance(heights := scene.layers.get(ELEVATION), Resampled):
        if ELEVATION in given:
            raise InputError("--dem is the layer called elevation. Give only one of the two.")
        record = LayerRecord("continuous", scene.describe()["dem"], height_unit=dem_unit, unit="m")
        opened[ELEVATION] = RasterLayer(ELEVATION, record, heights)
    for name, source in given.items():
        opened[name] = open_layer(name, source, grid, categorical=name in coded)

    def kept(name: str, record: LayerRecord) -> UserLayer:
        assert old is not None
        if record.follows not in opened:
            return kept_layer(name, record, old.path, grid)
        if name == SEGMENTS:
            return open_segments(record.follows, record.id_column, grid, opened)
        return open_borders(name, record.follows, grid, opened)

    earlier, guides = (old.manifest.layers, old.manifest.guides) if old else ({}, {})
    opened |= {name: kept(name, record) for name, record in earlier.items() if name not in opened}
    if borders is None:
        lines = [kept(name, record) for name, record in guides.items() if name != SEGMENTS]
    else:
        sources = borders if isinstance(borders, list | tuple) else [borders]
        numbered = enumerate((source for source in sources if not _is_none(source)), 1)
        lines = [open_borders(f"{BORDERS}_{n}", source, grid, opened) for n, source in numbered]
    if segments is None:
        if segments_column is not None:
            raise InputError("--segments-column names a column of --segments. Give that too.")
        cut = kept(SEGMENTS, guides[SEGMENTS]) if SEGMENTS in guides else None
    else:
        cut = None if _is_none(segments) else open_segments(segments, segments_column, grid, opened)
    if segment_on is None and old:
        names = old.manifest.segmentation.get("segment_on", ())
        segment_on = [name for name in names if isinstance(opened.get(name), RasterLayer)]
    planes = [
        _raster(name, opened) for name in _listed(segment_on) if name in opened or name != _NONE
    ]
    made = Corrections.of(old, grid) if old else Corrections.none()
    return OwnInputs(opened, Guides(lines, cut, planes), made)


def _listed(names: Names) -> list[str]:
    parts = names.split(",") if isinstance(names, str) else names or ()
    return list(dict.fromkeys(filter(None, map(str.strip, parts))))


def _is_none(source: Any) -> bool:
    return isinstance(source, str | os.PathLike) and os.fspath(source) == _NONE


def _raster(name: str, layers: Mapping[str, UserLayer]) -> RasterLayer:
    if isinstance(layer := layers.get(name), RasterLayer):
        return layer
    cure = f"Use --borders {name}." if layer else f"Give it with --layer {name}=FILE."
    raise InputError(f"--segment-on names {name}, which is not a raster layer. {cure}")
