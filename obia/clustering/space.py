"""The measurement space: which properties of regions are compared, and on what scale."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from obia.clustering.signatures import Floats, Indices
from obia.errors import InputError
from obia.project import Snapshot

#: The three co-occurrence measures that Baraldi found most effective, and the two local ones.
TEXTURES = ("glcm_energy", "glcm_entropy", "glcm_variance", "laws_energy", "local_texture")

#: Models are fitted to at most this many regions, and then applied to all.
FITTED_REGIONS = 20_000

_SLIVERS = 0.05
_FEW_REGIONS = 200
# These span orders of magnitude, so their logarithms are compared.
_SKEWED = ("glcm_variance", "glcm_contrast", "laws_energy", "local_texture", "area_m2", "pixels")


@dataclass(frozen=True)
class Space:
    """Property names; one in ``log_offsets`` is taken as log(value + offset)."""

    names: tuple[str, ...]
    log_offsets: dict[str, float]

    @classmethod
    def choose(cls, snapshot: Snapshot, features: str | Sequence[str]) -> Space:
        """``features`` lists spectra, texture, both, or numeric properties of regions."""
        words = features.replace(",", " ").split() if isinstance(features, str) else features
        sets = {"spectra": snapshot.bands, "texture": TEXTURES, "both": snapshot.bands + TEXTURES}
        sets["textures"] = TEXTURES
        names = tuple(dict.fromkeys(name for word in words for name in sets.get(word, [word])))
        numeric = numeric_properties(snapshot)
        if not names or not set(names) <= set(numeric):
            wrong = next((name for name in names if name not in numeric), "")
            raise InputError(
                f'"{wrong}" is not a feature. Use spectra, texture, both, or some of: '
                f"{', '.join(numeric)}."
            )
        offsets = {}
        for name in (name for name in names if name in _SKEWED):
            values = column(snapshot, name)
            offsets[name] = float(np.median(values[values > 0]) / 20) if values.any() else 1.0
        return cls(names, offsets)

    def read(self, snapshot: Snapshot) -> Floats:
        """(region, feature), in the order of ids. A missing value becomes the median."""
        points = np.empty((snapshot.graph.count("Region"), len(self.names)))
        for index, name in enumerate(self.names):
            values = column(snapshot, name)
            if name in self.log_offsets:
                values = np.log(np.maximum(values, 0) + self.log_offsets[name])
            known = np.isfinite(values)
            if not known.all():
                values = np.where(known, values, np.median(values[known]) if known.any() else 0)
            points[:, index] = values
        return points


def numeric_properties(snapshot: Snapshot) -> list[str]:
    return [
        field.name
        for field in snapshot.graph.schema("Region")
        if pa.types.is_floating(field.type) or pa.types.is_integer(field.type)
    ]


def column(snapshot: Snapshot, name: str) -> Floats:
    """A numeric or boolean property of every region, with NaN for null."""
    return snapshot.graph.column("Region", name).cast(pa.float64()).to_numpy()


def standardise(points: Floats) -> tuple[Floats, Floats]:
    """Give each feature mean 0 and variance 1, in place; return its old mean and deviation."""
    centre = points.mean(axis=0)
    points -= centre
    spread = np.sqrt(np.einsum("ij,ij->j", points, points) / len(points))
    spread[spread <= 1e-9 * np.abs(centre)] = 1.0  # A constant stays one, rounding and all.
    points /= spread
    return centre, spread


def principal_components(points: Floats, count: int, weights: Floats | None = None) -> Floats:
    """Scores on the first ``count`` axes, each pointing the way its loadings mostly do."""
    apart = points - np.average(points, axis=0, weights=weights)
    scatter = apart.T @ (apart if weights is None else apart * weights[:, None])
    axes = np.linalg.eigh(scatter)[1][:, ::-1][:, :count]
    return apart @ (axes * np.where(axes.sum(axis=0) < 0, -1, 1))


def fitting_rows(count: int, seed: int, pixels: Floats | None = None) -> Indices:
    """The rows to fit a model to: all, or a seeded sample in ascending order.

    Given their ``pixels``, the smallest regions are left out, up to a twentieth of the area and
    half of their number. They are mostly mixed pixels, and would claim clusters of their own.
    """
    rows = np.arange(count)
    if pixels is not None and count > _FEW_REGIONS:
        sizes = np.sort(pixels)
        slivers = np.searchsorted(sizes.cumsum(), _SLIVERS * sizes.sum())
        rows = rows[pixels >= sizes[min(slivers, count // 2)]]
    if len(rows) <= FITTED_REGIONS:
        return rows
    return np.sort(np.random.default_rng(seed).choice(rows, FITTED_REGIONS, replace=False))
