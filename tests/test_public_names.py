"""What users' programs may rely on. Add to ``public_names.txt``; never take from it."""

import inspect
import re
from pathlib import Path

import graphstore
import obia
from graphstore import Graph
from obia.cli import COMMANDS, main
from obia.rules.language.header import _KEYS

PINNED = Path(__file__).with_name("public_names.txt")


def arguments(function):
    """The names, with ``*`` before those that go by keyword only and ``=`` after optional ones."""
    return [
        "*" * (p.kind is p.KEYWORD_ONLY) + p.name + "=" * (p.default is not p.empty)
        for p in inspect.signature(function).parameters.values()
        if p.name != "self"
    ]


def python_names():
    for package in (obia, graphstore):
        for name in package.__all__:
            thing, title = getattr(package, name), f"{package.__name__}.{name}"
            yield title, arguments(thing) if inspect.isfunction(thing) else []
            if inspect.isclass(thing) and not issubclass(thing, Exception | tuple):
                for member, value in inspect.getmembers(thing):
                    if not member.startswith("_"):
                        yield f"{title}.{member}", arguments(value) if callable(value) else []


def flags(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "1000")
    for command in COMMANDS:
        assert main([command, "--help"]) in (0, None)
        found = re.findall(r"(?<!\S)--?[a-z][a-z-]*(?= )", capsys.readouterr().out)
        yield f"obia {command}", sorted(set(found))


def test_the_public_names_are_the_pinned_ones(capsys, monkeypatch):
    names = [*python_names(), *flags(capsys, monkeypatch), ("rule header", list(_KEYS))]
    lines = [f"{title}: {' '.join(words)}".rstrip() for title, words in names]
    assert lines == [line for line in PINNED.read_text().splitlines() if line[0] not in "(["]


def test_the_graph_has_the_pinned_names(demo_project):
    graph = Graph.open(demo_project / "graph")
    found = {f"({label})": graph.schema(label).names for label in graph.labels}
    found |= {f"[{' '.join(key)}]": graph.schema(key).names for key in graph.edge_keys}
    for line in PINNED.read_text().splitlines():
        title, _, names = line.partition(":")
        if line[0] in "([":
            assert set(names.split()) <= set(found[title]), title
