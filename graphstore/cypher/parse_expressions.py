"""The grammar of expressions, by precedence climbing."""

from __future__ import annotations

import math
from abc import abstractmethod

from graphstore.cypher import tree
from graphstore.cypher.parse_patterns import SHORTEST_FUNCTIONS, PatternParser
from graphstore.cypher.tokens import Token
from graphstore.errors import CypherError

_OR, _XOR, _AND, _NOT, _COMPARISON, _PREDICATE = range(1, 7)
_BIT_OR, _BIT_AND, _SHIFT, _SUM, _PRODUCT, _POWER, _SIGN = range(7, 14)
_LEVELS = {
    word: level
    for level, words in {
        _OR: "OR",
        _XOR: "XOR",
        _AND: "AND",
        _COMPARISON: "= <> != < <= > >=",
        _PREDICATE: "IN STARTS ENDS CONTAINS =~ IS ::",
        _BIT_OR: "|",
        _BIT_AND: "&",
        _SUM: "+ - ||",
        _PRODUCT: "* / %",
        _POWER: "^",
    }.items()
    for word in words.split()
}
_CONSTANTS = {"TRUE": True, "FALSE": False, "NULL": None}
_CONSTANTS_OF_FLOATS = {"INF": math.inf, "INFINITY": math.inf, "NAN": math.nan}
_TYPE_WORDS = {
    *("ANY", "VALUE", "NOTHING", "NULL", "BOOL", "BOOLEAN", "STRING", "VARCHAR", "SIGNED", "INT"),
    *("INTEGER", "FLOAT", "POINT", "NODE", "VERTEX", "RELATIONSHIP", "EDGE", "MAP", "PATH", "LIST"),
    *("ARRAY", "PROPERTY", "DATE", "LOCAL", "ZONED", "TIME", "DATETIME", "DURATION", "!"),
}
#: After one of these, a keyword such as RETURN is a variable; otherwise a value was left out.
_AFTER_A_VALUE = {*_LEVELS, ".", ",", ")", "]", "}", "AS", "ASC", "DESC"} - {"-", "+", "*"}
_CLAUSE_WORDS = {"MATCH", "WHERE", "WITH", "UNWIND", "RETURN", "AND", "OR", "THEN", "ELSE", "WHEN"}
#: The variable of a shortest path that is used as a value. No query can name it.
SHORTEST_VARIABLE = "\0shortest"


class ExpressionParser(PatternParser):
    @abstractmethod
    def subquery(self) -> tree.Query: ...

    def expression(self, least: int = _OR) -> tree.Expression:
        """An expression whose operators bind at least as tightly as ``least``."""
        self.descend()
        first, nested = self.token, 1
        left: tree.Expression
        if self.peek() in ("-", "+") or (self.peek() == "NOT" and least <= _NOT):
            left = self._prefixed()
        else:
            left = self._postfixed()
        while (level := self._level()) >= least:
            if level == _PREDICATE:
                self.descend()
                nested += 1
                left = self._predicate(left)
            else:
                left = self._chain(left, level)
            self.done(left, first)
        self.descend(-nested)
        return left

    def _level(self) -> int:
        word = self.peek()
        if word in ("<", ">") and self.peek(1) == word:
            return _SHIFT
        return 0 if self.position == self.bar else _LEVELS.get(word, 0)

    def _chain(self, left: tree.Expression, level: int) -> tree.Expression:
        operands, operators = [left], []
        while self._level() == level:
            operators.append(self._operator(level))
            operands.append(self.expression(level + 1))
        if level < _NOT:
            return tree.Logic(operators[0], operands)
        return (tree.Comparison if level == _COMPARISON else tree.Arithmetic)(operands, operators)

    def _operator(self, level: int) -> str:
        if self.peek() == "!=":
            raise CypherError("Syntax error at !=: Cypher writes it as <>.", self.token.line)
        return self.take().word + (self.take().word if level == _SHIFT else "")

    def _prefixed(self) -> tree.Expression:
        first = self.take()
        if first.word == "-" and self.token.kind == "number":
            return self.done(tree.Literal(_number(self.take(), -1)), first)
        operand = self.expression(_NOT if first.word == "NOT" else _SIGN)
        return self.done(tree.Unary(first.word, operand), first)

    def _predicate(self, left: tree.Expression) -> tree.Expression:
        word = self.take().word
        if word in ("STARTS", "ENDS"):
            self.expect("WITH")
            word += " WITH"
        if word not in ("IS", "::"):
            return tree.Predicate(word, left, self.expression(_PREDICATE + 1))
        negated = word == "IS" and self.accept("NOT")
        if word == "IS" and self.accept("NULL"):
            return tree.Unary("IS NOT NULL" if negated else "IS NULL", left)
        if word == "::" or self.accept("::") or self.accept("TYPED"):
            test = tree.HasType(left, self._type())
            return tree.Unary("NOT", test.at(left)) if negated else test
        if negated or self.peek() in ("NORMALIZED", "NFC", "NFD", "NFKC", "NFKD"):
            raise self.error("NULL, or :: and a type")
        return tree.HasLabels(left, self.labels())

    def _type(self) -> str:
        words: list[str] = []
        while True:
            word, is_open = self.peek(), words.count("<") > words.count(">")
            if (
                not (
                    word in _TYPE_WORDS
                    or (word, self.peek(1)) == ("NOT", "NULL")
                    or (word in ("<", "|") and self.peek(1) in _TYPE_WORDS)
                    or (word == ">" and is_open)
                )
                or len(words) > 40
            ):
                break
            words.append(self.take().word)
        if not words or is_open:
            raise self.error("a type, such as INTEGER")
        return " ".join(words)

    def _postfixed(self) -> tree.Expression:
        first, nested = self.token, 0
        value = self._atom()
        while self.peek() in (".", "[", ":", "!"):
            word = self.take().word
            if word == ".":
                starred = self.accept("*")
                value = tree.AllProperties(value) if starred else self._property(value)
            elif word == ":":
                value = tree.HasLabels(value, self.labels())
            else:
                value = tree.Unary("!", value) if word == "!" else self._index(value)
            self.done(value, first)
            self.descend()
            nested += 1
        self.descend(-nested)
        return value

    def _property(self, subject: tree.Expression) -> tree.Property:
        return tree.Property(subject, self.name("a property's name"))

    def _index(self, subject: tree.Expression) -> tree.Expression:
        low = None if self.peek() == ".." else self.expression()
        value: tree.Expression
        if self.accept("..") or low is None:
            value = tree.Slice(subject, low, None if self.peek() == "]" else self.expression())
        else:
            value = tree.Index(subject, low)
        self.expect("]")
        return value

    def _atom(self) -> tree.Expression:
        first = self.token
        value: tree.Expression
        if first.kind == "number":
            value = tree.Literal(_number(self.take(), 1))
        elif first.kind == "string":
            value = tree.Literal(self.take().value)
        elif first.kind == "parameter":
            value = tree.Parameter(self.take().value)
        elif self.at_pattern():
            value = _pattern_query("pattern", self.chain())
        elif self.accept("("):
            value = self.expression()
            value.bracketed = True
            self.expect(")")
        elif first.word == "[":
            value = self._list()
        elif first.word == "{":
            value = self.map_of()
        else:
            value = self._named()
        return self.done(value, first)

    def _named(self) -> tree.Expression:
        first, word, after = self.token, self.peek(), self.peek(1)
        if word in _CLAUSE_WORDS and after not in _AFTER_A_VALUE:
            raise self.error("a value")
        if word in _CONSTANTS:
            return tree.Literal(_CONSTANTS[self.take().word])
        if word in _CONSTANTS_OF_FLOATS and after != ".":
            return tree.Literal(_CONSTANTS_OF_FLOATS[self.take().word])
        if word == "CASE" and after not in _AFTER_A_VALUE:
            return self._case()
        if word in ("EXISTS", "COUNT", "COLLECT") and after == "{":
            return tree.Subquery(self.take().word, self.subquery())
        if word in SHORTEST_FUNCTIONS and after == "(":
            path = self.path()
            path.variable = SHORTEST_VARIABLE
            return _pattern_query("shortest", path, None, tree.Variable(path.variable).at(path))
        ahead = 1
        while self.peek(ahead) == "." and self.is_name(ahead + 1):
            ahead += 2
        if self.is_name() and self.peek(ahead) == "(":
            return self._call()
        variable = self.done(tree.Variable(self.name("a value")), first)
        return self._map_projection(variable) if self.peek() == "{" else variable

    def _call(self) -> tree.Expression:
        name = self.name()
        while self.accept("."):
            name += f".{self.name()}"
        opener, kind = self.position, name.lower()
        self.take()
        value: tree.Expression
        if kind in ("all", "any", "none", "single"):
            variable, source = self._loop()
            self.expect("WHERE")
            value = tree.Comprehension(kind, variable, source, self.expression(), None)
        elif kind == "reduce":
            value = self._reduce(opener)
        elif kind == "count" and self.accept("*"):
            value = tree.Call(name, [])
        else:
            distinct = self.peek(1) not in (")", ",", ".") and self.accept("DISTINCT")
            if kind == "count" and self.peek() == ")":
                raise self.error("* or a value")
            value = self._trim() if kind == "trim" else tree.Call(name, self._items(")"), distinct)
            if kind == "cast" and isinstance(value, tree.Call) and self.accept("AS"):
                value.arguments.append(tree.Literal(self.name("a type")).at(value.arguments[0]))
        self.expect(")")
        return value

    def _trim(self) -> tree.Call:
        """``trim(LEADING 'x' FROM text)`` is ``ltrim(text, 'x')``."""
        ends = {"LEADING": "ltrim", "TRAILING": "rtrim", "BOTH": "btrim"}
        name = ends[self.take().word] if self.peek() in ends and self.peek(1) != ")" else None
        bare = self.peek() == "FROM" and self.peek(1) not in _AFTER_A_VALUE
        given = [] if bare else [self.expression()]
        if self.accept("FROM"):
            return tree.Call(name or "btrim", [self.expression(), *given])
        return tree.Call(name or "trim", given)

    def _items(self, closer: str) -> list[tree.Expression]:
        items = [] if self.peek() == closer else [self.expression()]
        while self.accept(","):
            items.append(self.expression())
        return items

    def _loop(self) -> tuple[str, tree.Expression]:
        variable = self.name("a variable")
        self.expect("IN")
        return variable, self.expression()

    def _reduce(self, opener: int) -> tree.Reduce:
        accumulator = self.name("a variable")
        self.expect("=")
        outer, self.bar = self.bar, self._last_bar(opener)
        initial = self.expression()
        self.expect(",")
        variable, source = self._loop()
        self.bar = outer
        self.expect("|")
        return tree.Reduce(accumulator, initial, variable, source, self.expression())

    def _outer_positions(self, opener: int) -> list[int]:
        """The positions directly within a pair of brackets."""
        found, position = [], opener + 1
        while position < self.partners[opener]:
            found.append(position)
            position = self.partners.get(position, position) + 1
        return found

    def _last_bar(self, opener: int) -> int:
        return max((p for p in self._outer_positions(opener) if self.words[p] == "|"), default=-1)

    def _list(self) -> tree.Expression:
        opener = self.position
        self.take()
        inside = {self.words[position] for position in self._outer_positions(opener)}
        outer, self.bar = self.bar, self._last_bar(opener)
        value: tree.Expression
        named_path = self.is_name() and self.peek(1) == "="
        if "|" in inside and self.at_pattern(2 * named_path):
            path, where = self.path(), self.where()
            self.expect("|")
            value = _pattern_query("comprehension", path, where, self.expression())
        elif (
            self.is_name()
            and self.peek(1) == "IN"
            and ("," not in inside or inside & {"|", "WHERE"})
        ):
            value = self._comprehension()
        else:
            value = tree.ListOf(self._items("]"))
        self.bar = outer
        self.expect("]")
        return value

    def _comprehension(self) -> tree.Expression:
        if self.peek() in _CONSTANTS:
            return tree.ListOf(self._items("]"))
        (variable, source), where = self._loop(), self.where()
        result = self.expression() if self.accept("|") else None
        return tree.Comprehension("list", variable, source, where, result)

    def map_of(self) -> tree.MapOf:
        first, entries = self.take(), tree.MapOf([], [])
        while self.peek() != "}":
            if entries.keys:
                self.expect(",")
            entries.keys.append(self.name("a key"))
            self.expect(":")
            entries.values.append(self.expression())
        self.take()
        return self.done(entries, first)

    def _map_projection(self, subject: tree.Variable) -> tree.MapProjection:
        opener, entries, star = self.take(), tree.MapOf([], []), False
        while self.peek() != "}":
            if entries.keys or star:
                self.expect(",")
            if self.accept(".", "*"):
                star = True
                continue
            first, dotted = self.token, self.accept(".")
            entries.keys.append(key := self.name("a key"))
            if not dotted and self.accept(":"):
                entries.values.append(self.expression())
            else:
                short = tree.Property(subject, key) if dotted else tree.Variable(key)
                entries.values.append(self.done(short, first))
        self.take()
        return tree.MapProjection(subject, star, self.done(entries, opener))

    def _case(self) -> tree.Case:
        self.take()
        subject = None if self.peek() == "WHEN" else self.expression()
        branches: list[tree.When] = []
        while (first := self.token).word == "WHEN" or not branches:
            self.expect("WHEN")
            tests = [self._case_test() if subject else self.expression()]
            while subject and self.accept(","):
                tests.append(self._case_test())
            self.expect("THEN")
            branches.append(self.done(tree.When(tests, self.expression()), first))
        default = self.expression() if self.accept("ELSE") else None
        self.expect("END")
        return tree.Case(subject, branches, default)

    def _case_test(self) -> tree.Expression:
        first, level = self.token, self._level()
        subject = self.done(tree.CaseSubject(), first)
        if level == _PREDICATE:
            return self.done(self._predicate(subject), first)
        operator = self._operator(level) if level == _COMPARISON else "="
        return self.done(tree.Comparison([subject, self.expression()], [operator]), first)


def _pattern_query(
    kind: str,
    path: tree.Path,
    where: tree.Expression | None = None,
    result: tree.Expression | None = None,
) -> tree.Subquery:
    clauses: list[tree.Clause] = [tree.Match([path], where).at(path)]
    if result:
        clauses.append(tree.Projection("RETURN", [tree.Item(result, "\0").at(result)]).at(result))
    return tree.Subquery(kind, tree.Query([tree.Branch(clauses).at(path)]).at(path))


def _number(token: Token, sign: int) -> int | float:
    text = token.text.replace("_", "").lower()
    if text.isdecimal() and text[0] == "0" and len(text) > 1:
        raise CypherError(f"Syntax error at {token.text[:30]}: drop the leading 0.", token.line)
    if text.isdecimal() or text[:2] in ("0x", "0o"):
        if len(text) < 30 and -(2**63) <= sign * int(text, 0) < 2**63:
            return sign * int(text, 0)
    elif math.isfinite(float(text)):
        return sign * float(text)
    raise CypherError(f"The number {token.text[:30]} does not fit in 64 bits.", token.line)
