"""How far a surface of one colour runs, along rays from a cell."""

from libc.math cimport fabsf
from libc.stdint cimport int64_t

import numpy as np


def ray_lengths(
    const float[:, :, ::1] image, const int64_t[::1] rows, const int64_t[::1] cols,
    const int64_t[:, :, ::1] rays, float limit, int64_t gap,
):
    """As (ray, row, column): the steps to the last cell on each ray that is like its start.

    ``image`` is (row, column, plane), and ``rays`` (ray, step, 2) has offsets in rows and columns.
    Cells are alike if their planes differ by under ``limit`` in sum, which NaN never does. A ray
    ends at the image's edge, or after more than ``gap`` unlike cells in a row.
    """
    cdef int64_t height = image.shape[0], width = image.shape[1], planes = image.shape[2]
    for places, size in ((np.asarray(rows), height), (np.asarray(cols), width)):
        if len(places) and not 0 <= places.min() <= places.max() < size:
            raise ValueError("A ray starts outside the image.")
    if rays.shape[1] > 255 or rays.shape[2] != 2:
        raise ValueError("A ray has up to 255 steps, each a row and a column.")
    result = np.zeros((rays.shape[0], rows.shape[0], cols.shape[0]), np.uint8)
    cdef:
        unsigned char[:, :, ::1] lengths = result
        int64_t i, j, ray, step, last, row, col, plane
        const float *start
        const float *here
        float apart
    with nogil:
        for i in range(rows.shape[0]):
            for j in range(cols.shape[0]):
                start = &image[rows[i], cols[j], 0]
                for ray in range(rays.shape[0]):
                    last = 0
                    for step in range(rays.shape[1]):
                        row, col = rows[i] + rays[ray, step, 0], cols[j] + rays[ray, step, 1]
                        if step - last > gap or not (0 <= row < height and 0 <= col < width):
                            break
                        here, apart = &image[row, col, 0], 0
                        for plane in range(planes):
                            apart += fabsf(here[plane] - start[plane])
                        if apart < limit:
                            last = step + 1
                    lengths[ray, i, j] = last
    return result
