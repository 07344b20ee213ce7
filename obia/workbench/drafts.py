"""A query as the text of a rule."""

from typing import Literal

from graphstore.cypher import quote_name, tree
from obia.errors import InputError, RuleError
from obia.model.nodes import is_name
from obia.project.engines import store_errors
from obia.rules.language.header import parse_rule
from obia.rules.language.query import Query


def as_rule(
    cypher: str, kind: Literal["cue", "feature"], name: str, layers: tuple[str, ...]
) -> str:
    """A cue is true of the first nodes that the query returns, and a feature is made of them all.

    The query's opening comments become part of the header. One that is a rule already stays so.
    """
    try:
        parse_rule(cypher, name="", file="")
    except RuleError:
        if not is_name(name):
            raise InputError(
                f'"{name}" cannot be the name. Use letters, digits and _, with a letter first.'
            ) from None
    else:
        return cypher
    text = cypher.strip().removesuffix(";")
    with store_errors():
        query = Query(text, layers)
    columns = query.provenance.columns
    nodes = [column for column, holds in columns.items() if holds.nodes]
    has_members = kind == "feature" and any(holds.has_nodes for holds in columns.values())
    if not (has_members or ("id" in columns and not nodes)):
        subject = next(iter(nodes or [c for c, holds in columns.items() if holds.ids]), None)
        if subject is None:
            raise InputError(f"A {kind} needs nodes. Return them, as in: MATCH (r:Region) RETURN r")
        for branch in reversed(query.tree.branches):
            text = _returning_ids(text, branch.clauses[-1], subject, is_node=bool(nodes))
    return f"// {kind}: {name}\n{text}\n"


def _returning_ids(text: str, last: tree.Clause, column: str, *, is_node: bool) -> str:
    """The user's own words stay, unless all that they do is hand the nodes on."""
    assert isinstance(last, tree.Projection)
    is_whole = not (last.order or last.skip or last.limit)
    if is_node and is_whole and all(item.hands_on and not item.aliased for item in last.items):
        ending = f"RETURN DISTINCT {quote_name(column)}.id AS id"
    else:
        ending = text[last.start : last.end]
        for item in reversed(last.items):
            if not (item.aliased or item.hands_on):
                at = item.end - last.start
                ending = f"{ending[:at]} AS {quote_name(item.name)}{ending[at:]}"
        ids = quote_name(column) + ".id" * is_node
        ending = f"WITH{ending[len('RETURN') :]}\nRETURN DISTINCT {ids} AS id"
    return text[: last.start] + ending + text[last.end :]
