"""The traced roads against reference roads, within two pixels.

    python benchmarks/roads.py DATA

``DATA/roads`` has a folder for each scene, with ``scene.json`` and ``reference.gpkg``. Each
scene is mapped with no options. ``found`` is completeness: the share of the main reference roads
that lie near a traced one. ``right`` is correctness: the share of the traced road that lies near
any reference road. The rest of it is ``false_km``.
"""

import argparse
import json
import tempfile
import warnings
from pathlib import Path
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from rasterio.features import shapes

import obia
from obia.reading import open_scene

TOLERANCE_PIXELS = 2
#: The last functional road class of a main road, in a reference that has classes.
MAIN_CLASS = 2
#: Lines are measured in steps of this share of the tolerance.
STEP = 0.1


class Reference(NamedTuple):
    image: Path
    main: np.ndarray
    every: np.ndarray
    #: Where both the image and the reference have data.
    coverage: shapely.Geometry
    tolerance: float

    @classmethod
    def read(cls, folder: Path) -> "Reference":
        scene, file = json.loads((folder / "scene.json").read_text()), folder / "reference.gpkg"
        own = folder / scene["image"]
        image = own if own.exists() else folder.parents[1] / scene["image"]
        source = open_scene(image)
        valid, transform = source.read(source.grid.whole).valid, source.grid.transform
        outlines = shapes(valid.view(np.uint8), valid, transform=transform)
        coverage = shapely.union_all([shapely.geometry.shape(part) for part, _ in outlines])
        tolerance = TOLERANCE_PIXELS * transform.a
        if "coverage" in scene["layers"]:
            coverage &= gpd.read_file(file, layer="coverage").union_all()
        roads = gpd.read_file(file, layer="roads")
        main = roads
        if "functional_roadclass" in roads:
            main = roads[roads.functional_roadclass <= MAIN_CLASS]
        return cls(image, main.geometry.to_numpy(), roads.geometry.to_numpy(), coverage, tolerance)

    def split(self, lines: np.ndarray, others: np.ndarray) -> tuple[float, float]:
        """The kilometres of ``lines`` within the coverage that are near ``others``, and are not."""
        parts = shapely.segmentize(shapely.get_parts(lines), STEP * self.tolerance)
        points, line = shapely.get_coordinates(parts, return_index=True)
        middles = (points[1:] + points[:-1]) / 2
        km = np.hypot(*np.diff(points, axis=0).T) / 1000
        km *= (np.diff(line) == 0) & shapely.contains_xy(self.coverage, middles)
        near = np.zeros(len(km), bool)
        tree = shapely.STRtree(others)
        near[tree.query(shapely.points(middles), "dwithin", self.tolerance)[0]] = True
        return km[near].sum(), km[~near].sum()

    def score(self, traced: np.ndarray) -> dict[str, float]:
        found, missed = self.split(self.main, traced)
        right, false = self.split(traced, self.every)
        return {
            "found": found / (found + missed),
            "right": right / (right + false) if right else 0.0,
            "traced_km": right + false,
            "false_km": false,
        }


def traced(image: Path, offset: np.ndarray) -> np.ndarray:
    """The roads of an image, moved back by ``offset`` pixels east and north."""
    with tempfile.TemporaryDirectory() as work, obia.map(image, Path(work, "out")) as project:
        roads = project.query("MATCH (r:Road) RETURN r.wkt AS wkt").wkt.to_numpy()
    pixel = open_scene(image).grid.transform.a
    return shapely.transform(shapely.from_wkt(roads), lambda points: points - offset * pixel)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument(
        "--shift",
        type=float,
        nargs=2,
        default=(0, 0),
        metavar=("EAST", "SOUTH"),
        help="by how many pixels the image lies off the reference",
    )
    args, rows = parser.parse_args(), {}
    data, offset = args.data, np.multiply(args.shift, (1, -1))
    folders = sorted(path.parent for path in data.glob("roads/*/reference.gpkg"))
    if not folders:
        parser.error(f"{data} has no roads/*/reference.gpkg")
    warnings.simplefilter("ignore", obia.ObiaWarning)
    for folder in folders:
        reference = Reference.read(folder)
        rows[folder.name] = reference.score(traced(reference.image, offset))
    shares = dict.fromkeys(["found", "right"], "{:.1%}".format)
    print(pd.DataFrame(rows).T.to_string(formatters=shares, float_format="{:.1f}".format))


if __name__ == "__main__":
    main()
