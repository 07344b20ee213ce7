"""Every public argument is checked at the door."""

import inspect
import json
import math
import pickle

import numpy as np
import pandas as pd
import pytest
from own_data import frame, point
from stripes import column, contents, write_stripes

import obia
from obia.cli import main

WRONG = (object(), -1.5, math.nan, b"x", "a\0b", [object()], {1: object()}, None)
#: What the required arguments of a call may be.
USUAL = {
    "cypher": "RETURN 1",
    "path": "a.csv",
    "name": "rank",
    "values": {1: 1},
    "samples": {"a": [1], "b": [2]},
    "reference": "out/cover.tif",
    "folder": "new",
    "url": "no address",
    "scene": "s.tif",
    "before": "s.tif",
    "after": "s.tif",
    "source": np.ones((12, 36)),
    "scenes": ["s.tif"],
    "out": "new",
    "array": [[1, 2]],
}


def calls():
    members = [*inspect.getmembers(obia.Project), *((n, getattr(obia, n)) for n in obia.__all__)]
    return [call for name, call in members if inspect.isfunction(call) and name[0] != "_"]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("call", calls(), ids=lambda call: call.__name__)
def test_a_wrong_argument_is_never_a_raw_error(call, stripes, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_stripes("s.tif")
    parameters = [p for p in inspect.signature(call).parameters.values() if p.kind != p.VAR_KEYWORD]
    own = [stripes] * (bool(parameters) and parameters[0].name == "self")
    usual = {p.name: USUAL[p.name] for p in parameters[len(own) :] if p.default is p.empty}
    usual |= {"only_rules": True, "overwrite": True} if call in (obia.map, obia.change) else {}
    usual |= {"samples": USUAL["samples"]} if call is obia.Project.train else {}
    usual |= {"overwrite": True} if call is obia.Project.add_layer else {}
    usual |= {"places": frame(point(5, 5), cover=["bare"])} if call is obia.Project.correct else {}
    if call is obia.Project.serve:
        usual |= {"port": 0, "browser": False, "wait": False}
    raw = []
    for parameter in parameters[len(own) :]:
        for value in (value for value in WRONG if value is not parameter.default):
            try:
                result = call(*own, **usual | {parameter.name: value})
                if call is obia.Project.serve:
                    result.close()
            except obia.ObiaError:
                pass
            except Exception as error:
                raw.append(f"{parameter.name}={value!r}: {error!r}")
    assert raw == []


@pytest.mark.parametrize(
    ("use", "message"),
    [
        (lambda p: p.query(None), "cypher must be text, not None"),
        (lambda p: p.query("RETURN 1", timeout_s=-1), "timeout_s must be a number of seconds"),
        (lambda p: p.explain(1.5), "region must be a whole number, not 1.5"),
        (lambda p: p.explain(True), "region must be an id"),
        (lambda p: p.explain(at=(1, 2, 3)), "at must be a list of 2"),
        (lambda p: p.rules(reset="no"), "reset must be True or False"),
        (lambda p: obia.info("s.tif", scale=3), "scale is not an option that says how to read"),
        (lambda p: p.set_property("h", {1: np.uint64(2**63)}), "should be all numbers"),
        (lambda p: p.set_property("h", {1: "\ud800"}), "should be all numbers"),
        (lambda p: p.set_property("h", "dem.tif"), "values should be a dict or a pandas Series"),
        (lambda p: p.set_property("h", pd.Series([1, 2], [3, 3])), "Region 3 is given more than"),
        (lambda p: p.set_property("h", {3: 1, "Region:3": 2}), "Region 3 is given more than"),
    ],
)
def test_the_message_names_the_argument_and_nothing_changes(stripes, use, message):
    before = contents(stripes.path)
    with pytest.raises(obia.InputError, match=message):
        use(stripes)
    assert contents(stripes.path) == before


def test_numbers_from_numpy_and_from_tables_still_serve(stripes):
    assert [stripes.explain(two).id for two in (np.int64(2), np.float64(2), "2")] == [2, 2, 2]
    assert len(stripes.query("RETURN 1", timeout_s=None, geometry=np.False_)) == 1
    assert pickle.loads(pickle.dumps(stripes.query))("RETURN $a AS a", [("a", 1)]).a[0] == 1
    assert pickle.loads(pickle.dumps(obia.Project.list_rules)) is obia.Project.list_rules
    stripes.set_property("h", pd.Series([0.5], [np.int64(2)]))
    assert column(stripes, "h")[1] == 0.5


@pytest.mark.parametrize("seconds", ["inf", "-1", "nan"])
@pytest.mark.parametrize("line", ["query . RETURN", "rules .", "export . -o a.csv", "map s -o new"])
def test_a_time_limit_is_a_number_of_seconds(stripes, monkeypatch, capsys, line, seconds):
    monkeypatch.chdir(stripes.path)
    assert main([*line.split(), f"--timeout={seconds}"]) == 1
    assert "must be a number of seconds" in capsys.readouterr().err


@pytest.mark.parametrize("far", [math.inf, math.nan, 1e300])
def test_an_area_with_a_coordinate_off_the_earth_is_named(tmp_path, far):
    ring = [[9, 45.15], [far, 45.15], [9.1, 45.2], [9, 45.15]]
    (tmp_path / "aoi.json").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    with pytest.raises(obia.InputError, match=r"aoi\.json"):
        obia.info(write_stripes(tmp_path / "s.tif"), aoi=tmp_path / "aoi.json")
