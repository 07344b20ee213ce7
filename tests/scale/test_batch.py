import shutil

import pytest
from distributed import LocalCluster
from neo4j_fixtures import neo4j_run, neo4j_url, scene_name  # noqa: F401
from stripes import write_stripes

import obia
from obia.cli import main
from obia.errors import InputError, ProjectError

OPTIONS = {"gain": 1, "offset": 0, "only_rules": True}


@pytest.fixture(params=["here", "on a cluster"])
def scheduler(request, neo4j_url):  # noqa: F811
    """The flags for it. The workers start once the login is in the environment."""
    if request.param == "here":
        yield []
        return
    pages = dict.fromkeys(("dashboard_address", "worker_dashboard_address"), "127.0.0.1:0")
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", **pages) as cluster:
        yield ["--scheduler", cluster.scheduler_address]


def test_scenes_go_into_one_database_past_a_bad_one(
    neo4j_url,  # noqa: F811
    neo4j_run,  # noqa: F811
    scene_name,  # noqa: F811
    scheduler,
    tmp_path,
):
    names = [scene_name() for _ in range(3)]
    scenes = [str(write_stripes(tmp_path / f"{name}.tif")) for name in names]
    (tmp_path / f"{names[1]}.tif").write_bytes(b"II*\0 cut short")
    options = ["--gain", "1", "--offset", "0", "--only-rules", "--store", neo4j_url, *scheduler]
    assert main(["batch", *scenes, "-o", str(tmp_path / "out"), *options]) == 1
    found = neo4j_run(
        "MATCH (r:Region) WHERE r.scene IN $names RETURN r.scene AS scene, count(*) AS n",
        names=names,
    )
    assert {row["scene"]: row["n"] for row in found} == {names[0]: 6, names[2]: 6}
    assert {path.name for path in (tmp_path / "out").iterdir()} == {names[0], names[2]}


def test_namesakes_and_repeats_get_one_folder_each(tmp_path):
    scenes = [tmp_path / name for name in ("a/x.tif", "b/X.tif", "b/X.tiff", "a/x.tif", "y.tif")]
    for path in scenes:
        path.parent.mkdir(exist_ok=True)
        write_stripes(path)
    results = obia.map_many(scenes, tmp_path / "out", **OPTIONS)
    assert list(results) == ["a_x", "b_X_2", "b_X_3", "y"]
    assert [project.path.name for project in results.values()] == list(results)


def test_a_second_batch_keeps_finished_scenes_and_maps_the_rest(tmp_path):
    scenes = [write_stripes(tmp_path / "one.tif"), tmp_path / "two.tif"]
    assert isinstance(obia.map_many(scenes, tmp_path / "out", **OPTIONS)["two"], InputError)
    before = (tmp_path / "out/one/project.json").read_bytes()
    shutil.copy(*scenes)
    results = obia.map_many(scenes, tmp_path / "out", **OPTIONS)
    assert isinstance(results["one"], ProjectError)
    assert (tmp_path / "out/one/project.json").read_bytes() == before
    assert len(results["two"].query("MATCH (r:Region) RETURN r.id")) == 6


@pytest.mark.parametrize(("scenes", "message"), [([], "No scenes"), ("one.tif", "a list")])
def test_what_is_no_list_of_scenes_is_refused(scenes, message, tmp_path):
    with pytest.raises(InputError, match=message):
        obia.map_many(scenes, tmp_path)
