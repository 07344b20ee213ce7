"""The declared model, with what a set of rules and a project's user add to it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import pyarrow as pa

from graphstore.graph import EdgeKey, Graph
from graphstore.results import plain_type
from obia.model.change import BEFORE, CHANGE_SCHEMES, matched_properties
from obia.model.layers import SEGMENTS, SHAPE_MEASURES, SOURCE_ID, layer_label
from obia.model.manifest import Manifest
from obia.model.measures import COMMON_BANDS, Property, of_bands
from obia.model.nodes import (
    CONFIDENCE,
    CORRECTION,
    KEYS,
    NODES,
    RELATIONSHIPS,
    SCHEMES,
    SIDE_SCHEMES,
    TYPES,
    is_optional,
    scheme_properties,
)
from obia.model.places import IN_SCENE, places_of
from obia.model.reach import ends_by_type
from obia.project import Snapshot
from obia.project.snapshot import CORRECTIONS
from obia.rules.classes import schemes_of
from obia.rules.earlier import asked_of_earlier
from obia.rules.language.packs import shipped_rules
from obia.rules.language.rule import ANY_CLASS, Rule
from obia.rules.ruleset import RuleSet

_UNITS = {"m": "m", "m2": "m2", "ha": "ha", "km": "km", "deg": "degrees", "pct": "%"}

#: By label and name, each property with its owner and whether it is a working value.
Model = dict[tuple[str, str], tuple[Property, str, bool]]


class Entry(NamedTuple):
    """A row of ``obia schema``. That of a label or relationship type itself has no ``property``."""

    element: str
    label: str
    property: str | None
    type: str
    unit: str
    meaning: str
    owner: str
    working: bool = False


def model_graph(rules: Sequence[Rule], project: Snapshot | None) -> Graph:
    """A graph without nodes that has every column which these rules may read."""
    optional = [name for rule in rules for name in rule.query.properties if is_optional(name)]
    bands = {*(project.bands if project else COMMON_BANDS)}
    bands |= {name.removesuffix("_sd") for name in optional} - {*NODES["Region"].schema.names}
    columns: dict[str, dict[str, pa.DataType]] = {label: {} for label in NODES}
    if project:
        for label in project.graph.labels:
            ruled, schema = project.manifest.written.get(label, ()), project.graph.schema(label)
            columns[label] = {field.name: field.type for field in schema if field.name not in ruled}
    measured = {label for label, found in columns.items() if found}
    model = _model(rules, sorted(bands), project.manifest if project else None)
    for (label, name), (declared, owner, _) in model.items():
        # A project has only the measures of the release that made it.
        if label in columns and (label not in measured or owner != "measures" or declared.needs):
            columns[label][name] = TYPES[declared.type]
    graph = Graph()
    for label, fields in columns.items():
        graph.put_nodes(label, pa.schema(fields).empty_table())
    ends = ends_by_type(project.manifest.layer_labels if project else ())
    ends["IS_A"] = [(label, "Class") for label in columns if schemes_of(graph, label)]
    for edge in RELATIONSHIPS:
        fields = {p.name: TYPES[p.type] for p in edge.properties}
        table = pa.schema({"source": pa.int64(), "target": pa.int64(), **fields}).empty_table()
        for pair in ends[edge.type]:
            graph.put_edges(EdgeKey(edge.type, *pair), table)
    return graph


def describe(rules: Sequence[Rule], project: Snapshot | None) -> Iterator[Entry]:
    """What a project holds or, without one, all that these rules could give."""
    graph = project.graph if project else model_graph(rules, None)
    places = places_of(graph)
    # Of the rules that may write a property, one that ran comes last, and so is its owner.
    skipped = (
        {record.name for record in project.manifest.rules if record.skipped} if project else ()
    )
    rules = sorted(rules, key=lambda r: r.name not in skipped if project else not r.without)
    model = _model(
        rules, project.bands if project else COMMON_BANDS, project.manifest if project else None
    )
    if project:
        model |= _added(graph, project.manifest, model)
    # A project of format 1 keeps shipped rules from before they marked their working values.
    kept = {rule.name for rule in rules if rule.file.startswith("queries/")}
    is_old = project and kept and not any(rule.working for rule in rules if rule.name in kept)
    marked = {
        n for r in (shipped_rules(None) if is_old else ()) if r.name in kept for n in r.working
    }
    types = {kind: name for name, kind in TYPES.items()}
    layers = project.manifest.layers.items() if project else ()
    nodes = NODES | {layer_label(n): layer.node_type(n) for n, layer in layers if layer.is_vector}
    for label in dict.fromkeys(
        [*(label for label in NODES if label in graph.labels), *graph.labels]
    ):
        node = nodes.get(label)
        yield Entry(
            "node", label, None, "", "", *((node.meaning, node.owner) if node else ("", ""))
        )
        for field in graph.schema(label):
            unknown = Property(field.name, "", ""), "", False
            (name, unit, meaning, *_), owner, working = model.get((label, field.name), unknown)
            working |= name in marked and owner.startswith("rule ")
            kind = types.get(plain_type(field.type), str(field.type))
            yield Entry("node", label, name, kind, unit, meaning, owner, working)
        for p in places.get(label, ()):
            yield Entry("node", label, p.name, p.type, p.unit, p.meaning, "engine")
    for edge in RELATIONSHIPS:
        keys = sorted(key for key in graph.edge_keys if key.type == edge.type)
        pairs = ", ".join(f"{key.source} to {key.target}" for key in keys)
        makers = (nodes[k.source if k.target == "Region" else k.target].owner for k in keys)
        owner = ", ".join(dict.fromkeys(makers))
        yield Entry("relationship", edge.type, None, pairs, "", edge.meaning, owner)
        for p in edge.properties:
            yield Entry("relationship", edge.type, p.name, p.type, p.unit, p.meaning, owner)
    pairs = ", ".join(" to ".join(ends) for ends in IN_SCENE.ends)
    yield Entry("relationship", IN_SCENE.type, None, pairs, "", IN_SCENE.meaning, "engine")


def working_values(project: Snapshot) -> dict[str, list[str]]:
    """By label, the properties that are only steps towards other rules' results."""
    found: dict[str, list[str]] = {}
    for entry in describe(RuleSet.of(project).originals, project):
        if entry.working and entry.property:
            found.setdefault(entry.label, []).append(entry.property)
    return found


def _model(rules: Sequence[Rule], bands: Sequence[str], manifest: Manifest | None) -> Model:
    model: Model = {("Region", "confidence"): (CONFIDENCE, "rules", False)}
    for label, node in NODES.items():
        for one in (*KEYS, *node.properties, *of_bands(bands if node.has_bands else ())):
            model[label, one.name] = one, node.owner, False
    for scheme, (meaning, owner) in SCHEMES.items():
        model |= _scheme("Region", scheme, meaning, owner)
    for scheme, meaning in CHANGE_SCHEMES.items() if manifest and manifest.pair else ():
        model |= _scheme("Region", scheme, meaning, "rules")
    for rule in rules:
        if rule.kind == "class" and (rule.label, rule.scheme) not in model:
            named = {r.target for r in rules if r.scheme == rule.scheme}
            meaning = f"One of {', '.join(sorted(named))}"
            meaning = f"The class that {rule.name} gives" if ANY_CLASS in named else meaning
            if rule.file.startswith("queries/") and rule.scheme in SIDE_SCHEMES:
                meaning = f"{SIDE_SCHEMES[rule.scheme]}. {meaning}"
            model |= _scheme(rule.label, rule.scheme, meaning, "rules")
        for name in rule.targets if rule.kind in ("cue", "value") else ():
            unit = "share" if name == "confidence" else _UNITS.get(name.rpartition("_")[2], "")
            one = Property(name, unit, rule.purpose, "boolean" if rule.kind == "cue" else "float")
            model[rule.label, name] = one, f"rule {rule.name}", name in rule.working
    return model | (_of_earlier(model, rules, manifest) if manifest and manifest.pair else {})


def _of_earlier(model: Model, rules: Sequence[Rule], manifest: Manifest) -> Model:
    found: Model = {}
    for name in asked_of_earlier(rules, manifest):
        one = model.get(("Region", name), (Property(name, "", ""),))[0]
        one = one._replace(
            name=BEFORE + name, meaning=f"{name}, as the earlier date alone gives it"
        )
        found["Region", one.name] = one, "earlier date", True
    for one in matched_properties(manifest.bands):
        found["Region", one.name] = one._replace(needs="two dates"), "measures", False
    return found


def _added(graph: Graph, manifest: Manifest, model: Model) -> Model:
    """Trained schemes, the user's own measures and layers, and values from ``set_property``."""
    added: Model = {}
    for scheme in (s for s in schemes_of(graph) if ("Region", s) not in model):
        added |= _scheme("Region", scheme, "The class learnt from samples", "train")
    for label, names in manifest.properties.items():
        added |= {(label, name): (Property(name, "", ""), "set_property", False) for name in names}
    for name, layer in manifest.layers.items():
        owned = [("Region", one) for one in layer.properties(name)]
        if layer.is_vector:
            given = (Property(n, "", f"Its column {was}") for n, was in layer.attributes.items())
            owned += [(layer_label(name), one) for one in (*given, *KEYS, *SHAPE_MEASURES)]
        added |= {(label, one.name): (one, f"layer {name}", False) for label, one in owned}
    if CORRECTIONS in manifest.files:
        added["Region", CORRECTION.name] = CORRECTION, "correct", False
    if SEGMENTS in manifest.guides:
        added["Region", SOURCE_ID.name] = SOURCE_ID, "your segments", False
    for label, declared in manifest.declared.items():
        for name, one in declared.items():
            added[label, name] = Property(name, one.unit, one.meaning), one.owner, False
    return added


def _scheme(label: str, scheme: str, meaning: str, owner: str) -> Model:
    parts = scheme_properties(scheme, meaning)
    return {(label, name): (part, owner, False) for name, part in parts.items()}
