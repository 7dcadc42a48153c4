"""Repeating a sweep until nothing changes, sped up by Anderson mixing.

Change is measured relative to each probability itself, so that the rare states, which make up
a small unavailability, converge as tightly as the common ones.
"""

import math
from collections.abc import Callable
from concurrent.futures import Executor

import numpy as np

from koon.arrays import Floats
from koon.errors import ConvergenceError
from koon.workers import progress_bar

NEGLIGIBLE = 1e-40  # states less likely than this need not converge
MAX_SWEEPS = 5_000
MAX_DRIFT = 1e3  # the equations fix no scale, so a drifting total means that mixing has gone astray
HISTORY_BYTES = 4e9
# (sweeps, remembered sweeps): a short memory is quickest, and stiff chains need a long one.
STAGES = ((60, 5), (MAX_SWEEPS, 24))
# Sums are taken chunk by chunk, so they are the same whichever thread takes which chunk.
CHUNK = 32_768
MIN_SHARED_CHUNKS = 16  # waking a second core takes longer than fewer do


def iterate(
    p: Floats,
    sweep: Callable[[Floats], None],
    tolerance: float,
    threads: Executor | None = None,
    progress: bool = False,
) -> int:
    """Sweep ``p`` in place until no entry moves by more than ``tolerance``; count the sweeps."""
    digits = -math.log10(tolerance)
    style = "{l_bar}{bar}| {n:.1f} of {total:.0f} digits [{elapsed}<{remaining}]"
    sweeps, change = 0, math.inf
    bar = progress_bar(progress, f"{len(p):,} states", digits, bar_format=style)
    with bar as shown, np.errstate(invalid="ignore", over="ignore"):
        for last_sweep, memory in STAGES:
            history = History(p, memory, threads)
            while sweeps < min(last_sweep, MAX_SWEEPS):
                sweep(p)
                sweeps += 1
                change, total = history.record()
                if not math.isfinite(change + total):
                    raise ConvergenceError("the solver met a number outside a double's range")
                if change <= tolerance:
                    p /= total
                    return sweeps
                shown.update(max(0.0, -math.log10(change) - shown.n))
                if 1 / MAX_DRIFT < total < MAX_DRIFT:
                    history.mix()
                else:
                    history.restart()
            del history  # before the next takes its memory
    raise ConvergenceError(
        f"the chain of {len(p):,} states did not converge in {sweeps:,} sweeps (relative change "
        f"{change:.1e}, needed {tolerance:.1e}); use method='refined' or simulation"
    )


class History:
    """The last few sweeps of ``p``, in a ring of rows.

    A row of ``values`` holds a sweep's input, then its result, and from the next sweep on that
    result less the next. Mixing such differences loses no digits, however large the weights.
    """

    def __init__(self, p: Floats, memory: int, threads: Executor | None) -> None:
        self.p, self.memory = p, max(2, min(memory, int(HISTORY_BYTES / (16 * len(p)))))
        self.values, self.changes = (np.empty((self.memory, len(p))) for _ in range(2))
        self.gram = np.zeros((self.memory, self.memory))
        self.chunks = [slice(first, first + CHUNK) for first in range(0, len(p), CHUNK)]
        self.map = map if threads is None or len(self.chunks) < MIN_SHARED_CHUNKS else threads.map
        self.restart()

    def restart(self) -> None:
        self.p /= self.p.sum()
        self.values[0] = self.p
        self.row, self.kept = 0, 1

    def record(self) -> tuple[float, float]:
        """Remember the sweep just made: (its largest relative change, the sum of p)."""
        products, changes, totals = zip(*self.map(self._record, self.chunks), strict=True)
        overlaps = sum(products[1:], products[0])
        self.gram[self.row, : self.kept] = self.gram[: self.kept, self.row] = overlaps
        return max(changes), sum(totals)

    def mix(self) -> None:
        """Move p to the mixture of the results whose changes cancel best."""
        row, kept = self.row, self.kept
        # A difference counts for all results up to its own, and the oldest follows this row.
        shares = _best_mixture(self.gram[:kept, :kept]).cumsum()
        shares -= shares[row]
        shares[:row] += 1
        self.row, self.kept = (row + 1) % self.memory, min(kept + 1, self.memory)
        list(self.map(lambda chunk: self._move(shares, chunk), self.chunks))

    def _record(self, chunk: slice) -> tuple[Floats, float, float]:
        new, old = self.p[chunk], self.values[self.row, chunk]
        change = np.subtract(new, old, out=self.changes[self.row, chunk])
        old += new
        old += 2 * NEGLIGIBLE
        change /= old  # half of the change relative to the mean
        old[:] = new
        if self.kept > 1:
            self.values[self.row - 1, chunk] -= new
        largest = 2 * max(change.max(), -change.min())
        return self.changes[: self.kept, chunk] @ change, largest, new.sum()

    def _move(self, shares: Floats, chunk: slice) -> None:
        """By a factor of ten at most, so that no probability turns negative."""
        p, next_input = self.p[chunk], self.values[self.row, chunk]
        mixed = shares @ self.values[: len(shares), chunk]
        mixed += p
        np.maximum(mixed, np.multiply(p, 0.1, out=next_input), out=mixed)
        p *= 10
        next_input[:] = np.minimum(mixed, p, out=p)


def _best_mixture(gram: Floats) -> Floats:
    """The weights with sum 1 under which the remembered changes cancel best."""
    scale = gram.diagonal() ** -0.5
    balanced = gram * scale * scale[:, None]
    balanced.flat[:: len(gram) + 1] += 1e-13  # changes that repeat each other make it singular
    weights = scale * np.linalg.solve(balanced, scale)
    return weights / weights.sum()
