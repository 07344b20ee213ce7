"""What can be known to be wrong with rules before any of them runs."""

from collections.abc import Collection, Sequence

from obia.rules.language.rule import ANY_CLASS, Rule
from obia.rules.language.soft_tests import FORM, ODDS
from obia.rules.methods import estimates, evidence, extents, fields

BUILT_IN_PARAMETERS = ("scene", "pixel_m")

_METHODS: dict[str, Collection[str]] = {
    "estimate": estimates.METHODS,
    "value": [*fields.METHODS, *extents.METHODS, ODDS],
    "class": [*evidence.METHODS, ODDS],
    "feature": ["connected"],
}


def check_rules(rules: Sequence[Rule], *, among: Sequence[Rule]) -> None:
    """Raise for the first fault in ``rules``, which will run as part of ``among``."""
    for rule in rules:
        _check_header(rule)
        for name in sorted(rule.query.parameters | rule.header_parameters):
            known = name in rule.parameters or name in BUILT_IN_PARAMETERS
            if not known and not any(other.estimates(name) for other in among):
                raise rule.error(
                    f'${name} has no value. Add "// param {name} = VALUE" to the header.',
                    rule.query.line_of_parameter(name),
                )


def check_odds(rule: Rule) -> None:
    """Also once settings have changed its numbers."""
    if not rule.soft_tests:
        raise rule.error(f'the method {ODDS} needs at least one line "{FORM}".', 1)
    if rule.targets[1:] or rule.target == ANY_CLASS or rule.method[2:]:
        raise rule.error(f"the method {ODDS} takes one name on the first line, and one prior.", 1)
    for test in rule.soft_tests:
        if test.side and test.number("spread", rule.parameters) <= 0:
            raise rule.error(f"{test.parameter('spread')} should be above 0.", 1)


def _check_header(rule: Rule) -> None:
    if rule.query.tree.mode:
        raise rule.error(f"{rule.query.tree.mode} gives a plan, not matches: take it out.")
    if rule.kind != "estimate" and not rule.on and len(labels := rule.query.subject_labels) > 1:
        raise rule.error(
            f"its id may be that of a {' or a '.join(labels)}. Give {rule.query.subject} one of "
            "those labels."
        )
    if rule.method and rule.method[0] not in _METHODS[rule.kind]:
        known = ", ".join(_METHODS[rule.kind])
        raise rule.error(f'"{rule.method[0]}" is not a method of {rule.kind} rules: use {known}.')
    if len(rule.default) not in (0, 1, len(rule.targets)):
        raise rule.error("give one default, or one for each name on the first line.")
    if rule.label != "Region" and rule.scheme in ("cover", "material"):
        raise rule.error(f"{rule.scheme} is decided for regions: return the id of a Region.")
    if rule.weighs_odds:
        check_odds(rule)
    elif rule.kind in ("value", "feature") and rule.method and rule.label != "Region":
        raise rule.error(f'the method "{rule.method[0]}" works on regions only.')
    if rule.kind == "feature" and rule.label not in ("Region", "Patch"):
        raise rule.error("a feature is made of regions or patches: return the id of one of those.")
