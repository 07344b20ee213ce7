"""Segment an array in memory."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from affine import Affine
from numpy.typing import ArrayLike, NDArray

from obia.arguments import checked
from obia.errors import InputError
from obia.grid import Grid, Window
from obia.labels import Labels
from obia.segmentation.caches import MemoryCache
from obia.segmentation.cutting import cut_image
from obia.segmentation.images import BLOCK, Pixels
from obia.segmentation.settings import Settings
from obia.segmentation.stitching import stitch
from obia.tasks import Tasks


@checked
def segment(
    array: Any,
    *,
    scale: float = Settings.scale,
    shape: float = 0.0,
    method: str = Settings.method,
    smoothing: str | bool | None = Settings.smoothing,
    passes: int | str = Settings.passes,
    min_size: int | None = None,
    nodata: float | None = None,
    workers: int | None = None,
) -> Labels:
    """Cut an image into 4-connected regions.

    Parameters
    ----------
    array
        Numbers as (band, row, column), or (row, column) for one band. Any unit will do, but the
        bands should share it. A pixel that is masked, NaN or infinite in any band is left out.
    scale
        A larger scale gives larger regions. It is relative to how much neighbouring pixels differ
        in this image: twice the scale gives regions about three times the size.
    shape
        From 0 to below 1: how much compactness counts against colour when merging.
    method
        ``"merge"`` joins mutually best neighbours by least added variance. ``"grow"`` is Baraldi's
        region growing, with a threshold for each band from the valley of its differences.
    smoothing
        An edge-preserving filter to run first: ``"off"``, ``"nagao"`` (Nagao and Matsuyama), or
        Baraldi's ``"centric"`` and ``"eccentric"``, which keep lines one pixel wide.
    passes
        How often to run that filter, or ``"stable"`` for as long as it changes the image.
    min_size
        Regions with fewer pixels join their most similar neighbour, if they have one. The default
        is 1 for merging, which keeps diagonal roads one pixel wide, and 4 for growing.
    nodata
        A value that marks a missing pixel, in any band.
    workers
        The number of threads; by default, one a core. It never changes the result.

    Returns
    -------
    numpy.ndarray
        Region ids as uint32 (row, column), from 1 without gaps in the order in which they first
        appear; 0 where there is no data.

    Examples
    --------
    >>> obia.segment([[1, 1, 9, 9], [1, 1, 9, 9]], scale=5).tolist()
    [[1, 1, 2, 2], [1, 1, 2, 2]]
    """
    settings = Settings(scale, shape, method, str(smoothing or "off"), passes, min_size)
    image, cache = ArrayImage(_as_bands(array), nodata), MemoryCache()
    tasks = Tasks(tile=BLOCK) if workers is None else Tasks(workers, tile=BLOCK)
    labels = np.zeros(image.values.shape[1:], np.uint32)
    if cut := cut_image(image, settings, cache, tasks, reflectance=False):
        for strip, ids in stitch(cache, image.grid, cut[0], settings).strips(cache):
            labels[strip.within(image.grid.whole)] = ids
    return labels


def _as_bands(array: ArrayLike) -> NDArray[Any]:
    try:
        values = array if isinstance(array, np.ma.MaskedArray) else np.asarray(array)
    except ValueError:
        raise InputError("The rows of the image differ in length.") from None
    if values.dtype.kind not in "biuf":
        raise InputError(
            f"The image must be an array of real numbers, not of {values.dtype}. "
            "To segment a file, read it first or use obia.map."
        )
    if values.ndim not in (2, 3) or not values.size:
        raise InputError(
            "The image must have the shape (band, row, column) or (row, column), with no empty "
            f"axis; this one has {values.shape}."
        )
    return values[None] if values.ndim == 2 else values


@dataclass(frozen=True)
class ArrayImage:
    values: NDArray[Any]
    nodata: float | None = None

    @property
    def grid(self) -> Grid:
        return Grid(self.values.shape[1], self.values.shape[2], Affine.identity(), None)

    def read(self, window: Window) -> Pixels:
        cut = (slice(None), *window.within(self.grid.whole))
        values = np.asarray(self.values)[cut]
        valid = np.ones(values.shape[1:], bool)
        if isinstance(self.values, np.ma.MaskedArray):
            valid &= ~np.ma.getmaskarray(self.values[cut]).any(axis=0)
        if values.dtype.kind == "f":
            valid &= np.isfinite(values).all(axis=0)
        if self.nodata is not None:
            valid &= (values != self.nodata).all(axis=0)
        return values, valid
