"""Corrections: places with the cover that a person gave them, and the regions that they reach."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import shapely

from obia.accuracy.naming import cover_class
from obia.cover import COVER_CODES
from obia.errors import InputError, ObiaWarning, damaged
from obia.grid import Grid
from obia.layers.projection import in_crs
from obia.measures.coverage import overlaps
from obia.measures.records import Integers
from obia.model.change import CHANGE_KIND, CHANGED, COVER_BEFORE, OTHER_CHANGE
from obia.model.membership import is_held
from obia.outputs.export.tables import write_shapes
from obia.project import Snapshot
from obia.project.snapshot import CORRECTIONS
from obia.reading.placing import left_out, on_grid, place
from obia.reading.vectors import Geometries, Vectors, read_vectors, simple_parts
from obia.reference.columns import class_name
from obia.rules.classes import class_names
from obia.tasks import Tasks
from obia.text import key

#: Those whose classes a person may set. The column ``cover`` holds the class, in any of them.
SCHEMES = ("cover", COVER_BEFORE, CHANGE_KIND)
#: From a class as a user spells it, and where that stands, to the class and its scheme.
Namer = Callable[[Any, str], tuple[str, str]]

_COLUMNS = pa.schema(
    {"number": pa.int64(), "cover": pa.string(), "source": pa.string(), "scheme": pa.string()}
)


class Reached(NamedTuple):
    """Pairs of a row of the corrections and a region's id, by region, scheme and rising rank."""

    rows: Integers
    regions: Integers
    #: Places in ``SCHEMES``.
    schemes: Integers
    #: Those of the rows' corrections.
    numbers: Integers

    @property
    def is_last(self) -> Any:
        """Whether no pair outranks it."""
        return (np.diff(self.regions, append=0) != 0) | (np.diff(self.schemes, append=-1) != 0)

    def where(self, kept: Any) -> "Reached":
        return Reached(*(own[kept] for own in self))

    def to(self, scheme: str) -> "Reached":
        return self.where(self.schemes == SCHEMES.index(scheme))

    def decided(self) -> "Reached":
        """For each region and scheme, only the row that outranks the others.

        A kind of change gives way to a later cover of either date, and an earlier date's cover to
        a later kind, as they could contradict each other.
        """
        last = self.where(self.is_last)
        regions, at = np.unique(last.regions, return_inverse=True)
        numbers = np.zeros((len(SCHEMES), len(regions)), np.int64)
        numbers[last.schemes, at] = last.numbers
        cover, before, kind = numbers
        rivals = np.array([0 * cover, kind, np.maximum(cover, before)])
        return last.where(last.numbers >= rivals[last.schemes, at])


@dataclass(frozen=True)
class Corrections:
    """A row for each place. Those that were given together share a ``number``."""

    table: pa.Table
    #: In the scene's CRS.
    shapes: Geometries

    def __len__(self) -> int:
        return len(self.shapes)

    @classmethod
    def none(cls) -> "Corrections":
        return cls(_COLUMNS.empty_table(), np.zeros(0, object))

    @classmethod
    def of(cls, project: Snapshot, grid: Grid | None = None) -> "Corrections":
        """On the project's own grid, or on that of the scene which is to replace it."""
        if CORRECTIONS not in project.manifest.files:
            return cls.none()
        path, grid = project.file(CORRECTIONS), grid or project.grid
        try:
            vectors = read_vectors(path)
            columns = {"scheme": ["cover"] * len(vectors.geometries), **vectors.columns}
            table = pa.table({name: columns[name] for name in _COLUMNS.names}, _COLUMNS)
        except (InputError, KeyError, pa.ArrowException) as error:
            raise damaged(path, error if path.exists() else "it is missing") from None
        for name, scheme in set(zip(columns["cover"], columns["scheme"], strict=True)):
            if scheme not in SCHEMES or (scheme != CHANGE_KIND and name not in COVER_CODES):
                raise damaged(path, f"{name} is no {scheme} class")
        if (vectors.crs is None) != (grid.crs is None):
            raise InputError(
                "Only one of the two scenes is georeferenced, so the corrections have no place "
                "on the new one. Map it without --keep: they are then set aside."
            )
        return cls(table, in_crs(vectors.geometries, vectors.crs, grid))

    def store(self, draft: Snapshot) -> None:
        files = [name for name in draft.manifest.files if name != CORRECTIONS]
        draft.manifest.files = files + [CORRECTIONS] * bool(self)
        if self:
            batches = [(self.table, self.shapes)]
            write_shapes(_COLUMNS, batches, draft.grid.crs, None, draft.path / CORRECTIONS)

    @property
    def numbers(self) -> Integers:
        return self.table["number"].to_numpy()

    @property
    def covers(self) -> Any:
        return np.array(self.table["cover"].to_pylist(), object)

    def with_more(
        self, shapes: Geometries, classes: list[tuple[str, str]], source: str
    ) -> "Corrections":
        """``classes`` are each with its scheme."""
        number, count = int(self.numbers.max(initial=0)) + 1, len(classes)
        names, schemes = zip(*classes, strict=True)
        more = pa.table([[number] * count, [*names], [source] * count, [*schemes]], schema=_COLUMNS)
        return Corrections(pa.concat_tables([self.table, more]), np.append(self.shapes, shapes))

    def where(self, kept: Any) -> "Corrections":
        return replace(self, table=self.table.filter(kept), shapes=self.shapes[kept])

    def reach(self, project: Snapshot, tasks: Tasks) -> Reached:
        """A point reaches its region, and a polygon those that lie mostly within it.

        The later correction decides. Within one, a point outranks a polygon and a smaller polygon
        a larger one; then the later row does.
        """
        parts, rows = simple_parts(self.shapes)
        placed, which, _ = on_grid(parts, None, project.grid) if len(parts) else (parts, rows, None)
        found = overlaps(placed, rows[which], project.labels, tasks)
        whole = np.append([np.inf], project.graph.column("Region", "area_m2").to_numpy())
        held = is_held(found.area_m2, whole[found.regions]) & (found.regions > 0)
        rows, regions = found.rows[held], found.regions[held]
        schemes = np.array([*map(SCHEMES.index, self.table["scheme"].to_pylist())], int)[rows]
        reached = Reached(rows, regions, schemes, self.numbers[rows])
        ranks = rows, -shapely.area(self.shapes)[rows], reached.numbers
        return reached.where(np.lexsort((*ranks, schemes, regions)))


def namer(project: Snapshot, *, before: bool) -> Namer:
    """A cover class is its name in any spelling, an everyday word for it, or its code in cover.tif.

    It is of the earlier date if ``before``. A change project also takes the kinds of change.
    """
    if before and project.manifest.pair is None:
        raise InputError("--before is for a project of two dates, as obia change makes.")
    kinds = {}
    if project.manifest.pair and not before:
        names = class_names(project.graph, CHANGE_KIND)
        kinds = {key(name): OTHER_CHANGE if name == CHANGED else name for name in names}

    def named(text: Any, where: str) -> tuple[str, str]:
        if found := cover_class(class_name(text), codes=True):
            return found, COVER_BEFORE if before else "cover"
        if key(class_name(text)) in kinds:
            return kinds[key(class_name(text))], CHANGE_KIND
        known = ", ".join(dict.fromkeys([*COVER_CODES, *kinds.values()]))
        what = "a cover class" + " or a kind of change" * bool(kinds)
        raise InputError(f'{where} "{text}" is not {what}. Use one of: {known}.')

    return named


def places_in(
    vectors: Vectors, names: list[Any], grid: Grid, named_as: Namer
) -> tuple[Geometries, list[tuple[str, str]]]:
    """The rows that have a class and lie on the scene, in its CRS."""
    source = vectors.source
    named = np.flatnonzero([class_name(name) != "" for name in names])
    if not len(named):
        raise InputError(f"{source} has no row with both a place and a class. Fill some in.")
    classes = {name: named_as(name, f"{source}:") for name in (names[row] for row in named)}
    placed = place(vectors.subset(named), grid, crs_option="--crs")
    if (shapely.get_dimensions(placed.shapes) == 1).any():
        raise InputError(f"{source} has lines. Corrections are points or polygons: buffer them.")
    for note in (
        *left_out(source, len(names) - len(named), "with no class"),
        *placed.notes,
        *left_out(source, len(placed.outside), "outside the scene"),
    ):
        warnings.warn(note, ObiaWarning, stacklevel=2)
    rows = named[np.unique(placed.rows)]
    shapes = in_crs(vectors.geometries[rows], placed.crs, grid)
    return shapes, [classes[names[row]] for row in rows]
