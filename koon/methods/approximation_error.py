"""An error for the paper's approximation, where it has to stand in for a sharper method."""

from dataclasses import replace

from koon.limits import SMALLEST
from koon.markov.size import can_wait
from koon.markov.solvers.stationary import ACCURACY
from koon.methods.convolution import approximate
from koon.methods.measures import Solution
from koon.model.system import Stock, System


def approximation_error(system: System, stock: Stock, solution: Solution) -> float:
    """It takes the load on a shelf to be that with nothing else down.

    Lead times shortened by the mean load over the full one show roughly how much that matters.
    """
    load_share = float(solution.failed @ system.loads) / system.loads[0]
    parts = [
        replace(part, lead_time=max(part.lead_time * load_share, SMALLEST))
        if level and can_wait(part, level)
        else part
        for part, level in zip(system.parts, stock, strict=True)
    ]
    lightened = approximate(system.replace(parts=parts), stock)
    found, least = (s.failed[system.standbys + 1 :].sum() + 1e-300 for s in (solution, lightened))
    return float(abs(found / least - 1)) + ACCURACY
