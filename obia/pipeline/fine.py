"""What the steps that read pixels do besides, for fine imagery."""

from pathlib import Path

import numpy as np
import pyarrow as pa

from graphstore.graph import Graph
from obia.geotiff import read_every
from obia.layers.rasters import RasterLayer
from obia.measures.fine.cells import Cells
from obia.measures.fine.crowns import WIDEST_PIXEL_M, Crowns, find_crowns
from obia.measures.fine.surfaces import measure_surfaces
from obia.measures.tables import to_table
from obia.measures.zonal import Read
from obia.model.layers import HEIGHT
from obia.pipeline.job import Job
from obia.reading.scene import Scene
from obia.rules.methods.fields import bounded_step

_MOST_FLOOR = "height_max_floor_m"


def crowns_of(job: Job, scene: Scene, work: Path, *, with_heights: bool) -> Crowns | None:
    if job.draft.grid.resolution_m > WIDEST_PIXEL_M:
        return None
    heights = _heights(job) if with_heights else None
    return find_crowns(Cells(scene, job.pack.has_nir), heights, work, job.tasks)


def add_fine_measures(job: Job, scene: Scene, crowns: Crowns | None, graph: Graph) -> None:
    labels = job.draft.labels
    columns = measure_surfaces(Cells(scene, job.pack.has_nir), labels, job.tasks)
    if crowns:
        columns |= crowns.columns(labels, job.tasks)
    table = to_table(columns)
    for name, values in zip(table.column_names, table.columns, strict=True):
        graph.set_property(
            "Region", name, values.cast(pa.int64()) if name == "crown_id" else values
        )


def _heights(job: Job) -> Read | None:
    """The layer of heights, unless its lowest ground shows that it is of elevations."""
    for layer in job.layers:
        if layer.name == HEIGHT and isinstance(layer, RasterLayer) and not layer.values.categorical:
            grid = job.draft.grid
            sample = read_every(layer.copy_in(job.draft), grid, grid.whole, bounded_step(grid))
            known = sample[~np.isnan(sample)]
            limits = (rule.parameters.get(_MOST_FLOOR) for rule in job.rules.rules)
            most = next((limit for limit in limits if isinstance(limit, float)), np.inf)
            if not known.size or abs(np.quantile(known, 0.02)) <= most:
                return layer.reader(job.draft)
    return None
