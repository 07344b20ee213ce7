"""The grammar of clauses. It has none that writes, or that reaches outside the graph."""

from __future__ import annotations

from functools import lru_cache

from graphstore.cypher import tree
from graphstore.cypher.guard import check_functions
from graphstore.cypher.parse_expressions import ExpressionParser
from graphstore.errors import CypherError

MAX_CHARACTERS = 1_000_000

_WRITING = {"CREATE", "MERGE", "SET", "DELETE", "DETACH", "NODETACH", "REMOVE", "INSERT"}
_WRITING |= {"FOREACH", "DROP", "ALTER"}
_REACHING = {"CALL", "LOAD", "COPY", "EXPORT", "IMPORT", "ATTACH", "INSTALL", "UNINSTALL", "USE"}


def parse(text: str) -> tree.Query:
    """The tree of one statement that only reads the graph. Any other text is a CypherError."""
    if not isinstance(text, str):
        raise CypherError(f"A query is text, not {type(text).__name__}.")
    if len(text) > MAX_CHARACTERS:
        raise CypherError(
            f"The query has over {MAX_CHARACTERS:,} characters. Pass long lists as parameters."
        )
    return _parse(text)


@lru_cache(maxsize=512)
def _parse(text: str) -> tree.Query:
    try:
        query = Parser(text).statement()
    except RecursionError:
        raise CypherError("The query is nested too deeply.") from None
    check_functions(query)
    return query


class Parser(ExpressionParser):
    def statement(self) -> tree.Query:
        mode = self.take().word if self.peek() in ("EXPLAIN", "PROFILE") else ""
        query = self._query(returns=True)
        if self.token.kind != "end":
            raise self._unexpected()
        query.mode = mode
        return query

    def subquery(self) -> tree.Query:
        self.expect("{")
        first = self.token
        if self.peek() == "(" or self.peek(1) == "=" or "SHORTEST" in self.peek() + self.peek(1):
            match = self.done(self._match(optional=False), first)
            query = tree.Query([tree.Branch([match]).at(match)]).at(match)
        else:
            query = self._query(returns=False)
        if not self.accept("}"):
            raise self._unexpected()
        return query

    def _query(self, *, returns: bool) -> tree.Query:
        first = self.token
        query = tree.Query([self._branch(returns)])
        while self.accept("UNION"):
            distinct = not self.accept("ALL")
            if distinct:
                self.accept("DISTINCT")
            if query.branches[1:] and distinct != query.distinct:
                raise CypherError("UNION and UNION ALL cannot be mixed.", self.token.line)
            query.distinct = distinct
            query.branches.append(self._branch(returns))
        return self.done(query, first)

    def _branch(self, returns: bool) -> tree.Branch:
        first, branch = self.token, tree.Branch([])
        while True:
            start = self.token
            if (clause := self._clause(is_first=not branch.clauses)) is None:
                break
            branch.clauses.append(self.done(clause, start))
            if start.word == "RETURN":
                return self.done(branch, first)
        if not branch.clauses and self.peek() not in _WRITING | _REACHING:
            raise self.error(
                "MATCH, OPTIONAL MATCH, WITH, UNWIND, CALL { } or RETURN, "
                "with which a read-only query starts"
            )
        if self.token.kind != "end" and self.peek() not in ("}", "UNION"):
            raise self._unexpected()
        if returns or not isinstance(branch.clauses[-1], tree.Match):
            raise CypherError("Syntax error: a query ends with RETURN.", self.token.line)
        return self.done(branch, first)

    def _unexpected(self) -> CypherError:
        word = self.peek()
        if word not in _WRITING | _REACHING:
            return self.error("an operator, a comma or the next clause of a read-only query")
        harm = "change the graph" if word in _WRITING else "reach outside the graph"
        what = "CALL of a procedure" if word == "CALL" else word
        return CypherError(
            f"{what} is not allowed: queries and rules are read-only, and it could {harm}.",
            self.token.line,
        )

    def _clause(self, *, is_first: bool) -> tree.Clause | None:
        optional = self.accept("OPTIONAL")
        if self.accept("MATCH"):
            return self._match(optional)
        if self.peek() == "CALL" and self.peek(1) in ("{", "("):
            return self._call_subquery(optional)
        if optional:
            raise self.error("MATCH")
        if self.accept("UNWIND"):
            source = self.expression()
            self.expect("AS")
            return tree.Unwind(source, self.name("a variable"))
        if self.peek() in ("WITH", "RETURN"):
            return self._projection(self.take().word)
        if self.peek() in ("ORDER", "SKIP", "OFFSET", "LIMIT") and not is_first:
            return self._ordered(tree.Projection("WITH", [], star=True))
        return None

    def _match(self, optional: bool) -> tree.Match:
        paths = [self.path()]
        while self.accept(","):
            paths.append(self.path())
        return tree.Match(paths, self.where(), optional)

    def _call_subquery(self, optional: bool) -> tree.CallSubquery:
        self.take()
        imports = None
        if self.accept("("):
            imports = ["*"] if self.accept("*") else []
            while not self.accept(")"):
                if imports:
                    self.expect(",")
                imports.append(self.name("a variable"))
        self.expect("{")
        query = self._query(returns=True)
        if not self.accept("}"):
            raise self._unexpected()
        return tree.CallSubquery(query, imports, optional)

    def _projection(self, keyword: str) -> tree.Projection:
        clause = tree.Projection(keyword, [], distinct=self.accept("DISTINCT"))
        clause.star = self.accept("*")
        while not (clause.star or clause.items) or self.accept(","):
            clause.items.append(self._item())
        self._ordered(clause)
        if keyword == "WITH":
            clause.where = self.where()
        return clause

    def _item(self) -> tree.Item:
        first, value = self.token, self.expression()
        if self.accept("AS"):
            return self.done(tree.Item(value, self.name()), first)
        text = (
            value.name if isinstance(value, tree.Variable) else self.text[value.start : value.end]
        )
        return self.done(tree.Item(value, text, aliased=False), first)

    def _ordered(self, clause: tree.Projection) -> tree.Projection:
        if self.accept("ORDER", "BY"):
            clause.order = []
            while not clause.order or self.accept(","):
                first, value = self.token, self.expression()
                descending = self.accept("DESC") or self.accept("DESCENDING")
                if not descending and not self.accept("ASC"):
                    self.accept("ASCENDING")
                clause.order.append(self.done(tree.SortKey(value, descending), first))
        elif self.peek() == "ORDER":
            raise self.error("ORDER BY")
        if self.accept("SKIP") or self.accept("OFFSET"):
            clause.skip = self.expression()
        if self.accept("LIMIT"):
            clause.limit = self.expression()
        return clause
