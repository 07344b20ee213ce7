"""The grammar of patterns and label expressions."""

from __future__ import annotations

from abc import ABC, abstractmethod

from graphstore.cypher import tree
from graphstore.cypher.cursor import Cursor
from graphstore.errors import CypherError

SHORTEST_FUNCTIONS = {"SHORTESTPATH": "shortestPath", "ALLSHORTESTPATHS": "allShortestPaths"}
# What may follow the variable of a node or a relationship.
_ENDS = (")", "]", ":", "{")


class PatternParser(Cursor, ABC):
    #: Where the ``|`` of the comprehension being read stands, which is thus no operator.
    bar = -1

    @abstractmethod
    def expression(self) -> tree.Expression: ...

    @abstractmethod
    def map_of(self) -> tree.MapOf: ...

    def where(self) -> tree.Expression | None:
        return self.expression() if self.accept("WHERE") else None

    def at_pattern(self, ahead: int = 0) -> bool:
        """Whether a bracket opens a node with a relationship after it, and not a value."""
        if self.peek(ahead) != "(":
            return False
        inside = self.peek(ahead + 1 + self.is_name(ahead + 1))
        if inside not in (")", ":", "{", "WHERE", "IS"):
            return False
        words, at = self.words, self.partners[self.position + ahead] + 1
        at += words[at] == "<"
        if words[at] != "-":
            return False
        at = self.partners[at + 1] + 1 if words[at + 1] == "[" else at + 1
        return words[at] == "-" and words[at + 1 + (words[at + 1] == ">")] in ("(", "{", "+", "*")

    def path(self) -> tree.Path:
        first, variable = self.token, None
        if self.is_name() and self.peek(1) == "=":
            variable = self.name()
            self.take()
        if selector := SHORTEST_FUNCTIONS.get(self.peek(), ""):
            self.take()
            self.expect("(")
            path = self.chain()
            self.expect(")")
        else:
            selector, path = self._selector(), self.chain()
        path.variable, path.selector = variable, selector
        return self.done(path, first)

    def _selector(self) -> str:
        words: list[str] = []
        while self.peek() in ("ANY", "ALL", "SHORTEST", "PATH", "PATHS", "GROUP", "GROUPS") or (
            words and self.token.text.isdecimal()
        ):
            token = self.take()
            words.append(token.word or token.text)
        return " ".join(words)

    def chain(self) -> tree.Path:
        """Nodes and links. Beside a quantified path, a node may be left out."""
        first = self.token
        if self.peek() == self.peek(1) == "(" and not self._is_quantified():
            return self._bracketed_path()
        path = tree.Path([self._node_or_gap()], [])
        while True:
            start = self.token
            link: tree.RelationshipPattern | tree.Repetition
            if self.peek() == self.peek(1) == "(":
                link = tree.Repetition(self._bracketed_path(), self._quantifier())
                path.links.append(self.done(link, start))
                path.nodes.append(self._node_or_gap(needed=False))
            elif self.peek() == "-" or (self.peek(), self.peek(1)) == ("<", "-"):
                link = self._relationship()
                if self.peek() in ("{", "+", "*"):
                    ends = [tree.NodePattern().at(link), tree.NodePattern().at(link)]
                    link = tree.Repetition(tree.Path(ends, [link]).at(link), self._quantifier())
                path.links.append(self.done(link, start))
                path.nodes.append(self._node())
            else:
                return self.done(path, first)

    def _is_quantified(self) -> bool:
        return self.words[self.partners[self.position] + 1] in ("{", "+", "*")

    def _bracketed_path(self) -> tree.Path:
        self.expect("(")
        path = self.chain()
        tests = [test for test in (path.where, self.where()) if test]
        path.where = tree.Logic("AND", tests).at(path) if tests[1:] else next(iter(tests), None)
        self.expect(")")
        return path

    def _node_or_gap(self, *, needed: bool = True) -> tree.NodePattern:
        if self.peek() == self.peek(1) == "(" or not (needed or self.peek() == "("):
            return self.done(tree.NodePattern(), self.token)
        return self._node()

    def _node(self) -> tree.NodePattern:
        first, node = self.token, tree.NodePattern()
        if not self.accept("("):
            raise self.error("a node, such as (r:Region)")
        self._name_and_labels(node)
        self._tests(node)
        self.expect(")")
        return self.done(node, first)

    def _relationship(self) -> tree.RelationshipPattern:
        first, link = self.token, tree.RelationshipPattern()
        backward = self.accept("<")
        self.expect("-")
        if self.accept("["):
            self._name_and_labels(link)
            if self.accept("*"):
                link.shortest = self.accept("SHORTEST")
                low = high = self._count()
                if self.accept(".."):
                    high = self._count()
                link.length = 1 if low is None else low, high
            self._tests(link)
            self.expect("]")
        self.expect("-")
        forward = self.accept(">")
        link.direction = "" if backward == forward else ">" if forward else "<"
        return self.done(link, first)

    def _name_and_labels(self, element: tree.ElementPattern) -> None:
        if self.is_name() and not (self.peek() in ("WHERE", "IS") and self.peek(1) not in _ENDS):
            element.variable = self.name()
        if self.accept(":") or self.accept("IS"):
            element.labels = self.labels()

    def _tests(self, element: tree.ElementPattern) -> None:
        if self.token.kind == "parameter":
            raise CypherError(
                "A parameter cannot stand for all of a pattern's properties. "
                "Write {name: $values.name}.",
                self.token.line,
            )
        element.properties = self.map_of() if self.peek() == "{" else None
        element.where = self.where()

    def _count(self) -> int | None:
        if self.token.kind != "number":
            return None
        if not self.token.text.isdecimal() or len(self.token.text) > 18:
            raise self.error("a whole number of steps")
        return int(self.take().text)

    def _quantifier(self) -> tree.Bounds:
        if self.peek() in ("+", "*"):
            return int(self.take().word == "+"), None
        line = self.token.line
        if not self.accept("{"):
            raise self.error("how often the path repeats, such as {1,3}")
        low = high = self._count()
        if self.accept(","):
            high = self._count()
        elif low is None:
            raise self.error("a whole number of steps")
        self.expect("}")
        if high is not None and high < max(low or 0, 1):
            raise CypherError("A path's upper bound is 0, or is below its lower bound.", line)
        return low or 0, high

    def labels(self) -> tree.Labels:
        first, options = self.token, [self._all_labels()]
        while self.position != self.bar and self.accept("|"):
            self.accept(":")
            options.append(self._all_labels())
        return self.done(tree.LabelLogic("|", options), first) if options[1:] else options[0]

    def _all_labels(self) -> tree.Labels:
        first, parts = self.token, [self._label()]
        while self.accept("&") or self.accept(":"):
            parts.append(self._label())
        return self.done(tree.LabelLogic("&", parts), first) if parts[1:] else parts[0]

    def _label(self) -> tree.Labels:
        first = self.token
        if self.accept("!"):
            self.descend()
            negated = tree.LabelLogic("!", [self._label()])
            self.descend(-1)
            return self.done(negated, first)
        if self.accept("%"):
            return self.done(tree.LabelLogic("%", []), first)
        if self.accept("("):
            inner = self.labels()
            self.expect(")")
            return inner
        return self.done(tree.Label(self.name("a label or a relationship type")), first)
