"""A drawn suburb seen from the air, at any pixel size and under any sun, with all that is in it."""

from dataclasses import dataclass

import geopandas
import numpy as np
import rasterio
import shapely
from affine import Affine
from scipy import ndimage

CRS, WEST, NORTH, SIDE_M = "EPSG:32633", 500_000.0, 5_000_000.0, 150.0
BANDS = ("blue", "green", "red", "nir")
GRASS, ASPHALT = (0.045, 0.095, 0.07, 0.34), (0.075, 0.08, 0.085, 0.095)
LEAVES, WATER = (0.022, 0.045, 0.025, 0.28), (0.03, 0.04, 0.025, 0.012)
ROOFS = (0.2, 0.21, 0.22, 0.24), (0.1, 0.12, 0.19, 0.22), (0.13, 0.13, 0.13, 0.14)
SKYLIGHT = (0.36, 0.28, 0.23, 0.18)

#: In metres from the top left: each house's centre, length, width and turn; each tree's centre
#: and radius.
HOUSES = [
    (x, y, 15 + k % 3, 10 + k % 2, 12 * (k % 2))
    for k, (x, y) in enumerate((x, y) for y in (22, 68) for x in (20, 56, 92, 128))
]
TREES = [(38, 24, 3.5), (74, 18, 4), (110, 26, 3), (38, 70, 4), (74, 74, 3), (110, 68, 3.5)]
TREES += [(95, 105, 5), (120, 112, 4), (104, 132, 4.5), (134, 136, 3)]
HOUSE_M, TREE_M, SUN_SLOPE = 5.0, 7.0, 1.2


@dataclass
class Suburb:
    pixel_m: float
    reflectance: np.ndarray
    cover: np.ndarray
    roofs: np.ndarray
    shadow: np.ndarray
    height: np.ndarray

    @property
    def transform(self):
        return Affine(self.pixel_m, 0, WEST, 0, -self.pixel_m, NORTH)

    def write(self, path, bands=BANDS, kind="photo", **profile):
        values = self.reflectance[[BANDS.index(band) for band in bands]]
        values = {
            "photo": (255 * (values / 0.55) ** 0.5).clip(1, 255).round().astype("uint8"),
            "counts": (values * 2400 + 90).clip(1, 2047).round().astype("uint16"),
            "reflectance": values.astype("float32"),
        }[kind]
        return self.save(path, values, bands, **profile)

    def save(self, path, values, names=None, **profile):
        profile = {"crs": CRS, "transform": self.transform, "photometric": "minisblack"} | profile
        count, height, width = values.shape
        with rasterio.open(
            path, "w", "GTiff", width, height, count, dtype=values.dtype, **profile
        ) as raster:
            raster.write(values)
            raster.descriptions = names or (None,) * count
        return path


def paint(pixel_m=0.5, sun_deg=150.0):
    size, random = round(SIDE_M / pixel_m), np.random.default_rng(1)
    y, x = (np.mgrid[:size, :size] + 0.5) * pixel_m
    sun = np.sin(np.radians(sun_deg)), -np.cos(np.radians(sun_deg))
    colour, light = np.empty((size, size, 4)), np.ones((size, size))
    cover, height = np.empty((size, size), object), np.zeros((size, size), "float32")

    def grain(metres):
        """The same pattern on the ground at any pixel size."""
        field = random.normal(size=(round(SIDE_M / metres),) * 2)
        return ndimage.zoom(field, size / len(field), order=1, grid_mode=True, mode="nearest")

    def lay(mask, spectrum, name):
        colour[mask], cover[mask] = spectrum, name

    lay(np.s_[:], GRASS, "low_vegetation")
    colour[..., 2] *= 1 + 0.08 * grain(3)
    lay((abs(y - 45) < 4.5) | ((abs(x - 146) < 4) & (y < 45)), ASPHALT, "built_up")
    lay(((x - 30) / 46) ** 2 + ((y - 130) / 36) ** 2 < 1, WATER, "water")
    roofs = np.zeros((size, size), bool)
    for k, (cx, cy, length, width, turn) in enumerate(HOUSES):
        cos, sin = np.cos(np.radians(turn)), np.sin(np.radians(turn))
        along, across = (x - cx) * cos + (y - cy) * sin, (y - cy) * cos - (x - cx) * sin
        roof = (abs(along) < length / 2) & (abs(across) < width / 2)
        lay(roof, ROOFS[k % 3], "built_up")
        light[roof] = 1 + 0.15 * np.sign(across[roof]) * (cos * sun[1] - sin * sun[0])
        height[roof], roofs = HOUSE_M, roofs | roof
    twigs = grain(0.9)
    for cx, cy, radius in TREES:
        out = np.hypot(x - cx, y - cy) / radius
        lay(crown := out < 1, LEAVES, "trees")
        colour[crown, 3] *= 1.15 - 0.4 * out[crown] ** 2
        facing = ((x - cx) * sun[0] + (y - cy) * sun[1]) / radius
        light[crown] = (1 + 0.35 * facing + 0.25 * twigs)[crown].clip(0.3)
        height[crown] = TREE_M * (1 - 0.5 * out[crown] ** 2)
    shadow = np.zeros((size, size), bool)
    for metres in np.arange(pixel_m, TREE_M / SUN_SLOPE, pixel_m):
        step = [-round(metres * way / pixel_m) for way in sun[::-1]]
        shadow |= (np.roll(height, step, (0, 1)) > metres * SUN_SLOPE) & (height == 0)
    colour *= light[..., None]
    colour[shadow] *= SKYLIGHT
    values = ndimage.gaussian_filter(colour, (0.6, 0.6, 0)).transpose(2, 0, 1)
    values = values * random.normal(1, 0.012, values.shape)
    return Suburb(pixel_m, values, cover, roofs, shadow, height)


def places(things):
    """The map coordinates of houses or trees."""
    return np.array([(WEST + thing[0], NORTH - thing[1]) for thing in things])


def write_blocks(path):
    """North of the street, and south of it."""
    north = shapely.box(WEST, NORTH - 45, WEST + SIDE_M, NORTH)
    south = shapely.box(WEST, NORTH - SIDE_M, WEST + SIDE_M, NORTH - 45)
    frame = geopandas.GeoDataFrame({"name": ["north", "south"]}, geometry=[north, south], crs=CRS)
    frame.to_file(path)
    return path
