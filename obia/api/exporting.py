"""Taking a project's graph, or part of it, elsewhere."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from obia.api.handle import Handle
from obia.api.queries import answer_to
from obia.arguments import File, Id, Seconds
from obia.model.change import COVER_BEFORE, NOT_SEEN
from obia.project.engines import DEFAULT_TIMEOUT_S

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd


def export(
    handle: Handle,
    path: File,
    *,
    feature: str | Id | None = None,
    query: str | None = None,
    parameters: Mapping[str, Any] | None = None,
    neighbours: int = 0,
    layer: str | None = None,
    property: str | None = None,
    simplify_m: float = 0.0,
    square: bool = False,
    geometry: bool = True,
    timeout_s: Seconds = DEFAULT_TIMEOUT_S,
) -> Path:
    """Write everything, some features, or what a query returns.

    Parameters
    ----------
    path
        Its extension names the format: ``.graphml .gexf .json .cypher`` for a graph,
        ``.gpkg .geojson .fgb .shp .geoparquet`` for vectors, ``.csv .parquet`` for a table,
        ``.tif`` for a raster, ``.png`` for a figure. A file there is replaced once the new one
        is whole, but a GeoPackage keeps its other layers.
    feature
        A kind, such as forest, or one feature's id. Members come with it, and their roles.
    query, parameters
        Cypher that returns nodes, paths or a column ``id``. Its other columns are kept.
    neighbours
        Add what lies within this many steps.
    layer
        Keep only one layer, such as regions, patches, zones, features, roads or junctions.
    property
        The property or class scheme that a raster or figure shows; by default cover, or the
        query's column. minimum_entropy is a colour composite to choose training samples on.
    simplify_m
        Smooth away bends of about this many metres, leaving no gaps or overlaps.
    square
        Give each polygon right angles along its own direction, as buildings are drawn.
    geometry
        Put the shapes into a graph or a Parquet file.
    timeout_s
        The time limit for the query, in seconds.

    Returns
    -------
    pathlib.Path
        The file that was written.

    Examples
    --------
    >>> lakes = project.export("lakes.gpkg", feature="lake")
    >>> green = project.export("green.csv", query="MATCH (r:Region) WHERE r.ndvi > 0.5 RETURN r")
    >>> raster = project.export("ndvi.tif", property="ndvi")
    """
    from obia.outputs.export import TABLES, check_format, write_selection
    from obia.outputs.selection import select
    from obia.project.destination import check_destination, replacing

    path = Path(path)
    form: dict[str, Any] = {"simplify_m": simplify_m, "square": square, "geometry": geometry}
    check_format(path, property=property, **form)
    with handle.reading() as snapshot:
        check_destination(path, snapshot)
        answer = answer_to(handle, snapshot, query, parameters, timeout_s)
        write_table = TABLES.get(path.suffix.lower())
        reshaped = feature is not None or neighbours or layer or simplify_m or square
        shaped = geometry and path.suffix.lower() == ".parquet"
        plain = answer and not reshaped and answer.is_plain_table(ids_are_nodes=shaped)
        if write_table and answer and plain:
            with replacing(path, snapshot) as draft:
                write_table(answer.table.schema, [answer.table], draft)
            return path
        selection = select(
            snapshot, feature=feature, answer=answer, neighbours=neighbours, layer=layer
        )
        with replacing(path, snapshot) as draft:
            write_selection(selection, draft, property=property, **form)
    return path


def from_to(handle: Handle) -> "pd.DataFrame":
    """Of a change project, give the square metres that went from each cover to each other.

    Returns
    -------
    pandas.DataFrame
        Rows are ``cover_before`` and columns ``cover``, with the same classes in the same order.
        Only ground that was seen on both dates counts: the area of the rest is
        ``attrs["not_seen_m2"]``.

    Examples
    --------
    >>> areas = obia.change("before.tif", "after.tif", "pair").from_to()
    >>> lost_m2 = areas.loc["trees"].drop("trees").sum()
    """
    import pandas as pd

    from obia.outputs.change.areas import change_areas
    from obia.outputs.change.status import require_pair

    with handle.reading() as snapshot:
        require_pair(snapshot, "from-to table")
        areas = change_areas(snapshot.graph)
    rows, columns = (pd.Index(areas.covers.names, name=name) for name in (COVER_BEFORE, "cover"))
    frame = pd.DataFrame(areas.matrix, rows, columns)
    frame.attrs["not_seen_m2"] = areas.by_status[NOT_SEEN]
    return frame


def to_networkx(
    handle: Handle,
    query: str | None = None,
    parameters: Mapping[str, Any] | None = None,
    *,
    feature: str | Id | None = None,
    neighbours: int = 0,
    layer: str | None = None,
    directed: bool = False,
) -> "nx.Graph":
    """Give the whole graph, or a selection with the edges among its nodes, to NetworkX.

    Parameters
    ----------
    query, parameters, feature, neighbours, layer
        Choose the nodes, as for :meth:`export`.
    directed
        Give a ``MultiDiGraph``, with each relationship as it is stored.

    Returns
    -------
    networkx.Graph
        Nodes have their properties and a ``label``, and edges their properties and a ``type``. If
        all nodes have one label they are keyed by id, and else as ``"Region:12"``.

    Examples
    --------
    >>> import networkx
    >>> woods = project.to_networkx("MATCH (r:Region {cover: 'trees'}) RETURN r")
    >>> largest = max(networkx.connected_components(woods), key=len)
    >>> area_m2 = sum(woods.nodes[region]["area_m2"] for region in largest)
    """
    import networkx as nx

    from graphstore.convert import to_networkx
    from obia.outputs.selection import select

    with handle.reading() as snapshot:
        answer = answer_to(handle, snapshot, query, parameters)
        selection = select(
            snapshot, feature=feature, answer=answer, neighbours=neighbours, layer=layer
        )
        stored = to_networkx(selection.to_graph())
    one_label = len(selection.layers) == 1
    key = {node: node[1] if one_label else f"{node[0]}:{node[1]}" for node in stored}
    graph = (nx.MultiDiGraph if directed else nx.Graph)(scene=snapshot.name)
    graph.add_nodes_from((key[node], data) for node, data in stored.nodes(data=True))
    graph.add_edges_from((key[a], key[b], data) for a, b, data in stored.edges(data=True))
    return graph
