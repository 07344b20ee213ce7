"""Each kind of rule, on six stripes: water, leaf, lush, soil, leaf, sand."""

import numpy as np
import pytest
import rasterio
from stripes import STRIPE_M2, column, contents, where, write_rules

import obia

T, F = True, False
LEAFY = where("cue: is_leafy; param min_ndvi = 0.5", "r.ndvi > $min_ndvi")


@pytest.fixture
def run(stripes, tmp_path):
    def run(parameters=None, **texts):
        stripes.rules(write_rules(tmp_path / "pack", **texts), parameters=parameters)
        return stripes

    return run


def test_a_cue_is_a_boolean_on_every_region(run):
    project = run(leafy=LEAFY)
    assert column(project, "is_leafy") == [F, T, T, F, T, F]
    assert project.list_rules().set_index("name").loc["leafy", "matches"] == 3


def test_a_setting_stays_until_its_rule_is_edited(run):
    project = run({"min_ndvi": "0.87"}, leafy=LEAFY)
    assert column(project, "is_leafy") == [F, F, T, F, F, F]
    project.rules()
    assert column(project, "is_leafy") == [F, F, T, F, F, F]
    with pytest.warns(obia.ObiaWarning, match=r"\(settings\) is set aside"):
        assert column(run(leafy=LEAFY.replace("0.5", "0.0")), "is_leafy") == [F, T, T, T, T, T]


def test_rules_run_after_what_they_read_whatever_their_names(run):
    share = """// value: leafy_border
// default: 0
MATCH (r:Region {scene: $scene})-[t:TOUCHES]-(n:Region) WHERE n.is_leafy
WITH r.id AS id, r.perimeter_m AS perimeter, sum(t.border_m) AS border
RETURN id, border / perimeter AS value"""
    project = run(a=where("cue: is_gap", "r.leafy_border > 0.5"), b=share, c=LEAFY)
    assert column(project, "leafy_border") == pytest.approx([1 / 3, 1 / 3, 1 / 3, 2 / 3, 0, 1 / 3])
    assert column(project, "is_gap") == [F, F, F, T, F, F]


@pytest.mark.parametrize(("bound", "reach"), [(1, 1), (3, 3), (50, 6)])
def test_repeat_grows_one_ring_a_pass_up_to_its_bound(run, bound, reach, recwarn):
    flood = f"""// cue: is_flooded
// repeat: {bound}
MATCH (r:Region {{scene: $scene}})-[:TOUCHES]-(n:Region)
WHERE r.ndvi < 0.0 OR n.is_flooded OR r.is_flooded
RETURN r.id AS id"""
    project = run(flood=flood)
    assert column(project, "is_flooded") == [T] * reach + [F] * (6 - reach)
    assert project.manifest["rules"][0]["passes"] == min(bound, 7)
    assert any("did not settle" in str(warning.message) for warning in recwarn) == (bound == 3)


def test_a_rule_that_never_settles_is_named_in_a_warning_and_in_the_report(run):
    with pytest.warns(obia.ObiaWarning, match=r"blink\.cypher did not settle"):
        project = run(blink=where("cue: is_on; repeat: 20", "NOT r.is_on"))
    assert "did not settle" in (project.path / "report.html").read_text()


def test_an_estimate_becomes_a_parameter_and_can_be_fixed(run):
    texts = {
        "bright": where("cue: is_bright", "r.nir > $usual_nir"),
        "usual": "// estimate: usual_nir\n// method: mean\nMATCH (r:Region) RETURN r.nir AS value",
    }
    project = run(**texts)
    assert project.manifest["estimates"]["usual_nir"] == pytest.approx(2.11 / 6, abs=1e-6)
    assert column(project, "is_bright") == [F, T, T, F, T, T]
    assert column(run({"usual_nir": 0.5}, **texts), "is_bright") == [F, F, T, F, F, F]


def test_distance_to_a_class(run):
    project = run(far=where("value: to_water_m; method: distance", "r.ndvi < 0.0"))
    assert column(project, "to_water_m") == pytest.approx([0, 10, 70, 130, 190, 250])


def test_the_best_score_wins_and_a_later_round_overrides(run):
    project = run(
        bare=where("class: bare; order: 1", "r.ndvi > 0.0", ", 50.0 AS score"),
        trees=where("class: trees; order: 1", "r.ndvi > 0.5", ", 130.0 * r.nir AS score"),
        town=where("class: built_up", "r.cover = 'bare' AND r.red > 0.3", ", 1.0 AS score"),
    )
    cover = ["unknown", "trees", "trees", "bare", "trees", "built_up"]
    assert column(project, "cover") == cover
    assert column(project, "cover_score") == pytest.approx([0, 52, 78, 50, 52, 1], abs=1e-4)
    assert column(project, "cover_runner_up") == [
        "unknown",
        "bare",
        "bare",
        "unknown",
        "bare",
        "bare",
    ]
    assert sorted(project.ambiguous()["id"]) == [2, 5]
    with rasterio.open(project.path / "cover.tif") as raster:
        assert np.array_equal(raster.read(1)[0, ::6], [9, 2, 2, 4, 2, 5])
    linked = project.query(
        "MATCH (r:Region)-[i:IS_A]->(c:Class) RETURN c.name AS name ORDER BY r.id"
    )
    assert list(linked["name"]) == cover[1:]


EVIDENCE = """// class: wood
// scheme: zhang
// param most = 0.5
// test leafy: +50 -40
// test dim: +20 -0
// test dry: +0 -30
// test moist: +10 -90
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, r.ndvi > 0.5 AS leafy, r.green < 0.07 AS dim, r.nir < $most AS dry,
  r.swir1 < 0.2 AS moist"""


def test_evidence_scores_are_the_papers_and_a_test_without_its_band_drops_out(run):
    with pytest.warns(obia.ObiaWarning, match="lost some tests: the scene has no swir1"):
        project = run(wood=EVIDENCE)
    # Water has 20 for and 40 against, which is -50; lush has 50 for and 30 against, which is 40.
    assert column(project, "zhang") == ["unknown", "wood", "wood", "unknown", "wood", "unknown"]
    assert column(project, "zhang_score") == [0, 100, 40, 0, 100, 0]
    assert project.manifest["rules"][0]["dropped_tests"] == ["moist"]


def test_explain_gives_each_test_with_its_value_threshold_and_weight(run):
    with pytest.warns(obia.ObiaWarning):
        project = run(
            wood=EVIDENCE, bare=where("class: open; scheme: zhang", extra=", 30.0 AS score")
        )
    why = project.explain(3)
    decision = next(d for d in why.decisions if d.subject == "zhang")
    assert (decision.result, decision.score, decision.runner_up) == ("wood", 40, "open")
    dry = next(check for check in decision.checks if check.name == "dry")
    assert (dry.held, dry.value, dry.threshold, dry.oppose) == (F, pytest.approx(0.6), 0.5, 30)
    assert [(n.id, n.border_m) for n in why.neighbours] == [(2, 120), (4, 120)]
    assert "r.nir < $most  [0.6 against 0.5]  weight -30" in str(why)
    point = why.properties["lon"], why.properties["lat"]
    assert project.explain(at=point).to_dict() == why.to_dict()
    with pytest.raises(obia.InputError, match="outside the scene"):
        project.explain(at=point[::-1])
    with pytest.raises(obia.InputError, match="ids run from 1 to 6"):
        project.explain(7)


def test_explain_names_the_neighbours_that_mattered(run):
    shore = """// class: bare
MATCH (r:Region {scene: $scene})-[t:TOUCHES]-(n:Region)
WHERE n.cover = 'water' AND t.border_m > 100.0
RETURN r.id AS id"""
    why = run(water=where("class: water", "r.ndvi < 0.0"), shore=shore).explain(2)
    assert {n.id: n.rules for n in why.neighbours} == {1: ["shore"], 3: []}
    assert [(c.held, c.value) for c in why.decisions[0].checks] == [(T, "water"), (T, 120)]


def test_a_match_score_is_the_share_of_relations_that_hold(run):
    tests = "; ".join(f"test {name}: why" for name in "abcd")
    columns = ", r.green > r.red AS a, r.nir > r.red AS b, r.nir > 0.5 AS c, r.red < 0.3 AS d"
    project = run(leaf=where(f"class: leaf; scheme: shape; method: match; {tests}", extra=columns))
    assert column(project, "shape_score") == [50, 75, 100, 50, 75, 25]


def test_one_query_asks_for_any_kind_of_a_class(run):
    project = run(
        a=where("class: oak; scheme: s; parent: tree < plant", "r.id = 2"),
        b=where("class: hay; scheme: s; parent: plant", "r.id = 3"),
        c=where("class: rock; scheme: s", "r.id = 4"),
        d="""// cue: is_plant
MATCH (r:Region)-[:IS_A]->(:Class)-[:KIND_OF*0..4]->(:Class {name: 'plant'})
WHERE r.s <> 'unknown' RETURN DISTINCT r.id AS id""",
    )
    assert column(project, "is_plant") == [F, T, T, F, F, F]


TREES = where("class: trees", "r.ndvi > 0.5")
WOOD = "// feature: wood\nMATCH (p:Patch {scene: $scene, cover: 'trees'}) RETURN p.id AS id"


def features(project):
    rows = project.query("MATCH (f:Feature) RETURN f.kind AS kind, f.area_m2 AS area")
    return sorted((kind, round(area / STRIPE_M2)) for kind, area in rows.itertuples(index=False))


def test_patches_join_like_neighbours_and_features_join_connected_matches(run):
    project = run(trees=TREES, wood=WOOD, land=where("feature: land", "r.ndvi > 0.0"))
    assert column(project, "pixels", "Patch") == [72, 144, 72, 72, 72]
    assert features(project) == [("land", 5), ("wood", 1), ("wood", 2)]
    assert [f["kind"] for f in project.explain(2).features] in (["land", "wood"], ["wood", "land"])


def test_a_group_column_joins_matches_that_do_not_touch(run):
    project = run(kinds=where("feature: same", "r.ndvi > 0.5", ", r.nir AS `group`"))
    assert features(project) == [("same", 1), ("same", 2)]


def test_the_rival_with_most_constraints_takes_a_member(run):
    project = run(
        a=where("feature: green; rivals: use", "r.ndvi > 0.5"),
        b=where("feature: lush; rivals: use", "r.ndvi > 0.5 AND r.nir > 0.5"),
    )
    assert features(project) == [("green", 1), ("green", 1), ("lush", 1)]


def test_a_cover_rule_that_reads_features_leaves_patches_true_to_the_cover(run):
    felled = """// class: bare
MATCH (r:Region)-[:PART_OF]->(:Patch)-[:PART_OF]->(f:Feature {kind: 'wood'})
WHERE f.area_m2 < 10000.0 RETURN r.id AS id"""
    project = run(trees=TREES, wood=WOOD, felled=felled)
    assert column(project, "cover", "Patch") == ["unknown", "trees", "unknown", "bare", "unknown"]
    assert features(project) == [("wood", 2)]


def test_a_rule_removed_from_a_pack_leaves_nothing_behind(run, tmp_path):
    run(leafy=LEAFY, trees=TREES)
    (tmp_path / "pack" / "leafy.cypher").unlink()
    with pytest.raises(obia.QueryError, match="is_leafy"):
        column(run(), "is_leafy")


def test_a_value_written_from_python_outlives_the_rules_that_use_it(run, stripes):
    stripes.set_property("rank", {1: 0.5, np.int64(4): 2.0, 5: float("nan")})
    project = run(high=where("cue: is_high", "r.rank > 1.0"))
    assert column(project, "rank") == [0.5, None, None, 2.0, None, None]
    assert column(project, "is_high") == [F, F, F, T, F, F]
    with pytest.raises(obia.InputError, match="already has a property NDVI"):
        stripes.set_property("NDVI", {1: 0.0})


def test_a_hostile_class_name_stays_text(run):
    name = "=O'Brien's `wood` </script>"
    project = run(odd=where(f"class: {name}", "r.id = 2"), f=where(f"feature: {name}", "r.id = 2"))
    assert column(project, "custom")[1] == name
    assert column(project, "kind", "Feature") == [name]
    assert name in str(project.explain(2))
    assert name not in (project.path / "report.html").read_text()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("MATCH (r:Region) RETURN r.id AS id", 'line 1: a rule starts with "// cue'),
        ("// cue: a\n", "no Cypher query"),
        ("// cue: a\n\nMATCH (r:Region)\nWHERE r.nir >> RETURN r.id AS id", "line 4: "),
        (where("cue: a", "r.nri > 0.1"), "line 3: .*nri"),
        (where("cue: a", "r.nir > $limit"), r"line 3: \$limit has no value"),
        (where("cue: a; param limit = 0,5"), "line 2: 0,5 is not a value"),
        (where("cue: a; nedds: nir"), 'line 2: .*Did you mean "needs"'),
        (where("cue: NDVI"), "already has a property ndvi"),
        (where("value: a"), 'line 4: the rule must return a column "value"'),
        (where("value: a", extra=", 'x' AS value"), "should hold numbers"),
        (where("class: wood; scheme: cover"), "not a cover class"),
        (where("class: a; scheme: s; parent: b < a"), "in a circle"),
        ("// cue: a\nMATCH (r:Region) RETURN r.id + 1 AS id", "holds 7, which is not the id"),
        ("// cue: a\nMATCH (r:Region)\nSET r.nir = 0.0 RETURN r.id AS id", "line 3: .*SET"),
        (
            "// value: a\nMATCH (r:Region)-[:TOUCHES]-(n:Region) RETURN r.id AS id, n.nir AS value",
            "Region 2 gets several values",
        ),
    ],
)
def test_a_bad_rule_names_its_file_and_line_and_changes_nothing(run, stripes, text, message):
    before = contents(stripes.path)
    with pytest.raises(obia.RuleError, match=f"(?s)bad.cypher, .*{message}"):
        run(a_good_one=LEAFY, bad=text)
    assert contents(stripes.path) == before


def test_a_misspelt_setting_is_refused_with_the_nearest_name(run):
    with pytest.raises(obia.RuleError, match="Did you mean min_ndvi"):
        run({"min_nvdi": 1}, leafy=LEAFY)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_rule_files_work_as_windows_editors_save_them(stripes, tmp_path, encoding):
    path = tmp_path / "Leafy rule.CYPHER"
    path.write_bytes(LEAFY.replace("\n", " \r\n").encode(encoding))
    stripes.rules(path)
    assert column(stripes, "is_leafy") == [F, T, T, F, T, F]


def test_a_rule_that_names_a_class_by_its_label_waits_for_that_class(run):
    shore = """// cue: is_shore
MATCH (r:Region) WHERE EXISTS { (r)-[:TOUCHES]-(:Region:Water) } RETURN r.id AS id"""
    big = "// cue: is_named\nMATCH (f:Pond) RETURN f.id AS id"
    pond = where("feature: pond", "r:Water")
    project = run(a=shore, b=big, c=pond, d=where("class: water", "r.ndvi < 0.0"))
    assert column(project, "is_shore") == [F, T, F, F, F, F]
    assert column(project, "is_named", "Feature") == [T]


def test_a_feature_that_was_not_found_can_still_be_asked_for(run):
    project = run(none=where("feature: salt_pan", "false"))
    assert project.query("MATCH (f:SaltPan) RETURN count(f) AS n").n[0] == 0
    with pytest.raises(obia.QueryError, match="Did you mean SaltPan"):
        project.query("MATCH (f:SaltPen) RETURN f")


def test_an_id_that_may_be_of_two_labels_is_refused(run):
    with pytest.raises(obia.RuleError, match="Region or a Patch"):
        run(wet="// cue: is_wet\nMATCH (w:Water) RETURN w.id AS id")


def test_explain_follows_a_rule_with_a_subquery(run):
    alone = "COUNT { (r)--(n:Region WHERE n.ndvi > 0.5) } = 0 AND (r)-[:TOUCHES]-()"
    decision = run(lone=where("class: trees", f"r.ndvi > 0.5 AND {alone}")).explain(5).decisions[0]
    assert [(check.held, check.threshold) for check in decision.checks] == [
        (T, 0.5),
        (T, 0),
        (T, None),
    ]


def test_a_released_rule_still_runs_where_neo4j_has_no_answer(run):
    mean = """// value: by_sum, by_count, is_linked
// default: -1
MATCH (r:Region) OPTIONAL MATCH (r)-[t:TOUCHES]-(n:Region) WHERE n.ndvi < 0.0
WITH r, sum(t.border_m) / sum(t.border_m) AS by_sum, sum(t.border_m) / count(n) AS by_count
RETURN r.id AS id, by_sum, by_count, (r)-[:TOUCHES]-() AS is_linked"""
    project = run(mean=mean)
    assert column(project, "by_sum") == [-1, 1, -1, -1, -1, -1]
    assert column(project, "by_count") == pytest.approx([-1, 120, -1, -1, -1, -1], rel=0.01)
    with pytest.raises(obia.QueryError, match="by zero"):
        project.query(mean.replace(", (r)-[:TOUCHES]-() AS is_linked", ""))
