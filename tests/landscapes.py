"""Drawn landscapes, painted with noisy reflectance spectra, whose features are known exactly.

``paint(valley(), Style(pixel_m=30, angle=25)).write(path)`` gives a scene for ``obia.map``.
Layouts are in metres, east and north of the scene's centre.
"""

from dataclasses import dataclass, field

import numpy as np
import rasterio
import shapely
from affine import Affine
from rasterio.features import rasterize, shapes
from scipy.ndimage import gaussian_filter
from shapely import LineString, Point, affinity, box

from graphstore.graph import Graph
from obia.grid import compose
from obia.model.membership import regions_in

BANDS = ("blue", "green", "red", "nir", "swir1", "swir2")
CRS = "EPSG:32633"
CENTRE = (500_000.0, 5_500_000.0)
FAR = 6000.0

#: Each surface's cover class and reflectance.
SURFACES = {
    "still_water": ("water", (0.035, 0.045, 0.028, 0.015, 0.008, 0.005)),
    "turbid_water": ("water", (0.060, 0.090, 0.085, 0.045, 0.015, 0.010)),
    "trees": ("trees", (0.022, 0.042, 0.025, 0.280, 0.120, 0.050)),
    "grass": ("low_vegetation", (0.045, 0.085, 0.065, 0.350, 0.240, 0.125)),
    "crop": ("low_vegetation", (0.035, 0.080, 0.040, 0.520, 0.220, 0.100)),
    "reeds": ("low_vegetation", (0.045, 0.085, 0.070, 0.330, 0.150, 0.075)),
    "ploughed": ("bare", (0.065, 0.095, 0.130, 0.195, 0.280, 0.235)),
    "sand": ("bare", (0.150, 0.215, 0.280, 0.360, 0.460, 0.400)),
    "concrete": ("built_up", (0.200, 0.225, 0.245, 0.275, 0.300, 0.275)),
    "asphalt": ("built_up", (0.080, 0.088, 0.095, 0.110, 0.130, 0.120)),
}


@dataclass(frozen=True)
class Style:
    """How a layout is painted."""

    pixel_m: float = 10.0
    #: Degrees by which the layout is turned, anticlockwise.
    angle: float = 0.0
    #: Whether a pixel on an edge mixes both sides, or takes the surface under its centre.
    mixed: bool = True
    #: Sensor noise in reflectance. Each pixel's brightness also varies by 3%.
    noise: float = 0.004
    #: By what share each surface's spectrum strays from the table.
    drift: float = 0.04
    #: Towns as roofs, streets and gardens, or as one block of concrete.
    speckle: bool = False
    paving: str = "asphalt"
    river: str = "turbid_water"
    road_m: float = 30.0
    seed: int = 0


@dataclass
class Layout:
    """Surfaces in painting order, and the features and road centrelines that they make."""

    side_m: float = 4800.0
    ground: str = "grass"
    layers: list = field(default_factory=list)
    features: list = field(default_factory=list)
    roads: list = field(default_factory=list)

    def add(self, surface, shape, *kinds):
        """``surface`` is a key of SURFACES, or "town", "paving" or "river", which a style picks."""
        self.layers.append((surface, shape))
        self.features += [(kind, shape) for kind in kinds]
        return shape

    def road(self, *points):
        line = LineString(points)
        self.roads.append(line)
        return self.add("paving", line)

    def plant(self, kind, shape):
        self.features.append((kind, shape))


@dataclass(frozen=True)
class Painting:
    """A painted layout. Geometries are in map coordinates, cut to the scene."""

    values: np.ndarray
    #: The cover class of the surface under each pixel's centre.
    cover: np.ndarray
    transform: Affine
    features: list
    roads: list

    def write(self, path):
        count, height, width = self.values.shape
        with rasterio.open(
            path, "w", "GTiff", width, height, count, CRS, self.transform, "float32"
        ) as raster:
            raster.write(self.values)
            raster.descriptions = BANDS
        return path


def place(shape, style):
    """A shape of the layout in map coordinates."""
    return affinity.translate(affinity.rotate(shape, style.angle, origin=(0, 0)), *CENTRE)


def paint(layout, style):
    random = np.random.default_rng(style.seed)
    size, fine = round(layout.side_m / style.pixel_m), 3 if style.mixed else 1
    half = size * style.pixel_m / 2
    transform = Affine(style.pixel_m, 0, CENTRE[0] - half, 0, -style.pixel_m, CENTRE[1] + half)
    surface = _draw(layout, style, size * fine, compose(transform, Affine.scale(1 / fine)), random)

    spectra = np.array([spectrum for _, spectrum in SURFACES.values()])
    spectra *= random.normal(1, style.drift, (len(spectra), 1))
    spectra *= random.normal(1, style.drift / 2, spectra.shape)
    values = spectra.T[:, surface].reshape(len(BANDS), size, fine, size, fine).mean(axis=(2, 4))
    names = np.array(list(SURFACES))[surface[fine // 2 :: fine, fine // 2 :: fine]]
    swell = gaussian_filter(random.normal(size=(size, size)), 150 / style.pixel_m)
    values *= 1 + 0.015 * swell / swell.std()
    values *= random.normal(1, np.where(names == "trees", 0.07, 0.03))
    values += random.normal(0, style.noise, values.shape)

    frame = box(CENTRE[0] - half, CENTRE[1] - half, CENTRE[0] + half, CENTRE[1] + half)
    covers = np.array([cover for cover, _ in SURFACES.values()])
    return Painting(
        values.clip(0.0005).astype(np.float32),
        covers[surface[fine // 2 :: fine, fine // 2 :: fine]],
        transform,
        [(kind, place(shape, style) & frame) for kind, shape in layout.features],
        [place(line, style) & frame for line in layout.roads],
    )


def _draw(layout, style, size, transform, random):
    """The position in SURFACES of each cell's surface."""
    codes = {name: code for code, name in enumerate(SURFACES)}
    town = len(codes) if style.speckle else codes["concrete"]
    codes |= {"paving": codes[style.paving], "river": codes[style.river], "town": town}
    drawn = []
    for name, shape in layout.layers:
        if isinstance(shape, LineString):
            shape = shape.buffer(style.road_m / 2, cap_style="flat")
        drawn.append((place(shape, style), codes[name]))
    surface = np.full((size, size), codes[layout.ground], np.int32)
    if drawn:
        rasterize(drawn, out=surface, transform=transform)
    if style.speckle:
        plot = np.arange(size) // max(round(30 / transform.a), 1)
        choices = [codes[name] for name in ("concrete", "asphalt", "grass")]
        plots = random.choice(choices, (plot[-1] + 1,) * 2, p=(0.5, 0.38, 0.12))
        surface = np.where(surface == town, plots[np.ix_(plot, plot)], surface)
    return surface


def oval(x, y, half_x, half_y):
    return affinity.scale(Point(x, y).buffer(1), half_x, half_y)


def meander(x, width_m, *, south=-FAR, north=FAR, sway_m=120.0):
    """A river that runs from south to north about ``x``."""
    y = np.linspace(south, north, 200)
    return LineString(np.c_[x + sway_m * np.sin(y / 330), y]).buffer(width_m / 2)


def valley(river_m=90.0):
    """One or two of everything: two towns and a road between them that bridges a river."""
    land = Layout()
    wood = land.add("trees", oval(-1150, 1150, 750, 600))
    land.plant("forest", wood - land.add("grass", oval(-1150, 1150, 190, 150), "clearing"))
    for i in range(6):
        x, y = -1650 + 330 * (i % 3), -1350 + 300 * (i // 3)
        land.add("ploughed" if i % 2 else "crop", box(x, y, x + 330, y + 300))
    land.plant("farmland", box(-1650, -1350, -660, -750))
    lake = land.add("still_water", oval(1200, 1150, 620, 480))
    land.plant("lake", lake - land.add("trees", oval(1250, 1150, 230, 190), "island", "forest"))
    land.add("still_water", oval(1200, -1250, 200, 150), "lake")
    river = land.add("river", meander(0, river_m), "river")
    land.add("town", box(-1750, -280, -1150, 280), "settlement")
    land.add("town", oval(1450, 0, 330, 280), "settlement")
    road = land.road((-FAR, 0), (FAR, 0))
    land.plant("bridge", road.buffer(15) & river)
    return land


def near_misses():
    """A lake with a pier and a peninsula, a lone road, a copse, and fields that do not meet."""
    land = Layout()
    lake = land.add("still_water", oval(-600, 500, 1100, 800))
    cape = shapely.union(box(-700, 800, -520, 1400), oval(-610, 750, 220, 170))
    land.plant("lake", lake - land.add("grass", cape))
    land.add("paving", LineString([(-600, -380), (-600, 80)]))
    land.road((-FAR, -1500), (0, -1100), (FAR, -1700))
    land.add("trees", oval(1400, 1200, 110, 90))
    land.add("crop", box(1100, 200, 1600, 600))
    land.add("ploughed", box(1100, -600, 1600, -200))
    return land


def coast():
    """The sea with a beach, a pier and an island, and a river that two bridges cut."""
    land = Layout()
    land.add("sand", box(-FAR, -FAR, FAR, -1060))
    sea = land.add("still_water", box(-FAR, -FAR, FAR, -1100))
    river = land.add("river", meander(-500, 70, south=-1150) - sea, "river")
    land.plant("sea", sea - land.add("grass", oval(500, -1750, 220, 160), "island"))
    land.add("paving", LineString([(1200, -1000), (1200, -1450)]))
    land.add("town", box(500, -350, 1300, 250), "settlement")
    for road in land.road((-FAR, -50), (FAR, -50)), land.road((-FAR, 900), (FAR, 1500)):
        land.plant("bridge", road.buffer(15) & river)
    return land


def lake_district():
    """A river that feeds a lake of two waters, and an island that a bridge ties to the shore."""
    land = Layout()
    lake = oval(0, -700, 1100, 750)
    land.add("river", meander(0, 70, south=-100) - lake, "river")
    land.add("still_water", lake)
    land.add("turbid_water", lake & box(-FAR, -FAR, -500, FAR))
    island = land.add("grass", oval(300, -750, 240, 200), "island")
    land.plant("lake", lake - island)
    road = land.road((300, -800), (300, -FAR))
    land.plant("bridge", (road.buffer(15) & lake) - island)
    return land


LAYOUTS = {layout.__name__: layout for layout in (valley, near_misses, coast, lake_district)}


def any_style(seed):
    """One of the ways in which a layout may be painted, picked by a seed."""
    random = np.random.default_rng(seed)
    pixel_m = float(random.choice([10, 20, 30]))
    return Style(
        pixel_m=pixel_m,
        angle=float(random.uniform(0, 360)),
        mixed=bool(random.random() < 0.8),
        noise=float(random.uniform(0.002, 0.01)),
        speckle=bool(random.random() < 0.5),
        paving=str(random.choice(["asphalt", "concrete"])),
        river=str(random.choice(["turbid_water", "still_water"])),
        road_m=max(pixel_m, float(random.choice([20, 30]))),
        seed=seed,
    )


def mapped(project):
    """A project folder's features as (kind, outline), and its roads as one geometry."""
    graph = Graph.open(project / "graph")
    with rasterio.open(project / "regions.tif") as raster:
        labels, transform = raster.read(1), raster.transform
    features = []
    for feature in graph.table("Feature").to_pylist():
        mask = np.isin(labels, regions_in(graph, "Feature", [feature["id"]])[1])
        parts = shapes(mask.view(np.uint8), mask, transform=transform)
        outline = shapely.union_all([shapely.geometry.shape(part) for part, _ in parts])
        features.append((feature["kind"], outline))
    return features, shapely.union_all(shapely.from_wkt(graph.table("Road")["wkt"].to_pylist()))


def disagreements(painting, project):
    """How the features and roads of a project folder differ from the planted ones."""
    found, roads = mapped(project)
    slack = 1.5 * painting.transform.a
    faults = []
    for kind, shape in painting.features:
        same = [one for one in found if one[0] == kind and one[1].distance(shape) <= slack]
        found = [one for one in found if not any(one is other for other in same)]
        if len(same) != 1:
            faults.append(f"{len(same)} of {kind} at {shape.centroid.wkt}")
            continue
        drawn = same[0][1]
        missed = (shape - drawn.buffer(slack)).area / shape.area
        # A bridge's regions may run on along its road.
        added = (drawn - shape.buffer(slack)).area / drawn.area * (kind != "bridge")
        if max(missed, added) > 0.25:
            faults.append(f"{kind}: {missed:.0%} missed, {added:.0%} added")
    faults += [f"stray {kind} of {shape.area:.0f} m2" for kind, shape in found]

    planted = shapely.union_all(painting.roads)
    towns = shapely.union_all([shape for kind, shape in painting.features if kind == "settlement"])
    free = towns.buffer(slack) if not towns.is_empty else shapely.Polygon()
    for name, lines, other in ("missed", planted, roads), ("stray", roads, planted):
        metres = shapely.length(lines - other.buffer(20 + slack) - free) if lines.length else 0
        if metres > 0.08 * planted.length + 150:
            faults.append(f"{metres:.0f} m of {name} road")
    return faults
