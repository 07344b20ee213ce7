"""The reasons that a page holds for every region, beside those that explain works out for one."""

from functools import partial

import numpy as np
import pytest

import obia
from obia.api.handle import Handle
from obia.rules.explaining.explainer import Explainer
from obia.rules.explaining.reasons import reasons_for


def flat(checks):
    for check in checks:
        yield check
        yield from flat(check.parts)


@pytest.mark.parametrize(
    ("name", "scheme"), [("demo", "cover"), ("changed", "change_kind"), ("changed", "cover")]
)
def test_they_are_the_same_for_each_rule(request, name, scheme):
    folder = request.getfixturevalue(f"{name}_project")
    project, handle = obia.open(folder), Handle(folder)
    each = f"MATCH (r:Region) RETURN r.{scheme}_rule, r.{scheme}_runner_up, min(r.id) AS id"
    ids = project.query(each).sort_values("id").groupby(f"r.{scheme}_rule").head(2).id.to_numpy()
    with handle.reading() as snapshot, handle.engine(snapshot) as engine:
        explainer = Explainer(snapshot, partial(engine.query))
        reasons = reasons_for(explainer, snapshot.graph, scheme, ids)
    assert len(ids) > 5
    for region, lead in zip(ids.tolist(), reasons.lead, strict=True):
        [why] = [one for one in project.explain(region).decisions if one.subject == scheme]
        own = [
            (one, np.searchsorted(one.ids, region)) for one in reasons.checks if region in one.ids
        ]
        soft = {
            one.check.setting: (one.part[at], one.value[at])
            for one, at in own
            if one.check.of_class
        }
        tests = [test for test in why.evidence if test.name != "prior"]
        due = [t for t in tests if t.part > 0][:5] + [t for t in tests if t.part < 0][:2]
        assert sorted(part for part, _ in soft.values()) == pytest.approx(
            sorted(t.part for t in due)
        )
        for test in (test for test in due if test.threshold is not None):
            assert soft[test.setting] == pytest.approx((test.part, test.value))
        assert np.isnan(lead) if why.lead is None else lead == pytest.approx(why.lead)

        plain = {
            one.check.condition: (one.held[at], one.value[at], one.threshold[at])
            for one, at in reversed(own)
            if not one.check.of_class
        }
        # With several neighbours to match, either may show the values of another.
        if "TOUCHES" not in explainer.ran[why.rule].query.labels:
            for check in (
                one for one in flat(why.checks) if one.part is None and not one.is_column
            ):
                held, *numbers = plain[check.condition]
                assert np.isnan(held) if check.held is None else held == check.held, check
                if isinstance(check.value, float) and isinstance(check.threshold, float):
                    assert numbers == pytest.approx([check.value, check.threshold]), check
        assert own
