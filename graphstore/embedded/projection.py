"""WITH and RETURN: columns, grouping, DISTINCT, ORDER BY, SKIP, LIMIT and WHERE."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from graphstore.cypher import show, tree
from graphstore.cypher.guard import aggregates_in
from graphstore.embedded.aggregates import Gathering
from graphstore.embedded.comparison import group_key, order_terms
from graphstore.embedded.expressions import Evaluator
from graphstore.embedded.frames import Frame, Variables, carry, listed
from graphstore.embedded.types import INTEGER, NULL
from graphstore.embedded.values import (
    LINE,
    Value,
    apply,
    coerce,
    fail,
    fresh,
    narrow,
    unsupported,
)
from graphstore.errors import CypherError


def project(frame: Frame, clause: tree.Projection) -> list[str]:
    """Apply the clause to a frame, and return the names of its columns."""
    items, before = _items(frame, clause), frame.variables
    grouped = clause.distinct or any(aggregates_in(item) for item in items)
    if grouped:
        columns = _grouped(frame, items)
    else:
        evaluator = Evaluator(frame)
        values = frame.store([evaluator.value(item.expression) for item in items])
        columns = {item.name: value for item, value in zip(items, values, strict=True)}
    if clause.order or clause.where:
        later = _Later(frame, items, columns, before, grouped=grouped)
    if clause.order:
        _sort(frame, [(later.value(key.expression), key.descending) for key in clause.order])
    _page(frame, clause)
    if clause.where:
        later.filter(clause.where)
    frame.variables = frame.pinned | columns
    return list(columns)


def _items(frame: Frame, clause: tree.Projection) -> list[tree.Item]:
    items = [one for item in clause.items for one in _expanded(frame, item, clause)]
    names: set[str] = set()
    for item in items:
        plain = isinstance(item.expression, tree.Variable)
        if clause.keyword == "WITH" and not (item.aliased or plain):
            raise CypherError(f"Give {item.name[:40]} a name with AS: WITH needs one.", item.line)
        if item.name in names:
            raise CypherError(f"Two columns are named {item.name}.", item.line)
        if item.name in frame.pinned and not item.hands_on:
            raise CypherError(f"{item.name} is already a name outside this subquery.", item.line)
        names.add(item.name)
    if not clause.star:
        return items
    visible = sorted(name for name in frame.variables if name[0] != "\0")
    if not visible and clause.keyword == "RETURN":
        raise CypherError("RETURN * needs a variable to return.", clause.line)
    starred = [tree.Variable(name).at(clause) for name in visible if name not in names]
    return [*(tree.Item(variable, variable.name).at(clause) for variable in starred), *items]


def _expanded(frame: Frame, item: tree.Item, clause: tree.Projection) -> list[tree.Item]:
    """``RETURN r.*`` stands for a column for each property."""
    whole = item.expression
    if not isinstance(whole, tree.AllProperties) or item.aliased or clause.keyword != "RETURN":
        return [item]
    kind = Evaluator(frame).value(whole.subject).type
    if not kind.is_element and kind.kind != "map":
        return [item]
    tables = frame.plan.tables
    stored = [
        n for n in tables.property_names(kind.tables) if any(tables.has(t, n) for t in kind.tables)
    ]
    names = (
        kind.keys
        if kind.kind == "map"
        else ["id", "scene"] * (kind.kind == "node") + sorted(stored)
    )
    return [
        tree.Item(tree.Property(whole.subject, name).at(item), item.name[:-1] + name).at(item)
        for name in names
    ]


def _grouped(frame: Frame, items: Sequence[tree.Item]) -> Variables:
    before, evaluator = frame.variables, Evaluator(frame)
    keys = [item for item in items if not aggregates_in(item)]
    calls = {
        call: [evaluator.value(a) for a in _arguments(call)] for i in items for call in _calls(i)
    }
    values, results = group(frame, [evaluator.value(key.expression) for key in keys], calls)
    columns = {key.name: value for key, value in zip(keys, values, strict=True)}
    # Beside an aggregate there may stand only a key that is a variable, or a property of one.
    known: Variables = {}
    simple: dict[str, str] = {}
    for key, value in zip(keys, values, strict=True):
        if isinstance(key.expression, tree.Variable):
            known[key.expression.name] = value
        elif isinstance(key.expression, tree.Property):
            known[simple.setdefault(show(key.expression), fresh("\0"))] = value
    names = {call: fresh("\0") for call in calls}
    known |= {names[call]: value for call, value in zip(calls, results, strict=True)}
    for item in items:
        if item.name not in columns:
            rest = _replace(item.expression, simple, names)
            if loose := sorted(tree.variables_in(rest) & before.keys() - known.keys()):
                raise CypherError(
                    f"{loose[0]} stands beside an aggregate, and is not grouped by. Give what is "
                    "read of it a column of its own in an earlier WITH.",
                    item.line,
                )
            columns[item.name] = Evaluator(frame, known).value(rest)
    stored = frame.store(columns[item.name] for item in items)
    return {item.name: value for item, value in zip(items, stored, strict=True)}


def _arguments(call: tree.Call) -> list[tree.Expression]:
    """To count the engine's own keys of some elements is to count the elements."""
    match call.arguments:
        case [tree.Call(_, [tree.Variable() as element]) as key] if tree.calls(call, "count"):
            return [element if tree.calls(key, "id", "elementid") else key]
    return call.arguments


def _calls(item: tree.Item) -> list[tree.Call]:
    for node in tree.walk(item, subqueries=False):
        if isinstance(node, tree.Comprehension | tree.Reduce):
            outside = node.source, getattr(node, "initial", None)
            if inner := [
                c for one in node.children if one not in outside for c in aggregates_in(one)
            ]:
                raise CypherError(
                    f"{inner[0].name}() cannot stand within a loop over a list.", node.line
                )
    calls = aggregates_in(item)
    for call in calls:
        if tree.is_random(call):
            raise CypherError(
                f"rand() cannot stand within {call.name}(). Name it in a WITH.", call.line
            )
    return calls


def group(
    frame: Frame, keys: Sequence[Value], calls: Mapping[tree.Call, Sequence[Value]]
) -> tuple[list[Value], list[Value]]:
    """Leave one row for each set of keys. Returns the keys, and the result of each aggregate."""
    frame.rank()
    stored = iter(frame.store([*keys, *(value for values in calls.values() for value in values)]))
    keys = [next(stored) for _ in keys]
    by = [frame.outer.row] if frame.outer else []
    by += map(str, frame.store(Value(group_key(k), NULL) for k in keys if k.constant is ...))
    gathering, results = Gathering(frame.order), []
    for call, given in calls.items():
        results.append(_aggregate(frame, gathering, call, [next(stored) for _ in given], by))

    def first(leaf: Value) -> Value:
        if leaf.constant is not ...:
            return leaf
        # Of 1 and 1.0, which are one key, the first row's is shown.
        order = gathering.order * any(key.kind in ("mixed", "list", "map") for key in keys)
        sql = leaf.sql if leaf.sql in by else f"first({leaf}{order})"
        return gathering.add(sql, leaf.type)._replace(may_be_nan=leaf.may_be_nan)

    keys = [carry(key, first) for key in keys]
    frame.order = [gathering.add(f"min({rank})", INTEGER).sql for rank in frame.order if keys]
    if frame.outer or not gathering.columns:
        row = gathering.add(frame.outer.row if frame.outer else "count(*)", INTEGER)
    tail = f"GROUP BY {', '.join(by)}" if by else "HAVING count(*) > 0" * bool(keys)
    frame.wrap(listed(gathering.columns), tail)
    if frame.outer:
        # With no keys there is a row for each outer row, even for one that had no match.
        joined = f"{'LEFT ' * (not keys)}JOIN {frame.source} ON {row} = {frame.outer.row}"
        frame.restart(f"{frame.outer.table} {joined}")
    frame.is_sorted, frame.has_one_row = False, not frame.outer and (frame.has_one_row or not keys)
    return keys, results


def _aggregate(
    frame: Frame, gathering: Gathering, call: tree.Call, values: list[Value], by: list[str]
) -> Value:
    earlier, only = LINE.set(call.line), []
    try:
        if call.distinct and values and not tree.calls(call, "min", "max"):
            if tree.calls(call, "count") and len(values) == 1:
                return gathering.count(f"DISTINCT {group_key(values[0])}")
            window = f"PARTITION BY {', '.join([*by, group_key(values[0])])} {frame.order_by()}"
            only.append(frame.add(f"row_number() OVER ({window}) = 1"))
        return gathering.aggregate(call.name, values, only)
    except CypherError as error:
        error.line = error.line or call.line
        raise
    finally:
        LINE.reset(earlier)


def _replace(
    node: tree.Expression, by_text: Mapping[str, str], by_node: Mapping[tree.Call, str]
) -> tree.Expression:
    """Put variables in place of some expressions, except where a loop's variable hides theirs."""

    def change(one: tree.Node, hidden: frozenset[str] = frozenset()) -> tree.Node | None:
        name = by_node.get(one) if isinstance(one, tree.Call) else None
        if not name and by_text and isinstance(one, tree.Expression):
            name = None if hidden and hidden & tree.variables_in(one) else by_text.get(show(one))
        if name:
            return tree.Variable(name).at(one)
        if isinstance(one, tree.Subquery):
            return one
        if isinstance(one, tree.Comprehension | tree.Reduce):
            inner = hidden | {one.variable, getattr(one, "accumulator", "")}
            outside = one.source, getattr(one, "initial", None)
            return tree.rewrite_children(
                one, lambda c: change(c, hidden if c in outside else inner)
            )
        return tree.rewrite_children(one, lambda child: change(child, hidden))

    return tree.rewrite(node, change)


class _Later:
    """What the ORDER BY and the WHERE of a projection see: its columns, and earlier variables.

    After grouping, an earlier variable can be read only as a column reads it.
    """

    def __init__(
        self,
        frame: Frame,
        items: Sequence[tree.Item],
        columns: Variables,
        before: Variables,
        *,
        grouped: bool,
    ) -> None:
        self._frame, self._before, self._grouped = frame, before, grouped
        self._variables = (frame.pinned if grouped else before) | columns
        self._repeats: dict[str, str] = {}
        self._doubtful: dict[str, str] = {}
        renamed = {item.name for item in items if item.name in before and not item.hands_on}
        for item in items:
            value = item.expression
            if isinstance(value, tree.Variable):
                if grouped and value.name not in columns:
                    self._variables[value.name] = columns[item.name]
            elif renamed & tree.variables_in(value):
                self._doubtful[show(value)] = item.name
            elif grouped or tree.is_random(value):
                self._repeats[show(value)] = item.name

    def _resolved(self, node: tree.Expression) -> tree.Expression:
        if self._doubtful:
            if name := self._doubtful.get(show(node)):
                return tree.Variable(name).at(node)
            for inner in tree.walk(node):
                if name := self._doubtful.get(show(inner)):
                    what = f"the expression of {name} again where a name in it has a new meaning"
                    raise unsupported(what, "Give the column another name.", inner.line)
        node = _replace(node, self._repeats, {}) if self._repeats else node
        if self._grouped and (
            gone := tree.variables_in(node) & self._before.keys() - self._variables.keys()
        ):
            raise CypherError(
                f"Variable {min(gone)} is not in scope: after DISTINCT or an aggregate, "
                "ORDER BY and WHERE see only the columns.",
                node.line,
            )
        return node

    def value(self, node: tree.Expression) -> Value:
        return Evaluator(self._frame, self._variables).value(self._resolved(node))

    def filter(self, node: tree.Expression) -> None:
        for test in tree.conjuncts(self._resolved(node)):
            self._frame.filter(Evaluator(self._frame, self._variables).condition(test).sql)


def _sort(frame: Frame, keys: Sequence[tuple[Value, bool]]) -> None:
    values = frame.store(value for value, _ in keys)
    terms = [
        (Value(term, NULL), " DESC NULLS FIRST" if descending else " ASC NULLS LAST")
        for value, (_, descending) in zip(values, keys, strict=True)
        if value.constant is ...
        for term in order_terms(value)
    ]
    columns = frame.store(term for term, _ in terms)
    frame.order[:0] = [f"{column}{way}" for column, (_, way) in zip(columns, terms, strict=True)]
    frame.is_sorted = False


def _page(frame: Frame, clause: tree.Projection) -> None:
    counts = {
        word: _count(frame, word, node)
        for word, node in (("SKIP", clause.skip), ("LIMIT", clause.limit))
        if node
    }
    if counts and frame.outer:
        frame.rank()
        window = f"row_number() OVER (PARTITION BY {frame.outer.row} {frame.order_by()})"
        for word, count in counts.items():
            frame.wrap("*", f"QUALIFY {window} {'>' if word == 'SKIP' else '<='} {count}")
            frame.is_sorted = False
    elif counts:
        words = " ".join(f"{w.replace('SKIP', 'OFFSET')} {counts[w]}" for w in sorted(counts))
        frame.wrap("*", f"{'' if frame.is_sorted else frame.order_by()} {words}")
        frame.has_one_row |= counts.get("LIMIT") == "1"


def _count(frame: Frame, word: str, node: tree.Expression) -> str:
    if tree.variables_in(node) & frame.variables.keys() or tree.has_subquery(node):
        raise CypherError(
            f"{word} cannot depend on the rows. Write a number or a parameter.", node.line
        )
    value = Evaluator(Frame(frame.plan)).value(node)
    fault = f"{word} takes a whole number, 0 or more."
    if INTEGER not in value.type.alternatives or (
        isinstance(value.constant, int) and value.constant < 0
    ):
        raise CypherError(fault, node.line)
    if isinstance(value.constant, int):
        return str(min(value.constant, 2**60))
    whole = coerce(narrow(value, "integer", word), INTEGER)
    template = f"CASE WHEN {{0}} >= 0 THEN {{0}} ELSE {fail(fault, INTEGER)} END"
    return f"(SELECT {apply(template, INTEGER, whole)})"
