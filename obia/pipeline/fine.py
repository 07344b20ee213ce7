"""What the steps that read pixels do besides, for fine imagery."""

import pyarrow as pa

from obia.layers.rasters import RasterLayer
from obia.measures.fine.cells import Cells
from obia.measures.fine.crowns import WIDEST_PIXEL_M, Crowns, find_crowns
from obia.measures.fine.surfaces import measure_surfaces
from obia.measures.tables import to_table
from obia.measures.zonal import Read
from obia.model.layers import HEIGHT
from obia.pipeline.job import Job, Source


def crowns_of(job: Job, source: Source) -> Crowns | None:
    if job.draft.grid.resolution_m > WIDEST_PIXEL_M:
        return None
    return find_crowns(_cells(job, source), _heights(job), source.work, job.tasks)


def add_fine_measures(job: Job, source: Source) -> None:
    graph, labels = job.draft.graph, job.draft.labels
    columns = measure_surfaces(_cells(job, source), labels, job.tasks)
    if job.crowns:
        columns |= job.crowns.columns(labels, job.tasks)
    table = to_table(columns)
    for name, values in zip(table.column_names, table.columns, strict=True):
        graph.set_property(
            "Region", name, values.cast(pa.int64()) if name == "crown_id" else values
        )


def _cells(job: Job, source: Source) -> Cells:
    return Cells(source.scene, job.pack.has_nir)


def _heights(job: Job) -> Read | None:
    for layer in job.layers:
        if layer.name == HEIGHT and isinstance(layer, RasterLayer) and not layer.values.categorical:
            return layer.reader(job.draft)
    return None
