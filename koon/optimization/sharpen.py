"""The best plan under a sharper method, which is too slow to search with.

The paper's approximation guides, and the sharper method judges, in three steps.

1. Search with the approximation, measure its error at the winner, shift it by that, and repeat.
2. Judge the rivals that the approximation rejects by less than its error might be.
3. If few plans could be better at all, solve every one of them. Only this is a proof.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from koon import power_series
from koon.arrays import Floats, Ints
from koon.markov.paper.cut import FLEET
from koon.markov.size import count_states
from koon.optimization.branch_and_bound import COST_SLACK, Effort, Search
from koon.optimization.judge import EXACT_OVERHEAD, Judge
from koon.optimization.problem import StockProblem, score_of, scores_with
from koon.optimization.redundancy import PERFECT, Candidate, Found, cheapest, most_available

MAX_ROUNDS = 40
SETTLED = 0.02  # a change in the shift that is not worth another search
MOST_PARTS_FOR_RIVALS = 15
MOST_RIVALS = 3_000
WIDEST_MARGIN = 0.5  # in log-odds; the approximation's worst error on small systems is about half
TIE = 1e-7  # scores this close are within the exact solver's accuracy
JUDGING = 4e6  # states' worth of work on rivals, for the default effort
PROVING = 1.5e6


class Problems:
    """The problem for each N, made when first needed and then kept, with its shift."""

    def __init__(self, source: Iterator[StockProblem]) -> None:
        self.source, self.made = source, list[StockProblem]()
        self.errors: dict[int, float] = {}  # of the approximation, by N
        self.worst = math.inf

    def __iter__(self) -> Iterator[StockProblem]:
        position = 0
        while position < len(self.made) or self._make():
            problem = self.made[position]
            installed = problem.system.installed
            nearest = min(self.errors, key=lambda n: abs(n - installed), default=0)
            # The error fades as the shelves fill, so it never puts a target out of reach.
            room = max(0.9 * (self.worst - problem.best_score), 0)
            problem.offset = min(self.errors.get(nearest, 0.0), room)
            yield problem
            position += 1

    def _make(self) -> bool:
        self.made += (new := list(islice(self.source, 1)))
        return bool(new)


@dataclass
class Sharpener:
    """Give a ``target`` or a ``budget``. ``patience`` multiplies the work on rivals."""

    problems: Problems
    judge: Judge
    effort: Effort
    patience: float
    target: float | None = None
    budget: float | None = None

    def run(self) -> tuple[Found, bool]:
        """The plan, and whether it is proved best."""
        self.worst = -math.inf if self.target is None else score_of(self.target)
        self.problems.worst = math.inf if self.target is None else self.worst
        found = self._shift_and_search()
        self.best = found.best
        self.problems.errors.clear()
        problem = self.best.problem
        if len(problem.prices) <= MOST_PARTS_FOR_RIVALS and problem.system.installed <= FLEET:
            if self._judge_rivals() and found.bound is None:
                found = Found(self.best)
            elif found.bound is None:
                found = self._unfinished()
        proved = self.judge.method == "exact" and self._judge_everything()
        return (Found(self.best) if proved else replace(found, best=self.best)), proved

    def _search(self, effort: Effort | None) -> Found:
        if self.target is not None:
            return cheapest(self.problems, self.target, effort)
        return most_available(self.problems, self.budget or 0, effort)

    def _merit(self, plan: Candidate) -> tuple[float, float]:
        """Lower is better."""
        if self.target is None:
            return self.judge.score(plan), plan.cost
        misses = self.judge.score(plan, cautious=True) > self.worst + 1e-12
        return (math.inf if misses else plan.cost), 0.0

    def _shift_and_search(self) -> Found:
        errors, best, merit = self.problems.errors, None, (math.inf, math.inf)
        # A large problem's first round only measures the error, so it needs no search.
        searching = not next(iter(self.problems)).hurried
        for round_number in range(MAX_ROUNDS):
            steps = self.effort.left / 2 if next(iter(self.problems)).hurried else self.effort.left
            share = Effort(steps, self.effort.report)
            found = self._search(share if searching else None)
            self.effort.left -= steps - share.left
            plan, shift = found.best, found.best.problem.offset
            error = self.judge.score(plan, self.target is not None) - (plan.score - shift)
            error = error if math.isfinite(error) else 0.0  # a plant that is never down
            own, installed = self._merit(plan), plan.problem.system.installed
            if searching and own[0] < math.inf:
                if own <= merit:
                    best, merit = found, own
                same_count = self.target is None and installed in errors
                if abs(error - shift) < SETTLED or same_count or round_number >= 3:
                    break
            # After a miss, aim a little further each time.
            caution = 2e-3 * round_number**2 if own[0] == math.inf and searching else 0.0
            errors[installed], searching = error + caution, True
        if best is None:
            best = self._with_ample_stock(found)
        return best

    def _with_ample_stock(self, found: Found) -> Found:
        """At the ceiling every method agrees, so a target just below it ends here."""
        problem = found.best.problem
        return Found(Candidate(problem, problem.ample), found.bound or found.best.cost)

    def _limits(self, problem: StockProblem) -> tuple[float, float]:
        """The money for spares and the score that a better plan must keep within."""
        if self.budget is None:
            return self.best.cost * (1 - COST_SLACK) - problem.component_cost, self.worst
        return self.budget * (1 + COST_SLACK) - problem.component_cost, self._best_score - TIE

    @property
    def _best_score(self) -> float:
        work = self.judge.work
        score, self.judge.work = self.judge.score(self.best), work
        return score

    def _in_question(self) -> Iterator[StockProblem]:
        for problem in self.problems:
            if self._limits(problem)[0] < 0 or (self.budget is None and not self.best.cost):
                return
            yield problem

    def _consider(self, plan: Candidate) -> float:
        """Judge a plan, keep it if it is better, and give its score."""
        money, worst = self._limits(plan.problem)
        score = self.judge.score(plan, self.target is not None)
        if score <= worst + 1e-12 and plan.problem.stock_cost(plan.stock) <= money:
            self.best = plan
        return score

    def _judge_rivals(self) -> bool:
        """Whether all were judged. The most promising come first."""
        self.best.problem.offset = 0
        known = abs(self._best_score - self.best.score)
        allowed = self.judge.work + JUDGING * self.patience
        for problem in self._in_question():
            money, worst = self._limits(problem)
            if problem.best_score > worst or (self.budget is not None and worst < PERFECT):
                continue
            margin = max(WIDEST_MARGIN, 2 * known)
            if self.judge.method != "exact":  # too slow to be so generous, so measure the error
                own = problem is self.best.problem
                margin = 3 * (known if own else self._error_at_best(problem, margin)) + 1e-3
            if not self._judge_within(problem, margin, allowed):
                return False
        return True

    def _error_at_best(self, problem: StockProblem, margin: float) -> float:
        money, worst = self._limits(problem)
        search = Search(problem, money, worst + margin)
        search.run(False, Effort(self.effort.left / 10))
        if search.best is None:
            return 0.0
        plan = Candidate(problem, search.best)
        return abs(self._consider(plan) - plan.score)

    def _judge_within(self, problem: StockProblem, margin: float, allowed: float) -> bool:
        while True:
            money, worst = self._limits(problem)
            search = Search(problem, money, worst + margin)
            rivals = list(islice(search.within_limits(Effort(self.effort.left)), MOST_RIVALS))
            if search.finished or margin < 1e-2:
                break
            margin /= 3  # too many to list, so keep to the closer ones
        effects = Effects(self.best if problem is self.best.problem else None, problem)
        judged: list[tuple[Floats, float]] = []
        for stock, cost, guess in sorted(rivals, key=lambda rival: rival[2]):
            money, worst = self._limits(problem)
            if cost > money or guess > worst + margin:
                continue
            place = effects.of(stock)
            # The error changes less between two plans than their parts' own effects do.
            if any(guess + error - np.abs(place - other).sum() > worst for other, error in judged):
                continue
            if self.judge.work > allowed:
                return False
            judged.append((place, self._consider(Candidate(problem, stock)) - guess))
        return search.finished

    def _unfinished(self) -> Found:
        """Bounds from the approximation, with the widest margin for its error."""
        bounds = []
        for problem in self._in_question():
            money, worst = self._limits(problem)
            if problem.best_score <= worst:
                search = Search(problem, money, worst + WIDEST_MARGIN)
                cost, score = problem.component_cost + search.least_cost(), search.bound(money)
                bound = (
                    cost if self.budget is None else max(score - WIDEST_MARGIN, problem.best_score)
                )
                bounds.append((bound, problem.component_cost))
        return Found(self.best, *map(min, zip(*bounds, strict=True)))

    def _judge_everything(self) -> bool:
        """Whether every plan that could be better was solved. No shelf is taken to be harmless."""
        plans, work = [], 0
        for problem in self._in_question():
            if not (problem.prices > 0).all():
                return False
            for stock in _stocks_within(problem.prices, self._limits(problem)[0]):
                work += EXACT_OVERHEAD + count_states(problem.system, problem.levels(stock))
                if work > PROVING * self.patience:
                    return False
                plans.append(Candidate(problem, stock))
        for plan in plans:
            self._consider(plan)
        return all(self.judge.evaluation(plan).states for plan in [*plans, self.best])


class Effects:
    """Each part's own effect on the score, beside the other parts of some plan."""

    def __init__(self, beside: Candidate | None, problem: StockProblem) -> None:
        self.problem, self.others = problem, None
        if beside:
            self.others = power_series.products_without_each(problem.factors(beside.stock))

    def of(self, stock: Ints) -> Floats:
        factors = self.problem.factors(stock)
        if self.others is None:
            self.others = power_series.products_without_each(factors)
        return scores_with(self.others, factors, self.problem.weights)


def _stocks_within(prices: Floats, money: float) -> Iterator[Ints]:
    stock = np.zeros(len(prices), dtype=np.int64)
    while True:
        yield stock.copy()
        for i in range(len(prices)):
            stock[i] += 1
            if prices @ stock <= money:
                break
            stock[i] = 0
        else:
            return
