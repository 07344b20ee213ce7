"""An expression's tree as a typed SQL value."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from graphstore.catalogue import advice
from graphstore.cypher import tree
from graphstore.cypher.guard import AGGREGATES, TEMPORAL
from graphstore.embedded import arithmetic, elements, lists, numbers, strings  # noqa: F401
from graphstore.embedded.comparison import all_of, compare, member, quantify, truth
from graphstore.embedded.conversions import has_type
from graphstore.embedded.frames import Frame, Plan, Variables
from graphstore.embedded.functions import FUNCTIONS, check_count
from graphstore.embedded.types import (
    BOOLEAN,
    INTEGER,
    NULL,
    Type,
    list_of,
    map_of,
    of_python,
    unify,
)
from graphstore.embedded.values import (
    LENIENT,
    LINE,
    Value,
    boolean,
    choose,
    coerce,
    fresh,
    is_null,
    join_sql,
    keep,
    let,
    list_literal,
    literal,
    narrow,
    null,
    pack,
    transform,
    unless,
    unsupported,
)
from graphstore.errors import CypherError

_LONGEST_SQL = 2_000_000
_LONGEST_CHAIN = 300
_INLINE_ITEMS = 32
_SUBJECT = "\0subject"


class Evaluator:
    """Compiles expressions over a frame's rows. A subquery among them is joined to the frame."""

    def __init__(
        self,
        frame: Frame,
        variables: Variables | None = None,
        looping: frozenset[str] = frozenset(),
    ) -> None:
        self.frame, self.plan = frame, frame.plan
        self.variables = frame.variables if variables is None else variables
        #: The variables that a lambda binds, which no column holds.
        self._looping = looping

    def value(self, node: tree.Expression) -> Value:
        return self._compiled(node, _HANDLERS[type(node)])

    def condition(self, node: tree.Expression) -> Value:
        """A value that has to be true, false or null. Here a pattern is a test."""
        if isinstance(node, tree.Subquery) and node.kind == "pattern":
            return self._compiled(node, Evaluator._joined)
        value = self.value(node)
        if value.type == BOOLEAN:
            return value
        return self._compiled(node, lambda *_: truth(value, "a condition"))

    def _compiled(self, node: tree.Expression, handler: Callable[[Any, Any], Value]) -> Value:
        self.plan.check()
        earlier = LINE.set(node.line)
        try:
            value = handler(self, node)
            if len(value.sql) > _LONGEST_SQL:
                raise unsupported("an expression this large", "Split it with WITH.")
        except CypherError as error:
            error.line = error.line or node.line
            raise
        finally:
            LINE.reset(earlier)
        return value

    @property
    def _has_one_row(self) -> bool:
        return self.frame.has_one_row and not self._looping

    def _within(self, **bound: Value) -> Evaluator:
        return Evaluator(self.frame, self.variables | bound, self._looping.union(bound))

    def _literal(self, node: tree.Literal) -> Value:
        return literal(node.value)

    def _parameter(self, node: tree.Parameter) -> Value:
        return constant(self.plan, self.plan.parameters[node.name])

    def _variable(self, node: tree.Variable) -> Value:
        if node.name not in self.variables:
            known = [name for name in self.variables if name[0] != "\0"]
            raise CypherError(f"Variable {node.name} is not in scope. {advice(node.name, known)}")
        return self.variables[node.name]

    def _property(self, node: tree.Property) -> Value:
        return elements.property_of(self.plan.tables, self.value(node.subject), node.name)

    def _all_properties(self, node: tree.AllProperties) -> Value:
        raise CypherError("Syntax error: .* stands only in a map projection, as in r {.*}.")

    def _index(self, node: tree.Index) -> Value:
        return elements.subscript(
            self.plan.tables, self.value(node.subject), self.value(node.index)
        )

    def _slice(self, node: tree.Slice) -> Value:
        low = self.value(node.low) if node.low else literal(0)
        high = self.value(node.high) if node.high else literal(2**62)
        return lists.slice_of(self.value(node.subject), low, high)

    def _has_labels(self, node: tree.HasLabels) -> Value:
        return elements.has_labels(self.plan.tables, self.value(node.subject), node.labels)

    def _has_type(self, node: tree.HasType) -> Value:
        return has_type(self.value(node.subject), node.type)

    def _list(self, node: tree.ListOf) -> Value:
        plain = [item.value for item in node.items if isinstance(item, tree.Literal)]
        if len(plain) == len(node.items) and all(value == value for value in plain):
            return constant(self.plan, plain)
        return list_literal([self.value(item) for item in node.items])

    def _entries(self, node: tree.MapOf) -> dict[str, Value]:
        return dict(zip(node.keys, map(self.value, node.values), strict=True))

    def _map(self, node: tree.MapOf) -> Value:
        return _map_value(self._entries(node))

    def _map_projection(self, node: tree.MapProjection) -> Value:
        subject, entries = self.value(node.subject), self._entries(node.entries)
        if not any(
            kind.kind in ("map", "null") or kind.is_element for kind in subject.type.alternatives
        ):
            raise CypherError(f"Type mismatch: a map projection cannot take {subject.type}.")
        if not node.star:
            return unless(is_null(subject), _map_value(entries))

        def project(*held: Value) -> Value:
            return elements.all_properties(
                self.plan.tables, subject, dict(zip(entries, held, strict=True))
            )

        return let(list(entries.values()), project)

    def _unary(self, node: tree.Unary) -> Value:
        if node.operator == "NOT":
            return boolean(f"NOT {self.condition(node.operand)}")
        value = self.value(node.operand)
        if node.operator.startswith("IS"):
            return boolean("NOT " * ("NOT" in node.operator) + is_null(value))
        if node.operator == "-" and isinstance(value.constant, float):
            return literal(-value.constant)
        signs = {"-": arithmetic.negate, "+": arithmetic.keep_sign, "!": arithmetic.factorial}
        return signs[node.operator](value)

    def _logic(self, node: tree.Logic) -> Value:
        tests = [self.condition(operand).sql for operand in node.operands]
        if node.operator != "XOR":
            return Value(join_sql(node.operator, tests), BOOLEAN)
        _check_chain(node.operands)
        return boolean("(" * len(tests) + "FALSE" + "".join(f" <> {test})" for test in tests))

    def _arithmetic(self, node: tree.Arithmetic) -> Value:
        _check_chain(node.operands)
        result = self.value(node.operands[0])
        for operator, operand in zip(node.operators, node.operands[1:], strict=True):
            result = arithmetic.calculate(operator, result, self.value(operand))
        return result

    def _comparison(self, node: tree.Comparison) -> Value:
        operands = node.operands
        # Each engine numbers nodes in its own way, so only whether two are the same carries over.
        if all(tree.calls(o, "id", "elementid") and len(o.children) == 1 for o in operands):
            values = [
                self.value(call.arguments[0]) for call in operands if isinstance(call, tree.Call)
            ]
            if not all(value.type.is_element and value.kind == values[0].kind for value in values):
                raise CypherError("Type mismatch: id() compares two nodes, or two relationships.")
        else:
            values = [self.value(operand) for operand in operands]
        tests = [truth(test, "=") for test in map(compare, node.operators, values, values[1:])]
        return all_of(tests) if tests[1:] else tests[0]

    def _predicate(self, node: tree.Predicate) -> Value:
        left = self.value(node.left)
        if node.operator == "IN" and left.type == INTEGER and tree.calls(node.right, "range"):
            assert isinstance(node.right, tree.Call)
            if len(node.right.arguments) == 2:
                return lists.in_range(left, *map(self.value, node.right.arguments))
        right = self.value(node.right)
        if node.operator == "IN":
            return member(left, right, may_join=not self._looping)
        return strings.test_text(node.operator, left, right)

    def _case(self, node: tree.Case) -> Value:
        tester = self
        if node.subject:
            subject = self.value(node.subject)
            if tree.is_random(node.subject):
                if self._looping:
                    raise unsupported("CASE rand() within a list")
                [subject] = self.frame.store([subject])
            tester = Evaluator(self.frame, self.variables | {_SUBJECT: subject}, self._looping)
        cases = [
            (join_sql("OR", [tester.condition(t).sql for t in when.tests]), self.value(when.result))
            for when in node.branches
        ]
        return choose(cases, self.value(node.default) if node.default else None)

    def _case_subject(self, node: tree.CaseSubject) -> Value:
        return self.variables[_SUBJECT]

    def _call(self, node: tree.Call) -> Value:
        name, given = node.name.lower(), node.arguments
        if name in AGGREGATES:
            raise CypherError(
                f"{node.name}() gathers many rows, so it cannot stand here. Give it a name in a "
                "WITH or a RETURN, and use that name."
            )
        if node.distinct:
            raise CypherError(f"DISTINCT belongs in an aggregate, and {node.name}() is none.")
        if name in TEMPORAL:
            raise unsupported(
                f"{node.name}() or any date, time or duration", "Compare them as text."
            )
        if name in ("id", "elementid"):
            raise unsupported(
                f"{node.name}(), which is each engine's own key", "Use the property: n.id."
            )
        if name == "exists":
            if (
                len(given) != 1
                or not isinstance(given[0], tree.Subquery)
                or given[0].kind != "pattern"
            ):
                raise CypherError("exists() takes a pattern. For a property, write IS NOT NULL.")
            return self.condition(given[0])
        values = [self.value(argument) for argument in given]
        if name == "properties" and len(values) == 2:
            return elements.property_of_each(self.plan.tables, *values)
        if name in elements.GRAPH_FUNCTIONS:
            check_count(node.name, len(values), 1, 1)
            return elements.GRAPH_FUNCTIONS[name](self.plan.tables, values[0])
        if name == "range":
            check_count(node.name, len(values), 2, 3)
            return lists.range_of(values, one_row=self._has_one_row)
        return FUNCTIONS[name](node.name, *values)

    def _items(self, source: tree.Expression) -> Value:
        items = narrow(self.value(source), "list", "IN")
        return null(list_of(NULL)) if items.type == NULL else items

    def _comprehension(self, node: tree.Comprehension) -> Value:
        items = self._items(node.source)
        if not self._looping and any(tree.has_subquery(b) for b in (node.where, node.result) if b):
            result = self._row_by_row(node, items)
        else:
            result, where, mapped = items, node.where, node.result

            def at(item: Value) -> Evaluator:
                return self._within(**{node.variable: item})

            if where and node.kind != "list":
                result = transform(result, lambda item, _: at(item).condition(where))
            elif where:
                result = keep(result, lambda item: at(item).condition(where).sql)
            if mapped:
                result = transform(result, lambda item, _: at(item).value(mapped))
        return result if node.kind == "list" else quantify(node.kind, result)

    def _row_by_row(self, node: tree.Comprehension, items: Value) -> Value:
        """A lambda can hold no subquery, so the items become rows and are gathered again."""
        [items] = self.frame.store([items])
        inner = Frame(self.plan, self.frame.share(), self.variables)
        result = inner.variables[node.variable] = inner.unnest(items)
        if node.where and node.kind != "list":
            result = Evaluator(inner).condition(node.where)
        elif node.where:
            inner.filter(Evaluator(inner).condition(node.where).sql)
        if node.result:
            result = Evaluator(inner).value(node.result)
        [result] = inner.store([result])
        return unless(is_null(items), self.frame.gather(inner, lambda rows: rows.collect(result)))

    def _reduce(self, node: tree.Reduce) -> Value:
        items = lists.bounded(self._items(node.source), one_row=self._has_one_row)
        initial = self.value(node.initial)
        total, item, kind = fresh("v"), fresh("v"), initial.type
        for _ in range(5):
            bound = {
                node.accumulator: Value(total, kind),
                node.variable: Value(item, items.type.item),
            }
            step = self._within(**bound).value(node.step)
            if (wider := unify([kind, step.type])) == kind:
                start = coerce(initial, kind)
                step = lists.bounded(coerce(step, kind), one_row=self._has_one_row)
                return Value(f"list_reduce({items}, lambda {total}, {item}: {step}, {start})", kind)
            kind = wider
        raise unsupported("reduce() whose result is nested deeper at every step")

    def _subquery(self, node: tree.Subquery) -> Value:
        if node.kind == "pattern" and not LENIENT.get():
            raise CypherError(
                "A pattern is a test, not a value. Write EXISTS { pattern } or COUNT { pattern }."
            )
        return self._joined(node)

    def _joined(self, node: tree.Subquery) -> Value:
        if self._looping & tree.variables_in(node):
            raise unsupported("a subquery that reads a variable of reduce()", "Use UNWIND.")
        visible = {name: v for name, v in self.variables.items() if name not in self._looping}
        return self.plan.subquery(self.frame, visible, node)


def _check_chain(operands: list[tree.Expression]) -> None:
    if len(operands) > _LONGEST_CHAIN:
        raise unsupported(f"over {_LONGEST_CHAIN} operators in a row", "Use a list, with reduce().")


def _map_value(entries: dict[str, Value]) -> Value:
    return pack(map_of({key: value.type for key, value in entries.items()}), entries)


def constant(plan: Plan, value: Any) -> Value:
    """Any Python value that a parameter may hold."""
    if isinstance(value, dict):
        return _map_value({key: constant(plan, item) for key, item in value.items()})
    if not isinstance(value, list):
        return literal(value)
    if len(value) <= _INLINE_ITEMS:
        return list_literal([constant(plan, item) for item in value])
    kind, name = of_python(value), f"{fresh('b')}_"
    plan.bound[name] = value if kind.item.is_scalar else _encoded(value, kind)
    return Value(f"CAST(${name} AS {kind.sql})", kind, constant=value)


def _encoded(value: Any, kind: Type) -> Any:
    if value is None or kind.is_scalar:
        return value
    if kind.kind == "list":
        return [_encoded(item, kind.item) for item in value]
    entries = {of_python(value).family: value} if kind.kind == "mixed" else value
    fields = {
        f"f{n}": _encoded(entries.get(key), field) for n, (key, field) in enumerate(kind.fields)
    }
    return fields or {"f0": True}


_HANDLERS: dict[type, Callable[[Any, Any], Value]] = {
    tree.Literal: Evaluator._literal,
    tree.Parameter: Evaluator._parameter,
    tree.Variable: Evaluator._variable,
    tree.Property: Evaluator._property,
    tree.AllProperties: Evaluator._all_properties,
    tree.Index: Evaluator._index,
    tree.Slice: Evaluator._slice,
    tree.HasLabels: Evaluator._has_labels,
    tree.HasType: Evaluator._has_type,
    tree.ListOf: Evaluator._list,
    tree.MapOf: Evaluator._map,
    tree.MapProjection: Evaluator._map_projection,
    tree.Unary: Evaluator._unary,
    tree.Logic: Evaluator._logic,
    tree.Arithmetic: Evaluator._arithmetic,
    tree.Comparison: Evaluator._comparison,
    tree.Predicate: Evaluator._predicate,
    tree.Case: Evaluator._case,
    tree.CaseSubject: Evaluator._case_subject,
    tree.Call: Evaluator._call,
    tree.Comprehension: Evaluator._comprehension,
    tree.Reduce: Evaluator._reduce,
    tree.Subquery: Evaluator._subquery,
}
