"""Segment a scene of any size into ``regions.tif``."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from obia.errors import InputError
from obia.grid import Grid, Window
from obia.labels import NO_REGION, LabelRaster, Labels
from obia.reading.scene import Scene
from obia.segmentation.caches import FolderCache
from obia.segmentation.cutting import count_by_sample, cut_image
from obia.segmentation.guides import NO_GUIDE, Guide
from obia.segmentation.images import BLOCK, Pixels
from obia.segmentation.limbs import cut_limbs
from obia.segmentation.methods import Method
from obia.segmentation.settings import Settings
from obia.segmentation.stitching import stitch
from obia.tasks import Tasks, whole_file


@dataclass(frozen=True)
class Segmentation:
    labels: LabelRaster
    #: For each coarser level, the zone id of each region id. No two levels share a zone id.
    zones: tuple[Labels, ...]
    #: What was estimated on the way, as plain JSON.
    report: dict[str, Any]


def segment_scene(
    scene: Scene, settings: Settings, work: Path, tasks: Tasks, guide: Guide = NO_GUIDE
) -> Segmentation:
    """Write ``work/regions.tif``.

    Finished blocks stay in ``work``, and a later call resumes from them: the folder must belong
    to this scene, these settings and this guide.
    """
    cache = FolderCache(work.absolute() / "blocks")
    cache.folder.mkdir(parents=True, exist_ok=True)
    cut = cut_image(_SceneImage(scene), settings, cache, tasks, reflectance=True, guide=guide)
    if cut is None:
        raise InputError(f"{scene.name} has no valid pixel. Check its nodata value and the area.")
    method, report = cut
    path = work.absolute() / "regions.tif"
    write = partial(_write_regions, cache, scene.grid, guide, method, settings, path)
    count, zones = tasks.run(write, "Stitching regions")
    return Segmentation(LabelRaster(path, scene.grid, count), zones, report)


def expected_regions(scene: Scene, settings: Settings, tasks: Tasks) -> int:
    """About how many regions :func:`segment_scene` will make, at a small part of its cost."""
    count = partial(count_by_sample, _SceneImage(scene), settings, reflectance=True)
    return tasks.run(count, "Sizing the run")


@dataclass(frozen=True)
class _SceneImage:
    scene: Scene

    @property
    def grid(self) -> Grid:
        return self.scene.grid

    def read(self, window: Window) -> Pixels:
        block = self.scene.read(window)
        return block.values, block.valid


def _write_regions(
    cache: FolderCache, grid: Grid, guide: Guide, method: Method, settings: Settings, path: Path
) -> tuple[int, tuple[Labels, ...]]:
    from obia.geotiff import created

    parts = cut_limbs(cache, stitch(cache, grid, method, settings), settings, guide)
    layout = {"blockxsize": BLOCK, "blockysize": BLOCK, "nodata": NO_REGION}
    with whole_file(path) as draft, created(draft, grid, dtype="uint32", **layout) as raster:
        raster.set_band_description(1, "region")
        for strip, ids in parts.strips():
            raster.write(ids[None], window=strip.ranges)
    return parts.count, parts.zones()
