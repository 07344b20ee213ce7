"""The functions of lists, and those that take any value."""

from __future__ import annotations

from graphstore.embedded.comparison import equals, member, sort_key, truth
from graphstore.embedded.functions import checked, function
from graphstore.embedded.types import BOOLEAN, FLOAT, INTEGER, NULL, STRING, list_of, unify
from graphstore.embedded.values import (
    Value,
    any_null,
    apply,
    boolean,
    choose,
    coerce,
    dispatch,
    fail,
    is_null,
    keep,
    let,
    list_literal,
    literal,
    mismatch,
    narrow,
    part,
    strict,
    total,
    transform,
    unless,
    unsupported,
)

#: The most items that range() may make, in a query's only row and in each of many. DuckDB makes
#: the lists of 2,048 rows at once, in memory that it does not count.
LONGEST_RANGE, LONGEST_RANGE_A_ROW = 10_000_000, 30_000
_LONGEST_REDUCTION = 1_000_000


def item_at(items: Value, index: Value) -> Value:
    """Cypher counts from 0, and DuckDB from 1. Both count back from -1."""
    if isinstance(index.constant, int):
        position = literal(min(index.constant + (index.constant >= 0), 2**62))
    else:
        position = apply("{0} + CAST({0} >= 0 AS BIGINT)", INTEGER, index)
    return Value(f"list_extract({items}, {position})", items.type.item)


@strict
def slice_of(*values: Value) -> Value:
    def cut(items: Value, *ends: Value) -> Value:
        low, high = (
            f"CASE WHEN {end} < 0 THEN greatest(len({items}) + {end}, 0) "
            f"ELSE least({end}, len({items})) END"
            for end in ends
        )
        result = Value(f"list_slice({items}, {low} + 1, {high})", items.type)
        return unless(any_null(*ends), result)

    return let(checked("a slice", "list integer integer", values), cut)


def range_bounds(*values: Value) -> list[Value]:
    """The start, the end and the step of a range, none of them null."""
    stop = fail("range() takes no null, and no step of 0.", INTEGER)
    whole = [coerce(narrow(v, "integer", "range()"), INTEGER) for v in (*values, literal(1))[:3]]
    faults = ("{0} IS NULL", "{0} IS NULL", "coalesce({0}, 0) = 0")
    start, end, step = (
        value
        if isinstance(value.constant, int) and (value.constant or fault == faults[0])
        else apply(f"CASE WHEN {fault} THEN {stop} ELSE {{0}} END", INTEGER, value)
        for value, fault in zip(whole, faults, strict=True)
    )
    if step.constant in (1, -1):
        return [start, end, step]
    # Neo4j gives [start] here, and the language's own tests want an empty list.
    stop = fail("range() ends less than one step before its start. Test for that first.", INTEGER)
    short = "(CAST({1} AS DOUBLE) - {0}) / {2}"
    template = f"CASE WHEN {short} < 0 AND {short} > -1 THEN {stop} ELSE {{1}} END"
    checked_end = apply(template, INTEGER, start, end, step)
    return [start, checked_end, step]


def range_of(values: list[Value], *, one_row: bool) -> Value:
    bounds = range_bounds(*values)
    most, kind = LONGEST_RANGE if one_row else LONGEST_RANGE_A_ROW, list_of(INTEGER)
    stop = fail(f"range() would make a list of over {most:,} items here. UNWIND it instead.", kind)
    start, end = (value.constant for value in values[:2])
    if not (isinstance(start, int) and isinstance(end, int) and abs(end - start) < 1000):
        # Or DuckDB might make the list while it plans, slowly and deaf to interrupts.
        bounds[0] = Value(f"({bounds[0]} + CAST(0 * random() AS BIGINT))", INTEGER)
    return apply(
        f"CASE WHEN (CAST({{1}} AS DOUBLE) - {{0}}) / {{2}} >= {most} THEN {stop} "
        "ELSE generate_series({0}, {1}, {2}) END",
        kind,
        *bounds,
    )


def in_range(number: Value, low: Value, high: Value) -> Value:
    """``number IN range(low, high)``, without the list."""
    template = "CASE WHEN {2} < {1} THEN FALSE ELSE {0} BETWEEN {1} AND {2} END"
    return apply(template, BOOLEAN, number, *range_bounds(low, high)[:2])


def bounded(value: Value, *, one_row: bool) -> Value:
    """Limit what reduce() reads and makes: DuckDB cannot stop it, and a step may double a list."""
    if value.kind not in ("list", "string"):
        return value
    most = _LONGEST_REDUCTION if one_row else 8 * LONGEST_RANGE_A_ROW
    stop = fail(f"reduce() here takes no value over {most:,} long. Use UNWIND.", value.type)
    size = "len" if value.kind == "list" else "strlen"
    return apply(f"CASE WHEN {size}({{0}}) > {most} THEN {stop} ELSE {{0}} END", value.type, value)


def keys_of(entries: Value) -> Value:
    names = [
        unless(is_null(part(entries, key)), literal(key))
        if key in entries.type.names
        else literal(key)
        for key in entries.type.keys
    ]
    present = keep(coerce(list_literal(names), list_of(STRING)), lambda key: f"{key} IS NOT NULL")
    return unless(is_null(entries), present)


@function("size")
@strict
def _size(value: Value) -> Value:
    if value.kind not in ("list", "string"):
        raise mismatch("size()", value)
    return Value(f"length({value})", INTEGER)


@function("isEmpty")
@strict
def _is_empty(value: Value) -> Value:
    if value.kind not in ("list", "string", "map"):
        raise mismatch("isEmpty()", value)
    return boolean(f"length({let([value], keys_of) if value.kind == 'map' else value}) = 0")


@function("head")
@strict
def _head(items: Value) -> Value:
    return item_at(checked("head()", "list", (items,))[0], literal(0))


@function("last")
@strict
def _last(items: Value) -> Value:
    return item_at(checked("last()", "list", (items,))[0], literal(-1))


@function("tail")
@strict
def _tail(items: Value) -> Value:
    return apply("list_slice({0}, 2, len({0}))", items.type, *checked("tail()", "list", (items,)))


@function("reverse")
@strict
def _reverse(value: Value) -> Value:
    if value.type == STRING:
        # DuckDB's own keeps an accent with its letter.
        return Value(f"array_to_string(list_reverse(string_split({value}, '')), '')", STRING)
    return Value(f"list_reverse({checked('reverse()', 'list', (value,))[0]})", value.type)


@function("coalesce", 1, 1000)
def _coalesce(*values: Value) -> Value:
    kind, first = unify(value.type for value in values), values[0].total
    if first and all(value.type == FLOAT for value in values[1:]):
        return total(_coalesce(first[0], *values[1:]), _coalesce(first[1], literal(False)))
    if kind.is_scalar or kind.kind in ("null", "list", "map", "point"):
        return Value(f"coalesce({', '.join(str(coerce(value, kind)) for value in values)})", kind)
    # Not all at once: a later value is worked out only where it is needed.
    return choose([(f"NOT {is_null(value)}", value) for value in values[:-1]], values[-1])


@function("nullIf", 2)
def _null_if(one: Value, other: Value) -> Value:
    return let([one, other], lambda a, b: unless(truth(equals(a, b), "nullIf()").sql, a))


@function("list_contains", 2)
def _list_contains(items: Value, item: Value) -> Value:
    def contains(among: Value, one: Value) -> Value:
        found = member(one, among, may_join=False)
        return unless(any_null(among, one), boolean(f"{found} IS TRUE"))

    return let([items, item], contains)


@function("list_distinct")
@strict
def _list_distinct(items: Value) -> Value:
    def first_of_each(among: Value, keys: Value) -> Value:
        def if_first(item: Value, at: Value) -> Value:
            return unless(f"list_position({keys}, {sort_key(item)}) <> {at}", item)

        return keep(transform(among, if_first), lambda item: f"NOT {is_null(item)}")

    checked("list_distinct()", "list", (items,))
    return let([items], lambda held: let([held, Value(sort_key(held), NULL)], first_of_each))


@function("list_sort", 1, 3)
def _list_sort(items: Value, *words: Value) -> Value:
    given = [str(word.constant).upper() for word in words]
    way, nulls = given + ["ASC", "NULLS FIRST"][len(given) :]
    if way not in ("ASC", "DESC") or nulls not in ("NULLS FIRST", "NULLS LAST"):
        raise unsupported("list_sort() in this order")

    def sort(among: Value) -> Value:
        if among.kind != "list" or not among.type.item.is_scalar:
            raise mismatch("list_sort()", among)
        return Value(f"list_sort({among}, '{way}', '{nulls}')", among.type)

    return dispatch([items], sort)
