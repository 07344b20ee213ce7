"""The textures that tell a town from soil and rock, at each pixel, in whole numbers.

Images are logarithms of reflectance. They reach beyond ``out``, equally far on all sides, and
``valid`` is 0 where there is no data. A neighbour with no data counts as equal to the centre.
"""

from libc.math cimport sqrtf
from libc.stdint cimport int16_t, int32_t, uint8_t

import numpy as np


cdef inline int16_t _least(int16_t a, int16_t b) noexcept nogil:
    return a if a < b else b


cdef inline int16_t _most(int16_t a, int16_t b) noexcept nogil:
    return a if a > b else b


cdef inline int16_t _middle(int16_t a, int16_t b, int16_t c) noexcept nogil:
    return _most(_least(a, b), _least(_most(a, b), c))


cdef inline void _differences(
    const int16_t *image, const uint8_t *valid, Py_ssize_t step, int16_t *out, Py_ssize_t count
) noexcept nogil:
    """Along a row, the pixel ``step`` further on less each pixel."""
    cdef Py_ssize_t col
    for col in range(count):
        out[col] = (image[col + step] - image[col]) * (valid[col + step] & valid[col])


def speckle(
    const int16_t[:, ::1] image,
    const uint8_t[:, ::1] valid,
    int16_t most,
    int32_t[:, ::1] out,
    int32_t[:, ::1] detail,
):
    """The distance from the 3 x 3 median, up to ``most``; and in ``detail`` the 3 x 3 sum of
    the pixel's excess over each neighbour."""
    cdef Py_ssize_t width = out.shape[1], stride = image.shape[1], row, col, k
    cdef Py_ssize_t halo = (stride - width) // 2
    cdef int16_t[:, ::1] window = np.empty((9, width), np.int16)
    cdef int16_t[::1] low = np.empty(width, np.int16), high = np.empty(width, np.int16)
    cdef int16_t[:, ::1] middle = np.empty((3, width), np.int16)
    cdef int16_t a, b, c
    with nogil:
        for row in range(out.shape[0]):
            for k in range(9):
                _differences(
                    &image[row + halo, halo], &valid[row + halo, halo],
                    (k // 3 - 1) * stride + k % 3 - 1, &window[k, 0], width,
                )
            for col in range(width):
                low[col], high[col], detail[row, col] = -32767, 32767, 0
            # The median of nine is that of the greatest least, the middle middle and the least
            # greatest of its three rows.
            for k in range(3):
                for col in range(width):
                    a, b, c = window[3 * k, col], window[3 * k + 1, col], window[3 * k + 2, col]
                    low[col] = _most(low[col], _least(a, _least(b, c)))
                    high[col] = _least(high[col], _most(a, _most(b, c)))
                    middle[k, col] = _middle(a, b, c)
                for col in range(width):
                    detail[row, col] -= (
                        window[3 * k, col] + window[3 * k + 1, col] + window[3 * k + 2, col]
                    )
            for col in range(width):
                a = _middle(middle[0, col], middle[1, col], middle[2, col])
                a = _middle(low[col], a, high[col])
                out[row, col] = _least(_most(a, -a), most)


def pantex(
    const int16_t[:, ::1] image, const uint8_t[:, ::1] valid, int16_t most, int32_t[:, ::1] out
):
    """The least, over four directions, of the root mean square step in a 5 x 5 window.

    A step is from a pixel to the next one east, south-east, south or south-west, and counts up to
    ``most``. The inputs reach 3 pixels beyond ``out``.
    """
    cdef Py_ssize_t width = out.shape[1], stride = image.shape[1], row, col, k, last
    cdef Py_ssize_t[4] steps = [1, stride + 1, stride, stride - 1]
    cdef int16_t[::1] change = np.empty(width + 4, np.int16)
    cdef int32_t[:, :, ::1] squares = np.zeros((4, 5, width + 4), np.int32)
    cdef int32_t[:, ::1] columns = np.zeros((4, width + 4), np.int32)
    cdef int32_t[::1] least = np.empty(width, np.int32)
    cdef const int32_t *sums
    cdef int32_t value
    with nogil:
        for row in range(out.shape[0] + 4):
            last = row % 5
            for col in range(width):
                least[col] = 25 * most * most
            for k in range(4):
                _differences(&image[row + 1, 1], &valid[row + 1, 1], steps[k], &change[0], width + 4)
                for col in range(width + 4):
                    value = _least(_most(change[col], -change[col]), most)
                    columns[k, col] += value * value - squares[k, last, col]
                    squares[k, last, col] = value * value
                sums = &columns[k, 0]
                for col in range(width):
                    value = sums[col] + sums[col + 1] + sums[col + 2] + sums[col + 3] + sums[col + 4]
                    least[col] = value if value < least[col] else least[col]
            if row >= 4:
                for col in range(width):
                    out[row - 4, col] = <int32_t>(sqrtf(least[col] / <float>25) + <float>0.5)
