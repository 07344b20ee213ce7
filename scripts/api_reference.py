"""Write docs/reference.md and the pages under docs/reference/ from the public docstrings.

python scripts/api_reference.py
"""

import inspect
import posixpath
import re
import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any

from docstring_parser import Docstring
from docstring_parser.numpydoc import NumpydocParser, Section

import graphstore
import obia
from obia.outputs.report.notebook import InteractiveMap
from obia.results import Result
from obia.rules.explaining.explanation import Explanation
from obia.workbench.server import Workbench

DOCS = Path(__file__).resolve().parents[1] / "docs"
INDEX = "reference.md"
#: The classes that users receive from a call, and do not make.
RESULTS = (Result, Explanation, InteractiveMap, Workbench)

_NOTICE = "<!-- Made from docstrings by scripts/api_reference.py. Edit those, and run it. -->"
_ROLE = re.compile(r":(?:func|meth|class):`([\w.]+)`")
_OPENING = '>>> import obia\n>>> project = obia.open("out")'
_INTRODUCTION = """\
Every public call, with its parameters, what it returns and an example. `help(obia.map)` shows the
same text. [Commands and API](api.md) says which call each command makes.

In the examples, `scene.tif` is a copy of the shipped scene, `obia/sample/raleigh.tif`, and `out` is
its project, from `obia map scene.tif -o out`. `before.tif` and `after.tif` stand for two dates of
one place, and `NEO4J_URI` holds the address of a server. `...` in an output stands for any text."""

_PARSER = NumpydocParser()
_PARSER.add_section(Section("Examples", "examples"))  # As they are written, prompts and all.


@dataclass(frozen=True)
class Entry:
    """A function, class, method or property, under its public name."""

    name: str
    thing: Any

    @cached_property
    def doc(self) -> Docstring:
        return _PARSER.parse(inspect.cleandoc(self.thing.__doc__ or ""))

    @property
    def is_error(self) -> bool:
        return inspect.isclass(self.thing) and issubclass(self.thing, Exception)

    @property
    def signature(self) -> inspect.Signature | None:
        """None for what users do not call: a property, an error, a result's class or a protocol."""
        if not callable(self.thing) or self.is_error:
            return None
        if self.thing in (*RESULTS, graphstore.GraphStore):
            return None
        whole = inspect.signature(self.thing)
        return whole.replace(parameters=[p for p in whole.parameters.values() if p.name != "self"])

    @property
    def example(self) -> str:
        return "".join(m.description or "" for m in self.doc.meta if m.args == ["examples"])

    def listed(self, kind: str) -> list[tuple[list[str], str]]:
        """The names and the meaning of each ``param`` or ``attribute``."""
        own = (one for one in self.doc.params if one.args[0] == kind)
        return [(one.arg_name.split(", "), one.description or "") for one in own]


@dataclass(frozen=True)
class Page:
    file: str
    title: str
    about: str
    #: The lines that each of its examples follows.
    opening: str
    entries: list[Entry]


def pages() -> list[Page]:
    public = _exported(obia)
    calls = [one for one in public if not one.is_error and one.thing is not obia.Project]
    return [
        Page(
            "reference/functions.md",
            "Functions",
            "Mapping scenes, opening projects, and what needs no project.",
            _OPENING,
            _with_members(calls),
        ),
        Page(
            "reference/project.md",
            "Project",
            "Asking, changing and exporting a mapped scene.",
            _OPENING,
            _with_members([Entry("obia.Project", obia.Project)]),
        ),
        Page(
            "reference/results.md",
            "Results and errors",
            "The objects that calls return, and what they raise.",
            _OPENING,
            _with_members(Entry(one.__name__, one) for one in RESULTS)
            + [one for one in public if one.is_error],
        ),
        Page(
            "reference/graphstore.md",
            "graphstore",
            "A property graph as Arrow tables, and the engines that query it. It knows nothing of "
            "images.",
            Entry("graphstore", graphstore).example,
            _with_members(_exported(graphstore)),
        ),
    ]


def texts() -> dict[Path, str]:
    """Each file of the reference, with what it should hold."""
    every = pages()
    homes = {entry.name: page.file for page in every for entry in page.entries}
    parts = {page.file: _page(page, homes) for page in every} | {INDEX: _index(every, homes)}
    return {DOCS / file: "\n\n".join([_NOTICE, *own]) + "\n" for file, own in parts.items()}


def _exported(package: ModuleType) -> list[Entry]:
    """In alphabetical order, with errors last and their root before the rest."""
    names = sorted(package.__all__, key=str.lower)
    entries = [Entry(f"{package.__name__}.{name}", getattr(package, name)) for name in names]
    return sorted(entries, key=lambda one: (one.is_error, one.is_error and len(one.thing.__mro__)))


def _with_members(entries: Iterable[Entry]) -> list[Entry]:
    found = []
    for entry in entries:
        found.append(entry)
        for name in sorted(vars(entry.thing)) if inspect.isclass(entry.thing) else ():
            member = getattr(entry.thing, name, None)
            if name[0] != "_" and (callable(member) or isinstance(member, property)):
                found.append(Entry(f"{entry.thing.__name__}.{name}", member))
    return found


def _index(every: list[Page], homes: dict[str, str]) -> Iterator[str]:
    yield from ("# API reference", _INTRODUCTION, _block("pycon", Entry("obia", obia).example))
    for page in every:
        yield f"## {page.title}"
        rows = (
            (_link(one.name, INDEX, homes), _prose(_first_sentence(one), one, INDEX, homes))
            for one in page.entries
        )
        yield _table("Name", rows)


def _page(page: Page, homes: dict[str, str]) -> Iterator[str]:
    yield f"# {page.title}"
    yield f"{page.about} The [index](../{INDEX}) lists every call, and the files that examples use."
    yield from ("Each example here follows these lines:", _block("pycon", page.opening))
    for entry in page.entries:
        yield from _section(entry, page.file, homes)


def _section(entry: Entry, file: str, homes: dict[str, str]) -> Iterator[str]:
    def prose(text: str | None) -> str:
        return _prose(text or "", entry, file, homes)

    yield f"## {entry.name}"
    if (signature := entry.signature) is not None:
        yield _block("text", _call(entry.name, signature))
    yield from map(prose, (entry.doc.description or "").strip().split("\n\n"))
    if entry.is_error:
        yield f"A kind of {' and '.join(f'`{base.__name__}`' for base in entry.thing.__bases__)}."
    for kind, heading in ("param", "Parameter"), ("attribute", "Attribute"):
        if listed := entry.listed(kind):
            rows = ((", ".join(f"`{n}`" for n in names), prose(text)) for names, text in listed)
            yield _table(heading, rows)
    if returns := entry.doc.returns:
        kind = returns.type_name or ""
        name = _find(kind, entry, homes)
        shown = _link(name, file, homes, kind) if name else f"`{kind}`"
        yield f"**Returns** {shown}. {prose(returns.description)}"
    elif inspect.isroutine(entry.thing):
        yield "**Returns** nothing."
    if entry.example:
        yield _block("pycon", entry.example)


def _call(name: str, signature: inspect.Signature) -> str:
    """With defaults, and without annotations: the descriptions say what is accepted."""
    bare = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
    text = name + str(inspect.Signature(bare))
    text = re.sub(r"<function (\w+) at \w+>", r"\1", text)
    return textwrap.fill(text, 100, subsequent_indent="    ", break_on_hyphens=False)


def _first_sentence(entry: Entry) -> str:
    return re.split(r"(?<=\.) ", entry.doc.short_description or "")[0]


def _prose(text: str, entry: Entry, file: str, homes: dict[str, str]) -> str:
    """A paragraph of reStructuredText as a line of Markdown."""

    def link(role: re.Match[str]) -> str:
        if (name := _find(role[1], entry, homes)) is None:
            raise LookupError(f"{entry.name} refers to {role[1]}, which is not in the reference.")
        return _link(name, file, homes, role[1])

    return _ROLE.sub(link, " ".join(text.split())).replace("``", "`")


def _find(name: str, entry: Entry, homes: dict[str, str]) -> str | None:
    """A member of the same class comes before a name in a package."""
    first, _, last = entry.name.partition(".")
    owners = [last if inspect.isclass(entry.thing) and last else first, "obia", "graphstore"]
    return next((one for one in (name, *(f"{o}.{name}" for o in owners)) if one in homes), None)


def _link(name: str, file: str, homes: dict[str, str], shown: str = "") -> str:
    folder = posixpath.dirname(file) or "."
    path = "" if homes[name] == file else posixpath.relpath(homes[name], folder)
    return f"[`{shown or name}`]({path}#{name.lower().replace('.', '')})"


def _table(heading: str, rows: Iterable[tuple[str, str]]) -> str:
    cells = ((name, text.replace("|", r"\|")) for name, text in rows)
    return "\n".join([f"| {heading} | |", "|---|---|", *(f"| {a} | {b} |" for a, b in cells)])


def _block(language: str, code: str) -> str:
    return f"```{language}\n{code}\n```"


if __name__ == "__main__":
    for path, text in texts().items():
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, "utf-8", newline="\n")
