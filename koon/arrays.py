"""Array types. Indices are ``np.intp``, which has only 32 bits in a browser."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
