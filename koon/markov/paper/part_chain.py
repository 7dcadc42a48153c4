"""The states and moves of one part type, with every limiting case settled in one place."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from koon.arrays import Floats, Ints
from koon.markov.size import can_wait, causes_downtime, phase_counts
from koon.model.system import Part, Stock, System

SHAPES_KEPT = 32  # the tables of one take 10 MB at N = 300

Shape = tuple[bool, bool, float, int]


class OwnStates(NamedTuple):
    """Some of one part's states, and the moves among them."""

    down: Ints
    phase: Ints
    targets: Ints  # [failure | delivery | return, state], or -1
    rates: Floats  # the same, with failures at load 1


@dataclass(frozen=True)
class PartChain:
    """A state is (n, phase): n components are down through this part.

    Usually the phase is s, the number of orders under way. If nobody ever waits for the part
    there is one phase. If replacement is instant, n > 0 implies s = S + n, so only n = 0 has
    several phases, and a failure that finds a spare raises the phase and not n.

    Tables are indexed [n, phase] and padded to the widest n.
    """

    part: Part
    stock: float
    most_down: int

    @property
    def waits(self) -> bool:
        return can_wait(self.part, self.stock)

    @property
    def stocked(self) -> bool:
        """Only a finite, positive stock that matters breaks the product form."""
        return self.waits and self.stock > 0

    @property
    def instant(self) -> bool:
        return self.part.replacement_time == 0

    @property
    def unshared_repair(self) -> float:
        """The mean time down for a failure, if the part is not ``stocked``."""
        return self.part.replacement_time + (self.part.lead_time if self.waits else 0.0)

    @property
    def shape(self) -> Shape:
        """Chains of one shape have the same states and moves, and differ only in their rates."""
        return self.instant, self.waits, self.stock, self.most_down

    @property
    def pattern(self) -> "PartChain":
        """The chain of this shape whose rate and times are 1 or 0. Its tables are made once."""
        return of_shape(*self.shape)

    @cached_property
    def width(self) -> Ints:
        return np.array(phase_counts(self.part, self.stock, self.most_down))

    @cached_property
    def exists(self) -> np.ndarray:
        return np.arange(self.width.max()) < self.width[:, None]

    @cached_property
    def orders(self) -> Ints:
        """s: the orders under way; 0 where the pipeline is not tracked."""
        down, phase = np.indices(self.exists.shape)
        held = int(self.stock) if self.instant else 0
        return np.where(self.instant & (down > 0), held + down, phase)

    @cached_property
    def waiting(self) -> Floats:
        """(s − S)⁺: the components that wait for a spare."""
        return np.maximum(self.orders - float(self.stock), 0)

    @cached_property
    def measures(self) -> Floats:
        """[kind, n, phase]: a spare is on the shelf, none is, components waiting, and down."""
        empty, down = self.orders >= self.stock, np.indices(self.exists.shape)[0]
        return np.array([~empty, empty, self.waiting, down], float)

    @cached_property
    def delivery_rate(self) -> Floats:
        """The rate from (n, phase) to (n, phase − 1)."""
        phase = np.indices(self.exists.shape)[1]
        return phase * self.exists / self.part.lead_time if self.waits else 0.0 * phase

    @cached_property
    def return_rate(self) -> Floats:
        """The rate from (n, phase) to (n − 1, phase + return_shift[n])."""
        down = np.indices(self.exists.shape)[0]
        if self.instant:
            return (down > 0) * self.exists * self.orders / self.part.lead_time
        return (down - self.waiting) * self.exists / self.part.replacement_time

    @cached_property
    def return_shift(self) -> Ints:
        shift = np.zeros_like(self.width)
        shift[1:2] = self.stock if self.instant else 0
        return shift

    @cached_property
    def failure_shift(self) -> Ints:
        """A failure leads to (n + 1, phase + shift), or if that is negative to (n, phase + 1)."""
        shift = np.full_like(self.width, self.waits and not self.instant)
        if self.instant:
            shift[0] = -self.stock
        return shift

    @cached_property
    def states(self) -> OwnStates:
        return self.listed(*np.nonzero(self.exists))

    def listed(self, down: Ints, phase: Ints) -> OwnStates:
        number = np.full(np.add(self.exists.shape, 1), -1)  # with a margin for moves that leave
        number[down, phase] = np.arange(len(down))
        failed_phase = phase + self.failure_shift[down]
        stops = failed_phase >= 0
        targets = [
            number[down + stops, np.where(stops, failed_phase, phase + 1)],
            number[down, phase - 1],
            number[down - 1, phase + self.return_shift[down]],
        ]
        failure = np.full(len(down), self.part.component_rate)
        rates = np.array([failure, self.delivery_rate[down, phase], self.return_rate[down, phase]])
        return OwnStates(down, phase, np.where(rates > 0, targets, -1), rates)


@lru_cache(maxsize=SHAPES_KEPT)
def of_shape(instant: bool, waits: bool, stock: float, most_down: int) -> PartChain:
    return PartChain(Part("pattern", 1, float(not instant), float(waits)), stock, most_down)


def clocks(chains: Sequence[PartChain], loads: Floats) -> Floats:
    """[chain, clock]: the rate of a failure at each level, then of a delivery, then of a return.

    A move's rate is its clock's, times its rate in the chain's ``pattern``.
    """
    times = [(c.part.component_rate, c.part.lead_time, c.part.replacement_time) for c in chains]
    rate, lead, fitting = np.array(times).T[..., None]
    returning, every = np.where(fitting > 0, fitting, lead), np.ones(loads.shape[1])
    with np.errstate(divide="ignore"):  # a part with no lead time has no deliveries
        return np.hstack([rate * loads, every / lead, every / returning])


def stiffness(chains: Sequence[PartChain], loads: Floats) -> float:
    """One more than the failures that fit in the longest repair."""
    slowest = max(chain.unshared_repair for chain in chains)
    return 1 + loads.max() * sum(chain.part.component_rate for chain in chains) * slowest


def part_chains(system: System, stock: Stock, most_down: int) -> dict[int, PartChain]:
    """The chain of each part that causes downtime, by the part's position in the system."""
    return {
        i: PartChain(part, level, most_down)
        for i, (part, level) in enumerate(zip(system.parts, stock, strict=True))
        if causes_downtime(part, level)
    }
