"""The steps that need the scene's pixels."""

import shutil
from functools import partial
from typing import TYPE_CHECKING

import pyarrow as pa

from graphstore.graph import EdgeKey, Graph
from obia.measures import measure_regions
from obia.measures.extra import add_measures
from obia.measures.zones import add_zones
from obia.model.layers import SOURCE_ID
from obia.model.manifest import Declared
from obia.model.nodes import NODES
from obia.outputs.change.pictures import PairStretch
from obia.outputs.preview import Stretch, previews_of, write_previews
from obia.pipeline.earlier import add_spectrum
from obia.pipeline.job import Job, Source
from obia.project.snapshot import EARLIER, LINES, REGIONS, checksum
from obia.reading.scene import Scene
from obia.roads import write_line_evidence
from obia.rules.classes import assign_classes
from obia.segmentation import segment_scene

if TYPE_CHECKING:
    from obia.measures.fine.crowns import Crowns


def segment(job: Job) -> None:
    source, manifest = _source(job), job.draft.manifest
    if job.pack.is_fine:
        from obia.pipeline.fine import crowns_of

        job.crowns = crowns_of(job, source.scene, source.work, with_heights=True)
    crowns = job.crowns.read if job.crowns else None
    guide = source.guides.lay(job.draft, source.work, job.tasks, crowns)
    # Blocks that were cut under another guide must not be taken up again.
    sums = [checksum(path) for path in (guide.marks, *guide.planes) if path]
    work = source.work / "-".join(map(str, sums))
    cut = segment_scene(source.pair or source.scene, source.settings, work, job.tasks, guide)
    shutil.copyfile(cut.labels.path, job.draft.path / REGIONS)
    manifest.regions, job.zones = cut.labels.count, cut.zones
    manifest.checks[REGIONS] = checksum(cut.labels.path)
    manifest.segmentation.update(cut.report)


def measure(job: Job) -> None:
    (scene, _, measures, _, guides, pair), draft = _source(job), job.draft
    graph = draft.graph
    _measure_date(job, scene, job.crowns, graph)
    if (ids := guides.source_ids(draft, job.tasks)) is not None:
        graph.set_property("Region", SOURCE_ID.name, ids)
    add_zones(graph, draft.labels, job.zones, job.tasks)
    add_measures(graph, scene, draft.labels, measures, job.tasks)
    if pair:
        job.earlier = _measure_earlier(job, pair.dates.before)
        add_spectrum(job, job.earlier)
    own = {one.name: Declared(one.unit, one.meaning, "your measure") for one in measures}
    draft.manifest.declared["Region"] = own
    graph.put_nodes("Scene", _scene_node(job))
    assign_classes(graph, draft.name, "subclass", [], [], rule="")


def find_lines(job: Job) -> None:
    if not job.pack.is_fine:
        write_line_evidence(_source(job).scene, job.draft.path / LINES, job.tasks)


def draw_preview(job: Job) -> None:
    scene, pair = _source(job).scene, _source(job).pair
    fit = partial(PairStretch.fit, pair) if pair else partial(Stretch.fit, scene)
    paths = [job.draft.path / name for name in previews_of(job.draft.manifest)]
    write_previews(scene, fit, paths, job.tasks)


def _measure_date(job: Job, scene: Scene, crowns: "Crowns | None", graph: Graph) -> None:
    draft, work = job.draft, _source(job).work
    nodes, touches = measure_regions(scene, draft.labels, work, job.tasks, draft.name)
    graph.put_nodes("Region", nodes)
    graph.put_edges(EdgeKey("TOUCHES", "Region", "Region"), touches)
    if job.pack.is_fine:
        from obia.pipeline.fine import add_fine_measures

        add_fine_measures(job, scene, crowns, graph)


def _measure_earlier(job: Job, scene: Scene) -> Graph:
    source, graph, crowns = _source(job), Graph(), None
    graph.spill = job.draft.path
    if job.pack.is_fine:
        from obia.pipeline.fine import crowns_of

        (work := source.work / EARLIER).mkdir(exist_ok=True)
        crowns = crowns_of(job, scene, work, with_heights=False)
    _measure_date(job, scene, crowns, graph)
    add_measures(graph, scene, job.draft.labels, source.measures, job.tasks)
    return graph


def _source(job: Job) -> Source:
    assert job.source is not None, "Only a change to the scene makes these steps due."
    return job.source


def _scene_node(job: Job) -> pa.Table:
    from rasterio.crs import CRS

    grid, manifest = job.draft.grid, job.draft.manifest
    nowhere = "local" if grid.sized else "unknown"
    node = {
        "scene": manifest.scene,
        "id": 1,
        "name": manifest.scene,
        "sensor": manifest.source["sensor"] or "unknown",
        "date": manifest.source["date"] or "unknown",
        "crs": CRS.from_wkt(grid.crs).to_string() if grid.crs else nowhere,
        "bands": manifest.bands,
        "rows": grid.height,
        "columns": grid.width,
        "pixel_m": grid.resolution_m,
    }
    return pa.Table.from_pylist([node], NODES["Scene"].schema)
