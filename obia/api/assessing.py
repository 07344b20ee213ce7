"""Measuring a project's map against reference labels."""

import os
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

from obia.api.handle import Handle
from obia.arguments import File
from obia.errors import ObiaWarning
from obia.model.change import CHANGE_KIND, CHANGE_SCHEMES, CHANGED

if TYPE_CHECKING:
    import geopandas as gpd

    from obia.accuracy.comparison import Painter
    from obia.project import Snapshot
    from obia.reference.labelled import Reference
    from obia.results import Result

ERROR_MAP = "errors.tif"
ERROR_PICTURE = "errors.png"


def assess(
    handle: Handle,
    reference: Any,
    *,
    mapping: File | Mapping[Any, Any] | None = None,
    scheme: str | None = None,
    column: str | None = None,
    layer: str | None = None,
    crs: str | Any = None,
    design: str | None = None,
    save: bool = True,
) -> "Result":
    """Compare the map with reference labels.

    Parameters
    ----------
    reference
        A raster of codes, points or polygons in any vector format and CRS, a CSV of
        coordinates, or a data frame.
    mapping
        The map's class for each name or code, as in 1=water,forest=trees,7=ignore; or a file or a
        dict of such pairs. Without it, codes are those of cover.tif and names are the scheme's.
    scheme
        Which classes to assess, such as trained. By default cover; but in a change project changed
        or change_kind, if the labels are of those.
    column
        The column that holds the class, if it cannot be found.
    layer
        The layer to read, if the file has several; FILE:LAYER says the same.
    crs
        The labels' CRS, such as EPSG:32633, if it is not the file's, the scene's or degrees.
    design
        random or purposive: how the labels were chosen. By default points are taken to be random
        within map classes, and polygons and rasters not.
    save
        Write errors.tif, and add the result to the project and its report.

    Returns
    -------
    Result
        The tables, and by name ``overall_accuracy``, ``balanced_accuracy``, ``kappa``,
        ``users_accuracy``, ``producers_accuracy`` and ``area_adjusted``. The ``confusion_matrix``
        has the map in its rows and the reference in its columns, in the order of ``classes``.

    Examples
    --------
    >>> import pandas
    >>> labels = pandas.DataFrame({"lon": [-78.7120], "lat": [35.7599], "class": ["lake"]})
    >>> result = project.assess(labels, mapping={"lake": "water"}, save=False)
    >>> result["overall_accuracy"]
    1.0
    """
    from obia.accuracy.comparison import compare
    from obia.accuracy.naming import read_mapping
    from obia.accuracy.summary import DESIGNS, summarise
    from obia.clustering.options import check_choice
    from obia.pipeline.run import update
    from obia.pipeline.steps import RESULTS
    from obia.project.snapshot import CORRECTIONS
    from obia.reference.opening import open_reference
    from obia.rules.classes import is_status

    check_choice("design", design or DESIGNS[0], DESIGNS)
    pairs = read_mapping(mapping)
    if save and not os.access(handle.path, os.W_OK):
        message = f"{handle.path} is read-only, so no error map is written."
        warnings.warn(message, ObiaWarning, stacklevel=2)
        save = False
    with handle.drafting() if save else handle.reading() as snapshot:
        labels = open_reference(
            reference,
            snapshot.grid,
            column=column,
            layer=layer,
            crs=crs,
            keep_zero="0" in pairs,
            by_tags=not any(name.isdecimal() for name in pairs),
        )
        notes = []
        if scheme is None and snapshot.manifest.pair:
            scheme = _suited_scheme(snapshot, labels, pairs)
            notes = [f"The scheme {scheme} suits the labels. --scheme names another."]
        elif scheme is None:
            scheme = "cover"
        scheme = CHANGED if is_status(snapshot, scheme) else scheme
        with _error_map(snapshot) if save else nullcontext() as paint:
            found = compare(snapshot, scheme, labels, pairs, paint)
        result = summarise(found, labels, scheme, design)
        result["notes"] += notes
        if scheme in ("cover", CHANGED, *CHANGE_SCHEMES) and (
            CORRECTIONS in snapshot.manifest.files or snapshot.manifest.refitted
        ):
            result["notes"].append(
                "The cover has been corrected or refitted. If these labels served for that, the "
                "figures are too high: assess on others."
            )
        if not save:
            return result
        result.update(images=[ERROR_PICTURE], error_map=ERROR_MAP)
        snapshot.manifest.results["accuracy"] = result
        update(snapshot, [RESULTS])
    return result


def draw_sample(
    handle: Handle,
    count: int = 50,
    path: File | None = None,
    *,
    scheme: str | None = None,
    seed: int = 0,
    overwrite: bool = False,
) -> "gpd.GeoDataFrame":
    """Draw a stratified random sample of pixels. Labelled, it gives :meth:`assess` its intervals.

    Parameters
    ----------
    count
        How many from each class, at least 2. A class with fewer pixels gives all that it has.
    path
        Also write them to this .csv, .gpkg, .geojson, .fgb or .shp file.
    scheme
        Whose classes are the strata. By default cover, or in a change project changed.
    seed
        The same seed draws the same sample.
    overwrite
        Replace the file at ``path``.

    Returns
    -------
    geopandas.GeoDataFrame
        Points in random order, with an empty ``class`` to fill in, and the mapped class as
        ``stratum``.

    Examples
    --------
    >>> points = project.draw_sample(30, "to_label.gpkg")
    >>> list(points)
    ['lon', 'lat', 'class', 'stratum', 'geometry']
    """
    from obia.accuracy.sampling import stratified_sample
    from obia.reference.points import write_points

    with handle.reading() as snapshot:
        scheme = scheme or (CHANGED if snapshot.manifest.pair else "cover")
        points = stratified_sample(snapshot, scheme, count, seed)
        if path is not None:
            write_points(points, Path(path), snapshot, overwrite=overwrite)
    return points


def _suited_scheme(project: "Snapshot", labels: "Reference", pairs: Mapping[str, str]) -> str:
    from obia.accuracy.naming import scheme_of_labels
    from obia.rules.classes import class_names

    for _ in labels.pixels() if labels.kind == "raster" and not pairs else ():
        pass  # A raster's names are known once it has been read.
    kinds = class_names(project.graph, CHANGE_KIND)
    return scheme_of_labels([*pairs.values()] or labels.names, kinds, labels.source)


@contextmanager
def _error_map(draft: "Snapshot") -> Iterator["Painter"]:
    """Yield a function that takes tiles of the error map; stage the raster and its picture."""
    from obia.accuracy.comparison import RIGHT, WRONG
    from obia.accuracy.picture import COLOURS, ErrorPicture
    from obia.geotiff import created, read_every
    from obia.outputs.preview import PREVIEW

    picture = ErrorPicture(draft.grid)
    with created(draft.path / ERROR_MAP, draft.grid, dtype="uint8", nodata=0) as raster:
        raster.write_colormap(1, {0: (0, 0, 0, 0), **COLOURS})
        raster.update_tags(1, **{f"CLASS_{RIGHT}": "right", f"CLASS_{WRONG}": "wrong"})

        def paint(window: Any, tile: Any) -> None:
            raster.write(tile, 1, window=window.ranges)
            picture.add(window, tile)

        yield paint
    scene = read_every(draft.file(PREVIEW), draft.grid, draft.grid.whole, picture.step)
    picture.save(scene, draft.path / ERROR_PICTURE)
