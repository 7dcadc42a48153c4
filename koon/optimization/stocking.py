"""A good stock for one design of the general model: marginal analysis, and then exchanges."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np

from koon.arrays import Floats
from koon.limits import MAX_STOCK
from koon.optimization.aim import Aim, Merit
from koon.optimization.guide import Guide

EXCHANGES = 12
FORCED = 4  # the spares with the largest gains, for which others are given up
LOOKAHEAD = 3  # a shock needs several spares before any of them helps much
NO_GAIN = 1e-7  # of the downtime


@dataclass
class Stocking:
    """``scale`` brings the guide's downtime in line with a sharper method."""

    guide: Guide
    aim: Aim
    held: Floats
    prices: Floats
    fixed_cost: float
    scale: float = 1.0

    def money(self, stock: Floats) -> float:
        bought = np.subtract(stock, self.held, out=np.zeros(len(stock)), where=stock > self.held)
        return self.fixed_cost + float(self.prices @ bought)

    def merit(self, stock: Floats) -> Merit:
        return self.aim.merit(self.money(stock), self.scale * self.guide.down(stock))

    def fill(self, stock: Floats, money: float, banned: int | None = None) -> tuple[Merit, Floats]:
        """The best stock on the greedy path from this one."""
        stock, best = stock.copy(), (self.merit(stock), stock.copy())
        sizes = range(1, LOOKAHEAD + 1 if self.guide.struck.any() else 2)
        steps = [size * (self.guide.struck | (size == 1)).astype(np.int64) for size in sizes]
        while not self.aim.is_content(self.scale * (down := self.guide.down(stock))):
            gains, costs = self.guide.gains(stock, steps), np.array(steps) * self.prices
            left = min(money, self.aim.affords(best[0])) - self.money(stock)
            useful = (gains > NO_GAIN * down) & (costs <= left) & (stock + steps <= MAX_STOCK)
            useful &= self.scale * gains >= self.aim.least_gain * costs
            useful[:, banned if banned is not None else []] = False
            if not useful.any():
                break
            value = np.where(
                useful, gains / (costs + 1e-300 + 1e-12 * self.prices.max()), -math.inf
            )
            size, item = np.unravel_index(value.argmax(), value.shape)
            stock[item] += steps[size][item]
            if (merit := self.merit(stock)) < best[0]:
                best = merit, stock.copy()
        return best

    def exchange(self, merit: Merit, stock: Floats) -> tuple[Merit, Floats]:
        """Trade one spare for several others, for as long as that helps."""
        for _ in range(4 * EXCHANGES):
            money = self.aim.affords(merit)
            starts = chain(self._with_one_fewer(stock), self._with_one_more(stock, money))
            found = (self.fill(start, money, banned) for start, banned in starts)
            if not (better := next((each for each in found if each[0] < merit), None)):
                break
            merit, stock = better
        return merit, stock

    def _least_useful(self, stock: Floats, needed: float = math.inf) -> list[int]:
        """The items of which some are bought, from the least loss for the money that is needed."""
        bought = (stock > self.held).astype(np.int64)
        loss = -self.guide.gains(stock, [-bought])[0] / (np.minimum(self.prices, needed) + 1e-300)
        return sorted(np.flatnonzero(bought).tolist(), key=loss.__getitem__)

    def _with_one_fewer(self, stock: Floats) -> Iterator[tuple[Floats, int | None]]:
        for item in self._least_useful(stock)[:EXCHANGES]:
            yield stock - (np.arange(len(stock)) == item), item

    def _with_one_more(self, stock: Floats, money: float) -> Iterator[tuple[Floats, int | None]]:
        """Greedy buying passes over a dear spare near the end of a budget, and buys trifles."""
        if math.isinf(self.aim.budget):
            return
        room = (stock < MAX_STOCK).astype(np.int64)
        gains = self.guide.gains(stock, [room])[0]
        fits = (gains > 0) & (self.prices <= money - self.fixed_cost)
        for item in sorted(np.flatnonzero(fits).tolist(), key=lambda i: -gains[i])[:FORCED]:
            start = stock + (np.arange(len(stock)) == item)
            while (over := self.money(start) - money) > 0:
                others = [
                    i for i in self._least_useful(start, over) if i != item and self.prices[i]
                ]
                if not others:
                    break
                start[others[0]] -= 1
            else:
                yield start, None
