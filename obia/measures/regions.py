"""Measure every region of a scene: survey each tile, then finish a range of ids at a time.

Tiles yield only integers, which are added up before any division. So a region that crosses tiles
is measured whole, and no result depends on the tile size or the number of workers.
"""

import hashlib
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from obia._native import records
from obia.errors import InputError
from obia.grid import Floats, Grid
from obia.labels import LabelRaster
from obia.measures.adjacency import touches_table
from obia.measures.ancillary import ancillary_columns
from obia.measures.geometry import measure_geometry, with_lonlat
from obia.measures.records import Records, id_ranges, select, whole_runs
from obia.measures.spectra import moments, spectral_columns
from obia.measures.survey import Survey, survey_tile, survey_to_disk
from obia.measures.tables import Columns, Measures, collect, to_table
from obia.measures.textures import texture_columns
from obia.reading.scene import Scene
from obia.tasks import Tasks

_IDS_AT_ONCE, _ENOUGH_BATCHES = 8192, 128


class _Finished(NamedTuple):
    """Some regions' rows, and what their edges will need as (quantity, region)."""

    columns: Columns
    means: Floats
    #: The number of pixels, and the metres of a pixel's level side and of its upright side.
    sizes: Floats


def measure_regions(
    scene: Scene, labels: LabelRaster, work: Path, tasks: Tasks, name: str | None = None
) -> Measures:
    """The ``Region`` table and its ``TOUCHES`` edges, as ``obia/model`` declares them.

    A scene within ``tasks.tile`` is measured in memory. A larger one goes through files under
    ``work``, where a second call finds the tiles that an interrupted one finished. ``name`` takes
    the place of the scene's own.
    """
    if labels.count == 0:
        raise InputError(f"{scene.name} has no valid pixel to measure. Check its nodata value.")
    grid = scene.grid
    folder = None if max(grid.height, grid.width) <= tasks.tile else _folder(scene, labels, work)
    if folder is None:
        survey = partial(survey_tile, scene, labels)
    else:
        survey = partial(survey_to_disk, scene, labels, folder)
    surveys = list(tasks.map(survey, tasks.tiles(grid), "Measuring pixels"))
    batches = [
        (ids, reached)
        for ids in id_ranges(labels.count, max(_IDS_AT_ONCE, labels.count // _ENOUGH_BATCHES))
        if (reached := [s for s in surveys if s.ids.start < ids.stop and ids.start < s.ids.stop])
    ]
    planes = tuple(dict.fromkeys(name for survey in surveys for name in survey.planes))
    means, sizes = np.zeros((len(scene.bands), labels.count + 1)), np.zeros((3, labels.count + 1))

    def nodes() -> Iterator[pa.Table]:
        finish = partial(_finish, grid, scene.bands, planes)
        for done in tasks.map(finish, batches, "Measuring regions"):
            if done is not None:
                ids = done.columns["id"]
                means[:, ids], sizes[:, ids] = done.means, done.sizes
                yield to_table(with_lonlat(done.columns, grid), name or scene.name)

    edges = (_touches(_records(batch, "contacts"), means, sizes) for batch in batches)
    return Measures(
        collect(nodes(), folder and folder / "nodes.parquet"),
        collect(edges, folder and folder / "touches.parquet"),
    )


def _folder(scene: Scene, labels: LabelRaster, work: Path) -> Path:
    """A folder named for the inputs, so that another image or segmentation reuses no tile."""
    with labels.path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256")
    digest.update(scene.stamp().encode())
    folder = work.absolute() / f"measures-{digest.hexdigest()[:16]}"
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def _records(batch: tuple[range, Sequence[Survey]], kind: str) -> list[Records]:
    ids, surveys = batch
    return select((survey[kind] for survey in surveys), ids)


def _finish(
    grid: Grid,
    bands: tuple[str, ...],
    planes: tuple[str, ...],
    batch: tuple[range, Sequence[Survey]],
) -> _Finished | None:
    runs = whole_runs(_records(batch, "runs"))
    if not len(runs):
        return None
    columns, size = measure_geometry(runs, grid)
    ids, pixels = columns["id"].astype(np.int64), columns["pixels"]
    totals = np.zeros((len(ids), 2 * len(bands) + len(planes)), np.int64)
    for part in _records(batch, "sums"):
        totals[np.searchsorted(ids, part[:, 0])] += part[:, 1:]
    sums, squares, rest = np.split(totals.T, [len(bands), 2 * len(bands)])
    plane_sums = dict(zip(planes, rest, strict=True))

    means, deviations = moments(pixels, sums, squares)
    columns |= spectral_columns(bands, means, deviations)
    columns |= texture_columns(ids, pixels, plane_sums, np.concatenate(_records(batch, "pairs")))
    columns |= ancillary_columns(plane_sums, pixels)
    sizes = np.array([pixels, size.col_m, size.row_m])
    return _Finished(columns, means, sizes)


def _touches(contacts: list[Records], means: Floats, sizes: Floats) -> pa.Table:
    source, target, level, upright = records.tally(np.concatenate(contacts)).T
    pixels, col_m, row_m = sizes
    # Where pixels vary in size, the smaller region's centre is the nearer to the border.
    nearer = np.where(pixels[source] <= pixels[target], source, target)
    return touches_table(source, target, level * col_m[nearer] + upright * row_m[nearer], means)
