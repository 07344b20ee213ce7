"""From the columns that DuckDB returns to a result in the forms of :mod:`graphstore.results`."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from graphstore import results
from graphstore.columns import integers, properties, stored_batches
from graphstore.embedded.supply import as_numpy
from graphstore.embedded.tables import ROW_BITS, Tables
from graphstore.embedded.types import KEY, NUMBER, TABLE, Type, to_arrow
from graphstore.embedded.values import Value, as_float, coerce, part
from graphstore.graph import EdgeKey

_ROWS_AT_ONCE = 2048
_dumps = json.JSONEncoder(ensure_ascii=False).encode


def returned_sql(value: Value) -> list[str]:
    """The columns to select for a value. Elements go as keys, and are filled in afterwards."""
    if value.type == NUMBER:
        return [as_float(value, "").sql, part(value, "integer").sql]
    return [coerce(value, _bare(value.type)).sql]


def _bare(kind: Type) -> Type:
    fields = [(n, _bare(t)) for n, t in kind.fields if not kind.is_element or n in (KEY, TABLE)]
    return kind._replace(fields=tuple(fields))


def _holds_elements(kind: Type) -> bool:
    return kind.is_element or any(_holds_elements(field) for _, field in kind.fields)


def field_of(name: str, kind: Type) -> pa.Field:
    """A column of a result, as far as that is known without its values."""
    if _holds_elements(kind):
        return results.json_field(name)
    return pa.field(name, pa.float64() if kind == NUMBER else to_arrow(kind) or pa.null())


def decode(
    raw: pa.Table,
    kinds: Mapping[str, Type],
    tables: Tables,
    charge: Callable[[int], None],
    *,
    bare_nodes: bool = False,
) -> pa.Table:
    given, fields, columns = iter(raw.columns), [], []
    writer = _Writer(tables, charge, bare_nodes)
    for name, kind in kinds.items():
        column, field = next(given), field_of(name, kind)
        if kind == NUMBER:
            field, column = _numbers(name, column, next(given))
        elif results.is_json(field):
            column = writer.texts(column, _bare(kind))
        elif to_arrow(kind) is None or "null" in str(field.type):
            pieces = (chunk.to_pylist() for chunk in writer.texts(column, kind).chunks)
            values = [writer.load(text) for piece in pieces for text in piece]
            made = results.from_columns([name], [values])
            field, column = made.field(0), made.column(0)
        elif column.type != field.type:
            column = column.cast(field.type)
        fields.append(field)
        columns.append(column)
    return pa.Table.from_arrays(columns, schema=pa.schema(fields))


def _numbers(
    name: str, floats: pa.ChunkedArray, whole: pa.ChunkedArray
) -> tuple[pa.Field, pa.ChunkedArray]:
    """Integers if all are, and otherwise floats, unless an integer is too large for that."""
    if whole.null_count == len(whole):
        return pa.field(name, floats.type), floats
    if whole.null_count == floats.null_count:
        return pa.field(name, whole.type), whole
    if np.abs(as_numpy(whole.drop_null()).astype(float)).max() < 2**53:
        return pa.field(name, floats.type), floats
    pairs = zip(floats.to_pylist(), whole.to_pylist(), strict=True)
    made = results.from_columns([name], [[a if b is None else b for a, b in pairs]])
    return made.field(0), made.column(0)


class _Writer:
    """Writes values as JSON. The text of a node or a relationship is made once."""

    def __init__(self, tables: Tables, charge: Callable[[int], None], bare_nodes: bool) -> None:
        self._tables, self._charge, self._bare_nodes = tables, charge, bare_nodes
        self._elements: dict[tuple[int, int], str] = {}

    def load(self, text: str | None) -> Any:
        # Python's objects take several times the room of their text.
        self._charge(8 * len(text or ""))
        return None if text is None else json.loads(text)

    def texts(self, column: pa.ChunkedArray, kind: Type) -> pa.ChunkedArray:
        if self._bare_nodes and kind.kind == "node":
            return pa.chunked_array([*map(self._bare_texts, column.chunks)], pa.string())
        wanted: defaultdict[int, list[np.ndarray]] = defaultdict(list)
        for chunk in column.chunks:
            for tables, keys in _keys_in(chunk, kind):
                for table in np.unique(tables):
                    wanted[int(table)].append(np.unique(keys[tables == table]))
        for table, pieces in wanted.items():
            self._read(table, np.unique(np.concatenate(pieces)))
        chunks = []
        for start in range(0, len(column), _ROWS_AT_ONCE):
            texts = []
            for value in column.slice(start, _ROWS_AT_ONCE).to_pylist():
                text = self._text(value, kind)
                self._charge(len(text))
                texts.append(None if text == "null" else text)
            chunks.append(pa.array(texts, pa.string()))
        return pa.chunked_array(chunks, pa.string())

    def _bare_texts(self, nodes: pa.StructArray) -> pa.Array:
        """All at once, since they differ only in label and id."""
        import pyarrow.compute as pc

        keys, tables = nodes.flatten()
        ids, labels = keys.cast(pa.string()), pa.array(map(_dumps, self._tables.parts), pa.string())
        scene = f', "scene": {_dumps(self._tables.scene)}}}}}'
        pieces = '{"label": ', labels.take(tables), ', "id": ', ids, ', "properties": {"id": ', ids
        texts = pc.binary_join_element_wise(*pieces, scene, "")
        self._charge(texts.nbytes)
        return texts

    def _text(self, value: Any, kind: Type) -> str:
        if value is None or not kind.fields:
            return "{}" if kind.kind == "map" and value is not None else _dumps(value)
        if kind.kind == "list":
            return f"[{', '.join(self._text(item, kind.item) for item in value)}]"
        if kind.is_element:
            return "null" if value["f0"] is None else self._elements[value["f1"], value["f0"]]
        texts = {
            name: self._text(item, field)
            for (name, field), item in zip(kind.fields, value.values(), strict=True)
        }
        if kind.kind == "mixed":
            return next((text for text in texts.values() if text != "null"), "null")
        if kind.kind == "path" and texts.pop("length") == "null":
            return "null"
        optional = kind.names if kind.kind == "map" else ()
        entries = (
            f"{_dumps(n)}: {t}" for n, t in texts.items() if t != "null" or n not in optional
        )
        return f"{{{', '.join(entries)}}}"

    def _read(self, table: int, keys: np.ndarray) -> None:
        graph, part = self._tables.graph, self._tables.parts[table]
        identity = ["source", "target"] if isinstance(part, EdgeKey) else ["id"]
        style = self._tables.style
        unlisted = style.unlisted.get(self._tables.label(table), ()) if style else ()
        names = [*identity, *(name for name in properties(graph, part) if name not in unlisted)]
        if self._bare_nodes and not isinstance(part, EdgeKey):
            names = identity
        start = table << ROW_BITS
        for batch in stored_batches(graph, part, names):
            own = np.arange(start, start + len(batch)) if identity[1:] else as_numpy(batch["id"])
            start += len(batch)
            rows = np.flatnonzero(np.isin(own, keys))
            self._charge(0)
            for at in range(0, len(rows), _ROWS_AT_ONCE // 4):
                some = rows[at : at + _ROWS_AT_ONCE // 4]
                for key, row in zip(
                    own[some].tolist(), batch.take(integers(some)).to_pylist(), strict=True
                ):
                    text = self._elements[table, key] = _dumps(self._element(part, row))
                    self._charge(len(text) // 2)

    def _element(self, part: str | EdgeKey, row: dict[str, Any]) -> results.Element:
        if not isinstance(part, EdgeKey):
            return results.node(part, row | {"scene": self._tables.scene})
        source = {"label": part.source, "id": row.pop("source")}
        return results.relationship(
            part.type, source, {"label": part.target, "id": row.pop("target")}, row
        )


def _keys_in(values: pa.Array, kind: Type) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The tables and the keys of the elements anywhere within some values."""
    if not _holds_elements(kind):
        return
    if kind.kind == "list":
        yield from _keys_in(values.flatten(), kind.item)
    elif kind.is_element:
        keys, tables = values.flatten()
        yield (
            as_numpy(pa.chunked_array([tables.filter(keys.is_valid())])),
            as_numpy(pa.chunked_array([keys.drop_null()])),
        )
    else:
        for field, (_, inner) in zip(values.flatten(), kind.fields, strict=True):
            yield from _keys_in(field, inner)
