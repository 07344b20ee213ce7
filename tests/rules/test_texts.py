"""Rules that are given as text, and rules that are removed."""

import pytest
from stripes import COVER, column, contents, where

import obia
from obia.cli import main

LEAFY = where("cue: is_leafy; param least = 0.5; param most = 0.87", "$least < r.ndvi < $most")


def test_an_edit_keeps_the_settings_whose_own_values_it_leaves(stripes):
    stripes.rules(texts={"mine/leafy": LEAFY}, parameters={"least": 0.1, "most": 0.8})
    with pytest.warns(obia.ObiaWarning, match="settings"):
        stripes.rules(texts={"mine/leafy": LEAFY.replace("0.87", "1.0")})
    assert stripes.manifest["settings"] == {"least": "0.1"}
    assert column(stripes, "is_leafy") == [False, True, True, True, True, False]


def test_a_text_replaces_its_namesake_and_what_it_redefines(stripes):
    stripes.rules(texts=COVER | {"a": LEAFY, "b": where("cue: is_any")})
    stripes.rules(
        texts={"b": where("cue: is_leafy"), "more/trees": where("class: trees", "r.id = 6")}
    )
    assert sorted(stripes.list_rules().name) == ["b", "bare", "more/trees", "trees", "water"]
    assert "is_any" not in stripes.schema().property.tolist()


def test_a_rule_is_removed_and_set_aside(stripes, capsys):
    stripes.rules(texts={"mine/leafy": LEAFY})
    before = contents(stripes.path)
    assert main(["rules", str(stripes.path), "--remove", "is_leafy"]) == 1
    assert "Did you mean mine/leafy?" in capsys.readouterr().err
    assert contents(stripes.path) == before
    assert main(["rules", str(stripes.path), "--remove", "mine/leafy"]) == 0
    assert stripes.list_rules().empty
    assert (stripes.path / "set_aside/1/rules/mine/leafy.cypher").read_text() == LEAFY


def test_a_query_takes_its_own_param_lines(stripes):
    cypher = (
        "// Leafy.\n// param least = 0.87\nMATCH (r:Region) WHERE r.ndvi > $least RETURN r.id AS id"
    )
    assert stripes.query(cypher).id.tolist() == [3]
