"""What can be known to be wrong with rules before any of them runs."""

from collections.abc import Collection, Sequence

from obia.rules.language.rule import Rule
from obia.rules.methods import estimates, evidence, extents, fields

BUILT_IN_PARAMETERS = ("scene", "pixel_m")

_METHODS: dict[str, Collection[str]] = {
    "estimate": estimates.METHODS,
    "value": fields.METHODS | extents.METHODS,
    "class": evidence.METHODS,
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
    if rule.kind in ("value", "feature") and rule.method and rule.label != "Region":
        raise rule.error(f'the method "{rule.method[0]}" works on regions only.')
    if rule.kind == "feature" and rule.label not in ("Region", "Patch"):
        raise rule.error("a feature is made of regions or patches: return the id of one of those.")
