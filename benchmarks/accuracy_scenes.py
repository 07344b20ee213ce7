"""Images, and the ways in which the accuracy benchmark spoils them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import rasterio
from affine import Affine

from obia.grid import compose
from obia.reading import open_scene

CLASSES = ("water", "trees", "low_vegetation", "bare", "built_up")
#: A class with fewer labelled pixels than this is not scored.
LEAST_PIXELS = 8

_MICRONS = {"coastal": 0.44, "blue": 0.49, "green": 0.56, "red": 0.66, "swir1": 1.6, "swir2": 2.2}
_SIX = ("blue", "green", "red", "nir", "swir1", "swir2")


@dataclass(frozen=True)
class Sample:
    """An image as (band, row, column) with NaN for nodata."""

    values: np.ndarray
    bands: tuple[str, ...]
    transform: Affine
    crs: str | None
    dtype: str = "float32"

    @classmethod
    def read(cls, source: Path) -> "Sample":
        scene = open_scene(source)
        block = scene.read(scene.grid.whole)
        values = np.where(block.valid, block.values, np.nan)
        return cls(values, scene.bands, scene.grid.transform, scene.grid.crs)

    def write(self, path: Path) -> Path:
        count, height, width = self.values.shape
        with rasterio.open(
            path, "w", "GTiff", width, height, count, self.crs, self.transform, self.dtype
        ) as raster:
            raster.write(np.nan_to_num(self.values).astype(self.dtype))
            raster.write_mask(~np.isnan(self.values[0]))
            raster.descriptions = self.bands
        return path


def read_reference(folder: Path) -> np.ndarray:
    """A scene folder's labels: its training polygons if it has them apart, else all."""
    polygons = folder / "reference_polygons.tif"
    with rasterio.open(polygons if polygons.exists() else folder / "reference.tif") as raster:
        return raster.read(1)


def hazy(sample: Sample) -> Sample:
    """Add 0.04 of scattered light in the green, more in the blue, and dim the ground to match."""
    microns = np.array([_MICRONS.get(band, 0.8) for band in sample.bands])
    haze = (0.04 * (microns / 0.56) ** -2)[:, None, None]
    return replace(sample, values=sample.values * (1 - 2 * haze) + haze)


def gained(factor: float) -> Callable[[Sample], Sample]:
    return lambda sample: replace(sample, values=sample.values * factor)


def only(*bands: str) -> Callable[[Sample], Sample]:
    def keep(sample: Sample) -> Sample:
        kept = tuple(band for band in bands if band in sample.bands)
        return replace(sample, values=sample.values[[*map(sample.bands.index, kept)]], bands=kept)

    return keep


def stretched(percent: float, bands: int = 4) -> Callable[[Sample], Sample]:
    """The first bands, each spread over 8 bits with this share cut off at either end."""

    def stretch(sample: Sample) -> Sample:
        sample = only(*_SIX[:bands])(sample)
        ends = np.nanpercentile(sample.values, [percent, 100 - percent], axis=(1, 2), keepdims=True)
        spread = np.clip((sample.values - ends[0]) / (ends[1] - ends[0]), 0, 1)
        return replace(sample, values=np.round(1 + 254 * spread), dtype="uint8")

    return stretch


def counted(sample: Sample) -> Sample:
    """Six bands as an 8-bit scanner would record them, through haze, with a gain for each."""
    sample = hazy(only(*_SIX)(sample))
    gains = np.array([650, 560, 600, 330, 450, 480][: len(sample.bands)])[:, None, None]
    return replace(
        sample, values=np.round(np.clip(sample.values * gains + 5, 1, 255)), dtype="uint8"
    )


def true_colour(white: float, gamma: float = 1.0) -> Callable[[Sample], Sample]:
    """The visible bands in 8 bits, all on one curve that ends at the reflectance ``white``."""

    def code(sample: Sample) -> Sample:
        sample = visible(sample)
        light = np.clip(sample.values / white, 0, 1) ** (1 / gamma)
        return replace(sample, values=np.round(1 + 254 * light), dtype="uint8")

    return code


def visible(sample: Sample) -> Sample:
    return only(*_SIX[:3])(sample)


def coarser(sample: Sample, factor: int = 2) -> Sample:
    """Wider pixels, each the mean of its parts."""
    values = block_means(sample.values, factor)
    transform = compose(sample.transform, Affine.scale(factor))
    return replace(sample, values=values, transform=transform)


def shrunk(mask: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """Labels for an image of this shape. A wider pixel needs three quarters of its parts."""
    return block_means(mask[None], mask.shape[0] // shape[0])[0] >= 0.75


def block_means(image: np.ndarray, factor: int) -> np.ndarray:
    rows, cols = (side // factor for side in image.shape[1:])
    whole = image[:, : factor * rows, : factor * cols]
    return whole.reshape(-1, rows, factor, cols, factor).mean(axis=(2, 4))


def cropped(sample: Sample, row: int, col: int, side: int) -> Sample:
    transform = compose(sample.transform, Affine.translation(col, row))
    values = sample.values[:, row : row + side, col : col + side]
    return replace(sample, values=values, transform=transform)


PERTURBATIONS: dict[str, Callable[[Sample], Sample]] = {
    "haze": hazy,
    "gain 0.8": gained(0.8),
    "gain 1.25": gained(1.25),
    "no SWIR": only(*_SIX[:4]),
    "green, red, NIR": only("green", "red", "nir"),
    "8-bit counts": counted,
    "2% stretch, no SWIR": stretched(2.0),
    "0.1% stretch, no SWIR": stretched(0.1),
    "pixels twice as wide": coarser,
}

#: The ways in which a scene with no near infrared may be stored.
COLOUR_FORMS: dict[str, Callable[[Sample], Sample]] = {
    "reflectance": visible,
    "2% stretch": stretched(2.0, bands=3),
    "linear": true_colour(0.3),
    "gamma": true_colour(0.4, 2.2),
}
