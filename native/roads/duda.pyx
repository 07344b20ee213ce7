"""The Duda road operator, with cells of five pixels chained along gentle curves.

Images are flat, so that a step in any direction is one offset and every loop is a plain vector
loop. What lies within the operator's reach of the border is left meaningless.
"""

import numpy as np

from libc.stdint cimport int16_t, int64_t, uint8_t

# A cell's rating is worked out with ONE for 1, and kept in tenths: from 0 for -1, to TOP for 3.
# A chain has LINKS cells to each side of its middle one, and loses TURN tenths at each turn.
cdef enum:
    ONE = 160
    TOP = 40
    TURN = 3
    LINKS = 5


cdef inline int16_t least(int16_t a, int16_t b) noexcept nogil:
    return a if a < b else b


cdef inline int16_t most(int16_t a, int16_t b) noexcept nogil:
    return a if a > b else b


cdef inline int16_t scaled(int16_t value, int16_t factor) noexcept nogil:
    return <int16_t>((value * factor) >> 16)


cdef void add_four(
    const int16_t* image, const int64_t* at, int16_t* sums, Py_ssize_t start, Py_ssize_t stop
) noexcept nogil:
    cdef Py_ssize_t i, a = at[0], b = at[1], c = at[2], d = at[3]
    for i in range(start, stop):
        sums[i] = image[i + a] + image[i + b] + image[i + c] + image[i + d]


cdef void add_cell(
    const int16_t* image, const int64_t* along, int16_t* sums, Py_ssize_t start, Py_ssize_t stop
) noexcept nogil:
    cdef Py_ssize_t i, near = along[0], far = along[1]
    for i in range(start, stop):
        sums[i] = image[i - far] + image[i - near] + image[i] + image[i + near] + image[i + far]


cdef void widen(
    const int16_t* sums, Py_ssize_t side, int16_t* wide, Py_ssize_t start, Py_ssize_t stop
) noexcept nogil:
    """The mean of three cells that lie side by side."""
    cdef Py_ssize_t i
    for i in range(start, stop):
        wide[i] = scaled(sums[i - side] + sums[i] + sums[i + side], 21845)


cdef void raise_contrast(
    const int16_t* grey, const int16_t* rough, Py_ssize_t flank, int16_t eighths,
    int16_t* best, Py_ssize_t start, Py_ssize_t stop,
) noexcept nogil:
    """Compare each cell with the likelier of its two flanks, in greyness and in smoothness."""
    cdef Py_ssize_t i
    cdef int16_t greyer, smoother, contrast
    for i in range(start, stop):
        greyer = grey[i] - most(grey[i - flank], grey[i + flank])
        smoother = least(rough[i - flank], rough[i + flank]) - rough[i]
        smoother = smoother >> 1
        contrast = most(greyer, smoother) + (least(greyer, smoother) >> 2)
        contrast = most(least(contrast, 2000), -2000) * eighths
        best[i] = most(best[i], contrast)


cdef void rate_cells(
    const int16_t* contrast, const int16_t* rough, const int16_t* contrast_weight,
    const int16_t* rough_weight, const int16_t* prior, uint8_t* cells,
    Py_ssize_t start, Py_ssize_t stop,
) noexcept nogil:
    cdef Py_ssize_t i
    cdef int16_t line, even, rating
    for i in range(start, stop):
        line = scaled(contrast[i], contrast_weight[i])
        even = ONE - scaled(least(rough[i], 1023) << 5, rough_weight[i])
        # Fields and their edges are even too, so evenness counts only as far as there is a line.
        even = least(even, most(2 * line, 0))
        rating = most(least(line, ONE), -ONE) + even + (even >> 1)
        # A line thinner than a pixel flickers along its length, so a very clear one may be uneven.
        rating = most(rating, line - ONE) + prior[i] + ONE + 8
        cells[i] = <uint8_t>least(most(rating >> 4, 0), TOP)


cdef void lengthen(
    const uint8_t* cells, const uint8_t* left, const uint8_t* ahead, const uint8_t* right,
    uint8_t* longer, Py_ssize_t start, Py_ssize_t stop,
) noexcept nogil:
    """A chain is a cell, and the best chain that goes on from the next one."""
    cdef Py_ssize_t i
    cdef uint8_t a, b, turned, straight
    for i in range(start, stop):
        a, b = left[i], right[i]
        turned = a if a > b else b
        straight = ahead[i] + TURN
        longer[i] = cells[i] + (turned if turned > straight else straight) - TURN


cdef void raise_score(
    const uint8_t* cells, const uint8_t* forward, const uint8_t* backward, int16_t direction,
    int16_t* best, Py_ssize_t start, Py_ssize_t stop,
) noexcept nogil:
    """Join the two half chains, and keep the best score with its direction in the low bits.

    The weaker half counts three times, so that a line does not score beyond its end.
    """
    cdef Py_ssize_t i
    cdef int16_t weaker, stronger, total
    for i in range(start, stop):
        weaker = least(forward[i], backward[i])
        stronger = least(most(forward[i], backward[i]), weaker + 120)
        # 192 times the mean, of which an eighth is the middle cell's.
        total = 7 * (3 * weaker + stronger) + 24 * cells[i]
        total = scaled(total - 192 * 15, 3823)
        best[i] = most(best[i], (total << 5) + direction)


def line_score(
    const int16_t[::1] grey,
    const int16_t[::1] changes,
    const int16_t[::1] contrast_weight,
    const int16_t[::1] rough_weight,
    const int16_t[::1] prior,
    const int64_t[:, ::1] along,
    const int64_t[:, ::1] steps,
    const int64_t[::1] side,
    const int64_t[:, ::1] flanks,
    const int64_t[::1] link,
):
    cdef Py_ssize_t size = grey.shape[0], count = link.shape[0], turns = 2 * count
    cdef Py_ssize_t cell_rim = np.abs(along).max(), link_rim = np.abs(link).max()
    cdef Py_ssize_t wide_rim = cell_rim + np.abs(side).max()
    cdef Py_ssize_t rim = wide_rim + np.abs(flanks).max()
    cdef Py_ssize_t d, i, k, step
    result = np.zeros((2, size), np.uint8)
    cdef uint8_t[:, ::1] scores = result
    cdef int16_t[:, ::1] work = np.empty((4, size), np.int16)
    cdef int16_t* sums = &work[0, 0]
    cdef int16_t* wide = &work[1, 0]
    cdef int16_t* rough = &work[2, 0]
    cdef int16_t* best = &work[3, 0]
    cdef uint8_t[:, ::1] cells = np.empty((count, size), np.uint8)
    cdef uint8_t[:, :, ::1] chains = np.empty((2, turns, size), np.uint8)
    cdef const uint8_t* shorter
    cdef Py_ssize_t planes

    with nogil:
        for d in range(count):
            add_cell(&grey[0], &along[d, 0], sums, cell_rim, size - cell_rim)
            add_four(&changes[0], &steps[d, 0], rough, cell_rim, size - cell_rim)
            widen(sums, side[d], wide, wide_rim, size - wide_rim)
            for i in range(size):
                best[i] = -32768
            raise_contrast(sums, rough, flanks[d, 0], 8, best, rim, size - rim)
            for k in range(1, flanks.shape[1]):
                raise_contrast(wide, rough, flanks[d, k], 6, best, rim, size - rim)
            rate_cells(
                best, rough, &contrast_weight[0], &rough_weight[0], &prior[0], &cells[d, 0],
                rim, size - rim,
            )

        shorter, planes = &cells[0, 0], count
        for k in range(LINKS):
            rim += link_rim
            for d in range(turns):
                step = link[d] if d < count else -link[d - count]
                lengthen(
                    &cells[d % count, 0],
                    shorter + (d + planes - 1) % planes * size + step,
                    shorter + d % planes * size + step,
                    shorter + (d + 1) % planes * size + step,
                    &chains[k % 2, d, 0], rim, size - rim,
                )
            shorter, planes = &chains[k % 2, 0, 0], turns

        for i in range(size):
            best[i] = 0
        for d in range(count):
            raise_score(
                &cells[d, 0], shorter + d * size, shorter + (d + count) * size, d, best,
                rim, size - rim,
            )
        for i in range(rim, size - rim):
            d = best[i] & 31
            scores[0, i] = <uint8_t>least(best[i] >> 5, 255)
            scores[1, i] = <uint8_t>(
                (d + 1) * (best[i] >> 5 >= most(most(best[i - side[d]], best[i + side[d]]) >> 5, 1))
            )
    return result
