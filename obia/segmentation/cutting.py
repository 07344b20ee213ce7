"""The steps from an image to cached pieces, as tile tasks."""

from dataclasses import asdict
from functools import partial
from typing import Any

from obia.segmentation.blocks import count_regions, cut_tile, is_cut
from obia.segmentation.caches import Cache
from obia.segmentation.contrast import Contrast, ContrastImage, fit_contrast, sample_chips
from obia.segmentation.guides import NO_GUIDE, Guide, WithPlanes, in_contrast_units
from obia.segmentation.images import BLOCK, Readable, in_tiles, lattice
from obia.segmentation.methods import Growing, Merging, Method
from obia.segmentation.settings import Settings
from obia.segmentation.smoothing import smooth
from obia.segmentation.valleys import valley_thresholds
from obia.tasks import Tasks

_SAMPLE, _SAMPLES_A_SIDE = 128, 5


def cut_image(
    source: Readable,
    settings: Settings,
    cache: Cache,
    tasks: Tasks,
    *,
    reflectance: bool,
    guide: Guide = NO_GUIDE,
) -> tuple[Method, dict[str, Any]] | None:
    """Cut the blocks that are not yet in the cache.

    Returns the method, which stitching goes on with, and a report of what was estimated; None if
    the image has no valid pixel.
    """
    contrast = tasks.run(partial(_estimate_contrast, source, reflectance), "Measuring contrast")
    if contrast is None:
        return None
    image, changed = smooth(ContrastImage(source, contrast), settings, cache, tasks)
    report: dict[str, Any] = {"contrast": asdict(contrast), "changed_by_pass": changed}
    if guide.planes:
        image = WithPlanes(image, tuple(in_contrast_units(p, source.grid) for p in guide.planes))
    method = _method(image, settings, tasks)
    if isinstance(method, Growing):
        report["thresholds"] = list(method.thresholds)

    blocks = source.grid.tiles(BLOCK)
    waiting = [block for block in blocks if not is_cut(cache, block)]
    report["blocks"], report["blocks_resumed"] = len(blocks), len(blocks) - len(waiting)
    tiles = in_tiles(waiting, tasks.tile_size(source.grid, least=BLOCK))
    cut = partial(cut_tile, image, guide, method, settings.least_pixels, cache)
    list(tasks.map(cut, tiles, "Segmenting"))
    return method, report


def _estimate_contrast(source: Readable, reflectance: bool) -> Contrast | None:
    chips = sample_chips(source)
    return fit_contrast(chips, reflectance=reflectance) if chips else None


def _method(image: Readable, settings: Settings, tasks: Tasks) -> Method:
    if settings.method == "merge":
        return Merging(settings.scale, settings.shape)
    valleys = tasks.run(partial(_estimate_valleys, image), "Finding thresholds")
    return Growing(tuple(value * settings.scale / Settings.scale for value in valleys))


def _estimate_valleys(image: Readable) -> tuple[float, ...]:
    return valley_thresholds(sample_chips(image))


def count_by_sample(source: Readable, settings: Settings, *, reflectance: bool) -> int:
    """About how many regions the image will have, from small windows cut without smoothing."""
    contrast = _estimate_contrast(source, reflectance)
    if contrast is None:
        return 0
    image = ContrastImage(source, contrast)
    method = _method(image, settings, Tasks())
    windows = lattice(source.grid, _SAMPLES_A_SIDE, _SAMPLE)
    found = sum(count_regions(image.read(w), w, method, settings.least_pixels) for w in windows)
    sampled = sum(window.height * window.width for window in windows)
    return round(found * source.grid.height * source.grid.width / sampled)
