"""Both engines give the hand-worked answer, in the same types."""

import math
import signal

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from small_graph import ODD_TEXT, ask

from graphstore import CypherError, results
from graphstore.cypher import quote_text

REGIONS = "MATCH (r:Region {scene: $scene})"
AROUND = f"{REGIONS} OPTIONAL MATCH (r)-[t:TOUCHES]-(n:Region)"
ANSWERS = {
    f"{REGIONS} WHERE r.nir < 0.3 RETURN r.id ORDER BY r.id": [(1,), (4,)],
    f"{REGIONS} WHERE r.nir IS NULL RETURN r.id": [(5,)],
    f"{REGIONS} WHERE NOT r.is_dark RETURN count(*)": [(3,)],
    f"{REGIONS} RETURN DISTINCT r.cover ORDER BY r.cover DESC SKIP 1 LIMIT 2": [
        ("water",),
        ("trees",),
    ],
    f"{REGIONS} RETURN sum(r.pixels), sum(r.pixels) / 7, avg(r.nir), max(r.cover)": [
        (150, 21, 0.40625, "water")
    ],
    f"{REGIONS} RETURN percentileCont(r.nir, 0.5), percentileDisc(r.nir, 0.5)": [(0.375, 0.25)],
    f"{REGIONS} WHERE r.id > 9 RETURN sum(r.nir), sum(r.pixels), min(r.nir), collect(r.id)": [
        (0, 0, None, [])
    ],
    f"{AROUND} RETURN sum(t.border_m) AS m, r.id ORDER BY m": [
        (0, 5),
        (3.5, 1),
        (5.5, 2),
        (8.0, 4),
        (14.0, 3),
    ],
    f"{AROUND} WITH r, sum(CASE WHEN n.cover = r.cover THEN 1.0 ELSE 0.0 END) AS alike "
    "WHERE alike > 0 RETURN r.id ORDER BY r.id": [(2,), (3,)],
    f"{REGIONS} WHERE NOT (r)-[:TOUCHES]-() RETURN r.id": [(5,)],
    f"{REGIONS} WHERE COUNT {{ MATCH (r)-[:TOUCHES]-(n:Region) WHERE n.cover = 'trees' }} = 2 "
    "RETURN r.id": [(1,)],
    f"{REGIONS} WHERE EXISTS {{ MATCH (r)-[:PART_OF]->(:Feature) }} RETURN count(*)": [(2,)],
    "MATCH (a:Region)-[:TOUCHES]-(:Region {id: 3})-[:TOUCHES]-(b:Region) WHERE a.id < b.id "
    "RETURN a.id, b.id ORDER BY a.id, b.id": [(1, 2), (1, 4), (2, 4)],
    "MATCH p = (a:Region {id: 4})-[:TOUCHES*1..3]-(b:Region) WHERE a.id <> b.id "
    "RETURN b.id, min(length(p)) ORDER BY b.id": [(1, 2), (2, 2), (3, 1)],
    "MATCH (:Feature)-[:PART_OF]->(r:Region) RETURN count(*)": [(0,)],
    "MATCH (n) RETURN count(*)": [(7,)],
    "MATCH ()-[t]->() RETURN type(t) AS group, count(*) AS order ORDER BY order": [
        ("PART_OF", 2),
        ("TOUCHES", 4),
    ],
    "MATCH (f:Feature), (s:Scene) RETURN f.note, s.bands": [(ODD_TEXT, ["red", "nir"])],
    "UNWIND [2, 1] AS x WITH x WHERE x > 1 RETURN x UNION ALL RETURN 2 AS x": [(2,), (2,)],
    "RETURN -7 / 2, 7 % 3, 2 ^ 3, log10(100), floor(7) / 2, toFloat(1) / 4": [
        (-3, 1, 8.0, 2.0, 3.5, 0.25)
    ],
    "RETURN round(1.005, 2), round(2 + 0.26, 1), round(-2.5), round(exp(1), 3)": [
        (1.01, 2.3, -2.0, 2.718)
    ],
    "RETURN toUpper(left('abc', 2)) + 'c', 'abc' =~ 'b', any(x IN range(1, 2) WHERE x > 1);": [
        ("ABc", False, True)
    ],
    # Order, and what comes after a cut.
    f"{REGIONS} WITH r ORDER BY r.pixels DESC LIMIT 3 RETURN sum(r.pixels)": [(120,)],
    f"{REGIONS} WITH r ORDER BY r.pixels DESC LIMIT 3 WHERE r.cover = 'trees' RETURN r.id": [(3,)],
    f"{REGIONS} WITH r ORDER BY r.nir DESC SKIP 1 RETURN collect(r.id)": [([3, 2, 4, 1],)],
    f"{REGIONS} WITH r.id AS id, r.x AS v RETURN id, -v AS v ORDER BY v LIMIT 1": [(5, -5.0)],
    "UNWIND [2.5, 'a', null, true, [1], 1] AS x WITH x ORDER BY x RETURN collect(x)": [
        ([[1], "a", True, 1, 2.5],)
    ],
    "UNWIND [3, 1, 3, 2] AS x RETURN collect(DISTINCT x), collect(x)[1..]": [
        ([3, 1, 2], [1, 3, 2])
    ],
    # Integers, floats and nulls.
    "RETURN CASE 'x' WHEN 'a' THEN 0.85 WHEN 'b' THEN 1 ELSE 0.15 END": [(0.15,)],
    "UNWIND [7, 7.0] AS x RETURN toString(x / 2)": [("3",), ("3.5",)],
    f"{REGIONS} WHERE r.id > 9 RETURN toString(sum(r.x)), (sum(r.x) + 1) / 2": [("0", 0)],
    "RETURN 100 = '100', 1 IN [2, null], 0.0 / 0.0 < 1, 1 < 2 <= 2, 'a' + null": [
        (False, None, False, True, None)
    ],
    "RETURN 9007199254740993 = 9007199254740992, toInteger(-1.9), toString(12500000.0)": [
        (False, -1, "1.25E7")
    ],
    f"{REGIONS} WHERE r.cover CONTAINS '' RETURN count(*), stDev(r.pixels) ^ 2 > 166.6": [
        (4, True)
    ],
    "RETURN [1, 2, 3][-1], substring('abc', 1, 1), reduce(s = 0, x IN [1, 2] | s * 10 + x)": [
        (3, "b", 12)
    ],
    "RETURN [x IN range(1, 4) WHERE x % 2 = 0 | CASE x WHEN 1, 2 THEN 'a' END], [{a: 1}, {b: 2}]": [
        (["a", None], [{"a": 1}, {"b": 2}])
    ],
    "RETURN replace('ab', '', '-'), replace('', '', '-'), split('ab', ''), split('', ',')": [
        ("-a-b-", "-", ["a", "b"], [""])
    ],
    "UNWIND [false] AS x WITH DISTINCT x, true AS y WHERE CASE x WHEN true THEN 1 END = 1 "
    "RETURN count(*)": [(0,)],
    # Subqueries that read outer values.
    f"{REGIONS} WHERE COUNT {{ (r)-[:TOUCHES]-(:Region {{cover: 'water'}}) }} = 0 "
    "RETURN count(*)": [(3,)],
    f"{REGIONS} WHERE EXISTS {{ (r)--(n:Region) WHERE n.nir < r.nir / 2 }} RETURN sum(r.id)": [
        (5,)
    ],
    f"{REGIONS} CALL (r) {{ MATCH (r)-[t:TOUCHES]-(n) RETURN n ORDER BY t.border_m DESC LIMIT 1 }} "
    "RETURN r.id, n.id ORDER BY r.id": [(1, 3), (2, 3), (3, 4), (4, 3)],
    f"{REGIONS} WHERE r.id > 3 RETURN COLLECT {{ MATCH (r)--(n) RETURN n.id }} ORDER BY r.id": [
        ([3],),
        ([],),
    ],
    "MATCH (r:Region {id: 4}) RETURN r {.cover, near: [(r)--(n) | n.pixels]}": [
        ({"cover": "built_up", "near": [30]},)
    ],
    # A relationship is used once.
    "MATCH (r:Region {id: 1})-[:TOUCHES]-(a), (r)-[:TOUCHES]-(b) RETURN count(*)": [(2,)],
    "MATCH (:Region {id: 4})-[:TOUCHES*]-(b) RETURN count(*)": [(7,)],
    "MATCH (:Region {id: 4})-[:TOUCHES*]-(b) RETURN DISTINCT b.id ORDER BY b.id": [
        (1,),
        (2,),
        (3,),
    ],
    "MATCH (a:Region {id: 1})-[:TOUCHES]-+(a) RETURN count(DISTINCT a)": [(1,)],
    "MATCH (:Region {id: 1}) ((a)-[:TOUCHES]-(b) WHERE b.nir > a.nir){2} () "
    "RETURN [n IN b | n.id]": [([2, 3],)],
    "MATCH p = shortestPath((:Region {id: 1})-[:TOUCHES*]-(:Region {id: 4})) "
    "WHERE none(t IN relationships(p) WHERE t.border_m = 2) RETURN [n IN nodes(p) | n.id]": [
        ([1, 2, 3, 4],)
    ],
    # What Neo4j adds to a node.
    "MATCH (n:Forest|BuiltUp) RETURN labels(n) ORDER BY n.id": [
        (["Feature", "Stored", "Forest"],),
        (["Region", "Stored", "BuiltUp"],),
    ],
    "MATCH (r:Region:Snow) RETURN count(*)": [(0,)],
    # A tenth of a degree at 50 degrees north, on a sphere of 6,378,140 m.
    "MATCH (a:Region {id: 1}), (b:Region {id: 2}) RETURN round(point.distance(a.point, b.point))": [
        (7155.0,)
    ],
}


@pytest.mark.parametrize("cypher", ANSWERS, ids=range(len(ANSWERS)))
def test_hand_worked_answers(store, cypher):
    assert ask(store, cypher) == ANSWERS[cypher]


@pytest.mark.parametrize("condition", ["r.id > 0", "r.id > 9"])
def test_columns_have_the_same_names_and_types_even_with_no_rows(store, condition):
    cypher = f"{REGIONS} WHERE {condition} RETURN r.pixels+1, r.nir AS `n i r`, r.cover, r.is_dark"
    assert store.query(cypher).schema == pa.schema(
        {"r.pixels+1": "int64", "n i r": "float64", "r.cover": "string", "r.is_dark": "bool"}
    )


def test_nodes_relationships_and_paths_become_dicts(store):
    [(alone,)] = ask(store, "MATCH (r:Region {id: 5}) RETURN r")
    own = {"id": 5, "is_dark": False, "pixels": 50, "scene": store.scene, "x": 5.0}
    assert alone == {"label": "Region", "id": 5, "properties": own}
    table = store.query("MATCH p = (:Region {id: 4})-[t:TOUCHES]-(:Region) RETURN t, p")
    [row] = results.rows(table)
    ends = {"source": {"label": "Region", "id": 3}, "target": {"label": "Region", "id": 4}}
    assert row["t"] == {"type": "TOUCHES", **ends, "properties": {"border_m": 8.0}}
    assert row["p"]["relationships"] == [row["t"]]
    assert [node["properties"]["cover"] for node in row["p"]["nodes"]] == ["built_up", "trees"]
    assert "point" not in row["p"]["nodes"][0]["properties"]
    assert results.node_keys(table) == [("Region", 3), ("Region", 4)]


def test_parameters_keep_their_values(store):
    assert ask(store, "RETURN $a * $a, $a - $b, $c", a=100, b=201, c=math.nan) == [
        (10_000, -101, None)
    ]
    cypher = f"{REGIONS} WHERE r.id IN $ids RETURN sum(r.pixels)"
    assert ask(store, cypher, ids=np.array([1, 4])) == [(50,)]
    assert ask(store, cypher, ids=[]) == [(0,)]
    rows = [{"a": 1, "b": 2}, {"b": 4, "a": 3}]
    assert ask(store, "UNWIND $rows AS row RETURN sum(row.a)", rows=rows) == [(4,)]


@given(st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\0"), max_size=12))
def test_any_text_stays_text(store, text):
    text += ODD_TEXT
    assert ask(store, f"RETURN {quote_text(text)} AS a, $b AS b", b=text) == [(text, text)]


@pytest.mark.parametrize(
    ("cypher", "message"),
    [
        ("MATCH (r:Regoin) RETURN r.id", "no label Regoin. Did you mean Region"),
        ("MATCH (r:Region) RETURN r.NIR", "Did you mean nir"),
        ("MATCH ()-[:TOUCH]-() RETURN 1", "Did you mean TOUCHES"),
        ("RETURN $limit", r"\$limit has no value"),
        ("MATCH (r:Region) WHERE r.nir >> RETURN r.id", "Syntax error"),
        ("MATCH (r:Region) RETURN q.id", "q"),
        ("MATCH (r:Region)", "ends with RETURN"),
        ("RETURN 'open", "never closed"),
    ],
)
def test_a_mistake_is_named_with_its_line(store, cypher, message):
    with pytest.raises(CypherError, match=message) as caught:
        store.query(f"// A comment\n/* and\nanother */\n{cypher}")
    assert caught.value.line == 4


def test_a_fault_in_the_data_is_an_error_and_not_a_number(store):
    with pytest.raises(CypherError, match="by zero"):
        store.query(f"{REGIONS} RETURN r.x / (r.id - 3)")
    with pytest.raises(CypherError, match="same"):
        store.query("MATCH (a:Region), (b:Region), p = shortestPath((a)-[*]-(b)) RETURN length(p)")


@pytest.mark.parametrize("mode", ["EXPLAIN", "PROFILE"])
def test_a_plan_can_be_asked_for(store, mode):
    cypher = "MATCH p = shortestPath((:Region {id: 1})-[*]-(:Feature)) RETURN length(p) AS steps"
    table = store.query(f"{mode} {cypher}")
    assert table.column_names == ["plan"]
    assert "Projection" in "".join(table["plan"].to_pylist())


def test_explain_runs_nothing(store):
    assert store.query(f"EXPLAIN {REGIONS} RETURN 1 / (r.id - 3)").num_rows


ENDLESS = "UNWIND range(1, 2000000) AS a UNWIND range(1, 2000000) AS b RETURN max(a % b)"


def test_ctrl_c_stops_a_query(store):
    def interrupt(*_):
        raise KeyboardInterrupt

    earlier = signal.signal(signal.SIGALRM, interrupt)
    try:
        signal.setitimer(signal.ITIMER_REAL, 1)
        with pytest.raises(KeyboardInterrupt):
            store.query(ENDLESS, timeout_s=60)
    finally:
        signal.signal(signal.SIGALRM, earlier)
    assert ask(store, "RETURN 1") == [(1,)]


def test_a_query_is_stopped_at_its_time_limit(store):
    with pytest.raises(CypherError, match=r"time limit of 0\.2 s"):
        store.query(ENDLESS, timeout_s=0.2)
    assert ask(store, "RETURN 1") == [(1,)]
