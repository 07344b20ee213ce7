"""What only the embedded engine does: its aliases, its refusals, and its search for paths."""

import networkx
import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from small_graph import ask

from graphstore import CypherError, EdgeKey, Graph, load
from graphstore.cypher.guard import FUNCTIONS, TEMPORAL
from graphstore.embedded import EmbeddedStore

#: The answers are those of format 1's release.
ALIASES = {
    "MATCH (r:Region {id: 4})-[t]-() RETURN label(r), label(t)": [("Region", "TOUCHES")],
    "RETURN cast(1.6, 'INT64'), cast('12' AS DOUBLE), cast([1], 'DOUBLE[]')": [(2, 12.0, [1.0])],
    "RETURN list_contains([1, null], 2), list_contains([1], null)": [(False, None)],
    "RETURN list_distinct([3, null, 3]), list_sort([3, null, 1], 'DESC')": [([3], [None, 3, 1])],
    "RETURN concat('a', null, 1), string_split('a,b', ','), contains('ab', 'a')": [
        ("a1", ["a", "b"], True)
    ],
    "RETURN ln(1), log2(8), pow(2, 3), ceiling(1.2), 5 & 3, 5 | 3, 1 << 2, 4!": [
        (0.0, 3.0, 8.0, 2.0, 1, 7, 4, 24)
    ],
    "MATCH p = (:Region {id: 1})-[t:TOUCHES* SHORTEST 1..5]-(:Region {id: 4}) "
    "RETURN length(t), size(rels(p)), properties(nodes(p), 'id')": [(2, 2, [1, 3, 4])],
    "MATCH (:Region {id: 1})-[:TOUCHES* SHORTEST 1..3]-(b:Region) RETURN count(*)": [(3,)],
    "RETURN round(1250.0, -2), round(-1234.5, -1)": [(1300.0, -1230.0)],
    "MATCH (s:Scene) RETURN s.*": [(1, "small", ["red", "nir"])],
}
REFUSED = {
    "RETURN date('2020-01-01')": r"date\(\)",
    "MATCH (r:Region) RETURN id(r)": r"id\(\)",
    "RETURN 'a' =~ '(?=a)a'": "regular expression",
    "RETURN {a: 1} < {a: 2}": "two maps",
    "UNWIND [0.0, 0.0] AS x RETURN DISTINCT x / x": "NaN",
    "RETURN 9007199254740993 = 9007199254740992.0": "too large to compare",
    "RETURN split('a🌲', '')": "emoji",
    "RETURN range(1, 0, 3)": "less than one step",
    "RETURN size(range(1, 2000000000))": "range",
    "RETURN reduce(s = 'x', i IN range(1, 40) | s + s)": "reduce",
    "MATCH p = SHORTEST 2 (:Region)--+(:Region) RETURN p": "SHORTEST 2",
    "MATCH p = shortestPath((:Region {id: 1})-[*]-(:Region {id: 2})) WHERE length(p) > 1 "
    "RETURN p": "longer path",
    "MATCH ANY SHORTEST (:Region {id: 1})-[t]-+(b WHERE size(t) > 1) RETURN b": "longer path",
    "MATCH (r:Region) OPTIONAL MATCH p = (r) WHERE r.is_dark RETURN p": "optional path",
    "MATCH (r:Region) OPTIONAL CALL (r) { RETURN r AS same } RETURN same": "the outer r",
    "MATCH (r:Region) RETURN r.cover + count(*)": "not grouped",
    "MATCH (r:Region) RETURN r.cover * 2": "string and an integer",
    "MATCH (r:Region) RETURN [n IN collect(r) | n.covr]": "Did you mean cover",
}


@pytest.mark.parametrize("cypher", ALIASES, ids=range(len(ALIASES)))
def test_what_the_first_release_answered_still_runs(embedded, cypher):
    assert ask(embedded, cypher) == ALIASES[cypher]


@pytest.mark.parametrize("cypher", REFUSED, ids=range(len(REFUSED)))
def test_a_refusal_names_the_construct_and_its_line(embedded, cypher):
    with pytest.raises(CypherError, match=REFUSED[cypher]) as caught:
        embedded.query(f"// A comment\n{cypher}")
    assert caught.value.line == 2


@pytest.mark.parametrize("name", sorted(FUNCTIONS - TEMPORAL))
def test_any_call_gives_an_answer_or_our_own_error(embedded, name):
    values = ["null", "1", "'a'", "[r.x]", "r", "r.point"]
    for arguments in ("", *(", ".join([value] * count) for value in values for count in (1, 2, 3))):
        try:
            assert embedded.query(f"MATCH (r:Region) RETURN {name}({arguments})").num_rows
        except CypherError as error:
            assert error.line == 1, error


def test_long_parameters_keep_their_values(embedded):
    rows = [{"id": n, "v": [n, "x'", None, n / 2]} if n % 3 else {"id": n} for n in range(100)]
    assert ask(embedded, "UNWIND $rows AS row RETURN row", rows=rows) == [(row,) for row in rows]
    cypher = "MATCH (r:Region) RETURN r.id IN $ids ORDER BY r.id LIMIT 2"
    assert ask(embedded, cypher, ids=[None, *range(2, 100)]) == [(None,), (True,)]


LINKS = st.lists(st.tuples(st.integers(0, 7), st.integers(0, 7)), min_size=1, max_size=11)


def network(links):
    graph, store = Graph(), EmbeddedStore("s")
    graph.put_nodes("N", pa.table({"id": np.arange(8)}))
    source, target = np.array(links).T
    graph.put_edges(EdgeKey("E", "N", "N"), pa.table({"source": source, "target": target}))
    load(store, graph, None)
    return store


@settings(max_examples=15)
@given(LINKS, st.booleans())
def test_shortest_paths_are_those_of_networkx(links, directed):
    truth = (networkx.DiGraph if directed else networkx.Graph)(links)
    expected = [
        path
        for a, reached in networkx.shortest_path_length(truth)
        for b in reached
        for path in networkx.all_shortest_paths(truth, a, b)
        if a != b
    ]
    found = ask(
        network(list(truth.edges)),
        f"MATCH (a), (b), p = allShortestPaths((a)-[*]-{'>' * directed}(b)) WHERE a <> b "
        "RETURN [n IN nodes(p) | n.id]",
    )
    assert sorted(path for (path,) in found) == sorted(expected)


@settings(max_examples=15)
@given(LINKS, st.sampled_from(["-[*1..4]-", "-[*0..3]->", "<-[*1..5]-"]))
def test_a_search_for_ends_finds_what_listing_every_trail_does(links, arrow):
    store, start = network(links), f"MATCH p = (a){arrow}(b) RETURN a.id, b.id, min(length(p))"
    listed = ask(store, f"{start}, count(*)")
    assert sorted(ask(store, start)) == sorted(row[:3] for row in listed)
