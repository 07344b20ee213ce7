"""A damaged project names its damaged file."""

import json
import shutil

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import rasterio
from stripes import LEAF, SAND, SOIL, WATER, column, write_stripes

import obia
from graphstore import Graph, load
from graphstore.embedded import EmbeddedStore
from graphstore.errors import DamagedTableError

OPTIONS = {"gain": 1, "offset": 0, "only_rules": True}
EVERYTHING = "MATCH (r:Region) RETURN r"
KEYS = ("store", "source", "grid", "rules", "settings", "estimates", "written", "results", "files")


def edit(project, change):
    path = project.path / "project.json"
    data = json.loads(path.read_text())
    change(data)
    path.write_text(json.dumps(data))


@pytest.mark.parametrize("key", KEYS)
@pytest.mark.parametrize("fault", ["missing", "a number"])
def test_a_manifest_names_the_key_that_is_wrong(stripes, key, fault):
    edit(stripes, lambda data: data.pop(key) if fault == "missing" else data.update({key: 7}))
    with pytest.raises(obia.ProjectError, match=rf"project\.json is damaged .*{key}"):
        stripes.query(EVERYTHING)


@pytest.mark.parametrize(("part", "key"), [("source", "fingerprint"), ("grid", "transform")])
def test_a_part_of_a_manifest_is_checked_too_and_the_advice_works(stripes, tmp_path, part, key):
    edit(stripes, lambda data: data[part].pop(key))
    with pytest.raises(obia.ProjectError, match=rf"project\.json is damaged .*{key}.* map the"):
        obia.open(stripes.path)
    with pytest.warns(obia.ObiaWarning, match="damaged manifest"):
        obia.map(write_stripes(tmp_path / "s.tif"), stripes.path, overwrite=True, **OPTIONS)
    assert len(column(stripes, "id")) == 6


def garble(path, share):
    data = bytearray(path.read_bytes())
    footer = int.from_bytes(data[-8:-4], "little")
    at = 4 + int(share * (len(data) - footer - 80))
    data[at : at + 48] = bytes(255 - byte for byte in data[at : at + 48])
    path.write_bytes(data)


@pytest.mark.parametrize("share", [0.02, 0.1, 0.37, 0.5, 0.83])
def test_a_garbled_page_is_never_read_as_values(demo_project, tmp_path, share):
    project = obia.open(shutil.copytree(demo_project, tmp_path / "out"))
    garble(project.path / "graph" / "Region.parquet", share)
    for use in (lambda: project.query(EVERYTHING), lambda: project.set_property("a", {1: 1})):
        with pytest.raises(obia.ProjectError, match=r"Region\.parquet is damaged"):
            use()


def test_a_page_that_the_engine_streams_is_checked_too(demo_project, tmp_path, monkeypatch):
    folder = shutil.copytree(demo_project / "graph", tmp_path / "graph")
    garble(folder / "Region.parquet", 0.5)
    store = EmbeddedStore("raleigh")
    load(store, Graph.open(folder), None)
    monkeypatch.setattr(store._supply, "_budget", 0)
    with pytest.raises(DamagedTableError, match=r"Region\.parquet is damaged"):
        store.query(EVERYTHING)


@pytest.mark.parametrize("name", ["Region", "Patch", "TOUCHES"])
@pytest.mark.parametrize("fault", ["text", "cut short", "lost", "another project's"])
def test_a_table_is_named(stripes, demo_project, name, fault):
    path = stripes.path / "graph" / f"{name}.parquet"
    content = {"text": b"broken", "cut short": path.read_bytes()[:-9]}
    path.write_bytes(content.get(fault) or (demo_project / "graph" / path.name).read_bytes())
    if fault == "lost":
        path.unlink()
    with pytest.raises(obia.ProjectError, match=rf"{name}\.parquet"):
        stripes.query("RETURN 1")


@pytest.mark.parametrize("name", ["regions.tif", "lines.tif", "preview.tif"])
@pytest.mark.parametrize("fault", ["text", "lost", "another project's"])
def test_a_raster_is_named(stripes, demo_project, name, fault):
    path = stripes.path / name
    path.write_bytes(b"broken" if fault == "text" else (demo_project / name).read_bytes())
    if fault == "lost":
        path.unlink()
    with pytest.raises(obia.ProjectError, match=rf"{name} is damaged"):
        stripes.rules()


def test_other_regions_on_the_same_grid_are_told_from_added_overviews(stripes, tmp_path):
    with rasterio.open(stripes.path / "regions.tif", "r+") as raster:
        raster.build_overviews([2])
    stripes.export(tmp_path / "a.gpkg")
    scene = write_stripes(tmp_path / "s.tif", (WATER, WATER, LEAF, SOIL, SAND, SAND))
    shutil.copy(obia.map(scene, tmp_path / "other", **OPTIONS).path / "regions.tif", stripes.path)
    with pytest.raises(obia.ProjectError, match=r"regions\.tif is damaged .its regions are not"):
        stripes.export(tmp_path / "a.gpkg")


def test_a_garbled_page_is_not_blamed_on_the_rule_that_meets_it(demo_project, tmp_path):
    project = obia.open(shutil.copytree(demo_project, tmp_path / "out"))
    garble(project.path / "graph" / "TOUCHES.parquet", 0.1)
    with pytest.raises(obia.ProjectError, match=r"TOUCHES\.parquet is damaged"):
        project.rules()


def test_a_table_may_be_rewritten_but_not_reordered(stripes):
    path = stripes.path / "graph" / "Region.parquet"
    table = pq.read_table(path)
    pq.write_table(table, path, compression="gzip")
    assert column(stripes, "id") == [1, 2, 3, 4, 5, 6]
    pq.write_table(table.sort_by("nir"), path)
    with pytest.raises(obia.ProjectError, match=r"Region\.parquet is damaged .its rows are not"):
        column(stripes, "id")


def test_a_users_own_parquet_file_among_the_tables_is_left_alone(stripes):
    pq.write_table(pa.table({"a": [1]}), stripes.path / "graph" / "mine.parquet")
    stripes.rules()
    assert pq.read_table(stripes.path / "graph" / "mine.parquet").to_pydict() == {"a": [1]}


def test_a_crs_that_is_none_is_the_manifests_fault(stripes):
    edit(stripes, lambda data: data["grid"].update(crs="x"))
    with pytest.raises(obia.ProjectError, match=r"project\.json is damaged"):
        stripes.rules()
