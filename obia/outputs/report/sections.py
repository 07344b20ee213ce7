"""The tables and lists below the report's map."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any, NamedTuple

import numpy as np
import pyarrow.compute as pc
from PIL import Image

from obia.cover import UNKNOWN
from obia.model.change import CHANGE_KIND, CHANGE_SCHEMES
from obia.model.layers import ELEVATION, SEGMENTS
from obia.model.manifest import RuleRecord
from obia.model.nodes import CORRECTED, NODES, SCHEMES, SIDE_SCHEMES
from obia.model.packs import PACKS
from obia.outputs.legend import Legend
from obia.outputs.pack_notes import pack_notes
from obia.outputs.preview import composite
from obia.outputs.viewer.contents import outline_colours
from obia.outputs.viewer.packing import picture_url
from obia.project import Snapshot
from obia.project.snapshot import CORRECTIONS
from obia.rules.classes import ClassName, read_hierarchy, schemes_of

_LARGEST_FEATURES = 3
_MOST_ROWS = 200
_IMAGE_SIDE = 1400
_IMAGES_BYTES = 3_000_000


class Share(NamedTuple):
    """How much of a scene one class takes."""

    name: str
    colour: str
    regions: int
    area_m2: float
    percent: float


@dataclass
class Branch:
    """A class with the classes below it; ``percent`` counts them in."""

    name: ClassName
    colour: str | None
    percent: float
    children: list["Branch"]


def shares(snapshot: Snapshot, scheme: str) -> list[Share]:
    """The classes of a scheme that occur, in the legend's order."""
    regions = snapshot.graph.table("Region", [scheme, "area_m2"])
    legend = Legend.of(scheme, regions[scheme])
    codes, size = legend.codes(regions[scheme]), len(legend.names) + 1
    counts = np.bincount(codes, minlength=size)[1:].tolist()
    areas = np.bincount(codes, regions["area_m2"].to_numpy(), size)[1:].tolist()
    whole = sum(areas)
    rows = zip(legend.names, legend.colours, counts, areas, strict=True)
    return [Share(*row, 100 * row[3] / whole) for row in rows if row[2]]


def class_shares(snapshot: Snapshot) -> dict[str, list[Share]]:
    """The shares of every scheme that names something, cover first."""
    others = sorted({*schemes_of(snapshot.graph)} - {"cover"}, key=lambda s: (s != "material", s))
    every = {scheme: shares(snapshot, scheme) for scheme in ("cover", *others)}
    return {
        scheme: rows
        for scheme, rows in every.items()
        if scheme == "cover" or any(row.name != UNKNOWN for row in rows)
    }


def scheme_meanings(snapshot: Snapshot) -> dict[str, str]:
    """Of those that come with obia-graph. A user may have a scheme of the same name."""
    shipped = {rule.scheme for rule in snapshot.manifest.rules if rule.is_shipped}
    known = SIDE_SCHEMES | CHANGE_SCHEMES
    meanings = {scheme: meaning for scheme, (meaning, _) in SCHEMES.items()}
    return meanings | {scheme: known[scheme] for scheme in shipped & known.keys()}


def hierarchy(snapshot: Snapshot, taken: Mapping[str, list[Share]]) -> dict[str, list[Branch]]:
    """The trees of classes, by the scheme of their roots."""
    parents = read_hierarchy(snapshot.graph)
    own = {ClassName(scheme, row.name): row for scheme, rows in taken.items() for row in rows}
    below: dict[ClassName | None, list[ClassName]] = {}
    for name, parent in parents.items():
        below.setdefault(parent, []).append(name)

    def grow(name: ClassName) -> Branch:
        children = [grow(child) for child in below.get(name, [])[:_MOST_ROWS]]
        # A class of another scheme divides the same ground again, so it adds no area.
        percent = sum(child.percent for child in children if child.name.scheme == name.scheme)
        share = own.get(name)
        colour = share.colour if share else None
        return Branch(name, colour, percent + (share.percent if share else 0), children)

    trees: dict[str, list[Branch]] = {}
    for root in sorted(below.get(None, []), key=lambda name: name.scheme != "cover"):
        trees.setdefault(root.scheme, []).append(grow(root))
    return {scheme: roots[:_MOST_ROWS] for scheme, roots in trees.items()}


def feature_kinds(snapshot: Snapshot) -> list[dict[str, Any]]:
    """Each kind's count and area, and its largest features. Change comes first."""
    graph = snapshot.graph
    if "Feature" not in graph.labels or not graph.count("Feature"):
        return []
    table = graph.table("Feature", ["id", "kind", "rule", "area_m2"])
    legend = Legend.of("kind", table["kind"])
    codes, ids, areas = (
        legend.codes(table["kind"]),
        *(table[n].to_numpy() for n in ("id", "area_m2")),
    )
    purposes = {rule.name: rule.purpose for rule in snapshot.manifest.rules}
    colours = outline_colours(legend.names)
    changes = {row.name for row in shares(snapshot, CHANGE_KIND)} if snapshot.manifest.pair else ()
    kinds = []
    for code, kind in enumerate(legend.names, 1):
        rows = np.flatnonzero(codes == code)
        largest = rows[np.argsort(-areas[rows], kind="stable")[:_LARGEST_FEATURES]].tolist()
        kinds.append(
            {
                "kind": kind,
                "colour": colours[kind],
                "is_change": kind in changes,
                "purpose": purposes.get(table["rule"][largest[0]].as_py(), ""),
                "count": len(rows),
                "area_m2": float(areas[rows].sum()),
                "largest": [{"id": ids[row], "area_m2": areas[row]} for row in largest],
            }
        )
    return sorted(kinds, key=lambda kind: (not kind["is_change"], -kind["area_m2"]))


def road_length_m(snapshot: Snapshot) -> float | None:
    """None if roads were not traced."""
    if PACKS[snapshot.manifest.pack].is_fine:
        return None
    if "Road" not in snapshot.graph.labels:
        return 0.0
    return float(snapshot.graph.column("Road", "length_m").to_numpy().sum())


def rule_packs(snapshot: Snapshot) -> dict[str, list[RuleRecord]]:
    """The rules by the folder that they came from, cover first."""
    packs: dict[str, list[RuleRecord]] = {"cover": []}
    for rule in snapshot.manifest.rules:
        packs.setdefault(rule.name.rpartition("/")[0] or "added", []).append(rule)
    return {name: rules for name, rules in packs.items() if rules}


def decided(snapshot: Snapshot) -> dict[str, str]:
    """By rule, what is left of its matches: the nodes whose class it decided, or its features."""
    graph, found = snapshot.graph, dict[str, str]()
    deciding = [(label, f"{s}_rule") for label in graph.labels for s in schemes_of(graph, label)]
    for label, name in [*deciding, *[("Feature", "rule")] * ("Feature" in graph.labels)]:
        verb = "found" if name == "rule" else "decided"
        for pair in pc.value_counts(graph.column(label, name)).to_pylist():
            noun = NODES[label].layer if label in NODES and pair["counts"] != 1 else label.lower()
            found[pair["values"]] = f"{verb} {pair['counts']:,} {noun}"
    for rule in snapshot.manifest.rules:
        if rule.kind in ("class", "feature"):
            found.setdefault(rule.name, "decided none" if rule.kind == "class" else "found none")
    return found


def crs_name(snapshot: Snapshot) -> str | None:
    from pyproj import CRS

    return CRS(snapshot.grid.crs).name if snapshot.grid.crs else None


def reading(source: Mapping[str, Any]) -> dict[str, Any]:
    """What was read and how. Only a file's name is given: a report is made to be passed on."""
    scaling, path = source.get("scaling") or {}, source.get("path")
    return {
        "File": PurePath(path).name if isinstance(path, str) else None,
        "Sensor": source.get("sensor"),
        "Date": source.get("date"),
        "Values": scaling.get("note"),
        "Notes": " ".join(source.get("notes", ())) or None,
        "Gain": _one_or_each(scaling.get("gain")),
        "Offset": _one_or_each(scaling.get("offset")),
    }


def assumptions(snapshot: Snapshot) -> dict[str, Any]:
    """Of a change project, only what holds for both dates."""
    grid = snapshot.grid
    own = {} if snapshot.manifest.pair else reading(snapshot.manifest.source)
    facts = {
        **{name: own.pop(name, None) for name in ("File", "Sensor", "Date")},
        "Size": f"{grid.width:,} columns, {grid.height:,} rows",
        "Pixel": f"{grid.resolution_m:.3g} m" if grid.has_scale else None,
        "Coordinates": crs_name(snapshot) or "None" + ": sizes are in pixels" * (not grid.sized),
        "Bands": ", ".join(snapshot.bands),
        "Picture": f"{', '.join(composite(snapshot.bands))} as red, green, blue",
        **own,
        **pack_notes(snapshot.manifest),
    }
    guides, layers = snapshot.manifest.guides.items(), dict(snapshot.manifest.layers)
    dem = layers.pop(ELEVATION) if ELEVATION in layers and not layers[ELEVATION].is_vector else None
    facts |= {
        "DEM": _file(dem.source) if dem else _earlier_dem(snapshot.manifest.source),
        "Layers": ", ".join(f"{name} ({_file(r.source)})" for name, r in layers.items()) or None,
        "Borders": ", ".join(_file(r.source) for name, r in guides if name != SEGMENTS) or None,
        "Segments": ", ".join(_file(r.source) for name, r in guides if name == SEGMENTS) or None,
    }
    return {name: fact for name, fact in facts.items() if fact is not None}


def _earlier_dem(source: Mapping[str, Any]) -> str:
    """A project of format 1 has no layer for it."""
    return _file(source["dem"]) if source.get("dem") else "None, so no rule reads the terrain"


def _file(source: str | None) -> str:
    return PurePath(source).name if source else "given in Python"


def corrected(snapshot: Snapshot) -> dict[str, Any]:
    """The regions whose cover a person set, and their area."""
    if CORRECTIONS not in snapshot.manifest.files:
        return {"regions": 0, "area_m2": 0.0}
    table = snapshot.graph.table("Region", ["cover_rule", "area_m2"])
    areas = table.filter(pc.equal(table["cover_rule"], CORRECTED))["area_m2"].to_numpy()
    return {"regions": len(areas), "area_m2": float(areas.sum())}


def results(snapshot: Snapshot) -> list[dict[str, Any]]:
    """What clustering, training and assessing recorded, with their pictures inlined."""
    shown, room = [], _IMAGES_BYTES
    for result in snapshot.manifest.results.values():
        notes, pictures = list(result["notes"]), []
        for name in result["images"]:
            url = _inlined(snapshot, name)
            if url and len(url) <= room:
                pictures.append({"name": name, "url": url})
                room -= len(url)
            else:
                notes.append(f"The picture {name} is {'too large to show' if url else 'missing'}.")
        tables = [
            table | {"rows": table["rows"][:_MOST_ROWS], "more": len(table["rows"][_MOST_ROWS:])}
            for table in result["tables"]
        ]
        shown.append(result | {"notes": notes, "tables": tables, "pictures": pictures})
    return shown


def _inlined(snapshot: Snapshot, name: str) -> str | None:
    # A manifest may come from anyone: it cannot have files from elsewhere put into the page.
    if PurePath(name).is_absolute() or ".." in PurePath(name).parts:
        return None
    try:
        with Image.open(snapshot.file(name)) as picture:
            picture.thumbnail((_IMAGE_SIDE, _IMAGE_SIDE))
            return picture_url(picture, lossless=True)
    except OSError:
        return None


def _one_or_each(values: Any) -> Any:
    return values[0] if isinstance(values, list) and len(set(values)) == 1 else values
