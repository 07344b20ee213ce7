"""The main job: a scene becomes a project.

The signature and docstring of :func:`map` are the one declaration of its options. The command line
takes its flags from them, and each option goes to whichever of ``open_scene``, ``open_inputs``,
``Settings`` and ``Tasks`` has a parameter of its name.
"""

import inspect
import time
import warnings
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from typing import Any

from graphstore.graph import Graph
from obia.api.project import Project
from obia.api.rule_changes import RulePaths, rule_paths
from obia.arguments import File, Seconds, checked, conformed
from obia.errors import InputError, ObiaWarning
from obia.measures.extra import named
from obia.model.layers import ELEVATION, labels_of_layers
from obia.model.manifest import Manifest, Server
from obia.model.packs import pack_named
from obia.pipeline.first_run import new_manifest, work_folders
from obia.pipeline.job import Job, Source
from obia.pipeline.memory import fit_to_memory
from obia.pipeline.own_inputs import Names, open_inputs
from obia.pipeline.run import run
from obia.pipeline.steps import LAYERS, SCENE
from obia.progress import Progress, silent
from obia.project import Snapshot, transaction
from obia.project.destination import check_outside_projects
from obia.project.engines import DEFAULT_TIMEOUT_S, connect, store_errors
from obia.reading import open_scene
from obia.reading.overview import overview
from obia.reading.pairs.matching import Pair
from obia.reading.scene import Scene
from obia.reading.vectors import is_local
from obia.rules.choice import choose_pack, suited_pack
from obia.rules.language.packs import parse_ahead, shipped_rules
from obia.rules.ruleset import RuleSet
from obia.sample import RALEIGH
from obia.segmentation import Settings
from obia.segmentation.settings import by_ground_size
from obia.tasks import Tasks

Numbers = float | str | Sequence[float | str] | None


@checked
def map(
    scene: Any,
    out: File,
    *,
    bands: str | Sequence[Any] | None = None,
    sensor: str | None = None,
    kind: str | None = None,
    gain: Numbers = None,
    offset: Numbers = None,
    bbox: str | Sequence[float | str] | None = None,
    aoi: File | Any = None,
    dem: File | None = None,
    dem_unit: str | None = None,
    layers: Mapping[str, Any] | None = None,
    categorical: Names = None,
    name: str | None = None,
    transform: Any = None,
    crs: Any = None,
    pixel_size: float | None = None,
    nodata: float | None = None,
    allow_network: bool = False,
    scale: float | None = None,
    shape: float | None = None,
    method: str | None = None,
    smoothing: str | bool | None = None,
    passes: int | str | None = None,
    min_size: int | None = None,
    levels: int | None = None,
    segment_on: Names = None,
    borders: Any | Sequence[File] | File = None,
    segments: File | Any = None,
    segments_column: str | None = None,
    measures: Sequence[Any] | Mapping[str, Any] = (),
    pack: str | None = None,
    rules: RulePaths = None,
    only_rules: bool = False,
    parameters: Mapping[str, Any] | None = None,
    timeout_s: Seconds = DEFAULT_TIMEOUT_S,
    store: str | None = None,
    database: str | None = None,
    tile: int | None = None,
    workers: int | None = None,
    scheduler: str | Any = None,
    overwrite: bool = False,
    keep: bool = False,
    progress: Progress = silent,
) -> Project:
    """Cut a scene into regions, run the rules over their graph, and write a project folder.

    Parameters
    ----------
    scene
        A raster, a product as downloaded, the URL of a COG or a STAC item, a list of band files
        or of tiles, or a NumPy or xarray array of (band, row, column).
    out
        The project folder. If anything fails, it is left as it was.
    bands
        Band names in the file's order, such as blue,green,red,nir.
    sensor
        A preset for the band order, such as landsat8, sentinel2, spot, planetscope or naip.
    kind
        What the values are: counts, stretched, photo, reflectance, reflectance_x10000,
        landsat_level2 or metadata, among others. A wrong name lists them all.
    gain, offset
        Reflectance is gain * value + offset: one number, or one a band. By default they are read
        or worked out.
    bbox
        Only this box: WEST,SOUTH,EAST,NORTH in the scene's coordinates or in degrees.
    aoi
        Only the shapes in this vector file, or in FILE:LAYER.
    dem
        An elevation raster on any grid, for slope, marshes and flood plains.
    dem_unit
        The unit of its heights, such as m or ft, in place of the file's own.
    layers
        Your own rasters and shapes, by name: see :meth:`Project.add_layer`.
    categorical
        The raster layers that hold class codes, by name, with commas between them.
    name
        The scene's name in the graph; by default, the file's.
    transform, crs
        Georeferencing for an array, or in place of a file's own: an ``Affine`` or its six numbers,
        and a CRS such as EPSG:32633.
    pixel_size
        The side of a pixel in metres, for a photo with no georeferencing.
    nodata
        The value of a missing pixel, in place of the file's own and of any guess; nan for none.
    allow_network
        Let a local STAC item or VRT read the addresses that it names.
    scale
        A larger scale gives larger regions. By default 20; for fine imagery, set by the pixel size.
    shape
        The weight of shape against colour in merging, from 0 to below 1. By default 0.02, or up to
        0.1 for fine imagery.
    method
        merge (best-neighbour merging, the default) or grow (Baraldi's region growing).
    smoothing
        An edge-preserving filter to run first: off (the default), nagao, centric or eccentric.
    passes
        Passes of smoothing: a number, by default 1, or stable.
    min_size
        The least region size, in pixels. By default 1, or 4 with grow; for fine imagery, at least
        3 square metres.
    levels
        The number of coarser nested levels, from 0 (the default) to 8; they become Zone nodes.
    segment_on
        The raster layers that shape the regions too, by name, with commas between them.
    borders
        Polygons, lines or a raster of codes that no region may cross: a file, or a layer's name.
    segments
        Your own regions, as a raster of labels or as polygons: a file, or a layer's name. Each
        keeps its id in source_id.
    segments_column
        The column that holds the polygons' ids.
    measures
        Functions that each give every region one more property: see :class:`obia.Measure`.
    pack
        The shipped rules to use: satellite, satellite_rgb, fine or fine_rgb. By default the pixel
        size and the bands decide.
    rules
        Rule files or folders to add to the shipped rules.
    only_rules
        Run only those rules.
    parameters
        Values for the rules' parameters, by ``NAME`` or ``RULE.NAME``.
    timeout_s
        The time limit for each rule, in seconds.
    store
        A Neo4j URL at which to keep the graph and run the rules. The login is read from
        NEO4J_USERNAME and NEO4J_PASSWORD.
    database
        The database on that server.
    tile
        The tile size in pixels. It does not change the result.
    workers
        The number of threads; by default one a core.
    scheduler
        The address of a Dask scheduler to run the tiles on; in Python, also a client.
    overwrite
        Replace the project. Files that you added stay, and your rules, settings, corrections,
        properties and signatures are set aside as files in it.
    keep
        With overwrite: map again with the project's own rules, settings, layers, borders,
        segments and corrections, wherever no others are given. "none" drops borders or segments.
    progress
        Called with a stage's title, the steps done and the steps in all.

    Returns
    -------
    Project
        The project in ``out``.

    Examples
    --------
    >>> coarse = obia.map("scene.tif", "coarse", scale=40, levels=1)
    >>> zones = coarse.query("MATCH (z:Zone) RETURN z.id AS id, z.ndvi AS ndvi")
    >>> (coarse.path / "cover.tif").exists()
    True
    """
    return first_run(dict(locals()), lambda reading: open_scene(scene, **reading))


def first_run(
    options: dict[str, Any], opened: Callable[[dict[str, Any]], Scene], *, change: bool = False
) -> Project:
    """``options`` are all of :func:`map`'s. ``opened`` takes those that say how to read."""
    folder, overwrite, keep = Path(options["out"]), options["overwrite"], options["keep"]
    store, paths = options["store"], rule_paths(options["rules"])
    parameters, timeout_s = options["parameters"] or {}, options["timeout_s"]
    check_outside_projects(folder)
    transaction.check_destination(folder, overwrite=overwrite)
    old = _kept_project(folder, change=change) if keep else None
    options = (_kept_options(old.manifest, options) if old else {}) | given(options)
    settings, tasks = Settings(**taken_by(Settings, options)), Tasks(**taken_by(Tasks, options))
    started = time.perf_counter()
    with ThreadPoolExecutor(1) as beside:
        if not (old or options["only_rules"]):
            beside.submit(parse_ahead, options.get("pack"), change=change)
        image = opened(taken_by(open_scene, options))
    pair = image if isinstance(image, Pair) else None
    later = pair.dates.after if pair else image
    chosen = choose_pack(image, options.get("pack"), paths, parameters)
    if chosen.is_fine:
        settings = by_ground_size(image.grid, taken_by(Settings, options))
    server = Server(store, options.get("database")) if store else None
    manifest = new_manifest(image, settings, server)
    manifest.pack, manifest.bands = chosen.name, list(later.bands)
    manifest.pair = pair.record() if pair else None
    manifest.timings["opening"] = round(time.perf_counter() - started, 3)
    if old and options.get("pixel_size") not in (None, old.manifest.source.get("pixel_size")):
        raise InputError(
            "--keep cannot change the pixel size, since the project's shapes and corrections "
            "would no longer lie on the image. Leave --keep out."
        )
    if old and taken_by(open_scene, options).keys() <= {"allow_network", "dem", "dem_unit"}:
        _compare_reading(old.manifest, manifest)
    own = named(options.get("measures", ()), image.bands)
    inputs = open_inputs(image, old, **taken_by(open_inputs, options))
    if inputs.guides.segments and settings.levels:
        raise InputError("Given segments are not merged into zones. Give --levels 0.")
    if options["only_rules"]:
        base = []
    else:
        base = RuleSet.of(old).originals if old else shipped_rules(chosen.name, change=change)
    labels = labels_of_layers((layer.name, layer.record) for layer in inputs.layers.values())
    if old:
        manifest.settings, manifest.refitted = old.manifest.settings, old.manifest.refitted
    ruleset = RuleSet.gather(
        base, paths, parameters, manifest.settings, labels, chosen.name, change=change
    )
    inputs.enter(manifest, ruleset.rules, [measure.name for measure in own])
    tasks = fit_to_memory(image, settings, tasks, tile_given="tile" in options)
    with store_errors():
        if store:
            with closing(connect(manifest)) as engine:
                engine.revision()  # A wrong address or password should fail before the long work.
        with work_folders(folder, image, settings, tasks, overwrite=overwrite) as (staged, work):
            draft = Snapshot(staged, manifest, Graph(), base=folder)
            source = Source(later, settings, own, work, inputs.guides, pair)
            job = Job(draft, ruleset, tasks, timeout_s, source, [*inputs.layers.values()])
            job.aside.project(ruleset, keep=keep)
            inputs.corrections.store(draft)
            run(job, [SCENE, LAYERS] if manifest.layers or manifest.guides else [SCENE], None)
    return Project(folder)


def info(scene: Any, **options: Any) -> dict[str, Any]:
    """Say what :func:`obia.map` would read from a scene, and how. Nothing is written.

    Parameters
    ----------
    scene
        In any form that :func:`obia.map` takes.
    **options
        Those of :func:`obia.map` that say how to read: ``bands``, ``sensor``, ``kind``, ``gain``,
        ``offset``, ``bbox``, ``aoi``, ``dem``, ``dem_unit``, ``name``, ``transform``, ``crs``,
        ``pixel_size``, ``nodata`` and ``allow_network``.

    Returns
    -------
    dict
        Plain JSON values, among them the ``sensor``, ``height``, ``width``, ``pixel_m``, ``crs``
        and ``bounds``; the ``scaling`` to reflectance; each band's 1%, 50% and 99% points of
        ``reflectance``; and the ``pack`` of rules that suits the scene.

    Examples
    --------
    >>> facts = obia.info("scene.tif")
    >>> list(facts["reflectance"])
    ['blue', 'green', 'red', 'nir', 'swir1', 'swir2']
    >>> facts["pack"]
    'satellite'
    """
    if stray := options.keys() - inspect.signature(open_scene).parameters.keys():
        raise InputError(f"{min(stray)} is not an option that says how to read a scene.")
    image = open_scene(scene, **conformed(inspect.signature(map), options))
    return overview(image) | {"pack": suited_pack(image).name}


def demo(out: File = "obia-demo", **options: Any) -> Project:
    """Map the shipped Landsat 7 scene of Raleigh.

    Parameters
    ----------
    out
        The project folder.
    **options
        Those of :func:`obia.map`.

    Returns
    -------
    Project
        The project in ``out``.

    Examples
    --------
    >>> lake = obia.demo("lake", bbox=(-78.73, 35.75, -78.70, 35.77))
    >>> lake.name
    'raleigh'
    """
    return map(RALEIGH, out, **options)


def taken_by(taker: Callable[..., Any], options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that a function or class takes, but for the scene and the project."""
    names = inspect.signature(taker).parameters.keys() - {"scene"}
    return {name: value for name, value in options.items() if name in names}


def given(options: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def _kept_project(folder: Path, *, change: bool) -> Snapshot:
    """Its graph is not needed, and may be damaged."""
    if not transaction.holds_project(folder):
        raise InputError(f"--keep maps a project again, and there is none at {folder}.")
    with transaction.reading(folder) as manifest:
        if (manifest.pair is not None) != change:
            made, dates = ("map", "one date") if change else ("change", "two dates")
            raise InputError(
                f"The rules of {folder} are for {dates}, so only obia {made} can keep them. Leave "
                "--keep out: your own rules and corrections are then set aside as files."
            )
        return Snapshot(folder, manifest, Graph())


def _compare_reading(old: Manifest, new: Manifest) -> None:
    """Options for reading are not kept, and one that is forgotten would change the map unseen."""

    def read(one: Manifest) -> dict[str, Any]:
        sources = [one.source, *([one.pair.source] if one.pair else ())]
        numbers = [own["scaling"][name] for own in sources for name in ("gain", "offset")]
        extent = [one.grid[name] for name in ("transform", "height", "width")]
        return {"bands": one.bands, "scaling": numbers, "extent": extent}

    differing = [name for name, value in read(old).items() if value != read(new)[name]]
    if differing and old.source["path"] == new.source["path"]:
        message = (
            f"The scene is now read with a change of {' and '.join(differing)}. --keep does "
            "not keep options such as --bands, --gain and --bbox: give them again."
        )
        warnings.warn(message, ObiaWarning, stacklevel=2)


def _kept_options(old: Manifest, new: Mapping[str, Any]) -> dict[str, Any]:
    if new["pack"] is not None and pack_named(new["pack"]).name != old.pack:
        raise InputError(
            f"--keep keeps the project's rules, which are of the pack {old.pack}. To change the "
            "pack, leave --keep out: your own rules are then set aside as files."
        )
    options = taken_by(Settings, old.segmentation) | {"pack": old.pack}
    if new["method"] not in (None, options["method"]):
        del options["min_size"]  # Each method has its own.
    if old.source.get("dem") and ELEVATION not in (*old.layers, *(new["layers"] or ())):
        options["dem"] = old.source["dem"]  # An earlier release kept no copy.
        if new["dem"] is None and not is_local(options["dem"]):
            raise InputError(
                f"The project's DEM, {options['dem']}, is not here. Give it with --dem, or first "
                "take it out: obia add OUT --remove elevation"
            )
    return options
