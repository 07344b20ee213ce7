"""What can be known to be wrong with rules before any of them runs."""

import warnings
from collections.abc import Collection, Sequence

from graphstore.catalogue import advice
from graphstore.errors import CypherError, UnknownNameError
from graphstore.graph import Graph
from obia.errors import ObiaWarning
from obia.model.nodes import AREAS, is_on_the_ground
from obia.model.places import IN_SCENE, places_of
from obia.model.provenance import NOTHING, labels_of
from obia.model.style import feature_label
from obia.rules.language.rule import ANY_CLASS, Rule
from obia.rules.language.soft_tests import FORM, ODDS
from obia.rules.language.subjects import is_plain, other_labels, sources_in
from obia.rules.methods import alteration, directions, estimates, evidence, extents, fields

BUILT_IN_PARAMETERS = ("scene", "pixel_m")

_METHODS: dict[str, Collection[str]] = {
    "estimate": estimates.METHODS,
    "value": [*fields.METHODS, *extents.METHODS, *directions.METHODS, *alteration.METHODS, ODDS],
    "class": [*evidence.METHODS, ODDS],
    "feature": ["connected"],
}


def check_rules(rules: Sequence[Rule], *, among: Sequence[Rule]) -> None:
    """Raise for the first fault in ``rules``, which will run as part of ``among``."""
    for rule in rules:
        _check_header(rule)
        if rule.returns_ids:
            _check_label(rule)
        if rule.kind == "feature":
            _check_feature(rule)
            _check_sources(rule, among)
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
    if rule.targets[1:] or rule.target == ANY_CLASS or rule.method[2:] or "*" in rule.method[-1]:
        raise rule.error(f"the method {ODDS} takes one name on the first line, and one prior.", 1)
    for test in rule.soft_tests:
        if test.side and test.number("spread", rule.parameters) <= 0:
            raise rule.error(f"{test.parameter('spread')} should be above 0.", 1)


def _check_header(rule: Rule) -> None:
    if rule.query.tree.mode:
        raise rule.error(f"{rule.query.tree.mode} gives a plan, not matches: take it out.")
    if rule.method and rule.method[0] not in _METHODS[rule.kind]:
        known = ", ".join(_METHODS[rule.kind])
        raise rule.error(f'"{rule.method[0]}" is not a method of {rule.kind} rules: use {known}.')
    if len(rule.default) not in (0, 1, len(rule.targets)):
        raise rule.error("give one default, or one for each name on the first line.")
    if rule.label != "Region" and rule.scheme in ("cover", "material"):
        raise rule.error(f"{rule.scheme} is decided for regions: return the id of a Region.")
    if rule.weighs_odds:
        check_odds(rule)
    elif rule.kind == "value" and rule.method and rule.label != "Region":
        raise rule.error(f'the method "{rule.method[0]}" works on regions only.')


def check_ids(rule: Rule) -> None:
    """Refuse ids that are surely not all of the rule's label, also in a rule that was stored."""
    line = rule.query.final_return.line
    for column in ("id", "link")[: 1 + (rule.kind == "feature")]:
        if others := other_labels(rule.query, rule.label, column):
            cure = "Return the nodes themselves" if rule.kind == "feature" else "Keep to one label"
            if rule.on and column == "id":
                cure = f'Correct the line "// on: {rule.on}", or take it out'
            raise rule.error(
                f"its {column} may be that of a {' or a '.join(others)}, which would be taken "
                f"for that of a {rule.label}. {cure}.",
                line,
            )


def check_names(rule: Rule, graph: Graph, error: CypherError) -> None:
    """Say better why an engine, which holds only what rules have read, did not know a name."""
    unknown = error.name if isinstance(error, UnknownNameError) else ""
    places = {one.name for names in places_of(graph).values() for one in names}
    if unknown in places & rule.query.properties or unknown == IN_SCENE.type:
        raise rule.error(
            f"{unknown} is there for queries only, once the rules have run. "
            "A rule can read lon, lat and point.",
            error.line,
        )
    types = {key.type for key in graph.edge_keys}
    if unknown in rule.query.types - types:
        message = f"The graph has no relationship type {unknown}. {advice(unknown, types)}"
        raise rule.error(message, error.line)


def _check_label(rule: Rule) -> None:
    labels, line = rule.possible_labels, rule.query.final_return.line
    if "id" not in rule.query.provenance.columns:
        wanted = "nodes, or " * (rule.kind == "feature")
        returned = ", ".join(rule.query.provenance.columns)
        message = f'the rule must return {wanted}a column "id" (... AS id), not only {returned}.'
        raise rule.error(message, line)
    if labels[1:] and not rule.query.ids_in("id"):
        raise rule.error(
            "the query does not show whose id it returns. Return a node's own, as in n.id AS id, "
            f'or say which label it has in the header, as "// on: {labels[-1]}".',
            line,
        )
    if labels[1:]:
        shared = [label for label in labels if not other_labels(rule.query, label, "id")]
        if shared:
            raise rule.error(
                f"its id may be that of a {' or a '.join(labels)}. Give the node one of those "
                f'labels, or say which in the header, as "// on: {shared[0]}".',
                line,
            )
    check_ids(rule)


def _check_feature(rule: Rule) -> None:
    columns, line = rule.query.provenance.columns, rule.query.final_return.line
    if (label := feature_label(rule.target)) in rule.layers and not rule.packs:
        raise rule.error(f"{label} is the label of a layer. Give the feature another name.", 1)
    if rule.each and (rule.method or {"group", "link"} & columns.keys() - {*rule.roles}):
        raise rule.error(
            '"each: match" keeps matches apart, and a method, group or link joins them.'
        )
    if "group" in rule.roles:
        raise rule.error("group should be a number or a text, such as the node's id.", line)
    if not rule.roles and (nodes := [name for name, held in columns.items() if held.has_nodes]):
        message = (
            f"{rule.file} returns a column id, so the nodes in {' and '.join(nodes)} are no "
            "members. To make them members, with those roles, leave id out."
        )
        warnings.warn(message, ObiaWarning, stacklevel=2)
    if not rule.roles and rule.label not in (*AREAS, *rule.layers):
        raise rule.error(
            f"the ids of {rule.label} nodes make no feature. Return the nodes themselves.", line
        )
    for role in rule.roles:
        ends = (rule.query.provenance.after[part.clauses[-1]] for part in rule.query.tree.branches)
        if not all(is_plain(scope.get(role, NOTHING)) for scope in ends):
            message = f"{role} should be a node, a path, or a list of one of those."
            raise rule.error(f"{message} Give each its own column.", line)
        labels = labels_of(sources_in(columns[role]))
        if not any(map(is_on_the_ground, labels)):
            raise rule.error(f"{role} is a {labels[0]}, which is nowhere on the ground.", line)


def _check_sources(rule: Rule, among: Sequence[Rule]) -> None:
    """A feature cannot be built from those that are only found with it, or after it."""
    makers = [other for other in among if other.kind == "feature"]

    def sources(one: Rule) -> list[Rule]:
        kinds = [other.target for other in makers]
        return [o for o in makers if one.names_kind(o.target) and kinds.count(o.target) == 1]

    seen, queue = set[Rule](), sources(rule)
    while queue:
        source = queue.pop()
        if source is rule or (rule.rivals and source.rivals == rule.rivals):
            why = "itself" if source is rule else f"its rival {source.target}"
            raise rule.error(f"it is built from {why}, which is not yet found when it runs.")
        if source not in seen:
            seen.add(source)
            queue += sources(source)
