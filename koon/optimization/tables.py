"""One group's share of a surrogate: a factor for each part at each stock, made when first needed.

Stocks here are the spares bought, on top of those held.
"""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from koon import power_series
from koon.arrays import Floats, Ints
from koon.limits import MAX_STOCK
from koon.markov.paper.single_part import ample_stock
from koon.methods.convolution import log_factors
from koon.methods.decomposition.product_form import ProductForm
from koon.model.evaluation import output_by_failed
from koon.model.system import System
from koon.optimization.scores import hazard_of

UNLIMITED_STOCK = -1  # as a stock: unlimited

# From parts and their whole levels to factors [entry, draw, n] and hazards [entry, draw].
Source = Callable[[Ints, Floats], tuple[Floats, Floats]]


class GroupTable:
    """The group's score is that of the product of a factor for each part.

    Shocks add a hazard for each part. There is one draw, unless the rates are uncertain.

    Args:
        items: Each part's place in the plant's stock.
        held: The spares held of each of the plant's items.
        weights: [draw, short | reached, n]: what each term of the product counts for.
    """

    def __init__(self, items: Sequence[int], held: Floats, weights: Floats, source: Source) -> None:
        self.items, self.weights = np.array(items, np.intp), weights
        self.parts, self._held, self._source = np.arange(len(items)), held[self.items], source
        self._row = np.zeros((len(items), 8), np.intp)  # [part, stock + 1]; 0 until it is made
        self._rows, self._count = np.zeros((1, len(weights), weights.shape[2] + 1)), 1

    def rows(self, parts: Ints, stock: Ints) -> Floats:
        """[..., draw, n]: the factors, with the shocks' hazard as one more term at the end."""
        if (extra := stock.max(initial=0) + 2 - self._row.shape[1]) > 0:
            self._row = np.pad(self._row, [(0, 0), (0, extra + self._row.shape[1])])
        found = self._row[parts, stock + 1]
        if not found.all():
            places = (parts * self._row.shape[1] + stock + 1)[found == 0]
            self._make(*np.divmod(np.unique(places), self._row.shape[1]))
            found = self._row[parts, stock + 1]
        return self._rows[found]

    def _make(self, parts: Ints, columns: Ints) -> None:
        levels = np.where(columns == UNLIMITED_STOCK + 1, np.inf, self._held[parts] + columns - 1)
        factors, hazards = self._source(parts, levels)
        new = slice(self._count, self._count + len(parts))
        if new.stop > len(self._rows):
            self._rows = np.pad(self._rows, [(0, max(len(parts), self._count)), (0, 0), (0, 0)])
        self._rows[new, :, :-1], self._rows[new, :, -1] = factors, hazards
        self._row[parts, columns], self._count = np.arange(new.start, new.stop), new.stop

    @cached_property
    def least_hazard(self) -> Floats:
        """[draw]: with unlimited stock."""
        rows = self.rows(self.parts, np.full(len(self.parts), UNLIMITED_STOCK))
        total = power_series.product(rows[..., :-1])
        return hazard_of(log_odds(total, self.weights)) + rows[..., -1].sum(axis=0)


def log_odds(total: Floats, weights: Floats) -> Floats:
    """The score of a product of factors, under weights of shape [..., short | reached, n]."""
    sums = power_series.log_sum(total[..., None, :] + weights)
    return sums[..., 0] - sums[..., 1]


def _outcomes(system: System, capacity: Sequence[float] | None = None) -> Floats:
    """[short | reached, n]: the log of each one's share while n components are down."""
    all_or_nothing = [0.0] * (system.required - 1) + [1.0]
    output = np.array(output_by_failed(system, capacity or all_or_nothing))
    return power_series.log_of([1 - output, output])


def papers_table(
    system: System, held: Floats, capacity: Sequence[float] | None, may_cut: bool
) -> GroupTable:
    """The paper's approximation. In a fleet it is far quicker if it ``may_cut`` its chains."""
    loads, standbys = system.loads, system.standbys if may_cut else None

    def source(parts: Ints, levels: Floats) -> tuple[Floats, Floats]:
        chosen = [system.parts[i] for i in parts.tolist()]
        whole = [level if level == np.inf else int(level) for level in levels.tolist()]
        return log_factors(chosen, whole, loads, standbys)[:, None], np.zeros((len(parts), 1))

    weights = power_series.log_load_product(np.array(loads)) + _outcomes(system, capacity)
    return GroupTable(range(len(held)), held, weights[None], source)


def general_weights(form: ProductForm, g: int, fittings: Floats) -> Floats:
    """With the crews' factor [draw, n] folded in."""
    (matrix, added), outcomes = form.log_weights(g), _outcomes(form.groups[g].system)
    weights = power_series.log_sum(matrix + outcomes[:, None])
    return np.logaddexp(power_series.correlate(weights, fittings[:, None]), added + outcomes)


def general_table(form: ProductForm, g: int, held: Floats) -> GroupTable:
    """The loads, the crews' queue and the failed starts stay as they are at the form's stock."""
    group = form.groups[g]

    def source(parts: Ints, levels: Floats) -> tuple[Floats, Floats]:
        factors = form.waiting_factors(g, parts, levels)
        return factors[:, None], form.shock_downtime(g, parts, levels)[:, None]

    return GroupTable(group.items, held, general_weights(form, g, group.fitting[None]), source)


def ample_levels(groups: Sequence[System], items: Sequence[Ints], rarely: float) -> Floats:
    """For each item, a stock that runs out no more often than this."""
    pipelines, bursts = np.zeros((2, max(own.max() for own in items) + 1))
    for group, own in zip(groups, items, strict=True):
        failures = group.failure_rate
        pipelines[own] += [
            group.loads[0] * (part.component_rate + part.start_failure * failures) * part.lead_time
            for part in group.parts
        ]
        # With these, demand comes in bursts, which can call for a spare for every component.
        bunched = [part.common_cause or part.start_failure or part.lifetime for part in group.parts]
        bursts[own] = np.maximum(bursts[own], [group.installed if x else 1 for x in bunched])
    levels = [x and ample_stock(min(x, MAX_STOCK), rarely) for x in pipelines.tolist()]
    return np.minimum(bursts * levels, MAX_STOCK)
