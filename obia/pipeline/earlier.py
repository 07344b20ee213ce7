"""The steps for the earlier date of a change project."""

import tempfile
from pathlib import Path

import numpy as np

from graphstore.graph import Graph
from obia.measures.haze import uneven_haze
from obia.measures.spectra import spectral_columns
from obia.measures.tables import to_table
from obia.model.change import BEFORE, RAW_DIFFERENCE
from obia.pipeline.job import Job
from obia.project.engines import open_for_rules
from obia.project.snapshot import EARLIER
from obia.rules.earlier import Earlier, earlier_state, stored_graph
from obia.rules.ruleset import describe_rule
from obia.rules.running.order import waves
from obia.rules.running.runner import RuleRun
from obia.rules.running.workspace import Workspace


def add_spectrum(job: Job, earlier: Graph) -> None:
    """Give the regions their earlier spectrum, in the later date's radiometry."""
    pair, bands = job.draft.manifest.pair, job.draft.bands
    assert pair is not None
    gain, offset = (np.array(own)[:, None] for own in (pair.gain, pair.offset))
    means, deviations = (
        np.array([earlier.column("Region", band + suffix).to_numpy() for band in bands])
        for suffix in ("", "_sd")
    )
    later = np.array([job.draft.graph.column("Region", band).to_numpy() for band in bands])
    places = np.array([earlier.column("Region", name).to_numpy() for name in ("x", "y", "pixels")])
    evened = gain * means + offset
    evened += uneven_haze(later - evened, bands, job.draft.grid, places)
    matched = spectral_columns(bands, evened, gain * deviations)
    columns = {BEFORE + name: values for name, values in matched.items()}
    table = to_table(columns | {RAW_DIFFERENCE.name: np.sqrt(np.mean((later - means) ** 2, 0))})
    for name, values in zip(table.column_names, table.columns, strict=True):
        job.draft.graph.set_property("Region", name, values)


def classify(asked: Earlier, job: Job) -> None:
    """Run rules on the earlier date alone, and give the regions what other rules ask of it."""
    draft, pair, rules = job.draft, job.draft.manifest.pair, asked.rules
    assert pair is not None
    own, job.earlier = job.earlier or stored_graph(draft), None
    own.spill = draft.path
    own.drop_properties("Region", pair.written)
    pair.rules, pair.written = [describe_rule(rule) for rule in rules], []
    pair.estimates = {"pixel_m": draft.grid.resolution_m} | job.rules.fixed
    state = earlier_state(draft, own)
    with (
        tempfile.TemporaryDirectory(dir=draft.path) as scratch,
        open_for_rules(state.manifest, Path(scratch)) as store,
    ):
        space = Workspace(state.graph, store, job.timeout_s, job.tasks.workers)
        run = RuleRun(space, draft.labels, job.tasks, state.manifest, rules, job.rules.fixed)
        run.writer.decide("Region", "cover")
        for done, wave in enumerate(every := waves(asked.rounds), 1):
            run.run_wave(wave, early=True)
            job.tasks.progress("Classifying the earlier date", done, len(every))
    pair.written = state.manifest.written["Region"]
    own.share_properties(state.graph, "Region", pair.written)
    own.save(draft.path / EARLIER)
    for name in (name for name in asked.names if name in state.graph.schema("Region").names):
        values = state.graph.column("Region", name).combine_chunks()
        job.run.writer.write("Region", BEFORE + name, values)
