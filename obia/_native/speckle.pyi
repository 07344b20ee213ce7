import numpy as np
from numpy.typing import NDArray

_Logarithms = NDArray[np.int16]
_Valid = NDArray[np.uint8]
_Image = NDArray[np.int32]

def speckle(image: _Logarithms, valid: _Valid, most: int, out: _Image, detail: _Image) -> None: ...
def pantex(image: _Logarithms, valid: _Valid, most: int, out: _Image) -> None: ...
