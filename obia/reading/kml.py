"""The placemarks of KML and KMZ files.

GDAL's KML drivers are not used. One is missing from some builds and the other drops attributes;
they read image overlays as polygons, and skip a KMZ's own placemarks if it also has a link.
"""

import posixpath
import re
import zipfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element
from xml.parsers.expat import ExpatError

import numpy as np
import shapely
from numpy.typing import NDArray

from obia.errors import InputError
from obia.reading.files import File, parse_xml
from obia.reading.limits import MAX_KML_BYTES
from obia.reading.remote import refuse_remote

#: The column that holds the name of a KML placemark's innermost folder.
FOLDER = "folder"


class _Placemark(NamedTuple):
    element: Element
    #: The names of the folders that it is in, from the outermost.
    folders: tuple[str, ...]


def find_documents(path: Path, members: Sequence[str]) -> list[str]:
    """The KML files to start from: the file itself, or those at the top of a KMZ."""
    if not members:
        is_kml = path.is_file() and re.search(rb"<(\w+:)?kml[\s>]", File(path).head(2**12))
        return [path.as_posix()] if is_kml or path.suffix.lower() == ".kml" else []
    found = [name for name in members if name.lower().endswith(".kml")]
    if any(name.lower().endswith((".shp", ".gpkg")) for name in members):
        return []
    return [name for name in found if name.count("/") == min(n.count("/") for n in found)]


def read_kml(
    path: Path,
    documents: Sequence[str],
    zipped: bool,
    layer: str | None,
    choose: Callable[..., InputError],
) -> tuple[NDArray[np.object_], dict[str, Sequence[Any]]]:
    """The shapes and columns of all folders, or of ``layer``. ``choose`` asks for another."""
    seen = set()

    def load(name: str) -> Element | None:
        if name in seen:
            return None
        seen.add(name)
        place = zipfile.Path(path, name) if zipped else Path(name)
        if not place.is_file():
            raise InputError(f"{path} links to {name}, which is missing. Put it back there.")
        with place.open("rb") as stream:
            return _parse(stream.read(MAX_KML_BYTES + 1), str(place))

    marks: list[_Placemark] = []
    titles = []
    for name in map(posixpath.normpath, documents):
        if (root := load(name)) is not None:
            # The outermost Document is the file itself, not a folder in it.
            top = root[0] if [child.tag for child in root] == ["Document"] else root
            titles.append(_text(top, "name") or posixpath.basename(name)[:-4])
            within = (titles[-1],) if documents[1:] else ()
            marks += _placemarks(top, within, name, load, str(path))
    if layer is not None:
        chosen = [mark for mark in marks if layer in mark.folders]
        if not chosen and layer not in titles:
            raise choose(path, list(dict.fromkeys(n for m in marks for n in m.folders)), layer)
        marks = chosen or marks
    rows = [_cells(mark) for mark in marks]
    names = dict.fromkeys(name for row in rows for name in row)
    columns: dict[str, Sequence[Any]] = {name: [row.get(name) for row in rows] for name in names}
    geometries = np.array([_geometry(mark.element) for mark in marks], object)
    return geometries, columns


def _parse(data: bytes, source: str) -> Element:
    if len(data) > MAX_KML_BYTES:
        raise InputError(f"{source} is larger than the limit of {MAX_KML_BYTES:,} bytes for KML.")
    try:
        return parse_xml(data.lstrip().rstrip(b"\0") if data[:1] < b"\xfe" else data)
    except ExpatError as error:
        raise InputError(f"Cannot read {source} as KML ({error}). Save it again.") from None


def _placemarks(
    parent: Element,
    folders: tuple[str, ...],
    document: str,
    load: Callable[[str], Element | None],
    source: str,
) -> Iterator[_Placemark]:
    for child in parent:
        inner = (*folders, name) if (name := _text(child, "name")) else folders
        if child.tag == "Placemark":
            yield _Placemark(child, folders)
        elif child.tag in ("Folder", "Document"):
            yield from _placemarks(child, inner, document, load, source)
        elif child.tag == "NetworkLink" and (href := _text(child, "*/href")):
            refuse_remote(href, f"A link in {source}")
            linked = posixpath.normpath(posixpath.join(posixpath.dirname(document), unquote(href)))
            if (root := load(linked)) is not None:
                yield from _placemarks(root, inner, linked, load, source)


def _cells(mark: _Placemark) -> dict[str, str]:
    element = mark.element
    given = {"Name": _text(element, "name"), "description": _text(element, "description")}
    given[FOLDER] = mark.folders[-1] if mark.folders else ""
    cells = {name: text for name, text in given.items() if text}
    for data in element.iterfind("ExtendedData/Data"):
        cells[data.get("name", "")] = _text(data, "value")
    for data in element.iterfind("ExtendedData/SchemaData/SimpleData"):
        cells[data.get("name", "")] = _text(data, ".")
    return cells


def _geometry(placemark: Element) -> Any:
    try:
        with np.errstate(invalid="ignore"):
            parts = list(_parts(placemark))
    except (ValueError, IndexError, shapely.errors.GEOSException):
        return None
    return parts[0] if len(parts) == 1 else shapely.GeometryCollection(parts)


def _parts(parent: Element) -> Iterator[Any]:
    for child in parent:
        if child.tag in ("MultiGeometry", "MultiTrack"):
            yield from _parts(child)
        elif child.tag == "Point":
            yield shapely.Point(_positions(child)[0])
        elif child.tag in ("LineString", "LinearRing", "Track"):
            yield shapely.LineString(_positions(child))
        elif child.tag == "Polygon":
            outer, inner = (
                [_positions(ring) for ring in child.iterfind(f"{side}BoundaryIs/LinearRing")]
                for side in ("outer", "inner")
            )
            yield from (shapely.Polygon(shell, [r for r in inner if r[2:]]) for shell in outer)


def _positions(element: Element) -> list[list[float]]:
    """Longitude and latitude, without height."""
    tuples = re.sub(r"\s*,\s*", ",", _text(element, "coordinates")).split()
    tuples += [",".join(_text(coord, ".").split()) for coord in element.iterfind("coord")]
    if any(not 1 <= text.rstrip(",").count(",") <= 2 for text in tuples):
        raise ValueError("not positions")
    return [[float(number) for number in text.split(",")[:2]] for text in tuples]


def _text(element: Element, path: str) -> str:
    return (element.findtext(path) or "").strip()
