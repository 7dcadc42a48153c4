"""A chain with its moves written out."""

from dataclasses import dataclass

from scipy import sparse

from koon.arrays import Floats, Ints


@dataclass(frozen=True)
class SparseChain:
    """State 0 is the all-new state. ``rates[i, j]`` is the rate from state i to state j."""

    level: Ints  # [state]: the components down
    rates: sparse.csr_array
    escape: Floats  # [state]: the rate of failures that lead past the highest level kept
