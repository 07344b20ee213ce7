"""The earlier date of a change project, as rules see it: the same regions, under plain names.

Its measures, and what the rules made of them, are a second graph in the project's folder.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import msgspec

from graphstore.graph import Graph
from obia.errors import damaged
from obia.model.change import BEFORE, matched_properties
from obia.model.layers import HEIGHT
from obia.model.manifest import Manifest
from obia.model.measures import FINE, QUALITY
from obia.model.nodes import LATE, NODES, is_optional
from obia.project import Snapshot
from obia.project.snapshot import EARLIER, REGIONS
from obia.rules.language.rule import Rule
from obia.rules.running.order import Round, plan

_TABLES = tuple(f"{EARLIER}/{name}.parquet" for name in ("Region", "TOUCHES"))
# What rules decide of these, or what is measured of them, is of the later date.
_LATER_LABELS = {*LATE, "Class", "Zone", "Region"}


class Earlier(NamedTuple):
    """What rules ask of the earlier date, and the rounds that work it out."""

    #: Without ``before_``.
    names: list[str]
    rounds: list[Round]

    @property
    def rules(self) -> list[Rule]:
        return [rule for one in self.rounds for rule in one.rules]


def asked_of_earlier(rules: Sequence[Rule], manifest: Manifest) -> list[str]:
    """Each NAME of which a rule reads ``before_NAME``, but for the matched spectrum."""
    if manifest.pair is None:
        return []
    written = {name for rule in rules for name in rule.writes}
    known = {*written, *NODES["Region"].schema.names, *manifest.declared.get("Region", ())}
    taken = {*written, *(one.name for one in matched_properties(manifest.bands))}
    taken.update(manifest.properties.get("Region", ()))
    read = {name for rule in rules for name in (*rule.reads, *rule.without)} - taken
    names = {name.removeprefix(BEFORE) for name in read if name.startswith(BEFORE)}
    return sorted(name for name in names if name in known or is_optional(name))


def earlier_rules(rules: Sequence[Rule], manifest: Manifest) -> Earlier:
    """The rules that lead to the cover and to what else is asked, if they need only one date."""
    names = asked_of_earlier(rules, manifest)
    of_both = {BEFORE + name for name in names}
    of_both.update(one.name for one in matched_properties(manifest.bands))
    single = list(rules)
    while any(rule.reads & of_both for rule in single):
        single = [rule for rule in single if not rule.reads & of_both]
        of_both |= _written(rules) - _written(single)
    early = plan(single).early
    wanted, needed = frozenset({"cover", *names}), set[Round]()
    while more := [one for one in early if one not in needed and one.supplies(wanted)]:
        needed.update(more)
        wanted = wanted.union(*(one.touches for one in more))
    return Earlier(names, [one for one in early if one in needed])


def stored_graph(project: Snapshot) -> Graph:
    for name in _TABLES:
        if not project.file(name).is_file():
            raise damaged(project.file(name), "it is missing")
    graph = Graph.open(project.file(_TABLES[0]).parent)
    if not graph.column("Region", "pixels").equals(project.graph.column("Region", "pixels")):
        raise damaged(project.file(_TABLES[0]), "its regions are not this project's")
    return graph


def earlier_state(project: Snapshot, own: Graph) -> Snapshot:
    """The project as if only the earlier date were mapped, given that date's ``own`` graph.

    It has the project's layers, but for the heights of what stands on the later date.
    """
    manifest, later, graph = project.manifest, project.graph, Graph()
    pair = manifest.pair
    assert pair is not None
    graph.spill = own.spill
    graph.share(own, "Region")
    names = {*later.schema("Region").names} - _of_one_date(manifest, own.schema("Region").names)
    graph.share_properties(later, "Region", sorted(names))
    for label in set(later.labels) - _LATER_LABELS:
        graph.share(later, label)
    for key in later.edge_keys:
        if {key.source, key.target} <= {*graph.labels}:
            graph.share(own if key in own.edge_keys else later, key)
    state = msgspec.structs.replace(
        manifest,
        pair=None,
        store=None,
        rules=pair.rules,
        estimates=pair.estimates,
        written={"Region": pair.written},
    )
    return Snapshot(project.file(REGIONS).parent, state, graph)


def _of_one_date(manifest: Manifest, measured: Collection[str]) -> set[str]:
    heights = manifest.layers[HEIGHT].properties(HEIGHT) if HEIGHT in manifest.layers else ()
    pictured = (*QUALITY, *FINE, *heights, *matched_properties(manifest.bands))
    return {*measured, *manifest.written.get("Region", ()), *(one.name for one in pictured)}


def _written(rules: Sequence[Rule]) -> set[str]:
    return {name for rule in rules for name in rule.writes}
