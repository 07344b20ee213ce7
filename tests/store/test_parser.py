"""Any text gives a tree or a CypherError, and a tree prints as text that gives the same tree."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from random_queries import PARAMETERS, STYLE, Generator, farmland

from graphstore import CypherError, load
from graphstore.cypher import parse, show, tokens
from graphstore.embedded import EmbeddedStore

WORDS = """MATCH OPTIONAL WHERE WITH RETURN UNWIND AS CALL UNION ALL ORDER BY SKIP LIMIT DISTINCT
AND NOT IN IS NULL CASE WHEN THEN END EXISTS COUNT SHORTEST shortestPath reduce any trim cast count
( ) [ ] { } , . .. : :: | & ! % * + - < > = =~ ^ 0 1.5 1e999 0x 'a' `b` $two x Field NEAR size
\\ ' //"""


@pytest.fixture(scope="module")
def farm():
    store = EmbeddedStore("farm", style=STYLE)
    load(store, farmland(), None)
    return store


@settings(max_examples=300)
@given(st.one_of(st.text(), st.lists(st.sampled_from(WORDS.split())).map(" ".join)))
def test_any_text_gives_a_tree_or_an_error(text):
    for start in ("", "RETURN ", "MATCH (x"):
        with suppress(CypherError):
            assert parse(start + text).branches


@settings(max_examples=400)
@given(st.integers(0, 10**6), st.data())
def test_a_damaged_query_compiles_or_is_refused_with_its_line(farm, seed, data):
    words = [token.text for token in tokens(Generator(seed).query()[0])]
    at = data.draw(st.integers(0, len(words) - 1))
    words[at : at + data.draw(st.integers(0, 2))] = data.draw(
        st.lists(st.sampled_from([*WORDS.split()[:-3], *words]), max_size=2)
    )
    try:
        assert farm.validate("\n" + " ".join(words), PARAMETERS).names
    except CypherError as error:
        assert error.line == 2


def test_printing_keeps_the_tree():
    for seed in range(300):
        # Twice, since -(3) becomes the number -3.
        printed = show(parse(show(parse(Generator(seed).query()[0]))))
        assert show(parse(printed)) == printed


@pytest.mark.parametrize(
    ("text", "bracketed"),
    [
        ("NOT a = b OR c AND d XOR e", "(NOT (a = b)) OR ((c AND d) XOR e)"),
        ("-a ^ b * c + d IN e < f", "(((((- a) ^ b) * c) + d) IN e) < f"),
        ("(a) - -b < -(c)", "(a - (- b)) < (- c)"),
        ("(a)--(b) AND (a)<--(:L)", "(a)-[]-(b) AND (a)<-[]-(:L)"),
        ("[x IN y WHERE x:A|B | x.k]", "[x IN y WHERE (x:A | B) | x.k]"),
    ],
)
def test_what_binds_first(text, bracketed):
    assert show(parse(f"RETURN {text}")).replace("`", "") == f"RETURN {bracketed}"


def test_printing_keeps_each_part_on_its_line():
    text = "// why\nMATCH (r)\n/* and\nwhy */ WHERE r.a = 'x\ny'\n  AND r.b\nRETURN r"
    lines = show(parse(text), lines=True).split("\n")
    found = [next(n for n, line in enumerate(lines, 1) if word in line) for word in ("`a`", "`b`")]
    assert (*found, len(lines)) == (4, 6, 7)


@pytest.mark.parametrize(
    "text",
    [
        "RETURN " + "NOT " * 5000 + "true",
        "RETURN " + "- " * 5000 + "x",
        "RETURN x" + ".a" * 5000,
        "RETURN x" + " IS NULL" * 5000,
        "RETURN " + "CASE WHEN " * 5000 + "true",
        "MATCH (x:" + "!" * 5000 + "A) RETURN x",
    ],
    ids=range(6),
)
def test_depth_without_brackets_is_refused_too(text):
    with pytest.raises(CypherError, match="nested"):
        parse(text)
