"""A place in a query's tokens, and the errors of reading them."""

from __future__ import annotations

from graphstore.cypher.tokens import Token, quote_name, tokens
from graphstore.cypher.tree import T
from graphstore.errors import CypherError

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_MAX_BRACKETS = 60
_MAX_DEPTH = 120


class Cursor:
    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = tokens(text)
        while self.tokens and self.tokens[-1].word == ";":
            self.tokens.pop()
        if not self.tokens:
            raise CypherError("The query is empty.")
        #: By the position of each opening bracket, that of its partner.
        self.partners = _pair_brackets(self.tokens)
        self.tokens += [Token("end", "", self.tokens[-1].line, len(text), "")] * 8
        self.words = [token.word for token in self.tokens]
        self.position = 0
        self._depth = 0

    @property
    def token(self) -> Token:
        return self.tokens[self.position]

    def peek(self, ahead: int = 0) -> str:
        return self.words[self.position + ahead]

    def is_name(self, ahead: int = 0) -> bool:
        return self.tokens[self.position + ahead].kind in ("name", "quoted")

    def take(self) -> Token:
        token = self.token
        if token.kind == "end":
            raise self.error("more")
        self.position += 1
        return token

    def accept(self, *words: str) -> bool:
        """Step over these words, if they come next."""
        if self.words[self.position] != words[0]:
            return False
        if tuple(self.words[self.position : self.position + len(words)]) != words:
            return False
        self.position += len(words)
        return True

    def expect(self, word: str) -> None:
        if not self.accept(word):
            raise self.error(word if word.isalpha() else f"'{word}'")

    def name(self, what: str = "a name") -> str:
        if not self.is_name():
            raise self.error(what)
        token = self.take()
        if token.kind == "quoted":
            quote_name(token.value, token.line)
        return token.value

    def done(self, node: T, first: Token) -> T:
        """Note that a node runs from a token to the last one taken."""
        node.line, node.start = first.line, first.start
        node.end = self.tokens[self.position - 1].end
        return node

    def descend(self, levels: int = 1) -> None:
        """Keep the tree shallow enough for the passes that recurse over it."""
        self._depth += levels
        if self._depth > _MAX_DEPTH:
            raise CypherError(f"The query is nested over {_MAX_DEPTH} deep.", self.token.line)

    def error(self, expected: str) -> CypherError:
        token = self.token
        where = "the end of the query" if token.kind == "end" else token.text[:30]
        return CypherError(f"Syntax error at {where}: expected {expected}.", token.line)


def _pair_brackets(words: list[Token]) -> dict[int, int]:
    partners, opened = {}, []
    for position, token in enumerate(words):
        if token.word in _CLOSERS:
            opened.append(position)
            if len(opened) > _MAX_BRACKETS:
                raise CypherError(f"Brackets are nested over {_MAX_BRACKETS} deep.", token.line)
        elif token.word in (")", "]", "}"):
            if not opened:
                raise CypherError(f"Syntax error: '{token.text}' closes nothing.", token.line)
            opener = words[opened[-1]]
            if _CLOSERS[opener.word] != token.word:
                raise CypherError(
                    f"Syntax error: '{opener.text}' is closed by '{token.text}'.", token.line
                )
            partners[opened.pop()] = position
        elif token.word == ";":
            raise CypherError("Only one statement can run at a time: remove the ';'.", token.line)
        elif "\0" in token.text:
            raise CypherError("A string holds a NUL character: remove it.", token.line)
    if opened:
        opener = words[opened[-1]]
        raise CypherError(f"Syntax error: '{opener.text}' is never closed.", opener.line)
    return partners
