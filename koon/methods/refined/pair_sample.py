"""Choosing which pairs of parts to solve, when there is no time for all of them.

Heavy pairs are all taken. The others are taken at even steps down the list of weights, and each
then stands for the pairs around it, as in a survey.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from koon.arrays import Floats, Ints

Pair = tuple[int, ...]

MOST_PARTS = 600  # their 180,000 pairs are listed in a few milliseconds


@dataclass(frozen=True)
class Sample:
    """``stands_for[pair]`` is how many pairs of its weight it counts for. Heaviest first."""

    stands_for: dict[Pair, float]
    shares: dict[Pair, float]  # of the weight of all pairs
    pairs_in_all: int

    def cover(self, solved: list[Pair]) -> tuple[dict[Pair, float], float]:
        """What each solved pair counts for, once they cover for those that failed.

        Also gives the share of all weight that they still do not stand for.
        """
        kept = set(solved)
        counts = {pair: count for pair, count in self.stands_for.items() if pair in kept}
        if len(kept) == self.pairs_in_all:
            return counts, 0.0
        covered = sum(count * self.shares[pair] for pair, count in counts.items())
        if covered < 1 / 4:
            return counts, 1 - covered
        return {pair: count / covered for pair, count in counts.items()}, 0.0


def sample_pairs(
    waiting: Floats,
    down: Floats,
    stocked: np.ndarray,
    work: Callable[[Pair], float],
    budget: float,
    most: int,
) -> Sample:
    """A pair weighs as much as one part's waiting for spares times the other's downtime.

    The budget pays for no more than ``most`` pairs, however little work each is.
    """
    parts, each_for = _thinned(waiting / (waiting.sum() or 1) + down / (down.sum() or 1))
    among = np.nonzero(np.triu(stocked[parts, None] | stocked[parts], 1))
    (first, second), copies = parts[np.array(among)], each_for[np.array(among)].prod(axis=0)
    weight = (waiting[first] * down[second] + waiting[second] * down[first] + 1e-300) * copies
    order, size = np.argsort(-weight), min(len(weight), most)
    while True:
        places, counts = _systematic(weight, order, size)
        pairs: list[Pair] = list(zip(first[places].tolist(), second[places].tolist(), strict=True))
        needed = sum(cost for cost in map(work, pairs) if cost < np.inf)
        if needed <= budget or size <= 1:
            break
        size = max(1, min(size - 1, int(size * budget / needed)))
    stands_for = dict(zip(pairs, (counts * copies[places]).tolist(), strict=True))
    shares = dict(zip(pairs, (weight / weight.sum() / copies)[places].tolist(), strict=True))
    return Sample(stands_for, shares, len(weight))


def _thinned(weight: Floats) -> tuple[Ints, Floats]:
    """A sample of the parts themselves, if they have too many pairs to list."""
    places, counts = _systematic(weight + 1e-300, np.argsort(-weight), min(len(weight), MOST_PARTS))
    return np.sort(places), counts[np.argsort(places)]


def _systematic(weight: Floats, order: Ints, size: int) -> tuple[Ints, Floats]:
    """A sample of this size, in ``order`` of falling weight, and how many each stands for."""
    if size in (0, len(weight)):
        return order[:size], np.ones(size)
    weight = weight[order]
    left = np.cumsum(weight[::-1])[::-1]  # the weight from each place on
    certain = 0
    while certain < size - 1 and weight[certain] * (size - certain) >= left[certain]:
        certain += 1
    step = left[certain] / (size - certain)
    marks = left[certain] - step * (np.arange(size - certain) + 0.5)
    drawn = np.searchsorted(-left, -marks, side="right") - 1
    counts = np.append(np.ones(certain), step / weight[drawn])
    return np.append(order[:certain], order[drawn]), counts
