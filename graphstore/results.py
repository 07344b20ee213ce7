"""Query results in the same Arrow types, whichever engine gave them.

Integers are int64 and other numbers float64. A column that holds nodes, relationships or paths, or
values of mixed types, is JSON text, which :func:`values` and :func:`rows` turn back into::

    {"label": "Region", "id": 7, "properties": {...}}
    {"type": "TOUCHES", "source": {"label": ..., "id": ...}, "target": {...}, "properties": {...}}
    {"nodes": [...], "relationships": [...]}
"""

from __future__ import annotations

import json
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

import pyarrow as pa

_JSON = {b"graphstore.encoding": b"json"}


class Element(dict[str, Any]):
    """A node, relationship or path, as opposed to a map that a query built."""


def node(label: str | None, properties: Mapping[str, Any]) -> Element:
    return Element(label=label, id=properties.get("id"), properties=_present(properties))


def relationship(
    kind: str, source: Mapping[str, Any], target: Mapping[str, Any], properties: Mapping[str, Any]
) -> Element:
    ends = [{"label": end["label"], "id": end["id"]} for end in (source, target)]
    return Element(type=kind, source=ends[0], target=ends[1], properties=_present(properties))


def path(nodes: Sequence[Element], relationships: Sequence[Element]) -> Element:
    return Element(nodes=list(nodes), relationships=list(relationships))


def _present(properties: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in sorted(properties.items()) if value is not None}


def json_field(name: str) -> pa.Field:
    return pa.field(name, pa.string(), metadata=_JSON)


def is_json(field: pa.Field) -> bool:
    """Whether a result's column holds JSON text."""
    return field.metadata == _JSON


def values(table: pa.Table, column: str | int) -> list[Any]:
    """A result's column as Python values, with nodes, relationships and paths as dicts."""
    found = table.column(column).to_pylist()
    if is_json(table.schema.field(column)):
        return [None if text is None else json.loads(text) for text in found]
    return found


def rows(table: pa.Table) -> list[dict[str, Any]]:
    """A result as one dict a row, with nodes, relationships and paths as dicts."""
    columns = [values(table, index) for index in range(table.num_columns)]
    return [dict(zip(table.column_names, row, strict=True)) for row in zip(*columns, strict=True)]


def node_keys(table: pa.Table) -> list[tuple[str, int]]:
    """The label and id of each node in a result, once: alone, in a list or path, or as an end."""
    columns = [values(table, i) for i, field in enumerate(table.schema) if is_json(field)]
    return list(dict.fromkeys(nodes_in(columns)))


def nodes_in(value: Any) -> Iterator[tuple[str, int]]:
    """The label and id of each node in one value of a result."""
    if isinstance(value, dict) and set(value) - {"properties"} == {"label", "id"}:
        yield value["label"], value["id"]
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from nodes_in(item)


def from_columns(names: Sequence[str], columns: Sequence[Sequence[Any]]) -> pa.Table:
    """A result from Python values."""
    arrays, fields = [], []
    for name, column in zip(names, columns, strict=True):
        try:
            array = pa.array(column) if _is_of_one_type(column, {int, float}) else None
        except (pa.ArrowException, TypeError, OverflowError):
            array = None
        if array is None:
            texts = [None if v is None else json.dumps(v, ensure_ascii=False) for v in column]
            arrays.append(pa.array(texts, pa.string()))
            fields.append(json_field(name))
        else:
            kind = plain_type(array.type)
            # Not a cast, which garbles lists of nulls.
            arrays.append(array if kind == array.type else pa.array(column, kind))
            fields.append(pa.field(name, kind))
    return pa.Table.from_arrays(arrays, schema=pa.schema(fields))


def _is_of_one_type(column: Sequence[Any], mixable: Collection[type] = ()) -> bool:
    """Whether Arrow can hold these values as they are: it would add keys, and make 1 of true."""
    present = [value for value in column if value is not None]
    kinds = set(map(type, present))
    if kinds == {list}:
        return _is_of_one_type([item for items in present for item in items])
    if kinds == {dict}:
        keys = present[0].keys()
        return (
            bool(keys)
            and all(entries.keys() == keys for entries in present)
            and all(_is_of_one_type([entries[key] for entries in present]) for key in keys)
        )
    return Element not in kinds and (len(kinds) < 2 or kinds <= set(mixable))


def from_plan(text: str) -> pa.Table:
    """The result of EXPLAIN or PROFILE: the engine's own drawing of its plan, a line a row."""
    return pa.table({"plan": [line.rstrip() for line in text.strip("\n").splitlines()]})


def plain_type(kind: pa.DataType) -> pa.DataType:
    """The one Arrow type that stands for all of its family, as Cypher has one of each."""
    if pa.types.is_dictionary(kind):
        return plain_type(kind.value_type)
    if pa.types.is_integer(kind) or (pa.types.is_decimal(kind) and kind.scale == 0):
        return pa.int64()
    if pa.types.is_floating(kind) or pa.types.is_decimal(kind):
        return pa.float64()
    if pa.types.is_large_string(kind) or pa.types.is_string_view(kind):
        return pa.string()
    if pa.types.is_list(kind) or pa.types.is_large_list(kind) or pa.types.is_fixed_size_list(kind):
        return pa.list_(plain_type(kind.value_type))
    if pa.types.is_struct(kind):
        fields = sorted(kind, key=lambda field: field.name)
        return pa.struct([(field.name, plain_type(field.type)) for field in fields])
    return kind
