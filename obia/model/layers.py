"""What a user's layer adds to the graph, and where a project keeps it."""

from collections.abc import Iterable
from typing import Any, Literal

from msgspec import Struct, structs

from graphstore.graph import EdgeKey, Graph
from graphstore.style import tag_label
from obia.model.measures import PLACE, Property
from obia.model.nodes import OVERLAPS, NodeType

#: The raster layer that also gives ``elevation_m`` and ``slope_deg``.
#: Above the ground. Fine packs find crowns and roofs by it.
HEIGHT = "height"
ELEVATION = "elevation"
TERRAIN = ("elevation_m", "slope_deg")
#: Guides are stored as layers are, under names that no user's layer can have.
SEGMENTS, BORDERS = "_segments", "_borders"
SOURCE_ID = Property("source_id", "", "Its id in your own segmentation; null in a gap")

#: What is measured of a shape. It has an area or a length if its layer has polygons or lines.
SHAPE_MEASURES = (
    Property("area_m2", "m2", "The area, also beyond the scene"),
    Property("length_m", "m", "The length of its lines, also beyond the scene"),
    *PLACE,
    Property("wkt", "CRS units", "The shape, as well-known text", "text"),
)


class LayerRecord(Struct, omit_defaults=True):
    """A layer, as the manifest has it."""

    kind: Literal["continuous", "categorical", "vector"]
    #: Where it was read from, if that was a file, and how.
    source: str | None = None
    crs: str | None = None
    #: As text, since JSON has no NaN.
    nodata: str | None = None
    height_unit: str | None = None
    #: That of the values on the regions.
    unit: str = ""
    #: Of a vector layer: the type of its shapes, and for each attribute the name in its file.
    geometry: str = ""
    attributes: dict[str, str] = {}
    #: Of borders or segments: the layer that they were named by, and follow while it is there.
    follows: str | None = None
    id_column: str | None = None
    #: Of ``--dem``: the properties that it leaves to the user's rules or measures of those names.
    yielded: list[str] = []

    @property
    def is_vector(self) -> bool:
        return self.kind == "vector"

    def but(self, **changes: Any) -> "LayerRecord":
        return structs.replace(self, **changes)

    def file(self, name: str) -> str:
        return f"layers/{name}.{'parquet' if self.is_vector else 'tif'}"

    def properties(self, name: str) -> list[Property]:
        """Those that it gives to regions."""
        if self.is_vector:
            meaning = f"From its edge to the nearest shape of {name}; 0 if they meet"
            return [Property(f"{name}_distance_m", "m", meaning)]
        if self.kind == "categorical":
            return [
                Property(name, "", f"The most common code of {name}", "integer"),
                Property(f"{name}_share", "share", "The pixels with that code, of those with any"),
            ]
        parts = {"": "mean", "_sd": "population deviation", "_min": "least", "_max": "greatest"}
        return [
            Property(name + suffix, self.unit, f"The {statistic} of {name}")
            for suffix, statistic in parts.items()
            if name + suffix not in self.yielded
        ]

    def gives(self, name: str) -> set[str]:
        """The properties of regions, and the label, by which rules know it."""
        return {one.name for one in self.properties(name)} | {*[layer_label(name)] * self.is_vector}

    def node_type(self, name: str) -> NodeType:
        meaning = f"A shape of your layer {name}"
        return NodeType(layer_label(name), meaning, f"layer {name}", name, None, SHAPE_MEASURES)


def layer_label(name: str) -> str:
    """``land_parcel`` gives ``LandParcel``."""
    return str(tag_label(name, "", ()))


def overlaps_of(label: str) -> EdgeKey:
    return EdgeKey(OVERLAPS, "Region", label)


def labels_of_layers(layers: Iterable[tuple[str, LayerRecord]]) -> tuple[str, ...]:
    return tuple(sorted(layer_label(name) for name, layer in layers if layer.is_vector))


def layers_in(graph: Graph) -> tuple[str, ...]:
    """The labels of a graph's vector layers, in the order of :func:`labels_of_layers`."""
    return tuple(sorted(key.target for key in graph.edge_keys if key.type == OVERLAPS))
