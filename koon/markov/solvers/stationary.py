"""A chain whose moves are written out, and its long-run probabilities."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from koon.arrays import Floats, Ints
from koon.errors import ConvergenceError
from koon.markov.solvers.elimination import eliminate
from koon.markov.solvers.iteration import iterate
from koon.markov.solvers.sparse_sweep import SparseSweep

ACCURACY = 1e-8  # the relative error aimed at, a hundredth of the one promised
WORST_ACCURACY = 1e-7  # a chain too stiff even for this is eliminated, or refused
ROUNDING = 4e-15  # the relative change that rounding alone can cause
FEW_STATES = 300  # up to here, elimination is quicker than sweeps
MAX_ELIMINATED_STATES = 5_000  # its time grows with the cube of the states


@dataclass(frozen=True)
class SparseChain:
    """State 0 is the all-new state. ``rates[i, j]`` is the rate from state i to state j."""

    level: Ints  # [state]: the components down
    rates: sparse.sparray
    escape: Floats  # [state]: the rate of failures that lead past the highest level kept


def stationary(
    rates: sparse.sparray,
    stiffness: float,
    accuracy: float,
    progress: bool = False,
    guess: Floats | None = None,
) -> Floats:
    """By sweeps, and by elimination if the chain is tiny or if they do not converge.

    Every state but the first must have a move to an earlier one. The sweeps start from the
    ``guess``, or else from state 0. A guess [chain, state] is for several chains of one size,
    whose ``rates`` stand along the diagonal, and the result is then [chain, state] too.
    """
    total = rates.shape[0]
    p = np.append(1.0, np.full(total - 1, 1e-30)) if guess is None else guess.copy()
    size = p.shape[-1]
    if total > FEW_STATES:
        try:
            tolerance = tolerance_for(stiffness, accuracy)
            iterate(p, SparseSweep(rates, rates @ np.ones(total)), tolerance, progress=progress)
            return p
        except ConvergenceError:
            if size > MAX_ELIMINATED_STATES:
                raise
    chains = (slice(first, first + size) for first in range(0, total, size))
    return np.reshape([eliminate(rates[chain, chain]) for chain in chains], p.shape)


def tolerance_for(stiffness: float, accuracy: float) -> float:
    """The change per sweep that leaves a relative error of about ``accuracy``.

    A sweep advances the system by at least one failure and repair. The ``stiffness`` is the
    number of failures in the mean time of the slowest process. An error in that process fades
    over as many sweeps, so it can be that many times the change that one sweep shows.
    """
    if stiffness * ROUNDING > max(accuracy, WORST_ACCURACY):
        raise ConvergenceError(
            f"the chain is too stiff to converge: {stiffness:.1e} failures fit in its longest "
            "repair; check the units, or use method='refined'"
        )
    return max(accuracy / stiffness, ROUNDING)
