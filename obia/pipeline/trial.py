"""Trying rules without changing a project.

Most faults show only in what a query returns, so rules are run, by the same code as ever.
"""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import msgspec
import numpy as np

import graphstore
from graphstore.cypher import show, tree
from graphstore.embedded import EmbeddedStore
from obia.geotiff import created
from obia.grid import Window
from obia.model.measures import BANDS
from obia.model.nodes import OVERLAPS
from obia.model.style import style_of
from obia.pipeline.job import Job
from obia.pipeline.run import try_rules
from obia.project import Snapshot
from obia.reading import open_scene
from obia.reading.bands import GROUND
from obia.rules.language.rule import Rule
from obia.rules.ruleset import RuleSet
from obia.rules.schema import model_graph
from obia.sample import RALEIGH

# It has a lake, woods, fields, a town and a highway.
_PART = Window(120, 100, 120, 120)


def check_names(own: Sequence[Rule], rules: RuleSet, project: Snapshot | None) -> None:
    """Check names and types against the model, also of rules that a scene would skip."""
    style = style_of({rule.target for rule in rules.rules if rule.kind == "feature"})
    with closing(EmbeddedStore("check", style=style, lenient=True)) as store:
        graphstore.load(store, model_graph(rules.rules, project), None)
        for rule in own:
            values = {n: rule.parameters.get(n, 1.0) for n in rule.query.parameters - {"scene"}}
            try:
                store.validate(rule.statement, values)
            except graphstore.CypherError as error:
                hint = " If that is a layer's, give the project: obia rules OUT --check PATH"
                of_layer = project is None and (rule.needs or OVERLAPS in rule.query.labels)
                raise rule.error(f"{error}{hint if of_layer else ''}", error.line) from None


@contextmanager
def tried(project: Snapshot, rules: RuleSet, earlier: RuleSet | None) -> Iterator[Snapshot]:
    """Run what differs from the ``earlier`` rules, in the embedded engine and a scratch folder.

    Yields the result. It is made in ``project``'s own graph, which is of no use afterwards.
    """
    with tempfile.TemporaryDirectory(prefix="obia-") as scratch:
        manifest = msgspec.structs.replace(project.manifest, store=None)
        job = Job(Snapshot(Path(scratch), manifest, project.graph, project.path), rules)
        try_rules(job, earlier)
        yield job.draft


def for_any_scene(rules: RuleSet) -> RuleSet:
    """A rule that only lists ids is meant for one project. Here it returns none."""

    def emptied(rule: Rule) -> Rule:
        query = rule.query
        if query.provenance.tables or not rule.returns_ids:
            return rule
        last = query.final_return
        none = last.but(limit=tree.Literal(0))
        changed = tree.rewrite(query.tree, lambda node: none if node is last else None)
        return replace(rule, text=show(changed, lines=True))

    return RuleSet([emptied(rule) for rule in rules.originals], rules.settings)


def write_trial_scene(folder: Path, rules: Sequence[Rule]) -> dict[str, Any]:
    """A part of the shipped scene, as options for ``map``.

    So that no rule is skipped, it gets a made-up DEM, and stand-ins for the bands that it lacks.
    """
    scene = open_scene(RALEIGH)
    grid, values = scene.grid.crop(_PART), scene.read(_PART).values
    bands = dict(zip(scene.bands, values, strict=True))
    read = {m[1] for rule in rules for name in rule.reads if (m := BANDS.fullmatch(name))}
    bands |= dict.fromkeys(sorted(read.intersection(GROUND) - bands.keys()), bands["nir"])
    for name, planes in ("scene", list(bands.values())), ("dem", [100 + 20 * bands["nir"]]):
        with created(folder / f"{name}.tif", grid, count=len(planes), dtype="float32") as raster:
            raster.write(np.array(planes, np.float32))
    paths = {"scene": folder / "scene.tif", "dem": folder / "dem.tif"}
    return paths | {"bands": list(bands), "gain": 1, "offset": 0}
