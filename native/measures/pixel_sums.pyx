"""Sums over each region's pixels. They are integers, so tiles add up to the same in any order.

Reflectance is counted in whole steps of 0.0001.
"""

from libc.math cimport copysignf
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

import numpy as np

cdef enum:
    PER_UNIT = 10000
    # Reflectance is held to +-20, which keeps a whole scene's sum of squares within 64 bits.
    MOST = 20 * PER_UNIT

STEPS = PER_UNIT


cdef inline int32_t _steps(float value) noexcept nogil:
    value = value * <float>PER_UNIT + copysignf(0.5, value)
    value = value if value == value else 0
    value = value if value < <float>MOST else <float>MOST
    return <int32_t>(value if value > -<float>MOST else -<float>MOST)


def add_steps(const float[:, ::1] band, int32_t[:, :] total):
    """Add a band's reflectance, in steps, to an image of its size whose rows are contiguous."""
    cdef Py_ssize_t row, col
    cdef const float *values
    cdef int32_t *out
    with nogil:
        for row in range(band.shape[0]):
            values, out = &band[row, 0], &total[row, 0]
            for col in range(band.shape[1]):
                out[col] += _steps(values[col])


cdef inline int64_t _list_pixels(
    const uint32_t[:, ::1] runs, int64_t start, int64_t stop, int64_t top, int64_t left,
    int64_t width, int64_t[::1] places,
) noexcept nogil:
    """Most runs are short, so listing a region's pixels once spares every layer their branches."""
    cdef int64_t run, at, first, count = 0
    for run in range(start, stop):
        first = (runs[run, 1] - top) * width - left
        for at in range(first + runs[run, 2], first + runs[run, 3]):
            places[count] = at
            count += 1
    return count


def add_up(
    const uint32_t[:, ::1] runs,
    const int64_t[::1] starts,
    const float[:, :, ::1] layers,
    Py_ssize_t top,
    Py_ssize_t left,
):
    """The sums of each layer and of its squares, both as (region, layer).

    Region ``i`` has the runs from ``starts[i]`` to before ``starts[i + 1]``. The first pixel of
    ``layers`` is at (top, left). They are reflectance, and are added as steps.
    """
    cdef Py_ssize_t regions = starts.shape[0] - 1, width = layers.shape[2], region, at, k
    result = np.empty((2, regions, layers.shape[0]), np.int64)
    cdef int64_t[:, :, ::1] out = result
    cdef int64_t[::1] places = np.empty(layers.shape[1] * width, np.int64)
    cdef int64_t count, value, total
    cdef uint64_t squares
    cdef const float *layer
    with nogil:
        for region in range(regions):
            count = _list_pixels(runs, starts[region], starts[region + 1], top, left, width, places)
            for k in range(layers.shape[0]):
                layer, total, squares = &layers[k, 0, 0], 0, 0
                for at in range(count):
                    value = _steps(layer[places[at]])
                    total += value
                    squares += value * value
                out[0, region, k], out[1, region, k] = total, squares
    return result[0], result[1]


def add_planes(
    const uint32_t[:, ::1] runs, const int64_t[::1] starts, list planes, int64_t top, int64_t left
):
    """As :func:`add_up`, but of images of whole numbers, and without the squares."""
    cdef int64_t height = planes[0].shape[0], width = planes[0].shape[1], region, count, at, k
    result = np.empty((starts.shape[0] - 1, len(planes)), np.int64)
    cdef:
        int64_t[:, ::1] out = result
        int64_t[::1] places = np.empty(height * width, np.int64)
        size_t[::1] addresses = np.empty(len(planes), np.uintp)
        const int32_t[:, ::1] plane
        const int32_t *values
        int64_t total
    for k in range(len(planes)):
        plane = planes[k]
        if (plane.shape[0], plane.shape[1]) != (height, width):
            raise ValueError("The planes differ in shape.")
        addresses[k] = <size_t>&plane[0, 0]
    with nogil:
        for region in range(out.shape[0]):
            count = _list_pixels(runs, starts[region], starts[region + 1], top, left, width, places)
            for k in range(out.shape[1]):
                values, total = <const int32_t *>addresses[k], 0
                for at in range(count):
                    total += values[places[at]]
                out[region, k] = total
    return result
