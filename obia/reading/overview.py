"""What ``obia info`` says of a scene."""

from typing import Any

import numpy as np

from obia.grid import Grid
from obia.reading.scene import FLAGS, Scene


def overview(image: Scene) -> dict[str, Any]:
    return {"name": image.name, **image.describe(), **_placing(image.grid), **_sampled(image)}


def _placing(grid: Grid) -> dict[str, Any]:
    from pyproj import CRS

    crs = None if grid.crs is None else CRS(grid.crs)
    return {
        "height": grid.height,
        "width": grid.width,
        "pixel_m": grid.resolution_m,
        "crs": crs and (f"EPSG:{code} ({crs.name})" if (code := crs.to_epsg()) else crs.name),
        "bounds": list(grid.bounds),
    }


def _sampled(image: Scene) -> dict[str, Any]:
    values, valid, quality = image.sample()
    shares = {"valid": float(valid.mean())}
    if not valid.any():
        return {"shares": shares, "reflectance": {band: [None] * 3 for band in image.bands}}
    if quality is not None:
        shares |= {name: float(np.mean(quality[valid] == flag)) for name, flag in FLAGS.items()}
    levels = np.quantile(values[:, valid].astype(float), [0.01, 0.5, 0.99], axis=1).T.round(4)
    return {"shares": shares, "reflectance": dict(zip(image.bands, levels.tolist(), strict=True))}
