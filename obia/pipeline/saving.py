"""The steps that store a finished graph, and draw it."""

import uuid
import warnings
from collections.abc import Sequence
from contextlib import closing

import graphstore
from graphstore.graph import Graph
from obia.errors import ObiaWarning
from obia.model.nodes import MAPPED
from obia.model.places import IN_SCENE, places_of
from obia.outputs.change.areas import FROM_TO, write_from_to
from obia.outputs.change.polygons import CHANGE_POLYGONS, change_layer
from obia.outputs.change.status import CHANGE_RASTER, write_change_raster
from obia.outputs.layers import Layer
from obia.outputs.places import with_places
from obia.outputs.rasters import write_classes
from obia.outputs.report import write_report
from obia.outputs.styles import has_additions
from obia.outputs.vectors import write_geopackage
from obia.pipeline.job import Job
from obia.project.engines import connect
from obia.project.geopackage import copy_geopackage
from obia.project.snapshot import GRAPH, REGIONS, checksum, table_rows


def update_engine(job: Job) -> None:
    """Name the new state of the graph, and bring a server up to it."""
    job.wait()
    manifest = job.draft.manifest
    job.user_values.set_aside_lost(job.aside)
    manifest.revision = uuid.uuid4().hex
    if manifest.store and job.open_run:
        job.run.space.sync()
        store, graph = job.run.space.store, with_places(job.draft)
        for label, places in places_of(job.draft.graph).items():
            store.put_properties(graph, label, [one.name for one in places])
        for key in (key for key in graph.edge_keys if key.type == IN_SCENE.type):
            store.put_edges(graph, key)
        store.finish(manifest.revision)
    elif manifest.store:
        with closing(connect(manifest)) as store:
            graphstore.load(store, with_places(job.draft), manifest.revision)
    job.close()


def save_tables(job: Job) -> None:
    draft, manifest = job.draft, job.draft.manifest
    draft.graph.save(draft.path / GRAPH, workers=job.tasks.workers)
    manifest.files = [name for name in manifest.files if not name.startswith(f"{GRAPH}/")]
    rows = table_rows(draft.graph)
    manifest.checks = rows | {REGIONS: checksum(draft.labels.path)}
    manifest.sizes = {name: draft.file(name).stat().st_size for name in rows}


def note_stale_results(job: Job) -> None:
    """Clustering, training and assessing took the user's input, so they are not run again."""
    draft = job.draft
    if not draft.manifest.results or draft.base is None:
        return
    before, after = Graph.open(draft.base / GRAPH), draft.graph
    for topic, result in draft.manifest.results.items():
        read = {"accuracy": [result.get("scheme")], "clusters": result.get("split", ["cover"])}
        for name in (*read.get(topic, ()), *result.get("features", ())):
            if name in before.schema("Region").names and not (
                name in after.schema("Region").names
                and before.column("Region", name).equals(after.column("Region", name))
            ):
                note = f"The project has since changed the {name}: run this again."
                result["notes"] = list(dict.fromkeys([note, *result["notes"]]))
                warnings.warn(f"{result['title']}: {note}", ObiaWarning, stacklevel=2)


def write_map(job: Job) -> None:
    layers = [Layer(job.draft, label) for label in MAPPED if label in job.draft.graph.labels]
    _write_layers(job, layers, "map.gpkg")


def write_page(job: Job) -> None:
    write_report(job.draft, job.draft.path, job.rules.rules)


def write_raster(scheme: str, job: Job) -> None:
    write_classes(job.draft, scheme, job.draft.path / f"{scheme}.tif")


def write_change(job: Job) -> None:
    write_change_raster(job.draft, job.draft.path / CHANGE_RASTER)


def write_change_polygons(job: Job) -> None:
    _write_layers(job, [change_layer(job.draft)], CHANGE_POLYGONS)


def write_transitions(job: Job) -> None:
    write_from_to(job.draft.graph, job.draft.path / FROM_TO)


def _write_layers(job: Job, layers: Sequence[Layer], name: str) -> None:
    """Layers and styles that a user saved in the old file stay."""
    old, new = job.draft.file(name), job.draft.path / name
    if has_additions(old, layers):
        copy_geopackage(old, new)
    write_geopackage(layers, new)
