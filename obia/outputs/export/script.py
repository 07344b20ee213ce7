"""A selection as a Cypher script that rebuilds it in Neo4j, as ``push --working`` would."""

import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from graphstore.cypher import quote_name
from graphstore.graph import Graph
from graphstore.server.record import Record, columns_of
from graphstore.style import OWNED, POINT, RECORD, RECORD_CONSTRAINTS, Style, tag_label
from obia.model.style import style_of
from obia.outputs.export.literals import node_rows, node_schema, slices, spelt
from obia.outputs.layers import Layer
from obia.outputs.places import with_places
from obia.outputs.quoting import cypher_text
from obia.outputs.selection import Selection

# Each statement is one transaction.
_ROWS_AT_ONCE = 2000


def write_script(selection: Selection, path: Path, *, geometry: bool) -> None:
    """One statement a line, each ended by the only semicolon in it."""
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(f"{line};\n" for line in _statements(selection, geometry=geometry))


def _statements(selection: Selection, *, geometry: bool) -> Iterator[str]:
    selection = _with_places(selection)
    snapshot, style = selection.snapshot, style_of()
    # A member's role is on its PART_OF edge.
    layers = {
        k: v if selection.by_column else v.without_roles() for k, v in selection.layers.items()
    }
    record, tables = Record(snapshot.name, snapshot.manifest.fingerprint), Graph()
    for label, layer in layers.items():
        tables.put_nodes(label, node_schema(layer, geometry=geometry).empty_table())
        record.nodes[label] = columns_of(tables, label)
    for label in (label for label in snapshot.graph.labels if label not in layers):
        record.nodes[label] = columns_of(snapshot.graph, label)
    record.edges = {key: columns_of(snapshot.graph, key) for key in snapshot.graph.edge_keys}
    tags = {label: _tags(layer, style) for label, layer in layers.items()}
    record.tags = {k: sorted(set(v.values()) - {""}) for k, v in tags.items() if any(v.values())}

    yield from RECORD_CONSTRAINTS
    for label, columns in record.nodes.items():
        yield from style.indexes(label, columns)
    # If the database has a scene of this name, this fails, and nothing of that one is changed.
    yield f"CREATE (:{RECORD} {_literal(record)})"
    for layer in sorted(layers.values(), key=lambda layer: layer.label == style.last):
        yield from _nodes(layer, style, tags[layer.label], geometry=geometry)
    yield from _edges(selection)
    # Only the whole graph, with nothing added, may stand for the project in its queries.
    is_whole = not geometry and all(layer.ids is None for layer in layers.values())
    is_whole &= all(label in layers or not snapshot.graph.count(label) for label in record.nodes)
    record.revision = snapshot.manifest.revision + "-export" * (not is_whole)
    name = cypher_text(snapshot.name)
    yield f"MATCH (s:{RECORD} {{name: {name}}}) SET s = {_literal(record)}"


def _with_places(selection: Selection) -> Selection:
    """A query's column of the same name as one of theirs stands in its place."""
    graph = with_places(selection.snapshot, selection.layers)
    for label, layer in selection.layers.items():
        graph.drop_properties(label, layer.extra.column_names)
    snapshot = replace(selection.snapshot, graph=graph)
    layers = {label: replace(layer, snapshot=snapshot) for label, layer in selection.layers.items()}
    return replace(selection, snapshot=snapshot, layers=layers)


def _nodes(layer: Layer, style: Style, tags: dict[str, str], *, geometry: bool) -> Iterator[str]:
    for batch in node_rows(layer, geometry=geometry):
        point = f" SET n.{POINT} = {style.point_of('n')}" * style.has_point(batch.column_names)
        for tag, rows in _by_tag(batch, style.tags.get(layer.label, ""), tags):
            labels = ":".join(map(quote_name, filter(None, (layer.label, OWNED, tag))))
            for table in slices(iter([rows]), _ROWS_AT_ONCE):
                opening, values = _unwound(table)
                yield f"{opening} CREATE (n:{labels} {_map(values)}){point}"


def _tags(layer: Layer, style: Style) -> dict[str, str]:
    """The further label that each class among a layer's nodes gives, if any."""
    graph, name = layer.snapshot.graph, style.tags.get(layer.label)
    if name not in graph.schema(layer.label).names:
        return {}
    table = graph.table(layer.label, ["id", str(name)])
    if layer.ids is not None:
        table = table.filter(pc.is_in(table["id"], pa.array(layer.ids, pa.int64())))
    values = pc.unique(table[name]).drop_null().to_pylist()
    return {value: tag_label(value, layer.label, graph.labels) or "" for value in sorted(values)}


def _by_tag(table: pa.Table, name: str, tags: dict[str, str]) -> Iterator[tuple[str, pa.Table]]:
    for value, tag in tags.items():
        yield tag, table.filter(pc.equal(table[name], value))
    yield "", table.filter(table[name].is_null()) if tags else table


def _edges(selection: Selection) -> Iterator[str]:
    scene = cypher_text(selection.snapshot.name)
    for key in selection.edge_keys:
        kind, source, target = map(quote_name, key)
        for table in slices(selection.edges(key), _ROWS_AT_ONCE):
            opening, values = _unwound(table)
            yield (
                f"{opening} "
                f"MATCH (a:{source} {{scene: {scene}, id: {values.pop('source')}}}) "
                f"MATCH (b:{target} {{scene: {scene}, id: {values.pop('target')}}}) "
                f"CREATE (a)-[:{kind} {_map(values)}]->(b)"
            )


def _literal(record: Record) -> str:
    values = record.properties().items()
    return _map({k: cypher_text(v) if isinstance(v, str) else json.dumps(v) for k, v in values})


def _unwound(table: pa.Table) -> tuple[str, dict[str, str]]:
    """Clauses that go through a table's rows, and the expression for each column's value.

    Neo4j parses a literal slowly, so a column is one text that it splits: of numbers, or of places
    in a list of the column's different values.
    """
    lists, values = [], {}
    for index, (name, column) in enumerate(zip(table.column_names, table.columns, strict=True)):
        words = spelt(column, cypher_text)
        if pa.types.is_floating(column.type) or pa.types.is_integer(column.type):
            convert = "toFloat" if pa.types.is_floating(column.type) else "toInteger"
            values[name] = f"{convert}(c{index}[i])"
        else:
            coded = pa.chunked_array([words]).combine_chunks().dictionary_encode()
            lists.append(f"[{','.join(coded.dictionary.to_pylist())}] AS v{index}")
            values[name] = f"v{index}[toInteger(c{index}[i])]"
            words = coded.indices.cast(pa.string())
        lists.append(f"split('{','.join(words.fill_null('').to_pylist())}', ',') AS c{index}")
    return f"WITH {', '.join(lists)} UNWIND range(0, {table.num_rows - 1}) AS i", values


def _map(values: dict[str, str]) -> str:
    return "{" + ", ".join(f"{quote_name(name)}: {value}" for name, value in values.items()) + "}"
