"""The comment header of a rule file."""

import difflib
import math
import re
from contextlib import suppress
from typing import Any, get_args

from graphstore.errors import CypherError
from obia.cover import COVER_CODES
from obia.errors import RuleError
from obia.model.nodes import check_name
from obia.model.packs import PACKS
from obia.rules.language.rule import ANY_CLASS, Kind, Rule, Test, Value
from obia.rules.language.soft_tests import ODDS, is_soft_test, parse_soft_test

_MAX_REPEAT = 1000
_NAME = r"[A-Za-z][A-Za-z0-9_]*"
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_TEXT = r"""'[^']*'|"[^"]*\""""
_FIELD = re.compile(r"(\w+)\s*:\s*(.*)")
_PARAM = re.compile(rf"param\s+({_NAME})\s*=\s*({_TEXT}|\[[^\]]*\]|\S+)(?:\s+(.*))?")
_TEST = re.compile(
    rf"test\s+({_NAME})\s*:\s*+(?:\+(\d+\.?\d*)\s+-(\d+\.?\d*)(?:\s+|$))?((?![-+\d]).*)"
)
# A slip in a soft test must not turn it into prose.
_MEANT_AS_TEST = re.compile(
    r"test\s+\S+\s*:|.*\b(?:weight|spread)\s*[=:]?\s*[-+.\d]+(?:,|\s\s|$)", re.I
)
_WEIGHS_ODDS = re.compile(rf"(?:[^\S\n]*+(?://.*)?\n)*?[^\S\n]*//+\s*(?i:method)\s*:\s*{ODDS}\b")

#: The header lines after the first, and the kinds of rule that take each.
_KEYS: dict[str, tuple[str, ...]] = {
    "scheme": ("class",),
    "parent": ("class",),
    "needs": get_args(Kind),
    "without": get_args(Kind),
    "order": get_args(Kind),
    "on": get_args(Kind),
    "repeat": ("cue", "value", "class"),
    "method": ("class", "value", "estimate", "feature"),
    "default": ("value", "estimate"),
    "rivals": ("feature",),
    "min_area_m2": ("feature",),
    "working": ("cue", "value"),
    "each": ("feature",),
}


def parse_rule(text: str, *, name: str, file: str) -> Rule:
    """Read a rule file's header; the Cypher under it is checked later."""
    fields: dict[str, Any] = {"parameters": {}, "remarks": {}, "tests": (), "soft_tests": ()}
    soft = _WEIGHS_ODDS.match(text) is not None
    purpose = []
    number = 1
    try:
        for number, line in enumerate(text.split("\n"), 1):  # noqa: B007 - names the failing line
            line = line.strip()
            if line and not line.startswith("//"):
                break
            comment = line.lstrip("/").strip()
            if comment and "kind" not in fields:
                fields.update(_first_line(comment))
            elif comment and not _read_line(comment, fields, soft):
                purpose.append(comment)
        else:
            raise ValueError("there is no Cypher query under the header.")
        if "kind" not in fields:
            _first_line("")
        if fields["kind"] == "class":
            number = 1
            fields["scheme"] = _scheme(fields["targets"][0], fields.get("scheme"))
    except ValueError as error:
        raise RuleError(f"{file}, line {number}: {error}") from None
    rule = Rule(name=name, file=file, text=text, purpose=" ".join(purpose), **fields)
    try:
        returned = rule.query.returned
    except CypherError as error:
        raise RuleError(f"{file}, line {error.line or 1}: {error}") from None
    for test in rule.tests:
        if test.column not in returned:
            if is_soft_test(f"test {test.column}: {test.reason}"):
                raise rule.error(f'a test with a weight needs the line "// method: {ODDS}".', 1)
            raise rule.error(f"the test {test.column} needs a column: RETURN ... AS {test.column}")
    for one in rule.soft_tests:
        if one.column not in returned:
            raise rule.error(f"the test {one.name} needs a column: RETURN ... AS {one.column}")
    return rule


def header_parameters(text: str) -> dict[str, Value]:
    """The parameters that a query's header, or its opening ``// param`` lines, give."""
    for header in ("", "// cue: query\n"):
        with suppress(RuleError):
            return dict(parse_rule(header + text, name="", file="").parameters)
    return {}


def parse_value(text: str) -> Value:
    """A parameter as typed. Numbers become floats, so that ``$a / $b`` keeps its fraction."""
    text = text.strip()
    if re.fullmatch(_NUMBER, text) and math.isfinite(float(text)):
        return float(text)
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    if re.fullmatch(_TEXT, text):
        return text[1:-1]
    if text.startswith("[") and text.endswith("]"):
        items: list[Any] = [
            parse_value(item) for item in re.findall(rf"{_TEXT}|[^,\s]+", text[1:-1])
        ]
        if {type(item) for item in items} in ({float}, {str}):
            return items
    raise ValueError(
        f"{text} is not a value. Write a number with a decimal point (0.5), true, false, "
        "'text', or a [list] of numbers or of texts."
    )


def _first_line(comment: str) -> dict[str, Any]:
    match = _FIELD.fullmatch(comment)
    kind = match[1].lower() if match else ""
    if not match or kind not in get_args(Kind) or not match[2]:
        raise ValueError(
            'a rule starts with "// cue: NAME", "// value: NAME", "// class: NAME", '
            '"// feature: NAME" or "// estimate: NAME".'
        )
    if kind in ("class", "feature"):
        return {"kind": kind, "targets": (match[2],)}
    return {"kind": kind, "targets": _names(match[2])}


def _read_line(comment: str, fields: dict[str, Any], soft: bool) -> bool:
    """Add a header line to ``fields``; False if it is only prose. Tests may be ``soft``."""
    if re.match(r"param\s", comment):
        if not (match := _PARAM.fullmatch(comment)):
            raise ValueError('write a parameter as "// param NAME = VALUE".')
        if match[1] in fields["parameters"] or match[1] == "scene":
            raise ValueError(f"the parameter {match[1]} is already defined.")
        fields["parameters"][match[1]] = parse_value(match[2])
        fields["remarks"][match[1]] = match[3] or ""
        return True
    if soft and _MEANT_AS_TEST.match(comment):
        test, numbers = parse_soft_test(comment, fields["targets"][0])
        if numbers.keys() & fields["parameters"].keys():
            raise ValueError(f"the test {test.name} is already defined.")
        fields["soft_tests"] += (test,)
        fields["parameters"] |= numbers
        return True
    if re.match(r"test\s+\S+\s*:", comment):
        if fields["kind"] != "class" and is_soft_test(comment):
            raise ValueError(f'a test with a weight needs the line "// method: {ODDS}".')
        if fields["kind"] != "class" or not (match := _TEST.fullmatch(comment)):
            raise ValueError('write a test, in a class rule, as "// test COLUMN: +50 -10 reason".')
        fields["tests"] += (Test(match[1], float(match[2] or 1), float(match[3] or 1), match[4]),)
        return True
    if not (match := _FIELD.fullmatch(comment)):
        return False
    key, value = match[1].lower(), match[2]
    if key == "working":
        # Any other text is prose, as it was in rules from before this line had a meaning.
        names = fields["targets"] if value.lower() == "true" else value.replace(",", " ").split()
        if is_mark := fields["kind"] in _KEYS[key] and {*names} <= {*fields["targets"]}:
            fields["working"] = (*fields.get("working", ()), *names)
        return is_mark
    if key == "pack":
        names = value.replace(",", " ").split()
        if is_mark := bool(names) and {*names} <= PACKS.keys():
            fields["packs"] = (*fields.get("packs", ()), *names)
        return is_mark
    if key == "dates" and value == "2":
        fields["of_two_dates"] = True
        return True
    if key == "each" and (fields["kind"] not in _KEYS[key] or not _is_meant_as_match(value)):
        return False
    if key not in _KEYS:
        if near := difflib.get_close_matches(key, _KEYS.keys() - {"working", "each"}, 1, 0.8):
            raise ValueError(f'"{key}" is not a header line. Did you mean "{near[0]}"?')
        return False
    if fields["kind"] not in _KEYS[key]:
        raise ValueError(f'"{key}" belongs in {" and ".join(_KEYS[key])} rules only.')
    field = "parents" if key == "parent" else key
    if field in fields or not value:
        raise ValueError(f'give "{key}" once, with a value.')
    fields[field] = _field(key, value)
    return True


def _is_meant_as_match(value: str) -> bool:
    """A sentence after ``each:`` is prose, as it was before that line had a meaning."""
    return len(value.split()) == 1 or value.split("  ")[0].lower() == "match"


def _field(key: str, value: str) -> Any:
    if key in ("method", "default", "min_area_m2"):
        value = re.sub(r"\s*([*^])\s*", r"\1", value)
    if key == "each":
        if value.split()[0].lower() != "match":
            raise ValueError('write "// each: match", or leave the line out.')
        return True
    if key == "parent":
        return tuple(part.strip() for part in value.split("<"))
    if key in ("needs", "without"):
        return tuple(value.replace(",", " ").split())
    if key == "method":
        return tuple(value.split())
    if key == "default":
        return tuple(part.strip() for part in value.split(","))
    if key == "order":
        if not re.fullmatch(_NUMBER, value):
            raise ValueError(f"order should be a number, not {value}.")
        return float(value)
    if key == "repeat":
        if not value.isdecimal() or not 1 <= int(value) <= _MAX_REPEAT:
            raise ValueError(f"repeat should be a whole number from 1 to {_MAX_REPEAT}.")
        return int(value)
    return value


def _names(text: str) -> tuple[str, ...]:
    return tuple(check_name(part.strip()) for part in text.split(","))


def _scheme(name: str, stated: str | None) -> str:
    if stated is None:
        return "cover" if name in COVER_CODES else "custom"
    if stated == "cover" and name not in (*COVER_CODES, ANY_CLASS):
        raise ValueError(
            f'"{name}" is not a cover class ({", ".join(COVER_CODES)}). '
            'Give it a scheme of its own, such as "// scheme: land_use".'
        )
    return _names(stated)[0]
