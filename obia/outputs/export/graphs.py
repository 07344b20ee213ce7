"""A selection as GraphML, GEXF or node-link JSON, written as a stream.

Nodes are named ``Label:id`` and have a ``label``; edges are directed and have a ``type``.
"""

import json
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, TextIO

import numpy as np
import pyarrow as pa

from obia.outputs.export.literals import (
    Text,
    joined,
    joined_present,
    node_names,
    node_rows,
    node_schema,
    slices,
    spelt,
)
from obia.outputs.layers import unused_name
from obia.outputs.quoting import flattened, xml_text
from obia.outputs.selection import Selection

_ROWS = 4096
_ENDS = ["source", "target"]

#: The key of each attribute, by its name and its type in XML.
Keys = dict[tuple[str, str], str]


def write_graphml(selection: Selection, path: Path, *, geometry: bool) -> None:
    def data(table: pa.Table, keys: Keys) -> Any:
        return _attributes(table, keys, '<data key="{}">', "</data>")

    node_keys, edge_keys = _keys(selection, geometry=geometry)
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write('<?xml version="1.0" encoding="UTF-8"?>\n')
        file.write('<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n')
        graph_keys = {("scene", "string"): "scene", ("crs", "string"): "crs"}
        for domain, keys in (("graph", graph_keys), ("node", node_keys), ("edge", edge_keys)):
            for (name, kind), key in keys.items():
                spec = f'attr.name="{xml_text(name)}" attr.type="{kind}"'
                file.write(f'<key id="{key}" for="{domain}" {spec}/>\n')
        file.write('<graph edgedefault="directed">\n')
        for name, value in _about(selection).items():
            file.write(f'<data key="{name}">{xml_text(value)}</data>\n')
        for names, table in _nodes(selection, geometry=geometry):
            _write(file, joined('<node id="', names, '">', data(table, node_keys), "</node>\n"))
        for source, target, table in _edges(selection):
            start = joined('<edge source="', source, '" target="', target, '">')
            _write(file, joined(start, data(table, edge_keys), "</edge>\n"))
        file.write("</graph>\n</graphml>\n")


def write_gexf(selection: Selection, path: Path, *, geometry: bool) -> None:
    def data(table: pa.Table, keys: Keys) -> Any:
        values = _attributes(table, keys, '<attvalue for="{}" value="', '"/>')
        return joined("<attvalues>", values, "</attvalues>")

    node_keys, edge_keys = _keys(selection, geometry=geometry)
    del node_keys["label", "string"]  # GEXF has a place of its own for it.
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write('<?xml version="1.0" encoding="UTF-8"?>\n')
        file.write('<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">\n')
        about = xml_text(json.dumps(_about(selection), ensure_ascii=False))
        file.write(
            f"<meta><creator>obia-graph</creator><description>{about}</description></meta>\n"
        )
        file.write('<graph defaultedgetype="directed" mode="static">\n')
        for domain, keys in (("node", node_keys), ("edge", edge_keys)):
            file.write(f'<attributes class="{domain}" mode="static">\n')
            for (name, kind), key in keys.items():
                file.write(f'<attribute id="{key}" title="{xml_text(name)}" type="{kind}"/>\n')
            file.write("</attributes>\n")
        file.write("<nodes>\n")
        for names, table in _nodes(selection, geometry=geometry):
            start = joined('<node id="', names, '" label="', table["label"], '">')
            _write(file, joined(start, data(table.drop_columns("label"), node_keys), "</node>\n"))
        file.write("</nodes>\n<edges>\n")
        done = 0
        for source, target, table in _edges(selection):
            numbers = pa.array(np.arange(done, done := done + table.num_rows)).cast(pa.string())
            start = joined('<edge id="', numbers, '" source="', source, '" target="', target, '">')
            _write(file, joined(start, data(table, edge_keys), "</edge>\n"))
        file.write("</edges>\n</graph>\n</gexf>\n")


def write_node_link(selection: Selection, path: Path, *, geometry: bool) -> None:
    """The format keeps a node's name under ``id``, so its number is under ``node_id``."""
    quote = partial(json.dumps, ensure_ascii=False)

    def objects(table: pa.Table, **names: Text) -> Any:
        pairs = [joined(f'"{key}":"', value, '"') for key, value in names.items()]
        for name, column in zip(table.column_names, table.columns, strict=True):
            key = unused_name("node_id", table.column_names) if name == "id" else name
            pairs.append(joined(f"{quote(key)}:", spelt(column, quote)))
        return joined("{", joined_present(*pairs, separator=","), "}")

    def write_list(batches: Iterable[Any]) -> None:
        for index, batch in enumerate(batches):
            file.write((",\n" if index else "") + ",\n".join(batch.to_pylist()))

    with path.open("w", encoding="utf-8", newline="\n") as file:
        about = quote(_about(selection))
        file.write(f'{{"directed":true,"multigraph":true,"graph":{about},\n"nodes":[\n')
        write_list(objects(table, id=ids) for ids, table in _nodes(selection, geometry=geometry))
        file.write('],\n"edges":[\n')
        write_list(objects(table, source=a, target=b) for a, b, table in _edges(selection))
        file.write("]}\n")


def _about(selection: Selection) -> dict[str, str]:
    return {"scene": selection.snapshot.name, "crs": selection.snapshot.grid.crs or ""}


def _tagged(table: pa.Table, name: str, value: str) -> pa.Table:
    """With a first column of ``value``. A property that has its name is renamed."""
    names = table.column_names
    table = table.rename_columns([unused_name(n, names) if n == name else n for n in names])
    return table.add_column(0, name, pa.repeat(value, table.num_rows))


def _nodes(selection: Selection, *, geometry: bool) -> Iterator[tuple[Any, pa.Table]]:
    for label, layer in selection.layers.items():
        for table in slices(node_rows(layer, geometry=geometry), _ROWS):
            yield node_names(label, table["id"]), _tagged(table, "label", label)


def _edges(selection: Selection) -> Iterator[tuple[Any, Any, pa.Table]]:
    for key in selection.edge_keys:
        for table in selection.edges(key):
            ends = node_names(key.source, table["source"]), node_names(key.target, table["target"])
            yield *ends, _tagged(table, "type", key.type).drop_columns(_ENDS)


def _keys(selection: Selection, *, geometry: bool) -> tuple[Keys, Keys]:
    def numbered(prefix: str, tables: Iterable[pa.Table]) -> Keys:
        fields = ((f.name, _xml_type(f.type)) for table in tables for f in table.schema)
        return {field: f"{prefix}{index}" for index, field in enumerate(dict.fromkeys(fields))}

    nodes = (node_schema(layer, geometry=geometry) for layer in selection.layers.values())
    edges = (selection.snapshot.graph.schema(key) for key in selection.edge_keys)
    return (
        numbered("n", (_tagged(schema.empty_table(), "label", "") for schema in nodes)),
        numbered("e", (_tagged(s.empty_table(), "type", "").drop_columns(_ENDS) for s in edges)),
    )


def _xml_type(kind: pa.DataType) -> str:
    if pa.types.is_boolean(kind):
        return "boolean"
    if pa.types.is_integer(kind):
        return "long"
    return "double" if pa.types.is_floating(kind) else "string"


def _attributes(table: pa.Table, keys: Keys, start: str, end: str) -> Any:
    table = flattened(table)
    return joined_present(
        *(
            joined(start.format(keys[f.name, _xml_type(f.type)]), spelt(column, xml_text), end)
            for f, column in zip(table.schema, table.columns, strict=True)
        )
    )


def _write(file: TextIO, lines: Any) -> None:
    file.writelines(lines.to_pylist())
