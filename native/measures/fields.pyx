"""Means and distances over an image of region ids."""

from libc.math cimport INFINITY, NAN, isnan, sqrt
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t

import numpy as np


def box_means(
    const uint32_t[:, ::1] ids, const double[::1] values, const int32_t[::1] rows,
    const int32_t[::1] cols, int64_t down, int64_t across,
):
    # One row of the summed-area table is held at a time, and is read for the boxes that start or
    # end there.
    cdef int64_t height = ids.shape[0], width = ids.shape[1], count = rows.shape[0]
    if np.max(ids) >= values.shape[0]:
        raise ValueError("Each id needs a value.")
    if cols.shape[0] != count or count and not (
        0 <= np.min(rows) <= np.max(rows) < height and 0 <= np.min(cols) <= np.max(cols) < width
    ):
        raise ValueError("A centre lies outside the image.")
    means = np.zeros(count)
    cdef:
        double[::1] found = means, cells_found = np.zeros(count)
        double[::1] totals = np.zeros(width + 1), known = np.zeros(width + 1)
        int64_t[::1] ends = np.zeros(height + 1, np.int64)
        int32_t[::1] order = np.empty(count, np.int32)
        int64_t row, col, k, left, right, opened = 0, closed = 0
        double value, total, cells
    with nogil:
        for k in range(count):
            ends[rows[k] + 1] += 1
        for row in range(height):
            ends[row + 1] += ends[row]
        for k in range(count):
            order[ends[rows[k]]] = <int32_t>k
            ends[rows[k]] += 1
        for row in range(height + 1):
            while opened < count and rows[order[opened]] - down <= row:
                k, opened = order[opened], opened + 1
                left, right = max(cols[k] - across, 0), min(cols[k] + across + 1, width)
                found[k], cells_found[k] = totals[right] - totals[left], known[right] - known[left]
            while closed < count and min(rows[order[closed]] + down + 1, height) <= row:
                k, closed = order[closed], closed + 1
                left, right = max(cols[k] - across, 0), min(cols[k] + across + 1, width)
                cells = known[right] - known[left] - cells_found[k]
                found[k] = (totals[right] - totals[left] - found[k]) / cells if cells else NAN
            total = cells = 0
            for col in range(width if row < height else 0):
                value = values[ids[row, col]]
                if not isnan(value):
                    total += value
                    cells += 1
                totals[col + 1] += total
                known[col + 1] += cells
    return means


def distances(const uint8_t[:, ::1] marked, double row_m, double col_m):
    # Felzenszwalb and Huttenlocher (2012): down the columns, and then along each row, where the
    # squared distance is the lower envelope of one parabola a column.
    cdef int64_t height = marked.shape[0], width = marked.shape[1], row, col, top, at
    result = np.empty((height, width))
    cdef:
        double[:, ::1] out = result
        double[::1] squares = np.empty(width), starts = np.empty(width)
        int64_t[::1] lowest = np.empty(width, np.int64)
        double meet = 0, step
    with nogil:
        for row in range(height):
            for col in range(width):
                step = out[row - 1, col] + 1 if row else INFINITY
                out[row, col] = 0 if marked[row, col] else step
        for row in range(height - 2, -1, -1):
            for col in range(width):
                out[row, col] = min(out[row, col], out[row + 1, col] + 1)
        for row in range(height):
            top = -1
            for col in range(width):
                if out[row, col] == INFINITY:
                    continue
                squares[col] = (out[row, col] * row_m) * (out[row, col] * row_m)
                while top >= 0:
                    at = lowest[top]
                    meet = (col + at) / 2.0 + (squares[col] - squares[at]) / (
                        2 * col_m * col_m * (col - at)
                    )
                    if meet > starts[top]:
                        break
                    top -= 1
                top += 1
                lowest[top], starts[top] = col, meet if top else -INFINITY
            for col in range(width - 1 if top >= 0 else -1, -1, -1):
                while starts[top] > col:
                    top -= 1
                step = (col - lowest[top]) * col_m
                out[row, col] = sqrt(squares[lowest[top]] + step * step)
    return result
