"""The one pipeline, for every aim and every model.

1. Propose: the surrogate picks a plan, the judge scores it, and the surrogate is corrected.
2. Judge the rivals: the plans that the surrogate rejects by less than its error might be. Bounds
   list all of them where they exist; elsewhere they are the neighbours of the best plans.
3. Prove: if few plans could be better at all, solve every one of them exactly.

Work is counted and never timed, so results repeat. ``effort`` multiplies each allowance.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from koon.optimization.aims import Objective
from koon.optimization.design_search import DesignSearch
from koon.optimization.designs import Design
from koon.optimization.judge import Judge
from koon.optimization.problem import Problem
from koon.optimization.proof import prove
from koon.optimization.rivals import Rivals
from koon.optimization.scores import shortfall_of
from koon.optimization.stocking import Candidate, Stocking
from koon.optimization.surrogate_factory import SurrogateFactory
from koon.optimization.tables import UNLIMITED_STOCK
from koon.optimization.unreachable import unreachable

USUAL_ROUNDS = 4  # of proposals; more follow only while none meets the target
MOST_ROUNDS = 12
LEAST_MARGIN = 0.002  # in score: the least that a search allows for the surrogate's error to vary
BRANCHING = 4e7  # terms of convolutions for one list of rivals, which is about a second
JUDGING = 1.0  # seconds of verdicts on rivals
FEW_ITEMS = 20  # with more, near misses are too many to list
# The approximation's worst error on small plants is about this, in score. Only the exact chain is
# quick enough to be so generous; every judge also gets twice the error that it has seen.
WIDEST_MARGIN = 0.5
QUICK_VERDICT = 0.03  # seconds; for a larger chain, that margin shrinks in proportion


class Outcome(NamedTuple):
    """The best plan, and what is known of the others.

    Attributes:
        bounded: Whether bounds cover every plan that was not judged.
        least_cost: No plan that is better costs less; infinite if none can be better.
        best_score: No plan that is better scores lower; infinite if none can be better.
        settled: The least that any plan still in question pays for components.
    """

    best: Candidate
    proved: bool = False
    bounded: bool = False
    least_cost: float = math.inf
    best_score: float = math.inf
    settled: float = math.inf


class Search:
    def __init__(self, problem: Problem, progress: bool, tick: Callable[[], object]) -> None:
        self.problem, self.tick = problem, tick
        guides = problem.evaluator != "approximate"
        allowed = float(shortfall_of(problem.aim.goal)) if guides else None
        surrogates = SurrogateFactory(
            problem.designs, problem.capacity, problem.confidence, allowed
        )
        self.judge = Judge(problem, surrogates, progress)
        self.design_search = DesignSearch(problem.designs, self.judge.stocking)
        self.stocked: dict[Design, Candidate] = {}  # under the latest surrogates

    @property
    def incumbent(self) -> Candidate:
        assert self.judge.incumbent
        return self.judge.incumbent

    def run(self) -> Outcome:
        last = self._propose()
        if not self.judge.incumbent or self.incumbent.objective.violation:
            raise unreachable(self.judge, last.design)
        if self.problem.method == "greedy":
            return Outcome(self.incumbent)
        outcome = self._judge_rivals()
        if prove(self.judge):
            return Outcome(self.incumbent, proved=True, bounded=True)
        return outcome._replace(best=self.incumbent)

    def _propose(self) -> Candidate:
        judge, design = self.judge, self.design_search.climb(self.problem.designs.least)
        misses = 0
        for number in range(1, MOST_ROUNDS + 1):
            if judge.stocking(design).bound.violation:
                design = self.design_search.climb(design)
            proposal = self._proposal(design)
            repeated = judge.has_judged(proposal.design, proposal.stock)
            verdict = judge.verdict(proposal.design, proposal.stock)
            met = judge.incumbent is not None and not self.incumbent.objective.violation
            if UNLIMITED_STOCK in verdict.stock and verdict.objective.violation:
                break
            agreed = number > 1 and abs(verdict.score - proposal.score) < LEAST_MARGIN / 10
            if met and (repeated or agreed or judge.is_surrogate or number >= USUAL_ROUNDS):
                break
            misses += bool(verdict.objective.violation)
            judge.safety_margin = 0.0 if met else LEAST_MARGIN * (2 ** max(misses - 1, 0) - 1)
            judge.correct_by(verdict)
            design = verdict.design
        judge.safety_margin = 0.0
        return verdict

    def _proposal(self, design: Design) -> Candidate:
        """If the ceiling seems too low, the judge is asked about that, and then ample stock."""
        stocking, self.stocked = self.judge.stocking(design), {}
        if stocking.bound.violation:
            unlimited = np.full(len(stocking.prices), UNLIMITED_STOCK)
            asked = self.judge.has_judged(design, unlimited)
            return stocking.candidate(stocking.surrogate.ample if asked else unlimited)
        best = self.design_search.best_from(design, self._stock_for)
        return self.judge.stocking(best.design).trimmed(best, self.problem.method == "optimal")

    def _stock_for(self, stocking: Stocking, rival: Objective | None = None) -> Candidate:
        if stocking.design not in self.stocked:
            thorough = self.problem.method == "optimal"
            found = stocking.by_greedy(batched=thorough)
            self.stocked[stocking.design] = stocking.improved(found, rival) if thorough else found
            self.tick()
        return self.stocked[stocking.design]

    def _judge_rivals(self) -> Outcome:
        """They are listed afresh around each new incumbent, unless the lists were complete."""
        judge, effort = self.judge, self.problem.effort
        allowed = judge.work + JUDGING * effort
        while True:
            best, margin = self.incumbent, self._margin()
            lists = [
                self._rivals(stocking, margin)
                for stocking in self.design_search.hopeful(best.design, best.objective, margin)
            ]
            while judge.work < allowed and (chosen := self._likeliest(lists)):
                self._judge(*chosen)
            complete = all(rivals.complete for rivals in lists)
            if self.incumbent is best or complete or judge.work >= allowed:
                return self._standing(lists)

    def _margin(self) -> float:
        judge, best = self.judge, self.incumbent
        if judge.is_surrogate or len(best.stock) > FEW_ITEMS or not self.problem.effort:
            return 0.0
        method = judge.evaluation(best.design, best.stock).method
        if method == "simulation":  # among near misses, it would only pick the luckiest
            return 0.0
        seen = max(np.abs(judge.errors(design)).max() for design in judge.verdicts)
        generous = WIDEST_MARGIN * min(QUICK_VERDICT / judge.cost(best.design, best.stock), 1)
        return 2 * float(seen) + (generous if method == "exact" else 0) + LEAST_MARGIN

    def _rivals(self, stocking: Stocking, margin: float) -> Rivals:
        best, terms = self.incumbent, BRANCHING * self.problem.effort
        if stocking.design == best.design or stocking.surrogate.has_bounds:
            centre = best.stock
        elif stocking.bound.violation:  # it can win only if its surrogate is too pessimistic
            hopeful = stocking.surrogate.shifted(stocking.surrogate.offset - margin)
            centre = replace(stocking, surrogate=hopeful).by_greedy(batched=True).stock
        else:
            centre = self._stock_for(stocking).stock
        rivals = Rivals(stocking, best.objective, centre, margin, terms)
        self._teach(rivals)
        return rivals

    def _teach(self, rivals: Rivals) -> None:
        design = rivals.stocking.design
        if design in self.judge.verdicts:
            stocks = np.array([verdict.stock for verdict in self.judge.verdicts[design].values()])
            finite = (stocks != UNLIMITED_STOCK).all(axis=1)
            rivals.learn(stocks[finite], self.judge.errors(design)[finite])

    def _likeliest(self, lists: list[Rivals]) -> tuple[Rivals, int] | None:
        """The best that the surrogate accepts, or else the one that it rejects by least."""
        options = []
        for number, rivals in enumerate(lists):
            places, excess = rivals.hopeful(self.incumbent.objective)
            if len(places):
                value = self.problem.aim.objective(
                    rivals.costs[places], rivals.guesses[places]
                ).value
                first = np.lexsort((value, np.maximum(excess, 0)))[0]
                options.append((max(excess[first], 0), value[first], number, int(places[first])))
        return (lists[min(options)[2]], min(options)[3]) if options else None

    def _judge(self, rivals: Rivals, place: int) -> None:
        stocking, stock = self.judge.stocking(rivals.stocking.design), rivals.stocks[place]
        rivals.floors[place] = np.inf
        verdict = self.judge.verdict(stocking.design, stock)
        if verdict is self.incumbent:
            self.judge.verdict(
                stocking.design, stocking.trimmed(stocking.improved(verdict, None)).stock
            )
        if not self.judge.is_surrogate:
            self._teach(rivals)

    def _standing(self, lists: list[Rivals]) -> Outcome:
        best, bounds = self.incumbent, [(math.inf, math.inf, math.inf)]
        if not self.design_search.saw_only_bounds:
            return Outcome(best)
        for rivals in lists:
            if doubt := rivals.open_bounds(best.objective):
                bounds.append((*doubt, rivals.stocking.fixed_cost))
        return Outcome(best, False, True, *map(float, np.min(bounds, axis=0)))
