"""The front end: one parser, one syntax tree, and the passes over it that both engines share."""

from graphstore.cypher.parser import parse
from graphstore.cypher.printer import show
from graphstore.cypher.tokens import quote_name, quote_text, tokens

__all__ = ["parse", "quote_name", "quote_text", "show", "tokens"]
