"""The compiled loops over the blocks of a Layout: relax, fill and sum."""

import numpy as np

from koon.arrays import Floats, Ints
from koon.compiling import inlined, vectorised
from koon.markov.paper.layout import Layout

# An unsigned index spares numba the test for a negative one, which would stop vectorisation.
index = np.uint64
SHORT_RUN = 8  # a shorter loop does not repay starting it, so the loop over the runs goes inside


@vectorised
def relax(p: Floats, blocks: Ints, layout: Layout) -> None:
    """Solve each block's balance equations in turn, given its neighbours (block Gauss–Seidel).

    Blocks of one level are never neighbours, so threads can share a level in any way.
    """
    largest = 0
    for block in blocks:
        largest = max(largest, layout.start[block + 1] - layout.start[block])
    inflow, outflow = np.empty(largest), np.empty(largest)
    parts = len(layout.failure_rate)
    stride, phase = np.empty(parts, np.intp), np.empty(parts, np.intp)
    for block in blocks:
        _find_outflow(outflow, stride, block, layout)
        _find_inflow(inflow, p, stride, block, layout)
        _balance(p, inflow, outflow, stride, phase, block, layout)


@inlined
def _find_outflow(outflow: Floats, stride: Ints, block: int, layout: Layout) -> None:
    """Each state's total rate of leaving, and each axis's stride."""
    load = layout.loads[layout.level[block]]
    outflow[0] = 0.0
    filled = 1
    for i in range(len(stride) - 1, -1, -1):
        n, stride[i] = layout.down[block, i], filled
        for s in range(layout.width[i, n] - 1, -1, -1):
            repairs = layout.delivery_rate[i, n, s] + layout.return_rate[i, n, s]
            rate = load * layout.failure_rate[i] + repairs
            for j in range(filled):
                outflow[index(s * filled + j)] = outflow[index(j)] + rate
        filled *= layout.width[i, n]


@inlined
def _find_inflow(inflow: Floats, p: Floats, stride: Ints, block: int, layout: Layout) -> None:
    """What failures and returns bring to each state."""
    start, width, level = layout.start, layout.width, layout.level[block]
    for j in range(start[block + 1] - start[block]):
        inflow[index(j)] = 0.0
    slabs = 1
    for i in range(len(stride)):
        n, run, failure_rate = layout.down[block, i], stride[i], layout.failure_rate[i]
        step = width[i, n] * run
        if n > 0:
            shift, phases = layout.failure_shift[i, n - 1], width[i, n - 1]
            first = max(0, -shift)
            origin = start[layout.below[block, i]] + first * run
            rate = layout.loads[level - 1] * failure_rate
            at, length = (first + shift) * run, (phases - first) * run
            _add(inflow, p, at, step, origin, phases * run, slabs, length, rate)
        if layout.failure_shift[i, n] < 0:  # failures that an instant replacement absorbs
            rate = layout.loads[level] * failure_rate
            _add(inflow, p, run, step, start[block], step, slabs, step - run, rate)
        if layout.above[block, i] >= 0:
            shift, phases = layout.return_shift[i, n + 1], width[i, n + 1]
            for s in range(phases):
                rate = layout.return_rate[i, n + 1, s]
                if rate > 0:
                    origin = start[layout.above[block, i]] + s * run
                    _add(inflow, p, (s + shift) * run, step, origin, phases * run, slabs, run, rate)
        slabs *= width[i, n]


@inlined
def _add(
    inflow: Floats,
    p: Floats,
    at: int,
    step: int,
    origin: int,
    gap: int,
    runs: int,
    length: int,
    rate: float,
) -> None:
    """Add rate × p to the inflow, in evenly spaced runs of equal length."""
    if length < SHORT_RUN:
        for j in range(length):
            for k in range(runs):
                inflow[index(at + k * step + j)] += rate * p[index(origin + k * gap + j)]
    else:
        for k in range(runs):
            for j in range(length):
                inflow[index(at + k * step + j)] += rate * p[index(origin + k * gap + j)]


@inlined
def _balance(
    p: Floats,
    inflow: Floats,
    outflow: Floats,
    stride: Ints,
    phase: Ints,
    block: int,
    layout: Layout,
) -> None:
    """Deliveries only lower a phase, so one pass from the last state to the first settles them."""
    down, width, delivery_rate = layout.down, layout.width, layout.delivery_rate
    here, size, last = layout.start[block], stride[0] * width[0, down[block, 0]], len(stride) - 1
    for j in range(size):
        outflow[index(j)] = 1.0 / outflow[index(j)]
    for i in range(last):
        phase[i] = width[i, down[block, i]] - 1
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


@vectorised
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


@vectorised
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
