import numpy as np
from numpy.typing import NDArray

def link(
    row: NDArray[np.int64],
    col: NDArray[np.int64],
    heading: NDArray[np.uint8],
    gain: NDArray[np.float32],
    ahead: NDArray[np.float64],
    starts: NDArray[np.int64],
    least: float,
) -> NDArray[np.int64]:
    """Rows of (crest, next crest) along the strokes that gain at least ``least``.

    The crests are in raster order, and each one's ``heading`` is a row of the unit vectors
    ``ahead``. From each of ``starts`` in turn that no stroke has reached, a stroke steps both ways
    to the best crest within six pixels ahead. It ends on a kept stroke, or else where the sum of
    ``gain`` times the length of its steps was greatest.
    """
