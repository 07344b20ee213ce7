"""``rules --check`` refuses what running would, in the same words."""

import pytest
from stripes import contents, where, write_rules

import obia

REGIONS = "MATCH (r:Region)-[:PART_OF]->(p:Patch)"
FAULTS = {
    f"// feature: a\n{REGIONS} UNWIND [r.id, p.id] AS m RETURN m AS id": "Return the nodes",
    f"// feature: a\n{REGIONS} RETURN r.id AS id, p.id AS link": "its link may be that of a Patch",
    f"// cue: a\n// on: Region\n{REGIONS} RETURN p.id AS id": "would be taken for that of a Region",
    "// feature: a\nMATCH (r:Region)-[:PART_OF]->(p) RETURN p.id AS id": '"// on: Patch"',
    "// feature: a\nMATCH (p:Patch) RETURN p.members AS id": '"// on: ',
    "// feature: a\nMATCH (r:Region) RETURN r.nir AS nir": 'must return nodes, or a column "id"',
    "// feature: a\nMATCH (r:Region) RETURN {own: r} AS both": "both should be a node, a path",
    "// feature: a\nMATCH (r:Region)-[:IS_A]->(c) RETURN r, c": "c is a Class",
    f"// feature: a\n{REGIONS} RETURN r, p AS `group`": "group should be a number",
    "// feature: a\nMATCH (n) RETURN n": "n holds a (Scene|Class)",
    "// feature: a\nMATCH (r:Road) RETURN r.id AS id": "Return the nodes themselves",
    "// feature: a\n// each: matches\nMATCH (r:Region) RETURN r": 'write "// each: match"',
    "// feature: a\n// each: match\n// method: connected\nMATCH (r:Region) RETURN r": "apart",
    "// feature: a\nMATCH (f:Feature {kind: 'a'}) RETURN f": "built from itself",
    where("feature: a; min_area_m2: large"): "large should be a number",
    where("feature: a; method: connected -5"): "give a distance",
    where("value: a"): 'must return a column "value"',
    where("value: a; method: nearby", extra=", 1 AS value"): 'the method "nearby" failed',
    where("value: a", extra=", r.cover AS value"): "should hold numbers",
    where("class: a; method: odds; test t: c > 1, spread 1, weight 1", extra=", r.cover AS c"): (
        "should hold numbers"
    ),
    where("class: *; scheme: cover", extra=", 'moor' AS name"): "not a cover class",
    where("class: a; scheme: s; parent: b < a"): "in a circle",
    where("cue: ndvi"): "already has a property ndvi",
    where("cue: a", "1 / (r.id - r.id) > 0"): "by zero",
    "// estimate: a\nMATCH (r:Region) RETURN r.nir AS value": "several rows",
    "// value: a\nMATCH (r:Region)-[:TOUCHES]-(n) RETURN r.id AS id, n.nir AS value": "several v",
}


@pytest.mark.parametrize(("text", "message"), FAULTS.items(), ids=range(len(FAULTS)))
def test_a_check_and_a_run_give_the_same_error(stripes, tmp_path, text, message):
    pack = write_rules(tmp_path / "pack", bad=text)
    before, errors = contents(stripes.path), []
    for call in (stripes.check_rules, stripes.rules):
        with pytest.raises(obia.RuleError, match=f"bad.cypher, line .*{message}") as error:
            call(pack)
        errors.append(str(error.value))
    assert errors[0] == errors[1]
    assert contents(stripes.path) == before


@pytest.mark.parametrize("needs", ["slope_deg", "rededge1"])
def test_with_no_project_a_check_runs_rules_that_the_shipped_scene_would_skip(tmp_path, needs):
    rule = where("value: a", f"r.{needs} > 0", ", r.cover AS value")
    with pytest.raises(obia.RuleError, match="should hold numbers"):
        obia.check_rules(write_rules(tmp_path / "pack", bad=rule))


@pytest.mark.filterwarnings("error::obia.ObiaWarning")
def test_ids_that_are_meant_for_another_scene_pass(tmp_path):
    listed = "// class: water\nUNWIND [1, 9999999] AS id RETURN id"
    harbour = "// feature: harbour\nMATCH (t:Settlement)-[:TOUCHES]-(s:Sea) RETURN t, s"
    assert obia.check_rules(write_rules(tmp_path / "pack", listed=listed, harbour=harbour)) == 2
