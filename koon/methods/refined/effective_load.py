"""The first step of the refined method: each part feels the others through its load."""

from collections.abc import Sequence

import numpy as np

from koon import power_series
from koon.arrays import Floats
from koon.errors import ConvergenceError
from koon.markov.paper.cut import FLEET, Cut
from koon.markov.paper.single_part import PartSolution
from koon.workers import progress_bar

LOAD_TOLERANCE = 1e-9
FLEET_TOLERANCE = 1e-4  # the later steps leave a larger error than this
MAX_ROUNDS = 200


def effective_loads(loads: Floats, others: Floats) -> Floats:
    """The mean load on some parts while m components are down through them.

    ``others`` is the log of h, the product of the other parts' factors. The result is
    G(m+1)/G(m), where G(m) = Σⱼ C(m+j)·h(j).
    """
    log_weight = power_series.convolve(power_series.log_load_product(loads)[::-1].copy(), others)[
        ::-1
    ]
    return np.append(np.maximum(np.exp(np.diff(log_weight)), 1e-100), 0.0)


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
    kinds = kinds_of(cuts)
    solved = {i: cuts[i].solve(loads) for i in set(kinds)}
    logs = alone = np.array([solved[i].log_factor for i in kinds])
    tolerance = FLEET_TOLERANCE if len(loads) > FLEET + 1 else LOAD_TOLERANCE
    stride, last = 1.0, None
    with progress_bar(progress, "effective loads", unit=" parts") as bar:
        for _ in range(MAX_ROUNDS):
            others = power_series.products_without_each(logs)
            for i in solved:
                if cuts[i].chain.stocked:
                    solved[i] = cuts[i].solve(effective_loads(loads, others[i]))
                    bar.update()
            step = np.array([solved[i].log_factor for i in kinds]) - logs
            if np.abs(step).max() <= tolerance:
                return [solved[i] for i in kinds], alone
            if last is not None:  # Aitken's rule shortens the stride where the rounds overshoot
                stride *= np.sum(last * (last - step)) / max(np.sum((last - step) ** 2), 1e-300)
                stride = min(max(stride, 0.05), 1.0)
            logs, last = logs + stride * step, step
    raise ConvergenceError(
        f"the effective loads did not settle in {MAX_ROUNDS} rounds; use method='approximate'"
    )
