"""Moving through the designs, under the surrogates alone."""

import heapq
from collections.abc import Callable, Iterator

from koon.optimization.aims import SAME_COST, Objective
from koon.optimization.designs import Design, Designs
from koon.optimization.scores import LOWEST
from koon.optimization.stocking import Candidate, Stocking

STALLED = 0.01  # a step that takes less than this share off a group's ceiling hazard
# For each place in a design: how many designs are stocked around the best, and how many are met.
STOCKED = 4
MET = 12

StockFor = Callable[[Stocking, Objective | None], Candidate]  # given the objective to beat


class DesignSearch:
    """A design's *ceiling* is the best that it can score, with unlimited stock."""

    def __init__(self, designs: Designs, stocking: Callable[[Design], Stocking]) -> None:
        self.designs, self.stocking = designs, stocking
        self.saw_only_bounds = True  # whether every design that it met has bounds

    def climb(self, design: Design) -> Design:
        """Add what lowers the ceiling most for its price, for as long as that serves the aim."""
        while (here := self.stocking(design)).aim.goal > LOWEST:
            larger = [self.stocking(other) for other in self.designs.moved(design, 1)]
            better = [other for other in larger if other.bound < here.bound]
            if here.bound.violation and self._stalls(here, better, self.designs.groups):
                # Shocks and too few crews set a floor, which single steps only creep towards.
                better = [self.stocking(self.designs.within_limits([2 * n for n in design]))]
                better = [] if self._stalls(here, better, 1) else better
            if not better:
                break
            design = max(better, key=lambda other: _gain_for_money(here, other)).design
        return design

    @staticmethod
    def _stalls(here: Stocking, others: list[Stocking], groups: int) -> bool:
        enough = here.surrogate.least_hazard * (1 - STALLED / groups)
        return not any(o.surrogate.least_hazard < enough or not o.bound.violation for o in others)

    def best_from(self, design: Design, stock_for: StockFor) -> Candidate:
        """Move to the first better design nearby, until there is none."""
        best, stocked = stock_for(self.stocking(design), None), {design}
        while True:
            for other in self.hopeful(best.design, best.objective):
                if other.design not in stocked:
                    stocked.add(other.design)
                    if (found := stock_for(other, best.objective)) < best:
                        best = found
                        break
            else:
                return best

    def hopeful(self, start: Design, incumbent: Objective, margin: float = 0) -> Iterator[Stocking]:
        """The designs that would beat the incumbent if spares were free, the likeliest first.

        It goes on to the last one where there are bounds, since those can then rule each out.
        """
        met, stocked = (limit * (len(start) + 1) for limit in (MET, STOCKED))
        for stocking in self._outwards(start, incumbent):
            # The paper's approximation is exact where no shelf runs out.
            surrogate = stocking.surrogate
            ceiling = surrogate.best_score - (surrogate.offset if surrogate.has_bounds else margin)
            if promising := stocking.fixed_cost <= _most_money(stocking, incumbent, ceiling):
                yield stocking
            if not surrogate.has_bounds:
                self.saw_only_bounds = False
                met, stocked = met - 1, stocked - promising
                if not (met and stocked):
                    return

    def _outwards(self, start: Design, incumbent: Objective) -> Iterator[Stocking]:
        """All affordable designs: those one step away, those two steps away, and then the rest.

        Each lot is ranked by money and ceiling, weighed as the best step up from the start does.
        """
        designs, here = self.designs, self.stocking(start)
        money = _most_money(here, incumbent, LOWEST)
        larger = [self.stocking(d) for d in designs.moved(start, 1)] if len(start) > 1 else []
        rate = max((_gain_for_money(here, other) for other in larger), default=0.0)
        queue, seen = [(0, 0.0, start)], {start}
        while queue:
            design = heapq.heappop(queue)[-1]
            yield self.stocking(design)
            for other in designs.moved(design, -1) + designs.moved(design, 1):
                if other not in seen and (cost := designs.cost(other)) <= money:
                    seen.add(other)
                    value = rate * cost + self.stocking(other).surrogate.least_hazard
                    steps = sum(abs(a - b) for a, b in zip(other, start, strict=True))
                    heapq.heappush(queue, (min(steps, 3), value if rate else cost, other))


def _most_money(stocking: Stocking, incumbent: Objective, score: float) -> float:
    """A design that costs just as much as the incumbent may still win, by its downtime."""
    return float(stocking.aim.affordable(incumbent, score)) * (1 + 2 * SAME_COST)


def _gain_for_money(here: Stocking, other: Stocking) -> float:
    fall = here.surrogate.least_hazard - other.surrogate.least_hazard
    return fall / max(other.fixed_cost - here.fixed_cost, 1e-30)
