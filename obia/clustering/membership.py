"""Which regions belong to a class, directly or through the hierarchy."""

from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from obia.clustering.signatures import Indices
from obia.errors import InputError
from obia.project import Snapshot
from obia.rules.classes import (
    ClassName,
    Hierarchy,
    classes_in,
    is_status,
    read_hierarchy,
    schemes_of,
)


class Classes(NamedTuple):
    """The names that occur in a scheme, sorted, and each region's position among them."""

    names: list[str]
    codes: Indices

    @classmethod
    def read(cls, snapshot: Snapshot, scheme: str) -> "Classes":
        schemes = schemes_of(snapshot.graph)
        if scheme not in schemes and not is_status(snapshot, scheme):
            raise InputError(f'There is no scheme "{scheme}". Use one of: {", ".join(schemes)}.')
        values = classes_in(snapshot, scheme)
        names = pc.unique(values).sort()
        return cls(names.to_pylist(), pc.index_in(values, names).to_numpy().astype(np.intp))

    def rows(self, *names: str) -> Indices:
        return np.flatnonzero(np.isin(self.names, names)[self.codes])


def kinds_of(hierarchy: Hierarchy, parent: ClassName) -> list[str]:
    """The names of a class and of all that lie under it in its own scheme."""
    found = [parent]
    for above in found:
        found += [key for key, up in hierarchy.items() if up == above and key not in found]
    return [key.name for key in found if key.scheme == parent.scheme]


def find_class(snapshot: Snapshot, name: str, scheme: str | None) -> tuple[ClassName, Indices]:
    """A class and its regions' rows. Without a scheme, cover is searched first."""
    hierarchy = read_hierarchy(snapshot.graph)
    others = [other for other in schemes_of(snapshot.graph) if other != "subclass"]
    schemes = [scheme] if scheme else sorted(others, key=lambda other: other != "cover")
    for key in (ClassName(other, name) for other in schemes):
        rows = Classes.read(snapshot, key.scheme).rows(*kinds_of(hierarchy, key))
        if len(rows):
            return key, rows
    known = (f"{other}: {', '.join(Classes.read(snapshot, other).names)}" for other in schemes)
    raise InputError(f'No region has the class "{name}". There are {"; ".join(known)}.')
