"""The choices of a clustering run, checked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

from obia.clustering.baraldi import STEPS
from obia.clustering.zandonella import DISTANCES, FUSIONS
from obia.errors import InputError

ZANDONELLA = ("distance", "fusion", "fuse_below", "keep_scattered")

#: Each method, with the options that not all methods have.
METHODS = {
    "baraldi": ("features", "keep", "reject"),
    "zandonella": ("features", *ZANDONELLA),
    "zhang": (),
    "beguin": ("truncate",),
}

_MOST_CLUSTERS = 200


@dataclass(frozen=True, kw_only=True)
class Options:
    """See :meth:`obia.Project.cluster`."""

    method: str = "baraldi"
    clusters: int | None = None
    seed: int = 0
    features: str | Sequence[str] = "spectra"
    keep: str = "rejection"
    reject: float = 0.05
    distance: str = "euclidean"
    fusion: str = "swain-fu"
    fuse_below: float | None = None
    keep_scattered: bool = False
    truncate: bool = True

    def __post_init__(self) -> None:
        check_choice("method", self.method, list(METHODS))
        check_choice("keep", self.keep, list(STEPS))
        check_level(self.reject)
        check_seed(self.seed)
        if self.clusters is not None and not 1 <= self.clusters <= _MOST_CLUSTERS:
            raise InputError(f"clusters should be from 1 to {_MOST_CLUSTERS}, not {self.clusters}.")
        check_owners(self, METHODS)
        check_zandonella(self.distance, self.fusion, self.fuse_below)


def check_owners(options: Any, methods: Mapping[str, Sequence[str]]) -> None:
    """Refuse a field of the dataclass ``options`` that is set, and that only other methods have."""
    for field in fields(options):
        owners = [method for method, own in methods.items() if field.name in own]
        foreign = owners and options.method not in owners
        if foreign and getattr(options, field.name) != field.default:
            raise InputError(
                f"The method {options.method} has no option {field.name.replace('_', '-')}. "
                f"Leave it out, or use the method {' or '.join(owners)}."
            )


def check_zandonella(distance: str, fusion: str, fuse_below: float | None) -> None:
    check_choice("distance", distance, DISTANCES)
    check_choice("fusion", fusion, FUSIONS)
    if fuse_below is not None and not fuse_below >= 0:
        raise InputError(f"fuse-below is a distance, such as 0.5, not {fuse_below}.")


def check_choice(option: str, value: Any, choices: Sequence[str]) -> None:
    if value not in choices:
        raise InputError(f'"{value}" is no choice for {option}. Use one of: {", ".join(choices)}.')


def check_level(reject: float) -> None:
    if not 0 <= reject < 1:
        raise InputError(f"reject is a share from 0 to under 1, such as 0.05, not {reject}.")


def check_seed(seed: int) -> None:
    if not 0 <= seed < 2**32:
        raise InputError(f"seed should be from 0 to {2**32 - 1}, not {seed}.")
