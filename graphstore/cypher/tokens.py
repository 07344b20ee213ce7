"""Cypher as tokens, and text and names as Cypher."""

from __future__ import annotations

import re
from typing import NamedTuple

from graphstore.errors import CypherError

_TOKEN = re.compile(
    r"""(?P<space>[\s\ufeff]+)
    |(?P<comment>//[^\r\n]*|/\*.*?\*/)
    |(?P<string>'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+")
    |(?P<quoted>(?:`[^`]*+`)++)
    |(?P<number>(?>0[xX](?:_?[0-9a-fA-F])+|0o(?:_?[0-7])+
        |(?:[0-9](?:_?[0-9])*(?:\.[0-9](?:_?[0-9])*)?|(?<![.\w)\]])\.[0-9](?:_?[0-9])*)
        (?:[eE][+-]?[0-9]+)?)(?!\w))
    |(?P<parameter>\$(?:\w+|`[^`]++`))
    |(?P<name>[^\W\d]\w*)
    |(?P<symbol><>|<=|>=|!=|=~|\.\.|::|\|\||/(?!\*)|[-+*%^=<>.,:;|&!()\[\]{}])""",
    re.VERBOSE | re.DOTALL,
)
_NEWLINE = re.compile(r"\r\n?|\n")
_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|.)", re.DOTALL)
_ESCAPED = {"n": "\n", "t": "\t", "r": "\r", "b": "\b", "f": "\f", "\\": "\\", "'": "'", '"': '"'}
_UNCLOSED = {"'": "string", '"': "string", "`": "name in backticks", "/": "comment"}


class Token(NamedTuple):
    """One word of a query, as typed. ``line`` counts from 1, ``start`` from 0.

    ``kind`` is name (keywords too), quoted (in backticks), string, number, parameter or symbol.
    """

    kind: str
    text: str
    line: int
    start: int
    #: A bare name in capitals, or a symbol; empty for any other token.
    word: str

    @property
    def value(self) -> str:
        """The text without its quotes, escapes or dollar sign."""
        if self.kind == "string":
            if re.search(r"\\u(?![0-9a-fA-F]{4})", self.text.replace("\\\\", "")):
                raise CypherError("\\u in a string needs four hexadecimal digits.", self.line)
            text = _ESCAPE.sub(_unescape, self.text[1:-1])
            return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
        if self.kind == "quoted":
            return self.text[1:-1].replace("``", "`")
        return self.text[1:].strip("`") if self.kind == "parameter" else self.text

    @property
    def end(self) -> int:
        return self.start + len(self.text)


def _unescape(match: re.Match[str]) -> str:
    code = match[1]
    return chr(int(code[1:], 16)) if len(code) == 5 else _ESCAPED.get(code, match[0])


def tokens(text: str) -> list[Token]:
    """Split a query into tokens, leaving out spaces and comments."""
    found, position, line = [], 0, 1
    while position < len(text):
        match = _TOKEN.match(text, position)
        if match is None:
            if what := _UNCLOSED.get(text[position]):
                raise CypherError(f"A {what} is opened and never closed.", line)
            raise CypherError(
                f"Cannot read {text[position : position + 20].split()[0]!r} as Cypher.", line
            )
        kind, typed = str(match.lastgroup), match[0]
        if kind in ("name", "symbol"):
            found.append(Token(kind, typed, line, position, typed.upper()))
        elif kind not in ("space", "comment"):
            found.append(Token(kind, typed, line, position, ""))
        if "\n" in typed or "\r" in typed:
            line += len(_NEWLINE.findall(typed))
        position = match.end()
    return found


def quote_text(text: str) -> str:
    """A string literal that reads as ``text``."""
    return "'" + text.replace("\\", "\\\\").replace("'", "\\'") + "'"


def quote_name(name: str, line: int | None = None) -> str:
    """A label, relationship type or property name in backticks."""
    # Neo4j expands \u0060 to a backtick even here.
    if not name or re.search(r"[\\\x00-\x1f]", name):
        raise CypherError(
            f"{name!r} cannot name a label or a property. "
            "Leave out backslashes and control characters.",
            line,
        )
    return f"`{name.replace('`', '``')}`"
