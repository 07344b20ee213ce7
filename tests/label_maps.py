"""Label rasters and small scenes for the tests of measures and outlines."""

import tempfile
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import rasterio
from affine import Affine
from hypothesis import strategies as st
from pyproj import CRS
from skimage.measure import label

from obia.grid import Grid
from obia.labels import LabelRaster
from obia.measures import measure_regions
from obia.reading.scene import Block
from obia.tasks import Tasks

TEN_METRES = Affine(10, 0, 500_000, 0, -10, 5_800_000)
BANDS = ("green", "red", "nir", "swir1")


@dataclass(frozen=True)
class ArrayScene:
    """Reflectance that reaches the measures exactly as the test wrote it."""

    grid: Grid
    bands: tuple
    values: np.ndarray
    valid: np.ndarray
    quality: np.ndarray | None = None
    name: str = "drawn"

    def read(self, window):
        rows, cols = window.within(self.grid.whole)
        quality = None if self.quality is None else self.quality[rows, cols]
        return Block(self.values[:, rows, cols], self.valid[rows, cols], quality)

    def stamp(self):
        return str(hash(self.values.tobytes()))


def drawn(picture):
    """Labels from rows of digits; a dot is no data."""
    return np.array([[int(c) for c in row.replace(".", "0")] for row in picture.split()], np.uint32)


def write_labels(folder, labels, transform=TEN_METRES, crs=None):
    path = Path(tempfile.mkdtemp(dir=folder)) / "regions.tif"
    height, width = labels.shape
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
        with rasterio.open(path, "w", "GTiff", width, height, 1, dtype="uint32") as raster:
            raster.write(labels.astype(np.uint32), 1)
    grid = Grid(height, width, transform, crs and CRS(crs).to_wkt())
    return LabelRaster(path, grid, int(labels.max()))


def noise(shape, bands=4, seed=0):
    """Reflectance near 0.2, in whole steps."""
    steps = np.random.default_rng(seed).normal(2000, 150, (bands, *shape)).round()
    return (steps / 10_000).astype(np.float32)


def as_table(source):
    return source if isinstance(source, pa.Table) else pq.read_table(source)


def measured(
    labels,
    values=None,
    *,
    bands=BANDS,
    transform=TEN_METRES,
    crs=None,
    tile=2048,
    workers=1,
    **layers,
):
    """The nodes and the edges of a label array, as Arrow tables."""
    values = noise(labels.shape, len(bands)) if values is None else np.float32(values)
    with tempfile.TemporaryDirectory() as folder:
        raster = write_labels(folder, labels, transform, crs)
        scene = ArrayScene(raster.grid, bands, values, labels > 0, **layers)
        found = measure_regions(scene, raster, Path(folder), Tasks(workers=workers, tile=tile))
        return as_table(found.nodes), as_table(found.touches)


def first_region(labels, values=None, **options):
    return measured(labels.astype(np.uint32), values, **options)[0].to_pylist()[0]


def shared_sides(labels):
    """{(lower id, higher id): [level sides, upright sides]}, counted pixel by pixel."""
    sides = {}
    for kind, (a, b) in enumerate([(labels[:-1], labels[1:]), (labels[:, :-1], labels[:, 1:])]):
        apart = (a != b) & (a > 0) & (b > 0)
        for pair in zip(
            np.minimum(a, b)[apart].tolist(), np.maximum(a, b)[apart].tolist(), strict=True
        ):
            sides.setdefault(pair, [0, 0])[kind] += 1
    return sides


@st.composite
def colourings(draw, side=18):
    """Arrays of 0 to 3 in blobs and specks, so that holes, corners and gaps all occur."""
    sides = st.sampled_from([side, side - 1, side // 2, 2, 1])
    height, width = draw(sides), draw(sides)
    random = np.random.default_rng(draw(st.integers(0, 2**32 - 1)))
    grain, specks = draw(st.integers(1, 8)), draw(st.sampled_from([0, 0.1, 0.4]))
    coarse = random.choice(4, (height, width), p=[0.1, 0.6, 0.2, 0.1])
    colours = coarse[np.arange(height) // grain][:, np.arange(width) // grain]
    colours = np.where(random.random(colours.shape) < specks, coarse[::-1], colours)
    colours[0, 0] = 1
    margin = draw(st.sampled_from([13, 0]))  # Sets the map astride the corner of 16-pixel tiles.
    return np.pad(colours, (margin, 0)).astype(np.uint32)


def label_maps(side=18):
    """Maps of 4-connected regions numbered from 1, with some pixels missing."""
    return colourings(side).map(lambda colours: label(colours, connectivity=1).astype(np.uint32))
