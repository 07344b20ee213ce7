"""A second date for a real scene: other light and noise, and ground swapped between its covers.

Each planted square is a copy of a square of the same scene. The covers are those of ``obia map``,
where it is sure, so this tests the rules of change and not those of cover.
"""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import rasterio
from processes import BANDS
from scipy.ndimage import gaussian_filter, minimum_filter, shift

import obia
from obia.grid import Window
from obia.reading import open_scene

#: Each kind, with the cover that it starts from and the one that it ends as.
SWAPS = {
    "new_built_up": ("low_vegetation", "built_up"),
    "forest_loss": ("trees", "bare"),
    "regrowth": ("bare", "trees"),
    "new_water": ("low_vegetation", "water"),
    "lost_water": ("water", "bare"),
    "harvest": ("low_vegetation", "bare"),
}
KINDS = ("unchanged", *SWAPS)
_SIDE, _EACH, _CROP, _SURE = 7, 4, 500, 0.7


class Planted(NamedTuple):
    before: np.ndarray
    after: np.ndarray
    bands: list[str]
    #: A place in ``KINDS`` for each pixel, or -1 beside a square and where there is no data.
    truth: np.ndarray
    options: dict[str, Any]


def plant(folder: Path, work: Path) -> Planted | None:
    """None for a scene with cloud, or without near infrared."""
    scene, random = open_scene(folder / "image.tif"), np.random.default_rng(0)
    bands, whole = [band for band in BANDS if band in scene.bands], scene.grid.whole
    if "cloud" in folder.name or "nir" not in bands:
        return None
    height, width = min(whole.height, _CROP), min(whole.width, _CROP)
    window = Window((whole.height - height) // 2, (whole.width - width) // 2, height, width)
    block, grid = scene.read(window), scene.grid.crop(window)
    before = np.where(block.valid, block.values[[*map(scene.bands.index, bands)]], np.nan)
    options = {"transform": grid.transform, "crs": grid.crs, "gain": 1, "offset": 0}
    project = obia.map(before, work / folder.name, bands=bands, **options)
    regions = project.query(
        "MATCH (r:Region) RETURN r.cover AS cover, r.confidence AS confidence ORDER BY r.id"
    )
    with rasterio.open(project.path / "regions.tif") as raster:
        cover = np.append("", regions.cover.where(regions.confidence > _SURE, ""))[raster.read(1)]

    after, truth = before.copy(), np.where(block.valid, 0, -1)

    def square(name: str, free: np.ndarray) -> tuple[slice, slice] | None:
        fits = minimum_filter((cover == name) & free, _SIDE, mode="constant")
        if not len(places := np.argwhere(fits)):
            return None
        row, col = random.choice(places) - _SIDE // 2
        return np.s_[row : row + _SIDE, col : col + _SIDE]

    for code, (was, now) in enumerate(SWAPS.values(), 1):
        for _ in range(_EACH):
            target = square(was, minimum_filter(truth == 0, 5))
            if target and (source := square(now, block.valid)):
                after[:, *target], truth[target] = before[:, *source], code
    truth[(truth == 0) & ~minimum_filter(truth <= 0, 3)] = -1
    return Planted(before, _another_day(after, random), bands, truth, options)


def _another_day(values: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """A fifth of a pixel off, with a gain and haze, uneven growth, and noise."""
    count, shape = len(values), values.shape[1:]
    moved = shift(np.nan_to_num(values), (0, 0.2, -0.2), order=1, mode="nearest")
    swell = gaussian_filter(random.normal(size=values.shape), (1, 4, 4))
    gain = random.uniform(0.85, 1.1, (count, 1, 1)) * (1 + 0.04 * swell / swell.std())
    haze = 0.02 * 0.6 ** np.arange(count)[:, None, None]
    noise = random.normal(0, 0.003, (count, *shape))
    return np.where(np.isnan(values), np.nan, moved * gain + haze + noise).astype(np.float32)
