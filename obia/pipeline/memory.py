"""Fitting a run into the machine's memory, or refusing it before the long work."""

from dataclasses import replace

from obia.errors import InputError
from obia.memory import LIMIT_VARIABLE, available_bytes
from obia.reading.scene import Scene
from obia.segmentation import Settings, expected_regions
from obia.tasks import Tasks

# Fitted to the peaks that benchmarks/scale.py reports, erring low so that no run that would fit
# is refused.
_BASE_BYTES = 500e6
_REGION_BYTES = 500
_PIXEL_BYTES, _VALUE_BYTES = 40, 8

_LEAST_TILE = 256
_TILE_SHARE = 0.25


def fit_to_memory(scene: Scene, settings: Settings, tasks: Tasks, *, tile_given: bool) -> Tasks:
    """``tasks``, with smaller tiles if need be and if the user left that open."""
    limit, grid = available_bytes(), scene.grid
    pixels = grid.height * grid.width

    def tile_bytes(tasks: Tasks) -> float:
        side = tasks.tile_size(grid)
        at_once = min(tasks.workers * min(side, grid.height) * min(side, grid.width), pixels)
        return at_once * (_PIXEL_BYTES + _VALUE_BYTES * len(scene.bands))

    if tasks.scheduler is None:
        while (
            not tile_given and tasks.tile > _LEAST_TILE and tile_bytes(tasks) > _TILE_SHARE * limit
        ):
            tasks = replace(tasks, tile=tasks.tile // 2)
        if tile_bytes(tasks) > limit:
            cure = "Choose a smaller --tile or fewer --workers"
            raise _too_large(f"Tiles of {scene.name}", tile_bytes(tasks), limit, cure)
    if _BASE_BYTES + _REGION_BYTES * pixels > limit:
        regions = expected_regions(scene, settings, tasks)
        if (needed := _BASE_BYTES + _REGION_BYTES * regions) > limit:
            cure = "Map a part with --bbox or choose a larger --scale"
            raise _too_large(f"The {regions:,} or so regions of {scene.name}", needed, limit, cure)
    return tasks


def _too_large(what: str, needed: float, limit: float, cure: str) -> InputError:
    return InputError(
        f"{what} would need about {needed / 1e9:.1f} GB of memory, and {limit / 1e9:.1f} GB is "
        f"available. {cure}, or set {LIMIT_VARIABLE} to what may be used."
    )
