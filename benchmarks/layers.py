"""The time and memory in which parcels join a large project, beside those of its map.

    python benchmarks/layers.py SCENE [--side 3500] [--parcels 100000]

SCENE has the six bands of ``processes.py``, and is mirrored to the size. The parcels are Voronoi
cells, in degrees, so they are reprojected too. "Scattered" ones are shrunk to a quarter of their
width, so that most regions lie on none and need a distance.
"""

import argparse
import sys
import tempfile
from pathlib import Path

from processes import OBIA, run, write_mirrored


def write_layers(scene: Path, count: int) -> None:
    import geopandas
    import numpy as np
    import rasterio
    import shapely

    with rasterio.open(scene) as image:
        bounds, crs = image.bounds, image.crs
    seeds = np.random.default_rng(0).uniform(bounds[:2], bounds[2:], (count, 2))
    cells = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(seeds)))
    cells = geopandas.GeoSeries(shapely.intersection(cells, shapely.box(*bounds)), crs=crs)
    for name, shapes in {"parcels": cells, "scattered": cells.scale(0.25, 0.25)}.items():
        owners = {"owner": [f"owner {number}" for number in range(count)]}
        frame = geopandas.GeoDataFrame(owners, geometry=shapes.to_crs(4326))
        frame.to_file(scene.with_name(f"{name}.gpkg"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scene", type=Path)
    parser.add_argument("--side", type=int, default=3500)
    parser.add_argument("--parcels", type=int, default=100_000)
    parser.add_argument("--layers-only", action="store_true", help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.layers_only:  # In a process of its own, whose memory no later one inherits.
        write_layers(args.scene, args.parcels)
        return
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        scene, out = write_mirrored(args.scene, work / "scene.tif", args.side), work / "out"
        run(sys.executable, __file__, scene, "--parcels", args.parcels, "--layers-only")
        mapped, parcels = run(*OBIA, "map", scene, "-o", out), work / "parcels.gpkg"
        print(f"map of {args.side**2 / 1e6:.1f} million pixels: {mapped}")
        commands = {
            f"add {args.parcels:,} parcels": ["add", out, f"parcel={parcels}"],
            "add as many, scattered": ["add", out, f"lot={work / 'scattered.gpkg'}"],
            "add a raster": ["add", out, f"height={scene}:1"],
            "summary by parcel": ["summary", out, "--by", "parcel", "-o", work / "table.csv"],
            "map with the parcels as borders": [
                "map",
                scene,
                "-o",
                work / "b",
                "--borders",
                parcels,
            ],
            "map with them as segments": ["map", scene, "-o", work / "s", "--segments", parcels],
        }
        for title, words in commands.items():
            cost = run(*OBIA, *words)
            print(f"{title}: {cost}; {cost.seconds / mapped.seconds:.2f} of the map", flush=True)


if __name__ == "__main__":
    main()
