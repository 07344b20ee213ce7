"""When two scenes were taken, and whether they seem to be given the wrong way round."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path, PurePath
from typing import Any

from obia.errors import InputError
from obia.reading.gdal import with_raster
from obia.reading.product import Address
from obia.reading.scene import Scene

# TIFFTAG_DATETIME is not among them: it tells when the file was written.
_TAGS = re.compile(
    r"acquisition_?(date|time|date_?time)|date_?acquired|sensing_?(date|time)|product_?start_?time",
    re.I,
)
_YEAR = r"(19[3-9]\d|20\d\d)"
_DAY = re.compile(rf"(?<!\d){_YEAR}([-_.:/]?)(\d\d)\2(\d\d)(?:\d{{6}})?(?!\d)")
_DAY_OF_YEAR = re.compile(rf"(?:(?<![a-z\d])a|doy){_YEAR}(\d{{3}})(?!\d)", re.I)
_MONTH = re.compile(rf"(?<![\da-z]){_YEAR}-(0[1-9]|1[0-2])(?![\da-z])", re.I)
# Four digits are no year in a size or a decimal, before a unit, or after a word that counts.
_LONE_YEAR = re.compile(
    rf"(?<!\d)(?<!\d[.x]){_YEAR}(?!\d|[.x]\d|[-_ ]?(?:px|c?m|ft|dpi)(?![a-z]))", re.I
)
_NUMBERING = re.compile(
    r"(?<![a-z])(tile|chip|patch|img|image|dsc[fn]?|dji|id|no|plot|frame|row|col|epsg|run|pytest"
    r"|[a-z])[-_ ]?$",
    re.I,
)
_EARLY = {
    "before",
    "pre",
    "prefire",
    "preflood",
    "preevent",
    "earlier",
    "t1",
    "time1",
    "date1",
}
_LATE = {
    "after",
    "post",
    "postfire",
    "postflood",
    "postevent",
    "later",
    "t2",
    "time2",
    "date2",
}
_WORDS = re.compile(r"[A-Z]?[a-z]+(?:\d(?!\d))?|[A-Z]+(?![a-z])(?:\d(?!\d))?")
_FOLDERS = 2


def find_dates(before: Scene, after: Scene) -> tuple[tuple[str | None, str | None], list[str]]:
    """Each date as YYYY-MM-DD, YYYY-MM, YYYY or None, and a warning if they seem reversed."""
    facts = before.describe(), after.describe()
    names = [_names(scene.name, own) for scene, own in zip((before, after), facts, strict=True)]
    # A folder that holds both says nothing of either.
    folders = [[x for x in own[2:] if x not in other] for own, other in (names, names[::-1])]
    names = [own[:2] + more for own, more in zip(names, folders, strict=True)]
    first, second = (
        own.get("date") or _tagged(own) or next(filter(None, map(date_in, texts)), None)
        for own, texts in zip(facts, names, strict=True)
    )
    why = None
    known = min(len(first or ""), len(second or ""))
    if first and second and first[:known] != second[:known]:
        if first > second:
            why = f"the first image is of {first} and the second of {second}"
    elif (late := _only(names[0], _LATE, _EARLY)) and (early := _only(names[1], _EARLY, _LATE)):
        why = f'the first image is named "{late}" and the second "{early}"'
    warning = f"The dates seem reversed: {why}. If so, swap the two: the earlier comes first."
    return (first, second), [warning] if why else []


def date_in(name: str) -> str | None:
    """The first day in a name, or else its month, or its only year."""
    if day := next(_days(name), None):
        return day
    this_year = date.today().year
    if (month := _MONTH.search(name)) and int(month[1]) <= this_year:
        return month[0]
    years = {
        found[1]
        for found in _LONE_YEAR.finditer(name)
        if int(found[1]) <= this_year and not _NUMBERING.search(name[: found.start()])
    }
    return years.pop() if len(years) == 1 else None


def _days(text: str) -> Iterator[str]:
    for pattern, groups, form in ((_DAY, (1, 3, 4), "%Y%m%d"), (_DAY_OF_YEAR, (1, 2), "%Y%j")):
        for found in pattern.finditer(text):
            with suppress(ValueError):
                day = datetime.strptime("".join(found.group(*groups)), form).date()
                if day.year <= date.today().year:
                    yield day.isoformat()


def _names(name: str, facts: dict[str, Any]) -> list[str]:
    """The scene's name, its file's, and those of the nearest folders."""
    path = PurePath(facts.get("path") or "")
    return [name, path.name, *path.parts[-2::-1][:_FOLDERS]]


def _tagged(facts: dict[str, Any]) -> str | None:
    """The day of acquisition in the tags of the first file."""
    files = facts.get("files")
    with suppress(InputError, OSError):
        if files and Path(files[0]).is_file():
            tags = with_raster(Address(files[0]), lambda x: x.tags() | x.tags(ns="IMAGERY"))
            texts = (text for key, text in tags.items() if _TAGS.fullmatch(key))
            return next((day for text in texts for day in _days(text)), None)
    return None


def _only(names: list[str], wanted: set[str], opposite: set[str]) -> str | None:
    """A wanted word, from the first of the names that leans one way."""
    for name in names:
        words = {word.lower() for word in _WORDS.findall(name)}
        if bool(words & wanted) != bool(words & opposite):
            return min(words & wanted, default=None)
    return None
