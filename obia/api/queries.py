"""Asking a project: in Cypher, and why."""

import math
from collections.abc import Mapping
from contextlib import closing
from functools import partial
from typing import TYPE_CHECKING, Any

import pyarrow as pa

from graphstore import results
from obia.api.handle import Handle
from obia.arguments import Id, Seconds
from obia.errors import InputError
from obia.grid import Window
from obia.model.change import BEFORE, CHANGE_KIND, COVER_SCHEMES
from obia.project import Snapshot
from obia.project.engines import DEFAULT_TIMEOUT_S, open_for_queries

if TYPE_CHECKING:
    import pandas as pd

    from obia.outputs.mentions import Answer
    from obia.rules.explaining.explainer import Explainer
    from obia.rules.explaining.explanation import Explanation

Values = Mapping[str, Any] | None


def query(
    handle: Handle,
    cypher: str,
    parameters: Values = None,
    *,
    geometry: bool = False,
    timeout_s: Seconds = DEFAULT_TIMEOUT_S,
) -> "pd.DataFrame":
    """Run read-only Cypher.

    Parameters
    ----------
    cypher
        The query.
    parameters
        A value for each ``$name``. ``$scene`` and the scene's estimates are filled in, and so are
        the ``param`` lines of a rule's header.
    geometry
        Return a GeoDataFrame, with the shape of each row's node, or of its ``id``.
    timeout_s
        The time limit, in seconds; 0 for none.

    Returns
    -------
    pandas.DataFrame
        A column for each that the query returns. Nodes, relationships and paths become dicts.

    Examples
    --------
    >>> large = project.query(
    ...     "MATCH (r:Region) WHERE r.area_m2 > $least RETURN r.id AS id, r.cover AS cover",
    ...     {"least": 50_000},
    ...     geometry=True,
    ... )
    >>> list(large)
    ['id', 'cover', 'geometry']
    """
    with handle.reading() as snapshot:
        table = handle.ask(snapshot, cypher, parameters, timeout_s, picks=geometry)
        if geometry:
            from obia.outputs.frames import geodataframe
            from obia.outputs.mentions import Answer

            frame = geodataframe(snapshot, Answer(cypher, table))
        else:
            frame = table.to_pandas()
    for field in filter(results.is_json, table.schema):
        frame[field.name] = results.values(table, field.name)
    return frame


def query_arrow(
    handle: Handle,
    cypher: str,
    parameters: Values = None,
    *,
    timeout_s: Seconds = DEFAULT_TIMEOUT_S,
) -> pa.Table:
    """Run read-only Cypher, and leave the answer in Arrow.

    Parameters
    ----------
    cypher, parameters, timeout_s
        As for :meth:`query`.

    Returns
    -------
    pyarrow.Table
        Nodes, relationships, paths and values of mixed types are JSON text.

    Examples
    --------
    >>> table = project.query_arrow("MATCH (r:Region) RETURN r.id AS id, r.ndvi AS ndvi")
    >>> table.schema.types
    [DataType(int64), DataType(double)]
    """
    with handle.reading() as snapshot:
        return handle.ask(snapshot, cypher, parameters, timeout_s)


def answer_to(
    handle: Handle,
    snapshot: Snapshot,
    query: str | None,
    parameters: Values,
    timeout_s: float | None = DEFAULT_TIMEOUT_S,
) -> "Answer | None":
    """The result of the query, if any, that picks what to export or draw."""
    from obia.outputs.mentions import Answer

    if query is not None:
        return Answer(query, handle.ask(snapshot, query, parameters, timeout_s, picks=True))
    if parameters:
        raise InputError("Parameters belong to a query: give one, or leave them out.")
    return None


def explain(
    handle: Handle,
    region: Id | None = None,
    *,
    at: tuple[float, float] | None = None,
    feature: Id | None = None,
) -> "Explanation":
    """Say why a region has its classes, or why a feature exists. Give one of the three.

    Parameters
    ----------
    region
        A region's id: its value in ``regions.tif``.
    at
        A point in a region, as (longitude, latitude).
    feature
        A feature's id.

    Returns
    -------
    Explanation
        Print it to read it.

    Examples
    --------
    >>> print(project.explain(at=(-78.7120, 35.7599)))
    Region ...: water, ...
    """
    from obia.rules.explaining.explainer import Explainer

    if sum(given is not None for given in (region, at, feature)) != 1:
        raise InputError("Give one thing to explain: a region's id, a point, or a feature's id.")
    with handle.reading() as snapshot, handle.engine(snapshot) as engine:
        ask = partial(engine.query, timeout_s=DEFAULT_TIMEOUT_S)
        explainer = Explainer(snapshot, ask, handle.rules(snapshot).rules)
        if feature is not None:
            return explainer.feature(feature)
        found = explainer.region(point_at(snapshot, *at)[0] if at else region or 0)
        if snapshot.manifest.pair and snapshot.manifest.pair.rules:
            _add_earlier_cover(found, snapshot, explainer)
        return found


def _add_earlier_cover(found: "Explanation", snapshot: Snapshot, later: "Explainer") -> None:
    """After ``cover_before``, what the earlier date alone shows."""
    from obia.rules.earlier import earlier_state, stored_graph
    from obia.rules.explaining.explainer import Explainer

    state = earlier_state(snapshot, stored_graph(snapshot))
    by_name = {rule.name: rule for rule in later.rules}
    with closing(open_for_queries(state)) as engine:
        ask = partial(engine.query, timeout_s=DEFAULT_TIMEOUT_S)
        earlier = Explainer(state, ask, [by_name[record.name] for record in state.manifest.rules])
        decision = earlier.cover(found.id)._replace(subject=f"{BEFORE}cover")
    place = sum(one.subject in (CHANGE_KIND, *COVER_SCHEMES) for one in found.decisions)
    found.decisions.insert(place, decision)


def ambiguous(handle: Handle, scheme: str = "cover") -> "pd.DataFrame":
    """List the regions to review: those whose class led by under 5 points of score.

    Parameters
    ----------
    scheme
        Whose classes to look at, such as cover, material or a scheme that you trained.

    Returns
    -------
    pandas.DataFrame
        A row for each region, the largest first, with its class, runner-up, score, area and place.

    Examples
    --------
    >>> list(project.ambiguous())
    ['id', 'cover', 'cover_runner_up', 'cover_score', 'area_m2', 'x', 'y']
    """
    from obia.rules.classes import require_scheme

    with handle.reading() as snapshot:
        require_scheme(snapshot.graph, scheme)
        shown = ["id", scheme, f"{scheme}_runner_up", f"{scheme}_score", "area_m2", "x", "y"]
        table = snapshot.graph.table("Region", [*shown, f"{scheme}_ambiguous"])
    doubtful = table.filter(table[f"{scheme}_ambiguous"]).select(shown)
    return doubtful.sort_by([("area_m2", "descending")]).to_pandas()


def point_at(snapshot: Snapshot, lon: float, lat: float) -> tuple[int, float, float]:
    """Its region, and its map coordinates."""
    from pyproj import Transformer

    grid = snapshot.grid
    middle = grid.lonlat(*grid.xy(grid.height / 2, grid.width / 2))
    if middle is None:
        raise InputError("The scene is not georeferenced, so give a region by its id, not a point.")
    x, y = Transformer.from_crs(4326, grid.crs, always_xy=True).transform(lon, lat)
    row, col = grid.rowcol(x, y) if math.isfinite(x) else (-1, -1)
    if not (0 <= row < grid.height and 0 <= col < grid.width):
        raise InputError(
            f"{lon},{lat} is outside the scene, whose middle is at "
            f"{middle[0]:.4f},{middle[1]:.4f}. Give longitude, then latitude."
        )
    region = int(snapshot.labels.read(Window(int(row), int(col), 1, 1))[0, 0])
    if not region:
        raise InputError(f"The scene has no data at {lon},{lat}.")
    return region, x, y
