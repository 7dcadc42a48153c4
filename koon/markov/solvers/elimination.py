"""Direct solution of a chain by state reduction (the GTH algorithm).

Nothing is ever subtracted, so the smallest probability is as accurate as the largest.
"""

import numpy as np
from scipy import sparse

from koon import power_series
from koon.arrays import Floats, Ints
from koon.compiling import compiled
from koon.errors import TooLargeError
from koon.limits import MAX_TABLE_ENTRIES

NEGLIGIBLE_RATE = 1e-280


def eliminate(rates: sparse.csr_array) -> Floats:
    """The long-run probabilities of a chain given by its matrix of rates."""
    moves = rates.tocoo()
    source, target = (ends.astype(np.int64) for ends in moves.coords)
    return power_series.probabilities(log_stationary(rates.shape[0], source, target, moves.data))


def log_stationary(size: int, source: Ints, target: Ints, rate: Floats) -> Floats:
    """log(p / p[0]) for a chain in which every state but 0 has a move to an earlier state."""
    reach = int(np.abs(source - target).max(initial=0))
    if size * (2 * reach + 1) > MAX_TABLE_ENTRIES:
        raise TooLargeError(
            f"a chain of {size:,} states with moves across {reach:,} of them is too large to "
            "solve directly; lower the stock, make it unlimited, or use simulation"
        )
    return _reduce_and_restore(size, reach, source, target, rate)


@compiled
def _reduce_and_restore(size: int, reach: int, source: Ints, target: Ints, rate: Floats) -> Floats:
    band = np.zeros((size, 2 * reach + 1))  # band[i, reach + j - i] is the rate from i to j
    for move in range(len(rate)):
        band[source[move], reach + target[move] - source[move]] += rate[move]

    leaving = np.ones(size)
    for last in range(size - 1, 0, -1):
        first = max(0, last - reach)
        while first < last and band[last, reach + first - last] == 0:
            first += 1
        exits = band[last, reach + first - last : reach]
        total = 0.0
        for j in range(len(exits)):
            total += exits[j]
        leaving[last] = total
        for i in range(max(0, last - reach), last):
            entering = band[i, reach + last - i]
            if entering > NEGLIGIBLE_RATE:
                share = entering / total
                row = band[i, reach + first - i : reach + last - i]
                for j in range(len(exits)):
                    row[j] += share * exits[j]

    logs = np.zeros(size)
    for state in range(1, size):
        top = -np.inf
        for i in range(max(0, state - reach), state):
            if band[i, reach + state - i] > NEGLIGIBLE_RATE:
                top = max(top, logs[i])
        inflow = 0.0
        for i in range(max(0, state - reach), state):
            if band[i, reach + state - i] > NEGLIGIBLE_RATE and logs[i] > -np.inf:
                inflow += band[i, reach + state - i] * np.exp(logs[i] - top)
        logs[state] = top + np.log(inflow) - np.log(leaving[state])
    return logs
