"""Feature rules that return nodes, on six stripes: water, leaf, lush, soil, leaf, sand."""

import shutil

import pytest
from stripes import COVER, PATTERNS, STRIPE_M2, column, where, write_rules

import obia

SIDE_M = 120


@pytest.fixture
def run(stripes, tmp_path):
    def run(**texts):
        stripes.rules(write_rules(tmp_path / "pack", **COVER, **texts))
        return stripes

    return run


def members(project, kind):
    """For each feature of a kind, its members' roles by such names as P2, for Patch 2."""
    rows = project.query_arrow(
        "MATCH (m)-[p:PART_OF]->(f:Feature {kind: $kind}) "
        "RETURN f.id AS f, left(labels(m)[0], 1) + m.id AS member, p.role AS role ORDER BY f",
        {"kind": kind},
    ).to_pylist()
    found = {}
    for row in rows:
        assert row["member"] not in found.setdefault(row["f"], {})
        found[row["f"]][row["member"]] = row["role"]
    return list(found.values())


def regions(project, kind):
    return [sorted(int(m[1:]) for m in one if m[0] == "R") for one in members(project, kind)]


def first(project, kind):
    ids = project.query("MATCH (f:Feature {kind: $kind}) RETURN f.id AS id", {"kind": kind}).id
    return project.explain(feature=min(ids))


def test_each_column_is_a_role_and_regions_come_with_their_patches(run):
    project = run(buffer=PATTERNS["buffer"])
    patches = {"P1": "water", "P2": "wood", "P3": "soil"}
    assert members(project, "buffer") == [
        patches | {"R1": "water", "R2": "wood", "R3": "wood", "R4": "soil"}
    ]
    assert column(project, "members", "Feature") == [3]
    assert column(project, "area_m2", "Feature") == pytest.approx([4 * STRIPE_M2], rel=0.01)
    assert project.explain(3).features == [{"id": 1, "kind": "buffer", "role": "wood"}]


def test_matches_that_share_a_member_are_one_feature_unless_each_is_asked_for(run):
    joined = PATTERNS["edge"].replace("edge\n// each: match", "joined")
    apart = "// feature: apart\nMATCH (r:Region:Trees) RETURN r"
    project = run(edge=PATTERNS["edge"], joined=joined, apart=apart)
    assert regions(project, "edge") == [[2, 3, 4], [4, 5], [5, 6]]
    assert regions(project, "joined") == [[2, 3, 4, 5, 6]]
    assert regions(project, "apart") == [[2], [3], [5]]


def test_a_method_or_a_group_joins_matches_that_share_nothing(run):
    project = run(
        near="// feature: near\n// method: connected\nMATCH (r:Region:Trees) RETURN r",
        far="// feature: far\n// method: connected 2 * 40\nMATCH (p:Patch:Trees) RETURN p",
        alike="// feature: alike\nMATCH (r:Region:Trees) RETURN r, r.nir AS `group`",
    )
    assert regions(project, "near") == [[2, 3], [5]]
    assert regions(project, "far") == [[2, 3, 5]]
    assert regions(project, "alike") == [[2, 5], [3]]


def test_a_pattern_that_matches_from_both_ends_gives_one_feature(run):
    pair = "// feature: pair\n// each: match\nMATCH (a:Region:Trees)--(b:Region:Trees) RETURN a, b"
    assert members(run(pair=pair), "pair") == [{"R2": "a", "R3": "b"}]


def test_paths_lists_nulls_and_features_are_members_too(run):
    lone = """// feature: lone
MATCH (pond:Patch:Water) OPTIONAL MATCH (pond)-[t:TOUCHES]-(soil:Patch:Bare)
RETURN pond, soil, t, [[pond], []] AS again"""
    project = run(**PATTERNS, lone=lone)
    assert members(project, "track") == [dict.fromkeys(["R4", "R5", "R6"], "way")]
    assert members(project, "lone") == [{"P1": "pond", "R1": "pond"}]
    kinds = column(project, "kind", "Feature")
    parts = [f"F{kinds.index(kind) + 1}" for kind in ("buffer", "track")]
    parts += ["P1", "R1", "R2", "R3", "R4", "R5"]
    assert members(project, "estate") == [dict.fromkeys(parts, "parts") | {"R6": "sand"}]


def test_a_road_brings_the_regions_that_it_crosses(demo_project, tmp_path):
    rule = """// feature: route
MATCH (road:Road) WITH road ORDER BY road.length_m DESC LIMIT 1
MATCH (road)-[:ENDS_AT]->(end:Junction) RETURN road, end"""
    with obia.open(shutil.copytree(demo_project, tmp_path / "out")) as project:
        project.rules(write_rules(tmp_path / "pack", route=rule))
        for settings in ({}, {"road_max_gap_m": 20}):
            project.rules(parameters=settings)
            (found,) = members(project, "route")
            crossed = "MATCH (:Route)<-[:PART_OF]-(:Road)-[:CROSSES]->(r) RETURN 'R' + r.id AS r"
            crossed = set(project.query(crossed).r)
            own = {name for name, role in found.items() if role == "road"}
            assert crossed <= own and len(own - crossed) <= 1
            assert sum(name[0] == "J" for name in found) == 2


def test_features_are_measured_as_patches_are_and_touch(run):
    project = run(
        whole="// feature: whole\nMATCH (p:Patch) RETURN p",
        land=where("feature: land", "r.id > 1"),
        woods="// feature: woods\nMATCH (p:Patch:Trees) RETURN collect(p) AS trees",
    )
    pairs = project.query("MATCH (p:Patch)-[:PART_OF]->(f:Whole) RETURN p, f")
    for patch, feature in pairs.itertuples(index=False):
        shared = patch["properties"].keys() - {"id", "cover", "material", "members"}
        assert len(shared) > 25
        for name in shared:
            assert feature["properties"][name] == pytest.approx(patch["properties"][name]), name
    rows = project.query(
        "MATCH (a:Feature)-[t:TOUCHES]-(b:Feature) WHERE a.kind IN ['land', 'woods'] "
        "RETURN a.kind AS a, b.kind AS b, sum(t.border_m) AS m"
    )
    # Land meets only the water's feature. It holds all the others, so does not touch them.
    assert {(a, b): round(m / SIDE_M) for a, b, m in rows.itertuples(index=False)} == {
        ("land", "whole"): 1,
        ("woods", "whole"): 4,
    }
    woods = project.query(
        "MATCH (p:Patch)-[:PART_OF]->(f:Woods) RETURN f.length_m, sum(p.length_m)"
    )
    assert woods.iloc[0, 0] == pytest.approx(woods.iloc[0, 1])


def test_a_rule_about_features_sees_them_all_and_feeds_further_ones(run):
    project = run(
        a_large="// feature: large\nMATCH (f:Feature) WHERE f.stripes > 1.5 RETURN f",
        b_size="// value: stripes\nMATCH (f:Feature) RETURN f.id AS id, f.pixels / 72 AS value",
        c_woods="// feature: wood\nMATCH (p:Patch:Trees) RETURN p",
    )
    assert column(project, "kind", "Feature") == ["wood", "wood", "large"]
    assert column(project, "stripes", "Feature") == [2, 1, 2]


def test_a_measure_gives_way_to_a_users_property_of_its_name(run, tmp_path):
    wood = "// feature: wood\nMATCH (p:Patch:Trees) RETURN p"
    measured = column(run(wood=wood), "compactness", "Feature")
    own = "// value: compactness\nMATCH (f:Feature) RETURN f.id AS id, 7 AS value"
    assert column(run(own=own), "compactness", "Feature") == [7, 7]
    (tmp_path / "pack" / "own.cypher").unlink()
    assert column(run(), "compactness", "Feature") == measured


def test_a_features_property_is_not_the_regions_of_its_name(run):
    own = "// value: ndvi\nMATCH (f:Wood) RETURN f.id AS id, 7 AS value"
    project = run(own=own, wood="// feature: wood\nMATCH (p:Patch:Trees) RETURN p")
    assert column(project, "ndvi", "Feature") == [7, 7]
    assert column(project, "cover") == ["water", "trees", "trees", "bare", "trees", "bare"]
    with pytest.raises(obia.RuleError, match=r"own.cypher.*already has a property area_m2"):
        run(own=own.replace("ndvi", "area_m2"))


def test_a_null_is_no_group(run):
    rule = "// feature: a\nMATCH (r:Region) RETURN r, CASE WHEN r:Trees THEN 1 END AS `group`"
    assert regions(run(a=rule), "a") == [[2, 3, 5], [1], [4], [6]]


def test_nodes_beside_an_id_are_no_members_and_that_is_said(run):
    rule = "// feature: a\nMATCH (r:Region)-[:PART_OF]->(p:Patch {id: 2}) RETURN r.id AS id, p"
    with pytest.warns(obia.ObiaWarning, match="the nodes in p are no members"):
        assert members(run(a=rule), "a") == [{"R2": None, "R3": None}]


def test_explain_reaches_into_subqueries_optional_parts_and_paths(run):
    project = run(nested=PATTERNS["nested"])
    checks = {c.condition: c for c in first(project, "nested").decisions[0].checks}
    assert checks["wood.nir > 0.45"][1:4] == (True, pytest.approx(0.6, abs=0.001), 0.45)
    assert checks["soil.red < 0.3"][1:4] == (True, pytest.approx(0.2, abs=0.001), 0.3)
    assert checks["none.nir > 2"].note == "optional, and nothing met it"
    assert checks["b.nir > 0.2"].note == "along the path"
    called = """// class: lush
MATCH (r:Region) CALL (r) { MATCH (r)-[t:TOUCHES]-(:Region) WITH sum(t.border_m) AS m WHERE m > 200
RETURN m } RETURN r.id AS id"""
    (check,) = run(called=called).explain(2).decisions[-1].checks
    assert check[:4] == ("m > 200", True, pytest.approx(2 * SIDE_M, rel=0.01), 200)


def test_a_rival_shortens_a_list_but_voids_a_match_that_loses_a_node(run):
    pairs = "MATCH (wood:Patch:Trees)--(soil:Patch:Bare) RETURN wood, "
    strong = where("feature: sand; rivals: use", "r.id = 6 AND " + " AND ".join(["true"] * 9))
    project = run(a=strong, b=f"// feature: pair\n// rivals: use\n// each: match\n{pairs}soil")
    assert regions(project, "pair") == [[2, 3, 4], [4, 5]]
    project = run(b=f"// feature: pair\n// rivals: use\n// each: match\n{pairs}[soil] AS soils")
    assert regions(project, "pair") == [[2, 3, 4], [4, 5], [5]]


@pytest.mark.parametrize(
    "query",
    [
        "MATCH (w:Patch:Water)--(g:Patch) UNWIND [w.id, g.id] AS m RETURN m AS id",
        "MATCH (w:Patch:Water)-[:TOUCHES]-(g) UNWIND [w, g] AS n RETURN n.id AS id",
        "MATCH (p:Patch) WHERE p.id < 3 WITH collect({n: p.id}) AS all UNWIND all AS one "
        "RETURN one.n AS id",
        "MATCH p = (:Patch:Water)-[:TOUCHES*1]-() UNWIND [n IN nodes(p) | n.id] AS id RETURN id",
        "CALL { MATCH (p:Patch:Water) RETURN p.id AS x UNION MATCH (p:Patch {id: 2}) "
        "RETURN p.id AS x } RETURN toInteger(x) AS id",
        "MATCH (r:Region)-[:PART_OF]->(p) WHERE r.id < 3 AND p:Patch WITH r.id AS id, p "
        "RETURN p.id AS id",
        "MATCH (:Patch:Water)-[t:TOUCHES]-() UNWIND [startNode(t).id, endNode(t).id] "
        "AS id RETURN id",
        "// on: Patch\nMATCH (n) WHERE n.id < 3 OR n.id = 6 RETURN n.id AS id",
        "// on: Patch\nUNWIND [1, 2] AS id RETURN id",
    ],
)
def test_an_id_keeps_its_label(run, query):
    project = run(shore=f"// feature: shore\n{query}")
    assert members(project, "shore") == [dict.fromkeys(["P1", "P2", "R1", "R2", "R3"])]


@pytest.mark.parametrize(
    "query",
    [
        "UNWIND [2, 3] AS id RETURN id",
        "MATCH (r)-[:IS_A]->(:Class {name: 'trees'}) WHERE r.id < 5 RETURN r.id AS id",
        "MATCH (r {scene: $scene}) WHERE r.glcm_energy IS NULL OR true WITH r "
        "WHERE r.cover_score > 0 AND r.id IN [2, 3] RETURN r.id AS id",
        "// each: is a leaf\nMATCH (:Region {id: 1})-[:TOUCHES*1..2]-(n) RETURN n.id AS id",
    ],
)
def test_what_gave_regions_before_still_does(run, query):
    assert members(run(a=f"// feature: a\n{query}"), "a") == [{"R2": None, "R3": None}]


def test_explain_shows_roles_members_edges_and_values(run):
    why = first(run(buffer=PATTERNS["buffer"]), "buffer")
    assert [(m["role"], m["label"], m["id"]) for m in why.members] == [
        ("soil", "Patch", 3),
        ("wood", "Patch", 2),
        ("water", "Patch", 1),
    ]
    ends = [{edge["source"]["role"], edge["target"]["role"]} for edge in why.edges]
    assert ends == [{"water", "wood"}, {"wood", "soil"}]
    *covers, border, either = why.decisions[0].checks
    assert [(c.condition, c.value) for c in covers][1] == ("wood.cover = 'trees'", "trees")
    assert (border.value, border.threshold) == (pytest.approx(SIDE_M, rel=0.01), 100)
    assert [(part.condition, part.held) for part in either.parts] == [
        ("wood.nir > 0.9", False),
        ("0.1 < wood.ndvi", True),
        ("wood.ndvi < 0.95", True),
    ]
    assert either.parts[0].value == pytest.approx(0.5, abs=0.001)
    assert "soil TOUCHES wood (1), 120 m in all" in str(why)
    assert why.to_dict()["decisions"][0]["checks"][-1]["parts"][0]["held"] is False


def test_explain_gives_aggregates_of_the_whole_and_the_range_of_what_counted(run):
    woods = """// feature: woods
MATCH (r:Region) WHERE r.nir > 0.3 AND r.cover = 'trees'
WITH collect(r.id) AS ids, sum(r.pixels) AS pixels WHERE pixels > 100
UNWIND ids AS id RETURN id, 1 AS `group`"""
    project = run(glade=PATTERNS["glade"], woods=woods)
    why = first(project, "glade")
    *_, wooded, shown = why.decisions[0].checks
    assert (wooded.value, wooded.note) == (pytest.approx(2 * SIDE_M, rel=0.01), "")
    assert (shown.condition, shown.value) == ("wooded_m", wooded.value)
    assert [(node["role"], node["id"]) for node in why.context] == [("woods", 2), ("woods", 4)]
    nir, _, pixels = first(project, "woods").decisions[0].checks
    assert nir.span == pytest.approx((0.4, 0.6), abs=0.001)
    assert (pixels.value, pixels.threshold) == (216, 100)


def test_explain_gives_a_class_rule_what_it_saw_before_it_overrode_it(run):
    felled = """// class: trees
MATCH (r:Region {cover: 'bare'})-[t:TOUCHES]-(:Region {cover: 'trees'})
WITH r.id AS own, sum(t.border_m) AS wooded_m WHERE wooded_m > 100
WITH collect({id: own}) AS all, sum(wooded_m) AS all_m WHERE all_m > 300
UNWIND all AS one RETURN one.id AS id"""
    project = run(regrown=felled)
    for region, sides in (4, 2), (6, 1):
        checks = project.explain(region).decisions[0].checks
        assert [check.note for check in checks] == [""] * 4
        metres = pytest.approx([sides * SIDE_M, 3 * SIDE_M], rel=0.01)
        assert [check.value for check in checks[2:]] == metres


def test_features_that_overlap_without_bound_are_refused(run, monkeypatch):
    monkeypatch.setattr("obia.rules.features.finding._MOST_EDGES", 10)
    with pytest.raises(obia.RuleError, match="overlap so much"):
        run(a="// feature: a\n// each: match\nMATCH (a:Region), (b:Region) RETURN a, b")
