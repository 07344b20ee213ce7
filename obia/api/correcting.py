"""Saying what the cover is at some places, whatever the rules find."""

import os
import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from obia.api.handle import Handle
from obia.api.queries import answer_to, point_at
from obia.arguments import File, Seconds
from obia.errors import InputError, ObiaWarning
from obia.model.nodes import CORRECTION
from obia.progress import Progress, silent
from obia.project import Snapshot
from obia.project.engines import DEFAULT_TIMEOUT_S

if TYPE_CHECKING:
    import pandas as pd

    from obia.layers.corrections import Corrections, Namer, Reached
    from obia.outputs.mentions import Answer

_COLUMNS = ("cover", "changekind")


def correct(
    handle: Handle,
    places: File | Any = None,
    *,
    at: tuple[float, float] | None = None,
    query: str | None = None,
    parameters: Mapping[str, Any] | None = None,
    to: str | None = None,
    column: str | None = None,
    crs: str | Any = None,
    before: bool = False,
    undo: int | str | None = None,
    timeout_s: Seconds = DEFAULT_TIMEOUT_S,
    progress: Progress = silent,
) -> int:
    """Set the cover at some places, over any rule, and make all that follows from it again.

    A point corrects its region, and a polygon the regions that lie mostly within it. The places
    are stored, so they hold after mapping again with ``keep``. Returns the number of regions that
    were corrected, or that went back.

    Parameters
    ----------
    places
        A file or a data frame of points or polygons, whose column cover names the right class.
    at
        Instead, one point as (longitude, latitude).
    query, parameters
        Instead, Cypher that returns regions, patches, features or shapes, as for export.
    to
        The right class. It is needed with a point or a query, and overrides a file's column. In a
        change project it may be a kind of change, such as unchanged or forest_loss.
    column
        The column that holds the class, if it has another name.
    crs
        The coordinate system of the places, in place of their own.
    before
        In a change project, set the cover of the earlier date.
    undo
        Take back the last correction, given True; or that with this number; or "all".
    timeout_s
        The time limit for the query and for each rule, in seconds.
    progress
        Called with a stage's title, the steps done and the steps in all.

    Returns
    -------
    int
        The number of regions that were corrected, or that went back.

    Examples
    --------
    >>> project.correct(at=(-78.7120, 35.7599), to="bare")
    1
    >>> project.correct(undo=True)
    1
    """
    from obia.layers.corrections import SCHEMES, Corrections, namer
    from obia.pipeline.job import Job
    from obia.pipeline.run import run
    from obia.pipeline.steps import corrected_names
    from obia.rules.ruleset import RuleSet
    from obia.tasks import Tasks

    undo = None if undo is False else undo
    if sum(given is not None for given in (places, at, query, undo)) != 1:
        raise InputError("Give one of: a file of places, --at LON,LAT, --query CYPHER, or --undo.")
    if to is None and (at is not None or query is not None):
        raise InputError("Say which class is right there, with --to, such as --to water.")
    if (places is None and (column or crs)) or (undo is not None and (to or before)):
        raise InputError(
            "--column and --crs go only with a file, and --undo takes no --to or --before."
        )
    with handle.drafting() as draft:
        named = namer(draft, before=before)
        if to is not None:
            named(to, "The class")
        made, rules = Corrections.of(draft), RuleSet.of(draft)
        if not made and CORRECTION.name in map(str.lower, draft.graph.schema("Region").names):
            raise InputError(
                "Regions have a property correction of your own, and this needs the name."
            )
        job = Job(draft, rules, Tasks(progress=progress), timeout_s)
        if undo is not None:
            gone = _undone(made, undo)
            rows, regions, *_ = made.reach(draft, job.tasks).decided()
            count = len(np.unique(regions[gone[rows]]))
            if undo == "all":
                job.aside.corrections()
            if draft.manifest.refitted:
                message = (
                    "The cover stays refitted. To fit it to the corrections that are left, run "
                    "obia train --scheme cover again; with --undo, that takes the refit back."
                )
                warnings.warn(message, ObiaWarning, stacklevel=2)
            made.where(~gone).store(draft)
        else:
            stored = Snapshot(handle.path, draft.manifest, draft.graph)
            answer = answer_to(handle, stored, query, parameters, timeout_s)
            made.with_more(*_places(draft, places, at, answer, to, column, crs, named)).store(draft)
            count = _count_new(*job.corrections)
        schemes = SCHEMES if draft.manifest.pair else ["cover"]
        run(job, [name for scheme in schemes for name in corrected_names(scheme)], rules)
    return count


def corrections(handle: Handle) -> "pd.DataFrame":
    """List the places that :meth:`correct` has stored.

    Returns
    -------
    pandas.DataFrame
        A row for each point or polygon, with the ``number`` to undo it by, its class, its place,
        its ``source``, and the count of ``regions`` that it decides, with their ``area_m2``.

    Examples
    --------
    >>> count = project.correct(at=(-78.7120, 35.7599), to="bare")
    >>> project.corrections()[["number", "cover", "shape", "regions"]]
       number cover  shape  regions
    0       1  bare  point        1
    """
    import shapely

    from obia.layers.corrections import Corrections
    from obia.measures.geometry import with_lonlat
    from obia.tasks import Tasks

    with handle.reading() as snapshot:
        made = Corrections.of(snapshot)
        rows, regions, *_ = made.reach(snapshot, Tasks()).decided()
        areas = snapshot.graph.column("Region", "area_m2").to_numpy()[regions - 1]
        inner = shapely.point_on_surface(made.shapes)
        place = with_lonlat({"x": shapely.get_x(inner), "y": shapely.get_y(inner)}, snapshot.grid)
    frame = made.table.to_pandas()
    return frame.drop(columns=["source", *["scheme"] * (snapshot.manifest.pair is None)]).assign(
        shape=np.where(shapely.get_dimensions(made.shapes) == 0, "point", "polygon"),
        regions=np.bincount(rows, minlength=len(made)),
        area_m2=np.bincount(rows, areas, len(made)),
        **place,
        source=frame["source"],
    )


def _undone(made: "Corrections", which: int | str) -> Any:
    """Which rows are taken back."""
    numbers = made.numbers
    if not len(made):
        raise InputError("The project has no corrections to undo.")
    if which == "all":
        return numbers > 0
    if which is not True and which not in numbers.tolist():
        known = ", ".join(map(str, np.unique(numbers)))
        raise InputError(f"There is no correction {which}. Undo one of {known}, or all.")
    return numbers == (numbers.max() if which is True else which)


def _places(
    project: Snapshot,
    places: Any,
    at: tuple[float, float] | None,
    answer: "Answer | None",
    cover: str | None,
    column: str | None,
    crs: Any,
    named: "Namer",
) -> tuple[Any, list[tuple[str, str]], str]:
    """Shapes in the scene's CRS, their classes, and where they came from."""
    import shapely

    from obia.layers.corrections import places_in
    from obia.outputs.outlines import polygons
    from obia.outputs.selection import select
    from obia.reading.arrays import crs_wkt
    from obia.reading.band import is_band
    from obia.reading.shapes import read_shapes
    from obia.reference.opening import choose_class_column
    from obia.text import key

    if at is not None:
        return shapely.points([point_at(project, *at)[1:]]), [named(cover, "")], "a point"
    if answer is not None:
        chosen = np.zeros(project.labels.count + 1, np.uint32)
        chosen[select(project, answer=answer).regions()] = 1
        if not chosen.any():
            raise InputError("What the query returns holds no region. Return regions.")
        return next(polygons(project.labels, chosen))[1], [named(cover, "")], answer.cypher
    if is_band(places):
        raise InputError("Corrections are points or polygons, and this is a raster.")
    vectors = read_shapes(places, name="the places").with_crs(crs_wkt(crs))
    if cover is None:
        column = column or next((name for name in vectors.columns if key(name) in _COLUMNS), None)
        names = list(vectors.columns[choose_class_column(vectors, column)])
    else:
        names = [cover] * len(vectors.geometries)
    source = os.fspath(places) if isinstance(places, str | os.PathLike) else vectors.source
    return *places_in(vectors, names, project.grid, named), source


def _count_new(made: "Corrections", reached: "Reached") -> int:
    """The regions that the newest correction decides. It must reach some."""
    is_new = reached.numbers == made.numbers.max()
    if not is_new.any():
        raise InputError(
            "No region lies mostly within these polygons, or under these points, so nothing is "
            "corrected. Give a point in the region, or map with --borders to cut regions there."
        )
    new = reached.where(is_new)
    regions, covers = new.regions, made.covers[new.rows]
    clash = ~new.is_last[:-1] & (covers[1:] != covers[:-1])
    if count := len(np.unique(regions[1:][clash])):
        message = (
            f"Regions that are given several classes: {count:,}. A point outranks a polygon, a "
            "smaller polygon a larger one, and else the later row counts."
        )
        warnings.warn(message, ObiaWarning, stacklevel=2)
    return len(np.unique(regions))
