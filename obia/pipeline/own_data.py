"""The steps that bring in the user's layers and corrections."""

import numpy as np
import pyarrow as pa

from obia.model.nodes import CONFIDENCE, CORRECTED, CORRECTION
from obia.pipeline.job import Job
from obia.project.snapshot import CORRECTIONS
from obia.rules.classes import FULL_SCORE, Claim


def store_layers(job: Job) -> None:
    for layer in job.layers:
        layer.store(job.draft, job.tasks)
    for layer in job.source.guides.own_layers if job.source else ():
        layer.store(job.draft, job.tasks)


def join_layers(job: Job) -> None:
    for layer in job.layers:
        layer.join(job.draft, job.tasks)


def correct(scheme: str, job: Job) -> None:
    """A last round of claims in a scheme, which no rule contests."""
    corrections, reached = job.corrections
    rows, ids, *_ = reached.decided().to(scheme)
    classes, claims = corrections.covers[rows], []
    for name in sorted(set(classes)):
        own = ids[classes == name] - 1
        claims.append(Claim(name, CORRECTED, own, np.full(len(own), FULL_SCORE)))
    job.run.writer.decide("Region", scheme, claims)
    if scheme == "cover":
        numbers = np.zeros(job.draft.manifest.regions, np.int64)
        numbers[ids - 1] = corrections.numbers[rows]
        job.run.writer.write("Region", CORRECTION.name, pa.array(numbers, mask=numbers == 0))


def rate_confidence(job: Job) -> None:
    """What a person has said is sure."""
    job.run.rate_confidence()
    if CORRECTIONS in job.draft.manifest.files:
        sure = np.array(job.draft.graph.column("Region", CONFIDENCE.name).to_numpy())
        sure[job.corrections[1].to("cover").regions - 1] = 1
        job.run.writer.write("Region", CONFIDENCE.name, pa.array(sure, mask=np.isnan(sure)))
