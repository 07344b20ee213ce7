"""The functions and operators of text."""

from __future__ import annotations

import re
from functools import cache

from graphstore.embedded.conversions import to_string
from graphstore.embedded.functions import checked, define, function
from graphstore.embedded.types import BOOLEAN, INTEGER, STRING, list_of
from graphstore.embedded.values import (
    Value,
    apply,
    choose,
    coerce,
    dispatch,
    fail,
    is_null,
    keep,
    let,
    list_literal,
    literal,
    mismatch,
    null,
    quote,
    strict,
    unsupported,
)

_TEXTS = list_of(STRING)
# What Java takes for white space.
_SPACES = quote(
    "\t\n\x0b\x0c\r\x1c\x1d\x1e\x1f \u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2008\u2009"
    "\u200a\u2028\u2029\u205f\u3000"
)
_TESTS = {"STARTS WITH": "starts_with", "ENDS WITH": "ends_with", "CONTAINS": "contains"}
_LONGEST = 2**31 - 1

for _names, _sql in (("trim btrim", "trim"), ("ltrim", "ltrim"), ("rtrim", "rtrim")):
    define(_names, "string string", STRING, f"{_sql}({{0}}, {_SPACES})", f"{_sql}({{0}}, {{1}})")
define("char_length character_length", "string", INTEGER, "length({0})")
define("contains", "string string", BOOLEAN, "contains({0}, {1})")


def _letters(text: Value) -> Value:
    """Text cut at the empty text, where Neo4j would cut a letter such as an emoji in two."""
    stop = fail("Text with an emoji or the like cannot be cut at ''.", _TEXTS)
    wide = quote("[\U00010000-\U0010ffff]")
    return choose(
        [(f"regexp_matches({text}, {wide})", stop)], Value(f"string_split({text}, '')", _TEXTS)
    )


@function("replace", 3)
@strict
def _replace(*values: Value) -> Value:
    def replaced(text: Value, old: Value, new: Value) -> Value:
        plain = Value(f"replace({text}, {old}, {new})", STRING)
        if isinstance(old.constant, str) and old.constant:
            return plain
        between = f"list_reduce({_letters(text)}, lambda a, b: a || b || {new}, {new})"
        return choose([(f"{old} = ''", Value(between, STRING))], plain)

    return let(checked("replace()", "string string string", values), replaced)


def _count(number: Value, what: str) -> Value:
    if isinstance(number.constant, int) and 0 <= number.constant <= _LONGEST:
        return number
    stop = fail(f"{what} takes no negative or huge position or length.", INTEGER)
    return apply(
        f"CASE WHEN {{0}} NOT BETWEEN 0 AND {_LONGEST} THEN {stop} ELSE {{0}} END", INTEGER, number
    )


def _cut(name: str) -> None:
    def cut(*values: Value) -> Value:
        text, *numbers = checked(f"{name}()", "string integer integer", values)
        first, *rest = (_count(number, f"{name}()").sql for number in numbers)
        start = f"{first} + 1" if name == "substring" else first
        return Value(f"{name}({', '.join([text.sql, start, *rest])})", STRING)

    function(name, 2, 3 if name == "substring" else 2)(strict(cut))


for _name in ("left", "right", "substring"):
    _cut(_name)


@cache
def _expanding_letters() -> str:
    """The letters whose capital is several letters, but for the German sharp s."""
    return "".join(c for c in map(chr, range(0x100, 0xFB18)) if len(c.upper()) > 1)


@function("toUpper upper")
@strict
def _upper(text: Value) -> Value:
    plain = "upper(replace({0}, 'ß', 'SS'))"
    return _change_case("toUpper()", plain, f"[{_expanding_letters()}]", text)


@function("toLower lower")
@strict
def _lower(text: Value) -> Value:
    return _change_case("toLower()", "lower(replace({0}, '\u0130', 'i\u0307'))", "\u03a3", text)


def _change_case(what: str, plain: str, awkward: str, text: Value) -> Value:
    stop = fail(f"The embedded engine's {what} cannot convert a letter of this text.", STRING)
    template = f"CASE WHEN regexp_matches({{0}}, '{awkward}') THEN {stop} ELSE {plain} END"
    return apply(template, STRING, *checked(what, "string", (text,)))


@function("split", 2)
@strict
def _split(text: Value, separator: Value) -> Value:
    if (text.type, separator.type) == (STRING, STRING):

        def pieces(whole: Value, at: Value) -> Value:
            cases = [(is_null(at), null()), (f"{whole} = ''", list_literal([literal("")]))]
            cases.append((f"{at} = ''", _letters(whole)))
            return choose(cases, Value(f"string_split({whole}, {at})", _TEXTS))

        return let([text, separator], pieces)
    if (text.type, separator.type) != (STRING, _TEXTS):
        raise mismatch("split()", text, separator)
    if not isinstance(separator.constant, list) or not all(separator.constant):
        raise unsupported("split() at a list that is worked out, or that holds empty text")
    pattern = "|".join("".join(map(_escaped, one)) for one in separator.constant)
    return Value(f"regexp_split_to_array({text}, {quote(pattern)})", _TEXTS)


@function("string_split", 2)
@strict
def _split_without_blanks(text: Value, separator: Value) -> Value:
    return keep(_split(text, separator), lambda piece: f"{piece} <> ''")


@function("concat", 1, 1000)
def _concat(*values: Value) -> Value:
    return Value(f"concat({', '.join(str(coerce(to_string(v), STRING)) for v in values)})", STRING)


def test_text(operator: str, text: Value, other: Value) -> Value:
    """``STARTS WITH``, ``ENDS WITH``, ``CONTAINS`` or ``=~``: null unless both are text."""

    def test(a: Value, b: Value) -> Value:
        if operator == "=~" and b.type != STRING:
            raise mismatch(operator, a, b)
        if (a.type, b.type) != (STRING, STRING):
            return null(BOOLEAN)
        if operator == "=~":
            return let([a, b], _matches)
        return Value(f"{_TESTS[operator]}({a}, {b})", BOOLEAN)

    return dispatch([text, other], test)


def _matches(text: Value, pattern: Value) -> Value:
    """Java's regular expressions, as far as DuckDB's mean the same."""
    if isinstance(pattern.constant, str):
        translated, doubt = literal(_translate(pattern.constant)), "FALSE"
    else:
        simple = r"(\(\?i\))?([\w ,:;=@#.|^$*+?()-]|\\[.dw]|\[\^?[\w-]+\])*"
        unusual = rf"regexp_matches({pattern}, '.\(\?|[*+?]\+|\(\?[^i]|\(\?i[^)]')"
        translated = pattern
        doubt = f"NOT regexp_full_match({pattern}, {quote(simple)}) OR {unusual}"
    # The two disagree on which characters end a line, and on the case of these letters.
    awkward = quote("[\r\x0b\x85\u2028\u2029\u017f\u212a]")
    ends = f"contains({pattern}, '$') AND ends_with({text}, chr(10))"
    stop = fail("The embedded engine cannot match this text with this regular expression.", BOOLEAN)
    result = Value(f"regexp_full_match({text}, {translated})", BOOLEAN)
    return choose([(f"{doubt} OR regexp_matches({text}, {awkward}) OR ({ends})", stop)], result)


_PIECE = re.compile(
    r"""\(\?(?P<flags>[isu]+)\)|\(\?:|\\u(?P<code>[0-9a-fA-F]{4})|\\Q.*?\\E
    |\\[dDwWsStnrf]|\\[^A-Za-z0-9]|\\p\{[LNP][a-z]?\}|\\x[0-9a-fA-F]{2}
    |\[\^?(?:\\[dDwWsStnrf]|\\[^A-Za-z0-9]|[^\[\]\\&])+\]
    |(?:[*+?]|\{\d+(?:,\d*)?\})\??(?!\+)|\((?!\?)|[^\\\[(*+?{]""",
    re.VERBOSE | re.DOTALL,
)


def _translate(pattern: str) -> str:
    pieces, position, flags = [], 0, ""
    while position < len(pattern):
        match = _PIECE.match(pattern, position)
        if match is None or (match["flags"] and position):
            raise unsupported(f"a regular expression with {pattern[position : position + 4]!r}")
        if match["flags"]:
            flags = match["flags"]
            pieces.append(f"(?{flags.replace('u', '')})".replace("(?)", ""))
        else:
            pieces.append(f"\\x{{{match['code']}}}" if match["code"] else match[0])
        position = match.end()
    if (
        "i" in flags
        and "u" not in flags
        and (not pattern.isascii() or re.search(r"\\[upx]", pattern))
    ):
        raise unsupported("(?i) with letters beyond ASCII", "Write (?iu).")
    return "".join(pieces)


def _escaped(character: str) -> str:
    return f"\\x{{{ord(character):x}}}"
