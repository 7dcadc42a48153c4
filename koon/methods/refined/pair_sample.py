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
    weights: dict[Pair, float]
    total_weight: float
    pairs_in_all: int

    def scaled(self, solved: list[Pair]) -> dict[Pair, float]:
        """What each solved pair counts for, once they cover for those that failed."""
        kept = set(solved)
        counts = {pair: count for pair, count in self.stands_for.items() if pair in kept}
        covered = sum(count * self.weights[pair] for pair, count in counts.items())
        if len(kept) == self.pairs_in_all or covered < self.total_weight / 4:
            return counts
        return {pair: count * self.total_weight / covered for pair, count in counts.items()}

    def missed(self, counts: dict[Pair, float]) -> float:
        """The share of all weight that these counts do not stand for."""
        covered = sum(count * self.weights[pair] for pair, count in counts.items())
        return max(0.0, 1 - covered / self.total_weight) if self.total_weight else 0.0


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
    order = np.argsort(-weight)
    weight, copies = weight[order], copies[order]
    left = np.cumsum(weight[::-1])[::-1]

    def take(size: int) -> Sample:
        places, counts = _systematic(weight, left, size)
        ends = np.column_stack([first[order[places]], second[order[places]]])
        pairs = [tuple(pair) for pair in ends.tolist()]
        stands_for = dict(zip(pairs, (counts * copies[places]).tolist(), strict=True))
        weights = dict(zip(pairs, (weight[places] / copies[places]).tolist(), strict=True))
        return Sample(stands_for, weights, float(weight.sum()), len(weight))

    size = min(len(weight), most)
    while True:
        sample = take(size)
        needed = sum(cost for cost in map(work, sample.stands_for) if cost < np.inf)
        if needed <= budget or size <= 1:
            return sample
        size = max(1, min(size - 1, int(size * budget / needed)))


def _thinned(weight: Floats) -> tuple[Ints, Floats]:
    """A sample of the parts themselves, if they have too many pairs to list."""
    order = np.argsort(-weight)
    ranked = weight[order] + 1e-300
    places, counts = _systematic(ranked, np.cumsum(ranked[::-1])[::-1], min(len(order), MOST_PARTS))
    by_position = np.argsort(order[places])
    return order[places][by_position], counts[by_position]


def _systematic(weight: Floats, left: Floats, size: int) -> tuple[Ints, Floats]:
    """``left[i]`` is the weight from place i on."""
    if size in (0, len(weight)):
        return np.arange(size), np.ones(size)
    certain = 0
    while certain < size - 1 and weight[certain] * (size - certain) >= left[certain]:
        certain += 1
    step = left[certain] / (size - certain)
    marks = left[certain] - step * (np.arange(size - certain) + 0.5)
    drawn = np.searchsorted(-left, -marks, side="right") - 1
    return np.append(np.arange(certain), drawn), np.append(np.ones(certain), step / weight[drawn])
