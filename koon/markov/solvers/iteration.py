"""Repeating a sweep until nothing changes, sped up by Anderson mixing.

Change is measured relative to each probability itself, so that the rare states, which make up
a small unavailability, converge as tightly as the common ones.
"""

import math
from collections.abc import Callable
from typing import Any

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
CHUNK = 32_768  # states whose history stays in the processor's cache

Mapper = Callable[..., Any]  # ``map``, or a thread pool's


class History:
    """The last few sweeps of ``p``, in a ring of rows: [row, chain, state].

    A row of ``values`` holds a sweep's input, then its result, and from the next sweep on that
    result less the next. Mixing such differences loses no digits, however large the weights.
    Sums are taken chunk by chunk, so they are the same whichever thread takes which chunk.
    """

    def __init__(self, p: Floats, memory: int, mapper: Mapper) -> None:
        self.p, self.memory = p, max(2, min(memory, int(HISTORY_BYTES / (2 * p.nbytes))))
        self.values, self.changes = (np.empty((self.memory, *p.shape)) for _ in range(2))
        self.gram = np.zeros((len(p), self.memory, self.memory))
        self.chunks = [slice(first, first + CHUNK) for first in range(0, p.shape[1], CHUNK)]
        self.map = mapper
        self.restart()

    def restart(self) -> None:
        self.p /= self.p.sum(axis=1, keepdims=True)
        self.values[0] = self.p
        self.row, self.kept = 0, 1

    def record(self) -> tuple[float, Floats]:
        """Remember the sweep just made: (its largest relative change, each chain's sum)."""
        products, changes, sums = zip(*self.map(self._record, self.chunks), strict=True)
        overlaps = sum(products)
        self.gram[:, self.row, : self.kept] = self.gram[:, : self.kept, self.row] = overlaps
        return max(changes), np.asarray(sum(sums))

    def mix(self) -> None:
        """Move p to the mixture of the results whose changes cancel best."""
        row, kept = self.row, self.kept
        # A difference counts for all results up to its own, and the oldest follows this row.
        shares = _best_mixture(self.gram[:, :kept, :kept]).cumsum(axis=1)
        shares -= shares[:, row, None]
        shares[:, :row] += 1
        self.row, self.kept = (row + 1) % self.memory, min(kept + 1, self.memory)
        list(self.map(lambda chunk: self._move(shares, chunk), self.chunks))

    def _record(self, chunk: slice) -> tuple[Floats, float, Floats]:
        new, old = self.p[:, chunk], self.values[self.row, :, chunk]
        change = np.subtract(new, old, out=self.changes[self.row, :, chunk])
        old += new
        old += 2 * NEGLIGIBLE
        change /= old  # half of the change relative to the mean
        old[:] = new
        if self.kept > 1:
            self.values[self.row - 1, :, chunk] -= new
        overlaps = self.changes[: self.kept, :, chunk].swapaxes(0, 1) @ change[..., None]
        return overlaps[..., 0], 2 * max(change.max(), -change.min()), new.sum(axis=1)

    def _move(self, shares: Floats, chunk: slice) -> None:
        """By a factor of ten at most, so that no probability turns negative."""
        p, next_input = self.p[:, chunk], self.values[self.row, :, chunk]
        mixed = (shares[:, None] @ self.values[: shares.shape[1], :, chunk].swapaxes(0, 1))[:, 0]
        mixed += p
        np.maximum(mixed, np.multiply(p, 0.1, out=next_input), out=mixed)
        p *= 10
        next_input[:] = np.minimum(mixed, p, out=p)


def iterate(
    p: Floats,
    sweep: Callable[[Floats], None],
    tolerance: float,
    progress: bool = False,
    mapper: Mapper = map,
) -> None:
    """Sweep ``p`` in place until no entry moves by more than ``tolerance``.

    ``p`` may be [chain, state], for chains that are swept together and mixed each by itself.
    """
    digits = -math.log10(tolerance)
    style = "{l_bar}{bar}| {n:.1f} of {total:.0f} digits [{elapsed}<{remaining}]"
    sweeps, change = 0, math.inf
    bar = progress_bar(progress, f"{p.size:,} states", digits, bar_format=style)
    with bar as shown, np.errstate(invalid="ignore", over="ignore"):
        for last_sweep, memory in STAGES:
            history = History(np.atleast_2d(p), memory, mapper)
            while sweeps < min(last_sweep, MAX_SWEEPS):
                sweep(p)
                sweeps += 1
                change, totals = history.record()
                least, most = totals.min(), totals.max()
                if not math.isfinite(change + most):
                    raise ConvergenceError("the solver met a number outside a double's range")
                if change <= tolerance:
                    history.p /= totals[:, None]
                    return
                shown.update(max(0.0, -math.log10(change) - shown.n))
                if least > 1 / MAX_DRIFT and most < MAX_DRIFT:
                    history.mix()
                else:
                    history.restart()
            del history  # before the next takes its memory
    raise ConvergenceError(
        f"the chain of {p.shape[-1]:,} states did not converge in {sweeps:,} sweeps (relative "
        f"change {change:.1e}, needed {tolerance:.1e}); use method='refined' or simulation"
    )


def _best_mixture(gram: Floats) -> Floats:
    """For each chain, the weights with sum 1 under which the remembered changes cancel best."""
    # A chain that has settled has no changes, and changes that repeat make the matrix singular.
    scale = (gram.diagonal(0, 1, 2)[..., None] + NEGLIGIBLE) ** -0.5
    balanced = gram * scale * scale.mT + 1e-13 * np.eye(gram.shape[1])
    weights = (scale * np.linalg.solve(balanced, scale))[..., 0]
    return weights / weights.sum(axis=1, keepdims=True)
