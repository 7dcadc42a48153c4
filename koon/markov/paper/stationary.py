"""The long-run probabilities of the full chain."""

from bisect import bisect_right
from collections.abc import Sequence

import numpy as np

from koon import power_series
from koon.arrays import Floats, Ints
from koon.errors import ConvergenceError
from koon.markov.paper import blocks
from koon.markov.paper.generator import sparse_chain
from koon.markov.paper.layout import Layout, lay_out, stack_tables
from koon.markov.paper.part_chain import PartChain
from koon.markov.paper.single_part import PartSolution
from koon.markov.solvers.elimination import eliminate
from koon.markov.solvers.iteration import iterate
from koon.markov.solvers.stationary import ACCURACY, MAX_ELIMINATED_STATES, tolerance_for
from koon.workers import available_cores, thread_pool

MIN_SHARED_STATES = 200_000  # waking a second core takes longer than a smaller level does


def solve_chain(
    guesses: Sequence[PartSolution],
    loads: Floats,
    accuracy: float = ACCURACY,
    progress: bool = False,
) -> tuple[Layout, Floats]:
    """Solve the joint chain of these parts, starting from the product of their own solutions."""
    chains = [guess.chain for guess in guesses]
    layout = lay_out(chains, loads)
    p = _product_form(layout, guesses)
    if len(chains) == 1:
        return layout, p
    schedule = _schedule(layout)
    try:
        with thread_pool(available_cores()) as threads:

            def sweep(p: Floats) -> None:
                for mine, *others in schedule:
                    running = [threads.submit(blocks.relax, p, share, layout) for share in others]
                    blocks.relax(p, mine, layout)
                    for future in running:
                        future.result()

            iterate(p, sweep, sweep_tolerance(chains, loads, accuracy), threads, progress)
    except ConvergenceError:
        if len(p) > MAX_ELIMINATED_STATES:
            raise
        p = eliminate(sparse_chain(chains, loads).rates)
    return layout, p


def sweep_tolerance(chains: Sequence[PartChain], loads: Floats, accuracy: float) -> float:
    """The change per sweep that leaves a relative error of about ``accuracy``.

    A sweep advances the system by at least one failure and repair. An error in the slowest
    process fades over as many sweeps as there are failures in its mean time, so it can be that
    many times the change that one sweep shows.
    """
    slowest = max(c.part.replacement_time + c.waits * c.part.lead_time for c in chains)
    stiffness = 1 + loads.max() * sum(c.part.component_rate for c in chains) * slowest
    return tolerance_for(stiffness, accuracy)


def level_probabilities(layout: Layout, p: Floats) -> Floats:
    """P(n components down), for each n."""
    first_blocks = np.searchsorted(layout.level, np.arange(layout.level[-1] + 1))
    return np.add.reduceat(p, layout.start[first_blocks])


def _product_form(layout: Layout, guesses: Sequence[PartSolution]) -> Floats:
    factors = np.array([guess.log_factor for guess in guesses])
    log_weight = factors[np.arange(len(guesses)), layout.down].sum(axis=1)
    weight = power_series.probabilities(
        log_weight + power_series.log_load_product(layout.loads)[layout.level]
    )
    p = np.empty(layout.start[-1])
    blocks.fill_with_product(p, layout, weight, stack_tables([guess.phases for guess in guesses]))
    return p


def _schedule(layout: Layout) -> list[list[Ints]]:
    """One sweep, as steps whose shares can run side by side."""
    edges = np.searchsorted(layout.level, np.arange(layout.level[-1] + 2))
    steps: list[list[Ints]] = []
    for level in _visits(tuple(layout.start[edges[1:]].tolist())):
        members = np.arange(edges[level], edges[level + 1])
        first, end = layout.start[edges[level]], layout.start[edges[level + 1]]
        shares = min(available_cores(), 2 * (end - first) // MIN_SHARED_STATES)
        if shares > 1:
            cuts = np.searchsorted(layout.start[members], np.linspace(first, end, shares + 1)[1:-1])
            steps.append(np.split(members, cuts))
        elif steps and len(steps[-1]) == 1:
            steps[-1] = [np.concatenate((steps[-1][0], members))]
        else:
            steps.append([members])
    return steps


def _visits(states_up_to: tuple[int, ...], doublings: int = 5) -> list[int]:
    """The order of levels in a sweep: up and down, with the low levels visited most often.

    The low levels hold few of the states and most of the traffic. So the levels that make up
    the first half of the states get a sweep of their own before the rest, and another after.
    """
    low = bisect_right(states_up_to, states_up_to[-1] // 2) if doublings else 0
    lower = _visits(states_up_to[:low], doublings - 1) if low else []
    top = len(states_up_to) - 1
    return [*lower, *range(low, top), *range(top, low - 1, -1), *lower]
