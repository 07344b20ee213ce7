"""From one type to another, with Java's way of writing and reading numbers."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from graphstore.embedded.functions import function
from graphstore.embedded.types import BOOLEAN, FLOAT, INTEGER, STRING, Type
from graphstore.embedded.values import (
    Mismatch,
    Value,
    apply,
    as_float,
    boolean,
    choose,
    dispatch,
    fail,
    is_null,
    let,
    literal,
    mismatch,
    narrow,
    null,
    parts_of,
    quote,
    strict,
    transform,
    unless,
    unsupported,
)

_DECIMAL = r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?"
_BLANK = r"[\x00-\x20]*"
_GREATEST = 2**63 - 1


def _to_string(value: Value) -> Value:
    if value.type == FLOAT:
        return let([value], _float_text)
    if value.kind == "point":
        return let([value], _point_text)
    if not value.type.is_scalar:
        raise mismatch("toString()", value)
    return value if value.type == STRING else Value(f"CAST({value} AS VARCHAR)", STRING)


def _point_text(point: Value) -> Value:
    axes = zip("xyz", parts_of(point), strict=False)
    numbers = " || ".join(f"'{axis}: ' || {_to_string(at)} || ', '" for axis, at in axes)
    crs = quote(f"crs: '{min(point.type.names)}'}})")
    return Value(f"('point({{' || {numbers} || {crs})", STRING)


def _float_text(number: Value) -> Value:
    """The shortest digits that give the number back, with an exponent outside 0.001 to 10^7."""

    def scientific(text: Value) -> Value:
        mantissa = f"split_part({text}, 'e', 1)"
        digits = f"replace({mantissa}, '.', '')"
        zeros = f"length({digits}) - length(ltrim({digits}, '0'))"
        power = f"coalesce(TRY_CAST(split_part({text}, 'e', 2) AS INTEGER), 0)"
        exponent = f"length(split_part({mantissa}, '.', 1)) - 1 - ({zeros}) + {power}"
        kept = f"trim({digits}, '0')"
        rest = f"coalesce(nullif(substr({kept}, 2), ''), '0')"
        return Value(f"left({kept}, 1) || '.' || {rest} || 'E' || ({exponent})", STRING)

    sign = f"CASE WHEN {number} < 0 THEN '-' ELSE '' END"
    far = let([Value(f"CAST(abs({number}) AS VARCHAR)", STRING)], scientific)
    plain = f"{number} = 0 OR (abs({number}) >= 1e-3 AND abs({number}) < 1e7)"
    return choose(
        [
            (plain, Value(f"CAST({number} AS VARCHAR)", STRING)),
            (f"isnan({number})", literal("NaN")),
            (f"isinf({number})", Value(f"{sign} || 'Infinity'", STRING)),
        ],
        Value(f"{sign} || {far}", STRING),
    )


def _to_integer(value: Value) -> Value:
    if value.type == FLOAT:
        return apply(
            f"CASE WHEN isnan({{0}}) THEN 0 WHEN {{0}} >= {literal(2.0**63)} THEN {_GREATEST} "
            f"WHEN {{0}} <= {literal(-(2.0**63))} THEN {literal(-(2**63))} "
            "ELSE CAST(trunc({0}) AS BIGINT) END",
            INTEGER,
            value,
        )
    if value.type == STRING:
        stop = fail("toInteger() got a number that is too large, or too long to read.", INTEGER)
        foreign = fail("The embedded engine's toInteger() reads only the digits 0 to 9.", INTEGER)
        return apply(
            "CASE WHEN regexp_full_match({0}, '[+-]?[0-9]+') THEN "
            f"coalesce(TRY_CAST({{0}} AS BIGINT), {stop}) "
            f"WHEN regexp_full_match({{0}}, {quote(_DECIMAL)}) THEN "
            f"CASE WHEN abs(CAST({{0}} AS DOUBLE)) >= 9e15 THEN {stop} "
            "ELSE CAST(trunc(CAST({0} AS DOUBLE)) AS BIGINT) END "
            rf"WHEN regexp_matches({{0}}, '[^\P{{{{Nd}}}}0-9]') THEN {foreign} END",
            INTEGER,
            value,
        )
    if value.type not in (INTEGER, BOOLEAN):
        raise mismatch("toInteger()", value)
    return Value(f"CAST({value} AS BIGINT)", INTEGER)


def _to_float(value: Value) -> Value:
    if value.type != STRING:
        return as_float(value, "toFloat()")
    number = quote(f"^{_BLANK}(?:({_DECIMAL})[fFdD]?|([+-]?(?:NaN|Infinity))){_BLANK}$")
    stop = fail("The embedded engine's toFloat() does not read hexadecimal numbers.", FLOAT)
    return apply(
        f"CASE WHEN regexp_matches({{0}}, {number}) "
        rf"THEN CAST(regexp_replace({{0}}, {number}, '\1\4') AS DOUBLE) "
        f"WHEN regexp_matches({{0}}, '^{_BLANK}[+-]?0[xX].*[pP]') THEN {stop} END",
        FLOAT,
        value,
    )


def _to_boolean(value: Value) -> Value:
    if value.type == STRING:
        test = f"WHEN regexp_full_match({{0}}, '(?i){_BLANK}%s{_BLANK}') THEN %s"
        return apply(f"CASE {test % ('true', True)} {test % ('false', False)} END", BOOLEAN, value)
    if value.type not in (BOOLEAN, INTEGER):
        raise mismatch("toBoolean()", value)
    return value if value.type == BOOLEAN else boolean(f"{value} <> 0")


def _or_null(convert: Callable[[Value], Value], value: Value) -> Value:
    def attempt(one: Value) -> Value:
        try:
            return convert(one)
        except Mismatch:
            return null()

    return dispatch([value], attempt)


def _each(convert: Callable[[Value], Value], items: Value) -> Value:
    items = narrow(items, "list", "a conversion of a list")
    return (
        transform(items, lambda item, _: _or_null(convert, item)) if items.kind == "list" else items
    )


_CONVERSIONS = {"String": _to_string, "Integer": _to_integer, "Float": _to_float}
for _name, _convert in (_CONVERSIONS | {"Boolean": _to_boolean}).items():
    function(f"to{_name}")(strict(_convert))
    function(f"to{_name}OrNull")(partial(_or_null, _convert))
    function(f"to{_name}List")(partial(_each, _convert))

to_string = strict(_to_string)
to_integer = strict(_to_integer)


@function("cast", 2)
def _cast(value: Value, name: Value) -> Value:
    """``cast(x, 'INT64')``, which rounds where toInteger() truncates."""
    wanted = str(name.constant).upper().strip()
    if wanted.endswith("[]"):
        items, inner = narrow(value, "list", "cast()"), literal(wanted[:-2])
        return (
            transform(items, lambda item, _: _cast(item, inner)) if items.kind == "list" else items
        )
    if wanted.removeprefix("U") in ("INT", "INT8", "INT16", "INT32", "INT64", "INT128", "INTEGER"):
        return dispatch([value], _rounded)
    if wanted in ("FLOAT", "REAL", "FLOAT4"):
        return Value(f"CAST(CAST({dispatch([value], _to_float)} AS FLOAT) AS DOUBLE)", FLOAT)
    others = {"DOUBLE": _to_float, "FLOAT8": _to_float, "STRING": _to_string}
    others |= {"BOOL": _to_boolean, "BOOLEAN": _to_boolean}
    if wanted not in others:
        raise unsupported("this cast()", "Use toInteger(), toFloat(), toString() or toBoolean().")
    return dispatch([value], others[wanted])


def _rounded(value: Value) -> Value:
    return Value(f"CAST({value} AS BIGINT)", INTEGER) if value.type == FLOAT else _to_integer(value)


_TYPE_NAMES = {"BOOL": "BOOLEAN", "VARCHAR": "STRING", "INT": "INTEGER", "VERTEX": "NODE"}
_TYPE_NAMES |= {"EDGE": "RELATIONSHIP", "ARRAY": "LIST", "!": "NOT NULL"}
_KINDS = ("BOOLEAN", "STRING", "INTEGER", "FLOAT", "POINT", "NODE", "RELATIONSHIP", "MAP", "PATH")


def has_type(value: Value, words: str) -> Value:
    """``value IS :: INTEGER``, and so for other plain types, their unions and lists of them."""
    text = " ".join(_TYPE_NAMES.get(word, word) for word in words.split())
    if "<" not in text and "|" in text:
        return let(
            [value], lambda v: boolean(" OR ".join(str(has_type(v, t)) for t in text.split("|")))
        )
    name = text.removesuffix(" NOT NULL")
    inner = name[7:-2] if name.startswith("LIST < ") and name.endswith(" >") else None
    if name not in (*_KINDS, "ANY") and (inner is None or (">" in inner and "|" in inner)):
        raise unsupported(f"a test for the type {text}")

    def test(one: Value) -> Value:
        if inner is not None and one.kind == "list":
            each = transform(one, lambda item, _: has_type(item, inner))
            return boolean(f"NOT list_contains({each}, FALSE)")
        return literal(name in ("ANY", one.kind.upper()))

    return let(
        [value], lambda v: choose([(is_null(v), literal(name == text))], dispatch([v], test))
    )


@function("valueType")
def _value_type(value: Value) -> Value:
    def name(one: Value) -> Value:
        return unless(is_null(one), literal(_type_name(one.type)))

    return Value(f"coalesce(CAST({dispatch([value], name)} AS VARCHAR), 'NULL')", STRING)


def _type_name(kind: Type) -> str:
    if kind.kind == "list":
        raise unsupported("valueType() of a list")
    return f"{kind.kind.upper()} NOT NULL"
