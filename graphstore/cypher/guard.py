"""The functions that a query may call: none that reaches a file or the network.

The grammar has only clauses that read, so this list is all the rest of the read-only guard.
"""

from __future__ import annotations

from graphstore.cypher import tree
from graphstore.errors import CypherError


def _names(text: str) -> frozenset[str]:
    return frozenset(text.lower().split())


AGGREGATES = _names("avg collect count max min percentileCont percentileDisc stDev stDevP sum")
#: Neo4j runs these, and the embedded engine refuses them.
TEMPORAL = _names(
    "date datetime duration duration.between duration.inDays localdatetime localtime time"
)
#: The embedded engine runs these for queries that were written for it, and Neo4j refuses them.
ALIASES = _names(
    "cast ceiling concat contains label list_contains list_distinct list_sort ln log2 pow rels "
    "string_split"
)
FUNCTIONS = (
    AGGREGATES
    | TEMPORAL
    | ALIASES
    | _names(
        """
        coalesce exists isEmpty nullIf valueType
        abs acos asin atan atan2 ceil cos cot degrees e exp floor haversin isNaN log log10 pi
        radians rand round sign sin sqrt tan
        btrim char_length character_length left lower ltrim replace reverse right rtrim split
        substring toLower toUpper trim upper
        toBoolean toFloat toInteger toString toBooleanOrNull toFloatOrNull toIntegerOrNull
        toStringOrNull toBooleanList toFloatList toIntegerList toStringList
        head last range size tail
        elementId endNode id keys labels length nodes properties relationships startNode type
        point point.distance point.withinBBox
        """
    )
)


def check_functions(query: tree.Query) -> None:
    for node in tree.walk(query):
        if isinstance(node, tree.Call) and node.name.lower() not in FUNCTIONS:
            raise CypherError(
                f"The function {node.name}() is unknown or not allowed: queries are read-only, "
                "and may call only Cypher's built-in functions.",
                node.line,
            )


def is_aggregate(node: tree.Node) -> bool:
    return isinstance(node, tree.Call) and node.name.lower() in AGGREGATES


def aggregates_in(node: tree.Node) -> list[tree.Call]:
    """The aggregates of an expression, leaving out those of its subqueries."""
    found = tree.walk(node, subqueries=False)
    return [call for call in found if isinstance(call, tree.Call) and is_aggregate(call)]
