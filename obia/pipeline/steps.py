"""The one list of steps, each with what it reads and writes."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import fields
from functools import partial
from itertools import groupby

from obia.model.change import BEFORE, CHANGE_KIND, CHANGE_SCHEMES, CHANGED, COVER_BEFORE
from obia.model.manifest import Manifest
from obia.model.nodes import (
    CORRECTION,
    LATE,
    MAPPED,
    NODES,
    RELATIONSHIPS,
    is_feature_measure,
    scheme_properties,
)
from obia.outputs.change.areas import FROM_TO
from obia.outputs.change.polygons import CHANGE_POLYGONS
from obia.outputs.change.status import CHANGE_RASTER, SCORE
from obia.outputs.preview import previews_of
from obia.pipeline import earlier, own_data, pixels, saving
from obia.pipeline.job import CLASSIFYING, MATCHING, Job, Step
from obia.project.snapshot import CORRECTIONS, LINES, REGIONS
from obia.roads import add_roads
from obia.roads.ground import Limits
from obia.rules.earlier import earlier_rules
from obia.rules.language.rule import Rule
from obia.rules.patches import add_patches
from obia.rules.running.order import Round, plan, waves

SCENE, GRAPH, RULES, RESULTS = "<scene>", "<graph>", "<rules>", "<results>"
#: Changed if the job brings layers.
LAYERS = "<layers>"
#: Whatever a step of the stage "rules" has a part in.
RULED = "<ruled>"
SECOND_PASS = "second pass"

_PATCHED = ("cover", "material")
_ROAD_LIMITS = [f"$road_{limit.name}" for limit in fields(Limits)]


def steps_of(
    rules: Sequence[Rule],
    rasters: Iterable[str],
    estimates: Iterable[str],
    manifest: Manifest,
) -> list[Step]:
    """``rasters`` are the schemes that get one. ``estimates`` names any that earlier rules made."""
    early, late = _rounds(rules, estimates)
    of_change = CHANGE_SCHEMES if manifest.pair else ()
    schemes, rasters = [*_PATCHED, *of_change], dict.fromkeys([*rasters, *of_change])
    if CORRECTIONS in manifest.files:
        for scheme in (scheme for scheme in schemes if scheme != "material"):
            early = _with_corrections(early, scheme, settled=False)
            late = _with_corrections(late, scheme, settled=True)
    building = [
        _ruling("confidence", own_data.rate_confidence, ["cover_score"], ["confidence"]),
        _ruling("patches", _patches, [":Region", *_PATCHED], _made_by("patches")),
        _ruling("roads", _roads, [":Region", LINES, "road_cost", *_ROAD_LIMITS], _made_by("roads")),
        _ruling("features", lambda job: job.run.clear_features(), [":Patch"], _made_by("features")),
    ]
    return [
        Step("layer files", own_data.store_layers, [LAYERS]),
        Step("lines", pixels.find_lines, [SCENE], [LINES], is_beside=True),
        Step("preview", pixels.draw_preview, [SCENE], previews_of(manifest), is_beside=True),
        Step("segmentation", pixels.segment, [SCENE], [REGIONS]),
        Step("measures", pixels.measure, [SCENE, REGIONS], _made_by("measures"), [GRAPH]),
        Step("layers", own_data.join_layers, [LAYERS], alters=[GRAPH]),
        *([_earlier_date(rules, manifest)] if manifest.pair else ()),
        *(_ruling(s, partial(_undecided, s), [":Region"], scheme_properties(s)) for s in schemes),
        *early,
        *building,
        *late,
        *_second_pass(early, building, late),
        _ruling("classes", lambda job: job.run.writer.link_classes(), [RULED]),
        Step("engine", saving.update_engine, [GRAPH]),
        Step("tables", saving.save_tables, [GRAPH], is_beside=True),
        Step("notes", saving.note_stale_results, [GRAPH], alters=[RESULTS]),
        _output("map.gpkg", saving.write_map, [f":{x}{of}" for x in MAPPED for of in ("", ".*")]),
        _output("report.html", saving.write_page, [GRAPH, RULES, RESULTS]),
        *(_output(f"{s}.tif", partial(saving.write_raster, s), [s]) for s in rasters),
        *(_change_outputs() if manifest.pair else ()),
    ]


def changes_to(label: str, names: Iterable[str]) -> set[str]:
    """What has changed, once these properties have."""
    return {*names, f":{label}.*", GRAPH}


def changes_to_scheme(scheme: str) -> set[str]:
    return changes_to("Region", [*scheme_properties(scheme), ":Class"])


def corrected_names(scheme: str) -> tuple[str, ...]:
    """What changes with the corrections to a scheme."""
    return (*scheme_properties(scheme), *[CORRECTION.name] * (scheme == "cover"))


def _dependents(steps: Iterable[Step], changed: Collection[str]) -> list[Step]:
    """The steps that read what has changed, or what one of those writes."""
    found, names = [], set(changed)
    for step in steps:
        if not names.isdisjoint(step.reads):
            found.append(step)
            names.update(step.writes)
    return found


def _made_by(step: str) -> list[str]:
    return [f":{label}" for label, node in NODES.items() if node.owner == step]


def _ruling(
    name: str, run: Callable[[Job], object], reads: Collection[str], writes: Collection[str] = ()
) -> Step:
    return Step(name, run, reads, writes, [GRAPH, RULED], "rules")


def _output(file: str, run: Callable[[Job], object], reads: Collection[str]) -> Step:
    """The report takes as long as all the others."""
    step = Step(file, run, reads, [file], stage="outputs", wave=("Writing the map", 0))
    return step._replace(is_beside=run is not saving.write_page)


def _change_outputs() -> list[Step]:
    status = [CHANGE_KIND, CHANGED]
    covers = [*status, COVER_BEFORE, "cover"]
    return [
        _output(CHANGE_RASTER, saving.write_change, status),
        _output(CHANGE_POLYGONS, saving.write_change_polygons, [*covers, SCORE]),
        _output(FROM_TO, saving.write_transitions, covers),
    ]


def _rounds(rules: Sequence[Rule], estimates: Iterable[str]) -> list[list[Step]]:
    """The rules that come before patches and roads, and those after."""
    asked = {name for rule in rules for name in (*rule.reads, *rule.without) if name[0] == "$"}
    asked.update(_ROAD_LIMITS, (f"${name}" for name in estimates))
    schemes = {name for rule in rules if rule.kind == "class" for name in rule.writes}
    properties = {"confidence", *(name for rule in rules for name in rule.writes)}

    def step(one: Round, wave: tuple[str, int]) -> Step:
        kind, labels = one.first.kind, one.labels | one.touches
        reads, writes = set(one.touches), set(one.writes)
        alters = {RULED, *changes_to(one.first.label, [":Class"] * (kind == "class"))}
        if wave[0] == MATCHING and any(rule.query.has_unlabelled for rule in one.rules):
            labels |= LATE
        if one.reads_classes:
            reads |= {":Class", *schemes}
        if one.reads_any_property or one.first.label == "Class":  # Class nodes are made anew.
            labels, reads = labels | LATE, reads | {GRAPH, *properties}
        if kind == "feature":
            labels, writes, alters = labels | {"Patch"}, {":Feature"}, {RULED, GRAPH}
        if one.is_about_features and any(map(is_feature_measure, writes)):
            writes.add(":Feature")  # They are made anew without the measure, or with it again.
        if kind == "estimate":
            writes |= {name for name in asked if one.first.estimates(name[1:])}
            alters = {RULED, GRAPH}
        # Such edges as CROSSES come and go with their nodes.
        late = [edge for edge in RELATIONSHIPS if edge.type in labels & LATE]
        labels |= {end for edge in late for pair in edge.ends for end in pair}
        reads.update(f":{label}" for label in labels if label in NODES)
        reads.update(f":{label}" for label in one.layers)
        name = ", ".join(rule.name for rule in one.rules)
        return Step(name, one, reads, writes, alters, "rules", wave)

    return [
        [step(one, (title, number)) for number, wave in enumerate(waves(part)) for one in wave]
        for title, part in zip((CLASSIFYING, MATCHING), plan(rules), strict=True)
    ]


def _earlier_date(rules: Sequence[Rule], manifest: Manifest) -> Step:
    """It reads nothing that rules make of the later date."""
    asked = earlier_rules(rules, manifest)
    read = {name for one in asked.rounds for name in one.touches}
    read -= {name for rule in rules for name in rule.writes}
    reads = [":Region", *read, *(f":{label}" for one in asked.rounds for label in one.layers)]
    step = _ruling(
        "earlier date", partial(earlier.classify, asked), reads, [BEFORE + n for n in asked.names]
    )
    return step._replace(rounds=asked.rounds, alters=[GRAPH, RULED, ":Region.*"])


def _with_corrections(steps: list[Step], scheme: str, *, settled: bool) -> list[Step]:
    """Corrections follow the cover rules, so that one changes no neighbour's cover.

    They come before anything is made of the cover, and from then on (when it is ``settled``) after
    each wave that sets it again. Those to another scheme follow every wave that sets that.
    """
    waves = [list(wave) for _, wave in groupby(steps, lambda step: step.wave)]
    writes = [{name for step in wave for name in step.writes} for wave in waves]
    after = [at + 1 for at, names in enumerate(writes) if scheme in names]
    if not settled and scheme != "cover":
        after = after or [0]
    elif not settled:
        using = (at for at, names in enumerate(writes) if names & {"material", "confidence"})
        first = next(using, len(waves))
        after = [
            max([0, *(at for at in after if at <= first)]),
            *(at for at in after if at > first),
        ]
    name = "corrections" if scheme == "cover" else f"corrections to {scheme}"
    for at in reversed(after):
        correct = partial(own_data.correct, scheme)
        waves.insert(at, [_ruling(name, correct, [":Region"], corrected_names(scheme))])
    return [step for wave in waves for step in wave]


def _second_pass(early: list[Step], building: list[Step], late: list[Step]) -> list[Step]:
    """If a rule that reads patches changes what they are made of, all that follows is redone."""

    def run(job: Job) -> None:
        if changed := job.run.changed.intersection(_PATCHED):
            last = max(i for i, s in enumerate([None, *early]) if not s or "cover" in s.writes)
            again = _dependents(early[last:], changed & {"cover"})
            job.run_steps([*again, *building, *(step for step in late if step not in loops)])
        own_data.rate_confidence(job)

    loops = [step for step in late if not set(step.writes).isdisjoint(_PATCHED)]
    if not loops:
        return []
    # It may run any of them again, so it counts as making all that they make.
    names = {name for step in (*early, *building, *late) for name in step.writes}
    return [Step(SECOND_PASS, run, names, names, [GRAPH, RULED])]


def _undecided(scheme: str, job: Job) -> None:
    job.run.writer.decide("Region", scheme)


def _patches(job: Job) -> None:
    add_patches(job.draft.graph, job.draft.labels, job.tasks)


def _roads(job: Job) -> None:
    """The tracer follows lines a pixel or two wide. In fine imagery those are kerbs and fences."""
    draft, lines = job.draft, None if job.pack.is_fine else job.draft.file(LINES)
    add_roads(draft.graph, draft.name, draft.labels, lines, draft.manifest.estimates, job.tasks)
