"""Queries to start from, chosen for what a project holds."""

import pyarrow.compute as pc

from graphstore.cypher import quote_name
from obia.project import Snapshot

#: What each needs (covers, kinds of feature, labels or properties), and its text.
_EXAMPLES = (
    (
        "changed",
        """// What changed between the two dates, and how?
MATCH (r:Region) WHERE r.changed
RETURN r, r.change_kind AS kind, r.cover_before AS before, r.cover AS after
ORDER BY r.area_m2 DESC""",
    ),
    (
        "lake trees",
        """// Which woods line each lake?
MATCH (lake:Lake)<-[:PART_OF]-(:Region)
  -[:TOUCHES]-(wood:Region {cover: 'trees'})
RETURN lake, lake.area_m2 / 1e4 AS ha,
  collect(DISTINCT wood) AS woods
ORDER BY ha DESC""",
    ),
    (
        "built_up water",
        """// Which built-up ground has most shore?
MATCH (b:Region {cover: 'built_up'})
  -[t:TOUCHES]-(:Region {cover: 'water'})
RETURN b, sum(t.border_m) AS shore_m
ORDER BY shore_m DESC""",
    ),
    (
        "Feature",
        """// What features were found?
MATCH (f:Feature)
RETURN f, f.kind AS kind, f.area_m2 / 1e4 AS hectares
ORDER BY hectares DESC""",
    ),
    (
        "built_up trees water",
        """// Which woods stand between built-up ground and water?
MATCH (town:Patch {cover: 'built_up'})
  -[:TOUCHES]-(wood:Patch {cover: 'trees'})
  -[:TOUCHES]-(water:Patch {cover: 'water'})
RETURN DISTINCT wood,
  wood.area_m2 / 1e4 AS hectares
ORDER BY hectares DESC""",
    ),
    (
        "confidence",
        """// Where is the map least sure?
MATCH (r:Region)
RETURN r, r.confidence AS confidence, r.cover AS cover
ORDER BY confidence LIMIT 200""",
    ),
    (
        "ndvi",
        """// Where is it greenest? Save this as a cue.
// param least_ndvi = 0.6
MATCH (r:Region) WHERE r.ndvi >= $least_ndvi
RETURN r""",
    ),
    (
        "",
        """// What lies within two steps of the largest region?
MATCH (r:Region) WITH r ORDER BY r.area_m2 DESC LIMIT 1
MATCH walk = (r)-[:TOUCHES*1..2]-(:Region)
RETURN walk LIMIT 500""",
    ),
    (
        "Road",
        """// Which roads run furthest through trees?
MATCH (road:Road)-[c:CROSSES]->(:Region {cover: 'trees'})
RETURN road, sum(c.length_m) AS wooded_m
ORDER BY wooded_m DESC LIMIT 50""",
    ),
    (
        "",
        """// How much is there of each cover?
MATCH (r:Region)
RETURN r.cover AS cover, sum(r.area_m2) / 1e4 AS hectares
ORDER BY hectares DESC""",
    ),
)
_OF_POLYGONS = """// How wooded is each {label}?
MATCH (r:Region)-[o:OVERLAPS]->(shape:{name})
WITH shape, sum(o.area_m2) AS all_m2,
  sum(CASE r.cover WHEN 'trees' THEN o.area_m2 ELSE 0.0 END) AS trees_m2
RETURN shape, trees_m2 / all_m2 AS wooded
ORDER BY wooded DESC"""
_OF_SHAPES = """// What ground is each {label} on?
MATCH (r:Region)-[:OVERLAPS]->(shape:{name})
RETURN shape, collect(r) AS ground"""


def examples_for(snapshot: Snapshot) -> list[str]:
    """Each starts with its question, as a comment."""
    graph = snapshot.graph
    held = {*graph.schema("Region").names, *(label for label in graph.labels if graph.count(label))}
    for label, name in ("Region", "cover"), ("Feature", "kind"):
        held.update(pc.unique(graph.column(label, name)).to_pylist() if label in held else ())
    if snapshot.manifest.pair is None:
        held.discard("changed")
    found = [text for needs, text in _EXAMPLES if held.issuperset(needs.split())]
    for label in snapshot.manifest.layer_labels:
        text = _OF_POLYGONS if "area_m2" in graph.schema(label).names else _OF_SHAPES
        found.append(text.format(label=label, name=quote_name(label)))
    return found
