"""CPU time of the measures and outlines, beside scikit-image's and GDAL's on the same regions.

python benchmarks/measures.py [SCENE]
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import shapely
from processes import run
from rasterio.features import shapes
from skimage import morphology
from skimage.measure import label, regionprops_table
from skimage.morphology import dilation, footprint_rectangle

from graphstore.graph import EdgeKey, Graph
from obia.geotiff import read_every
from obia.masks import grow, pieces
from obia.measures import measure_groups, measure_regions
from obia.outputs.outlines import polygons
from obia.reading import open_scene
from obia.roads import write_line_evidence
from obia.roads.centrelines import thin
from obia.roads.operators import UNIT_SCORE
from obia.sample import RALEIGH
from obia.segmentation import Settings, segment_scene
from obia.tasks import Tasks

IMPORTS = "; from skimage.filters import threshold_otsu; from skimage.measure import label"
PEER_PROPERTIES = ("area", "centroid", "bbox", "intensity_mean", "intensity_std")


def cpu_seconds(job: Callable[[], object], repeats: int) -> float:
    """The least of several runs."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        job()
        times.append(time.process_time() - start)
    return min(times)


def compare(source: Path, work: Path) -> None:
    scene, tasks = open_scene(source), Tasks(workers=1)
    labels = segment_scene(scene, Settings(), work, tasks).labels
    write_line_evidence(scene, work / "lines.tif", tasks)
    ids = labels.read().astype(np.int32)
    pixels = np.moveaxis(scene.read(scene.grid.whole).values, 0, -1)

    graph = Graph()
    nodes, touches = measure_regions(scene, labels, work, tasks)
    graph.put_nodes("Region", nodes)
    graph.put_edges(EdgeKey("TOUCHES", "Region", "Region"), touches)
    brightness = graph.table("Region", ["brightness"])["brightness"].to_numpy()
    thirds = 1 + np.digitize(brightness, np.quantile(brightness, [1 / 3, 2 / 3]))
    patches = np.zeros(labels.count + 1, np.uint32)
    patches[ids] = label(np.append(0, thirds)[ids], connectivity=1)

    print(f"{ids.size:,} pixels, {len(scene.bands)} bands, {labels.count:,} regions")
    regions = cpu_seconds(lambda: measure_regions(scene, labels, work, tasks), 5)
    peer = cpu_seconds(lambda: regionprops_table(ids, pixels, PEER_PROPERTIES), 1)
    print(f"regions   {regions:.2f} s; regionprops_table {peer:.2f} s, {peer / regions:.0f} times")
    groups = cpu_seconds(lambda: measure_groups(graph, labels, patches, tasks), 5)
    print(f"patches   {groups:.2f} s for {patches.max():,}")
    traced = cpu_seconds(lambda: list(polygons(labels)), 5)
    peer = cpu_seconds(lambda: [shapely.geometry.shape(s) for s, _ in shapes(ids, ids > 0)], 3)
    print(f"outlines  {traced:.2f} s; rasterio shapes {peer:.2f} s, {peer / traced:.0f} times")

    lines = read_every(work / "lines.tif", scene.grid, scene.grid.whole, 1)[0] >= UNIT_SCORE
    closed, square = (
        ~grow(~grow(lines, 1), 1),
        footprint_rectangle((7, 7), decomposition="separable"),
    )
    for name, ours, theirs in (
        ("pieces", lambda: pieces(lines, corners=True), lambda: label(lines, connectivity=2)),
        ("growing", lambda: grow(lines, 3), lambda: dilation(lines, square)),
        ("thinning", lambda: thin(lines), lambda: morphology.thin(closed, 6)),
    ):
        own, peer = cpu_seconds(ours, 5), cpu_seconds(theirs, 5)
        print(f"{name:10}{own:.4f} s; scikit-image {peer:.4f} s, {peer / own:.1f} times")
    bare, loaded = (
        run(sys.executable, "-c", f"import numpy{more}").seconds for more in ("", IMPORTS)
    )
    print(f"importing scikit-image's threshold_otsu and label takes {loaded - bare:.2f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scene", type=Path, nargs="?", default=RALEIGH)
    with tempfile.TemporaryDirectory() as folder:
        compare(parser.parse_args().scene, Path(folder))
