"""Which nodes the rows of a query's result are about."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from graphstore import results
from graphstore.cypher import parse, tree
from graphstore.graph import Graph
from obia.errors import InputError
from obia.model.layers import layers_in
from obia.model.membership import Ids, node_ids
from obia.model.provenance import NOTHING, labels_of, provenance_of

HOW_TO_RETURN = (
    "Return nodes, paths or a column named id, as in: MATCH (r:Region) RETURN r.id AS id"
)
_NODE = r'^\{"label": "(?P<label>\w+)", "id": (?P<id>\d{1,18}), "properties": \{[^{]*\}\}$'


class Mentions(NamedTuple):
    """Nodes of one label that one column names: each one's id, and the row that it is in."""

    column: str
    label: str
    ids: Ids
    rows: Ids


class Answer(NamedTuple):
    """A query with its result."""

    cypher: str
    table: pa.Table

    def is_plain_table(self, *, ids_are_nodes: bool) -> bool:
        """Whether it has rows, but no nodes, relationships or paths."""
        if ids_are_nodes and "id" in self.table.column_names:
            return False
        return self.table.num_rows > 0 and not results.node_keys(self.table)

    def mentions(self, graph: Graph) -> list[Mentions]:
        """The returned nodes; failing those, the column ``id``; failing that, any ``x.id``."""
        found = [
            mention
            for column in self.table.schema
            if results.is_json(column)
            for mention in _elements(self.table, column.name)
        ]
        found = found or [self._ids(*pair) for pair in self._id_columns(layers_in(graph)).items()]
        for mention in found:
            stray = mention.ids[~np.isin(mention.ids, node_ids(graph, mention.label))]
            if len(stray):
                raise InputError(
                    f"The query returns {stray.min()} as {mention.column}, but no {mention.label} "
                    f"has that id. {HOW_TO_RETURN}"
                )
        return [mention for mention in found if len(mention.ids)]

    def _id_columns(self, layers: tuple[str, ...]) -> dict[str, str]:
        """The label of each column of ids."""
        query = parse(self.cypher)
        provenance, last = provenance_of(query, layers), query.branches[-1].clauses[-1]
        assert isinstance(last, tree.Projection)
        names = [item.name for item in last.items if getattr(item.expression, "name", "") == "id"]
        labels = {}
        for name in ["id"] if "id" in self.table.column_names else names:
            sources = provenance.columns.get(name, NOTHING).ids
            # An id that cannot be followed back may be that of any node with a label.
            sources = sources or frozenset().union(
                *(own for pattern, own in provenance.nodes.items() if pattern.labels)
            )
            possible = labels_of(sources)
            if "Region" in possible and not any(source.pattern.labels for source in sources):
                possible = ["Region"]
            if len(possible) > 1:
                raise InputError(
                    f"The column {name} may hold ids of {' or '.join(sorted(possible))}. "
                    "Return the nodes themselves."
                )
            labels[name] = possible[0] if possible else "Region"
        return labels

    def _ids(self, name: str, label: str) -> Mentions:
        column = self.table[name]
        if not (pa.types.is_integer(column.type) or pa.types.is_null(column.type)):
            raise InputError(f"The column {name} should hold whole numbers. {HOW_TO_RETURN}")
        rows = np.flatnonzero(column.is_valid().to_numpy())
        return Mentions(name, label, column.cast(pa.int64()).drop_null().to_numpy(), rows)


def _elements(table: pa.Table, column: str) -> list[Mentions]:
    """A column of nothing but nodes is read from how each one's text starts."""
    starts = pc.extract_regex(table[column], _NODE)
    if starts.null_count == table[column].null_count:
        rows = np.flatnonzero(starts.is_valid().to_numpy())
        labels, ids = starts.drop_null().flatten()
        ids = ids.cast(pa.int64()).to_numpy()
        own = ((one, pc.equal(labels, one).to_numpy()) for one in pc.unique(labels).to_pylist())
        return [Mentions(column, label, ids[is_own], rows[is_own]) for label, is_own in own]
    pairs: dict[str, list[tuple[int, int]]] = {}
    for row, value in enumerate(results.values(table, column)):
        for label, number in dict.fromkeys(results.nodes_in(value)):
            pairs.setdefault(label, []).append((number, row))
    return [Mentions(column, label, *np.array(found).T) for label, found in pairs.items()]
