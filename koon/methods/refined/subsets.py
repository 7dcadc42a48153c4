"""The second step of the refined method: small groups of parts, solved together.

As power series, g is a product of corrections c_X, one for each group X of parts. A single part's
is its factor gᵢ. A larger group's is what its smaller groups leave unexplained: the group's exact
factor g_X, divided by their corrections.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, cached_property
from itertools import combinations, pairwise

import numpy as np

from koon import power_series
from koon.arrays import Floats
from koon.errors import ConvergenceError, TooLargeError
from koon.markov.paper.cut import FLEET
from koon.markov.paper.likely_states import OwnStates, likely_chain
from koon.markov.paper.single_part import PartSolution
from koon.markov.paper.stationary import level_probabilities, solve_chain, sweep_tolerance
from koon.markov.solvers.iteration import iterate
from koon.markov.solvers.sparse_sweep import SparseSweep
from koon.methods.refined.effective_load import effective_loads
from koon.model.system import System
from koon.workers import run_all

GROUP_ACCURACY = 1e-8
FLEET_ACCURACY = 1e-4
MAX_GROUP_STATES = 2_000_000
# Work is counted in states of a whole chain. Setting a group up costs as much as this many.
GROUP_OVERHEAD = 4_000
UNLIKELY = math.log(1e-7)  # in a fleet: a state's chance, given any total down that matters
STRONG = 2e-4  # a correction that moves this much probability between levels

Group = tuple[int, ...]


class Products:
    """Products of all rows but a few, each from O(log M) remembered spans."""

    def __init__(self, factors: Floats) -> None:
        self.factors = factors
        self._span = cache(self._span)  # type: ignore[method-assign]

    def without(self, rows: Sequence[int]) -> Floats:
        """``rows`` is sorted."""
        spans = [power_series.unit(self.factors.shape[1])]
        for before, end in pairwise([-1, *rows, len(self.factors)]):
            first = before + 1
            while first < end:
                length = min(first & -first or end, 1 << (end - first).bit_length() - 1)
                spans.append(self._span(first, length))
                first += length
        return power_series.product(np.array(spans))

    def _span(self, first: int, length: int) -> Floats:
        if length == 1:
            return self.factors[first]
        return power_series.convolve(
            self._span(first, length // 2), self._span(first + length // 2, length // 2)
        )


class Groups:
    """Groups of parts, each solved under the load that all other parts leave it."""

    def __init__(
        self, system: System, solved: list[PartSolution], kinds: list[int], progress: bool
    ) -> None:
        self.solved, self.kinds, self.progress = solved, kinds, progress
        self.loads, self.edge = np.array(system.loads), system.standbys
        self.fleet = system.installed > FLEET
        self.singles = np.array([solution.log_factor for solution in solved])
        self.products = Products(self.singles)
        self.separate = power_series.product(self.singles)
        self.log_c = power_series.log_load_product(self.loads)
        # Corrections are plain coefficients, with z rescaled to keep them in range.
        self.tilt = np.linspace(0, -self.separate[-1], len(self.loads))
        self.corrections: dict[Group, Floats] = {}
        self.first_order: dict[Group, Floats] = {}  # on log P(n), of solving this group alone
        self._joint: dict[Group, Floats] = {}  # by the parts' kinds
        self._own: dict[int, OwnStates] = {}

    def log_odds(self, effect: Floats | float = 0) -> float:
        """log(U/A), with this added to log P(n)."""
        logs = self.log_c + self.separate + effect
        down, up = logs[self.edge + 1 :], logs[: self.edge + 1]
        return power_series.log_sum(down) - power_series.log_sum(up)

    def pair_weights(self) -> tuple[Floats, Floats]:
        """Per part, (a, b): a pair's correction is about in proportion to aᵢ·bⱼ + aⱼ·bᵢ.

        These are the means of its waiting and its downtime, half in general and half in outages.
        """
        logs = self.log_c + self.separate
        logs = logs - power_series.log_sum(logs)
        outage = logs[self.edge + 1 :] - power_series.log_sum(logs[self.edge + 1 :])
        logs[self.edge + 1 :] = np.logaddexp(logs[self.edge + 1 :], outage)
        backwards = (logs - self.separate)[::-1].copy()
        means = np.zeros((2, len(self.solved)))
        for i, others in enumerate(power_series.products_without_each(self.singles)):
            solution = self.solved[i]
            own = np.exp(power_series.convolve(backwards, others)[::-1] + solution.log_factor)
            waiting = solution.mean(solution.chain.waiting) * solution.chain.stocked
            means[:, i] = own[: len(waiting)] @ waiting, own @ np.arange(len(own))
        return means[0], means[1]

    def joining_strong(self, groups: Sequence[Group]) -> list[Group]:
        """The groups one part larger that hold two strong ones of these, strongest first."""
        before = power_series.probabilities(self.log_c + self.separate)
        sharing: dict[Group, list[tuple[Group, float]]] = defaultdict(list)
        for group in groups:
            effect = self.log_effect([group])
            if not np.isfinite(effect).all():
                return []
            after = power_series.probabilities(self.log_c + self.separate + effect)
            if (moved := np.abs(after - before).sum() / 2) >= STRONG:
                for core in combinations(group, len(group) - 1):
                    sharing[core].append((group, moved))
        weight: dict[Group, float] = defaultdict(float)
        for strong in sharing.values():
            for (first, a), (second, b) in combinations(strong, 2):
                weight[tuple(sorted({*first, *second}))] += a * b
        return sorted(weight, key=lambda group: -weight[group])

    def work(self, group: Group) -> float:
        """What solving a group costs; infinite if it is too large."""
        if self.fleet and group:
            states = math.prod(self._likely_counts[self.kinds[i]] for i in group)
            chains = [self.solved[i].chain for i in group]
            slowest = max(c.part.replacement_time + c.waits * c.part.lead_time for c in chains)
            failures = self.loads[0] * sum(chain.part.component_rate for chain in chains)
            work = states * (0.5 + math.sqrt(failures * slowest) / 4)
        else:
            by_level = np.ones(1)
            for i in group:
                by_level = np.convolve(by_level, self.solved[i].chain.width)[: len(self.loads)]
            work = by_level.sum()
        return (
            work + GROUP_OVERHEAD * (4 if self.fleet else 1)
            if work <= MAX_GROUP_STATES
            else math.inf
        )

    def within(self, candidates: Iterable[Group], budget: float) -> list[Group]:
        """Those that a budget pays for, taken in order."""
        chosen = []
        for group in candidates:
            if (work := self.work(group)) <= budget:
                chosen.append(group)
                budget -= work
        return chosen

    def own_effect(self, group: Group) -> float:
        """What a solved group adds to log(U/A), beyond the solved groups inside it."""
        if np.isfinite(effect := self.log_effect([group])).all():
            return self.log_odds(effect) - self.log_odds()
        inner = (g for size in range(2, len(group)) for g in combinations(group, size))
        explained = sum(self.own_effect(g) for g in inner if g in self.first_order)
        return self.log_odds(self.first_order[group]) - self.log_odds() - explained

    def solve(self, groups: Iterable[Group]) -> list[Group]:
        """Solve these groups, and say which of them gave a result."""
        chosen = sorted(groups)
        run_all(self._solve, chosen, None, self.progress, "groups of parts")
        return [group for group in chosen if group in self.first_order]

    def log_effect(self, groups: Iterable[Group]) -> Floats:
        """What these corrections add to log P(n); NaN if a term is negative or unsound."""
        if self.fleet:  # dividing series can magnify rounding by 3^N
            return np.full(len(self.loads), np.nan)
        with np.errstate(all="ignore"):
            total = np.exp(self.separate + self.tilt)
            for group in groups:
                total = np.convolve(total, self.corrections[group])[: len(total)]
            return np.log(total) - self.tilt - self.separate

    def _solve(self, group: Group) -> None:
        others = self.products.without(group)
        apart = power_series.product(self.singles[list(group)])
        kinds = tuple(sorted(self.kinds[i] for i in group))
        if kinds not in self._joint:
            try:
                self._joint[kinds] = self._joint_factor(group, others, apart)
            except (ConvergenceError, TooLargeError):
                return  # the groups that were solved stand in for it
        joint = self._joint[kinds]
        self.first_order[group] = power_series.convolve(joint, others) - self.separate
        if self.fleet:
            return
        with np.errstate(all="ignore"):
            left = power_series.divide(np.exp(joint + self.tilt), np.exp(apart + self.tilt))
        for size in range(2, len(group)):
            for inner in combinations(group, size):
                if inner in self.corrections:
                    left = power_series.divide(left, self.corrections[inner])
        self.corrections[group] = left

    def _joint_factor(self, group: Group, others: Floats, apart: Floats) -> Floats:
        load = effective_loads(self.loads, others)
        log_c, members = power_series.log_load_product(load), [self.solved[i] for i in group]
        if not self.fleet:
            p = level_probabilities(*solve_chain(members, load, GROUP_ACCURACY))
            known = p > 1e-30  # rarer levels have not converged, and keep the uncorrected factor
            joint = power_series.log_of(p) - log_c
            return np.where(known, joint + apart[known.argmax()] - joint[known.argmax()], apart)

        own = [self._own_states(i) for i in group]
        chain, logs = likely_chain(own, load, self._floors(others), MAX_GROUP_STATES)
        kept = np.bincount(chain.level, np.exp(logs - apart[chain.level]), len(load))
        p = np.maximum(power_series.probabilities(logs + log_c[chain.level]), 1e-300)
        before = np.bincount(chain.level, p, len(load))
        if len(p) > 1:
            tolerance = sweep_tolerance([member.chain for member in members], load, FLEET_ACCURACY)
            iterate(p, SparseSweep(chain.rates, chain.rates.sum(axis=1)), tolerance)
        (levels,) = np.nonzero((kept > 0.99) & (before > 1e-30))
        if not len(levels):
            return apart
        change = np.log(np.bincount(chain.level, p)[levels] / before[levels])
        return apart + np.interp(np.arange(len(load)), levels, change)

    def _floors(self, others: Floats) -> Floats:
        """By a group's own level, the least log weight of a state that is worth keeping."""
        gaps = self._totals_that_matter - np.arange(len(others))[:, None]
        given_total = others[gaps] - self.separate[self._totals_that_matter]
        return UNLIKELY - np.where(gaps >= 0, given_total, -np.inf).max(axis=1)

    @cached_property
    def _totals_that_matter(self) -> np.ndarray:
        logs = self.log_c + self.separate
        low = np.flatnonzero(logs[: self.edge + 1] >= logs[: self.edge + 1].max() - 5)[0]
        high = np.flatnonzero(logs >= logs[self.edge + 1 :].max() - 5)[-1]
        return np.arange(low, high + 1)

    def _own_states(self, part: int) -> OwnStates:
        kind = self.kinds[part]
        if kind not in self._own:
            self._own[kind] = OwnStates.of(self.solved[kind], self.loads[0])
        return self._own[kind]

    @cached_property
    def _likely_counts(self) -> dict[int, int]:
        others, counts = power_series.products_without_each(self.singles), {}
        for kind in set(self.kinds):
            own = self._own_states(kind)
            counts[kind] = int(np.sum(own.merit >= self._floors(others[kind])[own.down]))
        return counts
