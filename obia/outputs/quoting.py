"""Users' text, written so that it stays text in each format."""

import json
import re
from collections.abc import Callable

import pyarrow as pa

_PLAIN = (pa.types.is_boolean, pa.types.is_integer, pa.types.is_floating)
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_XML_ENTITIES = {ord(character): f"&#{ord(character)};" for character in '&<>"\n\r\t'}
_CYPHER_ESCAPES = {
    # Without ";" and line ends inside its texts, a script can be split into statements by either.
    **{code: f"\\u{code:04X}" for code in (*range(32), ord(";"), 0x85, 0x2028, 0x2029)},
    ord("\\"): "\\\\",
    ord("'"): "\\'",
}


def xml_safe(text: str) -> str:
    """``text`` with the characters that XML cannot hold, even escaped, replaced."""
    return _NOT_IN_XML.sub("\ufffd", text)


def xml_text(text: str) -> str:
    """For an element's content, or an attribute in double quotes."""
    return xml_safe(text).translate(_XML_ENTITIES)


def cypher_text(text: str) -> str:
    return f"'{text.translate(_CYPHER_ESCAPES)}'"


def each_text(column: pa.ChunkedArray, write: Callable[[str], str]) -> pa.Array:
    """Apply ``write`` to a column of text, once for each different value."""
    coded = column.combine_chunks().dictionary_encode()
    return pa.array(map(write, coded.dictionary.to_pylist()), pa.string()).take(coded.indices)


def flattened(table: pa.Table) -> pa.Table:
    """For formats of plain values: lists and maps become JSON, and other odd types text."""
    columns = []
    for column in table.columns:
        if pa.types.is_nested(column.type):
            texts = [
                None if value is None else json.dumps(value, ensure_ascii=False, default=str)
                for value in column.to_pylist()
            ]
            column = pa.chunked_array([texts], pa.string())
        elif not any(is_plain(column.type) for is_plain in _PLAIN):
            column = column.cast(pa.string())
        columns.append(column)
    return pa.table(columns, names=table.column_names)
