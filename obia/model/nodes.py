"""The kinds of node and relationship.

Exports, styles, the order of rules and ``obia schema`` all follow from these tables.
"""

import re
from typing import Literal, NamedTuple

import pyarrow as pa

from obia.errors import InputError
from obia.model.measures import ANCILLARY, BANDS, FINE, PLACE, SHAPE, SPECTRAL, TEXTURE, Property

TYPES = {
    "float": pa.float64(),
    "integer": pa.int64(),
    "boolean": pa.bool_(),
    "text": pa.string(),
    "list of text": pa.list_(pa.string()),
}
KEYS = (
    Property("scene", "", "The scene's name", "text"),
    Property("id", "", "Unique within the label and scene", "integer"),
)


class NodeType(NamedTuple):
    label: str
    meaning: str
    #: The step of ``obia/pipeline/steps.py`` that makes these nodes.
    owner: str
    #: The name of their layer in a file.
    layer: str
    #: Areas are traced from their regions. A line is its ``wkt``, and a point its ``x`` and ``y``.
    geometry: Literal["Polygon", "MultiPolygon", "LineString", "Point", None]
    properties: tuple[Property, ...]
    has_bands: bool = False
    #: A property whose value is also a label: ``built_up`` gives ``:BuiltUp``.
    tag: str | None = None
    in_geopackage: bool = False

    @property
    def schema(self) -> pa.Schema:
        return pa.schema([(p.name, TYPES[p.type]) for p in (*KEYS, *self.properties)])


class Relationship(NamedTuple):
    type: str
    meaning: str
    #: Pairs of labels. Edges belong to whichever step makes the later of their two ends.
    ends: tuple[tuple[str, str], ...]
    properties: tuple[Property, ...] = ()


OVERLAPS = "OVERLAPS"

_MEMBERS = Property("members", "", "The number of its parts", "integer")
_NETWORK = Property("network", "", "Shared by all that is connected", "integer")
_MEASURES = (*SHAPE, *SPECTRAL, *TEXTURE, *ANCILLARY)

_NODES = (
    NodeType(
        "Region", "One 4-connected segment; its id is its value in regions.tif",
        "measures", "regions", "Polygon", (*_MEASURES, *FINE), has_bands=True, tag="cover",
    ),
    NodeType(
        "Patch", "A connected area of one material and cover",
        "patches", "patches", "Polygon",
        (
            *SHAPE, *SPECTRAL, *ANCILLARY,
            Property("material", "", "The material of its regions", "text"),
            Property("cover", "", "The cover of its regions", "text"),
            _MEMBERS,
        ),
        has_bands=True, tag="cover", in_geopackage=True,
    ),
    NodeType(
        "Zone", "A coarser segment that nests regions, with --levels",
        "measures", "zones", "Polygon",
        (*_MEASURES, Property("level", "", "From 1, the finest", "integer")),
        has_bands=True,
    ),
    NodeType(
        "Feature", "A thing on the ground that a rule matched",
        "features", "features", "MultiPolygon",
        (
            Property("kind", "", "What it is, such as lake", "text"),
            Property("rule", "", "The rule that found it", "text"),
            _MEMBERS, *SHAPE, *SPECTRAL, *ANCILLARY,
        ),
        has_bands=True, tag="kind", in_geopackage=True,
    ),
    NodeType(
        "Road", "A centre line between two junctions",
        "roads", "roads", "LineString",
        (
            Property("length_m", "m", "The length"),
            Property("score", "", "The mean response of the strict line operator"),
            _NETWORK,
            Property("wkt", "CRS units", "The line, as well-known text", "text"),
        ),
        in_geopackage=True,
    ),
    NodeType(
        "Junction", "Where roads meet or end",
        "roads", "junctions", "Point",
        (*PLACE, Property("roads", "", "The number of road ends", "integer"), _NETWORK),
    ),
    NodeType(
        "Class", "A class in a hierarchy",
        "classes", "classes", None,
        (
            Property("name", "", "The class's name", "text"),
            Property("scheme", "", "The property that holds it, such as cover", "text"),
        ),
    ),
    NodeType(
        "Scene", "The image",
        "measures", "scenes", None,
        (
            Property("name", "", "The scene's name", "text"),
            Property("sensor", "", "The sensor, or unknown", "text"),
            Property("date", "", "The date of acquisition, or unknown", "text"),
            Property("crs", "", "The coordinate system; or local, or unknown", "text"),
            Property("bands", "", "The bands that were read", "list of text"),
            Property("rows", "pixels", "The height", "integer"),
            Property("columns", "pixels", "The width", "integer"),
            Property("pixel_m", "m", "The side of the central pixel"),
        ),
    ),
)  # fmt: skip

RELATIONSHIPS = (
    Relationship(
        "TOUCHES", "They share a pixel side. Stored once: match it without direction",
        (("Region", "Region"), ("Patch", "Patch"), ("Zone", "Zone"), ("Feature", "Feature")),
        (
            Property("border_m", "m", "The shared border"),
            Property("contrast", "reflectance", "The root mean square difference of the spectra"),
        ),
    ),
    Relationship(
        "PART_OF", "From a member to its whole",
        (
            ("Region", "Patch"), ("Region", "Zone"), ("Zone", "Zone"),
            *((node.label, "Feature") for node in _NODES if node.geometry),
        ),
        (Property("role", "", "The column in which a feature's rule returned it", "text"),),
    ),
    Relationship(
        "IS_A", "From a node to its class in each scheme", (("Region", "Class"),),
        (Property("score", "points", "Up to 100"), Property("rule", "", "What decided", "text")),
    ),
    Relationship("KIND_OF", "From a class to its parent", (("Class", "Class"),)),
    Relationship(
        "CROSSES", "From a road to a region that it runs through", (("Road", "Region"),),
        (Property("length_m", "m", "The road's length within the region"),),
    ),
    Relationship("ENDS_AT", "From a road to each of its ends", (("Road", "Junction"),)),
    # Its ends are a project's own: see ``obia/model/layers.py``.
    Relationship(
        OVERLAPS, "From a region to a shape of a vector layer that lies on it", (),
        (
            Property("area_m2", "m2", "The ground that they share, for a polygon"),
            Property("length_m", "m", "The length within the region, for a line"),
        ),
    ),
)  # fmt: skip

CONFIDENCE = Property("confidence", "share", "How sure the cover is, from 0 to 1")
CORRECTION = Property(
    "correction", "", "The number of the correction that set its cover", "integer"
)
#: The ``cover_rule`` of such a region.
CORRECTED = "corrected by a person"
#: The schemes that the regions of every project have, each with its meaning and owner.
SCHEMES = {
    "cover": ("The land cover", "rules"),
    "material": ("The surface material, within the cover", "rules"),
    "subclass": ("The cluster, within its class", "cluster"),
}
#: The meanings of the other schemes that shipped rules make.
SIDE_SCHEMES = {
    "baraldi": "Baraldi's class, from plain spectral and shape cues alone, whatever the cover",
    "evidence": "Zhang's category within the cover, by the weights of tests for and against it",
    "waterway": "The kind of water body that it is part of",
}

NODES = {node.label: node for node in _NODES}
#: The labels whose nodes cover ground.
AREAS = tuple(node.label for node in _NODES if "Polygon" in str(node.geometry))
#: The layers of ``map.gpkg``.
MAPPED = tuple(node.label for node in _NODES if node.in_geopackage)
#: The labels and types that exist only once regions have their cover and material.
LATE = {node.label for node in _NODES if node.owner not in ("measures", "classes")}
LATE |= {e.type for e in RELATIONSHIPS if e.ends and all(LATE & set(pair) for pair in e.ends)}

#: What a feature always has. Its other measures give way to a user's property of the same name.
FEATURE_BASICS = ("scene", "id", "kind", "rule", "area_m2", "members", "x", "y", "lon", "lat")

_OPTIONAL = {"Zone", *(measure.name for measure in (*_MEASURES, *FINE) if measure.needs)}


def is_optional(name: str) -> bool:
    """Whether a scene may lack this property or label. Any other unknown name is a mistake."""
    return name in _OPTIONAL or BANDS.fullmatch(name) is not None


def is_on_the_ground(label: str) -> bool:
    """Whether nodes have a place. Those of a label that is not declared here are a layer's."""
    return label not in NODES or NODES[label].geometry is not None


def is_feature_measure(name: str) -> bool:
    """Whether a user's property of features would take the place of a measure."""
    name = name.lower()
    return name not in FEATURE_BASICS and (
        name in NODES["Feature"].schema.names or is_optional(name)
    )


def is_name(text: str) -> bool:
    """Whether Cypher can spell this property name without quotes."""
    return re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", text) is not None


def check_name(text: str) -> str:
    if not is_name(text):
        raise InputError(f'"{text}" is not a name: use a letter, then letters, digits or _.')
    return text


def scheme_properties(scheme: str, meaning: str = "") -> dict[str, Property]:
    """The properties in which a node keeps its class of a scheme, and how it was decided."""
    parts = (
        Property(scheme, "", meaning, "text"),
        Property(f"{scheme}_score", "points", "The winning score, up to 100"),
        Property(f"{scheme}_rule", "", "The rule or method that decided", "text"),
        Property(f"{scheme}_runner_up", "", "The next best class, or the one overridden", "text"),
        Property(f"{scheme}_ambiguous", "", "Whether the lead was under 5 points", "boolean"),
    )
    return {part.name: part for part in parts}
