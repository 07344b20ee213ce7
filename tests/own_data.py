"""A user's own files for the scene of ``stripes``, placed in metres from its top left corner."""

import geopandas
import numpy as np
import rasterio
import shapely
from affine import Affine
from pyproj import Transformer
from runs import raster

CRS = "EPSG:32632"
WEST, NORTH = 500_000, 5_000_000


def placed(shape):
    return shapely.transform(shape, lambda xy: xy * (1, -1) + (WEST, NORTH))


def box(*sides):
    """Left, top, right, bottom."""
    return placed(shapely.box(*sides))


def line(*points):
    return placed(shapely.LineString(points))


def point(x, y):
    return placed(shapely.Point(x, y))


def lonlat(x, y):
    return Transformer.from_crs(CRS, 4326, always_xy=True).transform(WEST + x, NORTH - y)


def frame(*shapes, crs=CRS, **columns):
    return geopandas.GeoDataFrame(columns, geometry=list(shapes), crs=crs)


def write_raster(path, values, pixel_m=10, crs=CRS, west=WEST, **profile):
    values = np.asarray(values)
    planes = values[None] if values.ndim == 2 else values
    profile |= {"count": len(planes), "height": planes.shape[1], "width": planes.shape[2]}
    transform = Affine(pixel_m, 0, west, 0, -pixel_m, NORTH)
    with rasterio.open(
        path, "w", crs=crs, transform=transform, dtype=values.dtype, **profile
    ) as file:
        file.write(planes)
    return path


def by_stripe(*values, dtype="float32"):
    return np.tile(np.repeat(np.array(values, dtype), 6), (12, 1))


def raster_of(project, name):
    return raster(project.path / f"{name}.tif")


#: The first is half on water and half on trees; the second reaches 40 m beyond the bare east end.
PARCELS = frame(box(35, 0, 85, 40), box(290, 60, 400, 120), owner=["Ash", "Birch"], rent=[3, 5])
