"""A change project of a drawn pair, whose every plot is known, and the commands that use it."""

import shutil

import numpy as np
import pytest
import rasterio
import suburb
from affine import Affine
from runs import assert_same_map, manifest, raster
from sklearn.metrics import cohen_kappa_score
from two_dates import BANDS, CLOUD, CRS, PLOTS, SHADOW, SIDE, TRANSFORM, paint, write

import obia
from graphstore.graph import Graph
from obia.cli import main
from obia.layers.corrections import SCHEMES, Reached

CHANGES = [kind for kind in PLOTS if kind != "harvest"]
ARRAYS = {"bands": BANDS, "transform": TRANSFORM, "crs": CRS}


def painted(folder, name):
    """A property of the regions, at each pixel."""
    values = Graph.open(folder / "graph").column("Region", name).to_numpy()
    return values[raster(folder / "regions.tif").astype(int) - 1]


def dates_of(folder):
    return folder.with_name("before.tif"), folder.with_name("after.tif")


def middle(kind):
    rows, cols = PLOTS[kind][0]
    return (rows.start + rows.stop) // 2, (cols.start + cols.stop) // 2


def region_at(folder, place):
    return int(raster(folder / "regions.tif")[place])


def truth():
    codes = np.ones((SIDE, SIDE), np.uint8)
    for kind in CHANGES:
        codes[PLOTS[kind][0]] = 2
    codes[CLOUD] = codes[SHADOW] = 0
    return codes


@pytest.fixture
def project(changed_project, tmp_path):
    with obia.open(shutil.copytree(changed_project, tmp_path / "copy")) as own:
        yield own


def test_each_plot_gets_its_kind_and_nothing_else_changes(changed_project):
    expected = np.full((SIDE, SIDE), "unchanged", object)
    for kind, (place, *_) in PLOTS.items():
        expected[place] = kind
    expected[CLOUD] = expected[SHADOW] = "not_seen"
    assert np.array_equal(painted(changed_project, "change_kind"), expected)
    assert np.array_equal(raster(changed_project / "change.tif"), truth())
    assert np.array_equal(painted(changed_project, "changed"), truth() == 2)
    assert manifest(changed_project)["warnings"] == []


def test_the_two_covers_differ_only_where_the_ground_changed_or_is_hidden(changed_project):
    before, after = (painted(changed_project, name) for name in ("cover_before", "cover"))
    assert np.array_equal(before == after, truth() == 1)
    assert {kind: (before[middle(kind)], after[middle(kind)]) for kind in PLOTS} == {
        "new_built_up": ("low_vegetation", "built_up"),
        "forest_loss": ("trees", "bare"),
        "regrowth": ("bare", "trees"),
        "new_water": ("low_vegetation", "water"),
        "lost_water": ("water", "bare"),
        "burn": ("trees", "bare"),
        "harvest": ("low_vegetation", "low_vegetation"),
    }
    assert ({*after[CLOUD].flat}, {*after[SHADOW].flat}) == ({"cloud"}, {"shadow"})


def test_the_earlier_spectrum_is_in_the_later_dates_light(changed_project):
    assert manifest(changed_project)["pair"]["gain"] == pytest.approx([0.93] * 6, abs=0.015)
    place = PLOTS["forest_loss"][0]
    for band, haze in (("blue", 0.012), ("swir2", 0)):
        seen = paint(0)[BANDS.index(band)][place].mean()
        matched = painted(changed_project, f"before_{band}")[place].mean()
        assert matched == pytest.approx(0.93 * seen + haze, abs=0.001)
    assert painted(changed_project, "red")[place].mean() == pytest.approx(
        paint(1)[2][place].mean(), abs=1e-4
    )


def test_each_kind_is_a_feature_that_can_be_asked_about(changed_project):
    with obia.open(changed_project) as project:
        areas = project.query("MATCH (f:Feature) RETURN f.kind AS kind, f.area_m2 AS area")
        by_road = project.query(
            "MATCH (f:Feature)<-[:PART_OF]-(r:Region)-[:TOUCHES]-(:Region)<-[:CROSSES]-(:Road) "
            "WHERE f.kind IN ['forest_loss', 'burn', 'regrowth'] AND r.changed "
            "MATCH (r)-[:TOUCHES]-(:Region {cover: 'built_up'}) RETURN DISTINCT f.kind AS kind"
        )
    found = areas[areas.kind.isin(PLOTS)]
    assert sorted(zip(found.kind, found.area, strict=True)) == sorted(
        (kind, 900.0 * truth()[PLOTS[kind][0]].size) for kind in CHANGES
    )
    assert list(by_road.kind) == ["forest_loss"]


def test_tiles_and_workers_leave_no_trace(changed_project, tmp_path):
    obia.change(*dates_of(changed_project), tmp_path / "out", tile=48, workers=1)
    assert_same_map(tmp_path / "out", changed_project)


def test_one_image_twice_has_no_change_and_the_cover_of_its_map(tmp_path, capsys):
    scene = str(write(tmp_path / "a.tif", paint(1, cloud=False)))
    assert main(["change", scene, scene, "-o", str(tmp_path / "out")]) == 0
    assert "warning" not in capsys.readouterr().err
    assert (raster(tmp_path / "out" / "change.tif") == 1).all()
    assert painted(tmp_path / "out", "change_score").max() < 0.01
    assert painted(tmp_path / "out", "cover_before")[middle("new_water")] == "water"


def test_leaf_fall_and_uneven_haze_are_no_change_and_no_data_is_not_seen(tmp_path):
    later = paint(1, plots={}, cloud=False, woods="leafless")
    later += np.outer([1, 0.8, 0.65, 0.45, 0.2, 0.1], np.linspace(0, 0.04, SIDE))[:, :, None]
    earlier = paint(0, plots={})
    earlier[:, :12] = np.nan
    dem = write(tmp_path / "dem.tif", np.indices((1, SIDE, SIDE))[1].astype("float32"), bands=["z"])
    out = obia.change(earlier, later, tmp_path / "out", dem=dem, **ARRAYS).path
    steep = [rule for rule in manifest(out)["pair"]["rules"] if rule["target"] == "is_steep"]
    assert [rule["skipped"] for rule in steep] == [None]
    assert [np.unique(part).tolist() for part in np.split(raster(out / "change.tif"), [12])] == [
        [0],
        [1],
    ]
    assert {*painted(out, "change_kind")[60:, :70].flat} == {"leaf_fall"}
    assert {*painted(out, "cover")[60:, :70].flat} == {"trees"}
    assert manifest(out)["pair"]["notes"][-1].startswith("7% of the overlap has no data")


def test_a_date_that_is_all_cloud_is_not_seen_and_one_that_is_all_fill_is_refused(tmp_path):
    ground = paint(0)[:, :40, :90]
    with pytest.warns(obia.ObiaWarning) as caught:
        out = obia.change(0.6 + ground / 10, ground, tmp_path / "out", gain=1, **ARRAYS).path
    assert any("Most of the ground is hidden" in str(one.message) for one in caught)
    assert not raster(out / "change.tif").any()
    assert {*painted(out, "cover_before").flat} == {"cloud"}
    with pytest.raises(obia.InputError, match="The after scene: all of its pixels are alike"):
        obia.change(ground, np.full_like(ground, 0.1), tmp_path / "flat", **ARRAYS)


def test_a_town_that_turns_to_grass_warns_that_the_dates_seem_reversed(tmp_path):
    plots = {"new_built_up": PLOTS["new_built_up"]}
    dates = paint(1, plots=plots, cloud=False), paint(0, plots=plots)
    with pytest.warns(obia.ObiaWarning, match=r"dates seem reversed.*built-up"):
        obia.change(*(one[:4] for one in dates), tmp_path / "out", **ARRAYS | {"bands": BANDS[:4]})


@pytest.mark.filterwarnings("ignore::obia.ObiaWarning")
def test_another_sensor_on_another_grid_finds_the_same_change(tmp_path):
    """The earlier date has finer pixels, raw counts, other bands in no named order, and a shift."""
    finer = paint(0)[[3, 2, 1, 0]].repeat(2, axis=1).repeat(2, axis=2)
    moved = Affine(15, 0, TRANSFORM.c + 60, 0, -15, TRANSFORM.f + 30)
    earlier = write(tmp_path / "a.tif", np.rint(finer * 900 + 40), moved, [None] * 4)
    later = write(tmp_path / "b.tif", paint(1))
    with pytest.raises(obia.InputError, match=r"^The before scene: .*--before-bands"):
        obia.change(earlier, later, tmp_path / "out", before_bands="red,green")
    project = obia.change(earlier, later, tmp_path / "out", before_bands="nir,red,green,blue")
    assert project.manifest["pair"]["shift"] == pytest.approx([1, -2], abs=0.05)
    with rasterio.open(project.path / "change.tif") as found:
        codes = found.read(1)
        assert (found.res, found.bounds.left, found.shape) == ((30, 30), moved.c, (159, 158))
    assert np.mean((codes == 2) == (truth()[:159, 2:] == 2)) > 0.995


def test_in_a_photo_a_new_house_and_a_felled_tree_are_change_and_shadows_are_not(
    tmp_path, monkeypatch
):
    with monkeypatch.context() as earlier:
        earlier.setattr(suburb, "HOUSES", suburb.HOUSES[:-1])
        before = suburb.paint(0.75, sun_deg=150)
    monkeypatch.setattr(suburb, "TREES", [*suburb.TREES[:6], *suburb.TREES[7:]])
    after = suburb.paint(0.75, sun_deg=215)
    bands = "red", "green", "blue"
    files = [one.write(tmp_path / f"{k}.tif", bands) for k, one in enumerate((before, after))]
    project = obia.change(*files, tmp_path / "out")
    assert project.manifest["pack"] == "fine_rgb"
    kinds, altered = painted(project.path, "change_kind"), before.cover != after.cover
    assert np.mean(kinds[altered & after.roofs] == "new_built_up") > 0.8
    assert np.mean(kinds[altered & ~after.roofs] == "forest_loss") > 0.7
    assert np.mean(painted(project.path, "changed")[~altered]) < 0.004


def test_a_setting_reaches_both_dates_as_in_a_fresh_run(project, changed_project, tmp_path):
    project.rules(parameters={"change_limit": 35})
    assert "earlier date" not in project.manifest["last_run"]
    assert not painted(project.path, "changed")[middle("forest_loss")]
    settings = {"change_limit": 3, "trees_prior": -60}
    project.rules(parameters=settings)
    assert "trees" not in painted(project.path, "before_cover")
    obia.change(*dates_of(changed_project), tmp_path / "fresh", parameters=settings)
    assert_same_map(project.path, tmp_path / "fresh", any_order=True)


def test_a_rule_of_your_own_reads_any_value_of_the_earlier_date(project, tmp_path):
    match = "MATCH (r:Region {scene: $scene})"
    (rules := tmp_path / "own").mkdir()
    (rules / "a.cypher").write_text(
        f"// value: sum\n{match} RETURN r.id AS id, r.red + r.nir AS value"
    )
    (rules / "b.cypher").write_text(
        f"// cue: changed\n{match} WHERE r.sum - r.before_sum > 0.4 AND r.before_speckle >= 0.0 "
        "AND r.change_kind <> 'not_seen' RETURN r.id AS id"
    )
    project.rules(rules)
    place = PLOTS["lost_water"][0]
    expected = paint(0)[2:4, *place].sum(axis=0).mean()
    assert painted(project.path, "before_sum")[place].mean() == pytest.approx(expected, abs=2e-4)
    codes = raster(project.path / "change.tif")
    assert (codes[place] == 2).all()
    assert np.sum(codes == 2) == codes[place].size
    same = painted(project.path, "cover_before") == painted(project.path, "cover")
    assert np.array_equal(same, codes == 1)


def test_a_kind_of_your_own_is_changed_unless_its_parent_is_unchanged(project, tmp_path):
    (rules := tmp_path / "own").mkdir()
    for name, was, parent in (
        ("reservoir", "new_water", ""),
        ("drawdown", "lost_water", "unchanged"),
    ):
        header = f"// class: {name}\n// scheme: change_kind\n" + f"// parent: {parent}\n" * bool(
            parent
        )
        cypher = f"MATCH (r:Region {{scene: $scene, change_kind: '{was}'}}) RETURN r.id AS id"
        (rules / f"{name}.cypher").write_text(header + cypher)
    project.rules(rules)
    found = [painted(project.path, name) for name in ("change_kind", "changed", "cover_before")]
    assert [[one[middle(kind)] for one in found] for kind in ("new_water", "lost_water")] == [
        ["reservoir", True, "low_vegetation"],
        ["drawdown", False, "bare"],
    ]


def test_a_correction_to_either_cover_or_to_the_kind_is_followed_through(project, changed_project):
    def correct(kind, **how):
        region = region_at(project.path, middle(kind))
        assert project.correct(query=f"MATCH (r:Region {{id: {region}}}) RETURN r", **how) == 1

    correct("forest_loss", to="Unchanged")
    correct("new_built_up", to="water")
    correct("harvest", to="trees", before=True)
    found = [painted(project.path, name) for name in ("change_kind", "cover_before", "cover")]
    corrected = "forest_loss", "new_built_up", "harvest"
    assert [[one[middle(kind)] for one in found] for kind in corrected] == [
        ["unchanged", *[found[2][middle("forest_loss")]] * 2],
        ["new_water", "low_vegetation", "water"],
        ["forest_loss", "trees", "low_vegetation"],
    ]
    assert [raster(project.path / "change.tif")[middle(kind)] for kind in corrected] == [1, 2, 2]
    assert list(project.corrections().scheme) == ["change_kind", "cover", "cover_before"]
    assert "A person made a correction" in str(
        project.explain(region_at(project.path, middle("forest_loss")))
    )
    with pytest.raises(obia.InputError, match=r"not a cover class or a kind of change.*burn"):
        correct("burn", to="fire")
    with pytest.warns(obia.ObiaWarning, match="set aside"):
        assert project.correct(undo="all") == 3
    assert_same_map(project.path, changed_project, any_order=True)


def test_explain_gives_the_kind_the_score_and_each_dates_cover(changed_project):
    with obia.open(changed_project) as project:
        felled, same = (
            project.explain(region_at(changed_project, place))
            for place in (middle("forest_loss"), (100, 60))
        )
    assert [(one.subject, one.result) for one in felled.decisions[:4]] == [
        ("change_kind", "forest_loss"),
        ("cover", "bare"),
        ("cover_before", "trees"),
        ("before_cover", "trees"),
    ]
    assert felled.decisions[3].lead > 0
    assert "yes  weighed_score > $change_limit" in str(felled)
    assert "no   weighed_score > $change_limit" in str(same)


def test_summary_and_assess_know_change_from_cover(changed_project, tmp_path):
    def labels(codes):
        return write(tmp_path / "labels.tif", codes[None].astype("float32"), bands=["labels"])

    codes = np.maximum(truth(), 1)
    codes[:5] = 2
    with obia.open(changed_project) as project:
        areas = project.summary(scheme="changed").iloc[0]
        result = project.assess(labels(codes), save=False)
        mask = project.assess(labels(codes - 1), mapping="0=unchanged,1=changed", save=False)
        with pytest.raises(obia.InputError, match="only the code 1"):
            project.assess(labels(codes - 1), save=False)
        covers = labels(raster(changed_project / "cover_before.tif"))
        schemes = [project.assess(covers, scheme=one, save=False) for one in (None, "cover_before")]
        drawn = project.draw_sample(3)
    counted = [areas[f"{name}_m2"] / 900 for name in ("not_seen", "unchanged", "changed")]
    assert counted == np.bincount(truth().ravel()).tolist()
    seen = truth() > 0
    assert result["kappa"] == pytest.approx(cohen_kappa_score(codes[seen], truth()[seen]))
    assert (result["scheme"], result["labels"]) == ("changed", seen.sum())
    assert mask["confusion_matrix"] == result["confusion_matrix"]
    assert [(one["scheme"], one["overall_accuracy"] == 1) for one in schemes] == [
        ("cover", False),
        ("cover_before", True),
    ]
    assert sorted(drawn.stratum) == ["changed"] * 3 + ["unchanged"] * 3


def test_the_schema_describes_every_name_of_the_two_dates(changed_project):
    with obia.open(changed_project) as project:
        schema = project.schema().query("label == 'Region'").dropna(subset="property")
    assert list(schema.property[schema.meaning == ""]) == []
    promised = {"before_red", "before_ndvi", "cover_before", "change_score", "changed"}
    assert promised <= {*schema.property[~schema.working]}


def test_what_needs_the_other_number_of_dates_is_refused(project, stripes, tmp_path):
    rules = tmp_path / "rules"
    project.copy_rules(rules)
    with pytest.raises(obia.RuleError, match="it compares two dates"):
        stripes.rules(rules / "change")
    with pytest.raises(obia.InputError, match="--before is for a project of two dates"):
        stripes.correct(query="MATCH (r:Region) RETURN r", to="water", before=True)
    with pytest.raises(obia.InputError, match="only obia change can keep them"):
        obia.map(paint(1), project.path, overwrite=True, keep=True, **ARRAYS)
    with pytest.raises(obia.InputError, match="colour is not an option of change"):
        obia.change(paint(0), paint(1), tmp_path / "new", colour="red")
    (project.path / "before" / "Region.parquet").unlink()
    with pytest.raises(obia.ProjectError, match=r"before.Region.parquet.*missing"):
        project.rules()


@pytest.mark.parametrize(
    ("order", "left"),
    [
        (["cover_before", "cover", "change_kind"], ["cover", "change_kind"]),
        (["change_kind", "cover"], ["cover"]),
        (["change_kind", "cover_before", "cover"], ["cover", "cover_before"]),
    ],
)
def test_of_corrections_that_could_contradict_each_other_the_later_counts(order, left):
    made = sorted((SCHEMES.index(scheme), number) for number, scheme in enumerate(order, 1))
    schemes, numbers = np.array(made).T
    decided = Reached(numbers, np.full(len(made), 7), schemes, numbers).decided()
    assert [SCHEMES[at] for at in decided.schemes] == left
