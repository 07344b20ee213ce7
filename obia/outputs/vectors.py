"""Layers in the vector formats that GDAL writes."""

import csv
import threading
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import pyarrow as pa
import shapely

from obia.errors import InputError, ObiaWarning, silence
from obia.outputs.layers import Layer, unused_name
from obia.outputs.quoting import flattened
from obia.outputs.styles import add_styles
from obia.paths import vector_path
from obia.project.geopackage import check_layer_names
from obia.text import spreadsheet_text

_SHAPEFILE_NAME_BYTES = 10


def write_geopackage(layers: Sequence[Layer], path: Path) -> None:
    """One table a layer, each with a style that QGIS applies on opening it."""
    check_layer_names([layer.name for layer in layers], {"scene", "id"}, path)
    for layer in layers:
        columns = layer.attributes.names
        options = {
            "FID": unused_name("fid", columns),
            "GEOMETRY_NAME": unused_name("geom", columns),
        }
        # Later versions add nothing that is used here, and make older readers warn.
        _write(layer, path, "GPKG", layer_options=options, dataset_options={"VERSION": "1.2"})
    add_styles(layers, path)


def write_flatgeobuf(layer: Layer, path: Path) -> None:
    _write(layer, path, "FlatGeobuf")


def write_geojson(layer: Layer, path: Path) -> None:
    """As RFC 7946 has it: in WGS84, and cut at the antimeridian."""
    if layer.snapshot.grid.lonlat(*layer.snapshot.grid.xy(0, 0)) is None:
        raise InputError(
            "GeoJSON is in longitude and latitude, and this scene is not georeferenced. "
            "Export to .gpkg, which keeps its own coordinates."
        )
    _write(layer, path, "GeoJSON", layer_options={"RFC7946": "YES", "COORDINATE_PRECISION": "9"})


def write_shapefile(layer: Layer, path: Path) -> None:
    """Names too long for the format are shortened, and listed in ``NAME.fields.csv``."""
    long = layer.attributes.names
    short = short_names(long)
    _write(
        layer, path, "ESRI Shapefile", short, encoding="UTF-8", layer_options={"2GB_LIMIT": "YES"}
    )
    changed = [pair for pair in zip(short, long, strict=True) if pair[0] != pair[1]]
    if changed:
        listing = path.with_suffix(".fields.csv")
        with listing.open("w", newline="", encoding="utf-8") as file:
            rows = ([spreadsheet_text(name) for name in pair] for pair in changed)
            csv.writer(file).writerows([("field", "property"), *rows])
        warnings.warn(
            f"A Shapefile's field names have at most 10 letters, so {len(changed)} were shortened, "
            f"such as {changed[0][1]} to {changed[0][0]}. {listing.name} lists them all.",
            ObiaWarning,
            stacklevel=2,
        )


def short_names(names: Sequence[str]) -> list[str]:
    """Distinct names of at most ten ASCII letters. Those that already fit are kept."""
    plain = ["".join(c if c.isascii() and c.isalnum() else "_" for c in name) for name in names]
    short: dict[int, str] = {}
    taken: set[str] = set()
    for index in sorted(range(len(names)), key=lambda i: plain[i][:10] != names[i]):
        name, number = plain[index][:_SHAPEFILE_NAME_BYTES], 1
        while not name or name.lower() in taken:
            number += 1
            name = f"{plain[index][: _SHAPEFILE_NAME_BYTES - len(str(number)) - 1]}_{number}"
        short[index] = name
        taken.add(name.lower())
    return [short[index] for index in range(len(names))]


def _write(
    layer: Layer, path: Path, driver: str, names: Sequence[str] | None = None, **options: Any
) -> None:
    import pyogrio

    empty = flattened(layer.attributes.empty_table())
    empty = empty.rename_columns(names or empty.column_names)
    geometry = pa.field(unused_name("geom", empty.column_names), pa.binary())
    schema = empty.schema.append(geometry)
    # GDAL would report a failure in the stream as its own.
    failures: list[Exception] = []
    stop = threading.Event()

    def batches() -> Iterator[pa.RecordBatch]:
        try:
            for table, shapes in layer.shapes():
                if stop.is_set():
                    return
                columns = [*flattened(table).columns, pa.array(shapely.to_wkb(shapes), pa.binary())]
                yield from pa.table(columns, schema=schema).to_batches()
        except Exception as error:
            failures.append(error)

    def write(target: Path) -> None:
        silence(UserWarning, "'crs' was not provided")
        pyogrio.write_arrow(
            pa.RecordBatchReader.from_batches(schema, batches()),
            target,
            layer=layer.name,
            driver=driver,
            geometry_name=geometry.name,
            geometry_type=layer.geometry_type,
            crs=layer.snapshot.grid.crs,
            **options,
        )

    # It would also swallow a Ctrl-C that came during the stream, so it gets a thread of its own.
    with vector_path(path) as target, ThreadPoolExecutor(1) as pool:
        try:
            if threading.current_thread() is threading.main_thread():
                pool.submit(write, target).result()
            else:
                write(target)
        except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError) as error:
            raise OSError(str(error)) from error
        finally:
            stop.set()
    if failures:
        raise failures[0]
