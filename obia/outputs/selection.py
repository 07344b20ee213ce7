"""A part of a project's graph: all of it, some features, or what a query returned."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from graphstore import results
from graphstore.graph import EdgeKey, Graph
from obia.errors import InputError, ObiaWarning
from obia.model.membership import Ids, edge_ends, members_of, node_ids, regions_in
from obia.model.nodes import NODES
from obia.outputs.layers import Layer, unused_name
from obia.outputs.mentions import HOW_TO_RETURN, Answer, Mentions
from obia.outputs.roles import ROLE, with_column_roles, with_member_roles
from obia.project import Snapshot

_ENDS_AT = EdgeKey("ENDS_AT", "Road", "Junction")


@dataclass(frozen=True)
class Selection:
    """Nodes by label, with the edges among them. The first layer is what was asked for."""

    snapshot: Snapshot
    layers: dict[str, Layer]
    #: The columns of a query that were added to the first layer.
    returned: tuple[str, ...] = ()

    #: The features that were asked for, where their layer also has those that they are made of.
    asked: Ids | None = None
    #: Whether nodes have the columns of a query as their roles, and not their roles in features.
    by_column: bool = False

    @property
    def main(self) -> Layer:
        first = next(iter(self.layers.values()))
        return (
            first if self.asked is None or first.label != "Feature" else first.with_ids(self.asked)
        )

    @property
    def has_roles(self) -> bool:
        """Whether its nodes play more than one role, and none that was asked for has none."""
        main = self.main
        if main.label != "Feature" and (
            ROLE not in main.roles or main.extra[main.roles[ROLE]].null_count
        ):
            return False
        columns = (x.extra[x.roles[ROLE]] for x in self.layers.values() if ROLE in x.roles)
        return (
            len({role for column in columns for role in pc.unique(column).to_pylist()} - {None}) > 1
        )

    @property
    def edge_keys(self) -> list[EdgeKey]:
        keys = self.snapshot.graph.edge_keys
        return [key for key in keys if key.source in self.layers and key.target in self.layers]

    def edges(self, key: EdgeKey) -> Iterator[pa.Table]:
        for batch in self.snapshot.graph.batches(key):
            for end, label in (("source", key.source), ("target", key.target)):
                if (ids := self.layers[label].ids) is not None:
                    batch = batch.filter(np.isin(batch[end].to_numpy(), ids))
            if batch.num_rows:
                yield batch

    def regions(self) -> Ids:
        """The ids of the regions that the first layer covers."""
        return np.unique(regions_in(self.snapshot.graph, self.main.label, self.main.ids)[1])

    def to_graph(self) -> Graph:
        graph = Graph()
        for label, layer in self.layers.items():
            graph.put_nodes(label, pa.concat_tables(list(layer.rows())))
        for key in self.edge_keys:
            if batches := list(self.edges(key)):
                graph.put_edges(key, pa.concat_tables(batches))
        return graph


def select(
    snapshot: Snapshot,
    *,
    feature: str | int | None = None,
    answer: Answer | None = None,
    neighbours: int = 0,
    layer: str | None = None,
) -> Selection:
    """Features come with their members. An empty selection is an error."""
    if feature is not None and answer is not None:
        raise InputError("Give a feature or a query, not both.")
    if neighbours < 0:
        raise InputError(f"Neighbours are counted in steps from 0 up, and not as {neighbours}.")
    if answer is not None:
        selection = _returned(snapshot, answer)
    elif feature is not None:
        ids = _feature_ids(snapshot.graph, feature)
        selection = Selection(snapshot, {"Feature": Layer(snapshot, "Feature", ids)})
    elif neighbours:
        raise InputError("Neighbours need something to start from: give a feature or a query.")
    else:
        labels = dict.fromkeys([*NODES, *snapshot.graph.labels])
        every = (Layer(snapshot, label) for label in labels if label in snapshot.graph.labels)
        selection = Selection(snapshot, {one.label: one for one in every if one.count})
    selection = _with_members(selection)
    if neighbours:
        selection = _with_neighbours(selection, neighbours)
    return selection if layer is None else _only(selection, layer)


def _feature_ids(graph: Graph, feature: str | int) -> Ids:
    """By kind, by id, or as ``kind:id``."""
    if "Feature" not in graph.labels or not graph.count("Feature"):
        raise InputError(f"There is no {feature}: no feature rule matched in this scene.")
    table = graph.table("Feature", ["id", "kind"])
    kinds, text = sorted(pc.unique(table["kind"]).to_pylist()), str(feature)
    kind, _, number = text.rpartition(":")
    if text in kinds or not number.isdecimal():
        kind, number = text, ""
    if kind and kind not in kinds:
        raise InputError(f'No feature is of the kind "{kind}". This scene has: {", ".join(kinds)}.')
    ids = (table.filter(pc.equal(table["kind"], kind)) if kind else table)["id"].to_numpy()
    if number and int(number) not in ids.tolist():
        raise InputError(
            f"No {kind or 'feature'} has the id {number}: their ids run from {ids[0]} to {ids[-1]}."
        )
    return np.array([int(number)]) if number else ids


def _returned(snapshot: Snapshot, answer: Answer) -> Selection:
    if not answer.table.num_rows:
        raise InputError("The query matched nothing, so the selection is empty. Loosen the query.")
    mentions = answer.mentions(snapshot.graph)
    if not mentions:
        raise InputError(f"The query returns no nodes. {HOW_TO_RETURN}")
    layers = {}
    for label in dict.fromkeys(mention.label for mention in mentions):
        ids = np.unique(np.concatenate([one.ids for one in mentions if one.label == label]))
        layers[label] = Layer(snapshot, label, ids)
    first, used = mentions[0], {mention.column for mention in mentions}
    plain = [f.name for f in answer.table.schema if not (f.name in used or results.is_json(f))]
    layers[first.label], names = _with_columns(
        layers[first.label], answer.table.select(plain), first
    )
    if len(used) == 1:
        return Selection(snapshot, layers, names)
    return Selection(snapshot, with_column_roles(layers, mentions), names, by_column=True)


def _with_columns(layer: Layer, table: pa.Table, key: Mentions) -> tuple[Layer, tuple[str, ...]]:
    """Attach a result's columns to the nodes of their rows, and give the names that they got."""
    assert layer.ids is not None
    rows = pa.array(key.rows).take(pc.index_in(layer.ids, pa.array(key.ids)))
    graph, names = layer.snapshot.graph, []
    extra: dict[str, pa.ChunkedArray] = {}
    for name, column in zip(table.column_names, table.columns, strict=True):
        values = column.take(rows)
        if pa.types.is_null(values.type):
            values = values.cast(pa.string())
        agree = values.take(np.searchsorted(layer.ids, key.ids)).equals(column.take(key.rows))
        if not agree and values.null_count < len(values):
            message = f"Some nodes are in several rows; each keeps its first {name}."
            warnings.warn(message, ObiaWarning, stacklevel=2)
        if all(part.isidentifier() for part in name.split(".")):
            name = name.rpartition(".")[2]
        if name in layer.schema.names:
            at = np.searchsorted(node_ids(graph, layer.label), layer.ids)
            if graph.column(layer.label, name).take(at).equals(values):
                names.append(name)
                continue
        names.append(unused_name(name, [*layer.schema.names, *extra]))
        extra[names[-1]] = values
    return replace(layer, extra=pa.table(extra)), tuple(names)


def _including(selection: Selection, label: str, ids: Ids) -> Selection:
    """With these nodes too. They have null in a query's columns."""
    old = selection.layers.get(label)
    if not len(ids):
        return selection
    if old is None:
        new = Layer(selection.snapshot, label, np.unique(ids))
    elif old.ids is None:
        return selection
    else:
        new = old.with_ids(np.union1d(old.ids, ids))
    return replace(selection, layers=selection.layers | {label: new})


def _with_members(selection: Selection) -> Selection:
    features, graph = selection.layers.get("Feature"), selection.snapshot.graph
    if features is None or features.ids is None:
        return selection
    selection = _including(selection, "Region", regions_in(graph, "Feature", features.ids)[1])
    wholes = features.ids
    while members := members_of(graph, wholes):
        for label, edges in members.items():
            selection = _including(selection, label, edges["source"].to_numpy())
        wholes = members["Feature"]["source"].to_numpy() if "Feature" in members else wholes[:0]
    layers = selection.layers
    if not selection.by_column:
        layers = with_member_roles(layers, features.ids)
    grown = layers["Feature"].count > features.count
    return replace(selection, layers=layers, asked=features.ids if grown else None)


def _with_neighbours(selection: Selection, steps: int) -> Selection:
    """Grow over TOUCHES, or from road to road; the property ``steps`` says how far each node is."""
    graph = selection.snapshot.graph
    labels = ["Region"] if selection.main.label == "Feature" else list(selection.layers)
    for label in labels:
        if label not in NODES:
            raise InputError(
                f"{label} nodes have no neighbours. Select the regions that they lie on."
            )
        ids = selection.layers[label].ids
        assert ids is not None
        distance = np.full(node_ids(graph, label).max() + 1, -1)
        distance[ids] = 0
        if label in ("Road", "Junction"):
            nodes, links = edge_ends(graph, _ENDS_AT)[:: 1 if label == "Road" else -1]
        else:
            a, b = edge_ends(graph, EdgeKey("TOUCHES", label, label))
            nodes, links = np.append(a, b), np.tile(np.arange(len(a)), 2)
        for step in range(1, steps + 1):
            near = nodes[np.isin(links, links[distance[nodes] == step - 1])]
            if not (distance[near] < 0).any():
                break
            distance[near[distance[near] < 0]] = step
        grown = _including(selection, label, np.flatnonzero(distance >= 0)).layers[label]
        name = unused_name("steps", grown.schema.names)
        selection.layers[label] = grown.with_column(name, distance[grown.ids])
    if "Road" in labels and (selected := selection.layers["Road"].ids) is not None:
        roads, junctions = edge_ends(graph, _ENDS_AT)
        chosen = np.isin(roads, selected)
        selection = _including(selection, "Junction", junctions[chosen])
    if selection.main.label == "Feature":
        # The regions go first, or a format of one layer would lose the neighbours.
        layers = {"Region": selection.layers["Region"], **selection.layers}
        return replace(selection, layers=layers, returned=())
    return selection


def _only(selection: Selection, name: str) -> Selection:
    if selection.main.covers_ground and "Region" not in selection.layers:
        selection = _including(selection, "Region", selection.regions())
    for label, layer in selection.layers.items():
        if name.lower() in (label.lower(), layer.name):
            is_main = label == selection.main.label
            only = {label: selection.main if is_main else layer}
            returned = selection.returned if is_main else ()
            return Selection(selection.snapshot, only, returned, by_column=selection.by_column)
    names = ", ".join(layer.name for layer in selection.layers.values())
    raise InputError(f"The selection has no {name}. Its layers are: {names}.")
