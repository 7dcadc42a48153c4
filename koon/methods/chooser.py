"""Which method the general model gets."""

from contextlib import suppress
from dataclasses import replace

from koon.errors import ConvergenceError, TooLargeError
from koon.markov.estimate import estimated_states
from koon.methods.decomposition.solve import refine
from koon.methods.listed_chain import solve_exactly
from koon.methods.simulated import simulated
from koon.model.evaluation import Evaluation
from koon.model.plant import Model
from koon.model.system import Stock

QUICK_STATES = 30_000  # about a second
AFFORDABLE_STATES = 150_000
DOUBTFUL = 0.15  # an estimated error past which the fast method is not used


def likely_states(model: Model, stock: Stock) -> float:
    """A guess at the size of the chain, or at what it costs; infinite if there is none."""
    return estimated_states(model, stock)


def best_quick(model: Model, stock: Stock, progress: bool) -> Evaluation:
    if likely_states(model, stock) <= QUICK_STATES:
        with suppress(ConvergenceError, TooLargeError):
            return solve_exactly(model, stock, 2 * QUICK_STATES, progress)
    try:
        fast = refine(model, stock)
    except (ConvergenceError, TooLargeError) as error:
        return _noted(independent(model, stock, progress), f"the refined method failed ({error})")
    if (fast.error or 0) <= DOUBTFUL:
        return fast
    other = independent(model, stock, progress)
    if (other.error or 0) >= (fast.error or 0):
        return _noted(fast, "a short simulation was no surer")
    used = "the exact chain" if other.states else "a simulation"
    return _noted(other, f"the refined method could not be trusted here, so this is from {used}")


def independent(
    model: Model, stock: Stock, progress: bool = False, check: bool = False
) -> Evaluation:
    """By the exact chain if that takes seconds, and otherwise by simulation.

    A ``check`` has new random numbers, and runs for longer if it needs to.
    """
    if likely_states(model, stock) <= AFFORDABLE_STATES:
        with suppress(ConvergenceError, TooLargeError):
            return solve_exactly(model, stock, AFFORDABLE_STATES, progress)
    result = simulated(model, stock, seed=int(check))
    return simulated(model, stock, 5, seed=2) if check and (result.error or 0) > 0.08 else result


def _noted(result: Evaluation, note: str) -> Evaluation:
    return replace(result, note="; ".join(filter(None, [note, result.note])))
