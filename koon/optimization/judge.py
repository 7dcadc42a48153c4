"""Scoring plans by a sharper method than the surrogate, and learning the surrogate's errors."""

import math
from functools import lru_cache

import numpy as np

from koon.arrays import Floats, Ints
from koon.methods import chooser
from koon.model.evaluation import Evaluation, output_by_failed
from koon.model.plant import Model
from koon.model.simplify import simplified
from koon.model.summary import as_asked
from koon.model.system import Stock
from koon.optimization.designs import Design
from koon.optimization.draws import CHECKED_AT, sampled_downtime
from koon.optimization.problem import Problem
from koon.optimization.stocking import Candidate, Stocking
from koon.optimization.surrogate_factory import SurrogateFactory
from koon.optimization.tables import UNLIMITED_STOCK

KEPT_ROOM = 0.1  # of the way from a ceiling to the aim, that no offset may take
DRAWING = 0.1  # seconds, for the surrogate's thousands of draws


class Judge:
    """Keeps every verdict, and the best as the ``incumbent``.

    Attributes:
        work: The cost of all verdicts so far, in the chooser's seconds.
        is_surrogate: Whether the paper's approximation is the judge too.
    """

    def __init__(self, problem: Problem, surrogates: SurrogateFactory, progress: bool) -> None:
        self.problem, self.surrogates, self.progress = problem, surrogates, progress
        self.is_surrogate = problem.evaluator == "approximate"
        self.verdicts: dict[Design, dict[bytes, Candidate]] = {}
        self.incumbent: Candidate | None = None
        self.work, self.safety_margin = 0.0, 0.0
        self._offsets: dict[Design, float] = {}
        self._latest, self._method = problem.designs.least, problem.evaluator
        self._anchor: Design | None = None
        self._results: dict[tuple[Design, bytes], Evaluation] = {}

    def stocking(self, design: Design) -> Stocking:
        """The design's problem, with its surrogate moved to agree with the verdicts."""
        surrogate, designs = self.surrogates.of(design), self.problem.designs
        offset = (
            self._offset(design if design in self.verdicts else self._latest) + self.safety_margin
        )
        if surrogate.has_bounds:  # its error fades as the shelves fill, and its ceiling is exact
            offset = min(offset, max((1 - KEPT_ROOM) * (self._focus - surrogate.best_score), 0))
        # Only under a target can there be too many of a free spare. It counts less than a machine.
        token = 1e-3 * designs.token_price if self.problem.aim.most_score < math.inf else 0
        prices = np.where(surrogate.prices > 0, surrogate.prices, token)
        return Stocking(
            design, surrogate.shifted(offset), self.problem.aim, designs.cost(design), prices
        )

    def correct_by(self, verdict: Candidate) -> None:
        """Designs not yet judged take this plan's error, and each group takes its own share."""
        design, stock = verdict.design, verdict.stock
        if self._anchor is None or np.abs(np.subtract(design, self._anchor)).max() > 1:
            self.surrogates.anchor(design, self.surrogates.levels(stock))
            self._anchor = None if UNLIMITED_STOCK in stock else design
        if self.problem.designs.groups > 1 and self.problem.confidence is None:
            guesses = self.surrogates.of(design).group_hazards(stock[None])[0, :, 0]
            self.surrogates.rescale(_group_scales(self.evaluation(design, stock), guesses))
        self._latest = design
        self._offsets.clear()

    def has_judged(self, design: Design, stock: Ints) -> bool:
        return stock.tobytes() in self.verdicts.get(design, ())

    def verdict(self, design: Design, stock: Ints) -> Candidate:
        if not self.has_judged(design, stock):
            self.work += self.cost(design, stock)
            found = self.stocking(design).candidate(stock, self._score(design, stock))
            self.verdicts.setdefault(design, {})[stock.tobytes()] = found
            self._offsets.pop(design, None)
            if UNLIMITED_STOCK not in stock and (self.incumbent is None or found < self.incumbent):
                self.incumbent = found
        return self.verdicts[design][stock.tobytes()]

    def errors(self, design: Design) -> Floats:
        """Each of this design's verdicts less its surrogate's own score."""
        found, surrogate = self.verdicts.get(design, {}).values(), self.surrogates.of(design)
        if not found or self.is_surrogate:
            return np.zeros(len(found))
        guesses = surrogate.scores(np.array([verdict.stock for verdict in found]))
        return np.array([verdict.score for verdict in found]) - guesses

    def cost(self, design: Design, stock: Ints) -> float:
        if self.is_surrogate:
            return 0.0
        cost = chooser.cost(self._method, *self._case(design, stock))
        return cost if self.problem.confidence is None else cost * len(CHECKED_AT) + DRAWING

    def evaluation(self, design: Design, stock: Ints) -> Evaluation:
        if (key := (design, stock.tobytes())) not in self._results:
            model, levels = self._case(design, stock)
            found = remembered_evaluation(simplified(model), levels, self._method, self.progress)
            self._results[key] = as_asked(model, found)
            if found.method == "simulation" and UNLIMITED_STOCK not in stock:
                self._method = found.method  # the plans to come are much like this one
        return self._results[key]

    def _case(self, design: Design, stock: Ints) -> tuple[Model, Stock]:
        return self.problem.designs.build(design), self.surrogates.levels(stock)

    def reached(self, design: Design, stock: Ints) -> float:
        """The availability or effectiveness, with no room for error."""
        return self._measure(design, stock)[1]

    def _score(self, design: Design, stock: Ints) -> float:
        if self.is_surrogate:
            return self.surrogates.of(design).score(stock)
        return self.problem.aim.judged(*self._measure(design, stock))

    def _measure(self, design: Design, stock: Ints) -> tuple[float, float, float]:
        """The shortfall, the rest, and the shortfall's relative error."""
        capacity, confidence = self.problem.capacity, self.problem.confidence
        if confidence is not None:
            downs, _, error = sampled_downtime(*self._case(design, stock), 0)
            down = float(np.quantile(downs, confidence, method="higher"))
            return down, 1 - down, error / 2  # that error is the worst of all draws
        result = self.evaluation(design, stock)
        error = min(result.error or 0, 1)
        if capacity is None:
            return result.unavailability, result.availability, error
        (group,) = result.groups.values() or [result]
        output = output_by_failed(group.system, capacity)
        short = math.fsum((1 - f) * p for f, p in zip(output, group.failed, strict=True))
        return short, group.effectiveness(capacity), error

    @property
    def _focus(self) -> float:
        return self.problem.aim.focus(self.incumbent.score if self.incumbent else math.inf)

    def _offset(self, design: Design) -> float:
        """The error at the score that matters, between those of the nearest verdicts."""
        if design not in self._offsets:
            scores = np.array([v.score for v in self.verdicts.get(design, {}).values()])
            order, errors = np.argsort(scores), self.errors(design)
            found = np.interp(self._focus, scores[order], errors[order]) if len(order) else 0
            self._offsets[design] = float(found)
        return self._offsets[design]


def _group_scales(result: Evaluation, guesses: Floats) -> Floats:
    """A group with little downtime may be judged badly, and is then scaled like the whole plant."""
    downs = np.array([group.unavailability for group in result.groups.values()]).clip(0, 0.99)
    if not (downs.any() and guesses.any()):
        return np.ones(len(downs))
    hazards = -np.log1p(-downs)
    prior = min(result.error or 0, 1) * hazards.sum() + 1e-300
    return (hazards + prior) / (guesses * hazards.sum() / guesses.sum() + prior)


@lru_cache(maxsize=1024)  # a frontier or a report meets the same plans again and again
def remembered_evaluation(model: Model, stock: Stock, method: str, progress: bool) -> Evaluation:
    return chooser.solve([(model, stock)], method, progress=progress)[0]
