"""The state probabilities p(t) = p(0)·exp(Qt) of a large, stiff chain.

Uniformisation takes a step for every tick of the fastest rate, and a lead time of 1e-6 days
ticks 365 million times a year. The shift-and-invert Arnoldi method projects the chain on a few
implicit steps (I − hQᵀ)⁻¹ instead, and the fast rates do not slow those down.
"""

from collections.abc import Callable

import numpy as np
from scipy import linalg
from scipy.sparse.linalg import LinearOperator, gmres

from koon.arrays import Floats
from koon.errors import ConvergenceError
from koon.markov.solvers.sparse_sweep import SparseSweep
from koon.markov.solvers.stationary import SparseChain

TOLERANCE = 1e-9
MAX_BASIS = 120
MAX_DENSE_STATES = 400
TIME_SPAN = 100  # one basis serves the times within this ratio of each other
STEPS_TO_LATEST = 40


def probability_at(chain: SparseChain, counted: np.ndarray, times: Floats) -> Floats:
    """The probability of being in a counted state at each time, starting from state 0.

    ``counted`` may have a column for each of several questions.
    """
    result = np.array([counted[0]] * len(times), dtype=float)
    if len(chain.level) <= MAX_DENSE_STATES:
        for i in np.flatnonzero(times):
            result[i] = _by_squaring(chain, times[i]) @ counted
        return np.clip(result, 0, 1)
    waiting = times > 0
    while waiting.any():
        together = waiting & (times >= times[waiting].max() / TIME_SPAN)
        result[together] = _by_projection(chain, counted.astype(float), times[together])
        waiting &= ~together
    return np.clip(result, 0, 1)


def _by_squaring(chain: SparseChain, time: float) -> Floats:
    """p(time) from a very short step, squared many times. No term is negative."""
    size = len(chain.level)
    rates = np.zeros((size + 1, size + 1))  # the last state collects what escapes
    rates[:size, :size], rates[:size, size] = chain.rates.toarray(), chain.escape
    outflow = rates.sum(axis=1)
    squarings = max(0, int(np.ceil(np.log2(16 * outflow.max() * time))))
    jump = (rates + np.diag(outflow.max() - outflow)) * (time / 2.0**squarings)
    step = identity = np.eye(size + 1)
    for order in range(9, 0, -1):
        step = identity + jump @ step / order
    for remaining in range(squarings, -1, -1):
        step /= step.sum(axis=1, keepdims=True)
        step = step @ step if remaining else step
    return step[0, :size]


def _by_projection(chain: SparseChain, counted: Floats, times: Floats) -> Floats:
    step = times.max() / STEPS_TO_LATEST
    implicit_step = _implicit_step(chain, step)
    basis = np.zeros((MAX_BASIS + 1, len(counted)))
    basis[0, 0] = 1
    projected = np.zeros((MAX_BASIS + 1, MAX_BASIS))
    readout: list[Floats] = []
    answers: list[Floats] = []
    for m in range(1, MAX_BASIS + 1):
        readout.append(basis[m - 1] @ counted)
        vector = implicit_step(basis[m - 1])
        for _ in range(2):  # once leaves too much rounding
            overlap = basis[:m] @ vector
            vector -= overlap @ basis[:m]
            projected[:m, m - 1] += overlap
        projected[m, m - 1] = length = np.linalg.norm(vector)
        answers.append(_read_off(projected[:m, :m], np.array(readout), times / step))
        recent = np.array(answers[-4:])
        if np.isfinite(answers[-1]).all() and length < 1e-13:
            return answers[-1]
        if m >= 4 and np.isfinite(recent).all() and np.ptp(recent, axis=0).max() < TOLERANCE:
            return answers[-1]
        basis[m] = vector / length
    raise ConvergenceError(
        f"the probabilities at time {times.max():g} did not converge in {MAX_BASIS} steps; "
        "use simulation"
    )


def _read_off(projected: Floats, readout: Floats, steps: Floats) -> Floats:
    """The projected solution after these numbers of steps; not finite if it is unstable."""
    with np.errstate(all="ignore"):
        generator = np.eye(len(projected)) - np.linalg.pinv(projected, rcond=1e-15)
        return np.array([linalg.expm(count * generator)[:, 0] @ readout for count in steps])


def _implicit_step(chain: SparseChain, step: float) -> Callable[[Floats], Floats]:
    """The map v → (I − step·Qᵀ)⁻¹·v, by GMRES around a Gauss–Seidel sweep."""
    size = len(chain.level)
    sweep = SparseSweep(chain.rates, chain.rates.sum(axis=1) + chain.escape + 1 / step)

    def unsettled(p: Floats) -> Floats:
        swept = p.copy()
        sweep(swept)
        return p - swept

    operator = LinearOperator((size, size), unsettled, dtype=float)

    def solve(vector: Floats) -> Floats:
        first = np.zeros(size)
        sweep(first, vector / step)
        solution, failed = gmres(operator, first, rtol=1e-12, atol=1e-14, restart=50, maxiter=20)
        if failed:
            raise ConvergenceError(
                f"time {step * STEPS_TO_LATEST:g} is too long for this chain's solver; "
                "koon.evaluate gives the long run"
            )
        return solution

    return solve
