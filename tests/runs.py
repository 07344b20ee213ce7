"""Whole runs on the shipped scene, and how to tell that two of them are the same."""

import json

import numpy as np
import rasterio

from graphstore.graph import Graph


def raster(path):
    with rasterio.open(path) as file:
        return file.read(1)


def manifest(folder):
    return json.loads((folder / "project.json").read_text())


def assert_same_map(one, other, *, any_order=False):
    """Both rasters and every table are equal, to the last digit."""
    for name in ("regions.tif", "cover.tif"):
        assert np.array_equal(raster(one / name), raster(other / name)), name
    ours, theirs = Graph.open(one / "graph"), Graph.open(other / "graph")
    assert (ours.labels, {*ours.edge_keys}) == (theirs.labels, {*theirs.edge_keys})
    for part in (*ours.labels, *ours.edge_keys):
        mine, expected = ours.table(part), theirs.table(part)
        if any_order:
            keys = [(n, "ascending") for n in ("id", "source", "target") if n in mine.column_names]
            mine, expected = (
                t.select(sorted(t.column_names)).sort_by(keys) for t in (mine, expected)
            )
        assert mine.column_names == expected.column_names, part
        assert [name for name in mine.column_names if mine[name] != expected[name]] == [], part
