"""Equality, order and membership, with Cypher's three truth values."""

from __future__ import annotations

import math
from collections.abc import Sequence

from graphstore.embedded.types import BOOLEAN, FLOAT, INTEGER, KEY, NULL, TABLE, Type, unify
from graphstore.embedded.values import (
    Value,
    any_null,
    apply,
    as_float,
    boolean,
    choose,
    coerce,
    dispatch,
    fail,
    is_null,
    join_sql,
    let,
    literal,
    mismatch,
    narrow,
    null,
    part,
    parts_of,
    strict,
    transform,
    unless,
    unsupported,
)

_EXACT_FLOATS = 2**53
_TRUE, _FALSE = literal(True), literal(False)


def truth(value: Value, what: str) -> Value:
    """A value that has to be true, false or null."""
    return coerce(narrow(value, "boolean", what), BOOLEAN)


def all_of(tests: Sequence[Value]) -> Value:
    return Value(join_sql("AND", [test.sql for test in tests]), BOOLEAN) if tests else _TRUE


def quantify(kind: str, truths: Value) -> Value:
    """``any``, ``all``, ``none`` or ``single`` of a list of truth values."""
    unknown = "WHEN list_count({0}) < len({0}) THEN NULL"
    if kind == "single":
        held = "len(list_filter({0}, lambda x: x))"
        return apply(
            f"CASE WHEN {held} > 1 THEN FALSE {unknown} ELSE {held} = 1 END", BOOLEAN, truths
        )
    decider, verdict = kind != "all", kind == "any"
    return apply(
        f"CASE WHEN list_contains({{0}}, {decider}) THEN {verdict} {unknown} "
        f"WHEN {{0}} IS NOT NULL THEN {not verdict} END",
        BOOLEAN,
        truths,
    )


def table_of(element: Value) -> Value:
    """The number of a node's or a relationship's table."""
    tables = element.type.tables
    return literal(min(tables)) if len(tables) == 1 else part(element, TABLE)


def same_element(one: Value, other: Value) -> str:
    """A condition that DuckDB can join on. It may be false where Cypher's ``=`` is null."""
    keys = f"{part(one, KEY)} = {part(other, KEY)}"
    if one.kind == "relationship" or len(one.type.tables | other.type.tables) == 1:
        return keys
    return f"{keys} AND {table_of(one)} = {table_of(other)}"


@strict
def equals(one: Value, other: Value) -> Value:
    if one.type.is_scalar and one.type == other.type and ... not in (one.constant, other.constant):
        return (
            null()
            if None in (one.constant, other.constant)
            else literal(one.constant == other.constant)
        )
    if one.type.is_number and other.type.is_number:
        if one.type != other.type:
            return _exactly("=", one, other)
        if one.type == FLOAT and one.may_be_nan and other.may_be_nan:
            return apply("{0} = {1} AND NOT (isnan({0}) AND isnan({1}))", BOOLEAN, one, other)
    elif one.kind != other.kind or (one.kind == "point" and one.type != other.type):
        return unless(any_null(one, other), _FALSE)
    elif one.type.is_element and len(one.type.tables | other.type.tables) == 1:
        return boolean(same_element(one, other))
    elif not one.type.is_scalar and one.kind != "point":
        return let([one, other], lambda a, b: unless(any_null(a, b), _equal_within(a, b)))
    return boolean(f"{one} = {other}")


def _equal_within(one: Value, other: Value) -> Value:
    if one.type.is_element:
        return boolean(same_element(one, other))
    if one.kind == "path":
        return all_of([equals(part(one, n), part(other, n)) for n in ("nodes", "relationships")])
    if one.kind == "list":
        pairs = transform(one, lambda item, at: truth(equals(item, _item(other, at)), "="))
        return choose([(f"len({one}) <> len({other})", _FALSE)], quantify("all", pairs))
    tests = []
    for key in sorted({*one.type.keys, *other.type.keys}):
        ours, theirs = _has_key(one, key), _has_key(other, key)
        tests.append(boolean(f"{ours} = {theirs}"))
        if key in one.type.keys and key in other.type.keys:
            tests.append(boolean(f"NOT {ours} OR {equals(part(one, key), part(other, key))}"))
    return all_of(tests)


def _has_key(entries: Value, key: str) -> str:
    if key in entries.type.names:
        return f"(NOT {is_null(part(entries, key))})"
    return str(key in entries.type.keys).upper()


def _item(items: Value, position: Value) -> Value:
    return Value(f"list_extract({items}, {position})", items.type.item)


def _exactly(operator: str, one: Value, other: Value) -> Value:
    """Compare an integer with a float, which cannot hold every integer."""
    floats = as_float(one, operator), as_float(other, operator)

    def plain(a: Value, b: Value) -> Value:
        return boolean(f"{a} = {b}") if operator == "=" else _order_floats(operator, a, b)

    known = [value.constant for value in (one, other) if isinstance(value.constant, int | float)]
    if any(abs(number) < _EXACT_FLOATS for number in known):
        return plain(*floats)

    def careful(a: Value, b: Value) -> Value:
        x, y = as_float(a, operator), as_float(b, operator)
        # Neo4j rounds the integer if both are written out, and otherwise does not.
        stop = fail("This integer is too large to compare with a float so close to it.")
        return choose([(f"{x} = {y} AND abs({x}) >= {_EXACT_FLOATS}", stop)], plain(x, y))

    return let([one, other], careful)


def compare(operator: str, one: Value, other: Value) -> Value:
    """Any of ``=``, ``<>``, ``<``, ``<=``, ``>`` and ``>=``."""
    one, other = (value.total[0] if value.total else value for value in (one, other))
    if operator in ("=", "<>"):
        same = equals(one, other)
        return same if operator == "=" else boolean(f"NOT {same}")
    if operator[0] == ">":
        operator, one, other = operator.replace(">", "<"), other, one
    return dispatch([one, other], lambda a, b: _order(operator, a, b))


def _order(operator: str, one: Value, other: Value) -> Value:
    if one.type.is_number and other.type.is_number and FLOAT in (one.type, other.type):
        return (_order_floats if one.type == other.type else _exactly)(operator, one, other)
    if one.kind != other.kind:
        return null(BOOLEAN)
    if one.type.is_scalar:
        return boolean(f"{one} {operator} {other}")
    if one.type.is_element:
        kind = unify([one.type, other.type])
        return boolean(f"{sort_key(coerce(one, kind))} {operator} {sort_key(coerce(other, kind))}")
    if one.kind == "list":
        return let([one, other], lambda a, b: _order_lists(operator, a, b))
    raise unsupported(f"< or > between two {one.kind}s", "Compare their parts.")


def _order_floats(operator: str, one: Value, other: Value) -> Value:
    """Nothing is in order with NaN, and Neo4j puts -0.0 below 0.0."""
    known = [v.constant for v in (one, other) if isinstance(v.constant, float)]
    # 0.0 < x and x <= 0.0 come out the same for either zero.
    at_zero = repr((one if operator == "<" else other).constant) == "0.0"
    if at_zero or any(0 < abs(number) < math.inf for number in known):
        if not other.may_be_nan:
            return boolean(f"{one} {operator} {other}")
        return boolean(f"-({other}) {operator} -({one})")
    nan = "WHEN isnan({1}) AND {0} IS NOT NULL THEN FALSE " * other.may_be_nan
    return apply(
        f"CASE WHEN {{0}} = 0 AND {{1}} = 0 THEN signbit({{1}}) {operator} signbit({{0}}) "
        f"{nan}ELSE {{0}} {operator} {{1}} END",
        BOOLEAN,
        one,
        other,
    )


def _order_lists(operator: str, one: Value, other: Value) -> Value:
    """The first pair of items that are not equal decides, or else the lengths."""

    def verdict(a: Value, b: Value) -> Value:
        nan = f"NOT {truth(equals(a, a), '=')} OR NOT {truth(equals(b, b), '=')}"
        return unless(nan, truth(compare("<", a, b), "<"))

    shared = Value(f"list_slice({one}, 1, len({other}))", one.type)
    unequal = transform(
        shared, lambda item, at: boolean(f"{equals(item, _item(other, at))} IS NOT TRUE")
    )
    return let(
        [Value(f"list_position({unequal}, TRUE)", INTEGER)],
        lambda at: choose(
            [(is_null(at), boolean(f"len({one}) {operator} len({other})"))],
            verdict(_item(one, at), _item(other, at)),
        ),
    )


def member(item: Value, items: Value, *, may_join: bool) -> Value:
    """``item IN items``. With ``may_join``, a long constant list is hashed."""
    if items.kind == "mixed":
        return dispatch([items], lambda one: member(item, one, may_join=False))
    if items.type == NULL:
        return null()
    if items.kind != "list":
        raise mismatch("IN", item, items)
    inner = items.type.item
    if (
        item.type.is_element
        and inner.kind == item.kind
        and len(item.type.tables | inner.tables) == 1
    ):
        item, items = part(item, KEY), transform(items, lambda one, _: part(one, KEY))
    known = items.constant if isinstance(items.constant, list) else None
    if not (item.type.is_scalar and item.type == items.type.item) or (
        item.type == FLOAT and item.may_be_nan and (known is None or any(c != c for c in known))
    ):
        if known and len(known) <= 32 and all(not isinstance(c, list | dict) for c in known):
            tests = [literal(constant) for constant in known]
            return let([item], lambda x: boolean(" OR ".join(str(equals(x, t)) for t in tests)))

        def search(x: Value, among: Value) -> Value:
            return quantify("any", transform(among, lambda y, _: truth(equals(x, y), "IN")))

        return let([item, items], search)
    if known and len(known) <= 32:
        return boolean(
            f"{item} IN ({', '.join(str(coerce(literal(c), item.type)) for c in known)})"
        )
    if known and may_join:
        return boolean(f"{item} IN (SELECT unnest({items}))")
    return apply(
        "CASE WHEN list_contains({1}, {0}) THEN TRUE WHEN len({1}) = 0 THEN FALSE "
        "WHEN {0} IS NOT NULL AND list_count({1}) = len({1}) THEN FALSE END",
        BOOLEAN,
        item,
        items,
    )


def group_key(value: Value) -> str:
    """SQL that is equal for the values that DISTINCT and grouping take for one."""
    return sort_key(value, grouping=True)


def sort_key(value: Value, *, grouping: bool = False) -> str:
    """SQL that sorts as Cypher does."""
    value = value.total[0] if value.total else value
    if grouping and value.type == FLOAT and value.may_be_nan:
        # Neo4j takes two of them for one or for two, by where they were made.
        stop = fail("NaN cannot be grouped by or made DISTINCT. Leave it out with isNaN().", FLOAT)
        return apply(f"CASE WHEN isnan({{0}}) THEN {stop} ELSE {{0}} END", FLOAT, value).sql
    if value.type == NULL or value.type.is_scalar or value.kind == "point":
        return value.sql
    if value.kind == "list":
        return transform(value, lambda item, _: Value(sort_key(item, grouping=grouping), NULL)).sql
    if value.kind == "relationship" or (value.kind == "node" and len(value.type.tables) == 1):
        return part(value, KEY).sql

    def key(held: Value) -> Value:
        fields = ", ".join(f"f{n} := {sql}" for n, sql in enumerate(_key_fields(held, grouping)))
        return Value(f"CASE WHEN NOT {is_null(held)} THEN struct_pack({fields}) END", NULL)

    return let([value], key).sql


def _key_fields(value: Value, grouping: bool) -> list[str]:
    if value.kind == "node":
        return [table_of(value).sql, part(value, KEY).sql]
    options = parts_of(value)
    if value.kind != "mixed":
        return [sort_key(option, grouping=grouping) for option in options] or ["TRUE"]
    maps = [option.type for option in options if option.kind == "map"]
    if maps[1:] and any(kind.names for kind in maps):
        raise unsupported("DISTINCT or ORDER BY over maps of all properties among other maps")
    others = [option for option in options if not option.type.is_number]
    numbers = [option for option in options if option.type.is_number]
    # At most one field is not null and nulls sort last, so the fields' order is the kinds' order.
    fields = [sort_key(option, grouping=grouping) for option in others]
    if len(numbers) < 2:
        return fields + [sort_key(number, grouping=grouping) for number in numbers]
    whole, fraction = part(value, "integer"), sort_key(part(value, "float"), grouping=grouping)
    rest = f"CAST({whole} AS HUGEINT) - CAST(CAST({whole} AS DOUBLE) AS HUGEINT)"
    return [*fields, f"coalesce({fraction}, CAST({whole} AS DOUBLE))", f"coalesce({rest}, 0)"]


def order_terms(value: Value) -> list[str]:
    """What ORDER BY sorts on, which unlike DISTINCT puts -0.0 before 0.0."""
    _check_sortable(value.type)
    if FLOAT not in value.type.alternatives:
        return [sort_key(value)]
    number = as_float(value, "") if value.total or value.type == FLOAT else part(value, "float")
    return [sort_key(value), apply("({0} = 0 AND signbit({0})) IS NOT TRUE", BOOLEAN, number).sql]


def _check_sortable(kind: Type) -> None:
    if kind.kind == "map" and kind.names:
        raise unsupported("ORDER BY, min() or max() of maps of all properties", "Name a property.")
    if not kind.is_element:
        for _, field in kind.fields:
            _check_sortable(field)
