"""The functions of numbers."""

from __future__ import annotations

import math

from graphstore.embedded.arithmetic import power
from graphstore.embedded.conversions import to_integer
from graphstore.embedded.functions import checked, define, function
from graphstore.embedded.types import BOOLEAN, FLOAT, INTEGER
from graphstore.embedded.values import (
    Value,
    apply,
    as_float,
    choose,
    fail,
    let,
    literal,
    mismatch,
    null,
    strict,
    unsupported,
)

for _name in ("acos", "asin", "atan", "cos", "exp", "floor", "log10", "log2", "sin", "sqrt", "tan"):
    define(_name, "float", FLOAT, f"{_name}({{0}})")
define("ceil ceiling", "float", FLOAT, "ceil({0})")
define("log ln", "float", FLOAT, "ln({0})")
define("cot", "float", FLOAT, "1e0 / tan({0})")
define("haversin", "float", FLOAT, "(1e0 - cos({0})) / 2e0")
define("degrees", "float", FLOAT, f"{{0}} * {literal(180 / math.pi)}")
define("radians", "float", FLOAT, f"{{0}} * {literal(math.pi / 180)}")
define("atan2", "float float", FLOAT, "atan2({0}, {1})")
define("isNaN", "float", BOOLEAN, "isnan({0})")
define("sign", "float", INTEGER, "CAST(sign({0}) AS BIGINT)")
function("pow", 2)(power)
function("e", 0)(lambda: literal(math.e))
function("pi", 0)(lambda: literal(math.pi))
function("rand", 0)(lambda: Value("random()", FLOAT, may_be_nan=False))

# Whether a number above ``low``, at or below ``high``, rounds up to that. ``tie`` is between them.
_ROUNDS_UP = {
    "UP": "{x} > {low}",
    "DOWN": "FALSE",
    "CEILING": "{x} > {low} AND NOT {negative}",
    "FLOOR": "{x} > {low} AND {negative}",
    "HALF_UP": "{x} >= {tie}",
    "HALF_DOWN": "{x} > {tie}",
    "HALF_EVEN": "{x} > {tie} OR ({x} = {tie} AND {units} % 2 = 1)",
}


@function("abs")
@strict
def _abs(value: Value) -> Value:
    if not value.type.is_number:
        raise mismatch("abs()", value)
    return Value(f"abs({value})", value.type, may_be_nan=value.may_be_nan)


@function("round", 1, 3)
def _round(number: Value, digits: Value | None = None, mode: Value | None = None) -> Value:
    number = as_float(number, "round()")
    if digits is None:
        return _to_whole(number)
    if not isinstance(digits.constant, int):
        digits = to_integer(as_float(digits, "round()"))
    if digits.type != INTEGER or (mode is not None and mode.constant is None):
        return null()
    way = "HALF_UP" if mode is None else checked("round()", "string", (mode,))[0].constant
    if way not in _ROUNDS_UP:
        raise unsupported("round() with this mode", f"Write one of {', '.join(_ROUNDS_UP)}.")

    def to_digits(x: Value, places: Value) -> Value:
        if isinstance(places.constant, int) and 0 <= places.constant <= 22:
            whole = mode is None and places.constant == 0
            return _to_whole(x) if whole else _to_scale(x, literal(10.0**places.constant), way)
        if isinstance(places.constant, int) and -22 <= places.constant < 0:
            # Neo4j has no such digits, but released queries do.
            unit = literal(10.0**-places.constant)
            units = let(
                [Value(f"({x} / {unit})", FLOAT)], lambda y: _to_scale(y, literal(1.0), way)
            )
            return Value(f"({units} * {unit})", FLOAT)
        stop = fail("round() takes from 0 to 22 digits.", FLOAT)
        cases = [(f"{places} NOT BETWEEN 0 AND 22", stop)]
        cases += [(f"{places} = 0", _to_whole(x))] * (mode is None)
        return choose(cases, _to_scale(x, Value(f"pow(1e1, {places})", FLOAT), way))

    return let([number, digits], to_digits)


def _to_whole(number: Value) -> Value:
    """Java's Math.round: halves go up, and the result is within the range of an integer."""
    near = "floor({0}) + CAST({0} - floor({0}) >= 5e-1 AS DOUBLE)"
    limit = literal(2.0**63)
    return apply(
        f"CASE WHEN NOT isfinite({{0}}) THEN {{0}} WHEN abs({{0}}) > {limit} "
        f"THEN sign({{0}}) * {limit} ELSE {near} END",
        FLOAT,
        number,
    )


def _to_scale(number: Value, scale: Value, mode: str) -> Value:
    """Round the decimal that a float prints as: 1.005 to 1.01, though the float is a little less.

    A quotient of two whole floats is the float nearest to that decimal, so it can be compared.
    """
    size = f"abs({number})"
    near = f"round({size} * {scale})"

    def rounded(units: Value) -> Value:
        up = _ROUNDS_UP[mode].format(
            x=size,
            low=f"{units} / {scale}",
            tie=f"({units} + 5e-1) / {scale}",
            negative=f"{number} < 0",
            units=units,
        )
        result = f"sign({number}) * ({units} + CAST({up} AS DOUBLE)) / {scale} + 0e0"
        return choose([(f"{size} * {scale} >= 4e15", number)], Value(f"({result})", FLOAT))

    return let([Value(f"({near} - CAST({near} / {scale} > {size} AS DOUBLE))", FLOAT)], rounded)
