"""What each design could reach with unlimited stock, and the steps that this suggests."""

from collections.abc import Callable

import numpy as np

from koon.arrays import Floats
from koon.optimization.designs import Design, Designs

FARTHEST = 100  # components in a group, when further ones gain little
HEAD_START_DOWN = 1e-4  # below this ceiling, the spares may need the money more


class Ceilings:
    """``solve`` gives a design's downtime with unlimited stock: the plant's, and each group's."""

    def __init__(self, designs: Designs, solve: Callable[[Design], tuple[float, Floats]]) -> None:
        self.designs, self._solve = designs, solve
        self._known: dict[Design, tuple[float, Floats]] = {}

    def _of(self, design: Design) -> tuple[float, Floats]:
        if design not in self._known:
            self._known[design] = self._solve(design)
        return self._known[design]

    def down(self, design: Design) -> float:
        return self._of(design)[0]

    def worst_group(self, design: Design) -> int:
        return int(np.argmax(self._of(design)[1]))

    def likely_steps(self, design: Design) -> list[Design]:
        """A component more for the worst group, or a crew more."""
        worst, groups = self.worst_group(design), len(self.designs.model.members)
        larger = self.designs.larger(design)
        return [d for d in larger if d[worst] > design[worst] or d[groups:] != design[groups:]]

    def gain_for_money(self, design: Design, other: Design, money: float) -> float:
        """0 unless the other design costs more, and no more than ``money``."""
        extra = (cost := self.designs.cost(other)) - self.designs.cost(design)
        if extra <= 0 or cost > money:
            return 0.0
        return (self.down(design) - self.down(other)) / extra

    def head_start(self, design: Design, money: float) -> Design:
        """The first steps of a long climb, taken without choosing a stock for each."""
        while True:
            gains = {d: self.gain_for_money(design, d, money) for d in self.likely_steps(design)}
            if self.down(design) < HEAD_START_DOWN or max(gains.values(), default=0) <= 0:
                return design
            design = max(gains, key=gains.__getitem__)

    def far_beyond(self, design: Design, most: float) -> Design:
        """Double the worst group, for as long as that helps and is needed."""
        while (down := self.down(design)) > most:
            numbers, worst = list(design), self.worst_group(design)
            numbers[worst] = min(2 * numbers[worst], self.designs.limits[worst][1])
            if numbers[worst] > FARTHEST or self.down(tuple(numbers)) > 0.99 * down:
                break
            design = tuple(numbers)
        return design
