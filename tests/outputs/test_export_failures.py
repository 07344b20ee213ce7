"""An export that cannot be made says why, and leaves what was there."""

from contextlib import contextmanager

import pytest

from obia import InputError
from obia.cli import main

NOTHING = "MATCH (r:Region) WHERE r.nir > 9 RETURN r"


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.gpkg", {"query": NOTHING}, "matched nothing"),
        ("a.csv", {"query": NOTHING}, "matched nothing"),
        ("a.gpkg", {"query": "RETURN 1 AS x"}, "returns no nodes"),
        ("a.gpkg", {"query": "RETURN 99999 AS id"}, "no Region has that id"),
        ("a.gpkg", {"feature": "volcano"}, "This scene has: .*greenery"),
        ("a.gpkg", {"feature": 99999}, "ids run from 1"),
        ("a.gpkg", {"neighbours": 1}, "something to start from"),
        ("a.gpkg", {"simplify_m": -1}, "Cannot simplify"),
        ("a.csv", {"square": True}, "no outlines to square"),
        ("a.tif", {"square": True}, "no outlines to square"),
        ("a.json", {"square": True, "geometry": False}, "no outlines to square"),
        ("a.gpkg", {"square": True, "simplify_m": 5}, "--square or --simplify"),
        ("a.gpkg", {"square": True, "layer": "roads"}, "the roads have none"),
        ("a.parquet", {"square": True, "query": "RETURN 1 AS x"}, "returns no nodes"),
        ("a.gpkg", {"property": "ndvi"}, "only for a .tif"),
        ("a.fgb", {"layer": "classes"}, "no geometry"),
        ("a.tif", {"property": "nvdi"}, "Did you mean .*ndvi"),
        ("a.xlsx", {}, "names no format"),
    ],
)
def test_a_mistake_is_named_and_the_old_file_stays(town, tmp_path, name, options, message):
    (tmp_path / name).write_text("old")
    with pytest.raises(InputError, match=message):
        town.export(tmp_path / name, **options)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {name: "old"}


@pytest.mark.parametrize("name", ["cover.tif", "map.gpkg", "graph/x.parquet", "../town.tif"])
def test_the_projects_own_files_and_its_scene_are_not_overwritten(town, name):
    with pytest.raises(InputError, match="Choose another name"):
        town.export(town.path / name)


def test_the_command_reports_an_empty_selection_in_one_line(town, tmp_path, capsys):
    assert main(["export", str(town.path), "--query", NOTHING, "-o", str(tmp_path / "a.gexf")]) == 1
    assert capsys.readouterr().err.count("\n") == 1


@contextmanager
def room_for(size):
    """Writes fail once a file has this size, as they do on a full disk."""
    resource = pytest.importorskip("resource")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "suffix", ["gpkg", "fgb", "geojson", "shp", "parquet", "csv", "tif", "graphml", "cypher"]
)
def test_a_full_disk_is_an_error_wherever_it_strikes(town, tmp_path, suffix, capsys):
    options = {"property": "ndvi"} if suffix == "tif" else {"layer": "patches"}
    path = town.export(tmp_path / f"a.{suffix}", **options)
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    size = max(map(len, before.values()))
    for room in (size // 50, size // 2, size * 9 // 10, size - 20):
        with pytest.raises(InputError, match="Cannot write"), room_for(room):
            town.export(path, **options)
        assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before
