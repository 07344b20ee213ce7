"""The type of every value, known when a query is compiled, and how DuckDB holds it.

Cypher lets one column or list hold values of several types. That is a ``mixed`` type here: a struct
with a field for each type that can occur, of which at most one is not null.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import reduce
from typing import Any, NamedTuple

import pyarrow as pa

from graphstore.errors import CypherError

_MOST_ALTERNATIVES = 24
_SQL = {"boolean": "BOOLEAN", "integer": "BIGINT", "float": "DOUBLE", "string": "VARCHAR"}
#: The order in which ORDER BY puts values of different kinds. Numbers come last.
_ORDER = ("map", "node", "relationship", "list", "path", "point", "string", "boolean")

#: The fields that tell which node or relationship a value is: its table's number, and its key.
TABLE, KEY = "\0table", "\0key"
START, END = "\0start", "\0end"


class Type(NamedTuple):
    kind: str
    #: The fields of the struct that holds it; for a list, its one ``item``.
    fields: tuple[tuple[str, Type], ...] = ()
    #: Of a node or a relationship, the numbers of the tables that it may come from.
    tables: frozenset[int] = frozenset()
    #: Of a node or a relationship, the properties that it carries if its table has them.
    #: Of a map, the keys that it lacks where they are null. Of a point, its reference system.
    names: frozenset[str] = frozenset()

    @property
    def item(self) -> Type:
        return self.fields[0][1]

    @property
    def keys(self) -> list[str]:
        return [name for name, _ in self.fields]

    @property
    def alternatives(self) -> list[Type]:
        return [kind for _, kind in self.fields] if self.kind == "mixed" else [self]

    @property
    def is_element(self) -> bool:
        return self.kind in ("node", "relationship")

    @property
    def is_number(self) -> bool:
        return all(kind in (INTEGER, FLOAT) for kind in self.alternatives)

    @property
    def is_scalar(self) -> bool:
        return self.kind in _SQL

    @property
    def family(self) -> str:
        """Types of one family can share a column. Others need a field each of a mixed type."""
        if self.kind in ("map", "point"):
            return repr((self.kind, self.keys, sorted(self.names)))
        return self.kind

    @property
    def rank(self) -> tuple[int, int, list[str], str]:
        place = _ORDER.index(self.kind) if self.kind in _ORDER else len(_ORDER)
        keys = self.keys if self.kind == "map" else []
        return place, len(keys), keys, self.family

    @property
    def sql(self) -> str:
        if self.kind == "list":
            return f"{self.item.sql}[]"
        if self.kind == "null" or self.is_scalar:
            return _SQL.get(self.kind, "BOOLEAN")
        # Fields go by position, so no name of a user's stands in the SQL.
        fields = [f"f{index} {kind.sql}" for index, (_, kind) in enumerate(self.fields)]
        return f"STRUCT({', '.join(fields) or 'f0 BOOLEAN'})"

    def __str__(self) -> str:
        if self.kind == "mixed":
            return " or ".join(dict.fromkeys(map(str, self.alternatives)))
        return {"integer": "an integer", "null": "null"}.get(self.kind, f"a {self.kind}")


NULL, BOOLEAN, INTEGER, FLOAT, STRING = map(Type, ("null", *_SQL))


def list_of(item: Type) -> Type:
    return Type("list", (("item", item),))


def map_of(fields: Mapping[str, Type], optional: Iterable[str] = ()) -> Type:
    return Type("map", tuple(sorted(fields.items())), names=frozenset(optional))


def unify(types: Iterable[Type]) -> Type:
    """The narrowest type that holds a value of any of these, with nothing lost."""
    families: dict[str, list[Type]] = {}
    for kind in dict.fromkeys(types):
        for alternative in kind.alternatives:
            if alternative != NULL:
                families.setdefault(alternative.family, []).append(alternative)
    if len(families) > _MOST_ALTERNATIVES:
        raise CypherError(
            f"The embedded engine cannot hold over {_MOST_ALTERNATIVES} kinds of value in one list "
            "or column. Give the maps the same keys."
        )
    merged = sorted((reduce(_merge, kin) for kin in families.values()), key=lambda t: t.rank)
    if len(merged) > 1:
        return Type("mixed", tuple((kind.family, kind) for kind in merged))
    return merged[0] if merged else NULL


def _merge(one: Type, other: Type) -> Type:
    if one == other:
        return one
    ours, theirs = dict(one.fields), dict(other.fields)
    names = one.names & other.names
    if one.is_element:
        kept = [key for key in sorted(ours | theirs) if key[:1] == "\0" or key in names]
    else:
        kept = one.keys
    fields = tuple((key, unify([ours.get(key, NULL), theirs.get(key, NULL)])) for key in kept)
    return Type(one.kind, fields, one.tables | other.tables, names)


NUMBER = unify([INTEGER, FLOAT])


def of_column(kind: pa.DataType) -> Type:
    """The type of a property, from that in which it is stored."""
    if pa.types.is_list(kind):
        return list_of(of_column(kind.value_type))
    return next(ours for ours, theirs in _ARROW.items() if theirs == kind)


def to_arrow(kind: Type) -> pa.DataType | None:
    """The Arrow type of scalars, and of lists of them. None for any other."""
    if kind.kind == "list":
        item = to_arrow(kind.item)
        return None if item is None else pa.list_(item)
    return _ARROW.get(kind)


def of_python(value: Any) -> Type:
    if isinstance(value, list):
        return list_of(unify(map(of_python, value)))
    if isinstance(value, dict):
        return map_of({key: of_python(item) for key, item in value.items()})
    return NULL if value is None else next(t for kind, t in _PYTHON if isinstance(value, kind))


_PYTHON = ((bool, BOOLEAN), (int, INTEGER), (float, FLOAT), (str, STRING))
_ARROW = {
    NULL: pa.null(),
    BOOLEAN: pa.bool_(),
    INTEGER: pa.int64(),
    FLOAT: pa.float64(),
    STRING: pa.string(),
}
