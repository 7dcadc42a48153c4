"""A knapsack problem with a choice of steps for each item, solved as in Kettelle's method.

Item by item, it keeps the combinations that no other beats in both weight and value. If they are
too many, it keeps those that fractions of the later items would finish best.
"""

from typing import NamedTuple

import numpy as np

from koon.arrays import Floats, Ints


class Knapsack(NamedTuple):
    """One step is chosen for each item. ``weights`` and ``values`` are [step, item].

    The steps run from the lightest, and the middle one changes nothing. The
    weights should add up to no more than ``room``, and the values to as little as can be.
    """

    weights: Floats
    values: Floats
    room: float

    def relaxation(self, items: Ints) -> tuple[Floats, Floats]:
        """The least value for each weight, if steps could be taken in fractions."""
        weights, values = self.weights[:, items], self.values[:, items]
        more, change = weights[1:] - weights[:-1], values[1:] - values[:-1]
        more, change = more[more > 0], change[more > 0]
        order = np.argsort(change / more)
        total = np.append(weights[0].sum(), more[order]).cumsum()
        return total, np.append(values[0].sum(), change[order]).cumsum()

    def marginal_rate(self, items: Ints) -> float:
        """The value that a little more room would save, for each unit of weight."""
        weight, value = self.relaxation(items)
        at = min(max(int(np.searchsorted(weight, self.room)), 1), len(weight) - 1)
        return float((value[at - 1] - value[at]) / (weight[at] - weight[at - 1] or np.inf))

    def closest_calls(self, items: Ints, count: int) -> Ints:
        """Those whose single steps lose least at the marginal rate, for their size."""
        if len(items) <= count:
            return items
        single = len(self.weights) // 2 + np.array([[-1], [1]])
        weights, values = self.weights[single, items], self.values[single, items]
        worth = self.marginal_rate(items) * weights
        with np.errstate(invalid="ignore"):
            regret = np.fmin(*(values + worth) / (abs(values) + abs(worth)))
        return items[np.argsort(regret, kind="stable")[:count]]

    def combinations(self, items: Ints, allowed: np.ndarray, count: int) -> Ints:
        """[combination, item]: its steps."""
        chosen, weight, value = np.zeros((1, len(items)), np.intp), np.zeros(1), np.zeros(1)
        penalty = 2 * self.marginal_rate(items)  # on weight beyond the room
        for place, item in enumerate(items):
            (steps,) = np.nonzero(allowed[:, item])
            weight = np.add.outer(weight, self.weights[steps, item]).ravel()
            value = np.add.outer(value, self.values[steps, item]).ravel()
            kept = np.arange(len(weight))
            if len(kept) > count:
                left, (later, best) = self.room - weight, self.relaxation(items[place + 1 :])
                finished = (
                    value + np.interp(left, later, best) + penalty * np.maximum(later[0] - left, 0)
                )
                order = np.lexsort((value, weight))
                beaten = value[order] > np.minimum.accumulate(value[order])
                kept = order[np.lexsort((finished[order], beaten))[:count]]
            chosen, weight, value = chosen[kept // len(steps)], weight[kept], value[kept]
            chosen[:, place] = steps[kept % len(steps)]
        return chosen
