"""The exact factor g_X of a subset X of the parts, under the load that the others leave it.

Work is counted in the states of a whole chain.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from koon import power_series
from koon.arrays import Floats, Ints
from koon.markov.paper.generator import count_joint_states, pattern_of, product_form
from koon.markov.paper.likely_states import WeighedStates, likely_chain
from koon.markov.paper.part_chain import Shape, of_shape, stiffness
from koon.markov.paper.single_part import PartSolution
from koon.markov.solvers.iteration import CHUNK
from koon.markov.solvers.stationary import ACCURACY, stationary

MAX_SUBSET_STATES = 2_000_000
CONVERGED = 1e-30  # a rarer level has not converged, and changes as its neighbour does
FLEET_ACCURACY = 1e-4
UNLIKELY = math.log(1e-7)  # in a fleet: a state's chance, given any total down that matters
MATTERS = 5  # a total matters if its log probability is this near the likeliest's, up or down

Subset = tuple[int, ...]


class WholeChains:
    """With few components, a subset's chain is solved in full, along with those of its pattern."""

    accuracy = ACCURACY
    overhead = 4_000  # the work that a subset is charged beside its states

    def __init__(self, solved: Sequence[PartSolution]) -> None:
        self.solved, self.shapes = solved, [solution.chain.shape for solution in solved]
        self._states = cache(lambda shapes: count_joint_states([of_shape(*s) for s in shapes]))

    def work(self, subset: Subset) -> float:
        return self._states(self._shapes(subset))

    def batches(self, subsets: Sequence[Subset]) -> Iterator[list[int]]:
        """The places of those to solve together: few enough to stay in the processor's cache."""
        alike = defaultdict(list)
        for place, subset in enumerate(subsets):
            alike[self._shapes(subset)].append(place)
        for shapes, places in alike.items():
            count = max(1, int(CHUNK // self._states(shapes)))
            yield from (places[first : first + count] for first in range(0, len(places), count))

    def factors(
        self, subsets: Sequence[Subset], loads: Floats, others: Floats, apart: Floats
    ) -> Floats:
        batch = [[self.solved[i] for i in sorted(s, key=self.shapes.__getitem__)] for s in subsets]
        chains = [[part.chain for part in parts] for parts in batch]
        pattern, stiffest = pattern_of(chains[0]), max(map(stiffness, chains, loads))
        guess = product_form(pattern.level, pattern.log_weights(batch), loads)
        p = stationary(pattern.rates(chains, loads), stiffest, self.accuracy, guess=guess)
        kept = np.ones(loads.shape[1])
        return apart + [_change(pattern.level, kept, *row) for row in zip(guess, p, strict=True)]

    def _shapes(self, subset: Subset) -> tuple[Shape, ...]:
        """Sorted, so that as many subsets as possible are alike."""
        return tuple(sorted(self.shapes[i] for i in subset))


class LikelyChains:
    """In a fleet, a subset's chain keeps only its likely states."""

    accuracy = FLEET_ACCURACY
    overhead = 16_000  # finding its states takes longer, and it is solved alone

    def __init__(self, solved: Sequence[PartSolution], loads: Floats, standbys: int) -> None:
        self.chains, self.loads = [solution.chain for solution in solved], loads
        singles = np.array([solution.log_factor for solution in solved])
        self.separate = power_series.product(singles)
        logs = power_series.log_load_product(loads) + self.separate
        up, down = logs[: standbys + 1], logs[standbys + 1 :]
        low = np.flatnonzero(up >= up.max() - MATTERS)[0]
        self.totals = np.arange(low, np.flatnonzero(logs >= down.max() - MATTERS)[-1] + 1)
        self.own = cache(lambda i: WeighedStates(solved[i], loads[0]))
        others = power_series.products_without_each(singles)
        self._likely = cache(lambda i: self.own(i).count_above(self._floors(others[i])))

    def work(self, subset: Subset) -> float:
        """The sweeps that a chain needs grow as the root of its stiffness."""
        failures = stiffness([self.chains[i] for i in subset], self.loads) - 1
        return math.prod(map(self._likely, subset)) * (0.5 + math.sqrt(failures) / 4)

    def batches(self, subsets: Sequence[Subset]) -> Iterator[list[int]]:
        return ([place] for place in range(len(subsets)))

    def factors(
        self, subsets: Sequence[Subset], loads: Floats, others: Floats, apart: Floats
    ) -> Floats:
        (subset,), own_loads = subsets, loads[0]
        parts = list(map(self.own, subset))
        chain, logs = likely_chain(parts, own_loads, self._floors(others[0]), MAX_SUBSET_STATES)
        guess = product_form(chain.level, logs, own_loads)
        stiff = stiffness([part.chain for part in parts], own_loads)
        p = stationary(chain.rates, stiff, self.accuracy, guess=guess)
        kept = np.bincount(chain.level, np.exp(logs - apart[0, chain.level]), len(own_loads))
        return np.add(apart, _change(chain.level, kept, guess, p))

    def _floors(self, others: Floats) -> Floats:
        """By a subset's own level, the least log weight of a state that is worth keeping."""
        gaps = self.totals - np.arange(len(others))[:, None]
        given_total = others[gaps] - self.separate[self.totals]
        return UNLIKELY - np.where(gaps >= 0, given_total, -np.inf).max(axis=1)


def _change(level: Ints, kept: np.ndarray, guess: Floats, p: Floats) -> Floats:
    """What solving adds to log g(n). ``kept`` is the share of each level that the chain holds."""
    before, after = (np.bincount(level, chances, len(kept)) for chances in (guess, p))
    (levels,) = np.nonzero((kept > 0.99) & (before > CONVERGED))
    if not len(levels):
        return np.zeros(len(kept))
    change = np.log(after[levels] / before[levels])
    return np.interp(np.arange(len(kept)), levels, change - change[0])
