"""Put seeded random queries to both engines, and show any whose answers differ.

    python benchmarks/differential.py [--count 20000] [--first 0] [--shrink]

Neo4j is the one that NEO4J_URI, NEO4J_USERNAME and NEO4J_PASSWORD name. It gets each query as
written, straight through its driver; every tenth goes through our own parser and printer as well.
The exit status is 1 if any answers differ.
"""

import argparse
import math
import os
import sys
import uuid
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any, NamedTuple

import neo4j
from random_queries import PARAMETERS, STYLE, Generator, farmland

from graphstore import CypherError, GraphStore, load, results
from graphstore.cypher import parse, show, tree
from graphstore.embedded import EmbeddedStore
from graphstore.server import Neo4jStore

TIMEOUT_S = 5
SAME, DIFFERENT = "same answer", "DIFFERENT"
#: A row is a list of values, in the order of the columns' names. Text is an error's message.
Answer = list[list[Any]] | str


class Engines(NamedTuple):
    embedded: GraphStore
    server: GraphStore
    driver: neo4j.Driver


@contextmanager
def both_engines(url: str) -> Iterator[Engines]:
    scene = f"differential-{uuid.uuid4().hex[:8]}"
    login = os.environ.get("NEO4J_USERNAME", "neo4j"), os.environ["NEO4J_PASSWORD"]
    quiet: dict[str, Any] = {"notifications_min_severity": "OFF", "telemetry_disabled": True}
    with (
        closing(EmbeddedStore(scene, style=STYLE)) as embedded,
        closing(Neo4jStore(scene, url, style=STYLE)) as server,
        neo4j.GraphDatabase.driver(url, auth=login, **quiet) as driver,
    ):
        try:
            for store in (embedded, server):
                load(store, farmland(), "loaded")
            yield Engines(embedded, server, driver)
        finally:
            server.drop()


def plain(value: Any) -> Any:
    """A value from a store or from the driver, with each element as its serial number."""
    if isinstance(value, neo4j.graph.Path):
        value = {"nodes": list(value.nodes), "relationships": list(value.relationships)}
    if isinstance(value, neo4j.graph.Entity):
        return {"serial": value["serial"]}
    if isinstance(value, dict):
        if "properties" in value:
            return {"serial": value["properties"]["serial"]}
        return {key: plain(value[key]) for key in sorted(value)}
    return [plain(item) for item in value] if isinstance(value, list) else value


def as_rows(records: list[dict[str, Any]]) -> list[list[Any]]:
    def cell(name: str, value: Any) -> Any:
        if name.startswith("bag") and isinstance(value, list):
            return sorted(value, key=repr)
        # A column of integers and floats is one of floats. Within a list, each keeps its kind.
        return float(value) if type(value) is int else plain(value)

    return [[cell(name, record[name]) for name in sorted(record)] for record in records]


def from_store(store: GraphStore, cypher: str) -> Answer:
    try:
        return as_rows(results.rows(store.query(cypher, PARAMETERS, timeout_s=TIMEOUT_S)))
    except CypherError as error:
        return str(error)


def from_driver(engines: Engines, cypher: str) -> Answer:
    try:
        with engines.driver.session() as session:
            found = session.run(
                neo4j.Query(cypher, timeout=TIMEOUT_S), PARAMETERS, scene=engines.server.scene
            )
            return as_rows([dict(record) for record in found])
    except neo4j.exceptions.Neo4jError as error:
        return error.message or "failed"


def alike(one: Any, other: Any) -> bool:
    if type(one) is not type(other):
        return False
    if isinstance(one, dict):
        return one.keys() == other.keys() and alike([*one.values()], [*other.values()])
    if isinstance(one, list):
        return len(one) == len(other) and all(map(alike, one, other))
    if isinstance(one, float):
        return (one != one and other != other) or math.isclose(
            one, other, rel_tol=1e-9, abs_tol=1e-12
        )
    return one == other


def _sortable(value: Any) -> str:
    if isinstance(value, dict | list):
        return repr([*map(_sortable, value.items() if isinstance(value, dict) else value)])
    return f"{value + 0.0:.8g}" if isinstance(value, float) else repr(value)


def verdict(ours: Answer, theirs: Answer, *, is_sorted: bool) -> str:
    if isinstance(ours, str):
        return "both refuse" if isinstance(theirs, str) else "only the embedded engine refuses"
    if isinstance(theirs, str):
        return "Neo4j runs out of time" if "timeout" in theirs else "only Neo4j refuses"
    if not is_sorted:
        ours, theirs = sorted(ours, key=_sortable), sorted(theirs, key=_sortable)
    return SAME if alike(ours, theirs) else DIFFERENT


def judge(engines: Engines, seed: int) -> tuple[str, str, bool]:
    """The verdict on one seed's query, the query, and whether it had any rows."""
    cypher, is_sorted = Generator(seed).query()
    theirs = from_driver(engines, cypher)
    found = verdict(from_store(engines.embedded, cypher), theirs, is_sorted=is_sorted)
    if found == SAME and seed % 10 == 0:
        printed = verdict(from_store(engines.server, cypher), theirs, is_sorted=is_sorted)
        found = SAME if printed == SAME else f"{DIFFERENT} through the printer"
    return found, cypher, bool(theirs)


def simpler(query: tree.Query) -> Iterator[tree.Query]:
    """The query with one part left out, or replaced by a part of itself."""
    for node in tree.walk(query):
        options: list[tree.Node] = []
        if isinstance(node, tree.Expression) and not isinstance(node, tree.Subquery):
            options += [child for child in node.children if isinstance(child, tree.Expression)]
        if isinstance(node, tree.Expression) and node.children and not isinstance(node, tree.MapOf):
            options += [tree.Literal(1), tree.Literal(True)]
        for name in ("clauses", "items", "paths", "branches"):
            parts = getattr(node, name, [])
            options += [
                node.but(**{name: [p for p in parts if p is not q]}) for q in parts if parts[1:]
            ]
        if isinstance(node, tree.Clause | tree.ElementPattern | tree.Path) and getattr(
            node, "where", None
        ):
            options.append(node.but(where=None))
        for option in options:
            yield tree.rewrite(query, {node: option}.get)


def shrink(engines: Engines, cypher: str, fault: str, attempts: int = 150) -> str:
    """A smaller query with the same fault, and the same start to any error's message."""
    first = from_store(engines.embedded, cypher), from_driver(engines, cypher)
    is_sorted = verdict(*first, is_sorted=False) != fault
    errors = [answer[:25] if isinstance(answer, str) else None for answer in first]
    while True:
        for smaller in map(show, simpler(parse(cypher))):
            ours = from_store(engines.embedded, smaller)
            if (ours[:25] if isinstance(ours, str) else None) != errors[0]:
                continue
            if (attempts := attempts - 1) < 0:
                return cypher
            theirs = from_driver(engines, smaller)
            same_error = errors[1] is None or theirs[:25] == errors[1]
            if same_error and verdict(ours, theirs, is_sorted=is_sorted) == fault:
                cypher = smaller
                break
        else:
            return cypher


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=20_000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--shrink", action="store_true", help="cut down each query that is shown")
    options = parser.parse_args()
    counts: Counter[str] = Counter()
    with both_engines(os.environ["NEO4J_URI"]) as engines:
        for seed in range(options.first, options.first + options.count):
            if seed % 1000 == 0:
                print(f"At seed {seed}: {dict(counts)}", file=sys.stderr, flush=True)
            found, cypher, has_rows = judge(engines, seed)
            counts[f"{found}, with rows" if found == SAME and has_rows else found] += 1
            if found != SAME:
                small = shrink(engines, cypher, found) if options.shrink else cypher
                print(f"Seed {seed}, {found}: {small.replace('`', '')}")
                print(f"  embedded: {from_store(engines.embedded, small)!s:.300}")
                if "printer" in found:
                    print(f"  printed:  {from_store(engines.server, small)!s:.300}")
                print(f"  Neo4j:    {from_driver(engines, small)!r:.300}", flush=True)
    for name, count in counts.most_common():
        print(f"{count:7,} {name}")
    return int(any(DIFFERENT in name for name in counts))


if __name__ == "__main__":
    sys.exit(main())
