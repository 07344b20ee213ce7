"""Users' vector files and frames, as shapes and columns. Nothing is fetched from the network."""

import json
import os
import posixpath
import re
import shlex
import warnings
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from obia.errors import InputError
from obia.paths import vector_path
from obia.reading.files import File
from obia.reading.kml import FOLDER, find_documents, read_kml
from obia.reading.limits import MAX_NESTING
from obia.reading.remote import refuse_remote

Geometries = NDArray[np.object_]

_FORMATS = "a GeoPackage, GeoJSON, KML or Shapefile (with its .shx and .dbf)"
_SEARCHED_BYTES = 2**26
_SERVICE = re.compile(rb"<OGRWFSDataSource|<(\w+:)?WFS_Capabilities|gdal_streamed_alg", re.I)
_LINKED_CRS = re.compile(rb'"crs"\s*:\s*\{[^}]{0,999}"(?:href|url)"\s*:\s*"([^"]*)"', re.I)
# GML saved from a web service names that service's schema, which GDAL would fetch.
_OFFLINE = {"GML_DOWNLOAD_SCHEMA": "NO", "GML_DOWNLOAD_WFS_SCHEMA": "NO"}
_HANDLED = r"Non closed ring|Measured \(M\)|Configuration option GML_DOWNLOAD"


@dataclass(frozen=True)
class Vectors:
    """A geometry a row, None where there is none, and the other columns."""

    #: What to call it in a message.
    source: str
    geometries: Geometries
    columns: dict[str, Sequence[Any]] = field(default_factory=dict)
    crs: Any = None
    #: Whether it is of a kind that never has a CRS, so that the lack of one is not worth a word.
    bare: bool = False
    #: Whether it is KML, whose ``FOLDER`` column is this reader's own.
    foldered: bool = False
    #: Whether its cells were typed as text, so that numbers among them are text too.
    typed: bool = False
    #: What the source keeps beside its columns: its own ids, if they are more than row numbers.
    keys: dict[str, Sequence[Any]] = field(default_factory=dict)

    def with_crs(self, crs: str | None) -> "Vectors":
        """Taken to be in ``crs``, if the user gave one. No coordinate changes."""
        return replace(self, crs=crs or self.crs)

    def subset(self, rows: NDArray[np.intp]) -> "Vectors":
        columns = {name: [values[row] for row in rows] for name, values in self.columns.items()}
        return replace(self, geometries=self.geometries[rows], columns=dict(columns), keys={})


def read_vectors(
    source: Any,
    *,
    layer: str | None = None,
    polygons: bool = False,
    attributes: bool = True,
    name: str = "the table",
) -> Vectors:
    """Read ``FILE``, ``FILE:LAYER``, or a GeoPandas or shapely object, which is called ``name``.

    All of a KML's folders are read. In other files, layers with no shapes, or with no
    ``polygons`` if those are wanted, are passed over, and only one may remain. Without
    ``attributes``, a file's columns may be left unread.
    """
    if isinstance(source, shapely.Geometry):
        return Vectors(name, np.array([source]), bare=True)
    if hasattr(source, "geometry") and hasattr(source, "crs"):
        others = [c for c in getattr(source, "columns", ()) if c != source.geometry.name]
        columns = {str(column): source[column].tolist() for column in others}
        index = source.index
        keys = {str(n): index.get_level_values(n).tolist() for n in index.names if n is not None}
        return Vectors(name, np.asarray(source.geometry), columns, _known(source.crs), keys=keys)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"Give {name} as a file or a GeoDataFrame, not a {type(source).__name__}.")
    path, named = split_layer(source)
    if named is not None and layer not in (None, named):
        raise InputError(f"{source} names a layer, and --layer names another. Give only one.")
    layer = layer if named is None else named
    try:
        members = _members(path)
        if documents := find_documents(path, members):
            shapes, cells = read_kml(path, documents, bool(members), layer, _choose)
            foldered = FOLDER in cells
            found = Vectors(str(path), shapes, cells, "EPSG:4326", foldered=foldered, typed=True)
        elif path.suffix.lower() in (".parquet", ".geoparquet"):
            found = _read_parquet(path)
        else:
            _check_local(path, members)
            found = _read_layer(path, members, layer, polygons, attributes)
    except UnicodeError:
        raise InputError(
            f"The text in {path} is not in the encoding that it declares. Save it as UTF-8."
        ) from None
    except (OSError, EOFError, RuntimeError, ValueError, zlib.error, zipfile.BadZipFile) as error:
        if isinstance(error, InputError):
            raise
        wanted = "polygons" if polygons else "shapes"
        raise InputError(f"Cannot read {wanted} from {path}. Give {_FORMATS}.") from error
    return replace(found, source=str(source))


def split_layer(source: str | os.PathLike[str]) -> tuple[Path, str | None]:
    """The file, which must exist, and the layer that follows its name and a colon, if one does."""
    text = os.fspath(source)
    for end in (len(text), *(at for at in range(len(text) - 1, 0, -1) if text[at] == ":")):
        if os.path.exists(text[:end]):  # noqa: PTH110 (Path.exists fails on a long name.)
            return Path(text[:end]), text[end + 1 :] or None
    refuse_remote(re.sub(r"^(\w{2,}):/(?!/)", r"\1://", text), "The name of the vector file")
    raise InputError(f"There is no file {text}.")


def is_local(source: str | None) -> bool:
    """Whether ``FILE`` or ``FILE:LAYER`` is on this machine."""
    try:
        return source is not None and bool(split_layer(source))
    except InputError:
        return False


def is_vector_vrt(file: File) -> bool:
    return b"<ogrvrtdatasource" in file.head(2**16).lower()


def simple_parts(geometries: Geometries) -> tuple[Geometries, NDArray[np.intp]]:
    """The points, lines and polygons, however deeply nested, and the position each came from."""
    parts, owners = geometries, np.arange(len(geometries))
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts, index = shapely.get_parts(parts, return_index=True)
        owners = owners[index]
    keep = ~shapely.is_missing(parts) & ~shapely.is_empty(parts)
    return parts[keep], owners[keep]


def lines_and_rings(parts: Geometries) -> Geometries:
    """Of single parts: the lines, and the rings of the polygons."""
    dimensions = shapely.get_dimensions(parts)
    return np.append(parts[dimensions == 1], shapely.get_rings(parts[dimensions == 2]))


def _known(crs: Any) -> Any:
    """None for the placeholders that a GeoPackage has in place of no CRS."""
    return None if re.match(r'(\w+\[")?undefined', str(crs), re.IGNORECASE) else crs


def _choose(path: Path, names: Sequence[str], missing: str | None = None) -> InputError:
    fault = "" if missing is None else f'no layer "{missing}". It has '
    if not names:
        return InputError(f"{path} has {fault}no layers to choose from: give the file alone.")
    return InputError(
        f"{path} has {fault}the layers {', '.join(names)}. "
        f"Choose one, as in {shlex.quote(f'{path}:{names[0]}')}"
    )


def _members(path: Path) -> list[str]:
    """The files in a zip archive, less those that macOS adds."""
    if path.suffix.lower() not in (".zip", ".kmz") or not zipfile.is_zipfile(path):
        return []
    with zipfile.ZipFile(path) as zipped:
        return [name for name in zipped.namelist() if not re.search(r"/$|(^|/)\.[^./]", name)]


def _read_layer(
    path: Path, members: Sequence[str], layer: str | None, polygons: bool, attributes: bool
) -> Vectors:
    from pyogrio import list_layers, read_info
    from pyogrio.raw import read, read_arrow

    with vector_path(path) as plain, _offline():
        address, folders = str(plain), {posixpath.dirname(name) for name in members}
        if len(folders) == 1 and (inner := folders.pop()):
            address = f"/vsizip/{{{plain}}}/{inner if members[1:] else members[0]}"
        kinds = dict(list_layers(address).tolist())

        def serves(name: str) -> bool:
            if polygons and re.search("Point|LineString", kinds[name]):
                return False
            parts, _ = simple_parts(_from_wkb(read(address, layer=name, columns=[])[2]))
            return bool((shapely.get_dimensions(parts) >= 2 * polygons).any())

        if layer not in kinds:
            names = [name for name, kind in kinds.items() if kind]
            if len(names) > 1:
                names = [name for name in names if serves(name)] or names[: None if layer else 1]
            if not names and polygons:
                raise ValueError("no layer has shapes")
            names = names or list(kinds)
            if layer is not None or len(names) != 1:
                raise _choose(path, names, layer)
            layer = names[0]
        meta, ids, shapes, values = read(
            address,
            layer=layer,
            columns=None if attributes else [],
            force_2d=True,
            return_fids=True,
            datetime_as_string=True,
        )
        # With a null among them, integers and booleans were read as floats.
        fields = zip(meta["fields"], meta["dtypes"], values, strict=True)
        exact: dict[str, Sequence[Any]] = {}
        if blurred := [n for n, kind, v in fields if v.dtype.kind == "f" and "float" not in kind]:
            _, table = read_arrow(address, layer=layer, columns=blurred, read_geometry=False)
            exact = table.to_pydict()
        key = read_info(address, layer=layer)["fid_column"] if attributes else ""
    keys: dict[str, Sequence[Any]] = {} if key in ("", "fid") else {key: ids.tolist()}
    if attributes and not any(np.array_equal(ids, np.arange(len(ids)) + one) for one in (0, 1)):
        taken = "id" in map(str.lower, (*meta["fields"], key))
        keys[key or "fid" if taken else "id"] = ids.tolist()
    geometries = np.full(len(ids), None) if shapes is None else _from_wkb(shapes)
    columns = {name: cells.tolist() for name, cells in zip(meta["fields"], values, strict=True)}
    return Vectors(str(path), geometries, columns | exact, _known(meta["crs"]), keys=keys)


def _read_parquet(path: Path) -> Vectors:
    import pyarrow.parquet as pq

    with pq.ParquetFile(path) as file:
        table, geo = file.read(), json.loads((file.metadata.metadata or {}).get(b"geo", "{}"))
    own = geo.get("columns", {}).get(geo.get("primary_column"), {})
    if own.get("encoding") != "WKB":
        raise InputError(f"{path} is not GeoParquet with shapes as WKB. Save it as that.")
    shapes = _from_wkb(table[geo["primary_column"]].to_numpy(zero_copy_only=False))
    places = [*geo["columns"], *own.get("covering", {}).get("bbox", {}).get("xmin", ())[:1]]
    others = [name for name in table.column_names if name not in places]
    crs = own.get("crs", "OGC:CRS84")
    columns: dict[str, Sequence[Any]] = {name: table[name].to_pylist() for name in others}
    crs = json.dumps(crs) if isinstance(crs, dict) else crs
    return Vectors(str(path), shapely.force_2d(shapes), columns, crs)


def _from_wkb(shapes: Any) -> Geometries:
    """Rings are closed. A TIN is None, and so are curves in a collection, which stay curved."""
    with np.errstate(invalid="ignore"):
        found = np.asarray(shapely.from_wkb(shapes, on_invalid="fix"))
    for at in np.flatnonzero(shapely.get_type_id(found) == shapely.GeometryType.GEOMETRYCOLLECTION):
        if re.search("CURVE|CIRCULAR|SURFACE", found[at].wkt):
            found[at] = None
    return found


@contextmanager
def _offline() -> Iterator[None]:
    import pyogrio

    warnings.filterwarnings("ignore", _HANDLED, module=r"pyogrio\.")
    before = {name: pyogrio.get_gdal_config_option(name) for name in _OFFLINE}
    pyogrio.set_gdal_config_options(_OFFLINE)
    try:
        yield
    finally:
        pyogrio.set_gdal_config_options(before)


def _check_local(path: Path, members: Sequence[str]) -> None:
    """GDAL opens an archive of one file as that file."""
    if path.is_file():
        _check_file(File(path.absolute(), members[0] if len(members) == 1 else None), 0)


def _check_file(file: File, depth: int) -> None:
    """Refuse a file that would send GDAL to the network, before GDAL opens it."""
    head = file.head(2**16)
    if _SERVICE.search(head):
        raise InputError(
            f"{file} describes a network service or a pipeline, and only local files are read. "
            f"Save its shapes as {_FORMATS}."
        )
    if head.lstrip(b"\xef\xbb\xbf\x1e \t\r\n").startswith(b"{"):
        for address in _LINKED_CRS.findall(file.head(_SEARCHED_BYTES)):
            refuse_remote(
                address.decode(errors="replace").replace("\\/", "/"), f"The CRS of {file}"
            )
    if not is_vector_vrt(file):
        return
    if depth > MAX_NESTING:
        raise InputError(f"{file} refers to itself, or nests VRTs over {MAX_NESTING} deep.")
    for element in file.xml().iter():
        tag, text = element.tag.lower(), (element.text or "").strip()
        if tag in ("srcdatasource", "srcsql", "ooi"):
            refuse_remote(text, f"A source of {file}")
        if tag == "srcdatasource":
            relative = {key.lower(): v for key, v in element.items()}.get("relativetovrt", "0")
            is_relative = relative.lower() not in ("0", "no", "false", "off")
            source = file.beside(text) if is_relative else File(Path(text))
            if not source.path.exists():
                raise InputError(f"{file} draws on a source that is not a local file, or missing.")
            if source.member is None and len(inside := _members(source.path)) == 1:
                source = File(source.path, inside[0])
            if source.path.is_file():
                _check_file(source, depth + 1)
