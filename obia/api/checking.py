"""Testing a rule pack without running it."""

import tempfile
import warnings
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

import numpy as np
import pyarrow as pa

import graphstore
import obia
from graphstore.embedded import EmbeddedStore
from graphstore.errors import CypherError
from graphstore.graph import EdgeKey, Graph
from obia.project.style import style_of
from obia.rules.checks import check_rules
from obia.rules.classes import Verdicts
from obia.rules.needs import is_optional
from obia.rules.packs import overlay
from obia.rules.rule import Rule


def check_pack(path: Path, base: Sequence[Rule], project: Path | None) -> int:
    """Raise for the first fault in the rules at ``path``; return how many there are.

    The engine compiles each against the columns of ``project``, or of any project.
    """
    rules = overlay(base, path)
    own = [rule for rule in rules if rule not in base]
    check_rules(own, among=rules)
    graph = _columns_of(project) if project else _usual_columns()
    for rule in rules:
        _declare(graph, rule)
    style = style_of({rule.target for rule in rules if rule.kind == "feature"})
    with closing(EmbeddedStore("check", style=style, lenient=True)) as store:
        graphstore.load(store, graph, None)
        for rule in own:
            values = {n: rule.parameters.get(n, 1.0) for n in rule.query.parameters - {"scene"}}
            try:
                store.validate(rule.text, values)
            except CypherError as error:
                raise rule.error(str(error), error.line) from None
    return len(own)


def _columns_of(project: Path) -> Graph:
    """A graph with the project's labels and properties, and no nodes."""
    empty = Graph()
    with obia.open(project)._reading() as snapshot:
        graph = snapshot.graph
        for label in graph.labels:
            empty.put_nodes(label, graph.schema(label).empty_table())
        for key in graph.edge_keys:
            empty.put_edges(key, graph.schema(key).empty_table())
    if "Zone" not in empty.labels:
        empty.put_nodes("Zone", empty.table("Region"))
        empty.set_property("Zone", "level", pa.array([], pa.int64()))
        touches = empty.table(EdgeKey("TOUCHES", "Region", "Region"))
        empty.put_edges(EdgeKey("TOUCHES", "Zone", "Zone"), touches)
        for label in ("Region", "Zone"):
            empty.put_edges(EdgeKey("PART_OF", label, "Zone"), touches.select(["source", "target"]))
    return empty


def _usual_columns() -> Graph:
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        flat = np.full((3, 8, 8), 0.2)
        obia.map(flat, folder, bands="green,red,nir", gain=1, offset=0, only_rules=True)
        return _columns_of(Path(folder))


def _declare(graph: Graph, rule: Rule) -> None:
    """Add the columns that a rule writes, and those it reads that only some scenes have."""
    number = pa.array([], pa.float64())
    optional = {name: number for name in rule.query.properties if is_optional(name)}
    for label in ("Region", "Patch", "Zone"):
        for name, values in optional.items():
            graph.set_property(label, name, values)
    if rule.kind == "class":
        written = Verdicts.undecided(rule.scheme, 0).properties()
    elif rule.kind in ("cue", "value"):
        written = dict.fromkeys(
            rule.targets, number.cast(pa.bool_()) if rule.kind == "cue" else number
        )
    else:
        return
    for name, values in written.items():
        if rule.label in graph.labels:
            graph.set_property(rule.label, name, values)
