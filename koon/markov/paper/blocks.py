"""The compiled loops over the blocks of a Layout: fill, relax and sum."""

import numpy as np

from koon.arrays import Floats, Ints
from koon.compiling import compiled
from koon.markov.paper.layout import Layout

# An unsigned index spares numba the test for a negative one, which would stop vectorisation.
index = np.uint64


@compiled
def relax(p: Floats, blocks: Ints, layout: Layout) -> None:
    """Solve each block's balance equations in turn, given its neighbours (block Gauss–Seidel).

    Blocks of one level are never neighbours, so threads can share a level in any way.
    """
    level, down, above, below, start, loads, failure_rate = layout[:7]
    width, failure_shift, return_shift, delivery_rate, return_rate = layout[7:]
    parts = len(failure_rate)
    largest = 0
    for block in blocks:
        largest = max(largest, start[block + 1] - start[block])
    inflow, outflow = np.empty(largest), np.empty(largest)
    stride, phase = np.empty(parts, np.int64), np.empty(parts, np.int64)

    # A closure, because passing arrays to a function would make the threads fight over their
    # reference counts.
    def add_slabs(
        at: int, step: int, origin: int, origin_step: int, slabs: int, length: int, rate: float
    ) -> None:
        """Add rate × p to the inflow, in evenly spaced runs of equal length."""
        if length < 8:
            for j in range(length):
                to, source = at + j, origin + j
                for _ in range(slabs):
                    inflow[index(to)] += rate * p[index(source)]
                    to += step
                    source += origin_step
        else:
            for slab in range(slabs):
                to, source = at + slab * step, origin + slab * origin_step
                for j in range(length):
                    inflow[index(to + j)] += rate * p[index(source + j)]

    for block in blocks:
        here, size = start[block], start[block + 1] - start[block]
        load = loads[level[block]]
        for j in range(size):
            inflow[index(j)] = 0.0
        outflow[0] = 0.0
        filled = 1
        for i in range(parts - 1, -1, -1):
            n = down[block, i]
            stride[i], phase[i] = filled, width[i, n] - 1
            for s in range(width[i, n] - 1, -1, -1):
                rate = load * failure_rate[i] + delivery_rate[i, n, s] + return_rate[i, n, s]
                for j in range(filled):
                    outflow[index(s * filled + j)] = outflow[index(j)] + rate
            filled *= width[i, n]

        slabs = 1
        for i in range(parts):
            n, run = down[block, i], stride[i]
            step = width[i, n] * run
            if n > 0:
                shift, phases = failure_shift[i, n - 1], width[i, n - 1]
                first = max(0, -shift)
                origin = start[below[block, i]] + first * run
                rate = loads[level[block] - 1] * failure_rate[i]
                at, length = (first + shift) * run, (phases - first) * run
                add_slabs(at, step, origin, phases * run, slabs, length, rate)
            if failure_shift[i, n] < 0:  # failures that an instant replacement absorbs
                rate = load * failure_rate[i]
                add_slabs(run, step, here, step, slabs, step - run, rate)
            if above[block, i] >= 0:
                phases = width[i, n + 1]
                for s in range(phases):
                    rate = return_rate[i, n + 1, s]
                    if rate > 0:
                        at = (s + return_shift[i, n + 1]) * run
                        origin = start[above[block, i]] + s * run
                        add_slabs(at, step, origin, phases * run, slabs, run, rate)
            slabs *= width[i, n]

        for j in range(size):
            outflow[index(j)] = 1.0 / outflow[index(j)]
        # Deliveries only lower a phase, so one pass from the last state to the first settles them.
        last = parts - 1
        last_down = down[block, last]
        row_length = width[last, last_down]
        for row in range(size - row_length, -1, -row_length):
            carried = 0.0
            for s in range(row_length - 1, -1, -1):
                value = (inflow[index(row + s)] + carried) * outflow[index(row + s)]
                p[index(here + row + s)] = value
                carried = value * delivery_rate[last, last_down, index(s)]
            i = last - 1
            while i >= 0 and phase[i] == 0:
                phase[i] = width[i, down[block, i]] - 1
                i -= 1
            if i >= 0:
                rate, run = delivery_rate[i, down[block, i], phase[i]], stride[i]
                for j in range(run):
                    inflow[index(row - run + j)] += rate * p[index(here + row + j)]
                phase[i] -= 1


@compiled
def fill_with_product(p: Floats, layout: Layout, weight: Floats, phases: Floats) -> None:
    """Give each block its weight, spread over independent phases [part, n, phase]."""
    for block in range(len(weight)):
        here = layout.start[block]
        p[here] = weight[block]
        filled = 1
        for i in range(layout.down.shape[1] - 1, -1, -1):
            n = layout.down[block, i]
            for s in range(layout.width[i, n] - 1, -1, -1):
                for j in range(filled):
                    p[index(here + s * filled + j)] = p[index(here + j)] * phases[i, n, s]
            filled *= layout.width[i, n]


@compiled
def sum_by_level(p: Floats, layout: Layout, tables: Floats) -> Floats:
    """Σ p·tables[kind, part, n, phase] over each level, as [kind, part, level]."""
    kinds, parts, levels, _ = tables.shape
    sums = np.zeros((kinds, parts, levels))
    for block in range(len(layout.level)):
        rest = p[layout.start[block] : layout.start[block + 1]].copy()
        run = len(rest)
        for i in range(parts):  # sum out one axis after another
            n = layout.down[block, i]
            run //= layout.width[i, n]
            for s in range(layout.width[i, n]):
                mass = 0.0
                for j in range(run):
                    mass += rest[index(s * run + j)]
                if s > 0:
                    for j in range(run):
                        rest[index(j)] += rest[index(s * run + j)]
                for kind in range(kinds):
                    sums[kind, i, layout.level[block]] += mass * tables[kind, i, n, s]
    return sums
