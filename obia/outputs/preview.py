"""``preview.tif``: the scene as a picture, kept so that a project needs no source to be seen."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from obia.geotiff import created
from obia.grid import Grid, Window
from obia.model.manifest import Manifest
from obia.reading.scaling import PHOTO_WHITE
from obia.reading.scene import Block, Scene
from obia.tasks import Tasks

PREVIEW, PREVIEW_BEFORE = "preview.tif", "preview_before.tif"

#: Gives a window's red, green and blue planes, for one picture after another.
Painter = Callable[[Window], NDArray[np.uint8]]

_COMPOSITES = (("red", "green", "blue"), ("nir", "red", "green"), ("swir1", "nir", "red"))
_LOSSLESS_PIXELS = 2**24
_LEVELS = 4096
_MID_GREY = 0.38


def previews_of(manifest: Manifest) -> list[str]:
    """A project's pictures, the earlier date's first."""
    return [PREVIEW_BEFORE, PREVIEW] if manifest.pair else [PREVIEW]


def composite(bands: Sequence[str]) -> tuple[str, ...]:
    """The bands shown as red, green and blue: true colour if the scene has it."""
    for choice in _COMPOSITES:
        if set(choice) <= set(bands):
            return choice
    return tuple(bands[2::-1]) if len(bands) >= 3 else (bands[-1], bands[0], bands[0])


def screen_scale(grid: Grid) -> tuple[float, float]:
    """A pixel's width and height on a screen, in widths; negative where a side must be mirrored.

    A rotated grid is shown as it is stored.
    """
    tall, t = grid.spacing_m[0] / grid.spacing_m[1], grid.transform
    if grid.crs is None:
        return 1.0, tall
    if t.b or t.d:
        return 1.0, -tall if t.determinant > 0 else tall
    return -1.0 if t.a < 0 else 1.0, -tall if t.e > 0 else tall


@dataclass(frozen=True)
class Stretch:
    """Takes off each band's haze, then bends all three by one curve, which keeps their hues."""

    scene: Scene
    bands: list[int]
    low: NDArray[np.float32]
    span: float
    curve: NDArray[np.uint8]

    @classmethod
    def fit(cls, scene: Scene) -> "Stretch":
        bands = [scene.bands.index(name) for name in composite(scene.bands)]
        scaling = scene.describe()["scaling"]
        if scaling["kind"] == "photo":
            return cls._as_taken(scene, bands, scaling)
        sample = scene.sample()
        pixels = sample.values[bands][:, sample.valid]
        if not pixels.size:
            pixels = np.zeros((3, 1), np.float32)
        pixels = pixels[:, :: pixels.shape[1] // 50_000 + 1]
        low = np.percentile(pixels, 0.2, axis=1).astype(np.float32)
        above = pixels - low[:, None]
        span = max(float(np.percentile(above.max(axis=0), 99.7)), 1e-4)
        # The curve is x / (x + knee), scaled to end at 1: it lifts the middle of the scene to
        # mid grey, however bright its clouds or roofs are.
        middle = np.clip(np.percentile(above.mean(axis=0), 60) / span, 0.04, 0.9 * _MID_GREY)
        knee = middle * (1 - _MID_GREY) / (_MID_GREY - middle)
        x = np.linspace(0, 1, _LEVELS)
        curve = np.rint(8 + 247 * x * (1 + knee) / (x + knee)).astype(np.uint8)
        return cls(scene, bands, low, span, curve)

    @classmethod
    def _as_taken(cls, scene: Scene, bands: list[int], scaling: dict[str, Any]) -> "Stretch":
        """A photograph was made for the eye, and gets its own tones back."""
        black, power = scaling["offset"][0], scaling["power"]
        white = PHOTO_WHITE ** (1 / power)
        tones = (np.linspace(0, PHOTO_WHITE, _LEVELS) ** (1 / power) - black) / (white - black)
        curve = np.rint(255 * tones).clip(8, 255).astype(np.uint8)
        return cls(scene, bands, np.zeros(3, np.float32), PHOTO_WHITE, curve)

    def paint(self, block: Block) -> NDArray[np.uint8]:
        level = block.values[self.bands] - self.low[:, None, None]
        level *= (_LEVELS - 1) / self.span
        return self.curve[np.clip(level, 0, _LEVELS - 1, out=level).astype(np.uint16)] * block.valid

    def __call__(self, window: Window) -> NDArray[np.uint8]:
        return self.paint(self.scene.read(window))


def write_previews(
    scene: Scene, fit: Callable[[], Painter], paths: Sequence[Path], tasks: Tasks
) -> None:
    """Write 8-bit colour pictures on the scene's grid, black where there is no data."""
    paths = [path.absolute() for path in paths]
    tasks.run(partial(_draw, scene, fit, paths, tasks.workers), "Drawing the scene")


def _draw(scene: Scene, fit: Callable[[], Painter], paths: Sequence[Path], workers: int) -> None:
    grid = scene.grid
    packing: dict[str, object] = {"photometric": "rgb", "predictor": 2, "nodata": 0}
    if grid.height * grid.width > _LOSSLESS_PIXELS:
        packing = {"photometric": "ycbcr", "compress": "jpeg", "jpeg_quality": 90}
    windows = grid.tiles(2048 // len(paths))
    painted = Tasks(workers).map(fit(), windows, "Drawing the scene")
    with ExitStack() as stack:
        rasters = [
            stack.enter_context(created(path, grid, count=3, dtype="uint8", **packing))
            for path in paths
        ]
        for raster in rasters:
            raster.descriptions = composite(scene.bands)
        for window, planes in zip(windows, painted, strict=True):
            for raster, picture in zip(rasters, np.split(planes, len(paths)), strict=True):
                raster.write(picture, window=window.ranges)
