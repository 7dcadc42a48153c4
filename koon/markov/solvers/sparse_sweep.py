"""Gauss–Seidel sweeps on a chain whose moves are written out.

A sweep is one triangular system. Its unknowns are p before the sweep, p after the pass up and,
in reverse, p after the pass down, and each is a weighted sum of earlier ones.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache

import numpy as np
from scipy import sparse

from koon.arrays import Floats

Substitution = Callable[[np.ndarray, np.ndarray, Floats, Floats], None]


class SparseSweep:
    """One pass up and down the equations ``outflow·p = source + inflow``, in place."""

    def __init__(self, rates: sparse.sparray, outflow: Floats) -> None:
        inflow, size = rates.tocsc(), len(outflow)
        starts, origin = inflow.indptr.astype(np.int32), inflow.indices.astype(np.int32)
        counts = starts[1:] - starts[:-1]
        state = np.arange(size, dtype=np.int32).repeat(counts)
        with np.errstate(divide="ignore", invalid="ignore"):  # iterate reports a state with no exit
            shares = inflow.data / outflow.repeat(counts)
        up = np.where(origin < state, size + origin, origin)
        down = np.where(origin <= state, size + origin, 3 * size - 1 - origin)
        self.starts = np.concatenate((starts, 2 * starts[-1] - starts[-2::-1]))
        self.columns = np.concatenate((up, down[::-1]))
        self.shares = np.concatenate((shares, shares[::-1]))
        self.shares[: starts[1]] = 0  # the pass up starts from state 0 as it is
        self.outflow, self.unknowns = outflow, np.empty(3 * size)

    def __call__(self, p: Floats, source: Floats | None = None) -> None:
        p, size, unknowns = p.reshape(-1), p.size, self.unknowns
        unknowns[:size] = p
        if source is None:
            unknowns[size:] = 0
        else:
            unknowns[size : 2 * size] = unknowns[: 2 * size - 1 : -1] = source / self.outflow
        unknowns[size] = p[0]
        _substitution()(self.starts, self.columns, self.shares, unknowns)
        p[:] = unknowns[: 2 * size - 1 : -1]


def _by_product(starts: np.ndarray, columns: np.ndarray, shares: Floats, x: Floats) -> None:
    """SciPy's y += A·x goes row by row, so with y as the end of x it substitutes forwards."""
    from scipy.sparse._sparsetools import csr_matvec

    rows = len(starts) - 1
    csr_matvec(rows, len(x), starts, columns, shares, x, x[-rows:])


def _by_solver(starts: np.ndarray, columns: np.ndarray, shares: Floats, x: Floats) -> None:
    """The same by SciPy's public solver, which prepares the matrix anew at each call."""
    from scipy.sparse.linalg import spsolve_triangular

    starts = np.pad(starts, (len(x) + 1 - len(starts), 0))
    lower = sparse.csr_array((shares, columns, starts), shape=(len(x), len(x)))
    x[:] = spsolve_triangular(sparse.eye_array(len(x), format="csr") - lower, x)


@cache
def _substitution() -> Substitution:
    """The quick way is private to SciPy, so it must first get a small system right."""
    x, counting = np.ones(3), np.arange(3, dtype=np.int32)
    with suppress(ImportError, TypeError, ValueError):
        _by_product(counting, counting[:2], np.array([2.0, 3.0]), x)
    return _by_product if x.tolist() == [1, 3, 10] else _by_solver
