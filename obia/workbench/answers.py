"""The calls about a query: its rows, where they lie, and files of them."""

import json
import math
import shutil
import tempfile
import time
from collections.abc import Iterator
from itertools import count, cycle, islice
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import shapely
from msgspec import Meta
from starlette.background import BackgroundTask
from starlette.responses import FileResponse

from graphstore import results
from graphstore.asking import asking
from obia.api import exporting
from obia.errors import InputError
from obia.grid import Window
from obia.model.membership import Ids, regions_in
from obia.model.nodes import AREAS, NODES, is_on_the_ground
from obia.outputs.export import FORMATS
from obia.outputs.legend import Legend
from obia.outputs.mentions import HOW_TO_RETURN, Answer, Mentions
from obia.outputs.viewer import network
from obia.outputs.viewer.packing import pack_column, pack_integers
from obia.project import Snapshot
from obia.workbench.lookups import frame_of, shape_of, shapes_of
from obia.workbench.session import Session

Row = Annotated[int, Meta(ge=0)]

_PAGE_ROWS, _ANSWERS_KEPT, _MOST_LETTERS = 100, 3, 400
_NUMBERS = count(1)


class Held(NamedTuple):
    """An answer, kept for the calls that follow it."""

    revision: str
    table: pa.Table
    #: Those that are on the ground.
    mentions: list[Mentions]
    #: By region id: the first row that covers it, and which of ``mentions`` does; or -1.
    rows: Ids
    sources: Ids


def query(session: Session, cypher: str) -> dict[str, Any]:
    """The first page of rows, and what to draw. ``paints`` are the columns that can colour that."""
    started, notes = time.perf_counter(), []
    with session.handle.reading() as snapshot:
        with asking(bare_nodes=True):
            table = session.handle.ask(snapshot, cypher, picks=True)
        try:
            mentions = Answer(cypher, table).mentions(snapshot.graph) if table.num_rows else []
        except InputError as error:
            mentions, notes = [], [f"Nothing is drawn. {error}"]
        mentions = [one for one in mentions if is_on_the_ground(one.label)]
        if table.num_rows and not (mentions or notes):
            notes.append(f"Nothing is drawn. {HOW_TO_RETURN}")
        owners, *by_region = _on_regions(snapshot, mentions)
        number, held = next(_NUMBERS), Held(snapshot.manifest.revision, table, mentions, *by_region)
        session.answers[number] = held
        while len(session.answers) > _ANSWERS_KEPT:
            session.answers.popitem(last=False)
        used = {one.column for one in mentions}
        plain = (f for f in table.schema if not (results.is_json(f) or pa.types.is_nested(f.type)))
        paints = [field.name for field in plain if field.name not in used and owners.any()]
        if paints and len(np.unique(mentions[0].ids)) < len(mentions[0].ids):
            notes.append("Some nodes are in several rows; each is coloured by its first.")
        return {
            "answer": number,
            "columns": table.column_names,
            "count": table.num_rows,
            "page": _page(table, 0),
            "isDrawn": bool(mentions),
            "hasRoles": len(used) > 1 and bool(owners.any()),
            "paints": paints,
            "owners": pack_integers(owners),
            **shape_of(snapshot, _by_label(mentions)) | {"units": None},
            "subgraph": _returned_edges(snapshot, table),
            "notes": notes,
            "seconds": time.perf_counter() - started,
        }


def paint(session: Session, answer: int, name: str | None = None) -> dict[str, Any]:
    """A column's value for each region; with no name, the role: the column that returned it."""
    with session.handle.reading() as snapshot:
        held = _held(session, snapshot, answer)
    missing = held.rows[1:] < 0
    if name is None:
        columns = [one.column for one in held.mentions]
        roles = tuple(dict.fromkeys(columns))
        legend = Legend(roles, tuple(islice(cycle(network.ROLE_COLOURS), len(roles))))
        values = pa.array(columns).take(pa.array(held.sources[1:], mask=missing))
        return pack_column("role", values, legend)
    if name not in held.table.column_names:
        raise InputError(f"The answer has no column {name}.")
    return pack_column(name, held.table[name].take(pa.array(held.rows[1:], mask=missing)))


def page(session: Session, answer: int, row: Row) -> dict[str, Any]:
    """The page that holds this row."""
    with session.handle.reading() as snapshot:
        return _page(_held(session, snapshot, answer).table, row)


def locate(session: Session, answer: int, row: Row) -> dict[str, Any]:
    """The shape of a row's nodes, and those as a graph in which each has its column as its role."""
    with session.handle.reading() as snapshot:
        held = _held(session, snapshot, answer)
        own = [one._replace(ids=one.ids[one.rows == row]) for one in held.mentions]
        has_roles = len({one.column for one in own}) > 1
        roles: dict[network.Key, str | None] = {}
        for one in own:
            for number in one.ids.tolist():
                roles.setdefault((one.label, number), one.column if has_roles else None)
        drawn = network.subgraph(snapshot.graph, frame_of(snapshot), roles)
        return shape_of(snapshot, _by_label(own)) | {"subgraph": drawn}


def find(session: Session, answer: int, cell: tuple[float, float], reach: float) -> int | None:
    """The first row whose line or point is within ``reach`` cells of a place, or that covers it."""
    with session.handle.reading() as snapshot:
        held, grid = _held(session, snapshot, answer), snapshot.grid
        point = shapely.points(*grid.xy(cell[1], cell[0]))
        reach *= abs(grid.transform.determinant) ** 0.5
        for one in (one for one in held.mentions if one.label not in AREAS):
            shapes = shapes_of(snapshot, one.label, one.ids)
            gaps = np.nan_to_num(shapely.distance(shapes, point), nan=np.inf)
            if gaps.min() <= reach:
                return int(one.rows[gaps.argmin()])
        if not (0 <= cell[0] < grid.width and 0 <= cell[1] < grid.height):
            return None
        region = snapshot.labels.read(Window(int(cell[1]), int(cell[0]), 1, 1))[0, 0]
    return int(held.rows[region]) if held.rows[region] >= 0 else None


def export(session: Session, cypher: str, suffix: str) -> FileResponse:
    """As ``obia export --query``. A format of several files comes as a zip."""
    if not any(suffix in own for own in FORMATS.values()):
        raise InputError(f"{suffix} names no format.")
    folder = Path(tempfile.mkdtemp(prefix="obia-"))
    try:
        (files := folder / "files").mkdir()
        path = exporting.export(session.handle, files / f"answer{suffix}", query=cypher)
        if len([*files.iterdir()]) > 1:
            path = Path(shutil.make_archive(str(folder / path.name), "zip", files))
    except BaseException:
        shutil.rmtree(folder)
        raise
    tidy = BackgroundTask(shutil.rmtree, folder)
    kind = "application/octet-stream"
    return FileResponse(path, filename=path.name, media_type=kind, background=tidy)


def _held(session: Session, snapshot: Snapshot, number: int) -> Held:
    held = session.answers.get(number)
    if held is None or held.revision != snapshot.manifest.revision:
        raise InputError("That answer is out of date. Run the query again.")
    return held


def _by_label(mentions: list[Mentions]) -> dict[str, Ids]:
    labels = dict.fromkeys(one.label for one in mentions)
    return {
        label: np.unique(np.concatenate([one.ids for one in mentions if one.label == label]))
        for label in labels
    }


def _on_regions(snapshot: Snapshot, mentions: list[Mentions]) -> tuple[Ids, Ids, Ids]:
    """By region id: a number that changes at each outline, its first row, and its mention.

    The first column lies on top. A user's polygon has the regions that lie mostly within it.
    """
    graph = snapshot.graph
    owners, rows, sources = np.full((3, snapshot.manifest.regions + 1), [[0], [-1], [-1]])
    for place, one in reversed(list(enumerate(mentions))):
        is_polygon = one.label not in NODES and "area_m2" in graph.schema(one.label).names
        if one.label in AREAS or is_polygon:
            ids, first = np.unique(one.ids, return_index=True)
            nodes, regions = regions_in(graph, one.label, ids)
            own = one.rows[first][np.searchsorted(ids, nodes)]
            order = np.argsort(-own, kind="stable")
            nodes, regions = nodes[order], regions[order]
            rows[regions], sources[regions] = own[order], place
            # Regions are outlined together, and larger nodes each by itself.
            apart = nodes * (one.label in AREAS and one.label != "Region")
            owners[regions] = 1 + place + len(mentions) * apart
    return owners, rows, sources


def _returned_edges(snapshot: Snapshot, table: pa.Table) -> dict[str, Any] | None:
    """The relationships in an answer, with their ends."""
    found: dict[tuple[str, network.Key, network.Key], None] = {}
    for field in filter(results.is_json, table.schema):
        has_any = pc.match_substring(table[field.name], '"source"')
        some = table.filter(has_any).slice(0, network.MOST_NODES)
        found |= dict.fromkeys(_edges_in(results.values(some, field.name)))
    if not found:
        return None
    ends = dict.fromkeys(end for _, *pair in found for end in pair)
    drawn = network.subgraph(snapshot.graph, frame_of(snapshot), ends)
    return drawn | {"edges": [e for e in drawn["edges"] if (e["type"], *e["ends"]) in found]}


def _edges_in(value: Any) -> Iterator[tuple[str, network.Key, network.Key]]:
    if _is_edge(value):
        a, b = ((value[end]["label"], value[end]["id"]) for end in ("source", "target"))
        yield value["type"], a, b
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _edges_in(item)


def _is_edge(value: Any) -> bool:
    return isinstance(value, dict) and value.keys() == {"type", "source", "target", "properties"}


def _page(table: pa.Table, row: int) -> dict[str, Any]:
    start = row // _PAGE_ROWS * _PAGE_ROWS
    rows = [[*map(_cell, row.values())] for row in results.rows(table.slice(start, _PAGE_ROWS))]
    return {"start": start, "size": _PAGE_ROWS, "rows": rows}


def _cell(value: Any) -> Any:
    """A number that a page holds exactly stays one. All else but null becomes text."""
    if value is None or (type(value) is float and math.isfinite(value)):
        return value
    if type(value) is int and abs(value) < 2**53:
        return value
    text = value if isinstance(value, str) else _text(value)
    return text if len(text) <= _MOST_LETTERS else text[:_MOST_LETTERS] + "…"


def _text(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_text, value[:_MOST_LETTERS]))}]"
    if not isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False)
    if value.keys() - {"properties"} == {"label", "id"}:
        return f"{value['label']} {value['id']}"
    if _is_edge(value):
        return f"{_text(value['source'])} -{value['type']}-> {_text(value['target'])}"
    if value.keys() == {"nodes", "relationships"} and isinstance(value["nodes"], list):
        return " - ".join(map(_text, value["nodes"]))
    return f"{{{', '.join(f'{key}: {_text(item)}' for key, item in value.items())}}}"


CALLS = (query, paint, page, locate, find, export)
