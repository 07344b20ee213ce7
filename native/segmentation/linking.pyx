"""Connected components of a graph."""

from libc.stdint cimport int32_t, int64_t

from forest cimport number_trees, unite

import numpy as np

ctypedef fused node_t:
    int32_t
    int64_t


def components(int64_t count, const node_t[:] a, const node_t[:] b):
    """Number the components of nodes linked ``a`` to ``b`` from 0, in order of first node."""
    cdef int64_t i
    if count >= 2**31:
        raise OverflowError("A graph holds fewer than 2**31 nodes.")
    if a.shape[0] != b.shape[0]:
        raise ValueError("Each link needs two ends.")
    result = np.arange(count + 1, dtype=np.int32)
    cdef int32_t[::1] parent = result
    with nogil:
        for i in range(a.shape[0]):
            if not (0 <= a[i] < count and 0 <= b[i] < count):
                raise ValueError("A link leaves the nodes.")
            unite(&parent[0], <int32_t>a[i], <int32_t>b[i])
        number_trees(&parent[0], &parent[0], count)
    return result[:count]
