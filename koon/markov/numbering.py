"""Numbering the ways to choose a local state at each place, within ceilings on their sums."""

from collections.abc import Sequence

import numpy as np

from koon.arrays import Ints
from koon.errors import TooLargeError
from koon.limits import MAX_TABLE_ENTRIES


class Numbering:
    """The choices in dictionary order, so that a number is found with no search.

    They are the paths through a decision diagram. It has a layer for each place, and there a node
    for each value of the sums so far. An edge is a node with one local state.

    Args:
        counts: For each place, [local state, ceiling]: what that state adds to each sum.
        ceilings: The most that each sum can be.

    Raises:
        TooLargeError: There are more than ``limit`` choices, or the diagram would not fit.
    """

    def __init__(self, counts: Sequence[Ints], ceilings: Sequence[int], limit: int) -> None:
        # The first layer has one node, so the place with most states is cheapest there.
        order = sorted(range(len(counts)), key=lambda at: -len(counts[at]))
        sums, edges = np.zeros((1, len(ceilings)), np.intp), []
        for at in order:
            if len(sums) > limit or len(sums) * counts[at].size > MAX_TABLE_ENTRIES:
                raise TooLargeError("the diagram is too large")
            reached = sums[:, None] + counts[at]
            fits = (reached <= ceilings).all(axis=2)
            child = np.zeros(fits.shape, np.intp)
            sums, child[fits] = _distinct(reached[fits])
            edges.append((at, fits, child))

        self._layers: list[tuple[int, np.ndarray, Ints, Ints]] = []
        paths, width = np.ones(len(sums), np.int64), 0
        for at, fits, child in reversed(edges):
            through = paths[child] * fits
            paths = through.sum(axis=1)
            if paths[0] > limit:
                raise TooLargeError("too many choices")
            # For each edge: the paths through the earlier edges of its layer, and of its node.
            earlier = through.cumsum().reshape(fits.shape) - through
            offset = (earlier - earlier[:, :1]).astype(np.intp)
            # A node is known by its first edge.
            self._layers.insert(0, (at, earlier.ravel(), offset.ravel(), child.ravel() * width))
            width = fits.shape[1]
        self.size = int(paths[0])

    def choices(self) -> Ints:
        """[place, number]: the local states of every choice."""
        found: np.ndarray = np.empty((len(self._layers), self.size), np.int32)
        rest, node = np.arange(self.size), np.zeros(self.size, np.intp)
        for at, earlier, offset, child in self._layers:
            edge = earlier.searchsorted(earlier[node] + rest, "right") - 1
            found[at], rest, node = edge - node, rest - offset[edge], child[edge]
        return found

    def numbers(self, choices: Ints) -> Ints:
        number, node = np.zeros((2, choices.shape[1]), np.intp)
        for at, _, offset, child in self._layers:
            edge = node + choices[at]
            number += offset[edge]
            node = child[edge]
        return number


def _distinct(rows: Ints) -> tuple[Ints, Ints]:
    """The distinct rows, with zeros first, and which of them each row is."""
    order = np.lexsort(rows.T)
    rows, is_new = rows[order], np.ones(len(rows), bool)
    is_new[1:] = (rows[1:] != rows[:-1]).any(axis=1)
    which = np.empty(len(rows), np.intp)
    which[order] = is_new.cumsum() - 1
    return rows[is_new], which
