"""The surrogate of each design, from tables that many designs share."""

from collections.abc import Sequence
from functools import cache, partial

import numpy as np

from koon.arrays import Floats, Ints
from koon.methods.decomposition.product_form import ProductForm
from koon.model.order import NOTHING
from koon.model.plant import Model
from koon.model.simplify import simplified
from koon.model.system import Stock, System
from koon.optimization.designs import Design, Designs
from koon.optimization.draws import draw_shares, group_multiples, sampled_table
from koon.optimization.surrogate import Surrogate
from koon.optimization.tables import GroupTable, ample_levels, general_table, papers_table

GUIDING_DRAWS = 512
NEVER = 1e-20  # no availability that a double can hold shows a shortage this rare
NEGLIGIBLE_SHARE = 1e-7  # of the downtime that an aim allows above a ceiling

Key = tuple[int, ...]  # a group, its N, and the crews if they are chosen


class SurrogateFactory:
    """The paper's approximation where a design is the paper's model, and otherwise a product form.

    That form is solved near one plan, the *anchor*. A group's table for one component more comes
    from the anchor with one more in every group, so a few forms serve all nearby designs.

    Args:
        allowed: If given, a sharper method will judge, and the scores may take short cuts. It is
            the shortfall that is good enough.
    """

    def __init__(
        self,
        designs: Designs,
        capacity: Sequence[float] | None = None,
        confidence: float | None = None,
        allowed: float | None = None,
    ) -> None:
        self.designs, self.capacity, self.confidence = designs, capacity, confidence
        model, self.allowed = designs.model, allowed
        self.prices = np.array([part.price for part in model.parts])
        self.held = np.array(designs.held.spares or (0,) * len(self.prices), float)
        self._papers: dict[Design, Surrogate | None] = {}
        self._multiples: list[Floats] = []
        self._scales = np.ones(designs.groups)
        if confidence is not None:
            shares = draw_shares(designs.build(designs.least), GUIDING_DRAWS, 1)
            self._multiples = group_multiples(model, shares)
        self._ample = cache(self._ample)  # type: ignore[method-assign]
        pipelines = [
            p.component_rate * p.lead_time * model.members[0].required for p in model.parts
        ]
        self.anchor(designs.least, tuple(np.maximum(self.held, np.ceil(pipelines)).tolist()))

    def anchor(self, design: Design, stock: Stock) -> None:
        self._anchor, self._stock = design, stock
        self._tables: dict[Key, GroupTable] = {}
        self._general: dict[Design, Surrogate] = {}

    def rescale(self, scales: Floats) -> None:
        self._scales, self._general = scales, {}

    def levels(self, stock: Ints) -> Stock:
        """With the spares that are held."""
        levels = np.where(stock < 0, np.inf, self.held + stock).tolist()
        return tuple(level if level == np.inf else int(level) for level in levels)

    def of(self, design: Design) -> Surrogate:
        if design not in self._papers:
            self._papers[design] = self._by_the_paper(design)
        if (found := self._papers[design]) is not None:
            return found
        if design not in self._general:
            tables = [self._table(g, design) for g in range(self.designs.groups)]
            ample, confidence = partial(self._ample, design), self.confidence or 0.5
            self._general[design] = Surrogate(tables, self.prices, ample, False, confidence)
            self._general[design].scales = self._scales
        return self._general[design]

    def _by_the_paper(self, design: Design) -> Surrogate | None:
        if self.designs.groups > 1 or self.confidence is not None:
            return None
        model = simplified(self.designs.build(design))
        if not isinstance(model, System) or model.features:
            return None
        table = papers_table(model, self.held, self.capacity, may_cut=self.allowed is not None)
        return Surrogate([table], self.prices, partial(self._ample, design), has_bounds=True)

    def _key(self, g: int, design: Design) -> Key:
        pools = zip(self.designs.pools, design[self.designs.groups :], strict=True)
        return g, design[g], *(crews for pool, crews in pools if pool in (g, None))

    def _table(self, g: int, design: Design) -> GroupTable:
        if self._key(g, design) not in self._tables:
            groups, more = self.designs.groups, design[g] - self._anchor[g]
            numbers = [n + more for n in self._anchor[:groups]]
            solved = self.designs.within_limits([*numbers, *design[groups:]])
            form = ProductForm(simplified(self.designs.build(solved)), self._stock)
            for other in range(groups):
                key = self._key(other, solved)
                if key not in self._tables and (other == g or solved[other] == numbers[other]):
                    self._tables[key] = self._from(form, other)
        return self._tables[self._key(g, design)]

    def _from(self, form: ProductForm, g: int) -> GroupTable:
        if self._multiples:
            return sampled_table(form, g, self.held, self._multiples[g])
        return general_table(form, g, self.held)

    def _ample(self, design: Design) -> Ints:
        model = simplified(self.designs.build(design))
        if self._multiples:  # enough for the worst of the draws
            model = model.scaled(max(drawn.prod(axis=0).max() for drawn in self._multiples))
        surrogate = self.of(design)
        room = (self.allowed or 0) - surrogate.least_hazard
        items = [table.items for table in surrogate.tables]
        levels = ample_levels(model.members, items, max(NEGLIGIBLE_SHARE * room, NEVER))
        return np.maximum(levels - self.held, 0).astype(np.intp)


def surrogate_of(model: Model, near: Stock | None = None) -> Surrogate:
    """That of one system or plant as it stands, with nothing held.

    Given a stock to be ``near``, it is only a guide. Otherwise it is exactly the paper's method.
    """
    designs = Designs(model, model.installed, NOTHING, None)
    surrogates = SurrogateFactory(designs, allowed=None if near is None else 0)
    if near is not None:
        surrogates.anchor(designs.least, near)
    return surrogates.of(designs.least)
