"""A property or class scheme of a selection as a cloud-optimised GeoTIFF."""

from pathlib import Path

import rasterio.shutil
from rasterio._err import CPLE_BaseError

from obia.geotiff import CACHE_BYTES
from obia.outputs.painting import region_values
from obia.outputs.rasters import write_values
from obia.outputs.selection import Selection


def write_cog(selection: Selection, name: str | None, path: Path) -> None:
    """On the scene's whole grid, with nodata outside the selection."""
    name, values = region_values(selection, name)
    plain = path.with_name(f"plain-{path.name}")
    write_values(selection.snapshot.labels, name, values, plain)
    options = {"compress": "deflate", "resampling": "nearest", "bigtiff": "if_safer"}
    try:
        with rasterio.Env(GDAL_CACHEMAX=CACHE_BYTES):
            rasterio.shutil.copy(plain, path, driver="COG", **options)
    except CPLE_BaseError as error:
        raise OSError(str(error)) from error
    rasterio.shutil.delete(plain)
