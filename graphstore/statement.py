"""A query made ready for an engine: parsed, outlined, and with its parameters."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from graphstore.catalogue import advice
from graphstore.cypher import parse, tree
from graphstore.cypher.outline import Outline, outline_of
from graphstore.errors import CypherError

_MAX_DEPTH = 30


class Statement(NamedTuple):
    """``parameters`` holds those that the query uses, as plain Python values."""

    text: str
    query: tree.Query
    outline: Outline
    parameters: dict[str, Any]

    @classmethod
    def parse(cls, text: str, parameters: Mapping[str, Any] | None, scene: str) -> Statement:
        query = parse(text)
        outline, given = outline_of(query), {"scene": scene, **(parameters or {})}
        used = {}
        for parameter in outline.parameters:
            name = parameter.name
            if name not in given:
                message = f"The parameter ${name} has no value. {advice(name, given)}"
                raise CypherError(message, parameter.line)
            if name not in used:
                used[name] = _plain(given[name], parameter, _MAX_DEPTH)
        return cls(text, query, outline, used)


def _plain(value: Any, parameter: tree.Parameter, depth: int) -> Any:
    """NumPy and Arrow values as Python's, and maps with their keys in one order."""
    for method in ("to_pylist", "tolist", "as_py"):
        if hasattr(value, method):
            value = getattr(value, method)()
            break
    if not depth:
        fault = f"is nested over {_MAX_DEPTH} deep."
    elif isinstance(value, Mapping):
        return {str(k): _plain(value[k], parameter, depth - 1) for k in sorted(value, key=str)}
    elif isinstance(value, list | tuple | set | frozenset | range):
        return [_plain(item, parameter, depth - 1) for item in value]
    elif isinstance(value, int) and not -(2**63) <= value < 2**63:
        fault = "does not fit in 64 bits."
    elif value is None or isinstance(value, bool):
        return value
    elif isinstance(value, int | float):
        return None if value != value else (int if isinstance(value, int) else float)(value)
    elif isinstance(value, str):
        if value.isascii() or not any("\ud800" <= letter <= "\udfff" for letter in value):
            return value
        fault = "holds text that is not valid Unicode."
    else:
        kind = type(value).__name__
        fault = f"holds a {kind}. Pass numbers, text, booleans, or lists or maps of them."
    raise CypherError(f"The parameter ${parameter.name} {fault}", parameter.line)
