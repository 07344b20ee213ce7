"""Samples and corrections that improve the cover itself."""

import shutil

import numpy as np
import pytest
from runs import assert_same_map, raster
from stripes import contents

import obia
from obia import InputError
from obia.cli import main
from obia.sample import RALEIGH

# Ground of one kind, to be given a class that the shipped rules do not give it.
LIKE = """MATCH (r:Region {cover: 'low_vegetation'}) WHERE r.ndvi < 0.45 AND r.pixels > 10
RETURN r.id AS id ORDER BY r.x"""


@pytest.fixture
def project(demo_project, tmp_path):
    with obia.open(shutil.copytree(demo_project, tmp_path / "out")) as project:
        yield project


def covers(project):
    return project.query("MATCH (r:Region) RETURN r.cover AS cover ORDER BY r.id").cover.to_numpy()


def test_corrections_mend_the_like_elsewhere_and_leave_the_rest(project, demo_project):
    before, like = covers(project), project.query(LIKE).id.to_numpy()
    west, east = like[: len(like) // 2], like[len(like) // 2 :]
    for region in west[:: len(west) // 4][:4].tolist():
        project.correct(query=f"MATCH (r:Region {{id: {region}}}) RETURN r", to="bare")
    assert not (covers(project)[east - 1] == "bare").any()
    result = project.train(scheme="cover")
    after = covers(project)
    assert (after[east - 1] == "bare").mean() > 0.4
    for name in ("water", "trees", "built_up"):
        assert (after[before == name] == name).mean() > 0.75
    areas = result.table("Area").set_index("class")
    assert areas.after["bare"] == pytest.approx(
        (raster(project.path / "cover.tif") == 4).sum() * 28.5**2 / 1e6, abs=1e-3
    )
    assert "refitted to 4 samples" in (project.path / "report.html").read_text()

    project.train(scheme="cover")
    assert np.array_equal(covers(project), after)
    with pytest.warns(obia.ObiaWarning, match="results"):
        assert np.array_equal(
            covers(obia.map(RALEIGH, project.path, overwrite=True, keep=True)), after
        )
    project.train(scheme="cover", undo=True)
    with pytest.warns(obia.ObiaWarning, match="set aside"):
        project.correct(undo="all")
    assert_same_map(project.path, demo_project, any_order=True)


def test_samples_in_everyday_words_and_a_users_own_setting(project, tmp_path, capsys):
    (table,) = (r for r in project.manifest["rules"] if r["name"] == "evidence/tables/bare")
    prior = next(f"{table['name']}.{name}" for name in table["parameters"] if "prior" in name)
    project.rules(parameters={prior: 0.25})
    like = project.query(LIKE).id[::20].tolist()
    before = contents(project.path)
    samples = {"soil": like[1:], "Bare": like[:1], "cloud": [5]}
    judged = project.train(samples, scheme="cover", judge_only=True)
    assert contents(project.path) == before and "cloud" in judged["notes"][-1]
    (shares,) = judged.table("Share").to_dict("records")
    assert (shares["class"], shares["samples"]) == ("bare", len(like))
    assert shares["before"] + 0.3 < shares["left out"] <= shares["fitted"]
    query = f"MATCH (r:Region) WHERE r.id IN {like} RETURN r.id AS id, 'bare' AS class"
    assert main(["train", str(project.path), query, "--scheme", "cover"]) == 0
    assert (
        "Area in km2" in capsys.readouterr().out and project.manifest["settings"][prior] != "0.25"
    )
    assert main(["train", str(project.path), "--scheme", "cover", "--undo"]) == 0
    assert (project.manifest["settings"], project.manifest["results"]) == ({prior: "0.25"}, {})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "Give samples, or first correct"),
        ({"samples": {"lava": [1]}}, '"lava" is no cover class'),
        ({"samples": {"snow": [1]}}, "physical tests"),
        ({"samples": {"water": [1]}, "method": "forest"}, "takes no method"),
        ({"undo": True}, "nothing to undo"),
    ],
)
def test_what_cannot_be_refitted_is_refused(project, options, message):
    with pytest.raises(InputError, match=message):
        project.train(scheme="cover", **options)
