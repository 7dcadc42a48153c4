"""Array types and the compiler settings that the numerical modules share."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


def compiled(function: Callable[..., Any]) -> Any:
    """Compile on first use, keep the result on disk, and let other threads run meanwhile.

    Sums may be reordered so that they vectorise; infinities keep their meaning.
    """
    flags = {"reassoc", "contract"}
    return njit(cache=True, nogil=True, error_model="numpy", fastmath=flags)(function)
