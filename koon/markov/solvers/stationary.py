"""The long-run probabilities of a chain whose moves are written out."""

import numpy as np
from scipy import sparse

from koon.arrays import Floats
from koon.errors import ConvergenceError
from koon.markov.paper.stationary import MAX_ELIMINATED_STATES, tolerance_for
from koon.markov.solvers.elimination import eliminate
from koon.markov.solvers.iteration import iterate
from koon.markov.solvers.sparse_sweep import SparseSweep

FEW_STATES = 300


def stationary(
    rates: sparse.csr_array, stiffness: float, accuracy: float, progress: bool = False
) -> Floats:
    """Every state but the first must have a move to an earlier one."""
    size = rates.shape[0]
    if size > FEW_STATES:
        try:
            p, sweep = np.full(size, 1e-30), SparseSweep(rates, rates.sum(axis=1))
            p[0] = 1
            iterate(p, sweep, tolerance_for(stiffness, accuracy), progress=progress)
            return p
        except ConvergenceError:
            if size > MAX_ELIMINATED_STATES:
                raise
    return eliminate(rates)
