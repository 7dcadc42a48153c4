"""The first step of the refined method: the others act on each part through its load."""

from collections.abc import Sequence

import numpy as np

from koon import power_series
from koon.arrays import Floats
from koon.errors import ConvergenceError
from koon.markov.paper.cut import FLEET, Cut, solve_cuts
from koon.markov.paper.single_part import PartSolution
from koon.workers import progress_bar

LOAD_TOLERANCE = 1e-9
FLEET_TOLERANCE = 1e-4  # the later steps leave a larger error than this
MAX_ROUNDS = 200
LEAST_LOAD = 1e-100  # keeps every state within reach, and its logarithm finite


def effective_loads(loads: Floats, others: Floats) -> Floats:
    """The mean load on some parts while m components are down through them.

    ``others`` is the log of h, the product of the other parts' factors, or an array of such
    series. The result is G(m+1)/G(m), where G(m) = Σⱼ C(m+j)·h(j).
    """
    log_weight = power_series.correlate(power_series.log_load_product(loads), others)
    result = np.zeros(log_weight.shape)
    result[..., :-1] = np.maximum(np.exp(log_weight[..., 1:] - log_weight[..., :-1]), LEAST_LOAD)
    return result


def kinds_of(cuts: Sequence[Cut]) -> list[int]:
    """For each part, the first that behaves just like it. Such parts need solving only once."""
    first: dict[tuple[float, ...], int] = {}
    return [
        first.setdefault((p.component_rate, p.replacement_time, p.lead_time, cut.chain.stock), i)
        for i, cut in enumerate(cuts)
        for p in [cut.chain.part]
    ]


def solve_under_effective_loads(
    cuts: Sequence[Cut], loads: Floats, progress: bool = False
) -> tuple[list[PartSolution], Floats]:
    """Each part solved under the load that the others leave it, until that stops changing.

    Also gives the log factors that it started from, which are the paper's.
    """
    firsts, kinds = np.unique(kinds_of(cuts), return_inverse=True)
    distinct = [cuts[i] for i in firsts]
    solved = dict(solve_cuts(distinct, loads))
    stocked = [kind for kind, cut in enumerate(distinct) if cut.chain.stocked]
    logs = alone = np.array([solved[kind].log_factor for kind in kinds])
    tolerance = FLEET_TOLERANCE if len(loads) > FLEET + 1 else LOAD_TOLERANCE
    stride, last = 1.0, None
    with progress_bar(progress, "effective loads", unit=" parts") as bar:
        for _ in range(MAX_ROUNDS):
            others = power_series.products_without_each(logs)[firsts[stocked]]
            effective = effective_loads(loads, others)
            for i, solution in solve_cuts([distinct[kind] for kind in stocked], effective):
                solved[stocked[i]] = solution
                bar.update()
            step = np.array([solved[kind].log_factor for kind in kinds]) - logs
            if np.abs(step).max() <= tolerance:
                return [solved[kind] for kind in kinds], alone
            if last is not None:  # Aitken's rule shortens the stride where the rounds overshoot
                stride *= np.sum(last * (last - step)) / max(np.sum((last - step) ** 2), 1e-300)
                stride = min(max(stride, 0.05), 1.0)
            logs, last = logs + stride * step, step
    raise ConvergenceError(
        f"the effective loads did not settle in {MAX_ROUNDS} rounds; use method='approximate'"
    )
