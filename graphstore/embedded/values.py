"""A typed SQL expression, and the few ways in which all others are put together from such."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextvars import ContextVar
from functools import wraps
from itertools import count, product
from typing import Any, NamedTuple

from graphstore.embedded.types import (
    BOOLEAN,
    FLOAT,
    INTEGER,
    KEY,
    NULL,
    NUMBER,
    Type,
    list_of,
    of_python,
    unify,
)
from graphstore.errors import CypherError

#: The line of the expression that is being compiled, for the errors that it may give when run.
LINE = ContextVar("line", default=0)
#: Whether to answer, as format 1's release did, two things that Neo4j refuses: a float divided by
#: the integer 0, and a pattern as a value.
LENIENT = ContextVar("lenient", default=False)
#: What starts the message of such an error.
FAILURE = "graphstore@"

_SHORT_SQL = 400
_MOST_COMBINATIONS = 150
_NUMBERS = count(1)


class Value(NamedTuple):
    """``parts`` are the fields of a struct, where they can be had without taking it apart."""

    sql: str
    type: Type
    parts: Mapping[str, Value] | None = None
    #: The Python value, or the ellipsis if it is not known before the query runs.
    constant: Any = ...
    #: False where a float cannot be NaN, which DuckDB takes for the greatest of numbers.
    may_be_nan: bool = True
    #: Of a :func:`total`: its value as a float, and whether it is the integer 0.
    total: tuple[Value, Value] | None = None

    def __str__(self) -> str:
        return self.sql

    @property
    def kind(self) -> str:
        return self.type.kind


class Mismatch(CypherError):
    """An operation got a value of a type that it does not take."""


def mismatch(what: str, *values: Value) -> Mismatch:
    return Mismatch(
        f"Type mismatch: {what} cannot take {' and '.join(str(v.type) for v in values)}."
    )


def unsupported(what: str, advice: str = "", line: int | None = None) -> CypherError:
    return CypherError(f"The embedded engine does not run {what}. {advice}".strip(), line)


def fresh(prefix: str = "c") -> str:
    """A name that nothing else in any query has, so that none needs its table's before it."""
    return f"{prefix}{next(_NUMBERS)}"


def quote(text: str) -> str:
    pieces = ["'" + piece.replace("'", "''") + "'" for piece in text.split("\0")]
    return pieces[0] if len(pieces) == 1 else f"({' || chr(0) || '.join(pieces)})"


def null(kind: Type = NULL) -> Value:
    return Value(f"CAST(NULL AS {kind.sql})", kind, constant=None)


def literal(value: bool | int | float | str | None) -> Value:
    kind = of_python(value)
    if value is None:
        return null()
    if isinstance(value, bool | str):
        sql = quote(value) if isinstance(value, str) else str(value).upper()
    elif kind == FLOAT and math.isfinite(value) and repr(value) != "-0.0":
        sql = repr(value) + "e0" * ("e" not in repr(value))  # Without an exponent it is a decimal.
        sql = f"({sql})" if value < 0 else sql
    else:
        sql = f"CAST('{value!r}' AS {kind.sql})"
    return Value(sql, kind, None, value, isinstance(value, float) and math.isnan(value))


def boolean(sql: str) -> Value:
    return Value(f"({sql})", BOOLEAN)


def fail(message: str, kind: Type = NULL) -> Value:
    """A value that stops the query if it is ever worked out."""
    return Value(f"CAST(error({quote(f'{FAILURE}{LINE.get()}:{message}')}) AS {kind.sql})", kind)


def pack(kind: Type, parts: Mapping[str, Value]) -> Value:
    """A struct. Fields that are not given are null."""
    whole = {
        name: coerce(parts[name], field) if name in parts else null(field)
        for name, field in kind.fields
    }
    fields = [f"f{index} := {value}" for index, value in enumerate(whole.values())]
    return Value(f"struct_pack({', '.join(fields) or 'f0 := TRUE'})", kind, whole)


def total(amount: Value, is_empty: Value) -> Value:
    """A sum of floats, which is the integer 0 if there were none.

    It is a number like any other. But rules are full of such sums, and mostly need the float.
    """
    whole = Value(f"CASE WHEN {is_empty} THEN {literal(0)} END", INTEGER)
    fraction = Value(f"CASE WHEN NOT {is_empty} THEN {amount} END", FLOAT)
    return pack(NUMBER, {"integer": whole, "float": fraction})._replace(total=(amount, is_empty))


def part(value: Value, name: str) -> Value:
    if value.parts is not None:
        return value.parts[name]
    index = value.type.keys.index(name)
    return Value(f"struct_extract({value}, 'f{index}')", value.type.fields[index][1])


def parts_of(value: Value) -> list[Value]:
    return [part(value, name) for name in value.type.keys]


def is_null(value: Value) -> str:
    """A node, a path or a mixed value may be null as a whole, or in each of its fields."""
    if value.constant is not ...:
        return str(value.constant is None).upper()
    if value.total:
        return is_null(value.total[0])
    if value.kind == "mixed":
        return let([value], lambda v: boolean(" AND ".join(map(is_null, parts_of(v))))).sql
    if value.type.is_element or value.kind == "path":
        value = part(value, "length" if value.kind == "path" else KEY)
    return f"({value} IS NULL)"


def any_null(*values: Value) -> str:
    tests = [test for test in map(is_null, values) if test != "FALSE"]
    return f"({' OR '.join(tests)})" if tests[1:] else next(iter(tests), "FALSE")


def coerce(value: Value, kind: Type) -> Value:
    """The same value in a type that ``unify`` gave."""
    if value.type == kind:
        return value
    if value.type == NULL:
        is_plain = value.constant is None
        return null(kind) if is_plain else Value(f"CASE WHEN {value} THEN {null(kind)} END", kind)
    if kind.kind == "mixed" and value.kind != "mixed":
        return pack(kind, {value.type.family: value})
    if kind.kind == "list":
        return transform(value, lambda item, _: coerce(item, kind.item))

    def repack(old: Value) -> Value:
        new = pack(kind, {name: part(old, name) for name in old.type.keys if name in kind.keys})
        return unless(is_null(old), new) if kind.kind == "map" else new

    return let([value], repack)


def let(values: Sequence[Value], body: Callable[..., Value]) -> Value:
    """Let ``body`` use each value many times, though a costly one is worked out only once."""
    costly = [index for index, value in enumerate(values) if _is_costly(value)]
    if not costly:
        return body(*values)
    name, inner = fresh("v"), list(values)
    for index in costly:
        field = f"struct_extract({name}, 'f{index}')"
        inner[index] = values[index]._replace(sql=field, parts=None, total=None)
    result = body(*inner)
    held = ", ".join(f"f{index} := {values[index]}" for index in costly)
    return Value(f"list_transform([struct_pack({held})], lambda {name}: {result})[1]", result.type)


def _is_costly(value: Value) -> bool:
    if value.total:
        return any(map(_is_costly, value.total))
    if value.parts and value.kind not in ("map", "mixed"):
        return any(map(_is_costly, value.parts.values()))
    sql = value.sql
    # DuckDB allows no subquery within a lambda, so one has to be held too.
    return len(sql) > _SHORT_SQL or "lambda" in sql or "random(" in sql or "SELECT" in sql


def apply(template: str, kind: Type, *values: Value) -> Value:
    """SQL with ``{0}``, ``{1}`` and so on filled in."""

    def fill(*given: Value) -> Value:
        return Value(f"({template.format(*given)})", kind)

    repeats = any(template.count(f"{{{index}}}") > 1 for index in range(len(values)))
    return let(values, fill) if repeats else fill(*values)


def choose(cases: Iterable[tuple[str, Value]], default: Value | None = None) -> Value:
    """The value of the first condition that holds."""
    cases, default = [case for case in cases if case[0] != "FALSE"], default or null()
    kind = unify([*(value.type for _, value in cases), default.type])
    if not cases:
        return default
    results = [coerce(value, kind) for value in (*(value for _, value in cases), default)]

    def case(options: Sequence[Value]) -> Value:
        tests = (f"WHEN {test} THEN {v}" for (test, _), v in zip(cases, options, strict=False))
        nan = any(option.may_be_nan and option.constant is not None for option in options)
        return Value(
            f"CASE {' '.join(tests)} ELSE {options[-1]} END", options[0].type, None, ..., nan
        )

    # Field by field, DuckDB works on plain columns, and only on those that are read.
    in_parts = kind == NUMBER and all(v.parts or v.constant is None for v in results)
    if in_parts and not any(_is_costly(boolean(test)) for test, _ in cases):
        return pack(kind, {n: case([_or_null(v, n) for v in results]) for n in kind.keys})
    return case(results)


def _or_null(value: Value, name: str) -> Value:
    return part(value, name) if value.parts else null(dict(value.type.fields)[name])


def unless(condition: str, value: Value) -> Value:
    """Null where a condition holds, and otherwise the value."""
    return choose([(condition, null())], value)


def dispatch(values: Sequence[Value], operation: Callable[..., Value]) -> Value:
    """Apply an operation on plain types to any values. It gives null if one of them is null."""
    if any(value.type == NULL for value in values):
        return null()
    if all(value.kind != "mixed" for value in values):
        return operation(*values)
    if math.prod(len(value.type.alternatives) for value in values) > _MOST_COMBINATIONS:
        raise unsupported("an operation on values of so many possible types")

    def each_way(*held: Value) -> Value:
        cases, faults = [], []
        for chosen in product(*(parts_of(v) if v.kind == "mixed" else [v] for v in held)):
            try:
                result = operation(*chosen)
            except Mismatch as fault:
                faults.append(fault)
                result = fail(str(fault))
            cases.append((f"NOT {any_null(*chosen)}", result))
        if len(faults) == len(cases):
            raise faults[0]
        return choose(cases)

    return let(values, each_way)


def strict(operation: Callable[..., Value]) -> Callable[..., Value]:
    """Decorate an operation on plain types, so that it takes nulls and mixed values too."""

    @wraps(operation)
    def wrapped(*values: Value) -> Value:
        return dispatch(values, operation)

    return wrapped


def narrow(value: Value, kind: str, what: str) -> Value:
    """The value if it is of this kind or null. Any other stops the query."""

    def check(one: Value) -> Value:
        if one.kind != kind:
            raise mismatch(what, one)
        return one

    return dispatch([value], check)


def as_float(value: Value, what: str) -> Value:
    """Any number as a float."""
    if value.type == FLOAT or value.total:
        return value.total[0] if value.total else value
    if value.type == INTEGER:
        if isinstance(value.constant, int):
            return literal(float(value.constant))
        return Value(f"CAST({value} AS DOUBLE)", FLOAT, may_be_nan=False)
    if value.kind == "mixed" and value.type.is_number:

        def either(number: Value) -> Value:
            whole, fraction = part(number, "integer"), part(number, "float")
            return Value(f"coalesce({fraction}, CAST({whole} AS DOUBLE))", FLOAT)

        return either(value) if value.parts else let([value], either)
    if value.type == NULL:
        return null(FLOAT)
    if value.kind == "mixed":
        return dispatch([value], lambda one: as_float(one, what))
    raise mismatch(what, value)


def list_literal(items: Sequence[Value]) -> Value:
    kind = list_of(unify(item.type for item in items))
    if not items:
        return Value(f"CAST([] AS {kind.sql})", kind, constant=[])
    known = [item.constant for item in items]
    sql = f"[{', '.join(coerce(item, kind.item).sql for item in items)}]"
    return Value(sql, kind, constant=... if any(c is ... for c in known) else known)


def transform(items: Value, body: Callable[[Value, Value], Value]) -> Value:
    """A list of ``body(item, position)``, where positions count from 1."""
    item, position = fresh("v"), fresh("v")
    result = body(Value(item, items.type.item), Value(position, INTEGER))
    return Value(
        f"list_transform({items}, lambda {item}, {position}: {result})", list_of(result.type)
    )


def keep(items: Value, test: Callable[[Value], str]) -> Value:
    item = fresh("v")
    return Value(
        f"list_filter({items}, lambda {item}: {test(Value(item, items.type.item))})", items.type
    )


def join_sql(operator: str, operands: Sequence[str]) -> str:
    """Any number of conditions, joined by AND or OR so that DuckDB can plan them quickly.

    Its optimiser compares each part of a chain with every other, and cannot be interrupted. It
    does not look into a CASE, so long chains are cut into groups within those.
    """
    while len(operands) > 32:
        groups = (
            f" {operator} ".join(operands[at : at + 32]) for at in range(0, len(operands), 32)
        )
        operands = [f"xor(CAST({group} AS TINYINT), 0) = 1" for group in (f"({g})" for g in groups)]
    return f"({f' {operator} '.join(operands)})"
