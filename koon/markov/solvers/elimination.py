"""Direct solution of a chain by state reduction (the GTH algorithm), a block of states at a time.

A state's outflow is always found by adding up its exits, so the smallest probability is as
accurate as the largest. LAPACK does subtract inside a block. A block in which that would cost
digits is halved, if need be down to one state, which needs no subtraction.
"""

import math

import numpy as np
from scipy import sparse

from koon import power_series
from koon.arrays import Floats, Ints
from koon.errors import TooLargeError
from koon.limits import MAX_TABLE_ENTRIES

BLOCK = 32  # states: inverting this many takes about as long as the Python around it
MOST_VISITS = 100  # to one state in a stay in its block: rounding errors grow by this factor
LEAST_TIME = 1e-100  # beside a term above this, those that underflow do not count
BATCH_ENTRIES = 4_000_000  # of the bands held at once, which is 32 MB
# Scaling the states by these settles every tie between pivots for the diagonal.
TIE_BREAK = 1 - 1e-9 * np.arange(BLOCK)


def eliminate(rates: sparse.csr_array) -> Floats:
    """The long-run probabilities of a chain given by its matrix of rates."""
    moves = rates.tocoo()
    source, target = (ends.astype(np.intp) for ends in moves.coords)
    return power_series.probabilities(log_stationary(rates.shape[0], source, target, moves.data))


def log_stationary(size: int, source: Ints, target: Ints, rate: Floats) -> Floats:
    """log(p / p[0]) for a chain in which every state but 0 has a move to an earlier state.

    ``rate`` is [..., move] and the result [..., state], for any number of chains with these moves.
    """
    reach = int(np.abs(source - target).max(initial=0))
    stride = min(2 * reach + BLOCK, size)  # the rate from i to j is held at i·stride + j
    if size * stride > MAX_TABLE_ENTRIES:
        raise TooLargeError(
            f"a chain of {size:,} states with moves across {reach:,} of them is too large to "
            "solve directly; lower the stock, make it unlimited, or use simulation"
        )
    earliest = np.arange(size)  # the first state that a move joins to this one or a later one
    np.minimum.at(earliest, np.maximum(source, target), np.minimum(source, target))
    earliest = np.minimum.accumulate(earliest[::-1])[::-1]

    rates = rate.reshape(math.prod(rate.shape[:-1]), len(source))
    logs, entries = np.zeros((len(rates), size)), size * (stride + 1)
    batch = max(1, BATCH_ENTRIES // entries)
    for start in range(0, len(rates), batch):
        some, found = rates[start : start + batch], logs[start : start + batch]
        places = entries * np.arange(len(some))[:, None] + (source * stride + target)
        bands = np.asarray(np.bincount(places.ravel(), some.ravel(), entries * len(some)), float)
        with np.errstate(all="ignore"):
            steps = _reduce(bands.reshape(len(some), entries), stride, earliest)
            for first, block, times in reversed(steps):
                terms = np.log(times) + found[:, None, first : block.start]
                found[:, block] = power_series.log_sum(terms)
    return logs.reshape(*rate.shape[:-1], size)


def _reduce(bands: Floats, stride: int, earliest: Ints) -> list[tuple[int, slice, Floats]]:
    """Remove all states but 0, from the last. Each step is (first, block, its ``_times``)."""
    steps, end, width = [], len(earliest), BLOCK
    while end > 1:
        start = end - math.ceil((end - 1) / math.ceil((end - 1) / width))  # blocks of equal length
        first = int(earliest[start])
        corner, held, kept = first * (stride + 1), end - first, start - first
        window = bands[:, corner : corner + held * stride].reshape(-1, held, stride)[..., :held]
        times = _times(window, kept)
        if times is None:
            width = (end - start) // 2
            continue
        window[:, :kept, :kept] += times.mT @ window[:, kept:, :kept]
        steps.append((first, slice(start, end), times))
        end, width = start, min(width + width // 4 + 1, BLOCK)
    return steps


def _times(rates: Floats, kept: int) -> Floats | None:
    """[chain, j, i]: the time spent in state j of the block, per unit of time in kept state i.

    The block is what follows the first ``kept`` states. None if it is too long to be accurate.
    """
    np.einsum("cii->ci", rates)[:] = 0  # a move back to the same state changes nothing
    outflow, entering = rates[:, kept:].sum(axis=2), rates[:, :kept, kept:].mT
    if outflow.shape[1] == 1:
        return entering / outflow[..., None]
    scale = TIE_BREAK[: outflow.shape[1]]
    balance = rates[:, kept:, kept:] * -scale
    np.einsum("cii->ci", balance)[:] = outflow * scale
    try:
        stays = np.linalg.inv(balance.mT)  # transposed, the diagonal leads each column
    except np.linalg.LinAlgError:
        return None
    if not np.abs(stays.diagonal(0, 1, 2) * outflow).max() <= MOST_VISITS:
        return None
    times = stays @ (entering * scale[:, None])
    return times if times.sum(axis=2).min() >= LEAST_TIME else None
