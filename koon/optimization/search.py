"""The one pipeline, for every aim and every model.

1. Propose: the surrogate picks a plan, the judge scores it, and the surrogate is corrected.
2. Hear the rivals: the plans that the surrogate rejects by less than its error might be. Bounds
   list all of them where they exist; elsewhere they are the neighbours of the best plans.
3. Prove: if few plans could be better at all, solve every one of them exactly.

Work is counted and never timed, so results repeat. ``effort`` multiplies each allowance.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from koon.optimization.aims import Objective
from koon.optimization.design_search import DesignSearch
from koon.optimization.designs import Design
from koon.optimization.judge import Judge
from koon.optimization.proof import prove
from koon.optimization.request import Problem
from koon.optimization.rivals import Rivals
from koon.optimization.scores import shortfall_of
from koon.optimization.stocking import Candidate, Stocking
from koon.optimization.surrogates import Surrogates
from koon.optimization.tables import ENDLESS

USUAL_ROUNDS = 4  # of proposals; more follow only while none meets the target
MOST_ROUNDS = 12
NUDGE = 0.002  # in score: the least that a search allows for the surrogate's error to vary
BRANCHING = 4e7  # terms of convolutions for one list of rivals, which is about a second
HEARING = 1.5  # seconds of verdicts on rivals
FEW_ITEMS = 20  # with more, near misses are too many to list
# The approximation's worst error on small plants is about this, in score. Only the exact chain is
# quick enough to be so generous; a slower judge gets twice the error that it has seen.
WIDEST_MARGIN = 0.5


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
        surrogates = Surrogates(problem.designs, problem.capacity, problem.confidence, allowed)
        self.judge = Judge(problem, surrogates, progress)
        self.designs = DesignSearch(problem.designs, self.judge.stocking)
        self.stocked: dict[Design, Candidate] = {}  # under the latest surrogates

    @property
    def incumbent(self) -> Candidate:
        assert self.judge.incumbent
        return self.judge.incumbent

    def run(self) -> Outcome:
        """If the target is out of reach, the best plan has a violation."""
        last = self._propose()
        if not self.judge.incumbent or self.incumbent.objective.violation:
            return Outcome(last)
        if self.problem.method == "greedy":
            return Outcome(self.incumbent)
        outcome = self._hear_rivals()
        proved = prove(self.judge)
        return (
            Outcome(self.incumbent, True, True) if proved else outcome._replace(best=self.incumbent)
        )

    def _propose(self) -> Candidate:
        judge, design = self.judge, self.designs.climb(self.problem.designs.least)
        for number in range(1, MOST_ROUNDS + 1):
            if judge.stocking(design).bound.violation:
                design = self.designs.climb(design)
            proposal = self._proposal(design)
            repeated = judge.has_judged(proposal.design, proposal.stock)
            verdict = judge.verdict(proposal.design, proposal.stock)
            met = judge.incumbent is not None and not self.incumbent.objective.violation
            if ENDLESS in verdict.stock and verdict.objective.violation:
                break
            agreed = number > 1 and abs(verdict.score - proposal.score) < NUDGE / 10
            if met and (repeated or agreed or judge.is_surrogate or number >= USUAL_ROUNDS):
                break
            judge.caution = 0.0 if met else NUDGE * (2 ** (number - 1) - 1)  # after each miss
            judge.anchor_at(verdict)
            design = verdict.design
        judge.caution = 0.0
        return verdict

    def _proposal(self, design: Design) -> Candidate:
        """If even the ceiling seems too low, the judge is asked about that."""
        problem, self.stocked = self.judge.stocking(design), {}
        if problem.bound.violation:
            return problem.candidate(np.full(len(problem.prices), ENDLESS))
        best = self.designs.best_from(design, self._stock_for)
        return self.judge.stocking(best.design).trimmed(best, self.problem.method == "optimal")

    def _stock_for(self, problem: Stocking, rival: Objective | None = None) -> Candidate:
        if problem.design not in self.stocked:
            thorough = self.problem.method == "optimal"
            found = problem.by_greedy(hurry=thorough)
            self.stocked[problem.design] = problem.improved(found, rival) if thorough else found
            self.tick()
        return self.stocked[problem.design]

    def _hear_rivals(self) -> Outcome:
        """They are listed afresh around each new incumbent, unless the lists were complete."""
        judge, effort = self.judge, self.problem.effort
        allowed = judge.work + HEARING * effort
        while True:
            best, margin = self.incumbent, self._margin()
            lists = [
                self._rivals(problem, margin)
                for problem in self.designs.hopeful(best.design, best.objective, margin)
            ]
            while judge.work < allowed and (chosen := self._likeliest(lists)):
                self._hear(*chosen)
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
        return max(2 * float(seen) + NUDGE, WIDEST_MARGIN if method == "exact" else 0)

    def _rivals(self, problem: Stocking, margin: float) -> Rivals:
        best, terms = self.incumbent, BRANCHING * self.problem.effort
        if problem.design == best.design or problem.surrogate.has_bounds:
            centre = best.stock
        else:
            centre = self._stock_for(problem).stock
        rivals = Rivals(problem, best.objective, centre, margin, terms)
        self._teach(rivals)
        return rivals

    def _teach(self, rivals: Rivals) -> None:
        design = rivals.problem.design
        if design in self.judge.verdicts:
            stocks = np.array([verdict.stock for verdict in self.judge.verdicts[design].values()])
            finite = (stocks != ENDLESS).all(axis=1)
            rivals.learn(stocks[finite], self.judge.errors(design)[finite])

    def _likeliest(self, lists: list[Rivals]) -> tuple[Rivals, int] | None:
        """The best that the surrogate accepts, or else the one that it rejects by least."""
        options = []
        for number, rivals in enumerate(lists):
            places, luck = rivals.hopeful(self.incumbent.objective)
            if len(places):
                value = self.problem.aim.objective(
                    rivals.costs[places], rivals.guesses[places]
                ).value
                first = np.lexsort((value, np.maximum(luck, 0)))[0]
                options.append((max(luck[first], 0), value[first], number, int(places[first])))
        return (lists[min(options)[2]], min(options)[3]) if options else None

    def _hear(self, rivals: Rivals, place: int) -> None:
        problem, stock = self.judge.stocking(rivals.problem.design), rivals.stocks[place]
        rivals.floors[place] = np.inf
        verdict = self.judge.verdict(problem.design, stock)
        if verdict is self.incumbent:
            self.judge.verdict(
                problem.design, problem.trimmed(problem.improved(verdict, None)).stock
            )
        if not self.judge.is_surrogate:
            self._teach(rivals)

    def _standing(self, lists: list[Rivals]) -> Outcome:
        best, bounds = self.incumbent, [(math.inf, math.inf, math.inf)]
        if not self.designs.saw_only_bounds:
            return Outcome(best)
        for rivals in lists:
            if doubt := rivals.doubt(best.objective):
                bounds.append((*doubt, rivals.problem.fixed_cost))
        return Outcome(best, False, True, *map(float, np.min(bounds, axis=0)))
