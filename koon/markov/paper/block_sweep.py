"""Solving a large joint chain with no matrix, by compiled sweeps over its blocks."""

from bisect import bisect_right
from collections.abc import Sequence

import numpy as np

from koon.arrays import Floats, Ints
from koon.markov.paper import blocks
from koon.markov.paper.generator import product_form
from koon.markov.paper.layout import Layout, lay_out, stack_tables
from koon.markov.paper.part_chain import stiffness
from koon.markov.paper.single_part import PartSolution
from koon.markov.solvers.iteration import iterate
from koon.markov.solvers.stationary import ACCURACY, tolerance_for
from koon.workers import available_cores, thread_pool

MIN_SHARED_STATES = 200_000  # waking a second core takes longer than a smaller level does


def sums_by_blocks(parts: Sequence[PartSolution], loads: Floats, progress: bool) -> Floats:
    """Σ p·``measures`` of each part over each level, as [part, kind, level]."""
    chains = [part.chain for part in parts]
    tolerance = tolerance_for(stiffness(chains, loads), ACCURACY)
    layout = lay_out(chains, loads)
    logs = np.sum([part.log_factor[n] for part, n in zip(parts, layout.down.T, strict=True)], 0)
    p, weights = np.empty(layout.start[-1]), product_form(layout.level, logs, loads)
    blocks.fill_with_product(p, layout, weights, stack_tables([part.phases for part in parts]))
    schedule = _schedule(layout)
    with thread_pool(available_cores()) as threads:

        def sweep(p: Floats) -> None:
            for mine, *others in schedule:
                running = [threads.submit(blocks.relax, p, share, layout) for share in others]
                blocks.relax(p, mine, layout)
                for future in running:
                    future.result()

        is_large = p.size >= 2 * MIN_SHARED_STATES  # mixing is lighter work than a sweep
        iterate(p, sweep, tolerance, progress, threads.map if is_large else map)
    tables = [chain.pattern.measures for chain in chains]
    by_kind = np.array([stack_tables(kind) for kind in zip(*tables, strict=True)])
    return blocks.sum_by_level(p, layout, by_kind).swapaxes(0, 1)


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
