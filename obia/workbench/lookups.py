"""The calls by which the page's viewer looks things up. A unit here is a region."""

import io
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa
import shapely
from numpy.typing import NDArray
from PIL import Image
from starlette.responses import Response

from graphstore.cypher.guard import ALIASES, FUNCTIONS, TEMPORAL
from obia.api import queries
from obia.cover import COVER_CODES
from obia.errors import InputError
from obia.model.change import status_codes
from obia.model.membership import Ids, extent, node_ids, regions_in
from obia.model.nodes import AREAS, NODES
from obia.model.style import style_of
from obia.outputs.export import FORMATS
from obia.outputs.layers import Geometries
from obia.outputs.legend import RAMP, Legend
from obia.outputs.preview import previews_of
from obia.outputs.viewer import contents, network
from obia.outputs.viewer.frame import Frame
from obia.outputs.viewer.packing import pack_column, pack_integers
from obia.project import Snapshot
from obia.project.snapshot import REGIONS, checksum
from obia.rules.classes import class_names, schemes_of
from obia.rules.schema import describe
from obia.workbench.examples import examples_for
from obia.workbench.session import Session
from obia.workbench.tiles import Patch

MOST_POINTS = 3_000_000
_MOST_CODES = 200


def frame_of(snapshot: Snapshot) -> Frame:
    return Frame(snapshot.grid, snapshot.grid.whole)


def scene(session: Session) -> dict[str, Any]:
    """All that the page needs to open this state of the project."""
    with session.handle.reading() as snapshot:
        graph, manifest, frame = snapshot.graph, snapshot.manifest, frame_of(snapshot)
        rules, units = session.handle.rules(snapshot).rules, np.arange(manifest.regions + 1)
        told = contents.overview(snapshot, frame, rules)
        plain = (f.name for f in graph.schema("Region") if not pa.types.is_nested(f.type))
        hidden = {name for name, entry in told["glossary"].items() if entry["isWorking"]}
        return told | {
            "revision": manifest.revision,
            "name": snapshot.name,
            # What the map's tiles depend on, besides the columns.
            "ground": [manifest.grid, checksum(snapshot.labels.path), told["dates"]],
            "count": manifest.regions + 1,
            "status": pack_integers(status_codes(graph)) if manifest.pair else None,
            "features": contents.pack_features(snapshot, frame, units.astype(np.uint32)),
            "menu": [name for name in plain if name not in (*hidden, "scene", "id")],
            "pictures": [name for name, layer in manifest.layers.items() if not layer.is_vector],
            "lineLabels": contents.line_labels(snapshot),
            "examples": examples_for(snapshot),
            "formats": FORMATS,
            "covers": [*COVER_CODES],
            "vocabulary": _vocabulary(session, snapshot),
        }


def _vocabulary(session: Session, snapshot: Snapshot) -> dict[str, Any]:
    """For completion. ``tags`` are further labels, each with the labels that it goes with."""
    graph, manifest = snapshot.graph, snapshot.manifest
    values = {scheme: class_names(graph, scheme) for scheme in schemes_of(graph)}
    values["kind"] = sorted(manifest.feature_kinds)
    style, tags = style_of(manifest.feature_kinds), dict[str, list[str]]()
    for label in style.tags.keys() & graph.labels:
        for tag in style.tags_of(label, (), graph.labels):
            tags.setdefault(tag, []).append(label)
    return {
        "entries": [e._asdict() for e in describe(session.handle.rules(snapshot).rules, snapshot)],
        "tags": tags,
        "values": values,
        "functions": sorted(FUNCTIONS - ALIASES - TEMPORAL),
        "parameters": {"scene": snapshot.name} | manifest.estimates,
    }


def column(session: Session, name: str) -> dict[str, Any]:
    with session.handle.reading() as snapshot:
        if name not in snapshot.graph.schema("Region").names:
            raise InputError(f"Regions have no property {name}.")
        return pack_column(name, snapshot.graph.column("Region", name))


def lines(session: Session, label: str) -> dict[str, Any]:
    with session.handle.reading() as snapshot:
        if label not in contents.line_labels(snapshot):
            raise InputError(f"The project has no {label} lines.")
        return contents.pack_lines(snapshot, frame_of(snapshot), label, MOST_POINTS)


def units(session: Session, patch: Patch) -> Response:
    """Region ids, as 32-bit numbers."""
    with session.viewing() as snapshot:
        ids, inside = session.pyramid(snapshot, REGIONS).read(patch)
    packed = zlib.compress((ids[..., 0] * inside).astype("<u4").tobytes(), 1)
    headers = {"Content-Encoding": "deflate"}
    return Response(packed, media_type="application/octet-stream", headers=headers)


def picture(session: Session, name: int | str, patch: Patch) -> Response:
    """The image of the date with this number, or the raster layer of this name."""
    with session.viewing() as snapshot:
        photos = dict(enumerate(previews_of(snapshot.manifest)))
        if isinstance(name, int) and name in photos:
            colours = session.pyramid(snapshot, photos[name]).read(patch)[0]
        else:
            key, file = _key_of(session, snapshot, name)
            colours = _coloured(session.pyramid(snapshot, file).read(patch)[0][..., 0], key)
    data = io.BytesIO()
    Image.fromarray(colours).save(data, "png", compress_level=1)
    return Response(data.getvalue(), media_type="image/png")


def picture_key(session: Session, name: str) -> dict[str, Any]:
    with session.handle.reading() as snapshot:
        return _key_of(session, snapshot, name)[0]


def _key_of(session: Session, snapshot: Snapshot, name: int | str) -> tuple[dict[str, Any], str]:
    """A layer's classes or range, and its file."""
    layer = snapshot.manifest.layers.get(str(name))
    if layer is None or layer.is_vector:
        raise InputError(f"The project has no raster layer {name}.")
    file = layer.file(str(name))
    pyramid = session.pyramid(snapshot, file)
    if layer.kind == "continuous":
        return {"name": name, "range": pyramid.range}, file
    legend = Legend.named(f"{code:.0f}" for code in pyramid.codes[:_MOST_CODES])
    return {"name": name, "names": legend.names, "colours": legend.colours}, file


def _coloured(values: NDArray[Any], key: Mapping[str, Any]) -> NDArray[np.uint8]:
    """A gap is clear, and a code that the key lacks is grey."""
    if "names" in key:
        codes = np.array(key["names"], float)
        at = np.searchsorted(codes, values).clip(0, max(len(codes) - 1, 0))
        palette = Legend(key["names"], (*key["colours"], "#c9ced4")).rgba
        colours = palette[np.where(np.isin(values, codes), at + 1, -1)]
    else:
        (low, high), stops = key["range"], Legend(RAMP, RAMP).rgba[1:]
        along = np.nan_to_num(values - low) / (high - low) * (len(stops) - 1)
        planes = [np.interp(along, np.arange(len(stops)), channel) for channel in stops.T]
        colours = np.dstack(planes).round().astype(np.uint8)
    return colours * ~np.isnan(values)[..., None]


def region(session: Session, id: int) -> dict[str, Any]:
    return queries.explain(session.handle, id).to_dict()


def feature(session: Session, id: int) -> dict[str, Any]:
    """Its explanation, and the ``subgraph`` that its rule matched."""
    found = queries.explain(session.handle, feature=id)
    hub = "Feature", id
    matched = reversed([*found.members, *found.context])
    roles = dict(reversed({(n["label"], n["id"]): n["role"] for n in matched}.items()))
    with session.handle.reading() as snapshot:
        drawn = network.subgraph(snapshot.graph, frame_of(snapshot), {hub: None} | roles, [hub])
    told = found.to_dict()
    return {key: told[key] for key in ("decisions", "features", "properties")} | {"subgraph": drawn}


def around(session: Session, label: str, id: int) -> dict[str, Any]:
    with session.handle.reading() as snapshot:
        return network.around(snapshot.graph, frame_of(snapshot), label, id)


def node(session: Session, label: str, id: int) -> dict[str, Any]:
    """Its properties and its shape."""
    with session.handle.reading() as snapshot:
        graph = snapshot.graph
        if label in graph.labels and (found := graph.where(label, "id", [id]).to_pylist()):
            found[0].pop("wkt", None)
            return {"properties": found[0], **shape_of(snapshot, {label: np.array([id])})}
    raise InputError(f"There is no {label} {id}.")


def shapes_of(snapshot: Snapshot, label: str, ids: Ids) -> Geometries:
    """Of nodes that are no sets of regions. Those that have no place get None."""
    graph = snapshot.graph
    rows = np.searchsorted(node_ids(graph, label), ids)
    if label == "Road" or label not in NODES:
        return shapely.from_wkt(graph.column(label, "wkt").take(rows).to_numpy())
    if NODES[label].geometry == "Point":
        return shapely.points(*(graph.column(label, axis).to_numpy()[rows] for axis in "xy"))
    return np.full(len(ids), None)


def shape_of(snapshot: Snapshot, nodes: Mapping[str, Ids]) -> dict[str, Any]:
    """The ``units`` and ``lines`` of some nodes, and the ``box`` around them."""
    graph, frame = snapshot.graph, frame_of(snapshot)
    areas = (regions_in(graph, label, ids)[1] for label, ids in nodes.items() if label in AREAS)
    regions = np.unique(np.concatenate([np.zeros(0, np.int64), *areas]))
    others = (shapes_of(snapshot, label, ids) for label, ids in nodes.items() if label not in AREAS)
    shapes = np.concatenate([np.zeros(0, object), *others])
    corners = frame.cells(shapely.get_coordinates(shapes))
    if len(regions):
        (top, bottom), (left, right) = extent(graph, regions).ranges
        corners = np.vstack([corners, [[left, top], [right, bottom]]])
    corners = corners.clip(0, frame.shape[::-1])
    return {
        "units": pack_integers(regions),
        "lines": frame.pack_lines(shapes, MOST_POINTS),
        "box": [*corners.min(axis=0), *corners.max(axis=0)] if len(corners) else None,
    }


def cancel(session: Session, job: str) -> None:
    session.cancel(job)


CALLS = (scene, column, lines, units, picture, picture_key, region, feature, around, node, cancel)
