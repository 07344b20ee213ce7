"""A query's result as a GeoDataFrame."""

import geopandas
import numpy as np
import shapely

from obia.errors import InputError
from obia.outputs.layers import Layer, unused_name
from obia.outputs.mentions import HOW_TO_RETURN, Answer
from obia.project import Snapshot


def geodataframe(snapshot: Snapshot, answer: Answer) -> geopandas.GeoDataFrame:
    """Each row has the shape of the first column that names nodes; of several, their union."""
    table = answer.table
    mentions = answer.mentions(snapshot.graph)
    placed = [one for one in mentions if Layer(snapshot, one.label).geometry_type]
    no_ids = "id" not in table.column_names or mentions
    if not placed and table.num_rows and no_ids:
        raise InputError(f"The query returns nothing that has a shape. {HOW_TO_RETURN}")
    rows, shapes = [np.zeros(0, np.int64)], [np.zeros(0, object)]
    for mention in (one for one in placed if one.column == placed[0].column):
        ids = np.unique(mention.ids)
        by_id = np.empty(len(ids), object)
        for batch, geometries in Layer(snapshot, mention.label, ids).shapes():
            by_id[np.searchsorted(ids, batch["id"].to_numpy())] = geometries
        rows.append(mention.rows)
        shapes.append(by_id[np.searchsorted(ids, mention.ids)])
    row, shape = np.concatenate(rows), np.concatenate(shapes)
    geometry = np.full(table.num_rows, None, object)
    geometry[row] = shape
    for shared in np.flatnonzero(np.bincount(row) > 1):
        geometry[shared] = shapely.union_all(shape[row == shared])
    name = unused_name("geometry", table.column_names)
    frame = table.to_pandas().assign(**{name: geopandas.array.from_shapely(geometry)})
    return geopandas.GeoDataFrame(frame, geometry=name, crs=snapshot.grid.crs)
