"""The outer loop over N, for a target and for a budget."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from koon.arrays import Ints
from koon.errors import InputError, UnreachableTargetError
from koon.limits import MAX_INSTALLED, MAX_STOCK
from koon.model.order import NOTHING, Held
from koon.model.system import System
from koon.optimization.branch_and_bound import COST_SLACK, Effort, Search
from koon.optimization.exchange import cheapen
from koon.optimization.greedy import greedy_for_budget, greedy_for_target
from koon.optimization.problem import SLACK, StockProblem, measure_of, score_of
from koon.text import amount, percent

# A shortfall below 1e-16 is lost in rounding, so no more money is spent on it.
PERFECT = math.log(1e-16)


@dataclass(frozen=True)
class Candidate:
    problem: StockProblem
    stock: Ints

    @property
    def cost(self) -> float:
        return self.problem.component_cost + self.problem.stock_cost(self.stock)

    @property
    def score(self) -> float:
        return self.problem.score(self.stock)

    def trimmed(self, worst_score: float, parts: Ints) -> "Candidate":
        stock = self.problem.without_idle_spares(self.stock, worst_score, parts)
        return Candidate(self.problem, stock)


@dataclass(frozen=True)
class Found:
    """The best plan of a search.

    Attributes:
        bound: If the search was cut short, a cost or a score that no plan can beat.
        settled: The least that any plan still in question pays for components.
    """

    best: Candidate
    bound: float | None = None
    settled: float = math.inf


def problems(
    system: System,
    installed: int | None,
    capacity: Sequence[float] | None,
    held: Held = NOTHING,
    rarely: float | None = None,
) -> Iterator[StockProblem]:
    fewest = max(system.required, held.components)
    numbers = range(fewest, MAX_INSTALLED + 1) if installed is None else [installed]
    return (StockProblem(system.replace(installed=n), capacity, held, rarely) for n in numbers)


def greedy_candidates(options: Iterable[StockProblem], target: float) -> list[Candidate]:
    """Algorithm 4.1: a greedy stock for each N from remark 1's least to remark 2's greatest."""
    worst = score_of(target)
    found: list[Candidate] = []
    for problem in options:
        stock = greedy_for_target(problem, worst) if problem.best_score <= worst else None
        if stock is not None:
            found.append(Candidate(problem, stock))
            # No further N can win once its components alone cost as much as the best plan.
            if problem.component_cost + problem.system.component_price >= min(
                c.cost for c in found
            ):
                break
    if not found:
        raise _unreachable(problem, target)
    return found


def cheapest(options: Iterable[StockProblem], target: float, effort: Effort | None) -> Found:
    """No ``effort`` means greedy."""
    worst = score_of(target)
    found = sorted(greedy_candidates(options, target), key=lambda candidate: candidate.cost)
    best, bounds = found[0], []
    for candidate in found:
        problem, components = candidate.problem, candidate.problem.component_cost
        if effort is None or components >= best.cost:
            continue
        improved = Candidate(problem, cheapen(problem, candidate.stock, worst))
        best = improved if improved.cost < best.cost else best
        money = best.cost - components
        if money <= 0:
            continue
        search = Search(problem, money * (1 - COST_SLACK), worst)
        search.run(True, effort)
        best = best if search.best is None else Candidate(problem, search.best)
        if not search.finished:
            bounds.append((components + search.least_cost(), components))
    free = np.flatnonzero(best.problem.prices == 0)
    bounds = [pair for pair in bounds if pair[0] < best.cost]
    if not bounds:
        return Found(best.trimmed(worst, free))
    return Found(best.trimmed(worst, free), *map(min, zip(*bounds, strict=True)))


def most_available(options: Iterable[StockProblem], budget: float, effort: Effort | None) -> Found:
    found: list[tuple[float, float, Candidate]] = []
    for problem in options:
        components = problem.component_cost
        money = budget * (1 + COST_SLACK) - components
        if money < 0:
            break
        candidate = Candidate(problem, greedy_for_budget(problem, money, PERFECT))
        found.append((candidate.score, money, candidate))
        if found[-1][0] <= PERFECT:
            break
    if not found:
        raise InputError(
            f"budget is {amount(budget)}; it must cover {problem.system.installed} components, "
            f"which takes {amount(components)}"
        )
    found.sort(key=lambda entry: entry[0])
    (score, _, best), bounds = found[0], []
    for _, money, candidate in found:
        if effort is None or score <= PERFECT or candidate.problem.best_score >= score:
            continue
        search = Search(candidate.problem, money, score - SLACK)
        search.run(False, effort)
        if search.best is not None:
            best = Candidate(candidate.problem, search.best)
            score = best.score
        if not search.finished:
            bounds.append(search.bound(money))
    dearest_first = np.argsort(-best.problem.prices, kind="stable")
    bound = min(bounds, default=math.inf)
    best = best.trimmed(max(score + SLACK, PERFECT), dearest_first)
    return Found(best, bound if bound < score else None)


def _unreachable(problem: StockProblem, target: float) -> UnreachableTargetError:
    best, installed = measure_of(problem.best_score), problem.system.installed
    if target == 1:
        advice = "choose a target below 100%"
    elif best < target:
        advice = "install more components or lower the target"
    else:
        advice = (
            f"it would take over {MAX_STOCK:,} spares of a part, or lies within rounding of that"
        )
    return UnreachableTargetError(
        f"target {percent(target)} cannot be reached with {installed} components: the best "
        f"possible, with unlimited stock, is {percent(best)}; {advice}",
        best,
    )
