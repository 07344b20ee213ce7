"""Checking the arguments of public calls against their annotations."""

import functools
import inspect
import math
import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import Annotated, Any, ParamSpec, TypeVar, Union, get_args, get_origin

from obia.errors import InputError

Parameters = ParamSpec("Parameters")
Returned = TypeVar("Returned")


def _seconds(value: float) -> float:
    if not 0 <= value < math.inf:
        raise ValueError("a number of seconds, or 0 for no limit")
    return min(value, 1e8)  # The most that every engine can count.


def _id(value: int) -> int:
    if isinstance(value, bool):
        raise ValueError("an id")
    return value


File = str | os.PathLike[str]
Seconds = Annotated[float, _seconds] | None
Id = Annotated[int, _id]

_WORDS = {
    bool: "True or False",
    int: "a whole number",
    float: "a number",
    str: "text",
    os.PathLike: "a path",
    Mapping: "a dict",
    Callable: "a function",
}


def checked(function: Callable[Parameters, Returned]) -> Callable[Parameters, Returned]:
    """Refuse an argument of the wrong kind by name. NumPy's numbers become Python's."""
    signature = inspect.signature(function)

    @functools.wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Returned:
        try:
            given = signature.bind(*arguments, **keywords)
        except TypeError:
            return function(*arguments, **keywords)  # Python's own message names the call.
        given.arguments.update(conformed(signature, given.arguments))
        return function(*given.args, **given.kwargs)

    return call


def conformed(signature: inspect.Signature, given: Mapping[str, Any]) -> dict[str, Any]:
    result = dict(given)
    for name in given.keys() & signature.parameters.keys():
        try:
            result[name] = _conformed(given[name], signature.parameters[name].annotation)
        except ValueError as wanted:
            shown = repr(given[name])
            shown = shown if len(shown) < 80 and "\n" not in shown else type(given[name]).__name__
            raise InputError(f"{name} must be {wanted}, not {shown}.") from None
    return result


def kinds_of(annotation: Any) -> tuple[Any, ...]:
    """The members of a union."""
    return get_args(annotation) if get_origin(annotation) in (Union, UnionType) else (annotation,)


def _conformed(value: Any, annotation: Any) -> Any:
    """Raises ``ValueError`` with what is wanted."""
    kinds, wanted = kinds_of(annotation), []
    if value is None and NoneType in kinds:
        return None
    if isinstance(value, str | os.PathLike) and os.PathLike[str] in kinds:
        if isinstance(os.fspath(value), str) and "\0" not in os.fspath(value):
            return value
        raise ValueError("a path")
    for kind in (kind for kind in kinds if kind is not NoneType):
        try:
            return _of_kind(value, kind)
        except ValueError as error:
            wanted.append(str(error))
    raise ValueError(" or ".join(dict.fromkeys(wanted)))


def _of_kind(value: Any, kind: Any) -> Any:
    base, parts = get_origin(kind) or kind, get_args(kind)
    if base is Annotated:
        return parts[1](_conformed(value, parts[0]))
    if getattr(value, "ndim", None) == 0 and base in (bool, int, float):
        value = value.item()
    if base is bool:
        if value is None or (isinstance(value, Integral) and value in (0, 1)):
            return bool(value)
    elif base is int:
        if isinstance(value, Integral):
            return value
        with suppress(TypeError, ValueError, OverflowError):
            if int(value) == float(value):
                return int(value)
    elif base is float:
        if isinstance(value, Real):
            with suppress(OverflowError):
                return value if isinstance(value, bool) else float(value)
    elif base is str:
        if isinstance(value, str) and value.encode(errors="replace").decode() == value:
            return value
    elif base is Mapping:
        if isinstance(value, list | tuple) and parts[0] is str:
            with suppress(TypeError, ValueError):
                value = dict(value)
        if isinstance(value, Mapping) and (parts[0] is Any or all(map(_is_text, value))):
            return value
        raise ValueError("a dict" if parts[0] is Any else "a dict by name")
    elif base in _WORDS:
        if isinstance(value, base):
            return value
    elif isinstance(base, type) and base is not Any and issubclass(base, Iterable):
        if isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping):
            with suppress(TypeError):  # An array of one number only claims to be iterable.
                return _items(value, parts)
        raise ValueError("a list")
    else:
        return value
    raise ValueError(_WORDS[base])


def _items(values: Iterable[Any], parts: tuple[Any, ...]) -> list[Any]:
    items = list(values.ravel() if hasattr(values, "flat") else values)  # type: ignore[attr-defined]
    if parts[1:] and len(items) != len(parts):
        raise ValueError(f"a list of {len(parts)}")
    try:
        return [_conformed(item, parts[0]) for item in items]
    except ValueError as wanted:
        raise ValueError(f"a list, each item {wanted}") from None


def _is_text(value: object) -> bool:
    return isinstance(value, str)
