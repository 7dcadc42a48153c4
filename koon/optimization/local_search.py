"""The best plan that a local search finds for the general model, which has no bounds to prune by.

A guide finds a stock for each design, and the design moves one step at a time. A sharper method
judges the winner, the guide is scaled to agree with it, and the search goes round again.
"""

import math
from collections.abc import Callable, Iterator
from itertools import chain, combinations, product

import numpy as np

from koon.arrays import Floats
from koon.errors import InputError, UnreachableTargetError
from koon.model.evaluation import Evaluation
from koon.model.order import group_names
from koon.model.plant import Model
from koon.model.system import UNLIMITED, Stock
from koon.optimization.aim import Aim, Merit
from koon.optimization.ceilings import Ceilings
from koon.optimization.designs import Design, Designs
from koon.optimization.guide import Guide, Shocks
from koon.optimization.stocking import Stocking
from koon.optimization.trades import trades
from koon.text import amount, listed, percent

ROUNDS = 12
NEAR = 1.35  # the guide's downtime for a rival may be too high by this factor
JUDGING = 150_000  # states' worth of work on rivals, for the default effort
MOST_PARTS_FOR_RIVALS = 8
MOST_PARTS_FOR_TRADES = 40  # a budget needs them at any size
MOST_SWAPS = 6
HEAD_START = 0.85  # of a budget, for components; the climb then moves it either way

Judge = Callable[[Model, Stock], Evaluation]


def levels(stock: Floats) -> Stock:
    return tuple(level if level == UNLIMITED else int(level) for level in stock.tolist())


class LocalSearch:
    def __init__(
        self,
        designs: Designs,
        aim: Aim,
        guide: Callable[[Model, Stock, Shocks], Guide],
        judge: Judge,
        patience: float,
        tick: Callable[[], object],
    ) -> None:
        self.designs, self.aim, self.judge, self.patience, self.tick = (
            designs,
            aim,
            judge,
            patience,
            tick,
        )
        self.guide, parts = guide, designs.model.parts
        self.held = np.array(designs.held.spares or (0,) * len(parts), dtype=float)
        self.prices, self.scale = np.array([part.price for part in parts]), 1.0
        self.shocks: Shocks = {}
        self.ceilings = Ceilings(designs, self._with_unlimited_stock)
        self.scales: dict[Design, float] = {}  # the least seen, of the judge's verdict over a guess
        self.tried: dict[Design, tuple[Stocking, Floats]] = {}
        self.best: tuple[Merit, Design, Floats] | None = None
        self.work, self.distrust = 0.0, 1.0
        self.small = len(parts) <= MOST_PARTS_FOR_RIVALS
        self.exact = False  # whether the last verdict came from the exact chain
        self.room = 1.0  # grows towards NEAR with the errors that the guide is seen to make

    def run_again(self, distrust: float) -> tuple[Model, Stock]:
        """With the judge's downtime, and the guide's, raised by this factor."""
        self.scale, self.distrust, self.best = self.scale * distrust, self.distrust * distrust, None
        return self.run()

    def run(self) -> tuple[Model, Stock]:
        design = self._start()
        for round_number in range(ROUNDS):
            design = self._climb(design, first=round_number == 0)
            stocking, stock = self.tried[design]
            merit, down = self._consider(design, stock)
            scale = down / max(stocking.guide.down(stock), 1e-300) if down else 1.0
            if not merit[0] and (abs(scale / self.scale - 1) < 0.01 or round_number >= 3):
                break
            self.scale = scale * (1 + 0.003 * round_number**2 * bool(merit[0]))
            if merit[0] and stocking.merit(stock)[0]:
                design = self._start()
        if self.small:
            self._judge_rivals()
        assert self.best
        merit, design, stock = self.best
        if merit[0]:
            raise self._unreachable(design)
        return self.designs.build(design), levels(stock)

    def _with_unlimited_stock(self, design: Design) -> tuple[float, Floats]:
        unlimited = np.full(len(self.prices), UNLIMITED)
        guide = self.guide(self.designs.build(design), levels(unlimited), self.shocks)
        self.tick()
        return guide.down(unlimited), guide.by_group(unlimited)

    def _start(self) -> Design:
        design, most = self.designs.least, self.aim.most_down
        if (cost := self.designs.cost(design)) > self.aim.budget * (1 + 1e-12):
            raise InputError(
                f"budget is {amount(self.aim.budget)}; it must cover the fewest components and "
                f"crews, which takes {amount(cost)}"
            )
        if math.isfinite(self.aim.budget) and not self.small:
            return self.ceilings.head_start(design, cost + HEAD_START * (self.aim.budget - cost))
        stalled = 0
        while most is not None and self.scale * self.ceilings.down(design) > most:
            larger, likely = self.designs.larger(design), self.ceilings.likely_steps(design)
            better = min(
                likely if likely and not stalled else larger, key=self.ceilings.down, default=None
            )
            # Shocks and too few crews set a floor, which further components only approach.
            slow = better is None or self.ceilings.down(better) > 0.9 * self.ceilings.down(design)
            stalled = stalled + 1 if slow and self.ceilings.down(design) < 0.5 else min(stalled, 0)
            if better is not None and stalled > len(design) + 2:
                far = self.ceilings.far_beyond(design, most / self.scale)
                if self.scale * self.ceilings.down(far) <= most:
                    stalled = -sum(far)  # slow, but it gets there
                else:
                    design, better = far, None
            if better is None:
                if 1 - self._best_possible(design) <= most:
                    return design  # the guide is too gloomy, and is about to be scaled
                raise self._unreachable(design)
            design = better
        return design

    def _best_possible(self, design: Design) -> float:
        return self.judge(self.designs.build(design), (UNLIMITED,) * len(self.prices)).availability

    def _unreachable(self, design: Design) -> UnreachableTargetError:
        best, target = self._best_possible(design), 1 - (self.aim.most_down or 0)
        model = self.designs.build(design)
        cause = "a target this close to that is within the method's error"
        if best < target:
            worst, features = self.ceilings.worst_group(design), model.features
            name = group_names(model)[worst]
            where = f" in {name!r}, which keeps its number if it has no price" * bool(name)
            remedies = [f"allow more components{where}"] * (
                not self.designs.moved(design, up=worst)
            )
            remedies += ["add crews"] * ("crews" in features)
            remedies += ["lessen common causes"] * ("common causes" in features)
            cause = "; or ".join([*remedies, "lower the target"])
        numbers = listed([str(group.installed) for group in model.members])
        return UnreachableTargetError(
            f"target {percent(target)} cannot be reached: the best found, with unlimited stock "
            f"and {numbers} components, is {percent(best)}; {cause}",
            best,
        )

    def _stock(self, design: Design, money: float, near: Floats, polish: bool) -> Merit:
        model, cost = self.designs.build(design), self.designs.cost(design)

        def stocking_near(stock: Floats) -> Stocking:
            guide = self.guide(model, levels(stock), self.shocks)
            return Stocking(guide, self.aim, self.held, self.prices, cost, self.scale)

        stocking, stock = self.tried.get(design) or (stocking_near(near), near)
        if polish and levels(stock) != stocking.guide.form.stock:
            stocking = stocking_near(stock)
        stocking.scale = self.scale
        merit, stock = stocking.fill(self.held, money)
        if polish:
            merit, stock = stocking.exchange(merit, stock)
        self.tried[design] = stocking, stock
        self.tick()
        return merit

    def _climb(self, design: Design, first: bool) -> Design:
        money = self.aim.affords((1, 0, 0))
        if design not in self.tried:
            self._stock(design, money, np.maximum(self.held, 1), False)
            self.shocks.clear()  # they were found beside a stock that was only a guess
        merit, seen = self._stock(design, money, self.held, True), {design}
        while True:
            for other in self._neighbours(design, merit, self.scale, far=first):
                if other in seen or not (first or other in self.tried):
                    continue
                seen.add(other)
                if not self._worth_stocking(other, merit, self.scale):
                    continue
                rough = self._stock(other, money, self.tried[design][1], False)
                close = not rough[0] and rough[1] <= self.aim.close * merit[1]
                if (rough < merit or close) and (
                    found := self._stock(other, money, self.held, True)
                ) < merit:
                    merit, design = found, other
                    break
            else:
                return design

    def _worth_stocking(self, design: Design, merit: Merit, scale: float) -> bool:
        """Whether it would beat this merit if unlimited spares were free."""
        if (cost := self.designs.cost(design)) > self.aim.affords(merit):
            return False
        return self.aim.merit(cost, scale * self.ceilings.down(design)) < merit

    def _neighbours(
        self, design: Design, merit: Merit, scale: float, far: bool
    ) -> Iterator[Design]:
        designs, money = self.designs, self.aim.affords(merit)
        steps = [*designs.around(design, False)]
        swaps = sorted(designs.around(design, True), key=designs.cost)[:MOST_SWAPS]
        if budgeted := math.isfinite(self.aim.budget):
            # Any machine helps a little, so the money must go first to the one that helps most.
            steps.sort(key=lambda other: -self.ceilings.gain_for_money(design, other, money))

        def could_win(other: Design) -> bool:
            return self.aim.merit(0, scale * self.ceilings.down(other)) < merit

        far = far and (budgeted or len(self.prices) <= MOST_PARTS_FOR_TRADES) and not merit[0]
        further = trades(designs, design, money, self.ceilings.down, could_win) if far else ()
        return chain(steps, swaps, further)

    def _consider(self, design: Design, stock: Floats) -> tuple[Merit, float]:
        """Judge a plan, with room for the judge's error, and keep it if it is the best."""
        result = self.judge(self.designs.build(design), levels(stock))
        self.work += 1_000 + (result.states or 3_000)
        self.exact = bool(result.states)
        cautious = self.aim.most_down is not None and not self.exact
        down = result.unavailability * (1 + cautious * min(result.error or 0, 1)) * self.distrust
        stocking = self.tried[design][0]
        if guessed := stocking.guide.down(stock):
            self.scales[design] = min(self.scales.get(design, math.inf), down / guessed)
            self.room = min(max(self.room, 1.02 + 3 * abs(down / guessed - 1)), NEAR)
        merit = self.aim.merit(stocking.money(stock), down)
        if self.best is None or merit < self.best[0]:
            self.best = merit, design, stock
        return merit, down

    def _judge_rivals(self) -> None:
        """Plans near the best, which the guide rejects by less than its error might be."""
        allowed, judged = self.work + JUDGING * self.patience, set()
        while self.best and self.work < allowed:
            before, rivals = self.best[0], []
            self._stock_neighbours(*self.best, allowed)
            for design, (stocking, own) in self.tried.items():
                for stock in self._nearby(self.best[2] if design == self.best[1] else own):
                    money = stocking.money(stock)
                    if (design, levels(stock)) not in judged and money <= self.aim.affords(before):
                        rivals.append((money, stocking.guide.down(stock), design, stock))
            rivals.sort(
                key=lambda r: self.aim.merit(r[0], r[1] * self.scales.get(r[2], self.scale))
            )
            for money, down, design, stock in rivals:
                if self.work < allowed and self._hope(money, down, design) < self.best[0]:
                    judged.add((design, levels(stock)))
                    self._consider(design, stock)
            if self.best[0] == before:
                return

    def _hope(self, money: float, guess: float, design: Design) -> Merit:
        """The merit, if the guide is too gloomy. It may be more so for a design not yet judged."""
        scale = self.scales.get(design, self.scale / self.room**2)
        return self.aim.merit(money, guess * scale / self.room)

    def _stock_neighbours(self, merit: Merit, design: Design, stock: Floats, until: float) -> None:
        """Where the exact chain is quick, each is judged too, whatever the guide makes of it."""
        money, exact = self.aim.affords(merit), self.exact
        scale = self.scale / (NEAR if exact else self.room) ** 3
        for other in self._neighbours(design, merit, scale, far=True):
            if not self._worth_stocking(other, merit, scale):
                continue
            if other not in self.tried:
                self._stock(other, money, stock, False)
            if exact and other not in self.scales and self.work < until:
                self._stock(other, money, stock, True)
                self._consider(other, self.tried[other][1])

    def _nearby(self, stock: Floats) -> Iterator[Floats]:
        count = len(stock)
        steps = range(-2, 3) if count <= 4 else range(-1, 2)
        for items in combinations(range(count), count if count <= 4 else 2):
            for moves in product(steps, repeat=len(items)):
                moved = stock.copy()
                moved[list(items)] += moves
                if (moved >= self.held).all() and math.isfinite(moved[moved > self.held].sum()):
                    yield moved
