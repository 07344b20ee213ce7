"""Naming things that are not regions, such as clusters, by the evidence rules."""

from contextlib import closing

import msgspec
import pyarrow as pa

from graphstore.embedded import EmbeddedStore
from graphstore.graph import Graph
from obia.errors import InputError
from obia.model.nodes import scheme_properties
from obia.model.style import style_of
from obia.project import Snapshot
from obia.rules.ruleset import RuleSet, describe_rule
from obia.rules.running.order import plan, waves
from obia.rules.running.runner import RuleRun
from obia.rules.running.workspace import Workspace
from obia.tasks import Tasks


def name_by_evidence(snapshot: Snapshot, table: pa.Table) -> tuple[list[str], list[float]]:
    """Run the ``evidence`` scheme over rows of region measures, such as the means of clusters."""
    rules = [rule for rule in RuleSet.of(snapshot).rules if rule.scheme == "evidence"]
    if not rules:
        raise InputError("This project has no rules of the evidence scheme to name classes by.")
    own = {"id", "scene", *scheme_properties("evidence")}
    nodes = table.select([name for name in table.column_names if name not in own])
    nodes = nodes.append_column("id", pa.array(range(1, table.num_rows + 1), pa.int64()))
    nodes = nodes.append_column("scene", pa.repeat(snapshot.name, table.num_rows))
    graph, records = Graph(), [describe_rule(rule) for rule in rules]
    graph.put_nodes("Region", nodes)
    scratch = msgspec.structs.replace(snapshot.manifest, rules=records, written={})
    with closing(EmbeddedStore(snapshot.name, style=style_of(), lenient=True)) as store:
        store.begin()
        run = RuleRun(Workspace(graph, store, None), snapshot.labels, Tasks(), scratch, rules, {})
        for wave in waves(plan(rules).early):
            run.run_wave(wave, early=True)
    named = graph.table("Region", ["evidence", "evidence_score"])
    return named["evidence"].to_pylist(), named["evidence_score"].to_pylist()
