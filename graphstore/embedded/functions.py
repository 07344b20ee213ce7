"""The table of functions, which each module of them adds to."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from graphstore.embedded.types import Type
from graphstore.embedded.values import Value, apply, as_float, dispatch, mismatch
from graphstore.errors import CypherError

Operation = Callable[..., Value]


class Function(NamedTuple):
    operation: Operation
    least: int
    most: int

    def __call__(self, name: str, *arguments: Value) -> Value:
        check_count(name, len(arguments), self.least, self.most)
        return self.operation(*arguments)


#: By name in lower case.
FUNCTIONS: dict[str, Function] = {}


def check_count(name: str, given: int, least: int, most: int) -> None:
    if not least <= given <= most:
        wanted = f"at least {least}" if given < least else f"at most {most}"
        count = str(least) if least == most else wanted
        raise CypherError(f"{name}() takes {count} argument{'s' * (count[-2:].strip() != '1')}.")


def function(
    names: str, least: int = 1, most: int | None = None
) -> Callable[[Operation], Operation]:
    """Decorate an operation to enter it under each of some names."""

    def enter(operation: Operation) -> Operation:
        for name in names.lower().split():
            FUNCTIONS[name] = Function(operation, least, least if most is None else most)
        return operation

    return enter


def checked(what: str, kinds: str, values: tuple[Value, ...]) -> list[Value]:
    """Values of these kinds, in order. Where a float is wanted, an integer becomes one."""
    pairs = list(zip(values, kinds.split(), strict=False))
    if any(v.kind != kind and (v.kind, kind) != ("integer", "float") for v, kind in pairs):
        raise mismatch(what, *values)
    return [as_float(value, what) if kind == "float" else value for value, kind in pairs]


def define(names: str, kinds: str, result: Type, *templates: str) -> None:
    """Enter a function that is plain SQL. It has a template for each number of arguments."""
    what, most = f"{names.split()[0]}()", len(kinds.split())
    least = most - len(templates) + 1

    def call(*values: Value) -> Value:
        return apply(templates[len(values) - least], result, *checked(what, kinds, values))

    function(names, least, most)(lambda *values: dispatch(values, call))
