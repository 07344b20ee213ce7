"""Queries only read the graph, however they are spelt."""

import socket

import pytest
from hypothesis import given
from hypothesis import strategies as st
from small_graph import ask

from graphstore import CypherError
from graphstore.cypher import parse

# {file} is in the test's own folder, and {url} a port that the test holds.
FORBIDDEN = [
    "CREATE (n:Region {{id: 9}}) RETURN n.id",
    "MATCH (r:Region) SET r.pixels = 0 RETURN r.id",
    "MATCH (r:Region) REMOVE r.pixels RETURN r.id",
    "MATCH (r:Region) DETACH DELETE r RETURN 1",
    "MATCH (r:Region) WITH * DELETE r RETURN 1",
    "MERGE (r:Region {{id: 9}}) RETURN r.id",
    "MATCH (r:Region) FOREACH (x IN [1] | SET r.pixels = 0) RETURN 1",
    "MATCH (r:Region) WHERE EXISTS {{ MATCH (r) SET r.pixels = 0 }} RETURN 1",
    "MATCH (r:Region) CALL {{ WITH r DELETE r }} RETURN 1",
    "RETURN 1 ; MATCH (r:Region) RETURN r.id",
    "DROP TABLE Region",
    "CALL db.labels()",
    "SHOW USERS",
    "USE system RETURN 1",
    "COPY (MATCH (r:Region) RETURN r.id) TO '{file}'",
    "EXPORT DATABASE '{file}'",
    "LOAD FROM '{file}' RETURN *",
    "WITH 1 AS x LOAD CSV FROM '{url}' AS row RETURN row",
    "ATTACH '{file}' AS other (dbtype lbug)",
    "INSTALL httpfs FROM '{url}'",
    "RETURN apoc.load.json('{url}')",
    "RETURN `apoc`.`util`.`sleep`(1)",
]


@pytest.fixture
def own_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setblocking(False)
        yield listener


def test_nothing_is_written_read_or_fetched(store, tmp_path, own_port):
    url = f"http://127.0.0.1:{own_port.getsockname()[1]}/"
    for cypher in FORBIDDEN:
        with pytest.raises(CypherError, match=r"read-only|one statement"):
            store.query(cypher.format(file=tmp_path / "out.csv", url=url))
    assert ask(store, "MATCH (r:Region) RETURN count(*), sum(r.pixels)") == [(5, 150)]
    assert not any(tmp_path.iterdir())
    with pytest.raises(BlockingIOError):
        own_port.accept()


GAPS = st.sampled_from([" ", "\t", "\r\n", "/**/", "/* ' */", "// '\n", "//\r", "\u00a0", "\u2003"])


@given(st.data())
def test_comments_case_and_spacing_hide_nothing(data):
    for cypher in FORBIDDEN:
        case = data.draw(st.sampled_from([str.lower, str.title, str]))
        words = case(cypher.format(file="f", url="u")).split(" ")
        with pytest.raises(CypherError):
            parse("".join(data.draw(GAPS) + word for word in words))


@pytest.mark.parametrize(
    "cypher",
    [
        "RETURN 'CREATE (n) ; SET' AS `delete` // DROP\n",
        "WITH {set: 1} AS m RETURN m.set /* DELETE m */",
        # Neo4j expands these escapes before it parses, so they must not reach it as typed.
        "RETURN 1 AS x // \\u000a, 2 AS y",
        "RETURN 'a\\u0027, 2 AS y //' AS x",
    ],
)
def test_words_in_strings_comments_and_keys_are_not_clauses(store, cypher):
    assert store.query(cypher).shape == (1, 1)


@pytest.mark.parametrize(
    ("cypher", "message"),
    [
        ("", "empty"),
        ("RETURN " + "(" * 500 + "1" + ")" * 500, "nested"),
        ("RETURN 1" + " " * 1_000_000, "characters"),
        ("RETURN 1 AS `a\\u0060`", "cannot name"),
    ],
    ids=["empty", "deep", "long", "escape"],
)
def test_unreadable_queries_get_a_message(cypher, message):
    with pytest.raises(CypherError, match=message):
        parse(cypher)
