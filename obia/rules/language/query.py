"""What a rule's Cypher reads, returns and tests."""

from collections.abc import Collection, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from graphstore.cypher import parse, show, tokens, tree
from graphstore.cypher.outline import given_as, outline_of
from graphstore.style import OWNED, POINT
from obia.model.provenance import NOTHING, Provenance, Sources, provenance_of
from obia.model.style import COVER_LABELS, tables_of


class Expression(NamedTuple):
    """A part of a query, and the text that it is from."""

    source: str
    node: tree.Expression

    @property
    def text(self) -> str:
        """The Cypher as it was typed, on one line and without comments."""
        words = tokens(self.source[self.node.start : self.node.end])
        return words[0].text + "".join(" " * (a.end < b.start) + b.text for a, b in pairwise(words))

    @property
    def reads(self) -> set[str]:
        """The properties, and as ``$name`` the parameters."""
        outline = outline_of(self.node)
        return {read.name for read in outline.reads} | {f"${p.name}" for p in outline.parameters}

    def sides(self) -> Sequence[tree.Expression]:
        """The two sides of a plain comparison, or nothing."""
        node = self.node
        if isinstance(node, tree.Predicate) and node.operator == "IN":
            return node.left, node.right
        return node.operands if isinstance(node, tree.Comparison) and not node.operands[2:] else ()


class Query:
    """One read-only statement, for a project whose vector layers have the labels ``layers``."""

    def __init__(self, text: str, layers: tuple[str, ...] = ()) -> None:
        self.text, self.tree, self.layers = text, parse(text), layers
        self._outline = outline = outline_of(self.tree)
        self.clauses = self.tree.branches[0].clauses
        last = self.tree.branches[-1].clauses[-1]
        assert isinstance(last, tree.Projection)
        self.final_return = last
        self.parameters = {parameter.name for parameter in outline.parameters}
        #: The labels and relationship types that are named, and the tables that those imply.
        self.labels = {use.name for use in outline.labels}
        self.properties = {read.name for read in outline.reads}
        for element in outline.elements:
            self.labels.update(tables_of(element.labels, layers) if element.is_node else ())
        if self.labels & COVER_LABELS or self._calls("labels"):
            self.properties.add("cover")
        if POINT in self.properties:
            self.properties |= {"lon", "lat"}
        linked = {node for path in outline.paths if len(path) > 1 for node in path}
        #: Whether a pattern may match in any table.
        self.matches_anything = any(
            not set(element.labels) - {OWNED} and element not in linked
            for element in outline.elements
        )
        #: Whether a node may be of a label that the query does not name.
        self.has_unlabelled = any(not set(e.labels) - {OWNED} for e in outline.elements)
        #: Whether it reads properties that it does not name.
        self.reads_any_property = outline.reads_any_property

    @property
    def asks_about_scenes(self) -> bool:
        """Whether it reads ``scene`` anywhere but in a pattern's ``{scene: $scene}``."""
        return not all(
            given_as(read) == "scene" for read in self._outline.reads if read.name == "scene"
        )

    @property
    def types(self) -> set[str]:
        """The relationship types that it names."""
        return {use.name for use in self._outline.labels if use.is_node is False}

    def _calls(self, name: str) -> bool:
        return any(tree.calls(node, name) for node in self._nodes)

    @cached_property
    def _nodes(self) -> list[tree.Node]:
        return list(tree.walk(self.tree))

    @cached_property
    def texts(self) -> set[str]:
        """The string literals."""
        values = (node.value for node in self._nodes if isinstance(node, tree.Literal))
        return {value for value in values if isinstance(value, str)}

    @property
    def first_line(self) -> int:
        return self.tree.line

    def line_of_parameter(self, name: str) -> int:
        return next((p.line for p in self._outline.parameters if p.name == name), self.first_line)

    def conditions(self, clause: tree.Node) -> list[Expression]:
        """The parts of a WHERE that must all hold. What stands in brackets is one part."""
        where = getattr(clause, "where", None)
        is_chain = isinstance(where, tree.Logic) and where.operator == "AND" and not where.bracketed
        parts = where.operands if where and is_chain else [where]
        return [Expression(self.text, part) for part in parts if part]

    @cached_property
    def returned(self) -> dict[str, Expression]:
        """The expression of each ``... AS name`` in the last RETURN."""
        items = self.final_return.items
        return {item.name: Expression(self.text, item.expression) for item in items if item.aliased}

    @cached_property
    def provenance(self) -> Provenance:
        return provenance_of(self.tree, self.layers)

    def ids_in(self, column: str) -> Sources:
        """The patterns whose nodes' ids a column of the result may hold."""
        return self.provenance.columns.get(column, NOTHING).ids

    @cached_property
    def kinds(self) -> set[str]:
        """The texts that ``kind`` must equal, in a pattern or in a comparison."""
        found = set()
        for node in self._nodes:
            match node:
                case tree.Comparison([tree.Property(_, "kind"), tree.Literal(str(kind))], ["="]):
                    found.add(kind)
                case tree.NodePattern(properties=tree.MapOf(keys, values)) if "kind" in keys:
                    found.add(getattr(values[keys.index("kind")], "value", ""))
        return found

    @cached_property
    def constraints(self) -> int:
        """Carlotto's count of a rule's conditions: tests, pattern properties and relationships."""
        count = sum(len(self.conditions(c)) for b in self.tree.branches for c in b.clauses)
        for match in (node for node in self._nodes if isinstance(node, tree.Match)):
            for node in (one for path in match.paths for one in tree.walk(path, subqueries=False)):
                count += isinstance(node, tree.RelationshipPattern)
                if isinstance(node, tree.ElementPattern) and not match.optional:
                    keys = node.properties.keys if node.properties else ()
                    count += sum(key != "scene" for key in keys) + len(self.conditions(node))
                elif isinstance(node, tree.Label) and not match.optional:
                    count += node.name in COVER_LABELS
        return count

    def with_false_columns(self, names: Collection[str]) -> str:
        """The query with ``false`` in some columns, and every line where it was."""

        def change(node: tree.Node) -> tree.Node | None:
            if (
                node in self.final_return.items
                and isinstance(node, tree.Item)
                and node.name in names
            ):
                return node.but(expression=tree.Literal(False))
            return None

        return show(tree.rewrite(self.tree, change), lines=True)
