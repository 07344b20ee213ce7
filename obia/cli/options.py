"""Flags made from the keyword options of a public call, so that each is declared once."""

import inspect
import os
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any, TypeVar, get_args, get_origin

from cyclopts import Group, Parameter

from obia.arguments import File, kinds_of
from obia.errors import InputError

Command = TypeVar("Command", bound=Callable[..., Any])

_ENTRY = re.compile(r"^(\w[\w, ]*)\n((?:    .*\n?)+)", re.MULTILINE)
#: An option's flag takes the first of these that its annotation allows. With none, it has no flag.
_TYPES = {
    Sequence[File]: list[Path],
    os.PathLike[str]: Path,
    str: str,
    float: float,
    int: int,
    bool: bool,
}


def with_options(
    *calls: Callable[..., Any],
    without: Collection[str] = (),
    groups: Mapping[str, Collection[str]] | None = None,
) -> Callable[[Command], Command]:
    """Give a command's ``**options`` the flags and help of ``calls``, but for those that it has."""
    entries = [entry for call in calls for entry in _ENTRY.findall(inspect.getdoc(call) or "")]
    helps = {name: " ".join(text.split()) for names, text in entries for name in names.split(", ")}
    titled = [(Group.create_ordered(title), own) for title, own in (groups or {}).items()]
    headings = {name: group for group, own in titled for name in own}

    def flag(option: inspect.Parameter) -> inspect.Parameter | None:
        kinds = [
            get_args(k)[0] if get_origin(k) is Annotated else k for k in kinds_of(option.annotation)
        ]
        kind = next((typed for allowed, typed in _TYPES.items() if allowed in kinds), None)
        if kind is None:
            return None
        name = "--" + re.sub("_[sm]$", "", option.name).replace("_", "-")
        style = Parameter(
            name=name,
            help=helps.get(option.name, "") + " May be repeated." * (kind == list[Path]),
            group=headings.get(option.name, "Parameters"),
            negative=f"--no-{name[2:]}" if option.default is True else (),
            # A list of numbers may start with a minus sign.
            allow_leading_hyphen=kind is str and "float" in str(option.annotation),
        )
        typed = kind | None if option.default is None else kind  # type: ignore[operator]
        return option.replace(annotation=Annotated[typed, style])

    def decorate(command: Command) -> Command:
        *own, _ = inspect.signature(command).parameters.values()
        taken = {*without, *(parameter.name for parameter in own)}
        options = (one for call in calls for one in inspect.signature(call).parameters.values())
        flags = (flag(o) for o in options if o.kind is o.KEYWORD_ONLY and o.name not in taken)
        every = [*own, *filter(None, flags)]
        vars(command)["__signature__"] = inspect.Signature(every)
        command.__annotations__ = {parameter.name: parameter.annotation for parameter in every}
        return command

    return decorate


def pack_option(pack: str | None, project: object) -> dict[str, str]:
    """``--pack``, for a command that reads the shipped rules when it is given no project."""
    if pack and project:
        raise InputError("A project keeps its pack. To change it: obia map SCENE --pack NAME")
    return {"pack": pack} if pack else {}
