"""The one place where a method is chosen. The limits that decide the choice are all here."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial

from koon.errors import ConvergenceError, KoonError, TooLargeError
from koon.markov.size import can_wait
from koon.methods.method import Request, cost_of, find, require
from koon.methods.simulated import simulated_check
from koon.model.evaluation import Evaluation
from koon.model.plant import Model, Plant
from koon.model.simplify import simplified
from koon.model.slots import slots_of
from koon.model.summary import as_asked, join_independent
from koon.model.system import Stock
from koon.text import method_in_words
from koon.workers import run_all

Case = tuple[Model, Stock]
Ladder = Sequence[tuple[str, float]]  # methods from the sharpest, and the cost that each may have

# The exact chain must be nearly instant, since the refined method is seldom far from it. The
# paper's approximation can be far out, so the refined method is worth a wait.
FIRST_CHOICES: Ladder = (
    ("exact", 0.2),
    ("refined", 5.0),
    ("approximate", math.inf),
    ("refined", math.inf),
)
# These share no assumption with the approximations. The chain may take as long as a simulation.
SECOND_OPINIONS: Ladder = (("exact", 1.0), ("simulation", math.inf))
# An approximation that expects to be further out than this is often further out still.
DOUBTFUL = 0.15


def solve(
    cases: Sequence[Case],
    name: str,
    executor: Executor | None = None,
    progress: bool = False,
    max_states: int | None = None,
) -> list[Evaluation]:
    """All cases by the named method, or with "auto" by the one that suits them all."""
    simple = [(simplified(model), stock) for model, stock in cases]
    run = _Run(simple, executor, Request(progress, max_states, by_name=name != "auto"))
    results = run.by_choice() if name == "auto" else run.by(name)
    return [as_asked(model, result) for (model, _), result in zip(cases, results, strict=True)]


def first_choice(model: Model, stock: Stock) -> str:
    """The method that "auto" tries first."""
    return next(_affordable(FIRST_CHOICES, [(simplified(model), stock)]))


def cost(name: str, model: Model, stock: Stock) -> float:
    """About how many seconds the named method takes; infinite if it would refuse."""
    name = first_choice(model, stock) if name == "auto" else name
    return sum(cost_of(name, *piece) for piece in _pieces((simplified(model), stock)))


def second_opinion(result: Evaluation, seed: int) -> Evaluation:
    """The same case by a method that can be trusted to show this result's faults.

    In the paper's model the approximations find their own errors, by solving chains.
    """
    case = simplified(result.system), result.stock
    if result.states:
        return result
    if not any(piece.features for piece, _ in _pieces(case)):
        best = result.method == first_choice(*case) and result.error is not None
        return result if best else solve([(result.system, result.stock)], "auto")[0]
    exact = _Run([case], None, Request()).first_of(SECOND_OPINIONS[:1])
    found = exact[0] if exact else simulated_check(*case, result.outage_frequency, seed)
    return as_asked(result.system, found)


class _Run:
    """Some simplified cases, and what has been tried on them."""

    def __init__(self, cases: list[Case], executor: Executor | None, request: Request) -> None:
        self.cases, self.executor, self.request = cases, executor, request
        self.failures: dict[str, KoonError] = {}

    def by(self, name: str) -> list[Evaluation]:
        several = len(self.cases) > 1  # then the bar counts cases
        request = self.request._replace(progress=self.request.progress and not several)
        work, shown = partial(_solve_case, name, request), self.request.progress and several
        return run_all(work, self.cases, self.executor, shown, "cases")

    def first_of(self, ladder: Ladder) -> list[Evaluation] | None:
        for name in _affordable(ladder, self.cases):
            if name not in self.failures:
                try:
                    return self.by(name)
                except (ConvergenceError, TooLargeError) as error:
                    self.failures[name] = error
        return None

    def by_choice(self) -> list[Evaluation]:
        results, notes = self.first_of(FIRST_CHOICES), []
        if results is None:
            if (results := self.first_of(SECOND_OPINIONS)) is None:
                raise list(self.failures.values())[-1]
        elif any((result.error or 0) > DOUBTFUL for result in results):
            others = self.first_of(SECOND_OPINIONS)
            if others and _total_error(others) < _total_error(results):
                source = "the exact chain" if others[0].states else "a simulation"
                doubted = method_in_words(results[0].method)
                notes.append(f"{doubted} could not be trusted here, so this is from {source}")
                results = others
            else:
                notes.append("a short simulation was no surer")
        notes[:0] = (f"{method_in_words(n)} gave no result ({e})" for n, e in self.failures.items())
        return [replace(r, note="; ".join(filter(None, [*notes, r.note]))) for r in results]


def _pieces(case: Case) -> list[Case]:
    """A plant's groups, if they share no crews and no shelf that can run out; else the whole."""
    model, stock = case
    if not isinstance(model, Plant) or model.crews:
        return [case]
    slots = slots_of(model)
    users = Counter(slot.item for slot in slots if can_wait(slot.part, stock[slot.item]))
    if max(users.values(), default=0) > 1:
        return [case]
    return [
        (group, tuple(stock[slot.item] for slot in slots if slot.group == g))
        for g, group in enumerate(model.members)
    ]


def _affordable(ladder: Ladder, cases: Sequence[Case]) -> Iterator[str]:
    pieces = [piece for case in cases for piece in _pieces(case)]
    for name, allowed in ladder:
        if all(find(name, model) for model, _ in pieces) and (
            allowed == math.inf or all(cost_of(name, *piece) <= allowed for piece in pieces)
        ):
            yield name


def _solve_case(name: str, request: Request, case: Case) -> Evaluation:
    pieces = _pieces(case)
    methods = [require(name, model) for model, _ in pieces]
    results = [m.solve(*piece, request) for m, piece in zip(methods, pieces, strict=True)]
    return join_independent(*case, results) if len(results) > 1 else results[0]


def _total_error(results: list[Evaluation]) -> float:
    """One hopeless case must not decide for all, unless it is the only one."""
    most = 1 if len(results) > 1 else math.inf
    return sum(min(result.error or 0, most) for result in results)
