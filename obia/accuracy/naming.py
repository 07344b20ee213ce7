"""Which class of the map each of the reference's names or codes stands for."""

import json
import re
import warnings
from collections.abc import Collection, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from obia.cover import COVER_CODES
from obia.errors import InputError, ObiaWarning
from obia.model.change import CHANGE_KIND, CHANGED, NOT_SEEN, UNCHANGED
from obia.reference.columns import class_name
from obia.text import key, read_text

ClassMapping = Mapping[Any, Any] | str | PathLike[str] | None

_LIMIT_BYTES = 2**20
_LEFT_OUT = ("", "ignore", "unlabelled", "unlabeled", "nodata", "none")
_HEADERS = ("from", "reference", "code", "value", "label", "name", "source", "id")
_USUAL_NAMES = {
    "trees": ("tree", "forest", "woodland", "treecover"),
    "low_vegetation": ("grass", "grassland", "herbaceous", "meadow", "pasture"),
    "bare": ("barren", "baresoil", "bareground", "soil"),
    "built_up": ("urban", "built", "developed", "village", "settlement"),
    CHANGED: ("change",),
    UNCHANGED: ("nochange", "stable", "same"),
}


def read_mapping(mapping: ClassMapping) -> dict[str, str]:
    """From a dict, from text such as ``1=water,forest=trees``, or from a file of such pairs."""
    if isinstance(mapping, Mapping) or mapping is None:
        return {class_name(name): class_name(to) for name, to in (mapping or {}).items()}
    if isinstance(mapping, str) and "=" in mapping:
        return _pairs(re.split("[,;]", mapping), "The mapping, part")
    text = read_text(Path(mapping), limit_bytes=_LIMIT_BYTES)
    if not text.lstrip().startswith("{"):
        return _pairs(text.split("\n"), f"{mapping}, line")
    try:
        return read_mapping(json.loads(text))
    except ValueError as error:
        raise InputError(f"{mapping} is not valid JSON: {error}.") from None


def _pairs(lines: Sequence[str], where: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for number, line in enumerate(lines, 1):
        if not line.strip(" \t,;") or line.lstrip().startswith(("#", "sep=")):
            continue
        mark = next((mark for mark in "=\t;|,:" if mark in line), "=")
        cells = [class_name(cell.strip().strip('"')) for cell in line.split(mark)]
        if len(cells) < 2 or any(cells[2:]):
            raise InputError(f'{where} {number}: "{line.strip()}" is not a pair like forest=trees.')
        if not pairs and mark != "=" and key(cells[0]) in _HEADERS:
            continue
        if pairs.setdefault(cells[0], cells[1]) != cells[1]:
            raise InputError(f'{where} {number}: "{cells[0]}" is mapped twice. Keep one.')
    return pairs


class Translation:
    """The mapping decides first. Other names must be the scheme's own, in any spelling.

    For classes with fixed ``codes`` a few everyday names are understood, and with no mapping so
    are the codes.
    """

    def __init__(
        self,
        mapping: Mapping[str, str],
        scheme: str,
        classes: Sequence[str],
        codes: Mapping[str, int],
    ) -> None:
        self._scheme, self._classes, self._codes = scheme, list(classes), codes
        self._own = {key(name): name for name in classes}
        self._given: dict[str, str | None] = {}
        for name, target in mapping.items():
            found = self._as_class(target, codes=True) or self._as_usual(target)
            if found is None and key(target) not in _LEFT_OUT:
                raise InputError(
                    f'The mapping gives "{target}", which is no class of {scheme}. '
                    f"Use one of: {', '.join(classes)}, or ignore."
                )
            self._given[_spelt(name)] = found
        self._assumed: dict[str, str] = {}
        self._strange: dict[str, None] = {}

    def __call__(self, name: str) -> str | None:
        """The map's class, or None for a label that is left out."""
        if _spelt(name) in self._given:
            return self._given[_spelt(name)]
        if found := self._as_class(name, codes=not self._given):
            return found
        if found := self._as_usual(name):
            self._assumed[name] = found
        elif key(name) not in (*_LEFT_OUT, "0"):
            self._strange[name] = None
        return found

    def conclude(self, source: str) -> list[str]:
        """Notes on what was assumed. Names that meant nothing are an error without a mapping."""
        strange = ", ".join(list(self._strange)[:12]) + ", ..." * (len(self._strange) > 12)
        if strange and not self._given:
            example = ",".join(f"{name}=CLASS" for name in list(self._strange)[:3])
            raise InputError(
                f"{source} has classes that {self._scheme} has not: {strange}. Say what they are "
                f'with --mapping "{example}", where CLASS is ignore or one of: '
                f"{', '.join(self._classes)}. For classes that you trained, add --scheme trained."
            )
        notes = []
        if strange:
            notes.append(f"Left out, because the mapping does not name them: {strange}.")
            warnings.warn(notes[0], ObiaWarning, stacklevel=2)
        if self._assumed:
            pairs = ", ".join(f"{name} as {to}" for name, to in sorted(self._assumed.items()))
            notes.append(f"Read {pairs}. --mapping changes that.")
        return notes

    def _as_class(self, name: str, *, codes: bool) -> str | None:
        if name in self._classes:
            return name
        by_code = {str(code): own for own, code in self._codes.items() if codes}
        return by_code.get(name) or self._own.get(_spelt(name))

    def _as_usual(self, name: str) -> str | None:
        return next((own for own in self._codes if key(name) in _USUAL_NAMES.get(own, ())), None)


def cover_class(name: str, *, codes: bool) -> str | None:
    """The cover class that a name, an everyday word or, with ``codes``, a code stands for."""
    if name.isdecimal() and not codes:
        return None
    return Translation({}, "cover", [*COVER_CODES], COVER_CODES)(name)


def scheme_of_labels(names: Collection[str], kinds: Collection[str], source: str) -> str:
    """What a change project's labels are of: change, its ``kinds``, or cover."""
    words = {key(name) for name in names} - {*_LEFT_OUT, "0", key(NOT_SEEN)}
    if words == {"1"}:
        raise InputError(
            f"{source} has only the code 1, which in change.tif is unchanged. Say what its codes "
            'are, as in --mapping "0=unchanged,1=changed", or give --scheme.'
        )
    plain = {"1", "2", "255", CHANGED, UNCHANGED, *_USUAL_NAMES[CHANGED], *_USUAL_NAMES[UNCHANGED]}
    if words <= plain:
        return CHANGED
    return CHANGE_KIND if words & {*map(key, kinds)} else "cover"


def _spelt(name: str) -> str:
    """A name's key; a negative code keeps its sign."""
    return name if name.lstrip("-").isdecimal() else key(name)
