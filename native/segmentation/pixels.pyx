"""The steps of segmentation that work on the pixel grid, before there is a graph."""

from libc.math cimport sqrtf
from libc.stdint cimport UINT32_MAX, int32_t, int64_t, uint8_t, uint16_t, uint32_t

from forest cimport draw_lot, number_trees, unite
from vectors cimport ranked, vectorised

import numpy as np

ctypedef fused value_t:
    uint16_t
    float
    double

# Levels farther from the dark level, in spreads, are clipped so that no cost can overflow.
cdef double FARTHEST = 1e6


cdef vectorised root_band(
    const value_t *values, const uint8_t *valid, float *out, int64_t count,
    double dark, double per_spread, float knee, float gain,
) noexcept nogil:
    cdef int64_t i
    cdef double exact, farthest = FARTHEST
    cdef float level, above, slope = 0.5 / sqrtf(knee)
    for i in range(count):
        exact = (values[i] - dark) * per_spread
        exact = exact if exact < farthest else farthest
        level = <float>(exact if exact > -farthest else -farthest)
        above = level if level > 0 else 0
        out[i] = (sqrtf(above + knee) + (level - above) * slope) * gain * valid[i]


def root_contrast(
    const value_t[:, :, ::1] values, const uint8_t[:, ::1] valid,
    const double[::1] dark, double spread, float knee, float gain,
):
    """``gain * sqrt((value - dark) / spread + knee)``, going on as its tangent below ``dark``."""
    cdef int64_t band, bands = values.shape[0], rows = values.shape[1], cols = values.shape[2]
    if (valid.shape[0], valid.shape[1], dark.shape[0]) != (rows, cols, bands):
        raise ValueError("The values, their mask and their dark levels differ in shape.")
    result = np.empty((bands, rows, cols), np.float32)
    cdef float[:, :, ::1] out = result
    with nogil:
        for band in range(bands):
            root_band(
                &values[band, 0, 0], &valid[0, 0], &out[band, 0, 0], rows * cols,
                dark[band], 1 / spread, knee, gain,
            )
    return result


cdef vectorised price_sides(
    const float *values, const uint8_t *valid, int64_t bands, int64_t plane, int64_t count,
    int64_t back, uint32_t row, uint32_t col, float limit, float *distance, uint32_t *key,
) noexcept nogil:
    """Rank the sides between ``count`` pixels of a row and the pixels ``back`` before them."""
    cdef int64_t band, i
    cdef const float *here
    cdef float step
    cdef uint32_t barred
    for i in range(count):
        distance[i] = 0
    for band in range(bands):
        here = values + band * plane
        for i in range(count):
            step = here[i] - here[i - back]
            distance[i] += step * step
    for i in range(count):
        barred = (valid[i] & valid[i - back] & (distance[i] < limit)) - 1
        key[i] = ranked(distance[i], draw_lot(row, col + <uint32_t>i)) | barred


cdef vectorised pick_sides(
    const uint32_t *west, const uint32_t *north, int64_t count, int64_t cols, uint32_t *best
) noexcept nogil:
    cdef int64_t i
    for i in range(count):
        best[i] = min(west[i], west[i + 1], north[i], north[i + cols])


cdef vectorised link_sides(
    const uint32_t *key, const uint32_t *best, int64_t count, int64_t back, uint8_t *link
) noexcept nogil:
    cdef int64_t i
    for i in range(back, count):
        link[i] = (key[i] != UINT32_MAX) & ((key[i] == best[i]) | (key[i] == best[i - back]))


def nearest_links(
    const float[:, :, ::1] values, const uint8_t[:, ::1] valid, int64_t top, int64_t left,
    float limit,
):
    """Link each pixel to its nearest neighbour in colour, if the squared distance is below ``limit``.

    Returns two masks: the pixels linked to the west, and those linked to the north. ``top`` and
    ``left`` place the window in the scene, so that overlapping windows settle ties alike.
    """
    cdef int64_t row, at, bands = values.shape[0], rows = values.shape[1], cols = values.shape[2]
    cdef int64_t count = rows * cols
    if (valid.shape[0], valid.shape[1]) != (rows, cols):
        raise ValueError("The values and their mask differ in shape.")
    result = np.zeros((2, rows, cols), np.uint8)
    cdef:
        uint8_t[:, :, ::1] links = result
        uint32_t[:, ::1] keys = np.full((2, count + cols), UINT32_MAX, np.uint32)
        uint32_t[::1] best = np.empty(count, np.uint32)
        float[::1] distance = np.empty(cols, np.float32)
        const float *first = &values[0, 0, 0]
        const uint8_t *known = &valid[0, 0]
    with nogil:
        for row in range(rows):
            at = row * cols
            price_sides(
                first + at + 1, known + at + 1, bands, count, cols - 1, 1,
                2 * (top + row), left + 1, limit, &distance[0], &keys[0, at + 1],
            )
            if row:
                price_sides(
                    first + at, known + at, bands, count, cols, cols,
                    2 * (top + row) + 1, left, limit, &distance[0], &keys[1, at],
                )
        pick_sides(&keys[0, 0], &keys[1, 0], count, cols, &best[0])
        link_sides(&keys[0, 0], &best[0], count, 1, &links[0, 0, 0])
        link_sides(&keys[1, 0], &best[0], count, cols, &links[1, 0, 0])
    return result


def components(const uint8_t[:, :, ::1] links, const uint8_t[:, ::1] valid):
    """Label the linked groups of pixels from 0, in order of first pixel; -1 where not valid.

    ``links`` is as from :func:`nearest_links`, and must link valid pixels only.
    """
    cdef int64_t row, col, rows = valid.shape[0], cols = valid.shape[1]
    if (links.shape[0], links.shape[1], links.shape[2]) != (2, rows, cols):
        raise ValueError("The links and their mask differ in shape.")
    if rows * cols >= 2**31 - 2:
        raise OverflowError("A window holds fewer than 2**31 pixels.")
    # A row of nodata lies above the image. Until the end, label 0 is nodata.
    result = np.zeros((rows + 1, cols), np.int32)
    cdef:
        int32_t[:, ::1] labels = result
        int32_t[::1] parent = np.arange(rows * cols + 1, dtype=np.int32)
        int32_t here, west, north, fresh, count = 1
    with nogil:
        for row in range(rows):
            here = 0
            for col in range(cols):
                # Masks in place of branches, which could not be predicted.
                west = here & -<int32_t>links[0, row, col]
                north = labels[row, col] & -<int32_t>links[1, row, col]
                here = max(west, north)
                if (min(west, north) != 0) & (west != north):
                    unite(&parent[0], west, north)
                fresh = (here == 0) & valid[row, col]
                here += fresh * count
                count += fresh
                labels[row + 1, col] = here
        number_trees(&parent[0], &parent[0], count)
        for row in range(1, rows + 1):
            for col in range(cols):
                labels[row, col] = parent[labels[row, col]] - 1
    return result[1:]


def first_pixels(const int32_t[:, ::1] labels, int64_t count):
    """Where each label from :func:`components` first appears, as ``row * width + column``."""
    result = np.empty(count + 1, np.int64)
    cdef int64_t[::1] first = result
    cdef const int32_t *label = &labels[0, 0]
    cdef int64_t at, found = 0
    with nogil:
        for at in range(labels.shape[0] * labels.shape[1]):
            first[found] = at
            found += (label[at] == found) & (found < count)
    return result[:count]
