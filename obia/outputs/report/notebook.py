"""A project in a notebook: its summary, and the report's map on its own."""

import math
import re
from dataclasses import dataclass, field
from html import escape
from pathlib import Path

import numpy as np
from markupsafe import Markup
from PIL import Image

from obia.arguments import File, checked
from obia.errors import InputError
from obia.geotiff import read_every
from obia.model.change import CHANGE_KIND
from obia.outputs.change.areas import change_areas
from obia.outputs.legend import Legend
from obia.outputs.preview import previews_of, screen_scale
from obia.outputs.report import sections
from obia.outputs.viewer.contents import date_labels
from obia.outputs.viewer.mapdata import MapRequest, map_data
from obia.outputs.viewer.packing import picture_url
from obia.outputs.viewer.rendering import render
from obia.project import Snapshot
from obia.project.destination import replacing

_THUMBNAIL_SIDE = 220
_TILE_ORIGIN = re.compile(r"https?://[A-Za-z0-9.-]+(:\d+)?(?=/)")


@dataclass(frozen=True)
class InteractiveMap:
    """A page from :meth:`Project.explore`, which shows itself as a notebook cell's result.

    Attributes
    ----------
    html
        The whole page.
    height
        Its height in a notebook, in pixels.
    """

    html: str = field(repr=False)
    height: int

    def _repr_html_(self) -> str:
        return (
            f'<div><iframe title="Map" sandbox="allow-scripts" srcdoc="{escape(self.html)}" '
            f'style="width: 100%; height: {self.height:d}px; border: 0"></iframe></div>'
        )

    @checked
    def save(self, path: File) -> None:
        """Write the map as one HTML file.

        Parameters
        ----------
        path
            The file. One that is there is replaced.

        Examples
        --------
        >>> project.explore("ndvi").save("ndvi.html")
        """
        with replacing(Path(path), None) as draft:
            draft.write_text(self.html, encoding="utf-8")


def map_page(snapshot: Snapshot, request: MapRequest, attribution: str) -> str:
    origin = "" if request.basemap is None else _tile_origin(snapshot, request.basemap)
    data = map_data(snapshot, request)
    notes = " ".join(data.simplifications)
    return render(
        "report/explore.html",
        snapshot,
        map_json=Markup(data.text),
        map_notes=notes and f"{notes} Give a bbox to see a part in full.",
        tile_origin=origin,
        attribution=attribution,
    )


def summary(snapshot: Snapshot) -> str:
    """Thumbnails of the scene and its cover, or of both dates and the change, with the totals."""
    grid, graph, manifest = snapshot.grid, snapshot.graph, snapshot.manifest
    scheme, title = (CHANGE_KIND, "The change") if manifest.pair else ("cover", "Its cover")
    step = math.ceil(max(grid.height, grid.width) / (2 * _THUMBNAIL_SIDE))
    labels = read_every(snapshot.labels.path, grid, grid.whole, step)[0]
    values = graph.column("Region", scheme)
    legend = Legend.of(scheme, values)
    classes = legend.rgba[np.append([0], legend.codes(values))[labels]]
    photos = (
        np.dstack([*read_every(snapshot.file(name), grid, grid.whole, step), classes[..., 3]])
        for name in previews_of(manifest)
    )
    pictures = [*zip(date_labels(manifest) or ["The scene"], photos, strict=True), (title, classes)]
    across, down = screen_scale(grid)
    height = grid.height * abs(down)
    shrink = _THUMBNAIL_SIDE / max(grid.width, height)
    upright = np.s_[:: int(np.sign(down)), :: int(np.sign(across))]
    return render(
        "report/summary.html",
        snapshot,
        pictures={name: picture_url(Image.fromarray(one[upright])) for name, one in pictures},
        size=[math.ceil(side * shrink) for side in (grid.width, height)],
        counts={label: graph.count(label) for label in graph.labels},
        shares=sections.shares(snapshot, scheme),
        by_status=change_areas(graph).by_status if manifest.pair else None,
        kinds=sections.feature_kinds(snapshot),
        road_m=sections.road_length_m(snapshot),
        assumptions=sections.assumptions(snapshot),
    )


def _tile_origin(snapshot: Snapshot, url: str) -> str:
    """The one server that the page is allowed to ask."""
    origin = _TILE_ORIGIN.match(url) if isinstance(url, str) else None
    if origin is None or not all(part in url for part in ("{z}", "{x}", "{y}")):
        raise InputError("Give the base map as a URL like https://example.org/{z}/{x}/{y}.png")
    if snapshot.grid.lonlat(*snapshot.grid.xy(0, 0)) is None:
        raise InputError("The scene is not georeferenced, so it cannot lie on a base map.")
    return origin.group()
