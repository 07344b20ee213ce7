"""Classes in the graph: each node's best class of a scheme, and the hierarchy above it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike, NDArray

from graphstore.graph import EdgeKey, Graph
from obia.cover import COVER_CODES, UNKNOWN
from obia.errors import InputError
from obia.model.change import CHANGE_CODES, CHANGED, COVER_SCHEMES, status_codes
from obia.model.nodes import check_name, scheme_properties
from obia.project import Snapshot

#: Zhang's lead, in points of score, under which a decision is left for a person to review.
AMBIGUOUS_LEAD = 5.0
FULL_SCORE = 100.0

KIND_OF = EdgeKey("KIND_OF", "Class", "Class")


class ClassName(NamedTuple):
    scheme: str
    name: str


#: Every class, with its parent if it has one.
Hierarchy = dict[ClassName, ClassName | None]


class Claim(NamedTuple):
    """One rule's matches: positions in the node table, each once, and their scores."""

    name: str
    rule: str
    rows: NDArray[np.intp]
    scores: NDArray[np.float64]


@dataclass
class Verdicts:
    """The class of every node in one scheme, while rounds of rules decide it."""

    scheme: str
    #: (class, rule) pairs, which ``winner`` and ``runner_up`` index.
    choices: list[tuple[str, str]]
    winner: NDArray[np.int32]
    runner_up: NDArray[np.int32]
    score: NDArray[np.float64]
    ambiguous: NDArray[np.bool_]

    @classmethod
    def undecided(cls, scheme: str, count: int) -> "Verdicts":
        nobody = np.zeros(count, np.int32)
        return cls(
            scheme, [(UNKNOWN, "")], nobody, nobody.copy(), np.zeros(count), np.zeros(count, bool)
        )

    def decide(self, claims: Sequence[Claim]) -> bool:
        """Give each claimed node its best claim, the later on a tie; say if any class changed."""
        self.choices += [c for c in dict.fromkeys(c[:2] for c in claims) if c not in self.choices]
        names = np.unique([name for name, _ in self.choices], return_inverse=True)[1]
        best = np.full(len(self.winner), -np.inf)
        second = best.copy()
        winner, runner_up = self.winner.copy(), np.zeros_like(self.winner)
        for claim in claims:
            wins = claim.scores >= best[claim.rows]
            best[claim.rows[wins]] = claim.scores[wins]
            winner[claim.rows[wins]] = self.choices.index(claim[:2])
        for claim in claims:
            choice = self.choices.index(claim[:2])
            rival = names[winner[claim.rows]] != names[choice]
            rival &= claim.scores >= second[claim.rows]
            second[claim.rows[rival]] = claim.scores[rival]
            runner_up[claim.rows[rival]] = choice

        claimed, contested = np.isfinite(best), np.isfinite(second)
        moved = names[winner] != names[self.winner]
        # With no rival in this round, the runner-up is the class that was overridden.
        earlier = np.where(moved, self.winner, self.runner_up)
        self.runner_up = np.where(contested, runner_up, earlier)
        self.ambiguous = np.where(claimed, best < second + AMBIGUOUS_LEAD, self.ambiguous)
        self.score = np.where(claimed, best, self.score)
        self.winner = winner
        return bool(moved.any())

    def properties(self, *, coded: bool = False) -> dict[str, pa.Array]:
        """With ``coded``, the text is in dictionary arrays."""

        def text(codes: NDArray[np.int32], texts: pa.Array) -> pa.Array:
            small = codes.astype(np.min_scalar_type(-len(texts)))
            return pa.DictionaryArray.from_arrays(small, texts) if coded else texts.take(codes)

        names, rules = (pa.array(column, pa.string()) for column in zip(*self.choices, strict=True))
        columns = (
            text(self.winner, names),
            pa.array(self.score),
            text(self.winner, rules),
            text(self.runner_up, names),
            pa.array(self.ambiguous),
        )
        return dict(zip(scheme_properties(self.scheme), columns, strict=True))


def assign_classes(
    graph: Graph,
    scene: str,
    scheme: str,
    ids: ArrayLike,
    names: ArrayLike,
    scores: ArrayLike | None = None,
    *,
    rule: str,
    parents: Mapping[str, str] | None = None,
) -> None:
    """Replace a scheme with classes decided outside the rules, by clustering or training.

    Regions that ``ids`` leaves out are unknown. ``parents`` maps a class to its parent's name,
    which is looked for in the other schemes, cover first.
    """
    hierarchy = read_hierarchy(graph)
    taken = {name.lower() for name in graph.schema("Region").names}
    if taken & {*scheme_properties(check_name(scheme).lower())} and scheme not in schemes_of(graph):
        raise InputError(
            f"Regions already have a property that {scheme} needs. Choose another name."
        )
    rows = np.asarray(ids, np.intp) - 1
    score = np.full(len(rows), FULL_SCORE) if scores is None else np.asarray(scores, float)
    coded = pa.array(np.asarray(names, object), pa.string()).dictionary_encode()
    classes, codes = coded.dictionary.to_pylist(), coded.indices.to_numpy()
    verdicts = Verdicts.undecided(scheme, graph.count("Region"))
    verdicts.decide(
        [Claim(name, rule, rows[codes == i], score[codes == i]) for i, name in enumerate(classes)]
    )
    for name, values in verdicts.properties(coded=graph.spill is not None).items():
        graph.set_property("Region", name, values)

    hierarchy = {key: parent for key, parent in hierarchy.items() if key.scheme != scheme}
    others = sorted(hierarchy, key=lambda key: key.scheme != "cover")
    for name in sorted(set(classes) - {UNKNOWN}):
        above = (parents or {}).get(name)
        spelt = (key for key in others if above in (key.name, ".".join(key)))
        parent = None if above is None else next(spelt, ClassName(scheme, above))
        hierarchy[ClassName(scheme, name)] = parent
    link_classes(graph, scene, hierarchy)


def schemes_of(graph: Graph, label: str = "Region") -> list[str]:
    """The schemes in which a label's nodes have a class."""
    names = graph.schema(label).names
    known = set(names)
    return [name for name in names if known.issuperset(scheme_properties(name))]


def require_scheme(graph: Graph, scheme: str) -> None:
    if scheme not in (schemes := schemes_of(graph)):
        raise InputError(f"There is no scheme {scheme}: use {', '.join(schemes)}.")


def is_status(project: Snapshot, scheme: str) -> bool:
    """Whether this names the three classes of ``change.tif``, which serve as a scheme."""
    return project.manifest.pair is not None and scheme in (CHANGED, "change")


def class_codes(project: Snapshot, scheme: str) -> Mapping[str, int]:
    """The classes that a scheme always has, with their codes in its raster."""
    if is_status(project, scheme):
        return CHANGE_CODES
    return COVER_CODES if scheme in (COVER_SCHEMES if project.manifest.pair else ["cover"]) else {}


def classes_in(project: Snapshot, scheme: str) -> pa.ChunkedArray:
    """Each region's class."""
    if is_status(project, scheme):
        return pa.chunked_array([pa.array([*CHANGE_CODES]).take(status_codes(project.graph))])
    return project.graph.column("Region", scheme)


def read_hierarchy(graph: Graph) -> Hierarchy:
    if "Class" not in graph.labels:
        return {}
    nodes = {n["id"]: ClassName(n["scheme"], n["name"]) for n in graph.table("Class").to_pylist()}
    above = {e["source"]: nodes[e["target"]] for e in graph.table(KIND_OF).to_pylist()}
    return {name: above.get(number) for number, name in nodes.items()}


def class_names(graph: Graph, scheme: str) -> list[str]:
    """A scheme's classes, parents too, in alphabetical order."""
    return sorted(key.name for key in read_hierarchy(graph) if key.scheme == scheme)


def link_classes(graph: Graph, scene: str, hierarchy: Hierarchy) -> None:
    """Rebuild the Class nodes, KIND_OF, and IS_A from the classes in the nodes' properties."""
    parents = [parent for parent in hierarchy.values() if parent is not None]
    ids = {key: number for number, key in enumerate(sorted({*hierarchy, *parents}), 1)}
    nodes = {
        "scene": pa.repeat(scene, len(ids)),
        "id": pa.array(ids.values(), pa.int64()),
        "name": pa.array([key.name for key in ids], pa.string()),
        "scheme": pa.array([key.scheme for key in ids], pa.string()),
    }
    graph.put_nodes("Class", pa.table(nodes))
    pairs = sorted((ids[key], ids[parent]) for key, parent in hierarchy.items() if parent)
    ends = np.array(pairs, np.int64).reshape(-1, 2)
    graph.put_edges(KIND_OF, pa.table({"source": ends[:, 0], "target": ends[:, 1]}))
    for label in graph.labels:
        if edges := [_is_a(graph, label, scheme, ids) for scheme in schemes_of(graph, label)]:
            graph.put_edges(EdgeKey("IS_A", label, "Class"), pa.concat_tables(edges))


def _is_a(graph: Graph, label: str, scheme: str, ids: Mapping[ClassName, int]) -> pa.Table:
    own: Collection[ClassName] = [key for key in ids if key.scheme == scheme]
    nodes = graph.table(label, ["id", scheme, f"{scheme}_score", f"{scheme}_rule"])
    found = pc.index_in(nodes[scheme], pa.array([key.name for key in own], pa.string()))
    rules = nodes[f"{scheme}_rule"]
    edges = {
        "source": nodes["id"],
        "target": pa.array([ids[key] for key in own], pa.int64()).take(found),
        "score": nodes[f"{scheme}_score"],
        "rule": rules if graph.spill is None else rules.dictionary_encode(),
    }
    linked = pc.is_valid(found)
    return pa.table(edges) if pc.all(linked).as_py() else pa.table(edges).filter(linked)
