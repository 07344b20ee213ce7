"""A property, class scheme or composite of a selection as a cloud-optimised GeoTIFF."""

from pathlib import Path

import numpy as np
import rasterio.shutil
from rasterio._err import CPLE_BaseError

from obia.geotiff import CACHE_BYTES
from obia.outputs.painting import region_values, selected_by_id
from obia.outputs.rasters import write_colours, write_values
from obia.outputs.selection import Selection


def write_cog(selection: Selection, name: str | None, path: Path) -> None:
    """On the scene's whole grid, with nodata outside the selection."""
    from obia.training.composite import composite_named  # It loads SciPy.

    labels, plain = selection.snapshot.labels, path.with_name(f"plain-{path.name}")
    if composite := composite_named(selection.snapshot, name):
        by_id = np.pad(composite.rgb, ((1, 0), (0, 0))) * selected_by_id(selection)[:, None]
        write_colours(labels, composite.channels, by_id, plain)
    else:
        write_values(labels, *region_values(selection, name), plain)
    options = {"compress": "deflate", "resampling": "nearest", "bigtiff": "if_safer"}
    try:
        with rasterio.Env(GDAL_CACHEMAX=CACHE_BYTES):
            rasterio.shutil.copy(plain, path, driver="COG", **options)
    except CPLE_BaseError as error:
        raise OSError(str(error)) from error
    rasterio.shutil.delete(plain)
