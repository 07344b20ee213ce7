"""The object that stands for a project folder."""

import math
from collections.abc import Mapping
from functools import partial
from os import PathLike
from typing import TYPE_CHECKING, Any

from graphstore import results
from obia.api.assessing import Assessing
from obia.api.display import Display
from obia.api.exporting import Exporting
from obia.api.learning import Learning
from obia.api.ruling import Ruling
from obia.api.serving import Serving
from obia.api.stores import DEFAULT_TIMEOUT_S
from obia.errors import InputError
from obia.grid import Window
from obia.project import Snapshot

if TYPE_CHECKING:
    import pandas as pd

    from obia.rules.explanation import Explanation


class Project(Ruling, Learning, Assessing, Exporting, Serving, Display):
    """A mapped scene. Get one from :func:`obia.map` or :func:`obia.open`."""

    def query(
        self,
        cypher: str,
        parameters: Mapping[str, Any] | None = None,
        *,
        geometry: bool = False,
        timeout_s: float = DEFAULT_TIMEOUT_S,
    ) -> "pd.DataFrame":
        """Run read-only Cypher. ``$scene`` and the scene's estimates are filled in.

        Returned nodes, relationships and paths become dicts. With ``geometry``, the result is a
        GeoDataFrame with the shape of each row's node, or of its ``id``.
        """
        table = self._table(cypher, parameters, timeout_s)
        frame = self._geodataframe(table, cypher) if geometry else table.to_pandas()
        for field in filter(results.is_json, table.schema):
            frame[field.name] = results.values(table, field.name)
        return frame

    def explain(
        self,
        region: int | None = None,
        *,
        at: tuple[float, float] | None = None,
        feature: int | None = None,
    ) -> "Explanation":
        """Say why a region has its classes, or why a feature exists.

        Give one of: a region's id, a (longitude, latitude) point, or a feature's id.
        """
        from obia.rules.explain import Explainer

        if sum(given is not None for given in (region, at, feature)) != 1:
            raise InputError(
                "Give one thing to explain: a region's id, a point, or a feature's id."
            )
        with self._reading() as snapshot:
            ask = partial(self._store(snapshot).query, timeout_s=DEFAULT_TIMEOUT_S)
            explainer = Explainer(snapshot, ask)
            if feature is not None:
                return explainer.feature(int(feature))
            return explainer.region(_region_at(snapshot, *at) if at else int(region or 0))


def open(path: str | PathLike[str]) -> Project:
    """Open a project folder, which needs nothing of its source scene."""
    return Project(path)


def _region_at(snapshot: Snapshot, lon: float, lat: float) -> int:
    from pyproj import Transformer

    grid = snapshot.grid
    middle = grid.lonlat(*grid.xy(grid.height / 2, grid.width / 2))
    if middle is None:
        raise InputError("The scene is not georeferenced, so give a region's id, not a point.")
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
    return region
