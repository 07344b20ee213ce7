"""The user's own layers on a project, and the cover on each of their shapes."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from obia.api.handle import Handle
from obia.arguments import File, Seconds
from obia.errors import InputError
from obia.model.layers import ELEVATION, TERRAIN, LayerRecord, layer_label, overlaps_of
from obia.progress import Progress, silent
from obia.project import Snapshot
from obia.project.engines import DEFAULT_TIMEOUT_S

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa

    from obia.layers.opening import UserLayer
    from obia.outputs.layers import Layer


def add_layer(
    handle: Handle,
    name: str,
    source: File | Any,
    *,
    categorical: bool = False,
    crs: str | Any = None,
    nodata: float | None = None,
    dem_unit: str | None = None,
    overwrite: bool = False,
    timeout_s: Seconds = DEFAULT_TIMEOUT_S,
    progress: Progress = silent,
) -> None:
    """Add a raster or shapes, on any grid or CRS, and run the rules that read them.

    A raster gives each region ``NAME``, ``NAME_sd``, ``NAME_min`` and ``NAME_max``. Shapes become
    nodes, which regions have ``OVERLAPS`` to and a ``NAME_distance_m`` from. The project keeps its
    own copy. If anything fails, nothing changes.

    Parameters
    ----------
    name
        Letters, digits and _. For shapes, parcel gives the label Parcel. A raster called
        elevation is the DEM.
    source
        A raster, ``FILE:BAND``, a vector file, ``FILE:LAYER``, a table of coordinates, a
        GeoDataFrame, an xarray, or an array of the scene's size.
    categorical
        The raster holds class codes: regions get the most common as NAME, and its NAME_share.
    crs
        Its coordinate system, in place of the file's own.
    nodata
        The value of a gap in the raster, in place of the file's own.
    dem_unit
        For the layer elevation: the unit of its heights, in place of the file's own.
    overwrite
        Replace the layer of this name.
    timeout_s
        The time limit for each rule, in seconds.
    progress
        Called with a stage's title, the steps done and the steps in all.

    Examples
    --------
    >>> import geopandas, shapely
    >>> park = shapely.box(-78.72, 35.755, -78.71, 35.765)
    >>> project.add_layer("park", geopandas.GeoDataFrame(geometry=[park], crs="EPSG:4326"))
    >>> covers = project.query(
    ...     "MATCH (r:Region)-[o:OVERLAPS]->(:Park) RETURN r.cover AS cover, sum(o.area_m2) AS m2"
    ... )
    """
    from obia.layers.opening import open_layer

    if dem_unit is not None and name != ELEVATION:
        raise InputError("--dem-unit is for the layer called elevation.")
    with handle.drafting() as draft:
        if _has_layer(draft, name) and not overwrite:
            raise InputError(
                f"The project already has a layer {name}. Choose another name, or replace it with "
                "--overwrite."
            )
        layer = open_layer(
            name,
            source,
            draft.grid,
            categorical=categorical,
            crs=crs,
            nodata=nodata,
            height_unit=dem_unit,
        )
        _change(draft, name, layer, timeout_s, progress)


def remove_layer(
    handle: Handle,
    name: str,
    *,
    timeout_s: Seconds = DEFAULT_TIMEOUT_S,
    progress: Progress = silent,
) -> None:
    """Take a layer away with all that it gave, and run the rules that could do without it.

    It is refused while a rule reads the layer and has no ``needs`` line for it.

    Parameters
    ----------
    name
        The layer's name.
    timeout_s
        The time limit for each rule, in seconds.
    progress
        Called with a stage's title, the steps done and the steps in all.

    Examples
    --------
    >>> project.add_layer("infrared", "scene.tif:4")
    >>> project.remove_layer("infrared")
    >>> project.manifest["layers"]
    {}
    """
    with handle.drafting() as draft:
        if not _has_layer(draft, name):
            known = ", ".join(draft.manifest.layers) or "none"
            raise InputError(f"The project has no layer {name}. Its layers: {known}.")
        _change(draft, name, None, timeout_s, progress)


def summary(
    handle: Handle,
    by: File | Any = None,
    *,
    scheme: str = "cover",
    crs: str | Any = None,
    geometry: bool = False,
    path: File | None = None,
) -> "pd.DataFrame":
    """Give the area of each class on each shape, or on the whole scene.

    Parameters
    ----------
    by
        A vector layer's name, or a file or GeoDataFrame of shapes. By default, the whole scene.
    scheme
        The classes: cover, material, or a scheme that you trained. A change project also has
        changed, change_kind and cover_before.
    crs
        The coordinate system of a file of shapes, in place of its own.
    geometry
        Return a GeoDataFrame.
    path
        Also write it to this .csv, .parquet, .gpkg, .geojson, .fgb, .shp or .geoparquet file.

    Returns
    -------
    pandas.DataFrame
        A row for each shape, with its attributes, ``area_m2``, and ``CLASS_m2`` for each class. A
        pixel on an edge counts by the part of it that is inside, and ``nodata_m2`` is the rest of
        the shape. Lines get ``length_m`` and ``CLASS_m``, and points their class.

    Examples
    --------
    >>> import geopandas, shapely
    >>> park = shapely.box(-78.72, 35.755, -78.71, 35.765)
    >>> table = project.summary(geopandas.GeoDataFrame(geometry=[park], crs="EPSG:4326"))
    >>> wooded_share = table.trees_m2 / table.area_m2
    """
    import pandas

    with handle.reading() as snapshot:
        layer = summary_layer(snapshot, by, scheme, crs)
        if path is not None:
            write_summary(layer, Path(path), snapshot, by)
    table = summary_table(layer)
    frame = table.to_pandas()
    for name, values in zip(table.column_names, table.columns, strict=True):
        if values.null_count and values.type == "int64":  # As floats they could lose digits.
            frame[name] = pandas.array(values.to_pylist(), "Int64")
    if not geometry:
        return frame
    import geopandas

    from obia.outputs.layers import unused_name

    name, text = unused_name("geometry", frame), layer.snapshot.graph.column(layer.label, "wkt")
    shapes = geopandas.GeoSeries.from_wkt(text.to_pylist(), crs=snapshot.grid.crs)
    return geopandas.GeoDataFrame(frame.assign(**{name: shapes}), geometry=name)


def summary_layer(project: Snapshot, by: Any, scheme: str, crs: Any) -> "Layer":
    from obia.layers.summary import summarise, whole_scene
    from obia.rules.classes import is_status, require_scheme

    graph = project.graph
    if not is_status(project, scheme):
        require_scheme(graph, scheme)
    if by is None:
        return summarise(project, *whole_scene(project), scheme)
    text = os.fspath(by) if isinstance(by, str | os.PathLike) else None
    for name, record in project.manifest.layers.items():
        label = layer_label(name)
        if text in (name, label) and record.is_vector:
            nodes, edges = graph.table(label), graph.table(overlaps_of(label))
            return summarise(project, record, nodes, edges, scheme)
    return summarise(project, *_joined(project, by, crs), scheme)


def summary_table(layer: "Layer") -> "pa.Table":
    return layer.snapshot.graph.table(layer.label).drop_columns(["scene", "wkt"])


def write_summary(layer: "Layer", path: Path, project: Snapshot, by: Any) -> None:
    from obia.outputs.export import TABLES, VECTORS, write_selection
    from obia.outputs.selection import Selection
    from obia.project.destination import replacing

    suffix = path.suffix.lower()
    if suffix not in (*TABLES, *VECTORS):
        raise InputError(f"The extension of {path} is none of {', '.join([*TABLES, *VECTORS])}.")
    check_is_not_read(path, by)
    with replacing(path, project) as draft:
        if suffix in TABLES:
            table = summary_table(layer)
            TABLES[suffix](table.schema, [table], draft)
        else:
            selection = Selection(layer.snapshot, {layer.label: layer})
            write_selection(selection, draft, property=None, simplify_m=0, geometry=True)


def check_is_not_read(path: Path, by: Any) -> None:
    """A GeoPackage keeps its other layers. Any other file would lose the shapes."""
    is_file = isinstance(by, str | os.PathLike) and Path(by).is_file() and path.is_file()
    if is_file and path.samefile(by) and path.suffix.lower() != ".gpkg":
        raise InputError(f"{path} holds the shapes that are read. Choose another file to write.")


def _joined(project: Snapshot, by: Any, crs: Any) -> tuple[LayerRecord, "pa.Table", "pa.Table"]:
    """Shapes that are no layer, joined as one would be."""
    from obia.layers.vectors import VectorLayer, place_known, warn_of_strays
    from obia.model.nodes import is_name
    from obia.reading.arrays import crs_wkt
    from obia.reading.band import is_band
    from obia.reading.shapes import read_shapes
    from obia.tasks import Tasks

    if isinstance(by, str) and is_name(by) and not Path(by).exists():
        known = [name for name, record in project.manifest.layers.items() if record.is_vector]
        raise InputError(
            f"{by} is neither a file nor a vector layer. The project's vector layers: "
            f"{', '.join(known) or 'none'}."
        )
    if is_band(by):
        raise InputError("A summary is by shapes, and this is a raster. Give a vector file.")
    vectors = read_shapes(by, name="the shapes").with_crs(crs_wkt(crs))
    placed = place_known(vectors, project.grid, "Give it with --crs")
    layer = VectorLayer.of("summary", vectors, placed, LayerRecord("vector"))
    warn_of_strays(layer)
    return layer.record, *layer.tables(project.name, project.labels, Tasks())[:2]


def _has_layer(project: Snapshot, name: str) -> bool:
    """An earlier release measured a DEM, and kept no layer."""
    has_dem = name == ELEVATION and TERRAIN[0] in project.graph.schema("Region").names
    return name in project.manifest.layers or has_dem


def _change(
    draft: Snapshot,
    name: str,
    layer: "UserLayer | None",
    timeout_s: float | None,
    progress: Progress,
) -> None:
    """Put a layer, or nothing, in the place of the one of this name."""
    from obia.layers.opening import check_names, drop_layer
    from obia.pipeline.job import Job
    from obia.pipeline.run import run
    from obia.pipeline.steps import LAYERS, changes_to
    from obia.rules.ruleset import RuleSet
    from obia.tasks import Tasks

    manifest, earlier = draft.manifest, RuleSet.of(draft)
    old, new = manifest.layers.get(name), layer and layer.record
    job = Job(draft, earlier, Tasks(progress=progress), timeout_s, layers=[layer] if layer else [])
    if old and not (new and new.source and new.source == old.source):
        job.aside.layers({name: old}, listed=False)
    drop_layer(draft, name)
    if layer:
        check_names([layer], manifest.layers, earlier.rules, draft.graph.schema("Region").names)
        manifest.layers[name] = layer.record
    gone, given = (record.gives(name) if record else set() for record in (old, new))
    for rule in earlier.rules:
        read = sorted((gone - given) & {*rule.reads, *rule.query.labels})
        if read and gone.isdisjoint(rule.needs):
            raise InputError(
                f"The rule {rule.name} reads {read[0]}, so the layer {name} must stay. Drop the "
                f'rule, or let it do without: add the line "// needs: {read[0]}".'
            )
    job.rules = RuleSet.of(draft)
    changed = changes_to("Region", [*gone, *given, *(f":{label}" for label in gone | given)])
    if name == ELEVATION:  # These hold its means too.
        changed |= {*TERRAIN, ":Patch", ":Feature"}
        manifest.source["dem"] = new.source if new and not new.is_vector else None
    run(job, {*changed, LAYERS}, earlier)
