"""How much of each region a polygon covers, exactly, with no polygon cut by another."""

from libc.math cimport ceil, floor
from libc.stdint cimport int64_t, uint32_t

import numpy as np


cdef inline double clamp(double value, double least, double most) noexcept nogil:
    return least if value < least else most if value > most else value


cdef void add_piece(double* line, int64_t width, double a, double b, double rise) noexcept nogil:
    """An edge within one row, from column ``a`` to ``b``: each pixel gets the area to its right.

    ``line`` holds the differences from one pixel to the next.
    """
    cdef double x, end, share, right
    cdef int64_t col
    if a > b:
        a, b = b, a
    if b <= 0:
        line[0] += rise
    elif a >= width:
        pass
    elif a == b:
        col = <int64_t>a
        line[col] += rise * (col + 1 - a)
        line[col + 1] += rise * (a - col)
    else:
        x = a
        if a < 0:
            line[0] += rise * -a / (b - a)
            x = 0
        col = <int64_t>x
        while x < b and col < width:
            end = b if b < col + 1 else col + 1
            share, right = rise * (end - x) / (b - a), col + 1 - (x + end) / 2
            line[col] += share * right
            line[col + 1] += share * (1 - right)
            x, col = end, col + 1


cdef void add_edge(
    double* cells, int64_t height, int64_t width, double x0, double y0, double x1, double y1
) noexcept nogil:
    cdef double sign = -1, top, bottom, slope
    cdef int64_t row
    if y0 > y1:
        x0, y0, x1, y1, sign = x1, y1, x0, y0, 1
    if y0 == y1 or y1 <= 0 or y0 >= height:
        return
    slope = (x1 - x0) / (y1 - y0)
    for row in range(<int64_t>clamp(floor(y0), 0, height), <int64_t>clamp(ceil(y1), 0, height)):
        top, bottom = clamp(y0, row, row + 1), clamp(y1, row, row + 1)
        add_piece(
            cells + row * (width + 1), width,
            x0 + slope * (top - y0), x0 + slope * (bottom - y0), sign * (bottom - top),
        )


def covered(const uint32_t[:, ::1] ids, const double[::1] weights, points, rings, polygons):
    """(polygon, id, area) wherever a polygon covers some of the pixels that have an id.

    ``points`` are (column, row) from the image's corner. ``rings`` and ``polygons`` are offsets, as
    in GeoArrow. Shells have a positive signed area, and holes a negative one. A pixel counts as
    the weight of its row.
    """
    cdef int64_t height = ids.shape[0], width = ids.shape[1], count = np.max(ids) + 1
    cdef:
        const double[:, ::1] xy = np.ascontiguousarray(points, np.float64)
        const int64_t[::1] ring = np.ascontiguousarray(rings, np.int64)
        const int64_t[::1] polygon = np.ascontiguousarray(polygons, np.int64)
    for offsets, most in [[rings, xy.shape[0]], [polygons, ring.shape[0] - 1]]:
        if np.diff(offsets, prepend=0, append=most).min() < 0:
            raise ValueError("Offsets must ascend, within what they point to.")
    if weights.shape[0] != height or xy.shape[1] != 2 or not np.isfinite(xy).all():
        raise ValueError("Give a weight for each row, and points of two finite numbers.")
    cdef:
        double[::1] cells = np.zeros(height * (width + 1)), totals = np.zeros(count)
        int64_t[::1] touched = np.empty(count, np.int64)
        double[:, ::1] found = np.empty((4 * count, 3))
        int64_t at = 0, size = 0, seen, top, left, rows, cols, r, k, row, col
        double x0, y0, x1, y1, share
        double* line
    while at < polygon.shape[0] - 1:
        if size + count > found.shape[0]:
            found = np.concatenate([found, found])
        with nogil:
            while at < polygon.shape[0] - 1 and size + count <= found.shape[0]:
                x0, y0, x1, y1 = width, height, 0, 0
                for k in range(ring[polygon[at]], ring[polygon[at + 1]]):
                    x0, x1 = min(x0, xy[k, 0]), max(x1, xy[k, 0])
                    y0, y1 = min(y0, xy[k, 1]), max(y1, xy[k, 1])
                left, top = <int64_t>clamp(x0, 0, width), <int64_t>clamp(y0, 0, height)
                cols = <int64_t>clamp(ceil(x1), left, width) - left
                rows = <int64_t>clamp(ceil(y1), top, height) - top
                for r in range(polygon[at], polygon[at + 1]):
                    for k in range(ring[r], ring[r + 1] - 1):
                        add_edge(
                            &cells[0], rows, cols, xy[k, 0] - left, xy[k, 1] - top,
                            xy[k + 1, 0] - left, xy[k + 1, 1] - top,
                        )
                seen = 0
                for row in range(rows):
                    line, share = &cells[row * (cols + 1)], 0
                    for col in range(cols):
                        share += line[col]
                        line[col] = 0
                        # Beyond an edge, the sum is left with only errors of rounding.
                        if share > 1e-9 and weights[top + row] > 0:
                            k = ids[top + row, left + col]
                            if totals[k] == 0:
                                touched[seen] = k
                                seen += 1
                            totals[k] += (1 if share > 1 - 1e-9 else share) * weights[top + row]
                    line[cols] = 0
                for k in range(seen):
                    found[size, 0], found[size, 1] = at, touched[k]
                    found[size, 2] = totals[touched[k]]
                    totals[touched[k]] = 0
                    size += 1
                at += 1
    table = np.asarray(found[:size])
    return table[:, 0].astype(np.int64), table[:, 1].astype(np.int64), table[:, 2].copy()
