"""The shipped cues, Baraldi's classes and Zhang's categories, against plain recomputation."""

import shutil

import numpy as np
import pytest
from skimage.filters import threshold_otsu
from stripes import column

import obia
from graphstore.cypher import tree
from obia.model.packs import PACKS
from obia.rules.checks import check_rules
from obia.rules.language.packs import overlay, shipped_rules
from obia.rules.methods.evidence import evidence_score
from obia.rules.ruleset import RuleSet
from obia.training.fitting.tables import cover_tables


@pytest.fixture(scope="module")
def project(demo_project):
    with obia.open(demo_project) as project:
        yield project


@pytest.fixture(scope="module")
def regions(project):
    with project._handle.reading() as snapshot:
        return snapshot.graph.table("Region").to_pandas()


@pytest.mark.parametrize("pack", PACKS)
@pytest.mark.filterwarnings("error")
def test_every_shipped_rule_passes_its_checks_and_says_why(pack):
    rules = shipped_rules(pack, change=True)
    check_rules(rules, among=rules)
    assert [rule.name for rule in rules if len(rule.purpose) < 15] == []


@pytest.mark.parametrize("pack", PACKS)
def test_no_rule_has_a_bare_constant_and_no_parameter_two_values(pack):
    values = {}
    for rule in shipped_rules(pack, change=True):
        literals = (node.value for node in tree.walk(rule.query.tree) if type(node) is tree.Literal)
        # What is left is arithmetic: nothing, the whole, a half or a square, a percentage.
        assert {abs(v) for v in literals if type(v) in (int, float)} <= {0, 1, 2, 100}, rule.name
        for name, value in rule.parameters.items():
            assert values.setdefault(name, value) == value, name


@pytest.mark.parametrize("pack", PACKS)
def test_each_table_is_short_and_each_test_has_a_reason_and_a_weight(pack):
    tables = cover_tables(shipped_rules(pack))
    assert len(tables) == 5
    for table in tables:
        assert 8 <= len(table.soft_tests) <= 24
        assert all(t.reason and t.number("weight", table.parameters) for t in table.soft_tests)


def test_the_cues_decide_the_cover_and_zhangs_categories_lie_within_it(
    demo_project, regions, tmp_path
):
    within = {
        "water": {"clear_water", "turbid_water"},
        "trees": {"forest"},
        "low_vegetation": {"grass", "cropland"},
        "bare": {"soil"},
        "built_up": {"new_buildings", "old_buildings"},
    }
    for cover, own in regions.groupby("cover").evidence:
        assert set(own) <= within[cover]
    with obia.open(shutil.copytree(demo_project, tmp_path / "out")) as project:
        project.rules(parameters={"vegetation_ratio": 100})
        assert (column(project, "cover") != regions.cover).mean() > 0.01


def test_a_setting_of_an_earlier_release_is_warned_of_and_not_refused(stripes):
    with pytest.warns(obia.ObiaWarning, match="paving_weight has no effect.*built_up_prior"):
        stripes.rules(parameters={"paving_weight": 2})
    assert stripes.manifest["settings"] == {}


def test_a_setting_follows_its_parameter_to_another_rule():
    rules = RuleSet.gather(shipped_rules(), [], {"settlement.settlement_gap_m": 20}, {}).rules
    assert [r.parameters["settlement_gap_m"] for r in rules if r.stem == "town_block"] == [20]


def test_a_copy_of_the_pack_replaces_it_rule_for_rule(tmp_path):
    rules = shipped_rules()
    obia.copy_rules(tmp_path)
    laid = overlay(rules, tmp_path)
    assert [(rule.name, rule.text) for rule in laid] == [(rule.name, rule.text) for rule in rules]
    assert all(rule.file.startswith(str(tmp_path)) for rule in laid)


def test_the_dark_limit_is_otsus_threshold_below_the_mean(project, regions):
    dim = regions.brightness[regions.brightness <= regions.brightness.mean()].to_numpy()
    bin_width = np.ptp(dim) / 256
    expected = pytest.approx(threshold_otsu(dim), abs=bin_width)
    assert project.manifest["estimates"]["dark_limit"] == expected


def test_baraldis_cues_occur_and_exclude_each_other(regions):
    pairs = [("is_dark", "is_water"), ("is_water", "is_vegetation"), ("is_thin", "is_very_thin")]
    for a, b in pairs:
        assert regions[a].any()
        assert regions[b].any()
        assert not (regions[a] & regions[b]).any()


def test_baraldis_eight_classes_follow_from_the_cues(regions):
    r, thin = regions, regions.is_thin | regions.is_very_thin
    table = {
        "vegetation": r.is_vegetation,
        "dark_line": r.is_dark & thin,
        "dark_area": r.is_dark,
        "water_line": r.is_water & thin,
        "water_area": r.is_water,
        "bright_line": thin,
        "bright_large": r.is_large,
    }
    expected = np.select(list(table.values()), list(table), "bright_small")
    assert list(r.baraldi) == list(expected)


def test_a_material_is_a_kind_of_its_regions_cover(project, regions):
    kinds = project.query(
        "MATCH (m:Class {scheme: 'material'})-[:KIND_OF]->(c:Class {scheme: 'cover'}) "
        "RETURN m.name AS material, c.name AS cover"
    )
    assert len(kinds) == 10
    parent = dict(zip(kinds.material, kinds.cover, strict=True))
    assert [parent.get(name, name) for name in regions.material] == list(regions.cover)


def test_evidence_scores_follow_equations_3_and_4():
    scores = evidence_score(np.array([80.0, 20, 30, 0, 50]), np.array([20.0, 80, 30, 0, 0]))
    assert list(scores) == [75, -75, 0, 0, 100]


def test_zhangs_categories_name_textbook_spectra(tmp_path):
    spectra = {
        "forest": (0.02, 0.04, 0.025, 0.30, 0.13, 0.05),
        "grass": (0.05, 0.09, 0.07, 0.34, 0.25, 0.13),
        "cropland": (0.03, 0.075, 0.035, 0.55, 0.22, 0.10),
        "soil": (0.09, 0.13, 0.18, 0.25, 0.34, 0.30),
        "clear_water": (0.04, 0.035, 0.02, 0.01, 0.004, 0.003),
        "turbid_water": (0.07, 0.11, 0.11, 0.06, 0.01, 0.006),
        "new_buildings": (0.24, 0.26, 0.27, 0.29, 0.31, 0.28),
        "old_buildings": (0.08, 0.09, 0.095, 0.11, 0.12, 0.11),
    }
    values = np.array(list(spectra.values())).T[:, None, :].repeat(24, axis=1).repeat(24, axis=2)
    values[:, :, -48:] *= np.random.default_rng(0).uniform(0.9, 1.1, (24, 48))
    bands = "blue,green,red,nir,swir1,swir2"
    with pytest.warns(obia.ObiaWarning, match="georef"):
        project = obia.map(values, tmp_path, bands=bands, gain=1, offset=0, scale=60)
    assert column(project, "evidence") == list(spectra)


def test_every_decision_can_be_explained(project, regions):
    schemes = ("cover", "material", "baraldi", "evidence")
    chosen = {i for s in schemes for i in regions.drop_duplicates(f"{s}_rule").id}
    for region in sorted(chosen):
        for decision in project.explain(region).decisions:
            assert decision.purpose
            unweighted = [
                check for check in decision.checks if not (check.weighted or check.is_column)
            ]
            assert all(check.held for check in unweighted), (region, decision)
