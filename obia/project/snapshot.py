"""One state of a project, as the steps see it."""

from __future__ import annotations

import zlib
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from graphstore.graph import Graph
from obia.errors import ProjectError, damaged
from obia.grid import Grid
from obia.labels import LabelRaster
from obia.model.manifest import MANIFEST, Manifest

GRAPH = "graph"
REGIONS = "regions.tif"
LINES = "lines.tif"
#: In a change project, the folder of the earlier date's graph.
EARLIER = "before"
CORRECTIONS = "corrections.parquet"


@dataclass(frozen=True)
class Snapshot:
    """A stored project, or a draft of its next state.

    A draft's ``path`` is the staging folder, and ``base`` the project that it changes.
    """

    path: Path
    manifest: Manifest
    graph: Graph
    base: Path | None = None

    @classmethod
    def open(cls, folder: Path, manifest: Manifest) -> Snapshot:
        """Only the tables' footers are read. Their pages are checked when those are read."""
        graph = Graph.open(folder / GRAPH)
        for label in graph.labels:
            if f"{GRAPH}/{label}.parquet" in manifest.files:
                _check_nodes(graph, label, folder, manifest)
            elif "id" not in graph.schema(label).names:  # A user's own file, and no table of nodes.
                graph.drop_nodes(label)
        rows = table_rows(graph)
        expected = manifest.checks | {f"{GRAPH}/Region.parquet": manifest.regions}
        for name in (n for n in manifest.files if n.startswith(f"{GRAPH}/")):
            if name not in rows:
                raise ProjectError(f"{folder} has lost {name}. Restore it, or map the scene again.")
            if rows[name] != expected.get(name, rows[name]):
                raise damaged(folder / name, f"it has {rows[name]:,} rows, not {expected[name]:,}")
        return cls(folder, manifest, graph)

    def file(self, name: str) -> Path:
        """Where the newest version of a project's file is."""
        staged = self.path / name
        return staged if self.base is None or staged.exists() else self.base / name

    @property
    def name(self) -> str:
        return self.manifest.scene

    @property
    def bands(self) -> tuple[str, ...]:
        return tuple(self.manifest.bands)

    @cached_property
    def grid(self) -> Grid:
        grid = Grid.from_json(self.manifest.grid)
        with suppress(RuntimeError):  # As pyproj's errors are.
            if grid.resolution_m > 0:
                return grid
        raise damaged(self.file(MANIFEST), "its grid has no size on the ground")

    @cached_property
    def labels(self) -> LabelRaster:
        """``regions.tif``, once it is seen to be this project's. A GIS may have added overviews."""
        labels = LabelRaster(self.file(REGIONS).absolute(), self.grid, self.manifest.regions)
        if not labels.path.is_file():
            raise damaged(labels.path, "it is missing")
        if checksum(labels.path) != self.manifest.checks.get(REGIONS):
            pixels = np.zeros(labels.count + 2, np.int64)
            for tile in self.grid.tiles(2048):
                ids = np.minimum(labels.read(tile), labels.count + 1)
                pixels += np.bincount(ids.ravel(), minlength=len(pixels))
            if not np.array_equal(
                pixels[1:], np.append(self.graph.column("Region", "pixels"), [0])
            ):
                raise damaged(labels.path, "its regions are not this project's")
        return labels


def _check_nodes(graph: Graph, label: str, folder: Path, manifest: Manifest) -> None:
    """Not against the model, whose later measures an earlier project lacks."""
    name = f"{GRAPH}/{label}.parquet"
    due = {"id"}
    if label == "Region":
        due.update(["pixels", "area_m2", "x", "y"], manifest.bands, manifest.written.get(label, ()))
    if lost := due.difference(graph.schema(label).names):
        raise damaged(folder / name, f"it lacks the column {min(lost)}")
    if (folder / name).stat().st_size != manifest.sizes.get(name):
        # Unlike to_numpy, this does not import pandas.
        ids = np.hstack([[], *map(np.from_dlpack, graph.column(label, "id").chunks)])
        if (np.diff(ids) <= 0).any():
            raise damaged(folder / name, "its rows are not in the order of their ids")


def table_rows(graph: Graph) -> dict[str, int]:
    """The number of rows in each of a graph's files."""
    rows = {label: graph.count(label) for label in graph.labels}
    for key in graph.edge_keys:
        rows[key.type] = rows.get(key.type, 0) + graph.count(key)
    return {f"{GRAPH}/{name}.parquet": count for name, count in rows.items()}


def checksum(path: Path) -> int:
    crc = 0
    with path.open("rb") as file:
        while block := file.read(2**22):
            crc = zlib.crc32(block, crc)
    return crc
