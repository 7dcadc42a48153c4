"""Repeating a sweep until nothing changes, sped up by Anderson mixing.

Change is measured relative to each probability itself, so that the rare states, which make up
a small unavailability, converge as tightly as the common ones.
"""

import math
from collections.abc import Callable
from concurrent.futures import Executor

import numpy as np

from koon.arrays import Floats
from koon.compiling import compiled
from koon.errors import ConvergenceError
from koon.workers import progress_bar

NEGLIGIBLE = 1e-40  # states less likely than this need not converge
ROUNDING = 4e-15  # the relative change that rounding alone can cause
MAX_SWEEPS = 5_000
MAX_DRIFT = 1e3
HISTORY_BYTES = 4e9
# (sweeps, remembered sweeps): a short memory is quickest, and stiff chains need a long one.
STAGES = ((60, 5), (MAX_SWEEPS, 24))
# Sums are taken chunk by chunk, so they are the same whichever thread takes which chunk.
CHUNK = 65_536
MIN_SHARED_CHUNKS = 8


def iterate(
    p: Floats,
    sweep: Callable[[Floats], None],
    tolerance: float,
    threads: Executor | None = None,
    progress: bool = False,
) -> int:
    """Sweep ``p`` in place until no entry moves by more than ``tolerance``; count the sweeps."""
    chunks = [(first, min(first + CHUNK, len(p))) for first in range(0, len(p), CHUNK)]

    def on_chunks(kernel: Callable[..., Floats], *arguments: object) -> list[Floats]:
        each = map if threads is None or len(chunks) < MIN_SHARED_CHUNKS else threads.map
        return list(each(lambda chunk: kernel(*arguments, *chunk), chunks))

    digits = -math.log10(tolerance)
    style = "{l_bar}{bar}| {n:.1f} of {total:.0f} digits [{elapsed}<{remaining}]"
    sweeps, change = 0, math.inf
    with progress_bar(progress, f"{len(p):,} states", digits, bar_format=style) as bar:
        for last_sweep, memory in STAGES:
            memory = max(2, min(memory, int(HISTORY_BYTES / (16 * len(p)))))
            values = changes = np.empty(0)  # free the earlier history before making the next
            values, changes = np.empty((memory, len(p))), np.empty((memory, len(p)))
            gram, step = np.zeros((memory, memory)), 0
            while sweeps < min(last_sweep, MAX_SWEEPS):
                if step == 0:
                    p /= p.sum()
                    values[0] = p
                sweep(p)
                sweeps += 1
                slot, kept = step % memory, min(step + 1, memory)
                found = np.array(on_chunks(_record, p, values, changes, slot, kept))
                if not np.isfinite(found).all():
                    raise ConvergenceError("the solver met a number outside a double's range")
                change, total = found[:, -1].max(), found[:, -2].sum()
                if change <= tolerance:
                    p /= total
                    return sweeps
                bar.update(max(0.0, -math.log10(change) - bar.n))
                # The equations fix no scale, so a drifting total means that mixing has gone astray.
                step = step + 1 if 1 / MAX_DRIFT < total < MAX_DRIFT else 0
                if step:
                    gram[slot, :kept] = gram[:kept, slot] = found[:, :-2].sum(axis=0)
                    on_chunks(_mix, p, values, _best_mixture(gram[:kept, :kept]), step % memory)
    raise ConvergenceError(
        f"the chain of {len(p):,} states did not converge in {sweeps:,} sweeps (relative change "
        f"{change:.1e}, needed {tolerance:.1e}); use method='refined' or simulation"
    )


def _best_mixture(gram: Floats) -> Floats:
    """The weights with sum 1 under which the remembered changes cancel best."""
    scale = 1 / np.sqrt(gram.diagonal())
    balanced = gram * scale * scale[:, None] + 1e-13 * np.eye(len(gram))
    weights = scale * np.linalg.solve(balanced, scale)
    return weights / weights.sum()


@compiled
def _record(
    p: Floats, values: Floats, changes: Floats, slot: int, kept: int, first: int, end: int
) -> Floats:
    """Store a sweep over its input in ``slot``: (inner products, sum, largest change)."""
    new, old, change = p[first:end], values[slot, first:end], changes[slot, first:end]
    for j in range(len(new)):
        change[j] = (new[j] - old[j]) / (0.5 * (new[j] + old[j]) + NEGLIGIBLE)
        old[j] = new[j]
    found = np.zeros(kept + 2)
    for row in range(kept):
        earlier = changes[row, first:end]
        total = 0.0
        for j in range(len(new)):
            total += earlier[j] * change[j]
        found[row] = total
    mass = largest = 0.0
    for j in range(len(new)):
        mass += new[j]
        if abs(change[j]) > largest:
            largest = abs(change[j])
    found[kept], found[kept + 1] = mass, largest
    return found


@compiled
def _mix(p: Floats, values: Floats, weights: Floats, slot: int, first: int, end: int) -> None:
    """Move p to the mixture, by a factor of ten at most; copy it to ``slot`` as the next input."""
    current = p[first:end]
    step = np.zeros(len(current))
    for row in range(len(weights)):
        earlier, weight = values[row, first:end], weights[row]
        for j in range(len(current)):
            step[j] += weight * (earlier[j] - current[j])
    copy = values[slot, first:end]
    for j in range(len(current)):
        current[j] += min(max(step[j], -0.9 * current[j]), 9 * current[j])
        copy[j] = current[j]
