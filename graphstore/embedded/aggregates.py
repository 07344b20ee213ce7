"""The aggregate functions: what DuckDB gathers for a group, and the value that comes of it."""

from __future__ import annotations

from collections.abc import Sequence

from graphstore.embedded.comparison import order_terms
from graphstore.embedded.functions import check_count
from graphstore.embedded.types import FLOAT, INTEGER, NULL, NUMBER, Type, list_of
from graphstore.embedded.values import (
    Value,
    as_float,
    boolean,
    choose,
    coerce,
    dispatch,
    fail,
    fresh,
    is_null,
    literal,
    mismatch,
    null,
    pack,
    part,
    total,
)


class Gathering:
    """The columns of one GROUP BY. All are null for a group that an outer join has to supply."""

    def __init__(self, order: Sequence[str]) -> None:
        self.columns: dict[str, str] = {}
        self.order = f" ORDER BY {', '.join(order)}" if order else ""

    def add(self, sql: str, kind: Type, only: Sequence[str] = ()) -> Value:
        if only:
            sql += f" FILTER (WHERE {' AND '.join(only)})"
        return Value(self.columns.setdefault(sql, fresh()), kind)

    def count(self, sql: str = "*", only: Sequence[str] = ()) -> Value:
        return Value(f"coalesce({self.add(f'count({sql})', INTEGER, only)}, 0)", INTEGER)

    def collect(self, value: Value, only: Sequence[str] = ()) -> Value:
        kind = list_of(value.type)
        items = self.add(f"list({value}{self.order})", kind, only)
        return Value(f"coalesce({items}, CAST([] AS {kind.sql}))", kind)

    def aggregate(self, name: str, values: Sequence[Value], only: Sequence[str]) -> Value:
        """``only`` are conditions on the rows that count."""
        kind = name.lower()
        if kind == "count" and not values:
            return self.count()
        wanted = 2 if kind.startswith("percentile") else 1
        check_count(name, len(values), wanted, wanted)
        value = values[0]
        if kind in ("count", "collect", "min", "max"):
            present = [*only, f"NOT {is_null(value)}"]
            if kind in ("min", "max"):
                return self._extreme(kind, value, present)
            return self.count("*", present) if kind == "count" else self.collect(value, present)
        number = _number(value, f"{name}()")
        if kind == "sum":
            return self._sum(number, only)
        if kind.startswith("percentile"):
            return self._percentile(kind, number, as_float(values[1], f"{name}()"), only)
        return self._moment(kind, as_float(number, name), only)

    def _extreme(self, kind: str, value: Value, only: Sequence[str]) -> Value:
        if value.type.is_scalar:
            return self.add(f"{kind}({value})", value.type, only[:-1])
        way = " DESC" * (kind == "max")
        terms = [term + way for term in order_terms(value)]
        order = ", ".join([*terms, *filter(None, [self.order.removeprefix(" ORDER BY ")])])
        return self.add(f"first({value} ORDER BY {order})", value.type, only)

    def _sum(self, number: Value, only: Sequence[str]) -> Value:
        """With no float among them, as with no rows at all, the sum is an integer."""
        if number.type == INTEGER:
            whole = self.add(f"sum({number})", INTEGER, only)
            return Value(f"CAST(coalesce({whole}, 0) AS BIGINT)", INTEGER)
        floats = number if number.type == FLOAT else part(number, "float")
        fraction = self.add(f"sum({floats})", FLOAT, only)
        if number.type == FLOAT or number.total:
            return total(Value(f"coalesce({fraction}, 0e0)", FLOAT), boolean(is_null(fraction)))
        whole = self._sum(part(number, "integer"), only)
        fraction = Value(f"({fraction} + {whole})", FLOAT)
        exact = Value(f"CASE WHEN {fraction} IS NULL THEN {whole} END", INTEGER)
        return pack(NUMBER, {"integer": exact, "float": fraction})

    def _moment(self, kind: str, number: Value, only: Sequence[str]) -> Value:
        count = self.count(number.sql, only)
        if kind == "avg":
            mean = self.add(f"avg({number})", FLOAT, only)
            # Neo4j's running mean of an infinity depends on the order of the rows.
            stop = fail("The embedded engine does not run avg() of an infinity.")
            return choose([(f"isinf({mean}) AND {count} > 1", stop)], mean)
        spread = self.add(f"stddev_{'pop' if kind == 'stdevp' else 'samp'}({number})", FLOAT, only)
        return choose([(f"{count} = 1", literal(0.0))], spread)

    def _percentile(self, kind: str, number: Value, share: Value, only: Sequence[str]) -> Value:
        present = [*only, f"NOT {is_null(number)}"]
        order = ", ".join(order_terms(number))
        items = self.add(f"list({number} ORDER BY {order})", list_of(number.type), present)
        if share.constant is ...:
            least, most = (self.add(f"{f}({share})", FLOAT, present) for f in ("min", "max"))
            varies, share = f"{least} <> {most}", least
        else:
            varies = "FALSE"

        def at(place: str) -> Value:
            return Value(f"list_extract({items}, CAST({place} AS BIGINT))", number.type)

        if kind == "percentiledisc":
            result = at(f"greatest(ceil({share} * len({items})), 1)")
        else:
            place = f"({share} * (len({items}) - 1))"
            low, high = at(f"floor({place}) + 1"), at(f"ceil({place}) + 1")
            between = (
                f"({as_float(low, kind)} * (ceil({place}) - {place}) "
                f"+ {as_float(high, kind)} * ({place} - floor({place})))"
            )
            result = choose([(f"{place} = floor({place})", low)], Value(between, FLOAT))
        stop = fail("A percentile is one number from 0.0 to 1.0.")
        fault = f"{varies} OR ({share} BETWEEN 0 AND 1) IS NOT TRUE"
        return choose([(is_null(items), null()), (fault, stop)], result)


def _number(value: Value, what: str) -> Value:
    def check(one: Value) -> Value:
        if not one.type.is_number:
            raise mismatch(what, one)
        return one

    if value.type == NULL:
        return coerce(value, INTEGER)
    return value if value.type.is_number else dispatch([value], check)
