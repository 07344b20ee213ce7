"""The arithmetic operators, which keep integers and floats apart as Cypher does."""

from __future__ import annotations

from operator import add, mul, sub

from graphstore.embedded.conversions import to_string
from graphstore.embedded.types import FLOAT, INTEGER, NUMBER, STRING, list_of, unify
from graphstore.embedded.values import (
    LENIENT,
    Value,
    apply,
    as_float,
    boolean,
    choose,
    coerce,
    dispatch,
    fail,
    is_null,
    let,
    list_literal,
    literal,
    mismatch,
    pack,
    part,
    strict,
    total,
    unless,
)

_FOLDED = {"+": add, "-": sub, "*": mul}
_BITWISE = ("&", "|", "<<", ">>")


def calculate(operator: str, one: Value, other: Value) -> Value:
    if one.type.is_number and other.type.is_number and operator not in (*_BITWISE, "||"):
        if operator == "^":
            return power(one, other)
        floats = [value.total or value.type == FLOAT for value in (one, other)]
        if LENIENT.get() and operator == "/" and any(floats):
            return _floats(operator, as_float(one, operator), as_float(other, operator))
        if operator != "%" and all(floats):
            return _totals(operator, one, other)
        if NUMBER in (one.type, other.type):
            return let([one, other], lambda a, b: _either_number(operator, a, b))
    return dispatch([one, other], lambda a, b: _calculate(operator, a, b))


def _calculate(operator: str, one: Value, other: Value) -> Value:
    kinds = {one.kind, other.kind}
    if operator == "^":
        return power(one, other)
    if kinds == {"integer"} and operator != "||":
        return _integers(operator, one, other)
    if kinds <= {"integer", "float"} and operator not in (*_BITWISE, "||"):
        return _floats(operator, one, other)
    if operator == "+" or (operator == "||" and len(kinds) == 1):
        if "list" in kinds:
            return let([one, other], _concatenate)
        if "string" in kinds and kinds <= {"string", "integer", "float"}:
            return Value(f"({to_string(one)} || {to_string(other)})", STRING)
    raise mismatch(operator, one, other)


def _integers(operator: str, one: Value, other: Value) -> Value:
    if operator in ("/", "%"):
        return let(
            [one, other],
            lambda a, b: Value(f"({a} {operator.replace('/', '//')} {_divisor(a, b)})", INTEGER),
        )
    return Value(f"({one} {operator} {other})", INTEGER)


def _floats(operator: str, one: Value, other: Value) -> Value:
    def plain(a: Value, b: Value) -> Value:
        a, b = as_float(a, operator), as_float(b, operator)
        if isinstance(a.constant, float) and isinstance(b.constant, float) and operator in _FOLDED:
            return literal(_FOLDED[operator](a.constant, b.constant))
        return Value(f"({a} {operator} {b})", FLOAT)

    # Neo4j refuses to divide even a float by the integer 0, unless both are written out.
    if operator == "/" and other.type == INTEGER and ... in (one.constant, other.constant):
        return let([one, other], lambda a, b: plain(a, _divisor(a, b)))
    return plain(one, other)


def _divisor(dividend: Value, value: Value) -> Value:
    if value.constant not in (..., 0):
        return value
    stop = fail("Division by zero.", INTEGER)
    zero = f"{value} = 0 AND NOT {is_null(dividend)}"
    return Value(f"CASE WHEN {zero} THEN {stop} ELSE {value} END", INTEGER)


def _totals(operator: str, one: Value, other: Value) -> Value:
    """Arithmetic on floats and on sums of floats, where the only integer is 0."""
    amount = _floats(operator, as_float(one, operator), as_float(other, operator))
    if operator == "/" and other.total:
        stop, is_empty = fail("Division by zero.", FLOAT), other.total[1]

        def divide(a: Value) -> Value:
            quotient = _floats("/", a, as_float(other, "/"))
            return choose([(f"{is_empty} AND NOT {is_null(a)}", stop)], quotient)

        return let([as_float(one, operator)], divide)
    if one.total and other.total:
        return total(amount, boolean(f"{one.total[1]} AND {other.total[1]}"))
    return amount


def _either_number(operator: str, one: Value, other: Value) -> Value:
    """Arithmetic where a value may be an integer in one row and a float in the next."""
    if operator == "/" and other.type == NUMBER:
        whole = _divisor(one, part(other, "integer"))
        other = pack(NUMBER, {"integer": whole, "float": part(other, "float")})
    divisor = other if other.type == INTEGER else as_float(other, operator)
    fraction = _floats(operator, as_float(one, operator), divisor)
    if FLOAT in (one.type, other.type):
        return fraction
    a, b = (part(value, "integer") if value.type == NUMBER else value for value in (one, other))
    whole = Value(f"({a} {operator.replace('/', '//')} {b})", INTEGER)
    both = f"{a} IS NOT NULL AND {b} IS NOT NULL"
    # DuckDB would divide by a zero beside a null, were the integers not kept to their rows.
    exact = Value(f"CASE WHEN {both} THEN {whole} END", INTEGER)
    return pack(NUMBER, {"integer": exact, "float": unless(both, fraction)})


def power(base: Value, exponent: Value) -> Value:
    base, exponent = as_float(base, "^"), as_float(exponent, "^")
    if isinstance(exponent.constant, float) and exponent.constant - exponent.constant == 0:
        return Value(f"pow({base}, {exponent})", FLOAT)
    # Java differs from C here.
    nan = literal(float("nan"))
    template = (
        f"CASE WHEN abs({{0}}) = 1 AND NOT isfinite({{1}}) THEN {nan} ELSE pow({{0}}, {{1}}) END"
    )
    return apply(template, FLOAT, base, exponent)


def _concatenate(one: Value, other: Value) -> Value:
    lists = [v if v.kind == "list" else unless(is_null(v), list_literal([v])) for v in (one, other)]
    kind = list_of(unify(value.type.item for value in lists))
    return Value(f"({coerce(lists[0], kind)} || {coerce(lists[1], kind)})", kind)


@strict
def negate(value: Value) -> Value:
    if not value.type.is_number:
        raise mismatch("-", value)
    return Value(f"(-({value}))", value.type, may_be_nan=value.may_be_nan)


@strict
def keep_sign(value: Value) -> Value:
    if not value.type.is_number:
        raise mismatch("+", value)
    return value


@strict
def factorial(value: Value) -> Value:
    if value.type != INTEGER:
        raise mismatch("!", value)
    return Value(f"CAST(factorial(CAST({value} AS INTEGER)) AS BIGINT)", INTEGER)
