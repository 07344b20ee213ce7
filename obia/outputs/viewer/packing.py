"""Arrays and pictures as compact text. ``page/unpack.js`` reverses each function."""

import base64
import io
import zlib
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PIL import Image

from obia.outputs.legend import Column, Legend, as_numbers, is_categorical, value_range

_LOSSLESS_PIXELS = 300_000
_LEAST_EXPONENT, _EXPONENTS = -12, 36


def pack_integers(values: ArrayLike) -> dict[str, Any]:
    """Whole numbers from 0 to 2^32 - 1, deflated with like bytes together."""
    numbers = np.ascontiguousarray(values, "<u4").ravel()
    width = max((int(numbers.max(initial=0)).bit_length() + 7) // 8, 1)
    planes = numbers.view(np.uint8).reshape(-1, 4)[:, :width].T.tobytes()
    return {"width": width, "data": base64.b64encode(zlib.compress(planes, 1)).decode()}


def pack_numbers(values: NDArray[np.float64]) -> dict[str, Any]:
    """Numbers to three significant digits, in two bytes each. NaN stands for no value."""
    size = np.abs(values)
    usable = np.isfinite(size) & (size >= 10.0**_LEAST_EXPONENT)
    size = np.where(usable, size, 1.0)
    exponent = np.floor(np.log10(size))
    rank = (exponent - _LEAST_EXPONENT) * 900 + np.rint(size / 10 ** (exponent - 2)) - 100
    codes = 2 + 2 * np.minimum(rank, 900 * _EXPONENTS) + (values < 0)
    return pack_integers(np.where(usable, codes, np.isfinite(values)))


def pack_column(name: str, values: Column, legend: Legend | None = None) -> dict[str, Any]:
    """Classes with their colours; whole numbers, such as ids, exactly; others rounded."""
    if is_categorical(values.type):
        legend = legend or Legend.of(name, values)
        packed = pack_integers(legend.codes(values))
        return {"name": name, "names": legend.names, "colours": legend.colours, "codes": packed}
    numbers = as_numbers(values)
    column, known = {"name": name, "range": value_range(numbers)}, numbers[~np.isnan(numbers)]
    if ((known >= 0) & (known < 2**32 - 1)).all() and (known == np.floor(known)).all():
        return column | {"integers": pack_integers(np.nan_to_num(numbers + 1))}
    return column | {"numbers": pack_numbers(numbers)}


def pack_raster(ids: NDArray[np.uint32]) -> dict[str, Any]:
    """Each pixel as "like the last" (0), "like the one above" (1) or the next listed id (2)."""
    moves = np.full(ids.shape, 2, np.uint8)
    moves[1:][ids[1:] == ids[:-1]] = 1
    moves[:, 1:][ids[:, 1:] == ids[:, :-1]] = 0
    flat = np.append(moves, np.zeros(-moves.size % 4, np.uint8))
    four_a_byte = flat[::4] | flat[1::4] << 2 | flat[2::4] << 4 | flat[3::4] << 6
    return {"moves": pack_integers(four_a_byte), "listed": pack_integers(ids[moves == 2])}


def picture_url(picture: Image.Image, *, lossless: bool = False) -> str:
    """A ``data:`` URL: PNG where the picture is small enough to be seen enlarged, else JPEG."""
    data = io.BytesIO()
    if lossless or picture.width * picture.height <= _LOSSLESS_PIXELS:
        kind = "png"
        picture.save(data, kind, compress_level=3)
    else:
        kind = "jpeg"
        picture.save(data, kind, quality=90, subsampling=0)
    return f"data:image/{kind};base64,{base64.b64encode(data.getvalue()).decode()}"
