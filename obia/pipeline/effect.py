"""The ground that a change of rules would change."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from graphstore.graph import Graph
from obia.cover import UNKNOWN
from obia.model.change import CHANGE_KIND
from obia.model.membership import node_ids, regions_in
from obia.pipeline.trial import tried
from obia.project import Snapshot
from obia.project.snapshot import GRAPH
from obia.rules.classes import schemes_of
from obia.rules.language.rule import Rule
from obia.rules.ruleset import RuleSet

GAINED, LOST, HIGHER, LOWER = "gained", "lost", "higher", "lower"


class Move(NamedTuple):
    """Ground that goes one way. Only a class has a ``before``."""

    before: str | None
    after: str
    regions: int
    area_m2: float


class Difference(NamedTuple):
    """In one scheme, kind of feature, cue or value."""

    subject: str
    #: For each region what it would become, or null if it stays.
    after: pa.Array
    moves: list[Move]
    #: Of a kind of feature or a cue: how many nodes there are, before and after.
    counts: tuple[int, int] | None = None
    #: That of the rules which make it.
    kind: str = "feature"


class Effect(NamedTuple):
    #: Those of the edited rules' own results come first, but for the cover.
    differences: list[Difference]
    #: The names of the rules that would go, and why any would newly be skipped.
    dropped: list[str]
    skipped: dict[str, str]


def effect_of(project: Snapshot, rules: RuleSet, earlier: RuleSet) -> Effect:
    before = Graph.open(project.path / GRAPH)
    idle = {record.name for record in project.manifest.rules if record.skipped}
    old, new = ({(r.text, str(r.parameters)): r for r in one.rules} for one in (earlier, rules))
    edited = [rule for key, rule in (old | new).items() if (key in old) != (key in new)]
    with tried(project, rules, earlier) as draft:
        found = {one.subject: one for one in _differences(before, draft.graph, edited)}
    own = {rule.scheme or target for rule in edited for target in rule.targets}
    order = sorted(found, key=lambda s: (s not in ("cover", CHANGE_KIND), s not in own))
    records = draft.manifest.rules
    return Effect(
        [found[subject] for subject in order],
        sorted({rule.name for rule in earlier.rules} - {rule.name for rule in rules.rules}),
        {one.name: one.skipped for one in records if one.skipped and one.name not in idle},
    )


def _differences(before: Graph, after: Graph, edited: list[Rule]) -> Iterator[Difference]:
    graphs, areas = (before, after), before.column("Region", "area_m2").to_numpy()
    subjects = {("Region", name): "class" for graph in graphs for name in schemes_of(graph)}
    for rule in edited:
        if rule.kind in ("cue", "value", "class"):
            names = [rule.scheme] if rule.scheme else rule.targets
            subjects |= {(rule.label, name): rule.kind for name in names}
    for (label, name), kind in subjects.items():
        (was, had), (now, has) = (_on_regions(graph, label, name, kind) for graph in graphs)
        if kind == "class":
            found = _difference(name, np.where(was != now, now, ""), areas, was)
        elif kind == "cue":
            found = _gained_and_lost(name, was, now, areas, (had, has))
        else:
            ways = [
                now > was,
                now < was,
                np.isnan(was) > np.isnan(now),
                np.isnan(was) < np.isnan(now),
            ]
            found = _difference(name, np.select(ways, [HIGHER, LOWER, GAINED, LOST], ""), areas)
        if found.moves or (found.counts and had != has):
            yield found._replace(kind=kind)
    kinds = [graph.column("Feature", "kind").to_numpy() for graph in graphs]
    for name in sorted({*kinds[0], *kinds[1]}):
        ids = [node_ids(g, "Feature")[own == name] for g, own in zip(graphs, kinds, strict=True)]
        was, now = (_under(graph, "Feature", own) for graph, own in zip(graphs, ids, strict=True))
        found = _gained_and_lost(f"{name} features", was, now, areas, (len(ids[0]), len(ids[1])))
        if found.moves or len(ids[0]) != len(ids[1]):
            yield found


def _on_regions(graph: Graph, label: str, name: str, kind: str) -> tuple[NDArray, int]:
    """A property for each region, from the nodes that cover it; and how often a cue is true."""
    blank = {"class": UNKNOWN, "cue": False, "value": np.nan}[kind]
    values = np.full(graph.count("Region"), blank, object if kind == "class" else None)
    if label not in graph.labels or name not in graph.schema(label).names:
        return values, 0
    column, ids = graph.column(label, name), node_ids(graph, label)
    if pa.types.is_string(column.type) != (kind == "class"):
        return values, 0
    if kind == "cue":
        true = ids[pc.fill_null(column.cast(pa.bool_()), False).to_numpy()]
        return _under(graph, label, true), len(true)
    owners, regions = regions_in(graph, label)
    values[regions - 1] = column.to_numpy()[np.searchsorted(ids, owners)]
    return values, 0


def _under(graph: Graph, label: str, ids: NDArray[np.int64]) -> NDArray[np.bool_]:
    covered = np.zeros(graph.count("Region"), bool)
    covered[regions_in(graph, label, ids)[1] - 1] = True
    return covered


def _gained_and_lost(
    subject: str, was: NDArray, now: NDArray, areas: NDArray, counts: tuple[int, int]
) -> Difference:
    ways = np.select([now & ~was, was & ~now], [GAINED, LOST], "")
    return _difference(subject, ways, areas)._replace(counts=counts)


def _difference(
    subject: str, after: NDArray, areas: NDArray, before: NDArray | None = None
) -> Difference:
    """``after`` is empty text where nothing changes."""
    column = pa.array(after, pa.string(), mask=after == "")
    was = pa.nulls(len(after), pa.string()) if before is None else pa.array(before, pa.string())
    table = pa.table({"before": was, "after": column, "area": areas}).filter(column.is_valid())
    sums = table.group_by(["before", "after"]).aggregate([("area", "count"), ("area", "sum")])
    rows = sums.sort_by([("area_sum", "descending")]).to_pylist()
    moves = [Move(r["before"], r["after"], r["area_count"], r["area_sum"]) for r in rows]
    return Difference(subject, column, moves)
