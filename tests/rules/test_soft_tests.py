"""The method odds, worked by hand on six stripes."""

from math import exp, tanh

import pytest
from stripes import SPECTRA, column, where, write_rules

import obia

NIR = [nir for _, _, nir in SPECTRA]
TABLE = where(
    "value: leaf_evidence; method: odds $leaf_prior; param leaf_prior = -0.5; "
    "test bright: nir > 0.3 reflectance, spread 0.1, weight 2  leaves scatter the near infrared; "
    "test dark: red < 0.1, spread 0.05, weight 1  and absorb red; "
    "test moist: swir1 < 0.2, spread 0.1, weight 5  and the short-wave infrared; "
    "test first: first, weight -3  it is the first stripe",
    extra=", r.nir AS nir, r.red AS red, r.swir1 AS swir1, r.id = 1 AS first",
)
LEAF = where(
    "class: leaf; scheme: ground; method: odds; test own: sum, weight 0.5  its own tests",
    extra=", r.leaf_evidence AS sum",
)
ROCK = where(
    "class: rock; scheme: ground; method: odds; test red: red > 0.1, spread 0.1, weight 1  red",
    extra=", r.red AS red",
)
pytestmark = pytest.mark.filterwarnings("ignore:.*lost some tests")


def by_hand(limit=0.3):
    return [
        -0.5 + 2 * tanh((nir - limit) / 0.1) + tanh((0.1 - red) / 0.05) - 3 * (at == 0)
        for at, (_, red, nir) in enumerate(SPECTRA)
    ]


def test_a_value_is_the_sum_of_its_tests_and_each_number_can_be_set(stripes, tmp_path):
    stripes.rules(write_rules(tmp_path / "rules", table=TABLE))
    assert column(stripes, "leaf_evidence") == pytest.approx(by_hand())
    assert stripes.list_rules().dropped_tests.tolist() == [["moist"]]
    stripes.rules(parameters={"leaf_bright_limit": 0.5})
    assert column(stripes, "leaf_evidence") == pytest.approx(by_hand(0.5))
    zero = {"leaf_dark_weight": 0, "leaf_first_weight": 0, "leaf_prior": 0}
    stripes.rules(parameters={"leaf_bright_spread": 1, **zero})
    assert column(stripes, "leaf_evidence") == pytest.approx([2 * tanh(n - 0.5) for n in NIR])
    with pytest.raises(obia.RuleError, match="leaf_dark_spread should be above 0"):
        stripes.rules(parameters={"leaf_dark_spread": 0})


def test_a_lone_class_must_beat_even_odds_and_rivals_share_the_score(stripes, tmp_path):
    stripes.rules(write_rules(tmp_path / "rules", table=TABLE, leaf=LEAF))
    assert column(stripes, "ground") == ["leaf" if x > 0 else "unknown" for x in by_hand()]
    assert column(stripes, "ground_score")[1] == pytest.approx(100 / (1 + exp(-by_hand()[1] / 2)))

    stripes.rules(write_rules(tmp_path / "rules", rock=ROCK))
    leads = [x / 2 - tanh((s[1] - 0.1) / 0.1) for x, s in zip(by_hand(), SPECTRA, strict=True)]
    assert column(stripes, "ground") == ["leaf" if lead > 0 else "rock" for lead in leads]
    expected = [100 / (1 + exp(-abs(lead))) for lead in leads]
    assert column(stripes, "ground_score") == pytest.approx(expected)

    for region, lead in enumerate(leads, 1):
        (decision,) = (d for d in stripes.explain(region).decisions if d.subject == "ground")
        assert decision.lead == pytest.approx(abs(lead))
        before = {k: v for own in stripes.list_rules().parameters for k, v in own.items()}
        for change in decision.changes:
            name, value = change.split("=")
            stripes.rules(parameters={name: value})
            assert column(stripes, "ground")[region - 1] == decision.runner_up
            stripes.rules(parameters={name: before[name]})
        assert decision.changes
    text = str(stripes.explain(2))
    assert "+0.76  leaf: leaves scatter the near infrared? yes" in text
    assert "nir is 0.4, above 0.3 reflectance (leaf_bright_limit)" in text


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("value: v; test a: nir > 1, spread 1, weight 1", "needs the line .// method: odds"),
        ("class: c; test a: nir > 1, spread 1, weight 1", "needs the line .// method: odds"),
        ("class: c; method: odds; test a: nir > 1, weight 1", "line 3: .* write a test as"),
        ("class: c; method: odds; test a: red, weight 1", "the test a needs a column"),
        ("class: c; method: odds; test a nir > 1, spread 1, weight 1  why", "line 3: .* write a"),
        ("class: c; method: odds; tset a: nir, weight 1", "line 3: .* write a test as"),
        ("class: c; method: odds", "needs at least one line"),
        ("class: c; method: odds; test a: nir, weight 1; test a: nir, weight 2", "already defined"),
        ("class: c; method: odds; test a: nir > 1, spread -1, weight 1", "should be above 0"),
        ("value: v, w; method: odds; test a: nir, weight 1", "takes one name"),
    ],
)
def test_a_wrong_header_gets_one_clear_error(header, message, tmp_path):
    with pytest.raises(obia.RuleError, match=message):
        obia.check_rules(write_rules(tmp_path / "rules", bad=where(header, extra=", r.nir AS nir")))
