"""How a project shows itself in a notebook."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from obia.api.handle import Handle
from obia.api.queries import answer_to
from obia.arguments import Id
from obia.errors import InputError
from obia.model.change import CHANGE_KIND
from obia.outputs.title import title_of
from obia.project import Snapshot

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from obia.grid import Window
    from obia.outputs.report.notebook import InteractiveMap
    from obia.outputs.selection import Selection

Box = str | Sequence[float | str] | None

_MAP_BYTES = 30_000_000


def plot(
    handle: Handle,
    show: str | None = None,
    *,
    query: str | None = None,
    parameters: Mapping[str, Any] | None = None,
    feature: str | Id | None = None,
    neighbours: int = 0,
    boundaries: bool = False,
    roads: bool = False,
    graph: bool = False,
    before: bool = False,
    bbox: Box = None,
    zoom: bool = True,
    title: Any = None,
    cmap: Any = "viridis",
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw a map with its legend and scale bar, on axes in the scene's coordinates.

    Parameters
    ----------
    show
        ``"scene"``, ``"boundaries"``, a class scheme, any property, or a Cypher query. By
        default cover, or in a change project ``change_kind``; or a query's own column; or the
        ``role`` of each part of a subgraph; or else outlines on the scene.
        ``"minimum_entropy"`` is a colour composite to choose training samples on. It is fitted
        to the cover classes, or as ``"minimum_entropy:trained"`` to another scheme's.
    query, parameters, feature, neighbours
        Draw only this selection over the scene, as for :meth:`export`.
    boundaries, roads
        Add the regions' boundaries, or the roads.
    graph
        Draw nodes and the TOUCHES among them in place of areas.
    before
        In a change project, draw on the earlier image. With nothing else, draw that image.
    bbox
        West, south, east and north, in the scene's coordinates or in degrees.
    zoom
        Without a ``bbox``, close in on the selection.
    title, cmap, ax
        The title, the colour map for numbers, and the matplotlib axes to draw on.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> ax = project.plot("ndvi", feature="lake", neighbours=1)
    >>> ax.figure.savefig("shore.png")
    """
    from obia.outputs.change.status import require_pair
    from obia.outputs.plotting import SCENE, Drawing, check_drawing, draw

    check_drawing(cmap, ax)
    if show == "boundaries":
        show, boundaries = SCENE, True
    with handle.reading() as snapshot:
        show, selection = _chosen(handle, snapshot, show, query, parameters, feature, neighbours)
        if before:
            require_pair(snapshot, "earlier image")
        if show is None:
            whole = selection.main.ids is None or (graph and selection.main.covers_ground)
            scheme = CHANGE_KIND if snapshot.manifest.pair else "cover"
            show = scheme if whole and (graph or not before) else SCENE
        if title is None:
            subject = feature if isinstance(feature, str) else show.removeprefix(SCENE)
            title = ": ".join(filter(None, (title_of(snapshot), subject))) + " (before)" * before
        area = _area(selection, bbox, zoom=zoom)
        drawing = Drawing(area, title, show, boundaries, roads, graph, cmap, before)
        return draw(selection, drawing, ax)


def explore(
    handle: Handle,
    show: str | None = None,
    *,
    query: str | None = None,
    parameters: Mapping[str, Any] | None = None,
    feature: str | Id | None = None,
    neighbours: int = 0,
    graph: bool = False,
    bbox: Box = None,
    basemap: str | None = None,
    attribution: str | None = "",
    height: int = 560,
) -> "InteractiveMap":
    """Make a map to pan, zoom and click for a region's properties and the reason for its class.

    It needs no network, unless it has a ``basemap``.

    Parameters
    ----------
    show
        A class scheme, a property of regions, or a Cypher query. By default cover, or a query's own
        column; a change project opens on a swipe between its two dates.
    query, parameters, feature, neighbours
        Outline this selection, which is made as for :meth:`export`.
    graph
        Open on the selection's nodes and edges. A click on a region then adds its neighbours.
    bbox
        Only this part: west, south, east and north, in the scene's coordinates or in degrees.
    basemap
        A tile URL with ``{z}``, ``{x}`` and ``{y}``, for the browser to fetch.
    attribution
        The credit that the basemap's provider asks for.
    height
        Its height in a notebook, in pixels.

    Returns
    -------
    InteractiveMap
        It shows itself as the result of a notebook's cell.

    Examples
    --------
    >>> lakes = project.explore(feature="lake", graph=True)
    """
    from obia.outputs.painting import region_values
    from obia.outputs.report.notebook import InteractiveMap, map_page
    from obia.outputs.viewer.mapdata import MapRequest

    if height < 1:
        raise InputError(f"height should be a number of pixels, not {height}.")
    with handle.reading() as snapshot:
        show, selection = _chosen(handle, snapshot, show, query, parameters, feature, neighbours)
        main = selection.main
        stored = snapshot.graph.schema("Region").names
        names = [name for name in (show, *selection.returned) if name and name not in stored]
        request = MapRequest(
            _area(selection, bbox, zoom=False),
            _MAP_BYTES,
            colour_by=show,
            in_full=True,
            extra=dict(region_values(selection, name, by_regions=True) for name in names),
            selection=None if main.ids is None else selection,
            graph=graph,
            basemap=basemap,
        )
        return InteractiveMap(map_page(snapshot, request, attribution or ""), height)


def summary(handle: Handle) -> str:
    from obia.outputs.report.notebook import summary as page

    with handle.reading() as snapshot:
        return page(snapshot)


def _chosen(
    handle: Handle,
    snapshot: Snapshot,
    show: str | None,
    query: str | None,
    parameters: Mapping[str, Any] | None,
    feature: str | Id | None,
    neighbours: int,
) -> tuple[str | None, "Selection"]:
    """The property to colour by, if one is given or implied, and the selection."""
    from obia.outputs.painting import default_property
    from obia.outputs.roles import ROLE
    from obia.outputs.selection import select

    if show is not None and "return" in show.lower().replace(")", " ").split():
        if query is not None:
            raise InputError("There are two queries. Give a property to show, and one query.")
        show, query = None, show
    answer = answer_to(handle, snapshot, query, parameters)
    selection = select(snapshot, feature=feature, answer=answer, neighbours=neighbours)
    main = selection.main
    if show is None and selection.returned and (main.covers_ground or main.is_users):
        show = default_property(selection)
    elif show is None and selection.has_roles and main.covers_ground:
        show = ROLE
    return show, selection


def _area(selection: "Selection", bbox: Box, *, zoom: bool) -> "Window":
    from obia.model.membership import extent
    from obia.reading.area import find_area

    grid, main = selection.snapshot.grid, selection.main
    if bbox is not None:
        return find_area(grid, bbox, None).window
    if not (zoom and main.covers_ground) or main.ids is None:
        return grid.whole
    box = extent(selection.snapshot.graph, selection.regions())
    return grid.pad(box, max(max(box.height, box.width) // 8, 8))
