"""Folders of rule files: finding them, laying a user's over the shipped ones, and settings."""

import difflib
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import Path
from typing import Any

from obia.errors import InputError, RuleError
from obia.model.manifest import RuleRecord
from obia.model.packs import SATELLITE
from obia.rules.language.header import parse_rule, parse_value
from obia.rules.language.rule import Rule, Value
from obia.text import read_text

_SUFFIX = ".cypher"
_LIMIT_BYTES = 2**20
_LIMIT_FILES = 10_000
_PACK_LINE = re.compile(r"^// pack: (.*)$", re.MULTILINE)
_DATES_LINE = "\n// dates: 2\n"


def shipped_rules(pack: str | None = SATELLITE, *, change: bool = False) -> list[Rule]:
    """Those of one pack, with those that compare two dates if asked. With None, every one."""
    return [
        parse_rule(text, name=name, file=f"queries/{name}{_SUFFIX}")
        for name, text in _shipped_texts()
        # Parsing is slow, so the header is looked at first.
        if pack is None or not (line := _PACK_LINE.search(text)) or pack in line[1].split(", ")
        if pack is None or change or _DATES_LINE not in text
    ]


def parse_ahead(pack: str | None, *, change: bool) -> None:
    """Fill the cache of queries with those of the likeliest pack, while a scene is opened."""
    for rule in shipped_rules(pack or SATELLITE, change=change):
        _ = rule.query.provenance


def _shipped_texts() -> Iterator[tuple[str, str]]:
    return ((name, entry.read_text("utf-8")) for name, entry in _walk(files("obia") / "queries"))


def is_of(rule: Rule, pack: str) -> bool:
    return not rule.packs or pack in rule.packs


def own_rules(records: Iterable[RuleRecord]) -> list[RuleRecord]:
    """The user's own: neither shipped, nor an unedited copy of a shipped rule."""
    own = [record for record in records if not record.is_shipped]
    shipped = {text for _, text in _shipped_texts()} if own else set()
    return [record for record in own if record.cypher not in shipped]


def read_rules(path: Path) -> list[Rule]:
    """The rule in a file, or those in a folder and its subfolders."""
    found = list(_walk(path)) if path.is_dir() else [(path.stem, path)]
    if not found:
        raise InputError(f"There is no {_SUFFIX} file in {path}.")
    if len(found) > _LIMIT_FILES:
        raise InputError(f"{path} holds more than the limit of {_LIMIT_FILES:,} rule files.")
    paths = [(name, Path(str(entry))) for name, entry in found]
    return [
        parse_rule(read_text(file, limit_bytes=_LIMIT_BYTES), name=name, file=str(file.absolute()))
        for name, file in paths
    ]


def write_rules(rules: Iterable[RuleRecord], folder: Path) -> None:
    """Write rules out as files, into a folder of the caller's own."""
    for rule in rules:
        path = folder / f"{rule.name}{_SUFFIX}"
        if not path.resolve().is_relative_to(folder.resolve()):
            raise InputError(f"The rule name {rule.name} leads out of the folder.")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(rule.cypher, encoding="utf-8")


def overlay(
    rules: Sequence[Rule], path: Path, pack: str = SATELLITE, *, change: bool = False
) -> list[Rule]:
    """``rules`` with those at ``path`` added, each in the place of any that it redefines.

    Rules that came from ``path`` before, and are no longer there, are dropped. Those of another
    pack, or of two dates where there is one, are left out, unless that is all of them.
    """
    result = list(rules)
    incoming: list[Rule] = []
    for rule in _of_project(read_rules(path), pack, change=change):
        old = _redefined([r for r in result if r not in incoming], rule)
        taken = {r.name for r in result if r not in old}
        name = old[0].name if old and old[0].stem == rule.stem else rule.name
        while name in taken:
            name += "_"
        incoming.append(replace(rule, name=name))
        result.insert(result.index(old[0]) if old else len(result), incoming[-1])
        result = [r for r in result if r not in old]
    return [r for r in result if r in incoming or not Path(r.file).is_relative_to(path.absolute())]


def with_texts(
    rules: Sequence[Rule], texts: Mapping[str, str], pack: str = SATELLITE, *, change: bool = False
) -> list[Rule]:
    """``rules`` with these added by name. Each replaces its namesake, and any that it redefines."""
    result = list(rules)
    for name, text in texts.items():
        if not all(part.strip(". ") for part in re.split(r"[/\\:\0]", name)):
            raise InputError(f'"{name}" cannot name a rule. Use a name such as mine/wet_meadow.')
        if len(text) > _LIMIT_BYTES:
            raise InputError(f"The rule {name} is over the limit of {_LIMIT_BYTES:,} characters.")
        if any((rule.name, rule.text) == (name, text) for rule in result):
            continue
        # Only a shipped rule's file starts with queries/.
        file = "./" * name.startswith("queries/") + name + _SUFFIX
        [rule] = _of_project([parse_rule(text, name=name, file=file)], pack, change=change)
        old = [one for one in result if one.name == name]
        # A class may have many rules, and two of them may have one stem.
        old += [] if rule.kind == "class" else _redefined(result, rule)
        result.insert(result.index(old[0]) if old else len(result), rule)
        result = [one for one in result if one not in old]
    return result


def without(rules: Sequence[Rule], names: Collection[str]) -> list[Rule]:
    known = [rule.name for rule in rules]
    for name in (name for name in names if name not in known):
        near = [rule.name for rule in rules if name in (rule.stem, *rule.targets)]
        near = near or difflib.get_close_matches(name, known, 3)
        hint = f"Did you mean {' or '.join(near)}? " if near else ""
        raise RuleError(f"The project has no rule {name}. {hint}See: obia rules OUT --list")
    return [rule for rule in rules if rule.name not in names]


def _of_project(found: Sequence[Rule], pack: str, *, change: bool) -> list[Rule]:
    if not (own := [rule for rule in found if is_of(rule, pack)]):
        raise found[0].error(
            f"it is for the pack {' or '.join(found[0].packs)}, and this map uses {pack}. "
            f"Start from this pack's rules: obia rules --copy FOLDER --pack {pack}",
            1,
        )
    if not (own := [rule for rule in own if change or not rule.of_two_dates]):
        raise found[0].error("it compares two dates. Give it a project that obia change made.", 1)
    return own


def apply_settings(
    rules: Sequence[Rule], settings: Mapping[str, Any]
) -> tuple[list[Rule], dict[str, float]]:
    """Give parameters the user's values. Returns the rules, and the estimates fixed by hand.

    A setting is ``NAME``, for each rule with that parameter, or ``RULE.NAME`` for one.
    """
    result, fixed = list(rules), {}
    for key, given in settings.items():
        owner, _, name = key.rpartition(".")
        if not has_setting(rules, key):
            known = {n for rule in rules for n in rule.parameters}
            known.update(n for rule in rules if rule.kind == "estimate" for n in rule.targets)
            near = difflib.get_close_matches(name, sorted(known), 3)
            hint = f"Did you mean {' or '.join(near)}? " if near else ""
            raise RuleError(f"No rule has a parameter {key}. {hint}See: obia rules --list")
        for index, rule in enumerate(result):
            if owner in ("", rule.name, rule.stem):
                if name in rule.parameters:
                    value = _like(rule.parameters[name], given, key)
                    result[index] = replace(rule, parameters={**rule.parameters, name: value})
                if rule.estimates(name):
                    fixed[name] = _like(0.0, given, key)
    return result, fixed


def has_setting(rules: Sequence[Rule], key: str) -> bool:
    owner, _, name = key.rpartition(".")
    return any(
        owner in ("", rule.name, rule.stem) and (name in rule.parameters or rule.estimates(name))
        for rule in rules
    )


def _like(default: Value, given: Any, key: str) -> Any:
    """``given``, typed or from Python, as a value of the default's type."""
    if isinstance(default, str):
        return str(given)
    try:
        value = parse_value(str(given))
    except ValueError:
        value = None
    if type(value) is not type(default):
        raise RuleError(f"The parameter {key} takes a value like {default}, not {given!r}.")
    return value


def _redefined(rules: Sequence[Rule], new: Rule) -> list[Rule]:
    def defines(rule: Rule) -> tuple[object, ...]:
        return rule.kind, rule.scheme, rule.targets

    same = [rule for rule in rules if defines(rule) == defines(new)]
    copied = [rule for rule in same if rule.name == new.name] or [
        rule for rule in same if rule.stem == new.stem
    ]
    # A class may have many rules, so only an edited copy replaces one.
    return copied if copied or new.kind == "class" else same


def _walk(folder: Traversable, prefix: str = "") -> Iterator[tuple[str, Traversable]]:
    for entry in sorted(folder.iterdir(), key=lambda entry: entry.name):
        if entry.name.startswith("."):
            continue
        if entry.is_dir():
            yield from _walk(entry, f"{prefix}{entry.name}/")
        elif entry.name.lower().endswith(_SUFFIX):
            yield prefix + entry.name[: -len(_SUFFIX)], entry
