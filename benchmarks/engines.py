"""Load one graph into both engines, run the rules of its pack on each, and compare the answers.

    python benchmarks/engines.py [PROJECT] [--regions 300000] [--rules FOLDER] [--keep]

The graph is the project's (by default the shipped scene's), repeated up to that many regions.
Neo4j is the one that NEO4J_URI, NEO4J_USERNAME and NEO4J_PASSWORD name. The exit status is 1 if
any answers differ.
"""

import argparse
import math
import os
import resource
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

import obia
from graphstore import Graph, GraphStore, load
from graphstore.embedded import EmbeddedStore
from obia.model.style import style_of
from obia.project.engines import open_server
from obia.rules.language.packs import is_of, read_rules
from obia.rules.language.rule import Rule
from obia.sample import RALEIGH

QUERIES = Path(__file__).resolve().parents[1] / "queries"
SINGLE = ("Scene", "Class")


class Outcome(NamedTuple):
    rule: str
    rows: int
    seconds: list[float]
    difference: str | None


def repeated(graph: Graph, copies: int) -> Graph:
    """Copies of a graph side by side, which share only the scene and the classes."""
    step = {label: graph.count(label) * (label not in SINGLE) for label in graph.labels}

    def repeat(table: pa.Table, steps: Mapping[str, int]) -> pa.Table:
        parts = []
        for copy in range(copies if any(steps.values()) else 1):
            part = table
            for name, size in steps.items():
                moved = pc.add(table[name], copy * size)
                part = part.set_column(table.column_names.index(name), name, moved)
            parts.append(part)
        return pa.concat_tables(parts)

    whole = Graph()
    for label in graph.labels:
        whole.put_nodes(label, repeat(graph.table(label), {"id": step[label]}))
    for key in graph.edge_keys:
        steps = {"source": step[key.source], "target": step[key.target]}
        whole.put_edges(key, repeat(graph.table(key), steps))
    return whole


def fill_gaps(graph: Graph, rules: Sequence[Rule]) -> None:
    """Give the regions random values for what rules read and the scene lacks, such as a DEM."""
    random, count = np.random.default_rng(0), graph.count("Region")
    known = {
        name for part in (*graph.labels, *graph.edge_keys) for name in graph.schema(part).names
    }
    for name in sorted({name for rule in rules for name in rule.query.properties} - known):
        values = random.random(count)
        graph.set_property("Region", name, pa.array(values > 0.5 if name[:3] == "is_" else values))


def difference(first: pa.Table, second: pa.Table) -> str | None:
    """How two answers differ, in any order of rows and allowing for the order of float sums."""
    if (first.column_names, first.num_rows) != (second.column_names, second.num_rows):
        return " against ".join(f"{t.num_rows} rows of {t.column_names}" for t in (first, second))
    if not first.num_rows:
        return None
    frames = [table.to_pandas() for table in (first, second)]
    floats = [name for name in first.column_names if any(f[name].dtype == float for f in frames)]
    order = [name for name in first.column_names if name not in floats] + floats
    nested = [field.name for field in first.schema if pa.types.is_nested(field.type)]
    frames = [frame.astype(dict.fromkeys(floats, float)) for frame in frames]
    frames = [frame.assign(**{name: frame[name].map(str) for name in nested}) for frame in frames]
    a, b = (frame.loc[frame.round(10).sort_values(order).index] for frame in frames)
    for name in first.column_names:
        ours, theirs = a[name].to_numpy(), b[name].to_numpy()
        same = np.isclose(ours, theirs, 1e-9, 1e-9) if name in floats else ours == theirs
        same |= a[name].isna().to_numpy() & b[name].isna().to_numpy()
        if not same.all():
            return f"{name} in {np.count_nonzero(~same)} rows: {ours[~same][0]}, {theirs[~same][0]}"
    return None


def _in_order(table: pa.Table, roles: Sequence[str]) -> pa.Table:
    """Cypher leaves open the order in which members are collected."""
    for role in roles:
        lists = [sorted(keys or []) for keys in table[role].to_pylist()]
        place = table.column_names.index(role)
        table = table.set_column(place, role, pa.array(lists, pa.list_(pa.int64())))
    return table


def compare(
    rules: Sequence[Rule], stores: Sequence[GraphStore], estimates: Mapping[str, Any]
) -> Iterator[Outcome]:
    for rule in rules:
        values = {**dict.fromkeys(rule.query.parameters - {"scene"}, 0.5), **estimates}
        answers, seconds = [], []
        for store in stores:
            started = time.perf_counter()
            answers.append(store.query(rule.statement, {**values, **rule.parameters}))
            seconds.append(time.perf_counter() - started)
        if rule.roles:
            answers = [_in_order(answer, rule.roles) for answer in answers]
        yield Outcome(rule.name, answers[0].num_rows, seconds, difference(*answers))


def timed_load(server: GraphStore, graph: Graph, revision: str) -> None:
    started = time.perf_counter()
    load(server, graph, revision)
    seconds, regions = time.perf_counter() - started, graph.count("Region")
    nodes, edges = (sum(map(graph.count, parts)) for parts in (graph.labels, graph.edge_keys))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(
        f"Neo4j took {nodes:,} nodes and {edges:,} edges in {seconds:.0f} s: "
        f"{regions / seconds:,.0f} regions a second. This process has peaked at {peak:.0f} MB."
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("project", nargs="?")
    parser.add_argument("--regions", type=int, default=300_000)
    parser.add_argument(
        "--keep", action="store_true", help="leave the graph in Neo4j for next time"
    )
    parser.add_argument("--rules", type=Path, default=QUERIES)
    options = parser.parse_args()
    rules = read_rules(options.rules)
    with tempfile.TemporaryDirectory() as folder:
        project = obia.open(options.project) if options.project else obia.map(RALEIGH, folder)
        manifest, graph = project.manifest, Graph.open(project.path / "graph")
        graph = repeated(graph, math.ceil(options.regions / graph.count("Region")))
    rules = [rule for rule in rules if is_of(rule, manifest["pack"])]
    rules = [rule for rule in rules if manifest["pair"] or not rule.of_two_dates]
    fill_gaps(graph, rules)
    regions = graph.count("Region")
    print(f"{regions:,} regions of {len(graph.schema('Region'))} properties", flush=True)
    name, revision = "engines-benchmark", f"{manifest['revision']}-{regions}"
    with (
        closing(EmbeddedStore(name, style=style_of())) as embedded,
        closing(open_server(name, os.environ["NEO4J_URI"], None)) as server,
    ):
        load(embedded, graph, revision)
        if server.revision() != revision:
            timed_load(server, graph, revision)
        print(f"{'rule':44}{'rows':>9}{'embedded s':>12}{'Neo4j s':>9}", flush=True)
        outcomes = []
        for outcome in compare(rules, [embedded, server], manifest["estimates"]):
            outcomes.append(outcome)
            rule, rows, (ours, theirs), fault = outcome
            print(f"{rule:44}{rows:9}{ours:12.2f}{theirs:9.2f}  {fault or ''}", flush=True)
        if not options.keep:
            server.drop()
    ours, theirs = np.sum([outcome.seconds for outcome in outcomes], axis=0)
    faults = sum(outcome.difference is not None for outcome in outcomes)
    print(f"{f'{len(rules)} rules':53}{ours:12.1f}{theirs:9.1f}  {faults} differ")
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
