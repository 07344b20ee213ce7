"""A selection as a Cypher script that rebuilds it in an empty Neo4j."""

from pathlib import Path

import pyarrow as pa

from graphstore.cypher import quote_name
from obia.outputs.export.literals import node_rows, slices, spelt
from obia.outputs.quoting import cypher_text
from obia.outputs.selection import Selection

# Each statement is one transaction.
_ROWS_AT_ONCE = 2000


def write_script(selection: Selection, path: Path, *, geometry: bool) -> None:
    """One statement a line, each ended by the only semicolon in it."""
    scene = cypher_text(selection.snapshot.name)
    with path.open("w", encoding="utf-8", newline="\n") as file:
        for label in selection.layers:
            file.write(
                f"CREATE CONSTRAINT IF NOT EXISTS FOR (n:{quote_name(label)}) "
                "REQUIRE (n.scene, n.id) IS UNIQUE;\n"
            )
        for label, layer in selection.layers.items():
            for table in slices(node_rows(layer, geometry=geometry), _ROWS_AT_ONCE):
                opening, values = _unwound(table)
                file.write(f"{opening} CREATE (:{quote_name(label)} {_map(values)});\n")
        for key in selection.edge_keys:
            kind, source, target = map(quote_name, key)
            for table in slices(selection.edges(key), _ROWS_AT_ONCE):
                opening, values = _unwound(table)
                file.write(
                    f"{opening} "
                    f"MATCH (a:{source} {{scene: {scene}, id: {values.pop('source')}}}) "
                    f"MATCH (b:{target} {{scene: {scene}, id: {values.pop('target')}}}) "
                    f"CREATE (a)-[:{kind} {_map(values)}]->(b);\n"
                )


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
