"""Tables of coordinates, as spreadsheets save them and people type them."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely

from obia.errors import InputError
from obia.text import key, read_text

#: A line's number in the file, and its cells.
Row = tuple[int, list[str]]

_LIMIT_BYTES = 256 * 2**20
_LINES_ABOVE_HEADER = 30
_DEGREES = (("lon", "long", "lng", "longitude"), ("lat", "latitude"))
_MAP_UNITS = (
    ("x", "easting", "east", "xcoord", "pointx"),
    ("y", "northing", "north", "ycoord", "pointy"),
)
_GEOMETRY = ("wkt", "geometry", "geom")
_NUMBER = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"(?P<sign>[-+NSEW]?)(?P<d>{_NUMBER})[°º]?(?:(?P<m>{_NUMBER})['\u2032\u2019])?"
    rf"(?:(?P<s>{_NUMBER})(?:[\"\u2033\u201d]|''))?(?P<side>[NSEW]?)"
)


class Sheet(NamedTuple):
    """A geometry a row, the other columns, and whether the header says that it is in degrees."""

    geometries: Any
    columns: dict[str, Sequence[Any]]
    in_degrees: bool


def read_rows(path: Path) -> Iterator[list[Row]]:
    """The file's filled rows, once for each delimiter that it might use."""
    text = read_text(path, limit_bytes=_LIMIT_BYTES)
    for delimiter in "\t;,| ":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            rows = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
        except csv.Error as error:
            raise InputError(f"{path}, line {reader.line_num}: {error}. Is a quote open?") from None
        filled = (row for row in rows if any(row[1]))
        yield [row for row in filled if not re.match(r"#(\s|$)|sep=", row[1][0])]


def read_sheet(path: Path) -> Sheet:
    """Read delimited text, passing over any title above the header."""
    for rows in read_rows(path):
        for start, (_, header) in enumerate(rows[:_LINES_ABOVE_HEADER]):
            if len(header) > 1 and place_columns(header):
                return parse_sheet(header, rows[start + 1 :], str(path))
    raise _no_coordinates(str(path))


def parse_sheet(header: list[str], rows: Sequence[Row], source: str) -> Sheet:
    places = place_columns(header)
    if not places:
        raise _no_coordinates(source)
    while not header[-1]:
        header = header[:-1]
    rows = [(line, cells) for line, cells in rows if cells[: len(header)] != header]
    for line, cells in rows:
        if any(cells[len(header) :]):
            raise InputError(
                f"{source}, line {line}: there are more cells than the {len(header)} columns. "
                "If commas are decimal marks or part of a name, put the cell in double quotes."
            )
    named = [key(name) for name in header if name]
    if twice := [name for name in named if named.count(name) > 1]:
        raise InputError(f'{source} has two columns called "{twice[0]}". Rename one.')
    columns = [[row[i] if i < len(row) else "" for _, row in rows] for i in range(len(header))]
    where = [f"{source}, line {line}" for line, _ in rows]
    if len(places) == 1:
        geometries = shapely.from_wkt(np.array(columns[places[0]], object), on_invalid="ignore")
        if (broken := shapely.is_missing(geometries)).any():
            raise InputError(f"{where[broken.argmax()]}: {header[places[0]]} is not valid WKT.")
    else:
        x, y = (_coordinates(columns[i], header[i], where) for i in places)
        geometries = shapely.points(x, y)
    axes = {name for axis in (*_DEGREES, *_MAP_UNITS, _GEOMETRY) for name in axis}
    others = {name: columns[i] for i, name in enumerate(header) if _heading(name) not in axes}
    return Sheet(geometries, dict(others), _heading(header[places[0]]) in _DEGREES[0])


def _heading(name: str) -> str:
    """A heading less any unit after it, as in "Longitude (deg)"."""
    return key(re.sub(r"\s*[(\[].*|[_ ](dd|deg|m|wgs84)$|^#", "", name, flags=re.IGNORECASE))


def place_columns(header: Sequence[str]) -> list[int]:
    keys = [_heading(name) for name in header]
    for axes in (_DEGREES, _MAP_UNITS, (_GEOMETRY,)):
        found = [[i for i, name in enumerate(keys) if name in axis] for axis in axes]
        if all(found):
            return [matches[0] for matches in found]
    return []


def _no_coordinates(source: str) -> InputError:
    return InputError(
        f"{source} has no header that names coordinates. Start it with a line such as "
        "lon,lat,class or x,y,class."
    )


def _coordinates(cells: Sequence[str], name: str, where: Sequence[str]) -> list[float]:
    values = [_coordinate(cell) for cell in cells]
    if not np.isfinite(values).all():
        at = int(np.isfinite(values).argmin())
        raise InputError(
            f'{where[at]}: {name} is "{cells[at]}", which is not a coordinate. '
            "Write a number such as -78.6412, or delete the row."
        )
    return values


def _coordinate(cell: str) -> float:
    """A number with either decimal mark, or degrees, minutes and seconds; NaN if neither."""
    text = re.sub(r"\s", "", cell).replace("\u2212", "-").lstrip("'").upper()
    for group, mark in ((",", "."), (".", ","), ("'", ".")):
        grouped = rf"[-+]?\d{{1,3}}(\{group}\d{{3}})+(\{mark}\d+|\{group}\d{{3}})"
        if re.fullmatch(grouped, text):
            text = text.replace(group, "")
    try:
        return float(text.replace(",", "."))
    except ValueError:
        angle = _ANGLE.fullmatch(text)
    if angle is None:
        return np.nan
    degrees, minutes, seconds = (float((angle[part] or "0").replace(",", ".")) for part in "dms")
    sign = -1 if {angle["sign"], angle["side"]} & set("-SW") else 1
    return sign * (degrees + minutes / 60 + seconds / 3600)
