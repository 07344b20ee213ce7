"""Files for ``neo4j-admin database import``, which fills an empty database far faster than Bolt."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from graphstore.columns import stored_batches
from graphstore.errors import GraphStoreError
from graphstore.graph import EdgeKey, Graph
from graphstore.server.record import Columns, Record, columns_of
from graphstore.style import OWNED, POINT, RECORD, RECORD_CONSTRAINTS, Style, tag_label

ARGUMENTS = "import.args"
INDEXES = "indexes.cypher"

_TYPES = {"int64": "long", "double": "double", "bool": "boolean", "string": "string"}
_BETWEEN_ITEMS = "\x1f"
_OPTIONS = ["--id-type=integer", "--array-delimiter=U+001F", "--multiline-fields=true"]


def write_import_files(
    graph: Graph, folder: Path, record: Record, style: Style | None = None
) -> None:
    """Write what a :class:`Neo4jStore` would load, as the scene and revision that ``record`` names.

    Beside the CSV files go the importer's arguments, whose paths are relative to the folder, and
    the statements that create the indexes afterwards.
    """
    style = style or Style()
    folder.mkdir(parents=True, exist_ok=True)
    arguments, indexes = list(_OPTIONS), list(RECORD_CONSTRAINTS)
    # From 2026 the importer cannot find a file whose path names no folder.
    for label in graph.labels:
        record.nodes[label] = columns_of(graph, label)
        _write(folder / f"{label}.csv", _nodes(graph, label, record, style))
        arguments += [f"--nodes=./{label}.csv"] * bool(graph.count(label))
        indexes += style.indexes(label, record.nodes[label])
    for key in graph.edge_keys:
        record.edges[key] = columns_of(graph, key)
        name = f"{'-'.join(key)}.csv"
        _write(folder / name, _edges(graph, key, record.edges[key]))
        arguments += [f"--relationships={key.type}=./{name}"] * bool(graph.count(key))
    stored = {
        f"{name}:{'boolean' if isinstance(value, bool) else 'string'}": [value]
        for name, value in record.properties().items()
    }
    _write(folder / f"{RECORD}.csv", [pa.table({f":ID({RECORD})": [1], **stored})])
    arguments.append(f"--nodes={RECORD}=./{RECORD}.csv")
    (folder / INDEXES).write_text("".join(f"{line};\n" for line in indexes), encoding="utf-8")
    (folder / ARGUMENTS).write_text("".join(f"{line}\n" for line in arguments), encoding="utf-8")


def _nodes(graph: Graph, label: str, record: Record, style: Style) -> Iterator[pa.Table]:
    columns = {"id": "int64", **record.nodes[label]}
    source = style.tags.get(label)
    values = pc.unique(graph.column(label, source)).to_pylist() if source in columns else []
    tags = {v: tag for v in values if v and (tag := tag_label(v, label, graph.labels))}
    if tags:
        record.tags[label] = sorted(set(tags.values()))
    for batch in stored_batches(graph, label, list(columns)):
        labels = pa.repeat(f"{label}{_BETWEEN_ITEMS}{OWNED}", batch.num_rows)
        if tags:
            places = pc.index_in(batch[source], pa.array(list(tags)))
            tagged = _join(labels, _BETWEEN_ITEMS, pa.array(list(tags.values())).take(places))
            labels = pc.coalesce(tagged, labels)
        table = {
            f":ID({label})": batch["id"],
            ":LABEL": labels,
            "scene:string": pa.repeat(record.name, batch.num_rows),
            **_typed(batch, columns),
        }
        if style.point and style.has_point(columns):
            lon, lat = (_text(batch[name]) for name in style.point)
            table[f"{POINT}:point{{crs:WGS-84}}"] = _join(
                "{longitude:", lon, ",latitude:", lat, "}"
            )
        yield pa.table(table)


def _edges(graph: Graph, key: EdgeKey, columns: Columns) -> Iterator[pa.Table]:
    for batch in stored_batches(graph, key, ["source", "target", *columns]):
        ends = {
            f":START_ID({key.source})": batch["source"],
            f":END_ID({key.target})": batch["target"],
        }
        yield pa.table({**ends, **_typed(batch, columns)})


def _typed(batch: pa.Table, columns: Columns) -> dict[str, pa.ChunkedArray]:
    """Columns under the importer's headers, as it reads them."""
    typed = {}
    for name, kind in columns.items():
        if "(" in name or "{" in name:
            raise GraphStoreError(
                f"Neo4j's importer would read a part of the property name {name!r} as an option. "
                "Rename it, or load the graph over a connection."
            )
        values = batch[name]
        if kind.endswith("[]"):
            items = values.cast(pa.list_(pa.string()))
            typed[f"{name}:{_TYPES[kind[:-2]]}[]"] = pc.binary_join(items, _BETWEEN_ITEMS)
        elif kind == "double" and pc.any(pc.is_inf(values)).as_py():
            typed[f"{name}:double"] = pc.replace_substring(_text(values), "inf", "Infinity")
        else:
            typed[f"{name}:{_TYPES[kind]}"] = values
    return typed


def _text(values: pa.ChunkedArray) -> pa.ChunkedArray:
    return values.cast(pa.string())


def _join(*parts: str | pa.Array | pa.ChunkedArray) -> pa.ChunkedArray:
    return pc.binary_join_element_wise(*parts, "")


def _write(path: Path, tables: Iterable[pa.Table]) -> None:
    """Write a CSV file, unless there are no rows."""
    rest = iter(tables)
    if (first := next(rest, None)) is not None:
        with pyarrow.csv.CSVWriter(path, first.schema) as writer:
            writer.write_table(first)
            for table in rest:
                writer.write_table(table)
