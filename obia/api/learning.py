"""Classes from the data: clustering, and training on a few samples."""

import inspect
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import fields
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from obia.api.handle import Handle
from obia.arguments import File
from obia.errors import InputError
from obia.model.nodes import check_name

if TYPE_CHECKING:
    import geopandas as gpd

    from obia.project import Snapshot
    from obia.results import Result

# Names of the project's own rasters, which a scheme's raster must not replace.
_TAKEN = ("cover", "subclass", "regions", "preview", "lines", "errors")
_TAKEN_BY_CHANGE = ("change", "changed", "preview_before")


def cluster(
    handle: Handle,
    classes: str | Sequence[str] | None = None,
    *,
    method: str = "baraldi",
    scheme: str | None = None,
    features: str | Sequence[str] = "spectra",
    clusters: int | None = None,
    keep: str = "rejection",
    reject: float = 0.05,
    distance: str = "euclidean",
    fusion: str = "swain-fu",
    fuse_below: float | None = None,
    keep_scattered: bool = False,
    truncate: bool = True,
    seed: int = 0,
) -> "Result":
    """Split classes into kinds: set ``subclass`` on regions, and write ``subclass.tif``.

    Parameters
    ----------
    classes
        Split only these; other regions keep their subclass. By default each cover class, or with
        zhang and beguin the scene as a whole.
    method
        baraldi (ISODATA, then maximum likelihood), zandonella (improved K-means), zhang (21
        clusters of the whole scene, named by evidence) or beguin (urban structure).
    scheme
        The scheme whose classes are split, if not cover.
    features
        spectra, texture, both, or numeric properties (baraldi, zandonella).
    clusters
        How many in each class; zandonella starts from this many.
    keep
        Which of Baraldi's steps to keep: isodata, likelihood or rejection.
    reject
        The point of chi-squared beyond which a region is unknown (baraldi).
    distance
        euclidean, mahalanobis or weighted (zandonella).
    fusion
        swain-fu, hotelling or none (zandonella).
    fuse_below
        The Swain-Fu distance under which two clusters fuse (zandonella).
    keep_scattered
        Keep clusters that are scattered at random over the scene (zandonella).
    truncate
        Cut the tails off the texture's histogram, which gives texture more say (beguin).
    seed
        The same seed gives the same result.

    Returns
    -------
    Result
        A table that describes the subclasses. ``subclasses`` has the number of regions in each.

    Examples
    --------
    >>> result = project.cluster("trees", clusters=2)
    >>> kinds = project.query("MATCH (r:Region {cover: 'trees'}) RETURN r.subclass, avg(r.ndvi)")
    """
    from obia.clustering.options import Options
    from obia.clustering.subclasses import SCHEME, cluster_classes

    given = locals()
    options = Options(**{option.name: given[option.name] for option in fields(Options)})
    names = [classes] if isinstance(classes, str) else list(classes or ())
    with handle.drafting() as draft:
        result = cluster_classes(draft, names, scheme, options)
        _store(draft, "clusters", SCHEME, result)
    return result


def train(
    handle: Handle,
    samples: Any = None,
    *,
    method: str | None = None,
    scheme: str = "trained",
    features: str | Sequence[str] | None = None,
    reject: float = 0.0,
    distance: str = "euclidean",
    fusion: str = "swain-fu",
    fuse_below: float | None = None,
    keep_scattered: bool = False,
    column: str | None = None,
    layer: str | None = None,
    crs: str | Any = None,
    judge_only: bool = False,
    save: File | None = None,
    seed: int = 0,
    undo: bool = False,
) -> "Result":
    """Judge samples, then give every region one of their classes, in a scheme of your own.

    With the scheme ``cover``, the cover's evidence is instead refitted to the samples and to the
    project's corrections, so that one fix mends the like mistakes elsewhere.

    Parameters
    ----------
    samples
        Points or polygons (a vector file, a CSV or a data frame); a raster of codes; a dict
        from class names to region ids, or to queries that return ``id``; a query or a data
        frame with ``id`` and ``class``; or a file of signatures.
    method
        forest (the default), likelihood (the default for signatures), kmeans (held near the
        samples) or zandonella (K-means that also fuses and removes classes).
    scheme
        The property that gets the classes, and the name of their raster.
    features
        spectra, texture, both, or numeric properties.
    reject
        Leave a region unknown beyond this point of chi-squared from its class, such as 0.01.
    distance
        euclidean, mahalanobis or weighted (zandonella).
    fusion
        swain-fu, hotelling or none (zandonella).
    fuse_below
        The Swain-Fu distance under which two classes fuse (zandonella).
    keep_scattered
        Keep classes that are scattered at random over the scene (zandonella).
    column
        The column that holds the class, if it cannot be found.
    layer
        The layer to read, if the file has several; FILE:LAYER says the same.
    crs
        The labels' CRS, such as EPSG:32633, if it is not the file's, the scene's or degrees.
    judge_only
        Give the verdict on the samples, and leave the project as it is.
    save
        Write the signatures to this JSON file too, to apply to another scene.
    seed
        The same seed gives the same result.
    undo
        With the scheme cover: go back to the evidence as it was before any refit.

    Returns
    -------
    Result
        The ``classes``, and the verdict on the samples: whether they are ``distinct``, and
        ``representative`` of the scene. With the scheme cover, it has instead the share of them
        that is right, and each class's area before and after.

    Examples
    --------
    >>> samples = {
    ...     "lake": "MATCH (r:Region {cover: 'water'}) RETURN r.id",
    ...     "wood": "MATCH (r:Region {cover: 'trees'}) RETURN r.id ORDER BY r.pixels DESC LIMIT 9",
    ... }
    >>> result = project.train(samples, scheme="land", method="likelihood")
    >>> project.query("MATCH (r:Region) RETURN DISTINCT r.land AS land ORDER BY land").land.tolist()
    ['lake', 'wood']
    """
    given = locals()
    if scheme == "cover":
        from obia.api.refitting import refit_cover

        usual = inspect.signature(train).parameters
        unused = ["method", "features", "reject", "distance", "fusion", "fuse_below", "save"]
        unused += ["keep_scattered", *["samples", "judge_only"] * undo]
        for name in unused:
            if str(given[name]) != str(usual[name].default):
                what = "--undo" if name in ("samples", "judge_only") else "--scheme cover"
                raise InputError(f"{what} takes no {name}. Leave that out.")
        reading = {"column": column, "layer": layer, "crs": crs}
        return refit_cover(handle, samples, judge_only=judge_only, undo=undo, **reading)
    if undo or samples is None:
        raise InputError("Give samples. Only --scheme cover can do without, or be undone.")

    from obia.project.destination import replacing
    from obia.training.learner import Learner, Options
    from obia.training.signature_file import SignatureSet
    from obia.training.sources import read_samples

    own = f"{check_name(scheme)}_signatures.json"
    # Training writes that file in any case.
    is_own = save and not judge_only and Path(save).resolve() == (handle.path / own).resolve()
    with handle.reading() if judge_only else handle.drafting() as snapshot, ExitStack() as stack:
        _check_scheme(scheme, snapshot)
        copy = None
        if save is not None and not is_own:
            _check_signature_path(Path(save))
            copy = stack.enter_context(replacing(Path(save), None))
        ask = partial(handle.ask, snapshot)
        source = read_samples(samples, snapshot, ask, column=column, layer=layer, crs=crs)
        method = method or ("likelihood" if isinstance(source, SignatureSet) else "forest")
        options = Options(
            method=method,
            features=features,
            reject=reject,
            distance=distance,
            fusion=fusion,
            fuse_below=fuse_below,
            keep_scattered=keep_scattered,
            seed=seed,
        )
        learner = Learner(snapshot, source, options)
        signatures = learner.signature_set().text()
        if copy:
            copy.write_text(signatures, "utf-8")
        if judge_only:
            return learner.judge()
        result = learner.train(scheme)
        _draw_composite(snapshot, scheme, result)
        (snapshot.path / own).write_text(signatures, "utf-8")
        _store(snapshot, "training", scheme, result)
    return result


def suggest_samples(
    handle: Handle,
    count: int = 5,
    path: File | None = None,
    *,
    scheme: str | None = None,
    overwrite: bool = False,
) -> "gpd.GeoDataFrame":
    """Find points worth labelling next: each class's purest, most ambiguous and least typical.

    Parameters
    ----------
    count
        The most points of each of the three kinds, for each class.
    path
        Also write them to this .csv, .gpkg, .geojson, .fgb or .shp file.
    scheme
        Whose classes to look at. By default those last trained, or else cover.
    overwrite
        Replace the file at ``path``.

    Returns
    -------
    geopandas.GeoDataFrame
        Points with an empty ``class`` to fill in for :meth:`train`, the class that is ``mapped``
        there, ``why`` the point was chosen, and the id of its ``region``.

    Examples
    --------
    >>> points = project.suggest_samples(3, "next.csv")
    >>> list(points)
    ['lon', 'lat', 'class', 'mapped', 'why', 'region', 'geometry']
    """
    from obia.reference.points import write_points
    from obia.training.suggestions import suggest

    with handle.reading() as snapshot:
        last = snapshot.manifest.results.get("training", {}).get("scheme", "cover")
        points = suggest(snapshot, scheme or last, count)
        if path is not None:
            write_points(points, Path(path), snapshot, overwrite=overwrite)
    return points


def _draw_composite(draft: "Snapshot", scheme: str, result: "Result") -> None:
    """Zandonella's method shows its composite. Any other drops the one that it outdates."""
    from obia.training.composite import FEWEST_BANDS, NAME

    picture = f"{scheme}_composite.png"
    draft.manifest.files = [name for name in draft.manifest.files if name != picture]
    if result["method"] == "zandonella" and len(draft.bands) >= FEWEST_BANDS:
        from obia.outputs.plotting import write_figure
        from obia.outputs.selection import select

        write_figure(select(draft), f"{NAME}:{scheme}", draft.path / picture)
        result["images"].append(picture)


def _store(draft: "Snapshot", topic: str, scheme: str, result: "Result") -> None:
    """Keep a result, drop an assessment of the classes that it replaces, and run what follows."""
    from obia.pipeline.run import update
    from obia.pipeline.steps import changes_to_scheme

    results = draft.manifest.results
    results[topic] = result
    result["raster"] = f"{scheme}.tif"
    if results.get("accuracy", {}).get("scheme") == scheme:
        del results["accuracy"]
    update(draft, changes_to_scheme(scheme))


def _check_scheme(scheme: str, snapshot: "Snapshot") -> None:
    ruled = {name.lower() for names in snapshot.manifest.written.values() for name in names}
    ruled.update(_TAKEN_BY_CHANGE if snapshot.manifest.pair else ())
    if scheme.lower() in {*_TAKEN, *ruled, *(rule.scheme for rule in snapshot.manifest.rules)}:
        raise InputError(f'The project already uses the name "{scheme}". Choose another --scheme.')


def _check_signature_path(path: Path) -> None:
    from obia.training.signature_file import holds_signatures

    if path.suffix.lower() != ".json" or not path.parent.is_dir():
        raise InputError(f"Cannot save signatures as {path}: name a .json in an existing folder.")
    if path.exists() and not holds_signatures(path):
        raise InputError(f"{path} exists and does not hold signatures. Choose another name.")
