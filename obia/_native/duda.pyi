import numpy as np
from numpy.typing import NDArray

def line_score(
    grey: NDArray[np.int16],
    changes: NDArray[np.int16],
    contrast_weight: NDArray[np.int16],
    rough_weight: NDArray[np.int16],
    prior: NDArray[np.int16],
    along: NDArray[np.int64],
    steps: NDArray[np.int64],
    side: NDArray[np.int64],
    flanks: NDArray[np.int64],
    link: NDArray[np.int64],
) -> NDArray[np.uint8]:
    """The best chain of eleven cells through each pixel of flattened images, as (score, crest).

    For each direction, as flat offsets: ``along`` has the first and second pixel of a cell,
    ``steps`` the places in ``changes`` of the four steps along it, ``side`` the next pixel across,
    ``flanks`` the distances across at which it is compared, and ``link`` the next cell.

    A cell is rated in steps of 1/160: by its contrast, times ``8 * contrast_weight / 65536``; by
    how far its summed changes, times ``32 * rough_weight / 65536``, stay under 160; and by
    ``prior``. The score is 0 for a mean rating of 0.5, and 56 for one of 1. The crest is the
    direction, from 1, where the score is no lower than to either side.
    """
