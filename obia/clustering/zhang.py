"""Zhang, Li and Yu's route: many clusters of spectra and texture, each then named by evidence."""

import numpy as np
import pyarrow as pa

from obia.clustering.kmeans import kmeans, means_of
from obia.clustering.signatures import Floats, Indices
from obia.clustering.space import column, principal_components
from obia.project import Snapshot

CLUSTERS = 21

_COMPONENTS = 3
# Texture counts half as much as the first component, so that it parts only what looks alike.
_TEXTURE_WEIGHT = 0.5


def zhang(
    spectra: Floats, texture: Floats, pixels: Floats, *, clusters: int = CLUSTERS, seed: int = 0
) -> Indices:
    """K-means on three principal components and the log of Laws' energy, all normalised.

    The paper clusters pixels; here each region stands for its ``pixels``.
    """
    components = principal_components(spectra, _COMPONENTS, pixels)
    points = np.column_stack([components, texture * _TEXTURE_WEIGHT * components[:, 0].std()])
    return kmeans(points, clusters, weights=pixels, seed=seed)


def name_clusters(
    snapshot: Snapshot, rows: Indices, labels: Indices
) -> tuple[list[str], list[float]]:
    """Each cluster's evidence class and score, from its mean measures and commonest cover."""
    from obia.rules.running.clusters import name_by_evidence

    pixels = column(snapshot, "pixels")[rows]
    means = {}
    for field in snapshot.graph.schema("Region"):
        is_cue = pa.types.is_boolean(field.type)
        if is_cue or pa.types.is_floating(field.type) or field.name == "pixels":
            mean = means_of(column(snapshot, field.name)[rows, None], labels, pixels)[:, 0]
            means[field.name] = pa.array(mean > 0.5 if is_cue else mean, from_pandas=True)
    cover = snapshot.graph.column("Region", "cover").combine_chunks().take(rows).dictionary_encode()
    shares = means_of(np.eye(len(cover.dictionary))[cover.indices.to_numpy()], labels, pixels)
    means["cover"] = cover.dictionary.take(shares.argmax(axis=1))
    return name_by_evidence(snapshot, pa.table(means))
