"""The second step of the refined method: small subsets of the parts, solved together.

As power series, g is a product of corrections c_X, one for each subset X of the parts. A single
part's is its factor gᵢ. A larger subset's is what its own subsets leave unexplained: its exact
factor g_X, divided by their corrections.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

import numpy as np

from koon import power_series
from koon.arrays import Floats, Ints
from koon.errors import ConvergenceError, TooLargeError
from koon.markov.paper.cut import FLEET
from koon.markov.paper.single_part import PartSolution
from koon.methods.refined.effective_load import effective_loads
from koon.methods.refined.joint_factors import MAX_SUBSET_STATES, LikelyChains, Subset, WholeChains
from koon.model.system import System
from koon.workers import progress_bar

STRONG = 2e-4  # a correction that moves this much probability between levels


class Subsets:
    """Subsets of the parts, each solved under the load that all other parts leave it."""

    def __init__(
        self, system: System, solved: list[PartSolution], kinds: list[int], progress: bool
    ) -> None:
        self.solved, self.kinds, self.progress = solved, kinds, progress
        self.loads, self.edge = np.array(system.loads), system.standbys
        self.fleet = system.installed > FLEET
        self.chains = (
            LikelyChains(solved, self.loads, self.edge) if self.fleet else WholeChains(solved)
        )
        self.singles = np.array([solution.log_factor for solution in solved])
        self.separate = power_series.product(self.singles)
        self.logs = power_series.log_load_product(self.loads) + self.separate  # of P(n), unscaled
        # Corrections are plain coefficients, with z rescaled to keep them in range.
        self.tilt = np.linspace(0, -self.separate[-1], len(self.loads))
        self.corrections: dict[Subset, Floats] = {}
        self.first_order: dict[Subset, Floats] = {}  # on log P(n), of solving this subset alone
        self.own_effect: dict[Subset, float] = {}  # on log(U/A), beyond the solved subsets in it
        self._moved: dict[Subset, float] = {}  # the probability that its correction moves

    def odds_effect(self, effect: Floats) -> Floats:
        """What adding this to log P(n) adds to log(U/A)."""

        def log_odds(logs: Floats) -> Floats:
            down, up = logs[..., self.edge + 1 :], logs[..., : self.edge + 1]
            return power_series.log_sum(down) - power_series.log_sum(up)

        return log_odds(self.logs + effect) - log_odds(self.logs)

    def pair_weights(self) -> tuple[Floats, Floats]:
        """Per part, (a, b): a pair's correction is about in proportion to aᵢ·bⱼ + aⱼ·bᵢ.

        These are the means of its waiting and its downtime, half in general and half in outages.
        """
        logs = self.logs - power_series.log_sum(self.logs)
        outage = logs[self.edge + 1 :] - power_series.log_sum(logs[self.edge + 1 :])
        logs[self.edge + 1 :] = np.logaddexp(logs[self.edge + 1 :], outage)
        others = power_series.products_without_each(self.singles)
        own = np.exp(power_series.correlate(logs - self.separate, others) + self.singles)
        waiting = np.zeros(own.shape)
        for row, part in zip(waiting, self.solved, strict=True):
            if part.chain.stocked:
                row[: len(part.phases)] = np.vecdot(part.phases, part.chain.pattern.waiting)
        return (own * waiting).sum(axis=1), own @ np.arange(len(self.loads))

    def joining_strong(self, subsets: Sequence[Subset]) -> list[Subset]:
        """The subsets one part larger that hold two strong ones of these, strongest first."""
        if not all(math.isfinite(self._moved[subset]) for subset in subsets):
            return []
        sharing = defaultdict(list)
        for subset in subsets:
            if self._moved[subset] >= STRONG:
                for core in combinations(subset, len(subset) - 1):
                    sharing[core].append(subset)
        weight: dict[Subset, float] = defaultdict(float)
        for strong in sharing.values():
            for a, b in combinations(strong, 2):
                weight[tuple(sorted({*a, *b}))] += self._moved[a] * self._moved[b]
        return sorted(weight, key=lambda subset: -weight[subset])

    def work(self, subset: Subset) -> float:
        """What solving a subset costs; infinite if it is too large."""
        work = self.chains.work(self._kinds(subset))
        return work + self.chains.overhead if work <= MAX_SUBSET_STATES else math.inf

    def within(self, candidates: Iterable[Subset], budget: float) -> list[Subset]:
        """Those that a budget pays for, taken in order."""
        chosen = []
        for subset in candidates:
            if (work := self.work(subset)) <= budget:
                chosen.append(subset)
                budget -= work
        return chosen

    def solve(self, subsets: Iterable[Subset]) -> list[Subset]:
        """Solve these subsets of one size, and say which of them gave a result."""
        if not (chosen := sorted(subsets)):
            return []
        alike = {self._kinds(subset): subset for subset in chosen}
        members = np.array(list(alike.values()))
        others = _products_without(self.singles, members)
        apart = power_series.product(self.singles[members.T])
        joint = self._joint_factors(list(alike), others, apart)
        # The subsets that were solved stand in for those that failed.
        rows = {kinds: row for row, kinds in enumerate(alike) if not np.isnan(joint[row]).any()}
        if chosen := [subset for subset in chosen if self._kinds(subset) in rows]:
            taken = [rows[self._kinds(subset)] for subset in chosen]
            self._record(chosen, joint[taken], others[taken], apart[taken])
        return chosen

    def log_effect(self, corrections: Iterable[Floats]) -> Floats:
        """What their product adds to log P(n); NaN if a term is negative."""
        with np.errstate(all="ignore"):
            total = np.exp(self.separate + self.tilt)
            for correction in corrections:
                total = np.convolve(total, correction)[: len(total)]
            return np.log(total) - self.tilt - self.separate

    def _kinds(self, subset: Subset) -> Subset:
        return tuple(sorted(self.kinds[i] for i in subset))

    def _joint_factors(self, subsets: list[Subset], others: Floats, apart: Floats) -> Floats:
        """[subset, n], which is NaN for a chain that could not be solved."""
        loads, joint = effective_loads(self.loads, others), np.full(apart.shape, np.nan)
        batches = list(self.chains.batches(subsets))
        with progress_bar(self.progress, "subsets of parts", len(subsets)) as bar:
            while batches:
                rows = batches.pop()
                try:
                    some = [subsets[row] for row in rows]
                    joint[rows] = self.chains.factors(some, loads[rows], others[rows], apart[rows])
                    bar.update(len(rows))
                except (ConvergenceError, TooLargeError):
                    if len(rows) > 1:
                        batches += [[row] for row in rows]
        return joint

    def _record(self, subsets: list[Subset], joint: Floats, others: Floats, apart: Floats) -> None:
        first_order = power_series.convolve(joint, others) - self.separate
        with np.errstate(all="ignore"):
            if self.fleet:  # dividing series can magnify rounding by 3^N
                effects = np.full(joint.shape, np.nan)
            else:
                corrections = self._corrections(subsets, joint, apart)
                self.corrections.update(zip(subsets, corrections, strict=True))
                effects = np.array([self.log_effect([c]) for c in corrections])
            sound = np.isfinite(effects).all(axis=1)
            shift = np.subtract(*map(power_series.probabilities, (self.logs + effects, self.logs)))
        moved = np.where(sound, np.abs(shift).sum(axis=1) / 2, np.nan)
        own = self.odds_effect(np.where(sound[:, None], effects, first_order))
        for row in np.flatnonzero(~sound):
            own[row] -= sum(self.own_effect.get(inner, 0) for inner in _inner(subsets[row]))
        self.first_order.update(zip(subsets, first_order, strict=True))
        self.own_effect.update(zip(subsets, own.tolist(), strict=True))
        self._moved.update(zip(subsets, moved.tolist(), strict=True))

    def _corrections(self, subsets: list[Subset], joint: Floats, apart: Floats) -> Floats:
        left = power_series.divide(np.exp(joint + self.tilt), np.exp(apart + self.tilt))
        one = np.exp(power_series.unit(len(self.loads)))
        for inner in zip(*map(_inner, subsets), strict=True):
            left = power_series.divide(
                left, np.array([self.corrections.get(s, one) for s in inner])
            )
        return left


def _inner(subset: Subset) -> Iterator[Subset]:
    """The smaller subsets of two or more inside this one."""
    return (inner for size in range(2, len(subset)) for inner in combinations(subset, size))


def _products_without(factors: Floats, members: Ints) -> Floats:
    """For each sorted row of members, the product of the other factors, in O(log M) steps.

    It is that of all pairs of neighbours that hold no member, and of the members' own neighbours.
    """
    if len(factors) == 1:
        return np.tile(power_series.unit(factors.shape[1]), (len(members), 1))
    products = _products_without(power_series.in_pairs(factors), members // 2)
    siblings = members ^ 1
    wanted = (siblings < len(factors)) & (siblings[..., None] != members[:, None]).all(axis=2)
    wanted[:, 1:] &= members[:, 1:] != members[:, :-1]
    for rows, sibling in zip(wanted.T, siblings.T, strict=True):
        products[rows] = power_series.convolve(products[rows], factors[sibling[rows]])
    return products
