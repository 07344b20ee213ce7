"""NumPy and xarray arrays as products."""

from typing import Any

import numpy as np
from affine import Affine

from obia.errors import InputError
from obia.grid import Grid
from obia.reading.limits import check_band_count
from obia.reading.product import Layer, Product

_COLUMN_NAMES = ("x", "lon", "longitude", "easting")
_ROW_NAMES = ("y", "lat", "latitude", "northing")


def array_product(array: np.ndarray) -> Product:
    """A (band, row, column) or (row, column) array, which may be masked."""
    planes = _planes(array)
    grid = Grid(*planes.shape[1:], Affine.identity(), None)  # type: ignore[call-arg, arg-type]
    layers = (Layer(plane, grid, plane.dtype.name, at) for at, plane in enumerate(planes, 1))
    return Product("array", tuple(layers))


def xarray_product(data: Any) -> Product:
    """A DataArray with a band dimension, or a Dataset with one variable a band."""
    variables = list(data.data_vars.values()) if hasattr(data, "data_vars") else [data]
    layers = [layer for v in variables if v.ndim >= 2 for layer in _variable_layers(v, data)]
    if not layers:
        raise InputError("The xarray object has no variable with rows and columns.")
    name = getattr(data, "name", None)
    return Product(str(name or "array"), tuple(layers), scaled_by="the array's attributes")


def _planes(array: np.ndarray) -> np.ndarray:
    if array.dtype.kind not in "uif" or array.ndim not in (2, 3) or not array.size:
        raise InputError(
            f"An array of {array.dtype} with shape {array.shape} is not an image. "
            "Give numbers as (band, row, column)."
        )
    if array.ndim == 3 and array.shape[2] <= 13 < min(array.shape[:2]):
        raise InputError(
            f"The array's shape {array.shape} looks like (row, column, band). "
            "Put the bands first with numpy.moveaxis(array, -1, 0)."
        )
    planes = array[None] if array.ndim == 2 else array
    check_band_count(len(planes), "The array")
    return planes.astype(np.float32) if planes.dtype == np.float16 else planes


def _variable_layers(variable: Any, whole: Any) -> list[Layer]:
    x = next((d for d in variable.dims if str(d).lower() in _COLUMN_NAMES), variable.dims[-1])
    y = next((d for d in variable.dims if str(d).lower() in _ROW_NAMES), variable.dims[-2])
    others = [d for d in variable.dims if d not in (x, y) and variable.sizes[d] > 1]
    if len(others) > 1 or "time" in others:
        raise InputError(
            f"The array has the dimensions {', '.join(map(str, variable.dims))}. "
            "Select one image, as with .isel(time=0)."
        )
    ordered = variable.transpose(..., y, x)
    planes = _planes(np.asarray(ordered).reshape(-1, *ordered.shape[-2:]))
    attributes = {**whole.attrs, **variable.attrs}
    long_names = attributes.get("long_name")
    if not others:
        labels = [str(variable.name or "")]
    elif isinstance(long_names, tuple | list) and len(long_names) == len(planes):
        labels = list(long_names)
    else:
        labels = [str(label) for label in variable[others[0]].values]
    grid = Grid(
        ordered.shape[-2], ordered.shape[-1], _transform(variable, x, y), _crs(whole, attributes)
    )
    gain, offset = attributes.get("scale_factor", 1), attributes.get("add_offset", 0)
    return [
        Layer(
            plane,
            grid,
            plane.dtype.name,
            index,
            label,
            nodata=attributes.get("_FillValue", attributes.get("nodata")),
            gain=float(gain) if (gain, offset) != (1, 0) else None,
            offset=float(offset) or None,
        )
        for index, (plane, label) in enumerate(zip(planes, labels, strict=True), 1)
    ]


def _transform(variable: Any, x: str, y: str) -> Affine:
    """From the coordinates, which are the centres of pixels."""
    if (
        x not in variable.coords
        or y not in variable.coords
        or 1 in (variable.sizes[x], variable.sizes[y])
    ):
        return Affine.identity()
    steps, corners = [], []
    for name in (x, y):
        centres = np.asarray(variable[name], float)
        step = (centres[-1] - centres[0]) / (len(centres) - 1)
        if not step or not np.allclose(np.diff(centres), step, rtol=0.05, atol=0):
            raise InputError(f"The array's {name} coordinates are not evenly spaced. Resample it.")
        steps.append(float(step))
        corners.append(float(centres[0] - step / 2))
    return Affine(steps[0], 0, corners[0], 0, steps[1], corners[1])


def _crs(whole: Any, attributes: dict[str, Any]) -> str | None:
    """As rioxarray, odc-stac, stackstac and the CF conventions record it."""
    holders = [*whole.coords.values(), *getattr(whole, "data_vars", {}).values()]
    found = (h.attrs[key] for h in holders for key in ("crs_wkt", "spatial_ref") if key in h.attrs)
    return crs_wkt(next(found, attributes.get("crs")))


def crs_wkt(crs: Any) -> str | None:
    """WKT for an EPSG code, a PROJ string, WKT or a CRS object."""
    from rasterio.crs import CRS

    try:
        return None if crs is None else str(CRS.from_user_input(crs).to_wkt())
    except (TypeError, ValueError):
        raise InputError(f'{crs!r} is not a CRS. Give one such as "EPSG:32633".') from None
