"""Crest pixels linked into strokes, the strongest first (after Steger 1998)."""

import numpy as np

from libc.math cimport fabs, floor, sqrt
from libc.stdint cimport int64_t, uint8_t
from libc.stdlib cimport labs

# What a crest pixel has become: part of no stroke, of one too weak to keep, of the one under way,
# or of a kept one, on it or beside it.
cdef enum:
    FREE, TRIED, WALKED, TAKEN

# In pixels: the longest step, and how far to each side a stroke takes the crests that run with it.
# In directions: the most by which two crests differ, and still run together.
cdef enum:
    STRIDE = 6
    SHADE = 2
    BEND = 2

# What a step loses, in score, for each pixel ahead, each pixel aside and each direction turned.
cdef double AHEAD = 0.03, ASIDE = 0.08, TURNED = 0.05


cdef class Crests:
    cdef const int64_t[::1] first, row, col
    cdef const uint8_t[::1] heading
    cdef const float[::1] gain
    cdef const double[:, ::1] ahead
    cdef uint8_t[::1] state

    def __init__(self, row, col, heading, gain, ahead):
        self.row, self.col, self.heading, self.gain, self.ahead = row, col, heading, gain, ahead
        self.first = np.searchsorted(row, np.arange(row[len(row) - 1] + 2))
        self.state = np.zeros(len(row), np.uint8)

    cdef inline Py_ssize_t seek(self, Py_ssize_t row, Py_ssize_t col) noexcept nogil:
        """The first crest of a row that is not left of a column."""
        cdef Py_ssize_t low = self.first[row], high = self.first[row + 1], middle
        while low < high:
            middle = (low + high) // 2
            if self.col[middle] < col:
                low = middle + 1
            else:
                high = middle
        return low

    cdef inline Py_ssize_t turn(self, Py_ssize_t a, Py_ssize_t b) noexcept nogil:
        cdef Py_ssize_t apart = labs(self.heading[a] - self.heading[b])
        return min(apart, self.ahead.shape[0] - apart)

    cdef Py_ssize_t step(self, Py_ssize_t here, double down, double across) noexcept nogil:
        """The best crest to go on to, or -1."""
        cdef Py_ssize_t row = self.row[here], col = self.col[here], best = -1, r, i
        cdef Py_ssize_t last = row + <Py_ssize_t>floor(STRIDE * down)
        cdef double ahead, aside, worth, most = 0
        for r in range(
            max(min(row, last) - 3, 0), min(max(row, last) + 5, self.first.shape[0] - 1)
        ):
            for i in range(self.seek(r, col - STRIDE), self.first[r + 1]):
                if self.col[i] > col + STRIDE:
                    break
                ahead = (r - row) * down + (self.col[i] - col) * across
                aside = fabs((r - row) * across - (self.col[i] - col) * down)
                if not 1.5 < ahead <= STRIDE or aside > 0.8 + 0.25 * ahead:
                    continue
                if self.turn(here, i) > BEND:
                    continue
                worth = self.gain[i] - AHEAD * ahead - ASIDE * aside - TURNED * self.turn(here, i)
                if best < 0 or worth > most:
                    best, most = i, worth
        return best

    cdef Py_ssize_t walk(
        self, Py_ssize_t here, double sign, int64_t[:, ::1] steps, Py_ssize_t count, double* support
    ) noexcept nogil:
        """Add the steps of half a stroke: up to another stroke, or to where it has gained most."""
        cdef double down = sign * self.ahead[self.heading[here], 0]
        cdef double across = sign * self.ahead[self.heading[here], 1]
        cdef Py_ssize_t there, r, c, i, peak = count
        cdef double gained = support[0]
        while True:
            there = self.step(here, down, across)
            if there < 0:
                for i in range(peak, count):
                    self.state[steps[i, 1]] = TRIED
                return peak
            steps[count, 0], steps[count, 1] = here, there
            count += 1
            if self.state[there] >= WALKED:
                support[0] = gained
                return count
            self.state[there] = WALKED
            r, c = self.row[there] - self.row[here], self.col[there] - self.col[here]
            gained += self.gain[there] * sqrt(r * r + c * c)
            if gained > support[0]:
                support[0], peak = gained, count
            here = there
            sign = down * self.ahead[self.heading[here], 0]
            sign = 1 if sign + across * self.ahead[self.heading[here], 1] > 0 else -1
            down = sign * self.ahead[self.heading[here], 0]
            across = sign * self.ahead[self.heading[here], 1]

    cdef void take(self, Py_ssize_t here) noexcept nogil:
        cdef Py_ssize_t row = self.row[here], col = self.col[here], r, i
        for r in range(max(row - SHADE, 0), min(row + SHADE + 1, self.first.shape[0] - 1)):
            for i in range(self.seek(r, col - SHADE), self.first[r + 1]):
                if self.col[i] > col + SHADE:
                    break
                if self.turn(here, i) <= BEND:
                    self.state[i] = TAKEN


def link(row, col, heading, gain, ahead, const int64_t[::1] starts, double least):
    if not starts.shape[0]:
        return np.empty((0, 2), np.int64)
    cdef Crests crests = Crests(row, col, heading, gain, ahead)
    # A crest is stepped onto once, but for the two with which a stroke meets others.
    cdef int64_t[:, ::1] steps = np.empty((len(row) + 2 * starts.shape[0], 2), np.int64)
    cdef Py_ssize_t kept = 0, count, start, s, i, end
    cdef double support
    with nogil:
        for s in range(starts.shape[0]):
            start = starts[s]
            if crests.state[start] != FREE:
                continue
            crests.state[start], support = WALKED, 0
            count = crests.walk(start, 1, steps, kept, &support)
            count = crests.walk(start, -1, steps, count, &support)
            crests.state[start] = TRIED
            for i in range(kept, count):
                end = steps[i, 1]
                if support >= least:
                    crests.take(steps[i, 0])
                    crests.take(end)
                elif crests.state[end] == WALKED:
                    crests.state[end] = TRIED
            if support >= least:
                kept = count
    return np.array(steps[:kept])
