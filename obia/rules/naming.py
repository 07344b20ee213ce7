"""Naming things that are not regions, such as clusters, by the evidence rules."""

import pyarrow as pa

from graphstore.embedded import EmbeddedStore
from graphstore.graph import Graph
from obia.errors import InputError
from obia.project import Snapshot
from obia.project.style import style_of
from obia.rules.record import rules_of
from obia.rules.rule import scheme_properties
from obia.rules.runner import RuleRun
from obia.rules.workspace import Workspace
from obia.tasks import Tasks


def name_by_evidence(snapshot: Snapshot, table: pa.Table) -> tuple[list[str], list[float]]:
    """Run the ``evidence`` scheme over rows of region measures, such as the means of clusters."""
    rules = [rule for rule in rules_of(snapshot.manifest) if rule.scheme == "evidence"]
    if not rules:
        raise InputError("This project has no rules of the evidence scheme to name classes by.")
    own = {"id", "scene", *scheme_properties("evidence")}
    nodes = table.select([name for name in table.column_names if name not in own])
    nodes = nodes.append_column("id", pa.array(range(1, table.num_rows + 1), pa.int64()))
    nodes = nodes.append_column("scene", pa.repeat(snapshot.name, table.num_rows))
    graph = Graph()
    graph.put_nodes("Region", nodes)
    store = EmbeddedStore(snapshot.name, style=style_of(), lenient=True)
    try:
        store.begin()
        space = Workspace(graph, store, None)
        RuleRun(space, snapshot.labels, Tasks(), snapshot.manifest["estimates"]).run_early(rules)
    finally:
        store.close()
    named = graph.table("Region", ["evidence", "evidence_score"])
    return named["evidence"].to_pylist(), named["evidence_score"].to_pylist()
