"""Send a query the columns that it reads, as parameters, in place of writing them to the nodes.

During a load most values are read once or twice and then replaced, and a write to every node costs
several times what a query does. So ``r.wet`` is sent as ``$column[r.id - 1]``.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

import pyarrow as pa

from graphstore.columns import stored_column
from graphstore.cypher import tree
from graphstore.cypher.outline import Read, given_as
from graphstore.graph import Graph
from graphstore.server.writing import Values
from graphstore.statement import Statement

#: A label, and one of its properties.
Column = tuple[str, str]

# The server holds about 30 bytes for each value of a parameter, outside its limits for a query.
_MOST_VALUES = 5_000_000


def keeps_to(statement: Statement, scene: str, labels: Collection[str]) -> bool:
    """Whether it names ``scene`` only as a pattern's ``{scene: $scene}``, so starts in no other."""
    return all(
        read.owner
        and not {*read.owner.labels}.isdisjoint(labels)
        and statement.parameters.get(given_as(read) or "") == scene
        for read in statement.outline.reads
        if read.name == "scene"
    )


def lendable(
    statement: Statement, graph: Graph, stale: Mapping[str, Collection[str]]
) -> tuple[set[Column], set[Column]]:
    """Of the ``stale`` properties that a query may read: those it can be lent, and the others."""
    lent: dict[Column, None] = {}
    needed = set()
    for read in statement.outline.reads:
        if read.owner and not read.owner.is_node:
            continue
        label = _label_of(read)
        if label in stale and read.name in stale[label] and _is_numbered(graph, label):
            lent[label, read.name] = None
        else:
            tables = [label] if label in graph.labels else stale
            needed |= {(one, read.name) for one in tables if read.name in stale.get(one, ())}
    room = _MOST_VALUES
    for label, name in lent:
        room -= graph.count(label)
        if room < 0 or name not in graph.schema(label).names:
            needed.add((label, name))
    return lent.keys() - needed, needed


def with_columns(statement: Statement, graph: Graph, lent: Collection[Column]) -> Statement:
    """The statement that reads these columns from its parameters."""
    parameters = dict(statement.parameters)

    def parameter(name: str, values: Any) -> tree.Parameter:
        parameters[name] = values
        return tree.Parameter(name)

    sent: dict[Column, tuple[tree.Parameter, tree.Parameter | None]] = {}
    for label, name in sorted(lent):
        values, texts = stored_column(name, graph.column(label, name)), None
        if values.type == pa.string():
            coded = values.combine_chunks().dictionary_encode(null_encoding="encode")
            texts = parameter(f"texts of {label}.{name}", coded.dictionary.to_pylist())
            values = coded.indices
        sent[label, name] = parameter(f"{label}.{name}", Values(values)), texts

    def value_of(node: tree.Expression, column: Column) -> tree.Expression:
        values, texts = sent[column]
        row = tree.Arithmetic([tree.Property(node, "id"), tree.Literal(1)], ["-"])
        return tree.Index(texts, tree.Index(values, row)) if texts else tree.Index(values, row)

    reads: dict[tree.Node, dict[str, Column]] = {}
    for read in statement.outline.reads:
        if (column := (_label_of(read), read.name)) in sent:
            reads.setdefault(read.source, {})[read.name] = column

    def change(node: tree.Node) -> tree.Node | None:
        if node not in reads:
            return None
        columns = reads[node]
        if isinstance(node, tree.Property | tree.Index):
            return value_of(node.subject, *columns.values()).at(node)
        node = tree.rewrite_children(node, change)
        assert isinstance(node, tree.NodePattern) and node.properties and node.variable
        kept, tests = tree.MapOf([], []), tree.conjuncts(node.where)
        for key, value in zip(node.properties.keys, node.properties.values, strict=True):
            if key in columns:
                own = value_of(tree.Variable(node.variable), columns[key])
                tests.append(tree.Comparison([own, value], ["="]))
            else:
                kept = tree.MapOf([*kept.keys, key], [*kept.values, value])
        return node.but(properties=kept if kept.keys else None, where=tree.Logic("AND", tests))

    return statement._replace(query=tree.rewrite(statement.query, change), parameters=parameters)


def _label_of(read: Read) -> str:
    """The one label that the named node of a read surely has, if there is such."""
    owner = read.owner
    if owner and owner.is_node and owner.is_sure and owner.pattern.variable:
        return owner.labels[0] if len(owner.labels) == 1 else ""
    return ""


def _is_numbered(graph: Graph, label: str) -> bool:
    """Whether the ids, which ascend, are those from 1 up."""
    ids = graph.column(label, "id")
    return len(ids) > 0 and (ids[0].as_py(), ids[-1].as_py()) == (1, len(ids))
