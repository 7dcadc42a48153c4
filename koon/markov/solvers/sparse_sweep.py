"""Gauss–Seidel sweeps on a chain whose moves are written out."""

import numpy as np
from scipy import sparse

from koon.arrays import Floats, Ints
from koon.compiling import compiled


class SparseSweep:
    """One pass up and down the equations ``outflow·p = source + inflow``, in place."""

    def __init__(self, rates: sparse.csr_array, outflow: Floats) -> None:
        self.inflow = sparse.csr_array(rates.T)
        self.outflow = outflow
        self.no_source = np.zeros(len(outflow))

    def __call__(self, p: Floats, source: Floats | None = None) -> None:
        rows, source = self.inflow, self.no_source if source is None else source
        starts, columns = (a.astype(np.int32, copy=False) for a in (rows.indptr, rows.indices))
        _sweep(p, source, self.outflow, starts, columns, rows.data)


@compiled
def _sweep(
    p: Floats, source: Floats, outflow: Floats, starts: Ints, columns: Ints, rates: Floats
) -> None:
    size = len(p)
    for step in range(1, 2 * size + 1):
        state = step % size if step <= size else 2 * size - step
        total = source[state]
        for entry in range(starts[state], starts[state + 1]):
            total += rates[np.uint32(entry)] * p[np.uint32(columns[np.uint32(entry)])]
        p[state] = total / outflow[state]
