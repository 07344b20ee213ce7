"""obia fit: rules from samples, which work on another scene."""

import numpy as np
import pytest
import rasterio
from landscapes import Layout, Style, paint
from shapely import box
from sklearn.linear_model import LogisticRegression
from stripes import contents, where

import obia
from obia.cli import main
from obia.rules.language.header import parse_rule
from obia.training.fitting.examples import Examples
from obia.training.fitting.numbers import afresh, fit, log_odds
from obia.training.fitting.tables import text_of

PLOTS = {"grass": -900, "reeds": -450, "crop": 0, "ploughed": 450}
ODD = 'reeds\' "bed" // $x'


def plots(seed):
    land = Layout(side_m=1800, ground="sand")
    for name, west in PLOTS.items():
        land.add(name, box(west, -900, west + 450, 600))
    return paint(land, Style(pixel_m=15, mixed=False, drift=0.01, seed=seed))


def regions_at(project, columns):
    with rasterio.open(project.path / "regions.tif") as raster:
        return np.unique(raster.read(1)[30:110, columns]).tolist()


@pytest.fixture(scope="module")
def mapped(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plots")
    scenes = (plots(seed).write(folder / f"{seed}.tif") for seed in (1, 2))
    return [obia.map(scene, scene.with_suffix(""), scale=8) for scene in scenes]


def shares(project, scheme):
    """The commonest class down the middle of each plot."""
    classes = project.query(f"MATCH (r:Region) RETURN r.{scheme} AS c ORDER BY r.id").c
    return [classes[np.array(regions_at(project, c)) - 1].mode()[0] for c in (15, 45, 75, 105)]


def test_own_classes_become_rule_files_that_map_another_scene(mapped, tmp_path):
    first, second = mapped
    names = ["meadow", ODD, "wheat", "тьма"]
    samples = {n: regions_at(first, slice(5 + 30 * k, 25 + 30 * k)) for k, n in enumerate(names)}
    before = contents(first.path)
    result = obia.fit({first: samples}, tmp_path / "pack", scheme="crops")
    assert contents(first.path) == before
    assert result.table("Share right")["left out"].min() > 0.9
    assert {file.suffix for file in (tmp_path / "pack").rglob("*.*")} == {".cypher"}
    assert obia.check_rules(tmp_path / "pack") == 4
    assert result.table("Rules").tests.between(1, 10).all()
    second.rules(tmp_path / "pack")
    assert shares(second, "crops") == names
    with pytest.raises(obia.InputError, match="already exists"):
        obia.fit(
            {first: {"a": samples["wheat"], "b": samples[ODD]}}, tmp_path / "pack", scheme="crops"
        )


def test_coded_classes_have_priors_of_their_own_and_one_scene_each_is_warned_of(mapped, tmp_path):
    samples = {
        project: {code: regions_at(project, slice(west, west + 20))}
        for code, (project, west) in enumerate(zip(mapped, (5, 95), strict=True), 1)
    }
    with pytest.warns(obia.ObiaWarning, match="Only one scene has samples of 1, 2"):
        obia.fit(samples, tmp_path / "pack")
    names = (name for own in obia.list_rules(tmp_path / "pack").parameters for name in own)
    assert [name for name in names if "prior" in name] == ["fitted_1_prior", "fitted_2_prior"]


def test_samples_of_one_cover_class_mend_their_like_and_leave_the_rest(mapped, tmp_path, capsys):
    first = mapped[0]
    assert shares(first, "cover") == ["low_vegetation"] * 3 + ["bare"]
    ids = regions_at(first, slice(35, 55))
    query = f"MATCH (r:Region) WHERE r.id IN {ids} RETURN r.id AS id, 'Forest' AS class"
    assert main(["fit", str(first.path), query, "-o", str(tmp_path / "pack")]) == 0
    assert "Rules for cover" in capsys.readouterr().out
    other = obia.map(plots(3).write(tmp_path / "3.tif"), tmp_path / "3", rules=tmp_path / "pack")
    assert shares(other, "cover") == ["low_vegetation", "trees", "low_vegetation", "bare"]
    assert len(other.list_rules()) == len(obia.list_rules())


@pytest.mark.parametrize(
    ("samples", "scheme", "message"),
    [
        ({"only": [1, 2]}, None, "fitting needs 2"),
        ({"snow": [1], "bare": [2]}, None, "snow is found by physical tests"),
        ({"wheat": [1], "bare": [2]}, "cover", '"wheat" is no cover class'),
        ({"a": [1], "b": [2]}, "material", "already uses the name"),
        ({"a b": [1], "a-b": [2]}, None, "letters no other class has"),
        ({"a": [1], "b": [1]}, None, "No measure tells"),
    ],
)
def test_bad_samples_get_one_error_and_no_folder(mapped, samples, scheme, message, tmp_path):
    with pytest.raises(obia.InputError, match=message):
        obia.fit({mapped[0].path: samples}, tmp_path / "pack", scheme=scheme)
    assert not (tmp_path / "pack").exists()


def test_a_project_without_tables_is_told_how_to_get_them(stripes, tmp_path):
    with pytest.raises(obia.InputError, match="no tables of evidence"):
        obia.fit({stripes: {"a": [1], "b": [2]}}, tmp_path / "pack")


def table(name, test):
    header = f"class: {name}; method: odds ${name}_prior; param {name}_prior = 0; test {test}"
    return parse_rule(where(header, extra=", r.x AS x"), name=name, file=name)


def drawn(chance, count=20_000):
    random = np.random.default_rng(0)
    x = random.uniform(0, 1, count)
    first = random.random(count) < chance(x)
    right = np.array([first, ~first])
    return Examples({"r.x": x}, right, np.ones(count), np.arange(count), np.zeros(right.shape))


def test_a_planted_test_is_recovered_and_written_back():
    examples = drawn(lambda x: 1 / (1 + np.exp(-2 * np.tanh((x - 0.6) / 0.1))))
    tables = [table("a", "t: x > 0 m, spread 1, weight 1  why"), table("b", "t: x, weight 0")]
    found = fit(afresh(tables, examples), examples, 1e-5)[0]
    assert found.parameters["a_t_limit"] == pytest.approx(0.6, abs=0.01)
    assert found.parameters["a_t_spread"] == pytest.approx(0.1, abs=0.015)
    assert found.parameters["a_t_weight"] == pytest.approx(2, abs=0.25)
    again = parse_rule(text_of(found), name="a", file="a")
    assert (again.parameters, again.soft_tests) == (found.parameters, tables[0].soft_tests)


def test_without_limits_it_is_scikit_learns_logistic_regression():
    examples = drawn(lambda x: 1 / (1 + np.exp(1 - 2 * x)))
    found = fit([table("a", "t: x, weight 1"), table("b", "t: x, weight 0")], examples, 1e-6)
    x = examples.measures["r.x"][:, None]
    expected = LogisticRegression(C=1e6).fit(x, examples.right[0]).decision_function(x)
    assert -np.diff(log_odds(found, examples), axis=0)[0] == pytest.approx(expected, abs=0.05)
